"""Proteins that the sample sheet says cannot be in a sample."""

import numpy as np
import pandas as pd
import pytest

import fdrkit
from fdrkit import diagnostics, simulate
from fdrkit.differential.checks.known_absent import judged
from fdrkit.experiment import read_experiment

SHEET = pd.DataFrame({"sample": list("abcdef"), "condition": list("xxxyyy"), "absent": ["_YEAST"] * 3 + [None] * 3})


def analysed(table, sheet=SHEET, **settings):
    return fdrkit.limrots(table, sheet, method="limma", **settings)


def matrix(n=100, n_absent=20, n_found=0, **columns):
    """The first `n_absent` rows are yeast's, and the first `n_found` of those have values where they cannot be."""
    values = 2 ** np.random.default_rng(0).normal(22, 0.3, (n, 6))
    values[n_found:n_absent, :3] = np.nan
    ids = {"id": [f"P{row}_{'YEAST' if row < n_absent else 'HUMAN'}" for row in range(n)]}
    return pd.concat([pd.DataFrame(columns or ids), pd.DataFrame(values, columns=SHEET["sample"])], axis=1)


def test_the_table_counts_each_sample():
    table = matrix(n_found=2)
    table.loc[1, "a"] = table.loc[19, ["d", "e", "f"]] = np.nan
    rows = analysed(table).tables["known_absent"].drop(columns="list")
    assert rows.to_numpy().tolist() == [["a", 81, 1, 0, 1 / 81, 19], *([one, 82, 2, 0, 2 / 82, 19] for one in "bc")]


def test_every_member_must_match_by_id_or_by_name():
    groups = ["A_YEAST;B_YEAST", "C_YEAST;D_HUMAN", "E;F", "G;H", *(f"P{n}" for n in range(96))]
    names = [None, None, "E_YEAST;F_YEAST", "G_YEAST;H_HUMAN", *["X_HUMAN"] * 96]
    found = analysed(matrix(n_absent=0, **{"Protein.Group": groups, "Protein.Names": names})).data
    assert set(found.ids[found.detections.is_absent[:, 0]]) == {"A_YEAST;B_YEAST", "E;F"}


def test_fragpipe_lists_a_groups_other_members_apart():
    table = matrix(n_found=2).rename(columns={"id": "Protein", **{one: f"{one} Intensity" for one in "abcdef"}})
    table = table.assign(**{"Protein ID": "P", "Entry Name": table["Protein"], "Indistinguishable Proteins": None})
    table.loc[[0, 1], "Indistinguishable Proteins"] = ["Q1_YEAST, Q2_HUMAN", "Q3_YEAST, Q4_YEAST"]
    assert set(analysed(table).tables["known_absent"]["n_absent_found"]) == {1}


@pytest.mark.parametrize(
    ("n_absent", "n_found", "case"),
    [(200, 40, "too_many"), (200, 12, "unclear"), (200, 3, "within"), (1, 1, "few_named"), (0, 0, "no_match")],
)
def test_outcomes(n_absent, n_found, case):
    result = analysed(matrix(1000, n_absent, n_found))
    assert result.findings["known_absent"].case.name == case
    assert (result.verdict == "ALERT") == (case == "too_many")


def test_a_matrix_of_diann_is_held_to_its_run_wise_fdr():
    table = matrix(1000, 200, 40).rename(columns={"id": "Protein.Group"}).assign(Genes="G")
    finding = analysed(table).findings["known_absent"]
    assert (finding.evidence.rate, finding.outcome) == (0.05, "pass")


def test_a_study_of_a_plain_matrix_is_held_to_alpha(tmp_path):
    matrix(1000, 200, 40).to_csv(tmp_path / "matrix.csv", index=False)
    assert fdrkit.study(tmp_path / "matrix.csv", SHEET, alpha=0.1).test.findings["known_absent"].outcome == "pass"


def test_the_column_is_no_group_and_no_covariate():
    result = analysed(matrix(), SHEET.rename(columns={"condition": "strain", "absent": "Absent"}).fillna("-"))
    assert (result.design.group, list(result.data.sheet)) == ("strain", ["sample", "strain"])
    assert list(result.tables["known_absent"]["sample"]) == list("abc")
    with pytest.raises(fdrkit.InputError, match="cannot be in the model"):
        analysed(matrix(), formula="~ condition + absent")


def test_without_the_column_there_is_no_check():
    result = analysed(matrix(), SHEET.drop(columns="absent"))
    assert "known_absent" not in result.findings
    assert result.tables["known_absent"].empty


@pytest.mark.parametrize(("pattern", "problem"), [("(YEAST", "no regular expression"), ("YEAST|", "every protein")])
def test_an_unusable_pattern_is_refused(pattern, problem):
    with pytest.raises(fdrkit.InputError, match=problem):
        analysed(matrix(), SHEET.replace("_YEAST", pattern))


def test_planted_transfers_alert_and_the_remedy_ends_that():
    groups, sheet, truth = simulate.transfer_study(1000)
    result = analysed(groups, sheet)
    table = result.tables["known_absent"].set_index("sample")
    assert (table["share"] <= truth[table.index]).all()
    assert result.findings["known_absent"].case.name == "by_transfers"
    assert analysed(groups, sheet, **result.findings["known_absent"].rerun).findings["known_absent"].outcome == "pass"


@pytest.mark.parametrize("seed", range(6))
def test_a_sound_study_does_not_alert_and_its_share_is_a_lower_bound(seed):
    groups, sheet, truth = simulate.transfer_study(600, 8, 0, 0.01, recurring=bool(seed % 2), seed=seed)
    detections = read_experiment(groups, sheet).detections
    table = diagnostics.known_absent(detections).set_index("sample")
    assert (table["share"] <= truth[table.index]).all()
    assert judged(detections, 0.01).outcome != "alert"
