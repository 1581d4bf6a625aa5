"""Timing and peak memory, for the other benchmarks."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import psutil

FDRKIT = [sys.executable, "-m", "fdrkit"]


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    output: str


def command(arguments: list[Any], repeats: int = 1) -> Cost:
    """The median run of a command, with the peak memory of it and its children together."""
    return sorted(_once([str(argument) for argument in arguments]) for _ in range(repeats))[repeats // 2]


def fdrkit_command(*arguments: Any, repeats: int = 1) -> Cost:
    return command([*FDRKIT, *arguments], repeats)


def in_new_process(script: str, *arguments: Any) -> tuple[dict[str, float], float]:
    """Run a benchmark's `--stage`, which prints its timings as JSON. Returns them and the peak memory."""
    cost = command([sys.executable, script, "--stage", *arguments])
    return json.loads(cost.output), cost.gigabytes


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _once(arguments: list[str]) -> Cost:
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    while True:
        try:
            output, errors = process.communicate(timeout=0.05)
            break
        except subprocess.TimeoutExpired:
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
    if process.returncode:
        sys.exit(errors)
    return Cost(time.perf_counter() - start, peak / 1e9, output)
