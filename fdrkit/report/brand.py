"""A project's logo and colour, from `_brand.yml` as Quarto defines it. Nothing else in that file is used."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from PIL import ImageColor

from fdrkit.core import markdown
from fdrkit.core.messages import in_series, say
from fdrkit.errors import InputError, quoted

NAME = "_brand.yml"
_OWN_COLOUR = "#0b5d91"
# YAML takes a colour without quotes for a comment.
_UNQUOTED_COLOUR = re.compile(rb"(:[ \t]+)(#[0-9a-fA-F]{3,8})(?=\s|$)")
_USED = ("meta", "logo", "color", "color.primary", "color.palette")


class Brand(NamedTuple):
    outputs: list[str | bytes]
    """The Markdown and the picture from which the style filter takes the colour and the logo."""
    notes: list[str]
    """On the settings that could not be used."""


def _settings(project: Path) -> tuple[str | None, Any, list[str]]:
    """The logo's file and the primary colour, looked up among the images and in the palette, and the other settings."""
    if not (project / NAME).is_file():
        return None, None, []
    try:
        brand = yaml.safe_load(_UNQUOTED_COLOUR.sub(rb'\1"\2"', (project / NAME).read_bytes())) or {}
        logo, colours = brand.get("logo"), brand.get("color") or {}
        if isinstance(logo, dict):
            images = logo.get("images") or {}
            chosen = _single(next((logo[size] for size in ("medium", "small", "large") if size in logo), None))
            logo = _single(images.get(chosen, chosen) if chosen else next(iter(images.values()), None))
        # A name may stand for another, in the palette or among the theme's own colours.
        names, primary = {**colours, **(colours.get("palette") or {})}, _single(colours.get("primary"))
        while isinstance(primary, str) and primary in names:
            primary = _single(names.pop(primary))
        others = [str(name) for name in (*brand, *(f"color.{one}" for one in colours)) if name not in _USED]
        return str(logo) if logo else None, primary, others
    except (yaml.YAMLError, AttributeError, TypeError):
        raise InputError(f"{NAME} cannot be read. It takes logo: FILE, and under color, primary: '#0b5d91'.") from None


def _single(value: Any) -> Any:
    """Of a value for light and one for dark pages, the first. Of an image with its description, the file."""
    return _single(value.get("light", value.get("path"))) if isinstance(value, dict) else value


def brand_files(project: Path) -> list[Path]:
    return [project / name for name in (NAME, _settings(project)[0]) if name and (project / name).is_file()]


def brand_of(project: Path) -> Brand:
    logo, colour, others = _settings(project)
    brand = Brand([], [say("notes.brand.unused", settings=in_series(others))] if others else [])
    if colour and colour != _OWN_COLOUR:
        try:
            red, green, blue, *_ = ImageColor.getrgb(str(colour))
            brand.outputs.append(markdown.division(f"colour is-{red:02x}{green:02x}{blue:02x}"))
        except ValueError:
            brand.notes.append(say("notes.brand.colour", colour=quoted(colour)))
    if logo:
        from fdrkit.files.svg import as_png

        try:
            brand.outputs.extend([markdown.division("logo"), as_png((project / logo).read_bytes())])
        except (OSError, ValueError, RuntimeError):
            brand.notes.append(say("notes.brand.logo", file=quoted(Path(logo).name)))
    return brand
