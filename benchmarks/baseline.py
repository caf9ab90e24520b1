"""What the kernels are measured against: plain numba loops, NDlib and SPoNet."""

import time
from collections.abc import Callable
from functools import cache, partial

import networkx as nx
import numba
import numpy as np

import mrlib
from mrlib.arrays import Array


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


def _rate(run: Callable[[Array], int], n_spins: int, seconds: float) -> float:
    """Return the seconds per attempt of whole runs from an even split."""
    rng, even = np.random.default_rng(1), (np.arange(n_spins) % 2).astype(np.uint8)
    run(np.zeros_like(even))  # compiles
    began, attempts = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - began) < seconds:
        attempts += run(rng.permutation(even))
    return elapsed / attempts


def hand_written(system: mrlib.System, max_time: float, seconds: float) -> float:
    """Return the seconds per attempt of a tuned loop for majority rule in odd groups of one size.

    Skipping unanimous groups saves stores and costs mispredicted branches. The faster way counts.
    """
    groups, rng = np.array(system.groups, np.uint32), np.random.default_rng(1)
    limit = int(max_time * system.n_spins / groups.shape[1])
    loops = (_loop(groups.shape[1], skip) for skip in (True, False))
    runs = (partial(loop, groups=groups, limit=limit, rng=rng) for loop in loops)
    return min(_rate(run, system.n_spins, seconds) for run in runs)


@numba.njit
def _first_try(spins: Array, start: Array, sites: Array, size: int, limit: int) -> int:
    plus, attempts = np.int64(spins.sum()), 0
    while 0 < plus < spins.size and attempts < limit:
        i = np.random.randint(start.size - 1)  # noqa: NPY002
        group = sites[i * size : (i + 1) * size] if size else sites[start[i] : start[i + 1]]
        votes = 0
        for site in group:
            votes += spins[site]
        lead = 2 * votes - group.size
        opinion = lead > 0 or (lead == 0 and np.random.random() < 0.5)  # noqa: NPY002
        for site in group:
            spins[site] = opinion
        plus, attempts = plus + opinion * group.size - votes, attempts + 1
    return attempts


def first_try(system: mrlib.System, max_time: float, seconds: float) -> float:
    """Return the seconds per attempt of the loop that a researcher would write first."""
    table = system.group_table()
    tables = table.start, table.sites.astype(int), system.group_size or 0
    limit = int(max_time * system.n_spins * (table.start.size - 1) / table.sites.size)
    return _rate(lambda spins: _first_try(spins, *tables, limit), system.n_spins, seconds)


def sponet(side: int, max_time: float, opinions: int = 2) -> float:
    """Return SPoNet's seconds per attempt for the voter model on a square lattice.

    At unit rates each spin copies a neighbour once per unit time. Only the last state is kept.
    """
    from sponet import CNVM, CNVMParameters

    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side, periodic=True))
    model = CNVM(CNVMParameters(num_opinions=opinions, network=graph, r=1, r_tilde=0))
    model.simulate(1, t_eval=2)  # compiles
    began = time.perf_counter()
    model.simulate(max_time, t_eval=2, rng=np.random.default_rng(1))
    return (time.perf_counter() - began) / (max_time * side**2)


def ndlib(system: mrlib.System, seconds: float) -> float:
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
