"""A tool's output folder as the files in it that give the fullest audit."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from fdrkit.core.messages import in_series, joined, number_of, say
from fdrkit.core.units import LEVELS
from fdrkit.core.words import shortened
from fdrkit.errors import InputError, listed, quoted
from fdrkit.files.filter_record import GROUPS_ENDING, is_own_output
from fdrkit.files.header import key
from fdrkit.files.source import Source, inspect, is_folder
from fdrkit.parameters import ReadOptions
from fdrkit.parameters.notebooks import analysis_of
from fdrkit.readers.other_tables import other_source, other_tables
from fdrkit.readers.quantities import preference, table_of
from fdrkit.readers.registry import identify
from fdrkit.readers.rows.sites import is_incidental
from fdrkit.readers.rows.tabular import Layouts, Tabular
from fdrkit.readers.settings import USUAL_NAMES, is_of_tool, read_settings
from fdrkit.readers.study_files import design_files, has_protein_quantities, lone_quantities
from fdrkit.readers.tool import Tool, has_one
from fdrkit.readers.transfers import transfer_tables

MAX_FILES = 20_000
MAX_DEPTH = 3
_MOST_NAMED = 8
_ROLE_WORDS = re.compile(
    r"(target|decoy|psm|peptide|protein|precursor|group)s?|\.(gz|parquet|tsv|txt|csv|xlsx)\b|[\W_]"
)
_MAIN_TABLES = re.compile(
    r"((msms|evidence|peptides|proteinGroups)\.txt|(psm|peptide|protein|combined_protein)\.tsv|report\.(tsv|parquet)"
    r"|.*\.(pg_matrix\.tsv|sage\.(tsv|parquet)|(psms|peptides|proteins)\.txt)|.*_(PSMs|PeptideGroups|Proteins)\.txt)"
    r"(\.gz)?"
)
"""The names that tools give them. Other files may well be empty, as some of MaxQuant's always are."""
_OWN_SETTINGS = ("fragpipe.workflow", "fragger.params", "comet.params")
"""A search leaves its settings in its output folder."""
_SETTINGS_ENDINGS = {
    "maxquant": ("parameters.txt", "mqpar.xml"), "diann": (".log.txt",), "fragpipe": (".workflow",),
    "sage": ("results.json",), "spectronaut": (".txt",),
}  # fmt: skip


@dataclass
class Choices:
    """What was taken from the folders among some inputs."""

    notes: list[str] = field(default_factory=list)
    folder_of: dict[str, str] = field(default_factory=dict)
    """The folder's path, by the path of each file taken from it."""
    searches: list["_Search"] = field(default_factory=list)
    wants_sites: bool = False
    """Take only a folder's table of sites."""
    analysis: str = ""


class NothingToAudit(InputError):
    """A folder has no result file."""


@dataclass(frozen=True)
class _Search:
    tool: Tool
    chosen: list[Path]
    files: list[Path]
    """All those of the folder."""
    is_of_sites: bool
    """Only a table of sites was chosen, so there are no protein groups for other tables to follow."""

    def settings_file(self) -> Path | None:
        """The nearest that is the tool's own. Failing that, one that only its name gives away, to be called damaged."""
        first = self.chosen[0]
        near = [path for path in self.files if USUAL_NAMES.fullmatch(path.name) and first.is_relative_to(path.parent)]
        stem = first.name.removesuffix(".gz").rpartition(".")[0]
        near.sort(key=lambda path: (-len(path.parts), not path.name.startswith(f"{stem}.")))
        damaged = []
        for path in near:
            try:
                if is_of_tool(read_settings(path), self.tool.title):
                    return path
            except InputError:
                damaged.append(path)
        return next((path for path in damaged if path.name.endswith(_SETTINGS_ENDINGS.get(self.tool.name, ()))), None)


@dataclass(frozen=True)
class _Found:
    tool: Tool
    source: Source
    place: Path
    """The path within the folder."""

    @property
    def unit(self) -> str:
        if isinstance(self.tool.read, Layouts):
            return self.tool.read.of(self.source).unit
        # A file of another tool that is named after sites is still no table of them.
        named = "|".join(level for level in LEVELS if level != "site")
        return next(reversed(re.findall(named, self.place.name.casefold())), LEVELS[0])

    @property
    def priority(self) -> tuple[bool, int]:
        """The lowest is taken. Files further down are parts of those above them."""
        is_lesser = has_one(self.source.keys, self.tool.lesser) or "first-pass" in self.place.name
        return is_lesser, len(self.place.parts)

    @property
    def result(self) -> tuple[Any, ...]:
        """What the files of one result share."""
        if not self.tool.is_per_run:
            return self.tool.name, self.place.parent, _ROLE_WORDS.sub("", self.place.name.casefold())
        folders = zip(self.source.path.parents, self.place.parents, strict=False)
        search = next((place for path, place in folders if any((path / name).exists() for name in _OWN_SETTINGS)), None)
        return self.tool.name, search or frozenset(self._own_columns)

    @property
    def _own_columns(self) -> set[str]:
        """Without those that are named after samples, which differ between the plexes of one search."""
        reader = self.tool.read.of(self.source) if isinstance(self.tool.read, Layouts) else self.tool.read
        columns = reader.columns.values() if isinstance(reader, Tabular) else ()
        return self.source.keys & {key(heading) for column in columns for heading in column.headings}

    def is_earlier_step_of(self, other: "_Found") -> bool:
        pipeline = other.tool.last_step_of.get(other.source.path.parent.name)
        return self.tool.name == pipeline and self.source.path.is_relative_to(other.source.path.parents[1])


def as_files(inputs: Any, tool: str | None, options: Mapping[str, Any], choices: Choices) -> Any:
    """The inputs in the shape that they had, with each folder replaced by files."""
    if isinstance(inputs, Mapping):
        return {
            name: {**one, "inputs": as_files(one.get("inputs"), one.get("tool", tool), options, choices)}
            if isinstance(one, Mapping)
            else as_files(one, tool, options, choices)
            for name, one in inputs.items()
        }
    items = list(inputs) if isinstance(inputs, list | tuple) else [inputs]
    if not any(map(is_folder, items)):
        return inputs
    return [file for item in items for file in (_choose(item, tool, options, choices) if is_folder(item) else [item])]


def with_files(
    parameters: Mapping[str, Any], choices: Choices | None = None, analysis: str | None = None
) -> dict[str, Any]:
    """A notebook's parameters, with the folders among its `inputs` replaced by files.

    The folder of one search gives `search_settings` too, and for the `analysis` of a study `other_tables` and
    `design_files`.
    """
    options = {name: value for name, value in parameters.items() if name in ReadOptions.model_fields}
    choices, analysis = choices or Choices(), analysis_of(analysis or parameters.get("notebook") or "")
    given, choices.wants_sites = parameters.get("inputs"), parameters.get("study_level") == "site"
    choices.analysis, items = analysis, given if isinstance(given, list | tuple) else [given]
    if choices.wants_sites and len(items) and not isinstance(given, Mapping) and not any(map(is_folder, items)):
        given = [_named_site_table(items, options)]
    try:
        found = {"inputs": as_files(given, parameters.get("tool"), options, choices)}
    except NothingToAudit:
        if choices.wants_sites:
            raise _no_site_table("The input") from None
        if analysis not in ("study", "differential") or not (found := _only_quantities(parameters, choices, analysis)):
            raise
        return {**parameters, **found}
    if len(choices.searches) == 1 and not isinstance(given, Mapping):
        (search,) = choices.searches
        if analysis not in ("differential", "mixture_pep") and (path := search.settings_file()):
            found["search_settings"] = parameters.get("search_settings") or str(path)
        if analysis not in ("differential", "mixture_pep") and parameters.get("transfer_tables") is None:
            found["transfer_tables"] = [*map(str, transfer_tables(search.tool.title, search.chosen, search.files))]
        if analysis == "study" and parameters.get("other_tables") is None:
            following = () if search.is_of_sites else other_tables(search.tool.title, search.chosen, search.files)
            found["other_tables"] = [*map(str, following)]
            choices.folder_of |= dict.fromkeys(found["other_tables"], choices.folder_of[str(search.chosen[0])])
        if analysis in ("study", "differential"):
            found |= _design(parameters, search.chosen, search.files)
    elif analysis == "study" and given is not None and not isinstance(given, Mapping):
        items = list(found["inputs"]) if isinstance(found["inputs"], list | tuple) else [found["inputs"]]
        if others := [item for item in items if is_only_quantities(item, options)]:
            found["inputs"] = [item for item in items if not any(item is other for other in others)]
            found["other_tables"] = [*others, *(parameters.get("other_tables") or ())]
    return {**parameters, **found}


def _design(parameters: Mapping[str, Any], results: list[Path], files: list[Path]) -> dict[str, Any]:
    is_needed = parameters.get("samples") is not None or parameters.get("exclude_runs")
    if not is_needed or parameters.get("design_files") is not None:
        return {}
    return {"design_files": [*map(str, design_files(results, files, _sheet(parameters)))]}


def _sheet(parameters: Mapping[str, Any]) -> list[Path]:
    sheet = parameters.get("samples")
    return [Path(sheet).expanduser().resolve()] if isinstance(sheet, str | Path) else []


def _only_quantities(parameters: Mapping[str, Any], choices: Choices, analysis: str) -> dict[str, Any]:
    """The parameters that test the table of quantities in the one input folder, if it has such a table."""
    given = parameters["inputs"]
    items = list(given) if isinstance(given, list | tuple) else [given]
    if len(items) > 1 or not is_folder(items[0]):
        return {}
    folder = Path(items[0]).expanduser()
    name, files = folder.resolve().name, list(_files(folder, MAX_DEPTH))
    if not (table := lone_quantities(name, files, _sheet(parameters))):
        return {}
    choices.notes.append(
        say("notes.folder.chosen", folder=shortened(name, 80), files=table.relative_to(folder).as_posix())
    )
    choices.folder_of[str(table)] = str(folder)
    inputs = {"inputs": [], "other_tables": [str(table)]} if analysis == "study" else {"inputs": [str(table)]}
    return inputs | _design(parameters, [table], files)


def is_only_quantities(item: Any, options: Mapping[str, Any]) -> bool:
    """Whether a file is a table that has nothing to audit."""
    source = other_source(item) if inspect(item, lambda keys: False).kind != "xml" else None
    try:
        tool, _ = identify(item, None, options, advises=False)
    except InputError:
        return source is not None
    # The matrix of a tool that fdrkit has no reader for can pass for a plain table.
    return bool(source and tool.name == "table" and source.keys.isdisjoint(("q", "qvalue", "pep", "isdecoy")))


def _choose(item: Any, tool: str | None, options: Mapping[str, Any], choices: Choices) -> list[str]:
    folder = Path(item).expanduser()
    name, files = folder.resolve().name, list(islice(_files(folder, MAX_DEPTH), MAX_FILES + 1))
    if len(files) > MAX_FILES:
        raise InputError(f"{quoted(name)} holds more than {MAX_FILES:,} files. Name the tool's own output folder.")
    found = []
    for path in files:
        if _MAIN_TABLES.fullmatch(path.name) and not is_own_output(path):
            _refuse_damaged(path)
        with suppress(InputError, OSError):
            own, source = identify(path, None, options, advises=False)
            if tool in (None, own.name):
                found.append(_Found(own, source, path.relative_to(folder)))
    if not found:
        held = f"It holds {listed(path.name for path in files)}. Name one to hear why not." if files else "It is empty."
        if any(path.is_dir() for path in islice(folder.glob("/".join("*" * (MAX_DEPTH + 1))), MAX_FILES)):
            held = f"fdrkit looks only {MAX_DEPTH} folders deep. Name the tool's own output folder."
        raise NothingToAudit(f"The folder {quoted(name)} has no result file that fdrkit can audit. {held}")
    # The filter's output counts only in a folder that holds nothing else.
    is_tested = choices.analysis in ("study", "differential") and not choices.wants_sites
    if is_tested and all(one.unit == "site" for one in found) and has_protein_quantities(files):
        raise NothingToAudit(f"The folder {quoted(name)} has only sites to audit. Set study_level to site.")
    chosen = _with_sites(name, [one for one in found if not is_own_output(one.source.path)] or found, choices)
    paths = [one.source.path for one in chosen]
    choices.searches.append(_Search(chosen[0].tool, paths, files, chosen[0].unit == "site"))
    others = [one for one in found if one not in chosen and not is_own_output(one.source.path)]
    passed = [_names(others)] if others else []
    if len(files) > len(found):
        passed.append(number_of(len(files) - len(found), "other_file"))
    note = say("notes.folder.chosen", folder=shortened(name, 80), files=_names(chosen))
    choices.notes.append(joined([note, say("notes.folder.passed_over", files=in_series(passed)) if passed else ""]))
    is_after_fragpipe = chosen[0].tool.last_step_of.get(chosen[0].source.path.parent.name) == "fragpipe"
    if is_after_fragpipe and not options.get("contaminant_regex"):
        choices.notes.append(say("notes.folder.untagged_contaminants"))
    choices.folder_of |= {str(one.source.path): str(folder) for one in chosen}
    return [str(one.source.path) for one in chosen]


def _with_sites(name: str, found: list[_Found], choices: Choices) -> list[_Found]:
    """The one result among these files, and its table of sites if it is clear which is meant."""
    sites, others = ([one for one in found if (one.unit == "site") is is_site] for is_site in (True, False))
    if choices.wants_sites or not others:
        return [_one_site_table(f"The folder {quoted(name)}", sites)]
    chosen = _one_result(name, _final(others))
    own = _main_site_tables([one for one in sites if one.tool is chosen[0].tool])
    return chosen + own if len(own) == 1 and choices.analysis != "differential" else chosen


def _main_site_tables(sites: list[_Found]) -> list[_Found]:
    """Without those of incidental modifications and TMT-Integrator's other scales, unless there is no better one."""

    def rank(one: _Found) -> tuple[Any, ...]:
        table = table_of(one.source.keys)
        return is_incidental(one.place.name), preference(one.source, table) if table else ()

    return [one for one in sites if rank(one) == min(map(rank, sites))]


def _one_site_table(whose: str, sites: list[_Found]) -> _Found:
    if not sites:
        raise _no_site_table(whose)
    if len(main := _main_site_tables(sites)) > 1:
        raise InputError(f"{whose} has several tables of sites: {_names(main)}. Name the one that is meant.")
    return main[0]


def _no_site_table(whose: str) -> InputError:
    return InputError(
        f"{whose} has no table of sites that fdrkit can audit. Give MaxQuant's Sites.txt with its column PEP, "
        "FragPipe's combined_site or single-site table, or Spectronaut's long PTM site report."
    )


def _named_site_table(items: Sequence[Any], options: Mapping[str, Any]) -> Any:
    found = {}
    for item in items:
        # A file that is missing or damaged is reported as that.
        inspect(item, lambda keys: False, options.get("encoding"))
        with suppress(InputError):
            tool, source = identify(item, None, options, advises=False)
            found[_Found(tool, source, Path(source.name))] = item
    return found[_one_site_table("The input", [one for one in found if one.unit == "site"])]


def _refuse_damaged(path: Path) -> None:
    """Without one of its main tables, a folder would give another result and no sign of that."""
    try:
        inspect(path, lambda keys: False)
    except InputError as error:
        raise InputError(f"{error} To go on without it, take it out of the folder.") from None


def _files(folder: Path, depth: int) -> Iterator[Path]:
    """Without hidden files, instruments' folders and fdrkit's own reports."""
    with suppress(OSError):
        for path in sorted(folder.iterdir()):
            if path.name.startswith((".", "~$")) or path.name.endswith(GROUPS_ENDING):
                continue
            if path.is_file():
                yield path
            elif depth and path.is_dir() and not path.is_symlink():
                is_report = (path / "manifest.json").exists() and (path / "tables").is_dir()
                yield from () if is_report or path.suffix == ".d" else _files(path, depth - 1)


def _final(found: list[_Found]) -> list[_Found]:
    """Without the earlier steps of a pipeline, the lesser files of each level, and copies in another format."""
    tools = {one.tool for one in found}
    earlier = {name for tool in tools for name in tool.made_from} | ({"table"} if len(tools) > 1 else set())
    last_steps = [one for one in found if one.tool.last_step_of]
    found = [one for one in found if one.tool.name not in earlier and not any(map(one.is_earlier_step_of, last_steps))]
    best: dict[tuple[Tool, str], tuple[bool, int]] = {}
    for one in found:
        best[one.tool, one.unit] = min(one.priority, best.get((one.tool, one.unit), one.priority))
    formats = {}
    for one in sorted(found, key=lambda one: one.source.kind == "parquet"):
        if one.priority == best[one.tool, one.unit]:
            stem = re.sub(r"(\.(gz|parquet|tsv|txt|csv|xlsx))+$", "", str(one.place))
            formats[one.tool, stem] = one
    return sorted(formats.values(), key=lambda one: one.place)


def _one_result(name: str, found: list[_Found]) -> list[_Found]:
    """Each tool's files of the lowest level must be one result. A higher level joins if it has one list only."""
    results: dict[tuple[Any, ...], list[_Found]] = defaultdict(list)
    lowest = {one.tool: one.unit for one in sorted(found, key=lambda one: -LEVELS.index(one.unit))}
    for one in found:
        if one.unit == lowest[one.tool]:
            results[one.result].append(one)
    if len(results) > 1:
        lines = [f"  {files[0].tool.title}: {_names(files)}" for files in results.values()]
        more = [f"  and {len(lines) - _MOST_NAMED:,} more"] if len(lines) > _MOST_NAMED else []
        raise InputError(
            "\n".join(
                [
                    f"The folder {quoted(name)} holds {len(results):,} results. Which one is meant?",
                    *lines[:_MOST_NAMED],
                    *more,
                    "Name its files. Files of one tool that are named together are combined.",
                ]
            )
        )
    (chosen,) = results.values()
    first = chosen[0]
    for unit in LEVELS[LEVELS.index(first.unit) + 1 :]:
        level = [one for one in found if one.unit == unit]
        if isinstance(first.tool.read, Layouts):
            # A table of decoys may stand beside that of the targets.
            is_one_list = len(level) == 1 or (not first.tool.is_per_run and len({one.result for one in level}) == 1)
            chosen += [one for one in level if is_one_list and first.place.is_relative_to(one.place.parent)]
        else:
            chosen += [one for one in level if one.result == first.result]
    return chosen


def _names(found: list[_Found]) -> str:
    shown = [shortened(one.place.as_posix(), 80) for one in found[:_MOST_NAMED]]
    more = f" and {len(found) - _MOST_NAMED:,} more" if len(found) > _MOST_NAMED else ""
    return ", ".join(shown) + more
