"""The whole text of some reports on simulated data, and the rules that every template keeps.

After a deliberate change of words, `python tests/report/test_wording.py` writes the pinned files anew. Review the diff.
"""

import json
import re
import sys
import tempfile
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from unittest import mock

import jinja2.meta
import pytest

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT / "tests"))

from helpers import execute, says  # noqa: E402

import fdrkit  # noqa: E402
from fdrkit import simulate  # noqa: E402
from fdrkit.core import markdown  # noqa: E402
from fdrkit.diagnostics.checks.finding import Finding  # noqa: E402
from fdrkit.differential.checks.limma_agreement import CHECK, DISAGREE, Calls  # noqa: E402
from fdrkit.report import Report, contents, templating  # noqa: E402
from fdrkit.report.first_page import first_page  # noqa: E402
from fdrkit.report.templates import Page  # noqa: E402

PINNED = Path(__file__).with_name("pinned")
COMMON_VARIABLES = {"version", "simulated", "alpha", "explain_absence", "is_study"}
TEMPLATES = sorted(ROOT.glob("templates/*.md.j2"))


def filtered(search):
    return search.query("q <= 0.01 and not is_decoy")


REPORTS = {
    "sound": ("mokapot", dict),
    "unfair_decoys": ("sage", lambda: {"scenario": "low_decoys"}),
    "bad_run": ("table", lambda: {"inputs": simulate.write(simulate.search(20_000, "empty_run"), "table", ".")}),
    "dia_without_decoys": (
        "diann",
        lambda: {"inputs": simulate.write(filtered(simulate.dia_search(2000)), "diann", ".")},
    ),
    "default_filter": (
        "fragpipe",
        lambda: {"inputs": simulate.write(filtered(simulate.search(6000)), "fragpipe", ".")},
    ),
    "two_searches": (
        "scope",
        lambda: {
            "inputs": {
                name: simulate.write(simulate.search(8000, name), "table", name) for name in ("sound", "optimistic_q")
            }
        },
    ),
    "entrapment": ("entrapment", dict),
    "p_values": ("pvalues", dict),
    "differential": ("differential", lambda: {"niter": 30}),
    "mixture": ("mixture_pep", dict),
    "study": ("study", dict),
    "study_for_a_client": ("study", lambda: {"edition": "client", "formula": "~ condition"}),
}


def text_of(name):
    """The report's Markdown without its marks for the style filter, its escapes, and what differs between machines."""
    (notebook, parameters), shown = REPORTS[name], []
    content = json.loads(next(ROOT.glob(f"notebooks/*/{notebook}.ipynb")).read_bytes())
    content["cells"] = [cell for cell in content["cells"] if "remove-cell" not in cell["metadata"].get("tags", ())]
    with (
        tempfile.TemporaryDirectory() as folder,
        chdir(folder),
        mock.patch("fdrkit.report.document.display", lambda data, **_: shown.append(data.get("text/markdown", ""))),
        mock.patch("fdrkit.plots.theme.svg_and_pngs", lambda *_: [b"", b""]),
    ):
        execute(json.dumps(content), output_dir=".", **parameters())
    text = re.sub(
        r"\\(.)|</?(?:div|span)[^>]*>|\]\([^)]*\)", lambda found: found[1] or "]" * ("]" in found[0]), "\n".join(shown)
    )
    text = re.sub(r"(?<=Versions:\*\* ).*|[\d,]+ \| [0-9a-f]{16}", "…", text.replace(fdrkit.__version__, "VERSION"))
    return re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m)^ +| +$", "", text)).strip() + "\n"


@pytest.mark.parametrize("name", REPORTS)
def test_the_text_is_the_reviewed_one(name):
    text = text_of(name)
    assert text == (PINNED / f"{name}.md").read_text(encoding="utf-8")
    assert not re.search(r"\b(nan|None(?! of)|valid|on trust|searched apart|are wrong|twin)\b", text)
    assert len(re.findall(r"\w[^\s|]*", text.partition("\n## ")[0])) <= 200


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.name)
def test_a_templates_comment_names_its_variables(path):
    def comment(one):
        return set(re.findall(r"\w+", one.read_text(encoding="utf-8").partition("#}")[0]))

    tree = templating.environment(ROOT).parse(path.read_text(encoding="utf-8"))
    own = {node.name for node in tree.find_all(jinja2.nodes.Name) if node.ctx == "store"}
    used = jinja2.meta.find_undeclared_variables(tree) - own
    assert used <= comment(path) | Page()._helpers().keys() | COMMON_VARIABLES


def test_the_templates_stay_short_and_plain():
    sources = [path.read_text("utf-8") for path in ROOT.glob("templates/*")]
    assert sum(len(re.findall(r"{%[-+]? *(?:el)?if ", source)) for source in sources) <= 120
    assert max(len(line) for source in sources for line in source.splitlines()) <= 120


def test_every_section_has_a_template():
    assert {path.name.removesuffix(".md.j2") for path in TEMPLATES} == {
        *contents.section.BUILDERS,
        "check_rows",
        "checklist",
        "references",
        "test_methods",
        "introduction",
    }


def test_a_second_opinion_alone_does_not_put_the_design_in_doubt(small_table):
    result = fdrkit.limrots(*simulate.abundances(), niter=20)
    findings = {name: one for name, one in result.findings.items() if one.outcome != "alert"}
    calls = Calls(limrots=10, other=90, method="limma")
    findings["limma_agreement"] = Finding(DISAGREE, calls).of(CHECK, **result.data.nouns)
    page = first_page(Report("table", {"inputs": small_table}), replace(result, findings=findings))
    assert (page.severity, page.headline.key) == ("alert", "checks.limma_agreement.headline")
    assert not says([page.box, *page.remarks], "summary.test.cautious")


HOSTILE = "{{7*7}}{%x%}*a*_b_<i>[l](m)#c$d$`e`|"


def hostile_results():
    search = simulate.search(8000, replace(simulate.SCENARIOS["empty_run"], entrapment=True))
    search = search.assign(run=HOSTILE + search["run"].astype(str), protein=HOSTILE + search["protein"].astype(str))
    table = search.rename(columns={"scan": "id", "protein": "proteins", "q": HOSTILE + "q", "score": HOSTILE})
    options = {"q_col": HOSTILE + "q", "score_col": HOSTILE, "score_direction": "higher"}
    yield fdrkit.audit(fdrkit.read(table, **options))
    yield fdrkit.audit(fdrkit.read({HOSTILE: table, "b": table[::2]}, **options))
    yield fdrkit.estimate_peps(fdrkit.read_scores(table, **options))
    matrix, sheet = simulate.abundances()
    sheet[HOSTILE] = HOSTILE + sheet.pop("condition").astype(str)
    yield fdrkit.limrots(matrix.rename(lambda name: HOSTILE + name), sheet, group=HOSTILE, niter=20)
    yield fdrkit.limrots(matrix.rename(lambda name: HOSTILE + name), sheet, group=HOSTILE, method="floor")


def test_users_text_stays_text_in_every_template(small_table, tmp_path, monkeypatch):
    shown, has_text = [], set()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fdrkit.report.document.display", lambda data, **_: shown.append(data.get("text/markdown", "")))
    monkeypatch.setattr("fdrkit.plots.theme.svg_and_pngs", lambda *_: [b"", b""])
    report = Report("table", {"inputs": small_table.rename(tmp_path / f"{HOSTILE}.tsv")})
    for result in hostile_results():
        for name, builder in contents.section.BUILDERS.items():
            if isinstance(result, builder.__annotations__["result"]):
                shown.clear()
                report.section(name, result)
                # A command is code, or is escaped whole.
                unescaped = re.sub(r"\\.", "", "".join(shown))
                assert not re.search(r"\{\{|\{%|\*a\*|_b_|<i>|\[l\]|#c|\$d|`e`|&lt;", unescaped), name
                has_text |= {name} if "{{7*7}}" in markdown.plain("".join(shown)) else set()
    assert has_text >= {
        "summary",
        "runs",
        "comparison",
        "methods",
        "manifest",
        "design",
        "comparisons",
        "samples",
        "top_features",
        "mixture_summary",
    }


if __name__ == "__main__":
    PINNED.mkdir(exist_ok=True)
    for report_name in REPORTS:
        (PINNED / f"{report_name}.md").write_text(text_of(report_name), encoding="utf-8", newline="\n")
