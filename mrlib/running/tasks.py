"""What a worker does. It keeps the job between tasks, so that tables are built only once."""

import threading
import time

from mrlib.arrays import Array
from mrlib.running.jobs import Columns, Job

Outcome = tuple[Columns, float] | None

_MOST_KEPT = 2
_kept: dict[str, Job] = {}
_lock = threading.Lock()


def perform(call: str, job: Job | None, first: int, last: int, stop: Array) -> Outcome:
    """Return rows `first` up to `last` of the job of `call`, and the seconds that they took.

    A bulky job is left out of its tasks. A worker that does not have it yet returns None.
    """
    with _lock:
        if call not in _kept:
            if job is None:
                return None
            job.method.prepare()
            _kept[call] = job
            for old in list(_kept)[:-_MOST_KEPT]:
                del _kept[old]
        job = _kept[call]
    began = time.perf_counter()
    return job.compute(first, last, stop), time.perf_counter() - began


def forget(call: str) -> None:
    """Release the job of a finished call in this process."""
    _kept.pop(call, None)
