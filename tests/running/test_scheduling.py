import errno
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent import futures

import dask
import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster
from jupyter_client.manager import start_new_kernel

import mrlib
from mrlib.paper import cli
from tests import oracle
from tests.oracle import CLUSTER

SYSTEM, CALL = mrlib.hypercubic(64), {"runs": 30_000, "seed": 1, "max_time": 3000}


@pytest.fixture(scope="module")
def undisturbed():
    return mrlib.simulate(SYSTEM, **CALL)


def launch(store):
    # A shell's background jobs inherit an ignored SIGINT.
    code = "import mrlib, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    code += f"mrlib.simulate(mrlib.{SYSTEM}, workers=1, store={str(store)!r}, **{CALL})"
    return subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, encoding="utf-8")


def wait_for_a_batch(store):
    deadline = time.monotonic() + 120
    while not any(store.glob("*.npz")):
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_a_dead_scheduler_is_named_with_what_is_saved(tmp_path, monkeypatch):
    call = {"runs": 10**6, "seed": 1, "store": tmp_path, "workers": 1}
    save = mrlib.Store.save
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "5s"}),  # also spent on closing
        LocalCluster(**CLUSTER | {"n_workers": 1}) as cluster,
        Client(cluster, timeout=2) as client,
    ):

        def save_and_die(*arguments):
            save(*arguments)
            cluster.sync(cluster.scheduler.close)

        monkeypatch.setattr(mrlib.Store, "save", save_and_die)
        with pytest.raises(RuntimeError, match=r"lost its scheduler.* [1-9]\d* runs are saved in"):
            mrlib.simulate(mrlib.complete(99), executor=client.get_executor(pure=False), **call)


@pytest.mark.parametrize("interrupt", [False] if sys.platform == "win32" else [False, True])
def test_resumes_after_a_kill_or_an_interrupt(tmp_path, undisturbed, interrupt):
    process = launch(tmp_path)
    wait_for_a_batch(tmp_path)
    if interrupt:
        process.send_signal(signal.SIGINT)
    else:
        process.kill()
    assert ("KeyboardInterrupt" in process.communicate()[1]) == interrupt
    resumed = mrlib.simulate(SYSTEM, store=tmp_path, **CALL)
    assert 0 < resumed.reused < len(resumed)
    oracle.assert_same(resumed, undisturbed)
    assert len(list(tmp_path.glob("*.npz"))) == 1


def test_resumes_after_a_full_disk(tmp_path, undisturbed, monkeypatch):
    room = iter(range(2))

    def fsync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"No space left.*resume"):
        patch.setattr(os, "fsync", fsync)
        mrlib.simulate(SYSTEM, store=tmp_path, **CALL)
    assert [path.suffix for path in tmp_path.iterdir()] == [".npz"] * 2
    oracle.assert_same(mrlib.simulate(SYSTEM, store=tmp_path, **CALL), undisturbed)


def test_two_processes_share_a_store(tmp_path, undisturbed):
    for process in [launch(tmp_path), launch(tmp_path)]:
        assert process.communicate()[1] == "" and process.returncode == 0
    stored = mrlib.simulate(SYSTEM, store=tmp_path, **CALL)
    assert stored.reused == len(stored)
    oracle.assert_same(stored, undisturbed)


def test_more_runs_extend_a_store(tmp_path, undisturbed):
    for runs, reused in ((700, 0), (1500, 700), (600, 600), (1500, 1500)):
        sample = mrlib.simulate(SYSTEM, store=tmp_path, **CALL | {"runs": runs})
        assert sample.reused == reused and (sample.time == undisturbed.time[:runs]).all()


def test_interrupt_in_a_jupyter_kernel_stops_every_kernel():
    """Each call would take hours. How quickly it stops is for the benchmark to say."""
    manager, client = start_new_kernel()
    calls = [
        "mrlib.ring(4_000_000)",
        "mrlib.hypercubic(1000)",
        "mrlib.complete(10**12)",
        "mrlib.ring(10**5), method='plain'",
    ]
    settle = "[t.join() for t in threading.enumerate() if t.name.startswith('ThreadPoolExecutor')]"
    try:
        client.execute_interactive("import mrlib, threading", timeout=120)
        for call in calls:
            threading.Timer(2, manager.interrupt_kernel).start()
            reply = client.execute_interactive(
                f"mrlib.simulate({call})", timeout=120, stop_on_error=False, output_hook=len
            )
            assert reply["content"]["ename"] == "KeyboardInterrupt"
            assert (
                client.execute_interactive(settle, timeout=120, output_hook=len)["content"][
                    "status"
                ]
                == "ok"
            )
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_dask_survives_the_loss_of_a_worker(tmp_path, undisturbed):
    with LocalCluster(**oracle.CLUSTER) as cluster, Client(cluster) as client:
        before, unfinished = list(client.run(os.getpid).values()), []

        def kill():
            wait_for_a_batch(tmp_path)
            psutil.Process(before[0]).kill()
            unfinished.append(not any(tmp_path.glob(f"*.0-{CALL['runs']}.npz")))

        (killer := threading.Thread(target=kill)).start()
        remote = mrlib.simulate(SYSTEM, executor=client.get_executor(), store=tmp_path, **CALL)
        killer.join()
        assert unfinished == [True]
        own = {"system": mrlib.from_groups([[0, 1, 2], [2, 3]]), "seed": 1, "start": [1, -1, 1, -1]}
        oracle.assert_same(
            mrlib.simulate(executor=client.get_executor(), **own), mrlib.simulate(**own)
        )

        command = ["reproduce", "--out", str(tmp_path / "out"), "--only", "08", "--small"]
        before = cluster.scheduler.n_tasks
        assert cli.main([*command, "--scheduler", cluster.scheduler_address]) == 0
        assert cluster.scheduler.n_tasks > before
    oracle.assert_same(remote, undisturbed)


def test_a_stored_call_needs_no_room_for_its_lattice(tmp_path, monkeypatch):
    call = {"system": mrlib.hypercubic(1024), "runs": 2, "seed": 1, "store": tmp_path}
    calls = [
        lambda **more: mrlib.simulate(max_time=0.1, **call | more),
        lambda **more: mrlib.trace(times=[0], configurations=False, **call | more),
    ]
    for make in calls:
        make()
    monkeypatch.setattr(mrlib.machine, "available_memory", lambda: 2 * 10**7)
    for make in calls:
        assert make().reused == 2
        with pytest.raises(mrlib.TooLargeError):
            make(runs=3)


def test_an_observable_that_begins_with_whole_numbers_is_not_truncated():
    def share(spins, system):
        return np.array([(row > 0).mean() if (row > 0).any() else 0 for row in spins])

    call = {"observables": {"x": share}, "runs": 200, "seed": 5, "density": 0.4, "workers": 1}
    seen = mrlib.trace(mrlib.ring(30), [40], **call)
    assert seen["x"][0, 0] == 0 and np.allclose(seen["x"], (seen.configurations > 0).mean(axis=2))


def test_an_executor_that_cancels_its_tasks_ends_the_call():
    class Cancelling(futures.Executor):
        """It leaves its futures as `shutdown(cancel_futures=True)` does, with nobody notified."""

        def submit(self, *_):
            future = futures.Future()
            future.cancel()
            return future

    with pytest.raises(RuntimeError, match="executor has lost"):
        mrlib.simulate(mrlib.ring(9), seed=1, executor=Cancelling())
