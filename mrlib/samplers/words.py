"""Instructions on the wide words of the sliced kernel.

A word is an LLVM vector of 64-bit integers, which LLVM lowers for any processor. A width or a
group size must be known when compiling, so it travels as the length of a tuple.
"""

from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types

from mrlib.compiled.instructions import INTEGER, Memory, emit_prefetch, instruction

STEP_BITS = 7
"""The binary digits of a step within its chunk."""
DATE_BITS = 21
"""The binary digits of a step within one call of the kernel."""


def _load(builder: ir.IRBuilder, address: ir.Value, width: int) -> ir.Value:
    return builder.load(address, align=8, typ=ir.VectorType(INTEGER, width))


def _members(
    builder: ir.IRBuilder, words: Memory, stencil: Any, pick: ir.Value, shape: ir.Value
) -> list[ir.Value]:
    """Emit the addresses of a group, for `vote` and `prefetch`.

    The offsets count 64-bit integers and not words, a stride that addressing has for free.
    """
    site = builder.lshr(pick, stencil.shift)
    anchor = words.address(site, ir.VectorType(INTEGER, stencil.width))
    offsets = stencil.offsets.address(shape, ir.ArrayType(INTEGER, stencil.size))
    addresses = []
    for member in range(stencil.size):
        entry = builder.gep(offsets, [INTEGER(member)], source_etype=INTEGER)
        offset = builder.load(entry, typ=INTEGER)
        addresses.append(builder.gep(anchor, [offset], source_etype=INTEGER))
    return addresses


def _add_three(
    builder: ir.IRBuilder, a: ir.Value, b: ir.Value, c: ir.Value
) -> tuple[ir.Value, ir.Value]:
    """Emit a full adder: the sum of three bits in each lane, as its low bit and its carry."""
    differ = builder.xor(a, b)
    low = builder.xor(differ, c)
    carry = builder.or_(builder.and_(a, b), builder.and_(differ, c))
    return low, carry


def _at_least(builder: ir.IRBuilder, needed: int, votes: list[ir.Value]) -> ir.Value:
    """Emit the lanes in which `needed` or more of the `votes` are set.

    Adders turn the votes into carries, which count double, and one or two that are left over. So
    the question halves, and the work grows only in proportion to the number of votes.
    """
    if len(votes) == 1:
        return votes[0]
    carries = []
    while len(votes) > 2:
        low, carry = _add_three(builder, *votes[:3])
        votes = [*votes[3:], low]
        carries.append(carry)
    if needed % 2:  # One vote that is left over is then worth a carry.
        carries.append(reduce(builder.or_, votes))
    elif len(votes) == 2:
        carries.append(builder.and_(*votes))
    return _at_least(builder, (needed + 1) // 2, carries)


@instruction(types.none)
def prefetch(
    builder: ir.IRBuilder, words: Memory, stencil: Any, pick: ir.Value, shape: ir.Value
) -> None:
    """Ask the cache for the rows that `vote` will need."""
    for member in _members(builder, words, stencil, pick, shape):
        emit_prefetch(builder, member, level=2)


@instruction(types.none)
def vote(
    builder: ir.IRBuilder,
    words: Memory,
    stencil: Any,
    pick: ir.Value,
    shape: ir.Value,
    changed: Memory,
) -> None:
    """Give the words of a group their bitwise majority, and note the lanes that `changed`."""
    members = _members(builder, words, stencil, pick, shape)
    votes = [_load(builder, member, stencil.width) for member in members]
    majority = _at_least(builder, len(votes) // 2 + 1, votes)
    for member in members:
        builder.store(majority, member, align=8)
    some_plus = reduce(builder.or_, votes)
    all_plus = reduce(builder.and_, votes)
    builder.store(builder.xor(some_plus, all_plus), changed.address(INTEGER(0)), align=8)


@instruction(types.none)
def date(
    builder: ir.IRBuilder, changes: Memory, chunk: ir.Value, dates: Memory, width: int
) -> None:
    """Overwrite the date of each lane that changed in this chunk with its last such step.

    Going backwards, `later` marks the lanes that changed at this step or after. Toggling one
    bit per step in those lanes spells out the Gray code of their last step. `dates` has one
    binary digit to a row, and below them a row that marks the dated lanes.
    """
    nothing = ir.VectorType(INTEGER, width)(0)
    later = nothing
    gray = [nothing] * STEP_BITS
    for step in reversed(range(2**STEP_BITS)):
        changed = _load(builder, changes.address(INTEGER(step * width)), width)
        later = builder.or_(later, changed)
        if step:
            lowest_set_bit = (step & -step).bit_length() - 1
            gray[lowest_set_bit] = builder.xor(gray[lowest_set_bit], later)

    def overwrite(row: int, digit: ir.Value) -> None:
        address = dates.address(INTEGER(row * width))
        kept = builder.and_(_load(builder, address, width), builder.not_(later))
        builder.store(builder.or_(kept, digit), address, align=8)

    digit = nothing
    for bit in reversed(range(STEP_BITS)):  # The low digits are the step, out of its Gray code.
        digit = builder.xor(digit, gray[bit])
        overwrite(bit, digit)
    for bit in range(STEP_BITS, DATE_BITS):  # The high digits are the chunk.
        is_set = builder.trunc(builder.lshr(chunk, INTEGER(bit - STEP_BITS)), ir.IntType(1))
        overwrite(bit, builder.select(is_set, later, nothing))
    overwrite(DATE_BITS, later)
