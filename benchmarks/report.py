"""What the benchmarks share: timing a call, probing in a new process, and printing tables."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import mrlib

ROUNDS = 5


def timed(system: mrlib.System, workers: int = 1, **options: Any) -> tuple[float, mrlib.Runs]:
    """Time one whole call, by default on one core."""
    began = time.perf_counter()
    runs = mrlib.simulate(system, workers=workers, progress=False, **options)
    return time.perf_counter() - began, runs


def per_attempt(seconds: float, runs: mrlib.Runs) -> float:
    """Divide by the attempts that the runs needed, not by those spent on finished lanes."""
    return seconds * runs.time_step / runs.time.sum()


def peak_megabytes() -> float:
    """Read this process's peak memory. getrusage would report that of its parent."""
    return int(Path("/proc/self/status").read_text("utf-8").split("VmHWM:")[1].split()[0]) / 1e3


def apart(module: str, *arguments: object, **environment: str) -> Any:
    """Run a benchmark's `probe` in a new process."""
    command = [sys.executable, "-m", f"benchmarks.{module}", *map(str, arguments)]
    return json.loads(subprocess.check_output(command, env=os.environ | environment))


def spread(values: list[float], form: str) -> str:
    """Write the median with the range."""
    return f"{statistics.median(values):{form}} ({min(values):{form}} to {max(values):{form}})"


def against(target: float, gains: list[float]) -> str:
    """Write a target, and say so if the median misses it."""
    return f"{target:,}" + ("" if statistics.median(gains) >= target else ", **missed**")


def table(header: str, rows: Iterable[list[str]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    print(f"\n| {header} |\n|" + " --- |" * (header.count("|") + 1))
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
