"""An edited notebook on its way into a report."""

import base64
import io
import json
import os
import subprocess
import sys

import nbformat
import pytest
from nbformat import v4
from PIL import Image

from fdrkit.render import printable, project


def png():
    Image.new("RGB", (8, 8), "red").save(buffer := io.BytesIO(), "png")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("text", "pictures"),
    [
        ("![gel](my%20gel.jpg)", 1),
        ('<img src="my gel.jpg" width="50">', 1),
        ("![](attachment:pasted.png) and ![](logo.svg)", 2),
        (f"![](data:image/png;base64,{base64.b64encode(png()).decode()})", 1),
        ("![](absent.png)", 0),
        ("![](https://example.invalid/a.png)", 0),
    ],
    ids=["file", "html", "pasted and svg", "inline", "absent", "remote"],
)
def test_pictures_in_text_cells_become_figures_or_a_line(tmp_path, text, pictures):
    Image.new("RGB", (8, 8)).save(tmp_path / "my gel.jpg")
    (tmp_path / "logo.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
    cell = v4.new_markdown_cell(f"Before {text} after")
    cell["attachments"] = {"pasted.png": {"image/png": base64.b64encode(png()).decode()}}
    published = printable.publishable(v4.new_notebook(cells=[cell]), {}, tmp_path / "mine.ipynb")
    nbformat.validate(published)
    cells = printable.printable(published, None).cells
    words = " ".join(cell.source for cell in cells)
    assert sum("image/png" in output.data for cell in cells for output in cell.get("outputs", ())) == pictures
    assert ("was left out" in words, "![" in words, words.endswith("after")) == (not pictures, False, True)


@pytest.mark.parametrize(
    "source",
    [
        'inputs = "/home/someone/my data/a.tsv"',
        r'inputs = r"C:\Users\someone\a.tsv"',
        r'inputs = "C:\\Users\\someone\\a.tsv"',
        r'inputs = r"\\server\someone\a.tsv"',
        "# see /data/someone/a.tsv",
        "inputs = ['~/someone/a.tsv']",
    ],
)
def test_an_edited_notebook_carries_no_path(tmp_path, source):
    cell = v4.new_code_cell(f"{source}\nshare = 3/4/5", outputs=[v4.new_output("stream", name="stdout", text=source)])
    published = printable.publishable(v4.new_notebook(cells=[cell]), {}, tmp_path / "mine.ipynb")
    assert "someone" not in json.dumps(published)
    assert all(words in published.cells[1].source for words in ("a.tsv", "3/4/5"))
    assert "Edited notebook." in published.cells[0].source


def test_running_a_notebook_is_no_edit_and_quartos_parameters_do_not_stay(tmp_path):
    project.init(tmp_path)
    path = tmp_path / "notebooks/diagnostics/pep.ipynb"
    original, notebook = path.read_bytes(), json.loads(path.read_bytes())
    source = "# Injected Parameters\nalpha = 0.05"
    notebook["cells"].insert(4, v4.new_code_cell(source, metadata={"tags": ["injected-parameters"]}))
    path.write_text(json.dumps(notebook))
    assert not project.find_notebook(str(path)).is_edited
    environment = {**os.environ, "QUARTO_PROJECT_INPUT_FILES": "notebooks/diagnostics/pep.ipynb"}
    subprocess.run([sys.executable, "style/tidy.py"], cwd=tmp_path, check=True, env=environment)
    assert path.read_bytes() == original
    path.write_bytes(original.replace(b"report.save(", b"print("))
    assert project.find_notebook(str(path)).is_edited
