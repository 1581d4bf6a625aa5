"""Which of a table's columns tell its targets from its decoys best."""

import re

import numpy as np
import pandas as pd

from fdrkit.core.accessions import DECOY_MARK, members
from fdrkit.core.codes import Mask, lookup
from fdrkit.files.cells import to_decoy_labels
from fdrkit.files.header import key
from fdrkit.files.loader import extra, load, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions

# Targets and decoys often stand apart in a file, so a number that only counts rows can seem to separate them.
_NO_SCORE = re.compile(r"scan|index|order|rank|label|decoy|(?<!pept)id$|^(exp|calc)mass$|^$")
_MOST_COLUMNS = 200
_CLEAR_DEVIATIONS = 4


def best_scores(source: Source, options: ReadOptions, label: str | None, proteins: str | None) -> dict[str, bool]:
    """The columns of numbers, the best first, each with whether it clearly separates the two.

    The decoys are known by the column `label`, or else by the accessions in `proteins`. Flags are no scores.
    """
    headings = [
        one.strip() for one in source.columns if not _NO_SCORE.search(key(one)) and one not in (label, proteins)
    ]
    columns = {f"column {place}": extra(one) for place, one in enumerate(headings[:_MOST_COLUMNS])}
    # Blank labels may stand for targets, so the first column keeps their rows. The last may spill into further fields.
    marks = {"marks": text(label or proteins or source.columns[0]), "first": text(source.columns[0])}
    marks |= {"last": text(source.columns[-1], spills=True)} if key(source.columns[-1]).startswith("protein") else {}
    table = load(source, columns | marks, ReadOptions(decimal=options.decimal)).table
    if label:
        is_decoy = to_decoy_labels(table["marks"], label, yes_is_decoy=True)
    else:
        is_decoy = lookup(table["marks"], lambda cell: all(map(DECOY_MARK.search, members(cell))), False)
    numbers = {one.headings[0]: table[name] for name, one in columns.items() if name in table}
    deviations = {heading: _deviations(one, is_decoy) for heading, one in numbers.items() if one.nunique() > 2}
    return {one: deviations[one] > _CLEAR_DEVIATIONS for one in sorted(deviations, key=lambda one: -deviations[one])}


def _deviations(values: pd.Series, is_decoy: Mask) -> float:
    """How far the decoys' mean rank lies from the middle, in either direction: the z of a rank-sum test."""
    ranks = values.rank().dropna()
    decoys = ranks[is_decoy[ranks.index]]
    if len(decoys) in (0, len(ranks)):
        return 0
    spread = np.sqrt((len(ranks) - len(decoys)) * (len(ranks) + 1) / 12 / len(decoys))
    return float(abs(decoys.mean() - ranks.mean()) / spread)
