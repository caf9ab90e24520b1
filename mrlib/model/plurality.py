"""The rule by which the largest camp wins, even without a majority."""

from dataclasses import dataclass

from mrlib.arguments import choice
from mrlib.model.rules import Majority, Odds, Rule


@dataclass(frozen=True)
class Plurality(Rule):
    """The whole group follows its largest camp, as in Chen and Redner (arXiv:cond-mat/0506068).

    It differs from `Majority` only among more than two opinions.

    Args:
        tie: what a group does if several camps are the largest. A "coin" picks one of these, or all
            "keep" their opinions.

    Raises:
        ValueError: if `tie` is neither.

    Example:
        >>> runs = mrlib.simulate(mrlib.complete(9), rule=mrlib.Plurality(), opinions=9, seed=1)
        >>> set(runs.outcome.tolist())
        {'consensus'}
    """

    tie: str = "coin"

    def __post_init__(self) -> None:
        choice("tie", self.tie, ("coin", "keep"))

    def odds(self, plus: int, size: int) -> Odds:
        """Return the probabilities of turning plus and minus, if `plus` of `size` are plus."""
        return Majority(self.tie).odds(plus, size)
