"""The verdicts, and how an interval earns one."""

from collections.abc import Iterable

CONFIRMED = "confirmed"
CORRECTED = "corrected"
NOT_REPRODUCED = "not reproduced"
INCONCLUSIVE = "inconclusive"
MARKS = {CONFIRMED: "✓", CORRECTED: "✎", NOT_REPRODUCED: "✗", INCONCLUSIVE: "?"}
_GRAVEST_FIRST = [NOT_REPRODUCED, INCONCLUSIVE, CORRECTED, CONFIRMED]


def verdict(interval: tuple[float, float], low: float, high: float) -> str:
    """Judge a 95% `interval` against a claim that puts the truth between `low` and `high`."""
    lower_end, upper_end = interval
    if low <= lower_end and upper_end <= high:
        return CONFIRMED
    if upper_end < low or high < lower_end:
        return NOT_REPRODUCED
    return INCONCLUSIVE


def gravest(verdicts: Iterable[str]) -> str:
    """Return the verdict on a statement whose tests have these `verdicts`."""
    return min(verdicts, key=_GRAVEST_FIRST.index)
