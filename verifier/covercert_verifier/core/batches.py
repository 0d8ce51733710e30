"""A *batch* is sixteen 32-bit integers in vector registers. Operators act on each, as in NumPy."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from .emitting import INDEX, WORD, Value, chosen, define, filled, now, operation

LANES = 16
BATCH = ir.VectorType(INDEX, LANES)


class Batch(types.Type):
    """Numba's type of a batch."""


batch = Batch("batch")
register_model(Batch)(lambda manager, kind: models.PrimitiveModel(manager, kind, BATCH))

for _name in "add", "sub", "mul", "and_", "or_", "lshift", "rshift", "eq", "lt":
    define(
        getattr(operator, _name),
        lambda *kinds: batch if batch in kinds else None,
        (Batch, types.Any),
        (types.Integer, Batch),
    )


def formula(function: Callable[..., Any]) -> Any:
    """A function without branches or loops: on NumPy arrays in Python, on integers or batches in kernels."""
    define(function, lambda *kinds: batch if batch in kinds else types.int64)
    return function


@formula
def select(condition: Any, a: Any, b: Any) -> Any:
    if isinstance(condition, Value):
        return chosen(condition, a, b)
    return np.where(condition, a, b).astype(np.int32, copy=False)


@formula
def lesser(a: Any, b: Any) -> Any:
    """Numba would compile ``min`` as a function of its own."""
    return select(a < b, a, b)


@operation(batch)
def spread(value: Any) -> Any:
    return filled(BATCH, value)


@operation(batch)
def counting(first: Any) -> Any:
    return Value(BATCH(list(range(LANES)))) + first


@operation(batch)
def take(array: Any, first: Any) -> Any:
    """Read a batch from a contiguous int32 array. Entries past its end read as 0."""
    builder, left = now.builder, array.size - first
    values = cgutils.alloca_once_value(builder, BATCH(None))
    with builder.if_else((left > LANES - 1).raw, likely=True) as (whole, part):
        with whole:
            builder.store(array.read(4 * first, BATCH).raw, values)
        with part:
            rest, count = cgutils.alloca_once_value(builder, BATCH(None)), chosen(left < 0, 0, left)
            cgutils.raw_memcpy(builder, rest, array.address(4 * first), count.raw, 4)
            builder.store(builder.load(rest), values)
    return Value(builder.load(values))


@operation()
def put(array: Any, first: Any, values: Any) -> None:
    """Write a batch to a contiguous int32 array, which must have room for all of it."""
    array.write(4 * first, values)


@operation()
def put_bit_numbers(array: Any, first: Any, base: Any, rows: Any, width: Any, cells: Any) -> None:
    """Write base + rows * width + cells to an int64 array, likewise. The sum may need more than 32 bits."""
    rows, cells = (Value(now.builder.zext(each.raw, ir.VectorType(WORD, LANES))) for each in (rows, cells))
    array.write(8 * first, base + rows * (width & 0xFFFFFFFF) + cells)
