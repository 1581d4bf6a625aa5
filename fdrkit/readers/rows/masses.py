"""Each match's precursor mass error in ppm, from whichever masses its format gives."""

import re

import numpy as np

from fdrkit.core.codes import lookup
from fdrkit.core.messages import say
from fdrkit.files.loader import Rows

ISOTOPE_STEP = 1.0033548
PROTON = 1.00727646688
# An error of more isotope steps than this is a mass shift that the search allowed on purpose.
_MOST_STEPS = 3
_MOST_SHIFTED = 0.02
TOO_COARSE = say("notes.coarse_masses")
SHIFTED = say("notes.shifted_masses")


def add_mass_errors(rows: Rows) -> None:
    """Derive `mass_error_ppm` from `calculated_mass` with `observed_mass` or `mass_shift`, or from the two m/z."""
    table = rows.table
    if rows.has("mass_error_ppm"):
        return
    if rows.has("calculated_mz") and rows.has("observed_mz") and rows.has("charge"):
        if len(table) >= 20 and not ((100 * table["observed_mz"] + 0.5) % 1 - 0.5).abs().max() > 0.01:
            rows.notes.append(TOO_COARSE)
            return
        charge = lookup(table["charge"], charge_number, np.nan)
        calculated, shift = (
            (table["calculated_mz"] - PROTON) * charge,
            (table["observed_mz"] - table["calculated_mz"]) * charge,
        )
    elif rows.has("calculated_mass") and (rows.has("mass_shift") or rows.has("observed_mass")):
        calculated = table["calculated_mass"].astype(np.float64)
        shift = table["mass_shift"] if rows.has("mass_shift") else table["observed_mass"] - calculated
    else:
        return
    steps = (shift / ISOTOPE_STEP).round()
    is_shifted = steps.abs() > _MOST_STEPS
    if is_shifted.mean() > _MOST_SHIFTED:
        rows.notes.append(SHIFTED)
    else:
        table["mass_error_ppm"] = (1e6 * (shift - steps * ISOTOPE_STEP) / calculated.where(calculated > 0)).mask(
            is_shifted
        )


def charge_number(text: str) -> float:
    found = re.fullmatch(r"\+?([1-9]\d?)(?:\.0*)?\+?", text)
    return float(found[1]) if found else np.nan
