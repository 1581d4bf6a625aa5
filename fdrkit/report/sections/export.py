"""How each input was made, and where that is known from."""

from fdrkit.analyses.audit import Audit
from fdrkit.core.lists import LEVEL_NOUNS, IdList
from fdrkit.core.words import stated
from fdrkit.report.document import Report
from fdrkit.report.level_words import named

_ORIGINS = {
    "user": "Your parameter",
    "file": "The file",
    "tool": "Assumed: the tool's default",
    "record": "The record of fdrkit filter",
    "rows": "Inferred from the rows",
}
_WITHOUT_A_LEVEL = {"none": "Not filtered", "targets_only": "Targets filtered, decoys not"}
_ANSWERS = {True: "Yes", False: "No", None: "Unknown"}


def export_facts(report: Report, audit: Audit) -> None:
    """The facts that the checks rest on, and the parameter that overrides each."""
    cells = []
    for ids in audit.mains.values():
        facts, prefix = ids.facts, named(ids, "")
        for one in ids.filters:
            level = f"Filter among {LEVEL_NOUNS[one.level]}" if one.level else "Filter at another level"
            threshold = stated(one.threshold) if one.threshold else "Threshold unknown"
            cells.append([prefix + level, threshold, _ORIGINS[one.origin], "filtered_on"])
        if words := _WITHOUT_A_LEVEL.get(facts.filtered_on.value):
            cells.append([f"{prefix}Filter", words, _ORIGINS[facts.filtered_on.origin], "filtered_on"])
        answers = {
            "competition": ("Targets and decoys", _competition(ids)),
            "ranked_by_score": (
                "Ranked by the score",
                _ANSWERS[facts.ranked_by_score.value] if ids.score_source else "No score",
            ),
            "two_pass": ("Two passes", _ANSWERS[facts.two_pass.value]),
        }
        for name, (question, answer) in answers.items():
            if answer not in ("Unknown", "No score", "No decoys"):
                cells.append([prefix + question, answer, _ORIGINS[getattr(facts, name).origin], name])
    report.table(
        "How the export was made. The checks rest on these facts; if one is wrong, set its parameter and run again.",
        ["Fact", "Value", "Known from", "Parameter"],
        cells,
    )


def _competition(ids: IdList) -> str:
    if not ids.n_decoy:
        return "No decoys"
    if not ids.facts.is_separate:
        return "Competed"
    if ids.counts_errors and not ids.q_recomputed:
        return f"Searched apart; estimates are scaled by π0 = {ids.decoys_per_target / ids.decoy_scale:.2f}"
    return "Searched apart"
