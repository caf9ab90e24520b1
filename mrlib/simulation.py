"""`simulate` and `trace`: check the request, choose a method, and collect the runs."""

import math
import secrets
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mrlib import samplers
from mrlib.arguments import flag, increasing_times, real, whole
from mrlib.arrays import Array
from mrlib.files import PathLike
from mrlib.model import MOST_ATTEMPTS, Model, Until, Zealots, count_opinions, make_start
from mrlib.model.rules import Rule
from mrlib.observables.measures import Configurations
from mrlib.observables.tracing import Observables, as_functions
from mrlib.results import Runs, Trace
from mrlib.results.opinions import OpinionRuns
from mrlib.running.jobs import EndJob, TraceJob
from mrlib.running.scheduling import Resources, Rows, carry_out
from mrlib.store import Store, keys
from mrlib.store.endings import CUT
from mrlib.systems import System
from mrlib.systems.base import Spins

Seed = int | np.random.Generator | None

_SEED_BITS = 48
"""A seed of this size survives a spreadsheet, and JSON in any language."""
_SMALL_ENOUGH_TO_WAIT = 18
"""With so few free spins, even a time exponential in their number is soon over."""


def _seed(seed: Seed, store: object) -> int:
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**_SEED_BITS))
    if seed is not None:
        return whole("seed", seed)
    if store is not None:
        raise ValueError("store needs a seed, or the samples could never be found again")
    return secrets.randbits(_SEED_BITS)


def _how_sampled(rows: Rows) -> dict[str, Any]:
    """Return the fields in which every simulated result says how it was made."""
    job = rows.job
    rule = job.method.model.rule_name
    return {
        "system": job.system,
        "rule": rule,
        "method": job.method.name,
        "seed": job.seed,
        "batch": np.arange(rows.count) // job.batch_rows,
        "reused": rows.runs_reused,
        "origin": {"system": repr(job.system), "rule": rule, "seed": job.seed, "job": job.record},
    }


def _max_times(model: Model, max_time: float | None) -> list[float]:
    """Return the times at which to cut runs. Each after the first is tried only if it cut any."""
    if max_time is not None:
        return [real("max_time", max_time)]
    if model.resists_consensus and model.n_free > _SMALL_ENOUGH_TO_WAIT:
        raise ValueError(
            f"rule {model.rule_name} pulls towards an even split, so consensus can take "
            "a time exponential in the size; give max_time"
        )
    return keys.default_max_times(model)


def _times(rows: Rows, model: Model, max_time: float) -> Array:
    """Turn attempts into times. A cut run gets `max_time` itself, which need be no whole step."""
    step = model.time_step
    time = np.minimum(rows.columns["attempts"] * float(step.numerator) / step.denominator, max_time)
    if model.attempts_by(max_time) < MOST_ATTEMPTS:
        time[rows.columns["ending"] == CUT] = max_time
    return time


def _plus_at_the_end(rows: Rows, model: Model) -> Array:
    """Return the plus spins of each run that got stuck or reached a bound, or else NaN.

    Without bounds no plus spins would be a consensus, so there a 0 means that it was not stored.
    """
    plus = rows.columns.get("plus", np.zeros(rows.count))
    is_known = rows.columns["ending"] != CUT if model.bounds else plus > 0
    return np.where(is_known, plus, np.nan)


def simulate(
    system: System,
    *,
    density: float | None = None,
    n_plus: int | None = None,
    start: Spins | None = None,
    independent: bool = False,
    counts: Sequence[int] | None = None,
    opinions: int | None = None,
    runs: int = 2000,
    seed: Seed = None,
    rule: Rule | str = "majority",
    zealots: Zealots = None,
    until: Until = None,
    synchronous: bool = False,
    max_time: float | None = None,
    method: str = "auto",
    workers: int | None = None,
    executor: Executor | None = None,
    store: Store | PathLike | None = None,
    progress: bool = True,
) -> Runs:
    """Take many runs to their end, to learn who wins and when.

    The process is that of Krapivsky and Redner, Phys. Rev. Lett. 90, 238701, and every method
    samples it exactly (docs/algorithms.md). In one unit of time each spin is updated once on
    average. The same call gives the same numbers on any workers, and more runs only add runs.

    Args:
        system: who meets whom, from `complete`, `ring`, `from_groups`, ...
        density: the share of free spins that start plus, placed uniformly; by default 1/2.
        n_plus: the number of free spins that start plus, instead of `density`.
        start: the +1 and -1 that every run starts from, instead of `density`: an array, or a
            dictionary or Series by label.
        independent: make each spin plus with probability `density`, so that the count varies.
        counts: the free spins that start with each of the opinions 0, 1, 2, ..., up to 255.
        opinions: the number of such opinions, for an even split, a `start` or `independent` spins.
        runs: the number of runs.
        seed: a whole number, or a NumPy generator to draw one from; by default a fresh one.
            The result records it.
        rule: "majority", "plurality", "voter", "glauber", "sznajd", "galam", or a rule object.
        zealots: spins that never change, as {label, position or coordinates: +1 or -1}; or the
            share of the spins that are plus zealots; or a pair of shares, plus and minus. Each
            run places a share anew.
        until: (low, high) ends a run at the first attempt that leaves at most `low` or at least
            `high` free plus spins. Either may be None. The rule may then have noise.
        synchronous: update all spins at once, in rounds of unit time, under a rule for one spin.
        max_time: the time at which a run is cut; by default far beyond a typical run.
        method: "auto", or the name of one of `mrlib.samplers.METHODS`.
        workers: the number of threads; by default one for each usable core.
        executor: a `concurrent.futures.Executor` to use instead of threads.
        store: a folder that keeps finished batches, from which the call resumes.
        progress: report the runs done and the time left, once the call has taken two seconds.

    Returns:
        The `Runs`, with the winner and the time of each, and estimators for both. Among
        numbered opinions they are `OpinionRuns`.

    Raises:
        ValueError, TypeError: for a bad argument, which the message names; or for a rule under
            which consensus does not last. Use `trace` for that.
        TooLargeError: if the request cannot fit in memory.
        RuntimeError: if `executor` loses its scheduler or its workers.
        OSError: if `store` cannot be written.

    Example:
        >>> runs = mrlib.simulate(mrlib.complete(11), n_plus=5, runs=1000, seed=1)
        >>> runs.exit_probability(), runs.mean_time()
        (0.386 ± 0.015, 4.033 ± 0.055)
    """
    seed = _seed(seed, store)
    opinions = count_opinions(counts, opinions)
    model = Model(system, rule, zealots, opinions=opinions, until=until, synchronous=synchronous)
    begin = make_start(
        model, density=density, n_plus=n_plus, start=start, counts=counts, independent=independent
    )
    runs = whole("runs", runs, 1)
    model.require_lasting_consensus()
    max_times = _max_times(model, max_time)
    sampler = samplers.choose(method, model, begin)
    resources = Resources.checked(
        workers=workers, executor=executor, store=store, progress=progress
    )

    for cut in max_times:
        job = EndJob(sampler, seed, limit=model.attempts_by(cut))
        rows = carry_out(job, runs, resources)
        if (rows.columns["ending"] != CUT).all():
            break
    kind = partial(OpinionRuns, final_counts=rows.columns["counts"]) if model.is_numbered else Runs
    return kind(
        **_how_sampled(rows),
        time=_times(rows, model, cut),
        time_step=float(model.time_step),
        _ending=rows.columns["ending"],
        _density=_plus_at_the_end(rows, model) / model.n_spins,
    )


def _keeps_spins(configurations: bool | None, average: bool) -> bool:
    if configurations is None:
        return not average
    if flag("configurations", configurations) and average:
        raise ValueError("configurations cannot be kept with average=True")
    return bool(configurations)


def _widened(values: Array) -> Array:
    """Return whole numbers in 64 bits. Kernels and stores keep bytes, whose sums would overflow."""
    return values.astype(int, copy=False) if values.dtype.kind in "iu" else values


def trace(
    system: System,
    times: ArrayLike,
    *,
    observables: Observables = None,
    configurations: bool | None = None,
    average: bool = False,
    density: float | None = None,
    n_plus: int | None = None,
    start: Spins | None = None,
    independent: bool = False,
    counts: Sequence[int] | None = None,
    opinions: int | None = None,
    runs: int = 1,
    seed: Seed = None,
    rule: Rule | str = "majority",
    zealots: Zealots = None,
    synchronous: bool = False,
    method: str = "auto",
    workers: int | None = None,
    executor: Executor | None = None,
    store: Store | PathLike | None = None,
    progress: bool = True,
) -> Trace:
    """Watch runs along the way.

    With one seed and method they are the runs of `simulate`, which describes the process. Under
    a rule with noise, they go on through consensus.

    Args:
        system: who meets whom, from `complete`, `ring`, `from_groups`, ...
        times: when to look, in increasing order.
        observables: names from `mrlib.observables` and functions, in a list or by names of your
            own; by default "magnetization", or "shares" among numbered opinions. A function
            gets one flat configuration to a row and the system, and gives a value for each row.
            If it requires a third argument, that gets the rows at the first time.
        configurations: keep the spins too; by default, unless `average` is set.
        average: keep only the mean over each batch of 512 runs. `runs` is rounded up to
            whole batches.
        density: the share of free spins that start plus, placed uniformly; by default 1/2.
        n_plus: the number of free spins that start plus, instead of `density`.
        start: the +1 and -1 that every run starts from, instead of `density`.
        independent: make each spin plus with probability `density`, so that the count varies.
        counts, opinions: a start among numbered opinions, as for `simulate`.
        runs: the number of runs.
        seed: a whole number, or a NumPy generator to draw one from; by default a fresh one.
        rule: "majority", "plurality", "voter", "glauber", "sznajd", "galam", or a rule object.
        zealots: spins that never change, as for `simulate`.
        synchronous: update all spins at once, as for `simulate`.
        method: "auto", or the name of one of `mrlib.samplers.METHODS` that can trace.
        workers: the number of threads; by default one for each usable core.
        executor: a `concurrent.futures.Executor` to use instead of threads.
        store: a folder that keeps finished batches. It takes observables by name only.
        progress: report the runs done and the time left, once the call has taken two seconds.

    Returns:
        A `Trace`, with each observable by run and time.

    Raises:
        ValueError, TypeError: for a bad argument, which the message names.
        TooLargeError: if the request cannot fit in memory.
        RuntimeError: if `executor` loses its scheduler or its workers.
        OSError: if `store` cannot be written.

    Example:
        >>> seen = mrlib.trace(mrlib.complete(100), [0, 5], density=0.6, runs=50, seed=1)
        >>> seen["magnetization"].shape, seen.mean("magnetization")[1]
        ((50, 2), 0.880 ± 0.028)
    """
    opinions = count_opinions(counts, opinions)
    functions = as_functions(observables, opinions, are_stored=store is not None)
    average = flag("average", average)
    seed = _seed(seed, store)
    follows_flips = any(getattr(each, "follows_flips", False) for each in functions.values())
    model = Model(
        system,
        rule,
        zealots,
        opinions=opinions,
        synchronous=synchronous,
        follows_flips=follows_flips,
    )
    begin = make_start(
        model, density=density, n_plus=n_plus, start=start, counts=counts, independent=independent
    )
    runs = whole("runs", runs, 1)
    times = increasing_times(times)
    if _keeps_spins(configurations, average):
        functions["configurations"] = Configurations()
    if not functions:
        raise ValueError("observables is empty and configurations is off: nothing would be kept")
    sampler = samplers.choose(method, model, begin, horizon=times[-1])
    resources = Resources.checked(
        workers=workers, executor=executor, store=store, progress=progress
    )

    attempts = [model.attempts_by(time) for time in times.tolist()]
    job = TraceJob(sampler, seed, observables=functions, attempts=attempts, average=average)
    rows = carry_out(job, math.ceil(runs / job.row_runs), resources)
    seen = {name: _widened(rows.columns[name]) for name in functions}
    return Trace(
        **_how_sampled(rows),
        times=times,
        configurations=seen.pop("configurations", None),
        observables=seen,
        averaged=average,
    )
