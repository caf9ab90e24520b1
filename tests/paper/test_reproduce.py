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

from mrlib.paper import claims, cli, reproduce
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


ENDLESS = "open(f'../{os.getpid()}.began', 'w').close()\nwhile True: time.sleep(0.1)"


def stand_ins(folder, **sources):
    """Write notebooks of one cell, which start far sooner than the paper's. Return their paths."""
    paths = [folder / f"{number:02}_{name}.ipynb" for number, name in enumerate(sources, 1)]
    about = {"kernelspec": nbformat.read(NOTEBOOKS[0], 4).metadata.kernelspec, "mrlib": {}}
    for path, source in zip(paths, sources.values(), strict=True):
        cell = nbformat.v4.new_code_cell(f"import os, time\n{source}")
        nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=about), path)
    return paths


@pytest.mark.notebooks
def test_a_failed_notebook_stops_the_others(tmp_path, capsys, monkeypatch):
    paths = stand_ins(tmp_path, endless=ENDLESS, failing="1 / 0")
    monkeypatch.setattr(reproduce, "contents", lambda _: paths)
    before = set(psutil.Process().children(recursive=True))
    assert cli.main(["reproduce", "--out", str(tmp_path), "--workers", "2"]) == 1
    assert "02_failing stopped: ZeroDivisionError" in capsys.readouterr().err
    assert [path.name for path in tmp_path.glob("notebooks/*")] == ["02_failing.failed.ipynb"]
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.notebooks
def test_a_readers_edits_are_kept_unless_they_are_given_up(tmp_path, capsys, monkeypatch):
    paths = stand_ins(tmp_path, quick="pass")
    monkeypatch.setattr(reproduce, "contents", lambda _: paths)
    command = ["reproduce", "--out", str(tmp_path)]
    assert cli.main(command) == cli.main(command) == 0
    copy = tmp_path / "notebooks" / paths[0].name
    notebook = nbformat.read(copy, 4)
    notebook.cells[0].source += " # My own note."
    nbformat.write(notebook, copy)
    assert cli.main(command) == 1 and "has been edited" in capsys.readouterr().err
    assert "My own note" in copy.read_text("utf-8")
    assert cli.main([*command, "--overwrite"]) == 0 and "My own note" not in copy.read_text("utf-8")


@contextlib.contextmanager
def running(out, temporary, *names):
    """Start the command on endless notebooks, and yield it with its kernels once they run."""
    stand_ins(out, **dict.fromkeys(names, ENDLESS))
    # A shell's background jobs inherit an ignored SIGINT.
    code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    code += "import pathlib; from mrlib.paper import cli, reproduce; "
    code += f"reproduce.contents = lambda _: sorted(pathlib.Path({str(out)!r}).glob('*.ipynb')); "
    code += "exit(cli.main())"
    temporary.mkdir()
    process = psutil.Popen(
        [sys.executable, "-c", code, "reproduce", "--out", out, "--workers", "2"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        env=os.environ | {"TMPDIR": str(temporary)},
    )
    try:
        while not any(out.glob("*.began")):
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
    with running(tmp_path, tmp_path / "tmp", "one", "other") as (process, _):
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
    with running(out, wide, "one") as (process, kernels):
        process.kill()
    assert kernels and not any(map(is_alive, kernels))


@pytest.mark.notebooks
@NEEDS_SIGNALS
def test_a_killed_kernel_is_named_with_the_likely_cause(tmp_path):
    with running(tmp_path, tmp_path / "tmp", "one") as (process, kernels):
        kernels[0].kill()
        said = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "Traceback" not in said, said
    assert "01_one stopped" in said and "out of memory" in said
