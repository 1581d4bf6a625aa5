"""The last words of every report. No project changes them, so that a reviewer and `fdrkit verify` can rely on them."""

from collections.abc import Mapping
from typing import Any

from fdrkit.core import markdown
from fdrkit.core.messages import in_series, say
from fdrkit.core.words import SIMULATED, verdict_word
from fdrkit.report import order


def conclusions(record: Mapping[str, Any]) -> list[str]:
    sentences = [SIMULATED] if record["simulated"] else []
    if record.get("recommendation"):
        sentences.append(say("fixed.recommendation", recommendation=record["recommendation"]))
    if record["verdict"]:
        sentences.append(say("fixed.verdict", verdict=verdict_word(record["verdict"], record.get("caution", False))))
    if accepted := record.get("accepted_alerts"):
        sentences.append(say("fixed.accepted", checks=in_series(name.replace("_", " ") for name in accepted)))
    return sentences


def closing_line(record: Mapping[str, Any]) -> str:
    """As Markdown, with the mark by which the style filter puts it last, and stamps simulated data on every page."""
    edited = [say("fixed.edited", files=in_series(record["templates"]))] if record["templates"] else []
    lead = say("fixed.recorded", version=record["versions"]["fdrkit"])
    stamp = markdown.division("simulated") if record["simulated"] else ""
    return (
        f"{order.section_start('record')}\n\n{markdown.line((lead, ' '.join(conclusions(record) + edited)))}\n\n{stamp}"
    )
