"""Rules with noise, against a literal chain and two published thresholds."""

import itertools

import numpy as np
import pytest

import mrlib
from tests import oracle


def contrary(groups, noise):
    def moves(state):
        for group, (flip, chance) in itertools.product(groups, ((1, 1 - noise), (-1, noise))):
            opinion = flip * np.sign(sum(state[i] for i in group))
            yield chance / len(groups), oracle.turned(state, group, opinion)

    return moves


@pytest.mark.parametrize(
    ("system", "groups"),
    [
        (mrlib.ring(6), oracle.ring_groups(6)),
        (mrlib.complete(6), list(itertools.combinations(range(6), 3))),
    ],
    ids=["ring", "complete"],
)
def test_runs_pass_through_consensus(system, groups):
    chain = oracle.Chain(contrary(groups, 0.1), 6, 6, attempts=41)
    seen = mrlib.trace(
        system, [0.5, 2, 20], rule=mrlib.Majority(noise=0.1), n_plus=6, runs=40_000, seed=1
    )
    for column, attempts in zip(seen["magnetization"].T, (1, 4, 40), strict=True):
        oracle.assert_near(mrlib.estimates.proportion(column == 1), chain.plus_by[attempts])


def test_noisy_voters_forget_exponentially():
    seen = mrlib.trace(
        mrlib.hypercubic(6), [3], rule=mrlib.Voter(noise=0.1), density=1, runs=9999, seed=1
    )
    oracle.assert_near(seen.mean("magnetization")[0], (1 - 2 * 0.1 / 36) ** (3 * 36))


@pytest.mark.parametrize("noise", [0.05, 0.14, 0.19])
def test_mean_field_orders_below_one_sixth(noise):
    options = {"rule": mrlib.Majority(noise=noise), "density": 1, "runs": 32, "seed": 1}
    found = mrlib.trace(mrlib.complete(30_000), [100], **options).mean("magnetization")[0]
    oracle.assert_near(found, np.sqrt(max(0, 1 - 6 * noise) / (1 - 2 * noise)))
    assert found.error < 0.01


@pytest.mark.parametrize("ask", [mrlib.simulate, mrlib.solve])
@pytest.mark.parametrize("kind", [mrlib.Majority, mrlib.Voter, mrlib.Glauber])
def test_nobody_wins_for_good(ask, kind):
    with pytest.raises(ValueError, match=r"noise=0.1\).*mrlib.trace"):
        ask(mrlib.ring(9), rule=kind(noise=0.1))
    with pytest.raises(ValueError, match="noise must be between"):
        kind(noise=2)
    assert "noise" not in repr(kind())


def test_noise_swaps_the_outcomes_even_of_a_rule_that_favours_one():
    assert mrlib.Majority(tie="plus", noise=0.1).table(2) == pytest.approx(
        np.array([[0.1, 0.9, 0.9], [0.9, 0.1, 0.1]])
    )
