"""Read a typeset equation into sympy, so that what a reader sees is what gets checked.

sympy's own parsers take n(N - n) for a function call, and E_{n+1} for a mere name. This one
knows only the notation of the notebooks, and refuses the rest.
"""

import operator
import re
from collections.abc import Callable, Mapping
from functools import reduce

import pyparsing as pp
import sympy as sp

from mrlib.derivations.steps import Expr

_SIZING = r"\\(?:left|right|[Bb]igg?[lr]?|quad|rm)(?![a-zA-Z])"
_DECORATION = _SIZING + r"|\\[,;!\\ ]|\\\w+\{aligned\}|&|\{\}|[.,](?!\d)"
_LETTER = r"\\delta T|\\mathcal\{\w\}(?:\(y\))?|\\(?!rangle)[a-zA-Z]+|[a-zA-Z]"
_BRACKETS = {"(": ")", "[": "]", r"\langle": r"\rangle"}  # We check averages before averaging.
_FUNCTIONS = {r"\Gamma": sp.gamma, r"\ln": sp.log}
_CONSTANTS = {"e": sp.E, r"\pi": sp.pi, r"\gamma": sp.EulerGamma, r"\infty": sp.oo}


def plain_name(name: object) -> str:
    """Drop the markup from a symbol's name, so that `T_{\\max}` and `T_max` are one."""
    return re.sub(r"\\mathcal|[\\{} ]", "", str(name))


def _rule(meaning: Callable[..., Expr], *parts: str | pp.ParserElement) -> pp.ParserElement:
    """Match the parts in a row, and pass the values of all that are not mere text to `meaning`."""
    pattern = pp.And(pp.Suppress(part) if isinstance(part, str) else part for part in parts)
    return pattern.set_parse_action(lambda found: [meaning(*found)])


def _grammar(names: Mapping[str, Expr]) -> pp.ParserElement:
    def look_up(*parts: str) -> Expr:
        if (value := _CONSTANTS.get(name := "".join(parts), names.get(plain_name(name)))) is None:
            raise pp.ParseException(f"{name!r} is not a symbol of this derivation")
        return value

    total, product, atom = pp.Forward(), pp.Forward(), pp.Forward()
    letter, bases = pp.Regex(_LETTER), [n for n in names if isinstance(names[n], sp.IndexedBase)]
    symbol = _rule(look_up, letter, pp.Opt(pp.Regex(r"_\s*(\{[^}]*\}|\\[a-zA-Z]+|\S)")))
    # TeX hands a command or a script one token, or a group in braces.
    braced = pp.Suppress("{") + total + pp.Suppress("}")
    argument = braced | _rule(sp.Integer, pp.Char(pp.nums)) | _rule(look_up, letter)
    bracketed = pp.MatchFirst(pp.Suppress(a) + total + pp.Suppress(b) for a, b in _BRACKETS.items())
    power = _rule(operator.pow, atom, pp.Opt(pp.Suppress("^") + argument, 1))
    # Without brackets, a function must end its term: ln 2N would have two readings.
    operand = bracketed + ~pp.Literal("^") | ~bracketed + power + ~(atom | "/" | "^")
    d = pp.NoMatch() if "d" in names else pp.Suppress("d")  # Else it is a differential.
    degree = pp.Opt(pp.Suppress("[") + total + pp.Suppress("]"), 2)
    series = r"\sum", "_", "{", atom, "=", total, "}", "^", argument, product
    integral = r"\int", "_", argument, "^", argument, product, d, atom
    derivative = r"\frac", "{", d, total, "}", "{", d, atom, "}"
    atom <<= pp.MatchFirst(
        [
            bracketed,
            _rule(lambda *digits: sp.Integer("".join(digits)), pp.Char(pp.nums)[1, ...]),
            *(_rule(function, name, operand) for name, function in _FUNCTIONS.items()),
            _rule(lambda n, x: sp.root(x, n), r"\sqrt", degree, argument),
            _rule(lambda f, x: sp.Derivative(f, x, evaluate=False), *derivative),
            _rule(operator.truediv, r"\frac", argument, argument),
            _rule(sp.binomial, r"\binom", argument, argument),
            _rule(lambda i, low, high, term: sp.Sum(term, (i, low, high)), *series),
            _rule(lambda low, high, f, x: sp.Integral(f, (x, low, high)), *integral),
            _rule(lambda base, index: names[base][index], pp.one_of(bases), "_", argument),
            symbol,
        ]
    )
    # Physicists read a/bc as a/(bc), and a/b/c from left to right.
    quotient = pp.DelimitedList(_rule(sp.Mul, power[1, ...]), "/")
    product <<= _rule(lambda *parts: reduce(operator.truediv, parts), quotient)
    negative = _rule(operator.neg, "-", product)
    total <<= _rule(sp.Add, negative | product, (negative | pp.Suppress("+") + product)[...])
    return total + pp.Suppress("=") + total


def names_in(*expressions: Expr) -> dict[str, Expr]:
    """Collect the symbols of some expressions by their plain names."""
    kinds = sp.Symbol, sp.IndexedBase  # in this order, since each base holds a symbol of its name
    atoms = (atom for kind in kinds for e in expressions for atom in sp.sympify(e).atoms(kind))
    return {plain_name(atom): atom for atom in atoms if not atom.is_Indexed}


def sides(equation: str, names: Mapping[str, Expr]) -> tuple[Expr, Expr]:
    """Return the two sides of a LaTeX equation in the symbols of `names`."""
    text = re.sub(_DECORATION, " ", equation).replace(r"\simeq", "=")
    try:
        left, right = _grammar(names).parse_string(text, parse_all=True)
    except pp.ParseException as error:
        rest = f"{text[error.loc :].strip()!r} in {equation}"
        raise ValueError(f"cannot read {rest}, with the symbols {sorted(names)}") from None
    return left, right
