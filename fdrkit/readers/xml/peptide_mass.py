"""The monoisotopic mass of a peptide as OpenMS writes it, for idXML, which does not give it."""

import math
import re

from fdrkit.core.residues import RESIDUES, WATER

# Unimod's masses of the commonest modifications.
_MODIFICATIONS = {
    "Acetyl": 42.010565, "Carbamidomethyl": 57.021464, "Deamidated": 0.984016, "Dimethyl": 28.0313,
    "Gln->pyro-Glu": -17.026549, "Glu->pyro-Glu": -18.010565, "Methylthio": 45.987721, "Oxidation": 15.994915,
    "Phospho": 79.966331, "TMT6plex": 229.162932, "TMTpro": 304.207146, "iTRAQ4plex": 144.102063,
}  # fmt: skip
_PART = re.compile(r"\(([^()]*)\)|\[([+-]\d+\.\d{3,})\]|([^.])")


def peptide_mass(sequence: str) -> float:
    """Missing if a residue or a modification is unknown."""
    return WATER + sum(
        float(shift) if shift else _MODIFICATIONS.get(name, math.nan) if name else RESIDUES.get(letter, math.nan)
        for name, shift, letter in _PART.findall(sequence)
    )
