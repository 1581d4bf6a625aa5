"""A batch's index, and the names that a batch gives."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import Page, run

from fdrkit import InputError, simulate
from fdrkit.render.index import in_counting_order
from fdrkit.render.parameter_files import plan_batch
from fdrkit.render.standing_out import stands_out
from fdrkit.report.multiqc import name_of


@pytest.mark.parametrize("collapsed", [0, 1, 9, 18, 19])
def test_a_collapse_stands_out_and_a_slow_decline_does_not(collapsed):
    counts = np.linspace(8000, 3000, 20)
    assert not stands_out(counts).any()
    counts[collapsed] /= 4
    assert list(np.flatnonzero(stands_out(counts))) == [collapsed]


@pytest.mark.parametrize("size", [4, 6, 12, 30])
def test_bad_days_in_a_row_are_all_marked_wherever_they_lie(size):
    rng = np.random.default_rng(size)
    for length in range(1, min(size // 2, 9) + 1):
        for first in range(size - length + 1):
            counts = 5000 * rng.uniform(0.98, 1.02) ** np.arange(size) * rng.lognormal(0, 0.05, size)
            counts[first : first + length] *= rng.uniform(0, 0.3, length)
            assert list(np.flatnonzero(stands_out(counts.round()))) == list(range(first, first + length))


@pytest.mark.parametrize(
    ("counts", "marked"),
    [
        ([900, 900, 4000, 4000, 4000, 900, 4000, 4000, 900, 900], [0, 1, 5, 8, 9]),
        ([4000, 4000, 4000, 900, 900, 900, 900], [3, 4, 5, 6]),
        ([4000, 4000, 4000, 2500, 1500, 800], [4, 5]),
        ([4000, 12000, 4000], [1]),
        ([4000, np.nan, 4000, 900, 4000], [3]),
        ([4000, 900], []),
        ([9, 3, 10, 11], []),
        (np.geomspace(20000, 1000, 30), []),
        ([8000] * 12 + [3000] * 12, []),
        ([3000] * 5 + [500] + [3000] * 6 + [8000] * 12, [5]),
    ],
)
def test_what_stands_out_is_the_same_in_either_direction(counts, marked):
    counts = np.array(counts, dtype=float)
    assert list(np.flatnonzero(stands_out(counts))) == marked == list(np.flatnonzero(stands_out(counts[::-1])[::-1]))


def test_names_sort_as_people_count_and_a_chosen_order_stays():
    qc, days = ([f"{stem}{number}" for number in range(1, 13)] for stem in ("qc", "day"))
    assert in_counting_order([*sorted(qc), *sorted(days)]) == [*qc, *days]
    for chosen in (days, ["jan", "feb", "mar", "apr"], ["day3", "day2", "day1"]):
        assert in_counting_order(chosen) == chosen


@pytest.mark.parametrize("size", [20, 5000])
def test_sound_batches_seldom_have_one_that_stands_out(size):
    rng = np.random.default_rng(0)
    batches = rng.poisson(size * rng.lognormal(0, 0.15, (100, 20))).astype(float)
    assert sum(stands_out(batch).any() for batch in batches) <= 5


@pytest.mark.usefixtures("jobs_in_this_process")
def test_the_index_marks_the_collapsed_datasets_and_each_report_links_back(tmp_path):
    for day, size in {1: 4000, 2: 3800, 3: 900, 10: 800}.items():
        (path,) = simulate.write(simulate.search(size, seed=day), "table", tmp_path)
        path.rename(tmp_path / f"day{day}.tsv")
    (batch := tmp_path / "batch.yml").write_text("defaults: {figures: false}\ndatasets: ['day*.tsv']\n")
    run("batch", batch, "--out", out := tmp_path / "out", "--to", "html")
    index = pd.read_csv(out / "index.csv")
    assert list(index["dataset"]) == ["day1", "day2", "day3", "day10"]
    assert list(index["stands_out"]) == [False, False, True, True]
    assert (out / "index.html").read_text("utf-8").count('<span class="odd">day10</span>') == 2
    summary = pd.read_csv(out / "day2/tables/summary.csv").iloc[0]
    assert list(index.loc[1, ["recommendation", "n_passing"]]) == list(summary[["recommendation", "n_passing"]])
    assert Page(out / "index.html").text.count("Stands out") == 2
    assert "../index.html" in Page(out / "day2/report.html").links
    assert len({next(iter(json.loads(path.read_bytes())["data"])) for path in out.glob("*/*_mqc.json")}) == 4


def test_a_repeated_key_is_refused_and_names_stay_as_typed(tmp_path):
    (batch := tmp_path / "batch.yml").write_text("datasets:\n  20250815_01: {}\n  1.10: {}\n  no: {}\n  010: {}\n")
    assert list(plan_batch([batch], tmp_path / "out", "csv", "auto")) == ["20250815_01", "1.10", "no", "010"]
    batch.write_text("datasets:\n  - {name: 20250815_01}\n")
    assert list(plan_batch([batch], tmp_path / "out", "csv", "auto")) == ["20250815_01"]
    batch.write_text("datasets:\n  hela: {}\n  hela: {alpha: 0.05}\n")
    with pytest.raises(InputError, match="hela"):
        plan_batch([batch], tmp_path / "out", "csv", "auto")


def test_two_maxquant_projects_have_two_rows_in_multiqc(tmp_path):
    names = [name_of([tmp_path / project / "combined/txt/msms.txt"], "report", "a") for project in ("heart", "liver")]
    assert ["heart" in names[0], "liver" in names[1]] == [True, True]
