"""Whole reports, made by the command as a user would."""

import getpass
import html
import json
import re
import subprocess
import zipfile

import openpyxl
import pandas as pd
import pytest
from helpers import Page, manifest, pdf_pages, run, said, says, snapshot
from PIL import Image

from fdrkit import simulate
from fdrkit.core.messages import say
from fdrkit.report.manifest import sha256

PdfReader = pytest.importorskip("pypdf").PdfReader
Presentation = pytest.importorskip("pptx").Presentation
pytest.importorskip("xlsxwriter")

HOSTILE = [
    "<script>alert(1)</script><img src=x>",
    "{{< env HOME >}}",
    '#read("main.typ") $x^2$ @smith ] // *b*',
    '=HYPERLINK("a","b")',
    "a|b `c` [l](m) \\ &amp; $\\frac$",
]


@pytest.fixture(scope="module")
def hostile_table(tmp_path_factory):
    search = simulate.search(5000, runs=len(HOSTILE))
    search["run"] = search["run"].cat.rename_categories(HOSTILE)
    path = tmp_path_factory.mktemp("private folder {x}") / "{{< env HOME >}}.csv"
    search.rename(columns={"scan": "id"})[["id", "run", "is_decoy", "q", "score", "pep", "peptide"]].to_csv(
        path, index=False
    )
    return path


def test_users_text_stays_text_and_nothing_private_is_published(hostile_table, tmp_path, renderer):
    out = tmp_path / "report {a}"
    title = "<b>{{< env HOME >}}</b> #x"
    run(
        "audit",
        f"@<i>={hostile_table}",
        "--out",
        out,
        "--renderer",
        renderer,
        "--to",
        "html,pdf,pptx,xlsx",
        "-p",
        "title",
        title,
    )
    page, pdf = Page(out / "report.html"), "".join(pdf_pages(out / "report.pdf")).replace(" ", "")
    for name in (*HOSTILE, hostile_table.name, "@<i>"):
        assert name in page.text
        assert name.replace(" ", "") in pdf
    assert title in page.text
    assert not {"script", "i", "b"} & set(page.tags)
    assert all(link.startswith(("data:", "#")) or (out / link).is_file() for link in page.links)
    assert "tables/per_run.csv" in page.links
    assert manifest(out)["renderer"] == renderer
    assert '\'=HYPERLINK("a","b")' in list(pd.read_csv(out / "tables/per_run.csv")["run"])
    book = openpyxl.load_workbook(out / "report.xlsx")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    for name, content in snapshot(out).items():
        for private in (hostile_table.parent.name, str(tmp_path), f"/{getpass.getuser()}/", "site-packages"):
            assert private.encode() not in content, name


def test_the_whole_folder_and_its_supplements(small_table, tmp_path):
    out = tmp_path / "a" / "b"
    run(
        "audit",
        small_table,
        "--out",
        out,
        "--to",
        "html,pdf,pptx,xlsx,zip",
        "-p",
        "figure_width",
        "5",
        "-p",
        "figure_dpi",
        "300",
        "-p",
        "k_fixed",
        "3",
    )
    record, files = manifest(out), snapshot(out)
    assert record["inputs"] == [
        {"name": small_table.name, "bytes": small_table.stat().st_size, "sha256": sha256(small_table)}
    ]
    assert record["outputs"] == {name: sha256(out / name) for name in files.keys() - {"manifest.json", "report.zip"}}
    assert (record["schema_version"], record["parameters"]["k_fixed"], record["parameters"]["alpha"]) == (1, 3, 0.01)
    assert {"report.ipynb", "README.md", "figures/stability.svg", "tables/headline.csv"} <= files.keys()
    assert Image.open(out / "figures/stability.png").width == 1500
    with zipfile.ZipFile(out / "report.zip") as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == {
            name: files[name] for name in files.keys() - {"report.zip"}
        }
    slides = list(Presentation(str(out / "report.pptx")).slides)
    assert len(slides) == 1 + len(record["figures"])
    assert record["summary"][0] in slides[0].shapes[1].text_frame.text
    assert slides[0].shapes.title.text.startswith("FDR audit")
    for slide, (heading, finding) in zip(slides[1:], record["findings"].values(), strict=True):
        assert (slide.shapes.title.text, slide.shapes[1].text_frame.text[:30]) == (heading, finding[:30])
    assert "Edited notebook" not in Page(out / "report.html").text
    sheets = pd.read_excel(out / "report.xlsx", sheet_name=None)
    assert sheets.keys() == {"columns", *(path.stem for path in out.glob("tables/*"))}
    pd.testing.assert_frame_equal(sheets["stability"], pd.read_csv(out / "tables/stability.csv"), check_dtype=False)
    # The checklist asks whether there was external validation, which is no claim that the list is valid.
    text = Page(out / "report.html").text.replace(say("methods.no_validation"), "")
    assert "valid" not in text.replace(say("checklist.item.external_validation"), "").lower()
    shown = [output for cell in json.loads(files["report.ipynb"])["cells"] for output in cell.get("outputs", ())]
    assert {kind for output in shown for kind in output["data"]} == {"text/markdown", "image/png"}


def test_mokapot_report(mokapot_pair, tmp_path, renderer):
    run("audit", *mokapot_pair, "--out", tmp_path / "out", "--renderer", renderer, stdin=subprocess.DEVNULL)
    pages = pdf_pages(tmp_path / "out/report.pdf")
    assert all(words in pages[0] for words in ("23,215", "231", say("summary.next_step")))
    assert says(pages[0], "checks.entrapment.observed", share="2.0%")
    assert says(pages[0], "summary.passing", n=378, total=474)
    assert len(re.findall(r"\w\S*", pages[0])) <= 200
    assert manifest(tmp_path / "out")["recommendation"] == "FILTER"
    assert len(pages) <= 7
    assert "KAQTLNNNVNRATQSAK 185 39%" in " ".join(pages[:4])
    text = Page(tmp_path / "out/report.html").text
    groups = pd.read_csv(tmp_path / "out/tables/protein_groups.csv").query("not is_decoy")
    counts = set(re.findall(rf"(\d+) {said('levels.protein.many').pattern}", text))
    assert counts == {str(len(groups)), str(groups["accepted"].sum())}


def test_the_reason_for_the_verdict_comes_first_and_commands_can_be_pasted(tmp_path, renderer):
    folder = 'raw data/it\'s  a "study" of $HOME/' + "a long name " * 9 + "end"
    simulate.write(simulate.search(8000, "optimistic_pep"), "percolator", tmp_path / folder)
    files = [path.relative_to(tmp_path) for path in (tmp_path / folder).iterdir()]
    run("audit", *files, "--out", "my report", "--renderer", renderer, cwd=tmp_path)
    source = (tmp_path / "my report/report.html").read_text(encoding="utf-8")
    text = Page(tmp_path / "my report/report.html").text
    assert text.rindex(say("pep.title")) < text.rindex(say("levels.title"))
    assert (numbers := re.findall(rf"{re.escape(say('captions.figure').removesuffix('.'))} (\d+)\.", text)) == [
        str(n + 1) for n in range(len(numbers))
    ]
    in_html = [html.unescape(one) for one in re.findall(r'<p class="command">\s*(.*?)\s*</p>', source, re.DOTALL)]
    pdf = "\n".join(page.extract_text() for page in PdfReader(tmp_path / "my report/report.pdf").pages)
    in_pdf = re.findall(r"^fdrkit (?:filter|verify) (?:.*\\\n)*.*", pdf, re.MULTILINE)
    assert len(in_html) == len(in_pdf) == 2
    for command in [*in_html, *in_pdf]:
        # The shell itself says which words it would pass on.
        words = subprocess.run(["sh", "-c", f"printf '%s\\0' {command}"], capture_output=True, text=True).stdout
        printed = run(*words.split("\0")[1:-1], cwd=tmp_path).stdout
        assert "Kept" in printed or printed.endswith("Verified.\n")


def test_diann_report_explains_the_scope(data, tmp_path):
    run("audit", data / "diann/msmu_2x_decoys.report.parquet", "--out", tmp_path / "out", "--to", "html")
    text = Page(tmp_path / "out/report.html").text
    assert all(words in text for words in ("by best run 985 15 1.5%", "experiment-wide 966 7 0.72%"))


def test_an_export_without_decoys_gets_a_useful_report(data, tmp_path):
    run(
        "audit",
        data / "diann/phrp_2.0_hela.report.parquet",
        "--out",
        tmp_path / "out",
        "--fail-on-alert",
    )
    pages = pdf_pages(tmp_path / "out/report.pdf")
    assert says(pages[0], "summary.passing", n=2816, total=3244, level=say("levels.protein.many"))
    assert re.match(rf"{said('levels.title').pattern}[ .]*2", pages[1])
    assert " ".join(pages).count(say("notes.unchecked")) == 1
    text = Page(tmp_path / "out/report.html").text
    assert all(words in text for words in ("Recommendation: FILTER", "10,364"))
    assert all(says(text, f"advice.diann.{aim}") for aim in ("decoys", "uncut"))


def test_differential_report(data, tmp_path):
    folder = data / "differential"
    parameters = {
        "samples": folder / "ups1_case4_samples.csv",
        "group": "conc",
        "formula": "~ 0 + conc + tool + batch",
        "niter": 50,
        "normalize": "none",
        "truth_pattern": "_HUMAN$",
    }
    options = [word for name, value in parameters.items() for word in ("-p", name, value)]
    run(
        "audit",
        folder / "ups1_case4.csv.gz",
        "--notebook",
        "differential",
        "--out",
        tmp_path / "out",
        "--to",
        "html",
        *options,
    )
    text = Page(tmp_path / "out/report.html").text
    assert says(text, "effect.difference", column="conc", first="1", second="2")
    assert "limma 5% 47 544" in text
    run("verify", tmp_path / "out", "--inputs", folder)


def test_page_one_of_a_real_spike_in(exports, tmp_path):
    names = [f"{amount}amol_{run}" for amount in (500, 50000) for run in (1, 2, 3)]
    pd.DataFrame({"sample": names, "condition": list("aaabbb")}).to_csv(tmp_path / "sheet.csv", index=False)
    options = ["--notebook", "differential", "-p", "samples", "sheet.csv", "-p", "niter", "30"]
    run("audit", exports / "ramus.proteinGroups.txt.gz", *options, cwd=tmp_path)
    hits = pd.read_csv(tmp_path / "fdrkit-report/tables/differential.csv").query("qvalue <= 0.05")
    vanished = pd.read_csv(tmp_path / "fdrkit-report/tables/differential_on_off.csv")
    page, *rest = (" ".join(text.split()) for text in pdf_pages(tmp_path / "fdrkit-report/report.pdf"))
    assert says(page, "summary.test.changed", n=len(hits))
    assert says(page, "summary.test.one_peptide", n=(hits["n_peptides"] == 1).sum())
    rest = " ".join(rest)
    assert all(says(rest, key) for key in ("samples.title", "references.limrots"))
    assert says(rest, "differential_notes.method", method="LimROTS")
    assert says(rest, "on_off.introduction", n=len(vanished), proteins=say("rows.protein.many"))


def test_a_report_by_limma_says_why(faults, tmp_path):
    options = ["--notebook", "differential", "-p", "samples", faults / "two_against_two/samples.tsv", "--to", "html"]
    run("audit", faults / "two_against_two/matrix.tsv", *options, cwd=tmp_path)
    text = Page(tmp_path / "fdrkit-report/report.html").text
    assert says(text, "differential_notes.method", method="limma")
    assert says(text, "method.why.few_samples", n=4)
    assert not any(says(text, key) for key in ("references.limrots", "methods.test.limrots"))
    run("verify", tmp_path / "fdrkit-report", "--inputs", faults / "two_against_two")


def test_demo_shows_both_outcomes(tmp_path):
    run("demo", "--out", tmp_path)
    assert [manifest(tmp_path / name)["verdict"] for name in ("sound", "faulty")] == ["NO_ALERT", "ALERT"]
    pages = pdf_pages(tmp_path / "faulty/report.pdf")
    assert says(pages[0], "summary.simulated")
    assert all("SIMULATED DATA" in page for page in pages)
    assert all(b"Simulated data" in figure.read_bytes() for figure in tmp_path.glob("faulty/figures/*.svg"))
    assert says(Page(tmp_path / "index.html").text, "checks.equal_chance.tail")
    assert Page(tmp_path / "index.html").links[-3:] == [f"{name}/report.html" for name in ("sound", "faulty", "study")]
    first_page = pdf_pages(tmp_path / "study/report.pdf")[0]
    assert says(first_page, "summary.test.changed_in_some")
    assert says(first_page, "summary.test.each", alpha="5%")
    for name in ("sound", "study"):
        run("verify", tmp_path / name, "--inputs", tmp_path)


def test_csv_alone_and_fail_on_alert(tmp_path):
    files = simulate.write(simulate.search(5000, "optimistic_q"), "mokapot", tmp_path)
    run("audit", *files, "--out", tmp_path / "out", "--to", "csv", "--fail-on-alert", expect=3)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "README.md",
        "fdrkit_mqc.json",
        "manifest.json",
        "tables",
    ]


def test_an_edited_notebook(small_table, tmp_path, renderer):
    run("init", tmp_path / "mine")
    path = tmp_path / "mine/notebooks/tools/table.ipynb"
    notebook = json.loads(path.read_text(encoding="utf-8"))
    parameters = next(cell for cell in notebook["cells"] if cell["metadata"].get("tags") == ["parameters"])
    parameters["source"].append("\nalpha = 0.05\nlab = 'none'")
    notebook["cells"][-1]["source"].append("\nprint('From', lab)\naudit.tables['per_run']")
    notebook["cells"][-1]["source"].insert(0, f"folder = {str(tmp_path)!r}\n")
    Image.new("RGB", (40, 20), "navy").save(path.with_name("gel.png"))
    notebook["cells"].append({"cell_type": "markdown", "id": "mine", "metadata": {}, "source": "![A gel](gel.png)"})
    path.write_text(json.dumps(notebook), encoding="utf-8")
    run(
        "audit",
        small_table,
        "--notebook",
        path,
        "--renderer",
        renderer,
        "--out",
        tmp_path / "out",
        "-p",
        "lab",
        "{{< env HOME >}} lab",
    )
    record, page = manifest(tmp_path / "out"), Page(tmp_path / "out/report.html")
    assert (record["notebook"]["sha256"], record["parameters"]["alpha"]) == (sha256(path), 0.05)
    assert "env HOME >}} lab" in page.text
    assert "script" not in page.tags
    assert page.tags.count("img") == len(record["figures"]) + 1
    assert "Edited notebook" in pdf_pages(tmp_path / "out/report.pdf")[0]
    assert not [name for name, data in snapshot(tmp_path / "out").items() if str(tmp_path.parent).encode() in data]
    run("verify", tmp_path / "out", "--inputs", small_table.parent)
    assert "overwrite" in run("init", tmp_path / "mine", expect=2).stderr
