"""PEPs for a list of scored matches: from a mixture model, from the decoys, and compared with the tool's own."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints, Mask, group_codes, rows_by_group
from fdrkit.core.counting import histogram, poisson_at_least
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.qvalues import tdc_qvalues
from fdrkit.core.scored_rows import Sorted
from fdrkit.diagnostics.decoy_pep import among_targets, decoy_pep, pep_comparison
from fdrkit.diagnostics.mixture import CannotFit, MixtureFit, fit_mixture
from fdrkit.errors import InputError, quoted
from fdrkit.parameters import MixtureSettings, check

_LIST_NAME = "hits"
_LEVEL = 0.01
_CHOICE_COLUMNS = [
    "incorrectly_assigned",
    "correctly_assigned",
    "is_used",
    "T_alpha",
    "D_alpha",
    "FDR_hat",
    "n_by_decoys",
    "outcome",
]
_FIT_COLUMNS = [
    "group", "n", "n_fitted", "n_outliers", "family", "wrong_share", "wrong_location", "wrong_scale", "right_mean",
    "right_sd", "log_likelihood", "iterations", "converged", "misfit", "quality", "note", "right_family",
]  # fmt: skip


@dataclass(frozen=True, repr=False)
class PepEstimate:
    """`tables` holds `mixture_pep`, `mixture_fit`, `mixture_histogram`, `pep_comparison` and `mixture_choices`."""

    hits: IdList
    settings: MixtureSettings
    fits: dict[str, MixtureFit]
    tables: dict[str, pd.DataFrame]
    warnings: tuple[str, ...]

    @property
    def against_decoys(self) -> Any:
        """The row of `mixture_choices` for the settings used, or None if there are no decoys or no fit."""
        table = self.tables["mixture_choices"]
        return next((row for row in table.itertuples() if row.is_used and self.hits.n_decoy), None)

    @property
    def closest_choice(self) -> pd.Series:
        """The row of `mixture_choices` whose 1% list is nearest to 1% by the decoys. One that `is_unfit` comes last."""
        table = self.tables["mixture_choices"]
        # The halves keep an empty list, or one without a decoy, at a finite distance.
        rate = (table["D_alpha"] + 0.5) / (table["T_alpha"] + 0.5) / self.hits.decoys_per_target
        ranked = table.assign(is_unfit=table["outcome"] == "alert", gap=np.abs(np.log(rate / _LEVEL)).round(1))
        return ranked.sort_values(["is_unfit", "gap"], kind="stable").iloc[0]

    @property
    def caution(self) -> bool:
        """Whether a fit is poor, though the decoys bear out its 1% list."""
        return self.verdict != "ALERT" and any(fit.quality == "poor" for fit in self.fits.values())

    @property
    def verdict(self) -> str:
        """`ALERT` if the decoys refute the model's 1% list, or if the fit is poor and they do not confirm that list.

        Without decoys it is never `NO_ALERT`: a model can follow the histogram and still split it wrongly.
        """
        outcome = self.against_decoys.outcome if self.against_decoys else "not_evaluable"
        qualities = {fit.quality for fit in self.fits.values()}
        if outcome == "alert" or ("poor" in qualities and outcome != "pass"):
            return "ALERT"
        is_judged = self.hits.n_decoy and qualities and "unknown" not in qualities
        return "NO_ALERT" if outcome == "pass" or is_judged else "NOT_EVALUABLE"


def estimate_peps(hits: IdList | pd.DataFrame, **settings: Any) -> PepEstimate:
    """Fit one mixture for each engine, and for each charge if asked, and give every hit a PEP.

    Parameters
    ----------
    hits
        What `fdrkit.read_scores` returned, or a table with a column `score`.
    **settings
        Any of `parameters.MixtureSettings`.

    Returns
    -------
    The fits and their verdict. The table `mixture_pep` has the PEPs, in the order of the hits.
    """
    chosen = check(MixtureSettings, settings)
    hits = hits if isinstance(hits, IdList) else IdList(hits)
    score = hits.values("score")
    is_top = _flag(hits, "is_top", default=True)
    usable = ~_flag(hits, "score_is_bound", default=False) & (is_top | (not chosen.top_hits_only))
    pep, by_decoys = np.full((2, len(hits)), np.nan)
    group_of_hit = np.empty(len(hits), dtype=object)
    fits, summaries, histograms, warnings = {}, [], [], list(hits.notes)
    groups = _groups(hits, chosen)
    for name, rows in groups.items():
        group_of_hit[rows] = name
        top = rows[is_top[rows]]
        by_decoys[top] = decoy_pep(score[top], hits.is_decoy[top], hits.decoys_per_target)
        try:
            fit = fits[name] = fit_mixture(score[rows[usable[rows]]], **chosen.model_dump())
        except CannotFit as problem:
            if not chosen.ignore_bad_data:
                pooled = " or turn split_charge off" if chosen.split_charge else ""
                if chosen.incorrectly_assigned != "auto":
                    pooled += ", try incorrectly_assigned auto"
                raise InputError(
                    f"No mixture can be fitted to {quoted(name)}: {problem}. Give an unfiltered search{pooled}, or "
                    "set ignore_bad_data to leave these hits without a PEP."
                ) from None
            warnings.append(say("notes.mixture.unfitted", group=name, problem=problem))
            summaries.append({"group": name, "n": len(rows), "converged": False, "note": str(problem)})
            continue
        pep[rows] = fit.model.pep(score[rows])
        summaries.append({"group": name, "n": len(rows), **_summary(fit)})
        histograms.append(_histogram(hits, rows[usable[rows]], fit, chosen).assign(group=name))
        if not fit.converged:
            warnings.append(say("notes.mixture.unconverged", group=name))
        if fit.rival_gap > 0.01 and not hits.n_decoy:
            warnings.append(say("notes.mixture.rival", group=name, gap=f"{fit.rival_gap:.2g}"))
        if fit.n_outliers > 0.025 * fit.n_fitted:
            warnings.append(say("notes.mixture.outliers", group=name, n=fit.n_outliers))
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
        "mixture_choices": _choices(hits, chosen, list(groups.values()), usable, is_top, pep, by_decoys),
    }
    for table in tables.values():
        table.insert(0, "list", _LIST_NAME)
    return PepEstimate(hits, chosen, fits, tables, tuple(warnings))


def _choices(
    hits: IdList, used: MixtureSettings, groups: list[Ints], usable: Mask, is_top: Mask, pep: Floats, by_decoys: Floats
) -> pd.DataFrame:
    """The 1% list of the model that was used and of each other, held against the decoys, which no fit sees as such.

    Without decoys there is nothing to choose by, so only the model that was used and `auto` are listed.
    """
    own, score, rows = (used.incorrectly_assigned, used.correctly_assigned), hits.values("score"), []
    is_decoy, k = hits.is_decoy[is_top], hits.decoys_per_target
    allowed = int(((tdc_qvalues(-np.nan_to_num(by_decoys[is_top], nan=1), is_decoy, 0, k) <= _LEVEL) & ~is_decoy).sum())
    others = product(("Gumbel", "Gauss"), ("Gauss", "kernel")) if is_decoy.any() else ()
    for choice in dict.fromkeys([own, ("auto", "Gauss"), *others]):
        settings = used.model_dump() | dict(zip(_CHOICE_COLUMNS[:2], choice, strict=True))
        peps = pep if choice == own else np.full(len(hits), np.nan)
        for group in groups if choice != own else ():
            with suppress(CannotFit):
                peps[group] = fit_mixture(score[group[usable[group]]], **settings).model.pep(score[group])
        of_targets = among_targets(peps[is_top], k) if is_decoy.any() else peps[is_top]
        for row in pep_comparison({"": of_targets}, is_decoy, k, [_LEVEL]).itertuples():
            if not is_decoy.any():
                rows.append((*choice, choice == own, row.T_alpha, np.nan, np.nan, np.nan, "not_evaluable"))
                continue
            outcome = _outcome(row.T_alpha, row.D_alpha, allowed, k)
            rows.append((*choice, choice == own, row.T_alpha, row.D_alpha, row.FDR_hat, allowed, outcome))
    return pd.DataFrame(rows, columns=_CHOICE_COLUMNS)


def _outcome(targets: int, decoys: int, allowed: int, decoys_per_target: float) -> str:
    """A list is unfit if its decoys are clearly more than twofold off, or it is under half of what they allow."""
    expected = _LEVEL * targets * decoys_per_target
    too_many = decoys > 2 * expected and poisson_at_least(decoys, expected) < 0.01
    too_few = decoys < expected / 2 and poisson_at_least(decoys + 1, expected) > 0.99
    if too_many or too_few or (allowed >= 1 / _LEVEL and targets < allowed / 2):
        return "alert"
    return "pass" if poisson_at_least(2 * expected, expected) < 0.05 else "not_evaluable"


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
    return {
        **vars(fit.model),
        **progress,
        **facts,
        "note": "",
        "right_family": "kernel" if fit.model.kernel else "Gauss",
    }


def _histogram(hits: IdList, rows: Ints, fit: MixtureFit, settings: MixtureSettings) -> pd.DataFrame:
    """The scores in bins, with the counts that each component expects there."""
    score, is_decoy = hits.values("score")[rows], hits.is_decoy[rows]
    edges = np.linspace(np.nanmin(score), np.nanquantile(score, 0.999), settings.number_of_bins + 1)
    table = histogram(Sorted(np.sort(score[~is_decoy]), np.sort(score[is_decoy])), edges)
    confident = ~is_decoy & ~(hits.values("q")[rows] >= settings.fdr_for_targets_smaller)
    table["n_confident"] = histogram(Sorted(np.sort(score[confident]), np.empty(0)), edges)["n_target"]
    wrong, right = np.exp(fit.model.log_densities((edges[:-1] + edges[1:]) / 2)) * np.diff(edges) * fit.n_fitted
    return table.assign(expected_wrong=wrong, expected_right=right)
