"""Simulated target-decoy searches.

A correct match scores N(separation, 1). Otherwise one wrong target and the decoys each score N(0, 1) and the best
wins. The simulated tool reports (D + 1)/T q-values, and the PEPs that its decoys imply.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.core.codes import Floats, Ints, Mask, group_codes, representatives, rows_by_group
from fdrkit.core.collapse import collapse
from fdrkit.core.qvalues import compete, tdc_qvalues
from fdrkit.simulate.scenarios import Scenario, scenario_of

_RESIDUES = np.frombuffer(b"ADEFGHLMNPQSTVWY", dtype=np.uint8)
_PEPTIDES_PER_PROTEIN = 8
_DATABASE_SIZE = 40
_MOST_REPEATS = 60
_SPREAD_OF_REPEATS = 0.4
_TOLERANCE_PPM = 20


def search(spectra: int = 20_000, scenario: str | Scenario = "sound", runs: int = 4, seed: int = 0) -> pd.DataFrame:
    """One match a spectrum, with q-values over all runs.

    Returns the columns `run`, `scan`, `peptide`, `charge`, `protein`, `is_decoy`, `score`, `q`, `pep`, `global_q` (of
    the peptide), `protein_q`, `mass_error_ppm`, `rt`, and the truth: `is_correct`, `is_entrapment` and `pair`.
    """
    plan = scenario_of(scenario)
    spectra = int(spectra * plan.size_factor)
    if plan.merged_runs:
        by_run = dia_search(spectra, replace(plan, size_factor=1, cut=None), plan.merged_runs, seed)
        best = compete(group_codes(by_run, ("peptide", "is_decoy"))[0], -by_run["q"], by_run["is_decoy"])
        return _export(by_run.iloc[best], plan)
    rng = np.random.default_rng(seed)
    analyte = _analytes(rng, spectra, plan.repeats)
    analytes = len(np.unique(analyte))
    looks_correct = rng.random(analytes) < plan.correct_share
    # Samples hold a small part of the database, and their peptides are matched again and again.
    present = max(analytes // 4, 1)
    if plan.repeats:
        # Here the repeats come from the analytes. False PSMs fall anywhere in the database, on real proteins too.
        present = int(looks_correct.sum())
        absent = rng.integers(0, _DATABASE_SIZE * max(present, 1), analytes)
        pair = np.where(looks_correct, 2 * (np.cumsum(looks_correct) - 1), 2 * absent + 1)
    else:
        pair = np.where(looks_correct, rng.integers(0, present, spectra), rng.integers(present, 40 * present, spectra))
    quality, run = rng.normal(size=analytes)[analyte], rng.integers(0, runs, spectra)
    looks_correct, pair = looks_correct[analyte], pair[analyte]
    if plan.empty_run:
        is_blank = run == runs - 1
        pair = np.where(is_blank & looks_correct, 2 * (pair + 40 * spectra) + 1, pair)
        looks_correct &= ~is_blank
        # The tool's PEPs follow the pooled scores, so they stay calibrated over all runs.
        plan = replace(plan, correct_share=plan.correct_share * (runs - 1) / runs)
    table = _matches(rng, plan, looks_correct, quality, pair, run, runs, analyte)
    _add_precursors(table, plan, analyte, np.random.default_rng([seed, 1]))
    table["q"] = _stated_q(table, plan)
    return _export(_with_levels(table, plan), plan)


def dia_search(
    precursors: int = 5000, scenario: str | Scenario = "sound", runs: int = 6, seed: int = 0
) -> pd.DataFrame:
    """One match for each run and library precursor, with q-values within each run. It has no mass errors.

    `precursors` is the size of the library. Returns one row a match, with the truth beside it, as from `search`.
    """
    # A library holds each precursor once.
    plan = replace(scenario_of(scenario), repeats=0)
    precursors = int(precursors * plan.size_factor)
    rng = np.random.default_rng(seed)
    pair, run = np.tile(np.arange(precursors), runs), np.repeat(np.arange(runs), precursors)
    quality = 0.8 * rng.normal(size=precursors)[pair] + 0.6 * rng.normal(size=len(pair))
    table = _matches(rng, plan, pair < plan.correct_share * precursors, quality, pair, run, runs, np.arange(len(pair)))
    q = np.empty(len(table))
    for rows in rows_by_group(run, runs):
        q[rows] = _stated_q(table[["score", "is_decoy"]].iloc[rows], plan)
    table["q"] = q
    return _export(_with_levels(table, plan), plan)


def _analytes(rng: np.random.Generator, spectra: int, exponent: float) -> Ints:
    """The analyte that each spectrum comes from."""
    if not exponent:
        return np.arange(spectra)
    return np.repeat(np.arange(spectra), np.minimum(rng.zipf(exponent, spectra), _MOST_REPEATS))[:spectra]


def _add_precursors(table: pd.DataFrame, plan: Scenario, analyte: Ints, rng: np.random.Generator) -> None:
    """Mass errors and retention times. True PSMs drift with the instrument, and wrong ones fill the tolerance."""
    n, is_correct = len(table), table["is_correct"].to_numpy()
    rt = rng.uniform(5, 120, n)[analyte] + rng.normal(0, 0.1, n)
    error = np.where(is_correct, 1.5 + np.sin(rt / 30), rng.uniform(-_TOLERANCE_PPM, _TOLERANCE_PPM, n)[analyte])
    table["mass_error_ppm"], table["rt"] = (error + rng.normal(size=n)).round(3), rt.round(3)
    is_rare = rng.random(n)[analyte] < plan.rare_charge * np.where(is_correct, 1, 12)
    table["charge"] = np.where(is_rare, np.int8(5), table["charge"])


def _matches(
    rng: np.random.Generator,
    plan: Scenario,
    looks_correct: Mask,
    quality: Floats,
    pair: Ints,
    run: Ints,
    runs: int,
    analyte: Ints,
) -> pd.DataFrame:
    """The spectra of one analyte get the same match, with scores that differ a little."""
    n = len(pair)
    target = rng.normal(size=n)[analyte]
    decoy = rng.normal(size=(plan.decoys_per_target, n)).max(axis=0)[analyte] - plan.decoy_shift
    is_decoy = ~looks_correct & (decoy > target)
    score = np.where(looks_correct, plan.separation + quality, np.where(is_decoy, decoy, target + plan.label_leak))
    is_correct = looks_correct & (rng.random(n)[analyte] >= plan.unseen_errors)
    is_entrapment = ~is_correct & (rng.random(n)[analyte] < 0.5) & plan.entrapment
    if plan.repeats:
        score += rng.normal(0, _SPREAD_OF_REPEATS, n)
    pep = plan.pep_factor * _pep_from_decoys(score, plan)
    if plan.score_step:
        score = np.round(score / plan.score_step) * plan.score_step
    kind = 2 * is_decoy + is_entrapment
    return pd.DataFrame(
        {
            "run": pd.Categorical.from_codes(run, [f"simulated_{i + 1:0{len(str(runs))}d}" for i in range(runs)]),
            "scan": np.arange(1, n + 1),
            "peptide": sequences(4 * pair + kind),
            "charge": (2 + pair // (2 if plan.repeats else 1) % 2).astype(np.int8),
            "protein": _proteins(4 * (pair // _PEPTIDES_PER_PROTEIN) + kind),
            "is_decoy": is_decoy,
            "score": score,
            "pep": pep,
            "is_correct": is_correct,
            "is_entrapment": is_entrapment & ~is_decoy,
            "pair": pair,
        },
        copy=False,
    )


def _pep_from_decoys(score: Floats, plan: Scenario) -> Floats:
    """The density of decoys over that of targets: the true PEP if the decoys are sound, and fooled with them if not."""
    grid = np.linspace(-6, 14, 4001)
    k, wrong = plan.decoys_per_target, 1 - plan.correct_share

    def density(x: Floats) -> Floats:
        return np.exp(-x * x / 2)

    shifted, unleaked = grid + plan.decoy_shift, grid - plan.label_leak
    decoys = wrong * density(shifted) * special.ndtr(shifted) ** (k - 1) * special.ndtr(grid)
    targets = wrong * density(unleaked) * special.ndtr(unleaked + plan.decoy_shift) ** k
    targets += plan.correct_share * density(grid - plan.separation)
    if plan.repeats:
        blur = density(np.linspace(-5, 5, 2 * round(5 * _SPREAD_OF_REPEATS / (grid[1] - grid[0])) + 1))
        decoys, targets = (np.convolve(one, blur, "same") for one in (decoys, targets))
    return np.interp(score, grid, np.maximum.accumulate(np.minimum(decoys / targets, 1)[::-1])[::-1])


def _stated_q(table: pd.DataFrame, plan: Scenario) -> Floats:
    return plan.q_factor * tdc_qvalues(table["score"], table["is_decoy"], decoys_per_target=plan.decoys_per_target)


def _with_levels(table: pd.DataFrame, plan: Scenario) -> pd.DataFrame:
    for column, name in (("global_q", "peptide"), ("protein_q", "protein")):
        groups, size = group_codes(table, (name,))
        q = np.empty(size)
        q[groups[representatives(groups, size)]] = _stated_q(collapse(table[[name, "is_decoy", "score"]], [name]), plan)
        table[column] = q[groups]
    return table


def _export(table: pd.DataFrame, plan: Scenario) -> pd.DataFrame:
    return (table[table["q"] <= plan.cut] if plan.cut else table).reset_index(drop=True)


def sequences(numbers: Ints) -> pd.Categorical:
    """A distinct tryptic-looking sequence for each number."""
    row_codes, distinct = pd.factorize(numbers)
    # Multiplying by an odd number shuffles 40-bit numbers without making any two equal.
    scrambled = (distinct.astype(np.uint64) * np.uint64(0x9E3779B97F) + np.uint64(0x5DEECE66D)) % np.uint64(2**40)
    letters = _RESIDUES[(scrambled[:, None] >> np.arange(0, 40, 4, dtype=np.uint64)) & np.uint64(15)]
    sequences = np.char.add(np.ascontiguousarray(letters).view("S10").ravel().astype(str), "K")
    return pd.Categorical.from_codes(row_codes, pd.Index(sequences, dtype=object))


def _proteins(numbers: Ints) -> pd.Categorical:
    row_codes, distinct = pd.factorize(numbers)
    accessions = [f"{'rev_' if n & 2 else ''}SIM{n >> 2:06d}{'_p_target' if n & 1 else ''}" for n in distinct.tolist()]
    return pd.Categorical.from_codes(row_codes, pd.Index(accessions, dtype=object))


def pair_table(table: pd.DataFrame) -> pd.DataFrame:
    """FDRBench's pair file for the peptides of a simulated search."""
    pair = np.repeat(np.unique(table["pair"]), 2)
    kind = np.arange(len(pair)) % 2
    return pd.DataFrame(
        {
            "sequence": sequences(4 * pair + kind),
            "decoy": "No",
            "proteins": _proteins(4 * (pair // _PEPTIDES_PER_PROTEIN) + kind),
            "peptide_type": np.where(kind, "p_target", "target"),
            "peptide_pair_index": pair,
        }
    )
