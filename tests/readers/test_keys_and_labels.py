"""Rows are merged only on a key that is unique, and labels are held against the accessions."""

import numpy as np
import pandas as pd
import pytest
from helpers import counts, only

import fdrkit
from fdrkit import InputError, simulate

SEARCH = simulate.search(3000, runs=3).astype({"run": str, "peptide": str, "protein": str})
SEARCH["scan"] = SEARCH.groupby("run").cumcount()
ACCEPTED = counts(only(fdrkit.read(SEARCH[["score", "is_decoy"]])))


def pin(spec_id, search=SEARCH, **columns):
    named = {"SpecId": spec_id, "Label": np.where(search["is_decoy"], -1, 1), "ScanNr": search["scan"]}
    return pd.DataFrame(
        {**named, **columns, "X": search["score"], "Peptide": search["peptide"], "Proteins": search["protein"]}
    )


def comet(search, **columns):
    named = {"scan": search["scan"], "num": 1, "e-value": 10 ** -search["score"], "plain_peptide": search["peptide"]}
    return pd.DataFrame({**named, "protein": search["protein"], **columns})


SCANS = SEARCH["scan"].astype(str)
MERGED = {
    "run and scan in SpecId": pin(SEARCH["run"] + "-" + SCANS),
    "as MSFragger names them": pin(SEARCH["run"] + "." + SCANS + "." + SCANS + ".2_1"),
    "as Comet names them": pin("data/" + SEARCH["run"] + "_" + SCANS + "_2_1"),
    "SpecIds that say nothing": pin(np.arange(len(SEARCH)) + 10_000),
    "first ranks": comet(SEARCH),
    "first ranks with their times": comet(SEARCH, retention_time_sec=np.arange(len(SEARCH))),
}


@pytest.mark.parametrize("name", MERGED)
def test_runs_that_share_scan_numbers_keep_their_rows_in_any_order(name):
    options = {"score_col": "X"} if "X" in MERGED[name] else {}
    for table in (MERGED[name], MERGED[name].sample(frac=1, random_state=0)):
        assert counts(only(fdrkit.read(table, **options))) == ACCEPTED


def test_runners_up_still_lose_where_nothing_gives_their_rank():
    rng = np.random.default_rng(0)
    first = SEARCH.assign(scan=np.arange(len(SEARCH)))
    second = first.assign(
        score=first["score"].min() - 1, is_decoy=rng.random(len(first)) < 0.5, peptide="AAK", protein="P1"
    )
    both = pd.concat([first, second], ignore_index=True)
    assert counts(only(fdrkit.read(pin(both.index + 10_000, both), score_col="X"))) == ACCEPTED


def test_the_rank_of_a_pin_is_read_from_its_spec_ids():
    both = pd.concat([SEARCH.assign(rank="1"), SEARCH.assign(rank="2", score=SEARCH["score"] - 1)], ignore_index=True)
    table = pin(both["run"] + "_" + both["scan"].astype(str) + "_2_" + both["rank"], both, ExpMass=both.index)
    assert only(fdrkit.read(table, score_col="X", rank=1)).dropped == {"other rank": len(SEARCH)}


def test_files_of_different_runs_with_one_name_are_combined(tmp_path):
    for number, (_, search) in enumerate(SEARCH.groupby("run")):
        table = comet(search, retention_time_sec=search["scan"] + 7 * number).to_csv(sep="\t", index=False)
        (tmp_path / f"{number}.txt").write_text(f"CometVersion 2024\trun\n{table}")
    ids = only(fdrkit.read(sorted(tmp_path.iterdir())))
    assert (counts(ids), len(ids.runs)) == (ACCEPTED, 3)
    (tmp_path / "again.txt").write_text((tmp_path / "0.txt").read_text().replace("2024", "2025"))
    with pytest.raises(InputError, match="cover the same PSMs"):
        fdrkit.read([tmp_path / "0.txt", tmp_path / "again.txt"])


@pytest.mark.parametrize("paths", [True, False])
def test_dia_runs_that_share_a_name_keep_their_precursors(paths):
    search = simulate.dia_search(300, runs=3)
    table = pd.DataFrame({"Run": "same", "Precursor.Id": search["peptide"].astype(str) + search["charge"].astype(str)})
    table = table.assign(**{"Q.Value": np.linspace(0, 1, len(search)), "Decoy": search["is_decoy"]})
    ids = only(fdrkit.read(table.assign(**{"File.Name": search["run"]}) if paths else table))
    assert (len(ids), len(ids.runs)) == (len(search), 3 if paths else 1)


def labelled(is_decoy, **columns):
    return pd.DataFrame(
        {"id": SEARCH.index, "is_decoy": is_decoy, "score": SEARCH["score"], "proteins": SEARCH["protein"], **columns}
    )


@pytest.mark.parametrize("label", [True, False])
def test_one_label_for_all_gives_way_to_the_accessions(label):
    assert counts(only(fdrkit.read(labelled(label)))) == ACCEPTED


@pytest.mark.parametrize("options", [{}, {"decoy_regex": "(?i)rev_|decoy_"}])
def test_q_values_counted_without_decoys_are_recomputed_and_alert(options):
    lists = fdrkit.read(labelled(False, q=1 / len(SEARCH)), **options)
    assert (counts(only(lists)), fdrkit.audit(lists).verdict) == (ACCEPTED, "ALERT")


def test_targets_with_only_decoy_accessions_are_never_accepted():
    half = SEARCH["is_decoy"] & (SEARCH.index % 2 == 0)
    lists = fdrkit.read(labelled(half))
    assert only(lists).dropped == {"target with only decoy accessions": (SEARCH["is_decoy"] & ~half).sum()}
    assert not SEARCH["is_decoy"][fdrkit.accepted(lists, alpha=0.2)["id"].astype(int)].any()
    assert only(fdrkit.read(labelled(half), decoy_col="is_decoy")).dropped == {}


def test_one_protein_named_like_a_decoy_overrules_nothing():
    table = pd.DataFrame({"id": range(9), "is_decoy": False, "q": 0.001, "proteins": ["REV_HV1H2"] * 4 + ["P1"] * 5})
    assert only(fdrkit.read(table)).n_decoy == 0


def test_an_unknown_mark_is_named_though_every_label_says_target():
    proteins = np.where(SEARCH["is_decoy"], "fake:", "") + SEARCH["protein"].str.extract(r"(\d+)", expand=False).radd(
        "P"
    )
    with pytest.raises(InputError, match="decoy_prefix to 'fake:'"):
        fdrkit.read(labelled(False, q=1 / len(SEARCH), proteins=proteins))


def test_percolators_results_replace_the_engines():
    added = {"PSM q-value": SEARCH["q"], "percolator svm-score": SEARCH["score"], "e-value": 1.0}
    ids = only(fdrkit.read(comet(SEARCH, **added)))
    assert (ids.tool, ids.q_source, list(ids["score"])) == ("comet", "PSM q-value", list(SEARCH["score"]))


def test_percolators_results_in_mzidentml(tmp_path):
    (path,) = simulate.write(simulate.search(200), "mzidentml", tmp_path)
    added = '<userParam name="percolator:psm_q_value" value="0.004"/></SpectrumIdentificationItem>'
    path.write_text(path.read_text().replace("</SpectrumIdentificationItem>", added))
    assert set(only(fdrkit.read(path))["q"]) == {0.004}


@pytest.mark.parametrize("empty_column", [{}, {"global_qvalue": np.nan}])
def test_q_values_in_a_nested_column(tmp_path, empty_column):
    scores = [
        [{"score_name": "other", "score_value": 9.0}, {"score_name": "global_qvalue", "score_value": q}]
        for q in (0.1, 0.2)
    ]
    table = pd.DataFrame(
        {"scan": [1, 2], "peptidoform": "AK", "reference_file_name": "a", "additional_scores": scores, **empty_column}
    )
    table.to_parquet(tmp_path / "psm.parquet")
    for given in (table, tmp_path / "psm.parquet"):
        assert list(only(fdrkit.read(given))["q"]) == [0.1, 0.2]


def test_mascots_sections_remarks_and_decoy_report(tmp_path):
    head = '"Header","-----"\nSearch title,a\n\n"Protein hits","-----"\n\n'
    head += "prot_acc,prot_desc,pep_query,pep_rank,pep_score,pep_seq\n"
    tail = '\n"Queries","-----"\n\nquery_number,moverz\n1,400'
    (tmp_path / "F1.csv").write_text(
        f"{head}P1,a,1,1,50,AK,emPAI,0.5\n,,2,1,10,CK\nP2,b,1,1,50,AK\nP2,b,2,2,5,DK\n{tail}"
    )
    (tmp_path / "F1_decoy.csv").write_text(f"{head}P1,Random sequence.,2,1,20,EK\n{tail}")
    table = only(fdrkit.read(sorted(tmp_path.iterdir()))).table.sort_values("score")
    assert table[["peptide", "proteins", "is_decoy"]].to_numpy().tolist() == [
        ["EK", "P1", True],
        ["AK", "P1;P2", False],
    ]


def test_columns_that_spaces_align(tmp_path):
    (tmp_path / "a.txt").write_text("  id      q is_decoy\n   a  0.001    FALSE\n  bb    0.5     TRUE\n")
    assert counts(only(fdrkit.read(tmp_path / "a.txt"))) == (1, 1, 1, 0)
