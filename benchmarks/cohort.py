"""Time and memory on simulated DIA-NN cohorts, against the floor of a bare read and one sort.

python benchmarks/cohort.py [--mokapot TARGETS DECOYS] [--keep FOLDER] [--large]
"""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

import measure
import real_shape

ROWS_PER_RUN = 120_000


def make(path: Path, runs: int, rows_per_run: int = ROWS_PER_RUN) -> Path:
    return path if path.exists() else real_shape.write(path, runs, rows_per_run, fills_the_rest=runs <= 120)


def stages(path: str) -> dict[str, float]:
    """The time of reading and of auditing, without imports."""
    import fdrkit.analyses.audit
    import fdrkit.readers

    lists = {}
    read = measure.seconds(lambda: lists.update(fdrkit.read(path)))
    return {"read": read, "audit": measure.seconds(lambda: fdrkit.audit(lists))}


def floor(path: Path) -> float:
    """The best of three bare reads of the needed columns, each with one sort."""
    import pyarrow.compute as pc
    import pyarrow.parquet as pq

    def read_and_sort() -> None:
        pc.sort_indices(pq.read_table(path, columns=real_shape.NEEDED)["Q.Value"])

    return min(measure.seconds(read_and_sort) for _ in range(3))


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


def run(folder: Path, mokapot: list[Path] | None, goes_large: bool) -> None:
    print("| Work | Time | Peak memory | Notes |\n|---|---|---|---|")
    if mokapot:
        report("A real mokapot pair", folder, *mokapot, repeats=7)
    for runs in (12, 120):
        bare = floor(path := make(folder / f"{runs}-runs.parquet", runs))
        times, memory = measure.in_new_process(__file__, path)
        label, total = f"{runs * ROWS_PER_RUN / 1e6:g} million rows over {runs} runs", sum(times.values())
        parts = f"read {times['read']:.1f} s; {total / bare:.1f} times the floor of {bare:.1f} s"
        print(f"| {label}, `read` and `audit` | {total:.1f} s | {memory:.2f} GB | {parts} |", flush=True)
        report("The same", folder, path)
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
    parser.add_argument("--stage", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.stage:
        print(json.dumps(stages(arguments.stage)))
        return
    with tempfile.TemporaryDirectory() as scratch:
        (folder := arguments.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        run(folder, arguments.mokapot, arguments.large)


if __name__ == "__main__":
    main()
