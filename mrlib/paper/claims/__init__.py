"""Judge each claim by its evidence and its rival.

The verdicts form the ledger: `rows` reads and writes it, and `markdown` shows it.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypedDict, Unpack

from mrlib.arguments import choice
from mrlib.estimates import Estimate
from mrlib.estimates.estimate import rounded
from mrlib.paper.claims.markdown import as_markdown, escape, in_brief, say
from mrlib.paper.claims.rows import (
    FORESIGHT,
    HINDSIGHT,
    Claim,
    Wording,
    ledger,
    read,
    statements,
    write,
)
from mrlib.paper.claims.verdicts import (
    CONFIRMED,
    CORRECTED,
    INCONCLUSIVE,
    MARKS,
    NOT_REPRODUCED,
    verdict,
)
from mrlib.paper.surveys import Range

if TYPE_CHECKING:
    from mrlib.derivations import Step

__all__ = [
    "CONFIRMED",
    "CORRECTED",
    "INCONCLUSIVE",
    "MARKS",
    "NOT_REPRODUCED",
    "SOURCES",
    "TOLERANCE",
    "Claim",
    "Claims",
    "as_markdown",
    "escape",
    "ledger",
    "read",
    "statements",
    "verdict",
    "write",
]

SOURCES = ("paper", "literature", "ours")
TOLERANCE = 0.05
"""The relative tolerance of `Claims.close`, unless a claim states its own."""
Quantity = Estimate | float


class Context(TypedDict, total=False):
    """What a measured claim may say besides its criterion.

    Attributes:
        rival: the name of another hypothesis, and the value that it predicts or a control gave.
        source: who made the claim, one of `SOURCES`. By default its id tells.
        hindsight: admits that the criterion, window or correction was set after seeing data.
        registered: the commit that fixed them before the data were simulated.
    """

    rival: tuple[str, Quantity] | None
    source: str
    hindsight: bool
    registered: str


@dataclass(frozen=True)
class _Test:
    """A criterion in words, what was stated, and the range in which that puts the truth."""

    criterion: str
    stated: str
    low: float
    high: float

    def verdict_on(self, found: Quantity) -> str:
        interval = found.interval if isinstance(found, Estimate) else (found, found)
        return verdict(interval, self.low, self.high)


class _Written(NamedTuple):
    """A quantity as the ledger has it."""

    value: str
    error: str = ""
    interval: str = ""


def _written_interval(found: Estimate, bounds: Iterable[float]) -> str:
    """Write it to the error's digits, or to more if it would seem to end on one of the `bounds`."""
    digits = max(0, found.digits)
    if any(
        round(end, digits) == round(bound, digits) for bound in bounds for end in found.interval
    ):
        digits += 2
    return " to ".join(rounded(end, digits) for end in found.interval)


def _written(found: Quantity, bounds: Iterable[float] = ()) -> _Written:
    if not isinstance(found, Estimate):
        return _Written(f"{round(found, 9):z.6g}")
    if math.isnan(found.error) or math.isnan(found.value):
        return _Written(in_brief(found))
    if isinstance(found, Range):
        return _Written(repr(found), interval=repr(found))
    if not found.has_error:
        return _Written(repr(found))
    remark = f" ({found.note})" if found.note else ""
    return _Written(
        value=rounded(found.value, found.digits),
        error=rounded(found.error, found.digits) + remark,
        interval=_written_interval(found, bounds),
    )


def _written_rival(name: str, predicted: Quantity) -> str:
    if not isinstance(predicted, Estimate):
        return f"{name}: {predicted:.3g}"
    value, error, _ = _written(predicted)
    return f"{name}: {value} ± {error}" if error else f"{name}: {value}"


def _history(context: Context) -> tuple[str, ...]:
    remarks = []
    if context.get("hindsight"):
        remarks.append(HINDSIGHT)
    if commit := context.get("registered"):
        remarks.append(f"{FORESIGHT} in commit {commit}")
    return tuple(remarks)


def _checked_source(source: str) -> str:
    return choice("source", source, SOURCES) if source else ""


class Claims:
    """The claims of one `notebook`. Its last cell shows them in one table.

    Each method takes an `id` for the row, and the `claim` in words.

    Attributes:
        rows: the claims so far, by id.
        withheld: the reason, if there is one, why no measurement can decide anything.
    """

    def __init__(self, notebook: str) -> None:
        self.notebook = notebook
        self.withheld = ""
        self.rows: dict[str, Claim] = {}

    def _mark(
        self, id: str, wording: Wording, *, stated: str, ours: str, outcome: str, source: str
    ) -> None:
        self.rows[id] = Claim(
            id=id,
            claim=str(wording),
            paper=stated,
            ours=ours,
            error="",
            verdict=outcome,
            notebook=self.notebook,
            source=_checked_source(source),
        )
        say(f"<small>{MARKS[outcome]} {escape(wording.words)} ({wording.criterion})</small>")

    def exact(self, id: str, claim: str, holds: bool, method: str, *, source: str = "") -> None:
        """Record a statement that a computation without sampling decides, and leave a mark.

        Args:
            id, claim: the name of the row, and the statement.
            holds: what the computation found.
            method: what kind of computation it was.
            source: who made the claim, one of `SOURCES`. By default its id tells.
        """
        self._mark(
            id,
            Wording(claim, method),
            stated="holds",
            ours="holds" if holds else "fails",
            outcome=CONFIRMED if holds else NOT_REPRODUCED,
            source=source,
        )

    def derivation(
        self,
        id: str,
        claim: str,
        step: "Step",
        *,
        also: bool = True,
        correction: "Step | None" = None,
        source: str = "",
    ) -> None:
        """Record the verdict on a derivation, and leave a mark.

        Args:
            id, claim, source: as for `exact`.
            step: the derivation.
            also: a further condition.
            correction: an amended form. If only that holds, the verdict is "corrected".
        """
        holds = also and step.holds
        if also and not holds and correction is not None and correction.holds:
            self._mark(
                id,
                Wording(claim, step.method),
                stated=step.in_one_line,
                ours=correction.in_one_line,
                outcome=CORRECTED,
                source=source,
            )
        else:
            self.exact(id, claim, holds, step.method, source=source)

    def _outcome(self, test: _Test, ours: Quantity, rival: tuple[str, Quantity] | None) -> str:
        if self.withheld:
            return INCONCLUSIVE
        outcome = test.verdict_on(ours)
        if outcome == CONFIRMED and rival and test.verdict_on(rival[1]) != NOT_REPRODUCED:
            return INCONCLUSIVE  # A test that the rival might pass has decided nothing.
        return outcome

    def _judge(self, id: str, claim: str, test: _Test, ours: Quantity, context: Context) -> None:
        if unknown := context.keys() - Context.__optional_keys__:
            raise TypeError(f"a claim takes no argument {min(unknown)!r}")
        rival = context.get("rival")
        outcome = self._outcome(test, ours, rival)
        if outcome == NOT_REPRODUCED:
            ruled_out = f"the claim itself: {test.stated}"
        else:
            ruled_out = _written_rival(*rival) if rival else ""
        found = _written(ours, bounds=(test.low, test.high))
        self.rows[id] = Claim(
            id=id,
            claim=str(Wording(claim, test.criterion, _history(context))),
            paper=test.stated,
            ours=found.value,
            error=found.error,
            verdict=outcome,
            notebook=self.notebook,
            rival=ruled_out,
            source=_checked_source(context.get("source", "")),
            interval=found.interval,
        )

    def close(
        self,
        id: str,
        claim: str,
        stated: float,
        ours: Quantity,
        within: float | None = None,
        **context: Unpack[Context],
    ) -> None:
        """Record that a quantity has a certain value.

        Args:
            id, claim: the name of the row, and the statement.
            stated: the value that is claimed.
            ours: what we measured.
            within: the tolerance; by default 5% of `stated`.
            context: the rival, and how the test came about; see `Context`.
        """
        within = TOLERANCE * abs(stated) if within is None else within
        test = _Test(f"within {within:.2g}", f"{stated:.6g}", stated - within, stated + within)
        self._judge(id, claim, test, ours, context)

    def above(
        self, id: str, claim: str, bound: float, ours: Quantity, **context: Unpack[Context]
    ) -> None:
        """Record that `ours` exceeds `bound`. `id`, `claim` and `context` are as for `close`."""
        test = _Test(f"above {bound:g}", f"> {bound:g}", math.nextafter(bound, math.inf), math.inf)
        self._judge(id, claim, test, ours, context)

    def below(
        self, id: str, claim: str, bound: float, ours: Quantity, **context: Unpack[Context]
    ) -> None:
        """Record that `ours` is under `bound`. `id`, `claim` and `context` are as for `close`."""
        test = _Test(
            f"below {bound:g}", f"< {bound:g}", -math.inf, math.nextafter(bound, -math.inf)
        )
        self._judge(id, claim, test, ours, context)
