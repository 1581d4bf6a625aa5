"""Near copies in the databases built from a proteome, and the combined estimate with a fraction of 0.1.

python benchmarks/entrapment_design.py FASTA
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import fdrkit
from fdrkit import diagnostics, simulate
from fdrkit.entrapment.digestion import as_letters
from fdrkit.entrapment.near_copies import MOST_SHARED, shared_fragments

SEARCHES, R = 300, 0.1


def near_copies(fasta: str) -> None:
    print(
        "| Level | Peptides | Lost | Near copies: fully cleaved | With a missed cleavage | All |\n" + "|---" * 6 + "|"
    )
    for level in ("protein", "peptide"):
        with tempfile.TemporaryDirectory() as folder:
            pairs = pd.read_csv(fdrkit.entrap(fasta, Path(folder, "db"), level=level).pairs, sep="\t")
        total = pairs["peptide_pair_index"].max()
        pairs = pairs.pivot(index="peptide_pair_index", columns="peptide_type", values="sequence").dropna()
        is_near = pd.Series(False, pairs.index)
        for length, some in pairs.groupby(pairs["target"].str.len()):
            sides = (as_letters(some[side].tolist()).reshape(-1, length + 1)[:, :-1] for side in ("p_target", "target"))
            is_near[some.index] = shared_fragments(*sides) > MOST_SHARED
        is_missed = pairs["target"].str[:-1].str.contains("[KR]")
        shares = (f"{one.mean():.2%}" for one in (is_near[~is_missed], is_near[is_missed], is_near))
        print(f"| {level} | {total:,} | {total - len(pairs)} | {' | '.join(shares)} |")


def fraction() -> None:
    print("\n| Simulated search | True FDP | Combined | Interval holds | Caution or alert |\n" + "|---" * 5 + "|")
    for scenario in ("sound", "repeats", "unseen_errors"):
        rows = []
        for seed in range(SEARCHES):
            search = simulate.search(20_000, scenario, seed=seed)
            # A wrong peptide is an entrapment as often as the database's peptides are.
            is_drawn = np.random.default_rng([seed, 7]).random(len(search)) < R / (1 + R)
            wrong_peptide = search["peptide"].cat.codes.where(~search["is_correct"] & ~search["is_decoy"])
            is_entrapment = wrong_peptide.notna() & is_drawn[wrong_peptide.fillna(0).astype(int)]
            table = search[["is_decoy", "q", "peptide"]].assign(
                id=search.index, proteins=np.where(is_entrapment, "P_p_target", "P")
            )
            ids = fdrkit.read(table, r=R)["table"]
            row, check = diagnostics.entrapment(ids, [0.01]).iloc[0], diagnostics.checks(ids).set_index("check")
            truth = 1 - search.query("q <= 0.01 and not is_decoy")["is_correct"].mean()
            is_flagged = check["caution"]["entrapment"] or check["outcome"]["entrapment"] == "alert"
            rows.append((truth, row["combined_fdp"], row["combined_lo"] <= truth <= row["combined_hi"], is_flagged))
        truth, estimate, holds, flagged = np.mean(rows, axis=0)
        print(f"| `{scenario}` | {truth:.2%} | {estimate:.2%} | {holds:.0%} | {flagged:.0%} |", flush=True)


if __name__ == "__main__":
    near_copies(sys.argv[1])
    fraction()
