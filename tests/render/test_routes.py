"""The notebooks as users of papermill, Quarto, JupyterLab and MultiQC run them, on a real file."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from helpers import Page, execute, manifest, only, pdf_pages, run, said, says, snapshot
from nbclient import NotebookClient
from nbformat import v4

import fdrkit
from fdrkit import simulate
from fdrkit.core.messages import number_of, say
from fdrkit.report import Report

ROOT = Path(fdrkit.__file__).parents[1]
NOTEBOOK = "notebooks/tools/sage.ipynb"
OPENING = " ".join(
    [
        f"FDR audit results.tsv · Sage · {number_of(24, 'run')} · {say('summary.stated_fdr', alpha='1%')}",
        say("summary.filter", level=say("rows.protein.many")),
        say("summary.passing", n=1469, total=1490, level=say("levels.protein.many"), alpha="1%"),
    ]
)


@pytest.fixture
def project(data, tmp_path):
    run("init", folder := tmp_path / "project")
    (folder / "data").mkdir()
    shutil.copyfile(data / "sage/msmu_tmt.results.sage.tsv", folder / "data/results.tsv")
    return folder


def call(*words, cwd):
    result = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-3000:]


def papermill(project, out, *parameters):
    call(sys.executable, "-m", "papermill", NOTEBOOK, out, "-p", "inputs", "data/results.tsv", *parameters, cwd=project)


def assert_is_a_report(path):
    page = Page(path)
    assert OPENING in page.text[:700]
    assert not re.search("run all cells|figure_dpi|import fdrkit|is_decoy", page.text)
    assert "script" not in page.tags
    assert all(link.startswith(("data:", "#")) or (path.parent / link).is_file() for link in page.links)


def test_papermill_and_then_quarto_give_one_file_that_opens_with_the_verdict(project, tmp_path, quarto):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    papermill(project, elsewhere / "out.ipynb")
    shutil.copy(elsewhere / "out.ipynb", project)
    (project / "data/results.tsv").unlink()
    for folder in (elsewhere, project):
        call(quarto, "render", "out.ipynb", cwd=folder)
        assert_is_a_report(folder / "out.html")
    assert sorted(path.name for path in elsewhere.iterdir()) == ["out.html", "out.ipynb"]
    call(quarto, "render", "out.ipynb", "--to", "typst", cwd=elsewhere)
    assert "results.tsv --level protein --out" in pdf_pages(elsewhere / "out.pdf")[0]


def test_papermill_and_then_fdrkit_render_run_nothing_and_verify(project, tmp_path):
    papermill(project, "out.ipynb", "-p", "output_dir", project / "saved")
    (project / "data").rename(tmp_path / "moved")
    run("render", "out.ipynb", "--renderer", "builtin", cwd=project)
    assert_is_a_report((report := project / "fdrkit-report") / "report.html")
    assert says(pdf_pages(report / "report.pdf")[0], "summary.filter")
    assert not manifest(report)["notebook"]["edited"]
    assert not [name for name, content in snapshot(report).items() if str(tmp_path).encode() in content]
    assert "tables again and compared" in run("verify", report, "--inputs", tmp_path / "moved").stdout
    shutil.rmtree(project / "saved")
    bare = run("render", "out.ipynb", "--to", "html", "--out", "bare", cwd=project)
    assert says(bare.stderr, "notes.render.pages_alone")
    assert_is_a_report(project / "bare/report.html")
    run("verify", project / "bare")


def test_quarto_takes_parameters_and_leaves_the_notebook_as_it_was(project, quarto):
    before = snapshot(project / "notebooks")
    parameters = ["-P", "inputs:../../data/results.tsv", "-P", "alpha:0.02", "-P", "output_dir:saved"]
    call(quarto, "render", NOTEBOOK, "--to", "typst", *parameters, cwd=project)
    pages = pdf_pages(project / "_output/notebooks/tools/sage.pdf")
    assert says(pages[0], "summary.passing", alpha="2%")
    assert "run all cells" not in " ".join(pages)
    assert snapshot(project / "notebooks") == before
    run(*shlex.split(re.search(r"fdrkit (verify saved \S+ data)", " ".join(pages))[1]), cwd=project)


def test_a_notebook_with_a_subset_a_changed_figure_and_no_output_dir_gives_a_whole_report(project):
    notebook = nbformat.read(project / NOTEBOOK, as_version=4)
    for old, new in {
        "inputs = None": 'inputs = "data/results.tsv"',
        "select(lists, None)": 'select(lists, "charge == 2")',
        'report.section("stability", audit)': 'figure = fdrkit.plots.fdr_estimate(audit.tables["stability"])\n'
        'figure.axes[0].set_title("My own title")\nreport.section("stability", audit, figure=figure, caption="Mine.")',
    }.items():
        (cell,) = (cell for cell in notebook.cells if old in cell.source)
        cell.source = cell.source.replace(old, new)
    # JupyterLab works in the notebook's folder, and saves the outputs into the notebook.
    NotebookClient(notebook, resources={"metadata": {"path": (project / NOTEBOOK).parent}}).execute()
    nbformat.write(notebook, project / NOTEBOOK)
    run("render", NOTEBOOK, "--out", "mine", "--to", "html", "--renderer", "builtin", cwd=project)
    text, rows = Page(project / "mine/report.html").text, pd.read_csv(project / "data/results.tsv", sep="\t")
    assert says(text, "summary.subset", conditions="charge == 2")
    described = manifest(project / "mine")["lists"]["psm"]
    assert described["n_target"] + described["n_decoy"] == (rows["charge"] == 2).sum()
    assert "Edited notebook." in text
    assert "Mine." in text
    assert not says(text, "stability.figure")
    assert "fdrkit filter data" not in text
    assert "My own title" in (project / "mine/figures/stability.svg").read_text()
    assert "tables again and compared" in run("verify", project / "mine", "--inputs", project / "data").stdout


@pytest.mark.parametrize("path", ["data/results.tsv", "../../data/results.tsv"])
@pytest.mark.parametrize("working_folder", [".", "notebooks/tools"])
def test_one_relative_path_works_wherever_the_notebook_runs(project, monkeypatch, path, working_folder):
    monkeypatch.chdir(project / working_folder)
    assert Path(Report("sage", {"inputs": path}).inputs).samefile(project / "data/results.tsv")


def test_a_bare_quarto_render_gives_a_gallery_and_a_clean_tree(tmp_path, quarto):
    run("init", tmp_path)
    shutil.copy(ROOT / ".gitignore", tmp_path)
    # One of its reports shows that they are made. The others' notebooks and scenarios must exist.
    index = (tmp_path / "index.qmd").read_text()
    for name, scenario in re.findall(r"fdrkit-gallery/(\w+)-(\w+)\.html", index):
        assert list(tmp_path.glob(f"notebooks/*/{name}.ipynb"))
        assert scenario in simulate.SCENARIOS
    (tmp_path / "index.qmd").write_text(re.sub(r"\| \[(?!Unfair).*\n", "", index))
    before = snapshot(tmp_path)
    call(quarto, "render", cwd=tmp_path)
    assert {
        name: data for name, data in snapshot(tmp_path).items() if not name.startswith(("_output", ".quarto"))
    } == before
    (link,) = (link for link in Page(tmp_path / "_output/index.html").links if link.endswith(".html"))
    opening = f"{said('summary.simulated').pattern}.* {said('summary.unreliable').pattern}"
    assert re.search(opening, Page(tmp_path / "_output" / link).text)
    assert len(list(tmp_path.glob("_output/**/*.html"))) == 2


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([v4.new_code_cell("1")], "has not been executed"),
        (
            [
                v4.new_code_cell("1", execution_count=1, outputs=[v4.new_output("stream", text="1")]),
                v4.new_code_cell("2"),
            ],
            "cell 2",
        ),
        (
            [v4.new_code_cell("1", outputs=[v4.new_output("error", ename="E", evalue="no such file", traceback=[])])],
            "no such file",
        ),
    ],
)
def test_render_refuses_a_notebook_that_did_not_run_through(tmp_path, cells, cause):
    nbformat.write(v4.new_notebook(cells=cells), tmp_path / "a.ipynb")
    assert cause in run("render", "a.ipynb", cwd=tmp_path, expect=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.ipynb"]


def test_multiqc_shows_every_kind_of_report_with_its_own_columns(tmp_path, monkeypatch, multiqc):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fdrkit.report.document.display", lambda *_, **__: None)
    for seed, name in enumerate(("liver", "brain")):
        simulate.write(simulate.search(3000, seed=seed), "table", name)[0].rename(f"{name}/report.tsv")
    jobs = {
        "a": ("diagnostics/differential", {"niter": 30}),
        "b": ("tools/table", {"inputs": "liver/report.tsv"}),
        "c": ("diagnostics/scope", {"inputs": {"before": "liver/report.tsv", "after": "brain/report.tsv"}}),
        "z": ("diagnostics/mixture_pep", {}),
    }
    for out, (name, parameters) in jobs.items():
        execute(
            (ROOT / f"notebooks/{name}.ipynb").read_text(encoding="utf-8"), **parameters, output_dir=out, figures=False
        )
    call(multiqc, ".", "--no-version-check", "--no-ai", "--no-data-dir", cwd=tmp_path)
    audits, *others = sorted(
        (
            table.set_index("Result")
            for table in pd.read_html("multiqc_report.html", match="Verdict", flavor="lxml")
            if "Result" in table
        ),
        key=len,
        reverse=True,
    )
    assert set(audits.index) == {"liver report", "before: liver report", "after: brain report"}
    accepted = only(fdrkit.read("brain/report.tsv")).sorted_q.at_most(0.01)[0]
    assert re.sub(r"\D", "", str(audits["PSMs"]["after: brain report"])) == str(accepted)
    assert {"Called", "Correct by the model"} <= {column for table in others for column in table} - set(audits)
