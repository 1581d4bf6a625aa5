"""A project's logo and colour, from `_brand.yml` as Quarto defines it. Nothing else in that file is used."""

from pathlib import Path
from typing import Any

import yaml
from PIL import ImageColor

from fdrkit.core import markdown
from fdrkit.errors import InputError, quoted

NAME = "_brand.yml"
_OWN_COLOUR = "#0b5d91"


def _settings(project: Path) -> tuple[Path | None, str | None]:
    """The logo's file and the primary colour, each with its name looked up among the images or in the palette."""
    if not (project / NAME).is_file():
        return None, None
    try:
        brand = yaml.safe_load((project / NAME).read_bytes()) or {}
        logo, colours = brand.get("logo"), brand.get("color") or {}
        if isinstance(logo, dict):
            chosen = _single(next((logo[size] for size in ("medium", "small", "large") if size in logo), None))
            logo = _single(logo.get("images", {}).get(chosen, chosen))
        primary = _single(colours.get("primary"))
        return project / logo if logo else None, colours.get("palette", {}).get(primary, primary)
    except (yaml.YAMLError, AttributeError, TypeError):
        raise InputError(f"{NAME} cannot be read. It takes logo: FILE, and under color, primary: '#0b5d91'.") from None


def _single(value: Any) -> Any:
    """Of a value for light and one for dark pages, the first. Of an image with its description, the file."""
    return _single(value.get("light", value.get("path"))) if isinstance(value, dict) else value


def brand_files(project: Path) -> list[Path]:
    return [path for path in (project / NAME, _settings(project)[0]) if path and path.is_file()]


def brand_outputs(project: Path) -> list[str | bytes]:
    """The Markdown and the picture from which the style filter takes the colour and the logo."""
    logo, colour = _settings(project)
    outputs: list[str | bytes] = []
    if colour and colour != _OWN_COLOUR:
        try:
            red, green, blue, *_ = ImageColor.getrgb(str(colour))
        except ValueError:
            raise InputError(f"In {NAME}, {quoted(colour)} is no colour. Give one such as '#0b5d91'.") from None
        outputs.append(markdown.division(f"colour is-{red:02x}{green:02x}{blue:02x}"))
    if logo:
        from fdrkit.files.svg import as_png

        try:
            outputs += [markdown.division("logo"), as_png(logo.read_bytes())]
        except (OSError, ValueError, RuntimeError):
            raise InputError(
                f"The logo {quoted(logo.name)} of {NAME} is no PNG, JPEG or SVG file in the project. Copy it there."
            ) from None
    return outputs
