"""The settings that diagFDR has too."""

import numpy as np
import pandas as pd
import pytest
from helpers import as_list, only
from scipy.stats import false_discovery_control
from threadpoolctl import threadpool_info

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.diagnostics import pi0

P = np.random.default_rng(0).beta(0.3, 1, 150)


def p_table(**columns):
    return pd.DataFrame({"id": [f"f{number}" for number in range(len(P))], "p": P, **columns})


def test_grids_and_minimum_sizes():
    lists = fdrkit.read(p_table())
    assert fdrkit.audit(lists).tables["pi0_storey"]["pi0_hat"].isna().all()
    grids = {"lambdas": "0.2,0.4", "u_grid": [0.05, 0.5], "t_grid": [0.01, 0.1]}
    tables = fdrkit.audit(lists, **grids, min_n_storey=150, min_n_calibration=150).tables
    assert list(tables["pi0_storey"]["pi0_hat"]) == pytest.approx([(P > 0.2).mean() / 0.8, (P > 0.4).mean() / 0.6])
    assert list(tables["p_calibration_ecdf"]["Fhat"]) == pytest.approx([(P <= 0.05).mean(), (P <= 0.5).mean()])
    assert list(tables["fdr_curve"]["R"]) == [(P <= 0.01).sum(), (P <= 0.1).sum()]


@pytest.mark.parametrize("setting", [{"lambdas": [0.5, 1]}, {"t_grid": [0.2, 0.1]}, {"u_grid": [0.5]}])
def test_a_grid_that_cannot_work_is_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        fdrkit.audit(fdrkit.read(p_table()), **setting)


def test_pep_thresholds():
    search = simulate.search(2000)
    (row,) = fdrkit.audit(as_list(search), pep_thresholds=0.3).tables["pep_decoy_sanity"].itertuples()
    assert (row.threshold, row.decoy_le) == (0.3, len(search.query("is_decoy and pep <= 0.3")))


def test_the_ids_that_benjamini_hochberg_accepts():
    table = p_table(run=np.tile(["a", "b"], 75))
    for strata, parts in (([], [table]), (["run"], [part for _, part in table.groupby("run")])):
        wanted = {name for part in parts for name in part["id"][false_discovery_control(part["p"]) <= 0.05]}
        found = fdrkit.audit(fdrkit.read(table), 0.05, stratify=strata).tables["bh_accepted"]
        assert wanted and sorted(found["id"]) == sorted(wanted)


def test_a_plain_table_is_described_in_the_users_words(tmp_path):
    facts = {"scope": "run", "q_source": "my rescorer", "provenance": "searched in May"}
    described = as_list(search := simulate.search(2000), **facts).describe()
    assert [described["scope"], described["q_source"], described["provenance"][-1]] == list(facts.values())
    with pytest.raises(InputError, match="plain table"):
        fdrkit.read(simulate.write(search, "sage", tmp_path), scope="run")


def test_scopes_are_compared_with_or_without_the_run():
    first = pd.DataFrame({"id": ["x", "x", "y"], "run": ["a", "b", "a"], "q": 0.001})
    lists = fdrkit.read({"one": first, "two": first.assign(q=[0.001, 0.5, 0.001])})
    found = [fdrkit.audit(lists, keep_run=keep).tables["scope"].query("alpha == 0.01") for keep in (False, True)]
    assert [table["jaccard"].item() for table in found] == pytest.approx([1, 2 / 3])


def test_the_flags_as_a_sentence():
    searches = [simulate.search(300), simulate.search(40_000), simulate.search(300).query("not is_decoy")]
    small, large, blind = (fdrkit.audit(as_list(one)).tables["headline"]["interpretation"].item() for one in searches)
    assert "ask for a review of: few decoys" in small
    assert large == "The rules of thumb raise no flag."
    assert blind.startswith("None of the rules")


def test_small_solves_run_on_one_blas_thread(monkeypatch):
    def threads(_):
        return max((pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"), default=1) / 10

    monkeypatch.setattr(pi0, "_langaas", threads)
    assert pi0.estimate_pi0(only(fdrkit.read(p_table()))["p"], "langaas") == 0.1
