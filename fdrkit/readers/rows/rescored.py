"""What mokapot and Percolator share: targets and decoys in separate files, at PSM, peptide or protein level."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from fdrkit.core.accessions import without_flanks
from fdrkit.core.codes import count_distinct, group_codes, lookup, names, renamed
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.units import LEVELS
from fdrkit.files.cells import without_folders
from fdrkit.files.loader import Column, Rows, load
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.build import main_list
from fdrkit.readers.rows.collapsed_lists import best_q_contrast, present
from fdrkit.readers.rows.combine import combine, refuse_repeats
from fdrkit.readers.rows.competition import keep_best_of_each_spectrum, keep_rank
from fdrkit.readers.rows.labels import label_rows
from fdrkit.readers.rows.scores import orient_scores, own_ranking

_ROWS_TO_TELL_LEVEL = 1000
_DECOY_FILE = re.compile(r"(^|\.)decoys?\.", re.IGNORECASE)
_KEY = ("run", "id", "is_decoy")


def read_rescored(
    sources: Sequence[Source],
    columns: Mapping[str, Column],
    options: ReadOptions,
    prepare: Callable[[Rows], None],
) -> dict[str, IdList]:
    """Read the files level by level. `prepare` turns one file's fields into `id`, `peptide` and `proteins`."""
    refuse_repeats(sources)
    parts = [load(source, columns, options) for source in sources]
    for part in parts:
        prepare(part)
        keep_rank(part, options.rank, bool(options.rank) and "group" not in part.table)
        if "peptide" in part.table:
            part.table["peptide"] = renamed(part.table["peptide"], without_flanks)
    levels: dict[str, list[Rows]] = {}
    for part in parts:
        levels.setdefault(options.unit or _level(part, parts), []).append(part)
    if not options.unit and "peptide" not in levels and _peptides_never_repeat(levels.get("psm", [])):
        levels["peptide"] = levels.pop("psm")
        levels["peptide"][0].notes.append(say("notes.read_as_peptides"))
    lists: dict[str, IdList] = {}
    for unit in sorted(levels, key=LEVELS.index):
        _label_files(levels[unit], options)
        lists |= _lists(combine(levels[unit], is_union=unit in ("peptide", "protein")), options, unit)
    return lists


def _level(rows: Rows, parts: Sequence[Rows]) -> str:
    """The columns of a PSM file and a peptide file are the same, so only the name and the repeats can tell."""
    if "group" in rows.table:
        return "protein"
    if word := _level_word(rows):
        return word if _is_one_row_each(rows, word) else "psm"
    if not (rows.has("peptide") and rows.has("q") and _is_one_row_each(rows, "peptide")):
        return "psm"
    others = [other for other in parts if other is not rows and other.has("peptide") and "group" not in other.table]
    if any(_best_rows_of(rows, other) for other in others):
        return "peptide"
    # Peptides that recur between files but never within one were counted once in each. Their decoy files follow suit.
    lists = [one for one in (rows, *others) if len(one.table) >= 100]
    if others and all(_is_one_row_each(other, "peptide") for other in others):
        names_of = [set(names(one.table["peptide"])) for one in lists]
        if any(len(one & other) > 0.2 * min(len(one), len(other)) for one, other in combinations(names_of, 2)):
            return "peptide"
    return "psm"


def _is_one_row_each(rows: Rows, unit: str) -> bool:
    by = ("peptide", "label", "charge") if unit == "precursor" else ("peptide", "label")
    return count_distinct(*group_codes(rows.table, by)) > 0.98 * len(rows.table)


def _best_rows_of(rows: Rows, other: Rows) -> bool:
    """Whether nearly all of a file's matches stand in a longer one too, as a peptide file's do in its PSM file."""
    if not (rows.has("id") and other.has("id") and len(other.table) > len(rows.table)):
        return False
    own, theirs = (part.table[["id", "peptide"]].astype(object).drop_duplicates() for part in (rows, other))
    return len(own.merge(theirs)) > 0.9 * len(own)


def _level_word(rows: Rows) -> str | None:
    return next(reversed(re.findall(r"psm|peptide|precursor", rows.files[0].casefold())), None)


def _label_files(parts: Sequence[Rows], options: ReadOptions) -> None:
    """Label by column or pattern; failing those, by the file's name, the accessions or the ids."""
    mentions = [part.files[0].casefold().count("decoy") for part in parts]
    guessed = 0
    for part, count in zip(parts, mentions, strict=True):
        is_stated = "label" in part.table or options.decoy_prefix or options.decoy_regex
        label_rows(part, options)
        if is_stated:
            continue
        guessed += 1
        if "id" in part.table and not part.decoy_source:
            # Crux numbers its matches target_... and decoy_...
            part.table["is_decoy"] = lookup(part.table["id"], lambda name: name.startswith("decoy_"), False)
            part.decoy_source = "id prefix decoy_" if part.table["is_decoy"].any() else ""
        # Every file of a target_decoy search may have the word, so in a set it takes one more mention to count.
        named_decoy = count > min(mentions) if len(parts) > 1 else _DECOY_FILE.search(part.files[0])
        if named_decoy and not 0 < part.table["is_decoy"].mean() <= 0.5:
            part.table["is_decoy"], part.decoy_source = True, "file name"
    if guessed > 1 and not any(part.table["is_decoy"].any() for part in parts):
        parts[0].notes.append(say("notes.all_files_targets"))


def _lists(rows: Rows, options: ReadOptions, unit: str) -> dict[str, IdList]:
    table = rows.table
    if "id" in table:
        table["id"] = renamed(table["id"], without_folders)
    if unit in ("peptide", "protein"):
        table["id"] = table.get("group" if unit == "protein" else "peptide", table.get("id"))
        # The run of a peptide's best spectrum says nothing about which runs have the peptide.
        rows.table = table.drop(columns="run", errors="ignore")
    if rows.has("q"):
        rows.facts |= own_ranking(rows, options)
    orient_scores(rows, options, higher_is_better=True)
    if unit == "psm" and not rows.has("q"):
        keep_best_of_each_spectrum(rows, options)
    elif unit == "psm" and rows.has("id") and (repeats := len(table) - count_distinct(*group_codes(rows.table, _KEY))):
        rows.notes.append(say("notes.repeated_ids", n=repeats))
    if rows.has("pep") and len(table) > 1 and table["pep"].min() == table["pep"].max():
        rows.notes.append(say("notes.constant_pep"))
    ids = main_list(rows, options, unit)
    if ids.q_max_export is None and ids.cut_at is None and ids.n_decoy >= 0.1 * ids.n_target * ids.decoys_per_target:
        # These tools write every row, so an unfiltered file has no ceiling short of 1.
        ids = replace(ids, q_max_export=1.0)
    contrast = best_q_contrast(ids, "peptide", options, "peptide", "Peptides by best PSM") if unit == "psm" else None
    return present(**{unit: ids}, peptide_min_psm_q=contrast)


def _peptides_never_repeat(parts: Sequence[Rows]) -> bool:
    if not parts or not all(part.has("q") and part.has("peptide") for part in parts):
        return False
    if any(_have_the_same_spectra(*pair) for pair in combinations(parts, 2)):
        return False
    is_each_once = all(count_distinct(*group_codes(one.table, ("peptide", "label"))) == len(one.table) for one in parts)
    return is_each_once and max(len(part.table) for part in parts) >= _ROWS_TO_TELL_LEVEL


def _have_the_same_spectra(one: Rows, other: Rows) -> bool:
    """Searched apart, every spectrum has a row among the targets and one among the decoys. Peptides would not."""
    return one.has("id") and other.has("id") and set(names(one.table["id"])) == set(names(other.table["id"]))
