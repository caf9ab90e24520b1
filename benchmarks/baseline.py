"""What the kernels are measured against: a plain numba loop, and NDlib."""

import time
from collections.abc import Callable
from functools import cache

import networkx as nx
import numba
import numpy as np

import mrlib
from mrlib.kernels.jit import Array


@cache
def _loop(size: int, skip_unanimous: bool) -> Callable[..., int]:
    """Compile the loop for one group size, so that its inner loops are unrolled."""

    @numba.njit
    def run(spins: Array, groups: Array, limit: int, rng: np.random.Generator) -> int:
        plus = np.int64(spins.sum())
        for attempt in range(limit):
            if plus == 0 or plus == spins.size:
                return attempt
            group = np.uint64(rng.random() * len(groups))
            votes = 0
            for i in range(size):
                votes += spins[groups[group, i]]
            if not skip_unanimous or 0 < votes < size:
                opinion = 2 * votes > size
                plus += size * opinion - votes
                for i in range(size):
                    spins[groups[group, i]] = opinion
        return limit

    return run


def plain_loop(system: mrlib.System, max_time: float, seconds: float) -> float:
    """Return the seconds per attempt of a plain loop, over whole runs.

    Skipping unanimous groups saves stores and costs mispredicted branches. The faster way counts.
    """
    groups, rng = np.array(system.groups, np.uint32), np.random.default_rng(1)
    even = (np.arange(system.n_spins) % 2).astype(np.uint8)
    limit, rates = int(max_time * system.n_spins / groups.shape[1]), []
    for run in (_loop(groups.shape[1], skip) for skip in (True, False)):
        run(even.copy(), groups, 1, rng)
        began, attempts = time.perf_counter(), 0
        while (elapsed := time.perf_counter() - began) < seconds:
            attempts += run(rng.permutation(even), groups, limit, rng)
        rates.append(elapsed / attempts)
    return min(rates)


def ndlib(system: mrlib.System, max_time: float, seconds: float) -> float:
    """Return NDlib's seconds per attempt in mean field. It draws groups with replacement."""
    from ndlib.models import ModelConfig, opinions

    model, config = (
        opinions.MajorityRuleModel(nx.complete_graph(system.n_spins)),
        ModelConfig.Configuration(),
    )
    config.add_model_parameter("fraction_infected", 0.5)
    config.add_model_parameter("q", system.group_size)
    model.set_initial_status(config)
    model.iteration()  # The first only reports the start.
    began, attempts = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - began) < seconds:
        model.iteration(node_status=False)
        attempts += 1
    return elapsed / attempts
