"""A tool's output folder as an input, and the files that are refused."""

import re
import shutil

import pandas as pd
import pytest
from helpers import manifest, only, run, says

import fdrkit
from fdrkit import InputError, simulate

SEARCH = simulate.search(400, runs=2)


def put(folder, tool, *names, search=SEARCH):
    written = simulate.write(search, tool, folder / ".scratch")
    for path, name in zip(written, names, strict=True):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(path, folder / name)


def fragpipe_folder(folder):
    for number in (1, 2):
        put(folder, "fragpipe", f"exp{number}/psm.tsv", search=SEARCH[SEARCH["run"] == f"simulated_{number}"])
        put(folder, "pepxml", f"exp{number}/interact.pep.xml")
        (folder / f"exp{number}/protein.tsv").write_text(
            f"Protein\tProtein Probability\tTop Peptide Probability\nP{number}\t1\t1\n"
        )
    (folder / "log.txt").write_text("done\n")
    return folder


def test_fragpipe_experiments_are_combined_and_the_choice_is_told(tmp_path):
    lists = fdrkit.read(fragpipe_folder(tmp_path))
    assert {name: len(ids) for name, ids in lists.items()} == {"psm": len(SEARCH)}
    assert says(lists["psm"].notes[0], "notes.folder.chosen", files="exp1/psm.tsv, exp2/psm.tsv")
    assert says(lists["psm"].notes[0], "notes.folder.passed_over", files=re.compile(r"exp1/interact\.pep\.xml.*"))


def test_the_report_of_a_folder_can_be_verified(tmp_path):
    folder = fragpipe_folder(tmp_path / "results")
    notes = run("audit", folder, "--out", folder / "audit", "--to", "csv").stderr
    assert says(notes, "notes.folder.chosen", folder="results")
    assert [entry["name"] for entry in manifest(folder / "audit")["inputs"]] == ["psm.tsv", "psm.tsv"]
    run("verify", folder / "audit", "--inputs", folder)
    assert len(only(fdrkit.read(folder))) == len(SEARCH)


def test_maxquant_gives_its_matches_and_proteins(tmp_path):
    put(tmp_path, "maxquant", "combined/txt/msms.txt")
    txt = tmp_path / "combined/txt"
    (txt / "evidence.txt").write_text("id\tRaw file\tScore\tPEP\tReverse\tMS/MS IDs\n1\ta\t9\t0.1\t\t1\n")
    (txt / "proteinGroups.txt").write_text("Majority protein IDs\tQ-value\nP1\t0\n")
    assert {name: ids.provenance for name, ids in fdrkit.read(tmp_path).items()} == {
        "psm": ("msms.txt",),
        "protein": ("proteinGroups.txt",),
    }


def test_plexes_with_columns_of_their_own_are_filtered_into_one_file(tmp_path):
    folder = fragpipe_folder(tmp_path / "results")
    for number in (1, 2):
        path = folder / f"exp{number}/psm.tsv"
        pd.read_csv(path, sep="\t").assign(**{f"patient {number}": 5}).to_csv(path, sep="\t", index=False)
    run("filter", folder, "--level", "peptide", "--out", tmp_path / "kept.tsv", "-p", "alpha", "0.05")
    kept = pd.read_csv(tmp_path / "kept.tsv", sep="\t")
    assert len(kept) == len(fdrkit.accepted(fdrkit.read(folder), "peptide", 0.05))
    assert list(kept["patient 1"].notna()) == list(kept["Spectrum"].str.startswith("simulated_1"))
    assert (kept[["patient 1", "patient 2"]].sum(axis=1) == 5).all()


def test_searches_with_settings_of_their_own_stay_apart(tmp_path):
    for name in ("liver", "brain"):
        put(tmp_path, "msfragger", f"{name}/a.tsv")
        (tmp_path / name / "fragger.params").touch()
    with pytest.raises(InputError, match="2 results"):
        fdrkit.read(tmp_path)


def test_diann_ends_fragpipe_only_within_its_folder(tmp_path):
    put(tmp_path, "fragpipe", "one/psm.tsv")
    put(tmp_path, "diann", "one/dia-quant-output/report.parquet", search=simulate.dia_search(100))
    assert only(fdrkit.read(tmp_path)).tool == "diann"
    put(tmp_path, "fragpipe", "other/psm.tsv")
    with pytest.raises(InputError, match="2 results"):
        fdrkit.read(tmp_path)


def test_targets_meet_their_decoys_and_the_engines_files_are_passed_over(tmp_path):
    put(tmp_path, "percolator", "percolator.target.psms.txt", "percolator.decoy.psms.txt")
    put(tmp_path, "crux", "tide-search.txt")
    ids = only(fdrkit.read(tmp_path))
    assert (ids.tool, ids.n_decoy) == ("percolator", SEARCH["is_decoy"].sum())


def test_diann_gives_its_final_report(tmp_path):
    for name in ("report.parquet", "report-first-pass.parquet"):
        put(tmp_path, "diann", name, search=simulate.dia_search(100))
    (tmp_path / "lib.tsv").write_text("Precursor.Id\tQ.Value\tProduct.Mz\tRelative.Intensity\nA2\t0\t1\t1\n")
    assert only(fdrkit.read(tmp_path)).provenance == ("report.parquet",)


@pytest.mark.parametrize("other", ["sage", "maxquant"])
def test_two_results_are_listed(tmp_path, other):
    put(tmp_path, "sage", "liver/results.tsv")
    put(tmp_path, other, "brain/results.tsv")
    with pytest.raises(InputError, match=r"(?s)2 results.*brain/results.tsv.*liver/results.tsv"):
        fdrkit.read(tmp_path)


def test_a_folder_without_results(tmp_path):
    (tmp_path / "run.mgf").write_text("BEGIN IONS\n")
    with pytest.raises(InputError, match=r"no result file.*run\.mgf"):
        fdrkit.read(tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.msf", b"SQLite format 3\0", "Proteome Discoverer.*PSMs"),
        ("a.blib", b"SQLite format 3\0", "spectral library"),
        ("a", b"\x01\xa1F\0i\0n\0n\0i\0g\0a\0n\0", "Thermo raw file"),
        ("a.txt", b"BEGIN IONS\nTITLE=a\n100 1\nEND IONS\n", "holds spectra"),
        ("a.txt", b"Name: AAK/2\nMW: 300\nNum peaks: 1\n100 1\n", "spectral library"),
        ("a.txt", b">sp|P1|A_HUMAN a, b\r\nMKAAR\r\n", "FASTA"),
        ("a.mzid", b'<?xml version="1.0"?><mzIdentML version="1.0.0"/>', "mzIdentML 1.0"),
        ("a.txt", b"Accession\tSum PEP Score\nP1\t9\n", "Discoverer's table of proteins.*differential"),
        ("a.txt", b"transition_group_id\trun_id\tmain_var_x\n1\t1\t1\n", "unscored"),
        ("a.txt", b"MTD\tmzTab-version\t2.0.0-M\nSMH\tx\nSML\t1\n", "neither PSMs nor proteins"),
        ("a.csv", b"gene,a,b\nX,1,2\n", "columns are 'gene', 'a', 'b'.*\n.*differential"),
    ],
)
def test_a_refusal_names_the_file(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=words):
        fdrkit.read(tmp_path / name)


def test_without_out_no_other_report_is_lost(tmp_path):
    for name in ("liver.tsv", "brain.tsv"):
        put(tmp_path, "table", name)
        verdict, *_, path = run("audit", name, "--to", "csv", cwd=tmp_path).stdout.splitlines()
        assert (verdict, path) == (manifest(tmp_path / "fdrkit-report")["summary"][0], "Wrote fdrkit-report/tables")
    assert {path.name: manifest(path)["inputs"][0]["name"] for path in tmp_path.glob("fdrkit-*")} == {
        "fdrkit-report": "brain.tsv",
        "fdrkit-report-liver": "liver.tsv",
    }
