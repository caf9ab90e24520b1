"""Rules in which one spin polls others, against a literal model and published thresholds."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrlib
from tests import oracle

KITE = nx.Graph([(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (2, 3), (4, 5)])
SYSTEMS = {
    "kite": (mrlib.from_networkx(KITE), [list(KITE[i]) for i in KITE]),
    "complete": (mrlib.complete(6), [[j for j in range(6) if j != i] for i in range(6)]),
    "ring": (mrlib.ring(6), [[(i - 1) % 6, (i + 1) % 6] for i in range(6)]),
}


def polling(neighbours, rule):
    """List every poll, and what it does."""

    def outcomes(votes):
        if not isinstance(rule, mrlib.QVoter):
            return [(0.5, 1), (0.5, -1)] if sum(votes) == 0 else [(1, np.sign(sum(votes)))]
        agreed, coin = votes[0] * (len(set(votes)) == 1), rule.independence / 2
        follows = 1 - 2 * coin - rule.anticonformity
        return [(coin, 1), (coin, -1), (follows, agreed), (rule.anticonformity, -agreed)]

    def moves(state):
        for i, others in enumerate(neighbours):
            polls = list(itertools.combinations(others, min(rule.q, len(others))))
            if getattr(rule, "repeat", False):
                polls = list(itertools.product(others, repeat=rule.q))
            for poll in polls:
                for chance, spin in outcomes([state[j] for j in poll]):
                    after = oracle.turned(state, [i], spin or state[i])
                    yield chance / len(polls) / len(state), after

    return moves


def peaks(rule, n=100_000, **options):
    """Return |m| at each local maximum of the stationary distribution, on one side."""
    chances = mrlib.stationary_distribution(mrlib.complete(n), rule=rule, **options)[n // 2 - 1 :]
    tops = (chances[1:-1] > chances[:-2]) & (chances[1:-1] >= chances[2:])
    return (2 * np.flatnonzero(tops) / n).round(2).tolist()


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize(
    "rule", [mrlib.QVoter(3), mrlib.QVoter(3, repeat=True), mrlib.Poll(2), mrlib.Poll(3)], ids=repr
)
def test_who_wins_and_when(name, rule):
    system, neighbours = SYSTEMS[name]
    chain, exact = oracle.Chain(polling(neighbours, rule), 6, 2), mrlib.solve(system, rule=rule)
    assert exact.exit_probability[2] == pytest.approx(chain.exit_probability, abs=1e-7)
    attempts = np.arange(60)
    going = 1 - chain.plus_by - chain.minus_by
    assert exact.survival(attempts / 6, n_plus=2) == pytest.approx(going[attempts])
    for method in ("auto", "plain"):
        runs = mrlib.simulate(system, rule=rule, n_plus=2, runs=20_000, seed=1, method=method)
        oracle.assert_follows(runs, chain, 1 / 6)


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize(
    "rule", [mrlib.QVoter(2, 0.2, 0.1), mrlib.QVoter(4, 0, 0.2, True)], ids=repr
)
def test_where_a_restless_rule_settles(name, rule):
    system, neighbours = SYSTEMS[name]
    exact = mrlib.stationary_distribution(system, rule=rule)
    assert exact == pytest.approx(oracle.stationary(polling(neighbours, rule), 6), abs=1e-9)
    seen = mrlib.trace(system, [300], rule=rule, runs=4000, seed=1)["magnetization"]
    oracle.assert_near(mrlib.estimates.mean(seen[:, 0] ** 2), exact @ np.linspace(-1, 1, 7) ** 2)


@given(st.integers(1, 12), st.integers(1, 15), st.booleans(), st.floats(0, 1), st.floats(0, 1))
def test_odds_are_symmetric_chances_and_one_neighbour_is_the_voter(q, size, repeat, a, b):
    rule = mrlib.QVoter(q, a, (1 - a) * b, repeat)
    for table in (rule.table(size), rule.table_on(mrlib.complete(size + 3), min(q, size + 2))):
        assert table == pytest.approx(table[::-1, ::-1]) and table.sum(axis=0).max() <= 1 + 1e-12
    assert mrlib.QVoter(1, repeat=repeat).table(size) == pytest.approx(mrlib.Voter().table(size))


def test_a_spin_without_neighbours_only_tosses_its_coin():
    system = mrlib.from_networkx(nx.disjoint_union(nx.path_graph(2), nx.empty_graph(1)))
    for independence in (0, 0.4):
        call = {"rule": mrlib.QVoter(2, independence), "density": 1, "runs": 4000, "seed": 1}
        alone = mrlib.trace(system, [2], **call).configurations[:, 0, 2]
        oracle.assert_near(mrlib.estimates.mean(alone), (1 - independence / 3) ** 6)


@pytest.mark.parametrize("q", range(2, 9))
def test_thresholds_of_the_q_voter_model(q):
    """Nyczka, Sznajd-Weron and Cisło, arXiv:1204.3151: where m = 0 turns stable."""
    anti, independent = (q - 1) / (2 * q), (q - 1) / (q - 1 + 2 ** (q - 1))
    below, above = (peaks(mrlib.QVoter(q, anticonformity=f * anti)) for f in (0.98, 1.02))
    assert 0 < below[0] < 0.3 and len(below) == 1 and above == [0]
    below, above = (peaks(mrlib.QVoter(q, f * independent), 20_000) for f in (0.98, 1.02))
    assert min(below) > 0
    assert (max(above) > 0.3) == (q > 5)  # Order outlasts the threshold, and then ends in a jump.


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: mrlib.QVoter(0), "q must"),
        (lambda: mrlib.QVoter(2, 0.6, 0.6), r"independence \+ anticonformity"),
        (lambda: mrlib.QVoter(2, repeat="no"), "repeat"),
        (lambda: mrlib.simulate(mrlib.ring(9), zealots=1.5), "share in zealots"),
        (lambda: mrlib.simulate(mrlib.ring(9), zealots=(0.7, 0.7)), "add up"),
        (lambda: mrlib.simulate(mrlib.ring(9), zealots=3), "share like 0.1"),
    ],
)
def test_bad_arguments_are_named(call, named):
    with pytest.raises((ValueError, TypeError), match=named):
        call()
