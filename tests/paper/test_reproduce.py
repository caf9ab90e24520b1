import contextlib
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace

import nbformat
import psutil
import pytest

from mrlib.paper import claims, cli
from tests.notebooks.reading import NOTEBOOKS
from tests.oracle import FIGURES


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


@pytest.mark.notebooks
def test_the_overview_tells_a_readers_rows_from_ours(tmp_path):
    row = next(row for row in claims.read(FIGURES / "claims.csv") if row.id == "fig3")
    claims.write(
        tmp_path / "figures/claims/04_consensus_times.csv", [replace(row, verdict="inconclusive")]
    )
    assert cli.main(["reproduce", "--out", str(tmp_path), "--small", "--only", "00"]) == 0
    cells = nbformat.read(tmp_path / "notebooks" / NOTEBOOKS[0].name, 4).cells
    shown = "".join(
        o.get("data", {}).get("text/markdown", "") for c in cells for o in c.get("outputs", [])
    )
    ours, yours = shown.split("Your own runs")
    assert "the slope falls" not in ours and "the slope falls" in yours


@pytest.mark.notebooks
def test_a_failed_notebook_stops_the_others(tmp_path, capsys):
    (tmp_path / "figures" / "exit_step_raw.pdf").mkdir(parents=True)
    before = set(psutil.Process().children(recursive=True))
    arguments = ["--out", str(tmp_path), "--workers", "2", "--only", "03", "14"]
    assert cli.main(["reproduce", *arguments]) == 1
    assert "14_exit_step stopped" in capsys.readouterr().err
    assert [path.name for path in tmp_path.glob("notebooks/*")] == ["14_exit_step.failed.ipynb"]
    assert set(psutil.Process().children(recursive=True)) <= before


@contextlib.contextmanager
def running(out, temporary, *notebooks):
    """Start the command, and yield it with its kernels once they simulate."""
    # A shell's background jobs inherit an ignored SIGINT.
    code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    code += "from mrlib.paper import cli; exit(cli.main())"
    arguments = ["reproduce", "--out", out, "--workers", "2", "--only", *notebooks]
    temporary.mkdir()
    process = psutil.Popen(
        [sys.executable, "-c", code, *arguments],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        env=os.environ | {"TMPDIR": str(temporary)},
    )
    try:
        while not any(out.glob("figures/samples/*/*.npz")):
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.1)
        kernels = process.children(recursive=True)
        yield process, kernels
    finally:
        if process.poll() is None:
            process.kill()
    deadline = time.monotonic() + 60
    while any(map(is_alive, kernels)):
        assert time.monotonic() < deadline
        time.sleep(0.1)


NEEDS_SIGNALS = pytest.mark.skipif(os.name == "nt", reason="needs signals and process groups")


@pytest.mark.notebooks
@NEEDS_SIGNALS
@pytest.mark.parametrize(("send", "name"), [("killpg", "SIGINT"), ("kill", "SIGTERM")])
def test_a_signal_stops_all_notebooks_and_leaves_nothing(send, name, tmp_path):
    with running(tmp_path, tmp_path / "tmp", "03", "04") as (process, _):
        getattr(os, send)(process.pid, signal.Signals[name])
        said = process.communicate(timeout=120)[1]
    assert process.returncode == 128 + signal.Signals[name] and "same command resumes" in said, said
    assert "Traceback" not in said and not any(tmp_path.glob("notebooks/*")), said
    assert not any((tmp_path / "tmp").iterdir())


@pytest.mark.notebooks
@NEEDS_SIGNALS
def test_kernels_end_with_a_killed_command_in_a_folder_of_wide_letters(tmp_path_factory):
    out = tmp_path_factory.mktemp("k")
    wide = out / ("я" * max(1, 80 - len(str(out))))  # short in letters, and long in bytes
    with running(out, wide, "04") as (process, kernels):
        process.kill()
    assert kernels and not any(map(is_alive, kernels))


@pytest.mark.notebooks
@NEEDS_SIGNALS
def test_a_killed_kernel_is_named_with_the_likely_cause(tmp_path):
    with running(tmp_path, tmp_path / "tmp", "04") as (process, kernels):
        kernels[0].kill()
        said = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "Traceback" not in said, said
    assert "04_consensus_times stopped" in said and "out of memory" in said
