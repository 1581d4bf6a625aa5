"""The first page: can the stated FDR be believed, what does the list hold, and what to do next."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.core.facts import BH_SOURCE
from fdrkit.core.markdown import Line
from fdrkit.core.units import own_unit
from fdrkit.core.words import amount, counted, percent, series, stated, verdict_word
from fdrkit.diagnostics.checks.finding import Check, Status
from fdrkit.readers.registry import TOOLS
from fdrkit.report.document import Report
from fdrkit.report.sections.common import (
    MOST_SHOWN,
    OUTCOMES,
    Found,
    at_alpha,
    byline,
    expected_false,
    findings_of,
    in_sentence,
    role_label,
    shown_lists,
)
from fdrkit.report.sections.levels import basis_sentence, highest_rate, level_chart, level_noun, plain_sentence
from fdrkit.report.sections.next_steps import next_steps
from fdrkit.report.sections.scope import run_wise_findings

_MOST_ITEMS = 6
# A level whose error rate is this many times the stated one is named in the verdict itself.
_WORTH_A_WARNING = 2


def verdict(report: Report, audit: Audit) -> None:
    """The verdict in plain words, the error at each level, what to do, and the grounds."""
    byline(report, series(list(dict.fromkeys(TOOLS[ids.tool].title for ids in audit.mains.values()))))
    report.heading("Verdict")
    lead, finding = (
        f"{verdict_word(audit.verdict, audit.caution)}.",
        f"{_finding(audit)} {_level_warning(audit)}".strip(),
    )
    alpha, mains = stated(audit.settings.alpha), dict(list(audit.mains.items())[:MOST_SHOWN])
    if not audit.rows("headline", *audit.claims)["T_alpha"].any():
        finding += f" Nothing is accepted at {alpha}."
    report.box((lead, finding))
    for name, ids in mains.items():
        if ids.scope == "run" and not ids.counts_errors and (shown := run_wise_findings(audit, name)):
            report.text((f"{ids.input_name or 'What the file does show'}.", " ".join(shown)))
    level_chart(report, audit)
    plain = {name: sentence for name in mains if (sentence := plain_sentence(audit, name))}
    for name, sentence in plain.items():
        report.text(
            (f"{mains[name].input_name}: " * bool(mains[name].input_name) + sentence, basis_sentence(audit, name))
        )
    report.bullets(faults := _faults(audit))
    next_steps(report, audit)
    rows = _table_of_lists(report, audit)
    report.bullets([*_other_findings(audit), *_gaps(audit)], "What was checked")
    report.bullets(list(audit.warnings[: 2 * _MOST_ITEMS]), "Notes on the input")
    report.facts |= {
        "verdict": audit.verdict,
        "caution": audit.caution,
        "summary": [
            f"{lead} {finding}",
            *plain.values(),
            *(f"{row[0]}: {row[1]} accepted at {alpha}. {row[-1]}." for row in rows),
        ],
        "faults": [" ".join(item) for item in faults],
        "levels": json.loads(audit.tables["error_by_level"].to_json(orient="records")),
        "lists": {name: {**ids.describe(), **_figures(audit, name)} for name, ids in audit.lists.items()},
        "warnings": list(audit.warnings),
    }


def _figures(audit: Audit, name: str) -> dict[str, object]:
    row = at_alpha(audit, "headline", name)
    rate = None if row["FDR_hat"] != row["FDR_hat"] else float(row["FDR_hat"])
    return {"T_alpha": int(row["T_alpha"]), "D_alpha": int(row["D_alpha"]), "FDR_hat": rate, "verdict": row["verdict"]}


def _finding(audit: Audit) -> str:
    claim = f"the stated FDR of {stated(audit.settings.alpha)}"

    def checks_with(status: Status) -> list[Check]:
        return list({found.check.name: found.check for found in findings_of(audit, audit.claims, status)}.values())

    if alerts := checks_with(Status.ALERT):
        reasons = series([check.fault for check in alerts])
        if [check.name for check in alerts] == ["pep_calibration"]:
            return f"In this file {reasons}. No check found fault with {claim} itself."
        return f"Do not take {claim} at face value: {reasons}."
    if cautions := checks_with(Status.CAUTION):
        return f"No check proves {claim} wrong, but {series([check.doubt for check in cautions])}."
    if passed := checks_with(Status.PASS):
        outcomes = {audit.findings[name]["entrapment"].status for name in audit.claims}
        limit = (
            "Entrapment supports it too, for errors of the kind that the entrapment database imitates."
            if outcomes == {Status.PASS}
            else "Entrapment neither confirms nor contradicts it for the whole result."
            if any(ids.entrapment for ids in audit.claims.values())
            else "That is not proof: only entrapment can rule out errors that no decoy imitates."
        )
        return f"{counted(len(passed), 'check')} passed, and nothing found contradicts {claim}. {limit}"
    if all(ids.q_source == BH_SOURCE for ids in audit.claims.values()):
        return "A table of p-values has no decoys to test an FDR against. The p-value diagnostics below still apply."
    if not any(ids.n_decoy for ids in audit.claims.values()):
        cause = "it has no decoys"
    elif all(ids.facts.lost_decoys for ids in audit.mains.values()):
        cause = "most of its decoys are missing"
    else:
        cause = "it holds too little evidence"
    return f"This export cannot confirm {claim}, because {cause}. Nothing in it contradicts that figure."


def _level_warning(audit: Audit) -> str:
    """The verdict is about the level that the tool counted at, and must not hide a far worse one."""
    rows = [row for row in audit.tables["error_by_level"].itertuples() if row.basis in ("decoys", "q_values")]
    rows = [row for row in rows if highest_rate(row) * row.n_accepted >= 3]
    worst = max(rows, key=highest_rate, default=None)
    if worst is None or highest_rate(worst) < _WORTH_A_WARNING * audit.settings.alpha:
        return ""
    ids, rate = audit.lists[worst.list], f"{'up to' if np.isnan(worst.fdr) else 'about'} {percent(highest_rate(worst))}"
    of = f"{level_noun(ids, worst)}" + f" of {ids.input_name}" * bool(ids.input_name)
    if worst.unit == own_unit(ids) and ids.scope == "global":
        return "" if worst.basis == "decoys" else f"By the tool's own figures, though, {rate} of the {of} are wrong."
    return f"The figure does not carry over to {of}, of which {rate} are wrong."


def _table_of_lists(report: Report, audit: Audit) -> list[list[str]]:
    alpha, lists = stated(audit.settings.alpha), shown_lists(audit)
    rows = []
    for name, ids in lists.items():
        row = at_alpha(audit, "headline", name)
        outcome = verdict_word(row["verdict"], row["caution"]) if ids.role == "claim" else "Not a claim"
        rows.append([role_label(ids), amount(row["T_alpha"]), *_expected(audit, name, row), outcome])
    counted_ones = any(ids.counts_errors for ids in lists.values())
    caption = f"What is accepted at {alpha}." + " Ranges are 95% ranges, and assume sound decoys." * counted_ones
    report.table(caption, ["List", "Accepted", "Expected false", "Known from", "Outcome"], rows)
    return rows


def _expected(audit: Audit, name: str, row: Any) -> tuple[str, str]:
    """The expected number of false targets, and what it is known from."""
    ids = audit.lists[name]
    if ids.counts_errors and row["T_alpha"]:
        return expected_false(ids, row), counted(row["D_alpha"], "decoy")
    if ids.role == "contrast" or not row["T_alpha"]:
        return "–", "–"
    if ids.q_recomputed and not ids.pep_inherited and ids.sorted_pep.size:
        return amount(at_alpha(audit, "sumpep", name)["sum_PEP"]), "The PEPs"
    rows = (
        ids["n_lists"][~ids.is_decoy & (ids.values("q") <= row["alpha"])].sum()
        if "n_lists" in ids.table
        else row["T_alpha"]
    )
    return f"up to {amount(row['alpha'] * rows)}", "The stated FDR"


def _item(audit: Audit, found: Found, also: str = "") -> Line:
    where = f" ({audit.lists[found.name].label})" * (len(audit.claims) > 1)
    return f"{found.check.title}{where}: {OUTCOMES[found.finding.status].lower()}.", found.finding.sentence + also


def _faults(audit: Audit) -> list[Line]:
    """Every alert and then every caution. A check that finds fault with several lists speaks for the first."""
    by_check: dict[str, list[Found]] = {}
    for found in findings_of(audit, audit.claims, Status.ALERT) + findings_of(audit, audit.claims, Status.CAUTION):
        by_check.setdefault(found.check.name, []).append(found)
    return [
        _item(audit, first, f" It finds fault with {counted(len(others), 'other list')} too." * bool(others))
        for first, *others in by_check.values()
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
        where = f" ({series(names)})" * (len(names) < len(audit.mains))
        items.append((f"{_titles(dict.fromkeys(found.check.title for found in group))}{where}: not checked.", sentence))
    return items[: 2 * _MOST_ITEMS]


def _titles(titles: Iterable[str]) -> str:
    first, *others = titles
    return series([first, *map(in_sentence, others)])
