"""A large simulated study's report, beside an R script that reads the same table and writes limma's five comparisons.

python benchmarks/large_study.py [--keep FOLDER] [--renderer builtin|quarto]

It needs Rscript with limma and statmod. The script reads with read.delim and writes with write.csv. Where
data.table is installed, a second one uses its fread and fwrite.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

import measure
import numpy as np
import pandas as pd

PROTEINS, SAMPLES, MISSING = 10_000, 600, 0.15
GROUPS = ("control", "a", "b", "c", "d", "e")
R_SCRIPT = """
suppressMessages(library(limma))
files <- commandArgs(TRUE)
table <- READ
sheet <- read.csv(files[2])
values <- log2(as.matrix(table[, sheet$sample]))
rownames(values) <- table$Protein.Group
condition <- relevel(factor(sheet$condition), "control")
fit <- eBayes(lmFit(values, model.matrix(~ condition + factor(sheet$batch))), trend = TRUE, robust = TRUE)
for (k in 2:6) WRITE(topTable(fit, k, Inf, confint = TRUE), file.path(files[3], paste0(k, ".csv")), row.names = TRUE)
"""
R_WAYS = {
    "R": ("read.delim(files[1])", "write.csv"),
    "R with data.table": ("data.table::fread(files[1], data.table = FALSE)", "data.table::fwrite"),
}


def write_study(folder: Path) -> tuple[Path, Path]:
    """A DIA-NN protein matrix and its sheet. A twentieth of the proteins change in each group."""
    table, sheet = folder / "report.pg_matrix.tsv", folder / "sheet.csv"
    if table.exists():
        return table, sheet
    rng, names = np.random.default_rng(0), [f"s{n:03d}" for n in range(SAMPLES)]
    group, batch = np.arange(SAMPLES) % len(GROUPS), np.arange(SAMPLES) * 4 // SAMPLES
    effects = rng.normal(0, 1, (PROTEINS, len(GROUPS))) * (rng.random((PROTEINS, len(GROUPS))) < 0.05)
    values = rng.normal(20, 2, (PROTEINS, 1)) + effects[:, group] + rng.normal(0, 0.2, (PROTEINS, 4))[:, batch]
    values += rng.normal(0, 1, values.shape) * rng.uniform(0.2, 0.6, (PROTEINS, 1))
    quantities = pd.DataFrame(np.where(rng.random(values.shape) < MISSING, np.nan, 2**values), columns=names)
    ids = pd.DataFrame(
        {"Protein.Group": [f"SIM{n}" for n in range(PROTEINS)], "Genes": [f"G{n}" for n in range(PROTEINS)]}
    )
    ids.join(quantities).to_csv(table, sep="\t", index=False, float_format="%.7g")
    columns = {"sample": names, "condition": np.array(GROUPS)[group], "batch": [f"b{n}" for n in batch]}
    pd.DataFrame(columns).to_csv(sheet, index=False)
    return table, sheet


def run(folder: Path, renderer: str) -> None:
    table, sheet = write_study(folder)
    options = ["-p", "samples", sheet, "-p", "formula", "~ condition + batch", "--renderer", renderer]
    commands = {"fdrkit, to HTML and PDF": [*measure.FDRKIT, "audit", table, *options, "--out", folder / "report"]}
    has_data_table = not subprocess.run(["Rscript", "-e", "library(data.table)"], capture_output=True).returncode
    for number, (name, (read, write)) in enumerate(list(R_WAYS.items())[: 1 + has_data_table]):
        (script := folder / f"limma_{number}.R").write_text(R_SCRIPT.replace("READ", read).replace("WRITE", write))
        commands[name] = ["Rscript", script, table, sheet, folder]
    # In turn, so that a machine whose speed drifts slows all alike.
    rounds = [[measure.command(words) for words in commands.values()] for _ in range(3)]
    print("| Program | Best of three | Peak memory |\n|---|---|---|")
    for name, costs in zip(commands, zip(*rounds, strict=True), strict=True):
        print(f"| {name} | {min(costs).seconds:.1f} s | {max(one.gigabytes for one in costs):.2f} GB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--keep", type=Path, help="keep the simulated files and the report here")
    parser.add_argument("--renderer", default="builtin")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := arguments.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        run(folder, arguments.renderer)


if __name__ == "__main__":
    main()
