"""The true error of the lists that `fdrkit.accepted` hands over, on simulated searches of 20,000 spectra."""

import pandas as pd

import fdrkit
from fdrkit import simulate

SEARCHES = 60


def judge(level: str, has_decoys: bool, seed: int) -> dict[str, float]:
    search = simulate.search(20_000, "repeats", seed=seed)
    passing = search[~search["is_decoy"] & (search["q"] <= 0.01)]
    exported = (search if has_decoys else passing).reset_index(drop=True)
    table = exported[["is_decoy", "q", "score", "peptide", "protein"]].assign(id=exported["scan"])
    kept = set(exported[level].iloc[fdrkit.accepted(fdrkit.read(table), level).index])
    before, present = set(passing[level]), set(search[level][search["is_correct"]])
    return {
        "False before": len(before - present) / len(before),
        "False after": len(kept - present) / max(len(kept), 1),
        "True ones kept": len(kept & present) / len(before & present),
    }


def main() -> None:
    print("| Level | Decoys | False before | False after | True ones kept |\n" + "|---" * 5 + "|")
    for level in ("peptide", "protein"):
        for has_decoys in (True, False):
            means = pd.DataFrame([judge(level, has_decoys, seed) for seed in range(SEARCHES)]).mean()
            print(f"| {level} | {'yes' if has_decoys else 'no'} | {' | '.join(f'{one:.1%}' for one in means)} |")


if __name__ == "__main__":
    main()
