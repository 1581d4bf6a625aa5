"""Result files to identification lists: one module a tool in `tools`, over the steps in `rows`."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from fdrkit.core.lists import NAME_SEPARATOR, IdList
from fdrkit.core.messages import say
from fdrkit.entrapment.labelling import label_entrapment
from fdrkit.errors import InputError, listed
from fdrkit.parameters import EntrapmentOptions, ReadOptions, check, split
from fdrkit.readers.folders import Choices, as_files, with_files
from fdrkit.readers.registry import Input, recognise
from fdrkit.readers.related_tables import with_incomplete_tables_noted, without_excluded_runs
from fdrkit.readers.remedies import nothing_to_audit
from fdrkit.readers.rows import masses
from fdrkit.readers.rows.recorded import with_recorded_filter
from fdrkit.readers.rows.unknown_marks import refuse_unknown_decoys
from fdrkit.readers.settings import with_settings
from fdrkit.readers.transfers import with_transfers


class _Lists(dict[str, IdList]):
    """A program still finds its list if it knows the file as a plain table, or a list of peptides as one of PSMs."""

    def __missing__(self, name: str) -> IdList:
        if not (name == "table" and self) and not (name == "psm" and list(self) == ["peptide"]):
            raise KeyError(name)
        return next(iter(self.values()))


def read(inputs: Any, tool: str | None = None, **options: Any) -> dict[str, IdList]:
    """Read result files as identification lists, by list name.

    Parameters
    ----------
    inputs
        A file, a tool's output folder or a DataFrame, a list of them, or a mapping from names to either. Files of
        one tool are combined.
        Named inputs stand side by side, and their lists are called `name:list`. A name may map to settings of its
        own, as in `{"inputs": path, "score_col": "xcorr"}`.
    tool
        A name from `registry.TOOLS`. By default each file's tool is recognised from its content.
    **options
        Any of `parameters.ReadOptions` and `parameters.EntrapmentOptions`.

    Returns
    -------
    The lists by name. Each input's main list comes first, and then those of its other levels and scopes.
    """
    split(options, ReadOptions, EntrapmentOptions)
    choices = Choices()
    given = with_files({**options, "inputs": inputs, "tool": tool}, choices)
    lists = read_recognised(recognise(given.pop("inputs"), given.pop("tool"), given))
    name, first = next(iter(lists.items()))
    lists[name] = replace(
        first, notes=(*choices.notes, *first.notes), read_again=partial(read, inputs, tool, **options)
    )
    return lists


def read_recognised(inputs: Iterable[Input]) -> dict[str, IdList]:
    result = _Lists()
    for given in inputs:
        reading, entrapment = split(given.options, ReadOptions, EntrapmentOptions)
        if entrapment.get("entrapment_regex"):
            given = replace(given, sources=tuple(replace(source, with_entry_names=True) for source in given.sources))
        lists = _read_input(given, check(ReadOptions, reading))
        first = next(iter(lists))
        if (
            reading.get("exclude_runs")
            and lists[first].unit in ("peptide", "site", "protein")
            and not lists[first].runs
        ):
            lists[first] = replace(lists[first], notes=(*lists[first].notes, say("notes.no_runs_to_exclude")))
        lists = with_incomplete_tables_noted(without_excluded_runs(lists))
        for name, ids in lists.items():
            if name == first or ids.provenance != lists[first].provenance:
                lists[name] = ids if ids.is_collapsed else with_recorded_filter(ids, given.sources)
        heads = [source for source in given.sources if source.kind == "xml" or source.section]
        title = "" if given.tool.is_format else given.tool.title
        lists = with_settings(lists, check(ReadOptions, reading).search_settings, title, heads)
        if not any(entrapment.values()) and not reading.get("decoy_col"):
            refuse_unknown_decoys(lists[first])
        if not lists[first].sorted_q.size:
            raise nothing_to_audit(given.tool, given.sources, reading, lists[first])
        for name, ids in label_entrapment(lists, check(EntrapmentOptions, entrapment)).items():
            if given.name:
                name = f"{given.name}{NAME_SEPARATOR}{name}"
                ids = replace(ids, input_name=given.name, label=f"{given.name}: {ids.label}")
            result[name] = ids
    return result


def read_scores(inputs: Any, tool: str | None = None, **options: Any) -> IdList:
    """Read one tool's scored matches in input order, for `estimate_peps`. They need neither decoys nor q-values.

    idXML gives every hit, each with its engine's E-value; other files give their main list.

    Parameters
    ----------
    inputs
        As for `read`, but of one tool.
    tool
        As for `read`.
    **options
        Any of `parameters.ReadOptions`.

    Returns
    -------
    One list, with a row for each hit.
    """
    given, *others = recognise(as_files(inputs, tool, options, Choices()), tool, options)
    if others:
        raise InputError("PEPs are estimated for one tool's results at a time. Use fdrkit batch for several.")
    settings = check(ReadOptions, given.options).model_copy(update={"recompute_q": False})
    if given.tool.read_scores:
        ids = replace(given.tool.read_scores(given.sources, settings), tool=given.tool.name)
    else:
        ids = next(iter(_read_input(given, settings).values()))
    if not ids.sorted_score.size:
        raise InputError(f"{listed(ids.provenance)} has no score to fit. Name a column of scores with score_col.")
    return replace(ids, notes=tuple(note for note in ids.notes if note not in (masses.TOO_COARSE, masses.SHIFTED)))


def _read_input(given: Input, options: ReadOptions) -> dict[str, IdList]:
    if given.tool.name != "table" and (options.scope or options.q_source or options.provenance):
        raise InputError(
            f"scope, q_source and provenance describe a plain table, and this is {given.tool.title}'s. Leave them out."
        )
    lists = with_transfers(given.tool.read(given.sources, options), given.sources, options)
    files = tuple(source.path for source in given.sources if source.path.is_file())
    return {name: replace(ids, tool=given.tool.name, files=files) for name, ids in lists.items()}
