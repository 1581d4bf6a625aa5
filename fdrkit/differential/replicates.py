"""Repeated injections of one subject, which are no independent replicates."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from fdrkit.core.messages import number_of, say
from fdrkit.differential.design import Design
from fdrkit.errors import InputError, quoted
from fdrkit.experiment import Abundances
from fdrkit.experiment.abundances import means
from fdrkit.experiment.headings import SUBJECT, column_named

_TECHNICAL = re.compile(r"tech|inject|fraction|batch|plex|mixture|channel|plate|date|^comment\[", re.I)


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


def lone_subjects(sheet: pd.DataFrame, design: Design) -> str | None:
    """The first column that is named as a subject and gives each group just one, of its own."""
    for name, labels in sheet.items():
        is_subject = SUBJECT.search(str(name)) and name != design.group and labels.notna().all()
        n_cells = len(set(zip(labels, design.level_of_sample, strict=True)))
        if is_subject and n_cells == labels.nunique() == len(design.levels) > 1:
            return str(name)
    return None


def averaged(data: Abundances, design: Design, column: str) -> Abundances:
    """One sample for each value of `column` in each group: the mean of the log2 values that its runs have."""
    column = column_named(column, list(data.sheet.columns))
    if data.sheet[column].isna().any():
        raise InputError(f"Some samples have no {quoted(column)}, which average_by names. Fill in that column.")
    cell = pd.factorize(pd.MultiIndex.from_arrays([design.level_of_sample, data.sheet[column]]))[0]
    if len(set(cell)) == len(cell):
        return data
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
    step = say("steps.averaged", n=len(cell), column=column, samples=number_of(len(sheet), "sample"))
    new_names = dict(zip(data.sheet.index, labels.to_numpy()[cell], strict=True))
    experiment = data.experiment.assign(sample=[new_names.get(name, name) for name in data.experiment["sample"]])
    sheet, steps = sheet.set_axis(list(labels)), (*data.steps, step)
    return replace(
        data, values=means(data.values, cell), sheet=sheet, steps=steps, experiment=experiment, is_averaged=True
    )
