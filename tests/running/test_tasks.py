import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from distributed import Client, LocalCluster

import mrlib
from mrlib.running import tasks
from tests import oracle


class Counted(mrlib.systems.Listed):
    """A bulky system that notes, in a file for each process, the work that is done on it."""

    def note(self, event):
        with (self.folder / str(os.getpid())).open("a", encoding="utf-8") as file:
            print(event, file=file)

    def __setstate__(self, state):
        vars(self).update(state)
        self.note("received with digest" if "identity" in state else "received")

    def group_table(self):
        self.note("tabulated")
        return super().group_table()


def test_a_lambda_reaches_a_process_pool():
    call = {"observables": {"first": lambda spins, _: spins[:, 0]}, "runs": 20, "seed": 1}
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        remote = mrlib.trace(mrlib.ring(9), [1], executor=pool, **call)
    assert np.array_equal(remote["first"], mrlib.trace(mrlib.ring(9), [1], **call)["first"])


@pytest.mark.parametrize("engine", ["threads", "dask"])
def test_a_large_system_is_sent_and_tabulated_once_for_many_tasks(engine, tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "_TASK_SECONDS", 0)  # one run to a task
    plain = mrlib.from_groups(np.arange(300_000).reshape(-1, 3) % 1000)
    system = Counted(plain.labels, plain.group_table())
    system.folder, call = tmp_path, {"runs": 200, "seed": 1, "max_time": 3}
    if engine == "threads":
        runs = mrlib.simulate(system, **call)
    else:
        with LocalCluster(**oracle.CLUSTER) as cluster, Client(cluster) as client:
            runs = mrlib.simulate(system, executor=client.get_executor(pure=False), **call)
    oracle.assert_same(runs, mrlib.simulate(plain, **call))
    notes = [path.read_text("utf-8").splitlines() for path in tmp_path.iterdir()]
    assert max(events.count("tabulated") for events in notes) == 1
    assert not any("received" in events for events in notes)
    assert sum(events.count("received with digest") for events in notes) < 40


def test_a_worker_with_other_code_stores_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "_EDITION", "another")  # A spawned worker imports its own.
    with (
        ProcessPoolExecutor(1, get_context("spawn")) as pool,
        pytest.raises(RuntimeError, match="another version of mrlib"),
    ):
        mrlib.simulate(mrlib.ring(9), seed=1, executor=pool, store=tmp_path)
    assert not any(tmp_path.iterdir())
