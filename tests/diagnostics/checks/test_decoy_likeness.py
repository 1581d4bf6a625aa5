"""Decoys that are other kinds of peptide than the targets, and ties between the two."""

import numpy as np
import pandas as pd
import pytest
from helpers import Page, as_list, only, run, says

import fdrkit
from fdrkit import diagnostics as d
from fdrkit import simulate
from fdrkit.core.accessions import bare_sequence
from fdrkit.core.messages import number_of, say


def reversed_whole(table):
    peptides = table["peptide"].astype(str)
    return table.assign(peptide=peptides.mask(table["is_decoy"], peptides.map(lambda one: bare_sequence(one)[::-1])))


def outcome(ids):
    return d.checks(ids).set_index("check")["outcome"]["decoy_likeness"]


def test_real_searches_alert_only_once_their_decoys_are_reversed(more_data):
    tables = [pd.read_parquet(path) for path in sorted((more_data / "searches").iterdir())]

    def alerts(tables):
        return sum(d.decoy_likeness(only(fdrkit.read(table)))["stands_out"].any() for table in tables)

    assert (len(tables), alerts(tables), alerts(table[table["q"] <= 0.01] for table in tables)) == (16, 0, 0)
    assert alerts(map(reversed_whole, tables)) >= 14


def test_a_cut_export_alerts_with_a_picture_and_advice(tmp_path):
    search = reversed_whole(simulate.search(20_000, "cut_at_1"))
    run("audit", *simulate.write(search, "table", tmp_path), "--out", tmp_path / "report", "--to", "html")
    text = Page(tmp_path / "report/report.html").text
    decoys = search["peptide"][search["is_decoy"]].nunique()
    counts = {"decoys": number_of(decoys, "decoy"), "targets": number_of(0, "target")}
    kind = say("checks.decoy_likeness.by.ends", kind="K/R first")
    assert says(text, "checks.decoy_likeness.unlike_decoys", peptides=kind, **counts)
    assert says(text, "summary.unreliable")
    assert says(text, "checks.decoy_likeness.remedy")
    assert (tmp_path / "report/figures/decoy_likeness.png").exists()


def test_row_order_and_repeats_change_nothing():
    search = reversed_whole(simulate.search(3000))
    again = pd.concat([search, search[:500].assign(scan=lambda rows: rows["scan"] + 9000)]).sample(
        frac=1, random_state=0
    )
    pd.testing.assert_frame_equal(d.decoy_likeness(as_list(again)), d.decoy_likeness(as_list(search)))


def test_another_enzyme_is_known_by_the_targets_ends():
    search = simulate.search(3000)
    search["peptide"] = "A" + search["peptide"].astype(str).str[:-1] + "E"
    assert (outcome(as_list(search)), outcome(as_list(reversed_whole(search)))) == ("not_evaluable", "alert")


@pytest.mark.parametrize("spelling", ["{}K", "K{}", "{}E", "D{}"], ids=["trypsin", "Lys-N", "Glu-C", "Asp-N"])
def test_the_residue_at_which_an_enzyme_cut_is_no_missed_cleavage(spelling):
    search = simulate.search(3000)
    search["peptide"] = search["peptide"].astype(str).map(bare_sequence).str.replace("[KRED]", "", regex=True)
    search["peptide"] = search["peptide"].map(spelling.format)
    assert list(d.decoy_likeness(as_list(search)).query("by == 'missed cleavages'")["kind"]) == ["0"]


@pytest.mark.parametrize("name", ["three decoys", "separate", "targets only", "named after targets"])
def test_many_decoys_are_not_unlike_ones(name):
    search = simulate.search(6000, "three_decoys" if name == "three decoys" else "sound")
    search, options = search.astype({"peptide": str}), {"decoys_per_target": 3} if name == "three decoys" else {}
    if name == "separate":
        search = pd.concat([search[~search["is_decoy"]], simulate.search(40_000, seed=1).query("is_decoy")])
    elif name == "targets only":
        search = search[search["is_decoy"] | (search["q"] <= 0.001)]
    elif name == "named after targets":
        search["peptide"] = search["peptide"].mask(
            search["is_decoy"], np.resize(search["peptide"][~search["is_decoy"]], len(search))
        )
    assert outcome(as_list(search, **options)) == "not_evaluable"


def test_dia_decoys_are_not_checked(tmp_path):
    lists = fdrkit.read(simulate.write(reversed_whole(simulate.dia_search(1000)), "diann", tmp_path))
    assert "alert" not in map(outcome, lists.values())


def test_a_tie_in_metamorpheus_is_half_a_decoy(faults):
    audit = fdrkit.audit(fdrkit.read(faults / "target_decoy_ties/AllPSMs.psmtsv"))
    row = audit.tables["headline"].iloc[0]
    assert (audit.verdict, audit.caution, row["D_alpha"]) == ("NO_ALERT", False, 19.5)
    assert audit.tables["error_by_level"]["fdr"][0] == pytest.approx(row["FDR_hat"])
