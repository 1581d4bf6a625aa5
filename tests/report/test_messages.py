"""The file of messages has every key that the code can ask for and no other, and a check needs nothing else."""

import ast
import os
import re
import shutil
import subprocess
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
from helpers import Page

import fdrkit
from fdrkit import simulate
from fdrkit.core.bundled import ROOT
from fdrkit.core.messages import for_edition, own_wording, placeholders
from fdrkit.diagnostics.checks import CHECKS, export_limits
from fdrkit.diagnostics.checks.finding import FAULTS, Case
from fdrkit.parameters import ALL_GROUPS
from fdrkit.readers.registry import TOOLS
from fdrkit.report.results import EVERY_CHECK

PACKAGE = Path(fdrkit.__file__).parent
KEYS = own_wording().keys()
FAMILIES = {key.partition(".")[0] for key in KEYS}
PARTS_OF_A_CHECK = ("remedy", "advice", "alert", "headline", "observed", "expected")
# These put keys together from names that others give them, and those are followed instead.
PUT_TOGETHER = ("finding.py", "helpers.py", "messages.py", "templates.py")
FILE_ENDINGS = (".json", ".py", ".html", ".csv", ".tsv", ".txt", ".yml", ".fasta", ".j2", ".idXML")


def keys_in(node):
    """The keys that an expression can give, with * for a part that is filled in."""
    if isinstance(node, ast.JoinedStr):
        return ["".join(part.value if isinstance(part, ast.Constant) else "*" for part in node.values)]
    if isinstance(node, ast.IfExp):
        return keys_in(node.body) + keys_in(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


@cache
def python_nodes():
    paths = (path for path in PACKAGE.rglob("*.py") if path.name not in PUT_TOGETHER)
    return [node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]


def calls_of(*names):
    calls = (node for node in python_nodes() if isinstance(node, ast.Call) and node.args)
    return [call for call in calls if getattr(call.func, "id", getattr(call.func, "attr", "")) in names]


def asked_for():
    """Every text that is spelt like a key, in the code and in the templates."""
    pieces = {id(part) for node in python_nodes() if isinstance(node, ast.JoinedStr) for part in node.values}
    texts = {text for node in python_nodes() if id(node) not in pieces for text in keys_in(node)}
    texts = {text for text in texts if re.fullmatch(r"\w+(\.[\w*]+)+", text)}
    texts |= {key for call in calls_of("say") for key in keys_in(call.args[0])}
    nouns = {noun for call in calls_of("number_of") for noun in keys_in(call.args[1])}
    for source in (path.read_text("utf-8") for path in ROOT.glob("templates/*.j2")):
        texts |= {key + "*" * key.endswith(".") for key in re.findall(r'(?:say\(|else )"([\w.]+)"', source)}
        texts |= {f"columns.{name}" for name in re.findall(r'cell\("(\w+)"', source)}
        nouns |= set(re.findall(r'number_of\([\w.]+, "(\w+)"', source))
    texts = {text for text in texts if text.partition(".")[0] in FAMILIES and not text.endswith(FILE_ENDINGS)}
    texts |= {"fixed.own_headline"}
    return texts | {f"count.{noun}.{form}" for noun in (*nouns, "unique_peptide") for form in ("one", "many")}


def cases_of(check):
    modules = [import_module(check.run.__module__), *[export_limits] * (check.name in CHECKS)]
    values = (value for module in modules for value in vars(module).values())
    values = (one for value in values for one in (value.values() if isinstance(value, dict) else [value]))
    return {case for case in values if isinstance(case, Case)}


def keys_of_checks():
    """Those that a finding looks for, whether or not they are there."""
    keys = {"checks.any.inconclusive", "checks.any.by_other_score"}
    for name, check in EVERY_CHECK.items():
        stems = [f"checks.{name}", *(f"checks.{name}.{case.name}" for case in cases_of(check))]
        keys |= {f"checks.{name}.title", *stems[1:], *(f"checks.any.{case.name}" for case in cases_of(check))}
        keys |= {f"{stem}.{part}" for stem in stems for part in PARTS_OF_A_CHECK}
    return keys


def matching(pattern):
    if "*" not in pattern:
        return KEYS & {pattern}
    return set(filter(re.compile(re.escape(pattern).replace(r"\*", r"\w+")).fullmatch, KEYS))


def test_every_key_that_the_code_can_ask_for_is_there():
    assert [pattern for pattern in sorted(asked_for()) if not matching(pattern)] == []


def test_no_key_is_unused():
    # These patterns would hide a whole family of unused keys.
    used = {key for pattern in asked_for() - {"columns.*", "count.*.*"} for key in matching(pattern)}
    used |= keys_of_checks()
    assert sorted(key for key in KEYS if key.removesuffix(".client") not in used) == []
    assert {key.split(".")[1] for key in matching("advice.*.*")} <= {*TOOLS, "any"}


def test_a_call_gives_every_placeholder_a_value():
    for call in calls_of("say", "label"):
        given = {keyword.arg for keyword in call.keywords}
        for key in (key for pattern in keys_in(call.args[0]) if "*" not in pattern for key in matching(pattern)):
            assert None in given or placeholders(own_wording()[key]) <= given, key


@pytest.mark.parametrize("name", EVERY_CHECK)
def test_each_way_in_which_a_check_can_end_has_its_words(name):
    assert f"checks.{name}.title" in KEYS
    for case in cases_of(EVERY_CHECK[name]):
        assert KEYS & {f"checks.{name}.{case.name}", f"checks.any.{case.name}"}, case
        assert case.status not in FAULTS or KEYS & {f"checks.{name}.remedy", f"checks.{name}.{case.name}.remedy"}, case


def test_no_message_for_a_client_has_a_parameter_a_command_or_a_square_bracket():
    names = [name for group in ALL_GROUPS for name in group.model_fields if "_" in name]
    unfit = re.compile(rf"\[|fdrkit(\.\w| (audit|filter|entrap|verify)\b)|\b({'|'.join(names)})\b")
    # A client's edition has no notes.
    wording = for_edition(own_wording(), "client")
    shown = {key: text for key, text in wording.items() if not key.startswith(("notes.", "steps."))}
    assert [key for key, text in shown.items() if unfit.search(re.sub(r"\{\w+\}", "", text))] == []


NEW_CHECK = """
from dataclasses import dataclass

from fdrkit.diagnostics.checks.finding import Case, Check, Evidence, Finding, Status


@dataclass(frozen=True)
class Size(Evidence):
    targets: int


def _run(ids, settings):
    return Finding(Case(Status.ALERT, "short"), Size(ids.n_target))


CHECK = Check("size", _run, is_misleading=True)
"""
NEW_MESSAGES = """
checks.size.title: Size of the list
checks.size.short: Only {targets} targets were exported.
checks.size.remedy: Export some more.
"""


def test_a_check_is_one_module_and_its_messages(tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "copy/fdrkit")
    for part in ("templates", "notebooks", "style"):
        shutil.copytree(ROOT / part, package / "project" / part, dirs_exist_ok=True)
    shutil.copy(ROOT / "_quarto.yml", package / "project")
    (package / "diagnostics/checks/size.py").write_text(NEW_CHECK)
    with (package / "project/templates/messages.yml").open("a", encoding="utf-8") as messages:
        messages.write(NEW_MESSAGES)
    (file,) = simulate.write(simulate.search(2000), "table", tmp_path)
    words = ["audit", file, "--to", "html", "--renderer", "builtin", "-p", "figures", "false", "--fail-on-alert"]
    environment = os.environ | {"PYTHONPATH": str(package.parent)}
    result = subprocess.run(
        [sys.executable, "-m", "fdrkit", *words], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert result.returncode == 3, result.stderr
    checks = pd.read_csv(tmp_path / "fdrkit-report/tables/checks.csv")
    assert set(checks.query("check == 'size'")["outcome"]) == {"alert"}
    first, _, rest = Page(tmp_path / "fdrkit-report/report.html").text.partition("Export some more.")
    assert all(one in first for one in (own_wording()["summary.unreliable"], "Size of the list", "were exported"))
    assert "targets were exported" in rest
