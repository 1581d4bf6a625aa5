"""Protein groups: their rules, their error rate, and one answer from the audit and the filter."""

import numpy as np
import pandas as pd
import pytest
from helpers import only

import fdrkit
from fdrkit import diagnostics as d
from fdrkit import simulate
from fdrkit.cli.filtered_file import write_filtered


def matches(*rows, **options):
    """Accepted matches, best first, each written as its peptide and its accessions."""
    table = pd.DataFrame([row.split() for row in rows], columns=["peptide", "proteins"])
    return only(fdrkit.read(table.assign(id=range(len(rows)), score=-np.arange(len(rows)), q=0.001), **options))


def without_decoys(search):
    return search.query("q <= 0.01 and not is_decoy")


def absent(cells, present):
    return np.mean([present.isdisjoint(cell.split(";")) for cell in cells])


def kept(groups):
    return groups.query("accepted and not is_decoy")


def test_equal_sets_merge_subsets_are_absorbed_and_a_group_needs_a_unique_peptide():
    ids = matches("AAK B;A;S", "CCK A;B;X", "DDK X;Y", "EEK Y", "EE[+1]K Y", "FIK rev_Y;Z", "FLK Z")
    groups = d.protein_groups(ids).set_index("protein_group")
    assert groups[["members", "n_peptides", "n_unique_peptides", "n_matches"]].T.to_dict("list") == {
        "A;B": ["A;B;S", 2, 1, 2],
        "Y": ["Y", 2, 1, 3],
        "Z": ["Z", 1, 1, 2],
    }


def by_the_definition(rows):
    sets = {}
    for peptide, proteins in map(str.split, rows):
        for name in proteins.split(";"):
            sets.setdefault(name, set()).add(peptide)
    groups = {frozenset(own) for own in sets.values() if not any(own < other for other in sets.values())}
    found = {}
    for own in groups:
        if unique := own.difference(*(groups - {own})):
            found[";".join(sorted(name for name in sets if sets[name] == own))] = [len(own), len(unique)]
    return found


@pytest.mark.parametrize("seed", range(15))
def test_groups_equal_those_of_the_definition(seed, monkeypatch):
    monkeypatch.setattr("fdrkit.rollup.parsimony._PAIRS_AT_A_TIME", 7)
    rng = np.random.default_rng(seed)
    rows = [
        f"{'A' * (n + 1)}K " + ";".join(f"P{one}" for one in rng.choice(25, rng.integers(1, 6), replace=False))
        for n in range(rng.integers(5, 40))
    ]
    groups = d.protein_groups(matches(*rows)).set_index("protein_group")
    assert groups[["n_peptides", "n_unique_peptides"]].T.to_dict("list") == by_the_definition(rows)


@pytest.mark.parametrize(("mark", "options"), [("rev_{}", {}), ("{}_REVERSED", {}), ("{}~", {"decoy_regex": "~$"})])
def test_only_a_surviving_twin_beats_a_group(mark, options):
    # A beats its twin's group, which therefore cannot beat B. The decoy of C beats C, and that of E stands alone.
    rows = ["AAK A", f"CCK {mark.format('A')};{mark.format('B')}", "DDK B", f"EEK {mark.format('C')}", "FFK C", "GGK D"]
    ids = matches(*rows, f"HHK {mark.format('E')}", add_decoy=0, **options)
    groups = d.protein_groups(ids)
    assert list(kept(groups)["protein_group"]) == ["A", "B"]
    assert list(groups.query("q == 1 and not is_decoy")["protein_group"]) == ["C"]
    assert d.error_by_level(ids).iloc[-1][["n_accepted", "fdr"]].tolist() == [4, (2 + 1) / 4]


def test_labelled_decoys_meet_their_twins_under_any_prefix():
    table = {"peptide": ["AAK", "CCK", "DDK"], "proteins": ["A", "my_A", "my_B"], "is_decoy": [False, True, True]}
    ids = only(fdrkit.read(pd.DataFrame(table).assign(id=range(3), score=[3, 2, 1], q=0.001)))
    assert d.error_by_level(ids)["fdr"].tolist() == [1, 1, 1]
    assert d.protein_groups(ids)["protein_group"].tolist() == ["A", "my_A", "my_B"]


def test_a_shared_peptide_goes_to_its_best_accepted_group():
    rows = fdrkit.accepted(
        matches("AAK B", "CCK A", "DDK A;B", "EEK rev_X", "FFK C", "GGK C;A", add_decoy=0), "protein"
    )
    assert dict(zip(rows["peptide"], rows["protein_group"], strict=True)) == {
        "AAK": "B",
        "CCK": "A",
        "DDK": "B",
        "GGK": "A",
    }


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("cut", [lambda search: search, without_decoys])
def test_the_order_of_rows_and_accessions_changes_nothing(seed, cut):
    search, rng = simulate.isoform_search(4000, 300, seed=seed)[0], np.random.default_rng(seed)
    search = cut(search.round({"score": 1}))
    shuffled = search.sample(frac=1, random_state=seed)
    shuffled["proteins"] = [";".join(rng.permutation(cell.split(";"))) for cell in shuffled["proteins"]]
    one, other = (fdrkit.audit(fdrkit.read(table)) for table in (search, shuffled))
    for name in ("protein_groups", "error_by_level", "error_as_exported", "error_after_filter", "label_rules"):
        pd.testing.assert_frame_equal(one.tables[name], other.tables[name])
    first, second = (fdrkit.accepted(audit.lists, "protein") for audit in (one, other))
    assert dict(first[["id", "protein_group"]].to_numpy()) == dict(second[["id", "protein_group"]].to_numpy())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("columns", ["is_decoy score q", "is_decoy score", "q"])
def test_the_audit_the_filter_and_an_audit_of_its_output_have_the_same_groups(seed, columns, tmp_path):
    search = simulate.isoform_search(8000, 800, seed=seed)[0]
    search = search if "is_decoy" in columns else without_decoys(search)
    search[["id", "peptide", "proteins", *columns.split()]].to_csv(path := tmp_path / "in.csv", index=False)
    audit = fdrkit.audit(fdrkit.read(path))
    groups = audit.tables["protein_groups"]
    wanted = set(kept(groups)["protein_group"])
    assert 100 < len(wanted) < (~groups["is_decoy"]).sum() == audit.tables["error_by_level"]["n_accepted"].iloc[-1]
    assert audit.tables["error_after_filter"]["n_accepted"].iloc[-1] == len(wanted)
    assert set(fdrkit.accepted(audit.lists, "protein")["protein_group"]) == wanted
    said = write_filtered({"inputs": path}, "protein", out := tmp_path / "out.csv")
    assert f"Kept {len(wanted)} of" in said[0]
    assert set(pd.read_csv(tmp_path / "out.csv.protein_groups.csv")["protein_group"]) == wanted
    again = fdrkit.audit(fdrkit.read(out))
    assert (
        set(again.tables["protein_groups"]["protein_group"])
        == set(kept(again.tables["protein_groups"])["protein_group"])
        == wanted
    )
    assert again.tables["error_by_level"].iloc[-1][["n_accepted", "fdr", "basis"]].tolist() == [
        len(wanted),
        0.01,
        "stated",
    ]


@pytest.mark.parametrize("cut", [lambda search: search, without_decoys])
def test_few_kept_groups_are_absent_where_genes_have_isoforms(cut):
    shares = []
    for seed in range(3):
        search, present = simulate.isoform_search(20_000, 3000, seed=seed)
        groups = kept(d.protein_groups(only(fdrkit.read(cut(search)))))
        assert len(groups) > 800
        shares.append(absent(groups["members"], present))
    assert np.mean(shares) <= 0.015


def test_the_error_of_a_large_study_is_not_doubled():
    search, present = simulate.isoform_search(600_000)
    ids = only(fdrkit.read(search))
    truth = absent(d.protein_groups(ids).query("not is_decoy")["protein_group"], present)
    assert 1 / 1.4 < d.error_by_level(ids)["fdr"].iloc[-1] / truth < 1.4


@pytest.mark.parametrize(("runs", "pool", "count", "share"), [("B", "_poolB", 206, 0.083), ("C", "_poolA", 187, 0.037)])
def test_the_prest_runs_of_one_pool(mokapot_pair, runs, pool, count, share):
    others = [f"{letter}{number}" for letter in "ABC".replace(runs, "") for number in (1, 2, 3)]
    groups = fdrkit.accepted(fdrkit.read(mokapot_pair, exclude_runs=others, recompute_q=True), "protein")[
        "protein_group"
    ].unique()
    assert len(groups) == count
    assert np.mean([pool not in name for name in groups]) == pytest.approx(share, abs=0.001)


def test_a_tools_own_groups_are_kept():
    table = {
        "Precursor.Id": ["AIK2", "ALK2", "CCK2", "DDK2"],
        "Stripped.Sequence": ["AIK", "ALK", "CCK", "DDK"],
        "Protein.Group": ["P1", "P3;P2", "P1", "P1"],
        "Protein.Ids": ["P1", "P2;P3", "P1;P9", "P1;P2"],
        "Genes": ["G1", "G2", "G1", "G1"],
    }
    groups = d.protein_groups(only(fdrkit.read(pd.DataFrame(table).assign(Run="a", **{"Q.Value": 0.001}))))
    assert groups[["protein_group", "members", "name", "n_peptides"]].to_numpy().tolist() == [
        ["P1", "P1;P9", "G1", 3],
        ["P2;P3", "P2;P3", "G2", 1],
    ]


def test_two_master_proteins_are_two_groups():
    table = {
        "Sequence": ["AAK", "CCK", "DDK"],
        "Master Protein Accessions": ["P1", "P2", "P1; P2"],
        "First Scan": [1, 2, 3],
    }
    ids = only(fdrkit.read(pd.DataFrame(table).assign(**{"Spectrum File": "a", "Percolator q-Value": 0.001})))
    assert d.protein_groups(ids)[["protein_group", "n_peptides"]].to_numpy().tolist() == [["P1", 2], ["P2", 2]]


def test_the_tools_own_protein_file_is_the_answer(data, more_data):
    lists = fdrkit.read([data / "fragpipe/prest_A1.psm.tsv", more_data / "fragpipe/prest_A1.protein.tsv"])
    tables = fdrkit.audit(lists).tables
    passing, rows = (lists[name].table.query("q <= 0.01 and not is_decoy") for name in ("protein", "psm"))
    count = len(set(passing["id"]) & set(rows["protein_group"]))
    assert len(kept(tables["protein_groups"])) == len(fdrkit.accepted(lists, "protein")) == count
    assert tables["error_by_level"]["n_accepted"].iloc[-1] == count
    assert (kept(tables["protein_groups"])["n_peptides"] > 0).mean() > 0.95
