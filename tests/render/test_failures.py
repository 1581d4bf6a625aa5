"""Bad input, interruption and a full disk: a short message, and nothing lost or left behind."""

import errno
import gzip
import os
import shutil
import signal
import subprocess
import sys

import pytest
from helpers import COMMAND, is_gone, kernels_of, manifest, run, snapshot, wait_for

from fdrkit import simulate
from fdrkit.errors import RunError
from fdrkit.render import job, kernel

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.tsv"], "does not exist"),
        (["empty.tsv"], "is empty"),
        (["cut.tsv"], "truncated"),
        (["cut.gz"], "truncated"),
        (["other.csv"], "not a result file"),
        (["nothing"], "no result"),
        ([], "No input"),
        (["good.tsv", "-p", "alpah", "0.05"], "Did you mean 'alpha'"),
        (["good.tsv", "-p", "alpha", "5"], "less than 1"),
        (["good.tsv", "-p", "niter", "5"], "--notebook differential"),
        (["good.tsv", "-p", "pairs", "absent.txt"], "does not exist"),
        (["good.tsv", "-f", "other.csv"], "name: value"),
        (["good.tsv", "--to", "htm"], "Did you mean 'html'"),
        (["good.tsv", "--tool", "dian"], "Did you mean 'diann'"),
        (["good.tsv", "--notebook", "stabilty"], "Did you mean 'stability'"),
        (["good.tsv", "--out", "inputs"], "not an fdrkit report"),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",
)
def test_bad_input_exits_2_and_leaves_nothing(small_table, tmp_path, arguments, words):
    good = small_table.read_bytes()
    files = {
        "good.tsv": good,
        "empty.tsv": b"",
        "cut.tsv": good[:-40],
        "cut.gz": gzip.compress(good)[:-99],
        "other.csv": b"a,b\n1,2\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "nothing").mkdir()
    before = sorted(tmp_path.rglob("*"))
    message = run("audit", "--out", "new/out", *arguments, expect=2, cwd=tmp_path).stderr
    assert words in message
    assert len(message.splitlines()) <= 3
    assert sorted(tmp_path.rglob("*")) == before


@pytest.fixture(scope="module")
def tables_only_report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("earlier")
    run("audit", *simulate.write(simulate.search(2000), "table", folder), "--out", folder / "out", "--to", "csv")
    return folder / "out"


@pytest.fixture
def earlier(tables_only_report, tmp_path):
    return shutil.copytree(tables_only_report, tmp_path / "reports/out")


@pytest.mark.parametrize("from_inside", [False, True])
def test_a_report_replaces_its_own_files_and_keeps_the_users(small_table, earlier, write, from_inside):
    (earlier / "tables/notes.txt").write_text("mine")
    (earlier / "report.zip").write_text("also mine")
    inode = earlier.stat().st_ino
    run(
        "audit",
        write("id | q\na | 0.001"),
        "--out",
        "." if from_inside else earlier,
        "--to",
        "csv",
        cwd=earlier if from_inside else None,
    )
    assert snapshot(earlier).keys() == {
        "manifest.json",
        "tables/notes.txt",
        "report.zip",
        *manifest(earlier)["outputs"],
    }
    assert "tables/per_run.csv" not in snapshot(earlier)
    assert (earlier.stat().st_ino == inode) == from_inside


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_an_interruption_leaves_the_earlier_report_and_no_kernel(small_table, earlier, name):
    before = snapshot(earlier)
    process = subprocess.Popen([*COMMAND, "audit", small_table, "--out", earlier], stderr=subprocess.PIPE, text=True)
    (running,) = wait_for(lambda: kernels_of(process))
    wait_for(lambda: list(earlier.parent.glob(".*/new/figures")))
    process.send_signal(getattr(signal, name))
    assert "Traceback" not in process.communicate()[1]
    wait_for(lambda: is_gone(running))
    assert snapshot(earlier) == before
    if name == "SIGKILL":
        run("audit", small_table, "--out", earlier, "--to", "csv")
    assert list(earlier.parent.iterdir()) == [earlier]


@posix_only
def test_running_out_of_room_in_the_kernel(small_table, earlier):
    import resource

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    before = snapshot(earlier.parent)
    assert "too large" in run("audit", small_table, "--out", earlier, expect=1, preexec_fn=limit_file_size).stderr
    assert snapshot(earlier.parent) == before


def test_a_full_disk_at_the_last_step(small_table, earlier, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = snapshot(earlier.parent)
    monkeypatch.setattr(job.manifest, "write", full)
    with pytest.raises(OSError, match="No space"):
        job.run(job.plan({"inputs": str(small_table), "alpha": 0.05}, earlier, "csv"))
    assert snapshot(earlier.parent) == before


@pytest.mark.parametrize("failures", [kernel.START_ATTEMPTS - 1, kernel.START_ATTEMPTS])
def test_a_kernel_that_fails_to_start_is_tried_again(small_table, tmp_path, monkeypatch, failures):
    commands = iter([[sys.executable, "-c", "raise SystemExit('port taken')"]] * failures + [kernel.kernel_command()])
    monkeypatch.setattr(kernel, "kernel_command", lambda: next(commands))
    planned = job.plan({"inputs": str(small_table)}, tmp_path / "out", "csv")
    if failures < kernel.START_ATTEMPTS:
        assert job.run(planned)["verdict"] == "NO_ALERT"
    else:
        with pytest.raises(RunError, match="port taken"):
            job.run(planned)


def test_a_failed_run_says_that_the_earlier_report_is_still_there(earlier):
    assert "earlier report in 'out' is still there" in run("audit", "absent.tsv", "--out", earlier, expect=2).stderr


@posix_only
def test_a_loop_of_links(tmp_path):
    (loop := tmp_path / "loop").symlink_to("loop")
    for arguments in (["audit", loop], ["audit", "--notebook", "pep", "--out", loop], ["filter", loop, "--out", "a"]):
        assert "loop. Ch" in run(*arguments, expect=2, cwd=tmp_path).stderr
    for arguments in (["verify", loop], ["batch", loop], ["entrap", loop, "--out", "a"], ["init", loop]):
        run(*arguments, expect=2, cwd=tmp_path)
