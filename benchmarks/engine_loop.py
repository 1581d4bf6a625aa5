"""An entrapment experiment from start to finish on a real engine, with simulated spectra whose truth is known.

    python benchmarks/engine_loop.py [--comet PROGRAM] [--mokapot PROGRAM] [--fold K] [--level LEVEL]

Comet is searched with the settings that the database's own README gives.
"""

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import fdrkit
from fdrkit import simulate
from fdrkit.core.accessions import bare_sequence
from fdrkit.core.residues import peptide_mass
from fdrkit.files.fasta import read_fasta, tryptic_peptides
from fdrkit.readers.rows.masses import PROTON

PROTEINS = 1500
SPECTRA = 24_000
WATER = peptide_mass("")
SEARCH = {
    "add_C_cysteine": 0,
    "variable_mod01": "0.0 X 0 3 -1 0 0 0.0",
    "output_txtfile": 1,
    "output_percolatorfile": 1,
    "output_pepxmlfile": 0,
    "num_output_lines": 1,
}


def spectrum(peptide: str, scan: int, rng: np.random.Generator) -> str:
    """A random share of the b and y ions among noise, at charge 2."""
    mass, prefixes = peptide_mass(peptide), np.cumsum([peptide_mass(residue) - WATER for residue in peptide[:-1]])
    ions = np.concatenate([prefixes, mass - prefixes]) + PROTON
    ions = ions[rng.random(len(ions)) < rng.uniform(0.15, 0.8)]
    peaks = np.concatenate([ions + rng.normal(0, 0.05, len(ions)), rng.uniform(150, mass, 80)])
    heights = np.concatenate([rng.lognormal(0.6, 0.7, len(ions)), rng.lognormal(0, 0.7, 80)])
    lines = "".join(f"{peaks[at]:.3f} {100 * heights[at]:.0f}\n" for at in np.argsort(peaks))
    mz = mass * (1 + rng.normal(0, 3e-6)) / 2 + PROTON
    return f"BEGIN IONS\nTITLE=simulated.{scan}\nSCANS={scan}\nPEPMASS={mz:.5f}\nCHARGE=2+\n{lines}END IONS\n"


def write_spectra(folder: Path) -> list[str]:
    """Each spectrum's true peptide. Four in ten come from proteins that the database lacks."""
    rng, truth = np.random.default_rng(0), []
    for seed, share in ((0, 0.6), (1, 0.4)):
        (path := folder / f"proteins_{seed}.fasta").write_text(simulate.fasta(PROTEINS, seed=seed))
        peptides = sorted(one for one in tryptic_peptides(read_fasta(str(path)).values()) if len(one) <= 25)
        truth += list(rng.choice(peptides, int(share * SPECTRA), replace=False))
    (folder / "run.mgf").write_text("".join(spectrum(peptide, scan, rng) for scan, peptide in enumerate(truth, 1)))
    return truth


def search(comet: str, folder: Path) -> None:
    advice = (folder / "README.md").read_text().partition("## Comet")[2]
    subprocess.run([comet, "-p"], cwd=folder, capture_output=True)
    parameters = (folder / "comet.params.new").read_text()
    for name, value in {**SEARCH, **dict(re.findall(r"^(\w+) = (.*)", advice, re.MULTILINE))}.items():
        parameters = re.sub(rf"^{name} =.*", f"{name} = {value}", parameters, flags=re.MULTILINE)
    enzyme = re.findall(r"Add the line `(.*?)`", advice)[0]
    (folder / "comet.params").write_text(f"{parameters.rstrip()}\n{enzyme}\n")
    subprocess.run([comet, "../run.mgf"], cwd=folder, check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name, default in {"comet": "comet-ms", "mokapot": "mokapot", "fold": "1", "level": "protein"}.items():
        parser.add_argument(f"--{name}", default=default)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        truth = write_spectra(folder)
        database = fdrkit.entrap(folder / "proteins_0.fasta", folder / "db", fold=arguments.fold, level=arguments.level)
        search(arguments.comet, folder / "db")
        subprocess.run([arguments.mokapot, "run.pin", "--keep_decoys"], cwd=folder, check=True, capture_output=True)
        print(
            "| Result | Stated | Accepted | True FDP | Lower bound | Combined | Paired | Verdict |\n" + "|---" * 8 + "|"
        )
        for name, files in {"Comet": [folder / "run.txt"], "mokapot": sorted(folder.glob("*mokapot*psms*"))}.items():
            audit = fdrkit.audit(fdrkit.read(files, pairs=database.pairs))
            rows = audit.lists["psm"].table.query("not is_decoy").astype({"id": str, "peptide": str})
            scans = rows["id"].str.extract(r"(\d+)(?:_\d+_\d+)?$")[0].astype(int)
            is_wrong = (
                pd.Series([bare_sequence(one).replace("I", "L") for one in rows["peptide"]], rows.index)
                != np.array(truth)[scans - 1]
            )
            for row in audit.rows("entrapment", "psm").query("alpha in (0.01, 0.05)").itertuples():
                wrong = is_wrong[rows["q"] <= row.alpha]
                rates = " | ".join(
                    f"{rate:.2%}" for rate in (wrong.mean(), row.lower_bound_fdp, row.combined_fdp, row.paired_fdp)
                )
                print(f"| {name} | {row.alpha:.0%} | {len(wrong):,} | {rates} | {audit.verdict} |")


if __name__ == "__main__":
    main()
