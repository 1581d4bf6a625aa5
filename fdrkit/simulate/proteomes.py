"""Simulated proteins."""

import numpy as np

# In parts per thousand, roughly as in real proteomes.
_FREQUENCIES = {
    "A": 70, "C": 23, "D": 47, "E": 71, "F": 37, "G": 66, "H": 26, "I": 43, "K": 57, "L": 100,
    "M": 21, "N": 36, "P": 63, "Q": 48, "R": 56, "S": 83, "T": 54, "V": 60, "W": 12, "Y": 27,
}  # fmt: skip


def fasta(proteins: int = 1000, mean_length: int = 550, seed: int = 0, species: str = "SIMUL") -> str:
    """The text of a FASTA file of random proteins, with headers like UniProt's.

    `species` is the end of each entry name.
    """
    rng, shares = np.random.default_rng(seed), np.array(list(_FREQUENCIES.values()))
    ends = np.cumsum(20 + rng.gamma(2, (mean_length - 20) / 2, proteins).astype(int))
    letters = np.frombuffer("".join(_FREQUENCIES).encode(), dtype=np.uint8)
    residues = rng.choice(letters, ends[-1], p=shares / shares.sum()).tobytes().decode()
    return "".join(
        f">sp|{species[0]}{number:05d}|P{number}_{species} Simulated protein GN=G{number}\nM{residues[start:end]}\n"
        for number, (start, end) in enumerate(zip([0, *ends[:-1]], ends, strict=True), 1)
    )
