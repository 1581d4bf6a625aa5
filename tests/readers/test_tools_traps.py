"""What the tools' own files and manuals hold in store. Every remedy is followed."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import Page, only, run, says

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.core.accessions import bare_sequence
from fdrkit.readers.registry import TOOLS
from fdrkit.simulate.searches import sequences

SEARCH = simulate.search(3000).astype({"peptide": str, "protein": str})
PSMS = pd.DataFrame({"Spectrum": SEARCH["scan"], "Peptide": SEARCH["peptide"], "Protein": SEARCH["protein"]})


def refusal(source, **options):
    with pytest.raises(InputError) as error:
        fdrkit.read(source, **options)
    return str(error.value)


def test_maxquant_peptides_are_ranked_by_pep_and_its_psms_by_score():
    marks = {"Reverse": np.where(SEARCH["is_decoy"], "+", ""), "PEP": SEARCH["pep"], "Score": 50.0 + SEARCH.index % 7}
    table = pd.DataFrame({"Sequence": SEARCH["peptide"], "Leading razor protein": SEARCH["protein"], **marks})
    by_default, by_pep = (fdrkit.read(table.assign(Charges=2), **one) for one in ({}, {"score_col": "PEP"}))
    assert len(fdrkit.accepted(by_default)) == len(fdrkit.accepted(by_pep)) > 500
    assert fdrkit.read(table.assign(**{"Raw file": "a"}))["psm"].score_source == "Score"


@pytest.mark.parametrize("heading", ["Lib.Peptidoform.Q.Value", "Global.Peptidoform.Q.Value", "Peptidoform.Q.Value"])
def test_modified_precursors_must_pass_their_peptidoform_q(heading, tmp_path):
    peptides = pd.Series(sequences(np.arange(300)), dtype=str)
    forms = np.repeat(["S(UniMod:21)", "C(UniMod:4)", "A"], 100) + peptides
    table = pd.DataFrame({"Precursor.Id": forms + "2", "Stripped.Sequence": peptides, "Run": "a", "Q.Value": 0.001})
    table = table.assign(**{"Lib.Peptidoform.Q.Value": 0.0} | {heading: np.tile([0.4] * 40 + [0.001] * 60, 3)})
    assert list(fdrkit.accepted(fdrkit.read(table))["id"]) == list(table["Precursor.Id"][40:])
    table.to_parquet(path := tmp_path / "report.parquet")
    run("audit", path, "--to", "html", "-p", "figures", "false", "--out", tmp_path / "out")
    assert says(Page(tmp_path / "out/report.html").text, "summary.doubtful_forms", n=40)


@pytest.mark.parametrize(("stratify", "group"), [("Class", "4"), ("proteins~^VAR_", "yes")])
def test_a_class_of_peptides_has_its_own_fdr(stratify, group):
    is_variant = np.random.default_rng(0).random(len(SEARCH)) < np.where(SEARCH["is_correct"], 0.02, 0.9)
    proteins = SEARCH["protein"].mask(is_variant, SEARCH["protein"].str.replace("SIM", "VAR_SIM"))
    table = PSMS.assign(Protein=proteins, Probability=1 - SEARCH["pep"], Qvalue=SEARCH["q"], Class=1 + 3 * is_variant)
    rows = fdrkit.audit(fdrkit.read(table), stratify=[stratify]).tables["subgroups"].set_index(["by", "group"])
    accepted = SEARCH[is_variant & (SEARCH["q"] <= 0.01)]["is_decoy"]
    assert list(rows.loc[(stratify, group), ["T_alpha", "D_alpha"]]) == [(~accepted).sum(), accepted.sum()]
    with pytest.raises(InputError, match="Cannot stratify by 'Klass'"):
        fdrkit.audit(fdrkit.read(table), stratify="Klass")


@pytest.mark.parametrize(("peptide", "protein"), [("{0}_{0}", "p1_{0}_p2_P9"), ("{0}(3)-{0}(5)", "{0}(12)-P9(7)")])
def test_crosslinks_give_no_protein_figure(peptide, protein):
    table = SEARCH[["is_decoy", "q", "score"]].assign(
        id=SEARCH["scan"], peptide=SEARCH["peptide"].map(peptide.format), proteins=SEARCH["protein"].map(protein.format)
    )
    audit = fdrkit.audit(fdrkit.read(table))
    assert (list(audit.tables["error_by_level"]["unit"]), len(audit.tables["protein_groups"])) == (
        ["psm", "peptide"],
        0,
    )
    assert says(audit.warnings, "notes.crosslinks")


@pytest.mark.parametrize(
    ("headings", "words", "added"),
    [
        (["Protein Groups Protein Group ID", "Checked"], "Proteome Discoverer's tab Protein Groups", {}),
        (["Order", "Title", "Peptide", "Score", "Target_Decoy", "Q-value"], "crosslink", {}),
        (["Protein IDs", "Majority protein IDs"], "the column Q-value", {"Q-value": 0.001}),
        (
            ["R.FileName", "PG.ProteinGroups", "PG.Qvalue"],
            "lacks EG.PrecursorId and EG.Qvalue",
            {"EG.PrecursorId": list("AB"), "EG.Qvalue": 0.001},
        ),
    ],
)
def test_a_refusal_names_the_true_cause(headings, words, added):
    table = pd.DataFrame({heading: [0.001, 0.002] for heading in headings})
    assert words in refusal(table)
    assert not added or next(iter(fdrkit.read(table.assign(**added)).values())).n_target == 2


@pytest.mark.parametrize("kind", ["pin", "labelled", "by accession"])
def test_the_score_that_is_offered_separates_best(kind, tmp_path):
    noise = np.random.default_rng(0).normal(size=len(SEARCH))
    features = {
        "Charge2": SEARCH["charge"] % 2,
        "delta_score": SEARCH["score"] + 5 * noise,
        "andromeda": SEARCH["score"],
    }
    table = {
        "pin": {
            "SpecId": SEARCH["scan"],
            "Label": np.where(SEARCH["is_decoy"], -1, 1),
            "ScanNr": SEARCH["scan"],
            **features,
            "Peptide": SEARCH["peptide"],
            "Proteins": "P1",
        },
        "labelled": {"id": SEARCH["scan"], "is_decoy": SEARCH["is_decoy"], **features},
        "by accession": {"Scan no": SEARCH["scan"], "Accession": SEARCH["protein"], **features},
    }[kind]
    pd.DataFrame(table).to_csv(path := tmp_path / "table.tsv", sep="\t", index=False)
    assert re.search(r"score_col (NAME: ')?andromeda\b", message := refusal(path))
    assert kind != "pin" or "Charge2" not in message
    named = {"protein_col": "Accession", "id_col": "Scan no"} if kind == "by accession" else {}
    assert only(fdrkit.audit(fdrkit.read(path, score_col="andromeda", **named)).mains).sorted_q.at_most(0.01)[0] > 1000


def test_a_line_of_settings_is_no_header(tmp_path):
    rows = "".join(f"s1\tP{number}\t{number}\n" for number in range(30))
    (path := tmp_path / "export.xls").write_text(
        f'Report\t\t\n"Settings: [{"0.5," * 40}]"\t\t\nSample\tProtein\tChannel\n{rows}'
    )
    assert "columns are 'Sample', 'Protein', 'Channel'" in refusal(path)


def test_a_folder_with_deep_results_is_not_called_empty(tmp_path):
    simulate.write(SEARCH, "sage", deep := tmp_path / "a/b/c/d/e")
    assert "folders deep" in refusal(tmp_path)
    assert fdrkit.read(deep)


@pytest.mark.parametrize(
    "written", ["pepmtidek", "PEPmTIDEK", "n[43]PEPM[147]TIDEKc[17]", "PEPoxMpTIDEK", "K.pepm(ox)tidek.A"]
)
def test_case_makes_no_other_peptide(written):
    assert bare_sequence(written) == "PEPMTIDEK"


def test_case_makes_no_other_precursor():
    table = pd.DataFrame({"Peptide": ["AAK", "aak"], "File Name": ["a", "b"], "Detection Q Value": 0.001})
    assert fdrkit.read(table)["precursor_min_run_q"].n_target == 1


def test_an_entrapment_database_follows_diann(tmp_path):
    (target := tmp_path / "target.fasta").write_text(">sp|T|T\nANMMSYADTYFGKVLQFVFHPCAKDLYDHHWEMFK\n")
    (foreign := tmp_path / "foreign.fasta").write_text(">sp|F|F\nADMMSYADTYFGKVLEFVFHPCAKYLDHHHHVMSK\n")
    database = fdrkit.entrap(target, tmp_path / "out", foreign=[foreign])
    assert database.fasta.read_text().split()[-1] == "YLDHHHHVMSK"
    readme = (tmp_path / "out/README.md").read_text(encoding="utf-8")
    predict, search = (set(command.split()) for command in re.findall(r"`diann (.*?)`", readme))
    flags = {"--predictor", "--fasta-search", "--f", "--lib", "--no-refine-q"}
    assert (predict & flags, search & flags) == ({"--predictor", "--fasta-search"}, {"--f", "--lib", "--no-refine-q"})
    assert f"fdrkit {fdrkit.__version__}" in readme


DISCOVERER = pd.DataFrame(
    {"File ID": "F1", "First Scan": SEARCH["scan"], "Annotated Sequence": SEARCH["peptide"]}
    | {"Percolator q-Value": SEARCH["q"], "Master Protein Accessions": SEARCH["protein"].str.replace("rev_", "")}
)


@pytest.mark.parametrize("further", [{}, {"Identifying Node": "Sequest HT (A2)"}])
def test_discoverers_decoys_without_their_scans_are_not_taken_for_targets(further, tmp_path):
    table, is_decoy = DISCOVERER.assign(**further), SEARCH["is_decoy"]
    files = [tmp_path / "study_PSMs.txt", tmp_path / "study_DecoyPSMs.txt"]
    table[~is_decoy].to_csv(files[0], sep="\t", index=False)
    table[is_decoy].drop(columns="First Scan").to_csv(files[1], sep="\t", index=False)
    assert "'study_DecoyPSMs.txt' lacks the column First Scan" in refusal(files)
    table[is_decoy].to_csv(files[1], sep="\t", index=False)
    ids = only(fdrkit.read(files))
    assert (ids.tool, ids.unit, len(ids), ids.n_decoy) == ("proteome_discoverer", "psm", 3000, is_decoy.sum())
    for path, rows in zip(files, (~is_decoy, is_decoy), strict=True):
        table[rows].drop(columns="First Scan").to_csv(path, sep="\t", index=False)
    unnamed = only(fdrkit.read(files))
    assert (unnamed.unit, len(unnamed), unnamed.n_decoy) == ("psm", 3000, ids.n_decoy)


@pytest.mark.parametrize("heading", ["Exp. q-value: Combined", "Exp. Protein q-value: Combined"])
def test_discoverers_proteins_are_read_under_either_heading(heading):
    table = pd.DataFrame({"Accession": ["P1", "P2"], "Sum PEP Score": [9.5, 1.5]})
    assert heading in refusal(table)
    assert list(only(fdrkit.read(table.assign(**{heading: [0.001, 0.04]})))["q"]) == [0.001, 0.04]


@pytest.mark.parametrize("label", ["Is Decoy", "Precursor Is Decoy", "PrecursorIsDecoy"])
def test_skylines_decoys_are_found_under_each_heading(label):
    features = pd.DataFrame(
        {"transition_group_id": list("ABC"), "run_id": 0, "PeptideModifiedSequence": ["AAK", "CCK", "KAA"]}
        | {label: [False, False, True], "mProphetScore": [3, 2, 1], "qValue": 0.001}
    )
    assert "Skyline's table of mProphet features. Give a report with the column Detection Q Value" in refusal(features)
    report = features.iloc[:, 2:4].assign(**{"Detection Q Value": [0.001, 0.002, None], "Detection Z Score": [3, 2, 1]})
    ids = fdrkit.read(report)["run_precursor"]
    assert (ids.tool, ids.n_target, ids.n_decoy) == ("skyline", 2, 1)


@pytest.mark.parametrize(
    ("columns", "unit"),
    [(["#Spec"], "peptide"), (["#Feature"], "peptide"), (["z", "#Precursors"], "peptide"), (["Z", "Feature"], "psm")],
)
def test_peaks_tables_of_peptides_are_not_called_psms(columns, unit):
    table = pd.DataFrame({"Peptide": ["AAK", "KAA"], "-10lgP": [50, 9], "Scan": [1, 2], "Accession": ["P", "#DECOY#P"]})
    assert only(fdrkit.read(table.assign(**dict.fromkeys(columns, 2)))).unit == unit


def test_newer_headings_of_qpx_ms2rescore_and_byonic():
    psms = pd.DataFrame({"peptidoform": ["AAK/2", "CCK/2"], "is_decoy": False})
    scores = [[{"score_name": "psm_level_qvalue", "score_value": q}] for q in (0.001, 0.04)]
    qpx = psms.assign(run_file_name="a", scan=[1, 2], posterior_error_probability=0.5, additional_scores=scores)
    assert list(only(fdrkit.read(qpx))["q"]) == [0.001, 0.04]
    rescored = psms.assign(spectrum_id=[1, 2], qvalue=0.001, protein=["P1", "P2"])
    assert list(only(fdrkit.read(rescored))["proteins"]) == ["P1", "P2"]
    byonic = {"Scan #": [1], "Sequence (unformatted)": "K.AAK.C", "Protein Name": ">P1", "q-value 2D": 0.001}
    assert list(only(fdrkit.read(pd.DataFrame(byonic)))["peptide"]) == ["AAK"]


@pytest.mark.parametrize(
    ("name", "start"), [("F1.msr", b"SQLite format 3\0"), ("F1.dat", b"MIME-Version: 1.0 Mascot\n")]
)
def test_mascots_own_files_are_called_mascots(name, start, tmp_path):
    (path := tmp_path / name).write_bytes(start)
    assert "Mascot's own result file. With Export Search Results" in refusal(path)


@pytest.mark.parametrize(
    "headings",
    [
        ["R.FileName", "EG.PrecursorId", "EG.IsDecoy", "EG.Qvalue", "EG.Cscore"],
        ["Protein(s)", "Sequence", "Spectrum File", "Spectrum Title", "Decoy", "Confidence [%]", "Validation"],
    ],
)
def test_the_columns_that_advice_names_are_enough_for_an_audit(headings):
    values = {
        "run": ("R.FileName", "Spectrum File"),
        "peptide": ("EG.PrecursorId", "Sequence"),
        "is_decoy": ("EG.IsDecoy", "Decoy"),
        "q": ("EG.Qvalue",),
        "score": ("EG.Cscore",),
        "protein": ("Protein(s)",),
        "scan": ("Spectrum Title",),
    }
    rows = SEARCH.drop_duplicates("peptide")
    table = pd.DataFrame({heading: rows[name] for name, all_ in values.items() for heading in all_})
    table = table.assign(**{"Confidence [%]": 100 * (1 - rows["pep"]), "Validation": "Confident"})
    ids = next(iter(fdrkit.read(table[headings]).values()))
    tool = TOOLS[ids.tool]
    assert all(heading in tool.export_advice + tool.uncut_advice for heading in headings)
    assert (ids.n_decoy, ids.sorted_q.size) == (rows["is_decoy"].sum(), len(rows))


def test_whole_peptides_are_searched_uncut_and_with_their_methionine(tmp_path):
    (target := tmp_path / "target.fasta").write_text(">sp|T|T\nANMMSYADTYFGKVLQFVFHPCAKDLYDHHWEMFK\n")
    whole = ("`nocleavage`", "untick 'Clip N-term M'", "clip_nterm_methionine = 0")
    for level in ("peptide", "protein"):
        fdrkit.entrap(target, tmp_path / level, level=level)
        readme = (tmp_path / level / "README.md").read_text(encoding="utf-8")
        assert [words in readme for words in whole] == [level == "peptide"] * 3
        assert ("'Cuts 1' to `KR`" in readme) == (level == "protein")
