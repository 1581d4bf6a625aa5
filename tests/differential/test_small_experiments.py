"""Few changes, few values, and designs that LimROTS cannot resample."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import said, says
from scipy import stats

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.core.messages import say
from fdrkit.differential import limma
from fdrkit.differential.linear import Fitter


@pytest.fixture
def case(faults):
    def analyse(name, **settings):
        (sheet,) = (path for path in (faults / name).iterdir() if path.stem in ("samples", "sheet"))
        (matrix,) = set((faults / name).iterdir()) - {sheet}
        return fdrkit.limrots(matrix, sheet, **{"niter": 50, **settings})

    return analyse


def calls(result):
    return set(result.tables["differential"].query("qvalue <= 0.05")["id"])


def first(count):
    return {f"P{number}" for number in range(count)}


def alerts(result):
    return result.tables["design_checks"].query("outcome == 'alert'").set_index("check")["reason"].to_dict()


def analyse(matrix, sheet, **settings):
    return fdrkit.limrots(matrix, sheet, **{"niter": 20, **settings})


@pytest.mark.parametrize(
    ("name", "settings", "method", "changed", "least"),
    [
        ("age", {"group": "age"}, "limma", 50, 45),
        ("diann_main_report", {}, "LimROTS", 50, 45),
        ("fragpipe_annotation", {}, "LimROTS", 50, 45),
        ("interaction", {"formula": "~ condition * treat", "term": "condition:treat"}, "limma", 50, 45),
        ("knockout", {}, "LimROTS", 1, 1),
        ("one_sided_change", {}, "LimROTS", 375, 360),
        ("sdrf", {}, "LimROTS", 50, 45),
        ("sparse_rows", {}, "LimROTS", 20, 18),
        ("three_plexes", {"formula": "~ condition + plex"}, "limma", 200, 170),
        ("two_against_two", {}, "limma", 50, 45),
    ],
)
def test_what_changes_is_called(case, name, settings, method, changed, least):
    result = case(name, **settings)
    assert (result.method, result.verdict) == (method, "NO_ALERT")
    assert len(calls(result) & first(changed)) >= least
    assert len(calls(result) - first(changed)) <= 0.2 * len(calls(result))


def test_a_shift_is_removed_and_stated(case):
    result = case("one_sided_change")
    assert len(calls(result) - first(375)) < 0.15 * len(calls(result))
    assert says(result.data.steps, "steps.why.shifted", shift=re.compile(r"0\.3\d*"))
    assert "normalisation" in alerts(case("one_sided_change", normalize="none"))


def test_limma_is_used_where_the_bootstraps_would_not_vary(case):
    formula = "~ condition + batch + sex"
    assert says(case("small_strata", formula=formula).reason, "method.why.few_strata")
    forced = case("small_strata", formula=formula, method="limrots", niter=30)
    assert len(np.unique(forced.draws.weights, axis=0)) >= 20


def test_limma_can_be_asked_for_and_limrots_insisted_on():
    matrix, sheet = simulate.abundances(300, 6, missing_share=0)
    table = analyse(matrix, sheet, method="limma").tables["differential"]
    np.testing.assert_allclose(table["qvalue"], limma(matrix, sheet)["BH.pvalue"])
    paired = {"formula": "~ condition + subject", "method": "limrots"}
    assert "permutations" in alerts(analyse(matrix, sheet.assign(subject=list("xyz") * 2), **paired))


def test_vanished_features_are_listed_and_not_tested(case):
    result = case("on_off")
    found = result.tables["differential_on_off"]
    assert found[["id", "present_in", "absent_in", "n_present", "mean"]].to_numpy().tolist() == [
        ["P0", "a", "b", 4, 32],
        ["P1", "a", "b", 4, 18],
    ]
    assert result.tables["differential"]["qvalue"][:2].isna().all()


def test_min_values_decides_between_a_test_and_on_off():
    matrix, sheet = simulate.abundances(300, 6, missing_share=0)
    matrix.iloc[0, :2] = np.nan
    strict, lenient = (analyse(matrix, sheet, min_values=least).tables for least in (2, 1))
    assert list(strict["differential_on_off"]["n_where_absent"]) == [1]
    assert list(strict["differential_not_estimable"]["reason"]) == ["fewer than 2 values in a group"]
    assert lenient["differential_on_off"].empty
    assert lenient["differential"]["pvalue"].notna().all()


def test_each_pair_of_three_groups_is_compared(case):
    table = case("three_groups").tables["differential_contrasts"]
    found = {name: set(rows.query("qvalue <= 0.05")["id"]) & first(20) for name, rows in table.groupby("contrast")}
    assert found == {"a - b": set(), "a - c": first(20), "b - c": first(20)}
    named = case("three_groups", contrasts=["c vs a"]).tables["differential_contrasts"]
    np.testing.assert_allclose(named["logfc"], -table.query("contrast == 'a - c'")["logfc"])
    with pytest.raises(InputError, match="'c - d' is not two groups"):
        case("three_groups", contrasts=["c - d"])


def test_a_contrast_of_two_groups_is_limmas_test():
    matrix, sheet = simulate.abundances(300, 8, missing_share=0)
    tables = analyse(matrix, sheet, formula="~ condition + batch", contrasts=["treated-control"]).tables
    np.testing.assert_allclose(tables["differential_contrasts"]["pvalue"], tables["differential_limma"]["p"])


def test_terms_have_the_coefficients_that_their_words_say():
    matrix, sheet = simulate.abundances(100, 12, missing_share=0)
    result = analyse(matrix, sheet, term="condition:batch", normalize="none")
    means = matrix.T.groupby([sheet["condition"].to_numpy(), sheet["batch"].to_numpy()]).mean()
    by_batch = means.loc["control"] - means.loc["treated"]
    difference = say("effect.difference", column="condition", first="control", second="treated")
    assert result.design.effect == f"{difference} {say('effect.at_levels', column='batch', first='A', second='B')}"
    np.testing.assert_allclose(result.tables["differential"]["logfc"], by_batch.loc["A"] - by_batch.loc["B"])
    age = np.arange(12) ** 2
    slopes = analyse(matrix, sheet.assign(age=age), group="age", normalize="none").tables["differential"]["logfc"]
    np.testing.assert_allclose(slopes, [stats.linregress(age, row).slope for row in matrix.to_numpy()])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"formula": "~ condition * batch"}, "set term to 'condition:batch'"),
        ({"formula": "~ condition + batch", "term": "condition:batch"}, "must have it and its parts"),
        ({"term": "condition:batch", "method": "limrots"}, "Set method to auto or limma"),
        ({"term": "condition:half"}, "every combination"),
        ({"formula": "~ condition + batch", "average_by": "pair"}, "'batch' differs between the runs"),
    ],
)
def test_a_model_that_cannot_be_tested_says_why(settings, cause):
    matrix, sheet = simulate.abundances(100, 12)
    with pytest.raises(InputError, match=cause):
        analyse(matrix, sheet.assign(half=list("xxxyyyyyyyyy"), pair=np.arange(12) // 2), **settings)


def test_repeated_injections_alert_by_name_and_can_be_averaged(case):
    reason = alerts(case("technical_replicates"))["replicates"]
    assert says(reason, "checks.replicates.repeated_injections.advice", subject="subject")
    result = case("technical_replicates", average_by="subject")
    assert (result.verdict, list(result.data.sheet.index)) == ("NO_ALERT", [f"m{number}" for number in range(6)])
    assert len(calls(result)) <= 5


@pytest.mark.parametrize(
    ("column", "labels", "is_named"),
    [
        ("sex", "mmmfffmmmfff", False),
        ("replicate", "123456123456", False),
        ("Mouse", "112233112233", True),
        ("who", "uuvvwwxxyyzz", True),
    ],
)
def test_only_columns_like_a_subject_suggest_repeated_injections(column, labels, is_named):
    matrix, sheet = simulate.abundances(100, 12)
    assert ("replicates" in alerts(analyse(matrix, sheet.assign(**{column: list(labels)})))) == is_named


def test_failed_and_odd_samples_are_named(case):
    both = say("series", others="inj_AA", last="inj_BB")
    with pytest.raises(InputError, match=said("checks.samples.several_with_few_values", sample=both)):
        case("failed_runs")
    matrix, sheet = simulate.abundances(600, 10)
    matrix.iloc[20:, 1] = np.nan
    matrix.iloc[:, 7] += np.random.default_rng(1).normal(0, 1.5, 600)
    result = analyse(matrix, sheet)
    odd = result.tables["differential_samples"].query("stands_apart != ''")
    assert list(odd["sample"]) == ["simulated_2", "simulated_8"]
    assert all(name in alerts(result)["samples"] for name in odd["sample"])


@pytest.mark.parametrize("seed", range(3))
def test_row_order_and_loading_change_nothing_after_centring(seed):
    rng = np.random.default_rng(seed)
    matrix, sheet = simulate.abundances(400, 6, missing_share=0, seed=seed)
    expected = analyse(matrix, sheet, normalize="mode").tables["differential"].set_index("id")
    found = analyse(matrix.sample(frac=1, random_state=seed) + rng.normal(size=6), sheet[::-1], normalize="mode")
    columns = ["corrected.logfc", "qvalue"]
    found = found.tables["differential"].set_index("id").loc[expected.index]
    pd.testing.assert_frame_equal(found[columns], expected[columns], rtol=1e-5)


def test_the_saved_matrix_is_the_one_that_was_tested():
    matrix, sheet = simulate.abundances(300, 6)
    tables = analyse(2 ** (matrix + np.arange(6)), sheet).tables
    again = limma(tables["differential_matrix"].drop(columns="list"), sheet, normalize="none")
    pd.testing.assert_frame_equal(again, tables["differential_limma"].drop(columns="list"))


def test_a_noisy_group_gives_no_calls_where_nothing_changed():
    results = []
    for seed in range(4):
        noise = np.random.default_rng(seed).normal(size=(2000, 12)) * np.where(np.arange(12) < 3, 0.6, 0.2)
        matrix = pd.DataFrame(20 + noise).add_prefix("s")
        results.append(analyse(matrix, pd.DataFrame({"sample": list(matrix), "condition": list("aaabbbbbbbbb")})))
    assert all(result.is_weighted and "variances" in alerts(result) for result in results)
    assert sum(len(calls(result)) for result in results) <= 1


def test_a_weighted_fit_is_weighted_least_squares():
    rng = np.random.default_rng(0)
    values, design = rng.normal(size=(5, 8)), np.column_stack([np.ones(8), np.arange(8) < 3])
    precisions = np.where(np.arange(8) < 3, 1, 4.5)
    fits = Fitter(values).once(design, 1, precisions)
    roots = np.sqrt(precisions)[:, None]
    coefficients, squares, *_ = np.linalg.lstsq(design * roots, values.T * roots)
    np.testing.assert_allclose([fits.coefficient, fits.variance], [coefficients[1], squares / 6])
