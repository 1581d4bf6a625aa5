"""Write docs/api.md from the signatures and docstrings of the public names. `--check` only fails if it is stale.

The page must not depend on the versions of Python or of the libraries. So annotations are left out, and a class's
docstrings are read from its source, where Python has not generated or inherited any.
"""

import ast
import inspect
import re
import sys
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any

PAGE = Path(__file__).parent.parent / "docs" / "api.md"
MODULES = (
    "fdrkit",
    "fdrkit.diagnostics",
    "fdrkit.differential",
    "fdrkit.levels",
    "fdrkit.plots",
    "fdrkit.qvalues",
    "fdrkit.report",
    "fdrkit.simulate",
)
OPENING = """<!-- Written by scripts/api_reference.py. Change the docstrings, and run it again. -->
# Python reference

This page lists the public functions and classes, which [keep working](architecture.md#compatibility) in later versions.
[Parameters and outputs](parameters.md) describes the settings that they take by name, and the tables that they return.
[Terms](methods.md#terms) defines the symbols."""
LONGEST_LINE = 100
"""A longer signature gets a line for each argument, so that it can be read without scrolling."""


def public_names(module: ModuleType) -> list[str]:
    """Its `__all__`, or without one the functions that it defines."""
    if hasattr(module, "__all__"):
        return list(module.__all__)
    return sorted(
        name
        for name, value in vars(module).items()
        if inspect.isfunction(value) and value.__module__ == module.__name__ and not name.startswith("_")
    )


def literal(value: Any) -> str:
    """Plain values only, since the `repr` of anything else belongs to a library."""
    if isinstance(value, tuple):
        return f"({', '.join(map(literal, value))}{',' if len(value) == 1 else ''})"
    if value is None or type(value) in (bool, int, float, str):
        return repr(value)
    return "..."


def parameters(function: Any) -> list[inspect.Parameter]:
    """With the keywords that a decorator adds or makes optional, as that of the plots does for `ax` and `size`."""
    outer = inspect.signature(function, follow_wrapped=False).parameters
    keywords = {name: one for name, one in outer.items() if one.kind is one.KEYWORD_ONLY}
    return sorted(({**inspect.signature(function).parameters} | keywords).values(), key=lambda one: one.kind)


def signature(name: str, function: Any) -> str:
    arguments: list[str] = []
    for one in parameters(function):
        stars = {one.VAR_POSITIONAL: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "")
        if one.kind is one.KEYWORD_ONLY and not any(argument.startswith("*") for argument in arguments):
            arguments.append("*")
        if one.name != "self":
            arguments.append(stars + one.name + ("" if one.default is one.empty else f"={literal(one.default)}"))
    line = f"{name}({', '.join(arguments)})"
    if len(line) > LONGEST_LINE:
        line = f"{name}(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
    return f"```text\n{line}\n```"


def as_markdown(docstring: str | None) -> str:
    """NumPy-style sections become a list of arguments and a paragraph. Examples are left to the other pages."""
    text = re.sub(r"(?m)^>>> .*\n?", "", inspect.cleandoc(docstring or ""))
    opening, *sections = re.split(r"(?m)^(\w+)\n-{3,}\n", text)
    parts = [opening.strip()]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Parameters":
            entries = re.findall(r"(?m)^(\S.*)\n((?: +.*\n?)+)", body)
            parts.append("\n".join(f"- `{names}`: {' '.join(meaning.split())}" for names, meaning in entries))
        else:
            parts.append(f"**{title}:** {body.strip()}")
    return "\n\n".join(filter(None, parts))


@cache
def source_of(module: str) -> ast.Module:
    return ast.parse(inspect.getsource(import_module(module)))


def definition(kind: type) -> ast.ClassDef:
    classes = (node for node in source_of(kind.__module__).body if isinstance(node, ast.ClassDef))
    return next(node for node in classes if node.name == kind.__name__)


def members(kind: type) -> dict[str, tuple[bool, str]]:
    """For each public member, inherited ones too: whether it is a method, and its docstring."""
    found = {}
    for base in (one for one in reversed(kind.__mro__) if one.__module__.startswith("fdrkit.")):
        for node, following in pairwise([*definition(base).body, None]):
            if isinstance(node, ast.FunctionDef):
                found[node.name] = inspect.isfunction(getattr(base, node.name)), ast.get_docstring(node) or ""
            elif isinstance(node, ast.AnnAssign):
                is_described = isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant)
                found[ast.unparse(node.target)] = False, following.value.value if is_described else ""
    return {name: member for name, member in found.items() if not name.startswith("_")}


def class_entry(kind: type) -> Iterator[str]:
    node, found = definition(kind), members(kind)
    # The constructor of a dataclass only repeats its attributes.
    if any(isinstance(one, ast.FunctionDef) and one.name == "__init__" for one in node.body):
        yield signature(kind.__name__, kind.__init__)
    yield as_markdown(ast.get_docstring(node))
    attributes = {name: " ".join(text.split()) for name, (is_method, text) in found.items() if not is_method}
    yield "\n".join(f"- `{name}`: {text}" for name, text in attributes.items() if text)
    if others := [f"`{name}`" for name, text in attributes.items() if not text]:
        yield f"Its attributes also include {', '.join(others)}."
    for name, (is_method, text) in found.items():
        if is_method:
            yield from (f"#### `{kind.__name__}.{name}`", signature(name, getattr(kind, name)), as_markdown(text))


def entry(name: str, value: Any) -> Iterator[str]:
    if inspect.isclass(value):
        yield from class_entry(value)
    elif inspect.isfunction(value):
        # What a decorator adds to every plot's docstring is said once, in that of the module.
        yield from (signature(name, value), as_markdown(inspect.unwrap(value).__doc__))
    elif inspect.ismodule(value):
        yield as_markdown(value.__doc__)
        yield f"Its functions are {', '.join(f'`{one}`' for one in public_names(value))}."
    elif isinstance(value, dict):
        yield f"A dictionary with the keys {', '.join(f'`{key}`' for key in value)}."
    else:
        yield f"The constant `{literal(value)}`."


def link(name: str) -> str:
    return f"[`{name}`](#{name.replace('.', '').lower()})"


def reference() -> str:
    parts = [OPENING, "\n".join(f"- {link(name)}" for name in MODULES)]
    first_names: dict[int, str] = {}
    for module in map(import_module, MODULES):
        parts += [f"## `{module.__name__}`", as_markdown(module.__doc__)]
        for name in public_names(module):
            value, full_name = getattr(module, name), f"{module.__name__}.{name}"
            first_name = first_names.setdefault(id(value), full_name) if callable(value) else full_name
            parts.append(f"### `{full_name}`")
            parts += entry(name, value) if first_name == full_name else [f"The same as {link(first_name)}."]
    return "\n\n".join(filter(None, parts)) + "\n"


def main() -> None:
    text = reference()
    if "--check" not in sys.argv:
        PAGE.write_text(text, encoding="utf-8", newline="\n")
    elif not PAGE.exists() or PAGE.read_text(encoding="utf-8") != text:
        sys.exit("Run scripts/api_reference.py: docs/api.md is out of date.")


if __name__ == "__main__":
    main()
