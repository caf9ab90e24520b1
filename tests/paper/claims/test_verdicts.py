import itertools

from mrlib.paper import claims
from mrlib.paper.claims import verdicts


def test_verdicts():
    nan = float("nan")
    expected = {
        "confirmed": [(1.2, 1.8)],
        "inconclusive": [(0.5, 1.5), (0, 3), (nan, nan)],
        "not reproduced": [(2.1, 2.2), (0, 0.9)],
    }
    for word, intervals in expected.items():
        assert {claims.verdict(interval, 1, 2) for interval in intervals} == {word}


def test_the_verdicts_rank_from_not_reproduced_down_to_confirmed():
    ranked = ["not reproduced", "inconclusive", "corrected", "confirmed"]
    for graver, milder in itertools.combinations(ranked, 2):
        assert verdicts.gravest([graver, milder]) == verdicts.gravest([milder, graver]) == graver
