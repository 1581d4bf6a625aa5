"""A lab makes the report its own, and the record does not change with it."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
import yaml
from helpers import Page, execute, manifest, pdf_pages, run, says, snapshot
from nbclient import NotebookClient
from nbformat import v4
from PIL import Image

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.core.bundled import ROOT, edited_templates
from fdrkit.core.messages import say
from fdrkit.render.project import find_notebook, init
from fdrkit.report import Report
from fdrkit.report.brand import brand_of
from fdrkit.report.manifest import sha256

RECORD = ("verdict", "caution", "recommendation", "summary", "summaries", "faults", "levels", "lists")


@pytest.fixture
def lab(tmp_path):
    init(project := tmp_path / "lab")
    messages = project / "templates/messages.yml"
    messages.write_text(f"{messages.read_text('utf-8')}summary.unreliable: Please call us\n", "utf-8")
    (project / "templates/equal_chance.md.j2").write_text("")
    (project / "templates/introduction.md.j2").write_text("## Our facility\n\nWe audited {{ inputs | series }}.\n")
    Image.new("RGB", (300, 100), "teal").save(project / "our logo.jpg")
    (project / "_brand.yml").write_text(
        "logo: {medium: our logo.jpg}\ncolor: {palette: {sea: '#127777'}, primary: sea}"
    )
    return project


def assert_is_the_labs(folder):
    page, first, *_ = Page(folder / "report.html"), *pdf_pages(folder / "report.pdf")
    for text in (page.text, " ".join(pdf_pages(folder / "report.pdf"))):
        assert all(words in text for words in ("Please call us", "We audited simulated", "Recommendation: UNRELIABLE"))
        assert not says(text, "equal_chance.title")
        assert "Edited templates: equal_chance.md.j2, introduction.md.j2" in text
    assert says(first, "fixed.own_headline", headline=say("summary.unreliable"))
    assert "Edited" not in first
    assert (300, 100) in [
        picture.image.size for picture in pytest.importorskip("pypdf").PdfReader(folder / "report.pdf").pages[0].images
    ]
    assert all(words in (folder / "report.html").read_text("utf-8") for words in ('alt="Logo"', "--accent: #127777"))


def faulty(tool, folder):
    return simulate.write(simulate.search(5000, "low_decoys"), tool, folder)


@pytest.mark.parametrize("tool", ["sage", "mokapot"])
def test_one_project_changes_every_tools_report_and_no_record(lab, tmp_path, tool, renderer):
    files, plain, ours = faulty(tool, tmp_path / "data"), tmp_path / "plain", tmp_path / "ours"
    run("audit", *files, "--out", plain, "--to", "csv", "--fail-on-alert", expect=3)
    credits = ["-p", "author", "Core lab", "-p", "date", "2026-03-01", "-p", "subtitle", "Project *7*"]
    run("audit", *files, "--out", ours, "--project", lab, "--renderer", renderer, *credits, "--fail-on-alert", expect=3)
    assert_is_the_labs(ours)
    for text in (Page(ours / "report.html").text, pdf_pages(ours / "report.pdf")[0]):
        assert "Project *7* · Core lab · 2026-03-01" in text
    assert snapshot(ours / "tables") == snapshot(plain / "tables")
    assert [manifest(ours)[key] for key in RECORD] == [manifest(plain)[key] for key in RECORD]
    assert manifest(ours)["templates"]["messages.yml"] == sha256(lab / "templates/messages.yml")
    assert run("verify", ours, "--inputs", tmp_path / "data").stdout.endswith("Verified.\n")


def executed(project, name="sage", **changes):
    """A notebook as JupyterLab leaves it, which works in the notebook's folder."""
    notebook = nbformat.read(path := project / f"notebooks/tools/{name}.ipynb", as_version=4)
    for old, new in changes.items():
        (cell,) = (cell for cell in notebook.cells if f"\n{old} = None" in cell.source)
        cell.source = cell.source.replace(f"\n{old} = None", f"\n{old} = {new!r}")
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    nbformat.write(notebook, path)
    return path, notebook


def test_render_applies_another_project_and_refuses_a_stale_notebook(lab, tmp_path):
    run("init", other := tmp_path / "other")
    path, notebook = executed(other, inputs=str(faulty("sage", tmp_path)[0]), output_dir="saved here")
    shown = "".join(one["data"].get("text/markdown", "") for cell in notebook.cells for one in cell.get("outputs", ()))
    links = [link.replace("%20", " ") for link in re.findall(r"\]\(([^#)]+)\)", shown)]
    assert "saved here/proteins.html" in links
    assert all((path.parent / link).is_file() for link in links)
    run("render", path, "--project", lab, "--out", out := tmp_path / "out", "--renderer", "builtin")
    assert_is_the_labs(out)
    assert {"proteins.html", "report.pdf", "tables/checks.csv"} <= set(Page(out / "report.html").links)
    run("verify", out, "--inputs", tmp_path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    code[0].source = code[0].source.replace("alpha = 0.01", "alpha = 0.05")
    nbformat.write(notebook, path)
    assert re.search("parameters .* changed after .* run all", run("render", path, expect=2).stderr)
    code[2].execution_count = 99
    nbformat.write(notebook, path)
    assert re.search("ran after a cell below it.* run all", run("render", path, expect=2).stderr)


def test_papermill_finds_the_project_from_outside_it(lab, tmp_path):
    words = ["lab/notebooks/tools/sage.ipynb", "out.ipynb", "-p", "inputs", faulty("sage", tmp_path)[0]]
    subprocess.run([sys.executable, "-m", "papermill", *words], cwd=tmp_path, check=True, capture_output=True)
    assert "Please call us" in (tmp_path / "out.ipynb").read_text("utf-8")


def test_a_notebook_without_any_section_has_the_whole_record(tmp_path):
    cells = [
        v4.new_code_cell("inputs = None\noutput_dir = None", metadata={"tags": ["parameters"]}),
        v4.new_code_cell(
            "import fdrkit\nfrom fdrkit.report import Report\nreport = Report('sage', globals())\n"
            "lists = fdrkit.select(fdrkit.read(report.inputs), 'charge == 2')\nmine = fdrkit.audit(lists)\n"
            "report.text('All is well.')\nreport.save({**mine.tables})"
        ),
    ]
    nbformat.write(v4.new_notebook(cells=cells), tmp_path / "bare.ipynb")
    options = [
        "--notebook",
        tmp_path / "bare.ipynb",
        "--out",
        out := tmp_path / "out",
        "--to",
        "html",
        "--fail-on-alert",
    ]
    said = run("audit", *faulty("sage", tmp_path / "data"), *options, expect=3).stdout
    record = manifest(out)
    assert said.startswith(say("summary.unreliable"))
    assert (record["verdict"], record["recommendation"]) == ("ALERT", "UNRELIABLE")
    assert record["lists"]["psm"]["selection"] == ["charge == 2"]
    assert {"proteins.html", "fdrkit_mqc.json", "tables/summary.csv"} <= record["outputs"].keys()
    assert "Recommendation: UNRELIABLE. Verdict: Alert." in Page(out / "report.html").text
    assert "tables again and compared" in run("verify", out, "--inputs", tmp_path / "data").stdout


def test_a_cell_above_the_first_page_leaves_it_first(tmp_path, renderer):
    run("init", tmp_path)
    notebook = nbformat.read(path := tmp_path / "notebooks/tools/sage.ipynb", as_version=4)
    notebook.cells.insert(1, v4.new_markdown_cell("## About\n\n**Alert.** These words decide nothing."))
    notebook.cells[0].source = "---\ntitle: Mine\nsubtitle: Liver\nauthor: [Core lab, Institute]\ndate: Spring\n---"
    nbformat.write(notebook, path)
    run("audit", *faulty("sage", tmp_path), "--notebook", path, "--out", tmp_path / "out", "--renderer", renderer)
    first, second, *_ = pdf_pages(tmp_path / "out/report.pdf")
    headline, step = (re.escape(say(key)) for key in ("summary.unreliable", "summary.next_step"))
    assert re.search(f"^Mine .* Liver · Core lab, Institute · Spring .*About .* {headline} .* {step}", first)
    assert second.startswith((say("mass_error.title"), say("equal_chance.title")))


def test_a_project_of_an_earlier_release_gets_the_new_page(tmp_path):
    (tmp_path / "style").mkdir()
    (tmp_path / "style/report.lua").write_text("return {}")
    (tmp_path / "style/report.css").write_text("h2 { color: #123456; }")
    (tmp_path / "_quarto.yml").write_text("filters: [style/report.lua]")
    zipfile.ZipFile(Path(__file__).parents[1] / "released/3/notebooks.zip").extractall(tmp_path / "notebooks")
    notebook = next(tmp_path.rglob("sage.ipynb"))
    run("audit", *faulty("sage", tmp_path), "--notebook", notebook, "--out", tmp_path / "out", "--to", "html")
    assert all(words in (tmp_path / "out/report.html").read_text("utf-8") for words in ("#123456", "box is-alert"))


@pytest.mark.usefixtures("jobs_in_this_process")
def test_a_batch_is_made_again_when_a_template_changes(lab, tmp_path):
    (tmp_path / "one.yml").write_text(json.dumps({"inputs": str(faulty("sage", tmp_path)[0])}))
    shutil.rmtree(lab / "notebooks")
    words = ["batch", tmp_path / "one.yml", "--project", lab, "--out", tmp_path / "out", "--to", "html"]
    run(*words)
    (lab / "templates/introduction.md.j2").write_text("## Later\n")
    assert "1 done" in run(*words).stdout
    assert "Later" in Page(tmp_path / "out/one/report.html").text


@pytest.mark.parametrize(
    ("file", "content", "words"),
    [
        ("templates/introduction.md.j2", "a\n{% if %}", "introduction.md.j2, line 2"),
        ("templates/introduction.md.j2", "a\n\n{{ clint }}", "introduction.md.j2, line 3: 'clint' is undefined"),
        ("templates/introduction.md.j2", "{{ link.__self__.__class__ }}", "line 1: access to attribute .* is unsafe"),
        ("templates/introduction.md.j2", "{% include '../_quarto.yml' %}", "introduction.md.j2, line 1"),
        ("templates/words.md.j2", "\n{% set a = %}", "words.md.j2, line 2"),
        ("templates/introduction.md.j2", "{{ say('summary.redy') }}", "line 1: there is no message .* 'summary.ready'"),
        ("templates/introduction.md.j2", "![](../elsewhere.png)", "elsewhere.png', which is no PNG"),
        ("templates/messages.yml", "summary.filtr: Wait", "unknown key 'summary.filtr'. Did you mean 'summary.filter'"),
        ("templates/messages.yml", "summary.filter: Our {levl}", "placeholder 'levl'. Did you mean 'level'"),
        ("templates/messages.yml", "summary.filter: Our {level.__class__}", "unknown placeholder"),
        ("templates/messages.yml", "a: b\nsummary.filter: Wait: no", "messages.yml, line 2"),
        ("templates/messages.yml", "fixed.verdict: All is well", "cannot be changed"),
        ("_brand.yml", "- a list", "cannot be read"),
    ],
)
def test_a_mistake_is_named(lab, small_table, monkeypatch, file, content, words):
    monkeypatch.chdir(lab)
    monkeypatch.setattr("fdrkit.report.document.display", lambda *_, **__: None)
    (lab / file).write_text(content)
    with pytest.raises(InputError, match=words):
        Report("table", {"inputs": small_table}).section("introduction")


def test_the_help_names_the_notebooks_and_the_way_to_their_parameters():
    text = run("audit", "--help").stdout
    assert all(path.stem in text for path in (Path(__file__).parents[2] / "notebooks/diagnostics").glob("*.ipynb"))
    command = re.search(r"fdrkit (audit .*)", text.partition("To list")[2])[1].replace("NAME", "differential")
    assert "q_threshold = 0.05" in run(*command.split()).stdout


@pytest.mark.parametrize(
    ("content", "colour", "note"),
    [
        ("color:\n  primary: #127777", "127777", None),
        ("color: {palette: {a: b, b: '#123456'}, primary: a}", "123456", None),
        ("color: {palette: {a: b, b: a}, primary: a}", None, "colour"),
        ("color: {primary: 'red; x'}", None, "colour"),
        ("logo: https://example.invalid/a.png", None, "logo"),
        ("typography: {base: Arial}", None, "unused"),
    ],
)
def test_a_brands_setting_is_used_or_noted(tmp_path, content, colour, note):
    (tmp_path / "_brand.yml").write_text(content)
    brand = brand_of(tmp_path)
    assert re.findall(r"colour is-(\w+)", "".join(brand.outputs)) == ([colour] if colour else [])
    assert [one.key for one in brand.notes] == ([f"notes.brand.{note}"] if note else [])


@pytest.fixture
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(
        "fdrkit.report.document.display", lambda data, **_: texts.append(data.get("text/markdown", "PNG"))
    )
    return texts


def test_a_value_stays_text_however_it_is_joined_to_markdown(lab, small_table, monkeypatch, shown):
    monkeypatch.chdir(lab)
    ways = ["mine ~ run", "run ~ mine", "mine + run", "[mine, run] | join(' ')", "mine | replace('x', run)"]
    ways += ["mine.replace('x', run)", "form % run", "form | format(run)", "mine.join([run])"]
    blocks = "{% set mine %}x{% endset %}{% set form %}x%s{% endset %}"
    (lab / "templates/introduction.md.j2").write_text(blocks + "\n".join("{{ " + way + " }}" for way in ways))
    Report("table", {"inputs": small_table}).section("introduction", run="a*b*<c>")
    assert "".join(shown).count(r"a\*b\*\<c\>") == len(ways)


def test_an_introduction_shows_the_projects_picture_in_any_report(lab, monkeypatch, shown):
    monkeypatch.chdir(lab)
    (lab / "templates/introduction.md.j2").write_text(
        "## Us\n\nAt {{ alpha | stated }}.\n\n![Our lab](our%20logo.jpg)\n"
    )
    Report("differential", {}).section("introduction", fdrkit.limrots(*simulate.abundances(), method="limma"))
    assert re.search("At 5%.*PNG.*Our lab", "".join(shown), re.DOTALL)


@pytest.fixture
def earlier_lab(tmp_path):
    """What `fdrkit init` of version 0.4 wrote."""
    released = Path(__file__).parents[1] / "released/4"
    zipfile.ZipFile(released / "templates.zip").extractall(tmp_path / "lab/templates")
    zipfile.ZipFile(released / "notebooks.zip").extractall(tmp_path / "lab/notebooks")
    shutil.copy(ROOT / "_quarto.yml", tmp_path / "lab")
    return tmp_path / "lab"


def test_unedited_copies_of_an_earlier_release_give_way(earlier_lab):
    assert edited_templates(earlier_lab) == []
    notebook = find_notebook("study", project=str(earlier_lab))
    assert (notebook.path, notebook.project) == (ROOT / "notebooks/diagnostics/study.ipynb", earlier_lab)


@pytest.mark.parametrize(
    ("template", "old", "new"),
    [
        ("summary", "### Checks", "### What we looked at"),
        ("words", '"pass": "Passed"', '"pass": "Fine by us"'),
        ("findings", "The values look like log2 abundances.", "Logged, as we like them."),
        ("test_methods", "fdrkit imputed nothing", "We made nothing up"),
    ],
)
def test_an_edit_for_an_earlier_release_is_kept_in_the_new_report(earlier_lab, monkeypatch, shown, template, old, new):
    monkeypatch.chdir(earlier_lab)
    path = earlier_lab / f"templates/{template}.md.j2"
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    execute((earlier_lab / "notebooks/study.ipynb").read_text("utf-8"), figures=False, output_dir="out")
    text = re.sub(r"\\(.)", r"\1", "".join(shown))
    assert new.split(": ")[-1].strip('"') in text
    assert "## high_dose vs control" in text
    assert says(text, "methods.test.floor")
    assert says(manifest(earlier_lab / "out")["warnings"], "notes.earlier_templates", files=path.name)


@pytest.mark.parametrize("name", ["sage", "entrapment", "differential", "mixture_pep", "study"])
def test_every_template_of_an_earlier_release_still_renders(earlier_lab, monkeypatch, shown, name):
    monkeypatch.chdir(earlier_lab)
    for path in earlier_lab.glob("templates/*"):
        path.write_text(path.read_text("utf-8") + "{# edited #}", "utf-8")
    execute(next(ROOT.glob(f"notebooks/*/{name}.ipynb")).read_text("utf-8"), figures=False, niter=20)
    assert "## Methods for a manuscript" in "".join(shown)


def test_init_writes_the_words_as_comments_and_the_other_templates_on_request(lab, tmp_path):
    run("init", fresh := tmp_path / "fresh")
    written = {path.name for path in fresh.glob("templates/*")}
    assert written == {"README.md", "messages.yml", "summary.md.j2", "introduction.md.j2"}
    text = (fresh / "templates/messages.yml").read_text("utf-8")
    assert (yaml.safe_load(text), "# summary.filter: " in text) == (None, True)
    run("init", lab, "--all-templates")
    assert (lab / "templates/levels.md.j2").is_file()
    assert [path.name for path in edited_templates(lab)] == ["equal_chance.md.j2", "introduction.md.j2"]
