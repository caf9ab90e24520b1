import numpy as np
import pytest

import mrlib
from mrlib.model.model import Model
from tests.samplers.drivers import begin


def takes_all(groups, spins, opinion, needed, zealots):
    """Hand `opinion` every group in which it has the supporters needed, until none is left."""
    held = {i for i, spin in enumerate(spins) if spin == opinion}
    while (
        gain := {i for g in groups if len(held & g) >= needed(len(g)) for i in g} - held - zealots
    ):
        held |= gain
    return len(held) == len(spins)


def test_a_large_system_is_searched_eight_runs_at_a_time():
    """One plus zealot can be joined only if a neighbour agrees, and never outvoted."""
    runs = begin(Model(mrlib.ring(2**19), "majority", {0: 1}), 11, density=0)
    runs.spins[[2, 7, 9], 1] = 1
    assert np.flatnonzero(~runs.hopeless(runs.snapshot())).tolist() == [2, 7, 9]


@pytest.mark.parametrize("zealots", [{}, {3: 1}])
@pytest.mark.parametrize("tie", ["coin", "plus", "keep"])
def test_the_search_for_deadlocks_equals_a_search_by_sets(tie, zealots):
    ends = (0, 5), (3, 9), (7, 11), (9, 20), (0, 3)
    groups = [set(range(*pair)) for pair in ends] + [{1, 8, 12}]
    model = Model(mrlib.from_groups(groups), mrlib.Majority(tie), zealots)
    runs = begin(model, 300, independent=True)
    wins_ties = {1: tie != "keep", 0: tie == "coin"}

    def wins(spins, opinion):
        def needed(size):
            return (size + 1) // 2 if wins_ties[opinion] else size // 2 + 1

        return takes_all(groups, spins, opinion, needed, set(zealots))

    expected = [not (wins(spins, 1) or wins(spins, 0)) for spins in runs.spins]
    assert runs.hopeless(runs.snapshot()).tolist() == expected
    assert any(expected) and not all(expected)
