"""The paragraph for a manuscript. It describes the list that its authors have, and no filter of fdrkit's own."""

from collections.abc import Iterator
from itertools import groupby

import fdrkit
from fdrkit.analyses.audit import Audit
from fdrkit.core.facts import BH_SOURCE, PEP_SOURCE
from fdrkit.core.lists import LEVEL_NOUNS, IdList
from fdrkit.core.words import amount, percent, series, stated
from fdrkit.diagnostics.checks import CHECKS
from fdrkit.readers.registry import TOOLS
from fdrkit.report.level_words import (
    filters_in_words,
    sentence,
    share_in_words,
    trusted_figures,
    units_in_words,
)
from fdrkit.report.sections.common import at_alpha, checks_of_input, in_sentence
from fdrkit.report.sections.what_it_shows import exported_levels, levels_to_filter
from fdrkit.rollup import RollUp
from fdrkit.rollup.protein_groups import ProteinGroups


def paragraph(audit: Audit, name: str) -> str:
    """The paragraph on the input whose main list is `name`. Square brackets mark what the file does not say."""
    ids, rollup = audit.lists[name], audit.rollups[name]
    if ids.q_source == BH_SOURCE:
        passed = amount(at_alpha(audit, "headline", name)["T_alpha"])
        sentences = [
            f"P-values from [test] were adjusted by Benjamini-Hochberg, and {passed} of {ids.n_target:,} passed at "
            f"{stated(rollup.alpha)}."
        ]
    else:
        tool = "[search engine]" if TOOLS[ids.tool].is_format else TOOLS[ids.tool].title
        subject = f"The search {ids.input_name} was analysed" if ids.input_name else "The data were analysed"
        sentences = [f"{subject} with {tool} [version] against [database], with [how decoys were made]."]
        sentences += [
            *_filters(ids),
            *_selection(ids),
            *_contents(rollup),
            *_errors(rollup),
            *_entrapment(audit, name),
            *_filtering(rollup),
        ]
    return " ".join([*sentences, _checks(audit, ids)])


def _filters(ids: IdList) -> Iterator[str]:
    for origin, filters in groupby(ids.filters, lambda one: one.origin):
        clause = filters_in_words(*filters).replace(", as a parameter says", "")
        yield sentence(clause + (" [confirm, or state the filter]" if origin in ("tool", "rows") else ""))


def _selection(ids: IdList) -> Iterator[str]:
    if ids.selection:
        yield f"The rows where {' and where '.join(ids.selection)} were then selected, with their q-values unchanged."


def _contents(rollup: RollUp) -> Iterator[str]:
    ids, alpha, levels = rollup.ids, stated(rollup.alpha), exported_levels(rollup)
    held = series([units_in_words(level) for level in levels]) or "nothing"
    if len(ids.runs) > 1:
        held += f" over {len(ids.runs):,} runs"
    if rollup.as_exported.takes_all_rows:
        yield f"It holds {held}."
    elif ids.q_recomputed:
        source = f"the {PEP_SOURCE}" if ids.q_source == PEP_SOURCE else f"{ids.score_source} and the decoys"
        yield f"The export has no usable q-values. Those that fdrkit computed from {source} accept {held} at {alpha}."
    else:
        scope = " within each run" if ids.scope == "run" else ""
        yield f"The rows with a q-value ({ids.q_source}) of at most {alpha}{scope} hold {held}."
    groups = levels[-1].units if levels else None
    if isinstance(groups, ProteinGroups) and groups.is_inferred:
        yield "fdrkit grouped proteins with the same peptides, and absorbed those with a subset of them."


def _errors(rollup: RollUp) -> Iterator[str]:
    levels = exported_levels(rollup)
    counted = [level for level in levels if level.error.basis == "decoys"]
    # A filter's own threshold has been stated already.
    estimated = [level for level in levels if level.error.basis in ("q_values", "q_bound")]
    for source, some in (("the decoys", counted), (f"{trusted_figures(*estimated)}, taken on trust", estimated)):
        if shares := [f"{share_in_words(level.error)} of the {LEVEL_NOUNS[level.unit]}" for level in some]:
            yield f"By {source}, {series(shares)} are false."


def _entrapment(audit: Audit, name: str) -> Iterator[str]:
    ids = audit.lists[name]
    if ids.entrapment and (hits := at_alpha(audit, "entrapment", name))["n_entrapment"]:
        bound, low, high = (percent(hits[f"lower_bound_{part}"]) for part in ("fdp", "lo", "hi"))
        yield (
            f"Entrapment put a lower bound of {bound} (95% interval {low} to {high}) on the false share of the rows "
            f"that pass {stated(audit.settings.alpha)}."
        )


def _filtering(rollup: RollUp) -> Iterator[str]:
    kept = [rollup.level(level.unit) for level in levels_to_filter(rollup)]
    kept = [level for level in kept if level.unit != "psm"] or kept
    if counts := [units_in_words(level, level.error_if_filtered.n_accepted) for level in kept]:
        yield (
            f"[If you filter further, say so. For an FDR of {stated(rollup.alpha)} at that level, fdrkit filter would "
            f"keep {', or '.join(counts)}.]"
        )


def _checks(audit: Audit, main: IdList) -> str:
    checks = checks_of_input(audit, main)
    alerts = set(checks["check"][checks["outcome"] == "alert"])
    cautions = set(checks["check"][checks["caution"]]) - alerts
    passes = set(checks["check"][checks["outcome"] == "pass"]) - alerts - cautions
    outcomes = {
        "raised an alert on": alerts,
        "advised caution on": cautions,
        "raised no alert on": passes,
        "reached no conclusion on": set(CHECKS) - alerts - cautions - passes,
    }
    clauses = [
        f"{verb} {series([in_sentence(check.title) for name, check in CHECKS.items() if name in found])}"
        for verb, found in outcomes.items()
        if found
    ]
    return f"An audit with fdrkit {fdrkit.__version__} {'; it '.join(clauses)}."
