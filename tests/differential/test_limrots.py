from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import assert_matches, said
from scipy import stats

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.differential import limma
from fdrkit.differential.linear import Fitter
from fdrkit.differential.reproducibility import WEIGHTS, overlaps

FORMULA = "~ 0 + condition + batch"


@pytest.fixture
def ups1(data):
    return (
        data / "differential/ups1_case4.csv.gz",
        data / "differential/ups1_case4_samples.csv",
        "conc",
        "~ 0 + conc + tool + batch",
    )


@pytest.fixture
def small():
    return simulate.abundances(200, 12)


def analyse(matrix, sheet, formula=FORMULA, **settings):
    return fdrkit.limrots(matrix, sheet, "condition", formula, **{"niter": 20, **settings})


@pytest.mark.parametrize("trend", [False, True])
@pytest.mark.parametrize("robust", [False, True])
def test_limma_reference(ups1, reference, trend, robust):
    expected = pd.read_csv(reference / "limrots/limma_ups1.csv.gz").query("trend == @trend and robust == @robust")
    table = limma(*ups1, trend=trend, robust=robust)
    assert list(table["id"]) == list(expected["protein"])
    for column in expected.columns[3:]:
        np.testing.assert_allclose(table[column], expected[column], rtol=1e-8, atol=1e-10, err_msg=column)


def test_limrots_reference(ups1, reference):
    stored = {
        name: pd.read_csv(reference / f"limrots/ups1_{name}.csv")
        for name in ("bootstraps", "permutations", "ztable", "optimum", "result")
    }
    tables = fdrkit.limrots(*ups1, resamples=(stored["bootstraps"], stored["permutations"])).tables
    np.testing.assert_allclose(
        tables["differential_ztable"]["Z"], stored["ztable"].iloc[:, 1:].to_numpy().ravel(), rtol=1e-8
    )
    assert_matches(tables["differential_optimum"], stored["optimum"])
    # The constant protein's p-value is a matter of rounding, and it caps the q-value of the protein ranked just above.
    comparable = ~stored["result"]["protein"].isin(["P0A910_ECOLI", "P0ADE8_ECOLI"])
    for column in stored["result"].columns[1:]:
        np.testing.assert_allclose(
            tables["differential"][column][comparable], stored["result"][column][comparable], rtol=1e-8, atol=1e-12
        )
    called = tables["differential"].query("qvalue <= 0.05")["id"].str.endswith("_HUMAN")
    assert (called.sum(), (~called).sum()) == (47, 5)


@pytest.mark.parametrize("missing", [0.002, 0.3])
def test_fits_equal_least_squares_on_the_values_present(missing):
    rng = np.random.default_rng(0)
    values = np.where(rng.random((60, 14)) < missing, np.nan, rng.normal(20, 1, (60, 14)))
    design = np.column_stack([np.ones(14), rng.normal(size=14), np.arange(14) % 2])
    drawn = rng.integers(0, 14, 28)
    fits = Fitter(values).fit(design[None], np.bincount(drawn, minlength=14)[None].astype(float), 1)
    for feature, y in enumerate(values[:, drawn]):
        x, y = design[drawn][~np.isnan(y)], y[~np.isnan(y)]
        coefficients, squares, rank, _ = np.linalg.lstsq(x, y)
        if rank < 3:
            assert np.isnan(fits.coefficient[0, feature])
            continue
        expected = coefficients[-1], np.sqrt(np.linalg.inv(x.T @ x)[-1, -1]), squares[0] / (len(y) - rank)
        assert (fits.coefficient[0, feature], fits.unscaled_sd[0, feature], fits.variance[0, feature]) == pytest.approx(
            expected
        )


def test_overlaps_equal_set_intersections():
    d, s = np.random.default_rng(0).random((2, 4, 50))
    found = overlaps(d, s, np.array([5, 10, 20]))
    for place, (a1, a2) in enumerate(WEIGHTS):
        order = np.argsort(-d / (a1 + a2 * s))
        assert found[place].tolist() == [
            [len(set(order[b, :k]) & set(order[b + 2, :k])) for k in (5, 10, 20)] for b in (0, 1)
        ]


@pytest.mark.parametrize("group_only", [False, True])
def test_p_values_are_near_uniform_without_true_changes(group_only):
    table = analyse(*simulate.abundances(2000, 16, changed_share=0), niter=40, permute_group_only=group_only).tables[
        "differential"
    ]
    assert stats.kstest(table["pvalue"].dropna(), "uniform").statistic < 0.08
    assert (table["qvalue"] <= 0.05).sum() <= 2


def test_true_changes_are_found_at_about_the_stated_fdr():
    truth = analyse(*simulate.abundances(), niter=50, truth_pattern="_changed$").tables["differential_truth"]
    row = truth.query("method == 'LimROTS' and alpha == 0.05").iloc[0]
    assert row["n_true"] > 0.7 * row["n_changed"]
    assert row["realised_fdp"] < 0.1


def test_same_seed_same_result_on_any_number_of_workers():
    one, many, other = (
        analyse(*simulate.abundances(3000, 8), niter=45, **options)
        for options in ({"workers": 1}, {"workers": 3}, {"seed": 1})
    )
    assert all(table.equals(many.tables[name]) for name, table in one.tables.items())
    assert one.null_statistics.equals(many.null_statistics)
    assert not one.null_statistics.equals(other.null_statistics)


def test_levels_set_the_direction(small):
    default, turned = (analyse(*small, levels=levels).tables["differential"] for levels in ((), "treated"))
    control, treated = small[0].iloc[:, :6].mean(axis=1), small[0].iloc[:, 6:].mean(axis=1)
    np.testing.assert_allclose(default["logfc"], control - treated)
    np.testing.assert_allclose(turned["corrected.logfc"], -default["corrected.logfc"])


def test_three_groups_with_a_covariate_give_the_f_test(small):
    matrix, sheet = simulate.abundances(200, 12, missing_share=0)
    sheet = sheet.assign(condition=list("aabbcc") * 2, age=np.arange(12) ** 2)
    table = limma(matrix, sheet, "condition", "~ condition + batch * age")
    reduced = np.column_stack([np.ones(12), b := np.arange(12) % 2, sheet["age"], b * sheet["age"]])
    full = np.column_stack([reduced, sheet["condition"] == "a", sheet["condition"] == "c"])
    without, (coefficients, within, *_) = np.linalg.lstsq(reduced, matrix.T)[1], np.linalg.lstsq(full, matrix.T)
    np.testing.assert_allclose(table["F"] * table["s2_post"], (without - within) / 2)
    np.testing.assert_allclose(table["coefficient"], coefficients[4])
    result = analyse(matrix, sheet, "~ condition + age", a1=0, a2=1)
    np.testing.assert_allclose(result.tables["differential"]["statistics"], result.tables["differential_limma"]["F"])


def test_constant_and_absent_features_do_not_stop_the_run(small):
    matrix, sheet = small
    matrix.iloc[0], matrix.iloc[1, :6], matrix.iloc[2] = 20.0, np.nan, np.nan
    tables = analyse(matrix, sheet).tables
    assert tables["differential"]["pvalue"][0] == 1
    assert list(tables["differential_not_estimable"]["id"]) == list(matrix.index[1:3])
    assert tables["differential"]["qvalue"].isna().sum() == 2


def test_every_kind_of_input_gives_the_same_result(small, tmp_path):
    matrix, sheet = small
    sheet["sample"] = matrix.columns = [f"s.{number}" for number in range(12)]
    matrix.to_csv(tmp_path / "m.csv", sep=";", decimal=",")
    matrix.to_csv(tmp_path / "r.tsv", sep="\t", index_label=False)
    matrix.to_parquet(tmp_path / "m.parquet")
    matrix.assign(gene="G").to_excel(tmp_path / "m.xlsx")
    sheet[::-1].to_csv(tmp_path / "sheet.txt", index=False)
    expected = limma(matrix, sheet, "condition", FORMULA)
    for name in ("m.csv", "r.tsv", "m.parquet", "m.xlsx"):
        pd.testing.assert_frame_equal(limma(tmp_path / name, tmp_path / "sheet.txt", "condition", FORMULA), expected)
    like_anndata = SimpleNamespace(obs=sheet.set_index("sample"), to_df=lambda: matrix.T)
    pd.testing.assert_frame_equal(limma(like_anndata, None, "condition", FORMULA), expected)


def test_limrots_is_refused_for_two_against_two(small):
    with pytest.raises(InputError, match=said("method.why.few_samples", n=4)):
        analyse(small[0], small[1][4:8], "~ condition", method="limrots")


def test_ups1_with_the_defaults(ups1):
    called = fdrkit.limrots(*ups1).tables["differential"].query("qvalue <= 0.05")["id"].str.endswith("_HUMAN")
    assert called.sum() >= 43
    assert (~called).sum() <= 5


def test_real_anndata(small):
    anndata = pytest.importorskip("anndata", reason="anndata is not a dependency")
    matrix, sheet = small
    result = limma(anndata.AnnData(matrix.T, obs=sheet.set_index("sample")), group="condition")
    pd.testing.assert_frame_equal(result, limma(matrix, sheet, "condition"))


@pytest.mark.parametrize(
    ("change", "formula", "cause"),
    [
        (lambda m, s: (m.rename(columns={"simulated_3": "other"}), s), FORMULA, "'simulated_3'.*'other'"),
        (lambda m, s: (m, s.assign(batch=s["condition"])), FORMULA, "'batch' is confounded"),
        (lambda m, s: (m, s.assign(condition=["x"] + ["y"] * 11)), FORMULA, "'x' has only one sample"),
        (lambda m, s: (m[:20], s), FORMULA, "20 features are too few"),
        (lambda m, s: (m, s), "~ condition + __import__('os').abort()", "not a column"),
        (lambda m, s: (m, s), "~ condition + C(batch)", "not a column"),
        (lambda m, s: (m, s), "~ batch", "term of its own"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_its_cause(small, change, formula, cause):
    with pytest.raises(InputError, match=cause):
        analyse(*change(*small), formula)
