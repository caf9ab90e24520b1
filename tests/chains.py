"""A slow enumeration of any process, from a function that lists what one attempt can do."""

import itertools
import json
from collections import Counter, defaultdict

import numpy as np

from tests.oracle import DATA

REFERENCE = json.loads((DATA / "variants.json").read_text("utf-8"))


def explore(start, outcomes, is_end):
    """Return the states that `start` can reach, and the matrix of one attempt among them."""
    states, number, rows = [start], {start: 0}, []
    for state in states:
        row = defaultdict(float)
        for after, chance in [(state, 1)] if is_end(state) else outcomes(state):
            if chance and after not in number:
                number[after] = len(states)
                states.append(after)
            row[number.get(after, 0)] += chance
        rows.append(row)
    step = np.zeros((len(states), len(states)))
    for i, row in enumerate(rows):
        step[i, list(row)] = list(row.values())
    return states, step


def fate(start, outcomes, is_end, has_won):
    """Return the chances of winning and of any end, and the mean attempts if an end is sure."""
    states, step = explore(start, outcomes, is_end)
    going = np.array([not is_end(state) for state in states])
    last = np.linalg.matrix_power(step, 2**16)[0]
    won = last @ [is_end(state) and has_won(state) for state in states]
    if last[going].sum() > 1e-9:
        return won, 1 - last[going].sum(), np.inf
    among = np.eye(going.sum()) - step[going][:, going]
    return won, 1, np.linalg.solve(among, np.ones(going.sum()))[0]


def turned(state, sites, opinion, zealots=()):
    return tuple(opinion if i in sites and i not in zealots else own for i, own in enumerate(state))


def meetings(groups, weights, decide, zealots=()):
    """`decide` takes a group's tally, and lists the opinions that are equally likely to win."""

    def outcomes(state):
        for group, weight in zip(groups, np.divide(weights, sum(weights)), strict=True):
            winners = decide(Counter(state[i] for i in group))
            for winner in winners:
                yield turned(state, group, winner, zealots), weight / len(winners)
            yield state, weight * (not winners)

    return outcomes


def leaders(tally):
    return [opinion for opinion, votes in tally.items() if votes == max(tally.values())]


def sole_leader(tally):
    return leaders(tally) if len(leaders(tally)) == 1 else []


def majority(tally):
    if len(tally) == len(leaders(tally)) == 2:
        return leaders(tally)
    return [opinion for opinion, votes in tally.items() if 2 * votes > tally.total()]


def rounds(neighbours, chance_of_plus, zealots=()):
    """All spins at once. `chance_of_plus` takes a spin's own opinion and its neighbours'."""

    def outcomes(state):
        plus = [
            own if i in zealots else chance_of_plus(own, [state[j] for j in neighbours[i]])
            for i, own in enumerate(state)
        ]
        for after in itertools.product((0, 1), repeat=len(state)):
            yield after, np.prod(np.where(after, plus, np.subtract(1, plus)))

    return outcomes


def all_agree(state):
    return len(set(state)) == 1


def all_groups(n_spins, chances):
    """List the groups of a complete system, with the chance of each."""
    by_size = {size: list(itertools.combinations(range(n_spins), size)) for size in chances}
    groups = [group for listed in by_size.values() for group in listed]
    return groups, [chances[len(group)] / len(by_size[len(group)]) for group in groups]
