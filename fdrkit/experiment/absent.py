"""The sample sheet's column `absent`, which names the proteins that cannot be in each sample."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fdrkit.core.accessions import PROTEIN_SEPARATOR
from fdrkit.core.codes import Mask
from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment import headings
from fdrkit.files.header import key
from fdrkit.parameters import DifferentialSettings
from fdrkit.readers.matrix import Quantities

# As a pattern, a dash would match every isoform's accession.
_NOTHING = ("", "none", "na", "notapplicable", "notavailable")


def without_absent(sheet: pd.DataFrame, settings: DifferentialSettings) -> tuple[pd.DataFrame, pd.Series]:
    """The sheet without that column, so that it is never a group or a covariate, and each row's pattern or nothing."""
    if not (heading := headings.first_of(sheet, ["absent"])):
        return sheet, pd.Series("", sheet.index)
    if headings.in_formula([heading], f"{settings.formula or ''} + {settings.term or ''} + {settings.group or ''}"):
        raise InputError(
            f"The sample sheet's column {quoted(heading)} names proteins that cannot be in a sample, so it cannot be "
            "in the model. Take it out of the model, or rename the column."
        )
    patterns = sheet[heading].fillna("").map(lambda cell: "" if key(cell) in _NOTHING else cell)
    for pattern in sorted(set(patterns) - {""}):
        _refuse_unusable(pattern)
    return sheet.drop(columns=heading), patterns


def _refuse_unusable(pattern: str) -> None:
    try:
        problem = "matches every protein" if re.search(pattern, "") else ""
    except (re.error, OverflowError, RecursionError) as error:
        problem = f"is no regular expression: {error}"
    if problem:
        raise InputError(
            f"In the sample sheet's column absent, {quoted(pattern)} {problem}. Write it as _YEAST for a species, or "
            "as ^(Adnp|Chd4)$ for genes."
        )


def pattern_of_runs(patterns: pd.Series, places: Sequence[Sequence[int]], facts: pd.DataFrame) -> pd.Series:
    """Each run's pattern, by its `injection`. `places` has the table's columns for each row of the sheet."""
    by_run: dict[int, str] = {}
    for pattern, columns in zip(patterns, places, strict=True):
        if pattern and columns:
            run, sample = facts.loc[columns[0], ["injection", "sample"]]
            if by_run.setdefault(run, pattern) != pattern:
                raise InputError(
                    f"The rows of the sample {quoted(sample)} differ in the column absent: "
                    f"{listed(sorted([pattern, by_run[run]]))}. Give them all the same entry."
                )
    return pd.Series(by_run, dtype=object)


def absent_rows(pattern: str, quantities: Quantities) -> Mask:
    """The rows whose every member matches: by their accessions, or else by their names or their genes."""
    search = re.compile(pattern).search

    def all_match(cell: object) -> bool:
        parts = [part.strip() for part in cell.split(PROTEIN_SEPARATOR)] if isinstance(cell, str) else []
        return any(parts) and all(search(part) for part in parts if part)

    columns = [quantities.members, *(quantities.about.get(name) for name in ("names", "genes"))]
    is_absent = np.any([[*map(all_match, column)] for column in columns if column is not None], axis=0)
    if quantities.further_members is None:
        return is_absent
    return is_absent & [pd.isna(cell) or all_match(cell.replace(",", ";")) for cell in quantities.further_members]
