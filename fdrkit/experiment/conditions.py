"""Each row's condition, and the rows that are references or have none."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from enum import StrEnum
from typing import NamedTuple

import pandas as pd

from fdrkit.core.messages import say
from fdrkit.errors import listed
from fdrkit.experiment import headings
from fdrkit.files.header import ROW_NAME, key
from fdrkit.parameters import DifferentialSettings


class Role(StrEnum):
    SAMPLE = "sample"
    REFERENCE = "reference"
    LEFT_OUT = "left out"


class Use(NamedTuple):
    role: Role
    reason: str = ""


_SAMPLE, _REFERENCE = Use(Role.SAMPLE), Use(Role.REFERENCE)
_NO_CONDITION = Use(Role.LEFT_OUT, say("steps.left_out.no_condition"))
_USE_OF_WORD = {
    **dict.fromkeys(("ref", "reference", "pool", "pooled", "bridge", "bridging", "norm", "gis", "irs"), _REFERENCE),
    "qc": Use(Role.LEFT_OUT, say("steps.left_out.quality_control")),
    **dict.fromkeys(("empty", "blank", "unused"), Use(Role.LEFT_OUT, say("steps.left_out.empty"))),
    **dict.fromkeys(("carrier", "boost", "booster"), Use(Role.LEFT_OUT, say("steps.left_out.carrier"))),
}
_FILLER_WORDS = {"sample", "samples", "channel", "standard", "internal", "master", "global", "common", "mix"}
_NEVER_A_CONDITION = {"pool", "pooled", "qc"}
"""Without labels the other words can name a real group, such as a reference strain or an empty vector."""
_RESERVED_WORDS = ("notapplicable", "notavailable")


def group_column(sheet: pd.DataFrame, sample_column: str, settings: DifferentialSettings) -> str | None:
    """The column to compare: the one that the settings name, or else the one that plainly has the groups."""
    if settings.term:
        return next(iter(headings.in_formula(sheet, settings.term.partition(":")[0])), None)
    if settings.group:
        return headings.column_named(settings.group, list(sheet.columns))
    others = [name for name in sheet if name not in (sample_column, ROW_NAME)]
    factors = headings.factor_values(others)
    unknown = [name for name in others if key(name) not in headings.KNOWN and sheet[name].nunique() > 1]
    candidates = (
        others,
        headings.all_of(others, headings.CONDITION)[:1],
        factors,
        [name for name in factors if len({*map(spelling, sheet[name].dropna())} - {*_RESERVED_WORDS}) > 1],
        [] if factors else unknown,
    )
    return next((names[0] for names in candidates if len(names) == 1), None)


def spelling(condition: str) -> str:
    """What conditions share that differ only in case, spaces or the form of a letter."""
    return "".join(unicodedata.normalize("NFKC", condition).casefold().split())


def with_one_spelling(conditions: pd.Series, named: Collection[str]) -> tuple[pd.Series, list[str]]:
    """Each condition in the spelling that is `named` in the settings or else commonest, and a note on each such choice.

    Spellings that the settings name side by side, such as the genotypes Aa and aa, stay apart.
    """
    counts, alike = Counter(conditions.dropna()), dict[str, list[str]]()
    for name in sorted(counts, key=lambda name: (name not in named, -counts[name], name)):
        alike.setdefault(spelling(name), []).append(name)
    merged = [names for names in alike.values() if len(names) > 1 and names[1] not in named]
    notes = [say("notes.spellings", conditions=listed(names)) for names in merged]
    chosen = {name: names[0] for names in merged for name in names}
    return conditions.map(lambda name: chosen.get(name, name)).astype(object), notes


def named_conditions(conditions: pd.Series, settings: DifferentialSettings) -> set[str]:
    """The conditions that the settings ask for."""
    named = {*settings.levels, settings.control}
    return {
        name
        for name in conditions.dropna().unique()
        if name in named
        or any(re.search(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])", one) for one in settings.contrasts)
    }


def uses(sheet: pd.DataFrame, conditions: pd.Series, named: Collection[str], is_labelled: bool) -> list[Use]:
    """What each row is for. A reference, a pool, a quality control or an empty channel is no group unless `named`."""
    sizes = _sample_counts(sheet, conditions)
    groups = {name: size for name, size in sizes.items() if not _role_word(name) and key(name) not in _RESERVED_WORDS}

    def use_of(condition: str) -> Use:
        if condition in named or condition in groups:
            return _SAMPLE
        if not (word := _role_word(condition)):
            return _NO_CONDITION
        is_rare = sizes[condition] < max(min(groups.values(), default=0), 2)
        is_extra = len(groups) > 1 and (word in _NEVER_A_CONDITION or is_rare)
        return _USE_OF_WORD[word] if is_labelled or is_extra else _SAMPLE

    by_condition = {condition: use_of(condition) for condition in sizes}
    # A blank in a label-free sheet is likelier a slip than an unused run, so the model will refuse it.
    found = [by_condition.get(condition, _NO_CONDITION if is_labelled else _SAMPLE) for condition in conditions]
    names = headings.all_of(sheet, (*headings.SAMPLE_TYPE, *headings.SAMPLE, *headings.SOURCE, *headings.REPLICATE))
    for name in names if is_labelled else ():
        for row, cell in sheet[name].dropna().items():
            is_stated = key(name) in headings.SAMPLE_TYPE and conditions[row] not in named and key(cell) != "pooled"
            if (word := _role_word(cell)) and (is_stated or found[row] == _NO_CONDITION):
                found[row] = _USE_OF_WORD[word]
    return found


def _sample_counts(sheet: pd.DataFrame, conditions: pd.Series) -> dict[str, int]:
    source = headings.first_of(sheet, headings.SOURCE)
    return dict(sheet[source].groupby(conditions).nunique() if source else conditions.value_counts())


def _role_word(text: str) -> str:
    """The word that makes Pool_2 or Master pool no condition. Empty for a name that has any other, as Empty vector."""
    words = [word for word in re.findall(r"[^\W\d_]+", text.casefold()) if word not in _FILLER_WORDS]
    return words[0] if words and all(word in _USE_OF_WORD for word in words) else ""
