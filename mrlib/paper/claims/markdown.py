"""Sentences, tables and the ledger, as a notebook shows them."""

import math
import re
from collections.abc import Iterable, Sequence

from IPython.display import Markdown, display

from mrlib.estimates import Estimate
from mrlib.paper.claims.rows import FORESIGHT, HINDSIGHT, Claim, Wording
from mrlib.paper.claims.verdicts import CONFIRMED, MARKS

_HEADER = ["Claim", "Test", "Found, with its 95% range", "Rival", "Verdict"]
_FOOTNOTES = {"†": HINDSIGHT, "‡": FORESIGHT}


def escape(text: object) -> str:
    """Return any `text` in a form that is safe in Markdown, tables included."""
    on_one_line = " ".join(str(text).split())
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", on_one_line)


def in_brief(found: Estimate) -> str:
    """Write what was `found` without an error, with the cause and without the library's advice."""
    cause = found.cause or "too few runs or sizes"
    return cause if math.isnan(found.value) else f"{found.value:.3g} ({cause})"


def _unbroken(text: str) -> str:
    """Keep a value and its error on one line."""
    return text.replace(" ± ", "&nbsp;±&nbsp;")


def _lay_out(header: Sequence[str], body: Iterable[Sequence[str]]) -> str:
    rows = [header, [":--"] * len(header), *body]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def say(text: str) -> None:
    """Show some `text` in Markdown, such as a sentence that contains computed numbers."""
    display(Markdown(text))


def _result(cell: object) -> str:
    if isinstance(cell, Estimate) and math.isnan(cell.error):
        return escape(in_brief(cell))
    return _unbroken(re.sub(r"\bnan\b", "–", escape(cell)))


def table(header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Show a table. Its `header` is Markdown. Each of its `rows` is a name and results, as text."""
    body = ([escape(name), *map(_result, results)] for name, *results in rows)
    say(_lay_out(header, body))


def _footnote_signs(row: Claim) -> list[str]:
    history = Wording.read(row.claim).history
    return [
        sign
        for sign, words in _FOOTNOTES.items()
        if any(remark.startswith(words) for remark in history)
    ]


def _cells(row: Claim, link: bool) -> list[str]:
    wording = Wording.read(row.claim)
    claim = escape(wording.words)
    if link:
        claim = f"[{claim}]({row.notebook}.ipynb)"
    if row.source != "paper":
        claim += f" *({row.source})*"

    test = wording.criterion
    if test.startswith("within"):  # A bound is in the criterion already, but a value is not.
        test = f"{row.paper}, {test}"
    found = "" if row.paper == "holds" else _unbroken(escape(row.measured))
    if row.error:
        found += f"<br><small>{escape(row.interval)}</small>"
    verdict = f"{MARKS[row.verdict]}&nbsp;{row.verdict}"
    return [
        claim,
        " ".join([escape(test), *_footnote_signs(row)]),
        found,
        escape(row.rival),
        verdict if row.verdict == CONFIRMED else f"**{verdict}**",
    ]


def as_markdown(rows: Iterable[Claim], *, link: bool = True) -> Markdown:
    """Return `rows` as a table, without empty columns. With `link`, each leads to its notebook."""
    rows = list(rows)
    body = [_cells(row, link) for row in rows]
    shown = [i for i in range(len(_HEADER)) if not body or any(cells[i] for cells in body)]
    parts = [_lay_out([_HEADER[i] for i in shown], ([cells[i] for i in shown] for cells in body))]
    signs = {sign for row in rows for sign in _footnote_signs(row)}
    for sign, words in _FOOTNOTES.items():
        if sign in signs:
            parts.append(f"<small>{sign} This test was {words}.</small>")
    return Markdown("\n\n".join(parts))
