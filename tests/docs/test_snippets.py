"""The commands and snippets of the README and the manual, taken from the pages and run on simulated inputs."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir, contextmanager
from pathlib import Path
from types import SimpleNamespace

import experiments
import folders
import pandas as pd
import pytest
from helpers import Page, manifest, run
from PIL import Image

import fdrkit
from fdrkit import simulate
from fdrkit.report import Report

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
BLOCKS = [(name, *block) for name, text in PAGES.items() for block in FENCED.findall(text)]
# Formulas and signatures are not run, and test_worked_examples.py runs every pycon block.
OTHER_LANGUAGES = {"", "text", "pycon", "sh"}
NOT_RUN_HERE = {
    "python3 -m venv": "It installs packages, which .ci/run does.",
    "jupyter lab": "test_outside_programs.py runs it.",
    "comet ": "test_outside_programs.py runs it.",
    "fdrkit audit run.txt": "test_outside_programs.py runs it.",
    "fdrkit demo": "It makes many reports, and .ci/run runs it after the install.",
    "fdrkit entrap human.fasta --out database": "test_worked_examples.py runs it.",
    "fdrkit filter psm.tsv --level protein --out proteins.tsv": "test_worked_examples.py runs it.",
}
PLACEHOLDERS = {"FILE": "psm.tsv", "NOTEBOOK": "out.ipynb"}
PAPERMILL = "papermill notebooks/tools/sage.ipynb out.ipynb -p inputs results.tsv"
STUDY = "fdrkit audit txt -p samples sheet.csv"
# What a reader has done by the time that a command has this word.
EARLIER_STEPS = {
    "lab": "fdrkit init lab",
    "mine/notebooks/tools/diann.ipynb": "fdrkit init mine",
    "fdrkit-report": STUDY,
    "report.zip": "fdrkit audit data/psm.tsv --to csv,zip",
}
TAKEN = {("exporting.md", "csv", "id,is_decoy")}  # By test_worked_examples.py.


def block(name, language, opening):
    """A page's one block that begins so. Naming it here marks it as tested."""
    TAKEN.add((name, language, opening))
    (text,) = [text for *place, text in BLOCKS if place == [name, language] and text.startswith(opening)]
    return text


def commands():
    lines = [line.split(" #")[0] for _, language, text in BLOCKS if language == "sh" for line in text.splitlines()]
    for text in PAGES.values():
        lines += re.findall(r"`((?:fdrkit|papermill|quarto) [^`]+)`", FENCED.sub("", text))
    typed = [line.removeprefix(".venv/bin/").split() for line in lines]
    return sorted({" ".join(PLACEHOLDERS.get(word, word) for word in words) for words in typed})


# Two words only name a command. A bare `quarto render` is the gallery, which has a test of its own.
RUNNABLE = [one for one in commands() if len(one.split()) > 2 and not one.startswith(tuple(NOT_RUN_HERE))]
PROTEINS_SHEET = "proteinGroups_samples.csv"
BATCH = block("batches.md", "yaml", "defaults:")


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder, scratch = tmp_path_factory.mktemp("inputs"), tmp_path_factory.mktemp("scratch")
    run("init", folder)
    search, dia = simulate.search(3000), simulate.dia_search(600, runs=3)
    for tool, rows, names in [
        ("fragpipe", search, ["psm.tsv", "data/psm.tsv"]),
        ("sage", search, ["results.tsv", "a.tsv", "b.tsv"]),
        ("openms", search, ["search.idXML"]),
        ("diann", dia, ["report.parquet", "results/day1/report.parquet"]),
    ]:
        (path,) = simulate.write(rows, tool, scratch / tool)
        for name in names:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, folder / name)
    for path in simulate.write(search, "mokapot", scratch / "mokapot"):
        shutil.copy(path, folder / f"liver.mokapot{'.decoy' * ('decoy' in path.name)}.psms.txt")
    folders.maxquant(folder / "txt")
    folders.write_sheet(folder)
    conditions = ["ctrl", "ctrl", "drug", "drug"]
    groups = experiments.protein_groups("LFQ intensity", ["ctrl_1", "ctrl_2", "drug_1", "drug_2"], conditions)
    experiments.save(folder / "proteinGroups.txt", groups)
    (folder / "batch.yml").write_text(BATCH.replace("html,pdf", "csv"))
    return folder


@pytest.fixture
def here(inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(folder := shutil.copytree(inputs, tmp_path / "here"))
    return folder


def type_in(command, expect=0):
    """An audit that names no format writes only its tables, which spares the rendering."""
    program, *words = shlex.split(command)
    if program != "fdrkit":
        start = [sys.executable, "-m", program] if program == "papermill" else [program]
        return subprocess.run([*start, *words], check=True, capture_output=True, text=True)
    if words[0] in ("audit", "render") and "--to" not in words:
        words += ["--to", "csv" if words[0] == "audit" else "html"]
    return run(*words, expect=expect)


@pytest.fixture(scope="module")
def executed_notebook(inputs, tmp_path_factory):
    """Several commands begin with papermill's, which is run once for them all."""
    with chdir(folder := shutil.copytree(inputs, tmp_path_factory.mktemp("papermill") / "here")):
        type_in(PAPERMILL)
    return folder / "out.ipynb"


def use_a_folder_of_sites():
    study = simulate.site_study(600)
    shutil.rmtree("txt")
    experiments.save(Path("txt/Phospho (STY)Sites.txt"), study.sites)
    experiments.save(Path("sheet.csv"), study.sheet)


@pytest.mark.parametrize("command", RUNNABLE)
def test_a_command_does_what_its_page_says(command, here, request):
    program, action, *words = shlex.split(command)
    if program == "quarto":
        request.getfixturevalue("quarto")
    if "xlsx" in command:
        pytest.importorskip("xlsxwriter")
    if command == PAPERMILL:
        assert "results.tsv" in request.getfixturevalue("executed_notebook").read_text(encoding="utf-8")
        return
    if "out.ipynb" in words:
        shutil.copy(request.getfixturevalue("executed_notebook"), here)
    if "site" in words:
        use_a_folder_of_sites()
    for word, step in EARLIER_STEPS.items():
        if word in words and action != "init":
            type_in(step)
    if "report.zip" in words:
        shutil.move("fdrkit-report/report.zip", here)
    if "params/batch.yml" in words:
        # The shipped file makes many reports, and test_notebooks.py checks that it is valid.
        Path("params/batch.yml").write_text("inputs: ../psm.tsv\nto: csv\n")
    if "differential" in words:
        type_in("fdrkit audit proteinGroups.txt --notebook differential", expect=2)
        assert list(pd.read_csv(PROTEINS_SHEET)["condition"]) == ["ctrl", "ctrl", "drug", "drug"]
        if PROTEINS_SHEET not in words:
            return
    before = set(here.rglob("*"))
    printed = type_in(command).stdout
    new = set(here.rglob("*")) - before

    if program == "quarto":
        assert any("results.tsv" in Page(path).text for path in new if path.suffix == ".html")
    elif action in ("audit", "render"):
        assert manifest(here / "fdrkit-report")["headline"]
        assert list(here.glob("fdrkit-report/tables/*.csv"))
    elif action == "verify":
        assert "tables again and compared" in printed
    elif action == "batch":
        (index,) = [path for path in new if path.name == "index.csv"]
        assert len(pd.read_csv(index)) == (2 if "batch.yml" in words else 1)
    elif action == "filter":
        out = here / words[words.index("--out") + 1]
        assert len(folders.table(out / "proteinGroups.txt" if out.is_dir() else out)) > 100
    else:
        assert action == "init"
        assert Path(words[0], "templates/messages.yml").is_file()
        assert Path(words[0], "templates/runs.md.j2").is_file() == ("--all-templates" in words)


@pytest.mark.parametrize("command", [one for one in commands() if re.fullmatch(r"fdrkit \w+", one)])
def test_a_command_that_is_only_named_exists(command):
    assert command in run(command.split()[1], "--help").stdout


README = block("README.md", "python", "import fdrkit")


def test_the_readmes_python(here, capsys):
    exec(README, names := {})
    assert names["audit"].recommendation in capsys.readouterr().out
    assert len(names["rows"]) > 100


SUBSET = block("notebooks.md", "python", "chosen =")
FIGURES = {
    "The accepted targets at each": block("notebooks.md", "python", "table = audit.table_of(fdrkit.diagnostics.stab"),
    "The same in numbers": block("notebooks.md", "python", "table = audit.table_of(fdrkit.diagnostics.per_run"),
}


@pytest.mark.parametrize("is_subset", [False, True])
@pytest.mark.parametrize("caption", FIGURES)
def test_the_edits_of_a_notebook(caption, is_subset, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr("fdrkit.report.document.display", lambda data, **_: shown.append(data))
    rows = simulate.search(3000)
    rows["run"] = rows["run"].astype(str).replace({str(rows["run"].iloc[0]): "blank"})
    paths = [str(path) for path in simulate.write(rows, "sage", tmp_path)]
    report = Report("sage", {"inputs": paths, "output_dir": str(tmp_path / "out")})
    exec(SUBSET, names := {"fdrkit": fdrkit, "lists": fdrkit.read(paths), "report": report})
    names["audit"] = fdrkit.audit(names["chosen" if is_subset else "lists"])
    exec(FIGURES[caption], names)
    assert any(caption in data.get("text/markdown", "") for data in shown)
    assert any("image/png" in data for data in shown)
    if "run" in names["table"]:
        assert ("blank" in set(names["table"]["run"])) != is_subset


SHEETS = [
    (block("study.md", "csv", "sample,condition"), "sample", 4),
    (block("sample-sheets.md", "csv", "sample,condition,batch"), "sample", 6),
    (block("sample-sheets.md", "csv", "run,"), "run", 4),
    (block("sample-sheets.md", "csv", "plex,"), "plex", 8),
]


@pytest.mark.parametrize(("text", "key", "n_samples"), SHEETS, ids=["study", "batches", "fractions", "tmt"])
def test_a_sample_sheet_gives_its_samples(text, key, n_samples, tmp_path):
    (path := tmp_path / "sheet.csv").write_text(text)
    sheet = pd.read_csv(path)
    if key == "plex":
        columns = [f"{channel} set{plex}" for plex in (1, 2) for channel in range(1, 7)]
        table = experiments.protein_groups("Reporter intensity corrected", columns, sheet["condition"], sheet["plex"])
    else:
        table = experiments.matrix(sheet[key], sheet["condition"])
    result = experiments.compare(experiments.save(tmp_path / "table.txt", table), path)
    tested = result.tables["experiment"].query("role == 'sample'")
    assert list(tested.groupby("condition")["sample"].nunique()) == [n_samples // 2] * 2


CLIENT = block("study.md", "yaml", "edition:")
SIDE_BY_SIDE = block("parameters.md", "yaml", "inputs:")


def test_the_parameters_for_a_client(here):
    Path("client.yml").write_text(CLIENT)
    type_in(f"{STUDY} -f client.yml")
    assert manifest(here / "fdrkit-report")["parameters"]["edition"] == "client"


def test_inputs_with_settings_of_their_own(here):
    rows = simulate.search(3000)
    pin = {"SpecId": rows.index, "Label": 1 - 2 * rows["is_decoy"], "ScanNr": rows.index, "Xcorr": rows["score"]}
    experiments.save(here / "search.pin", pin | {"Peptide": rows["peptide"], "Proteins": rows["protein"]})
    for path in simulate.write(rows, "percolator", here / "percolator"):
        path.rename("decoy.psms.txt" if "decoy" in path.name else "target.psms.txt")
    Path("both.yml").write_text(SIDE_BY_SIDE)
    type_in("fdrkit audit -f both.yml")
    assert set(pd.read_csv("fdrkit-report/tables/comparison.csv")["search"]) == {"before", "after"}


PROJECT = {
    "templates/messages.yml": block("your-own-report.md", "yaml", "summary.filter:"),
    "_brand.yml": block("your-own-report.md", "yaml", "logo:"),
    "templates/introduction.md.j2": block("your-own-report.md", "jinja", "## About"),
    "templates/runs.md.j2": block("your-own-report.md", "jinja", "{% call(row)"),
}


def test_a_labs_own_words_look_and_templates(here):
    type_in("fdrkit init lab")
    for name, text in PROJECT.items():
        Path("lab", name).write_text(text)
    for name in ("logo.png", "workflow.png"):
        Image.new("RGB", (30, 10)).save(Path("lab", name))
    type_in("fdrkit audit results.tsv --project lab --to html")
    page = here / "fdrkit-report/report.html"
    for words in ("What to do next", "We audited results.tsv at 1% FDR.", "How we prepared", "The runs."):
        assert words in Page(page).text
    assert "#127777" in page.read_text(encoding="utf-8")


SLURM = block("batches.md", "python", "import subprocess")


def test_the_batch_on_a_local_cluster_in_place_of_slurm(here, monkeypatch):
    distributed = pytest.importorskip("distributed", reason="needs the extra cluster")

    @contextmanager
    def local_cluster(**_):
        with distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster:
            yield SimpleNamespace(scale=lambda jobs: None, scheduler_address=cluster.scheduler_address)

    monkeypatch.setitem(sys.modules, "dask_jobqueue", SimpleNamespace(SLURMCluster=local_cluster))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    exec(SLURM, {})
    assert list(pd.read_csv("reports/index.csv")["status"]) == ["done", "done"]


def test_every_block_is_taken_by_a_test():
    untested = [
        (name, text)
        for name, language, text in BLOCKS
        if language not in OTHER_LANGUAGES
        and not any(place == [name, language] and text.startswith(opening) for *place, opening in TAKEN)
    ]
    assert untested == []


def test_every_excuse_is_for_a_command_of_the_manual():
    assert [start for start in NOT_RUN_HERE if not any(one.startswith(start) for one in commands())] == []
