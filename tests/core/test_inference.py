"""How an export was made: what is inferred, what overrides it, and what follows from it."""

import numpy as np
import pandas as pd
import pytest
from helpers import as_list, only

import fdrkit
from fdrkit import qvalues, simulate


def facts(ids):
    return {name: (fact.value, fact.origin) for name, fact in vars(ids.facts).items()}


def separate_search(n=10_000):
    rng = np.random.default_rng(0)
    target = np.maximum(rng.normal(size=n), np.where(rng.random(n) < 0.6, rng.normal(4, 1, n), -9))
    table = pd.DataFrame(
        {"id": [*range(n)] * 2, "score": [*target, *rng.normal(size=n)], "is_decoy": np.arange(2 * n) >= n}
    )
    return table.assign(q=0.4 * qvalues.tdc_qvalues(table["score"], table["is_decoy"]))


def by_protein(search):
    """What a filter at 1% on both matches and proteins leaves."""
    return search.query("q <= 0.01 and protein_q <= 0.01")


@pytest.mark.parametrize(
    ("keep", "expected"),
    [
        ("q <= 1", ("none", "rows")),
        ("q <= 0.01", ("own_q", "file")),
        ("score > 2.2", ("own_q", "rows")),
        ("is_decoy or q <= 0.01", ("targets_only", "rows")),
        ("q <= 0.01 and (not is_decoy or scan % 20 == 0)", ("other_level", "rows")),
    ],
)
def test_the_filter_is_inferred_whatever_the_row_order(keep, expected):
    search = simulate.search(20_000).query(keep)
    assert facts(as_list(search))["filtered_on"] == expected
    assert facts(as_list(search.sample(frac=1, random_state=0))) == facts(as_list(search))


def test_a_parameter_overrides_each_fact_in_read_and_in_audit():
    given = {"competition": "separate", "filtered_on": "other_level", "ranked_by_score": False, "two_pass": True}
    search = simulate.search(3000)
    for ids in (as_list(search, **given), only(fdrkit.audit(as_list(search), **given).lists)):
        assert facts(ids) == {name: (value, "user") for name, value in given.items()}
        assert ids.describe()["export_facts"]["two_pass"]["origin"] == "user"


def test_separate_searches_are_scaled_by_their_own_pi0():
    audit = fdrkit.audit(fdrkit.read(separate_search()))
    assert audit.tables["headline"]["FDR_hat"][0] == pytest.approx(0.01, rel=0.15)
    assert audit.verdict == "NO_ALERT"
    assert fdrkit.audit(fdrkit.read(separate_search().eval("q = q / 3"))).verdict == "ALERT"


def test_a_separate_search_that_was_cut_gives_no_estimate_and_no_alert():
    audit = fdrkit.audit(fdrkit.read(separate_search().query("q <= 0.01")))
    assert only(audit.lists).facts.is_separate
    assert audit.tables["headline"][["FDR_hat", "fdp_hi"]].isna().all(axis=None)
    assert audit.verdict == "NOT_EVALUABLE"


@pytest.mark.parametrize("tool", ["fragpipe", "maxquant", "sage", "diann", "alphadia"])
def test_a_filter_on_proteins_withholds_the_decoy_estimate(tool, tmp_path):
    search = (simulate.dia_search if tool in ("diann", "alphadia") else simulate.search)(10_000)
    audit = fdrkit.audit(fdrkit.read(simulate.write(by_protein(search), tool, tmp_path)))
    name, ids = next(iter(audit.lists.items()))
    assert ids.facts.filtered_on.level == "protein"
    assert audit.rows("stability", name)[["FDR_hat", "fdp_lo", "fdp_hi"]].isna().all(axis=None)
    assert "pass" not in set(audit.rows("checks", name)["outcome"])


@pytest.mark.parametrize("tool", ["fragpipe", "maxquant"])
def test_the_rows_can_refute_a_tools_default_filter(tool, tmp_path):
    assert only(fdrkit.read(simulate.write(simulate.search(5000), tool, tmp_path))).facts.is_complete


def test_a_recount_on_another_score_never_alerts(tmp_path):
    search = simulate.search(20_000, "sound_entrapment")
    search["score"] = np.random.default_rng(0).normal(size=len(search)) - search["is_decoy"]
    audit = fdrkit.audit(fdrkit.read(simulate.write(search, "mzidentml", tmp_path)))
    assert not audit.lists["psm"].facts.ranked_by_score.value
    assert "alert" not in set(audit.rows("checks", "psm_recount")["outcome"])


@pytest.mark.parametrize("recompute", [False, True])
@pytest.mark.parametrize("keep", ["q <= 0.01", "q <= 0.0083"])
def test_no_check_passes_above_the_cut(keep, recompute):
    ids = as_list(simulate.search(20_000).query(keep), recompute_q=recompute)
    assert [fdrkit.audit(ids, alpha).verdict for alpha in (0.005, 0.05)] == ["NO_ALERT", "NOT_EVALUABLE"]


def test_audit_refuses_a_ceiling_that_targets_exceed():
    with pytest.raises(fdrkit.InputError, match="q_max_export"):
        fdrkit.audit(as_list(simulate.search(2000)), q_max_export=0.01)


@pytest.mark.parametrize(("size", "cut"), [(201, None), (420, None), (5000, 0.005)])
def test_a_filter_below_the_usual_one_is_read_only_from_a_list_long_enough_to_show_it(size, cut):
    q = np.arange(size) // 201 / size
    q[-1] = 0.00498
    ids = only(fdrkit.read(pd.DataFrame({"id": np.arange(size), "q": q, "is_decoy": False})))
    assert ids.cut_at == cut
    assert [(one.threshold, one.origin) for one in ids.filters] == [(cut, "file") if cut else (0.01, "rows")]
