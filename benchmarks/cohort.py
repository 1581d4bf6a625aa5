"""Time and memory on simulated DIA-NN cohorts, against the floor of reading the TSV and sorting one column.

python benchmarks/cohort.py [--mokapot TARGETS DECOYS] [--keep FOLDER]
"""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

import measure

PRECURSORS = 120_000


def make(path: Path, precursors: int, runs: int) -> Path:
    from fdrkit import simulate
    from fdrkit.simulate.writers import diann_report, write_table

    return path if path.exists() else write_table(diann_report(simulate.dia_search(precursors, runs=runs)), path)


def floor(path: str | Path) -> float:
    """The best of three bare reads and sorts."""
    import pyarrow.compute as pc
    import pyarrow.csv as arrow_csv

    def read_and_sort() -> None:
        pc.sort_indices(arrow_csv.read_csv(path, parse_options=arrow_csv.ParseOptions(delimiter="\t"))["Q.Value"])

    return min(measure.seconds(read_and_sort) for _ in range(3))


def stages(path: str, repeats: int) -> dict[str, float]:
    """Each stage's time, without imports, in the repeat with the median ratio to the floor."""
    import fdrkit.analyses.audit
    import fdrkit.readers

    times, lists, runs = {}, {}, []
    for _ in range(repeats):
        lists.clear()
        bare = floor(path) if path.endswith(".tsv") else 1
        read = measure.seconds(lambda: lists.update(fdrkit.read(path)))
        runs.append((bare, read, measure.seconds(lambda: fdrkit.audit(lists))))
    times["floor"], times["read"], times["audit"] = sorted(runs, key=lambda run: sum(run[1:]) / run[0])[repeats // 2]
    times["overlap"] = measure.seconds(lambda: fdrkit.diagnostics.run_jaccard(lists["run_precursor"]))
    return times


def with_imports(path: Path, repeats: int = 5) -> None:
    script = "import sys, fdrkit; fdrkit.audit(fdrkit.read(sys.argv[1]))"
    runs = [(floor(path), measure.command([sys.executable, "-c", script, path]).seconds) for _ in range(repeats)]
    bare, seconds = sorted(runs, key=lambda run: run[1] / run[0])[repeats // 2]
    print(f"| The same, as a script with its imports | {seconds:.1f} s | | {seconds / bare:.1f} times the floor |")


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
        f"| {label}, to HTML and PDF | {cost.seconds:.1f} s | {cost.gigabytes:.1f} GB | HTML {size:.1f} MB; "
        f"{statistics.median(ratios):.1f} times importing pandas, seaborn and ipykernel |",
        flush=True,
    )


def run(folder: Path, mokapot: list[Path] | None) -> None:
    print("| Work | Time | Peak memory | Notes |\n|---|---|---|---|")
    twelve = make(folder / "12-runs.tsv", PRECURSORS, 12)
    first, memory = measure.in_new_process(__file__, twelve, 9)
    base = first["read"] + first["audit"]
    print(f"| Floor: read the 1.44 million rows, sort one column | {first['floor']:.2f} s | | |")
    parts = f"read {first['read']:.2f} s, audit {first['audit']:.2f} s; {base / first['floor']:.1f} times the floor"
    print(f"| 1.44 million rows, `read` and `audit` | {base:.2f} s | {memory:.1f} GB | {parts} |", flush=True)
    with_imports(twelve)
    report("The same", folder, twelve, repeats=3)
    if mokapot:
        report("A real mokapot pair", folder, *mokapot, repeats=15)
    large, memory = measure.in_new_process(__file__, make(folder / "120-runs.parquet", PRECURSORS, 120), 1)
    total = large["read"] + large["audit"]
    parts = f"read {large['read']:.1f} s, audit {large['audit']:.1f} s; {total / base:.1f} times the 1.44 million"
    print(f"| 14.4 million rows over 120 runs, Parquet | {total:.1f} s | {memory:.1f} GB | {parts} |", flush=True)
    thousand = make(folder / "1000-runs.parquet", 10_000, 1000)
    overlap = measure.in_new_process(__file__, thousand, 1)[0]["overlap"]
    print(f"| 1,000 runs of 10,000 precursors, run overlap | {overlap:.1f} s | | |")
    report("The same", folder, thousand)
    print(f"| `fdrkit --help` | {measure.fdrkit_command('--help', repeats=5).seconds:.2f} s | | |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--mokapot", nargs=2, type=Path, help="also time a report of these files")
    parser.add_argument("--keep", type=Path, help="keep the simulated files and reports here")
    parser.add_argument("--stage", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.stage:
        print(json.dumps(stages(arguments.stage[0], int(arguments.stage[1]))))
        return
    with tempfile.TemporaryDirectory() as scratch:
        (folder := arguments.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        run(folder, arguments.mokapot)


if __name__ == "__main__":
    main()
