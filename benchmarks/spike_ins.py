"""True and false calls on real spike-in experiments, for pairs of their amounts, with the default settings.

python benchmarks/spike_ins.py [--maxquant RAMUS] [--discoverer RAMUS] [--tmt TABLE] [--astral TABLE] [--each]
"""

import argparse
import re
from collections.abc import Iterator
from itertools import combinations, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from fdrkit.differential import limma, limrots
from fdrkit.experiment import sample_names

LEVEL = 0.05


class Experiment(NamedTuple):
    title: str
    path: Path
    amounts: dict[str, float]
    """Of each sample. Only their order matters."""
    spiked: set[str]


def experiments(arguments: argparse.Namespace) -> Iterator[Experiment]:
    if path := arguments.maxquant:
        table = pd.read_csv(path, sep="\t", low_memory=False)
        spiked = table["Protein IDs"][table["Fasta headers"].str.contains("generic_ups", na=False)]
        amounts = {one: float(one.split("amol")[0]) for one in sample_names(path)}
        yield Experiment("Ramus, MaxQuant", path, amounts, set(spiked))
    if path := arguments.discoverer:
        table = pd.read_csv(path, sep="\t", low_memory=False)
        amounts = {one: (float(re.findall("[0-9]+", one)[0]) + 2) // 3 for one in sample_names(path)}
        spiked = table["Accession"][table["Marked as"] == "Ups1"]
        yield Experiment("Ramus, Proteome Discoverer", path, amounts, set(spiked))
    if path := arguments.tmt:
        table = pd.read_csv(path, sep="\t")
        spiked = table["Accession"][table["HorE"] == "E.coli"]
        amounts = {one: float(one.split("_")[-1].replace("pt", ".")) for one in sample_names(path)}
        yield Experiment("E. coli, TMT", path, amounts, set(spiked))
    if path := arguments.astral:
        table = pd.read_csv(path)
        spiked = table["precursor ion"][table["species"].isin(["YEAST", "ECOLI"])]
        amounts = {one: float("Condition_B" in one) for one in sample_names(path)}
        yield Experiment("Three species, Astral", path, amounts, set(spiked))


def compare(experiment: Experiment, sheet: pd.DataFrame) -> dict[tuple[str, bool], int]:
    tables = limrots(experiment.path, sheet).tables
    as_exported = limma(experiment.path, sheet, normalize="none")
    is_spiked = as_exported["id"].isin(experiment.spiked)
    q_values = {
        "Error floor": limrots(experiment.path, sheet, method="floor").tables["differential"]["qvalue"],
        "LimROTS": tables["differential"]["qvalue"],
        "TREAT": tables["differential_limma"]["treat_q"],
        "limma": tables["differential_limma"]["BH.pvalue"],
        "limma, not centred": as_exported["BH.pvalue"],
    }
    calls = {name: q <= LEVEL for name, q in q_values.items()}
    calls["On or off"] = as_exported["id"].isin(tables["differential_on_off"]["id"])
    return {(name, truth): np.sum(one & (is_spiked == truth)) for name, one in calls.items() for truth in (True, False)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("maxquant", "discoverer", "tmt", "astral"):
        parser.add_argument(f"--{name}", type=Path)
    parser.add_argument("--each", action="store_true", help="a row for each pair of groups too")
    arguments = parser.parse_args()
    print(
        "| Data | Pairs | Error floor | LimROTS | TREAT | limma | limma, not centred | On or off |\n" + "|---" * 8 + "|"
    )

    def show(title: str, counts: pd.DataFrame) -> None:
        cells = (f"{true:,} / {false:,}" for true, false in counts.sum().to_numpy().reshape(-1, 2))
        print(f"| {title} | {len(counts)} | {' | '.join(cells)} |", flush=True)

    neighbours, everything = {}, {}
    for experiment in experiments(arguments):
        sheet = pd.DataFrame(experiment.amounts.items(), columns=["sample", "condition"])
        amounts, counts = sorted(set(sheet["condition"])), {}
        for pair in combinations(amounts, 2):
            counts[pair] = compare(experiment, sheet[sheet["condition"].isin(pair)].reset_index(drop=True))
            if arguments.each:
                show(f"{pair[0]:g} against {pair[1]:g}", pd.DataFrame([counts[pair]]))
        neighbours[experiment.title] = pd.DataFrame([counts[pair] for pair in pairwise(amounts)])
        everything[experiment.title] = pd.DataFrame(counts.values())
    for which, tables in (("neighbouring amounts", neighbours), ("every pair", everything)):
        for title, table in tables.items():
            if tables is neighbours or len(table) > 1:
                show(f"{title}, {which}" if len(table) > 1 else title, table)


if __name__ == "__main__":
    main()
