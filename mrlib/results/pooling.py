"""Join the results of several calls, to average over graphs or over starts."""

import json
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from mrlib.results.runs import Runs
from mrlib.results.trace import Trace
from mrlib.store.keys import Identity
from mrlib.systems import System

Sampled = TypeVar("Sampled", Runs, Trace)

_BY_RUN = ("time", "_ending", "_density", "final_counts")
_QUESTION = ("method", "limit", "attempts", "observables", "average", "parameters", "until")
"""Calls whose keys differ only in these follow the same runs."""

_MOST_SPREAD = 1.25
"""The largest parts of random graphs differ a little in size. More than this is a mistake."""


class _Sample(System):
    """It stands for some `systems`, with their mean number of spins."""

    def __init__(self, systems: list[System], n_calls: int) -> None:
        self.n_spins = round(np.mean([system.n_spins for system in systems]))
        self.shape = (self.n_spins,)
        self.identity = f"{n_calls} systems of about {self.n_spins} spins"
        if any(system.caveat for system in systems):
            self.caveat = "some of the systems are disconnected; see components()"


def _calls(result: Runs | Trace) -> list[Identity]:
    return list(result.origin.get("calls", [result.origin]))


def _setting(result: Runs | Trace) -> dict[str, Any]:
    """Return what all results of a pool must share."""
    job = _calls(result)[0]["job"]
    setting = {
        "kind": type(result).__name__,
        "rule": result.rule,
        "number of opinions": job.get("opinions"),
        "synchronous": job.get("synchronous", job.get("layout", "").startswith("synchronous")),
        "until": job.get("until"),
    }
    if isinstance(result, Trace):
        setting["times"] = result.times.tolist()
        setting["observables"] = {name: result[name].shape[2:] for name in result.observables}
        setting["distances"] = job.get("parameters")
        setting["average"] = result.averaged
    return setting


def _refuse_mismatches(results: list[Any]) -> None:
    if not results or not all(isinstance(result, Runs | Trace) for result in results):
        raise TypeError("results must be a list of what simulate returns, or of what trace does")
    first, *others = map(_setting, results)
    for other in others:
        for name, value in first.items():
            if other[name] != value:
                raise ValueError(f"results differ in their {name}: {value} and {other[name]}")
    sizes = [result.system.n_spins for result in results]
    if max(sizes) > _MOST_SPREAD * min(sizes):
        raise ValueError(f"results differ in their size: {min(sizes)} and {max(sizes)} spins")
    jobs = [call["job"] for result in results for call in _calls(result)]
    seeded = [{key: job[key] for key in job if key not in _QUESTION} for job in jobs]
    if len({json.dumps(each, sort_keys=True) for each in seeded}) < len(seeded):
        raise ValueError("results has the same call twice; give each its own system, start or seed")


def _batches(results: list[Any]) -> np.ndarray:
    """Number the calls. A result that is a pool already keeps its own apart."""
    n_before = np.cumsum([0, *(len(_calls(result)) for result in results)])
    own = (result.batch * ("calls" in result.origin) for result in results)
    return np.concatenate([first + batch for first, batch in zip(n_before, own, strict=False)])


def _of_runs(results: list[Any]) -> dict[str, Any]:
    names = [field.name for field in fields(results[0]) if field.name in _BY_RUN]
    joined = {name: np.concatenate([getattr(each, name) for each in results]) for name in names}
    is_cut = np.concatenate([each.outcome == "cut" for each in results])
    if joined["time"][is_cut].min(initial=np.inf) < joined["time"].max(initial=0):
        raise ValueError("results were cut at different times; give all calls one max_time")
    return joined | {"time_step": max(each.time_step for each in results)}


def _of_traces(results: list[Any]) -> dict[str, Any]:
    kept = [each.configurations for each in results]
    are_alike = all(spins is not None and spins.shape[1:] == kept[0].shape[1:] for spins in kept)
    names = results[0].observables
    return {
        "observables": {name: np.concatenate([each[name] for each in results]) for name in names},
        "configurations": np.concatenate(kept) if are_alike else None,
    }


def pool(results: Iterable[Sampled]) -> Sampled:
    """Join the results of several calls into one, such as those on many random graphs.

    Each call counts as one batch, so every error includes the scatter between the calls, and needs
    four of them. Every run counts equally, so give the calls equally many.

    Args:
        results: what `simulate` returned, or what `trace` did, for different systems, starts or
            seeds.

    Returns:
        A result of the same kind. A trace keeps its configurations if all have one shape.

    Raises:
        ValueError, TypeError: if the results differ in kind, rule, times, observables or the time
            at which runs were cut, or by over a quarter in size; or if one call is there twice.

    Example:
        >>> import networkx
        >>> graphs = (networkx.random_regular_graph(4, 20, seed) for seed in range(8))
        >>> calls = [mrlib.simulate(mrlib.from_networkx(g), runs=50, seed=1) for g in graphs]
        >>> pooled = mrlib.pool(calls)
        >>> len(pooled), pooled.mean_time().dof
        (400, 7.0)
    """
    listed = list(results) if isinstance(results, Iterable) else []
    _refuse_mismatches(listed)
    first = listed[0]
    calls = [call for result in listed for call in _calls(result)]
    systems = [result.system for result in listed]
    system = first.system if len(set(systems)) == 1 else _Sample(systems, len(calls))
    seeds = list(dict.fromkeys(call["seed"] for call in calls))
    return replace(
        first,
        system=system,
        method=" and ".join(sorted({call["job"]["method"] for call in calls})),
        seed=seeds[0] if len(seeds) == 1 else tuple(seeds),
        batch=_batches(listed),
        reused=sum(result.reused for result in listed),
        origin={"system": repr(system), "rule": first.rule, "calls": calls},
        **(_of_runs(listed) if isinstance(first, Runs) else _of_traces(listed)),
    )
