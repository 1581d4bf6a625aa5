"""What many rows, runs and files need, at a small size."""

import platform
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from helpers import run, says, wait_for

import fdrkit
from fdrkit import diagnostics, simulate
from fdrkit.core import progress
from fdrkit.core.codes import has_repeats
from fdrkit.diagnostics.scope import stand_apart
from fdrkit.files import source
from fdrkit.simulate.writers import diann_report


@pytest.mark.parametrize("seed", range(3))
def test_parquet_reads_as_the_same_rows_do_even_where_a_precursor_changes_its_proteins(seed, tmp_path, monkeypatch):
    monkeypatch.setattr("fdrkit.files.parquet.BATCH_ROWS", 700)
    monkeypatch.setattr("fdrkit.files.parquet._MOST_BYTES_PER_CODED_ROW", 4 * seed)
    monkeypatch.setattr("fdrkit.core.codes._BLOCK_ROWS", 500)
    rng, search = np.random.default_rng(seed), simulate.dia_search(1500, runs=4, seed=seed)
    table = diann_report(search).astype(
        dict.fromkeys(("Run", "Precursor.Id", "Stripped.Sequence", "Protein.Group"), object)
    )
    # A target and its decoy share a key here, and some rows break the rule that the rest belongs to the precursor.
    table["Precursor.Lib.Index"] = search["pair"] - 5 * seed
    for name in ("Protein.Group", "Stripped.Sequence", "Global.Q.Value"):
        table[name] = table[name].mask(rng.random(len(table)) < 0.02, rng.permutation(table[name].to_numpy()))
    table.loc[rng.random(len(table)) < 0.01, "Stripped.Sequence"] = None
    table.to_parquet(path := tmp_path / "report.parquet", row_group_size=1100)
    lists = fdrkit.read(path)
    for field, heading in {
        "id": "Precursor.Id",
        "peptide": "Stripped.Sequence",
        "protein_group": "Protein.Group",
    }.items():
        assert list(lists["run_precursor"][field].astype(object).fillna("")) == list(table[heading].fillna(""))
    best = table.groupby(["Protein.Group", "Decoy"])["Global.PG.Q.Value"].min()
    assert sorted(lists["protein_group_global"]["q"]) == sorted(best)
    in_batches = fdrkit.audit(lists).tables
    monkeypatch.undo()
    for name, whole in fdrkit.audit(fdrkit.read(table)).tables.items():
        pd.testing.assert_frame_equal(in_batches[name], whole, obj=name)


def test_very_many_runs_get_a_summary_each(monkeypatch):
    lists = fdrkit.read(diann_report(simulate.dia_search(1500, runs=5)))
    pairs = diagnostics.run_jaccard(ids := lists["run_precursor"]).query("run1 != run2").groupby("run1", observed=True)
    for module in ("fdrkit.diagnostics.scope", "fdrkit.analyses.audit"):
        monkeypatch.setattr(sys.modules[module], "MOST_RUNS_PAIRED", 4)
    summary = diagnostics.run_jaccard(ids)
    np.testing.assert_allclose(summary[["jaccard", "median_jaccard"]], pairs["jaccard"].agg(["max", "median"]))
    assert (
        list(stand_apart(diagnostics.per_run(ids), summary.assign(jaccard=[0.1, 1, 1, 1, 1]))) == [True] + [False] * 4
    )
    assert says(fdrkit.audit(lists).warnings, "notes.many_runs")


def test_running_out_of_memory_is_called_that(tmp_path, monkeypatch):
    (path,) = simulate.write(simulate.dia_search(300), "diann", tmp_path)

    def fail(*_):
        raise pa.ArrowMemoryError("malloc of size 64 failed")

    monkeypatch.setattr("fdrkit.files.parquet._column", fail)
    assert "ran out of memory" in run("filter", path, "--out", tmp_path / "kept.parquet", expect=1).stderr


def test_a_long_step_is_not_silent(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_MOST_SECONDS_SILENT", 0)
    with progress.Progress("Reading the input", 3):
        assert wait_for(lambda: capsys.readouterr().err).startswith("Reading the input: 0% done")


def test_reading_a_large_file_shows_the_share_that_is_done(small_table, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(source, "_FEWEST_BYTES_SHOWN", 0)
    with small_table.open("rb", buffering=0) as file, source.progress_through(source.inspect(small_table, bool), file):
        file.read(small_table.stat().st_size // 4)
        assert wait_for(lambda: capsys.readouterr().err).startswith(f"Reading {small_table.name}: 25% done")


@pytest.mark.parametrize("n_runs", [0, 2, 90])
def test_repeated_rows_are_found_however_many_runs_there_are(n_runs):
    table = pd.DataFrame({"id": pd.Categorical([*map(str, range(100)), None] * 2), "is_decoy": np.arange(202) > 100})
    if n_runs:
        table["run"] = pd.Categorical((np.arange(202) % n_runs).astype(str))
    assert not has_repeats(table)
    for row in (0, 100, 201):
        assert has_repeats(pd.concat([table, table[row : row + 1]]))


STALLED = """
import sys, time, fdrkit.cli, fdrkit.cli.filtered_file as filtering, fdrkit.analyses.entrap as entrapping
filtering.copy_rows = entrapping._write = lambda *_: (print(flush=True), time.sleep(600))
fdrkit.cli.main(sys.argv[1:])
"""


@pytest.mark.skipif(platform.system() == "Windows", reason="it has no such signals")
@pytest.mark.parametrize("command", ["filter", "entrap"])
def test_a_hangup_cleans_up_and_the_next_run_clears_what_a_kill_left(command, small_table, tmp_path):
    (fasta := tmp_path / "target.fasta").write_text(">P1\nANMMSYADTYFGKVLQFVFHPCAKDLYDHHWEMFK\n")
    (out := tmp_path / "out").mkdir()
    words = [command, *((small_table, "--out", out / "kept.tsv") if command == "filter" else (fasta, "--out", out))]
    for number, n_left in ((signal.SIGHUP, 0), (signal.SIGKILL, 1)):
        with subprocess.Popen(
            [sys.executable, "-c", STALLED, *words], stdout=subprocess.PIPE, preexec_fn=hear_hangups
        ) as process:
            process.stdout.readline()
            process.send_signal(number)
        assert len(list(out.iterdir())) == n_left
    run(*words)
    assert not list(out.glob(".*"))


def hear_hangups():
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
