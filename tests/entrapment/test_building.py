"""Databases that `fdrkit entrap` builds, and the audit of a search of them."""

import gzip
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from helpers import manifest, only, run, snapshot

import fdrkit
from fdrkit import InputError, simulate
from fdrkit import diagnostics as d
from fdrkit.files.fasta import fasta_entries, tryptic_peptides

CUTS = {
    "trypsin/p": "(?<=[KR])",
    "trypsin": "(?<=[KR])(?!P)",
    "Glu-C": "(?<=[DE])",
    "(?=D)": "(?=D)",
    "[FWY](?!P)": "(?<=[FWY])(?!P)",
}


@pytest.fixture
def fasta(tmp_path):
    (path := tmp_path / "in.fasta").write_text(simulate.fasta(60))
    return path


def entries(database):
    return {header.split()[0]: sequence for header, sequence in fasta_entries(database.fasta)}


def halves(database):
    found = entries(database)
    return [[text for name, text in found.items() if ("_p_target" in name) == side] for side in (False, True)]


@pytest.mark.parametrize("enzyme", CUTS)
def test_shuffles_keep_compositions_and_share_no_peptides(fasta, tmp_path, enzyme):
    originals, shuffles = halves(fdrkit.entrap(fasta, tmp_path / "db", enzyme=enzyme))
    one, other = ([piece for text in side for piece in re.split(CUTS[enzyme], text)] for side in (originals, shuffles))
    assert [Counter(piece) for piece in one] == [Counter(piece) for piece in other]
    assert {text[0] for text in shuffles} == {"M"}
    one, other = ({piece.replace("I", "L") for piece in side if 7 <= len(piece) <= 35} for side in (one, other))
    assert len(one & other) <= 0.002 * len(one)
    assert len(one) == len(other)


def test_a_peptide_that_recurs_is_shuffled_alike(tmp_path):
    (path := tmp_path / "in.fasta").write_text(">a\nMDEFGHILKACDEFGHR\n>b\nWWYYSTKMDEFGHLIK\n")
    first, second = (text.replace("I", "L") for text in halves(fdrkit.entrap(path, tmp_path / "db"))[1])
    assert first[:9] == second[7:] != "MDEFGHLLK"


@pytest.mark.parametrize("level", ["protein", "peptide"])
def test_the_pair_file_holds_what_a_search_can_report(fasta, tmp_path, level):
    database = fdrkit.entrap(fasta, tmp_path / "db", level=level, fold=3, add_decoys=True)
    pairs, found = pd.read_csv(database.pairs, sep="\t"), entries(database)
    assert all(row.sequence in found[row.proteins.split(";")[0]] for row in pairs[::37].itertuples())
    assert pairs["sequence"].str.replace("I", "L").is_unique
    sets = pairs.assign(letters=pairs["sequence"].map(lambda text: "".join(sorted(text)))).groupby("peptide_pair_index")
    assert (sets["letters"].nunique() == 1).all()
    assert (sets.size() == 4).mean() > 0.995
    assert tryptic_peptides(text for _, text in fasta_entries(fasta)) <= set(pairs["sequence"].str.replace("I", "L"))
    assert sum(name.startswith("rev_") for name in found) == len(found) / 2


def test_fasta_as_people_have_it(tmp_path):
    text = (
        ">sp|P1|A_HUMAN A name GN=AB PE=1\r\nmdefghilk\r\nacuxbzdefghr*\r\n\r\n>gi|1|ref|N|\r\nWWYY STNK*AAGGHHSTK\r\n"
        ">plain\r\nACDEFGHK\r\n>plain\r\nACDEFGHK\r\n>plain\r\nSTVWYAGK\r\n>empty\r\n"
    )
    (path := tmp_path / "in").write_bytes(gzip.compress(text.encode()))
    database = fdrkit.entrap(path, tmp_path / "db")
    assert [header for header, _ in fasta_entries(database.fasta)][2:] == [
        "plain",
        "plain_v2",
        "sp|P1_p_target|A_HUMAN_p_target A name GN=AB_p_target PE=1",
        "gi|1_p_target|ref_p_target|N_p_target|",
        "plain_p_target",
        "plain_v2_p_target",
    ]
    assert not pd.read_csv(database.pairs, sep="\t")["sequence"].str.contains("[XBZ*]").any()
    assert sum("1 entry" in line for line in database.summary) == 3


def test_the_same_seed_gives_the_same_bytes_and_no_database_is_replaced(fasta, tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("b", 1), ("c", 2)):
        fdrkit.entrap(fasta, tmp_path / name, seed=seed)
    with pytest.raises(InputError, match="another database"):
        fdrkit.entrap(fasta, tmp_path / "b", seed=2)
    assert snapshot(tmp_path / "a") == snapshot(tmp_path / "b") != snapshot(tmp_path / "c")


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        (">a\nACDEFGHK\n>rev_a\nKHGFEDCA\n", {}, "already has decoys"),
        (">a\nACDEFGHK\n>a_p_target\nCADEFGHK\n", {}, "already has entrapment"),
        (">a\n" + "ACGT" * 20, {}, "nucleotides"),
        (">a\nAK\n", {}, "no peptide"),
        ("id,q\n1,0", {}, "not a FASTA"),
        (">a\nACDEFGHK\n", {"enzyme": "tripsin"}, "Did you mean 'trypsin'"),
    ],
)
def test_bad_input(tmp_path, text, settings, words):
    (path := tmp_path / "in.fasta").write_text(text)
    with pytest.raises(InputError, match=words):
        fdrkit.entrap(path, tmp_path / "db", **settings)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("level", ["protein", "peptide"])
def test_foreign_proteins_lose_what_they_share(fasta, tmp_path, level):
    twin = fasta_entries(fasta)[0][1].replace("I", "L")
    (foreign := tmp_path / "other.fasta").write_text(
        f"{simulate.fasta(150, seed=1, species='OTHER')}>twin\n{twin}WWAADDEEK\n"
    )
    database = fdrkit.entrap(fasta, tmp_path / "db", foreign=foreign, level=level, missed_cleavages=0)
    originals, entrapments = map(tryptic_peptides, halves(database))
    assert not originals & entrapments
    assert (database.pairs, database.r) == (None, pytest.approx(len(entrapments) / len(originals), rel=0.02))
    assert fdrkit.entrap(fasta, tmp_path / "one", foreign=foreign, level=level, fold=1).r == pytest.approx(1, rel=0.05)


def test_from_a_fasta_to_a_verdict(fasta, tmp_path):
    run("entrap", fasta, "--out", tmp_path / "db", "-p", "fold", "2")
    hits = pd.read_csv(tmp_path / "db/entrapment_pairs.tsv", sep="\t").sample(600, random_state=0)
    hits.rename(columns={"sequence": "peptide"}).assign(q_value=0.001).to_csv(tmp_path / "hits.csv", index=False)
    run("audit", tmp_path / "hits.csv", "-f", tmp_path / "db/audit.yml", "--out", tmp_path / "out", "--to", "csv")
    assert manifest(tmp_path / "out")["verdict"] == "ALERT"
    assert pd.read_csv(tmp_path / "out/tables/entrapment.csv")[["r", "paired_fdp"]].iloc[-1].notna().all()


def sets_of(fold, size, seed):
    """Proteins ranked by q: each original is present or not, and absent ones are as likely as their entrapments."""
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"set": np.repeat(np.arange(size), fold + 1), "member": np.tile(np.arange(fold + 1), size)})
    table["is_true"] = (table["member"] == 0) & (rng.random(len(table)) < 0.5)
    table["q_value"] = np.where(table["is_true"], rng.beta(1, 200, len(table)), rng.random(len(table))).round(3)
    table["protein"] = (
        "P" + table["set"].astype(str) + np.where(table["member"], "_" + table["member"].astype(str) + "_p_target", "")
    )
    return table, only(fdrkit.read(table[["protein", "q_value"]], r=fold))


@pytest.mark.parametrize("fold", [2, 3])
def test_several_entrapments_equal_a_count_set_by_set(fold):
    table, ids = sets_of(fold, 300, fold)
    for row in d.entrapment(ids, [0.05, 0.3, 0.7, 0.9]).itertuples():
        weights, accepted = 0, table[table["q_value"] <= row.alpha]
        for _, members in accepted.groupby("set"):
            original, others = (members["q_value"][(members["member"] == 0) == side] for side in (True, False))
            if original.empty:
                weights += len(others) / (fold + 1 - len(others))
            elif len(others) == fold and others.max() < original.iloc[0]:
                weights += fold + 1
        assert row.paired_fdp == pytest.approx(min((row.n_entrapment + weights) / len(accepted), 1))


def test_three_entrapments_find_the_truth():
    table, ids = sets_of(3, 30_000, 0)
    truth = 1 - table["is_true"][table["q_value"] <= 0.02].mean()
    assert d.entrapment(ids, [0.02])["paired_fdp"][0] == pytest.approx(truth, rel=0.08)


def test_an_absent_species_is_known_by_its_entry_names():
    table = pd.DataFrame(
        {
            "Precursor.Id": ["A2", "B2", "C2"],
            "Protein.Group": ["P1", "Q1;Q2", "Q1"],
            "Protein.Ids": ["P1", "Q1;Q2", "Q1;P1"],
            "Protein.Names": ["A_HUMAN", "B_ARATH;C_ARATH", "B_ARATH"],
        }
    ).assign(Run="a", **{"Q.Value": 0.001})
    assert list(only(fdrkit.read(table, entrapment_regex="_ARATH"))["is_entrapment"]) == [False, True, False]
    plain = pd.DataFrame({"protein": ["sp|P1|A_HUMAN", "sp|Q1|B_ARATH"], "q_value": 0})
    assert list(only(fdrkit.read(plain, entrapment_regex="_ARATH$"))["is_entrapment"]) == [False, True]


def test_what_merging_runs_adds_is_mostly_false(tmp_path):
    search = simulate.dia_search(3000, "sound_entrapment")
    table = fdrkit.audit(fdrkit.read(simulate.write(search, "diann", tmp_path), r=1)).tables["entrapment_discordant"]
    row = table.query("alpha == 0.01 and label1 == 'precursor_min_run_q' and label2 == 'precursor_global'").iloc[0]
    added = search.query("q <= 0.01 and global_q > 0.01 and not is_decoy").drop_duplicates("peptide")
    assert (row["n_entrapment"], row["n_original"]) == (added["is_entrapment"].sum(), (~added["is_entrapment"]).sum())
    assert row["combined_fdp"] > 0.5
