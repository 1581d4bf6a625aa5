"""Selecting rows of a result, and what the lists then record."""

import pytest
from helpers import as_list, only, says

import fdrkit
from fdrkit import InputError, simulate

SEARCH = simulate.search(3000)


@pytest.mark.parametrize(
    ("condition", "wanted"),
    [
        ('run != "simulated_1"', SEARCH["run"] != "simulated_1"),
        ('run in ["simulated_1", "simulated_2"] and not is_decoy', (SEARCH["run"].cat.codes < 2) & ~SEARCH["is_decoy"]),
        (
            '"SIM00001" not in proteins or score > 4',
            ~SEARCH["protein"].str.contains("SIM00001") | (SEARCH["score"] > 4),
        ),
        ("score >= -1", SEARCH["score"] >= -1),
    ],
)
def test_a_condition_keeps_its_rows_with_their_q_values(condition, wanted):
    ids = only(fdrkit.select(as_list(SEARCH), condition))
    assert (list(ids["q"]), ids.selection) == (list(SEARCH["q"][wanted]), (condition,))
    assert ids.dropped == {"outside the selection": (~wanted).sum()}
    assert says(fdrkit.audit(ids).warnings[0], "notes.subset")


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ('run != "simulated1"', "Did you mean 'simulated_1'"),
        ("colour == 1", "no column 'colour'"),
        ('__import__("os").getcwd()', "cannot be read"),
        ('run > "a"', "cannot be read"),
        ("run !=", "cannot be read"),
        ("is_decoy", "No target meets"),
    ],
)
def test_bad_conditions(condition, cause):
    with pytest.raises(InputError, match=cause):
        fdrkit.select(as_list(SEARCH), condition)


def test_a_subset_of_the_best_rows_is_no_longer_a_complete_export():
    audit = fdrkit.audit(fdrkit.select(as_list(SEARCH), "q <= 0.01"))
    assert (only(audit.lists).facts.is_complete, audit.verdict == "ALERT") == (False, False)


def test_higher_lists_keep_the_units_of_the_chosen_rows(tmp_path):
    search = simulate.dia_search(500, runs=3).query("q <= 0.2")
    lists = fdrkit.select(fdrkit.read(simulate.write(search, "diann", tmp_path)), 'run == "simulated_2"')
    assert len(lists["precursor_global"]) == len(lists["run_precursor"]) == (search["run"] == "simulated_2").sum()
    assert fdrkit.audit(lists).tables["per_run"]["run"].tolist() == ["simulated_2"]
