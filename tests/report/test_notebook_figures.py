"""The figures that the diagnostic notebooks draw for themselves, and pass to their sections."""

import re
from pathlib import Path

import pytest
from helpers import execute, manifest

import fdrkit
from fdrkit import simulate
from fdrkit.report import Report

NOTEBOOKS = sorted((Path(fdrkit.__file__).parents[1] / "notebooks/diagnostics").glob("*.ipynb"))


def what_is_drawn(figure):
    """Each panel's words, and how many points or shapes it has."""
    return [
        (ax.get_xlabel(), ax.get_ylabel(), sorted(len(line.get_xdata()) for line in ax.lines), len(ax.patches))
        for ax in figure.axes
    ]


def figures_of(notebook, monkeypatch, **parameters):
    """Each figure that reaches the report, by its name, and the names of those that the notebook's own code drew."""
    shown, drawn, draw = {}, [], Report.draw
    with monkeypatch.context() as patch:
        patch.setattr("fdrkit.report.document.display", lambda *_, **__: None)
        patch.setattr(Report, "_picture", lambda _, figure, name, __: shown.update({name: figure} if figure else {}))
        patch.setattr(Report, "draw", lambda *panels, **size: drawn.append(draw(*panels, **size)) or drawn[-1])
        execute(notebook, niter=20, **parameters)
    return shown, [name for name, figure in shown.items() if any(figure is one for one in drawn)]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_draws_its_main_figure_as_its_section_would(path, monkeypatch):
    text = path.read_text(encoding="utf-8")
    shown, own = figures_of(text, monkeypatch)
    assert own
    usual, _ = figures_of(re.sub(r", figure=\w+", "", text), monkeypatch)
    for name in own:
        assert what_is_drawn(shown[name]) == what_is_drawn(usual[name])


@pytest.mark.parametrize("name", ["stability", "equal_chance", "pep", "scope", "proteins", "pvalues", "entrapment"])
def test_an_export_without_decoys_or_peps_still_gets_its_report(name, tmp_path, monkeypatch):
    rows = simulate.search(1500).query("not is_decoy and q <= 0.01")[["scan", "q"]].rename(columns={"scan": "id"})
    rows.to_csv(path := tmp_path / "accepted.csv", index=False)
    notebook = next(one for one in NOTEBOOKS if one.stem == name).read_text(encoding="utf-8")
    figures_of(notebook, monkeypatch, inputs=str(path), output_dir=str(tmp_path / "out"))
    assert manifest(tmp_path / "out")["lists"]["table"]["n_target"] == len(rows)


def test_a_replaced_figure_has_its_own_caption(small_table, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr("fdrkit.report.document.display", lambda data, **_: shown.append(data))
    report = Report("table", {"inputs": small_table, "output_dir": tmp_path})
    audit = fdrkit.audit(fdrkit.read(small_table))
    figure = report.draw(lambda ax: ax.plot([1, 2]))
    report.section("equal_chance", audit, figure=figure, caption="Only *mine*.")
    report.save(audit.tables)
    assert manifest(tmp_path)["figures"]["equal_chance"].strip() == "Only *mine*."
    assert r"Only \*mine\*" in " ".join(one.get("text/markdown", "") for one in shown)
    assert report.draw(lambda ax: ax.plot([1, 2]), lambda ax: None) is None
