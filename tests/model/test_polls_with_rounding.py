import os
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import mrlib
from mrlib.model import sums

ODDS = """import mrlib
rules = [mrlib.QVoter(2, independence=0.1), mrlib.Poll(5), mrlib.QVoter(4, 0.3, 0.1, repeat=True)]
for rule in rules:
    print([rule.table(size).tolist() for size in range(1, 12)])
    print(rule.table_on(mrlib.complete(50), 4).tolist())
"""


def test_the_odds_do_not_follow_the_processor():
    settings = [os.environ, os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}]
    own, old = (subprocess.check_output([sys.executable, "-c", ODDS], env=env) for env in settings)
    assert own == old


def test_a_sum_is_right_to_rounding():
    random = np.random.default_rng(1)
    for length in range(1, 20):
        weights, rows = random.random(length), random.random((length, 2))
        exact = [float(np.vectorize(Fraction)(weights) @ list(map(Fraction, x))) for x in rows.T]
        assert sums.weighted(dict(enumerate(weights)), rows) == pytest.approx(exact, rel=1e-15)


def test_a_poll_keeps_the_numbers_released_on_avx2():
    rule = mrlib.QVoter(2, independence=0.1)
    seen = mrlib.trace(mrlib.hypercubic(8), [20], rule=rule, runs=4, seed=1)
    assert seen["magnetization"].ravel().tolist() == [0.8125, -0.59375, -0.96875, 0.59375]


def test_samples_stored_under_another_rounding_are_resumed(tmp_path, monkeypatch):
    def follow(runs, store):
        rule = mrlib.QVoter(2, independence=0.1)
        return mrlib.trace(mrlib.hypercubic(8), [20], rule=rule, runs=runs, seed=1, store=store)

    with sums.by_blas():
        earlier = follow(4, tmp_path)
    fixed = sums._in_fixed_order  # noqa: SLF001 (This machine's BLAS may well agree with it.)
    monkeypatch.setattr(sums, "_in_fixed_order", lambda *terms: fixed(*terms) * (1 - 1e-15))
    resumed = follow(6, tmp_path)
    assert resumed.reused == 4 and np.array_equal(
        resumed.configurations[:4], earlier.configurations
    )
    assert follow(4, None).origin != earlier.origin


def test_a_large_poll_asks_for_each_response_once():
    asked = []

    class Counting(mrlib.Poll):
        def respond(self, plus, polled):
            asked.append(plus)
            return super().respond(plus, polled)

    exact = mrlib.solve(mrlib.complete(1001), rule=Counting(401))
    assert asked == list(range(402)) and exact.exit_probability[400] < 1e-9
