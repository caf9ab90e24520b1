import hashlib
import zipfile

import networkx as nx
import numpy as np
import pytest

import mrlib
from tests.oracle import DATA
from tests.releases.test_variants import GlauberInGroups

PINNED = DATA / "release_1_0"


def scattered(count, size, nodes):
    """Make irregular groups by arithmetic alone, so that no library's generator matters."""
    return [
        list({(31 * g * g + 7919 * g * i + i * i * i) % nodes for i in range(1, size(g) + 1)})
        for g in range(count)
    ]


def pattern(*shape):
    return np.where(np.arange(np.prod(shape)) ** 2 % 19 < 7, 1, -1).reshape(shape)


def two_thirds(plus, size):
    return float(3 * plus >= 2 * size), float(3 * plus <= size)


def hesitant(plus, size):
    return 0.6 * (2 * plus > size), 0.7 * (2 * plus < size)


TRIPLES = [[g % 97, (g * g + 1) % 89 + 97, 5 * g % 83 + 186] for g in range(900)]
SYSTEMS = {
    "complete": mrlib.complete(41),
    "complete-4": mrlib.complete(30, 4),
    "ring": mrlib.ring(60),
    "ring-5": mrlib.ring(33, 5),
    "ring-20": mrlib.ring(70, 20),
    "chain": mrlib.ring(25, periodic=False),
    "square": mrlib.hypercubic(32),
    "small-square": mrlib.hypercubic(9),
    "open-square": mrlib.hypercubic(9, periodic=False),
    "triangular": mrlib.triangular(8),
    "open-triangular": mrlib.triangular(7, periodic=False),
    "cubic": mrlib.hypercubic(10, 3),
    "open-cubic": mrlib.hypercubic(4, 3, periodic=False),
    "four": mrlib.hypercubic(6, 4),
    "six": mrlib.hypercubic(3, 6),
    "triples": mrlib.from_groups(TRIPLES),
    "array": mrlib.from_groups(3 * np.array(TRIPLES) - 40),
    "ordered": mrlib.from_groups(np.array(TRIPLES), nodes=range(270, -1, -1)),
    "mixed": mrlib.from_groups(scattered(150, lambda g: 1 + g % 7, 101)),
    "named": mrlib.from_groups([["z", "b", "c"], {"c", "d"}, ["d", "e", "b", "a"], ["q"]]),
    "single": mrlib.from_groups([[1, 0, 2]]),
    "karate": mrlib.from_networkx(nx.karate_club_graph()),
    "barbell": mrlib.from_networkx(nx.barbell_graph(6, 0)),
    "apart": mrlib.from_networkx(nx.disjoint_union(nx.cycle_graph(9), nx.empty_graph(2))),
}
OPTIONS = {
    "even": {},
    "plain": {"method": "plain"},
    "sliced": {"method": "sliced", "runs": 520},
    "density": {"density": 0.437},
    "independent": {"density": 0.45, "independent": True},
    "count": {"n_plus": 11},
    "cut": {"max_time": 7.3},
    "late-cut": {"rule": "glauber", "max_time": 300},
    "zealot": {"zealots": {3: 1}},
    "zealots": {"zealots": {0: 1, 7: -1, 8: -1}},
    "voter": {"rule": "voter"},
    "plain-voter": {"rule": "voter", "method": "plain"},
    "voter-zealots": {"rule": "voter", "zealots": {2: 1, 9: -1}},
    "glauber": {"rule": "glauber"},
    "sznajd": {"rule": "sznajd"},
    "sznajd-zealot": {"rule": "sznajd", "zealots": {4: -1}},
    "galam": {"rule": "galam"},
    "plain-galam": {"rule": "galam", "method": "plain", "zealots": {}},
    "tie-plus": {"rule": mrlib.Majority("plus")},
    "tie-minus": {"rule": mrlib.Majority("minus")},
    "tie-keep": {"rule": mrlib.Majority("keep")},
    "minority": {"rule": mrlib.Majority(minority=0.15)},
    "two-thirds": {"rule": mrlib.GroupRule(two_thirds)},
    "hesitant": {"rule": mrlib.GroupRule(hesitant)},
}
CALLS = {
    "complete": "even plain density independent count given cut zealot zealots voter plain-voter "
    "voter-zealots glauber galam plain-galam minority",
    "complete-4": "even plain tie-plus tie-keep",
    "ring": "even plain sliced density independent given cut zealots voter sznajd sznajd-zealot",
    "ring-5": "even sliced two-thirds",
    "ring-20": "even",
    "chain": "even voter",
    "square": "even plain density independent count given cut",
    "small-square": "even cut zealot zealots voter voter-zealots glauber minority hesitant",
    "open-square": "even given zealots voter glauber tie-minus tie-keep",
    "triangular": "even sliced voter glauber",
    "open-triangular": "even voter",
    "cubic": "even glauber late-cut",
    "open-cubic": "even",
    "four": "even given",
    "six": "even sliced",
    "triples": "even zealot voter",
    "array": "even",
    "ordered": "even",
    "mixed": "even cut voter glauber hesitant",
    "named": "even voter",
    "single": "even",
    "karate": "even independent zealots voter glauber",
    "barbell": "even",
    "apart": "even voter",
}
CASES = [(system, option) for system, options in CALLS.items() for option in options.split()]


def call(verb, system, option, **more):
    """Make one seeded call, and digest every number that it gives."""
    system = SYSTEMS[system]
    given = {"start": pattern(*system.shape)}
    options = {"runs": 12, "seed": 5} | OPTIONS.get(option, given) | more
    if option == "glauber" and system == SYSTEMS["complete"]:  # as the changelog says
        options["rule"] = GlauberInGroups()
    if verb == "simulate":
        result = mrlib.simulate(system, **options)
        numbers = [result.time, result.winner, result.outcome, result.batch]
    else:
        options.pop("max_time", None)
        result = mrlib.trace(system, [0, 0.7, 3, 20], **options)
        numbers = [result["magnetization"], result.configurations, result.batch]
    text = repr([result.method, *(array.tolist() for array in numbers)])
    return hashlib.sha256(text.encode()).hexdigest()[:16], result


def averaged(system, **more):
    options = {"observables": ["wall_density", "winding"], "runs": 1024, "seed": 5} | more
    seen = mrlib.trace(SYSTEMS[system], [0, 2, 30], average=True, **options)
    return [seen["wall_density"].round(12).tolist(), seen["winding"].tolist()], seen


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with zipfile.ZipFile(PINNED / "samples.zip") as archive:
        archive.extractall(folder)
    return folder


@pytest.mark.parametrize(("system", "option"), CASES)
def test_seeded_calls_give_the_released_numbers(system, option, released, store):
    for verb in ("simulate", "trace"):
        expected = released[f"{verb} {system} {option}"]
        assert call(verb, system, option)[0] == expected
        digest, stored = call(verb, system, option, store=store)
        assert digest == expected and stored.reused == len(stored.batch)


@pytest.mark.parametrize("system", ["square", "triangular"])
def test_averaged_traces_give_the_released_numbers(system, released, store):
    assert averaged(system)[0] == released[f"average {system}"]
    numbers, stored = averaged(system, store=store)
    assert numbers == released[f"average {system}"] and stored.reused == 1024
