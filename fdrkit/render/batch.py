"""Runs many jobs, as local processes or on Dask. One failure stops nothing else."""

import os
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import fdrkit.readers  # noqa: F401  Threads must not be the first to import it, all at once.
from fdrkit.core.progress import Progress
from fdrkit.errors import InputError, explain, quoted
from fdrkit.render import index, worker
from fdrkit.render.job import Job, fingerprint, input_files, notebook_for
from fdrkit.render.worker import Outcome
from fdrkit.report import manifest
from fdrkit.verify import changed_outputs

_CONNECT_SECONDS = 15


def run_batch(
    jobs: Mapping[str, Job], out: Path, n_jobs: int | None = None, scheduler: str | None = None
) -> dict[str, Outcome]:
    """Run the jobs, write the index, and return each job's outcome in the order given."""
    index.check_destination(out)
    jobs, outcomes = {name: replace(job, is_in_batch=True) for name, job in jobs.items()}, {}
    with Progress("Reports", len(jobs)) as progress:
        for name, outcome in _on_dask(jobs, scheduler) if scheduler else _locally(jobs, n_jobs):
            outcomes[name] = outcome
            progress.write(f"[{len(outcomes)}/{len(jobs)}] {name}: {outcome['status']}")
            progress.advance()
    outcomes = {name: outcomes[name] for name in jobs}
    index.write(out, jobs, outcomes)
    return outcomes


def _unless_done(job: Job) -> Outcome:
    """A report that is up to date needs no process. Inputs that cannot be read are the job's to explain."""
    with suppress(InputError, OSError):
        if (earlier := manifest.read(Path(job.out))) and _is_up_to_date(job, earlier):
            return {"status": "skipped", "manifest": earlier}
    return worker.launch(job)


def _is_up_to_date(job: Job, earlier: manifest.Manifest) -> bool:
    current = fingerprint(job, notebook_for(job), input_files(job))
    archive_is_there = not earlier.get("archive") or Path(job.out, manifest.ARCHIVE).exists()
    return earlier.get("job") == current and archive_is_there and not any(changed_outputs(Path(job.out), earlier))


def _locally(jobs: Mapping[str, Job], n_jobs: int | None) -> Iterator[tuple[str, Outcome]]:
    pool = ThreadPoolExecutor(n_jobs or min(os.cpu_count() or 1, 4))
    try:
        names = {pool.submit(_unless_done, job): name for name, job in jobs.items()}
        for future in as_completed(names):
            error = future.exception()
            yield names[future], {"status": "failed", "error": explain(error)} if error else future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for process in list(worker.running):
            worker.stop(process)
        pool.shutdown()


def _on_dask(jobs: Mapping[str, Job], address: str) -> Iterator[tuple[str, Outcome]]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs the extra cluster: pip install '.[cluster]' in fdrkit's folder.") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {quoted(address)}. Start one, or check the address.") from None
    with client:
        if not client.nthreads():
            print("The scheduler has no workers yet. Waiting for them.", file=sys.stderr)
        # The scheduler gives a lost worker's jobs to another by itself.
        names = {client.submit(_unless_done, job, pure=False): name for name, job in jobs.items()}
        for future in distributed.as_completed(names, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                outcome = {"status": "failed", "error": f"Dask could not run the job: {explain(error)}"}
            yield names[future], outcome
