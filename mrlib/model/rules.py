"""What a group does.

In every rule an attempt counts the plus spins among some voters, and then turns some spins all
plus, all minus, or leaves them. A rule gives the `odds`, and its `meeting` says who these are.

A digest of the odds enters the seed. So even the order of the arithmetic here must not change.
"""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np

from mrlib.arguments import choice, flag, near_match, real, whole
from mrlib.arrays import Array
from mrlib.model import draws, sums
from mrlib.model.meetings import Meeting, OneSpin, Pair, Round, WithinGroup
from mrlib.systems import Complete, System

Odds = tuple[float, float]
"""The probabilities of turning plus, and of turning minus. With the rest, nothing changes."""

_TIES = {"plus": (1.0, 0.0), "minus": (0.0, 1.0), "coin": (0.5, 0.5), "keep": (0.0, 0.0)}
_ROUNDING = 1e-12


def _checked(answers: list[Odds]) -> Array:
    """Return a rule's answers for 0, 1, ... plus voters, with a row for each."""
    try:
        odds = np.array(answers, float).reshape(len(answers), 2)
    except (TypeError, ValueError):
        raise TypeError(f"rule must give two probabilities, not {answers[0]!r}") from None
    is_possible = (odds >= 0).all(axis=1) & (odds.sum(axis=1) <= 1 + _ROUNDING)
    if not is_possible.all():
        plus = int(is_possible.argmin())
        raise ValueError(
            f"rule gives impossible probabilities for a group of {len(odds) - 1} with {plus} plus: "
            f"{odds[plus, 0]:g} and {odds[plus, 1]:g}. Each must be 0 or more, with a sum up to 1"
        )
    return odds


class _SignatureOfInit:
    """Has `help()` show the arguments of a rule's `__init__`, and not those of `Rule.__new__`."""

    def __get__(self, _: object, rule: type[Any]) -> inspect.Signature:
        if rule.__init__ is object.__init__:
            return inspect.Signature()
        return inspect.Signature(list(inspect.signature(rule.__init__).parameters.values())[1:])


class Rule:
    """The base of all rules. Override `odds`, or hand a function to `GroupRule`.

    Attributes:
        meeting: who votes and who takes the outcome. By default a whole group does both.

    Example:
        >>> class Unanimous(mrlib.Rule):
        ...     meeting = mrlib.OneSpin()
        ...
        ...     def odds(self, plus, size):
        ...         return float(plus == size), float(plus == 0)
        >>> Unanimous().table(2).tolist()
        [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]
    """

    meeting: ClassVar[Meeting] = Meeting()
    __signature__ = _SignatureOfInit()

    def __new__(cls, *values: Any, **named: Any) -> Self:
        """Say which arguments a rule takes, if it is given others."""
        takes = list(inspect.signature(cls).parameters.values())
        names = [each.name for each in takes]
        takes_any = any(each.kind is each.VAR_KEYWORD for each in takes)
        unknown = [] if takes_any else [name for name in named if name not in names]
        if unknown or (values and not takes):
            odd = f"argument {unknown[0]!r}" if unknown else "arguments"
            listed = f"; it takes {', '.join(names)}" if names else ""
            hint = near_match(unknown[0], names) if unknown else ""
            raise TypeError(f"{cls.__name__} has no {odd}{listed}.{hint}")
        return super().__new__(cls)

    def _parameters(self) -> dict[str, Any]:
        """Return what its repr shows."""
        shown = (name for name in vars(self) if name != "meeting" and not name.startswith("_"))
        return {name: vars(self)[name] for name in shown}

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._parameters().items())
        return f"{type(self).__name__}({arguments})"

    def odds(self, plus: int, size: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `size` are plus."""
        raise NotImplementedError

    def table(self, size: int) -> Array:
        """Return the `odds` of `size` voters, with those of plus in row 0 and of minus in row 1.

        Raises:
            TypeError, ValueError: if `odds` does not give two probabilities that can both hold.
        """
        if size == 0:
            return np.zeros((2, 1))
        return _checked([self.odds(plus, size) for plus in range(size + 1)]).T.copy()

    def table_on(self, system: System, size: int) -> Array:
        """Return the `table` for `size` voters in one `system`. Few rules need to know it."""
        return self.table(size)


@dataclass(frozen=True, repr=False)
class Noisy(Rule):
    """A rule whose outcome is, with probability `noise`, the opposite one."""

    noise: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        self._check_chance("noise")

    def _check_chance(self, name: str) -> None:
        """Check a field. If rounding took it past 0 or 1, put it back."""
        given = getattr(self, name)
        chance = real(name, given, 0, 1)
        if chance != given:
            object.__setattr__(self, name, chance)

    def _parameters(self) -> dict[str, Any]:
        shown = super()._parameters()
        noise = shown.pop("noise", 0)
        return shown | ({"noise": noise} if noise else {})

    def table(self, size: int) -> Array:
        """Return the `odds` of `size` voters, with outcomes swapped as often as `noise` says."""
        odds = super().table(size)
        if not self.noise:
            return odds
        return (1 - self.noise) * odds + self.noise * odds[::-1]


@dataclass(frozen=True, repr=False)
class Majority(Noisy):
    """The whole group takes the opinion of its majority, as in Krapivsky and Redner's paper.

    Args:
        tie: what an evenly split group does. All turn "plus", all "minus", or all one way by a
            "coin", or they "keep" their opinions.
        minority: the probability that a divided group follows its minority instead, as in
            Mobilia and Redner's variant (arXiv:cond-mat/0306061).
        noise: the probability that any group, even a unanimous one, takes the opposite of what it
            has decided.

    Raises:
        ValueError, TypeError: if `tie` is unknown, or a probability is not between 0 and 1.

    Example:
        >>> mrlib.Majority(minority=0.25).odds(plus=2, size=3)
        (0.75, 0.25)
    """

    tie: str = "coin"
    minority: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        choice("tie", self.tie, _TIES)
        self._check_chance("minority")

    def odds(self, plus: int, size: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `size` are plus."""
        if 2 * plus == size:
            return _TIES[self.tie]
        contrary = self.minority if 0 < plus < size else 0.0
        if 2 * plus > size:
            return 1 - contrary, contrary
        return contrary, 1 - contrary


_BY_MAJORITY = Majority("coin")


class Galam(Majority):
    """Galam's rounds: all spins of a complete system split into groups that follow `Majority`.

    Spins left over sit the round out. Time advances by the share of spins that took part.

    Args:
        tie, minority, noise: as for `Majority`.

    Raises:
        ValueError, TypeError: as for `Majority`.
    """

    meeting: ClassVar[Meeting] = Round()


class Voter(Noisy):
    """The voter model: one spin copies a random neighbour.

    Args:
        noise: the probability that it takes the opposite opinion instead.

    Raises:
        ValueError, TypeError: if `noise` is not between 0 and 1.
    """

    meeting: ClassVar[Meeting] = WithinGroup()

    def odds(self, plus: int, size: int) -> Odds:
        """Return the shares of plus and minus neighbours, if `plus` of `size` are plus."""
        return plus / size, 1 - plus / size


class Glauber(Noisy):
    """Glauber's Ising model at zero temperature: one spin follows most of its neighbours.

    At a tie it tosses a coin. On a complete system, everybody else is a neighbour.

    Args:
        noise: the probability that it takes the opposite opinion instead. That makes this the
            majority-vote model.

    Raises:
        ValueError, TypeError: if `noise` is not between 0 and 1.
    """

    meeting: ClassVar[Meeting] = OneSpin()

    def odds(self, plus: int, size: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `size` are plus."""
        return _BY_MAJORITY.odds(plus, size)


@dataclass(frozen=True, repr=False)
class Poll(Noisy):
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

    def respond(self, plus: int, polled: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `polled` are plus."""
        return _BY_MAJORITY.odds(plus, polled)

    def _responses(self, polled: int) -> tuple[Array, Array]:
        """Return `respond` for each number of plus answers, and the numbers that can act."""
        known = vars(self).setdefault("_known_responses", {})
        if polled not in known:
            responses = _checked([self.respond(k, polled) for k in range(polled + 1)])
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
        responses = _checked([self.respond(k, self.q) for k in range(self.q + 1)])
        polls = [
            draws.with_repeats(self.q, plus, size, system.n_spins - 1) for plus in range(size + 1)
        ]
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
        self._check_chance("independence")
        self._check_chance("anticonformity")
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


@dataclass(frozen=True)
class Sznajd(Rule):
    """Sznajd's model: on a ring, two adjacent spins that agree convert the spin on either side."""

    meeting: ClassVar[Meeting] = Pair()

    def odds(self, plus: int, size: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `size` are plus."""
        return float(plus == size), float(plus == 0)


def _described(function: Callable[..., Any]) -> str:
    """Name a function, with the plain values that it was bound to or that it encloses."""
    bound = dict(getattr(function, "keywords", {}))
    first = list(map(repr, getattr(function, "args", ())))
    function = getattr(function, "func", function)
    if inspect.isfunction(function):
        bound = dict(inspect.getclosurevars(function).nonlocals) | bound
    plain = [f"{name}={value!r}" for name, value in bound.items() if isinstance(value, Real | str)]
    name = getattr(function, "__name__", "...")
    return f"{name}({', '.join(first + plain)})" if first or plain else name


@dataclass(frozen=True, repr=False)
class GroupRule(Noisy):
    """A rule of your own for whole groups, given as a function.

    Args:
        function: takes the number of plus spins in a group and its size, and gives the
            probabilities that it turns all plus and all minus. With the rest it stays as it is.
        noise: the probability that the group takes the opposite of what it has decided.

    Raises:
        TypeError, ValueError: if `function` is not callable, or `noise` is not between 0 and 1.

    Example:
        >>> def two_thirds(plus, size):
        ...     return 3 * plus >= 2 * size, 3 * plus <= size
        >>> mrlib.GroupRule(two_thirds).table(5).tolist()
        [[0.0, 0.0, 0.0, 0.0, 1.0, 1.0], [1.0, 1.0, 0.0, 0.0, 0.0, 0.0]]
    """

    function: Callable[[int, int], Odds]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.function):
            raise TypeError(f"function must be callable, not {self.function!r}")

    def __repr__(self) -> str:
        noise = f", noise={self.noise}" if self.noise else ""
        return f"GroupRule({_described(self.function)}{noise})"

    def odds(self, plus: int, size: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `size` are plus."""
        return self.function(plus, size)


NAMED: dict[str, Rule] = {
    "majority": Majority(),
    "voter": Voter(),
    "glauber": Glauber(),
    "sznajd": Sznajd(),
    "galam": Galam(),
}
"""The rules that `rule=` takes by name."""
