"""Transfers between runs: each tool's marks, the calls that need them, and what a report says."""

import numpy as np
import pandas as pd
import pytest
from helpers import manifest, only, says, shown_by

import fdrkit
from fdrkit import diagnostics, simulate
from fdrkit.core.messages import say
from fdrkit.verify import verify

EVIDENCE = """
    id | Raw file | Type | Score | PEP | Reverse | Potential contaminant | Sequence | Proteins | MS/MS IDs
    0 | a | MULTI-MSMS | 90 | 0.001 | | | AAK | P1 | 0
    1 | a | MULTI-MATCH | NaN | NaN | | | CCK | P1 |
    2 | b | MSMS | 80 | 0.002 | | | CCK | P1 | 1
    6 | a | MSMS | 60 | 0.004 | + | | FFK | REV__P4 | 3
    3 | b | MULTI-MATCH | NaN | NaN | + | | DDK | REV__P2 |
    4 | b | MULTI-MATCH | NaN | NaN | | + | EEK | CON__P3 |
    5 | b | MULTI-SECPEP | 70 | 0.003 | | | AAK | P1 | 2
"""
PSMS = """
    Spectrum | Peptide | Protein | Probability
    a.1.1.2 | AAK | P1 | 0.99
    b.2.2.2 | CCK | P1 | 0.98
"""
IONS = """
    Peptide Sequence | Charge | Protein | Protein ID | Entry Name | Mapped Proteins | a Match Type | b Match Type
    AAK | 2 | P1 | P1 | A | | MS/MS | MBR
    CCK | 2 | P1 | P1 | A | | unmatched | MS/MS
    DDK | 2 | contam_P2 | P2 | B | | MS/MS | MBR
"""


def counted(inputs, **options):
    table = fdrkit.audit(fdrkit.read(inputs, **options)).tables["transfers"]
    return {(row.unit, row.run): (row.n_identified, row.n_transferred) for row in table.itertuples()}


def test_evidence_counts_targets_that_are_no_contaminants(write):
    expected = {("precursor", "a"): (1, 1), ("precursor", "b"): (2, 0)}
    assert counted(write(EVIDENCE)) == counted(write(EVIDENCE), exclude_contaminants=False) == expected
    assert counted(write(EVIDENCE), exclude_runs=["b"]) == {("precursor", "a"): (1, 1)}


def test_evidence_is_counted_beside_msms(write):
    folder = write(EVIDENCE, "evidence.txt").parent
    write("Raw file | Score | PEP | Reverse | Sequence\na | 90 | 0.001 | | AAK\nb | 80 | 0.002 | | CCK", "msms.txt")
    assert counted(folder) == {("precursor", "a"): (1, 1), ("precursor", "b"): (2, 0)}


def test_fragpipe_marks_ions_and_has_proteins_without_spectra(write):
    proteins = pd.DataFrame({"Protein": ["P1", "P2", "P3"], "Protein ID": "P", "Entry Name": "A"})
    proteins = proteins.assign(**{"Protein Probability": [1, 0.99, 0.98], "Top Peptide Probability": 0.99})
    proteins[["a Spectral Count", "b Spectral Count"]] = [[3, 0], [0, 2], [1, 1]]
    proteins[["a Total Spectral Count", "b Total Spectral Count"]] = 4
    proteins[["a Intensity", "b Intensity"]] = [[1e6, 2e5], [0, 3e6], [0, 1e5]]
    folder = write(PSMS, "psm.tsv").parent
    write(IONS, "combined_ion.tsv")
    proteins.to_csv(folder / "combined_protein.tsv", sep="\t", index=False)
    assert counted(folder) == {
        ("precursor", "a"): (1, 0),
        ("precursor", "b"): (1, 1),
        ("protein", "a"): (2, 0),
        ("protein", "b"): (2, 1),
    }


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (["Found in Sample: [S1] F1: Sample", "Found in Sample: [S2] F2: Sample"], [(2, 0), (0, 1)]),
        (["Found in Sample: [S1] F1: 126, Sample", "Found in Sample: [S2] F1: 127N, Sample"], []),
        (["Found in Sample Group: F1 mice", "Found in Sample Group: F2 mice"], []),
    ],
)
def test_a_peak_found_is_a_transfer_only_in_a_run_of_its_own(headings, expected):
    table = pd.DataFrame({"Accession": ["P1", "P2", "P3"], "Exp. q-value: Combined": [0, 0.001, 0.002]})
    table["Master"] = ["Master Protein", "Master Protein", "None"]
    table[headings] = [["High", "Peak Found"], ["Medium", "Not Found"], ["High", "Peak Found"]]
    assert list(counted(table).values()) == expected


def test_chimerys_has_a_column_of_its_own():
    table = pd.DataFrame({"PRECURSOR_ID": [1, 2, 1, 2], "RAW_FILE_NAME": list("aabb"), "SE_SCORE": [3, 2, None, 1]})
    table = table.assign(Q_VALUE=[0.001, 0.002, None, 0.004], IS_IDENTIFIED_BY_MBR=[False, False, True, False])
    assert counted(table) == {("precursor", "a"): (2, 0), ("precursor", "b"): (1, 1)}


def test_marks_on_empty_cells_are_told_apart():
    groups, sheet, _ = simulate.transfer_study(300)
    n_empty = 0
    for name in sheet["sample"]:
        is_empty = groups[f"LFQ intensity {name}"] == 0
        groups[f"Peptides {name}"] = np.where(is_empty, 0, 2)
        groups.loc[is_empty, f"Identification type {name}"] = "By matching"
        n_empty += (is_empty & (groups["Reverse"] == "")).sum()
    assert diagnostics.transfers(only(fdrkit.read(groups)))["n_empty"].sum() == n_empty > 0


def test_a_bad_cell_among_the_runs_does_not_stop_the_audit():
    groups, sheet, _ = simulate.transfer_study(300)
    groups[[f"Peptides {name}" for name in sheet["sample"]]] = "#DIV/0!"
    audit = fdrkit.audit(fdrkit.read(groups))
    assert audit.tables["transfers"].empty
    assert says(audit.warnings, "notes.transfers_unreadable")


def test_transfers_show_that_match_between_runs_was_on(write):
    checklist = fdrkit.audit(fdrkit.read(write(EVIDENCE))).tables["reporting_checklist"].set_index("item")
    assert checklist["value"]["match_between_runs"] == say("answers.on")


def test_a_subset_does_not_take_the_counts_of_the_whole(write):
    assert fdrkit.audit(fdrkit.select(fdrkit.read(write(EVIDENCE)), 'run == "a"')).tables["transfers"].empty


@pytest.fixture
def groups_file(tmp_path):
    def written(groups):
        groups.to_csv(tmp_path / "proteinGroups.txt", sep="\t", index=False)
        return tmp_path / "proteinGroups.txt"

    return written


@pytest.mark.parametrize("seed", range(2))
def test_a_call_needs_transfers_if_a_table_without_them_does_not_give_it(groups_file, seed):
    groups, sheet, _ = simulate.transfer_study(500, seed=seed)
    kept, dropped = (fdrkit.study(groups_file(groups), sheet, transfers=one).tables for one in ("keep", "drop"))
    for name in sheet["sample"]:
        groups.loc[groups.pop(f"Identification type {name}") == "By matching", f"LFQ intensity {name}"] = 0
    blanked = fdrkit.study(groups_file(groups), sheet).tables["comparisons"]
    pd.testing.assert_frame_equal(dropped["comparisons"], blanked)
    calls = kept["comparisons"].query("called")
    lost = set(calls["id"]) - set(blanked.query("called")["id"])
    assert set(kept["comparisons"].query("needs_transfers")["id"]) == lost
    assert 0 < kept["comparison_summary"]["n_needing_transfers"].item() == len(lost) < len(calls)


def test_a_sample_keeps_a_value_that_one_of_its_fractions_identified():
    rng, names = np.random.default_rng(0), [f"{sample}_{fraction}" for sample in "abcd" for fraction in (1, 2)]
    table = pd.DataFrame({"Majority protein IDs": [f"P{n}" for n in range(30)]})
    table[[f"LFQ intensity {name}" for name in names]] = 2 ** rng.normal(24, 0.3, (30, 8))
    table[[f"Identification type {name}" for name in names]] = "By MS/MS"
    table.loc[[0, 1], "Identification type a_1"] = table.loc[1, "Identification type a_2"] = "By matching"
    sheet = pd.DataFrame({"run": names, "sample": list("aabbccdd"), "fraction": [1, 2] * 4})
    sheet["condition"] = list("xxxxyyyy")
    kept, dropped = (fdrkit.limrots(table, sheet, method="limma", transfers=one).data for one in ("keep", "drop"))
    assert np.argwhere(np.isnan(dropped.values)).tolist() == [[1, 0]]
    assert dropped.values[0, 0] == kept.values[0, 0]


def test_page_one_gives_the_share_and_the_report_verifies(write, tmp_path, monkeypatch):
    folder, out = write(PSMS, "psm.tsv").parent, tmp_path.parent / f"{tmp_path.name}_report"
    write(IONS, "combined_ion.tsv")
    settings = ("quantitation.run-label-free-quant=true", "ionquant.mbr=1", "ionquant.ionfdr=0.05")
    write("\n".join(["# FragPipe (22.0) runtime properties", *settings]), "fragpipe.workflow")
    shown = shown_by("fragpipe", monkeypatch, inputs=str(folder), output_dir=str(out)).replace("\\", "")
    assert says(shown, "transfers.tool_fdr", tool="FragPipe", fdr="5%")
    assert says(manifest(out)["summary_remarks"], "summary.transfers", share="33%", level="precursor")
    assert not verify(out, folder).differences
    write(IONS.replace("unmatched", "MBR"), "combined_ion.tsv")
    assert verify(out, folder).differences


def test_no_section_without_transfers(write, monkeypatch):
    shown = shown_by("maxquant", monkeypatch, inputs=str(write(EVIDENCE.replace("MULTI-MATCH", "MSMS"))))
    assert "transfer" not in shown.replace("transferred match", "").casefold()


@pytest.mark.parametrize(
    ("study", "unit", "transferred", "total"),
    [("yeast", "precursor", 1968, 9586), ("pull_down", "protein", 1733, 3465)],
)
def test_real_studies(data, study, unit, transferred, total):
    counts = [one for (level, _), one in counted(data.parent / "experiments" / study).items() if level == unit]
    assert (sum(n for _, n in counts), np.sum(counts)) == (transferred, total)
