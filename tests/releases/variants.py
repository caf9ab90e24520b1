"""Seeded calls of every variant. Release 1.1 made them too, and stored what they gave."""

import hashlib

import networkx as nx
import numpy as np

import mrlib
from mrlib import Majority, Plurality, Poll, QVoter, complete, hypercubic, ring, triangular
from tests.oracle import DATA, MIXED, RATES

PINNED = DATA / "release_1_1"
CAFE = complete(24, {1: 0.2, 2: 0.3, 3: 0.3, 4: 0.2})
ODD_CAFE = complete(24, {3: 0.5, 5: 0.5})
KARATE = mrlib.from_networkx(nx.Graph(nx.karate_club_graph().edges))
WEIGHTED = mrlib.from_groups(MIXED, weights=RATES)
ROUNDS = {"synchronous": True}
FLIPS = {"observables": "persistence"}
NEAR = {"observables": mrlib.observables.Correlation([1, 2])}


def read(name, **options):
    return mrlib.read_groups(PINNED / name, **options)


BOTH = {
    "opinions complete": (complete(30), {"counts": (12, 10, 8)}),
    "opinions spare": (complete(31), {"opinions": 4, "rule": Plurality()}),
    "opinions keep": (complete(20, 4), {"opinions": 3, "rule": Plurality("keep")}),
    "opinions two": (complete(20, 4), {"opinions": 2}),
    "opinions tie kept": (complete(20, 4), {"opinions": 3, "rule": Majority("keep")}),
    "opinions voter": (complete(12), {"opinions": 3, "rule": "voter", "independent": True}),
    "opinions mixed": (CAFE, {"opinions": 3, "rule": Plurality()}),
    "opinions mixed odd": (ODD_CAFE, {"opinions": 3}),
    "opinions mixed voter": (CAFE, {"opinions": 3, "rule": "voter"}),
    "opinions zealots": (complete(15), {"opinions": 3, "zealots": {2: 1, 7: 1}}),
    "opinions square": (hypercubic(6), {"opinions": 3}),
    "opinions open": (hypercubic(6, periodic=False), {"opinions": 5, "rule": Plurality()}),
    "opinions given": (ring(9), {"opinions": 3, "start": [0, 1, 2, 2, 1, 1, 0, 0, 2]}),
    "opinions karate": (KARATE, {"opinions": 3, "rule": "voter", "zealots": {0: 2, 33: 1}}),
    "opinions weighted": (WEIGHTED, {"opinions": 3, "rule": Plurality()}),
    "mixed": (CAFE, {}),
    "mixed voter": (CAFE, {"rule": "voter"}),
    "mixed poll": (CAFE, {"rule": Poll(3)}),
    "mixed galam": (CAFE, {"rule": mrlib.Galam("minus"), "density": 0.7}),
    "mixed zealots": (CAFE, {"zealots": {3: 1}}),
    "rounds complete": (complete(20), {"rule": Poll(3, repeat=True), **ROUNDS}),
    "rounds everybody": (complete(8), {"rule": Poll(7), **ROUNDS}),
    "rounds mixed": (CAFE, {"rule": "voter", **ROUNDS}),
    "rounds square": (hypercubic(6), {"rule": "glauber", **ROUNDS}),
    "rounds karate": (KARATE, {"rule": QVoter(2), "zealots": {0: 1}, **ROUNDS}),
    "poll": (complete(30), {"rule": Poll(4, repeat=True)}),
    "poll of everybody": (complete(8), {"rule": Poll(9)}),
    "q-voter": (hypercubic(5), {"rule": QVoter(3, repeat=True)}),
    "general": (hypercubic(5), {"method": "general"}),
    "weighted": (WEIGHTED, {}),
    "box": (hypercubic((4, 7)), {}),
    "box sliced": (hypercubic((24, 48)), {"runs": 520}),
    "box triangular": (triangular((4, 6), periodic=(True, False)), {}),
    "box cylinder": (hypercubic((4, 5, 3), periodic=(True, False, True)), {"rule": "glauber"}),
    "share complete": (complete(40), {"zealots": 0.1}),
    "shares complete": (complete(40), {"zealots": (0.1, 0.05), "rule": "voter"}),
    "read rows": (read("rows.txt"), {}),
    "read numbers": (read("numbers.txt"), {"rule": "voter"}),
    "read columns": (read("edges.csv", columns=["from", "to"], weights="weight"), {}),
    "read memberships": (read("members.csv", layout="memberships", header=True), {}),
}
ENDS = {
    "until complete": (complete(30), {"until": (8, 20)}),
    "until noise": (complete(15), {"until": (7, None), "n_plus": 15, "rule": Majority(noise=0.2)}),
    "until ring": (ring(20), {"until": (None, 14), "zealots": {0: 1}}),
    "until mixed": (CAFE, {"until": (5, 18)}),
    "until galam": (complete(27), {"until": (5, 20), "rule": "galam"}),
    "until rounds": (ring(9), {"until": (2, 7), "rule": "voter", **ROUNDS}),
}
TRACES = {
    "persistence ring": (ring(30), {"rule": "glauber", **FLIPS}),
    "persistence complete": (complete(30), FLIPS),
    "persistence mixed": (CAFE, FLIPS),
    "persistence rounds": (ring(30), {"rule": "voter", **ROUNDS, **FLIPS}),
    "persistence opinions": (hypercubic(6), {"opinions": 3, **FLIPS}),
    "correlation": (hypercubic((5, 6), periodic=(True, False)), NEAR),
    "correlation sliced": (hypercubic(32), NEAR),
    "noise": (hypercubic(6), {"rule": mrlib.Glauber(noise=0.1)}),
    "independence": (complete(20), {"rule": QVoter(2, independence=0.2)}),
}
CALLS = {f"simulate {name}": call for name, call in (BOTH | ENDS).items()}
CALLS |= {f"trace {name}": call for name, call in (BOTH | TRACES).items()}

REPEATED = mrlib.from_groups([[0, 1], [0, 1], [1, 2], [2, 3], [3, 0], [1, 0], [1, 3]])
OLD_DEFAULTS = {
    "ring": (ring(1000, 31), {"runs": 520}),
    "thin box": (hypercubic((4, 256)), {"max_time": 50}),
    "share": (ring(40), {"rule": "voter", "zealots": 0.1}),
    "shares": (KARATE, {"zealots": (0.1, 0.05)}),
    "glauber": (complete(20), {"rule": "glauber"}),
    "glauber mixed": (CAFE, {"rule": "glauber"}),
    "ties": (complete(20, 4), {"opinions": 3}),
    "repeats": (REPEATED, {"rule": "voter"}),
    "repeats opinions": (REPEATED, {"rule": "voter", "opinions": 3}),
}
"""Calls of `simulate` that mean something else since release 2.0."""


def call(name, system, options):
    """Make one seeded call, and digest every number that it gives."""
    options = {"runs": 12, "seed": 5} | options
    if name.startswith("trace"):
        result = mrlib.trace(system, [0, 0.7, 3, 20], **options)
        numbers = [*result.observables.values(), result.configurations]
    else:
        result = mrlib.simulate(system, **options)
        numbers = [result.time, result.winner, result.outcome, result.final_density]
    lists = [np.asarray(array).tolist() for array in (*numbers, result.batch)]
    return hashlib.sha256(repr([result.method, *lists]).encode()).hexdigest()[:16], result
