"""The statistics against their definitions, with seeded property tests."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import as_list, only, says
from scipy import stats

import fdrkit
from fdrkit import InputError, qvalues, simulate
from fdrkit import diagnostics as d
from fdrkit.core.clusters import false_target_range
from fdrkit.core.collapse import collapse
from fdrkit.core.counting import binomial_test
from fdrkit.core.ranking import decoys_among_worst
from fdrkit.diagnostics.pi0 import METHODS


def table_list(**columns):
    return only(fdrkit.read(pd.DataFrame({"id": range(len(columns["q"])), **columns})))


@pytest.mark.parametrize("seed", range(20))
def test_q_values_equal_their_definition_under_ties(seed):
    rng = np.random.default_rng(seed)
    score, is_decoy = rng.integers(0, 12, 60), rng.random(60) < 0.3
    fdr = {s: min(1, (is_decoy[score >= s].sum() + 1) / max((~is_decoy[score >= s]).sum(), 1e-9)) for s in score}
    q = qvalues.tdc_qvalues(score, is_decoy)
    assert list(q) == pytest.approx([min(rate for limit, rate in fdr.items() if limit <= s) for s in score])
    order = rng.permutation(60)
    assert list(qvalues.tdc_qvalues(score[order], is_decoy[order])) == list(q[order])


def test_a_tie_goes_to_the_decoy():
    assert list(qvalues.compete([0, 0, 1, 1], [5, 5, 2, 1], [False, True, False, True])) == [1, 2]


def test_score_to_p():
    assert list(qvalues.score_to_p([20, -5, 1e6], "mascot")) == pytest.approx(
        [0.01, 1, qvalues.SMALLEST_P], rel=1e-12, abs=0
    )
    assert list(qvalues.score_to_p([0.2, 7], "evalue")) == [0.2, 1]
    for ties, ranks in {"average": [1.5, 1.5, 3], "first": [1, 2, 3], "min": [1, 1, 3], "max": [2, 2, 3]}.items():
        assert list(4 * qvalues.score_to_p([9, 9, 1], "rank", ties=ties)) == ranks
    assert sorted(4 * qvalues.score_to_p([9, 9, 1], "rank", ties="random")) == [1, 2, 3]
    assert qvalues.score_to_p(range(51), "decoy_ecdf", np.arange(51) < 50)[[0, 49, 50]] == pytest.approx(
        [1, 2 / 51, 1 / 51]
    )
    with pytest.raises(InputError, match="50"):
        qvalues.score_to_p([1, 2], "decoy_ecdf", [True, False])


def test_a_list_with_scores_gets_decoy_p_values():
    ids = as_list(simulate.search(1000))
    np.testing.assert_array_equal(ids["p"], qvalues.score_to_p(ids["score"], "decoy_ecdf", ids["is_decoy"]))
    np.testing.assert_array_equal(ids.sorted_p.merged(), np.sort(ids["p"]))


@pytest.mark.parametrize("k", [0.1, 1, 3])
def test_range_is_negative_binomial(k):
    decoys = np.array([0, 1, 2, 7, 231, 50_000])
    expected = stats.nbinom.ppf([[0.025], [0.975]], decoys + 1, k / (k + 1))
    np.testing.assert_array_equal(false_target_range(decoys, k), expected)


@pytest.mark.parametrize(("hits", "n", "share"), [(0, 9, 0.5), (50, 100, 0.5), (61, 100, 0.75), (3419, 7278, 0.5)])
def test_binomial_test(hits, n, share):
    assert binomial_test(hits, n, share) == pytest.approx(stats.binomtest(hits, n, share).pvalue, rel=1e-9)


@pytest.mark.parametrize("labels", [{}, {"is_decoy": False}])
def test_without_decoys_nothing_is_reported_as_zero(labels):
    audit = fdrkit.audit(table_list(q=np.linspace(0, 0.01, 500), pep=np.linspace(0, 0.1, 500), run="a", **labels))
    row = audit.tables["headline"].iloc[0]
    assert row[["FDR_hat", "CV_hat", "FDR_plus1", "fdp_lo", "fdp_hi", "D_alpha_win", "IPE", "effect_abs"]].isna().all()
    assert (audit.verdict, row["status"], row["flag_FDR"]) == ("NOT_EVALUABLE", "NA", "NA")
    assert audit.tables["per_run"]["FDR_hat"].isna().all()
    assert audit.tables["sumpep"]["sum_PEP"].iloc[-1] == pytest.approx(25)


def test_decoys_per_target_scales_the_estimates():
    search = simulate.search(20_000, "three_decoys")
    row = fdrkit.audit(as_list(search, decoys_per_target=3)).tables["headline"].iloc[0]
    assert row["FDR_hat"] == row["D_alpha"] / (3 * row["T_alpha"])
    pooled = d.equal_chance_pooled(as_list(search, decoys_per_target=3), low_conf=(0.1, 0.5))
    assert pooled["effect_abs"][0] == abs(pooled["pi_D_hat"][0] - 0.75) < 0.02
    assert fdrkit.audit(as_list(search), decoys_per_target=3).tables["headline"].iloc[0].equals(row)


def test_window_past_the_ceiling():
    ids = table_list(q=[0.005, 0.0105, 0.011], is_decoy=[False, True, False])
    assert d.local_tail(ids, [0.01], truncation="cap").iloc[0][["n_win", "D_alpha_win", "upper_used"]].tolist() == [
        2,
        1,
        0.011,
    ]
    assert d.local_tail(ids, [0.01]).iloc[0][["n_win", "upper_used"]].isna().all()
    assert [
        says(fdrkit.audit(ids, truncation=way).warnings, "notes.short_export") for way in ("warn_drop", "drop")
    ] == [True, False]


def test_elasticity_counts_distinct_ids():
    ids = only(fdrkit.read(pd.DataFrame({"id": list("aabc"), "q": [0.01, 0.005, 0.012, 0.5]})))
    table = d.elasticity(ids, [0.001, 0.01])
    assert table[["n1", "n2"]].to_numpy().tolist() == [[0, 0], [1, 2]]
    np.testing.assert_array_equal(table["jaccard"], [np.nan, 0.5])


def test_bands_end_at_the_ceiling():
    bands = d.equal_chance_bands(table_list(q=[0, 0.01, 0.015, 0.03], is_decoy=[False, False, True, True]))
    assert dict(zip(bands["qbin"], bands["n"], strict=True)) == {"[0,0.01]": 2, "(0.01,0.02]": 1, "(0.02,0.03]": 1}


def test_ties_at_the_bottom_count_in_proportion():
    assert list(
        decoys_among_worst(table_list(q=[0.1, 0.5, 0.5, 0.5, 0.5, 0.9], is_decoy=[0, 1, 0, 0, 0, 1]), [1, 3, 6])
    ) == [1, 1.5, 2]


def test_pep_bins_are_closed_on_opposite_sides():
    ids = table_list(q=[0.1] * 3, pep=[0.05, 0.15, 0.5], is_decoy=[0, 0, 1])
    assert list(d.pep_reliability_bins(ids)["bin"]) == ["[0,0.05]", "(0.1,0.15]", "(0.45,0.5]"]
    assert list(d.pep_reliability_tdc(ids)["bin"]) == ["[0.05,0.1)", "[0.15,0.2)", "[0.45,0.5]"]


def test_ids_are_compared_without_their_run():
    lists = fdrkit.read(
        {"a": pd.DataFrame({"id": ["r1||x", "r2||x", "r2||y"], "q": 0}), "b": pd.DataFrame({"id": ["x", "z"], "q": 0})}
    )
    assert d.scope(lists, [0.01]).iloc[0][["n1", "n2", "jaccard"]].tolist() == [2, 2, 1 / 3]


@pytest.mark.parametrize("block", [2**24, 50])
def test_run_tables_equal_set_arithmetic(monkeypatch, block):
    monkeypatch.setattr(sys.modules["fdrkit.diagnostics.scope"], "_CELLS_PER_BLOCK", block)
    search = simulate.search(1500, runs=5)
    ids, accepted = as_list(search, unit="psm"), search[search["q"] <= 0.05]
    sets = {run: set(rows["peptide"]) for run, rows in accepted[~accepted["is_decoy"]].groupby("run", observed=True)}
    for row in d.run_jaccard(ids, 0.05).itertuples():
        assert row.jaccard == len(sets[row.run1] & sets[row.run2]) / len(sets[row.run1] | sets[row.run2])
    union = d.run_union(ids, 0.05)
    assert list(union["n_target"]) == [len(set().union(*list(sets.values())[: n + 1])) for n in range(5)]
    assert union["n_decoy"].iloc[-1] == accepted["peptide"][accepted["is_decoy"]].nunique()
    assert list(d.per_run(ids, 0.05)["D_alpha"]) == list(accepted.groupby("run", observed=True)["is_decoy"].sum())


@pytest.mark.parametrize("seed", range(5))
def test_benjamini_hochberg(seed):
    p = simulate.p_values(500, seed=seed)[["p"]].round(3)
    adjusted = stats.false_discovery_control(p["p"])
    np.testing.assert_allclose(qvalues.bh_adjust(p["p"]), adjusted)
    row = d.bh_headline(p, 0.05, boundary="add", delta=0.0105).iloc[0]
    assert (row["R_alpha"], row["t_alpha"]) == ((adjusted <= 0.05).sum(), p["p"][adjusted <= 0.05].max())
    assert row["N_boundary"] == p["p"].between(row["t_alpha"], row["t_alpha"] + 0.0105, "right").sum()


def test_a_small_stratum_gets_missing_values_and_a_note():
    table = simulate.p_values(2500).assign(site=np.where(np.arange(2500) < 100, "small", "large"))
    summary = fdrkit.audit(fdrkit.read(table), stratify="site").tables["pi0_storey_summary"].set_index("stratum")
    assert summary["median_pi0"].isna().to_dict() == {"large": False, "small": True}
    assert "2,000" in summary["note"]["small"]
    with pytest.raises(InputError, match="'sight'"):
        fdrkit.audit(fdrkit.read(table), stratify="sight")


@pytest.mark.parametrize("method", METHODS)
def test_pi0_is_near_the_truth_and_survives_odd_input(method):
    assert 0.76 < d.estimate_pi0(simulate.p_values(20_000)["p"], method) < (0.93 if method == "abh" else 0.86)
    for odd in ([0, 1], [0, 0, 0, 1e-300], [0.5] * 50 + [1], np.linspace(0, 0.01, 300)):
        assert 0 <= d.estimate_pi0(odd, method) <= 1


def test_collapse_takes_the_best_of_each_value():
    table = pd.DataFrame(
        {"id": pd.Categorical(["a", "a"]), "is_decoy": False, "q": [0.1, 0.2], "pep": [np.nan, 0.3], "score": [1.0, 2]}
    )
    assert collapse(table, ["id"]).iloc[0][["q", "pep", "score"]].tolist() == [0.1, 0.3, 2]


def test_label_rules():
    rows = [
        ("A", 0, 0.001),
        ("A", 1, 0.002),
        ("A", 1, 0.003),
        ("B", 0, 0.001),
        ("B", 0, 0.002),
        ("B", 1, 0.005),
        ("C", 0, 0.001),
    ]
    table = pd.DataFrame(rows, columns=["Protein.Group", "Decoy", "Global.PG.Q.Value"])
    table = table.assign(**{"Run": "a", "Precursor.Id": range(7), "Q.Value": 0.001})
    expected = {"split": (3, 2), "winning_row": (3, 0), "any_decoy": (1, 2), "majority": (2, 1)}
    for rule, wanted in expected.items():
        ids = fdrkit.read(table, label_rule=rule)["protein_group_global"]
        assert (ids.n_target, ids.n_decoy) == wanted
        assert {row.label_rule: (row.T_alpha, row.D_alpha) for row in d.label_rules(ids).itertuples()} == expected


def test_picked_protein():
    proteins = ["A", "rev_A", "B", "rev_B", "C;D", "rev_D;rev_C", "E"]
    picked = d.picked_protein(table_list(q=[0.1] * 7, proteins=proteins, score=[9, 1, 2, 3, 8, 8, 7]))
    assert list(picked["id"]) == ["A", "rev_D;rev_C", "E", "rev_B"]
    assert list(picked["q"]) == [1, 1, 1, 1]


@pytest.mark.parametrize(("q", "is_decoy"), [([0.0], [0]), ([1.0, 1.0], [0, 1]), ([0.0] * 300, [0, 0, 1] * 100)])
def test_degenerate_lists_are_audited(q, is_decoy):
    audit = fdrkit.audit(table_list(q=q, is_decoy=is_decoy, score=1, pep=0, run="a", proteins="P"))
    assert audit.tables["headline"]["n_target"].tolist() == [is_decoy.count(0)]


def test_audit_imports_no_plotting(small_table):
    script = f"import sys, fdrkit; fdrkit.audit(fdrkit.read({str(small_table)!r})); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"matplotlib", "seaborn", "IPython"} & set(loaded)
