"""A study's report can be sent as it is: results first, samples by name, and nothing that needs its folder."""

import re
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import Page, manifest, pdf_pages, run, says

import fdrkit
from fdrkit import InputError, plots, simulate
from fdrkit.core.messages import say
from fdrkit.core.words import distinct_labels, fdr
from fdrkit.differential.samples import group_cvs
from fdrkit.render.workbook import write_workbook
from fdrkit.report import Report, contents
from fdrkit.report.first_page import first_page


def groups_of_three(names):
    """Each group but the first has ten proteins of its own that are eight times higher."""
    rng, conditions = np.random.default_rng(0), np.repeat(names, 3)
    values = rng.normal(22, 2, (300, 1)) + rng.normal(0, 0.2, (300, len(conditions)))
    for number, name in enumerate(names[1:]):
        values[10 * number : 10 * number + 10, conditions == name] += 3
    samples = [f"{name}_{place % 3 + 1}" for place, name in enumerate(conditions)]
    matrix = pd.DataFrame(values, pd.Index([f"P{number:03}" for number in range(300)], name="protein"), samples)
    return matrix, pd.DataFrame({"sample": samples, "condition": conditions})


def written(folder, matrix, sheet):
    matrix.to_csv(folder / "matrix.csv")
    sheet.to_csv(folder / "sheet.csv", index=False)
    return ["audit", "matrix.csv", "-p", "samples", "sheet.csv", "--out", "out"]


@pytest.fixture
def page_of(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fdrkit.report.document.display", lambda *_, **__: None)

    def build(matrix, sheet, **parameters):
        written(tmp_path, matrix, sheet)
        report = Report("study", {"inputs": "matrix.csv", "samples": "sheet.csv", **parameters})
        return first_page(report, fdrkit.study(report.inputs, **report.study_settings))

    return build


def test_a_clients_pdf_and_workbook_stand_alone(tmp_path, renderer):
    pytest.importorskip("xlsxwriter")
    matrix, sheet = groups_of_three(["control", "+Dox", "drug"])
    matrix.iloc[100:, 7] = np.nan
    options = ["-p", "edition", "client", "-p", "accepted_alerts", "samples: A weak run: kept on purpose"]
    words = [*written(tmp_path, matrix, sheet), *options, "--to", "html,pdf,xlsx", "--renderer", renderer]
    run(*words, "--fail-on-alert", cwd=tmp_path)
    record, pdf = manifest(out := tmp_path / "out"), pytest.importorskip("pypdf").PdfReader(out / "report.pdf")
    assert (record["verdict"], record["accepted_alerts"]) == ("ALERT", {"samples": "A weak run: kept on purpose"})
    first, dox, drug, samples, *_ = pdf_pages(out / "report.pdf")
    assert says(first, "checks.samples.few_values", sample="drug_2")
    assert "kept on purpose" in first
    assert re.match(r"\+Dox vs control.*P003", dox)
    assert re.match("drug vs control.*P013", drug)
    assert samples.startswith(say("samples.title"))
    assert not re.search(r"\[|fdrkit (audit|verify)|accepted_alerts|eature", Page(out / "report.html").text)
    assert pdf.attachments["comparisons.csv"] == [(out / "tables/comparisons.csv").read_bytes()]
    links = [note.get_object() for page in pdf.pages for note in page.get("/Annots", ())]
    assert [link["/A"]["/URI"] for link in links if "/URI" in link.get("/A", ())] == []
    sheets = pd.read_excel(out / "report.xlsx", None)
    assert [*sheets][:3] == [say("workbook.first_sheet"), "+Dox vs control", "drug vs control"]
    calls = sheets["+Dox vs control"]
    assert (set(calls["id"][:10]), set(calls["comparison"])) == (set(matrix.index[:10]), {"+Dox vs control"})


@pytest.mark.parametrize("n_groups", [2, 4, 12])
def test_the_first_page_has_a_row_for_each_comparison(page_of, n_groups):
    page = page_of(*groups_of_three(["control", *(f"drug {number}" for number in range(1, n_groups))]))
    assert len(page.table.rows) == n_groups - 1
    assert all(10 <= int(row[-2]) <= 12 for row in page.table.rows)


def test_a_failed_sample_is_named_and_its_remedy_is_the_next_step(page_of):
    matrix, sheet = groups_of_three(["control", "drug"])
    matrix.iloc[100:, 4] = np.nan
    page = page_of(matrix, sheet)
    assert (page.severity, page.has_open_alert) == ("alert", True)
    assert says(page.box, "checks.samples.few_values", sample="drug_2")
    assert page.step.sentence == say("checks.samples.remedy", sample="drug_2")
    assert page_of(matrix, sheet.drop(index=4)).severity == "pass"


@pytest.mark.parametrize(
    ("accepted", "words"),
    [({"entrapment": "Fine"}, "cannot be accepted"), ({"sample": "Fine"}, "mean 'samples'"), ("samples", "reason")],
)
def test_what_cannot_be_accepted_is_refused(page_of, accepted, words):
    with pytest.raises(InputError, match=words):
        page_of(*groups_of_three(["control", "drug"]), accepted_alerts=accepted)


def test_the_advised_command_keeps_every_option_and_ends_the_alert(tmp_path):
    matrix, sheet = simulate.abundances(400, 16, batch_effect=0)
    is_late = np.isin(np.arange(16), [0, *range(9, 16)])
    matrix += np.outer(np.random.default_rng(0).normal(0, 1, 400), is_late)
    run("init", tmp_path / "lab")
    words = written(tmp_path, matrix, sheet.assign(batch=np.where(is_late, "late", "early")))
    options = ["--project", "lab", "--to", "csv", "-p", "author", "Our core", "--fail-on-alert"]
    advised = shlex.split(re.search("Next: fdrkit (.*)", run(*words, *options, cwd=tmp_path, expect=3).stdout)[1])
    assert {*words, *options} <= set(advised)
    run(*advised, cwd=tmp_path)
    assert manifest(tmp_path / "out")["parameters"]["author"] == "Our core"


def test_every_group_is_in_the_legend_and_every_sample_named():
    names = [f"Liver_treatment_number_{number}_day14_of_the_second_series" for number in range(12)]
    table = fdrkit.limrots(*groups_of_three(names), method="limma").tables["differential_samples"]
    (ax,) = plots.sample_components(table).axes
    assert len({text.get_text() for text in ax.get_legend().texts}) == 12
    assert len({text.get_text() for text in ax.texts}) == 36


def test_shortened_labels_stay_distinct():
    rng = np.random.default_rng(0)
    for _ in range(300):
        names = {"".join(rng.choice(["ab_", "c", "long_word_", "1", "-"], rng.integers(1, 12))) for _ in range(5)}
        assert len(set(distinct_labels(names, 10))) == len(names), names


def test_a_groups_cv_is_that_of_the_unlogged_values():
    result = fdrkit.limrots(*groups_of_three(["a", "b"]), method="limma")
    values = np.tile(np.log2([90, 100, 110, 40, 50, 60]), (5, 1))
    assert group_cvs(replace(result.data, values=values), result.design) == pytest.approx([0.1, 0.2])


def test_a_cell_that_excel_would_cut_says_so(tmp_path):
    pytest.importorskip("xlsxwriter")
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/protein_list.csv").write_text(f"list,protein_group\na,{'P12345;' * 30_000}\n")
    write_workbook(tmp_path, {"analysis": "sage"})
    assert pd.read_excel(tmp_path / "report.xlsx", "protein_list")["protein_group"][0].endswith(say("workbook.cut"))


def test_an_export_without_q_values_has_no_column_of_them_in_the_checklist():
    table = simulate.search(2000)[["scan", "score", "is_decoy"]].rename(columns={"scan": "id"})
    items = fdrkit.audit(fdrkit.read(table, score_direction="higher")).tables["reporting_checklist"]
    assert items.set_index("item")["value"]["q_column"] == say("checklist.missing")


def test_the_checklist_and_the_methods_give_the_same_facts(monkeypatch):
    monkeypatch.setattr("fdrkit.report.document.display", lambda *_, **__: None)
    report = Report("entrapment", {"scenario": "optimistic_q", "tool_version": "9.9", "database": "/data/human.fasta"})
    audit = fdrkit.audit(fdrkit.read(report.inputs, **report.read_options), **report.audit_settings)
    items = audit.tables["reporting_checklist"].set_index("item")["value"]
    n_targets = f"{len(audit.tables['protein_groups'].query('accepted and not is_decoy')):,}"
    assert (items["threshold"], items["match_between_runs"]) == ("1%", say("checklist.missing"))
    assert says(items["count"], "checklist.count", n=n_targets, alpha="1%")
    (paragraph,) = contents.build("methods", report, audit).values["paragraphs"]
    assert says(paragraph, "methods.passing", n=n_targets, scope=say("checklist.experiment_wide"))
    assert says(paragraph, "methods.searched", software="DIA-NN 9.9", database="human.fasta")
    assert all(items[name] in paragraph for name in ("q_column", "label_rule"))
    at_alpha = audit.rows("entrapment", *audit.claims).query("alpha == 0.01")["lower_bound_fdp"]
    by_level = audit.tables["entrapment_by_level"].query("stage == 'filtered'")["lower_bound_fdp"]
    worst = fdr(max(*at_alpha, *by_level))
    assert says(paragraph, "methods.entrapment", fdr=worst)
    assert says(items["external_validation"], "checklist.entrapment", fdr=worst)
