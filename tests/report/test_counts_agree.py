"""Every place that states how many protein groups pass states the same number, for any tool and any set of tables."""

import json
import re
from itertools import combinations
from pathlib import Path

import folders
import numpy as np
import pandas as pd
import pytest
from helpers import execute, manifest, says, search_for

import fdrkit
from fdrkit import simulate
from fdrkit.core.markdown import plain
from fdrkit.readers.registry import TOOLS

STUDY = (Path(fdrkit.__file__).parents[1] / "notebooks/diagnostics/study.ipynb").read_text(encoding="utf-8")


def choices(names):
    return [some for n in range(1, len(names) + 1) for some in combinations(names, n)]


def counts_in_report(folder, out, monkeypatch, alpha=0.01, **options):
    """How many of the highest level pass, by where that is said. The methods paragraph is asserted here."""
    shown = []
    monkeypatch.setattr("fdrkit.report.document.display", lambda data, **_: shown.append(data["text/markdown"]))
    execute(STUDY, inputs=str(folder), output_dir=str(out), figures=False, alpha=alpha, **options)
    summary = pd.read_csv(out / "tables/summary.csv").iloc[0]
    (in_multiqc,) = json.loads((out / "fdrkit_mqc.json").read_bytes())["data"].values()
    *_, listed, _, _, passing = (cell.replace(",", "") for cell in manifest(out)["summary_table"][-1])
    assert int(listed) == summary["n_listed"] == in_multiqc["n_listed"]
    assert says(plain(" ".join(shown)), "methods.passing", n=summary["n_passing"])
    again = fdrkit.audit(fdrkit.read(out / "filtered", **options), alpha).tables["summary"].iloc[0]
    counts = {"summary": summary["n_passing"], "page 1": int(passing), "MultiQC": in_multiqc["n_passing"]}
    counts |= {"filtered tables": again["n_listed"], "their audit": again["n_passing"]}
    if summary["unit"] == "protein":
        data = re.search(r'<script id="groups".*?>(.*?)</script>', (out / "proteins.html").read_text("utf-8"))[1]
        page = json.loads(data)
        counts["look-up"] = pd.DataFrame(page["data"], columns=page["columns"])["accepted"].sum()
    return counts


def assert_all_agree(folder, tmp_path, monkeypatch, **parameters):
    counts = counts_in_report(folder, tmp_path / "report", monkeypatch, **parameters)
    assert len(set(counts.values())) == 1, counts
    assert counts["summary"] > 0


@pytest.mark.parametrize(
    ("seed", "make", "names"),
    [
        (seed, make, names)
        for make, tables in (
            (folders.maxquant, ("msms.txt", "evidence.txt", "peptides.txt", "proteinGroups.txt")),
            (folders.fragpipe, ("psm.tsv", "peptide.tsv", "combined_protein.tsv")),
        )
        for seed, names in enumerate(choices(tables))
    ],
    ids=lambda value: "+".join(value) if isinstance(value, tuple) else None,
)
def test_whichever_tables_a_folder_has(seed, make, names, tmp_path, monkeypatch):
    rng = np.random.default_rng(seed)
    options = {"exclude_contaminants": bool(rng.random() < 0.7), "alpha": float(rng.choice([0.01, 0.05]))}
    assert_all_agree(make(tmp_path / "search", seed, names), tmp_path, monkeypatch, **options)


@pytest.mark.parametrize("has_matrix", [True, False])
def test_a_dia_folder_with_or_without_its_matrix(has_matrix, tmp_path, monkeypatch):
    given = simulate.example("study", tmp_path / "search")
    if not has_matrix:
        Path(given["other_tables"][0]).unlink()
    assert_all_agree(tmp_path / "search", tmp_path, monkeypatch)


@pytest.mark.parametrize("tool", sorted(TOOLS.keys() - {"library_results"}))
def test_the_folder_of_each_tool(tool, tmp_path, monkeypatch):
    simulate.write(search_for(tool, 3000), tool, tmp_path / "search")
    # So small a search has too few protein groups to show 1%.
    assert_all_agree(tmp_path / "search", tmp_path, monkeypatch, alpha=0.05)
