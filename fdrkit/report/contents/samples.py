"""The samples by name: how they lie to each other, how well each was measured, and which column each one is."""

import re

import pandas as pd

from fdrkit.core.messages import in_series, say
from fdrkit.core.words import shortened
from fdrkit.diagnostics.checks.finding import FAULTS
from fdrkit.differential import Differential
from fdrkit.differential.samples import group_cvs
from fdrkit.experiment.conditions import Role
from fdrkit.report.contents.differential import design_outcomes
from fdrkit.report.contents.section import Figure, Section, panel, section
from fdrkit.report.notebook_parameters import NotebookParameters

_MOST_SAMPLES_LISTED, _MOST_LEFT_OUT_LISTED = 16, 6
# A plot has no more shapes than this to tell batches apart.
_MOST_BATCHES = 8
_BATCH = re.compile("batch|plex", re.IGNORECASE)


@section
def samples(given: NotebookParameters, result: Differential) -> Section:
    table, sheet, batch = result.tables["differential_samples"], result.data.sheet, _batch_column(result)
    table = table.assign(batch=sheet[batch].to_numpy()) if batch else table
    groups = []
    cvs = dict(zip(result.design.levels, group_cvs(result.data, result.design), strict=True))
    for level, rows in table.groupby("group", sort=False):
        counts = rows["batch"].value_counts().sort_index().items() if batch else ()
        batches = in_series(say("samples.in_batch", n=n, batch=shortened(str(name), 30)) for name, n in counts)
        groups.append(
            {"name": level, "n": len(rows), "n_values": rows["n_values"].median(), "cv": cvs[level], "batches": batches}
        )
    experiment, is_faulty = result.tables["experiment"], result.findings["samples"].status in FAULTS
    left_out = experiment[experiment["role"] == Role.LEFT_OUT]
    values = {
        "checks": design_outcomes(given, result, "samples"),
        "nouns": result.data.nouns,
        "batch": batch,
        "groups": groups,
        "columns": (columns := _by_sample(experiment[experiment["role"] != Role.LEFT_OUT]))[:_MOST_SAMPLES_LISTED],
        "n_listed": len(columns),
        "left_out": left_out[:_MOST_LEFT_OUT_LISTED],
        "n_left_out": len(left_out),
        "odd": result.findings["samples"].sentence if is_faulty else "",
    }
    figures = {
        "samples": Figure([panel("sample_components", table, batch=batch)], 1.2),
        "sample_counts": Figure([panel("sample_counts", table, counted=result.data.nouns["proteins"])], 0.95),
    }
    return Section(values, figures, "samples" if result.is_by_comparison else "alert" if is_faulty else "")


def _batch_column(result: Differential) -> str:
    """The plexes, or else a column of labels that the model allows for or that is called a batch."""
    sheet, design = result.data.sheet, result.design
    covariates = (name for name, kind in design.covariates.items() if kind == "categorical" and name != design.block)
    names = (result.data.plex_column, *covariates, *filter(_BATCH.search, sheet.columns))
    usable = (name for name in names if name in sheet and name != design.group and sheet[name].notna().all())
    return next((name for name in usable if 1 < sheet[name].nunique() <= _MOST_BATCHES), "")


def _by_sample(experiment: pd.DataFrame) -> pd.DataFrame:
    """One row for each sample, with its first column and the number of its others."""
    by_sample = experiment.groupby("sample", sort=False, dropna=False)
    rows = by_sample.first().assign(n_columns=by_sample["column"].nunique()).reset_index()
    is_renamed = (rows["column"] != rows["sample"]).any()
    return rows.assign(
        condition=rows["condition"].where(rows["role"] == Role.SAMPLE, say("samples.reference")),
        column=rows["column"] if is_renamed else None,
        n_columns=rows["n_columns"] if (rows["n_columns"] > 1).any() else None,
    )
