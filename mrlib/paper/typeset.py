"""The tagged equations in a notebook's text, checked against their derivations."""

import json
import re
from dataclasses import replace
from pathlib import Path

from mrlib.derivations import Step, latex
from mrlib.derivations.steps import Expr
from mrlib.paper import NOTEBOOKS, failures, session
from mrlib.paper.claims import Claims
from mrlib.paper.markdown import escape, say

Tag = int | str
_TAGGED = re.compile(r"(?P<formula>.*)\\tag\{(?P<tag>\w+)\}\s*", re.DOTALL)


def _source(path: Path, cell_type: str) -> str:
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == cell_type)


def _open_copy(notebook: str) -> Path | None:
    """Return the file that Jupyter has open for this kernel, if it is a copy of `notebook`."""
    path = session.open_file()
    if path is None:
        return None
    is_original = path.resolve() == (NOTEBOOKS / f"{notebook}.ipynb").resolve()
    is_copy = not is_original and f'"{notebook}"' in _source(path, "code")
    return path if is_copy else None


def displays(notebook: str) -> dict[str, str]:
    """Return the LaTeX of each tagged display in the saved `notebook` of this name, by its tag.

    It is read from the file that is open in Jupyter, or else from the project's own.
    """
    text = _source(_open_copy(notebook) or NOTEBOOKS / f"{notebook}.ipynb", "markdown")
    between_dollars = text.split("$$")[1::2]
    matches = map(_TAGGED.fullmatch, between_dollars)
    return {match["tag"]: match["formula"] for match in matches if match}


class Equations:
    """Reads the very formulas that the reader sees, and records their verdicts in `claims`."""

    def __init__(self, claims: Claims) -> None:
        self._claims = claims
        self._displays = displays(claims.notebook)
        self._defined: dict[str, Expr] = {}
        copy = _open_copy(claims.notebook)
        self._file = escape(copy.name) if copy else "the project's own file of this notebook"
        self._reminded_in_cell: int | None = None
        say(
            f"<small>The marks check the equations as last saved in {self._file}. "
            "They cannot see unsaved edits, or any other file.</small>"
        )

    def _remind_reader(self) -> None:
        """Say it again above each cell's marks, where somebody may just have made an edit."""
        shell = session.shell()
        if shell and shell.execution_count != self._reminded_in_cell:
            self._reminded_in_cell = shell.execution_count
            say(f"<small>Unsaved edits cannot be checked. As last saved in {self._file}:</small>")

    def read(self, tag: Tag, *symbols: Expr) -> tuple[Expr, Expr]:
        """Return both sides of the display with this `tag`, in the `symbols` of some expressions.

        It may also use a symbol that an equation checked earlier has defined.

        Raises:
            ValueError: if there is no such display, or it cannot be read.
        """
        if str(tag) not in self._displays:
            raise ValueError(f"{self._claims.notebook} has no equation with the tag {tag}")
        return latex.sides(self._displays[str(tag)], self._defined | latex.names_in(*symbols))

    def _as_shown(self, tag: Tag, step: Step) -> Step:
        left, right = self.read(tag, step.left, step.derived, step.stated)
        if left.is_Symbol:
            self._defined[latex.plain_name(left)] = right
        factor = step.left / left  # Both sides may carry a common one.
        if factor.has(step.left):
            raise ValueError(f"Eq. {tag} is typeset for {left}, and not for {step.left}")
        return replace(step, stated=right * factor)

    def check(
        self,
        tag: Tag,
        step: Step,
        claim: str,
        *,
        id: str = "",
        also: bool = True,
        correction: tuple[Tag, Step] | None = None,
        source: str = "",
    ) -> None:
        """Record whether a display follows from a derivation, and leave a mark.

        Args:
            tag: the tag of the display.
            step: the derivation.
            claim: what the equation says, in words.
            id: the name of the row; by default "eq" and the tag.
            correction: the tag and the derivation of an amended form.
            also, source: as for `Claims.derivation`.

        Raises:
            ValueError: if the display does not fare as the paper's own form, `step.stated`, does.
        """
        with failures.briefly("Please mend the equation above, and save"):
            shown = self._as_shown(tag, step)
            if shown.holds != step.holds:
                forms = f"{shown.stated}, and not as {step.stated}"
                raise ValueError(f"Eq. {tag} is typeset as {forms}")
        self._remind_reader()
        self._claims.derivation(
            id or f"eq{tag}",
            f"Eq. {tag}: {claim}",
            shown,
            also=also,
            correction=self._as_shown(*correction) if correction else None,
            source=source,
        )
