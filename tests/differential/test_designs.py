"""Small and paired designs, the tools' quantity tables, and the checks of a design."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import manifest, run, said, says

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.differential import build_design, limma
from fdrkit.differential.draws import draw
from fdrkit.experiment import read_experiment, sample_names
from fdrkit.parameters import DifferentialSettings


def analyse(matrix, sheet, formula=None, **settings):
    return fdrkit.limrots(matrix, sheet, "condition", formula, **{"niter": 20, **settings})


def sheet_of(groups, **columns):
    return pd.DataFrame({"condition": list(groups), **columns})


@pytest.mark.parametrize(("groups", "count"), [("aaabbb", 9), ("aaabbbb", 34), ("aabbcc", 14)])
def test_each_other_grouping_is_used_once(groups, count):
    design = build_design(sheet_of(groups), "condition", None)
    nulls = draw(design, 100, 0, False).every_null
    partitions = {tuple(pd.factorize(design.level_of_sample[row])[0]) for row in (*nulls, np.arange(len(groups)))}
    assert len(nulls) == len(partitions) - 1 == count


@pytest.mark.parametrize("pairs", [4, 9])
def test_pairs_are_permuted_within_and_drawn_whole(pairs):
    subjects = [str(number) for number in range(pairs)] * 2
    design = build_design(sheet_of("a" * pairs + "b" * pairs, subject=subjects), "condition", "~ condition + subject")
    draws = draw(design, 200, 0, False)
    assert (draws.permutations % pairs == np.arange(2 * pairs) % pairs).all()
    assert set((draws.permutations[:, :pairs] >= pairs).sum(axis=1)) <= set(range(1, pairs))
    assert (draws.weights[:, :pairs] == draws.weights[:, pairs:]).all()


@pytest.mark.parametrize("is_paired", [False, True])
def test_small_designs_keep_control_and_limmas_power(is_paired):
    found = []
    for seed in range(4):
        matrix, sheet = simulate.abundances(2000, 12 if is_paired else 6, 0.1, 0, seed, batch_effect=0)
        if is_paired:
            matrix += np.tile(np.random.default_rng([seed, 1]).normal(size=(2000, 6)), 2)
            sheet["subject"] = np.arange(12) % 6
        result = analyse(matrix, sheet, "~ condition" + " + subject" * is_paired, truth_pattern="_changed")
        assert result.verdict == "NO_ALERT"
        found.append(result.tables["differential_truth"].query("alpha == 0.05"))
    totals = pd.concat(found).groupby("method")[["n_true", "n_false"]].sum()
    assert totals["n_false"]["LimROTS"] <= (0.065 if is_paired else 0.075) * totals.loc["LimROTS"].sum()
    assert totals["n_true"]["LimROTS"] >= 0.85 * totals["n_true"]["limma"]


def noisier(matrix):
    return matrix + np.random.default_rng(5).normal(0, 0.8, matrix.shape) * (np.arange(8) < 4)


@pytest.mark.parametrize(
    ("change", "check"),
    [
        (lambda matrix: matrix + 0.5 * (np.arange(8) < 4), "normalisation"),
        (lambda matrix: matrix + np.array([1, -1] * 4), "normalisation"),
        (noisier, "variances"),
        (
            lambda matrix: pd.DataFrame(
                np.random.default_rng(0).poisson(4, matrix.shape), matrix.index, matrix.columns
            ),
            "scale",
        ),
        (lambda matrix: matrix.mask(matrix < 19, 0), "scale"),
    ],
)
def test_a_design_that_cannot_be_trusted_alerts(change, check):
    matrix, sheet = simulate.abundances(600, 8, missing_share=0)
    result = analyse(change(matrix), sheet, normalize="none")
    assert check in set(result.tables["design_checks"].query("outcome == 'alert'")["check"])
    assert result.verdict == "ALERT"


def test_unlogged_values_a_shift_and_a_subset_of_samples_are_handled():
    matrix, sheet = simulate.abundances(600, 10)
    expected = limma(matrix.iloc[:, 1:], sheet[1:], "condition")
    pd.testing.assert_frame_equal(limma((2**matrix).fillna(0), sheet[1:], "condition"), expected)
    assert analyse(matrix + np.arange(10), sheet, normalize="median").verdict == "NO_ALERT"
    assert says(analyse(2**matrix, sheet, log2=False).warnings[0], "notes.scale.unlogged")


def test_rows_may_lack_their_last_empty_cell(tmp_path):
    matrix, sheet = simulate.abundances(100, 6, missing_share=0.2)
    (tmp_path / "m.csv").write_text("".join(line.rstrip(",") + "\n" for line in matrix.to_csv().splitlines()))
    np.testing.assert_allclose(read_experiment(tmp_path / "m.csv", sheet).values, matrix)


def test_unused_pairs_are_pointed_out():
    matrix, sheet = simulate.abundances(100, 8)
    warning = analyse(matrix, sheet.assign(Patient=list("wxyz") * 2)).warnings[0]
    assert says(warning, "notes.unused_pairs", group="condition", column="Patient")


@pytest.mark.parametrize(
    ("file", "first", "shape", "step"),
    [
        ("maxquant/einprot.proteinGroups.txt.gz", "Adnp_IP04", (385, 9), "LFQ intensity"),
        ("maxquant/directlfq.peptides.txt.gz", "BoxCar_02-01_1", (994, 12), said("steps.centred")),
        ("fragpipe/einprot.combined_protein.tsv", "Adnp_IP04", (416, 9), "MaxLFQ Intensity"),
        ("spectronaut/einprot_subset.pivot.tsv", "LFQ_24min_500ng_2Th_3ms_A_01", (200, 6), r"PG\.Quantity"),
        (
            "spectronaut/protpipe_d0_d28.pivot.csv.gz",
            "20210208_KLOF_DIA_FAIMS_35V_d0_1",
            (9149, 12),
            said("steps.log2"),
        ),
    ],
)
def test_real_tables_are_read_as_exported(more_data, file, first, shape, step):
    names = sample_names(more_data / file)
    data = read_experiment(more_data / file, pd.DataFrame({"sample": names}))
    assert (names[0], data.values.shape) == (first, shape)
    assert re.search(step, " ".join(data.steps))
    assert 0 < np.nanmedian(data.values) < 35


def test_another_quantity_can_be_named(more_data):
    path = more_data / "fragpipe/einprot.combined_protein.tsv"
    sheet = pd.DataFrame({"sample": sample_names(path)})
    counts = read_experiment(path, sheet, DifferentialSettings(quantity="spectral count"))
    assert says(counts.doubt, "notes.scale.counts")
    with pytest.raises(InputError, match="Did you mean 'Intensity'"):
        read_experiment(path, sheet, DifferentialSettings(quantity="Intensty"))


def test_the_mixed_species_matrix_from_no_sheet_to_a_report(more_data, tmp_path):
    words = ["audit", more_data / "diann/PXD028735_hye.pg_matrix.tsv.gz", "--notebook", "differential", "--to", "csv"]
    assert "PXD028735_hye_samples.csv" in run(*words, cwd=tmp_path, expect=2).stderr
    sheet = pd.read_csv(path := tmp_path / "PXD028735_hye_samples.csv")
    sheet.assign(condition=sheet["sample"].str.extract("Condition_(.)")[0]).to_csv(path, index=False)
    run(
        *words,
        "-p",
        "samples",
        path,
        "-p",
        "niter",
        "30",
        "-p",
        "truth_pattern",
        "_YEAS|_ECOL",
        "--fail-on-alert",
        cwd=tmp_path,
    )
    found = (
        pd.read_csv(tmp_path / "fdrkit-report/tables/differential_truth.csv").query("alpha == 0.05").set_index("method")
    )
    assert found["n_true"]["LimROTS"] >= 0.85 * found["n_true"]["limma"] > 1800
    assert found["realised_fdp"]["LimROTS"] < 0.05
    assert manifest(tmp_path / "fdrkit-report")["verdict"] == "NO_ALERT"
