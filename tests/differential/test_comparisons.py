"""Each comparison by itself, by limma with an error floor."""

import numpy as np
import pandas as pd
import pytest
from experiments import IDS, N_CHANGED, assert_finds_the_changes, compare, matrix, save
from scipy import stats

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.differential import error_floor

# limma 3.54.1: topTable(eBayes(lmFit(x, model.matrix(~ relevel(group, "b") + batch))), confint = TRUE), on the matrix
# of the test.
BY_R = {
    "a vs b": {
        "log2_change": [-0.010521739, 0.048264706, 0.33261111, -0.2978, 0.0056, 0.62519565, -0.714, -0.1164, 0.75276,
                        -0.69834783, 0.001, 0.73468],
        "ci_lo": [-0.26941712, -0.37114566, -0.10951296, -0.86055613, -0.1899094, 0.29308196, -1.2741214, -0.59083932,
                  0.51789287, -1.1032439, -0.37870594, 0.22145759],
        "pvalue": [0.92747544, 0.79699721, 0.12071429, 0.26131907, 0.94966595, 0.0025276229, 0.018814845, 0.59182632,
                   5.090332e-05, 0.0041444216, 0.99529249, 0.010259832],
    },
    "c vs b": {
        "log2_change": [-0.03173913, 0.52791176, 0.0046666667, 0.47286667, 0.11093333, 0.45195652, -0.12833333, 0.4786,
                        -0.01944, 0.47217391, -0.35433333, 0.40741333],
        "pvalue": [0.74223922, 0.0083043083, 0.98036492, 0.064466105, 0.18835855, 0.011513027, 0.61085861, 0.032387079,
                   0.84002149, 0.012114923, 0.055423407, 0.077784247],
    },
}  # fmt: skip


def of_groups(*groups, size=3):
    conditions = np.repeat(groups, size)
    names = [f"s{number}" for number in range(len(conditions))]
    return matrix(names, conditions), pd.DataFrame({"sample": names, "condition": conditions})


def rows_of(result, name):
    return result.tables["comparisons"].query("comparison == @name").set_index("id").sort_index()


def test_without_a_floor_each_comparison_equals_r_with_a_covariate_and_missing_values():
    i, j = np.ogrid[:12, :10]
    noise = np.sin(1 + 7 * i + 3 * j * j + i * j) * (0.1 + i % 4 / 8)
    values = np.round(20 + i / 2 + noise + (j < 3) * (i % 3 - 1) * i / 10 + (j > 5) * (i % 2) / 2, 3)
    table = pd.DataFrame(np.where((5 * i + 3 * j) % 17 == 0, np.nan, values), IDS[:12], list("ABCDEFGHIJ"))
    sheet = {"sample": list(table), "group": list("aaabbbcccc"), "batch": list("xyxyxyyxyy")}
    result = compare(table, sheet, formula="~ group + batch", control="b", error_floor=0, trend=False, robust=False)
    for name, columns in BY_R.items():
        for column, expected in columns.items():
            np.testing.assert_allclose(rows_of(result, name)[column], expected, rtol=1e-6, err_msg=column)


def test_the_floor_is_added_to_the_standard_error():
    result = compare(*of_groups("ctrl", "drug"), error_floor=0.07)
    limma, rows = result.tables["differential_limma"], rows_of(result, "drug vs ctrl")
    error = np.sqrt(limma["stdev_unscaled"] ** 2 * limma["s2_post"] + 0.07**2)
    df = np.minimum(limma["df_residual"] + limma["df_prior"], limma["df_residual"].sum())
    np.testing.assert_allclose(rows["pvalue"], 2 * stats.t.sf(limma["coefficient"].abs() / error, df))
    np.testing.assert_allclose(rows["ci_hi"] - rows["log2_change"], stats.t.ppf(0.975, df) * error)
    np.testing.assert_allclose(rows["qvalue"], stats.false_discovery_control(rows["pvalue"]))
    np.testing.assert_allclose(
        result.tables["differential"][["qvalue", "corrected.logfc"]] * [1, -1], rows[["qvalue", "log2_change"]]
    )


@pytest.mark.parametrize(("unseen_error", "floor"), [(0.045, 0.05), (0.005, 0.01), (0.3, 0.1)])
def test_the_floor_is_the_least_that_flattens_the_p_values(unseen_error, floor):
    z = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    assert (
        error_floor.least_floor(z * np.hypot(0.02, unseen_error), np.full(len(z), 0.02), np.full(len(z), 1e9)) == floor
    )
    assert error_floor.least_floor(z * 0.019, np.full(len(z), 0.02), np.full(len(z), 1e9)) == 0


def uneven_experiment(seed):
    """Four groups with a batch, missing values, and a small unseen error and a shift of its own for each group."""
    rng = np.random.default_rng(seed)
    table, sheet = simulate.abundances(400, 16, 0.15, 0.12, seed)
    table += (rng.normal(0, 0.08, (400, 4)) + rng.normal(0, 0.5, 4)).repeat(4, axis=1)
    return table, sheet.assign(condition=np.repeat(list("abcd"), 4))


@pytest.mark.parametrize("seed", range(3))
def test_every_call_is_a_call_of_plain_limma(seed):
    floored, plain = (compare(*uneven_experiment(seed), error_floor=floor).tables for floor in ("auto", 0))
    ours, theirs = (
        {*map(tuple, one["comparisons"].query("called")[["comparison", "id"]].to_numpy())} for one in (floored, plain)
    )
    assert set() < ours < theirs
    assert floored["comparison_summary"]["n_limma"].sum() == len(theirs)
    assert floored["comparisons"]["called"].is_monotonic_decreasing


def test_a_small_noisy_group_gets_its_own_variance_under_the_estimated_floor():
    rng, is_noisy = np.random.default_rng(0), np.arange(12) < 3
    table, sheet = simulate.abundances(2000, 12, 0, 0, 0, batch_effect=0)
    table[:] = 20 + rng.normal(0, np.where(is_noisy, 0.6, 0.2), table.shape)
    sheet = sheet.assign(condition=np.where(is_noisy, "treated", "control"))
    floored, plain = (compare(table, sheet, error_floor=floor) for floor in ("auto", 0))
    assert floored.is_weighted
    assert not plain.is_weighted
    ours, theirs = (rows_of(one, "treated vs control") for one in (floored, plain))
    true_error = np.sqrt(0.6**2 / 3 + 0.2**2 / 9)
    assert np.median(floored.comparisons[0].error) == pytest.approx(true_error, rel=0.05)
    assert (ours["pvalue"] >= theirs["pvalue"]).all()
    assert (theirs["pvalue"] < 0.001).sum() > 20
    assert (ours["pvalue"] < 0.001).sum() <= 6


@pytest.mark.parametrize("seed", range(3))
def test_swapping_flips_the_sign_and_names_and_the_order_of_rows_change_nothing(seed):
    table, sheet = uneven_experiment(seed)
    model = {"formula": "~ condition + batch"}
    result = compare(table, sheet, contrasts=["a vs c", "c vs a"], **model)
    one, swapped = rows_of(result, "a vs c"), rows_of(result, "c vs a")
    assert result.data.centre == "mode"
    np.testing.assert_allclose(
        swapped[["log2_change", "ci_lo", "qvalue"]] * [-1, -1, 1], one[["log2_change", "ci_hi", "qvalue"]], atol=1e-9
    )
    renamed = sheet.replace({"a": "z", "b": "y", "c": "x", "d": "w"}).sample(frac=1, random_state=seed)
    other = rows_of(compare(table.sample(frac=1, random_state=seed), renamed, contrasts=["z - x"], **model), "z vs x")
    pd.testing.assert_frame_equal(other.drop(columns="comparison"), one.drop(columns="comparison"), atol=1e-9)


@pytest.mark.parametrize(
    ("groups", "settings", "names"),
    [
        (("ctrl", "drug"), {}, ["drug vs ctrl"]),
        (("ctrl", "drug"), {"levels": ["ctrl"]}, ["ctrl vs drug"]),
        (("KO", "siCtrl", "rescue"), {}, ["KO vs siCtrl", "rescue vs siCtrl"]),
        (("abnormal", "bait", "IgG 1"), {}, ["abnormal vs IgG 1", "bait vs IgG 1"]),
        (("WT", "WT_heat"), {}, ["WT_heat vs WT"]),
        (("c", "b", "a"), {}, ["a vs b", "a vs c", "b vs c"]),
        (("c", "b", "a"), {"control": "B"}, ["a vs b", "c vs b"]),
        (tuple("cabde"), {}, ["a vs c", "b vs c", "d vs c", "e vs c"]),
        (("ctrl", "a-b", "c"), {"contrasts": ["a-b - c", "CTRL vs C"]}, ["a-b vs c", "ctrl vs c"]),
    ],
)
def test_which_comparisons_are_made(groups, settings, names):
    assert list(compare(*of_groups(*groups), **settings).tables["comparison_summary"]["comparison"]) == names


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"control": "none"}, "control is 'none', but the groups are 'a', 'b'"),
        ({"pull_down": True}, "needs its control"),
        ({"pull_down": True, "normalize": "mode"}, "Leave normalize out"),
        ({"method": "limrots", "error_floor": 0.05}, "belongs to the method floor"),
    ],
)
def test_settings_that_cannot_be_met_say_why(settings, cause):
    with pytest.raises(InputError, match=cause):
        compare(*of_groups("a", "b"), **settings)


def test_a_protein_needs_values_only_in_the_two_groups_of_its_comparison():
    table, sheet = of_groups("ctrl", "drug", "other")
    table.iloc[:-5, 8:] = np.nan
    table.iloc[0, 9] = 2**22
    assert_finds_the_changes(result := compare(table, sheet))
    absent = rows_of(result, "other vs ctrl")[:-5]
    assert (set(absent["status"]), absent[["qvalue", "log2_change"]].count().sum()) == ({"only in second"}, 0)
    assert list(result.tables["comparison_summary"]["n_only_second"]) == [0, len(IDS) - 5]


def test_a_pull_down_is_not_centred_and_calls_only_enrichment():
    table, sheet = of_groups("IgG", "drug")
    table.iloc[N_CHANGED:120, 5:] *= 4
    table.iloc[120:130, 5:] /= 8
    table.iloc[:90, 2:5] = np.nan
    result = compare(table, sheet, pull_down=True, levels=["IgG"])
    rows = rows_of(result, "drug vs IgG")
    assert (list(rows["status"][:120]), rows["called"][120:130].any()) == (["only in first"] * 90 + ["up"] * 30, False)
    assert rows["log2_change"][90:120].mean() == pytest.approx(2, abs=0.1)
    assert (result.verdict, result.findings["widespread_change"].outcome) == ("NO_ALERT", "not_evaluable")


def test_a_slope_or_an_interaction_is_one_comparison():
    table, sheet = simulate.abundances(200, 12, missing_share=0)
    result = compare(table, sheet.assign(age=np.arange(12) ** 2), group="age")
    np.testing.assert_allclose(rows_of(result, "age")["log2_change"], result.tables["differential"]["logfc"])
    wide = compare(table, sheet.assign(condition=list("aabbcc") * 2), term="condition:batch")
    rows = rows_of(wide, "condition:batch")
    assert rows["log2_change"].isna().all()
    np.testing.assert_allclose(rows["pvalue"], wide.tables["differential_limma"]["p"])


def test_a_study_defaults_to_the_floor_and_limrots_runs_on_each_pair(tmp_path):
    table, sheet = of_groups("ctrl", "drug", "other", size=4)
    path = save(tmp_path / "matrix.tsv", table)
    assert (fdrkit.study(path, sheet).test.method, fdrkit.limrots(path, sheet, niter=20).method) == (
        "limma with an error floor",
        "LimROTS",
    )
    whole = fdrkit.study(path, sheet, method="limrots", niter=20).test
    alone = fdrkit.limrots(path, sheet[:8], levels=["drug"], niter=20)
    np.testing.assert_allclose(rows_of(whole, "drug vs ctrl")["qvalue"], alone.tables["differential"]["qvalue"])


def test_limrots_does_not_call_a_flat_protein_when_nearly_all_others_change():
    rng = np.random.default_rng(0)
    values = 22 + rng.normal(0, 0.1, (300, 20)) + rng.normal(0, 1, (300, 4)).repeat(5, axis=1)
    values[:6] = 22 + np.tile(rng.normal(0, 0.1, (6, 5)), 4)
    table = pd.DataFrame(values).add_prefix("s")
    sheet = pd.DataFrame({"sample": list(table), "condition": np.repeat(list("abcd"), 5)})
    rows = fdrkit.limrots(table, sheet, niter=30, normalize="none").tables["differential"]
    assert (rows["qvalue"][:6].max() < 0.05, rows["called"][:6].any(), rows["called"].sum() > 280) == (
        True,
        False,
        True,
    )


def test_the_order_of_a_long_reports_rows_does_not_change_limrots():
    table, sheet = of_groups("ctrl", "drug", size=5)
    long = table.melt(["Protein.Group", "Genes"], var_name="Run", value_name="PG.MaxLFQ")
    long = long.assign(**{"Precursor.Id": long["Protein.Group"], "Q.Value": 0.001, "Global.PG.Q.Value": 0.001})
    one, other = (
        fdrkit.limrots(rows.reset_index(drop=True), sheet, niter=20).tables["differential"]
        for rows in (long, long.sample(frac=1, random_state=0))
    )
    pd.testing.assert_frame_equal(one, other)


def test_the_real_pull_down(data):
    folder = data.parent / "experiments/pull_down"
    result = fdrkit.study(folder, folder / "sampleAnnot.txt", pull_down=True).test
    adnp, chd4 = (rows_of(result, f"{bait} vs RBC_ctrl") for bait in ("Adnp", "Chd4BF"))
    assert adnp.query("name == 'Adnp'")["log2_change"].item() == pytest.approx(8.8, abs=0.05)
    assert not adnp.query("name == 'Pogz'")["called"].any()
    assert list(adnp["status"].value_counts()[["only in first", "only in second"]]) == [74, 1]
    assert {"Gatad2a", "Mbd3"} <= set(chd4.query("status == 'only in first'")["name"])
