"""Findings as the rows of a first page, their remedies, and the alerts that an analyst has signed off."""

from collections.abc import Iterable

from fdrkit.core.messages import joined, number_of, say
from fdrkit.core.words import shortened
from fdrkit.diagnostics.checks.finding import FAULTS, Status
from fdrkit.errors import InputError, quoted, suggestion
from fdrkit.report import commands, manifest
from fdrkit.report.first_page.parts import CheckRow, Step
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import EVERY_CHECK, Found

ACCEPTED = "accepted"
_FAULTY = ("alert", ACCEPTED, "caution")
# With more, the first page would not be one page.
MOST_CHECK_ROWS = 8


def refuse_unacceptable(names: Iterable[str], unreliable: Iterable[str] = ()) -> None:
    """`names` are those of `accepted_alerts`, and `unreliable` further checks that make this list unreliable."""
    for name in names:
        if name not in EVERY_CHECK:
            possible = [one for one, check in EVERY_CHECK.items() if not check.is_misleading]
            hint = suggestion(name, EVERY_CHECK) or f" Choose from {', '.join(possible)}."
            raise InputError(f"accepted_alerts names {quoted(name)}, which is no check.{hint}")
        if EVERY_CHECK[name].is_misleading or name in unreliable:
            raise InputError(
                f"An alert of {name} makes a list unreliable, so it cannot be accepted. Take it out of accepted_alerts."
            )


def reason_for(given: NotebookParameters, found: Found) -> str:
    """The analyst's reason for accepting this fault, if they gave one."""
    return (given.settings.accepted_alerts or {}).get(found.check, "") if found.finding.status in FAULTS else ""


def accepted_among(given: NotebookParameters, findings: Iterable[Found]) -> dict[str, str]:
    return {found.check: reason for found in findings if (reason := reason_for(given, found))}


def open_faults(given: NotebookParameters, findings: Iterable[Found]) -> list[Found]:
    return [found for found in findings if found.finding.status in FAULTS and not reason_for(given, found)]


def has_open_alert(given: NotebookParameters, findings: Iterable[Found]) -> bool:
    return any(found.finding.status is Status.ALERT for found in open_faults(given, findings))


def status_of(given: NotebookParameters, found: Found) -> str:
    return ACCEPTED if reason_for(given, found) else found.finding.status.name.lower()


def check_row(given: NotebookParameters, found: Found, where: str = "") -> CheckRow:
    """`where` names the list, if the report has several."""
    finding, section = found.finding, EVERY_CHECK[found.check].section
    title = say("summary.check_of_list", check=found.title, list=shortened(where, 30)) if where else found.title
    if reason := reason_for(given, found):
        return CheckRow(found.check, title, section, ACCEPTED, reason)
    observed = finding.part("observed") or finding.sentence
    return CheckRow(found.check, title, section, status_of(given, found), observed, finding.part("expected"))


def design_rows(given: NotebookParameters, findings: Iterable[Found]) -> list[CheckRow]:
    """The faults of a design, and its passes without their figures, since a page only counts those."""
    return [
        check_row(given, one) if one.finding.status in FAULTS else CheckRow(one.check, one.title, "design", "pass")
        for one in findings
        if one.finding.status in (*FAULTS, Status.PASS)
    ]


def worst_first(rows: Iterable[CheckRow]) -> list[CheckRow]:
    return sorted(rows, key=lambda row: (*_FAULTY, "inconclusive", "pass").index(row.status))


def has_fault(rows: Iterable[CheckRow]) -> bool:
    return any(row.status in _FAULTY for row in rows)


def with_passes_as_one(rows: list[CheckRow]) -> list[CheckRow]:
    """The checks that did not pass, and one row for all that did."""
    others = [row for row in rows if row.status != "pass"]
    if not (n_passed := len(rows) - len(others)):
        return others[:MOST_CHECK_ROWS]
    title = number_of(n_passed, "other_check" if others else "check")
    return [*others[: MOST_CHECK_ROWS - 1], CheckRow("", title, "design", "pass")]


def meaning(found: Found) -> str:
    """What a fault means, in a sentence for the box."""
    return (found.finding.part("alert") if found.finding.status is Status.ALERT else "") or found.finding.sentence


def remedy(given: NotebookParameters, found: Found, input_name: str = "") -> Step:
    finding = found.finding
    if not finding.rerun:
        return Step(joined([finding.part("remedy"), finding.part("advice")]))
    return Step(finding.part("remedy"), commands.again(given, input_name, **finding.rerun))


def input_names(given: NotebookParameters) -> list[str]:
    inputs = given.parameters["inputs"] or given.parameters.get("other_tables")
    return [path.name for path in manifest.files_of({"inputs": inputs})]


def source(given: NotebookParameters) -> str:
    """What the report is of, as the byline begins."""
    if given.is_simulated:
        return say("summary.simulated")
    first, *others = [shortened(name, 70) for name in input_names(given)] or [say("summary.data_frame")]
    if len(others) > 1:
        others = [number_of(len(others), "other_file")]
    return say("series", others=first, last=others[0]) if others and others != [first] else first
