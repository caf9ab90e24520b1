"""The ledger: each claim with its evidence, its rival, and a computed verdict."""

import csv
import itertools
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from IPython.display import Markdown, display

from mrlib.arguments import choice
from mrlib.estimates import Estimate
from mrlib.paper import FIGURES
from mrlib.paper.surveys import Range

if TYPE_CHECKING:
    from mrlib.derivations import Step

CONFIRMED, CORRECTED = "confirmed", "corrected"
NOT_REPRODUCED, INCONCLUSIVE = "not reproduced", "inconclusive"
MARKS = {CONFIRMED: "✓", CORRECTED: "✎", NOT_REPRODUCED: "✗", INCONCLUSIVE: "?"}
_GRAVEST_FIRST = [NOT_REPRODUCED, INCONCLUSIVE, CORRECTED, CONFIRMED]
SOURCES = ("paper", "literature", "ours")
TOLERANCE = 0.05
"""The relative tolerance of `Claims.close`, unless a claim states its own."""
HINDSIGHT, FORESIGHT = "set after seeing data", "registered in advance"
_FOOTNOTES = {"†": HINDSIGHT, "‡": FORESIGHT}
Quantity = Estimate | float
_Test = tuple[str, str, tuple[float, float]]
"""A criterion in words, what was stated, and the range in which that puts the truth."""
Evidence = tuple[str, str, str, str]
"""What was stated, what we found, its error, and the verdict."""


@dataclass(frozen=True)
class Claim:
    """One row of the ledger. The claim's text ends with its criterion, in brackets.

    `paper` is what was stated, by whichever `source`. A measured row has the `interval` that
    was judged, and a `rival`: a hypothesis, and what we would have found if it were true.
    """

    id: str
    claim: str
    paper: str
    ours: str
    error: str
    verdict: str
    notebook: str
    rival: str = ""
    source: str = ""
    interval: str = ""

    def __post_init__(self) -> None:
        if not self.source:  # Ledgers of seven columns tell it by the id.
            object.__setattr__(self, "source", "ours" if self.id.startswith("ours") else "paper")

    @property
    def measured(self) -> str:
        """Our result with its error."""
        return f"{self.ours} ± {self.error}" if self.error else self.ours


@dataclass(frozen=True)
class Context:
    """What a measured claim says besides its criterion.

    `rival` names another hypothesis, with the value that it predicts or that a control gave.
    `hindsight` admits that the criterion, window or correction was set after seeing data.
    `registered` names the commit that fixed them before the data were simulated.
    """

    rival: tuple[str, Quantity] | None = None
    source: str = ""
    hindsight: bool = False
    registered: str = ""


def verdict(interval: tuple[float, float], low: float, high: float) -> str:
    """Judge a 95% interval against the range in which a claim puts the truth."""
    if low <= interval[0] and interval[1] <= high:
        return CONFIRMED
    return NOT_REPRODUCED if interval[1] < low or high < interval[0] else INCONCLUSIVE


def escape(text: object) -> str:
    """Make any text safe in Markdown, tables included."""
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", " ".join(str(text).split()))


def in_brief(found: Estimate) -> str:
    """Write an estimate that has no error, with the cause and without the library's advice."""
    cause = re.split("[;:]", found.note)[0] or "too few runs or sizes"
    return cause if math.isnan(found.value) else f"{found.value:.3g} ({cause})"


def _written(found: Quantity, bounds: Iterable[float] = ()) -> tuple[str, str, str]:
    """Return the value, the error and the interval as text, to the error's digits.

    An interval that would seem to end on one of the `bounds` gets more, to show its side.
    """
    if not isinstance(found, Estimate):
        return f"{round(found, 9) + 0.0:.6g}", "", ""
    if math.isnan(found.error + found.value):
        return in_brief(found), "", ""
    if isinstance(found, Range):
        return repr(found), "", repr(found)
    (value, _, error), digits = repr(found).partition(" ± "), max(0, found.digits)
    if any(round(end, digits) == round(b, digits) for b in bounds for end in found.interval):
        digits += 2
    ends = (f"{round(end, digits) + 0.0:.{digits}f}" for end in map(float, found.interval))
    return value, error, " to ".join(ends) if error else ""


def _judged(found: Quantity, bounds: tuple[float, float]) -> str:
    return verdict(found.interval if isinstance(found, Estimate) else (found, found), *bounds)


class Claims:
    """The claims of one notebook. Its last cell shows them in one table.

    `withheld` gives the reason, if there is one, why no measurement can decide anything.
    """

    def __init__(self, notebook: str) -> None:
        self.notebook, self.withheld = notebook, ""
        self.rows: dict[str, Claim] = {}

    def exact(self, id: str, claim: str, holds: bool, method: str, *, source: str = "") -> None:
        """Record a statement that a computation without sampling decides, and leave a mark."""
        ours, outcome = ("holds", CONFIRMED) if holds else ("fails", NOT_REPRODUCED)
        self._mark(id, claim, method, source, ("holds", ours, "", outcome))

    def _mark(self, id: str, claim: str, method: str, source: str, evidence: Evidence) -> None:
        source = source and choice("source", source, SOURCES)
        self.rows[id] = Claim(id, f"{claim} [{method}]", *evidence, self.notebook, source=source)
        display(Markdown(f"<small>{MARKS[evidence[-1]]} {escape(claim)} ({method})</small>"))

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
        """Record the verdict on a derivation. `also` is a further condition."""
        holds = also and step.holds
        if also and not holds and correction is not None and correction.holds:
            evidence = step.in_one_line, correction.in_one_line, "", CORRECTED
            self._mark(id, claim, step.method, source, evidence)
        else:
            self.exact(id, claim, holds, step.method, source=source)

    def identity(self, id: str, claim: str, step: "Step", **options: Any) -> None:
        """Show a derivation as sympy writes it, and record it as `derivation` does."""
        display(step)
        self.derivation(id, claim, step, **options)

    def _judge(self, id: str, claim: str, test: _Test, ours: Quantity, context: Context) -> None:
        criterion, stated, bounds = test
        outcome, rival = _judged(ours, bounds), ""
        if context.rival:
            name, value = context.rival
            if outcome == CONFIRMED and _judged(value, bounds) != NOT_REPRODUCED:
                outcome = INCONCLUSIVE  # A test that the rival might pass has decided nothing.
            parts = _written(value)[:2] if isinstance(value, Estimate) else [f"{value:.3g}"]
            rival = f"{name}: {' ± '.join(filter(None, parts))}"
        if self.withheld:
            outcome = INCONCLUSIVE
        if outcome == NOT_REPRODUCED:
            rival = f"the claim itself: {stated}"
        criterion += f"; {HINDSIGHT}" if context.hindsight else ""
        criterion += f"; {FORESIGHT} in commit {context.registered}" if context.registered else ""
        found, error, interval = _written(ours, bounds)
        evidence = f"{claim} [{criterion}]", stated, found, error, outcome
        source = context.source and choice("source", context.source, SOURCES)
        self.rows[id] = Claim(id, *evidence, self.notebook, rival, source, interval)

    def close(
        self,
        id: str,
        claim: str,
        stated: float,
        ours: Quantity,
        within: float | None = None,
        **context: Any,
    ) -> None:
        """Record that a quantity equals `stated`, to `within`, or else to 5%."""
        within = TOLERANCE * abs(stated) if within is None else within
        test = f"within {within:.2g}", f"{stated:.6g}", (stated - within, stated + within)
        self._judge(id, claim, test, ours, Context(**context))

    def above(self, id: str, claim: str, bound: float, ours: Quantity, **context: Any) -> None:
        """Record that a quantity exceeds `bound`."""
        test = f"above {bound:g}", f"> {bound:g}", (math.nextafter(bound, math.inf), math.inf)
        self._judge(id, claim, test, ours, Context(**context))

    def below(self, id: str, claim: str, bound: float, ours: Quantity, **context: Any) -> None:
        """Record that a quantity is less than `bound`."""
        test = f"below {bound:g}", f"< {bound:g}", (-math.inf, math.nextafter(bound, -math.inf))
        self._judge(id, claim, test, ours, Context(**context))


def write(path: Path, rows: Iterable[Claim]) -> None:
    """Write claims as CSV."""
    path.parent.mkdir(parents=True, exist_ok=True)
    table = pd.DataFrame(list(rows), columns=[field.name for field in fields(Claim)])
    table.to_csv(path, index=False, lineterminator="\n")


def read(path: Path) -> list[Claim]:
    """Read claims from CSV."""
    with path.open(encoding="utf-8", newline="") as file:
        return [Claim(**row) for row in csv.DictReader(file)]


def ledger(folder: Path) -> list[Claim]:
    """Write `claims.csv` and `statements.csv` for what has run into `folder`; return the claims.

    A notebook that has not run there is represented by its published rows.
    """
    parts = {path.stem: read(path) for path in (folder / "claims").glob("*.csv")}
    published = [row for row in read(FIGURES / "claims.csv") if row.notebook not in parts]
    rows = sorted(itertools.chain(published, *parts.values()), key=lambda row: row.notebook)
    write(folder / "claims.csv", rows)
    statements(rows).to_csv(folder / "statements.csv", index=False, lineterminator="\n")
    return rows


def _cells(row: Claim, link: bool) -> list[str]:
    words, _, criterion = row.claim.removesuffix("]").rpartition(" [")
    criterion, _, history = criterion.partition("; ")
    signs = "".join(f" {sign}" for sign, words in _FOOTNOTES.items() if words in history)
    claim = f"[{escape(words)}]({row.notebook}.ipynb)" if link else escape(words)
    stated = f"{row.paper}, {criterion}" if criterion.startswith("within") else criterion
    found = "" if row.paper == "holds" else row.measured
    interval = f"<br><small>{escape(row.interval)}</small>" if row.error else ""
    mark = "" if row.verdict == CONFIRMED else "**"
    return [
        claim + ("" if row.source == "paper" else f" *({row.source})*"),
        escape(stated) + signs,
        escape(found).replace(" ± ", "&nbsp;±&nbsp;") + interval,
        escape(row.rival),
        f"{mark}{MARKS[row.verdict]}&nbsp;{row.verdict}{mark}",
    ]


def as_markdown(rows: Iterable[Claim], *, link: bool = True) -> Markdown:
    """Lay out claims as a table, in which each may link to its notebook."""
    body = [_cells(row, link) for row in rows]
    table = [["Claim", "Test", "Found, with its 95% range", "Rival", "Verdict"], [":--"] * 5, *body]
    shown = [i for i in range(5) if any(cells[i] for cells in body)] or range(5)
    lines = [f"| {' | '.join(cells[i] for i in shown)} |" for cells in table]
    for sign, words in _FOOTNOTES.items():
        if any(sign in cells[1] for cells in body):
            lines.append(f"\n<small>{sign} This test was {words}.</small>")
    return Markdown("\n".join(lines))


def statements(rows: Iterable[Claim]) -> pd.DataFrame:
    """List the paper's statements, each with the gravest verdict of its tests."""
    verdicts = {row.id: row.verdict for row in rows}
    listed = pd.read_csv(Path(__file__).with_name("statements.csv"))
    found = ([verdicts.get(test, INCONCLUSIVE) for test in tests.split()] for tests in listed.tests)
    return listed.assign(verdict=[min(each, key=_GRAVEST_FIRST.index) for each in found])
