"""Which runs stand apart, among replicates and among fractions."""

import numpy as np
import pandas as pd
import pytest

import fdrkit
from fdrkit.diagnostics import per_run, run_jaccard
from fdrkit.diagnostics.scope import stand_apart


def runs_with(peptides):
    """A list in which each run accepts the peptides of these numbers."""
    rows = [(f"run{run:02}", f"PEPTIDE{one}K") for run, own in enumerate(peptides) for one in own]
    table = pd.DataFrame(rows, columns=["run", "peptide"]).assign(q=0.001, is_decoy=False)
    table["peptide"] = table["peptide"].str.translate(str.maketrans("0123456789", "ACDEFGHMNS"))
    return fdrkit.read(table.assign(id=np.arange(len(table))))


def apart(lists):
    ids = next(iter(lists.values()))
    runs = per_run(ids)
    return list(runs["run"][stand_apart(runs, run_jaccard(ids))])


@pytest.mark.parametrize("seed", range(5))
def test_fractions_are_not_expected_to_overlap_or_to_be_of_one_size(seed):
    random = np.random.default_rng(seed)
    sizes = [80, *random.integers(180, 220, 10), 80]
    fractions = [range(1000 * at, 1000 * at + size) for at, size in enumerate(sizes)]
    # Most share a few peptides with a neighbour, and some share none.
    fractions = [[*own, *fractions[at - 1][: 10 * (at % 4 > 1)]] for at, own in enumerate(fractions)]
    fractions[4] += fractions[5][:10]
    assert apart(runs_with(fractions)) == []
    fractions[6] = fractions[6][:15]
    assert apart(runs_with(fractions)) == ["run06"]


@pytest.mark.parametrize("n_sound", [2, 3, 8])
@pytest.mark.parametrize("odd", [range(5000, 5200), range(80)], ids=["other sample", "small"])
def test_a_replicate_stands_apart_by_its_overlap_or_its_size(n_sound, odd):
    random = np.random.default_rng(0)
    assert apart(runs_with([odd, *(random.choice(240, 200, replace=False) for _ in range(n_sound))])) == ["run00"]


def test_a_count_that_chance_can_halve_is_no_finding():
    assert apart(runs_with([range(100 * at, 100 * at + size) for at, size in enumerate([1, 5, 5, 6])])) == []


@pytest.mark.parametrize("condition", [None, 'charge == "2"', 'charge == "3"', "rt > 20"])
def test_of_the_real_fractions_only_the_failed_one_stands_apart(data, condition):
    lists = fdrkit.select(fdrkit.read(data / "sage/msmu_tmt.results.sage.tsv"), condition)
    assert apart(lists) == ["MSK_CD4_TMT_TP_Set1_bRPLC_F13.mzML"]
