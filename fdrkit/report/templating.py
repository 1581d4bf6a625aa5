"""The sandbox in which templates run, and the filters that they have. A project's templates come before fdrkit's."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2 import filters, nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from fdrkit.core import markdown
from fdrkit.core.bundled import COMPILED_TEMPLATES, ROOT, TEMPLATE_ENDING, is_edited
from fdrkit.core.messages import NO_VALUE
from fdrkit.core.pages import FILTERS
from fdrkit.report.earlier.sources import migrated

OWN = "fdrkit/"
"""Before a template's name, this asks for fdrkit's own, whatever the project has."""


def as_markdown(value: Any) -> Markup:
    """What every `{{ }}` goes through. Only the output of a macro or of a helper is Markdown already."""
    if isinstance(value, Markup):
        return value
    text = str(NO_VALUE if value is None else value)
    return Markup(" " * text.startswith(" ") + markdown.escape(text) + " " * (text.endswith(" ") and text != " "))


def _alike(values: Iterable[Any]) -> list[Any]:
    """Texts that are about to be put together: if one is Markdown, all as Markdown.

    Jinja would escape the others for HTML only, and take the result for safe.
    """
    values = list(values)
    if not any(isinstance(one, Markup) for one in values):
        return values
    return [as_markdown(one) if isinstance(one, str) else one for one in values]


def _joined(values: Iterable[Any], d: str = "", attribute: str | None = None) -> str:
    """The arguments have the names of those of Jinja's own `join`."""
    picked = (one[attribute] if attribute else one for one in values)
    separator, *texts = _alike([d, *(one if isinstance(one, str) else str(one) for one in picked)])
    return separator.join(texts)


def _replaced(text: Any, old: Any, new: Any, count: int = -1) -> str:
    text, old, new = _alike(one if isinstance(one, str) else str(one) for one in (text, old, new))
    return text.replace(old, new, count)


def _formatted(text: Any, *values: Any, **named: Any) -> str:
    text, *all_values = _alike([text, *values, *named.values()])
    return filters.do_format(
        text, *all_values[: len(values)], **dict(zip(named, all_values[len(values) :], strict=True))
    )


class _Compiler(CodeGenerator):
    def visit_Concat(self, node: nodes.Concat, frame: Frame) -> None:
        """`a ~ b` as `[a, b] | join`."""
        self.write("environment.filters['join']([")
        for part in node.nodes:
            self.visit(part, frame)
            self.write(", ")
        self.write("])")


class _Sandbox(ImmutableSandboxedEnvironment):
    """Every other way of putting texts together goes through `_alike` too."""

    code_generator_class = _Compiler
    intercepted_binops = frozenset("+%")

    def call_binop(self, context: Any, operator: str, left: Any, right: Any) -> Any:
        left, *parts = _alike([left, *(right if operator == "%" and isinstance(right, tuple) else [right])])
        is_tuple = operator == "%" and isinstance(right, tuple)
        return super().call_binop(context, operator, left, tuple(parts) if is_tuple else parts[0])

    def call(self, context: Any, function: Any, /, *arguments: Any, **options: Any) -> Any:
        owner = getattr(getattr(function, "__wrapped__", function), "__self__", None)
        if isinstance(owner, Markup):
            arguments = tuple(_within_markdown(one) for one in arguments)
            options = {name: _within_markdown(one) for name, one in options.items()}
        return super().call(context, function, *arguments, **options)


def _within_markdown(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [*map(_within_markdown, value)]
    return as_markdown(value) if isinstance(value, str) else value


class _Loader(jinja2.BaseLoader):
    def __init__(self, project: Path) -> None:
        self.project = project

    def _place(self, name: str) -> tuple[Path, float]:
        """The file that counts, and when it was changed."""
        parts = jinja2.loaders.split_template_path(name.removeprefix(OWN))
        path = self.project.joinpath("templates", *parts)
        if name.startswith(OWN) or not is_edited(path, self.project):
            path = ROOT.joinpath("templates", *parts)
        if not path.is_file():
            raise jinja2.TemplateNotFound(name)
        return path, path.stat().st_mtime

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        path, _ = place = self._place(template)
        return migrated(template, path.read_text("utf-8-sig")), str(path), lambda: self._place(template) == place


@cache
def environment(project: Path) -> jinja2.Environment:
    compiled = os.environ.get(COMPILED_TEMPLATES)
    templates = _Sandbox(
        loader=_Loader(project),
        undefined=jinja2.StrictUndefined,
        autoescape=True,
        finalize=as_markdown,
        trim_blocks=True,
        lstrip_blocks=True,
        bytecode_cache=jinja2.FileSystemBytecodeCache(compiled) if compiled else None,
    )
    templates.filters |= FILTERS | {"join": _joined, "replace": _replaced, "format": _formatted}
    return templates


def compile_into(folder: Path, project: Path, names: Iterable[str]) -> None:
    """Spare a kernel that is still starting this work. It will meet any mistake itself, and report it."""
    templates = environment(project).overlay(bytecode_cache=jinja2.FileSystemBytecodeCache(str(folder)))
    for name in names:
        with suppress(Exception):
            templates.get_template(name + TEMPLATE_ENDING)
