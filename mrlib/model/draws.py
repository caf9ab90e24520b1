"""Count the ways in which a poll can ask the same spin more than once."""

import itertools
import math

from scipy import special


def with_repeats(asked: int, plus: int, drawn: int, others: int) -> dict[int, float]:
    """Return the chance of each number of plus answers, if one of `others` is `asked` so often.

    Only `drawn` distinct spins are at hand, of which `plus` are plus. They stand in turn for the
    different spins that the poll reaches: a of them plus and b minus.
    """
    counts = range(asked + 1)
    splits = special.stirling2([[k] for k in counts], list(counts), exact=True).tolist()
    ways = dict.fromkeys(counts, 0)
    for a, b in itertools.product(range(plus + 1), range(drawn - plus + 1)):
        spins = math.perm(others, a + b) * math.factorial(drawn - a - b)
        opinions = math.perm(plus, a) * math.perm(drawn - plus, b)
        for k in range(a, asked - b + 1):
            ways[k] += spins * opinions * math.comb(asked, k) * splits[k][a] * splits[asked - k][b]
    return {k: count / (others**asked * math.factorial(drawn)) for k, count in ways.items()}
