"""The traps in the tables of search engines, vendors' programs and exchange formats."""

import gzip
import re

import pandas as pd
import pytest
from helpers import counts, only, said

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.cli.filtered_file import write_filtered

MSGF = """
    #SpecFile | SpecID | Charge | Peptide | Protein | SpecEValue | QValue | PepQValue
    a | 1 | 2 | K.AM+15.995K.C | XXX_P9 | 1e-20 | 0 | 0
    a | 1 | 2 | R.AM+15.995K.D | P1(pre=R,post=D);P2(pre=K,post=-) | 1e-20 | 0 | 0
    a | 2 | 2 | K.CIK.A | P3 | 1e-5 | 0.5 | 0.5
    a | 2 | 2 | K.ICK.A | XXX_P3 | 1e-5 | 0.5 | 0.5"""


@pytest.mark.parametrize("step", [1, -1])
def test_msgf_joins_proteins_and_gives_ties_to_the_decoy(write, step):
    header, *rows = MSGF.strip().split("\n")
    table = fdrkit.read(write("\n".join([header, *rows[::step]])))["psm"].table.sort_values("q")
    assert table[["peptide", "proteins", "is_decoy", "is_tie"]].to_numpy().tolist() == [
        ["AM[+15.995]K", "P1;P2;XXX_P9", False, False],
        ["ICK", "XXX_P3", True, True],
    ]


def test_a_filtered_match_keeps_the_row_of_each_protein(write, tmp_path):
    write_filtered({"inputs": write(MSGF)}, None, tmp_path / "out.tsv")
    assert list(pd.read_csv(tmp_path / "out.tsv", sep="\t")["SpecID"]) == [1, 1]


def test_metamorpheus_ambiguous_matches_and_peptide_files(tmp_path):
    table = pd.DataFrame(
        {
            "Scan Number": [1, 1, 2],
            "Full Sequence": ["AIK|ALK", "C[a|b]K", "DK|EK"],
            "Decoy/Contaminant/Target": ["T|D|T", "C", "D|D"],
            "Mass Diff (Da)": ["1.0053548|0.002", "0", "0"],
            "Precursor Mass": 1000,
            "QValue": 0.001,
        }
    )
    ids = fdrkit.read(table)["psm"]
    assert (list(ids["peptide"]), list(ids.is_decoy)) == (["AIK", "C[a|b]K", "DK"], [True, False, True])
    assert list(ids["is_tie"]) == [True, False, False]
    assert ids["mass_error_ppm"][0] == pytest.approx(2)
    table.to_csv(tmp_path / "AllPeptides.psmtsv", sep="\t", index=False)
    table[:2].to_csv(tmp_path / "AllPSMs.psmtsv", sep="\t", index=False)
    assert {name: len(ids) for name, ids in fdrkit.read(tmp_path).items()} == {"psm": 2, "peptide": 3}


def test_proteome_discoverer_annotated_sequences_and_an_export_without_q(write):
    header, row = "First Scan | Spectrum File | Annotated Sequence | XCorr", "7 | a.raw | [K].aLEk.[M] | 3"
    assert list(fdrkit.read(write(f"{header} | Percolator q-Value\n{row} | 0.001"))["psm"]["peptide"]) == ["ALEK"]
    with pytest.raises(InputError, match=said("advice.proteome_discoverer.decoys")):
        fdrkit.read(write(f"{header}\n{row}"))


def test_psm_utils_short_rows_lists_and_a_score_that_points_down(write):
    ids = fdrkit.read(write("""
        peptidoform | spectrum_id | is_decoy | score | qvalue | protein_list | meta:x
        AAK/2 | 1 | False | 0.1 | 0.001 | ['P1 a; b', "P2 5'-end"]
        CCK | 2 | True | 9 | 0.5 | ['rev_P1'] | x"""))["psm"]  # fmt: skip
    assert (list(ids["proteins"]), list(ids["score"])) == (["P1;P2", "rev_P1"], [-0.1, -9])
    assert ids["charge"].tolist()[0] == "2"


def test_crux_files_without_labels_compete_and_count_their_decoy_sets(write):
    header = "scan | spectrum precursor m/z | sequence | protein id | xcorr score | decoy index"
    targets = write(f"{header}\n1 | 5 | AAK | P1(3),P2(9) | 3 |\n2 | 5 | CCK | P1(7) | 1 |", "tide.target.txt")
    rows = "1 | 5 | KAA | P1(3) | 1 | 0\n2 | 5 | KCC | P1(7) | 2 | 0\n2 | 5 | CKC | P1(7) | 0.5 | 1"
    ids = fdrkit.read([write(f"{header}\n{rows}", "tide.decoy.txt"), targets])["psm"]
    assert dict(zip(ids["peptide"], ids.is_decoy, strict=True)) == {"AAK": False, "KCC": True}
    assert (ids.decoys_per_target, set(ids["proteins"])) == (2, {"P1", "P1;P2"})


def test_comet_names_its_runs_above_the_header(write):
    rows = (
        "scan | num | e-value | plain_peptide | protein\n1 | 1 | 1e-5 | AAK | DECOY_P1,P2 |\n1 | 2 | 1e-5 | KAA "
        "| DECOY_P2"
    )
    files = [
        write(f"CometVersion 2021 | {run} | today\n{rows}\n2 | 1 | 9 | KK | DECOY_P3", f"{run}.txt") for run in "ab"
    ]
    ids = fdrkit.read(files)["psm"]
    assert (ids.runs, ids.n_target, ids.n_decoy) == (["a", "b"], 2, 2)


def test_openswath_keeps_first_peak_groups_and_long_run_ids(write):
    ids = fdrkit.read(write("""
        transition_group_id | decoy | run_id | peak_group_rank | m_score
        1 | 0 | 8890719060426256051 | 1 | 0.001
        1 | 0 | 8890719060426256051 | 2 | 0.002
        1 | 0 | 8890719060426256052 | 1 | 0.001
        2 | 0 | 8890719060426256052 | -1 | 2"""))["run_precursor"]  # fmt: skip
    assert (len(ids.runs), ids.dropped) == (2, {"imputed by alignment": 1, "other rank": 1})


@pytest.mark.parametrize(
    ("first", "name"),
    [("PSM_ID | PRECURSOR_ID", "psm"), ("PEPTIDE_ID | PROTEIN_IDS", "peptide"), ("PROTEIN_IDS | X", "protein")],
)
def test_chimerys_levels(write, first, name):
    lists = fdrkit.read(write(f"{first} | Q_VALUE | GLOBAL_Q_VALUE | GLOBAL_SE_SCORE\n1 | 2 | 0.001 | 0.001 | 5"))
    assert (list(lists), only(lists).tool) == ([name], "chimerys")


def test_a_program_that_read_the_file_as_a_plain_table_still_finds_its_list(tmp_path):
    lists = fdrkit.read(simulate.write(simulate.search(300), "psm_utils", tmp_path))
    assert lists["table"] is lists["psm"]


PROTEINS = (
    "MTD\tprotein_search_engine_score[1]\t[MS, MS:1003117, protein q-value, ]\n\n"
    "PRH\taccession\tbest_search_engine_score[1]\nPRT\tP1\t0.001\nCOM\ta remark\nPRT\tDECOY_P1\t0.5\n\nPSH"
)


def padded(text):
    return "".join(line + "\t" * (22 - line.count("\t")) + "\r\n" for line in text.splitlines())


MZTAB_AS_SAVED = {
    "as it is": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf16": lambda text: text.encode("utf-16"),
    "bom and cr": lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
    "by a spreadsheet": lambda text: padded(re.sub(r"\t(\[.*?\])", r'\t"\1"', text)).encode(),
    "semicolons": lambda text: re.sub(r"(?<=;)(\d+)\.(?=\d+(e.\d+)?;)", r"\1,", text.replace("\t", ";")).encode(),
    "a title, comments and small molecules": lambda text: f"My results\n{text}COM\tend\n\nSMH\tx\nSML\t1".encode(),
    "labels all 0": lambda text: re.sub(r"\t1$", "\t0", text, flags=re.MULTILINE).encode(),
    "labels null": lambda text: re.sub(r"\t[01]$", "\tnull", text, flags=re.MULTILINE).encode(),
    "a row for each protein": lambda text: re.sub(
        r"^(PSM.*\t)(SIM\d+)(.*\n)", r"\1\2\3\1B\2\3", text, flags=re.MULTILINE
    ).encode(),
}


@pytest.mark.parametrize("saved", MZTAB_AS_SAVED)
def test_mztab(saved, tmp_path):
    search = simulate.search(400)
    (path,) = simulate.write(search, "mztab", tmp_path)
    path.write_bytes(MZTAB_AS_SAVED[saved](path.read_text().replace("\nPSH", PROTEINS)))
    lists = fdrkit.read(path)
    assert counts(lists["psm"], 0.05) == tuple(
        (kept["is_decoy"] == label).sum() for kept in (search, search.query("q <= 0.05")) for label in (False, True)
    )
    assert lists["psm"].runs == [f"simulated_{number}.mzML" for number in (1, 2, 3, 4)]
    assert sorted(lists["psm"]["mass_error_ppm"]) == pytest.approx(sorted(search["mass_error_ppm"]), abs=0.01)
    assert counts(lists["protein"]) == (1, 1, 1, 0)


def test_mztab_with_a_score_of_unknown_direction(tmp_path):
    (path,) = simulate.write(simulate.search(400), "mztab", tmp_path)
    path.write_text(re.sub(r"\[MS, MS:100(2052|2354), [^,]*", "[, , mine", path.read_text()))
    with pytest.raises(InputError, match="lower 'mine' is better"):
        fdrkit.read(path)
    assert fdrkit.read(path, score_direction="lower")["psm"].q_recomputed
