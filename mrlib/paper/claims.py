"""The ledger: each claim with its evidence, and a verdict computed by one of three criteria."""

import csv
import math
import re
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING

from IPython.display import Markdown, display

from mrlib.estimates import Estimate
from mrlib.paper.locations import FIGURES

if TYPE_CHECKING:
    from mrlib.derivations import Step

CONFIRMED, CORRECTED = "confirmed", "corrected"
NOT_REPRODUCED, INCONCLUSIVE = "not reproduced", "inconclusive"
TOLERANCE = 0.05
"""The relative tolerance of `Claims.close`, unless a claim states its own."""


@dataclass(frozen=True)
class Claim:
    """One row of the ledger. The claim's text ends with its criterion, in brackets."""

    id: str
    claim: str
    paper: str
    ours: str
    error: str
    verdict: str
    notebook: str

    @property
    def measured(self) -> str:
        """Our result with its error."""
        return f"{self.ours} ± {self.error}" if self.error else self.ours


def verdict(interval: tuple[float, float], low: float, high: float) -> str:
    """Judge a 95% interval against the range in which a claim puts the truth."""
    if low <= interval[0] and interval[1] <= high:
        return CONFIRMED
    return NOT_REPRODUCED if interval[1] < low or high < interval[0] else INCONCLUSIVE


def escape(text: object) -> str:
    """Make any text safe in Markdown, tables included."""
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", " ".join(str(text).split()))


class Claims:
    """The claims of one notebook. Each is shown with its verdict as it is made."""

    def __init__(self, notebook: str) -> None:
        self.notebook = notebook
        self.rows: dict[str, Claim] = {}

    def _record(self, id: str, claim: str, paper: str, ours: str, error: str, outcome: str) -> None:
        row = self.rows[id] = Claim(id, claim, paper, ours, error, outcome, self.notebook)
        found = (
            "" if paper == "holds" else f" Stated: {escape(paper)}. Found: {escape(row.measured)}."
        )
        display(Markdown(f"> **{outcome.capitalize()}** (`{id}`). {escape(claim)}.{found}"))

    def exact(self, id: str, claim: str, holds: bool, method: str) -> None:
        """Record a statement that a computation without sampling decides."""
        ours, outcome = ("holds", CONFIRMED) if holds else ("fails", NOT_REPRODUCED)
        self._record(id, f"{claim} [{method}]", "holds", ours, "", outcome)

    def identity(
        self,
        id: str,
        claim: str,
        step: "Step",
        *,
        also: bool = True,
        correction: "Step | None" = None,
    ) -> None:
        """Show a derivation and record its verdict. `also` is a further condition."""
        display(step)
        if not step.holds and also and correction is not None and correction.holds:
            forms = str(step.stated), str(correction.stated)
            self._record(id, f"{claim} [{step.method}]", *forms, "", CORRECTED)
        else:
            self.exact(id, claim, step.holds and also, step.method)

    def _judge(
        self, id: str, claim: str, paper: str, ours: Estimate | float, low: float, high: float
    ) -> None:
        if not isinstance(ours, Estimate):
            value, error, interval = f"{round(ours, 9) + 0.0:.6g}", "", (ours, ours)
        else:
            (value, _, error), interval = repr(ours).partition(" ± "), ours.interval
        self._record(id, claim, paper, value, error, verdict(interval, low, high))

    def close(
        self,
        id: str,
        claim: str,
        stated: float,
        ours: Estimate | float,
        within: float | None = None,
    ) -> None:
        """Record that a quantity equals `stated`, to `within`, or else to 5%."""
        within = TOLERANCE * abs(stated) if within is None else within
        criterion = f"{claim} [within {within:.2g}]"
        self._judge(id, criterion, f"{stated:.6g}", ours, stated - within, stated + within)

    def above(self, id: str, claim: str, bound: float, ours: Estimate | float) -> None:
        """Record that a quantity exceeds `bound`."""
        low = math.nextafter(bound, math.inf)
        self._judge(id, f"{claim} [above {bound:g}]", f"> {bound:g}", ours, low, math.inf)

    def below(self, id: str, claim: str, bound: float, ours: Estimate | float) -> None:
        """Record that a quantity is less than `bound`."""
        high = math.nextafter(bound, -math.inf)
        self._judge(id, f"{claim} [below {bound:g}]", f"< {bound:g}", ours, -math.inf, high)


def write(path: Path, rows: Iterable[Claim]) -> None:
    """Write claims as CSV."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        header = [field.name for field in fields(Claim)]
        csv.writer(file, lineterminator="\n").writerows([header, *map(astuple, rows)])


def read(path: Path) -> list[Claim]:
    """Read claims from CSV."""
    with path.open(encoding="utf-8", newline="") as file:
        return [Claim(**row) for row in csv.DictReader(file)]


def ledger(folder: Path) -> list[Claim]:
    """Write `claims.csv` from the notebooks that have run into `folder`, and return its rows.

    A notebook that has not run there is represented by its published rows.
    """
    parts = {path.stem: read(path) for path in (folder / "claims").glob("*.csv")}
    published = [row for row in read(FIGURES / "claims.csv") if row.notebook not in parts]
    rows = sorted(
        [*published, *(row for part in parts.values() for row in part)],
        key=lambda row: row.notebook,
    )
    write(folder / "claims.csv", rows)
    return rows


def as_markdown(rows: Iterable[Claim]) -> Markdown:
    """Lay out claims as a table in which each id links to its notebook."""
    lines = ["| Evidence | Claim [criterion] | Stated | Found | Verdict |", "|:--|:--|:--|:--|:--|"]
    for row in rows:
        mark = "" if row.verdict == CONFIRMED else "**"
        cells = " | ".join(map(escape, (row.claim, row.paper, row.measured)))
        lines.append(
            f"| [{escape(row.id)}]({row.notebook}.ipynb) | {cells} | {mark}{row.verdict}{mark} |"
        )
    return Markdown("\n".join(lines))
