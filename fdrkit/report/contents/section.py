"""The contents of one section, and what the builders of the sections share."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.core.lists import IdList
from fdrkit.diagnostics.checks import CHECKS
from fdrkit.diagnostics.checks.finding import FAULTS, Status
from fdrkit.report.results import MOST_SHOWN, WORST_FIRST, Found, described, findings_of

Panel = Callable[[Any], object]


class Figure(NamedTuple):
    panels: Sequence[Panel]
    height: float = 0.85
    """As a multiple of the parameter `figure_height`."""
    subject: str = ""
    """The list or the comparison that it shows, in a section that has a figure for each."""


class Section(NamedTuple):
    values: Mapping[str, Any]
    figures: Mapping[str, Figure] = {}
    """By the name under which the template asks for each. Only then is it drawn."""
    status: str = ""
    """Its worst finding, by which the report orders its sections, or its place in this report."""


BUILDERS: dict[str, Callable[..., Section | None]] = {}
Builder = TypeVar("Builder", bound=Callable[..., Section | None])


def section(builder: Builder) -> Builder:
    """Mark a function of the notebook's parameters and a `result` as giving the contents of the section of its name.

    It returns None where the report is to have no such section.
    """
    BUILDERS[builder.__name__] = builder
    return builder


def plain(value: Any) -> Any:
    """Tables and typed values as lists, dictionaries, text and numbers. What is missing becomes None."""
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict("records"))
    if isinstance(value, Enum):
        return value.name.lower() if isinstance(value, Status) else value.value
    if dataclasses.is_dataclass(value) or hasattr(value, "_asdict"):
        return plain(value._asdict() if hasattr(value, "_asdict") else vars(value))
    if isinstance(value, Mapping | pd.Series):
        return {str(name): plain(one) for name, one in value.items()}
    if isinstance(value, list | tuple):
        return [*map(plain, value)]
    value = value.item() if isinstance(value, np.generic) else value
    return None if value is pd.NA or (isinstance(value, float) and math.isnan(value)) else value


def panel(plot: str, *tables: Any, **options: Any) -> Panel:
    """Drawn by the function `fdrkit.plots.PLOT`, which loads only if figures are on."""
    return lambda ax: getattr(import_module("fdrkit.plots"), plot)(*tables, ax=ax, **options)


def shown_mains(audit: Audit) -> dict[str, IdList]:
    return dict(list(audit.mains.items())[:MOST_SHOWN])


def shown_lists(audit: Audit) -> dict[str, IdList]:
    """The lists that say something.

    Merging runs is no contrast where there is only one, and the level of peptides says what their best PSMs would.
    """
    single = {ids.input_name for ids in audit.mains.values() if ids.scope == "run" and len(ids.runs) < 2}
    return {
        name: ids
        for name, ids in audit.lists.items()
        if not (ids.role == "contrast" and ids.unit == "precursor" and ids.input_name in single)
        and not name.endswith("peptide_min_psm_q")
    }


def with_labels(audit: Audit, rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """The rows with the lists' labels in place of their names, by default in the column `list`."""
    labels = {name: ids.label for name, ids in audit.lists.items()}
    return rows.assign(**{column: rows[column].map(labels) for column in columns or ["list"]})


def outcome(audit: Audit, name: str, check: str) -> dict[str, Any]:
    """A check's outcome on one list, which is named only where the report has several."""
    label = audit.lists[name].label if len(audit.claims) > 1 else ""
    return described(Found(name, check, audit.findings[name][check])) | {"list": label}


def outcomes(audit: Audit, shown_in: str, names: Iterable[str]) -> list[dict[str, Any]]:
    """The outcomes of a section's checks on these lists, and on any other claim that they find fault with."""
    rows, faults, names = [], findings_of(audit, audit.claims, *FAULTS), list(names)
    for check in (name for name, one in CHECKS.items() if one.section == shown_in):
        lists = dict.fromkeys([*names, *(one.name for one in faults if one.check == check)])
        rows += [outcome(audit, name, check) for name in lists][: 2 * MOST_SHOWN]
    return rows


def worst_status(checks: Iterable[Mapping[str, Any]]) -> str:
    statuses = {one["status"] for one in checks}
    return next((status.name.lower() for status in WORST_FIRST if status in statuses), "")
