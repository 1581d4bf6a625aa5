"""Finding the table of quantities, and giving each of its rows an id."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from experiments import IDS, N_CHANGED, assert_finds_the_changes, compare, log_values, matrix, protein_groups, save
from helpers import run

import fdrkit
from fdrkit import InputError

CONDITIONS = ["ctrl"] * 3 + ["drug"] * 3
NAMES = ["ctrl_1", "ctrl_2", "ctrl_3", "drug_1", "drug_2", "drug_3"]
SHEET = pd.DataFrame({"sample": NAMES, "condition": CONDITIONS})
VALUES = matrix(NAMES, CONDITIONS)[NAMES]


def test_a_folder_with_only_quantities_is_a_study_of_its_table_of_proteins(tmp_path):
    save(tmp_path / "report.pg_matrix.tsv", table := matrix(NAMES, CONDITIONS))
    save(tmp_path / "report.pr_matrix.tsv", table.assign(**{"Precursor.Id": "K"}))
    study = fdrkit.study(tmp_path, save(tmp_path / "sheet.csv", SHEET))
    assert (study.audit, list(study.test.data.ids)) == (None, IDS)
    save(tmp_path / "other.pg_matrix.tsv", table)
    with pytest.raises(InputError, match="several tables of quantities"):
        fdrkit.study(tmp_path, SHEET)


def test_a_plain_matrix_in_a_workbook_with_notes_in_a_folder(tmp_path):
    with pd.ExcelWriter(tmp_path / "matrix.xlsx") as book:
        pd.DataFrame([["Prepared by", "The core"]]).to_excel(book, sheet_name="Notes", index=False, header=False)
        VALUES.assign(protein=IDS).to_excel(book, sheet_name="Data", index=False)
    for given in (tmp_path, tmp_path / "matrix.xlsx"):
        assert_finds_the_changes(fdrkit.study(given, SHEET).test)


def test_fragpipes_tmt_channels_and_plexes_come_from_its_subfolder_and_annotation(tmp_path):
    plexes, names = ["p1", "p2"] * 3, [f"sp|{one}|{one}_TEST" for one in IDS]
    about = {
        "Protein": names,
        "Protein ID": IDS,
        "Entry Name": IDS,
        "Protein Probability": np.linspace(0.999, 1, len(IDS)),
    }
    save(
        tmp_path / "combined_protein.tsv",
        about | {"Top Peptide Probability": np.linspace(0.998, 0.999, len(IDS)), "p1 Intensity": 5, "p2 Intensity": 6},
    )
    values = pd.DataFrame(log_values(CONDITIONS, plexes), columns=NAMES)
    lead = pd.DataFrame({"Index": IDS, "Gene": "G", "ReferenceIntensity": 20.5})
    save(tmp_path / "tmt-report/abundance_protein_MD.tsv", lead.join(values))
    save(
        tmp_path / "tmt-report/abundance_gene_MD.tsv",
        lead.rename(columns={"Gene": "ProteinID"}).assign(ProteinID=IDS).join(-values),
    )
    save(tmp_path / "tmt-report/ratio_protein_MD.tsv", lead.join(-values))
    save(
        tmp_path / "experiment_annotation.tsv", SHEET.assign(plex=plexes, channel=np.repeat(["126", "127N", "127C"], 2))
    )
    study = fdrkit.study(tmp_path, SHEET)
    assert_finds_the_changes(study.test)
    assert list(study.tables["experiment"]["plex"]) == plexes
    assert "abundance_protein_MD.tsv" in set(study.tables["filtered_tables"]["file"])


def test_protein_groups_that_r_has_saved_keep_their_decoys_and_q_values(tmp_path):
    table = protein_groups("LFQ intensity", NAMES, CONDITIONS).rename(
        columns={"Majority protein IDs": "Peptide counts (all)"}
    )
    table.loc[149, "Reverse"] = "+"
    table = table.assign(**{"Peptide counts (all)": 2, "Potential contaminant": "NA"})
    table.columns = table.columns.str.replace(r"[ ()-]", ".", regex=True)
    study = fdrkit.study(save(tmp_path / "proteinGroups.txt", table), SHEET)
    assert_finds_the_changes(study.test)
    assert [(ids.tool, ids.n_decoy) for ids in study.audit.lists.values()] == [("maxquant", 1)]


def test_discoverers_proteins_may_have_their_sequences(tmp_path):
    about = {"Master": "IsMasterProtein", "Accession": IDS, "Sequence": "MKV" * 40, "Exp. q-value: Combined": 0.0}
    table = pd.DataFrame(about).join(VALUES.set_axis([f"Abundance: F{n}: Sample" for n in range(6)], axis=1))
    sheet = SHEET.assign(sample=[f"f{number}" for number in range(6)])
    assert_finds_the_changes(fdrkit.study(save(tmp_path / "x_Proteins.txt", table), sheet).test)


def test_sages_peaks_that_fail_their_q_value_are_not_tested():
    about = {"peptide": IDS, "charge": 2, "proteins": "P", "q_value": [0.001] * 100 + [0.6] * 50, "spectral_angle": 0.8}
    assert list(compare(pd.DataFrame(about).join(VALUES), SHEET).data.ids) == [f"{one}/2" for one in IDS[:100]]


def test_an_empty_column_of_a_long_report_is_named():
    long = matrix(NAMES, CONDITIONS).melt(["Protein.Group", "Genes"], var_name="Run", value_name="PG.MaxLFQ")
    with pytest.raises(InputError, match=r"no value above 0 in the column 'PG\.MaxLFQ'"):
        compare(long.assign(**{"PG.MaxLFQ": 0.0, "Precursor.Id": long["Protein.Group"], "Q.Value": 0.001}), SHEET)


@pytest.mark.parametrize("headings", [("Gene Symbol", "Accession No."), ("a", "b")])
def test_accessions_are_the_ids_wherever_they_stand(headings):
    genes = [f"G{number // 2}" for number in range(len(IDS))]
    result = compare(pd.DataFrame({headings[0]: genes}).join(VALUES).assign(**{headings[1]: IDS}), SHEET)
    assert (list(result.data.ids), list(result.data.labels)) == (IDS, genes)


def test_rows_that_share_an_id_get_their_own_in_any_order(tmp_path):
    table = VALUES.assign(gene=["A", "A", "A (2)", None, None, *IDS[5:]])
    one, other = (compare(rows, SHEET).tables["comparisons"] for rows in (table, table[::-1].reset_index(drop=True)))
    assert one["id"].is_unique
    pd.testing.assert_frame_equal(one, other)
    sheet = save(tmp_path / "sheet.csv", SHEET)
    run(
        "audit",
        save(tmp_path / "m.csv", table),
        "-p",
        "samples",
        sheet,
        "-p",
        "figures",
        "false",
        "--to",
        "html",
        "--out",
        tmp_path / "o",
    )


def test_reporter_ratios_get_log2():
    conditions, plexes = ["pool", "ctrl", "ctrl", "drug", "drug"] * 2, np.repeat(["a", "b"], 5)
    table = protein_groups(
        "Reporter intensity corrected", [f"{at % 5 + 1} {plex}" for at, plex in enumerate(plexes)], conditions
    )
    names = list(table.columns[-10:])
    table[names] = table[names].to_numpy() / table[np.repeat(names[::5], 5)].to_numpy()
    changes = compare(table, {"sample": names, "condition": conditions}).tables["comparisons"].set_index("id")
    assert changes["log2_change"][IDS[:N_CHANGED]].mean() == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("name", "sheet", "settings", "n_samples", "n_references", "n_plexes", "calls"),
    [
        ("pull_down", "sampleAnnot.txt", {"pull_down": True}, 9, 0, 0, {"Adnp vs RBC_ctrl": 34}),
        (
            "three_groups",
            "exp_design.txt",
            {},
            12,
            0,
            0,
            {"CD34High vs CD34Neg": 13, "CD34Low vs CD34Neg": 11, "CD34High vs CD34Low": 0},
        ),
        ("three_plexes", "sheet.csv", {}, 18, 0, 3, {"P0 vs E15": 350}),
        ("two_plexes", "metadata.txt", {}, 18, 2, 2, {}),
        ("yeast", "sheet.csv", {}, 6, 0, 0, {}),
    ],
)
def test_real_studies_with_their_own_sheets(data, name, sheet, settings, n_samples, n_references, n_plexes, calls):
    folder = data.parent / "experiments" / name
    tables = fdrkit.study(folder, folder / sheet, **settings).tables
    roles = tables["experiment"]["role"].value_counts()
    assert (roles["sample"], roles.get("reference", 0), tables["experiment"]["plex"].nunique()) == (
        n_samples,
        n_references,
        n_plexes,
    )
    found = tables["comparisons"].groupby("comparison")["called"].sum()
    assert dict(found[list(calls)]) == pytest.approx(calls, rel=0.07)


@pytest.mark.parametrize(
    ("case", "n_samples", "least_up"),
    [
        *(
            ("tmt_channels_matched_by_animal_number", 10, 28),
            ("sdrf_with_tmt_labels", 10, 28),
            ("balanced_plexes", 8, 28),
        ),
        *(
            ("sdrf_reserved_word_as_group", 6, 28),
            ("fractions_called_injections", 6, 26),
            ("fragpipe_tmt_study", 6, 28),
        ),
        *(
            ("fragpipe_annotation_with_fractions", 6, 28),
            ("fragpipe_uncalibrated_runs", 6, 28),
            ("space_separated_sheet", 8, 5),
        ),
        *(
            ("maxquant_sheet_of_raw_files", 6, 28),
            ("runs_of_one_name_in_a_study", 6, 28),
            ("repeated_gene_names", 6, 28),
        ),
        *(("numbered_samples_matched_to_wrong_column", 8, 5), ("sheet_without_header_loses_a_sample", 8, 5)),
        *(
            ("folder_with_only_a_matrix", 8, 28),
            ("maxquant_table_saved_by_r", 8, 28),
            ("sdrf_with_maxquant_experiments", 8, 28),
        ),
        *(
            ("control_comes_second", 6, 28),
            ("reporter_ratios_get_log2", 12, 20),
            ("discoverer_proteins_with_sequence_column", 8, 20),
        ),
    ],
)
def test_reported_faults(data, case, n_samples, least_up):
    folder = data.parent / "study-faults"
    words = shlex.split(json.loads((folder / "expected.json").read_bytes())[case]["commands"][0])
    given = {words[at + 1]: words[at + 2] for at, word in enumerate(words) if word == "-p"}
    result = fdrkit.study(folder / case / words[2], folder / case / given.pop("samples"), **given).test
    assert len(result.data.sheet) == n_samples
    assert result.tables["comparison_summary"]["n_up"].item() >= least_up
