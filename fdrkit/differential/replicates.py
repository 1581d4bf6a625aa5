"""Repeated injections of one subject, which are no independent replicates."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from fdrkit.core.words import counted
from fdrkit.differential.design import Design, column_named
from fdrkit.errors import InputError, quoted
from fdrkit.readers.matrix import Abundances

SUBJECT = re.compile(r"subject|patient|donor|individual|animal|mouse|bio\w*[\W_]*rep|source name|^(pair|block)", re.I)
_TECHNICAL = re.compile(r"tech|inject|fraction|batch|plex|mixture|plate|date|^comment\[", re.I)


def repeated_subject(sheet: pd.DataFrame, design: Design) -> str | None:
    """The first column under whose values most samples have a twin in their group, and which looks like a subject.

    It does if it is named as one, or if each of its values belongs to one group. Sex and batch are neither.
    """
    for name, labels in sheet.items():
        if name == design.group or labels.isna().any() or _TECHNICAL.search(str(name)):
            continue
        cells = pd.DataFrame({"stratum": design.strata, "label": labels.to_numpy()})
        is_nested = pd.Series(design.level_of_sample).groupby(labels.to_numpy()).nunique().max() == 1
        is_finer = len(cells.drop_duplicates()) > len(set(design.strata)) or name in design.covariates
        is_subject = SUBJECT.search(str(name)) or (is_nested and len(design.levels) > 1)
        if is_finer and is_subject and cells.duplicated(keep=False).mean() > 0.5:
            return str(name)
    return None


def averaged(data: Abundances, design: Design, column: str) -> Abundances:
    """One sample for each value of `column` in each group: the mean of the log2 values that its runs have."""
    column = column_named(column, list(data.sheet.columns))
    if data.sheet[column].isna().any():
        raise InputError(f"Some samples have no {quoted(column)}, which average_by names. Fill in that column.")
    cell = pd.factorize(pd.MultiIndex.from_arrays([design.level_of_sample, data.sheet[column]]))[0]
    varies = data.sheet.groupby(cell).nunique().max() > 1
    if mixed := [name for name in (design.group, *design.covariates) if varies[name]]:
        raise InputError(
            f"{quoted(mixed[0])} differs between the runs of one {quoted(column)}, so they cannot be averaged. Take it "
            "out of the formula, or leave average_by out."
        )
    sheet = data.sheet[~pd.Series(cell).duplicated().to_numpy()].loc[:, ~varies]
    labels = sheet[column]
    if not labels.is_unique:
        labels = labels + " " + np.array(design.levels)[design.level_of_sample[~pd.Series(cell).duplicated()]]
    values = pd.DataFrame(data.values.T).groupby(cell).mean().to_numpy().T
    step = f"Averaged the {len(cell):,} runs within each {column}, which gives {counted(len(sheet), 'sample')}."
    return replace(data, values=values, sheet=sheet.set_axis(list(labels)), steps=(*data.steps, step))
