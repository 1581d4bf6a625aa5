"""Time of the entrapment estimates on a million simulated rows, and of building a database of 20,000 proteins."""

import tempfile
from dataclasses import replace
from pathlib import Path

import measure

import fdrkit
from fdrkit import diagnostics, simulate
from fdrkit.simulate.searches import pair_table
from fdrkit.simulate.writers import write_table


def main() -> None:
    search = simulate.dia_search(130_000, "sound_entrapment", runs=10)
    with tempfile.TemporaryDirectory() as folder:
        files, pairs = (
            simulate.write(search, "diann", folder),
            write_table(pair_table(search), Path(folder, "pairs.tsv")),
        )
        lists = {}
        reading = measure.seconds(lambda: lists.update(fdrkit.read(files, pairs=pairs)))
    ids = lists["run_precursor"]
    print(
        f"{ids.n_target:,} target rows\n\n| Work | Time |\n|---|---|\n| Read "
        f"and label, with the pair file | {reading:.2f} s |"
    )
    for label, work in {
        "All three estimates at ten thresholds, with intervals": diagnostics.entrapment,
        "The same within each run": diagnostics.entrapment_by_run,
        "The estimates at every row": diagnostics.entrapment_rows,
    }.items():
        # A copy of the list starts with nothing cached.
        print(f"| {label} | {measure.seconds(lambda work=work: work(replace(ids)), 3):.2f} s |")
    with tempfile.TemporaryDirectory() as folder:
        (fasta := Path(folder, "simulated.fasta")).write_text(simulate.fasta(20_000))
        for level in ("protein", "peptide"):
            cost = measure.fdrkit_command("entrap", fasta, "--out", Path(folder, level), "-p", "level", level)
            print(f"| `fdrkit entrap` at {level} level | {cost.seconds:.1f} s, {cost.gigabytes:.1f} GB |")


if __name__ == "__main__":
    main()
