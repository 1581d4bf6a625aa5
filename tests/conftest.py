import os
import shutil
import sys
from pathlib import Path

import pytest

from fdrkit import simulate

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def data():
    if not (SHARED / "data").is_dir():
        pytest.skip("the real files in ../shared are not here")
    return SHARED / "data"


@pytest.fixture(scope="session")
def more_data(data):
    return SHARED / "more-data"


@pytest.fixture(scope="session")
def faults(data):
    return SHARED / "faults"


@pytest.fixture(scope="session")
def exports(data):
    return SHARED / "exports"


@pytest.fixture(scope="session")
def reference(data):
    return SHARED / "reference"


@pytest.fixture(scope="session")
def mokapot_pair(data):
    return sorted(data.glob("mokapot/prest.*"))


def program(name, monkeypatch):
    """Put an outside program on the PATH, for one test. `.ci/run` keeps them off it, in the folder TEST_PROGRAMS."""
    if folder := os.environ.get("TEST_PROGRAMS"):
        monkeypatch.setenv("PATH", folder, prepend=os.pathsep)
    if not (found := shutil.which(name)):
        pytest.skip(f"{name} is not on the PATH")
    return found


@pytest.fixture
def quarto(monkeypatch):
    monkeypatch.setenv("QUARTO_PYTHON", sys.executable)
    return program("quarto", monkeypatch)


@pytest.fixture
def multiqc(monkeypatch):
    return program("multiqc", monkeypatch)


@pytest.fixture(params=["builtin", "quarto"])
def renderer(request):
    if request.param == "quarto":
        request.getfixturevalue("quarto")
    return request.param


@pytest.fixture
def write(tmp_path):
    """Write a small table, given with ' | ' between its fields, as tab-separated text."""

    def write_file(text, name="export.txt", encoding="utf-8"):
        lines = [line.strip(" ") for line in text.strip("\n ").split("\n")]
        path = tmp_path / name
        path.write_text(
            "\n".join("\t".join(cell.strip() for cell in line.split(" |")) for line in lines) + "\n", encoding
        )
        return path

    return write_file


@pytest.fixture
def small_table(tmp_path):
    return simulate.write(simulate.search(2000), "table", tmp_path / "inputs")[0]
