"""Hand ranges of a job's rows to workers, and collect what they return."""

import hashlib
import threading
import time
import uuid
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent import futures
from pathlib import Path
from typing import NamedTuple

import cloudpickle

from mrlib.arrays import Array, Columns
from mrlib.compiled.instructions import stop_flag
from mrlib.running.jobs import Job

_TASK_SECONDS = 0.2
"""A task should take this long: enough to outweigh its sending, and little to lose or wait for."""
_MOST_GROWTH = 16
"""The time of a very small task says little, so the next is at most this many times larger."""
_PATIENCE_SECONDS = 0.2
_MOST_KEPT = 2

_kept: dict[str, Job] = {}
"""In a worker's process, the prepared jobs of the latest calls."""
_lock = threading.Lock()


def _edition() -> str:
    """Digest the library's code. Two checkouts can differ and still have one version number."""
    package = Path(__file__).parents[1]
    sources = (path for path in package.rglob("*.py") if path.parent != package / "paper")
    texts = sorted(path.read_text("utf-8") for path in sources)
    return hashlib.sha256("".join(texts).encode()).hexdigest()


_EDITION = _edition()


class _Outcome(NamedTuple):
    columns: Columns
    seconds: float


def _prepared(call: str, enclosed: Job | bytes | None) -> Job | None:
    """Return the job of this `call`, if it is known here. Its tables are built only once."""
    with _lock:
        if call not in _kept and enclosed is not None:
            job = cloudpickle.loads(enclosed) if isinstance(enclosed, bytes) else enclosed
            job.method.prepare()
            _kept[call] = job
            for old in list(_kept)[:-_MOST_KEPT]:
                del _kept[old]
        return _kept.get(call)


def _perform(
    call: str, enclosed: Job | bytes | None, rows: range, stop: Array, edition: str
) -> _Outcome | None:
    """Compute some rows on a worker, or return None to ask for the job."""
    if edition != _EDITION:
        raise RuntimeError(
            "executor has a worker with another version of mrlib, whose runs could differ; "
            "install the same one everywhere, and restart the workers and this process"
        )
    job = _prepared(call, enclosed)
    if job is None:
        return None
    began = time.perf_counter()
    columns = job.compute(rows.start, rows.stop, stop)
    return _Outcome(columns, time.perf_counter() - began)


class Tasks:
    """The `gaps` in a job's rows that are still to be sent, and those that are running.

    A job can be bulky, so another process gets it only if it asks. Tasks then go out gradually,
    or all of them would ask: the *window* of tasks grows with time, and shrinks at each request.
    """

    def __init__(
        self, job: Job, gaps: Iterable[range], executor: futures.Executor | None, workers: int
    ) -> None:
        # Even one worker is a thread: the caller's stays free to receive an interrupt.
        self._threads = futures.ThreadPoolExecutor(workers)
        self._pool = executor or self._threads
        self.are_remote = not isinstance(self._pool, futures.ThreadPoolExecutor)
        self._job: Job | bytes = cloudpickle.dumps(job) if self.are_remote else job
        self._call = uuid.uuid4().hex
        self._stop = stop_flag()
        self._batch_rows = job.batch_rows
        self._task_rows = 1
        self._most_running = 2 * workers  # so that each worker has its next task at hand
        self._window = 1 if self.are_remote else self._most_running
        self._gaps = deque(gaps)
        self._running: dict[futures.Future[_Outcome | None], range] = {}

    @property
    def are_done(self) -> bool:
        """Whether all rows have come back."""
        return not self._gaps and not self._running

    def _submit(self, rows: range, *, with_job: bool) -> None:
        enclosed = self._job if with_job else None
        try:
            future = self._pool.submit(_perform, self._call, enclosed, rows, self._stop, _EDITION)
        except Exception as refusal:  # Dask has several for a lost scheduler.
            raise futures.BrokenExecutor(refusal) from refusal
        self._running[future] = rows

    def _next_rows(self) -> range:
        """Take whole batches from the first gap, and fewer towards the end."""
        fair_share = sum(map(len, self._gaps)) // self._most_running
        batches = max(1, min(self._task_rows, fair_share) // self._batch_rows)
        length = batches * self._batch_rows
        gap = self._gaps.popleft()
        if rest := gap[length:]:
            self._gaps.appendleft(rest)
        return gap[:length]

    def send(self) -> None:
        """Give the workers enough to do."""
        while self._gaps and len(self._running) < min(self._window, self._most_running):
            self._submit(self._next_rows(), with_job=not self.are_remote)

    def collect(self) -> Iterator[tuple[int, Columns]]:
        """Wait for a moment, and yield each piece that has arrived, with its first row."""
        futures.wait(self._running, _PATIENCE_SECONDS, futures.FIRST_COMPLETED)
        # `wait` overlooks a future that was cancelled before it began.
        finished = [future for future in self._running if future.done()]
        for future in sorted(finished, key=futures.Future.cancelled):
            rows = self._running.pop(future)
            outcome = future.result()
            if outcome is None:
                self._submit(rows, with_job=True)
                self._window -= 1
                continue
            # How the rows are split never changes them, so tasks can be sized by the clock.
            growth = min(_MOST_GROWTH, _TASK_SECONDS / max(outcome.seconds, 1e-6))
            self._task_rows = int(len(rows) * growth)
            yield rows.start, outcome.columns
        self._window = max(1, self._window + 1)

    def close(self) -> None:
        """Stop whatever still runs, and release the job in this process."""
        self._stop[0] = 1
        for future in self._running:
            future.cancel()
        self._threads.shutdown(wait=False)
        _kept.pop(self._call, None)
