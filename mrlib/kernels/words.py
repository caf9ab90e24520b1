"""Wide words for numba: LLVM vectors of 64-bit integers, which LLVM lowers for any processor.

A width or a group size must be known when compiling, so it travels as the length of a tuple.
"""

import operator
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, overload, register_model

from mrlib.kernels.jit import INTEGER, emit_prefetch, instruction


class Word(types.Type):
    """The numba type of `width` 64-bit integers side by side."""

    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"Word({width})")


@register_model(Word)
class _WordModel(models.PrimitiveModel):
    def __init__(self, manager: Any, word: Word) -> None:
        super().__init__(manager, word, ir.VectorType(INTEGER, word.width))


_gives_word = instruction(lambda width: Word(len(width)))


@_gives_word
def zero(builder: Any, width: Any) -> Any:
    """Return a word with no bit set."""
    return ir.VectorType(INTEGER, width)(None)


@_gives_word
def load(builder: Any, array: Any, row: Any, width: Any) -> Any:
    """Read one row of a contiguous array of words."""
    word = ir.VectorType(INTEGER, width)
    return builder.load(array(row, word), align=8, typ=word)


@instruction(types.none)
def store(builder: Any, array: Any, row: Any, word: Any) -> None:
    """Write one row of a contiguous array of words."""
    builder.store(word, array(row, word.type), align=8)


def _define(name: str) -> None:
    """Give words the bitwise operator that Python and LLVM both know by this name."""
    apply = instruction(lambda word: word, lambda builder, a, b: getattr(builder, name)(a, b))

    @overload(getattr(operator, name))
    def choose(a, b):  # type: ignore[no-untyped-def]  # numba compares the two signatures
        return (lambda a, b: apply(a, b)) if isinstance(a, Word) and a == b else None


for _name in ("and_", "or_", "xor"):
    _define(_name)


def _majority(builder: Any, votes: list[Any]) -> Any:
    """Emit the bitwise majority of an odd number of words.

    Full adders turn the votes into one sum bit and half as many carries of double weight.
    The threshold is halved with them, until one word is left.
    """
    needed = len(votes) // 2 + 1
    while len(votes) > 1:
        carries = []
        while len(votes) > 2:
            a, b, c, *votes = votes
            odd = builder.xor(a, b)
            carries.append(builder.or_(builder.and_(a, b), builder.and_(odd, c)))
            votes.append(builder.xor(odd, c))
        if needed % 2:  # Add one to both sides, so that the sum bit cannot matter.
            carries.append(builder.or_(*votes) if len(votes) == 2 else votes[0])
        elif len(votes) == 2:
            carries.append(builder.and_(*votes))
        votes, needed = carries, (needed + 1) // 2
    return votes[0]


def _members(builder: Any, words: Any, site: Any, offsets: Any, size: Any, width: Any) -> list[Any]:
    """Emit the addresses of the group at `site`, for `vote` and `prefetch`.

    `offsets` counts 64-bit integers and not words, a stride that addressing has for free.
    """
    anchor = words(site, ir.VectorType(INTEGER, width))
    steps = (builder.load(offsets(INTEGER(i)), typ=INTEGER) for i in range(size))
    return [builder.gep(anchor, [step], source_etype=INTEGER) for step in steps]


@instruction(types.none)
def prefetch(builder: Any, words: Any, site: Any, offsets: Any, size: Any, width: Any) -> None:
    """Ask the cache for the rows that `vote` will need."""
    for member in _members(builder, words, site, offsets, size, width):
        emit_prefetch(builder, member, level=2)


@_gives_word
def vote(builder: Any, words: Any, site: Any, offsets: Any, size: Any, width: Any) -> Any:
    """Give the words of a group their bitwise majority; return the bits that changed."""
    members = _members(builder, words, site, offsets, size, width)
    votes = [builder.load(member, align=8, typ=ir.VectorType(INTEGER, width)) for member in members]
    majority = _majority(builder, votes)
    for member in members:
        builder.store(majority, member, align=8)
    return builder.xor(reduce(builder.or_, votes), reduce(builder.and_, votes))
