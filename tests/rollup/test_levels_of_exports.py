"""Each q-value and filter of a tool's export counts at its level, in the audit and in the filter alike."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import only, says

import fdrkit
from fdrkit import simulate
from fdrkit.cli.filtered_file import write_filtered
from fdrkit.rollup.matches import single_rows
from fdrkit.rollup.without_decoys import most_false_by_q


def levels(path, table="error_by_level", **options):
    return fdrkit.audit(fdrkit.read(path, **options)).tables[table].set_index("unit")


@pytest.fixture
def psm_table(tmp_path):
    return simulate.write(simulate.search(8000), "table", tmp_path / "inputs")[0]


@pytest.fixture
def filtered(tmp_path):
    def rows_and_words(path, level, **parameters):
        said = write_filtered({"inputs": path, **parameters}, level, tmp_path / "out.tsv")
        return pd.read_csv(tmp_path / "out.tsv", sep="\t"), " ".join(said)

    return rows_and_words


@pytest.mark.parametrize(
    ("case", "column", "groups", "rows"),
    [
        ("alphadia_protein_q", "pg", 200, None),
        ("spectronaut_protein_q", "PG.ProteinGroups", 50, 200),
        ("diann_protein_filter_keeps_failed_precursors", "Protein.Group", 50, 720),
    ],
)
def test_the_protein_filter_goes_by_every_q_of_the_tool(faults, filtered, case, column, groups, rows):
    table, _ = filtered(faults / case, "protein")
    assert table[column].nunique() == groups == levels(faults / case)["n_accepted"]["protein"]
    assert rows in (None, len(table))


def test_a_level_rests_on_the_precursors_accepted_experiment_wide(faults, filtered):
    assert levels(faults / "diann_level_table_mixes_scopes")["n_accepted"].tolist()[:2] == [180, 180]
    table, said = filtered(faults / "diann_peptide_filter_ignores_global_q", "peptide")
    assert table["Stripped.Sequence"].nunique() == 180
    assert "Read 800 rows and wrote 720. Left out: 80 (Global.Q.Value above 1%)." in said


def test_a_kept_peptide_keeps_all_its_rows(faults, filtered):
    table, _ = filtered(faults / "filter_drops_rows_of_kept_peptides_unsaid", "peptide")
    assert set(table.groupby("Stripped.Sequence").size()) == {4}


@pytest.mark.parametrize("level", ["precursor", "protein"])
def test_an_empty_channel_is_left_out(faults, filtered, level):
    assert set(filtered(faults / "diann_channel_q", level)[0]["Channel"]) == {0, 4}


@pytest.mark.parametrize("level", ["peptide", "protein"])
def test_a_kept_peptide_keeps_its_transferred_matches(faults, filtered, level):
    path = faults / "maxquant_filter_transfers/evidence.txt"
    (table, said), whole = filtered(path, level), pd.read_csv(path, sep="\t")
    transfers = whole[
        (whole["Type"] == "MULTI-MATCH") & whole["Sequence"].isin(table["Sequence"][table["Score"].notna()])
    ]
    assert set(table["id"][table["Type"] == "MULTI-MATCH"]) == set(transfers["id"])
    assert len(transfers) == 200
    assert f"Read {len(whole):,} rows and wrote {len(table):,}." in said
    assert "run3" not in set(filtered(path, level, exclude_runs="run3")[0]["Raw file"])


def test_maxquants_decoys_are_named_by_their_leading_protein(faults, exports):
    row = levels(faults / "maxquant_protein_level_ignores_decoys").loc["protein"]
    assert row[["n_accepted", "fdr", "basis"]].tolist() == [500, 39 / 500, "decoys"]
    groups = fdrkit.audit(fdrkit.read(exports / "maxquant_unfiltered.evidence.txt.gz")).tables["protein_groups"]
    assert groups["is_decoy"].value_counts().to_dict() == {False: 1045, True: 46}


def test_a_peptide_counts_once(faults):
    assert levels(faults / "modification_specific_peptides_counted_twice")["n_accepted"]["peptide"] == 150
    audit = fdrkit.audit(fdrkit.read(faults / "concatenated_peptide_lists", unit="peptide"))
    assert audit.tables["headline"].iloc[0][["T_alpha", "D_alpha", "verdict"]].tolist() == [425, 19, "ALERT"]


def test_a_real_diann_report_of_15_runs(exports, filtered):
    path = exports / "diann_15_runs.report.tsv.gz"
    assert levels(path)["n_accepted"].tolist() == [365, 281, 39]
    assert levels(path, "error_as_exported").loc[
        ["precursor", "protein"], ["n_accepted", "n_failing"]
    ].to_numpy().tolist() == [[426, 61], [45, 6]]
    assert filtered(path, "protein")[0]["Protein.Group"].nunique() == 39


def test_the_dia_estimates_against_hidden_decoys(data):
    table = pd.read_parquet(data / "diann/msmu_2x_decoys.report.parquet")
    counted, hidden = (
        levels(rows, "error_as_exported").loc["precursor"] for rows in (table, table[table["Decoy"] == 0])
    )
    assert (counted["basis"], hidden["basis"]) == ("decoys", "q_bound")
    assert [counted["fdr"], hidden["fdr"], hidden["fdr_hi"]] == pytest.approx([0.015, 0.014, 0.024], abs=0.0005)


def test_the_bound_from_q_values_takes_the_best_threshold():
    assert most_false_by_q(np.array([0.01] * 100 + [0.5] * 2 + [np.nan])) == pytest.approx(1 + 3)
    assert most_false_by_q(np.array([0.01] * 100 + [0.04] * 100)) == pytest.approx(8)


def test_decoys_that_lack_a_q_value_of_the_level_count_no_errors_there():
    search = simulate.dia_search(1500)
    table = simulate.writers.diann_report(search)
    table.loc[search["is_decoy"], "Global.PG.Q.Value"] = np.nan
    assert levels(table)["basis"].tolist() == ["decoys", "decoys", "stated"]


def test_each_filter_has_its_level_threshold_and_origin(tmp_path, filtered):
    def filters(search, tool):
        ids = only(fdrkit.read(simulate.write(search, tool, tmp_path)))
        return [tuple(one.values()) for one in ids.describe()["filters"]]

    search = simulate.search(20_000)
    cut = search.query("q <= 0.01 and protein_q <= 0.01 and not is_decoy")
    assert filters(search, "sage") == []
    assert ("protein", 0.01, "file") in filters(cut, "sage")
    assert filters(cut, "maxquant") == [("psm", 0.01, "tool"), ("protein", 0.01, "tool")]
    assert "assumed" in filtered(tmp_path / "simulated_msms.txt", "protein")[1]


def test_the_filter_warns_of_an_alert_and_of_entrapments(tmp_path, filtered):
    def warnings(scenario):
        return filtered(simulate.write(simulate.search(10_000, scenario), "table", tmp_path), "peptide")[1]

    assert "Warning" not in warnings("sound_entrapment")
    assert "raises an alert" in warnings("optimistic_q")
    assert "peptides are entrapments" in warnings("unseen_errors_entrapment")


def test_merged_rows_are_counted_with_the_row_that_stands_for_them(write, filtered):
    path = write("R.FileName | EG.PrecursorId | EG.Qvalue\n" + "a | X.2 | 0.001\n" * 2 + "a | Y.2 | 0.5\n" * 3)
    assert "Read 5 rows and wrote 2. Left out: 3 (q-value above 1%)." in filtered(path, None)[1]


@pytest.mark.parametrize("damage", ["another file", "not json", "no level"])
def test_a_record_that_does_not_match_is_not_used(psm_table, tmp_path, filtered, damage):
    filtered(psm_table, "protein")
    out, record = tmp_path / "out.tsv", tmp_path / "out.tsv.fdrkit.json"
    assert json.loads(record.read_text()).items() >= {"level": "protein", "alpha": 0.01, "basis": "decoys"}.items()
    assert levels(out)["basis"]["protein"] == "stated"
    if damage == "another file":
        out.write_text("".join(out.read_text().splitlines(keepends=True)[:-1]))
    else:
        record.write_text("[" if damage == "not json" else record.read_text().replace("protein", "gene"))
    assert levels(out)["basis"]["protein"] == "q_values"
    assert says(only(fdrkit.read(out)).notes[0], "notes.stale_record")


def test_the_groups_of_a_replaced_output_do_not_stay_beside_it(psm_table, tmp_path, filtered):
    filtered(psm_table, "protein")
    filtered(psm_table, "peptide")
    assert sorted(path.name for path in tmp_path.glob("out*")) == ["out.tsv", "out.tsv.fdrkit.json"]


@pytest.mark.parametrize("keep", ["q <= 1", "q <= 0.02 and not is_decoy"])
def test_pooling_the_runs_of_a_precursor_changes_nothing(keep, monkeypatch):
    table, rng = simulate.writers.diann_report(simulate.dia_search(1500).query(keep)), np.random.default_rng(0)
    table["Channel.Q.Value"] = rng.uniform(0, 0.012, len(table))
    table["Protein.Group"] = table["Protein.Group"].astype(str).mask(rng.random(len(table)) < 0.05, "OTHER")
    lists = fdrkit.read(table.drop(columns="Global.PG.Q.Value"))
    pooled, kept = fdrkit.audit(lists).tables, fdrkit.accepted(lists, "protein")
    monkeypatch.setattr("fdrkit.rollup.ladder.pooled_rows", lambda ids, rows, _: single_rows(ids, rows))
    single = fdrkit.audit(lists).tables
    for name in ("error_by_level", "error_as_exported", "error_by_evidence", "protein_groups"):
        pd.testing.assert_frame_equal(pooled[name], single[name])
    pd.testing.assert_frame_equal(kept, fdrkit.accepted(lists, "protein"))
