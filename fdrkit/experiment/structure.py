"""Which columns are fractions or repeated injections of one sample, and which plex each sample is in.

Every function takes a sheet that has one row for each of the table's columns, and uses only what it states.
"""

import re
from collections.abc import Sequence

import pandas as pd

from fdrkit.errors import InputError, listed, quoted
from fdrkit.experiment import headings
from fdrkit.experiment.names import is_file_name, natural_order, stem

_FRACTION_NUMBER = re.compile(r"(?:f|fr|frac|fraction)?[\W_]*(\d+|[a-z]\d*)", re.IGNORECASE)
_FRACTION_IN_NAME = re.compile(r"(?<![a-z\d])(?:f|fr|frac|fraction)[\W_]*(\d+)(?![a-z\d])", re.IGNORECASE)


def numbered(*parts: pd.Series) -> pd.Series:
    """One number for each combination of values, whatever their letter case."""
    cells = zip(*(part.fillna("").astype(str).str.casefold() for part in parts), strict=True)
    return pd.Series(pd.factorize(pd.Series(list(cells), dtype=object))[0], parts[0].index)


def collapsed(sheet: pd.DataFrame, units: pd.Series) -> pd.DataFrame:
    """One row for each unit, in order. A cell is blank where the unit's rows disagree."""
    by_unit = sheet.groupby(units.to_numpy())
    if units.is_unique:
        return sheet.set_axis(units.to_numpy()).sort_index()
    return by_unit.first().mask(by_unit.nunique() > 1).astype(object)


def source_column(sheet: pd.DataFrame, conditions: pd.Series) -> str:
    """The column that states which biological sample a run is of, if one does."""
    if source := headings.first_of(sheet, headings.SOURCE):
        return source if sheet[source].notna().all() else ""
    full = [name for name in sheet if sheet[name].notna().all()]
    samples = [name for name in headings.all_of(full, headings.SAMPLE) if not any(map(is_file_name, sheet[name]))]
    has_injections = any(sheet[name].nunique() > 1 for name in headings.all_of(full, headings.INJECTION))
    candidates = headings.all_of(full, headings.BIOLOGICAL)
    # A column called Sample can also hold the tissue, or the condition again.
    is_nested = samples and conditions.groupby(sheet[samples[0]]).nunique().max() == 1
    if is_nested and (has_injections or sheet[samples[0]].nunique() > conditions.nunique()):
        candidates.append(samples[0])
    if has_injections:
        candidates += sorted(name for name in full if headings.SUBJECT.search(name))
        candidates += headings.all_of(full, headings.REPLICATE)
    repeating = (name for name in candidates if numbered(conditions, sheet[name]).duplicated().any())
    return next(repeating, next(iter(candidates), ""))


def merged_plexes(plexes: pd.Series, channels: pd.Series, sources: pd.Series) -> pd.Series:
    """Runs that have the same samples in the same channels are one plex, under the first of their names."""
    contents = {
        plex: frozenset(zip(channels[rows], sources[rows], strict=True))
        for plex, rows in plexes.groupby(plexes).groups.items()
    }
    name_of = {content: plex for plex, content in sorted(contents.items(), reverse=True)}
    return plexes.map(lambda plex: name_of[contents[plex]])


def stated_fractions(sheet: pd.DataFrame, names: pd.Series, source: str) -> pd.Series | None:
    """Each column's fraction, from the sheet, or from its name where the sheet gives several runs to one sample."""
    if column := headings.first_of(sheet, headings.FRACTION):
        # Fractions with names, such as nuclear and cytosolic, are different material.
        are_numbers = all(map(_FRACTION_NUMBER.fullmatch, sheet[column].dropna()))
        return sheet[column] if are_numbers and sheet[column].nunique() > 1 else None
    found = names.map(lambda name: _FRACTION_IN_NAME.findall(stem(name))[-1:])
    if not (source and all(found) and sheet[source].duplicated().any()):
        return None
    fractions = found.str[0]
    rest = numbered(sheet[source], names.map(_without_fraction))
    return fractions if rest.duplicated().any() and numbered(rest, fractions).is_unique else None


def _without_fraction(name: str) -> str:
    return re.sub(r"^[\W_]+|[\W_]+$|([\W_])[\W_]+", r"\1", _FRACTION_IN_NAME.sub("", stem(name)))


def fractionated_samples(
    sheet: pd.DataFrame, names: pd.Series, fractions: pd.Series, source: str, apart: Sequence[pd.Series]
) -> tuple[pd.Series, pd.Series] | None:
    """The number and the name of the sample that each fraction is of, or None if no sample has several.

    Columns that differ in one of the series `apart`, such as their condition, are never of one sample.
    """
    full = [name for name in sheet if sheet[name].notna().all()]
    kinds = (*headings.SAMPLE, *headings.BIOLOGICAL, *headings.REPLICATE)
    stated = [source] if source else []
    stated += [*headings.all_of(full, kinds), *sorted(name for name in full if headings.SUBJECT.search(name))]
    injections = [sheet[name] for name in headings.all_of(sheet, headings.INJECTION)]
    candidates = [*(sheet[name] for name in stated), names.map(_without_fraction)]
    for samples in candidates:
        units = numbered(samples, *injections, *apart)
        if units.duplicated().any() and numbered(units, fractions).is_unique:
            return units, samples
    if source and numbered(sheet[source], *injections, *apart).is_unique:
        return None
    some = listed(sorted(fractions.dropna().unique(), key=natural_order), 3)
    raise InputError(
        f"The sample sheet has the fractions {some}, but does not say which are of one sample. Add a column "
        "bioreplicate that does, and one called injection if a fraction was run twice. To test each by itself, put "
        f"{quoted(headings.first_of(sheet, headings.FRACTION) or 'fraction')} into the formula."
    )


def distinct_names(first: pd.Series, *details: pd.Series) -> pd.Series:
    """Names that are as short as they can be and still differ. Bare numbers always get the first detail before them."""
    names = first.fillna("").astype(object)
    for place, detail in enumerate(details):
        is_bare = place == 0 and names.str.isdecimal().all()
        joined = detail.fillna("") + " " + names if place == 0 else names + " " + detail.fillna("")
        if is_bare or joined.nunique() > names.nunique():
            names = joined.str.strip()
    return with_counts(names)


def with_counts(names: pd.Series) -> pd.Series:
    """Names that repeat, numbered as in rep1 (1) and rep1 (2)."""
    counts = names.groupby(names).cumcount() + 1
    return names.mask(names.duplicated(keep=False), names + " (" + counts.astype(str) + ")").astype(object)
