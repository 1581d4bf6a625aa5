"""Log2 abundances by sample, and the ways of putting samples on one level."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from fdrkit.core.codes import Floats, Ints
from fdrkit.core.messages import joined, say
from fdrkit.core.transfers import RunTransfers
from fdrkit.diagnostics.known_absent import Detections
from fdrkit.experiment.centring import Centre, sample_offsets


@dataclass(frozen=True)
class Abundances:
    """Log2 `values` of features by samples, and a `sheet` of text with one row for each sample in the same order."""

    ids: np.ndarray
    values: Floats
    sheet: pd.DataFrame
    notes: tuple[str, ...]
    names: np.ndarray | None = None
    """Each feature's entry name or gene, in a tool's table."""
    steps: tuple[str, ...] = ()
    """What was done to the table, in order."""
    doubt: str = ""
    """Why the values may not be log2 abundances."""
    tool: str = ""
    sample_column: str = ""
    genes: np.ndarray | None = None
    n_peptides: Floats | None = None
    centre: Centre | Literal[""] = ""
    """What the samples were centred on, if they were."""
    experiment: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The table of that name."""
    group: str | None = None
    """The sheet's column of conditions, if that is known."""
    plex_column: str = ""
    """The sheet's column of plexes, if there are several."""
    references: Mapping[str, Floats] = field(default_factory=dict)
    """The values of each plex's reference channel, for the plexes that have one."""
    is_relative: bool = False
    """The tool has already taken each value relative to a reference channel that the sheet lists."""
    injections_of: str = ""
    """The sheet's column that gives several injections to one sample, if one does."""
    is_averaged: bool = False
    """Repeated injections were averaged. Where there are too few samples for that, they stand as samples."""
    first_condition: str = ""
    """That of the sheet's first sample."""
    unit: str = "protein"
    """What a row is: a `protein`, a `peptide` or a `site`. A plain matrix is taken for proteins unless it says so."""
    transfers: tuple[RunTransfers, ...] = ()
    """Those of the whole table, run by run."""
    n_transferred: int = 0
    """The samples' values that rest on transfers alone, whether they were kept or dropped."""
    detections: Detections | None = None
    """Only if the sheet names proteins that cannot be in a sample."""
    stated_fdr: float = 0
    """The FDR that is stated for the proteins of one run, or else for the whole list. 0 while neither is known."""

    @property
    def nouns(self) -> dict[str, str]:
        """The placeholders `protein` and `proteins` of a message, and the heading `Protein`."""
        forms = {"protein": "one", "proteins": "many", "Protein": "title"}
        return {name: say(f"rows.{self.unit}.{form}") for name, form in forms.items()}

    @cached_property
    def short_names(self) -> pd.Series:
        """The first gene, or else the end of an accession such as sp|P02768|ALBU_HUMAN. A peptide has its id."""
        ids = pd.Series(self.ids, dtype=object).astype(str)
        if self.has_site_names:
            return self.labels.astype(str)
        if self.unit != "protein":
            return ids
        names = self.labels.where(self.labels.notna(), ids).astype(str)
        return names.str.split(";").str[0].str.rstrip("|").str.split("|").str[-1]

    @property
    def has_site_names(self) -> bool:
        """Whether `names` has each row's gene, residue and position, as it has for a tool's table of sites."""
        return self.unit == "site" and bool(self.tool) and self.names is not None

    @property
    def about(self) -> dict[str, np.ndarray]:
        """What the table says of each feature, as the columns `name`, `gene` and `n_peptides`."""
        columns = {"name": self.names, "gene": self.genes, "n_peptides": self.n_peptides}
        return {heading: column for heading, column in columns.items() if column is not None}

    @property
    def labels(self) -> pd.Series:
        """Each feature's gene, or else its name. Missing where it has neither. A site's name has its gene in it."""
        if self.has_site_names:
            return pd.Series(self.names, dtype=object)
        about = pd.DataFrame(self.about, range(len(self.ids))).reindex(columns=["gene", "name"]).astype(object)
        return about["gene"].where(about["gene"].notna(), about["name"])


def summed(values: Floats, units: Ints) -> Floats:
    """The log2 of the sum of each unit's columns, in the order of the units' numbers. Missing where all of them are."""
    if len(set(units)) == len(units):
        return values
    return np.log2(pd.DataFrame(np.exp2(values).T).groupby(units).sum(min_count=1).to_numpy().T)


def means(values: Floats, units: Ints) -> Floats:
    """The mean of the values that each unit's columns have, in the order of the units' numbers."""
    return pd.DataFrame(values.T).groupby(units).mean().to_numpy().T


def centred(data: Abundances, centre: Centre, why: str = "") -> Abundances:
    """`data` with each sample's offset taken out, and a step that says so and `why`."""
    offsets = sample_offsets(data.values, centre)
    spread = f"{np.ptp(offsets):.2g}"
    step = joined([say("steps.centred", centre=centre, spread=spread), why])
    return replace(data, values=data.values - offsets, centre=centre, steps=(*data.steps, step))


def relative_to_references(data: Abundances) -> Abundances:
    """Each value less that of its plex's reference channel, and back on the level of the mean reference.

    The level does not change a comparison, but the trend of the variances needs it.
    """
    references = pd.DataFrame(dict(data.references))
    values = data.values - references[list(data.sheet[data.plex_column])].to_numpy()
    values = values + references.mean(axis=1).to_numpy()[:, None]
    if data.centre:
        values = values - sample_offsets(values, data.centre)
    step = say("steps.references")
    return replace(data, values=values, steps=(*data.steps, step))
