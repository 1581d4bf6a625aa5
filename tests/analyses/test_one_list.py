"""Contaminants, excluded runs and damaged tables, each of which must reach all of a folder's tables alike."""

import gzip
import random

import folders
import pandas as pd
import pytest
from folders import SAMPLES, table, write_sheet
from helpers import manifest, run, says

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.core.accessions import contaminant_test
from fdrkit.core.messages import say


def summary_of(inputs, **options):
    return fdrkit.audit(fdrkit.read(inputs, **options)).tables["summary"].iloc[0]


def kept_tables(study, folder):
    return {name: table(folder / name) for name in study.write_filtered(folder) if not name.endswith(".json")}


@pytest.mark.parametrize(
    ("proteins", "is_contaminant"),
    [
        ("CON__P02768", True),
        ("contaminant_ALBU", True),
        ("CONTAMINANT_sp|P02768|ALBU_HUMAN", True),
        ("sp|CONT_P02768|ALBU_HUMAN", True),
        ("crap-P02768", True),
        ("P04264;cRAP-P04264", True),
        ("sp|P02768|ALBU_HUMAN;contam_sp|P02768|ALBU_HUMAN", True),
        ("CON__P02768-1;P02768", True),
        ("P60709;CON__P60712", False),
        ("sp|P12345|CRAP_HUMAN", False),
        ("Cont-PA", False),
        ("REV__CON__P02768", False),
        ("", False),
    ],
)
def test_what_a_contaminant_is(proteins, is_contaminant):
    assert contaminant_test()(proteins) is is_contaminant


@pytest.mark.parametrize("others", [(), ("peptides.txt",), ("evidence.txt",), ("msms.txt", "peptides.txt")])
def test_maxquants_contaminants_are_left_out_whatever_lies_beside_the_proteins(tmp_path, others):
    folder = folders.maxquant(tmp_path / "txt", names=("proteinGroups.txt", *others))
    study = fdrkit.study(folder, write_sheet(tmp_path))
    summary = study.tables["summary"].iloc[0]
    assert list(summary[["n_listed", "n_passing", "n_contaminants"]]) == [278, 278, 20]
    assert summary["fdr"] == pytest.approx(2 / 298)
    assert len(study.test.data.ids) == 278
    for kept in kept_tables(study, tmp_path / "kept").values():
        assert not kept.filter(regex="^Protein").stack().str.contains("CON__").any()
    assert summary_of(folder, exclude_contaminants=False)["n_passing"] == 298


def test_a_plain_matrix_has_contaminants_too():
    matrix, sheet = simulate.abundances(100, 6)
    matrix.index = [*(f"Contaminant_{name}" for name in matrix.index[:5]), *matrix.index[5:]]
    assert len(fdrkit.limrots(matrix, sheet, method="limma").data.ids) == 95


def test_contaminants_that_fragpipe_untags_get_a_note(tmp_path):
    simulate.write(simulate.dia_search(300, runs=2), "diann", tmp_path / "dia-quant-output")
    for options, is_noted in (({}, True), ({"contaminant_regex": "P1$"}, False)):
        notes = next(iter(fdrkit.read(tmp_path, **options).values())).notes
        assert says(notes, "notes.folder.untagged_contaminants") is is_noted


def cut_in_half(path):
    heading, *lines = path.read_text().splitlines(keepends=True)
    # A tool's order of rows has nothing to do with the simulation's.
    random.Random(0).shuffle(lines)
    path.write_text("".join([heading, *lines[: len(lines) // 2]]))


@pytest.mark.parametrize(
    ("make", "name"),
    [
        *((folders.maxquant, name) for name in ("msms.txt", "peptides.txt", "proteinGroups.txt")),
        *((folders.fragpipe, name) for name in ("peptide.tsv", "combined_protein.tsv")),
    ],
)
def test_a_table_that_is_cut_short_is_named(tmp_path, make, name):
    folder = make(tmp_path / "search")
    assert not says(fdrkit.study(folder).warnings, "notes.incomplete_table")
    cut_in_half(folder / name)
    notes = [one for one in fdrkit.study(folder).warnings if says(one, "notes.incomplete_table")]
    assert [note.values["file"] for note in notes] == [f"'{name}'"]


def test_page_one_opens_with_a_matrix_that_is_cut_short(tmp_path):
    given = simulate.example("study", folder := tmp_path / "search")
    cut_in_half(matrix := next(folder.glob("*pg_matrix.tsv")))
    run("audit", folder, "-p", "samples", given["samples"], "--to", "csv", "--out", tmp_path / "report")
    record = manifest(tmp_path / "report")
    assert (record["severity"], record["headline"]) == ("caution", say("summary.incomplete"))
    assert matrix.name in record["summary"][0]
    assert matrix.name in record["next_step"]


@pytest.mark.parametrize("damage", ["truncated", "empty"])
def test_a_damaged_member_is_refused_by_name_and_an_empty_bystander_is_not(tmp_path, damage):
    folder = folders.maxquant(tmp_path / "txt")
    (folder / "aifMsms.txt").touch()
    assert summary_of(folder)["n_passing"] == 278
    zipped = gzip.compress((folder / "proteinGroups.txt").read_bytes())
    (folder / "proteinGroups.txt").unlink()
    (folder / "proteinGroups.txt.gz").write_bytes(zipped[: len(zipped) // 2] if damage == "truncated" else b"")
    with pytest.raises(InputError, match=f"proteinGroups.txt.gz' is (a )?{damage}"):
        fdrkit.read(folder)


@pytest.mark.parametrize(("make", "unwanted"), [(folders.maxquant, "raw_a2"), (folders.fragpipe, "a2")])
@pytest.mark.parametrize("is_in_sheet", [True, False])
def test_an_excluded_run_leaves_every_table_and_the_test(tmp_path, make, unwanted, is_in_sheet):
    folder, others = make(tmp_path / "search"), [one for one in SAMPLES if one != "a2"]
    study = fdrkit.study(folder, write_sheet(tmp_path, SAMPLES if is_in_sheet else others), exclude_runs=unwanted)
    assert list(study.test.data.sheet.index) == others
    summary = study.tables["summary"].iloc[0]
    assert summary["n_listed"] == summary["n_passing"] < summary_of(folder)["n_passing"]
    kept = kept_tables(study, tmp_path / "kept")
    assert len(kept) == 4
    for one in kept.values():
        assert not any("a2" in text for text in (*one.columns, *one.stack().dropna()))
    assert any("a3" in heading for one in kept.values() for heading in one.columns)


def test_an_excluded_fraction_stays_in_its_samples_sum_and_that_is_said(tmp_path):
    folder = folders.maxquant(tmp_path / "txt", names=("evidence.txt", "proteinGroups.txt"))
    rows = table(folder / "evidence.txt")
    rows.loc[rows.index[rows["Experiment"] == "a2"][::2], "Raw file"] = "raw_a2_second"
    rows.to_csv(folder / "evidence.txt", sep="\t", index=False)
    study = fdrkit.study(folder, write_sheet(tmp_path), exclude_runs="raw_a2")
    assert list(study.test.data.sheet.index) == SAMPLES
    assert says(study.warnings, "notes.excluded_run_in_sum", runs="'raw_a2'")
    both = fdrkit.study(folder, write_sheet(tmp_path), exclude_runs=["raw_a2", "raw_a2_second"])
    assert "a2" not in both.test.data.sheet.index


def test_a_lone_table_loses_an_excluded_column_and_refuses_an_unknown_one(tmp_path):
    folder, sheet = folders.maxquant(tmp_path / "txt", names=["proteinGroups.txt"]), write_sheet(tmp_path)
    assert "b1" not in fdrkit.study(folder, sheet, exclude_runs="b1").test.data.sheet.index
    with pytest.raises(InputError, match="exclude_runs names 'b7'"):
        fdrkit.study(folder, sheet, exclude_runs="b7")


def test_a_dia_matrix_loses_the_column_of_an_excluded_run(tmp_path):
    given = simulate.example("study", folder := tmp_path / "search")
    unwanted = table(next(folder.glob("*samples.tsv")))["sample"][0]
    study = fdrkit.study(folder, given["samples"], exclude_runs=unwanted)
    long, wide = kept_tables(study, tmp_path / "kept").values()
    assert set(long["Run"]) == set(wide.columns[2:]) == set(study.test.data.sheet.index)
    assert len(wide.columns[2:]) == 11
    assert study.test.verdict != "ALERT"


def test_evidence_needs_a_passing_psm_unless_it_was_transferred(tmp_path):
    folder = folders.maxquant(tmp_path / "txt", names=("msms.txt", "evidence.txt", "proteinGroups.txt"))
    msms, evidence = table(folder / "msms.txt"), table(folder / "evidence.txt")
    repeats = msms["id"][msms["Sequence"].duplicated() & ~msms["Proteins"].str.contains("__")]
    failing, transferred = set(repeats[:50]), set(repeats[50:100])
    msms[~msms["id"].isin(failing | transferred)].to_csv(folder / "msms.txt", sep="\t", index=False)
    evidence.loc[evidence["id"].isin(transferred), "MS/MS IDs"] = None
    evidence.to_csv(folder / "evidence.txt", sep="\t", index=False)
    kept = kept_tables(fdrkit.study(folder), tmp_path / "kept")
    assert set(kept["evidence.txt"]["id"]) == set(kept["msms.txt"]["id"]) | transferred


def test_fragpipes_table_for_msstats_follows_the_groups(tmp_path):
    folder = folders.fragpipe(tmp_path / "fp")
    kept = kept_tables(fdrkit.study(folder, min_peptides=3), tmp_path / "kept")
    assert set(kept["msstats.csv"]["ProteinName"]) == set(kept["combined_protein.tsv"]["Protein"])
    assert 0 < len(kept["msstats.csv"]) < len(table(folder / "msstats.csv"))


def assert_the_filter_keeps_its_promise(path, tmp_path):
    first = fdrkit.audit(fdrkit.read(path)).summaries["psm"]
    assert (first.filter_level, first.levels[1].source) == ("peptide", "from_peps")
    run("filter", path, "--level", "peptide", "--out", tmp_path / "kept.tsv")
    again = fdrkit.audit(fdrkit.read(tmp_path / "kept.tsv")).summaries["psm"]
    assert again.recommendation == "READY"
    assert again.levels[1].error.n_accepted == first.levels[1].n_passing
    assert again.n_listed == again.n_passing == first.n_passing == table(tmp_path / "kept.tsv")["Protein"].nunique()
    return first


def test_no_protein_passes_without_a_passing_peptide(tmp_path):
    rows = table(folders.fragpipe(tmp_path, names=["psm.tsv"]) / "psm.tsv")
    rows.loc[~rows["Protein"].duplicated(keep=False), "Probability"] = "0.6"
    rows.to_csv(tmp_path / "psm.tsv", sep="\t", index=False)
    first = assert_the_filter_keeps_its_promise(tmp_path / "psm.tsv", tmp_path)
    assert first.n_passing < first.n_listed


def test_decoy_groups_still_count_where_the_peptides_are_judged_by_their_peps(tmp_path):
    audit = fdrkit.audit(fdrkit.read(folders.maxquant(tmp_path, names=["evidence.txt"])))
    assert audit.summaries["psm"].levels[1].source == "from_peps"
    assert len(audit.tables["protein_groups"].query("is_decoy and accepted")) == 2
    assert audit.tables["error_after_filter"]["fdr"].iloc[-1] == pytest.approx(2 / 278)


def test_the_real_iodination_search_passes_what_its_filter_leaves(more_data, tmp_path):
    path = more_data / "fragpipe/iodination_no_decoys.psm.tsv.gz"
    assert assert_the_filter_keeps_its_promise(path, tmp_path).n_passing == 191


def test_a_search_of_one_run_is_refused_as_that(tmp_path):
    rows = table(folders.maxquant(tmp_path / "txt", names=["evidence.txt"]) / "evidence.txt")
    rows.assign(**{"Raw file": "only"}).to_csv(tmp_path / "txt/evidence.txt", sep="\t", index=False)
    with pytest.raises(InputError, match="only one run, 'only'"):
        fdrkit.study(tmp_path / "txt", write_sheet(tmp_path))


def test_page_one_says_that_the_search_was_not_filtered(tmp_path):
    folder = folders.maxquant(tmp_path / "txt", names=["evidence.txt"])
    settings = pd.Series({"Version": "2.4.2.0", "PSM FDR": 1, "Protein FDR": 1}, name="Value").rename_axis("Parameter")
    settings.to_csv(folder / "parameters.txt", sep="\t")
    printed = run("audit", folder, "--to", "csv", "--out", tmp_path / "report").stdout
    assert says(printed, "summary.search_fdr", fdr="100%", levels="PSMs and protein groups")
