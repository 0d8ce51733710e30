"""Short functions that kernels use without compiling them: each call is written out as portable LLVM IR.

While Numba compiles a call of an *operation*, its Python body runs once, on ``Value`` and ``Memory`` objects
whose operators write instructions. LLVM lowers those to any processor's vectors.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

BIT, BYTE, INDEX, WORD = (ir.IntType(width) for width in (1, 8, 32, 64))

#: Numba's ``context`` and ``builder`` for the call in hand. It compiles one function at a time.
now = SimpleNamespace()


def _as_type(value: Any, kind: Any) -> Any:
    """An integer in this type, or copies of it in every lane."""
    if not isinstance(value, Value):
        return kind([value] * kind.count if isinstance(kind, ir.VectorType) else value)
    if value.raw.type == kind:
        return value.raw
    if isinstance(value.raw.type, ir.VectorType):  # the truths of a comparison become 0 and -1
        return now.builder.sext(value.raw, kind)
    if isinstance(kind, ir.VectorType):
        single = Value(now.builder.insert_element(kind(None), _as_type(value, kind.element), INDEX(0)))
        return single.shuffled(single, [0] * kind.count).raw
    return (now.builder.trunc if kind.width < value.raw.type.width else now.builder.zext)(value.raw, kind)


def _alike(*values: Any) -> list[Any]:
    """Bring operands to the largest of their types."""

    def size(kind: Any) -> tuple[int, int]:
        return (kind.count, kind.element.width) if isinstance(kind, ir.VectorType) else (1, kind.width)

    kind = max((value.raw.type for value in values if isinstance(value, Value)), key=size, default=WORD)
    return [_as_type(value, kind) for value in values]


def _instruction(name: str, *relation: str, swapped: bool = False) -> Callable[[Any, Any], Any]:
    return lambda a, b: Value(getattr(now.builder, name)(*relation, *_alike(a, b)[:: -1 if swapped else 1]))


class Value:
    """An integer, or a vector of them on which operators act lane by lane."""

    def __init__(self, raw: Any) -> None:
        self.raw = raw

    __add__ = __radd__ = _instruction("add")
    __sub__, __rsub__ = _instruction("sub"), _instruction("sub", swapped=True)
    __mul__ = __rmul__ = _instruction("mul")
    __and__ = __rand__ = _instruction("and_")
    __or__ = __ror__ = _instruction("or_")
    __xor__ = __rxor__ = _instruction("xor")
    __lshift__, __rlshift__ = _instruction("shl"), _instruction("shl", swapped=True)
    __eq__, __ne__ = _instruction("icmp_signed", "=="), _instruction("icmp_signed", "!=")
    __lt__, __gt__ = _instruction("icmp_signed", "<"), _instruction("icmp_signed", ">")

    def __rshift__(self, count: Any) -> Any:
        """An integer keeps its sign, as in Python. The lanes of a vector take in zeros."""
        return _instruction("lshr" if isinstance(self.raw.type, ir.VectorType) else "ashr")(self, count)

    def __invert__(self) -> Any:
        return self ^ -1

    def __bool__(self) -> bool:
        raise TypeError("an operation cannot branch on a value; use select")

    def __getitem__(self, lane: int) -> Value:
        return Value(now.builder.extract_element(self.raw, INDEX(lane)))

    def cast(self, kind: Any) -> Value:
        """The same bits as another type."""
        return Value(now.builder.bitcast(self.raw, kind))

    def shuffled(self, other: Value, order: Sequence[int]) -> Value:
        """These lanes of the two vectors, numbered through."""
        return Value(
            now.builder.shuffle_vector(self.raw, other.raw, ir.VectorType(INDEX, len(order))([*order]))
        )


def filled(kind: Any, value: Any) -> Value:
    return Value(_as_type(value, kind))


def chosen(condition: Value, a: Any, b: Any) -> Value:
    """``a`` where the condition is not 0, and ``b`` elsewhere."""
    kind = condition.raw.type
    truth = condition if getattr(kind, "element", kind) == BIT else condition != 0
    shape = [filled(ir.VectorType(INDEX, kind.count), 0)] if isinstance(kind, ir.VectorType) else []
    return Value(now.builder.select(truth.raw, *_alike(a, b, *shape)[:2]))


def call(name: str, result: Any, *arguments: Any) -> Value:
    """Call one of LLVM's intrinsic functions."""
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return Value(now.builder.call(cgutils.get_or_insert_function(now.builder.module, kind, name), arguments))


class Memory:
    """A contiguous array, addressed by bytes. Reading and writing honour NUMBA_BOUNDSCHECK."""

    def __init__(self, array: Any) -> None:
        self.data, self.size, self.itemsize = array.data, Value(array.nitems), Value(array.itemsize)

    def address(self, byte: Any) -> Any:
        return now.builder.gep(now.builder.bitcast(self.data, BYTE.as_pointer()), [_as_type(byte, WORD)])

    def pointer(self, byte: Any, kind: Any, count: Any = 1) -> Any:
        if now.context.enable_boundscheck:
            first, length = filled(WORD, byte), count * now.context.get_abi_sizeof(kind)
            outside = (first < 0) | (first > self.size * self.itemsize - length)
            with cgutils.if_unlikely(now.builder, outside.raw):
                now.context.call_conv.return_user_exc(now.builder, IndexError, ("index is out of bounds",))
        return now.builder.bitcast(self.address(byte), kind.as_pointer())

    def read(self, byte: Any, kind: Any) -> Value:
        return Value(now.builder.load(self.pointer(byte, kind), align=1, typ=kind))

    def write(self, byte: Any, value: Value) -> None:
        now.builder.store(value.raw, self.pointer(byte, value.raw.type), align=1)

    def __getitem__(self, index: Value) -> Value:
        """The entry of an array of 32-bit numbers that are not negative, or one for each lane."""
        if not isinstance(index.raw.type, ir.VectorType):
            return filled(WORD, self.read(4 * filled(WORD, index), INDEX))
        entries = index.raw.type(None)
        for lane in range(index.raw.type.count):
            entries = now.builder.insert_element(entries, _as_type(self[index[lane]], INDEX), INDEX(lane))
        return Value(entries)


def _argument(kind: Any, raw: Any) -> Any:
    if isinstance(kind, types.Array):
        if kind.layout != "C":
            raise TypeError("an operation needs a contiguous array")
        return Memory(now.context.make_array(kind)(now.context, now.builder, raw))
    if isinstance(kind, types.UniTuple):
        return [_argument(kind.dtype, each) for each in cgutils.unpack_tuple(now.builder, raw)]
    if isinstance(kind, types.Integer | types.Boolean):
        raw = now.context.cast(now.builder, raw, kind, types.int64)
    return Value(raw)


def define(name: Callable[..., Any], result: Callable[..., Any], *patterns: tuple[Any, ...]) -> None:
    """Let kernels call ``name`` on arguments that fit a pattern. ``result`` gives the type from theirs."""

    def typer(*kinds: Any) -> Any:
        return result(*kinds)

    def lower(context: Any, builder: Any, signature: Any, raws: Sequence[Any]) -> Any:
        now.context, now.builder, kind = context, builder, signature.return_type
        value = name(*map(_argument, signature.args, raws))
        if isinstance(kind, types.UniTuple):
            return context.make_tuple(builder, kind, [each.raw for each in value])
        return context.get_dummy_value() if value is None else _as_type(value, context.get_value_type(kind))

    typer.pysig = inspect.signature(name)  # type: ignore[attr-defined]
    type_callable(name)(lambda _: typer)
    for pattern in patterns or [(types.VarArg(types.Any),)]:
        lower_builtin(name, *pattern)(lower)


def operation(result: Any = types.void) -> Callable[[Callable[..., Any]], Any]:
    """Make a function an operation with a result of this Numba type. Integers arrive as 64-bit words."""

    def decorate(function: Callable[..., Any]) -> Any:
        define(function, lambda *_: result)
        return function

    return decorate
