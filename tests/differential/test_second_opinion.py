"""TREAT, and the checks of confounding and of widespread change."""

import shlex

import numpy as np
import pandas as pd
import pytest
from helpers import manifest, run, says

import fdrkit
from fdrkit import simulate
from fdrkit.differential import limma

# limma 3.54.1: treat(lmFit(x, cbind(1, group, batch)), lfc = LFC)$p.value[, 2], on the matrix of the test.
TREAT_BY_R = {
    0.1: [0.895280526, 0.944705632, 0.726295832, 0.496553503, 0.984172714, 0.0129688995, 0.0980755933, 0.950143078,
          0.00241959174, 0.00251192569, 0.921539368, 0.0229407311],
    0.5: [0.999327082, 0.999420784, 0.963613017, 0.875565717, 0.999966069, 0.302324289, 0.352162825, 0.996796962,
          0.0852423166, 0.0617130781, 0.999472396, 0.198080006],
}  # fmt: skip


def outcomes(matrix, sheet, *model, **settings):
    result = fdrkit.limrots(matrix, sheet, *model, **{"method": "limma", **settings})
    return result.tables["design_checks"].set_index("check")["outcome"].str.upper()


@pytest.mark.parametrize("min_change", TREAT_BY_R)
def test_treat_equals_r_on_a_simulated_matrix_with_missing_values(min_change):
    i, j = np.ogrid[:12, :7]
    noise = np.sin(1 + 7 * i + 3 * j * j + i * j) * (0.1 + i % 4 / 8)
    values = np.round(20 + i / 2 + noise + (j < 3) * (i % 3 - 1) * i / 10, 3)
    matrix = pd.DataFrame(np.where((5 * i + 3 * j) % 13 == 0, np.nan, values), columns=list("ABCDEFG"))
    sheet = pd.DataFrame({"sample": list("ABCDEFG"), "group": list("aaabbbb"), "batch": list("xyxyxyy")})
    table = limma(matrix, sheet, "group", "~ group + batch", trend=False, robust=False, min_change=min_change)
    np.testing.assert_allclose(table["treat_p"], TREAT_BY_R[min_change], rtol=1e-6)


def test_treat_may_be_the_method_and_grows_stricter_with_the_change():
    matrix, sheet = simulate.abundances(500, 8, 0.1, 0, batch_effect=0)
    results = [fdrkit.limrots(matrix, sheet, "condition", method="treat", min_change=m) for m in (0, 0.1, 1)]
    plain, usual, strict = (one.tables["differential"] for one in results)
    np.testing.assert_allclose(plain["pvalue"], results[0].tables["differential_limma"]["p"])
    assert (plain["pvalue"] <= usual["pvalue"]).all()
    assert plain["called"].sum() >= usual["called"].sum() > strict["called"].sum()
    assert list(usual["called"]) == list(results[1].tables["differential_limma"]["treat_q"] <= 0.05)


def confounded(effect):
    matrix, sheet = simulate.abundances(600, 16, 0.05, 0, batch_effect=0)
    sheet = sheet[["sample", "condition"]].assign(day=list("aaaaaaababbbbbbb"))
    matrix.iloc[-120:, (sheet["day"] == "b").to_numpy()] += effect * np.resize([1, -1], (120, 1))
    return matrix, sheet.assign(replicate=list(range(8)) * 2, arm=sheet["condition"].str.upper())


def test_a_column_alerts_only_if_it_follows_the_groups_and_moves_features():
    assert outcomes(*confounded(0), "condition")["confounding"] == "PASS"
    matrix, sheet = confounded(2)
    assert outcomes(matrix, sheet, "condition")["confounding"] == "ALERT"
    assert outcomes(matrix, sheet.sample(frac=1, random_state=0), "condition")["confounding"] == "ALERT"
    assert outcomes(matrix, sheet, "condition", "~ condition + day")["confounding"] == "PASS"


def test_the_command_on_page_one_ends_the_alert(tmp_path):
    matrix, sheet = confounded(2)
    matrix.to_csv(tmp_path / "matrix.csv")
    sheet.rename(columns={"day": "day of run"}).to_csv(tmp_path / "sheet.csv", index=False)
    words = "audit matrix.csv --notebook differential -p samples sheet.csv -p method limma"
    ending = shlex.split("--to csv --fail-on-alert -p figures false --out")
    run(*words.split(), *ending, "first", cwd=tmp_path, expect=3)
    command = manifest(tmp_path / "first")["next_command"]
    assert "~ condition + `day of run`" in command
    run(*command[1:], *ending, "second", cwd=tmp_path)


@pytest.mark.parametrize(("share", "outcome"), [(0.2, "PASS"), (0.8, "ALERT")])
def test_centring_needs_an_unchanged_majority(share, outcome):
    matrix, sheet = simulate.abundances(1000, 12, 0, 0, batch_effect=0)
    matrix.iloc[: int(1000 * share), 6:] += np.random.default_rng(0).normal(1, 1.5, (int(1000 * share), 1))
    found = outcomes(matrix, sheet, "condition", normalize="mode")
    assert found["widespread_change"] == outcome
    assert (found["normalisation"] == "PASS") == (outcome == "PASS")


def test_ups1_alerts_without_its_batch_alone(data):
    files = data / "differential/ups1_case4.csv.gz", data / "differential/ups1_case4_samples.csv"
    assert outcomes(*files, "conc")["confounding"] == "ALERT"
    assert fdrkit.limrots(*files, "conc", "~ conc + tool + batch", niter=100).verdict == "NO_ALERT"


def test_the_more_cautious_method_is_named_on_astral_data(data):
    table = data.parent / "studies/astral_hye.csv.gz"
    names = pd.read_csv(table, nrows=1).columns[2:]
    result = fdrkit.limrots(table, pd.DataFrame({"sample": names, "condition": list("aaabbb")}), niter=100)
    assert (result.second_method, (result.second_opinion <= 0.05).sum()) == ("TREAT", 1320 + 258)
    assert says(
        result.findings["limma_agreement"].sentence, "checks.limma_agreement.one_is_cautious", cautious="LimROTS"
    )
