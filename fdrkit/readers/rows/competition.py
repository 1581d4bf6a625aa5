"""Which rows are matches of one spectrum, so that only the best of them counts.

A scan number names a spectrum only within one run, and in DIA many precursors share a scan. So before any rows are
made to compete, they are asked whether their key is unique.
"""

import numpy as np

from fdrkit.core.accessions import bare_sequence
from fdrkit.core.codes import Ints, Mask, count_distinct, group_codes, group_min, renamed, taken
from fdrkit.core.messages import say
from fdrkit.core.qvalues import compete
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.repeats import FEWEST_REPEATS, MOST_STRAY_REPEATS, keep_best, ranking

_REASON = "not the best match of its spectrum"
_SPECTRUM_FIELDS = ("observed_mass", "observed_mz", "rt")
# Runners-up are nearly all wrong. A few are right all the same: second peptides, and close homologues.
_MOST_RIGHT_RUNNERS_UP = 0.15
_CONFIDENT_Q = 0.01


def keep_rank(rows: Rows, rank: int | None, is_users_choice: bool) -> None:
    """Keep the matches of one rank. Some writers count from 0, or leave the rank out."""
    if rank and rows.has("rank"):
        rows.drop(rows.table["rank"].fillna(1).clip(lower=1) != rank, "other rank")
    elif is_users_choice:
        rows.notes.append(say("notes.no_ranks", file=rows.files[0]))


def keep_best_of_each_spectrum(
    rows: Rows, options: ReadOptions, apart: tuple[str, ...] = (), q_counts_each_row: bool = False
) -> None:
    """Keep each spectrum's best match, within each value of the fields `apart`.

    With `q_counts_each_row`, rows that have q-values of their own compete only if they tie.
    """
    key = ("run", "id", *apart)
    groups, size = group_codes(rows.table, key)
    if "id" not in rows.table or (spectra := count_distinct(groups, size)) == len(rows.table):
        return
    is_counted = q_counts_each_row and rows.has("q")
    if is_counted or (rows.has("rank") and rows.table["rank"].nunique() == 1):
        is_shared = _has_several_first_matches(rows, key, spectra, is_counted)
    else:
        is_shared = _runners_up_are_right(rows, groups, spectra, options.decoys_per_target)
    if not is_shared:
        keep_best(rows, key, _REASON)
        return
    further = () if is_counted else tuple(name for name in _SPECTRUM_FIELDS if rows.has(name))
    if not (further or is_counted or options.rank):
        keep_rank(rows, 1, is_users_choice=False)
    if further or rows.has("score"):
        keep_best(rows, (*key, *(further or ("score",))), _REASON)
    if (kept := len(rows.table) - spectra) > 0:
        rows.notes.append(
            f"{rows.headings.get('id', 'The id')} does not name one match: {kept:,} rows share theirs with another "
            "match of the same run, as where runs are merged or precursors share a scan. Each of them counts. If a "
            "column tells the runs apart, name it with run_col."
        )


def _has_several_first_matches(rows: Rows, key: tuple[str, ...], spectra: int, is_counted: bool) -> bool:
    """Two targets can both rank first for one spectrum only if they tie, or were tried with different charges."""
    groups, size = group_codes(rows.table, key if is_counted else (*key, "charge"))
    badness = np.where(rows.table["is_decoy"], np.nan, -ranking(rows))
    repeats = np.count_nonzero(badness > group_min(groups, size, badness)[groups])
    return bool(repeats if is_counted else repeats >= max(FEWEST_REPEATS, MOST_STRAY_REPEATS * spectra))


def _runners_up_are_right(rows: Rows, groups: Ints, spectra: int, decoys_per_target: float) -> bool:
    """Without ranks: whether the rows that would lose hold too many true PSMs to be other guesses at a spectrum."""
    is_decoy, score = rows.table["is_decoy"].to_numpy(), ranking(rows)
    winners = compete(groups, score, is_decoy)
    winner_of = np.zeros(groups.max() + 1, dtype=np.intp)
    winner_of[groups[winners]] = winners
    losers = np.flatnonzero(score < score[winner_of[groups]])
    losers = losers[_are_other_peptides(rows, losers, winner_of[groups[losers]])]
    if rows.has("q"):
        right = np.count_nonzero((rows.table["q"].to_numpy()[losers] <= _CONFIDENT_Q) & ~is_decoy[losers])
    elif is_decoy.any():
        # The surplus of targets over decoys, less three standard deviations of it.
        decoys = np.count_nonzero(is_decoy[losers])
        right = len(losers) - decoys - decoys / decoys_per_target - 3 * np.sqrt(len(losers))
    else:
        return False
    return bool(right >= max(FEWEST_REPEATS, _MOST_RIGHT_RUNNERS_UP * min(len(losers), spectra)))


def _are_other_peptides(rows: Rows, some: Ints, others: Ints) -> Mask:
    """A second engine, another site of a modification or an I for an L gives the same peptide again."""
    if not rows.has("peptide"):
        return np.ones(len(some), dtype=bool)
    peptides = taken(rows.table["peptide"], np.concatenate([some, others]))
    bare = renamed(peptides, lambda peptide: bare_sequence(peptide).replace("I", "L")).codes
    return bare[: len(some)] != bare[len(some) :]
