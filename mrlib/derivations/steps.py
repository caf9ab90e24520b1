"""One step of a derivation, and the comparison that decides it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

Expr: TypeAlias = Any


def _has_counterexample(difference: Expr) -> bool:
    """Evaluate at one generic point, with every unknown between 0 and 1/2."""
    unknowns = sorted(difference.atoms(sp.Indexed, AppliedUndef, sp.Symbol), key=str)
    point = {unknown: sp.Float(0.49, 40) / sp.sqrt(2 + i) for i, unknown in enumerate(unknowns)}
    value = abs(sp.N(difference.xreplace(point), 40))
    return bool(value.is_Float and value > 1e-15)


def equal(a: Expr, b: Expr) -> bool:
    """Tell whether sympy can prove a = b. Sums must agree in limits and term by term."""
    over = sp.Function("over")
    difference = sp.sympify(a - b).replace(
        lambda e: isinstance(e, sp.Sum), lambda e: e.function * over(*sp.flatten(e.limits))
    )
    if _has_counterexample(difference):  # Simplifying an unequal pair can take minutes.
        return False
    return bool(sp.simplify(sp.gammasimp(sp.expand_func(difference))) == 0)


def equal_logs(a: Expr, b: Expr) -> bool:
    """Do so for expressions whose logarithms have only positive factors."""
    return equal(sp.expand_log(a, force=True), sp.expand_log(b, force=True))


@dataclass(frozen=True)
class Step:
    """The statement `left = stated`, beside the right-hand side that we `derived`.

    `same` compares the derived side with another. A `test`, if given, judges that other alone.
    """

    left: Expr
    derived: Expr
    stated: Expr
    method: str = "symbolic identity"
    test: Callable[[Expr], bool] | None = None
    same: Callable[[Expr, Expr], bool] = equal

    def accepts(self, right: Expr) -> bool:
        """Tell whether `left = right` follows from the derivation."""
        return self.test(right) if self.test else self.same(sp.sympify(self.derived), right)

    @cached_property
    def holds(self) -> bool:
        """Whether the stated form follows from the derivation."""
        return self.accepts(self.stated)

    @property
    def in_one_line(self) -> str:
        """The stated form for a table: with subscripts, unless that takes several lines."""
        text: str = sp.pretty(self.stated, use_unicode=True, wrap_line=False)
        return str(self.stated) if "\n" in text else text.replace("⋅", "").replace("-", "−")

    def _repr_markdown_(self) -> str:
        left, derived, stated = map(sp.latex, (self.left, self.derived, self.stated))
        if derived == stated:
            return f"$${left} = {derived}$$"
        rows = rf"\text{{derived:}}\quad {left} &= {derived} \\ "
        rows += rf"\text{{stated:}}\quad {left} &= {stated}"
        return rf"$$\begin{{aligned}} {rows} \end{{aligned}}$$"

    def __repr__(self) -> str:
        return f"{self.left} = {self.derived}"
