"""Conditions, fractions, repeated injections, plexes and references."""

import shlex

import numpy as np
import pandas as pd
import pytest
from experiments import assert_finds_the_changes, compare, matrix, save
from helpers import manifest, run, said, says

from fdrkit import InputError

CONDITIONS = ["ctrl"] * 3 + ["drug"] * 3
NAMES = ["ctrl_1", "ctrl_2", "ctrl_3", "drug_1", "drug_2", "drug_3"]
SHEET = {"sample": NAMES, "condition": CONDITIONS}


def status(result, check):
    return result.findings[check].status.name


def test_conditions_in_two_spellings_are_one_unless_levels_names_both():
    table, names = matrix(NAMES, CONDITIONS), ["1 \N{MICRO SIGN}M", "1\N{GREEK SMALL LETTER MU}M", "1 \N{MICRO SIGN}m"]
    result = compare(table, SHEET | {"condition": ["Ctrl", "ctrl", "ctrl", *names]})
    assert (len(result.design.levels), len(result.warnings)) == (2, 2)
    assert says(result.warnings, "notes.spellings", conditions="'ctrl', 'Ctrl'")
    genotypes = SHEET | {"condition": ["Aa"] * 3 + ["aa"] * 3}
    assert compare(table, genotypes, levels=["aa", "Aa"]).design.levels == ("aa", "Aa")


@pytest.mark.parametrize(
    ("word", "role"),
    [("not applicable", "left out"), ("Not Available", "left out"), ("QC", "left out"), ("Pool_1", "reference")],
)
def test_runs_without_a_condition_make_no_group(word, role):
    table = matrix([*NAMES, "x1", "x2", "spare"], [*CONDITIONS, *"xxx"])
    result = compare(table, sheet := {"sample": [*NAMES, "x1", "x2"], "condition": [*CONDITIONS, word, word]})
    assert result.design.levels == ("ctrl", "drug")
    assert list(result.tables["experiment"]["role"]) == ["sample"] * 6 + [role, role, "left out"]
    assert word in compare(table, sheet, contrasts=[f"{word} vs ctrl"]).design.levels


@pytest.mark.parametrize("name", ["reference", "Empty vector", "Norm"])
def test_a_real_group_may_have_a_name_like_a_references(name):
    conditions = [*CONDITIONS, name, name, name]
    assert (
        name
        in compare(matrix("abcdefghi", conditions), {"sample": [*"abcdefghi"], "condition": conditions}).design.levels
    )


def in_fractions(shares=(0.2, 0.3, 0.5)):
    whole = matrix(NAMES, CONDITIONS)
    parts = {f"{name}_F{number}": whole[name] * share for name in NAMES for number, share in enumerate(shares, 1)}
    sheet = {"file": [f"{name}.raw" for name in parts], "condition": np.repeat(CONDITIONS, len(shares))}
    return whole, whole.iloc[:, :2].assign(**parts), sheet


@pytest.mark.parametrize(
    "columns",
    [
        {"source name": np.repeat(NAMES, 3), "comment[fraction identifier]": [1, 2, 3] * 6},
        {"BioReplicate": np.repeat([1, 2, 3] * 2, 3), "Fraction": [1, 2, 3] * 6},
        {"fraction": ["F1", "F2", "F3"] * 6},
        {"sample": np.repeat(NAMES, 3)},
    ],
    ids=["SDRF", "MSstats", "no column of samples", "fractions in the names"],
)
@pytest.mark.parametrize("is_logged", [False, True])
def test_fractions_are_summed_before_the_log(columns, is_logged):
    whole, table, sheet = in_fractions()
    table.iloc[0, 2:5] = [np.nan, np.nan, whole.iloc[0, 2]]
    if is_logged:
        table.iloc[:, 2:] = np.log2(table.iloc[:, 2:])
    result = compare(table, sheet | columns, normalize="none")
    np.testing.assert_allclose(result.data.values, np.log2(whole[NAMES]))
    assert list(result.tables["experiment"].groupby("sample", sort=False).size()) == [3] * 6
    assert (result.verdict, result.caution) == ("NO_ALERT", False)


def test_fractions_of_unknown_samples_are_refused_and_the_formula_can_keep_them_apart():
    _, table, sheet = in_fractions()
    table.columns = [*table.columns[:2], *(runs := [f"run{number}" for number in range(18)])]
    sheet |= {"file": runs, "fraction": [1, 2, 3] * 6}
    with pytest.raises(InputError, match="does not say which are of one sample"):
        compare(table, sheet)
    assert len(compare(table, sheet, formula="~ condition + fraction").data.sheet) == 18


def test_repeated_injections_are_averaged_if_two_samples_remain_in_each_group():
    runs, conditions = [f"run{number}" for number in range(12)], np.repeat(CONDITIONS, 2)
    table, sheet = matrix(runs, conditions), {"comment[data file]": runs, "factor value[x]": conditions}
    result = compare(table, sheet | {"source name": np.repeat(NAMES, 2)}, normalize="none")
    assert (list(result.data.sheet.index), status(result, "replicates")) == (NAMES, "PASS")
    np.testing.assert_allclose(result.data.values[:, 0], np.log2(table[["run0", "run1"]]).mean(axis=1))
    for heading in ("source name", "mouse"):
        result = compare(table, sheet | {heading: np.repeat(["a", "b"], 6)})
        assert (len(result.data.sheet), status(result, "replicates")) == (12, "CAUTION")


def test_replicate_numbers_pair_nothing():
    table = matrix(NAMES, CONDITIONS, plexes=[1, 2, 3] * 2)
    result = compare(table, SHEET | {"characteristics[biological replicate]": [1, 2, 3] * 2})
    assert (result.warnings, status(result, "unused_factor")) == ((), "PASS")


def in_plexes(*plexes):
    conditions = [condition for plex in plexes for condition in plex.split()]
    numbers = [number for number, plex in enumerate(plexes, 1) for _ in plex.split()]
    names = [f"s{number}" for number in range(len(numbers))]
    return matrix(names, conditions, numbers), {"sample": names, "condition": conditions, "plex": numbers}


def test_the_plex_is_in_the_model_unless_a_formula_is_given():
    table, sheet = in_plexes(*["ctrl drug"] * 4)
    assert_finds_the_changes(result := compare(table, sheet))
    assert (result.settings.formula, result.design.covariates) == ("~ condition + plex", {"plex": "categorical"})
    result = compare(table, sheet, formula="~ condition")
    assert (result.design.covariates, status(result, "unused_factor")) == ({}, "CAUTION")


def test_groups_that_share_no_plex_are_linked_by_a_third_or_by_the_references():
    assert_finds_the_changes(compare(*in_plexes("ctrl ctrl ctrl x x x", "x x x drug drug drug")))
    result = compare(*in_plexes("ref ctrl ctrl", "ref ctrl ctrl", "ref drug drug", "ref drug drug"), normalize="none")
    changes = result.tables["comparisons"].set_index("id")["log2_change"].sort_index()
    assert (changes[:20].mean(), changes[20:].abs().max() < 1) == (pytest.approx(2, abs=0.15), True)
    assert says(result.data.steps, "steps.references")


def test_without_a_reference_such_a_comparison_is_refused_and_the_others_are_made():
    with pytest.raises(InputError, match=said("notes.unlinked", comparisons="'drug vs ctrl'", column="'plex'")):
        compare(*in_plexes("ctrl ctrl ctrl", "drug drug drug"))
    result = compare(*in_plexes("ctrl ctrl drug drug", "ctrl drug", "x x x"))
    assert_finds_the_changes(result)
    assert set(result.tables["comparisons"].query("comparison == 'x vs ctrl'")["status"]) == {"not tested"}
    assert says(result.warnings[0], "notes.unlinked", comparisons="'x vs ctrl'")


def test_an_unused_factor_is_a_caution_whose_next_step_finds_the_changes(tmp_path):
    table, sheet = in_plexes(*["ctrl drug"] * 4)
    save(tmp_path / "matrix.tsv", table)
    save(tmp_path / "sheet.csv", pd.DataFrame(sheet).rename(columns={"plex": "gel"}))
    run(*shlex.split("audit matrix.tsv -p samples sheet.csv --to csv --out out --fail-on-alert"), cwd=tmp_path)
    record = manifest(tmp_path / "out")
    assert (record["caution"], "~ condition + gel" in record["next_command"]) == (True, True)
    run(*record["next_command"][1:], cwd=tmp_path)
    assert not manifest(tmp_path / "out")["caution"]
    assert pd.read_csv(tmp_path / "out/tables/comparison_summary.csv")["n_up"].item() >= 20
