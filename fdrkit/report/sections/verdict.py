"""The first page: what the list holds, whether its stated FDR can be believed, and what to do next."""

import json
from collections.abc import Iterable

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.core.facts import BH_SOURCE
from fdrkit.core.markdown import Line
from fdrkit.core.words import counted, series, stated, verdict_of, verdict_word
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.error_by_level import shown_levels
from fdrkit.readers.registry import TOOLS
from fdrkit.report import multiqc, protein_page
from fdrkit.report.document import Report
from fdrkit.report.level_words import named
from fdrkit.report.sections.common import (
    MOST_SHOWN,
    OUTCOMES,
    Found,
    at_alpha,
    byline,
    checks_of_input,
    findings_of,
    in_sentence,
    which_list,
)
from fdrkit.report.sections.error_by_level import level_chart, level_table, side_by_side, which_finds_more
from fdrkit.report.sections.next_steps import next_steps
from fdrkit.report.sections.scope import runs_apart
from fdrkit.report.sections.what_it_shows import what_it_shows, where_the_errors_are

_MOST_ITEMS = 6
# A figure for the stated level that is this many times the stated rate contradicts it.
_CONTRADICTING = 2


def verdict(report: Report, audit: Audit) -> None:
    """What the list holds as it is and after the filter, the verdict in plain words, what to do, and the grounds.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    byline(report, series(list(dict.fromkeys(TOOLS[ids.tool].title for ids in audit.mains.values()))))
    if subsets := dict.fromkeys(" and where ".join(ids.selection) for ids in audit.mains.values() if ids.selection):
        report.text(("Subset.", f"Only the rows where {series(list(subsets))} are audited."))
    report.heading("Verdict")
    box = _box(audit)
    report.box(*box)
    level_chart(report, audit)
    if report.has_pages and (page := protein_page.protein_page(audit, report.is_simulated)):
        report.save_file(protein_page.NAME, page)
        report.link("Can I trust this protein?", "Look up a protein or a gene in", protein_page.NAME)
    faults = _faults(audit)
    report.bullets([*faults, *_weak_spots(audit)])
    next_steps(report, audit)
    side_by_side(report, audit)
    rows = level_table(report, audit)
    report.bullets([*_other_findings(audit), *_gaps(audit)], "What was checked")
    report.bullets(list(audit.warnings[: 2 * _MOST_ITEMS]), "Notes on the input")
    if len(audit.mains) > 1:
        report.facts["title"] = f"FDR audit of {_searches(audit, audit.mains)}"
    elif (tool := TOOLS[next(iter(audit.lists.values())).tool]).notebook == report.notebook == "table":
        report.facts["title"] = f"FDR audit of {tool.title} results"
    report.first_runs = {ids.input_name: ids.runs[0] for ids in audit.mains.values() if ids.runs}
    report.overview = {ids.input_name: _overview(audit, name) for name, ids in audit.mains.items()}
    report.facts |= {
        "verdict": audit.verdict,
        "caution": audit.caution,
        "summary": [
            " ".join(line if isinstance(line, str) else " ".join(line).strip() for line in box),
            *(f"{level}: {count}. Wrong: {wrong}. After the filter: {kept}." for level, count, wrong, _, kept in rows),
        ],
        "faults": [" ".join(item) for item in faults],
        "levels": json.loads(audit.tables["error_by_level"].to_json(orient="records")),
        "lists": {name: {**ids.describe(), **_figures(audit, name)} for name, ids in audit.lists.items()},
        "warnings": list(audit.warnings),
    }


def _overview(audit: Audit, main: str) -> multiqc.Row:
    """One input's verdict, and its error at each level in per cent."""
    checks, figures = checks_of_input(audit, audit.lists[main]), {}
    for level in audit.rows("error_by_level", main).itertuples():
        figures[f"{level.unit}_n"] = level.n_accepted
        figures[f"{level.unit}_fdr"], figures[f"{level.unit}_hi"] = (
            round(100 * level.fdr, 4),
            round(100 * level.fdr_hi, 4),
        )
    return multiqc.row(verdict_of(checks["outcome"]), checks["caution"].any(), **figures)


def _figures(audit: Audit, name: str) -> dict[str, object]:
    row = at_alpha(audit, "headline", name)
    rate = None if np.isnan(row["FDR_hat"]) else float(row["FDR_hat"])
    decoys = float(row["D_alpha"]) if row["D_alpha"] % 1 else int(row["D_alpha"])
    return {"T_alpha": int(row["T_alpha"]), "D_alpha": decoys, "FDR_hat": rate, "verdict": row["verdict"]}


def _box(audit: Audit) -> list[Line]:
    """A fault comes first. Otherwise what the file shows does, since most verdicts say little about it."""
    lead, judgement = f"{verdict_word(audit.verdict, audit.caution)}.", _judgement(audit)
    shown = [which_finds_more(audit)]
    for name, ids in list(audit.mains.items())[:MOST_SHOWN]:
        shown.append(named(ids, sentences) if (sentences := what_it_shows(audit, name)) else "")
    first, *others = [text for text in shown if text] or [""]
    if audit.verdict == "ALERT" or audit.caution or not first:
        return [(lead, judgement), *filter(None, [first, *others])]
    if audit.verdict == "NO_ALERT":
        return [(lead, first), *others, judgement]
    opening, stop, rest = first.partition(". ")
    return [(opening + stop.strip(), rest), *others, (lead, judgement)]


def _searches(audit: Audit, lists: Iterable[str]) -> str:
    """The names of the inputs that these lists belong to."""
    names = list(dict.fromkeys(audit.lists[name].input_name for name in lists))
    return series(names if len(names) <= _MOST_ITEMS else [*names[:MOST_SHOWN], f"{len(names) - MOST_SHOWN} more"])


def _judgement(audit: Audit) -> str:
    claim = f"the stated FDR of {stated(audit.settings.alpha)}"
    if alerts := findings_of(audit, audit.claims, Status.ALERT):
        reasons, spared = _reasons(audit, alerts, "fault"), _spared(audit, alerts, "alert")
        if {found.check.name for found in alerts} == {"pep_calibration"}:
            return f"{reasons[0].upper()}{reasons[1:]}. No check found fault with {claim} itself.{spared}"
        return f"Do not take {claim} at face value: {reasons}.{spared}"
    if cautions := findings_of(audit, audit.claims, Status.CAUTION):
        reasons, spared = _reasons(audit, cautions, "doubt"), _spared(audit, cautions, "such finding")
        return f"No check proves {claim} wrong, but {reasons}.{spared}"
    if passed := {found.check.name for found in findings_of(audit, audit.claims, Status.PASS)}:
        agrees = f", and nothing found contradicts {claim}" if _all_figures_agree(audit) else ""
        return f"{counted(len(passed), 'check')} passed{agrees}. {_limit_of_a_pass(audit)}"
    if all(ids.q_source == BH_SOURCE for ids in audit.claims.values()):
        return "A table of p-values has no decoys to test an FDR against. The p-value diagnostics below still apply."
    if not audit.rows("headline", *audit.claims)["T_alpha"].any():
        cause = "it accepts nothing there"
    elif not any(ids.n_decoy for ids in audit.claims.values()):
        cause = "it has no decoys"
    elif all(ids.facts.lost_decoys for ids in audit.mains.values()):
        cause = "most of its decoys are missing"
    else:
        cause = "it holds too little evidence"
    return f"No check can confirm {claim} from this export, because {cause}."


def _reasons(audit: Audit, faults: list[Found], wording: str) -> str:
    """What the checks found, and with several inputs in which of them."""
    by_input: dict[str, dict[str, None]] = {}
    for found in faults:
        by_input.setdefault(audit.lists[found.name].input_name, {})[getattr(found.check, wording)] = None
    clauses = [(f"in {name}, " if name else "") + series(list(found)) for name, found in by_input.items()]
    return "; ".join(clauses[:MOST_SHOWN])


def _spared(audit: Audit, faults: list[Found], what: str) -> str:
    faulty = {audit.lists[found.name].input_name for found in faults}
    spared = [name for name, ids in audit.mains.items() if ids.input_name not in faulty]
    return f" There is no {what} for {_searches(audit, spared)}." if spared else ""


def _all_figures_agree(audit: Audit) -> bool:
    """Whether no figure for the level that the FDR was stated at, nor its range, is far above that FDR."""
    own_levels = (shown_levels(one)[:1] for rollup in audit.rollups.values() for one in (rollup, rollup.as_exported))
    errors = [level.error for found in own_levels for level in found]
    return not any(np.fmax(error.fdr, error.fdr_hi) > _CONTRADICTING * audit.settings.alpha for error in errors)


def _limit_of_a_pass(audit: Audit) -> str:
    if {audit.findings[name]["entrapment"].status for name in audit.claims} == {Status.PASS}:
        return "Entrapment supports the stated FDR, for errors of the kind that the entrapment database imitates."
    if any(ids.entrapment for ids in audit.claims.values()):
        return "Entrapment neither confirms nor contradicts the stated FDR for the whole result."
    return "That is not proof: only entrapment can rule out errors that no decoy imitates."


def _weak_spots(audit: Audit) -> list[Line]:
    """Where the errors are, and without decoys the runs that stand apart."""
    items: list[Line] = []
    for name, ids in list(audit.mains.items())[:MOST_SHOWN]:
        if len(audit.mains) == 1 and (weakest := where_the_errors_are(audit, name)):
            items.append(("Where the errors are.", weakest))
        if not ids.counts_errors and (apart := runs_apart(audit, name)):
            items.append((named(ids, "Runs."), apart))
    return items


def _item(audit: Audit, found: Found, also: str = "") -> Line:
    where = which_list(audit, found.name)
    return f"{found.check.title}{where}: {OUTCOMES[found.finding.status].lower()}.", found.finding.sentence + also


def _faults(audit: Audit) -> list[Line]:
    """Every alert and then every caution. A check that finds fault with several lists of an input names the first."""
    by_check: dict[tuple[str, str], list[Found]] = {}
    for found in findings_of(audit, audit.claims, Status.ALERT) + findings_of(audit, audit.claims, Status.CAUTION):
        by_check.setdefault((found.check.name, audit.lists[found.name].input_name), []).append(found)
    return [
        _item(audit, first, f" It finds fault with {counted(len(others), 'other list')} too." if others else "")
        for first, *others in list(by_check.values())[: 2 * _MOST_ITEMS]
    ]


def _other_findings(audit: Audit) -> list[Line]:
    """What ran without fault. The passes share one line, as their sections give the figures."""
    faulty = {found.check.name for found in findings_of(audit, audit.claims, Status.ALERT, Status.CAUTION)}
    passed = dict.fromkeys(
        found.check.title for found in findings_of(audit, audit.claims, Status.PASS) if found.check.name not in faulty
    )
    items: list[Line] = [("Passed.", f"{_titles(passed)}.")] if passed else []
    others = findings_of(audit, audit.mains, Status.INCONCLUSIVE, Status.NOTHING_FOUND)
    return items + [_item(audit, found) for found in others[:_MOST_ITEMS]]


def _gaps(audit: Audit) -> list[Line]:
    """The checks that a main list could not complete. Those that would read alike share a line."""
    alike: dict[str, list[Found]] = {}
    for found in findings_of(audit, audit.mains, Status.NOT_EVALUABLE):
        alike.setdefault(found.finding.sentence, []).append(found)
    items: list[Line] = []
    for sentence, group in alike.items():
        names = list(dict.fromkeys(audit.lists[found.name].input_name for found in group))
        where = f" ({series(names)})" if len(names) < len(audit.mains) else ""
        items.append((f"{_titles(dict.fromkeys(found.check.title for found in group))}{where}: not checked.", sentence))
    return items[: 2 * _MOST_ITEMS]


def _titles(titles: Iterable[str]) -> str:
    first, *others = titles
    return series([first, *map(in_sentence, others)])
