"""Read a typeset equation into sympy, so that what a reader sees is what gets checked.

sympy's own parsers take n(N - n) for a function call, and E_{n+1} for a mere name. This one
knows only the notation of the notebooks, and refuses the rest.
"""

import re
from collections.abc import Mapping

import sympy as sp

from mrlib.derivations.steps import Expr

_SIZING = r"\\(?:left|right|[Bb]igg?[lr]?|quad|rm)(?![a-zA-Z])"
_DECORATION = _SIZING + r"|\\[,;!\\ ]|\\\w+\{aligned\}|&|\{\}|[.,](?!\d)"
_TOKEN = r"\\delta T|\\mathcal\{\w\}(?:\(y\))?|\\[a-zA-Z]+|\d+|\S"
_CLOSING = {"(": ")", "[": "]", "{": "}", r"\langle": r"\rangle"}
_ENDS = {"", "+", "-", "/", "=", "d", *_CLOSING.values()}
_FUNCTIONS = {r"\Gamma": sp.gamma, r"\ln": sp.log, r"\sqrt": sp.sqrt}
_CONSTANTS = {"e": sp.E, r"\pi": sp.pi, r"\gamma": sp.EulerGamma, r"\infty": sp.oo}


def plain_name(name: object) -> str:
    """Drop the markup from a symbol's name, so that `T_{\\max}` and `T_max` are one."""
    return re.sub(r"\\mathcal|[\\{} ]", "", str(name))


class _Reader:
    """Recursive descent. Averages count as brackets: we check them before averaging."""

    def __init__(self, text: str, names: Mapping[str, Expr]) -> None:
        self.tokens, self.names = re.findall(_TOKEN, re.sub(_DECORATION, " ", text)), names

    def peek(self) -> str:
        return self.tokens[0] if self.tokens else ""

    def skip(self, *tokens: str) -> bool:
        found = tuple(self.tokens[: len(tokens)]) == tokens
        del self.tokens[: len(tokens) * found]
        return found

    def expect(self, *tokens: str) -> None:
        if not self.skip(*tokens):
            raise ValueError(f"expected {' '.join(tokens)} before {' '.join(self.tokens)!r}")

    def sum(self) -> Expr:
        total = sp.S.Zero if self.peek() == "-" else self.product()
        while self.peek() in ("+", "-"):
            total += (1 if self.tokens.pop(0) == "+" else -1) * self.product()
        return total

    def product(self) -> Expr:
        factors = [self.power()]
        while self.peek() not in _ENDS:
            factors.append(self.power())
        return sp.Mul(*factors) / (self.product() if self.skip("/") else 1)

    def power(self) -> Expr:
        base = self.atom()
        return base ** self.atom() if self.skip("^") else base

    def atom(self) -> Expr:
        token = self.tokens.pop(0) if self.tokens else ""
        if token in _CLOSING:
            inside = self.sum()
            self.expect(_CLOSING[token])
            return inside
        if token == "-":
            return -self.atom()
        if token.isdecimal():
            return sp.Integer(token)
        if token in _FUNCTIONS:
            return _FUNCTIONS[token](self.atom())
        if token == r"\frac":
            return self.fraction()
        if token == r"\binom":
            return sp.binomial(self.atom(), self.atom())
        if token in (r"\sum", r"\int"):
            return self.series() if token == r"\sum" else self.integral()
        return _CONSTANTS[token] if token in _CONSTANTS else self.symbol(token)

    def fraction(self) -> Expr:
        if not self.skip("{", "d"):
            return self.atom() / self.atom()
        quantity = self.sum()
        self.expect("}", "{", "d")
        variable = self.atom()
        self.expect("}")
        return sp.Derivative(quantity, variable, evaluate=False)

    def series(self) -> Expr:
        self.expect("_", "{")
        index = self.atom()
        self.expect("=")
        low = self.sum()
        self.expect("}", "^")
        high = self.atom()
        return sp.Sum(self.product(), (index, low, high))

    def integral(self) -> Expr:
        self.expect("_")
        low = self.atom()
        self.expect("^")
        high, integrand = self.atom(), self.product()
        self.expect("d")
        return sp.Integral(integrand, (self.atom(), low, high))

    def symbol(self, name: str) -> Expr:
        if self.skip("_"):
            if isinstance(base := self.names.get(plain_name(name)), sp.IndexedBase):
                return base[self.atom()]
            length = self.tokens.index("}") + 1 if self.peek() == "{" else 1
            name += "_" + "".join(self.tokens.pop(0) for _ in range(length))
        if plain_name(name) not in self.names:
            raise ValueError(f"{name!r} is not a symbol of this derivation")
        return self.names[plain_name(name)]


def names_in(*expressions: Expr) -> dict[str, Expr]:
    """Collect the symbols of some expressions by their plain names."""
    kinds = sp.Symbol, sp.IndexedBase  # in this order, since each base holds a symbol of its name
    atoms = (atom for kind in kinds for e in expressions for atom in sp.sympify(e).atoms(kind))
    return {plain_name(atom): atom for atom in atoms if not atom.is_Indexed}


def sides(equation: str, names: Mapping[str, Expr]) -> tuple[Expr, Expr]:
    """Return the two sides of a LaTeX equation in the symbols of `names`."""
    reader = _Reader(equation.replace(r"\simeq", "="), names)
    left = reader.sum()
    reader.expect("=")
    right = reader.sum()
    if reader.tokens:
        raise ValueError(f"cannot read {' '.join(reader.tokens)!r} in {equation}")
    return left, right
