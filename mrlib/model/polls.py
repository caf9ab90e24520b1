"""The rules under which one spin asks some of its neighbours."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mrlib.arguments import flag, real, whole
from mrlib.arrays import Array
from mrlib.model import sums
from mrlib.model.meetings import OneSpin
from mrlib.model.rules import ByVote, Odds, checked_odds
from mrlib.systems import Complete, System


def _with_repeats(asked: int, plus: int, drawn: int, others: int) -> dict[int, float]:
    """Return the chance of each number of plus answers, if one of `others` is `asked` so often.

    Only `drawn` distinct spins are at hand, of which `plus` are plus. They stand in turn for the
    different spins that the poll reaches. We count in whole numbers the ways in which the first j
    answers are all plus, and get the law from their differences.
    """
    reached = np.arange(asked + 1, dtype=object)
    ways = np.zeros(asked + 1, object)
    for a in range(plus + 1):
        ways[a] = math.perm(others, a) * math.perm(plus, a) * math.factorial(drawn - a)
    all_plus = np.zeros(asked + 1, object)
    for j in range(asked + 1):
        all_plus[j] = ways[0] * others ** (asked - j)
        ways = reached[: asked - j] * ways[:-1] + ways[1:]  # A spin is asked again, or is new.
    total = others**asked * math.factorial(drawn)
    chances = dict.fromkeys(range(asked + 1), 0.0)
    for k in reversed(chances):
        chances[k] = math.comb(asked, k) * all_plus[-1] / total
        all_plus = all_plus[:-1] - all_plus[1:]
    return chances


@dataclass(frozen=True, repr=False)
class Poll(ByVote):
    """One spin polls some distinct neighbours, and follows their majority, or a coin at a tie.

    For a rule of your own, override `respond`. On a complete system, everybody else is a neighbour.

    Args:
        q: the neighbours that it polls. If it has fewer, it polls them all.
        repeat: whether it may ask one neighbour twice. It then always asks `q` times.
        noise: the probability that it takes the opposite opinion instead.

    Raises:
        ValueError, TypeError: if `q` is below 1, or `noise` is not between 0 and 1.
    """

    q: int
    repeat: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "q", whole("q", self.q, 1))
        object.__setattr__(self, "meeting", OneSpin(self.q))
        flag("repeat", self.repeat)

    def _parameters(self) -> dict[str, Any]:
        shown = super()._parameters()
        is_usual = not self.repeat and not isinstance(self, QVoter)
        return {name: value for name, value in shown.items() if name != "repeat" or not is_usual}

    @property
    def poll(self) -> tuple[int, bool]:
        """`q` and `repeat`."""
        return self.q, self.repeat

    def respond(self, plus: int, polled: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `polled` are plus."""
        return super().odds(plus, polled)

    def _responses(self, polled: int) -> tuple[Array, Array]:
        """Return `respond` for each number of plus answers, and the numbers that can act."""
        known = vars(self).setdefault("_known_responses", {})
        if polled not in known:
            responses = checked_odds([self.respond(k, polled) for k in range(polled + 1)])
            known[polled] = responses, np.flatnonzero(responses.any(axis=1))
        return known[polled]

    def table(self, size: int) -> Array:
        """Return the `odds` of `size` voters, asking `respond` once for each kind of poll."""
        vars(self).pop("_known_responses", None)
        return super().table(size)

    def odds(self, plus: int, size: int) -> Odds:
        """Return the mean of `respond` over all polls, if `plus` of `size` neighbours are plus.

        The polls are counted in whole numbers, which keeps a certainty certain.
        """
        if self.repeat:
            ways = (plus**k * (size - plus) ** (self.q - k) for k in range(self.q + 1))
            chances = {k: math.comb(self.q, k) * n / size**self.q for k, n in enumerate(ways)}
            to_plus, to_minus = sums.weighted(chances, self._responses(self.q)[0])
            return to_plus, to_minus
        polled = min(self.q, size)
        responses, that_act = self._responses(polled)
        is_possible = (polled - (size - plus) <= that_act) & (that_act <= plus)
        polls = math.comb(size, polled)
        chances = {
            k: math.comb(plus, k) * math.comb(size - plus, polled - k) / polls
            for k in that_act[is_possible].tolist()
        }
        to_plus, to_minus = sums.weighted(chances, responses)
        return to_plus, to_minus

    def table_on(self, system: System, size: int) -> Array:
        """Return the `table` for `size` voters in one `system`.

        In mean field those are distinct spins, which stand in for all that repeats could reach.
        """
        if not (self.repeat and isinstance(system, Complete)):
            return self.table(size)
        responses = checked_odds([self.respond(k, self.q) for k in range(self.q + 1)])
        polls = [_with_repeats(self.q, plus, size, system.n_spins - 1) for plus in range(size + 1)]
        odds = np.column_stack([sums.weighted(chances, responses) for chances in polls])
        return (1 - self.noise) * odds + self.noise * odds[::-1]


@dataclass(frozen=True, repr=False, init=False)
class QVoter(Poll):
    """The q-voter model: one spin polls some neighbours, and follows them if they agree.

    Its two kinds of dissent are those of Nyczka, Sznajd-Weron and Cisło (arXiv:1204.3151).

    Args:
        q: the neighbours that it polls. If it has fewer, it polls them all.
        independence: the probability that it tosses a coin instead.
        anticonformity: the probability that it opposes a unanimous poll.
        repeat: whether it may ask one neighbour twice.
        noise: the probability that it takes the opposite of what it has decided.

    Raises:
        ValueError, TypeError: if `q` is below 1, or the probabilities cannot hold together.

    Example:
        >>> mrlib.QVoter(2, repeat=True).odds(plus=3, size=4)
        (0.5625, 0.0625)
    """

    independence: float = 0.0
    anticonformity: float = 0.0

    def __init__(
        self,
        q: int,
        independence: float = 0.0,
        anticonformity: float = 0.0,
        repeat: bool = False,
        *,
        noise: float = 0.0,
    ) -> None:
        """Take `repeat` in fourth place too, where a plain `Poll` has only the keyword."""
        dissent = {"independence": independence, "anticonformity": anticonformity}
        vars(self).update(q=q, **dissent, repeat=repeat, noise=noise)
        self.__post_init__()

    def __post_init__(self) -> None:
        super().__post_init__()
        self.check_chance("independence")
        self.check_chance("anticonformity")
        real("independence + anticonformity", self.independence + self.anticonformity, 0, 1)

    def _react(self, all_plus: float, all_minus: float) -> Odds:
        """Turn the chances of a unanimous poll into the odds."""
        coin = self.independence / 2
        opposes = self.anticonformity
        follows = max(0.0, 1 - self.independence - opposes)
        to_plus = coin + follows * all_plus + opposes * all_minus
        to_minus = coin + follows * all_minus + opposes * all_plus
        return to_plus, to_minus

    def respond(self, plus: int, polled: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `polled` are plus."""
        return self._react(all_plus=float(plus == polled), all_minus=float(plus == 0))

    def odds(self, plus: int, size: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `size` are plus."""
        if not self.repeat:
            return super().odds(plus, size)
        polls = size**self.q
        return self._react(plus**self.q / polls, (size - plus) ** self.q / polls)

    def _distinct_reached(self, others: int, most: int) -> Array:
        """Return the chance that `q` draws among `others` reach 0, 1, ... `most` different ones."""
        asked_before = np.arange(most + 1) / others
        reached = np.zeros(most + 1)
        reached[0] = 1
        for _ in range(self.q):
            reached = reached * asked_before + np.roll(reached * (1 - asked_before), 1)
        return reached

    def table_on(self, system: System, size: int) -> Array:
        """Return the `table` for `size` voters in one `system`.

        In mean field `size` distinct spins are drawn. A poll with repeats that reaches j different
        spins is then a poll of j of these, so we average over j.
        """
        if size == 0:  # A spin without neighbours can still toss its coin.
            return np.full((2, 1), self.independence / 2)
        if not (self.repeat and isinstance(system, Complete)):
            return self.table(size)
        reached = self._distinct_reached(system.n_spins - 1, size)
        without_repeats = [replace(self, q=j, repeat=False).table(size) for j in range(1, size + 1)]
        return np.average(without_repeats, axis=0, weights=reached[1:])
