"""SVG to PNG with Typst, which is several times faster than having matplotlib draw a figure a second time."""

import io
import struct
import zlib
from functools import cache
from importlib import util
from pathlib import Path
from typing import Any

import typst
from PIL import Image

_PAGE = b'#set page(width: auto, height: auto, margin: 0pt, fill: none)\n#image("picture.svg")'
# A PNG file's signature and first chunk, after which its resolution may stand.
_PNG_HEAD = 33
_USERS_SVG_DPI = 150
_INCHES_PER_METRE = 39.3701


@cache
def bundled_fonts() -> typst.Fonts:
    """matplotlib's and Typst's own, which every installation has. Searching the system's fonts is slow."""
    return typst.Fonts(include_system_fonts=False, font_paths=[bundled_font_folder()])


def bundled_font_folder() -> str:
    spec = util.find_spec("matplotlib")
    assert spec and spec.origin
    return str(Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf")


def as_png(data: bytes) -> bytes:
    """A user's picture, which may be SVG or anything that Pillow reads."""
    if b"<svg" in data[:2000]:
        return rasterise(data, _USERS_SVG_DPI)
    Image.open(io.BytesIO(data)).convert("RGBA").save(buffer := io.BytesIO(), "png")
    return buffer.getvalue()


def rasterise(svg: bytes, dpi: float) -> bytes:
    """The picture as a PNG file that states its resolution, as journals ask."""
    files: Any = {"main.typ": _PAGE, "picture.svg": svg}
    png = typst.compile(files, format="png", ppi=dpi, font_paths=bundled_fonts())
    chunk = b"pHYs" + struct.pack(">IIB", *[round(dpi * _INCHES_PER_METRE)] * 2, 1)
    return png[:_PNG_HEAD] + struct.pack(">I", 9) + chunk + struct.pack(">I", zlib.crc32(chunk)) + png[_PNG_HEAD:]
