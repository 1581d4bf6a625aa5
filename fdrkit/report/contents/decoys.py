"""The sections of the checks that rest on decoys or masses, and of the estimate's stability."""

from typing import Any

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.core.clusters import accepted_decoys
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.words import numbered
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.equal_chance import expected_share
from fdrkit.diagnostics.mass_error import CORE_SIGMAS
from fdrkit.diagnostics.stability import FEWEST_DECOYS_DRAWN, has_enough_decoys
from fdrkit.diagnostics.subgroups import STANDS_OUT_ABOVE
from fdrkit.readers.registry import TOOLS
from fdrkit.report.contents.section import (
    Figure,
    Section,
    outcome,
    outcomes,
    panel,
    section,
    shown_mains,
    with_labels,
    worst_status,
)
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import MOST_SHOWN, at_alpha

_MOST_GROUPS_DRAWN, _MOST_GROUPS_LISTED = 8, 10


def _is_brief(given: NotebookParameters) -> bool:
    """A tool's report leaves out what only the notebook of one family of diagnostics has reason to show."""
    return given.notebook in TOOLS


@section
def stability(given: NotebookParameters, result: Audit) -> Section:
    mains, alpha = shown_mains(result), result.settings.alpha
    checks = outcomes(result, "stability", mains)
    if _is_brief(given) and not any(ids.n_decoy for ids in mains.values()):
        return Section({"lists": []})
    table = result.labelled("stability", *mains)
    has_estimate = has_enough_decoys(table)
    panels = [panel("by_threshold", table, alpha=alpha)]
    for name, ids in mains.items():
        scores = result.rows("score_distribution", name)
        panels.append(panel("distribution", scores, label=score_label(ids), title=ids.input_name))
    lists = [
        {**at_alpha(result, "headline", name), "name": ids.input_name, "counts_errors": ids.counts_errors}
        | {"distinct_decoys": accepted_decoys(ids, alpha)[1]}
        for name, ids in mains.items()
    ]
    values = {"lists": lists, "checks": checks, "has_estimate": has_estimate, **nearby_thresholds(given, result).values}
    # Beside an estimate from decoys, a check that could not run says nothing that the notes do not.
    values["findings"] = [
        one for one in checks if one["status"] is not Status.NOT_EVALUABLE or not lists[0]["counts_errors"]
    ]
    values["caption"] = say("stability.figure" if has_estimate else "stability.figure_of_targets")
    # Without it, the table here would seem to contradict the first page.
    values["caveats"] = [note for note in result.warnings if getattr(note, "key", "") == "notes.maxquant.own_filter"]
    if given.notebook == "study" and all(one["D_alpha"] < FEWEST_DECOYS_DRAWN for one in lists):
        panels = []
    return Section(values, {"stability": Figure(panels)}, worst_status(checks))


def score_label(ids: IdList) -> str:
    """What to write under a histogram of a list's scores."""
    key = {"": "figure.q_value", "score": "figure.score"}.get(ids.score_source.casefold(), "figure.named_score")
    return say(key, score=ids.score_source)


@section
def nearby_thresholds(given: NotebookParameters, result: Audit) -> Section:
    alpha, (name, ids) = result.settings.alpha, next(iter(result.mains.items()))
    rows = result.rows("stability", name)
    is_near = rows["alpha"].between(alpha / 2, alpha * 5) | (not _is_brief(given))
    rows = rows[(~rows["beyond_export"] & is_near) | (rows["alpha"] == alpha)]
    return Section({"label": ids.label, "thresholds": rows if ids.n_decoy else rows.assign(D_alpha=np.nan)})


@section
def sensitivity(given: NotebookParameters, result: Audit) -> Section:
    rows = []
    for name, ids in result.claims.items():
        looser = at_alpha(result, "elasticity", name)
        overlap = None if looser["truncated"] else looser["jaccard"]
        rows.append({**at_alpha(result, "headline", name), "list": ids.label, "overlap": overlap})
    panels = []
    for plot, table, column in (
        ("decoy_counts", "stability", "D_alpha"),
        ("decoy_cv", "stability", "CV_hat"),
        ("window_decoys", "local_tail", "D_alpha_win"),
        ("elasticity", "elasticity", "jaccard"),
    ):
        drawn = result.labelled(table)
        if (drawn[column].gt(0) & np.logical_not(drawn.get("truncated", False))).any():
            panels.append(panel(plot, drawn, alpha=result.settings.alpha))
    has_decoys = any(ids.counts_errors for ids in result.claims.values())
    values = {"rows": rows if has_decoys else [], "k": result.settings.k_fixed, "k_sqrt": result.settings.k_sqrt_mult}
    return Section(values, {"sensitivity": Figure(panels, 1)})


def tested_for_equal_chance(audit: Audit) -> list[str]:
    """The lists to show: the main ones that could be tested and any with a fault, or else the first that was tested."""
    results = {name: audit.findings[name]["equal_chance"] for name in audit.claims}
    tested = [name for name, result in results.items() if not np.isnan(result.evidence.p_value)]
    shown = [name for name in tested if name in audit.mains or results[name].status in (Status.ALERT, Status.CAUTION)]
    return shown[:MOST_SHOWN] or tested[:1]


@section
def equal_chance(given: NotebookParameters, result: Audit) -> Section:
    if not (shown := tested_for_equal_chance(result)):
        return Section({"checks": []})
    checks, expected = outcomes(result, "equal_chance", shown), expected_share(result.lists[shown[0]])
    panels = [
        panel("decoy_share_by_rank", result.labelled("equal_chance_ranked", *shown)),
        panel("decoy_share_by_band", result.labelled("equal_chance_bands", *shown), expected=expected),
    ]
    return Section({"checks": checks, "expected": expected}, {"equal_chance": Figure(panels)}, worst_status(checks))


@section
def equal_chance_bands(given: NotebookParameters, result: Audit) -> Section:
    pooled = result.rows("equal_chance_pooled", *result.claims).dropna(subset=["pi_D_hat"])
    bands = result.rows("equal_chance_bands", *tested_for_equal_chance(result)[:1])
    return Section({"pooled": with_labels(result, pooled), "bands": bands, "low_conf": result.settings.low_conf})


@section
def decoy_likeness(given: NotebookParameters, result: Audit) -> Section:
    wanted = (Status.ALERT,) if _is_brief(given) else (Status.ALERT, Status.NOTHING_FOUND)
    shown = [name for one in wanted for name in result.claims if result.findings[name]["decoy_likeness"].status is one]
    checks, kinds = outcomes(result, "decoy_likeness", shown), result.rows("decoy_likeness", *shown[:1])
    panels = [panel("decoy_likeness", kinds, by=by) for by in kinds["by"].unique()]
    return Section({"checks": checks, "kinds": kinds}, {"decoy_likeness": Figure(panels)}, worst_status(checks))


def _with_own_peps(audit: Audit) -> list[str]:
    def varies(name: str) -> bool:
        return len({end for part in audit.lists[name].sorted_pep if len(part) for end in (part[0], part[-1])}) > 1

    own = (name for name, ids in audit.claims.items() if not ids.is_collapsed and ids.unit != "site")
    return [name for name in own if varies(name)][:MOST_SHOWN]


@section
def pep(given: NotebookParameters, result: Audit) -> Section:
    names = _with_own_peps(result)
    tested = [name for name in names if not np.isnan(result.findings[name]["pep_calibration"].evidence.value)]
    if not (tested if _is_brief(given) else names):
        return Section({"checks": []})
    bins, sums = (result.labelled(table, *names) for table in ("pep_reliability_tdc", "sumpep"))
    sums = sums[(sums["alpha"] <= max(result.lists[name].reach for name in names)) & (sums["mean_PEP"] > 0)]
    has_bins = bool((bins["err_hat_target"].notna() & bins["pep_mean_targets"].notna()).any())
    panels = [panel("pep_reliability_tdc", bins)] if has_bins else []
    if len(sums):
        panels.append(panel("mean_pep", sums, alpha=result.settings.alpha))
    checks = outcomes(result, "pep", names)
    values = {"checks": checks, "has_bins": has_bins, "mean_pep": at_alpha(result, "sumpep", names[0])["mean_PEP"]}
    return Section(values, {"pep_reliability": Figure(panels)}, worst_status(checks))


@section
def pep_bins(given: NotebookParameters, result: Audit) -> Section:
    names = _with_own_peps(result)
    lists = [{"label": result.lists[name].label, "bins": result.rows("pep_reliability_tdc", name)} for name in names]
    panels = [
        panel("distribution", result.rows("pep_distribution", name), label=say("figure.pep")) for name in names[:1]
    ]
    confident = result.rows("pep_decoy_sanity", *names[:1])
    return Section({"lists": lists, "confident": confident}, {"pep_distribution": Figure(panels)})


@section
def subgroups(given: NotebookParameters, result: Audit) -> Section:
    lists: list[dict[str, Any]] = []
    figures, alpha = {}, result.settings.alpha
    for name in [name for name in result.mains if len(result.rows("subgroups", name))][:MOST_SHOWN]:
        table, figure = result.rows("subgroups", name), numbered("subgroups", len(lists) + 1)
        high = table[table["is_high"]].nlargest(_MOST_GROUPS_LISTED, "D_alpha")
        lists.append(outcome(result, name, "subgroups") | {"high": high, "figure": figure})
        drawn = min(int(table["FDR_hat"].notna().sum()), _MOST_GROUPS_DRAWN)
        if drawn and at_alpha(result, "headline", name)["D_alpha"] >= FEWEST_DECOYS_DRAWN:
            chart = panel("subgroups", table.nlargest(drawn, ["fdp_lo", "FDR_hat"]), alpha=alpha)
            figures[figure] = Figure([chart], 0.31 + 0.065 * drawn)
    return Section({"lists": lists, "limit": STANDS_OUT_ABOVE * alpha}, figures, worst_status(lists))


@section
def mass_error(given: NotebookParameters, result: Audit) -> Section:
    rows = result.rows("mass_error", *result.mains).dropna(subset=["fdr"])[:MOST_SHOWN]
    checks = [
        outcome(result, row.list, "mass_error")
        | {"low": row.fdr_lo, "high": row.fdr_hi, "ppm": CORE_SIGMAS * row.sigma_ppm}
        for row in rows.itertuples()
    ]
    panels = [panel("mass_errors", result.rows("mass_error_distribution", name)) for name in rows["list"]]
    return Section({"checks": checks}, {"mass_error": Figure(panels)}, worst_status(checks))


@section
def other_checks(given: NotebookParameters, result: Audit) -> Section:
    """The checks that name no section of their own."""
    checks = outcomes(result, "other_checks", shown_mains(result))
    return Section({"checks": checks}, status=worst_status(checks))
