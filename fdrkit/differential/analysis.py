"""The whole analysis, from a matrix and a sample sheet to tables."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from fdrkit import diagnostics
from fdrkit.core.codes import Floats, Ints
from fdrkit.core.counting import ratio
from fdrkit.core.errors import InputError, quoted
from fdrkit.core.progress import Progress
from fdrkit.differential.checks import design_checks, unused_pairing
from fdrkit.differential.design import Design, build_design
from fdrkit.differential.draws import Draws, as_given, draw
from fdrkit.differential.linear import Fits, Fitter
from fdrkit.differential.moderation import moderate
from fdrkit.differential.reproducibility import WEIGHTS, list_sizes, statistic, z_scores
from fdrkit.differential.resampling import Resampled, effect_and_error, resample
from fdrkit.differential.significance import significance
from fdrkit.parameters import DifferentialSettings, check
from fdrkit.qvalues import bh_adjust
from fdrkit.readers.matrix import Abundances, read_matrix

MIN_FEATURES = 10
MAX_NULL_STATISTICS = 400_000_000
TRUTH_LEVELS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2)


@dataclass(frozen=True, repr=False)
class Differential:
    """The result of `limrots`. `null_statistics` has one row a permutation and one column a tested feature."""

    data: Abundances
    design: Design
    settings: DifferentialSettings
    tables: dict[str, pd.DataFrame]
    null_statistics: pd.DataFrame
    warnings: tuple[str, ...]
    draws: Draws | None = None

    @property
    def verdict(self) -> str:
        """`ALERT` if one of the `design_checks` alerts, and otherwise `NO_ALERT`."""
        return diagnostics.verdict_of(self.tables["design_checks"]["outcome"])


def limma(
    matrix: Any, samples: Any = None, group: str | None = None, formula: str | None = None, **settings: Any
) -> pd.DataFrame:
    """Plain limma: each feature's moderated t (or F, for more than two groups) and its p-value. See `limrots`."""
    data, design, chosen = _prepare(matrix, samples, group, formula, settings)
    return _moderated_tests(data, design, chosen)[0]


def limrots(
    matrix: Any,
    samples: Any = None,
    group: str | None = None,
    formula: str | None = None,
    resamples: tuple[Ints, Ints] | None = None,
    **settings: Any,
) -> Differential:
    """Test each feature for a difference between groups.

    Parameters
    ----------
    matrix
        A quantity table of MaxQuant, DIA-NN, FragPipe or Spectronaut, or a plain matrix of features by samples: a
        CSV, TSV, Parquet or xlsx file, a DataFrame, or an AnnData object.
    samples
        The sample sheet, as a file or DataFrame. An AnnData object brings its own.
    group, formula, **settings
        See `parameters.DifferentialSettings`.
    resamples
        Bootstraps and permutations to use instead of drawing them: two arrays of 2 `niter` rows of sample positions.
    """
    data, design, chosen = _prepare(matrix, samples, group, formula, settings)
    plain, fits = _moderated_tests(data, design, chosen)
    tested = plain["p"].notna().to_numpy()
    values = data.values[tested]
    group_only = chosen.permute_group_only
    sizes = _list_sizes(len(values), chosen)
    draws = (
        as_given(resamples, design, group_only) if resamples else draw(design, chosen.niter, chosen.seed, group_only)
    )
    niter = len(draws.permutations) // 2
    with Progress("Resampling", niter) as progress:
        drawn = resample(values, design, draws, sizes, chosen.workers, progress.advance)
    optimum, ztable = _optimise(drawn, sizes, niter, chosen)
    d, s = (part[0][tested] for part in effect_and_error(fits, plain["s2_post"].to_numpy()[None], design))
    observed = statistic(d, s, optimum["a1"], optimum["a2"])
    null = drawn.null_d
    for row, errors in zip(null, drawn.null_s, strict=True):
        row[:] = statistic(row, errors, optimum["a1"], optimum["a2"])
    columns, pi0 = significance(observed, null)
    result = pd.DataFrame({"statistics": observed, **columns}, index=np.flatnonzero(tested)).reindex(range(len(tested)))
    result.insert(0, "id", data.ids)
    result.insert(2, "logfc", _mean(data.values, design, 0) - _mean(data.values, design, 1))
    result.insert(3, "corrected.logfc", plain["coefficient"])
    if data.names is not None:
        result["name"] = data.names
    calls = (int((q <= chosen.q_threshold).sum()) for q in (result["qvalue"], plain["BH.pvalue"]))
    tables = {
        "differential": result,
        "design_checks": design_checks(data, design, plain, len(null), *calls),
        "differential_optimum": pd.DataFrame(
            [{**optimum, "pi0": pi0, "niter": niter, "K": chosen.K or len(values) // 4}]
        ),
        "differential_ztable": ztable,
        "differential_limma": plain,
        "differential_not_estimable": _not_estimable(data, fits, tested),
        "differential_truth": _against_truth(result, plain, chosen),
        **_p_value_tables(pd.DataFrame({"p": columns["pvalue"]}), chosen),
    }
    for table in tables.values():
        table.insert(0, "list", "differential")
    null_statistics = pd.DataFrame(null, columns=data.ids[tested], copy=False)
    return Differential(
        data, design, chosen, tables, null_statistics, (*data.notes, *unused_pairing(data.sheet, design)), draws
    )


def _prepare(
    matrix: Any, samples: Any, group: str | None, formula: str | None, settings: dict[str, Any]
) -> tuple[Abundances, Design, DifferentialSettings]:
    chosen = check(DifferentialSettings, {"group": group, "formula": formula, **settings})
    data = read_matrix(matrix, samples, chosen)
    others = data.sheet.columns.difference([data.sample_column, "row name"])
    group = chosen.group or (others[0] if len(others) == 1 else None)
    return data, build_design(data.sheet, group, chosen.formula, chosen.levels, chosen.categorical), chosen


def _moderated_tests(data: Abundances, design: Design, settings: DifferentialSettings) -> tuple[pd.DataFrame, Fits]:
    fits = Fitter(data.values).fit(design.matrix[None], np.ones((1, len(design.matrix))), design.n_group_columns)
    coefficient, unscaled_sd, mean_square, group_df, variance, df = (part[0] for part in fits)
    if (n := np.count_nonzero(~np.isnan(mean_square + variance))) < MIN_FEATURES:
        raise InputError(
            f"Only {n} features have enough values to be tested, and sharing variance between features needs "
            f"{MIN_FEATURES}. Give the whole matrix, not a selection."
        )
    if not np.nanmax(variance) > 0:
        raise InputError("No feature varies between replicates, so nothing can be tested. Check the matrix.")
    abundance = _mean(data.values, design, None) if settings.trend else None
    moderated = moderate(variance, df, abundance, settings.robust)
    f = mean_square / moderated.s2_post
    p = special.fdtrc(group_df, np.minimum(df + moderated.df_prior, np.nansum(df)), f)
    fitted = {"coefficient": coefficient, "stdev_unscaled": unscaled_sd, "sigma": np.sqrt(variance), "df_residual": df}
    test = {"t": coefficient / unscaled_sd / np.sqrt(moderated.s2_post), "F": f, "p": p, "BH.pvalue": bh_adjust(p)}
    return pd.DataFrame({"id": data.ids, **fitted, **moderated._asdict(), **test}), fits


def _mean(values: Floats, design: Design, level: int | None) -> Floats:
    part = values if level is None else values[:, design.level_of_sample == level]
    return ratio(np.nansum(part, axis=1), (~np.isnan(part)).sum(axis=1))


def _list_sizes(n_features: int, settings: DifferentialSettings) -> Ints:
    """The top lists to compare."""
    if 2 * settings.niter * n_features > MAX_NULL_STATISTICS:
        raise InputError(
            f"niter is too large for {n_features:,} features. Use at most {MAX_NULL_STATISTICS // 2 // n_features:,}."
        )
    if settings.a1 is not None:
        return np.empty(0, dtype=int)
    if settings.K and n_features < settings.K:
        raise InputError(
            f"K is {settings.K}, but only {n_features:,} features can be tested. Lower it, or leave it out."
        )
    if not len(sizes := list_sizes(settings.K or n_features // 4)):
        raise InputError(
            f"{n_features} features are too few to compare top lists, which needs 24. Give the whole matrix, or fix "
            "the statistic with a1 and a2."
        )
    return sizes


def _optimise(
    drawn: Resampled, sizes: Ints, niter: int, settings: DifferentialSettings
) -> tuple[dict[str, Any], pd.DataFrame]:
    z = z_scores(drawn.total, drawn.total_of_squares, drawn.null_total, niter)
    a1, a2 = np.repeat(WEIGHTS, len(sizes), axis=0).T
    shares = {"R": (drawn.total / niter / sizes).ravel(), "R0": (drawn.null_total / niter / sizes).ravel()}
    ztable = pd.DataFrame({"a1": a1, "a2": a2, "k": np.tile(sizes, len(WEIGHTS)), **shares, "Z": z.ravel()})
    if settings.a1 is not None:
        return {"a1": settings.a1, "a2": settings.a2, "k": np.nan, "R": np.nan, "Z": np.nan}, ztable
    if np.isnan(z).all():
        raise InputError("The bootstraps all give the same top lists, so none can be preferred. Fix a1 and a2.")
    best = ztable[ztable["Z"] == np.nanmax(z)].sort_values("k", kind="stable")
    return best[["a1", "a2", "k", "R", "Z"]].to_dict("records")[0], ztable


def _not_estimable(data: Abundances, fits: Fits, tested: np.ndarray) -> pd.DataFrame:
    n_values = (~np.isnan(data.values)).sum(axis=1)
    reasons = ["no values", "missing from a whole group, or confounded with a covariate where present"]
    reason = np.select([n_values == 0, np.isnan(fits.group_df[0])], reasons, "no replicates")
    return pd.DataFrame({"id": data.ids, "n": n_values, "reason": reason})[~tested].reset_index(drop=True)


def _against_truth(result: pd.DataFrame, plain: pd.DataFrame, settings: DifferentialSettings) -> pd.DataFrame:
    rows = []
    if settings.truth_pattern:
        pattern, texts = re.compile(settings.truth_pattern), result.filter(["id", "name"]).fillna("").to_numpy()
        is_changed = np.array([any(map(pattern.search, row)) for row in texts])
        if not is_changed.any():
            raise InputError(f"No feature id matches truth_pattern {quoted(settings.truth_pattern)}. Correct it.")
        for method, q in (("LimROTS", result["qvalue"]), ("limma", plain["BH.pvalue"])):
            for level in sorted({*TRUTH_LEVELS, settings.q_threshold}):
                true, false = (int(((q <= level) & truth).sum()) for truth in (is_changed, ~is_changed))
                rows.append((method, level, int(is_changed.sum()), true, false, float(ratio(false, true + false))))
    return pd.DataFrame(rows, columns=["method", "alpha", "n_changed", "n_true", "n_false", "realised_fdp"])


def _p_value_tables(p: pd.DataFrame, settings: DifferentialSettings) -> dict[str, pd.DataFrame]:
    plain = ("p_calibration_ecdf", "p_calibration_summary", "p_distribution", "pi0_storey", "pi0_storey_summary")
    tables = {name: getattr(diagnostics, name)(p) for name in (*plain, "pi0_estimators", "bh_elasticity", "fdr_curve")}
    return {**tables, "bh_headline": diagnostics.bh_headline(p, settings.q_threshold)}
