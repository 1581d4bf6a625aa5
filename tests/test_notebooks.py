"""Every notebook under plain papermill, and the files that are generated from the parameters."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from helpers import manifest

from fdrkit.readers.registry import TOOLS
from fdrkit.render.parameter_files import plan_batch
from fdrkit.render.verify import verify
from fdrkit.report.glossary import TABLES, meaning

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*/*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_runs_under_papermill(path, tmp_path):
    quick = ["-p", "niter", "30"] * (path.stem == "differential")
    arguments = [
        path,
        tmp_path / "out.ipynb",
        "-f",
        ROOT / "params" / f"{path.stem}.yml",
        "-p",
        "output_dir",
        tmp_path,
        *quick,
    ]
    result = subprocess.run([sys.executable, "-m", "papermill", *arguments], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-2000:]
    assert "unknown parameter" not in result.stderr
    shown = [
        output
        for cell in json.loads((tmp_path / "out.ipynb").read_bytes())["cells"]
        for output in cell.get("outputs", ())
    ]
    assert {kind for output in shown for kind in output.get("data", [str(output)])} == {"text/markdown", "image/png"}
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
