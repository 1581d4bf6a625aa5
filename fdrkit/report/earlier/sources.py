"""Telling a project's templates of version 0.4 by their source."""

import re
from pathlib import Path

from fdrkit.core.bundled import TEMPLATE_ENDING, edited_templates, is_edited

_EARLIER_HELPERS = re.compile(r"\bwords\.\w|\bsentence\(|call (table|figure)\(|\bcase ==|set levels =|\btest\.formula")
_PRINTS_PAGE = re.compile(r"\bpage\.headline")


def source_of(project: Path, name: str) -> str:
    """That of the project's template, if it has edited one of this name."""
    path = project / "templates" / (name + TEMPLATE_ENDING)
    return path.read_text("utf-8-sig", "replace") if is_edited(path, project) else ""


def prints_page(project: Path) -> bool:
    """Whether the project has a first page that prints a `FirstPage`, and so suits every kind of report."""
    return bool(_PRINTS_PAGE.search(source_of(project, "summary")))


def earlier_templates(project: Path) -> list[str]:
    names = (path.name for path in edited_templates(project))
    return [name for name in names if _EARLIER_HELPERS.search(source_of(project, name.removesuffix(TEMPLATE_ENDING)))]


def migrated(name: str, source: str) -> str:
    """The sentences on a test knew of no comparisons and no error floor, and would be untrue without them."""
    is_incomplete = name == f"test_methods{TEMPLATE_ENDING}" and source.strip() and "test.comparing" not in source
    return source + '\n{{ test.comparing | join(" ") }}\n' if is_incomplete else source
