"""What a group does.

In every rule an attempt counts the plus spins among some voters, and then turns some spins all
plus, all minus, or leaves them. A rule gives the `odds`, and its `meeting` says who these are.

A digest of the odds enters the seed. So even the order of the arithmetic here must not change.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from mrlib.arguments import choice, real
from mrlib.arrays import Array
from mrlib.model.meetings import Meeting, OneSpin, Pair, Round, WithinGroup
from mrlib.systems import System

Odds = tuple[float, float]
"""The probabilities of turning plus, and of turning minus. With the rest, nothing changes."""

_ROUNDING = 1e-12


def checked_odds(answers: list[Odds]) -> Array:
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
        return checked_odds([self.odds(plus, size) for plus in range(size + 1)]).T.copy()

    def table_on(self, system: System, size: int) -> Array:
        """Return the `table` for `size` voters in one `system`. Few rules need to know it."""
        return self.table(size)


@dataclass(frozen=True, repr=False)
class Noisy(Rule):
    """A rule whose outcome is, with probability `noise`, the opposite one.

    Among many opinions it is then any that does not lead, or any at all if they all do.
    """

    noise: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        self.check_chance("noise")

    def check_chance(self, name: str) -> None:
        """Check the field of this `name`. If rounding took it past 0 or 1, put it back."""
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


class ByVote(Noisy):
    """A rule under which the largest camp among the voters prevails, with a coin among several.

    `prevails` states such a rule for any number of opinions. Its `odds`, the kernels and the exact
    chains all follow from that.
    """

    @property
    def poll(self) -> tuple[int, bool] | None:
        """How many of its neighbours a spin asks, and whether it may repeat one. None: all vote."""
        return None

    def prevails(self, most: Any, n_leaders: Any, size: Any) -> Any:
        """Return whether `size` voters decide, if `n_leaders` camps have the `most` votes each.

        The arguments may be arrays.
        """
        return most > 0

    def odds(self, plus: int, size: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `size` are plus."""
        most = max(plus, size - plus)
        n_leaders = 1 + (2 * plus == size)
        if not self.prevails(most, n_leaders, size):
            return 0.0, 0.0
        return (plus == most) / n_leaders, (size - plus == most) / n_leaders

    def outcomes(self, votes: Array) -> Array:
        """Return the chance that each opinion is taken, before any noise.

        The last axis of `votes` counts them.
        """
        most = votes.max(axis=-1, keepdims=True)
        leads = votes == most
        n_leaders = leads.sum(axis=-1, keepdims=True)
        return self.prevails(most, n_leaders, votes.sum(axis=-1, keepdims=True)) * leads / n_leaders


@dataclass(frozen=True, repr=False)
class Majority(ByVote):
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
        choice("tie", self.tie, ("plus", "minus", "coin", "keep"))
        self.check_chance("minority")

    def prevails(self, most: Any, n_leaders: Any, size: Any) -> Any:
        """Return whether `most` is over half of `size`, or two `n_leaders` are to toss a coin."""
        is_even_split = (2 * most == size) & (n_leaders == 2)
        return (2 * most > size) | (is_even_split & (self.tie == "coin"))

    def odds(self, plus: int, size: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `size` are plus."""
        if 2 * plus == size and self.tie in ("plus", "minus"):
            return float(self.tie == "plus"), float(self.tie == "minus")
        to_plus, to_minus = super().odds(plus, size)
        if to_plus == to_minus or plus in (0, size):
            return to_plus, to_minus
        return abs(to_plus - self.minority), abs(to_minus - self.minority)


@dataclass(frozen=True, repr=False)
class Plurality(ByVote):
    """The whole group follows its largest camp, as in Chen and Redner (arXiv:cond-mat/0506068).

    It differs from `Majority` only among more than two opinions.

    Args:
        tie: what a group does if several camps are the largest. A "coin" picks one of these, or all
            "keep" their opinions.
        noise: the probability that the group takes an opinion that does not lead instead.

    Raises:
        ValueError, TypeError: if `tie` is neither, or `noise` is not between 0 and 1.

    Example:
        >>> runs = mrlib.simulate(mrlib.complete(9), rule=mrlib.Plurality(), opinions=9, seed=1)
        >>> set(runs.outcome.tolist())
        {'consensus'}
    """

    tie: str = "coin"

    def __post_init__(self) -> None:
        super().__post_init__()
        choice("tie", self.tie, ("coin", "keep"))

    def prevails(self, most: Any, n_leaders: Any, size: Any) -> Any:
        """Return whether `n_leaders` is 1 or a coin decides, whatever `most` and `size` are."""
        return (n_leaders == 1) | (self.tie == "coin")


class Galam(Majority):
    """Galam's rounds: all spins of a complete system split into groups that follow `Majority`.

    Spins left over sit the round out. Time advances by the share of spins that took part.

    Args:
        tie, minority, noise: as for `Majority`.

    Raises:
        ValueError, TypeError: as for `Majority`.
    """

    meeting: ClassVar[Meeting] = Round()


class Voter(ByVote):
    """The voter model: one spin copies a random neighbour.

    Args:
        noise: the probability that it takes the opposite opinion instead.

    Raises:
        ValueError, TypeError: if `noise` is not between 0 and 1.
    """

    meeting: ClassVar[Meeting] = WithinGroup()

    @property
    def poll(self) -> tuple[int, bool]:
        """It asks one neighbour."""
        return 1, True

    def odds(self, plus: int, size: int) -> Odds:
        """Return the shares of plus and minus neighbours, if `plus` of `size` are plus."""
        return plus / size, 1 - plus / size


class Glauber(ByVote):
    """Glauber's Ising model at zero temperature: one spin follows most of its neighbours.

    At a tie it tosses a coin. On a complete system, everybody else is a neighbour.

    Args:
        noise: the probability that it takes the opposite opinion instead. That makes this the
            majority-vote model.

    Raises:
        ValueError, TypeError: if `noise` is not between 0 and 1.
    """

    meeting: ClassVar[Meeting] = OneSpin()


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
    "plurality": Plurality(),
    "voter": Voter(),
    "glauber": Glauber(),
    "sznajd": Sznajd(),
    "galam": Galam(),
}
"""The rules that `rule=` takes by name."""


def as_rule(rule: object) -> Rule:
    """Return a `rule` that is given as itself or by name, or say how to make one."""
    if isinstance(rule, str):
        return NAMED[choice("rule", rule, NAMED)]
    if isinstance(rule, type) and issubclass(rule, Rule):
        raise TypeError(f"rule is a class; call it, as in rule={rule.__name__}(...)")
    if callable(rule) and not isinstance(rule, Rule):
        raise TypeError(
            "rule is a bare function; if it gives a group's chances of turning plus and minus from "
            "(plus, size), pass rule=mrlib.GroupRule(function)"
        )
    if not isinstance(rule, Rule):
        raise TypeError(f"rule must be a name or a rule such as mrlib.Majority(), not {rule!r}")
    return rule
