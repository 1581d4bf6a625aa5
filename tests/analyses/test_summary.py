"""The recommendation and the counts beside it, which must be true of the file."""

import re

import pandas as pd
import pytest
from conftest import SHARED
from helpers import as_list, only, run, said

import fdrkit
from fdrkit import simulate
from fdrkit.core.messages import say

FOLDERS = ("data/*/*", "more-data/*/*", "exports/*")
REAL = sorted(path for folder in FOLDERS for path in SHARED.glob(folder) if path.is_file())


def summary_of(source, **options):
    return only(fdrkit.audit(fdrkit.read(source, **options)).summaries)


@pytest.mark.parametrize(
    ("scenario", "keep", "recommendation", "evidence"),
    [
        ("repeats", "q <= 1", "FILTER", "decoys"),
        ("repeats", "q <= 0.01 and not is_decoy", "FILTER", "tool"),
        ("low_decoys", "q <= 1", "UNRELIABLE", "decoys"),
        ("optimistic_q", "q <= 1", "FILTER", "decoys"),
        ("sound", "q <= 0.0005 and not is_decoy", "READY", "tool"),
        ("sound", "q > 0.05", "UNKNOWN", None),
    ],
)
def test_the_recommendation(scenario, keep, recommendation, evidence):
    audit = fdrkit.audit(as_list(simulate.search(20_000, scenario).query(keep)))
    row = audit.tables["summary"].iloc[0]
    assert (audit.recommendation, row["recommendation"]) == (recommendation, recommendation)
    assert only(audit.summaries).evidence == evidence
    assert pd.notna(row["filter_level"]) == (recommendation == "FILTER")


def test_the_order_of_the_rows_does_not_matter():
    search = simulate.search(6000, "repeats")
    first, second = (
        fdrkit.audit(as_list(rows)).tables["summary"] for rows in (search, search.sample(frac=1, random_state=1))
    )
    pd.testing.assert_frame_equal(first, second)


def test_a_looser_fdr_passes_no_fewer():
    ids = as_list(simulate.search(6000, "repeats"))
    passing = [only(fdrkit.audit(ids, alpha).summaries).n_passing for alpha in (0.005, 0.01, 0.05, 0.1)]
    assert passing == sorted(set(passing))


def test_contaminants_and_groups_of_one_peptide_are_counted():
    proteins = ["P1", "P1", "P2", "CON__P3", "sp|Cont_P4|X", "sp|Cont_P4|X"]
    rows = pd.DataFrame({"id": range(6), "q": 0.0001, "peptide": [f"PEPT{c}K" for c in "ACDEFG"], "proteins": proteins})
    summary = summary_of(rows)
    assert (summary.n_listed, summary.n_passing, summary.n_one_peptide, summary.n_contaminants) == (4, 4, 2, 2)


@pytest.mark.parametrize("path", [path for path in REAL if path.parent.name != "searches"], ids=lambda path: path.name)
def test_n_passing_is_what_the_filter_writes(path, tmp_path):
    try:
        summary = summary_of(path)
    except fdrkit.InputError:
        pytest.skip("this file is refused, which tests/readers covers")
    assert summary.recommendation in ("READY", "FILTER", "UNRELIABLE", "UNKNOWN")
    ending = next((one for one in (".parquet", ".xlsx") if one in path.suffixes), ".tsv")
    level = ["--level", summary.unit] if summary.unit != "identification" else []
    out = tmp_path / f"kept{ending}"
    printed = run("filter", path, *level, "--out", out, expect=0 if summary.n_passing else 2).stdout
    if summary.n_passing:
        assert printed.startswith(f"Kept {summary.n_passing:,} of the {summary.n_listed:,} ")
    if summary.n_passing and summary.unit == "protein":
        assert len(pd.read_csv(f"{out}.protein_groups.csv")) == summary.n_passing


def test_every_table_of_a_filtered_export_is_taken_whole(data, more_data):
    proteins = more_data / "fragpipe/prest_A1.protein.tsv"
    targets = pd.read_csv(proteins, sep="\t")["Protein"].loc[lambda names: ~names.str.startswith("rev_")]
    assert summary_of([data / "fragpipe/prest_A1.psm.tsv", proteins]).n_listed == len(targets) == 425


def test_the_channels_of_a_precursor_are_one_precursor_and_can_all_fail():
    rows = pd.DataFrame(
        {"Run": "a", "Channel": channel, "Precursor.Id": f"PEP{n}K2", "Stripped.Sequence": f"PEP{n}K", "Q.Value": 1e-4}
        | {"Protein.Group": f"P{n // 2}", "Global.Q.Value": 1e-4, "Channel.Q.Value": 0.02 + n / 1000}
        for n in range(40)
        for channel in "04"
    )
    summary = summary_of(rows, tool="diann")
    precursors, *_, groups = summary.levels
    assert (summary.recommendation, precursors.error.n_accepted, groups.error.n_accepted) == ("UNKNOWN", 40, 20)
    assert all(level.n_passing == 0 and level.error.highest > 0.01 for level in summary.levels)


def test_a_rounded_q_yields_to_proteome_discoverers_confidence():
    rows = pd.DataFrame(
        {
            "Protein FDR Confidence: Combined": ["High"] * 3 + ["Medium"] * 3,
            "Accession": [f"P{n}" for n in range(6)],
            "Exp. q-value: Combined": [0, 0.005, 0.01, 0.01, 0.01, 0.03],
        }
    )
    assert summary_of(rows, tool="proteome_discoverer").n_passing == 3


@pytest.mark.parametrize(("last_q", "n_passing"), [(0.0104, 200), (0.012, 199)])
def test_maxquant_passed_the_groups_just_past_its_filter(last_q, n_passing):
    names = [f"P{n}" for n in range(200)]
    rows = pd.DataFrame({"Majority protein IDs": names, "Q-value": [0.001] * 199 + [last_q], "Reverse": None})
    assert summary_of(rows, tool="maxquant").n_passing == n_passing


def pattern(key, **values):
    return said(key, **{"alpha": "1%", "level": say("levels.protein.many"), **values}).pattern


ON_THE_TERMINAL = {
    "diann_channels_all_fail": rf"{pattern('summary.nothing_passes')}\. {pattern('summary.passing', n=0, total=60)}.*"
    rf"{pattern('levels.precursor.title')} +120 +\d\d%",
    "discoverer_rounded_q": pattern("summary.passing", n=400, total=500),
    "maxquant_q_just_past_the_filter": rf"{pattern('summary.ready')}\..*"
    rf"1,020 +0\.98% +{pattern('evidence.decoys')} +1,020",
    "maxquant_site_only_groups_unsaid": pattern("summary.site_only", n=60, among="27%", whole="2.4%"),
}


@pytest.mark.parametrize("case", ON_THE_TERMINAL)
def test_the_terminal_on_the_shared_cases(data, tmp_path, case):
    printed = run("audit", SHARED / "more-faults" / case, "--to", "csv", "--out", tmp_path).stdout
    assert re.search(ON_THE_TERMINAL[case], printed, re.DOTALL), printed
