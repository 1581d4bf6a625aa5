"""The direction of imports."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import fdrkit

PACKAGE = Path(fdrkit.__file__).parent
LAYERS = [
    {"errors"},
    {"parameters"},
    {"core"},
    {"qvalues"},
    {"files"},
    {"entrapment", "rollup"},
    {"diagnostics"},
    {"readers"},
    {"filtering"},
    {"experiment"},
    {"differential"},
    {"analyses", "levels", "simulate"},
    {"plots"},
    {"report"},
    {"verify"},
    {"render"},
    {"cli", "__main__", "__init__"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}


def imports(path):
    nodes = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.ImportFrom))
    names = (f"{node.module}.{alias.name}".split(".") for node in nodes for alias in node.names)
    return [parts[1:] for parts in names if parts[0] == "fdrkit" and parts[1] in DEPTH]


def loaded_by(script):
    command = [sys.executable, "-c", f"import sys, fdrkit; {script}; print(*sys.modules)"]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


def test_imports_point_one_way():
    for path in PACKAGE.rglob("*.py"):
        home = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for imported in imports(path):
            assert DEPTH[imported[0]] <= DEPTH[home], (path, imported)
            assert not (path.parent.name == "tools" and imported[:2] == ["readers", "tools"]), path
            assert (home, imported[0]) not in {("diagnostics", "files"), ("readers", "diagnostics")}, path


def test_no_packages_import_each_other():
    graph = {name: set() for name in DEPTH}
    for path in PACKAGE.rglob("*.py"):
        home = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        graph[home] |= {imported[0] for imported in imports(path)} - {home}
    assert set(TopologicalSorter(graph).static_order()) == set(DEPTH)


def test_no_modules_import_each_other_even_for_types_or_within_functions():
    paths = {path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")}
    modules = {name[:-1] if name[-1] == "__init__" else name: path for name, path in paths.items()}
    graph = {
        name: {tuple(one) if tuple(one) in modules else tuple(one[:-1]) for one in imports(path)}
        for name, path in modules.items()
    }
    assert set(TopologicalSorter(graph).static_order()) == set(modules)


def test_the_audit_needs_no_reader_even_to_label_entrapment():
    table = "pandas.DataFrame({'q': 0.001, 'proteins': ['A', 'B_x']})"
    script = (
        f"import pandas; assert len(fdrkit.audit(fdrkit.IdList({table}), entrapment_suffix='_x').tables['entrapment'])"
    )
    assert "fdrkit.readers" not in loaded_by(script)


def test_the_command_line_starts_without_pandas():
    assert "pandas" not in loaded_by("import fdrkit.cli, fdrkit.render.job")
