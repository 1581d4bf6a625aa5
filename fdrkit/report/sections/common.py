"""Wording and look-ups that the sections share."""

from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.core.lists import UNIT_NOUNS, IdList
from fdrkit.core.words import amount, series, shortened
from fdrkit.diagnostics.checks import CHECKS
from fdrkit.diagnostics.checks.finding import Check, Finding, Status
from fdrkit.readers.registry import TOOLS
from fdrkit.report import manifest
from fdrkit.report.document import Report

OUTCOMES = {
    Status.ALERT: "Alert",
    Status.CAUTION: "Caution",
    Status.PASS: "Passed",
    Status.INCONCLUSIVE: "Inconclusive",
    Status.NOTHING_FOUND: "No finding",
    Status.NOT_EVALUABLE: "Not checked",
}
MOST_SHOWN = 4

Panel = Callable[[Any], object]


def panel(plot: str, *tables: Any, **options: Any) -> Panel:
    """A panel for `Report.figure`, drawn by the function `fdrkit.plots.PLOT`, which loads only if figures are on."""
    return lambda ax: getattr(import_module("fdrkit.plots"), plot)(*tables, ax=ax, **options)


def shown_lists(audit: Audit) -> dict[str, IdList]:
    """The lists that say something.

    Merging runs is no contrast where there is only one, and the level of peptides says what their best PSMs would.
    """
    single = {ids.input_name for ids in audit.mains.values() if ids.scope == "run" and len(ids.runs) < 2}
    return {
        name: ids
        for name, ids in audit.lists.items()
        if not (ids.role == "contrast" and ids.unit == "precursor" and ids.input_name in single)
        and not name.endswith("peptide_min_psm_q")
    }


def at_alpha(audit: Audit, table: str, name: str) -> Any:
    """A list's row at the audited threshold."""
    rows = audit.rows(table, name)
    return rows[rows["alpha"] == audit.settings.alpha].iloc[0]


class Found(NamedTuple):
    """A finding with the list and the check that it belongs to."""

    name: str
    check: Check
    finding: Finding


def findings_of(audit: Audit, lists: Iterable[str], *statuses: Status) -> list[Found]:
    """These lists' findings, or those of them with one of the `statuses`."""
    everything = (Found(name, CHECKS[check], one) for name in lists for check, one in audit.findings[name].items())
    return [found for found in everything if not statuses or found.finding.status in statuses]


def checks_of_input(audit: Audit, main: IdList) -> pd.DataFrame:
    """The rows of `checks` for the claims of the input whose main list this is."""
    return audit.rows("checks", *(name for name, ids in audit.claims.items() if ids.input_name == main.input_name))


def which_list(audit: Audit, name: str) -> str:
    """The list's label in brackets, if the report has several claims."""
    return f" ({audit.lists[name].label})" if len(audit.claims) > 1 else ""


def outcome_line(audit: Audit, name: str, check: str, more: str = "") -> tuple[str, str]:
    """A check's outcome on one list as a bold lead, and its sentence."""
    finding, where = audit.findings[name][check], which_list(audit, name)
    return f"{OUTCOMES[finding.status]}{where}.", f"{finding.sentence} {more}"


def paragraph_of(*sentences: str) -> str:
    """The sentences that are not empty, joined."""
    return " ".join(filter(None, sentences))


def about(audit: Audit, ids: IdList, sentence: str) -> str | tuple[str, str]:
    """A sentence about one list, led by the list's name if the report has several claims."""
    return (f"{ids.label}.", sentence) if len(audit.claims) > 1 else sentence


def of_input(ids: IdList, sentence: str) -> str | tuple[str, str]:
    """A sentence about one input, led by its name if it has one."""
    return (f"{ids.input_name}.", sentence) if ids.input_name else sentence


def in_sentence(title: str) -> str:
    """A check's title in the middle of a sentence."""
    return title if title.startswith("PEP") else title.lower()


def role_label(ids: IdList) -> str:
    return f"{ids.label} (comparison)" if ids.role == "contrast" else ids.label


def noun(ids: IdList) -> str:
    return UNIT_NOUNS[ids.unit]


def accepted(ids: IdList, count: float) -> str:
    """So many precursors, say, and how they were counted if one can count several times."""
    words = f"{amount(count)} {noun(ids)}"
    return f"{words} (summed over runs)" if ids.scope == "run" and len(ids.runs) > 1 else words


class _WordsOnly:
    """Stands in for a report, and passes on all but its figures and tables."""

    def __init__(self, report: Report) -> None:
        self._report, self.has_evidence = report, False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._report, name)

    def table(self, *_: object, **__: object) -> None:
        self.has_evidence = True

    figure = table


def finding(section: Callable[..., None], report: Report, result: object, **options: Any) -> bool:
    """Only a section's heading and words, for a notebook that draws its own.

    Parameters
    ----------
    section
        A function of this package.
    report
        The report to write to.
    result
        What that function takes after the report.
    **options
        Passed on to it.

    Returns
    -------
    Whether the section had a figure or a table to show.
    """
    section(words := _WordsOnly(report), result, **options)
    return words.has_evidence


def not_evaluable(report: Report, heading: str, reason: str) -> None:
    """A section with nothing to show. A tool's report leaves it out: its first page lists what was not checked."""
    if not is_tool_report(report):
        report.heading(heading)
        report.text(("Not checked.", reason))


def is_tool_report(report: Report) -> bool:
    """Whether the report is a tool's, which is kept short, and not that of one family of diagnostics."""
    return report.notebook in TOOLS


def digits(value: float, count: int = 3) -> str:
    return "–" if pd.isna(value) else f"{value:.{count}g}"


def byline(report: Report, written_by: str = "") -> None:
    """The line under the title that says what was read."""
    if report.is_simulated:
        has_scenario = report.notebook not in ("pvalues", "differential")
        scenario = f" the scenario “{report.settings.scenario}” and" if has_scenario else ""
        report.text(
            ("Simulated data.", f"No input was given, so this report uses{scenario} seed {report.settings.seed}.")
        )
        return
    files = [shortened(Path(path).name, 90) for path in manifest.files_of({"inputs": report.parameters["inputs"]})] or [
        "a DataFrame"
    ]
    shown = series(files) if len(files) <= 3 else f"{files[0]} and {len(files) - 1} more files"
    report.text(
        (f"{written_by or 'Input'}:", f"{shown}. {' '.join(report.choices.notes)}" if report.choices.notes else shown)
    )
