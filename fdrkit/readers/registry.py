"""The tools that fdrkit knows, and how each one's files are recognised from their content."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from fdrkit.errors import InputError, quoted, suggestion
from fdrkit.files.kinds import LIBRARY
from fdrkit.files.source import Source, inspect
from fdrkit.parameters import EntrapmentOptions, ReadOptions, check, split
from fdrkit.readers import tools
from fdrkit.readers.refusals import LIBRARY_SIGNATURES, other_kind
from fdrkit.readers.remedies import offered_scores, unrecognised
from fdrkit.readers.tool import ASK_FOR_SCORE, Tool, has_one

_FOUND = [import_module(f"{tools.__name__}.{module.name}").TOOL for module in iter_modules(tools.__path__)]
# A plain table comes last, since any tool's file could pass for one.
TOOLS: dict[str, Tool] = {tool.name: tool for tool in sorted(_FOUND, key=lambda tool: tool.name == "table")}
_DESCRIBE_A_TABLE = ("id_col", "peptide_col", "protein_col", "scope", "q_source", "provenance")


@dataclass(frozen=True)
class Input:
    """Files of one tool that are read together. `name` is empty unless several inputs stand side by side."""

    name: str
    tool: Tool
    sources: tuple[Source, ...]
    options: dict[str, Any]


def tool_named(name: str) -> Tool:
    if name not in TOOLS:
        raise InputError(f"Unknown tool {quoted(name)}.{suggestion(name, TOOLS)} The tools are {', '.join(TOOLS)}.")
    return TOOLS[name]


def recognise(inputs: Any, tool: str | None, options: Mapping[str, Any]) -> list[Input]:
    """Sort what the user gave into inputs, each with its tool.

    `inputs` is a path or DataFrame, a list of them, or a mapping from names to either. A name may also map to
    settings of its own: `{"inputs": ..., "tool": ..., "q_col": ...}`.
    """
    if not isinstance(inputs, Mapping):
        groups = _by_tool(inputs, tool, options)
        return [
            Input(found.name if len(groups) > 1 else "", found, sources, dict(options))
            for found, sources in groups.items()
        ]
    named = []
    for name, value in inputs.items():
        own = dict(value) if isinstance(value, Mapping) else {"inputs": value}
        files, own_tool = own.pop("inputs", None), own.pop("tool", tool)
        groups = _by_tool(files, own_tool, {**options, **own})
        if len(groups) > 1:
            raise InputError(f"The input {quoted(name)} mixes files of several tools. Give each tool its own name.")
        named += [Input(str(name), found, sources, {**options, **own}) for found, sources in groups.items()]
    if not named:
        raise InputError("No input was given. Name a result file.")
    return named


def _by_tool(files: Any, tool: str | None, options: Mapping[str, Any]) -> dict[Tool, tuple[Source, ...]]:
    items = list(files) if isinstance(files, list | tuple) else [] if files is None else [files]
    if not items:
        raise InputError("No input was given. Name a result file.")
    groups: dict[Tool, tuple[Source, ...]] = {}
    for item in items:
        found, source = identify(item, tool, options)
        groups[found] = (*groups.get(found, ()), source)
    return groups


def identify(item: Any, tool: str | None, options: Mapping[str, Any], advises: bool = True) -> tuple[Tool, Source]:
    """A file's tool. A file that cannot be audited is called what it is.

    Advice on an unknown table takes reading it, which is left out without `advises`.
    """
    candidates = [tool_named(tool)] if tool else list(TOOLS.values())
    source = inspect(item, lambda keys: any(one.matches(keys) for one in candidates), options.get("encoding"))
    if not (found := _tool_of(source, candidates, options)):
        raise unrecognised(source, TOOLS["table"], options) if advises else source.error("is not a result file.")
    if problem := found.refusal(source, check(ReadOptions, split(options, ReadOptions, EntrapmentOptions)[0])):
        raise source.error(
            problem + (offered_scores(source, options) if advises and problem.endswith(ASK_FOR_SCORE) else "")
        )
    return found, source


def _tool_of(source: Source, candidates: list[Tool], options: Mapping[str, Any]) -> Tool | None:
    keys = {f"<{source.root}"} if source.kind == "xml" else source.keys
    names_columns = any(options.get(name) for name in ReadOptions.model_fields if name.endswith("_col"))
    # The user's word counts for a table, whose columns can be named by parameters; its reader says what it lacks.
    is_declared = source.kind != "xml" and len(candidates) == 1 and not candidates[0].is_xml
    if not (names_columns or is_declared) and has_one(keys, LIBRARY_SIGNATURES):
        raise source.error(LIBRARY)
    if match := next((tool for tool in candidates if tool.matches(keys, loosely=False)), None):
        is_described = any(map(options.get, _DESCRIBE_A_TABLE)) and not is_declared
        return TOOLS["table"] if is_described and not has_one(keys, match.signatures) else match
    is_table = source.kind != "xml" and (names_columns or candidates == [TOOLS["table"]])
    others = (
        words for tool in TOOLS.values() for signature, words in tool.others.items() if has_one(keys, [signature])
    )
    if not is_table and (problem := next(others, None)):
        raise source.error(problem)
    if match := next((tool for tool in candidates if tool.matches(keys)), None):
        return match
    if not is_table and (problem := other_kind(source)):
        raise source.error(problem)
    if is_declared:
        return candidates[0]
    if len(candidates) == 1:
        raise source.error(f"is not a {candidates[0].title} file. Leave the tool out to have it recognised.")
    return TOOLS["table"] if is_table else None
