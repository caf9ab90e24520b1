"""The processor instructions that numba does not expose, written in LLVM's own language.

A function under `@instruction` runs while a kernel is compiled. It is given a `builder`, to which
it appends code, and its other arguments stand for the values that the kernel will pass.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types

from mrlib.arrays import Array

INTEGER = ir.IntType(64)
POINTER = ir.PointerType()  # LLVM's opaque pointer, which says nothing of what it points to


@dataclass(frozen=True)
class Memory:
    """A contiguous array, as an instruction sees it."""

    builder: ir.IRBuilder
    data: ir.Value
    element: ir.Type

    def address(self, index: ir.Value, item: ir.Type | None = None) -> ir.Value:
        """Emit the address of an element, or of a larger `item` if the array is cut into such."""
        found = self.builder.gep(
            self.data, [index], source_etype=self.element if item is None else item
        )
        found.type = POINTER  # numba's pointer may be typed, and llvmlite would skip a cast.
        return found


def _operand(context: Any, builder: ir.IRBuilder, kind: Any, value: ir.Value) -> Any:
    """Turn an array into `Memory`, and a plain tuple into its length. Look inside a named one."""
    if isinstance(kind, types.Array):
        data = context.make_array(kind)(context, builder, value).data
        return Memory(builder, data, context.get_data_type(kind.dtype))
    if hasattr(kind, "instance_class"):
        fields = [
            _operand(context, builder, field, builder.extract_value(value, i))
            for i, field in enumerate(kind)
        ]
        return kind.instance_class(*fields)
    return len(kind) if isinstance(kind, types.BaseTuple) else value


def instruction(result: types.Type) -> Callable[[Callable[..., Any]], Any]:
    """Define an instruction that returns the type `result`. Kernels call it without `builder`."""

    def define(emit: Callable[..., Any]) -> Any:
        def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
            pairs = zip(signature.args, values, strict=True)
            operands = [_operand(context, builder, kind, value) for kind, value in pairs]
            return emit(builder, *operands) or context.get_dummy_value()

        @wraps(emit)
        def typed(_: object, *kinds: types.Type) -> Any:
            widened = [types.int64 if isinstance(kind, types.Integer) else kind for kind in kinds]
            return result(*widened), lower

        return extending.intrinsic(typed)

    return define


def stop_flag() -> Array:
    """Return a flag that one thread sets to 1 and a running kernel polls with `stopped`."""
    return np.zeros(1, np.uint8)


@instruction(types.boolean)
def stopped(builder: ir.IRBuilder, flag: Memory) -> ir.Value:
    """Read a stop flag atomically, so that the read is not hoisted out of a loop."""
    value = builder.load_atomic(flag.address(INTEGER(0)), "monotonic", 1, typ=ir.IntType(8))
    return builder.icmp_unsigned("!=", value, value.type(0))


def emit_prefetch(builder: ir.IRBuilder, address: ir.Value, level: int) -> None:
    """Emit the hint that brings an address into the cache of this level.

    The second level can have more fetches under way, so it suits data that come from memory.
    """
    option = ir.IntType(32)
    name = "llvm.prefetch.p0"
    kind = ir.FunctionType(ir.VoidType(), [POINTER, option, option, option])
    hint = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    to_read = option(0)
    locality = option(4 - level)
    is_data = option(1)
    builder.call(hint, [address, to_read, locality, is_data])


@instruction(types.none)
def touch(builder: ir.IRBuilder, array: Memory, index: ir.Value) -> None:
    """Ask the cache for one element of a contiguous array, to read it later."""
    emit_prefetch(builder, array.address(index), level=1)


@instruction(types.int64)
def opaque(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    """Return an integer unchanged, at no cost, but hide from the optimizer where it came from."""
    identity = ir.FunctionType(INTEGER, [INTEGER])
    return builder.asm(identity, "", "=r,0", [value], side_effect=False)


@instruction(types.int64)
def popcount(builder: ir.IRBuilder, word: ir.Value) -> ir.Value:
    """Count the set bits of a 64-bit word."""
    return builder.ctpop(word)


@instruction(types.uint64)
def multiply_high(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    """Return the upper half of the 128-bit product of two words."""
    wide = ir.IntType(128)
    product = builder.mul(builder.zext(a, wide), builder.zext(b, wide))
    return builder.trunc(builder.lshr(product, wide(64)), INTEGER)
