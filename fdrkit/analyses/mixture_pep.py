"""PEPs for a list of scored matches: from a mixture model, from the decoys, and compared with the tool's own."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.codes import Ints, Mask, group_codes, rows_by_group
from fdrkit.core.counting import histogram
from fdrkit.core.errors import InputError, quoted
from fdrkit.core.lists import IdList, Sorted
from fdrkit.diagnostics.decoy_pep import among_targets, decoy_pep, pep_comparison
from fdrkit.diagnostics.mixture import CannotFit, MixtureFit, fit_mixture
from fdrkit.parameters import MixtureSettings, check

_LIST_NAME = "hits"
_FIT_COLUMNS = [
    "group", "n", "n_fitted", "n_outliers", "family", "wrong_share", "wrong_location", "wrong_scale", "right_mean",
    "right_sd", "log_likelihood", "iterations", "converged", "misfit", "quality", "note",
]  # fmt: skip


@dataclass(frozen=True, repr=False)
class PepEstimate:
    """`tables` holds `mixture_pep`, `mixture_fit`, `mixture_histogram` and `pep_comparison`; `fits` the models."""

    hits: IdList
    settings: MixtureSettings
    fits: dict[str, MixtureFit]
    tables: dict[str, pd.DataFrame]
    warnings: tuple[str, ...]


def estimate_peps(hits: IdList | pd.DataFrame, **settings: Any) -> PepEstimate:
    """Fit one mixture for each engine, and for each charge if asked, and give every hit a PEP.

    `hits` comes from `fdrkit.read_scores`, or is a table with a column `score`. `settings` are any of
    `parameters.MixtureSettings`.
    """
    chosen = check(MixtureSettings, settings)
    hits = hits if isinstance(hits, IdList) else IdList(hits)
    score = hits.values("score")
    is_top = _flag(hits, "is_top", default=True)
    usable = ~_flag(hits, "score_is_bound", default=False) & (is_top | (not chosen.top_hits_only))
    pep, by_decoys = np.full((2, len(hits)), np.nan)
    group_of_hit = np.empty(len(hits), dtype=object)
    fits, summaries, histograms, warnings = {}, [], [], list(hits.notes)
    for name, rows in _groups(hits, chosen).items():
        group_of_hit[rows] = name
        top = rows[is_top[rows]]
        by_decoys[top] = decoy_pep(score[top], hits.is_decoy[top], hits.decoys_per_target)
        try:
            fit = fits[name] = fit_mixture(score[rows[usable[rows]]], **chosen.model_dump())
        except CannotFit as problem:
            if not chosen.ignore_bad_data:
                pooled = " or turn split_charge off" * chosen.split_charge
                raise InputError(
                    f"No mixture can be fitted to {quoted(name)}: {problem}. Give an unfiltered search{pooled}, or "
                    "set ignore_bad_data to leave these hits without a PEP."
                ) from None
            warnings.append(f"{name} was left unchanged, without PEPs: {problem}.")
            summaries.append({"group": name, "n": len(rows), "converged": False, "note": str(problem)})
            continue
        pep[rows] = fit.model.pep(score[rows])
        summaries.append({"group": name, "n": len(rows), **_summary(fit)})
        histograms.append(_histogram(hits, rows[usable[rows]], fit, chosen).assign(group=name))
        if fit.rival_gap > 0.01:
            warnings.append(
                f"{name}: the other setting of incorrectly_assigned fits better, and its PEPs differ by "
                f"{fit.rival_gap:.2g} on average. Try it."
            )
        if fit.n_outliers > 0.025 * fit.n_fitted:
            warnings.append(
                f"{name}: {fit.n_outliers:,} scores counted as outliers. If they are the right matches, set "
                "outlier_handling to none."
            )
    by_hit = {
        "id": hits["id"],
        "score": score,
        "pep": pep,
        **({"prob_correct": 1 - pep} if chosen.prob_correct else {}),
    }
    others = {"run": hits["run"], "group": group_of_hit, "is_decoy": hits.is_decoy}
    peps = {"tool": hits.values("pep"), "mixture": pep}
    if hits.n_decoy:
        peps |= {"mixture_targets": among_targets(pep, hits.decoys_per_target), "decoy": by_decoys}
    tables = {
        "mixture_pep": pd.DataFrame({**by_hit, **others, "pep_tool": peps["tool"], "pep_decoy": by_decoys}),
        "mixture_fit": pd.DataFrame(summaries, columns=_FIT_COLUMNS),
        "mixture_histogram": pd.concat(histograms, ignore_index=True) if histograms else pd.DataFrame(),
        "pep_comparison": pep_comparison(
            {name: values[is_top] for name, values in peps.items()}, hits.is_decoy[is_top], hits.decoys_per_target
        ),
    }
    for table in tables.values():
        table.insert(0, "list", _LIST_NAME)
    return PepEstimate(hits, chosen, fits, tables, tuple(warnings))


def _flag(hits: IdList, column: str, default: bool) -> Mask:
    return hits[column].to_numpy(dtype=bool) if column in hits.table else np.full(len(hits), default)


def _groups(hits: IdList, settings: MixtureSettings) -> dict[str, Ints]:
    if settings.split_charge and "charge" not in hits.table:
        raise InputError("split_charge needs the charge of each hit, and the file has none. Leave it out.")
    columns = ("engine", "charge") if settings.split_charge else ("engine",)
    groups = {}
    for rows in rows_by_group(*group_codes(hits.table, columns)):
        if len(rows):
            first = hits.table.iloc[rows[0]]
            name = first.get("engine", hits.score_source or "score")
            groups[f"{name}, charge {first['charge']}" if settings.split_charge else name] = rows
    return dict(sorted(groups.items()))


def _summary(fit: MixtureFit) -> dict[str, Any]:
    progress = {"log_likelihood": fit.steps[-1][1] * fit.n_fitted, "iterations": len(fit.steps)}
    facts = {name: getattr(fit, name) for name in ("n_fitted", "n_outliers", "converged", "misfit", "quality")}
    return {**asdict(fit.model), **progress, **facts, "note": ""}


def _histogram(hits: IdList, rows: Ints, fit: MixtureFit, settings: MixtureSettings) -> pd.DataFrame:
    """The scores in bins, with the counts that each component expects there."""
    score, is_decoy = hits.values("score")[rows], hits.is_decoy[rows]
    edges = np.linspace(np.nanmin(score), np.nanquantile(score, 0.999), settings.number_of_bins + 1)
    table = histogram(Sorted(np.sort(score[~is_decoy]), np.sort(score[is_decoy])), edges)
    confident = ~is_decoy & ~(hits.values("q")[rows] >= settings.fdr_for_targets_smaller)
    table["n_confident"] = histogram(Sorted(np.sort(score[confident]), np.empty(0)), edges)["n_target"]
    wrong, right = np.exp(fit.model.log_densities((edges[:-1] + edges[1:]) / 2)) * np.diff(edges) * fit.n_fitted
    return table.assign(expected_wrong=wrong, expected_right=right)
