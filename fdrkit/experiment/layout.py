"""From matched rows to samples: the table `experiment`, and a sheet with one row for each sample."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fdrkit.core.messages import number_of, say
from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment import headings, structure
from fdrkit.experiment.columns import QuantityColumns
from fdrkit.experiment.conditions import Role, Use
from fdrkit.experiment.keys import Key
from fdrkit.experiment.labels import isobaric_label, label_text
from fdrkit.experiment.names import is_dotted_path, natural_order, stem, without_folder
from fdrkit.files.cells import without_folders
from fdrkit.parameters import DifferentialSettings

EXPERIMENT_COLUMNS = ["column", "sample", "condition", "channel", "plex", "fraction", "role", "reason"]
FEWEST_REPLICATES = 2


@dataclass
class Layout:
    """What is known of each matched column of the table. Both frames are indexed by the columns' places."""

    sheet: pd.DataFrame
    """The sheet's cells."""
    facts: pd.DataFrame
    """The columns of the table `experiment`; `injection`, which the fractions of one run share; and `unit`."""
    group: str | None
    steps: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    plex_column: str = ""
    """The column of `sheet` that has the plexes, if the samples are in several."""
    source_column: str = ""
    """The column by which runs were found to be repeated injections."""
    first_condition: str = ""

    @property
    def is_sample(self) -> pd.Series:
        return self.facts["role"] == Role.SAMPLE


def by_column(sheet: pd.DataFrame, key: Key, columns: QuantityColumns, group: str | None, uses: list[Use]) -> Layout:
    """Each matched column as a sample by itself. Several rows share a column where the tool has combined their runs."""
    is_matched = [bool(places) for places in key.places]
    rows, places = sheet[is_matched], pd.Series([one[0] for one in key.places if one], sheet.index[is_matched])
    _refuse_clashes(rows, places, key, columns, group)
    merged = structure.collapsed(rows, places)
    found = pd.DataFrame([vars(columns.by_place[place]) for place in merged.index], merged.index, dtype=object)
    facts = structure.collapsed(pd.DataFrame(uses, dtype=object)[is_matched], places).fillna({"role": Role.LEFT_OUT})
    facts["column"] = found["heading"].map(without_folder)
    facts["condition"] = merged[group] if group else None
    channel = headings.first_of(merged, headings.CHANNEL) if not key.by_label else key.column
    stated = merged[channel].map(_as_channel) if channel else found["channel"]
    facts["channel"] = stated.where(stated != "", found["channel"])
    facts["plex"] = _plexes(merged, found["plex"], facts["channel"], key)
    fraction = headings.first_of(rows, headings.FRACTION)
    facts["fraction"] = rows[fraction].groupby(places).agg(_joined) if fraction else ""
    facts["sample"] = _sample_names(merged, facts, found["name"], key)
    facts["injection"] = facts["unit"] = np.arange(len(facts))
    layout = Layout(merged, facts, group)
    if group:
        of_samples = sheet[group][[use.role is Role.SAMPLE for use in uses]]
        layout.first_condition = next(iter(of_samples.dropna()), "")
    if len(rows) > len(merged):
        layout.steps.append(say("steps.combined", n=len(rows)))
    return layout


def _as_channel(cell: object) -> str:
    text = label_text(cell) if isinstance(cell, str) else ""
    return "" if "free" in text.casefold() else isobaric_label(text) or text


def _joined(cells: pd.Series) -> str:
    return ";".join(sorted(cells.dropna().unique(), key=natural_order))


def _refuse_clashes(
    rows: pd.DataFrame, places: pd.Series, key: Key, columns: QuantityColumns, group: str | None
) -> None:
    runs = headings.all_of(rows, (*headings.FILE, *headings.FRACTION, *headings.INJECTION))
    for place, some in rows[places.duplicated(keep=False)].groupby(places):
        heading = quoted(without_folders(columns.by_place[place].heading))
        if some[[key.column, *runs]].T.drop_duplicates().T.duplicated().any() and not key.by_label:
            name = without_folders(some[key.column].iloc[0])
            raise InputError(f"The sample sheet lists {quoted(name)} twice. Keep one row a sample, or a raw file.")
        for name in filter(None, (group, headings.first_of(rows, headings.PLEX))):
            if some[name].nunique() > 1:
                raise InputError(
                    f"Several rows of the sample sheet are the table's one column {heading}, but they differ in "
                    f"{quoted(name)}: {listed(sorted(some[name].dropna().unique()), 3)}. Correct the sheet, or search "
                    "again with an experiment for each sample or plex."
                )


def _plexes(sheet: pd.DataFrame, in_headings: pd.Series, channels: pd.Series, key: Key) -> pd.Series:
    """As the sheet states them, or else as the tool's headings do, or else by the runs that share their labels."""
    if (stated := headings.first_of(sheet, headings.PLEX)) and sheet[stated].notna().any():
        is_labelled = (channels != "").all()
        # A mixture can also be a label-free sample's recipe, as in a spike-in.
        if is_labelled or "plex" in stated.casefold() or sheet[stated].duplicated().any():
            return sheet[stated].fillna("")
    if (in_headings != "").any() or (channels == "").any() or channels.is_unique:
        return in_headings
    names = [key.plex_column, *headings.all_of(sheet, (*headings.MAYBE_PLEX, *headings.FILE))]
    for name in filter(None, names):
        is_shared = sheet[name].notna().all() and sheet[name].duplicated().any()
        if is_shared and structure.numbered(sheet[name], channels).is_unique:
            return sheet[name].map(stem)
    return in_headings


def _sample_names(sheet: pd.DataFrame, facts: pd.DataFrame, own: pd.Series, key: Key) -> pd.Series:
    """As the sheet's key spells them. A label is a name only where the sheet has no better one."""
    names = sheet[key.column]
    for name in headings.all_of(sheet, (*headings.SAMPLE, *headings.SOURCE)) if key.by_label else ():
        if sheet[name].notna().all():
            return structure.distinct_names(sheet[name].map(without_folders), facts["plex"], facts["channel"])
    if key.by_label:
        return structure.distinct_names(facts["channel"], facts["plex"], own)
    names = names.fillna(own)
    return structure.with_counts(names.mask(names.map(is_dotted_path).astype(bool), own).map(without_folders))


def add_structure(layout: Layout, settings: DifferentialSettings) -> None:
    """Find the plexes, the fractions and the repeated injections among the columns."""
    sheet, facts = layout.sheet, layout.facts
    in_model = headings.in_formula(sheet, f"{settings.formula or ''} + {settings.term or ''} + {settings.group or ''}")
    conditions = facts["condition"].fillna("")
    source = structure.source_column(sheet[layout.is_sample], conditions[layout.is_sample])
    is_stated = headings.first_of(sheet, headings.PLEX)
    if source and not is_stated and headings.first_of([source], (*headings.SOURCE, *headings.SAMPLE)):
        facts["plex"] = structure.merged_plexes(facts["plex"], facts["channel"], sheet[source].fillna(""))
    apart = [conditions, facts["plex"], *(sheet[name] for name in (*headings.factor_values(sheet), *in_model))]
    if not headings.first_of([*in_model, layout.group or ""], headings.FRACTION):
        _add_fractions(layout, source, [*apart, facts["channel"]])
    if source and not settings.average_by:
        _add_injections(layout, source, apart)
    if facts["plex"][layout.is_sample].nunique() > 1 and (facts["plex"][layout.is_sample] != "").all():
        layout.plex_column = is_stated or "plex"
        sheet[layout.plex_column] = facts["plex"].astype(object)


def _add_fractions(layout: Layout, source: str, apart: list[pd.Series]) -> None:
    facts = layout.facts[layout.facts["role"] != Role.LEFT_OUT]
    sheet, apart = layout.sheet.loc[facts.index], [one[facts.index] for one in apart]
    source = source if source and sheet[source].notna().all() else ""
    if (fractions := structure.stated_fractions(sheet, facts["column"], source)) is None:
        return
    if not (found := structure.fractionated_samples(sheet, facts["column"], fractions, source, apart)):
        return
    units, samples = found
    injections = [sheet[name] for name in headings.all_of(sheet, headings.INJECTION)]
    _join(layout, units, samples, [*apart, *injections], ("injection", "unit"))
    layout.facts.loc[facts.index, "fraction"] = fractions.fillna("")
    sizes = units.value_counts()
    layout.steps.append(say("steps.fractions", n=len(units), samples=number_of(len(sizes), "sample")))
    if sizes.nunique() > 1:
        layout.notes.append(say("notes.uneven_fractions", fewest=sizes.min(), most=sizes.max()))


def _add_injections(layout: Layout, source: str, apart: list[pd.Series]) -> None:
    facts = layout.facts[layout.is_sample]
    sources, apart = layout.sheet[source][facts.index], [one[facts.index] for one in apart]
    units = structure.numbered(sources, *apart)
    if (n_runs := facts["injection"].nunique()) == units.nunique():
        return
    layout.source_column = source
    if units.groupby(apart[0]).nunique().min() < FEWEST_REPLICATES:
        return
    _join(layout, units, sources, apart, ("unit",))
    layout.steps.append(say("steps.injections", n=n_runs, column=source, samples=number_of(units.nunique(), "sample")))


def _join(layout: Layout, units: pd.Series, names: pd.Series, details: list[pd.Series], ids: tuple[str, ...]) -> None:
    """Make one sample of the columns of each unit. It takes the number of its first column."""
    first = ~units.duplicated()
    distinct = structure.distinct_names(names[first].map(without_folders), *(one[first] for one in details))
    layout.facts.loc[units.index, "sample"] = units.map(distinct.set_axis(units[first]))
    for name in ids:
        layout.facts.loc[units.index, name] = layout.facts[name][units.index].groupby(units).transform("min")


def experiment_table(layout: Layout, spare: Mapping[int, str], unmatched: pd.DataFrame) -> pd.DataFrame:
    """The table `experiment`: the matched columns, the `spare` ones' headings by place, and the `unmatched` rows."""
    others = {place: without_folder(heading) for place, heading in spare.items() if place not in layout.facts.index}
    unnamed = pd.DataFrame({"column": pd.Series(others, dtype=object), "role": Role.LEFT_OUT})
    parts = [layout.facts, unnamed.assign(reason=say("steps.left_out.unlisted"))]
    columns = pd.concat([part.reindex(columns=EXPERIMENT_COLUMNS).astype(object) for part in parts]).sort_index()
    table = pd.DataFrame(
        [*columns.to_numpy(), *unmatched.reindex(columns=EXPERIMENT_COLUMNS).to_numpy(dtype=object)],
        columns=EXPERIMENT_COLUMNS,
        dtype=object,
    )
    return table.assign(role=table["role"].map(str)).astype(object).where(table.notna() & (table != ""), None)
