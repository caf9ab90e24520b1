"""The ledger of claims, as CSV. docs/notebooks.md describes its columns."""

import csv
import itertools
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path

import pandas as pd

from mrlib import files
from mrlib.paper import FIGURES, contents
from mrlib.paper.claims.verdicts import INCONCLUSIVE, gravest

HINDSIGHT = "set after seeing data"
FORESIGHT = "registered in advance"


@dataclass(frozen=True)
class Wording:
    """The parts of the column `claim`, which the file format joins as "words [criterion; history]".

    Only this class writes that form, and only it reads it back.

    Args:
        words: the statement.
        criterion: how it is tested.
        history: whether the test was set after seeing data, or registered in advance.
    """

    words: str
    criterion: str
    history: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.words} [{'; '.join([self.criterion, *self.history])}]"

    @classmethod
    def read(cls, column: str) -> "Wording":
        """Take apart what a file has in that `column`."""
        words, _, bracketed = column.removesuffix("]").rpartition(" [")
        criterion, *history = bracketed.split("; ")
        return cls(words, criterion, tuple(history))


@dataclass(frozen=True)
class Claim:
    """One row of the ledger, all as text.

    Args:
        id: a name for it.
        claim: the statement and its test, as `Wording` writes them.
        paper: what was stated, by whichever source.
        ours, error: what we found, and its standard error.
        verdict: one of the four verdicts.
        notebook: where it is tested.
        rival: for a measured row, another hypothesis, and what we would have found if it were true.
        source: "paper", "literature" or "ours".
        interval: the 95% range that was judged.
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


def write(path: Path, rows: Iterable[Claim]) -> None:
    """Write `rows` to `path` as CSV."""
    path.parent.mkdir(parents=True, exist_ok=True)
    frame = pd.DataFrame(list(rows), columns=[field.name for field in fields(Claim)])
    files.write(path, frame.to_csv(index=False, lineterminator="\n"))


def read(path: Path) -> list[Claim]:
    """Return the claims in the CSV at `path`."""
    with path.open(encoding="utf-8", newline="") as file:
        return [Claim(**row) for row in csv.DictReader(file)]


def statements(rows: Iterable[Claim]) -> pd.DataFrame:
    """Return the paper's statements, each with the gravest verdict of its tests among `rows`."""
    verdicts = {row.id: row.verdict for row in rows}

    def verdict_on(tests: str) -> str:
        return gravest(verdicts.get(test, INCONCLUSIVE) for test in tests.split())

    listed = pd.read_csv(Path(__file__).parents[1] / "statements.csv")
    return listed.assign(verdict=listed.tests.map(verdict_on))


def ledger(folder: Path) -> list[Claim]:
    """Write `claims.csv` and `statements.csv` for what has run into `folder`; return the claims.

    A notebook that has not run there is represented by its published rows.
    """
    tables = (folder / "claims" / f"{notebook.stem}.csv" for notebook in contents("notebooks/*"))
    by_notebook = {path.stem: read(path) for path in tables if path.exists()}
    published = [row for row in read(FIGURES / "claims.csv") if row.notebook not in by_notebook]
    rows = sorted(itertools.chain(published, *by_notebook.values()), key=lambda row: row.notebook)
    write(folder / "claims.csv", rows)
    files.write(
        folder / "statements.csv", statements(rows).to_csv(index=False, lineterminator="\n")
    )
    return rows
