"""What a notebook's own cells can show, and what happens when they are changed or run again."""

import io
import json
import re
from pathlib import Path

import matplotlib as mpl
import pandas as pd
import pytest
from helpers import as_list, manifest
from matplotlib.figure import Figure
from PIL import Image

import fdrkit
from fdrkit import InputError, plots, simulate
from fdrkit.core.messages import say
from fdrkit.report import Report, sections

ROOT = Path(__file__).parents[2]


@pytest.fixture
def shown(monkeypatch):
    """Everything that is displayed: text without its escapes, and pictures as bytes."""
    outputs = []

    def display(data, **_):
        outputs.append(data.get("image/png") or re.sub(r"\\(.)|</?div[^>]*>", r"\1", data["text/markdown"]).strip())

    monkeypatch.setattr("fdrkit.report.document.display", display)
    return outputs


def curve(*values):
    figure = Figure((3, 2))
    figure.subplots().plot(values)
    return figure


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/diagnostics/*")), ids=lambda path: path.stem)
def test_a_diagnostic_notebook_shows_its_work_in_short_cells(path):
    cells = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "code"][1:]
    code = "".join(line for cell in cells for line in cell["source"])
    assert all(words in code for words in ("report.section(", "report.save("))
    assert max(len(cell["source"]) for cell in cells) <= 16


def test_a_figure_and_a_frame_are_taken_as_they_are(shown, small_table, tmp_path):
    report = Report("table", {"inputs": small_table, "output_dir": tmp_path / "out"})
    report.figure(curve(1, 2), caption="Mine")
    report.figure("old", "The first form", lambda ax: ax.plot([1, 3]))
    report.table(pd.DataFrame({"run": ["<a>"], "FDR_hat": [0.0123], "my_count": [12345]}), caption="My table")
    report.table("The first form", ["A"], [[1]])
    report.save({})
    texts = [text for text in shown if isinstance(text, str)]
    assert texts[:2] == [f"**{say('captions.figure')}** {caption}" for caption in ("Mine", "The first form")]
    lead = f"**{say('captions.table')}**"
    assert all(words in texts[2] for words in (f"{lead} My table", "| My count |", "| <a> | 1.2% | 12,345 |"))
    assert texts[3].startswith(f"{lead} The first form")
    assert {"figures/figure_1.svg", "figures/old.png"} <= manifest(tmp_path / "out")["outputs"].keys()


def test_a_wide_frame_is_cut_into_tables_that_fit_the_page(shown, small_table):
    Report("table", {"inputs": small_table}).table(pd.DataFrame({f"c{n}": [n] for n in range(12)}), caption="Wide")
    headings = [text.splitlines()[0].strip("| ").split(" | ") for text in shown[0].split("\n\n") if "|" in text]
    assert [len(row) for row in headings] == [6, 6, 2]
    assert {name for row in headings for name in row} == {f"C{n}" for n in range(12)}


def test_plots_and_audits_show_themselves_in_jupyter():
    audit = fdrkit.audit(as_list(simulate.search(5000, "optimistic_q")))
    assert Image.open(io.BytesIO(plots.accepted(audit.tables["stability"])._repr_png_())).width > 500
    assert all(words in audit._repr_markdown_() for words in ("**Alert", "| Peptides |", "| Proteins |"))


def test_a_users_matplotlib_settings_are_kept():
    table = fdrkit.diagnostics.stability(as_list(simulate.search(2000)))
    mine = {"axes.labelsize": 17, "axes.prop_cycle": mpl.cycler(color=["#123456"]), "axes.facecolor": "ivory"}
    with mpl.rc_context(mine):
        (ax,) = plots.accepted(table).axes
    assert (ax.xaxis.label.get_size(), ax.lines[0].get_color()) == (17, "#123456")
    assert ax.get_facecolor() == mpl.colors.to_rgba("ivory")


def test_a_changed_setting_is_never_passed_over_in_silence(shown, small_table):
    variables = {"inputs": small_table, "alpha": 0.01, "figures": False}
    report, lists = Report("table", variables), fdrkit.read(small_table)
    audit = fdrkit.audit(lists, **report.audit_settings)
    variables["alpha"] = 0.05
    sections.stability(report, audit)
    assert "out of date: alpha changed" in shown[-1]
    shown.clear()
    sections.stability(report, audit := fdrkit.audit(lists, **report.audit_settings))
    assert (audit.settings.alpha, report.parameters["alpha"]) == (0.05, 0.05)
    assert "out of date" not in " ".join(shown)
    variables["alpha"] = 5
    with pytest.raises(InputError, match="less than 1"):
        _ = report.audit_settings


def test_a_cell_that_is_run_again_saves_no_second_figure(shown, small_table):
    report = Report("table", {"inputs": small_table})
    for execution, caption in enumerate("abab"):
        report.figure(curve(1, execution), caption=caption)
    assert report.captions == {"figure_1": "a", "figure_2": "b"}


@pytest.mark.parametrize(("name", "meant"), [("input", "inputs"), ("file", "inputs"), ("alpah", "alpha")])
def test_a_mistyped_parameter_is_refused(name, meant):
    history = ["", "inputs = None\nalpha = 0.01", f"# Injected Parameters\n{name} = 'x'"]
    with pytest.raises(InputError, match=f"Did you mean '{meant}'"):
        Report("table", {"_ih": history, "inputs": None, name: "x"})


def test_a_notebooks_own_parameter_may_resemble_one_of_fdrkits(small_table):
    history = ["alphas2 = 1", "# Parameters\nalphas2 = 2"]
    assert not Report("table", {"_ih": history, "inputs": small_table, "alphas2": 2}).is_simulated


def test_multiqc_gets_the_verdict_and_the_levels(shown, small_table, tmp_path):
    report = Report("table", {"inputs": small_table, "output_dir": tmp_path, "figures": False, "title": "<b>"})
    sections.verdict(report, audit := fdrkit.audit(fdrkit.read(small_table)))
    report.save(audit.tables)
    content = json.loads((tmp_path / "fdrkit_mqc.json").read_bytes())
    row, levels = content["data"]["&lt;b&gt;"], audit.tables["error_by_level"].set_index("unit")
    assert (content["plot_type"], row["verdict"], row.keys() - content["headers"].keys()) == (
        "table",
        "No alert",
        set(),
    )
    assert row["protein_n"] == levels["n_accepted"]["protein"]
    assert row["peptide_fdr"] == pytest.approx(100 * levels["fdr"]["peptide"], abs=1e-4)
