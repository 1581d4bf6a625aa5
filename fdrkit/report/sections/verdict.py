"""The first page: can the stated FDR be believed, on what grounds, and what to do next."""

from fdrkit.analyses.audit import Audit
from fdrkit.core.facts import BH_SOURCE
from fdrkit.core.lists import IdList
from fdrkit.core.words import amount, counted, percent, series, stated
from fdrkit.diagnostics.checks import CHECKS
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.readers.registry import TOOLS
from fdrkit.report.document import Report
from fdrkit.report.markdown import Line
from fdrkit.report.sections.common import (
    OUTCOMES,
    Found,
    at_alpha,
    byline,
    expected_false,
    findings_of,
    in_sentence,
    main_lists,
    role_label,
    verdict_word,
)
from fdrkit.report.sections.scope import merging_findings

_MOST_ITEMS = 6
_COMPLETED = {
    1: "One of the four checks",
    2: "Two of the four checks",
    3: "Three of the four checks",
    4: "All four checks",
}


def verdict(report: Report, audit: Audit) -> None:
    """The verdict in plain words."""
    mains = main_lists(audit)
    byline(report, series(list(dict.fromkeys(TOOLS[ids.tool].title for ids in mains.values()))))
    report.heading("Verdict")
    lead, finding = f"{verdict_word(audit.verdict, audit.caution)}.", _finding(audit)
    alpha = stated(audit.settings.alpha)
    if not audit.rows("headline", *audit.claims)["T_alpha"].any():
        finding += f" Nothing is accepted at {alpha}."
    report.box((lead, finding))
    has_decoys = any(ids.n_decoy for ids in audit.lists.values())
    caption = f"What is accepted at {alpha}. " + (
        "The expected number of false targets and its 95% range come from the decoys, and assume that they are sound."
        if has_decoys
        else "Without decoys the false targets cannot be counted; the last figure only restates the claim."
    )
    false_heading = ["Expected false (range)", "Estimated FDR"] if has_decoys else [f"False if {alpha} holds"]
    rows = [_list_row(audit, name, ids, has_decoys) for name, ids in audit.lists.items()]
    report.table(caption, ["List", "Accepted", *false_heading, "Outcome"], rows)
    report.bullets(_findings(audit) + _merging_note(audit), "What was found")
    report.bullets(_gaps(audit), "What could not be checked")
    report.bullets(_next_steps(audit), "What to do next")
    report.bullets(list(audit.warnings[: 2 * _MOST_ITEMS]), "Notes on the input")
    report.facts |= {
        "verdict": audit.verdict,
        "caution": audit.caution,
        "summary": [f"{lead} {finding}", *(f"{row[0]}: {row[1]} accepted at {alpha}. {row[-1]}." for row in rows)],
        "lists": {name: {**ids.describe(), **_figures(audit, name)} for name, ids in audit.lists.items()},
        "warnings": list(audit.warnings),
    }


def _figures(audit: Audit, name: str) -> dict[str, object]:
    row = at_alpha(audit, "headline", name)
    rate = None if row["FDR_hat"] != row["FDR_hat"] else float(row["FDR_hat"])
    return {"T_alpha": int(row["T_alpha"]), "D_alpha": int(row["D_alpha"]), "FDR_hat": rate, "verdict": row["verdict"]}


def _finding(audit: Audit) -> str:
    checks = audit.rows("checks", *audit.claims)
    claim = f"the stated FDR of {stated(audit.settings.alpha)}"
    if audit.verdict == "ALERT":
        alerts = checks[checks["outcome"] == "alert"]
        reasons = series([CHECKS[check].fault for check in alerts["check"].unique()])
        if set(alerts["check"]) == {"pep_calibration"}:
            return f"In this file {reasons}. No check found fault with {claim} itself."
        return f"Do not take {claim} at face value: {reasons}."
    if audit.caution:
        return f"No check shows that {claim} is wrong, but one finding calls for care."
    if audit.verdict == "NO_ALERT":
        passed = set(checks["check"][checks["outcome"] == "pass"])
        limit = (
            "Entrapment supports it too, for errors of the kind that the entrapment database imitates."
            if set(checks["outcome"][checks["check"] == "entrapment"]) == {"pass"}
            else "That is not proof: only entrapment can rule out errors that no decoy imitates."
        )
        if (checks["value"][checks["check"] == "entrapment"] > audit.settings.alpha).any():
            return f"No check shows that {claim} is wrong, but entrapment hints at more errors and is inconclusive."
        return f"{_COMPLETED[len(passed)]} could be completed, and nothing found contradicts {claim}. {limit}"
    if all(ids.q_source == BH_SOURCE for ids in audit.claims.values()):
        return "A table of p-values has no decoys to test an FDR against. The p-value diagnostics below still apply."
    cause = (
        "it has no decoys" if not any(ids.n_decoy for ids in audit.claims.values()) else "it holds too little evidence"
    )
    return f"This export can neither support nor contradict {claim}, because {cause}."


def _list_row(audit: Audit, name: str, ids: IdList, has_decoys: bool) -> list[str]:
    row = at_alpha(audit, "headline", name)
    if has_decoys:
        # No decoy accepted shows only that the rate is small, never that it is 0.
        rate = f"<{percent(row['fdp_hi'])}" if row["FDR_hat"] == 0 else percent(row["FDR_hat"])
        false = [expected_false(ids, row), rate]
    else:
        false = ["–" if ids.role == "contrast" else f"up to {amount(audit.settings.alpha * row['T_alpha'])}"]
    outcome = verdict_word(row["verdict"], row["caution"]) if ids.role == "claim" else "Not a claim"
    return [role_label(ids), amount(row["T_alpha"]), *false, outcome]


def _findings(audit: Audit) -> list[Line]:
    """Every alert, each main list's inconclusive entrapment, and one sentence for each check that passed."""

    def item(found: Found, also: str = "") -> Line:
        where = f" ({audit.lists[found.name].label})" * (len(audit.claims) > 1)
        return f"{found.check.title} {OUTCOMES[found.finding.status].lower()}{where}.", found.finding.sentence + also

    items = [item(found) for found in findings_of(audit, audit.claims, Status.ALERT)[:_MOST_ITEMS]]
    items += [item(found) for found in findings_of(audit, audit.claims, Status.CAUTION)[:_MOST_ITEMS]]
    items += [item(found) for found in findings_of(audit, main_lists(audit), Status.INCONCLUSIVE)[:_MOST_ITEMS]]
    passes: dict[str, list[Found]] = {}
    for found in findings_of(audit, audit.claims, Status.PASS):
        passes.setdefault(found.check.name, []).append(found)
    for first, *others in passes.values():
        items.append(item(first, f" It also passed on {counted(len(others), 'other list')}." * bool(others)))
    return items


def _gaps(audit: Audit) -> list[Line]:
    """The checks that a main list could not complete. Those that would read alike share a line."""
    mains = main_lists(audit)
    alike: dict[str, list[Found]] = {}
    for found in findings_of(audit, mains, Status.NOT_EVALUABLE):
        alike.setdefault(found.finding.sentence, []).append(found)
    items: list[Line] = []
    for sentence, group in alike.items():
        first, *others = dict.fromkeys(found.check.title for found in group)
        names = list(dict.fromkeys(mains[found.name].input_name for found in group))
        where = f" ({series(names)})" * (len(names) < len(mains))
        items.append((f"{series([first, *map(in_sentence, others)])}{where}.", sentence))
    return items[: 2 * _MOST_ITEMS]


def _merging_note(audit: Audit) -> list[Line]:
    return [("Scope matters.", sentence) for sentence in merging_findings(audit, only_run_wise=True)[:1]]


def _next_steps(audit: Audit) -> list[Line]:
    checks = audit.rows("checks", *audit.claims)
    steps: list[Line] = [CHECKS[check].remedy for check in checks["check"][checks["outcome"] == "alert"].unique()]
    mains = main_lists(audit)
    if all(ids.q_source == BH_SOURCE for ids in mains.values()):
        return ["Check below that the large p-values are evenly spread; every FDR drawn from them assumes so."]
    for name, ids in mains.items():
        own = checks[checks["list"] == name].set_index("check")
        if not ids.n_decoy or (own["outcome"]["equal_chance"] == "not_evaluable" and ids.n_decoy < 0.1 * ids.n_target):
            steps.append(("For a fuller audit, export again.", TOOLS[ids.tool].export_advice))
    if not any(ids.entrapment for ids in mains.values()) and CHECKS["equal_chance"].remedy not in steps:
        steps.append("For evidence that does not rest on decoys, search again with an entrapment database.")
    doubtful = (checks["check"] == "entrapment") & (checks["outcome"] == "not_evaluable")
    if (checks["value"][doubtful] > audit.settings.alpha).any():
        steps.insert(0, CHECKS["entrapment"].remedy)
    return list(dict.fromkeys(steps)) or ["Attach this report, and quote the level and scope with the threshold."]
