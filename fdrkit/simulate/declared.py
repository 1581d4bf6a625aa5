"""One simulated writer for many tools: each field that a reader declares, under the first of its headings."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from fdrkit.core.codes import joined, renamed
from fdrkit.errors import InputError, quoted
from fdrkit.readers.registry import tool_named
from fdrkit.readers.rows.masses import PROTON
from fdrkit.readers.rows.tabular import Layouts, Tabular

Files = dict[str, pd.DataFrame]
# Fields in a tool's own notation.
_NOTATIONS: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "crux": lambda s: s.assign(score=10 ** (-6 - s["score"]), label=np.where(s["is_decoy"], "decoy", "target")).drop(
        columns="q"
    ),
    "metamorpheus": lambda s: s.assign(label=np.where(s["is_decoy"], "D", "T"), shift=s.get("mass_shift", 0)),
    "peptideshaker": lambda s: s.assign(score=100 * (1 - s["pep"]), probability=100 * (1 - s["pep"])),
    "psm_utils": lambda s: s.assign(
        **dict.fromkeys(("peptide", "charge"), joined(s, ["peptide", "charge"], "/")),
        proteins=renamed(s["protein"], "['{}']".format),
    ),
}
# Columns that are not read, but by which the tool's files are known.
_MARKS = {"crux": "spectrum precursor m/z", "msfragger": "hyperscore"}


def main_layout(tool: str) -> Tabular | None:
    """The declaration of the tool's table of matches or precursors, if it is one."""
    reader = tool_named(tool).read
    if isinstance(reader, Layouts):
        return next(kind for kind in (*reader.kinds.values(), reader.otherwise) if kind.unit in ("psm", "precursor"))
    return reader if isinstance(reader, Tabular) else None


def as_declared(search: pd.DataFrame, tool: str) -> Files:
    if not (layout := main_layout(tool)):
        raise InputError(f"There is no simulated writer for {quoted(tool)}. Choose another tool.")
    fields = _with_masses(search).assign(
        id=joined(search, ["peptide", "charge"], "/") if layout.unit == "precursor" else search["scan"],
        label=search["is_decoy"].astype(np.int8),
        rank=1,
        score=10 ** -search["score"] if layout.higher_is_better is False else search["score"],
        proteins=search["protein"],
        peptide_q=search["global_q"],
    )
    fields = _NOTATIONS[tool](fields) if tool in _NOTATIONS else fields
    table = {
        column.headings[0]: fields[name]
        for name, column in layout.columns.items()
        if column.headings and name in fields
    }
    return {f"simulated_{tool}.tsv": pd.DataFrame(table | ({_MARKS[tool]: 0} if tool in _MARKS else {}))}


def renamed_fields(search: pd.DataFrame, headings: dict[str, str]) -> pd.DataFrame:
    fields = _with_masses(search)
    return pd.DataFrame({heading: fields[name] for heading, name in headings.items() if name in fields})


def _with_masses(s: pd.DataFrame) -> pd.DataFrame:
    if "mass_error_ppm" not in s:
        return s
    mass = 1000 + s["pair"] % 1000
    shift = (mass * s["mass_error_ppm"] / 1e6).round(6)
    return s.assign(
        calculated_mass=mass,
        mass_shift=shift,
        observed_mass=mass + shift,
        calculated_mz=mass / s["charge"] + PROTON,
        observed_mz=(mass + shift) / s["charge"] + PROTON,
    )
