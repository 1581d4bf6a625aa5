"""Time and memory on simulated DIA-NN cohorts, against the floor of a bare read and one sort.

python benchmarks/cohort.py [--mokapot TARGETS DECOYS] [--keep FOLDER] [--large] [--ratios]
"""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

import measure
import numpy as np
import pandas as pd
import real_shape

ROWS_PER_RUN = 120_000


def make(path: Path, runs: int, rows_per_run: int = ROWS_PER_RUN, is_hard: bool = False) -> Path:
    return path if path.exists() else real_shape.write(path, runs, rows_per_run, runs <= 120, is_hard)


def stages(path: str) -> dict[str, float]:
    """The time of reading and of auditing, without imports."""
    import fdrkit.analyses.audit
    import fdrkit.readers

    lists = {}
    read = measure.seconds(lambda: lists.update(fdrkit.read(path)))
    return {"read": read, "audit": measure.seconds(lambda: fdrkit.audit(lists))}


def floor(path: str) -> dict[str, float]:
    """One bare read of the needed columns and NumPy's sort of the q-values. Only the first of its tries is cold."""
    import pyarrow.parquet as pq

    def read_and_sort() -> None:
        np.argsort(pq.read_table(path, columns=real_shape.NEEDED)["Q.Value"].to_numpy())

    return {"floor": min(measure.seconds(read_and_sort) for _ in range(3))}


def against_floor(label: str, path: Path) -> None:
    """Each is the best of three fresh processes, in turn, so that a machine whose speed drifts slows both alike."""
    floors, audits = [], []
    for _ in range(3):
        floors.append(measure.in_new_process(__file__, "floor", path)[0]["floor"])
        times, memory = measure.in_new_process(__file__, "audit", path)
        audits.append((sum(times.values()), times["read"], memory))
    (total, read, memory), bare = min(audits), min(floors)
    parts = f"read {read:.1f} s; {total / bare:.1f} times the floor of {bare:.2f} s"
    print(f"| {label}, `read` and `audit` | {total:.1f} s | {memory:.2f} GB | {parts} |", flush=True)


def whole_study(folder: Path, path: Path, runs: int) -> None:
    sheet = {"sample": [f"simulated_{n + 1:04d}" for n in range(runs)], "condition": ["control", "drug"] * (runs // 2)}
    pd.DataFrame(sheet).to_csv(folder / "sheet.csv", index=False)
    options = ["-p", "samples", folder / "sheet.csv", "--out", folder / "study", "--renderer", "builtin"]
    cost = measure.fdrkit_command("audit", path, *options)
    print(f"| The same, as a study with its filtered table | {cost.seconds:.0f} s | {cost.gigabytes:.2f} GB | |")


def many_files(folder: Path) -> None:
    import fdrkit
    from fdrkit import simulate

    files = []
    for number in range(200):
        search = simulate.search(10_000, seed=number, runs=1).assign(run=f"simulated_{number}")
        files += simulate.write(search.astype({"run": "category"}), "fragpipe", folder / f"plex-{number}")
    few, many = (measure.seconds(lambda n=n: fdrkit.read(files[:n]), 3) for n in (20, 200))
    print(f"| 200 files of 10,000 PSMs, `read` | {many:.1f} s | | {many / few:.1f} times 20 files |", flush=True)


def report(label: str, folder: Path, *inputs: Path, repeats: int = 1) -> None:
    out, costs, ratios = folder / f"report-{inputs[0].stem}", [], []
    # In turn, so that a machine whose speed drifts slows both alike.
    for _ in range(repeats):
        imports = measure.command([sys.executable, "-c", "import pandas, seaborn, ipykernel"])
        costs.append(measure.fdrkit_command("audit", *inputs, "--out", out, "--renderer", "builtin"))
        ratios.append(costs[-1].seconds / imports.seconds)
    cost = sorted(costs)[repeats // 2]
    size = (out / "report.html").stat().st_size / 1e6
    print(
        f"| {label}, to HTML and PDF | {cost.seconds:.1f} s | {cost.gigabytes:.2f} GB | HTML {size:.1f} MB; "
        f"{statistics.median(ratios):.1f} times importing pandas, seaborn and ipykernel |",
        flush=True,
    )


def run(folder: Path, mokapot: list[Path] | None, goes_large: bool, only_ratios: bool) -> None:
    print("| Work | Time | Peak memory | Notes |\n|---|---|---|---|")
    against_floor("6 million rows over 50 runs", make(folder / "50-runs.parquet", 50))
    against_floor("6 million rows of the harder kind", make(folder / "50-hard-runs.parquet", 50, is_hard=True))
    if only_ratios:
        return
    if mokapot:
        report("A real mokapot pair", folder, *mokapot, repeats=7)
    against_floor("14.4 million rows over 120 runs", path := make(folder / "120-runs.parquet", 120))
    report("The same", folder, path)
    whole_study(folder, path, 120)
    cost = measure.fdrkit_command("filter", path, "--level", "protein", "--out", folder / "kept.parquet")
    print(f"| The same, `filter` | {cost.seconds:.0f} s | {cost.gigabytes:.2f} GB | |")
    many_files(folder)
    if goes_large:
        report("100 million rows over 1,000 runs", folder, make(folder / "1000-runs.parquet", 1000, 100_000))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--mokapot", nargs=2, type=Path, help="also time a report of these files")
    parser.add_argument("--keep", type=Path, help="keep the simulated files and reports here")
    parser.add_argument("--large", action="store_true", help="also 100 million rows, which takes some minutes")
    parser.add_argument("--ratios", action="store_true", help="only the two files of 6 million rows")
    parser.add_argument("--stage", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.stage:
        stage, path = arguments.stage
        print(json.dumps({"floor": floor, "audit": stages}[stage](path)))
        return
    with tempfile.TemporaryDirectory() as scratch:
        (folder := arguments.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        run(folder, arguments.mokapot, arguments.large, arguments.ratios)


if __name__ == "__main__":
    main()
