"""Time each notebook from its stored samples on one core. Linux only."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.report import table
from mrlib.paper import contents


def run_all(notebook: Path) -> list[str]:
    """Run one notebook with no compiled kernels cached, as on a fresh Binder."""
    with tempfile.TemporaryDirectory() as out:
        command = [str(Path(sys.executable).parent / "mrlib"), "reproduce", "--stored"]
        command += ["--out", out, "--only", notebook.stem]
        began, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": out}
        process = subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{notebook.name} failed")
    return [notebook.stem, f"{time.perf_counter() - began:.0f}", f"{usage.ru_maxrss / 1e3:.0f}"]


if __name__ == "__main__":
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    table("Notebook | Seconds | Peak MB", map(run_all, contents("notebooks/*")))
