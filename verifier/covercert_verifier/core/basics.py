"""Loops over ranges and the indexing of arrays by integers, as in Numba but in half the instructions.

They are half of what a kernel consists of, and the time to compile goes with the number of instructions.
Unlike Numba, this does not ask whether the step of a range is 0.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import Registry

from .emitting import BYTE, Value, chosen, now

BASICS = Registry("basics")


def _lowers(name: Any, *patterns: tuple[Any, ...]) -> Callable[[Callable[..., Any]], None]:
    """The function gets the types of the result and of the arguments, and the arguments' values."""

    def decorate(function: Callable[..., Any]) -> None:
        def lower(context: Any, builder: Any, signature: Any, raws: Any) -> Any:
            now.context, now.builder = context, builder
            return function(signature.return_type, signature.args, raws)

        for pattern in patterns:
            BASICS.lower(name, *pattern)(lower)

    return decorate


def _parts(kind: Any, raw: Any, *names: str) -> list[Any]:
    return [now.context.data_model_manager[kind].get(now.builder, raw, name) for name in names]


def _whole(kind: Any, **parts: Any) -> Any:
    model = now.context.data_model_manager[kind]
    raw = model.get_value_type()(None)
    for name, part in parts.items():
        raw = model.set(now.builder, raw, part, name)
    return raw


@_lowers("getiter", (types.range_state64_type,))
def _begin(result: Any, kinds: Any, raws: Any) -> Any:
    start, stop, step = _parts(kinds[0], raws[0], "start", "stop", "step")
    return _whole(result, iter=cgutils.alloca_once_value(now.builder, start), stop=stop, step=step)


@_lowers("iternext", (types.range_iter64_type,))
def _advance(result: Any, kinds: Any, raws: Any) -> Any:
    place, stop, step = _parts(kinds[0], raws[0], "iter", "stop", "step")
    number = Value(now.builder.load(place))
    now.builder.store(now.builder.add(number.raw, step, flags=["nsw"]), place)
    within = chosen(Value(step) < 0, number > Value(stop), number < Value(stop))
    return _whole(result, first=number.raw, second=within.raw)


def _address(kinds: Any, raws: Any) -> Any:
    """Where ``array[index]`` begins."""
    builder, (array, kind), indices = now.builder, kinds[:2], [raws[1]]
    if isinstance(kind, types.UniTuple):
        kind, indices = kind.dtype, cgutils.unpack_tuple(builder, raws[1])
    data, shape, strides = _parts(array, raws[0], "data", "shape", "strides")
    for axis, raw in enumerate(indices):
        index = Value(now.context.cast(builder, raw, kind, types.int64))
        length = builder.extract_value(shape, axis)
        if kind.signed:
            index = chosen(index < 0, index + Value(length), index)
        if now.context.enable_boundscheck:
            cgutils.do_boundscheck(now.context, builder, index.raw, length, axis)
        if array.layout == "C" and axis == array.ndim - 1:
            return builder.gep(data, [index.raw])
        offset = index * Value(builder.extract_value(strides, axis))
        data = builder.bitcast(builder.gep(builder.bitcast(data, BYTE.as_pointer()), [offset.raw]), data.type)
    return data


@_lowers(operator.getitem, (types.Array, types.Integer), (types.Array, types.UniTuple))
def _get(result: Any, kinds: Any, raws: Any) -> Any:
    builder, data = now.builder, _address(kinds, raws)
    if not isinstance(result, types.Array):
        return now.context.unpack_value(builder, result, data, align=1)
    itemsize, *axes = _parts(kinds[0], raws[0], "itemsize", "shape", "strides")
    shape, strides = (cgutils.unpack_tuple(builder, each)[-result.ndim :] for each in axes)
    size = math.prod(map(Value, shape[1:]), start=Value(shape[0]))
    shape, strides = cgutils.pack_array(builder, shape), cgutils.pack_array(builder, strides)
    return _whole(result, data=data, nitems=size.raw, itemsize=itemsize, shape=shape, strides=strides)


@_lowers(
    operator.setitem,
    (types.Array, types.Integer, types.Integer),
    (types.Array, types.UniTuple, types.Integer),
)
def _set(result: Any, kinds: Any, raws: Any) -> None:
    array, index, kind = kinds
    if getattr(index, "count", 1) != array.ndim:
        raise TypeError("a kernel writes one entry at a time")
    value = now.context.cast(now.builder, raws[2], kind, array.dtype)
    now.context.pack_value(now.builder, array.dtype, value, _address(kinds, raws), align=1)
