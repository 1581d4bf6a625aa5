"""Monoisotopic masses of the amino acid residues, and of peptides."""

import math
import re

_C, _H, _N, _O, _S, _SE = 12.0, 1.00782503207, 14.0030740048, 15.99491461956, 31.972071, 79.9165218
# The atoms of C, H, N, O and S in each residue.
_FORMULAS = {
    "G": (2, 3, 1, 1, 0), "A": (3, 5, 1, 1, 0), "S": (3, 5, 1, 2, 0), "P": (5, 7, 1, 1, 0), "V": (5, 9, 1, 1, 0),
    "T": (4, 7, 1, 2, 0), "C": (3, 5, 1, 1, 1), "L": (6, 11, 1, 1, 0), "I": (6, 11, 1, 1, 0), "N": (4, 6, 2, 2, 0),
    "D": (4, 5, 1, 3, 0), "Q": (5, 8, 2, 2, 0), "K": (6, 12, 2, 1, 0), "E": (5, 7, 1, 3, 0), "M": (5, 9, 1, 1, 1),
    "H": (6, 7, 3, 1, 0), "F": (9, 9, 1, 1, 0), "R": (6, 12, 4, 1, 0), "Y": (9, 9, 1, 2, 0), "W": (11, 10, 2, 1, 0),
    "O": (12, 19, 3, 2, 0),
}  # fmt: skip
RESIDUES = {letter: c * _C + h * _H + n * _N + o * _O + s * _S for letter, (c, h, n, o, s) in _FORMULAS.items()}
RESIDUES["U"] = RESIDUES["C"] - _S + _SE
WATER = 2 * _H + _O


# Unimod's masses of the commonest modifications.
_MODIFICATIONS = {
    "Acetyl": 42.010565, "Carbamidomethyl": 57.021464, "Deamidated": 0.984016, "Dimethyl": 28.0313,
    "Gln->pyro-Glu": -17.026549, "Glu->pyro-Glu": -18.010565, "Methylthio": 45.987721, "Oxidation": 15.994915,
    "Phospho": 79.966331, "TMT6plex": 229.162932, "TMTpro": 304.207146, "iTRAQ4plex": 144.102063,
}  # fmt: skip
_PART = re.compile(r"\(([^()]*)\)|\[([+-]\d+\.\d{3,})\]|([^.])")


def peptide_mass(sequence: str) -> float:
    """The mass of a peptide as OpenMS writes it. Missing if a residue or a modification is unknown."""
    return WATER + sum(
        float(shift) if shift else _MODIFICATIONS.get(name, math.nan) if name else RESIDUES.get(letter, math.nan)
        for name, shift, letter in _PART.findall(sequence)
    )
