"""The whole analysis, from a matrix and a sample sheet to tables."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fdrkit import diagnostics
from fdrkit.core.codes import Floats, Ints, Mask
from fdrkit.core.counting import ratio
from fdrkit.core.messages import say
from fdrkit.core.qvalues import bh_adjust
from fdrkit.diagnostics.checks.finding import FAULTS
from fdrkit.differential import groups
from fdrkit.differential.checks import design_checks, design_table
from fdrkit.differential.checks import samples as samples_check
from fdrkit.differential.checks.tested import Tested
from fdrkit.differential.comparisons import (
    Comparison,
    Weighted,
    compare,
    comparisons_table,
    is_significant,
    summary_table,
)
from fdrkit.differential.confounding import unused_pairing
from fdrkit.differential.design import Design, build_design
from fdrkit.differential.draws import CannotResample
from fdrkit.differential.linear import Fitter
from fdrkit.differential.moderated_tests import moderated_tests, row_means, total_df, z_scores
from fdrkit.differential.normalisation import in_order_of_data, normalised
from fdrkit.differential.preparation import prepare
from fdrkit.differential.result import Differential, overall_method, second_opinion
from fdrkit.differential.rots import OPTIMUM_COLUMNS, Z_COLUMNS, Test, rots_test
from fdrkit.differential.samples import sample_table
from fdrkit.differential.transfers import with_needed_transfers
from fdrkit.differential.variances import GroupVariances, group_variances
from fdrkit.errors import InputError, quoted
from fdrkit.experiment import Abundances
from fdrkit.parameters import DEFAULTS, DifferentialSettings, check

MIN_FEATURES = 10
TRUTH_LEVELS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2)


def limma(
    matrix: Any, samples: Any = None, group: str | None = None, formula: str | None = None, **settings: Any
) -> pd.DataFrame:
    """Plain limma: each feature's moderated t (or F, for more than two groups) and its p-value. See `limrots`.

    Every feature that can be fitted is tested, and `normalize` auto centres only what a tool has not normalised.
    Returns one row a feature: `coefficient`, `t`, `F`, `p`, `BH.pvalue`, `treat_p`, `treat_q`, and the variances behind
    them.
    """
    chosen = check(DifferentialSettings, {"group": group, "formula": formula, **settings})
    data, design, chosen, _ = prepare(matrix, samples, chosen)
    data = normalised(data, design, if_needed=False)
    return _moderated_tests(data, Fitter(data.values), design, chosen)


def limrots(
    matrix: Any,
    samples: Any = None,
    group: str | None = None,
    formula: str | None = None,
    resamples: tuple[Ints, Ints] | None = None,
    **settings: Any,
) -> Differential:
    """Test each feature for a difference between groups, with the test that `method` chooses.

    That is `limrots`, `limma`, `treat` or `floor` (limma with an error floor). The default, `auto`, is LimROTS, or
    limma where the design does not suit LimROTS.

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
    return analyse(matrix, samples, chosen, resamples)


def analyse(
    matrix: Any,
    samples: Any,
    settings: DifferentialSettings,
    resamples: tuple[Ints, Ints] | None = None,
    is_study: bool = False,
    as_in_0_4: bool = False,
    alpha: float = DEFAULTS.alpha,
) -> Differential:
    """`limrots` with checked settings. In a study the comparisons are the result, and `method` auto is the error floor.

    `as_in_0_4` computes a report of version 0.4 or before again. Those took each row of the sheet for a sample, gave
    a study LimROTS, and had no check of unused factors. `alpha` is the stated FDR of a table that shows none itself.
    """
    without_transfers = partial(
        analyse, matrix, samples, settings.model_copy(update={"transfers": "drop"}), resamples, is_study
    )
    is_study = is_study and not as_in_0_4
    if settings.method == "auto" and not resamples and (is_study or settings.error_floor != "auto"):
        settings = settings.model_copy(update={"method": "floor"})
    is_by_comparison = is_study or settings.method == "floor" or settings.pull_down
    data, design, settings, questions = prepare(matrix, samples, settings, not (as_in_0_4 or resamples))
    data = replace(data, stated_fdr=data.stated_fdr or alpha)
    centring = in_order_of_data(design, data.values) if is_by_comparison else design
    data = normalised(data, centring, settings.normalize == "auto" and not (resamples or settings.pull_down))
    pairs, by_sample = groups.pairs_of(design, settings.contrasts), sample_table(data, design, settings.pull_down)
    fitter = Fitter(data.values)
    plain, variances = _moderated_tests(data, fitter, design, settings), group_variances(fitter, design)
    tested = _testable(data, design, plain, 0 if resamples else settings.min_values, is_by_comparison)
    weighted = None if resamples else _weighted(data, fitter, design, variances, settings)
    # A floor that the user sets is added to limma's own errors, so that 0 gives plain limma.
    under_floor = weighted if (settings.method, settings.error_floor) == ("floor", "auto") else None
    comparisons = [compare(data, fitter, design, plain, one, settings, under_floor) for one in questions.asked]
    test, reason = _overall_test(data, design, plain, tested, weighted, comparisons[0], settings, resamples)
    result = _overall_table(data, design, plain, tested, test, settings)
    notes = [*data.notes, *unused_pairing(data.sheet, design)]
    if design.n_group_columns == 1:
        comparisons = [one.tested_by(result["pvalue"].to_numpy(), result["qvalue"].to_numpy()) for one in comparisons]
        result["called"] = comparisons[0].is_called
    elif settings.method == "limrots" and not (resamples or as_in_0_4):
        comparisons = list(_by_limrots(data, design, comparisons, settings, notes))
    if data.n_transferred and settings.transfers == "keep" and not as_in_0_4:
        comparisons = with_needed_transfers(comparisons, lambda: without_transfers().comparisons)

    method = overall_method(test.draws, design, settings)
    second, second_q = second_opinion(method, plain)
    calls = int(result["called"].sum()), second, int((second_q <= settings.q_threshold).sum())
    if is_by_comparison and design.n_group_columns > 1 and not design.term:
        spread = [z_scores(one.change / one.error, one.df) for one in comparisons]
    else:
        spread = [z_scores(plain["t"].to_numpy(), total_df(plain))]
    findings = design_checks(Tested(data, centring, settings, spread, by_sample, variances, len(test.null), *calls))
    if as_in_0_4:
        del findings["unused_factor"]
    own_q = np.fmax(result["qvalue"], result["pvalue"])
    q_by_method = {"limma": plain["BH.pvalue"], **({second: second_q} if second else {}), method: own_q}
    tables = {
        "comparisons": comparisons_table(data, comparisons),
        "comparison_summary": summary_table(comparisons),
        "experiment": data.experiment.copy(),
        "transfers": diagnostics.transfers(data.transfers),
        "known_absent": diagnostics.known_absent(data.detections),
        "differential": result,
        "design_checks": design_table(findings),
        "differential_optimum": test.optimum,
        "differential_ztable": test.ztable,
        "differential_limma": plain,
        "differential_contrasts": groups.contrasts(data, fitter, design, plain, pairs, settings),
        "differential_on_off": groups.on_off(data, design, settings.min_values),
        "differential_samples": by_sample,
        "differential_matrix": _as_table(data),
        "differential_not_estimable": _not_estimable(data, design, plain, tested, settings.min_values),
        "differential_truth": _against_truth(result, q_by_method, settings),
        **_p_value_tables(pd.DataFrame({"p": test.columns["pvalue"]}), settings),
    }
    for table in tables.values():
        table.insert(0, "list", "differential")
    if len(design.levels) > groups.MOST_GROUPS_PAIRED and not (pairs or design.term or is_by_comparison):
        notes.append(say("notes.too_many_pairs"))
    return Differential(
        data,
        design,
        settings,
        tables,
        pd.DataFrame(test.null, columns=data.ids[tested], copy=False),
        tuple(notes),
        test.draws,
        reason,
        is_weighted=weighted is not None and bool(test.draws or under_floor),
        findings=findings,
        comparisons=tuple(comparisons),
        questions=questions,
        is_by_comparison=is_by_comparison,
    )


def _testable(data: Abundances, design: Design, plain: pd.DataFrame, min_values: int, needs_only_two: bool) -> Mask:
    """The features of the overall test: those with enough values in every group, or with `needs_only_two` in two."""
    enough = groups.has_enough(data.values, design, min_values)
    is_enough = enough.sum(axis=1) > 1 if needs_only_two and not design.term else enough.all(axis=1)
    tested = plain["p"].notna().to_numpy() & is_enough
    _require_features(tested, data, design)
    return tested


def _overall_test(
    data: Abundances,
    design: Design,
    plain: pd.DataFrame,
    tested: Mask,
    weighted: Weighted | None,
    first: Comparison,
    settings: DifferentialSettings,
    resamples: tuple[Ints, Ints] | None,
) -> tuple[Test, str]:
    """The test for any difference that `method` chooses, and why. With two groups, `first` is the only comparison."""
    reason, plain = say("method.why.asked"), plain.assign(least_p=weighted.tests["p"] if weighted else 0)[tested]
    if resamples or settings.method in ("auto", "limrots"):
        is_auto = settings.method == "auto" and not resamples
        try:
            test = rots_test(data.values[tested], design, plain, settings, resamples)
            return test, say("method.why.resampled") if is_auto else reason
        except CannotResample as problem:
            if not is_auto:
                raise
            reason = say("method.why.not_limrots", why=problem.why)
    if design.n_group_columns > 1:
        if settings.method == "treat":
            reason = say("method.why.treat_by_pair")
        p, size = plain["p"].to_numpy(), plain["F"].to_numpy()
    else:
        least = settings.min_change if settings.method == "treat" else 0
        p, size = first.p[tested], ((np.abs(first.change) - least) / np.hypot(first.error, first.floor))[tested]
    if settings.method == "floor":
        reason = say("method.why.floor")
    adjusted = bh_adjust(p)
    columns = {"statistics": size, "pvalue": p, "qvalue": adjusted, "FDR": adjusted, "BH.pvalue": adjusted}
    optimum, ztable = (pd.DataFrame(columns=names, dtype=float) for names in (OPTIMUM_COLUMNS, Z_COLUMNS))
    return Test(columns, optimum, ztable, np.empty((0, len(p))), None), reason


def _overall_table(
    data: Abundances, design: Design, plain: pd.DataFrame, tested: Mask, test: Test, settings: DifferentialSettings
) -> pd.DataFrame:
    """The table `differential`."""
    result = pd.DataFrame(test.columns, index=np.flatnonzero(tested)).reindex(range(len(tested))).assign(**data.about)
    means = (row_means(data.values[:, design.level_of_sample == level]) for level in (0, 1))
    result.insert(0, "id", data.ids)
    result.insert(2, "logfc", plain["coefficient"] if design.term else np.subtract(*means))
    result.insert(3, "corrected.logfc", plain["coefficient"])
    return result.assign(called=is_significant(result["pvalue"], result["qvalue"], settings.q_threshold))


def _by_limrots(
    data: Abundances, design: Design, comparisons: list[Comparison], settings: DifferentialSettings, notes: list[str]
) -> Iterator[Comparison]:
    """LimROTS on each comparison's own two groups. A pair that it does not suit keeps limma's result, with a note."""
    for one in comparisons:
        pair, tested = (one.question.first, one.question.second), ~np.isnan(one.p)
        is_own, p_and_q = np.isin(design.level_of_sample, pair), np.full((2, len(tested)), np.nan)
        values = data.values[:, is_own]
        with suppress(InputError):
            model = (settings.formula, [design.levels[at] for at in pair], settings.categorical)
            own = build_design(data.sheet[is_own], design.group, *model)
            own_data = replace(data, values=values, sheet=data.sheet[is_own])
            own_data = normalised(own_data, own, if_needed=False)
            fitter = Fitter(own_data.values)
            plain = _moderated_tests(own_data, fitter, own, settings)
            weighted = _weighted(own_data, fitter, own, group_variances(fitter, own), settings)
            tested &= plain["p"].notna().to_numpy()
            test, _ = _overall_test(own_data, own, plain, tested, weighted, one, settings, None)
            p_and_q[:, tested] = test.columns["pvalue"], test.columns["qvalue"]
            yield one.tested_by(*p_and_q)
            continue
        if one.is_possible:
            notes.append(say("notes.pair_by_limma", comparison=quoted(one.question.name)))
        yield one


def _weighted(
    data: Abundances, fitter: Fitter, design: Design, variances: GroupVariances | None, settings: DifferentialSettings
) -> Weighted | None:
    """None unless the variances are too unequal to pool or to permute."""
    if not (variances and variances.is_unequal):
        return None
    precisions = 1 / variances.relative[design.level_of_sample]
    return Weighted(precisions, _moderated_tests(data, fitter, design, settings, precisions))


def _moderated_tests(
    data: Abundances, fitter: Fitter, design: Design, settings: DifferentialSettings, precisions: Floats | None = None
) -> pd.DataFrame:
    fits = fitter.once(design.matrix, design.n_group_columns, precisions)
    _require_features(~np.isnan(fits.group_mean_square + fits.variance), data, design)
    if not np.nanmax(fits.variance) > 0:
        raise InputError("No feature varies between replicates, so nothing can be tested. Check the matrix.")
    tests = moderated_tests(data.values, fits, settings)
    tests.insert(0, "id", data.ids)
    return tests


def _require_features(usable: Mask, data: Abundances, design: Design) -> None:
    if (count := usable.sum()) < MIN_FEATURES:
        odd = samples_check.odd_samples(sample_table(data, design)).of(samples_check.CHECK)
        remedy = odd.with_remedy if odd.status in FAULTS else ""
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
