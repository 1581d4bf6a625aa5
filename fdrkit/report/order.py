"""The order of a report's sections. The style filter only sorts by the numbers that it is given."""

from fdrkit.core import markdown

_ORDER = (
    "first",
    "opening",
    # A study's results, samples and methods come before everything that backs them.
    "results",
    "samples",
    "methods",
    "appendix",
    # A section without a place of its own is ranked by its worst finding.
    "alert",
    "caution",
    "ordinary",
    "notes",
    "closing",
    "last",
)
_SECTIONS_AT = {
    "first": ("summary", "differential_summary", "mixture_summary", "study_summary"),
    "opening": ("introduction", "comparison"),
    "results": ("comparisons",),
    "appendix": ("appendix",),
    "notes": ("notes", "differential_notes", "mixture_choices"),
    "closing": ("methods", "differential_methods", "mixture_methods", "checks_in_detail", "flags", "manifest"),
    "last": ("record",),
}
PLACES = {name: place for place, names in _SECTIONS_AT.items() for name in names}

SHOWN_TOGETHER = {
    "top_features": ("comparisons", "top_features"),
    "notes": ("other_checks", "notes"),
    "study_methods": ("study_methods", "appendix"),
}
"""A notebook that asks for one of these gets them all, so that an edited notebook of any release stays complete."""


def section_start(name: str, status: str = "") -> str:
    """The mark before a section. `status` is its worst finding, or a place that only this result gives it."""
    place = PLACES.get(name, status)
    rank = _ORDER.index(place if place in _ORDER else "ordinary")
    # A heading that a notebook adds after this section stays among the closing ones, or beside a study's results.
    keeps_neighbours = place in ("results", "samples", "methods", "closing", "last")
    return markdown.section_start(name, place, rank, rank if keeps_neighbours else _ORDER.index("ordinary"))
