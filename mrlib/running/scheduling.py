"""Fill in a job's rows: first from a store, and then from workers."""

from concurrent import futures
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from mrlib import machine
from mrlib.arguments import flag, whole
from mrlib.arrays import Columns
from mrlib.files import PathLike
from mrlib.model import Model
from mrlib.running.jobs import ROW_BYTES, Job
from mrlib.running.progress import Progress
from mrlib.running.tasks import Tasks
from mrlib.store import Store, keys

_EXECUTOR_WORKERS = 64
"""An executor does not say how many workers it has, so keep this many busy."""


@dataclass(frozen=True)
class Resources:
    """Where a call computes, where it keeps its samples, and whether it shows its progress."""

    workers: int
    executor: futures.Executor | None
    store: Store | None
    progress: bool

    @classmethod
    def checked(
        cls,
        *,
        workers: int | None,
        executor: futures.Executor | None,
        store: Store | PathLike | None,
        progress: bool,
    ) -> "Resources":
        """Check these arguments of `simulate`, and fill in the defaults."""
        if not isinstance(executor, futures.Executor | None):
            wanted = "a concurrent.futures.Executor (with Dask, client.get_executor(pure=False))"
            raise TypeError(f"executor must be {wanted}, not {type(executor).__name__}")
        if workers is None:
            workers = machine.default_workers() if executor is None else _EXECUTOR_WORKERS
        return cls(
            workers=whole("workers", workers, 1),
            executor=executor,
            store=store if isinstance(store, Store | None) else Store(store),
            progress=flag("progress", progress),
        )


class Rows:
    """The first `count` rows of a job, which arrive in pieces and in any order.

    Attributes:
        columns: the rows, with zeros where none has arrived.
        runs_done: the runs behind those that have arrived.
        runs_reused: those of them that came from a store.
    """

    def __init__(self, job: Job, count: int) -> None:
        self.job = job
        self.count = count
        self.runs = count * job.row_runs
        machine.require_memory(count * ROW_BYTES, f"{self.runs} runs")
        self.columns: Columns = {}
        self.runs_done = 0
        self.runs_reused = 0
        self._filled = np.zeros(count, bool)

    def add(self, first: int, piece: Columns) -> None:
        """Take in some rows, from `first` on."""
        for name, values in piece.items():
            if name not in self.columns:
                self.columns[name] = np.zeros((self.count, *values.shape[1:]), values.dtype)
            # An observable that gave whole numbers so far may give a fraction now.
            kind = np.result_type(self.columns[name], values)
            self.columns[name] = self.columns[name].astype(kind, copy=False)
            self.columns[name][first : first + len(values)] = values
        filled = self._filled[first : first + len(values)]
        self.runs_done += int(np.count_nonzero(~filled)) * self.job.row_runs
        filled[:] = True

    def gaps(self) -> list[range]:
        """List the ranges of whole batches that have a row missing."""
        batch = self.job.batch_rows
        is_full = np.logical_and.reduceat(self._filled, np.arange(0, self.count, batch))
        edges = np.flatnonzero(np.diff(is_full, prepend=True, append=True)) * batch
        pairs = np.minimum(edges, self.count).reshape(-1, 2).tolist()
        return [range(first, last) for first, last in pairs]


def _affordable_workers(rows: Rows, resources: Resources) -> int:
    """Refuse a job that cannot fit, and use no more workers than memory can hold."""
    memory = rows.job.memory()
    for_rows = rows.count * memory.row
    request = f"{rows.runs} runs on system {rows.job.system}"
    if resources.executor is not None:  # Its workers have memory of their own.
        machine.require_memory(for_rows, request)
        return resources.workers
    machine.require_memory(for_rows + memory.worker, request)
    room = (machine.available_memory() - for_rows) // memory.worker
    return max(1, int(min(resources.workers, room)))


def _compute_missing(rows: Rows, resources: Resources) -> None:
    job = rows.job
    workers = _affordable_workers(rows, resources)
    if resources.store:
        resources.store.prepare()
    tasks = Tasks(job, rows.gaps(), resources.executor, workers)
    missing = rows.runs - rows.runs_reused
    progress = Progress(job, missing, enabled=resources.progress, remote=tasks.are_remote)
    with closing(progress), closing(tasks):
        while not tasks.are_done:
            tasks.send()
            for first, piece in tasks.collect():
                if resources.store:
                    resources.store.save(job.identity, first, piece)
                rows.add(first, piece)
                progress.learn(piece)
            progress.show(rows.runs_done - rows.runs_reused)


def _lost_executor(cause: BaseException, rows: Rows, store: Store | None) -> RuntimeError:
    if store:
        kept = f"{rows.runs_done} runs are saved in {store.folder}, for the same call"
    else:
        kept = "Pass store= to keep finished runs through such a fault"
    return RuntimeError(f"executor has lost its scheduler or its workers ({cause!r}). {kept}")


def _as_stored(job: Job, store: Store) -> Job:
    def job_on(model: Model) -> Job:
        if model is job.method.model:
            return job
        return replace(job, method=type(job.method)(model, job.method.start))

    return job_on(keys.as_stored(job.method.model, lambda model: store.has(job_on(model).identity)))


def carry_out(job: Job, count: int, resources: Resources) -> Rows:
    """Return the first `count` rows of a job, computing and storing those that are missing."""
    if resources.store:
        job = _as_stored(job, resources.store)
    rows = Rows(job, count)
    store = resources.store
    if store:
        for first, piece in store.load(job.identity, count):
            rows.add(first, piece)
        rows.runs_reused = rows.runs_done
    if rows.runs_done == rows.runs:  # Then the call needs no room for a lattice.
        return rows
    try:
        _compute_missing(rows, resources)
    except (futures.CancelledError, futures.BrokenExecutor, ConnectionError) as error:
        if resources.executor is None:
            raise
        raise _lost_executor(error, rows, store) from error
    if store:
        store.merge(job.identity, rows.columns)
    return rows
