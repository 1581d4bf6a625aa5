"""The whole analysis, from a matrix and a sample sheet to tables."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from fdrkit import diagnostics
from fdrkit.core.codes import Floats, Ints, Mask
from fdrkit.core.counting import ratio
from fdrkit.diagnostics.checks import as_table
from fdrkit.diagnostics.checks.finding import Finding
from fdrkit.differential import groups
from fdrkit.differential.checks import Calls, design_checks, odd_samples, unused_pairing
from fdrkit.differential.design import Design, build_design
from fdrkit.differential.draws import CannotResample, Draws
from fdrkit.differential.identified import identified
from fdrkit.differential.linear import fit_once
from fdrkit.differential.moderated_tests import moderated_tests, row_means
from fdrkit.differential.normalisation import normalised
from fdrkit.differential.replicates import averaged
from fdrkit.differential.rots import OPTIMUM_COLUMNS, Z_COLUMNS, Test, rots_test
from fdrkit.differential.samples import sample_table
from fdrkit.differential.variances import GroupVariances, group_variances
from fdrkit.errors import InputError, quoted
from fdrkit.parameters import DifferentialSettings, check
from fdrkit.qvalues import bh_adjust
from fdrkit.readers.matrix import Abundances, read_matrix
from fdrkit.readers.samples import default_group

MIN_FEATURES = 10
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
    reason: str = ""
    """Why `method` was used, as a clause that can follow "because"."""
    is_weighted: bool = False
    """The groups' variances are unequal, so no p-value of LimROTS is below that of limma with the groups weighted."""
    findings: dict[str, Finding] = field(default_factory=dict)
    """The table `design_checks` as typed values, by check."""

    @property
    def method(self) -> str:
        """Whose result the table `differential` holds: `LimROTS`, `limma` or `TREAT`."""
        return _method(self.draws, self.design, self.settings)

    @property
    def is_called(self) -> pd.Series:
        """Which rows of the table `differential` pass `q_threshold`."""
        return self.tables["differential"]["called"]

    @property
    def second_method(self) -> str:
        """The method to compare with: TREAT where there is one, and else limma. Empty if that is `method` itself."""
        return _second_opinion(self.method, self.tables["differential_limma"])[0]

    @property
    def second_opinion(self) -> pd.Series:
        """The q-values of `second_method`."""
        return _second_opinion(self.method, self.tables["differential_limma"])[1]

    @property
    def verdict(self) -> str:
        """`ALERT` if one of the `design_checks` alerts, and otherwise `NO_ALERT`."""
        return diagnostics.verdict_of(self.tables["design_checks"]["outcome"])


def _method(draws: Draws | None, design: Design, settings: DifferentialSettings) -> str:
    return "LimROTS" if draws else "TREAT" if settings.method == "treat" and design.n_group_columns == 1 else "limma"


def _second_opinion(method: str, plain: pd.DataFrame) -> tuple[str, pd.Series]:
    if method != "TREAT" and plain["treat_q"].notna().any():
        return "TREAT", plain["treat_q"]
    return ("", plain["p"] * np.nan) if method == "limma" else ("limma", plain["BH.pvalue"])


def limma(
    matrix: Any, samples: Any = None, group: str | None = None, formula: str | None = None, **settings: Any
) -> pd.DataFrame:
    """Plain limma: each feature's moderated t (or F, for more than two groups) and its p-value. See `limrots`.

    Every feature that can be fitted is tested, and `normalize` auto centres only what a tool has not normalised.
    Returns one row a feature: `coefficient`, `t`, `F`, `p`, `BH.pvalue`, `treat_p`, `treat_q`, and the variances behind
    them.
    """
    chosen = check(DifferentialSettings, {"group": group, "formula": formula, **settings})
    return _moderated_tests(*_prepare(matrix, samples, chosen, corrects_shift=False), chosen)


def limrots(
    matrix: Any,
    samples: Any = None,
    group: str | None = None,
    formula: str | None = None,
    resamples: tuple[Ints, Ints] | None = None,
    **settings: Any,
) -> Differential:
    """Test each feature for a difference between groups: by LimROTS, or by limma where the design is too small for it.

    Parameters
    ----------
    matrix
        A tool's quantity table, a long report of DIA-NN or Spectronaut, or a plain matrix of features by samples: a
        CSV, TSV, Parquet or xlsx file, a DataFrame, or an AnnData object. Or the rows from `fdrkit.accepted`.
    samples
        The sample sheet, as a file or DataFrame. An AnnData object brings its own.
    group, formula, **settings
        See `parameters.DifferentialSettings`.
    resamples
        Bootstraps and permutations to use instead of drawing them: two arrays of 2 `niter` rows of sample positions.
        The analysis is then the R package's, without `min_values`, `method` or a normalisation that was not asked for.

    Returns
    -------
    The tables, with the design and the verdict. `differential` has one row a feature, in the order of the matrix.
    """
    chosen = check(DifferentialSettings, {"group": group, "formula": formula, **settings})
    data, design = _prepare(matrix, samples, chosen, corrects_shift=not resamples)
    pairs, by_sample = groups.pairs_of(design, chosen.contrasts), sample_table(data, design)
    plain = _moderated_tests(data, design, chosen)
    enough = groups.has_enough(data.values, design, 0 if resamples else chosen.min_values).all(axis=1)
    tested = plain["p"].notna().to_numpy() & enough
    _require_features(tested, data, design)
    variances = group_variances(data.values, design)
    weighted = None if resamples else _weighted_p(data, design, variances, chosen)
    bounded = plain.assign(least_p=0 if weighted is None else weighted)
    test, reason = _test(data.values[tested], design, bounded[tested], chosen, resamples)
    method = _method(test.draws, design, chosen)
    result = pd.DataFrame(test.columns, index=np.flatnonzero(tested)).reindex(range(len(tested))).assign(**data.about)
    means = (row_means(data.values[:, design.level_of_sample == level]) for level in (0, 1))
    raw = plain["coefficient"] if design.term else np.subtract(*means)
    result.insert(0, "id", data.ids)
    result.insert(2, "logfc", raw)
    result.insert(3, "corrected.logfc", plain["coefficient"])
    result["called"] = result["qvalue"] <= chosen.q_threshold
    second, second_q = _second_opinion(method, plain)
    calls = Calls(limrots=int(result["called"].sum()), other=int((second_q <= chosen.q_threshold).sum()), method=second)
    findings = design_checks(data, design, chosen, plain, by_sample, variances, len(test.null), calls)
    q_by_method = {"limma": plain["BH.pvalue"], **({second: second_q} if second else {}), method: result["qvalue"]}
    tables = {
        "differential": result,
        "design_checks": as_table(findings).drop(columns=["caution", "p_value"]),
        "differential_optimum": test.optimum,
        "differential_ztable": test.ztable,
        "differential_limma": plain,
        "differential_contrasts": groups.contrasts(data, design, plain, pairs, chosen),
        "differential_on_off": groups.on_off(data, design, chosen.min_values),
        "differential_samples": by_sample,
        "differential_matrix": _as_table(data),
        "differential_not_estimable": _not_estimable(data, design, plain, tested, chosen.min_values),
        "differential_truth": _against_truth(result, q_by_method, chosen),
        **_p_value_tables(pd.DataFrame({"p": test.columns["pvalue"]}), chosen),
    }
    for table in tables.values():
        table.insert(0, "list", "differential")
    null_statistics = pd.DataFrame(test.null, columns=data.ids[tested], copy=False)
    notes = [*data.notes, *unused_pairing(data.sheet, design)]
    if len(design.levels) > groups.MOST_GROUPS_PAIRED and not (pairs or design.term):
        notes.append("There are too many groups to compare every pair. Name the pairs in contrasts.")
    is_weighted = bool(test.draws) and weighted is not None
    return Differential(
        data, design, chosen, tables, null_statistics, tuple(notes), test.draws, reason, is_weighted, findings
    )


def _prepare(
    matrix: Any, samples: Any, settings: DifferentialSettings, corrects_shift: bool
) -> tuple[Abundances, Design]:
    """From the files to the matrix to test. `corrects_shift` lets `auto` normalise where the check would alert."""
    if (table := identified(matrix, settings.quantity)).title:
        data = read_matrix(table.matrix, samples, settings.model_copy(update={"quantity": None}))
        data = replace(data, tool=table.title, steps=(*table.steps, *data.steps))
    else:
        data = read_matrix(table.matrix, samples, settings, table.passing)
    group = settings.group or default_group(data.sheet, data.sample_column)
    model = (group, settings.formula, settings.levels, settings.categorical, settings.term)
    if settings.average_by:
        data = averaged(data, build_design(data.sheet, *model), settings.average_by)
    design = build_design(data.sheet, *model)
    return normalised(data, design, corrects_shift and settings.normalize == "auto"), design


def _test(
    values: Floats,
    design: Design,
    plain: pd.DataFrame,
    settings: DifferentialSettings,
    resamples: tuple[Ints, Ints] | None,
) -> tuple[Test, str]:
    """The test that `method` chooses, and why."""
    reason = "it was asked for"
    if resamples or settings.method in ("auto", "limrots"):
        is_auto = settings.method == "auto" and not resamples
        try:
            test = rots_test(values, design, plain, settings, resamples)
            return test, "the design has enough samples to resample" if is_auto else reason
        except CannotResample as problem:
            if not is_auto:
                raise
            reason = f"LimROTS does not suit: {problem.why}"
    is_treat = _method(None, design, settings) == "TREAT"
    if settings.method == "treat" and not is_treat:
        reason = "TREAT tests one difference at a time, so it was applied to the pairs of groups"
    p = plain["treat_p" if is_treat else "p"].to_numpy()
    adjusted, size = bh_adjust(p), plain["t" if design.n_group_columns == 1 else "F"].abs().to_numpy()
    if is_treat:
        size = size - settings.min_change / (plain["stdev_unscaled"] * np.sqrt(plain["s2_post"])).to_numpy()
    columns = {"statistics": size, "pvalue": p, "qvalue": adjusted, "FDR": adjusted, "BH.pvalue": adjusted}
    optimum, ztable = (pd.DataFrame(columns=names, dtype=float) for names in (OPTIMUM_COLUMNS, Z_COLUMNS))
    return Test(columns, optimum, ztable, np.empty((0, len(p))), None), reason


def _weighted_p(
    data: Abundances, design: Design, variances: GroupVariances | None, settings: DifferentialSettings
) -> pd.Series | None:
    """limma's p with each group weighted by its precision, where the variances are too unequal to permute."""
    if not (variances and variances.is_unequal):
        return None
    return _moderated_tests(data, design, settings, 1 / variances.relative[design.level_of_sample])["p"]


def _moderated_tests(
    data: Abundances, design: Design, settings: DifferentialSettings, precisions: Floats | None = None
) -> pd.DataFrame:
    fits = fit_once(data.values, design.matrix, design.n_group_columns, precisions)
    _require_features(~np.isnan(fits.group_mean_square + fits.variance), data, design)
    if not np.nanmax(fits.variance) > 0:
        raise InputError("No feature varies between replicates, so nothing can be tested. Check the matrix.")
    tests = moderated_tests(data.values, fits, settings)
    tests.insert(0, "id", data.ids)
    return tests


def _require_features(usable: Mask, data: Abundances, design: Design) -> None:
    if (count := usable.sum()) < MIN_FEATURES:
        named = odd_samples(sample_table(data, design))
        remedy = f"{named} Repeat those runs, or take them out of the sample sheet." if named else ""
        raise InputError(
            f"Only {count} features have enough values to be tested, and sharing variance between features needs "
            f"{MIN_FEATURES}. {remedy or 'Give the whole matrix, not a selection, or lower min_values.'}"
        )


def _as_table(data: Abundances) -> pd.DataFrame:
    """The prepared matrix. A sample that has the name of one of the table's own columns is set apart from it."""
    headings = [f"sample {name}" if name in ("list", "id") else name for name in data.sheet.index]
    return pd.concat([pd.DataFrame({"id": data.ids}), pd.DataFrame(data.values, columns=headings)], axis=1)


def _not_estimable(data: Abundances, design: Design, plain: pd.DataFrame, tested: Mask, least: int) -> pd.DataFrame:
    counts = groups.value_counts(data.values, design)
    reasons = {
        "no values": counts.sum(axis=1) == 0,
        "missing from a whole group": (counts == 0).any(axis=1),
        "no replicates": plain["df_residual"].isna(),
        "confounded with a covariate where present": plain["p"].isna(),
    }
    reason = np.select(list(reasons.values()), list(reasons), f"fewer than {least} values in a group")
    return pd.DataFrame({"id": data.ids, "n": counts.sum(axis=1), "reason": reason})[~tested].reset_index(drop=True)


def _against_truth(
    result: pd.DataFrame, q_by_method: dict[str, pd.Series], settings: DifferentialSettings
) -> pd.DataFrame:
    rows = []
    if settings.truth_pattern:
        pattern, texts = re.compile(settings.truth_pattern), result.filter(["id", "name"]).fillna("").to_numpy()
        is_changed = np.array([any(map(pattern.search, row)) for row in texts])
        if not is_changed.any():
            raise InputError(f"No feature id matches truth_pattern {quoted(settings.truth_pattern)}. Correct it.")
        for method, q in sorted(q_by_method.items()):
            for level in sorted({*TRUTH_LEVELS, settings.q_threshold}):
                true, false = (int(((q <= level) & truth).sum()) for truth in (is_changed, ~is_changed))
                rows.append((method, level, int(is_changed.sum()), true, false, float(ratio(false, true + false))))
    return pd.DataFrame(rows, columns=["method", "alpha", "n_changed", "n_true", "n_false", "realised_fdp"])


def _p_value_tables(p: pd.DataFrame, settings: DifferentialSettings) -> dict[str, pd.DataFrame]:
    plain = ("p_calibration_ecdf", "p_calibration_summary", "p_distribution", "pi0_storey", "pi0_storey_summary")
    tables = {name: getattr(diagnostics, name)(p) for name in (*plain, "pi0_estimators", "bh_elasticity", "fdr_curve")}
    return {**tables, "bh_headline": diagnostics.bh_headline(p, settings.q_threshold)}
