"""Typeset an equation and check it, from one text."""

from dataclasses import replace

import sympy as sp

from mrlib.derivations import Step, latex
from mrlib.derivations.steps import Expr
from mrlib.paper import failures
from mrlib.paper.claims import Claims
from mrlib.paper.claims.markdown import say

Tag = int | str


class Equations:
    """Displays formulas, and records their verdicts in `claims`."""

    def __init__(self, claims: Claims) -> None:
        self._claims = claims
        self._defined: dict[str, Expr] = {}

    def read(self, tag: Tag, formula: str, *symbols: Expr) -> tuple[Expr, Expr]:
        """Display a LaTeX `formula` under its `tag`, and return both its sides.

        It may use the `symbols` of some expressions, and any that an earlier equation has defined.

        Raises:
            ValueError: if it cannot be read.
        """
        _display(tag, formula)
        return latex.sides(formula, self._defined | latex.names_in(*symbols))

    def _as_shown(self, tag: Tag, formula: str, step: Step) -> Step:
        left, right = self.read(tag, formula, step.left, step.derived, step.stated)
        factor = step.left / left  # Both sides may carry a common one.
        if factor.has(step.left):
            raise ValueError(f"Eq. {tag} is typeset for {left}, and not for {step.left}")
        shown = replace(step, stated=right * factor)
        if shown.holds != step.holds or not (step.holds or step.same(shown.stated, step.stated)):
            raise ValueError(f"Eq. {tag} is typeset as {shown.stated}, and not as {step.stated}")
        if left.is_Symbol:
            self._defined[latex.plain_name(left)] = right
        return shown

    def check(
        self,
        tag: Tag,
        step: Step,
        claim: str,
        formula: str = "",
        *,
        id: str = "",
        also: bool = True,
        correction: tuple[Tag, Step] | None = None,
        source: str = "",
    ) -> None:
        """Display an equation, record whether it follows from a derivation, and leave a mark.

        Args:
            tag: the number of the equation.
            step: the derivation.
            claim: what the equation says, in words.
            formula: the equation in LaTeX; by default `step.stated`, as sympy writes it.
            id: the name of the row; by default "eq" and the tag.
            correction: the tag and the derivation of an amended form.
            also, source: as for `Claims.derivation`.

        Raises:
            ValueError: if the formula does not fare as the paper's own form, `step.stated`, does.
        """
        id = id or f"eq{tag}"
        self._claims.rows.pop(id, None)  # A cell that is run again may fail this time.
        if formula:
            with failures.briefly("Please mend the formula in this cell"):
                step = self._as_shown(tag, formula, step)
        else:
            _display(tag, f"{sp.latex(step.left)} = {sp.latex(step.stated)}")
        amended = correction[1] if correction else None
        self._claims.derivation(
            id, f"Eq. {tag}: {claim}", step, also=also, correction=amended, source=source
        )
        if correction:
            say(f"<small>The amended form is Eq. {correction[0]}.</small>")


def _display(tag: Tag, formula: str) -> None:
    on_one_line = " ".join(formula.split())
    say(rf"$${on_one_line} \tag{{{tag}}}$$")
