"""The last words of every report. No template changes them, so that a reviewer and `fdrkit verify` can rely on them."""

from collections.abc import Mapping
from typing import Any

from fdrkit.core import markdown
from fdrkit.core.words import SIMULATED, series, verdict_word


def conclusions(record: Mapping[str, Any]) -> list[str]:
    sentences = [SIMULATED] if record["simulated"] else []
    if record.get("recommendation"):
        sentences.append(f"Recommendation: {record['recommendation']}.")
    if record["verdict"]:
        sentences.append(f"Verdict: {verdict_word(record['verdict'], record.get('caution', False))}.")
    return sentences


def closing_line(record: Mapping[str, Any]) -> str:
    """As Markdown, with the mark by which the style filter puts it last, and stamps simulated data on every page."""
    edited = [f"Edited templates: {series([*record['templates']])}."] if record["templates"] else []
    line = markdown.line(
        (f"Recorded by fdrkit {record['versions']['fdrkit']}.", " ".join(conclusions(record) + edited))
    )
    stamp = markdown.division("simulated") if record["simulated"] else ""
    return f"{markdown.section_start('record', 'last')}\n\n{line}\n\n{stamp}"
