import hashlib
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import mrlib


def test_a_set_of_groups_gives_one_system_in_every_process():
    code = """import mrlib
groups = {tuple("abc"), frozenset("cde"), tuple("efa"), (1, 2, "a")}
print(mrlib.from_groups(groups, weights=[ord(max(map(str, g))) for g in groups]).identity)"""
    (_,) = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "123"
    }
    numbers = {(9, 1, 2), (2, 3, 4), (4, 5, 9), (0, 9, 3)}
    assert mrlib.from_groups(numbers) == mrlib.from_groups(list(numbers))


def test_a_self_loop_is_no_group():
    looped = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 2)])
    assert mrlib.solve(mrlib.from_groups(looped.edges)).mean_time[1] == pytest.approx(2)


@pytest.mark.parametrize("weights", [[1], [1, -1], [0, 0], [1, np.nan], ["a", "b"], {0: 1, 1: 2}])
def test_bad_weights_are_named(weights):
    with pytest.raises((ValueError, TypeError), match="weights must"):
        mrlib.from_groups([[0, 1], [1, 2]], weights=weights)


@pytest.mark.parametrize(
    ("dtype", "factor", "shift"), [(np.uint8, 1, 3), (np.int32, 1, -50), (np.int64, 10**12, 0)]
)
def test_an_array_gives_the_system_of_its_lists(dtype, factor, shift):
    rows = np.arange(70_000)[:, None] ** 2 * [1, 3, 7] % 59 + [120, 0, 60]
    array = (rows * factor + shift).astype(dtype)
    system = mrlib.from_groups(array)
    assert system == mrlib.from_groups(array.tolist())
    assert system != mrlib.from_groups(array[1:])
    text = repr((False, system.n_spins, tuple(system.groups)))
    assert hashlib.sha256(text.encode()).hexdigest() in system.identity


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: mrlib.hypercubic(2), "distinct"),
        (lambda: mrlib.triangular(2), "distinct"),
        (lambda: mrlib.hypercubic(4, dim=7), "dim"),
        (lambda: mrlib.ring(4, group_size=5), "n_spins"),
        (lambda: mrlib.complete(10.5), "n_spins"),
        (lambda: mrlib.from_groups([]), "empty"),
        (lambda: mrlib.from_groups([1, 2, 3]), r"groups\[0\]"),
        (lambda: mrlib.from_groups([[0, 2, 2]]), "distinct"),
        (lambda: mrlib.from_groups(np.array([[0, 1], [7, 7]])), r"groups\[1\].*distinct.*7"),
        (lambda: mrlib.from_groups(np.zeros((0, 3), int)), "empty"),
        (lambda: mrlib.from_groups(np.array([[0, 1]]), nodes=[0]), "nodes lacks 1"),
        (lambda: mrlib.from_groups([[1, "1"]]), "same label"),
        (lambda: mrlib.from_groups([[0, 1]], nodes=[0]), "nodes"),
        (lambda: mrlib.from_networkx(nx.DiGraph([(0, 1)])), "directed"),
        (lambda: mrlib.Majority(tie="heads"), "tie"),
        (lambda: mrlib.Majority(minority=2), "minority"),
    ],
)
def test_bad_systems_are_refused(call, named):
    with pytest.raises((ValueError, TypeError), match=named):
        call()
