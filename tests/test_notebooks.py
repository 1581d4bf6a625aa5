"""Every notebook with its parameter file, and the files that are generated from the parameters."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from helpers import execute, manifest

from fdrkit.readers.registry import TOOLS
from fdrkit.render.parameter_files import plan_batch
from fdrkit.report.glossary import TABLES, meaning
from fdrkit.verify import verify

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*/*.ipynb"))


def under_papermill(path, parameters, folder, monkeypatch):
    arguments = [path, folder / "out.ipynb", "-f", parameters, "-p", "output_dir", folder]
    result = subprocess.run([sys.executable, "-m", "papermill", *arguments], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-2000:]
    assert "unknown parameter" not in result.stderr
    cells = json.loads((folder / "out.ipynb").read_bytes())["cells"]
    return {kind for cell in cells for output in cell.get("outputs", ()) for kind in output.get("data", [str(output)])}


def in_this_process(path, parameters, folder, monkeypatch):
    """Spares starting two interpreters, and encoding the pictures."""
    kinds, given = set(), yaml.safe_load(parameters.read_bytes())
    monkeypatch.setattr("fdrkit.report.document.display", lambda data, **_: kinds.update(data))
    monkeypatch.setattr("fdrkit.plots.theme.svg_and_pngs", lambda *_: [b"", b""])
    declared = execute(path.read_text(encoding="utf-8"), **given | {"output_dir": str(folder), "niter": 30})
    assert given.keys() <= declared
    return kinds


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_runs_on_simulated_data(path, tmp_path, monkeypatch):
    run = under_papermill if path.stem in ("mokapot", "stability") else in_this_process
    assert run(path, ROOT / "params" / f"{path.stem}.yml", tmp_path, monkeypatch) == {"text/markdown", "image/png"}
    assert manifest(tmp_path)["simulated"]
    assert not verify(tmp_path, tmp_path).differences
    for table in tmp_path.glob("tables/*.csv"):
        columns = list(pd.read_csv(table, nrows=1))
        assert table.stem in TABLES
        assert columns[0] == "list"
        assert [column for column in columns if meaning(table.stem, column) == meaning("", "")] == []


def test_committed_without_outputs_and_one_for_each_tool():
    assert not [
        path for path in NOTEBOOKS if any(cell.get("outputs") for cell in json.loads(path.read_bytes())["cells"])
    ]
    assert {tool.notebook or tool.name for tool in TOOLS.values()} <= {path.stem for path in NOTEBOOKS}


def test_generated_files_are_not_stale():
    result = subprocess.run([sys.executable, ROOT / "scripts/generate.py", "--check"], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_every_parameter_file_is_a_valid_batch(tmp_path):
    jobs = plan_batch(sorted(ROOT.glob("params/*.yml")), tmp_path, "csv", "auto")
    examples = yaml.safe_load((ROOT / "params/batch.yml").read_bytes())["datasets"]
    assert jobs.keys() == {*(path.stem for path in NOTEBOOKS), *(one["name"] for one in examples)}
