"""Verdicts on simulated searches. The rates themselves are measured in benchmarks/verdicts.py."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import as_list, only

import fdrkit
from fdrkit import qvalues, simulate
from fdrkit.diagnostics import checks, verdict_of
from fdrkit.diagnostics.checks import equal_chance
from fdrkit.diagnostics.headline import flags


def outcomes(search, **options):
    return checks(as_list(search, **options)).set_index("check")["outcome"].to_dict()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "scenario",
    ["sound", "small", "tied", "weak", "cut_at_1", "cut_at_5", "three_decoys", "sound_entrapment", "repeats"],
)
def test_sound_searches_get_no_alert(scenario, seed):
    found = outcomes(
        simulate.search(20_000, scenario, seed=seed), decoys_per_target=simulate.SCENARIOS[scenario].decoys_per_target
    )
    assert verdict_of(found.values()) == "NO_ALERT"
    assert found["equal_chance"] == "not_evaluable" or not scenario.startswith("cut")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("scenario", "check"),
    [
        ("low_decoys", "equal_chance"),
        ("learnt_labels", "equal_chance"),
        ("optimistic_q", "decoy_ratio"),
        ("optimistic_pep", "pep_calibration"),
        ("merged_runs", "decoy_ratio"),
        ("unseen_errors_entrapment", "entrapment"),
    ],
)
def test_each_fault_is_caught_by_its_check(scenario, check, seed):
    assert outcomes(simulate.search(5000, scenario, seed=seed))[check] == "alert"


def test_errors_that_no_decoy_imitates_need_entrapment():
    search = simulate.search(20_000, "unseen_errors")
    assert 1 - search["is_correct"][(search["q"] <= 0.01) & ~search["is_decoy"]].mean() > 0.04
    assert verdict_of(outcomes(search).values()) == "NO_ALERT"


@pytest.mark.parametrize("separation", [2.2, 3, 4])
@pytest.mark.parametrize("keep", ["q <= 0.02", "q <= 0.1", "q <= 0.07", "pep <= 0.5", "score > 1"])
@pytest.mark.parametrize("recompute", [False, True])
def test_no_filter_raises_an_alert(separation, keep, recompute):
    search = simulate.search(40_000, simulate.Scenario(separation=separation)).query(keep)
    assert "alert" not in outcomes(search, recompute_q=recompute).values()


def test_a_filter_on_another_score_raises_no_alert():
    search = simulate.search(40_000, "cut_at_5")
    noisy = search.assign(score=search["score"] + np.random.default_rng(0).normal(size=len(search)))
    assert "alert" not in [
        *outcomes(noisy).values(),
        *outcomes(noisy.assign(q=np.nan), score_direction="higher").values(),
    ]


@pytest.mark.parametrize("recompute", [False, True])
def test_filtered_targets_with_all_their_decoys_raise_no_alert(recompute):
    found = outcomes(simulate.search(20_000).query("is_decoy or q <= 0.01"), recompute_q=recompute)
    assert (found["equal_chance"], found["pep_calibration"]) == ("not_evaluable", "pass")
    assert found["decoy_ratio"] != "alert"


def test_a_rescorer_that_separates_the_labels_widely_still_alerts():
    assert outcomes(simulate.search(20_000, simulate.Scenario(label_leak=2.5)))["equal_chance"] == "alert"


def test_separate_target_and_decoy_searches_raise_no_alert():
    rng = np.random.default_rng(0)
    target = np.maximum(rng.normal(size=20_000), np.where(rng.random(20_000) < 0.5, rng.normal(4, 1, 20_000), -9))
    table = pd.DataFrame({"score": [*target, *rng.normal(size=20_000)], "is_decoy": np.arange(40_000) >= 20_000})
    table = table.assign(id=table.index, q=0.5 * qvalues.tdc_qvalues(table["score"], table["is_decoy"]))
    assert fdrkit.audit(fdrkit.read(table)).verdict != "ALERT"


def test_too_few_decoys_do_not_pass():
    assert set(outcomes(simulate.search(100)).values()) == {"not_evaluable"}


def test_recomputed_q_and_constant_peps_are_not_evaluable():
    found = outcomes(simulate.search(20_000).assign(pep=0.01), recompute_q=True)
    assert (found["decoy_ratio"], found["pep_calibration"]) == ("not_evaluable", "not_evaluable")


@pytest.mark.parametrize(
    ("fault", "check"),
    [
        ({"q_factor": 0.87}, "decoy_ratio"),
        ({"pep_factor": 0.74}, "pep_calibration"),
        ({"decoy_shift": 0.25}, "equal_chance"),
    ],
)
def test_a_slight_fault_is_a_caution_however_certain(fault, check):
    ids = as_list(simulate.search(200_000, simulate.Scenario(**fault)))
    table = checks(ids).set_index("check")
    assert (table["outcome"][check], table["caution"][check]) == ("not_evaluable", True)
    assert "alert" not in set(table["outcome"])


def test_a_shortage_that_a_filter_might_explain_gives_both_readings():
    search = simulate.search(20_000, "low_decoys").query("score > 0.6")
    audit = fdrkit.audit(as_list(search))
    assert audit.caution
    assert audit.findings["table"]["equal_chance"].case is equal_chance.TWO_READINGS
    assert not fdrkit.audit(as_list(search, filtered_on="own_q")).caution
    assert fdrkit.audit(as_list(search, filtered_on="none")).verdict == "ALERT"


@pytest.mark.parametrize(("separation", "correct_share"), [(2.0, 0.6), (1.5, 0.6), (2.5, 0.8), (3.0, 0.9)])
def test_true_matches_at_the_bottom_raise_no_alert(separation, correct_share):
    plan = simulate.Scenario(separation=separation, correct_share=correct_share)
    assert not [seed for seed in range(5) if "alert" in outcomes(simulate.search(10_000, plan, seed=seed)).values()]


@pytest.mark.parametrize("scenario", ["low_decoys", "learnt_labels", "optimistic_q", "optimistic_pep"])
def test_faults_are_caught_under_repeats(scenario):
    assert "alert" in outcomes(simulate.search(20_000, replace(simulate.SCENARIOS[scenario], repeats=2.2))).values()


def test_real_searches(data):
    found = {}
    for path in sorted((data.parent / "more-data/searches").iterdir()):
        table = checks(only(fdrkit.read(path))).query("check != 'entrapment'")
        found[path.stem] = "alert" in set(table["outcome"])
    assert [found.pop(name) for name in list(found) if "xtandem" in name] == [True, True]
    assert len(found) == 14
    assert sum(found.values()) <= 1


def test_contrasts_never_set_the_verdict(tmp_path):
    audit = fdrkit.audit(fdrkit.read(simulate.write(simulate.dia_search(), "diann", tmp_path)))
    assert audit.tables["headline"].set_index("list")["verdict"]["precursor_min_run_q"] == "ALERT"
    assert audit.verdict == "NO_ALERT"


def test_flags():
    row = {
        "n_decoy": 9,
        "D_alpha": 49,
        "CV_hat": 0.15,
        "D_alpha_win": 19,
        "IPE": np.nan,
        "FDR_hat": 0.013,
        "effect_abs": 0.1,
    }
    assert list(flags(row, 0.01).values()) == [
        "CAUTION",
        "OK",
        "CAUTION_sparse",
        "NA",
        "CAUTION_slightly_high",
        "OK",
        "CAUTION",
    ]
    none_accepted = flags({**row, "D_alpha": 0, "CV_hat": np.nan}, 0.01)
    assert (none_accepted["flag_CV"], none_accepted["status"]) == ("PROBLEM_granular", "REVIEW_NEEDED")
