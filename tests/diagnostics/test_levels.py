"""Error by level, mass error and subgroups."""

import numpy as np
import pandas as pd
import pytest
from helpers import counts, only, says

import fdrkit
from fdrkit import diagnostics as d
from fdrkit import simulate


def exported(search, cut=0.01, **options):
    """The targets up to the cut, without decoys, with q-values that claim 1%."""
    kept = search[~search["is_decoy"] & (search["q"] <= cut)].drop(columns="is_decoy")
    return only(fdrkit.read(kept.assign(q=kept["q"] * 0.01 / cut), **options))


def as_table(search):
    return search.drop(columns=["is_entrapment", "pair", "is_correct", "global_q", "protein_q"]).rename(
        columns={"scan": "id"}
    )


def outcome(ids, check):
    return d.checks(ids).set_index("check").loc[check]


@pytest.fixture(scope="module")
def real_searches(data):
    paths = sorted((data.parent / "more-data/searches").iterdir())
    return {path.stem: pd.read_parquet(path).drop(columns="mass", errors="ignore") for path in paths}


def test_levels_count_distinct_bare_peptides_and_protein_groups():
    rows = [("AIK", "P1;P2", 0), ("AL[+1]K", "P1", 0), ("CCK", "rev_P9;P3", 0), ("DDK", "P3", 0), ("EEK", "rev_P8", 1)]
    table = pd.DataFrame(rows, columns=["peptide", "proteins", "is_decoy"]).assign(id=range(5), q=0.001)
    found = d.error_by_level(only(fdrkit.read(table)))
    assert found[["unit", "n_accepted", "basis"]].to_numpy().tolist() == [
        ["psm", 4, "decoys"],
        ["peptide", 3, "decoys"],
        ["protein", 2, "decoys"],
    ]
    assert list(found["fdr"]) == pytest.approx([1 / 4, 1 / 3, 1 / 2])


def test_without_repeats_the_estimate_is_the_stated_rate():
    search = simulate.search(10_000)
    distinct = [f"{n:b}".replace("0", "A").replace("1", "C") for n in search["scan"]]
    found = d.error_by_level(exported(as_table(search).assign(peptide=distinct)))
    assert list(found["fdr"][:2]) == pytest.approx([0.01, 0.01], rel=0.02)


def test_the_estimates_from_q_values_on_real_searches(real_searches):
    close, held = [], []
    for table in real_searches.values():
        counted = d.error_by_level(only(fdrkit.read(table))).set_index("unit")["fdr"]
        estimated = d.error_by_level(exported(table)).set_index("unit")
        assert set(estimated["basis"]) == {"q_values"}
        assert np.isnan(estimated["fdr"]["protein"])
        close.append(1 / 1.5 <= estimated["fdr"]["peptide"] / counted["peptide"] <= 1.5)
        held.append(estimated["fdr_lo"]["protein"] <= counted["protein"] <= estimated["fdr_hi"]["protein"])
    assert np.mean(close) >= 0.8
    assert np.mean(held) >= 0.85


def test_nothing_is_estimated_at_a_level_that_the_tool_filtered(tmp_path):
    def bases(search, tool):
        files = simulate.write(search.query("q <= 0.01 and not is_decoy"), tool, tmp_path)
        return fdrkit.audit(fdrkit.read(files)).tables["error_by_level"]["basis"].fillna("").tolist()

    assert bases(simulate.dia_search(2000), "diann") == ["stated", "q_values", "stated"]
    assert bases(simulate.search(5000), "fragpipe") == ["q_values", "q_values", "stated"]


def test_mass_errors_on_real_searches(real_searches):
    for name, table in real_searches.items():
        assert outcome(exported(table), "mass_error")["outcome"] == "not_evaluable", name
        # It is blind on the two small databases.
        if "mass_error_ppm" in table and not name.startswith(("prest", "pyrococcus")):
            assert outcome(exported(table, 0.05), "mass_error")["outcome"] == "alert", name


def test_mass_errors_follow_the_truth_through_drift():
    search = simulate.search(20_000)
    search["mass_error_ppm"] += search["rt"] / 30 + search["run"].cat.codes
    row = d.mass_error(exported(as_table(search), 0.05)).iloc[0]
    assert row["fdr"] == pytest.approx(0.05, rel=0.25)
    assert row["sigma_ppm"] == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize("tolerance", [0, 3])
def test_mass_errors_abstain_where_they_cannot_tell(tolerance):
    search = simulate.search(5000)
    search["mass_error_ppm"] = search["mass_error_ppm"].clip(1.5 - tolerance / 1.5, 1.5 + tolerance / 1.5)
    assert np.isnan(outcome(exported(as_table(search), 0.05), "mass_error")["value"])


@pytest.mark.parametrize("tool", ["sage", "mokapot", "fragpipe", "maxquant", "table"])
def test_each_table_gives_its_masses(tool, tmp_path):
    search = simulate.search(500)
    ids = only(fdrkit.read(simulate.write(search, tool, tmp_path)))
    for column in ("mass_error_ppm", "rt"):
        np.testing.assert_allclose(np.sort(ids[column]), np.sort(search[column]), atol=0.01)


@pytest.mark.parametrize(
    "file",
    [
        "mzid/msgf_QC_Shew.mzid.gz",
        "pepxml/msfragger_3.5.pepxml",
        "openms/MzTabExporter_2_input.idXML.gz",
        "sage/msmu_tmt.results.sage.tsv",
        "fragpipe/prest_A1.psm.tsv",
    ],
)
def test_confident_real_matches_have_small_mass_errors(data, file):
    ids = only(fdrkit.read(data / file))
    assert (ids["mass_error_ppm"][ids["q"] <= 0.05].abs() < 10).mean() > 0.8


def test_isotope_steps_are_removed_and_open_searches_left_alone():
    table = pd.DataFrame({"scannr": [1, 2], "spectrum_q": 0.001, "calcmass": 1000.0})
    assert list(only(fdrkit.read(table.assign(expmass=[1001.0053548, 999.999])))["mass_error_ppm"]) == pytest.approx(
        [2, -1]
    )
    assert "mass_error_ppm" not in only(fdrkit.read(table.assign(expmass=[1079.966, 1000])))
    assert says(only(fdrkit.read(table.assign(expmass=["unknown", "1000"]))).notes[0], "notes.not_numbers")


def test_an_empty_run_is_a_caution_that_exclude_runs_lifts():
    table = as_table(simulate.search(20_000, "empty_run"))
    audit = fdrkit.audit(fdrkit.read(table))
    assert (audit.verdict, audit.caution) == ("NO_ALERT", True)
    assert audit.tables["subgroups"].query("stands_out")[["by", "group"]].to_numpy().tolist() == [
        ["run", "simulated_4"]
    ]
    without = fdrkit.audit(fdrkit.read(table, exclude_runs="simulated_4.raw"))
    assert not without.caution
    assert only(without.lists).dropped == {"excluded run": (table["run"] == "simulated_4").sum()}
    with pytest.raises(fdrkit.InputError, match="Did you mean 'simulated_4'"):
        fdrkit.read(table, exclude_runs="simulated4")


def test_a_bad_charge_state_stands_out_and_a_stratum_too():
    table = as_table(simulate.search(20_000, "bad_charge"))
    found = d.subgroups(only(fdrkit.read(table.assign(batch=table["charge"] // 5))), stratify=["batch"])
    assert found.query("stands_out")[["by", "group"]].to_numpy().tolist() == [["charge", "5"], ["batch", "1"]]


def test_subgroups_add_up_and_know_modifications():
    table = as_table(simulate.search(5000))
    table["peptide"] = table["peptide"].astype(str) + np.where(table["id"] % 5, "", "M[Oxidation]AARK")
    ids = only(fdrkit.read(table))
    found = d.subgroups(ids)
    assert set(found.query("by == 'modification'")["group"]) == {"none", "Oxidation"}
    assert set(found["by"]) == {"run", "charge", "length", "missed_cleavages", "modification"}
    assert set(found.groupby("by")["T_alpha"].sum()) == {counts(ids)[2]}


@pytest.mark.parametrize("table", [d.error_by_level, d.mass_error, d.subgroups])
@pytest.mark.parametrize("keep", ["q <= 1", "q <= 0.01 and not is_decoy"])
def test_row_order_does_not_matter(table, keep):
    rows = as_table(simulate.search(5000, simulate.Scenario(repeats=2.2, score_step=0.25))).query(keep).round({"rt": 1})
    pd.testing.assert_frame_equal(
        *(table(only(fdrkit.read(one))) for one in (rows, rows.sample(frac=1, random_state=0)))
    )
