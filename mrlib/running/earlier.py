"""Find the samples of a poll that release 1.1 stored under this processor's own rounding."""

from dataclasses import replace
from typing import TypeVar

from mrlib.model import sums
from mrlib.model.rules import Poll
from mrlib.running.jobs import Job
from mrlib.store import Store

AnyJob = TypeVar("AnyJob", bound=Job)


def as_stored(job: AnyJob, store: Store | None) -> AnyJob:
    """Return `job`, or its earlier form if the `store` has only that. The call then resumes it."""
    method = job.method
    if store is None or not isinstance(method.model.rule, Poll) or store.has(job.identity):
        return job
    with sums.by_blas():
        model = method.model.with_fresh_odds()
    earlier = replace(job, method=type(method)(model, method.start))
    return earlier if store.has(earlier.identity) else job
