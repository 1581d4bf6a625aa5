"""Which rows are decoys."""

import re

import numpy as np

from fdrkit.core.accessions import DECOY_MARK, PROTEIN_SEPARATOR, may_hold_decoy_mark, members
from fdrkit.core.codes import Mask, lookup, names, taken
from fdrkit.core.facts import DEFAULT_THRESHOLD
from fdrkit.core.messages import say
from fdrkit.errors import InputError
from fdrkit.files.cells import to_decoy_labels
from fdrkit.files.header import key
from fdrkit.files.loader import Rows
from fdrkit.parameters import ReadOptions

_YES_MEANS_TARGET = ("label", "istarget", "target")
# One or two real proteins can have a name that reads like a mark, as HIV's REV_HV1H2 does.
_FEWEST_MARKED_PROTEINS = 3
# A search has up to half decoys, or three quarters with three for each target. A file of decoys has nearly all.
_MOST_MARKED_IN_A_SEARCH = 0.8


def label_rows(rows: Rows, options: ReadOptions, blank_is_target: bool = False) -> None:
    """Add `is_decoy`, from the user's pattern, else the field `label`, else the accessions."""
    if "label" not in rows.table:
        rows.table["is_decoy"], rows.decoy_source = by_accession(rows, options)
        return
    heading, labels = rows.headings["label"], rows.table.pop("label")
    yes_is_decoy = key(heading) not in _YES_MEANS_TARGET
    if options.decoy_prefix or options.decoy_regex:
        rows.table["is_decoy"], rows.decoy_source = by_accession(rows, options)
        if labels.nunique() == 1:
            _forget_q_counted_without_decoys(rows)
        return
    rows.table["is_decoy"] = to_decoy_labels(labels, heading, yes_is_decoy, blank_is_target)
    rows.decoy_source = f"column {heading}"
    if not options.decoy_col:
        _hold_against_accessions(rows, options)


def _hold_against_accessions(rows: Rows, options: ReadOptions) -> None:
    """Mend labels that the accessions contradict, as when a tool was told the wrong decoy tag."""
    is_decoy, labels = rows.table["is_decoy"].to_numpy(), rows.decoy_source
    is_marked, mark = by_accession(rows, options, among=None if is_decoy.all() else ~is_decoy)
    if not mark or rows.table["proteins"][is_marked].nunique() < _FEWEST_MARKED_PROTEINS:
        return
    marked = say("notes.labels.marked", n=np.count_nonzero(is_marked), mark=mark)
    if is_decoy.all():
        if is_marked.mean() <= _MOST_MARKED_IN_A_SEARCH:
            rows.table["is_decoy"], rows.decoy_source = is_marked, mark
            rows.notes.append(say("notes.labels.all_decoys", labels=labels, marked=marked))
    elif not is_decoy.any():
        rows.table["is_decoy"], rows.decoy_source = is_marked, mark
        rows.notes.append(say("notes.labels.all_targets", labels=labels, marked=marked))
        _forget_q_counted_without_decoys(rows)
    else:
        # The tool made decoys of these too, so to count them as further decoys would inflate the estimate.
        rows.drop(is_marked, "target with only decoy accessions")
        rows.notes.append(say("notes.labels.false_targets", marked=marked, labels=labels))


def _forget_q_counted_without_decoys(rows: Rows) -> None:
    """A tool that saw no decoys gives every row the same q-value, which says nothing."""
    table = rows.table
    if not (rows.has("score") and rows.has("q")) or table["q"].min() < table["q"].max():
        return
    # In a strictly filtered export, one q-value for all is true to its few decoys.
    if table["is_decoy"].mean() <= max(2 * table["q"].max(), DEFAULT_THRESHOLD):
        return
    rows.notes.append(say("notes.labels.constant_q", column=rows.headings["q"], q=f"{table['q'].max():.2g}"))
    rows.table = table.drop(columns=[name for name in table if name == "q" or name.endswith("_q")])
    rows.tool_missed_decoys = True


def label_blanks_as_targets(rows: Rows, options: ReadOptions) -> None:
    label_rows(rows, options, blank_is_target=True)


def label_or_go_by_accession(rows: Rows, options: ReadOptions) -> None:
    """For formats whose writers leave the label empty, or false on every row of a search that has decoys."""
    is_blank = rows.table["label"].isna().to_numpy() if "label" in rows.table else None
    if is_blank is None or options.decoy_prefix or options.decoy_regex:
        label_rows(rows, options)
        return
    heading, labels = rows.headings["label"], rows.table.pop("label")
    is_decoy = to_decoy_labels(labels, heading, key(heading) not in _YES_MEANS_TARGET, blank_is_target=True)
    label_where_stated(rows, options, is_decoy, ~is_blank, f"column {heading}")


def label_where_stated(rows: Rows, options: ReadOptions, is_decoy: Mask, is_stated: Mask, source: str) -> None:
    """Take the labels that `source` states if any of them is a decoy's, and go by the accessions for the rest."""
    if not is_decoy.any():
        rows.table["is_decoy"], marks = by_accession(rows, options)
        rows.decoy_source = marks or (source if is_stated.any() else "")
        _forget_q_counted_without_decoys(rows)
        return
    rows.table["is_decoy"] = is_decoy | by_accession(rows, options, among=~is_stated)[0]
    rows.decoy_source = source
    if not options.decoy_col:
        _hold_against_accessions(rows, options)


def decoy_pattern(options: ReadOptions) -> str:
    """The user's mark of a decoy's accession as a regular expression, or nothing."""
    return options.decoy_regex or (f"^{re.escape(options.decoy_prefix)}" if options.decoy_prefix else "")


def by_accession(rows: Rows, options: ReadOptions, among: Mask | None = None) -> tuple[Mask, str]:
    """The rows whose proteins are all decoys, `among` some or all, and the mark that showed it."""
    chosen = options.decoy_regex or options.decoy_prefix
    if not rows.has("proteins"):
        if chosen:
            raise InputError(
                "decoy_prefix and decoy_regex need protein accessions. Name their column with protein_col."
            )
        return np.zeros(len(rows.table), dtype=bool), ""
    is_decoy = np.zeros(len(rows.table), dtype=bool)
    places = np.arange(len(is_decoy)) if among is None else np.flatnonzero(among)
    proteins = rows.table["proteins"] if among is None else taken(rows.table["proteins"], places)
    if not (chosen or may_hold_decoy_mark(PROTEIN_SEPARATOR.join(names(proteins)))):
        return is_decoy, ""
    pattern = re.compile(decoy_pattern(options)) if chosen else DECOY_MARK
    used: set[str] = set()

    def all_are_marked(cell: str) -> bool:
        if not (chosen or may_hold_decoy_mark(cell)):
            return False
        marks = [pattern.search(accession) for accession in members(cell)]
        used.update(chosen or mark[0].rstrip("0123456789") for mark in marks if mark)
        return bool(marks) and all(marks)

    is_decoy[places] = lookup(proteins, all_are_marked, False)
    return is_decoy, f"accession mark {', '.join(sorted(used))}" if is_decoy.any() else ""
