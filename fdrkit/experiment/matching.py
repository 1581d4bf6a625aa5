"""Choosing the sheet's key. A wrong match gives wrong biology with no sign of it, so a doubtful one is refused."""

import re
from collections import defaultdict
from difflib import SequenceMatcher

import pandas as pd

from fdrkit.core.codes import Mask
from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment import headings
from fdrkit.experiment.columns import QuantityColumns
from fdrkit.experiment.keys import Key, Trust, is_numbers, possible_keys
from fdrkit.experiment.labels import isobaric_label
from fdrkit.experiment.names import folded, stem
from fdrkit.files.cells import without_folders
from fdrkit.files.header import key

# One slip of the finger in a name of four letters or more leaves it at least this alike.
_LIKE_A_SLIP = 0.75


def choose_key(sheet: pd.DataFrame, columns: QuantityColumns, sample_column: str | None) -> Key:
    """The key by its heading, and failing that by its content. It may leave rows unmatched, or even all."""
    if sample_column:
        names = [headings.column_named(sample_column, list(sheet.columns))]
        return min(possible_keys(sheet, columns, names), key=_preference)
    usable = [name for name in sheet if key(name) not in headings.CONDITION and sheet[name].notna().any()]
    named = [name for name in usable if key(name) in (*headings.NAMES, *headings.CHANNEL)]
    keys = [*possible_keys(sheet, columns, named)]
    if not any(one.n_rows and one.trust is Trust.NAMED for one in keys):
        keys += possible_keys(sheet, columns, [name for name in usable if name not in named])
    matching = [one for one in keys if one.n_rows and not _is_accident(one, sheet, columns, named)]
    if not matching:
        nothing = Key(sheet.columns[0], [[]] * len(sheet), Trust.NUMBERS)
        return min(keys, key=lambda one: _likeliest(one, sheet, columns), default=nothing).without_matches()
    chosen = min(matching, key=lambda one: (one.trust, _preference(one)))
    doubted = Trust.CONTENT if chosen.trust is Trust.NAMED_NUMBERS else chosen.trust
    for rival in sorted(matching, key=_preference):
        if rival.trust <= doubted and 2 * rival.n_rows >= len(sheet):
            _refuse_disagreement(chosen, rival, columns)
    return chosen


def _preference(one: Key) -> tuple[int, int, bool, int, str, str]:
    """The most columns, and then an order that does not depend on that of the sheet's columns."""
    rank = headings.NAMES.index(key(one.column)) if key(one.column) in headings.NAMES else len(headings.NAMES)
    return -one.n_columns, -one.n_rows, one.by_label, rank, one.column.casefold(), one.plex_column.casefold()


def _likeliest(one: Key, sheet: pd.DataFrame, columns: QuantityColumns) -> tuple[object, ...]:
    """Where nothing matches, the key to name in the refusal."""
    is_labels = any(map(isobaric_label, sheet[one.column].dropna())) and bool(columns.channels)
    return not is_labels, one.trust, sheet[one.column].nunique() < 2, _preference(one)[3:]


def _is_accident(one: Key, sheet: pd.DataFrame, columns: QuantityColumns, named: list[str]) -> bool:
    """Whether numbers match only because the runs or the channels are numbered too."""
    if one.trust not in (Trust.NAMED_NUMBERS, Trust.NUMBERS):
        return False
    has_labels = any(
        isobaric_label(cell) for name in sheet if not is_numbers(sheet[name]) for cell in sheet[name].dropna()
    )
    if columns.channels and (has_labels or headings.SUBJECT.search(one.column)):
        return True
    counts = key(one.column) in (*headings.REPLICATE, *headings.FRACTION, *headings.INJECTION, *headings.PLEX)
    return one.trust is Trust.NUMBERS and (counts or bool(named) or sheet[one.column].duplicated().any())


def _refuse_disagreement(chosen: Key, rival: Key, columns: QuantityColumns) -> None:
    """A rival may be coarser, as a sample's name is beside those of its runs, one of which has that very name."""
    covered = defaultdict(set)
    pairs = [(ours, theirs) for ours, theirs in zip(chosen.places, rival.places, strict=True) if ours and theirs]
    for ours, theirs in pairs:
        covered[theirs[0]].update(ours)
    for ours, theirs in pairs:
        if covered[theirs[0]].isdisjoint(theirs):
            one, other = (quoted(without_folders(columns.by_place[at[0]].heading)) for at in (ours, theirs))
            raise InputError(
                f"The sample sheet can be matched in two ways. The row that is {one} by its column {_title(chosen)} is "
                f"{other} by its column {_title(rival)}. Say which column names the samples with -p sample_column NAME."
            )


def _title(one: Key) -> str:
    return " and ".join(map(quoted, filter(None, (one.column, one.plex_column))))


def refuse_unmatched(
    sheet: pd.DataFrame, chosen: Key, columns: QuantityColumns, conditions: pd.Series, is_needed: Mask
) -> None:
    """Every row that `is_needed` must have found one column."""
    names = sheet[chosen.column].fillna("").map(without_folders)
    if chosen.plex_column:
        names = names + " of " + sheet[chosen.plex_column].fillna("").map(stem)
    if twice := [name for name, places in zip(names, chosen.places, strict=True) if len(places) > 1]:
        raise columns.source.error(
            f"has two columns with the same sample name, {listed(twice, 3)}. Rename or remove one, or give each run "
            "with its folder in the sample sheet."
        )
    absent = [row for row, places in enumerate(chosen.places) if not places and is_needed[row]]
    if not absent:
        return
    taken = {place for places in chosen.places for place in places}
    spare = [stem(name) for place, name in columns.single.items() if place not in taken]
    own_group = [
        stem(columns.by_place[places[0]].name)
        for places, condition in zip(chosen.places, conditions, strict=True)
        if places and condition == conditions[absent[0]]
    ]
    raise columns.source.error(
        f"has no column for the sample {listed(dict.fromkeys(names[absent]), 3)} of the sample sheet's column "
        f"{quoted(chosen.column)}.{_suggestion(stem(names[absent[0]]), spare, own_group)} Its unmatched columns are "
        f"{listed(spare, 3) or 'none'}. {_remedy(sheet, chosen, columns)}"
    )


def _suggestion(name: str, spare: list[str], own_group: list[str]) -> str:
    """Only a column with the same numbers that is named like the rest of the row's group, so not another group's."""

    def letters(text: str) -> str:
        return re.sub(r"[\d ]", "", folded(text))

    def numbers(text: str) -> list[int]:
        return [*map(int, re.findall(r"\d{1,18}", text))]

    likely = [
        one
        for one in spare
        if numbers(one) == numbers(name)
        and letters(one) in map(letters, own_group)
        and SequenceMatcher(None, letters(one), letters(name)).ratio() >= _LIKE_A_SLIP
    ]
    return f" Did you mean {quoted(likely[0])}?" if len(likely) == 1 else ""


def _remedy(sheet: pd.DataFrame, chosen: Key, columns: QuantityColumns) -> str:
    others = possible_keys(sheet, columns, [name for name in sheet if name != chosen.column])
    whole = [one for one in others if one.n_columns == len(sheet) and not is_numbers(sheet[one.column])]
    if whole:
        return f"Correct the names, or match by the column {quoted(whole[0].column)} with -p sample_column."
    plexes = list(dict.fromkeys(column.plex for column in columns.channels.values()))
    if len(plexes) > 1 and not chosen.n_rows:
        return (
            f"Give each row its channel, and its plex as one of {listed(plexes, 3)}. For raw files, give the tool's "
            "whole folder, which links them to the plexes."
        )
    if columns.channels and not chosen.n_rows:
        return "List every channel by its label, or name the channels as the table does."
    if key(chosen.column) in headings.FILE and columns.tool in ("MaxQuant", "FragPipe") and not chosen.n_rows:
        return (
            "The columns are the tool's experiments. Name those, or give its whole folder, which links them to files."
        )
    return "Samples are matched by name and must be columns. Correct the names, or delete the rows of absent samples."
