"""Crosslinks, whose rows name two proteins that are no group."""

import pyarrow.compute as pc

from fdrkit.core.codes import as_arrow
from fdrkit.core.messages import say
from fdrkit.files.loader import Rows

# Two names joined, as in p1_A_p2_B and A(12)-B(7), or two sequences.
_PAIRS = {
    "proteins": r"^(REV_|DECOY_)?p1_.+_p2_|\(\d+\)-.+\(\d+\)",
    "peptide": r"[A-Z]{4}[^_]*_[A-Z]{4}|[A-Z]\(\d+\)-+[A-Z]{4}",
}
_PROTEIN_FIELDS = ("proteins", "protein_group", "leading_proteins")
# A search for crosslinks reports linear peptides too, and an odd accession can look like a pair.
_FEWEST_PAIRS = 0.05


def forget_proteins_of_crosslinks(rows: Rows) -> None:
    if rows.has_crosslinks or any(_has_pairs(rows, name) for name in _PAIRS):
        rows.table = rows.table.drop(columns=list(_PROTEIN_FIELDS), errors="ignore")
        rows.notes.append(say("notes.crosslinks"))


def _has_pairs(rows: Rows, field: str) -> bool:
    if field not in rows.table or not len(values := as_arrow(rows.table[field])[:10_000]):
        return False
    without_modifications = pc.replace_substring_regex(values, r"\[[^\]]*\]|\([^)]*[^\d)][^)]*\)", "")
    return bool(pc.mean(pc.match_substring_regex(without_modifications, _PAIRS[field])).as_py() >= _FEWEST_PAIRS)
