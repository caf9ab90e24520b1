import io
import re
from unittest.mock import Mock

import numba
import numpy as np
import pytest

import mrlib
from mrlib.running import progress, scheduling
from mrlib.samplers.base import Driver
from mrlib.store.endings import PLUS


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.delenv("TQDM_DISABLE")
    now = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])
    return now


@pytest.fixture
def job(monkeypatch):
    """The job of a real call, after its end."""
    with monkeypatch.context() as patch:
        spy = Mock(wraps=progress.Progress)
        patch.setattr(scheduling, "Progress", spy)
        mrlib.simulate(mrlib.ring(100), runs=4, seed=1, progress=False)
    return spy.call_args.args[0]


def test_the_estimate_leaves_the_start_out(job, clock, capsys):
    report = progress.Progress(job, 41, enabled=True)
    for clock[0], returned in ((1.0, 1), (11.0, 11)):
        report.show(returned)
    assert capsys.readouterr().err.endswith(": 00:11, 11 of 41 runs over, about 00:30 left\n")


def test_a_log_gets_a_few_whole_lines(job, clock, capsys):
    report = progress.Progress(job, 3600, enabled=True)
    for clock[0] in range(3600):
        report.show(clock[0])
    report.close()
    log = capsys.readouterr().err
    assert "\r" not in log and 3 <= log.count("\n") <= 6


def test_a_terminal_gets_one_line_that_is_wiped(job, clock, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    report = progress.Progress(job, 10, enabled=True)
    for clock[0] in range(10):
        report.show(clock[0])
    report.close()
    *_, last, _, wiped, _ = terminal.getvalue().split("\r")
    assert "9 of 10" in last and wiped.isspace() and "\n" not in terminal.getvalue()


def test_compiling_is_named_only_while_it_is_true(job, clock, capsys):
    report = progress.Progress(job, 10, enabled=True)

    def probe():
        pass

    @numba.extending.overload(probe)
    def while_compiling():
        clock[0] = 10
        report.show(0)
        return lambda: None

    numba.njit(lambda: probe())()
    assert "compiling" in capsys.readouterr().err
    clock[0] = 100
    report.show(0)
    assert capsys.readouterr().err.endswith("0 of 10 runs over\n")


@pytest.mark.parametrize(("age", "is_held_up"), [(2, False), (20, True)])
def test_a_running_batch_shows_its_runs_and_its_slow_ones(job, clock, capsys, age, is_held_up):
    driver = Driver(job.method.model, 512, stop=np.zeros(1))
    driver.ending[:400], driver.last_change[:400], driver.done = PLUS, 1000, 1000 * age
    job.drivers = lambda: [driver]
    report = progress.Progress(job, 512, enabled=True)
    for clock[0] in (5, 8):
        report.show(0)
    log = capsys.readouterr().err
    assert f"400 of 512 runs over, t = {30 * age}" in log
    assert ("max_time" in log) == is_held_up


@pytest.mark.parametrize(("seconds", "is_held_up"), [(1, False), (3, True)])
def test_a_slow_run_on_its_own_is_named_if_it_lasts(job, clock, capsys, seconds, is_held_up):
    driver = Driver(job.method.model, 1, stop=np.zeros(1))
    driver.done = 20_000
    job.drivers = lambda: [driver]
    report = progress.Progress(job, 10, enabled=True)
    report.learn({"attempts": np.full(9, 1000)})
    for clock[0] in (5, 5 + seconds):
        report.show(9)
    assert ("max_time" in capsys.readouterr().err) == is_held_up


def test_other_processes_are_not_said_to_have_finished_nothing(job, clock, capsys):
    report = progress.Progress(job, 512, enabled=True, remote=True)
    clock[0] = 5
    report.show(0)
    assert "0 of 512 runs returned" in capsys.readouterr().err


def test_only_calls_that_ask_for_it_report(monkeypatch, capsys):
    monkeypatch.delenv("TQDM_DISABLE")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    mrlib.simulate(mrlib.ring(100), seed=1, progress=False)
    assert capsys.readouterr().err == ""
    mrlib.simulate(mrlib.ring(100), seed=1)
    assert re.search(r"\d of [\d,]+ runs over", capsys.readouterr().err)


def test_no_age_is_shown_for_runs_that_do_not_report_one(job, clock, capsys):
    job.drivers = lambda: [Driver(job.method.model, 4, stop=np.zeros(1))]
    report = progress.Progress(job, 4, enabled=True)
    clock[0] = 5
    report.show(0)
    assert capsys.readouterr().err.endswith("0 of 4 runs over\n")
