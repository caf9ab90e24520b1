"""The tagged equations in a notebook's text, checked against their derivations."""

import json
import re
from dataclasses import replace
from typing import Any

from mrlib.derivations import Step, latex
from mrlib.derivations.steps import Expr
from mrlib.paper import NOTEBOOKS
from mrlib.paper.claims import Claims


def displays(notebook: str) -> dict[str, str]:
    """Return the LaTeX of each tagged display in a saved notebook, by its tag."""
    cells = json.loads((NOTEBOOKS / f"{notebook}.ipynb").read_text(encoding="utf-8"))["cells"]
    text = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    tagged = (re.fullmatch(r"(.*)\\tag\{(\w+)\}\s*", part, re.S) for part in text.split("$$")[1::2])
    return {match[2]: match[1] for match in tagged if match}


class Equations:
    """Reads the very formulas that the reader sees, so that they cannot drift from the checks."""

    def __init__(self, claims: Claims) -> None:
        self._claims, self._displays = claims, displays(claims.notebook)
        self._defined: dict[str, Expr] = {}

    def read(self, tag: int | str, *symbols: Expr) -> tuple[Expr, Expr]:
        """Return both sides of a display, in the symbols of the given expressions.

        It may also use a symbol that an equation checked earlier has defined.
        """
        if str(tag) not in self._displays:
            raise ValueError(f"{self._claims.notebook} has no equation with the tag {tag}")
        return latex.sides(self._displays[str(tag)], self._defined | latex.names_in(*symbols))

    def _as_shown(self, tag: int | str, step: Step) -> Step:
        left, right = self.read(tag, step.left, step.derived, step.stated)
        if left.is_Symbol:
            self._defined[latex.plain_name(left)] = right
        factor = step.left / left  # Both sides may carry a common one.
        if factor.has(step.left):
            raise ValueError(f"Eq. {tag} is typeset for {left}, and not for {step.left}")
        return replace(step, stated=right * factor)

    def check(
        self, tag: int | str, step: Step, claim: str, *, id: str = "", **options: Any
    ) -> None:
        """Record whether the display with this tag follows from `step`, and leave a mark.

        The display must also fare as the paper's own form, `step.stated`, does.
        Of the `options`, `source` is the claim's, and `correction` the tag and the step of an
        amended form.
        """
        shown = self._as_shown(tag, step)
        if shown.holds != step.holds:
            raise ValueError(f"Eq. {tag} is typeset as {shown.stated}, and not as {step.stated}")
        if correction := options.get("correction"):
            options["correction"] = self._as_shown(*correction)
        self._claims.derivation(id or f"eq{tag}", f"Eq. {tag}: {claim}", shown, **options)
