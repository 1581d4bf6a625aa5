import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from helpers import COMMAND, Page, is_gone, kernels_of, manifest, run, wait_for

from fdrkit import InputError, simulate
from fdrkit.render import job, project, worker
from fdrkit.render.parameter_files import plan_batch

CORRUPT = "set07"


def make_datasets(folder, count):
    """Datasets that differ in size, so that a report with another's data would show."""
    for number in range(count):
        (path,) = simulate.write(simulate.search(300 + number, seed=number), "table", folder / "data")
        path.rename(path.with_name(f"set{number:02d}.tsv"))
    (folder / "batch.yml").write_text("defaults:\n  to: csv\n  alpha: 5e-2\ndatasets:\n  - glob: data/*.tsv\n")
    return folder / "batch.yml"


def with_one_corrupt(tmp_path, count):
    batch = make_datasets(tmp_path, count)
    path = tmp_path / f"data/{CORRUPT}.tsv"
    path.write_bytes(path.read_bytes()[:-40])
    return batch


def statuses(out):
    return pd.read_csv(out / "index.csv").set_index("dataset")["status"]


def assert_all_the_others(out, count):
    good = {f"set{number:02d}": 300 + number for number in range(count)}
    del good[CORRUPT]
    assert {path.name for path in out.iterdir()} == {*good, "index.html", "index.csv"}
    for name, size in good.items():
        row = pd.read_csv(out / name / "tables/headline.csv").iloc[0]
        assert (row["n_target"] + row["n_decoy"], row["alpha"], manifest(out / name)["inputs"][0]["name"]) == (
            size,
            0.05,
            f"{name}.tsv",
        )
    page = Page(out / "index.html")
    assert f"{CORRUPT}: '{CORRUPT}.tsv' ends in the middle of a row" in page.text
    assert len(set(page.links)) == count - 1
    assert all((out / link).is_file() for link in page.links)


def test_one_corrupt_dataset_of_eight(tmp_path):
    batch, out = with_one_corrupt(tmp_path, 8), tmp_path / "out"
    run("batch", batch, "--out", out, expect=1)
    assert_all_the_others(out, 8)
    written = (out / "set00/manifest.json").stat().st_mtime_ns
    run("batch", batch, "--out", out, expect=1)
    assert statuses(out).value_counts().to_dict() == {"skipped": 7, "failed": 1}
    assert (out / "set00/manifest.json").stat().st_mtime_ns == written


@pytest.mark.usefixtures("jobs_in_this_process")
def test_what_makes_a_job_run_again(tmp_path):
    make_datasets(tmp_path, 5)
    run("init", tmp_path / "mine")
    notebook, out = tmp_path / "mine/notebooks/tools/table.ipynb", tmp_path / "out"
    entries = "".join(f"  - inputs: data/set0{number}.tsv\n" for number in range(4))
    (batch := tmp_path / "batch.yml").write_text(
        f"to: csv\ndatasets:\n{entries}  - inputs: data/set04.tsv\n    notebook: {notebook.relative_to(tmp_path)}\n"
    )
    run("batch", batch, "--out", out)
    with (tmp_path / "data/set01.tsv").open("a") as file:
        file.write("\n")
    batch.write_text(batch.read_text().replace("set02.tsv\n", "set02.tsv\n    alpha: 0.02\n"))
    (out / "set03/tables/checks.csv").unlink()
    notebook.write_bytes(notebook.read_bytes().replace(b"Stability.", b"Firmness."))
    run("batch", batch, "--out", out)
    assert list(statuses(out)) == ["skipped", "done", "done", "done", "done"]


def test_on_dask_with_a_worker_killed_midway(tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs the extra cluster")
    out = tmp_path / "out"
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        options = [
            "--nthreads=1",
            "--no-nanny",
            "--no-dashboard",
            "--host=127.0.0.1",
            f"--local-directory={tmp_path / 'dask'}",
        ]
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, *options]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            arguments = ["batch", with_one_corrupt(tmp_path, 8), "--out", out, "--scheduler", cluster.scheduler_address]
            batch = subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.DEVNULL)
            wait_for(lambda: len(list(out.glob("set*"))) >= 2, 400)
            (orphan,) = wait_for(lambda: kernels_of(workers[0]))
            workers[0].kill()
            assert batch.wait(400) == 1
            assert is_gone(orphan)
            assert_all_the_others(out, 8)
            run(*arguments, expect=1)
            assert statuses(out).value_counts().to_dict() == {"skipped": 7, "failed": 1}
        finally:
            for process in workers:
                process.kill()
                process.wait()


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("{inputs: data/set01.tsv, alpah: 0.1}", "Did you mean 'alpha'"),
        ("{inputs: data/absent.tsv}", "does not exist"),
        ("{glob: 'none/*'}", "matches no file"),
        ("{name: FIRST, inputs: data/set01.tsv}", "same name"),
    ],
)
def test_everything_is_validated_before_the_first_job(tmp_path, entry, words):
    make_datasets(tmp_path, 2).write_text(f"datasets:\n  - {{name: first, inputs: data/set00.tsv}}\n  - {entry}\n")
    assert words in run("batch", tmp_path / "batch.yml", "--out", tmp_path / "out", expect=2).stderr
    assert not (tmp_path / "out").exists()


def test_names_are_distinct_folders_inside_the_output(tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
        (tmp_path / name / "report.tsv").write_text("id\tq\n")
    (batch := tmp_path / "batch.yml").write_text(
        "datasets:\n  - '*/report.tsv'\n  - {name: '../<b>x', inputs: a/report.tsv}\n"
    )
    assert list(plan_batch([batch], tmp_path / "out", "csv", "auto")) == ["a-report", "b-report", "b_x"]
    batch.write_text("datasets: [")
    with pytest.raises(InputError, match="not valid YAML"):
        plan_batch([batch], tmp_path / "out", "csv", "auto")


def test_a_style_edit_changes_the_fingerprint_of_a_rendered_job(tmp_path):
    project.init(tmp_path)
    planned = job.plan({"notebook": str(tmp_path / "notebooks/tools/table.ipynb")}, tmp_path / "out")
    before = job.fingerprint(planned, job.notebook_for(planned), [])
    (tmp_path / "style/report.css").write_text("body { color: navy; }")
    assert job.fingerprint(planned, job.notebook_for(planned), []) != before


def test_names_that_windows_reserves_are_no_folders(tmp_path):
    (batch := tmp_path / "batch.yml").write_text("datasets: [{name: CON}, {name: aux.1}, {name: console.}]")
    assert list(plan_batch([batch], tmp_path / "out", "csv", "auto")) == ["CON_", "aux_.1", "console"]


def test_a_job_that_is_asked_to_stop_tidies_up_without_a_signal(tmp_path):
    with ThreadPoolExecutor() as pool:
        outcome = pool.submit(worker.launch, job.plan({"notebook": "table"}, tmp_path / "out"))
        wait_for(lambda: list(tmp_path.iterdir()))
        (process,) = worker.running
        (kernel,) = kernels_of(process)
        worker.stop(process)
    assert (outcome.result()["status"], is_gone(kernel), list(tmp_path.iterdir())) == ("failed", True, [])
