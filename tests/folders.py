"""Simulated output folders of MaxQuant and FragPipe, whose tables agree as the tools' own do."""

import numpy as np
import pandas as pd

from fdrkit.simulate.searches import sequences

SAMPLES = ["a1", "a2", "a3", "b1", "b2", "b3"]


def table(path):
    if path.suffix == ".parquet":
        return pd.read_parquet(path)
    return pd.read_csv(path, sep="," if path.suffix == ".csv" else "\t", dtype=str)


def write_sheet(folder, samples=SAMPLES):
    pd.DataFrame({"sample": samples, "condition": [one[0] for one in samples]}).to_csv(
        folder / "sheet.csv", index=False
    )
    return folder / "sheet.csv"


def _search(seed, tag):
    """Protein groups and PSMs as a tool leaves them after its own filter, with a few decoys and contaminants."""
    rng, n_groups = np.random.default_rng(seed), 300
    kind = rng.permutation(np.repeat(["target", "contaminant", "decoy"], [n_groups - 22, 20, 2]))
    prefix = pd.Series(kind).map({"target": "", "contaminant": tag, "decoy": "REV__"})
    groups = pd.DataFrame({"name": prefix + [f"P{n}" for n in range(n_groups)], "kind": kind})
    group_of = np.append(np.arange(n_groups), rng.choice(np.flatnonzero(kind != "decoy"), 600))
    peptide = np.append(np.arange(len(group_of)), rng.integers(n_groups, len(group_of), 2500))
    psms = pd.DataFrame({"sequence": sequences(peptide), "group": group_of[peptide]}).join(groups, on="group")
    psms["score"] = rng.normal(np.where(psms["kind"] == "decoy", 40, 100), 15).clip(1)
    psms["pep"], psms["sample"] = 10 ** (-psms["score"] / 25), rng.choice(SAMPLES, len(psms))
    groups["n_peptides"] = np.bincount(group_of)
    return groups, psms, 2 ** rng.normal(24, 0.3, (n_groups, len(SAMPLES)))


def _write(folder, tables, names):
    for name in names or tables:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        tables[name].to_csv(folder / name, sep="," if name.endswith(".csv") else "\t", index=False)
    return folder


def maxquant(folder, seed=0, names=()):
    """Each sample is one raw file, called raw_SAMPLE. `names` chooses among the four tables."""
    groups, psms, quantities = _search(seed, "CON__")

    def marks(rows):
        return {
            "Reverse": np.where(rows["kind"] == "decoy", "+", ""),
            "Potential contaminant": np.where(rows["kind"] == "contaminant", "+", ""),
        }

    rows = pd.DataFrame({"Sequence": psms["sequence"], "Proteins": psms["name"], "Score": psms["score"]})
    rows = rows.assign(PEP=psms["pep"], id=psms.index, **marks(psms), **{"Protein group IDs": psms["group"]})
    msms = rows.assign(**{"Raw file": "raw_" + psms["sample"], "Scan number": psms.index})
    rows["Leading razor protein"] = psms["name"]
    evidence = rows.assign(**{"Raw file": msms["Raw file"], "Experiment": psms["sample"], "MS/MS IDs": psms.index})
    proteins = pd.DataFrame({"Protein IDs": groups["name"], "Majority protein IDs": groups["name"], "id": groups.index})
    proteins = proteins.assign(Peptides=groups["n_peptides"], **marks(groups))
    proteins["Q-value"] = np.where(groups["kind"] == "decoy", 0.006, 0)
    proteins[[f"Peptides {name}" for name in SAMPLES]] = 1
    proteins[[f"LFQ intensity {name}" for name in SAMPLES]] = quantities
    tables = {
        "msms.txt": msms.drop(columns="Potential contaminant"),
        "evidence.txt": evidence.sort_values("Sequence"),
        "peptides.txt": rows.sort_values("PEP")
        .drop_duplicates("Sequence")
        .sort_values("Sequence")
        .assign(Charges=2, **{"MS/MS IDs": -1}),
        "proteinGroups.txt": proteins,
    }
    return _write(folder, tables, names)


def fragpipe(folder, seed=0, names=()):
    """Without decoys, as FragPipe writes it. Each run is called as its sample."""
    groups, psms, quantities = _search(seed, "contam_")
    is_target = (groups["kind"] != "decoy").to_numpy()
    groups, psms, quantities = groups[is_target], psms[psms["kind"] != "decoy"], quantities[is_target]
    rows = pd.DataFrame({"Peptide": psms["sequence"], "Probability": 1 - psms["pep"], "Protein": psms["name"]})
    spectra = psms["sample"] + [f".{n}.{n}.2" for n in psms.index]
    proteins = pd.DataFrame({"Protein": groups["name"], "Protein ID": groups["name"], "Entry Name": "NAME"})
    proteins[["Protein Probability", "Top Peptide Probability"]] = 1 - (groups.index.to_numpy()[:, None] + [1, 1]) / 1e5
    proteins[[f"{name} MaxLFQ Intensity" for name in SAMPLES]] = quantities
    peptides = rows.sort_values("Probability", ascending=False).drop_duplicates("Peptide")
    tables = {
        "psm.tsv": rows.assign(Spectrum=spectra, Charge=2),
        "peptide.tsv": peptides.assign(Charges=2, **{"Spectral Count": 1}),
        "combined_protein.tsv": proteins,
        "msstats.csv": pd.DataFrame(
            {"ProteinName": psms["name"], "PeptideSequence": psms["sequence"], "Run": psms["sample"], "Intensity": 1e6}
        ),
    }
    return _write(folder, tables, names)
