"""All that decides the seed of a call, and the key under which a store keeps its samples.

Nothing here may change, or users' samples would no longer be found. Neither may what it reads:
a system's `identity`, the names of meetings and methods, the last bit of a rule's odds, and the
method that "auto" chooses. tests/releases holds them all fixed.
"""

import copy
import hashlib
import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mrlib.machine import require_memory
from mrlib.model import Model, Start, sums
from mrlib.model.polls import Poll
from mrlib.model.rules import ByVote, Majority, Plurality, Voter
from mrlib.systems import Lattice

Identity = dict[str, Any]
"""Everything that determines some samples, as JSON."""

SAMPLER_VERSION = 1
"""Raise this if samples that were stored turn out wrong, so that stores are not mixed."""

_MAJORITY, _PLURALITY_OR_COIN, _PLURALITY_OR_KEEP, _VOTER, _MAJORITY_OR_COIN, _POLL = range(6)
_MOST_LISTED = 1000
_BYTES_FOR_A_ZEALOT = 20
_SITES_IN_A_BLOCK = 2**14
_SLOWEST_PACE = 10**7


def _has_even_groups(model: Model) -> bool:
    return any(size % 2 == 0 for size in model.odds)


def _rule_code(model: Model) -> int:
    """Among numbered opinions, rules that act alike share a code, and so their samples."""
    rule = model.rule
    if isinstance(rule, Plurality):
        return _PLURALITY_OR_COIN if rule.tie == "coin" else _PLURALITY_OR_KEEP
    if not isinstance(rule, Majority):
        return _VOTER if isinstance(rule, Voter) else _POLL
    if rule.tie == "coin" and len(model.names) == 2:
        return _PLURALITY_OR_COIN
    return _MAJORITY_OR_COIN if rule.tie == "coin" and _has_even_groups(model) else _MAJORITY


def _of_rule(model: Model) -> Identity:
    if model.is_numbered:
        assert isinstance(model.rule, ByVote)
        options = {
            "poll": isinstance(model.rule, Poll) and list(model.rule.poll),
            "noise": float(model.rule.noise),
            "synchronous": model.synchronous,
        }
        given = {name: value for name, value in options.items() if value}
        return {"opinions": len(model.names), "rule": _rule_code(model), **given}
    layout = "synchronous" if model.synchronous else model.meeting.name
    odds_as_text = repr([(size, odds.tolist()) for size, odds in model.odds.items()])
    return {
        "layout": layout + " of all" * model.hears_all,
        "odds": hashlib.sha256(odds_as_text.encode()).hexdigest()[:16],
    }


def _of_start(model: Model, start: Start) -> Any:
    if start.given is not None:
        return hashlib.sha256(start.given.data).hexdigest()
    if not model.is_numbered:
        return [start.counts[1], start.n_drawn, start.chance]
    return "independent" if start.independent else list(start.counts)


def _is_a_share(model: Model) -> bool:
    return isinstance(model.zealots.sites[0], range)


def of_zealots(model: Model, in_full: bool = False) -> Any:
    """List each zealot's site and opinion. Of a share that is scattered or large, give the counts.

    A store's key has a large one `in_full`.
    """
    zealots = model.zealots
    is_large = _is_a_share(model) and len(zealots) > _MOST_LISTED
    if zealots.is_scattered or (is_large and not in_full):
        return {"plus": zealots.n_plus, "minus": len(zealots) - zealots.n_plus}
    return list(map(list, zealots.by_site(model.names).items()))


def of_process(model: Model, start: Start) -> Identity:
    """Return all that determines the law of the runs."""
    system = model.system
    return {
        "system": system.neighbours_identity if model.meeting.listeners else system.identity,
        **_of_rule(model),
        "zealots": of_zealots(model),
        "start": _of_start(model, start),
    }


def _zealots_as_json(model: Model) -> Iterator[str]:
    """Yield the text of all of them. A large share in mean field comes in blocks."""
    zealots = model.zealots
    if zealots.is_scattered or not _is_a_share(model) or not zealots:
        yield json.dumps(of_zealots(model))
        return
    require_memory(_BYTES_FOR_A_ZEALOT * len(zealots), f"seeding runs with {len(zealots)} zealots")
    for first in range(0, len(zealots), _SITES_IN_A_BLOCK):
        block = range(len(zealots))[first : first + _SITES_IN_A_BLOCK]
        pairs = (f"[{site}, {1 if site < zealots.n_plus else -1}]" for site in block)
        yield (", " if first else "[") + ", ".join(pairs)
    yield "]"


def root_seed(seed: int, process: Identity, model: Model) -> np.uint64:
    """Mix the `process` into a `seed`, so that the points of a figure are independent.

    It enters as JSON with sorted keys, in which the zealots come last.
    """
    without_zealots = json.dumps(process | {"zealots": []}, sort_keys=True)
    digest = hashlib.sha256(without_zealots.removesuffix("[]}").encode())
    for text in _zealots_as_json(model):
        digest.update(text.encode())
    digest.update(b"}")
    spawn_key = np.frombuffer(digest.digest(), "<u4").tolist()
    return np.random.SeedSequence(seed, spawn_key=spawn_key).generate_state(1, np.uint64)[0]


def of_sampling(method: str, seed: int) -> Identity:
    """Return what picks the runs among all that follow the law."""
    return {"method": method, "seed": seed, "sampler": SAMPLER_VERSION}


def of_ends(model: Model, limit: int) -> Identity:
    """Return what `simulate` asks of the runs."""
    return {"limit": limit} | ({"until": list(model.bounds)} if model.bounds else {})


def of_trace(parameters: dict[str, Any], attempts: list[int], average: bool) -> Identity:
    """Return what `trace` asks of the runs, given the `parameters` of each observable, or None."""
    question = {"observables": sorted(parameters), "attempts": attempts, "average": average}
    given = {name: values for name, values in parameters.items() if values}
    return question | ({"parameters": given} if given else {})


def digest(identity: Identity) -> str:
    """Return the part of a file's name by which it is found."""
    return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:20]


def default_max_times(model: Model) -> list[float]:
    """Return times far beyond diffusion across the system, so that every call ends.

    With weights there is a second, for the pace of the rarest group. It is used only if the first
    cuts a run.
    """
    system = model.system
    if isinstance(system, Lattice) and system.dim >= 4 and not model.meeting.listeners:
        # Some runs end up in flat slabs here, which outlast any simulation.
        return [1000 + 10.0 * system.side**2]
    paces = [1.0]
    if system.is_weighted:
        rarest = len(model.table) * model.table.chances.min()
        paces.append(min(1 / rarest, _SLOWEST_PACE))
    return [10_000 + 20.0 * model.n_spins * system.span * pace for pace in paces]


def as_stored(model: Model, is_stored: Callable[[Model], bool]) -> Model:
    """Return `model`, or a copy with the odds of a poll as release 1.1 rounded them here.

    The copy is for a call of which only that `is_stored`. The call then resumes it.
    """
    if not isinstance(model.rule, Poll) or model.is_numbered or is_stored(model):
        return model
    earlier = copy.copy(model)
    earlier.rule = model.rule
    with sums.by_blas():
        earlier.odds = model.tabulate_odds()
    return earlier if is_stored(earlier) else model
