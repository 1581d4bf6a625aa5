"""A report folder's figures as slides. They need the extra `office`."""

from pathlib import Path
from typing import Any

from fdrkit.core.words import shortened
from fdrkit.report.manifest import Manifest

_SLIDE_LINES = 9


def write_slides(folder: Path, record: Manifest, title: str) -> None:
    """The verdict on the first slide, and then one figure a slide, under its section's question and finding."""
    from pptx import Presentation
    from pptx.util import Inches, Pt

    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Inches(13.333), Inches(7.5)
    deck.core_properties.author = deck.core_properties.last_modified_by = "fdrkit"
    deck.core_properties.title, deck.core_properties.comments = shortened(title, 200), ""

    def add_slide(heading: str, lines: list[str], top: float, size: int) -> Any:
        slide = deck.slides.add_slide(deck.slide_layouts[5])
        box = slide.shapes.title
        box.left, box.top, box.width, box.height = Inches(0.6), Inches(0.3), Inches(12.1), Inches(0.8)
        box.text = shortened(heading, 70)
        box.text_frame.paragraphs[0].font.size = Pt(28)
        body = slide.shapes.add_textbox(Inches(0.8), Inches(top), Inches(11.7), Inches(7.2 - top)).text_frame
        body.word_wrap = True
        for number, line in enumerate(lines):
            paragraph = body.add_paragraph() if number else body.paragraphs[0]
            paragraph.text, paragraph.space_after = shortened(line, 600), Pt(10)
            paragraph.font.size, paragraph.font.bold = Pt(size), number == 0 and len(lines) > 1
        return slide

    simulated = " (simulated data)" if record["simulated"] else ""
    add_slide(title + simulated, record["summary"][:_SLIDE_LINES], 1.4, 20)
    for name, caption in record["figures"].items():
        heading, *finding = record["findings"].get(name) or [title]
        slide = add_slide(heading + simulated, [*(shortened(one, 330) for one in finding), caption], 5.6, 14)
        picture = slide.shapes.add_picture(str(folder / "figures" / f"{name}.png"), 0, Inches(1.15))
        scale = min(Inches(11.7) / picture.width, Inches(4.35) / picture.height)
        picture.width, picture.height = int(picture.width * scale), int(picture.height * scale)
        picture.left = (deck.slide_width - picture.width) // 2
    deck.save(str(folder / "report.pptx"))
