"""The tools' tables as exported, long reports, and the sample sheet."""

import numpy as np
import pandas as pd
import pytest
from helpers import says

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.cli.sample_sheet import proposed_groups
from fdrkit.core.messages import number_of, say
from fdrkit.differential import limma
from fdrkit.experiment import read_experiment, sample_names


def test_discoverer_tables_are_read_by_accession(faults, exports):
    folder = faults / "discoverer_quantities"
    assert list(read_experiment(folder / "study_Proteins.txt", folder / "samples.tsv").ids[:2]) == ["P0", "P1"]
    path = exports / "ramus.discoverer.Proteins.txt.gz"
    data = read_experiment(path, pd.DataFrame({"sample": ["F1", "F2", "F10"]}))
    assert (data.values.shape, data.ids[0], data.n_peptides[0]) == ((1286, 3), "P07259", 87)
    assert 2 ** data.values[0, 0] == pytest.approx(5543223.65)
    raw = read_experiment(path, pd.DataFrame({"sample": ["Abundance F1 Sample", "Abundance F2 Sample"]}))
    columns = say("steps.of_quantity", columns=number_of(2, "column"), quantity="Abundance")
    assert says(raw.steps[0], "steps.matched", columns=columns)


def test_fragpipe_peptides_and_ions(faults):
    folder = faults / "fragpipe_peptide_contaminants"
    assert len(read_experiment(folder / "combined_peptide.tsv", folder / "sheet.csv").ids) == 360
    ions = read_experiment(faults / "ion_charges/combined_ion.tsv", faults / "ion_charges/samples.tsv")
    assert (ions.ids[0], len(set(ions.ids))) == ("PEPTIDE0K/2", 600)


def test_tmt_integrator_ratios_keep_their_zeros():
    matrix, sheet = simulate.abundances(100, 6, missing_share=0)
    ratios = matrix.sub(matrix.iloc[:, 0], axis=0).reset_index(drop=True)
    about = pd.DataFrame(
        {"Index": matrix.index, "NumberPSM": 3, "Gene": "G", "MaxPepProb": 1, "ReferenceIntensity": 20.5}
    )
    table = about.join(ratios)
    assert sample_names(table) == list(matrix)
    np.testing.assert_allclose(read_experiment(table, sheet).values, ratios)


def test_a_long_report_holds_the_groups_that_the_filter_keeps(faults, exports):
    folder = faults / "diann_main_report"
    assert len(limma(folder / "report.tsv", folder / "samples.tsv")) == 590
    path = exports / "diann_15_runs.report.tsv.gz"
    report = pd.read_csv(path, sep="\t")
    runs = sorted(set(report["Run"]))
    sheet = pd.DataFrame({"sample": runs, "condition": list("abc") * 5})
    data = fdrkit.limrots(path, sheet, method="limma", normalize="none").data
    assert set(data.ids) <= set(fdrkit.accepted(fdrkit.read(path), "protein")["protein_group"])
    exported = report.groupby(["Protein.Group", "Run"])["PG.MaxLFQ"].first().unstack().loc[data.ids, data.sheet.index]
    present = ~np.isnan(data.values)
    np.testing.assert_allclose(2 ** data.values[present], exported.to_numpy()[present], rtol=1e-6)


def test_a_long_report_of_spectronaut():
    matrix, sheet = simulate.abundances(100, 6, missing_share=0)
    long = (2**matrix).stack().rename_axis(["PG.ProteinGroups", "R.FileName"]).reset_index(name="PG.Quantity")
    fails = long["PG.ProteinGroups"] == matrix.index[-1]
    long = long.assign(**{"EG.PrecursorId": "_" + long["PG.ProteinGroups"] + "_.2", "EG.Qvalue": 0.001})
    result = fdrkit.limrots(long.assign(**{"PG.Qvalue": np.where(fails, 0.03, 0.001)}), sheet, niter=20)
    assert result.data.tool == "Spectronaut"
    np.testing.assert_allclose(result.data.values, matrix[:-1])


def test_another_long_table_is_refused_as_one(faults):
    with pytest.raises(InputError, match="is a long table"):
        limma(faults / "msstats_long/quant.csv", faults / "msstats_long/samples.csv")


def test_the_rows_of_perseus_are_skipped(tmp_path):
    matrix, sheet = simulate.abundances(100, 6)
    heading, *rows = matrix.reset_index()[[*matrix, "protein"]].to_csv(sep="\t", index=False).splitlines(True)
    notes = ["#!{Type}E" + "\tE" * 5 + "\tT\n", "#!{C:Group}a\ta\ta\tb\tb\tb\t\n"]
    (path := tmp_path / "perseus.txt").write_text("".join([heading, *notes, *rows]))
    pd.testing.assert_frame_equal(limma(path, sheet), limma(matrix, sheet))
    assert sample_names(path) == list(matrix)


def test_a_misspelt_sample_gets_the_nearest_name():
    matrix, sheet = simulate.abundances(100, 6)
    with pytest.raises(InputError, match="Did you mean 'simulated_4'"):
        limma(matrix, sheet.replace("simulated_4", "simulatde_4"))


def test_the_template_lists_only_samples():
    matrix = simulate.abundances(100, 4)[0].set_axis(["pep_1", "pep_2", "mean_1", "mean_2"], axis=1)
    table = matrix.assign(**{"Unique peptides": 3, "Score": 41.5, "q-value": 0.001, "MW [kDa]": 50.2, "Gene": "G"})
    assert sample_names(table) == list(matrix)


@pytest.mark.parametrize(
    ("names", "groups"),
    [
        ("aspirin_1 aspirin_2 control_1 control_2", "aspirin aspirin control control"),
        ("KO1 KO2 WT-rep1 WT-rep2", "KO KO WT WT"),
        ("A_70_15 B_70_15 C_70_15 A_70_45 B_70_45 C_70_45", "70_15 70_15 70_15 70_45 70_45 70_45"),
        ("liver_a liver_b heart_a heart_b", "liver liver heart heart"),
        ("S1 S2 S3 S4", ""),
        ("a_1 a_2 b_1 b_2 pool", ""),
    ],
)
def test_groups_are_proposed_only_where_the_names_show_them(names, groups):
    assert " ".join(proposed_groups(names.split())).strip() == groups


def test_the_two_larger_tmt_spikes_give_limmas_true_calls_without_its_false_ones(exports):
    path = exports / "ecoli_tmt.txt.gz"
    names = [name for name in sample_names(path) if not name.endswith("_7pt5")]
    sheet = pd.DataFrame({"sample": names, "condition": proposed_groups(names)})
    is_spiked = pd.read_csv(path, sep="\t")["HorE"] == "E.coli"
    ours = fdrkit.limrots(path, sheet, niter=50).tables["differential"]["qvalue"] <= 0.05
    theirs = limma(path, sheet)["BH.pvalue"] <= 0.05
    assert (ours & is_spiked).sum() >= 0.93 * (theirs & is_spiked).sum()
    assert (ours & ~is_spiked).sum() < 0.2 * (theirs & ~is_spiked).sum()
