"""A batch job in a process of its own: `launch` starts one, and `python -m fdrkit.render.worker` is one."""

import _thread
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from fdrkit.errors import explain
from fdrkit.render.folder import earlier_report
from fdrkit.render.job import Job, run

Outcome = dict[str, Any]
"""`status` (`done`, `skipped` or `failed`), and `manifest` or `error`."""

running: set["subprocess.Popen[bytes]"] = set()


def launch(job: Job) -> Outcome:
    """Run a job and wait for it. The process stops, and tidies up, as soon as its standard input closes."""
    with tempfile.TemporaryFile() as answer:
        command = [sys.executable, "-P", "-m", __name__]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=answer, stderr=subprocess.DEVNULL) as process:
            assert process.stdin
            running.add(process)
            try:
                process.stdin.write(json.dumps(asdict(job)).encode() + b"\n")
                process.stdin.flush()
                process.wait()
            finally:
                running.discard(process)
        answer.seek(0)
        try:
            return json.load(answer)
        except ValueError:
            return {
                "status": "failed",
                "error": f"The job's process ended with status {process.returncode} and no result.",
            }


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Ask a job to stop and tidy up. On Windows a signal would kill it outright, and orphan its kernel."""
    with suppress(OSError):
        assert process.stdin
        process.stdin.close()


def _stop_with_parent(pipe: int) -> None:
    # A killed Dask worker cannot stop its job, which would then race the one that replaces it.
    os.read(pipe, 1)
    if sys.platform == "win32":
        _thread.interrupt_main()
    else:
        os.kill(os.getpid(), signal.SIGTERM)


def main() -> None:
    job = Job(**json.loads(sys.stdin.readline()))
    # On Windows, loading a library touches standard input and hangs while a thread reads it. So read a copy.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    threading.Thread(target=_stop_with_parent, args=(pipe,), daemon=True).start()
    try:
        outcome = {"status": "done", "manifest": run(job)}
    except Exception as error:
        outcome = {"status": "failed", "error": explain(error) + earlier_report(Path(job.out))}
    json.dump(outcome, sys.stdout)


if __name__ == "__main__":
    main()
