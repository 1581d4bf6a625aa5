"""The one step from a table of quantities and a sample sheet to abundances by sample."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints, Mask
from fdrkit.core.messages import in_series, number_of, say
from fdrkit.core.words import series
from fdrkit.diagnostics.known_absent import Detections
from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment import conditions, headings, structure
from fdrkit.experiment.absent import absent_rows, pattern_of_runs, without_absent
from fdrkit.experiment.abundances import Abundances, centred, means, summed
from fdrkit.experiment.columns import QuantityColumns
from fdrkit.experiment.conditions import Role, Use
from fdrkit.experiment.exclusions import excluded_columns
from fdrkit.experiment.keys import Key
from fdrkit.experiment.labels import isobaric_label
from fdrkit.experiment.layout import Layout, add_structure, by_column, experiment_table
from fdrkit.experiment.links import Links
from fdrkit.experiment.matching import choose_key, refuse_unmatched
from fdrkit.experiment.names import run_key, stem
from fdrkit.experiment.sheet import has_no_header, read_sheet, sheet_source, with_distinct_headings, with_header
from fdrkit.files.cells import without_folders
from fdrkit.files.header import key
from fdrkit.parameters import DifferentialSettings
from fdrkit.readers.features import Passing
from fdrkit.readers.matrix import Matrix, Quantities, likely_samples, open_matrix, read_quantities
from fdrkit.readers.transfers import wide_transfers

_DEFAULTS = DifferentialSettings()


def read_experiment(
    matrix: Any,
    samples: Any,
    settings: DifferentialSettings = _DEFAULTS,
    passing: Passing | None = None,
    result_files: Sequence[Path] = (),
    uses_structure: bool = True,
    has_known_runs: bool = False,
) -> Abundances:
    """Read files, DataFrames or an AnnData object, whose observations are the samples.

    The tool's `result_files` link raw files to experiments where the `design_files` of the settings do not. Without
    `uses_structure`, each row of the sheet is a sample of the condition that it spells, as it was up to version 0.4.
    `has_known_runs` says that an audit has found each of `exclude_runs`, so that one without a column is no mistake.
    """
    if hasattr(matrix, "obs") and hasattr(matrix, "to_df"):
        matrix, samples = matrix.to_df().T, matrix.obs if samples is None else samples
    if samples is None:
        raise InputError(
            "A sample sheet is needed: give it with -p samples FILE, and name its group with -p group NAME."
        )
    sheet = read_sheet(source := sheet_source(samples))
    cells = {key(stem(value)) for value in sheet.to_numpy().ravel() if isinstance(value, str)} - {""}
    table = open_matrix(matrix, settings.quantity, cells, len(sheet))
    columns = QuantityColumns(table, Links([*map(Path, settings.design_files or ()), *result_files]))
    notes = []
    if has_no_header(sheet, columns.is_sample):
        sheet = with_header(sheet, columns.is_sample)
        notes.append(say("notes.no_header", headings=series(list(sheet.columns))))
    sheet = with_distinct_headings(sheet, source)
    sheet, absent = without_absent(sheet, settings) if uses_structure else (sheet, pd.Series("", sheet.index))

    chosen = choose_key(sheet, columns, settings.sample_column)
    group = conditions.group_column(sheet, chosen.column, settings)
    uses = [Use(Role.SAMPLE)] * len(sheet)
    if group and uses_structure:
        named = conditions.named_conditions(sheet[group], settings)
        sheet[group], spelling_notes = conditions.with_one_spelling(sheet[group], named)
        uses = conditions.uses(sheet, sheet[group], named, _is_labelled(sheet, columns))
        notes += spelling_notes
    exclusion = excluded_columns(columns, settings.exclude_runs)
    if exclusion.unknown and not has_known_runs:
        raise InputError(
            f"exclude_runs names {listed(exclusion.unknown)}, which is no run or sample of this input. The samples "
            f"are {listed(map(stem, likely_samples(table).values()))}."
        )
    if exclusion.unknown:
        notes.append(say("notes.excluded_run_without_column", runs=listed(exclusion.unknown)))
    notes += exclusion.notes
    for row in _excluded_rows(sheet, chosen, exclusion.places, settings.exclude_runs):
        uses[row] = Use(Role.LEFT_OUT, say("steps.left_out.excluded"))
    is_needed = np.array([use.role is Role.SAMPLE for use in uses])
    refuse_unmatched(sheet, chosen, columns, sheet[group] if group else pd.Series("", sheet.index), is_needed)
    _require_groups(sheet, group, uses)
    layout = by_column(sheet, chosen, columns, group, uses)
    if uses_structure:
        add_structure(layout, settings)

    used = layout.facts[layout.facts["role"] != Role.LEFT_OUT]
    quantities = read_quantities(table, list(used.index), settings, passing)
    spare = {place: columns.by_place[place].heading for place in quantities.unused}
    experiment = experiment_table(layout, spare, _unmatched_rows(sheet, chosen, group, uses))
    data = _by_sample(quantities, layout, table, settings, pattern_of_runs(absent, chosen.places, layout.facts))
    # TMT-Integrator leaves out the channel that it has divided by.
    lost_reference = any(use.role is Role.REFERENCE and not at for use, at in zip(uses, chosen.places, strict=True))
    return replace(
        data,
        notes=(*notes, *data.notes),
        steps=(*_matching_steps(table, chosen, experiment), *data.steps),
        sample_column=chosen.column,
        experiment=experiment,
        is_relative=lost_reference and columns.tool == "TMT-Integrator",
    )


def _excluded_rows(sheet: pd.DataFrame, chosen: Key, places: set[int], runs: Sequence[str]) -> list[int]:
    """The rows whose column is at one of these `places`, or that name an excluded run and have no column."""
    names = set(map(run_key, runs))
    return [
        row
        for row, (own, name) in enumerate(zip(chosen.places, sheet[chosen.column].fillna(""), strict=True))
        if (places.issuperset(own) if own else run_key(name) in names)
    ]


def _is_labelled(sheet: pd.DataFrame, columns: QuantityColumns) -> bool:
    labels = (cell for name in headings.all_of(sheet, headings.CHANNEL) for cell in sheet[name].dropna())
    is_stated = bool(headings.first_of(sheet, headings.PLEX)) or any(map(isobaric_label, labels))
    return is_stated or bool(columns.channels) or columns.tool == "TMT-Integrator"


def _require_groups(sheet: pd.DataFrame, group: str | None, uses: list[Use]) -> None:
    """Say why, where it is the rows that were set aside that leave nothing to compare."""
    is_sample = np.array([use.role is Role.SAMPLE for use in uses])
    if group and not is_sample.all() and sheet[group][is_sample].nunique() < 2:
        aside = listed(sorted(sheet[group][~is_sample].dropna().unique()))
        cause = f"{aside} marks a reference or no condition" if aside else "its other cells are blank"
        raise InputError(
            f"The column {quoted(group)} has fewer than two groups, since {cause}. Give each sample its condition, "
            "or make such a name a group with -p levels NAME."
        )


def _unmatched_rows(sheet: pd.DataFrame, chosen: Key, group: str | None, uses: list[Use]) -> pd.DataFrame:
    """The references and empty channels that the tool has left out of its table."""
    rows = pd.DataFrame({"sample": sheet[chosen.column].fillna("").map(without_folders), "role": Role.LEFT_OUT})
    rows["reason"] = [use.reason or say("steps.left_out.absent_reference") for use in uses]
    if plex := headings.first_of(sheet, headings.PLEX):
        rows["plex"] = sheet[plex]
    rows["condition"] = sheet[group] if group else None
    return rows[[not places for places in chosen.places]].sort_values("sample", kind="stable")


def _matching_steps(table: Matrix, chosen: Key, experiment: pd.DataFrame) -> list[str]:
    by = in_series(map(quoted, filter(None, (chosen.column, chosen.plex_column))))
    n_columns = number_of((experiment["role"] != Role.LEFT_OUT).sum(), "column")
    if table.family:
        n_columns = say("steps.of_quantity", columns=n_columns, quantity=table.family.name)
    steps = [say("steps.matched", columns=n_columns, key=by), chosen.how]
    rows = experiment[experiment["column"].notna()]
    if len(references := rows[rows["role"] == Role.REFERENCE]):
        steps.append(say("steps.reference", names=listed(references["condition"].fillna("").unique(), 4)))
    for reason in sorted(set(rows["reason"][rows["role"] == Role.LEFT_OUT].dropna())):
        some = rows[rows["reason"] == reason]
        steps.append(
            say("steps.left_out", names=listed(some["sample"].fillna(some["column"]).map(stem), 4), reason=reason)
        )
    return list(filter(None, steps))


def _on_transfers_alone(quantities: Quantities, values: Floats, injections: Ints) -> Mask:
    """Which of the summed `values` have no fraction in which they were identified."""
    if quantities.is_transferred is None:
        return np.zeros(values.shape, dtype=bool)
    identified = summed(np.where(quantities.is_transferred, np.nan, quantities.values), injections)
    return np.isnan(identified) & ~np.isnan(values)


def _detections(
    quantities: Quantities, runs: pd.DataFrame, values: Floats, is_transferred: Mask, absent: pd.Series
) -> Detections | None:
    """Of the runs that are samples. They are not yet averaged, which would pool their false identifications."""
    is_sample = (runs["role"] == Role.SAMPLE).to_numpy()
    if not (patterns := [absent.get(run, "") for run in runs["injection"][is_sample]]) or not any(patterns):
        return None
    rows = {"": np.zeros(len(values), dtype=bool)} | {one: absent_rows(one, quantities) for one in set(patterns) - {""}}
    return Detections(
        samples=runs["sample"].to_numpy()[is_sample],
        is_marked=np.array([*map(bool, patterns)]),
        is_found=~np.isnan(values[:, is_sample]),
        is_transferred=is_transferred[:, is_sample],
        is_absent=np.column_stack([rows[one] for one in patterns]),
    )


def _by_sample(
    quantities: Quantities, layout: Layout, table: Matrix, settings: DifferentialSettings, absent: pd.Series
) -> Abundances:
    """Fractions are summed, then the runs are centred, and then the injections are averaged."""
    used = layout.facts[layout.facts["role"] != Role.LEFT_OUT]
    values = summed(quantities.values, used["injection"].to_numpy())
    is_transferred, steps = _on_transfers_alone(quantities, values, used["injection"].to_numpy()), [*quantities.steps]
    if settings.transfers == "drop":
        values = np.where(is_transferred, np.nan, values)
        n = np.count_nonzero(is_transferred)
        steps.append(say("steps.transfers_dropped", n=n) if n else say("steps.no_transfers"))
    runs = used.drop_duplicates("injection").sort_values("injection")
    is_sample, samples = (runs["role"] == Role.SAMPLE).to_numpy(), layout.facts[layout.is_sample]
    plexes, of_reference = np.unique(runs["plex"][~is_sample].to_numpy(dtype=str), return_inverse=True)
    sheet = structure.collapsed(layout.sheet[layout.is_sample], samples["unit"])
    data = Abundances(
        quantities.ids,
        values if is_sample.all() else values[:, is_sample],
        sheet.set_axis(list(samples["sample"].groupby(samples["unit"]).first())),
        (*layout.notes, *quantities.notes),
        steps=(*steps, *layout.steps),
        doubt=quantities.doubt,
        tool=table.table.title if table.table else "",
        group=layout.group,
        plex_column=layout.plex_column,
        references=dict(zip(plexes, means(values[:, ~is_sample], of_reference).T, strict=True)),
        injections_of=layout.source_column,
        first_condition=layout.first_condition,
        unit=quantities.unit,
        transfers=tuple(wide_transfers(table.source, settings.contaminant_regex)) if is_transferred.any() else (),
        n_transferred=int(np.count_nonzero(is_transferred[:, is_sample])),
        detections=_detections(quantities, runs, values, is_transferred, absent),
        **quantities.about,
    )
    if settings.normalize == "median" or settings.normalize == "mode":
        data = centred(data, settings.normalize)
    elif settings.normalize == "auto" and not settings.pull_down and table.family and not table.family.is_normalised:
        data = centred(data, "mode", say("steps.why.quantity", quantity=table.family.name))
    units = runs["unit"][is_sample]
    return data if units.is_unique else replace(data, values=means(data.values, units.to_numpy()), is_averaged=True)


def sample_names(matrix: Any, quantity: str | None = None) -> list[str]:
    """The names by which a sample sheet can call the table's samples."""
    found = likely_samples(open_matrix(matrix, quantity))
    stems = [stem(name) for name in found.values()]
    return stems if len(set(stems)) == len(stems) else list(found.values())
