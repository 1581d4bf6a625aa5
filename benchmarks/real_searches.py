"""The checks and the decoy-free estimates on complete real searches, each a plain table with its decoys.

python benchmarks/real_searches.py SEARCH...
"""

import sys
from pathlib import Path

import pandas as pd

import fdrkit
from fdrkit import diagnostics as d
from fdrkit.core.accessions import bare_sequence

ALPHA = 0.01


def without_decoys(table: pd.DataFrame, cut: float) -> fdrkit.IdList:
    """The targets up to the `cut`, with q-values that claim 1%."""
    kept = table[~table["is_decoy"] & (table["q"] <= cut)].drop(columns="is_decoy")
    return fdrkit.read(kept.assign(q=kept["q"] * ALPHA / cut))["table"]


def mass_outcome(ids: fdrkit.IdList) -> str:
    row = d.checks(ids).set_index("check").loc["mass_error"]
    return "–" if pd.isna(row["value"]) else f"{row['value']:.1%}" + " alert" * (row["outcome"] == "alert")


def unlike_decoys(table: pd.DataFrame) -> str:
    """Whether `decoy_likeness` alerts on the whole search and on the search cut at 1%."""
    lists = (fdrkit.read(rows)["table"] for rows in (table, table[table["q"] <= ALPHA]))
    return " / ".join("alert" if d.decoy_likeness(ids)["stands_out"].any() else "–" for ids in lists)


def reversed_whole(table: pd.DataFrame) -> pd.DataFrame:
    peptides = table["peptide"].astype(str)
    return table.assign(peptide=peptides.mask(table["is_decoy"], peptides.map(lambda one: bare_sequence(one)[::-1])))


def main() -> None:
    headings = ["Search", "Alerts", "Cautions", "Peptides", "From q", "Proteins", "From q", "Masses at 1%", "At 5%"]
    headings += ["Unlike decoys, whole / cut", "Once reversed"]
    print(f"| {' | '.join(headings)} |\n" + "|---" * len(headings) + "|")
    for path in map(Path, sys.argv[1:]):
        table = pd.read_parquet(path)
        ids, hidden = fdrkit.read(table)["table"], without_decoys(table, ALPHA)
        checks = d.checks(ids)
        counted, estimated = (d.error_by_level(one).set_index("unit") for one in (ids, hidden))
        cells = [
            path.stem,
            *(", ".join(checks["check"][rows]) for rows in (checks["outcome"] == "alert", checks["caution"])),
            *(f"{one['fdr']['peptide']:.1%}" for one in (counted, estimated)),
            f"{counted['fdr']['protein']:.1%}",
            f"{estimated['fdr_lo']['protein']:.1%} to {estimated['fdr_hi']['protein']:.1%}",
            mass_outcome(hidden),
            mass_outcome(without_decoys(table, 0.05)),
            unlike_decoys(table),
            unlike_decoys(reversed_whole(table)),
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
