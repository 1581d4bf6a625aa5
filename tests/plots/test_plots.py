"""Figures on odd lists, and as public functions."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers import as_list, says
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from PIL import Image

import fdrkit
from fdrkit import plots, simulate
from fdrkit.core.messages import say
from fdrkit.plots import theme
from fdrkit.report import Report, sections

SECTIONS = """verdict levels subgroups mass_error stability sensitivity scope runs equal_chance equal_chance_bands pep
pep_bins p_values p_value_strata proteins picked_proteins entrapment entrapment_thresholds entrapment_by_run methods
checks_in_detail flags"""
ODD = {
    "one row": lambda search: search[~search["is_decoy"]][:1],
    "nothing accepted": lambda search: search.assign(q=0.5 + search["q"]),
    "all q zero": lambda search: search.assign(q=0.0, pep=0.0),
    "no decoys": lambda search: search[~search["is_decoy"]],
    "no decoy accepted": lambda search: search[~search["is_decoy"] | (search["q"] > 0.25)],
    "decoys filtered out": lambda search: search[
        (search["q"] <= 0.05) & (~search["is_decoy"] | (search["scan"] % 30 == 0))
    ],
    "one score": lambda search: search.assign(score=1.0),
    "an empty run": lambda search: search.assign(q=search["q"].where(search["run"] == "simulated_1", 1)),
    "a run for each ten rows": lambda search: search.assign(run=(search["scan"] // 10).astype(str)),
}


@pytest.fixture
def figures(monkeypatch):
    """The figures that a report is given, laid out but not encoded."""
    given = []

    def keep(figure, *_):
        figure.draw_without_rendering()
        given.append(figure)
        return [b"", b""]

    monkeypatch.setattr(theme, "svg_and_pngs", keep)
    return given


@pytest.mark.parametrize("case", ODD)
def test_odd_lists_give_no_empty_panel_and_no_nan(case, small_table, figures, monkeypatch):
    audit = fdrkit.audit(as_list(ODD[case](simulate.search(3000, "sound_entrapment")), r=1))
    shown = []
    monkeypatch.setattr("fdrkit.report.document.display", lambda data, **_: shown.append(data.get("text/markdown", "")))
    report = Report("table", {"inputs": small_table})
    for name in SECTIONS.split():
        getattr(sections, name)(report, audit)
    assert "nan" not in " ".join(shown).lower().split()
    assert figures
    for name, figure in zip(report.captions, figures, strict=True):
        for ax in figure.axes:
            curves = [
                line
                for line in ax.lines
                if line.get_linestyle() not in ("--", ":") and np.isfinite(line.get_ydata()).any()
            ]
            assert curves or ax.patches or ax.images or ax.collections, name


def test_runs_that_accept_nothing_have_no_overlap_to_report(small_table, monkeypatch):
    shown = []
    monkeypatch.setattr("fdrkit.report.document.display", lambda data, **_: shown.append(data.get("text/markdown", "")))
    report, search = Report("table", {"inputs": small_table, "figures": False}), simulate.search(3000)
    for rows, has_overlap in ((search, True), (ODD["nothing accepted"](search), False)):
        shown.clear()
        sections.runs(report, fdrkit.audit(as_list(rows)))
        assert bool(says(" ".join(shown), "runs.overlap")) == has_overlap


def test_a_plot_is_a_function_of_its_table():
    table = fdrkit.diagnostics.stability(as_list(simulate.search(3000)))
    figure = plots.decoy_counts(table, alpha=0.01)
    assert isinstance(figure, Figure)
    assert list(figure.axes[0].lines[0].get_ydata()) == list(table["D_alpha"][table["D_alpha"] > 0])
    assert plots.save(figure, "svg") == plots.save(plots.decoy_counts(table, alpha=0.01), "svg")


def test_labels_drop_what_all_names_share():
    assert theme.drawable_labels(["2024_QE_HeLa_A1", "2024_QE_HeLa_B2"], 5, "figure.run_n") == ["…A1", "…B2"]
    assert theme.drawable_labels(["試料", "b"], 12, "figure.run_n") == [say("figure.run_n", n=1), "b"]


def test_runs_lose_as_many_shared_words_as_it_takes_to_name_them():
    runs = [f"2024_QE_HeLa_{well}" for well in ("A1", "A2", "B1", "B2", "C1", "C2")]
    rows = simulate.search(3000)
    table = fdrkit.diagnostics.per_run(as_list(rows.assign(run=np.resize(runs, len(rows)))))
    labels = [one.get_text() for one in plots.per_run(table, size=(3, 2.5)).axes[0].get_xticklabels()]
    assert labels == [f"…{run[-2:]}" for run in runs]


def test_runs_that_differ_only_in_the_middle_keep_different_labels():
    runs = [f"20240101QExactiveHeLa{name}standardgradient120min" for name in "ABC"]
    table = pd.DataFrame({"run1": np.tile(runs, 3), "run2": np.repeat(runs, 3), "jaccard": 0.5})
    assert len({one.get_text() for one in plots.run_overlap(table).axes[0].get_yticklabels()}) == 3


def test_a_thousand_runs_are_numbered_sparsely():
    runs = pd.Series(range(1000)).astype(str)
    table = pd.DataFrame({"run1": np.tile(runs, 1000), "run2": np.repeat(runs.to_numpy(), 1000), "jaccard": 0.5})
    assert len(plots.run_overlap(table).axes[0].get_yticks()) < 10


@pytest.mark.parametrize("tool", ["diann", "sage"])
def test_figures_fit_a_journals_column_and_name_things_in_words(tool, tmp_path, figures, monkeypatch):
    search = simulate.dia_search(2000) if tool == "diann" else simulate.search(5000, "sound_entrapment")
    files = simulate.write(search, tool, tmp_path)
    monkeypatch.setattr("fdrkit.report.document.display", lambda *_, **__: None)
    report, audit = Report("table", {"inputs": files, "figure_width": 3.3}), fdrkit.audit(fdrkit.read(files))
    for name in SECTIONS.split():
        getattr(sections, name)(report, audit)
    for name, figure in zip(report.captions, figures, strict=True):
        box = figure.get_tightbbox()
        assert figure.get_figwidth() == 3.3
        assert box.x0 > -0.02 and box.x1 < 3.32, name
        assert not [text for legend in figure.findobj(Legend) for text in legend.texts if "_" in text.get_text()], name


def test_a_figure_that_is_drawn_once_looks_as_matplotlib_draws_it():
    figure = plots.distribution(fdrkit.diagnostics.score_distribution(as_list(simulate.search(3000))))
    once, again = (
        Image.open(io.BytesIO(png)) for png in (theme.svg_and_pngs(figure, 150)[1], plots.save(figure, "png"))
    )
    assert (once.size, once.info["dpi"]) == (again.size, again.info["dpi"])
    blurred = [np.asarray(one.convert("L").reduce(15), dtype=float) for one in (once, again)]
    assert np.abs(np.subtract(*blurred)).mean() < 1 < np.abs(blurred[0] - 255).mean()
    figure.axes[0].set_title("Mine", fontfamily="DejaVu Serif")
    assert theme.svg_and_pngs(figure, 150)[1] == plots.save(figure, "png")
