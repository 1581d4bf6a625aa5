import io
import json
import re
import subprocess
import sys
import time
from contextlib import chdir, redirect_stderr, redirect_stdout
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import psutil
import pytest

import fdrkit
from fdrkit import simulate
from fdrkit.cli import main
from fdrkit.core.bundled import ROOT
from fdrkit.core.messages import own_wording
from fdrkit.simulate.declared import main_layout

COMMAND = [sys.executable, "-m", "fdrkit"]


def run(*arguments, expect=0, cwd=None, **process_options):
    """The command. Unless it needs a process of its own it runs in this one, which has already imported everything."""
    words = [*map(str, arguments)]
    if process_options:
        result = subprocess.run([*COMMAND, *words], capture_output=True, text=True, cwd=cwd, **process_options)
    else:
        with (
            chdir(cwd or "."),
            redirect_stdout(io.StringIO()) as out,
            redirect_stderr(io.StringIO()) as err,
            pytest.raises(SystemExit) as ending,
        ):
            main(words)
        result = subprocess.CompletedProcess(words, ending.value.code, out.getvalue(), err.getvalue())
    assert result.returncode == expect, result.stdout + result.stderr
    assert "Traceback" not in result.stderr
    return result


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text(encoding="utf-8"))


def snapshot(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def only(lists):
    return next(iter(lists.values()))


def counts(ids, alpha=0.01):
    return ids.n_target, ids.n_decoy, *map(int, ids.sorted_q.at_most(alpha))


def as_list(search, **options):
    """A simulated search read as a user's table."""
    table = search[["is_decoy", "q", "score", "pep", "peptide", "run"]].assign(
        id=search["scan"], proteins=search["protein"]
    )
    return fdrkit.read(table, **options)["table"]


def assert_matches(table, expected, ignore=()):
    """Every column of a reference table, to a relative 1e-8. Inf there is missing here."""
    assert len(table) == len(expected)
    for column in expected.columns.difference(ignore):
        if pd.api.types.is_numeric_dtype(expected[column]):
            wanted = expected[column].astype(float).replace(np.inf, np.nan)
            np.testing.assert_allclose(table[column].astype(float), wanted, rtol=1e-8, atol=1e-15, err_msg=column)
        else:
            assert list(table[column]) == list(expected[column]), column


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self._pieces = [], [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join("".join(self._pieces).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        if self.lasttag != "style":
            self._pieces.append(data)


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in pytest.importorskip("pypdf").PdfReader(path).pages]


def wait_for(condition, seconds=120):
    """Wait for a state to come about. The limit only ends a hang; nothing here is timed."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


def kernels_of(process):
    try:
        return [
            child for child in psutil.Process(process.pid).children(True) if "ipykernel_launcher" in child.cmdline()
        ]
    except psutil.Error:
        return []


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def search_for(tool, size):
    """A simulated search of the kind that the tool does."""
    is_run_wise = getattr(main_layout(tool), "scope", "") == "run"
    return simulate.dia_search(size // 3, runs=3) if is_run_wise else simulate.search(size)


def execute(notebook, /, **parameters):
    """Run a notebook's code in this process, as papermill would. Returns the names that its parameters cell sets."""
    namespace, declared = {}, set()
    for cell in json.loads(notebook)["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)
        if "parameters" in cell["metadata"].get("tags", ()):
            declared = set(namespace)
            namespace |= parameters
    return declared


def shown_by(notebook, monkeypatch, **parameters):
    """The text that a built-in notebook shows, without figures."""
    shown = []
    monkeypatch.setattr("fdrkit.report.document.display", lambda data, **_: shown.extend(data.values()))
    execute(next(ROOT.glob(f"notebooks/*/{notebook}.ipynb")).read_text("utf-8"), figures=False, **parameters)
    return "".join(shown)


def said(key, /, **values):
    """A pattern for a message however it is worded, with these values and anything for its other placeholders.

    A value may itself be a pattern.
    """
    parts = re.split(r"\{(\w+)\}", own_wording()[key])
    parts[::2] = [r"\s+".join(map(re.escape, part.split(" "))) for part in parts[::2]]
    parts[1::2] = [_pattern_of(values[name]) if name in values else ".*?" for name in parts[1::2]]
    return re.compile("".join(parts), re.DOTALL)


def _pattern_of(value):
    if isinstance(value, re.Pattern):
        return f"(?:{value.pattern})"
    return r"\s+".join(map(re.escape, (f"{value:,}" if isinstance(value, int | np.integer) else str(value)).split(" ")))


def says(text, key, /, **values):
    """Whether a text, or one of several, has the message of this key."""
    return any(said(key, **values).search(one) for one in ([text] if isinstance(text, str) else text))
