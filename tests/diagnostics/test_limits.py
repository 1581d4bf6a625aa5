"""Each limit, from just below and just above."""

import numpy as np
import pandas as pd
import pytest
from helpers import only

import fdrkit
from fdrkit import diagnostics, simulate
from fdrkit.simulate.searches import sequences


def design_outcome(check, matrix, sheet):
    return fdrkit.limrots(matrix, sheet, "condition", method="limma", normalize="none").findings[check].status.name


@pytest.mark.parametrize(("ratio", "outcome"), [(2.6, "PASS"), (3.8, "ALERT")])
def test_one_groups_variance_may_be_three_times_the_others(ratio, outcome):
    matrix, sheet = simulate.abundances(2000, 12, 0, 0, batch_effect=0)
    noise = np.random.default_rng(0).normal(0, 0.2, matrix.shape) * np.repeat([1, ratio**0.5], 6)
    assert design_outcome("variances", 0 * matrix + 22 + noise, sheet) == outcome


@pytest.mark.parametrize(("width", "outcome"), [(2.5, "PASS"), (3.6, "ALERT")])
def test_the_z_scores_may_be_three_times_as_wide_as_under_the_null(width, outcome):
    (matrix, sheet), rng = simulate.abundances(3000, 12, 0, 0, batch_effect=0), np.random.default_rng(0)
    # A difference of means of six has a variance of a third.
    changes = rng.normal(0, np.sqrt((width**2 - 1) / 3), (3000, 1)) * np.repeat([0, 1], 6)
    values = 0 * matrix + 22 + 0.2 * (rng.normal(size=matrix.shape) + changes)
    assert design_outcome("widespread_change", values, sheet) == outcome


def test_a_mass_is_suspect_beyond_five_standard_deviations():
    errors = np.append(np.random.default_rng(0).normal(size=4000), [4.2] * 30 + [-6] * 20)
    table = pd.DataFrame({"id": range(4050), "q": np.linspace(0, 0.01, 4050), "mass_error_ppm": errors})
    table["rt"] = np.random.default_rng(1).permutation(4050)
    assert diagnostics.mass_error(only(fdrkit.read(table)))["n_suspect"].item() == 20


@pytest.mark.parametrize(("n_decoy", "recommendation"), [(125, "READY"), (135, "FILTER")])
def test_a_list_needs_the_filter_above_1_3_times_the_stated_fdr(n_decoy, recommendation):
    """10,000 target peptides with two PSMs each, and decoys with one."""
    peptides = np.append(np.repeat(np.arange(10_000), 2), 10_000 + np.arange(n_decoy))
    table = pd.DataFrame({"id": range(len(peptides)), "peptide": sequences(peptides), "is_decoy": peptides >= 10_000})
    audit = fdrkit.audit(
        fdrkit.read(table.assign(q=np.random.default_rng(0).uniform(0, 0.01, len(table))), filtered_on="own_q")
    )
    assert (only(audit.summaries).fdr, audit.recommendation) == (n_decoy / 10_000, recommendation)


@pytest.mark.parametrize(("n_decoy", "stands_out"), [(290, False), (400, True)])
def test_a_run_stands_out_above_three_times_the_stated_fdr(n_decoy, stands_out):
    table = pd.DataFrame({"id": range(60_000), "run": np.repeat(["bad", "good"], [10_000, 50_000]), "q": 0.005})
    table["is_decoy"] = (table["id"] < n_decoy) | (table["id"] >= 59_800)
    found = diagnostics.subgroups(only(fdrkit.read(table, filtered_on="own_q")))
    assert list(found["stands_out"]) == [stands_out, False]


def test_a_tie_in_the_picked_competition_goes_to_the_decoy():
    proteins = ["P1", "rev_P1", *(f"Q{number}" for number in range(300))]
    table = pd.DataFrame({"id": range(302), "peptide": sequences(np.arange(302)), "proteins": proteins, "score": 5.0})
    audit = fdrkit.audit(fdrkit.read(table.assign(q=0.001), filtered_on="own_q"))
    assert list(audit.tables["protein_list"].query("not accepted")["protein_group"]) == ["P1"]
