"""What each version changed in the tables, so that `verify` can tell a corrected result from an altered one.

A change to any result needs an entry here. Keep it narrow: whatever it covers goes unchecked in older reports.
"""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fdrkit.core.accessions import DECOY_MARK, members
from fdrkit.core.codes import count_distinct, group_codes, names
from fdrkit.core.lists import IdList
from fdrkit.diagnostics.clusters import clusters_of
from fdrkit.differential import Differential

Parameters = Mapping[str, Any]


@dataclass(frozen=True)
class Correction:
    """Results that `version` put right. No `tables` means all of them, and no `columns` means whole rows."""

    version: str
    tables: tuple[str, ...]
    columns: tuple[str, ...]
    why: str
    applies: Callable[[Any, Parameters], object]
    """Whether it bears on a list. That is freshly read with the report's parameters, so a manifest cannot claim it."""
    subject: type = IdList
    """What `applies` takes, for an analysis that has no lists."""

    def covers(self, table: str, column: str | None) -> bool:
        return (not self.tables or table in self.tables) and (not self.columns or column in self.columns)


def _repeats_an_id(ids: IdList) -> bool:
    return ids.unit == "psm" and count_distinct(*group_codes(ids.table, ("run", "id"))) < len(ids)


def _has_new_mark(ids: IdList) -> bool:
    """Whether an accession has a decoy mark that version 0.1.0 did not know."""
    known = re.compile(r"(rev|REV|DECOY|decoy|XXX)_+|Rnd\d?|##|_REVERSED")
    cells = names(ids["proteins"]) if "proteins" in ids.table else []
    marks = (DECOY_MARK.search(accession) for cell in cells for accession in members(cell))
    return any(mark and not known.fullmatch(mark[0]) for mark in marks)


def _is_unnamed_peptide_file(ids: IdList) -> bool:
    is_peptides = ids.tool in ("mokapot", "percolator") and (ids.unit, ids.role) == ("peptide", "claim")
    return is_peptides and not all("peptide" in name.casefold() for name in ids.provenance)


_ALL: tuple[str, ...] = ()
_PEP_TABLES = (
    "pep_reliability_bins",
    "pep_reliability_tdc",
    "pep_IPE",
    "pep_decoy_sanity",
    "pep_distribution",
    "sumpep",
)
_PEP_COLUMNS = ("IPE", "IPE_tdc", "flag_IPE", "status", "pep_tool")
_ESTIMATES = (
    *(f"FDR_{side}{step}" for side in ("minus", "plus") for step in ("1", "K", "2sqrtD")),
    *("FDR_hat", "fdp_lo", "fdp_hi", "flag_FDR", "decoy_rate", "err_hat_target", *_PEP_COLUMNS),
)
_PAIRED = (
    "n_partner_rejected",
    "n_partner_behind",
    "paired_fdp",
    "pair_id",
    "complement_score",
    "precursor_entrapment_fdr",
)
_SAGE_PEP = "Sage's posterior_error is the chance of being a decoy, and was taken for a PEP."
_LATER_SCORE = re.compile("probability|percolator|mvh", re.IGNORECASE)
_in_0_2 = partial(Correction, "0.2.0")

_FIRST_TOOLS = (
    "alphadia", "diann", "fragpipe", "library_results", "maxquant", "mokapot", "mzidentml", "openms", "pepxml",
    "percolator", "sage", "spectronaut", "table",
)  # fmt: skip
CORRECTIONS = (
    _in_0_2(
        _ALL,
        _ALL,
        "The file had no reader of its own, and was read as another kind.",
        lambda ids, _: ids.tool not in _FIRST_TOOLS or (ids.tool in ("fragpipe", "maxquant") and ids.unit != "psm"),
    ),
    _in_0_2(
        ("stability", "headline"),
        ("fdp_lo", "fdp_hi"),
        "The range took the repeated matches of a peptide for independent ones.",
        lambda ids, _: np.bincount(clusters_of(ids, np.flatnonzero(ids.is_decoy))).max(initial=0) > 1,
    ),
    _in_0_2(
        ("checks", "headline"),
        ("outcome", "value", "p_value", "reason", "verdict"),
        "The checks guessed how the export was made, and took repeated matches for independent ones.",
        lambda ids, _: ids.n_decoy or ids.entrapment,
    ),
    _in_0_2(
        _ALL,
        _ESTIMATES,
        "Decoys undercount after a filter at another level, and overcount in separate searches.",
        lambda ids, _: ids.n_decoy and ids.decoy_scale != ids.decoys_per_target,
    ),
    _in_0_2((*_PEP_TABLES, "pep_comparison"), _ALL, _SAGE_PEP, lambda ids, _: ids.tool == "sage"),
    _in_0_2(("headline", "mixture_pep"), _PEP_COLUMNS, _SAGE_PEP, lambda ids, _: ids.tool == "sage"),
    _in_0_2(
        _ALL,
        _ALL,
        "Sage's shared peptides were counted as proteins, and its protein groups were not read.",
        lambda ids, _: (
            ids.tool == "sage"
            and ((ids.unit == "protein" and "no q-value" in ids.dropped) or ids.q_source == "protein_group_q")
        ),
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "mokapot's rows with a repeated id were dropped, though it had counted them.",
        lambda ids, _: ids.tool == "mokapot" and _repeats_an_id(ids),
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "Peptide or protein lists that are given together are a union, and were stacked.",
        lambda ids, _: f"{ids.unit} that is in another list too" in ids.dropped,
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "A peptide file was read as PSMs.",
        lambda ids, given: not given.get("unit") and _is_unnamed_peptide_file(ids),
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "The contaminants in MaxQuant's msms.txt were kept.",
        lambda ids, _: "contaminant by accession" in ids.dropped,
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "Matches were ranked by an earlier score than the pipeline's last.",
        lambda ids, given: (
            ids.tool in ("pepxml", "mzidentml") and not given.get("score_col") and _LATER_SCORE.search(ids.score_source)
        ),
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "Decoys under another spelling of their mark were counted as targets.",
        lambda ids, given: (
            not (given.get("decoy_prefix") or given.get("decoy_regex"))
            and ids.decoy_source.startswith("accession")
            and _has_new_mark(ids)
        ),
    ),
    _in_0_2(
        ("picked_protein",),
        _ALL,
        "Decoys under another spelling of their mark did not meet their targets.",
        lambda ids, _: _has_new_mark(ids),
    ),
    _in_0_2(
        ("headline",), ("verdict",), "Mass errors can now raise an alert.", lambda ids, _: "mass_error_ppm" in ids.table
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "protein_col did not name DIA-NN's protein groups.",
        lambda ids, given: ids.tool == "diann" and given.get("protein_col"),
    ),
    _in_0_2(
        ("picked_protein",),
        _ALL,
        "Proteins were picked without add_decoy, or by a score that the tool did not rank by.",
        lambda ids, _: (
            ids.add_decoy != 1 or (ids.tool != "diann" and ids.score_source and not ids.facts.ranked_by_score.value)
        ),
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "The derived levels were counted without add_decoy.",
        lambda ids, _: ids.add_decoy != 1 and ids.role == "contrast" and ids.q_recomputed,
    ),
    _in_0_2(
        _ALL,
        (*_PAIRED, "protein_group_entrapment_fdr"),
        "There was no paired estimate for several entrapments to each original.",
        lambda ids, _: ids.entrapment and ids.entrapment.fold > 1,
    ),
    _in_0_2(
        _ALL,
        _PAIRED,
        "A sequence in several pairs took its partner from the order of the pair file.",
        lambda ids, _: ids.entrapment and ids.entrapment.repeated_sequences,
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "Permutations that reproduced the groups or broke their blocks were counted as null draws.",
        lambda result, _: result.design.block or result.draws.n_replaced or result.draws.every_null is not None,
        Differential,
    ),
    _in_0_2(
        _ALL,
        _ALL,
        "A tool's quantity table kept its decoys, contaminants and zeros.",
        lambda result, _: result.data.tool,
        Differential,
    ),
)
ADDED_CHECKS = dict.fromkeys(("subgroups", "mass_error"), "0.2.0")
ADDED_TABLES = dict.fromkeys(
    (
        "error_by_level",
        "subgroups",
        "mass_error",
        "mass_error_distribution",
        "design_checks",
        "mixture_choices",
        "entrapment_discordant",
        "bh_accepted",
    ),
    "0.2.0",
)


@dataclass(frozen=True)
class Changes:
    """What has changed since the version that made a report."""

    corrections: tuple[Correction, ...]
    added_checks: frozenset[str]
    added_tables: frozenset[str]

    def excuse(self, table: str, column: str | None = None) -> Correction | None:
        """The correction that covers a column of a table, or its whole rows."""
        return next((one for one in self.corrections if one.covers(table, column)), None)


def changes_since(version: str, subjects: Collection[object], parameters: Parameters) -> Changes:
    return Changes(
        tuple(
            one
            for one in CORRECTIONS
            if is_before(version, one.version)
            and any(isinstance(subject, one.subject) and one.applies(subject, parameters) for subject in subjects)
        ),
        frozenset(name for name, added in ADDED_CHECKS.items() if is_before(version, added)),
        frozenset(name for name, added in ADDED_TABLES.items() if is_before(version, added)),
    )


def is_before(version: object, other: str) -> bool:
    """Whether `version`, as a manifest gives it, is a version number and the older of the two."""
    if not re.fullmatch(r"\d{1,9}(\.\d{1,9})*", str(version), re.ASCII):
        return False
    return [*map(int, str(version).split("."))] < [*map(int, other.split("."))]
