"""The arithmetic of `arithmetic` on sixteen 32-bit elements at once, for the direct test and look-ups.

Arguments are addresses unless they are named k or units. Every lane must hold an element, because it
becomes an index into the table: the callers pad their rows.
"""

from typing import Any

from llvmlite import ir
from numba import types

from .jit import processor
from .jit.emit import I16, I32, I64, call, instruction, lesser, load, shuffle, splat, store

LANES = 16
ELEMENTS, WIDE = ir.VectorType(I32, LANES), ir.VectorType(I64, LANES)


class _Lanes:
    """Emits operations on vectors of elements."""

    def __init__(self, b: Any, table: Any, units: Any) -> None:
        self.b, self.table, self.N = b, table, self.spread(units, b)
        self.zero = b.add(self.N, self.N)

    @staticmethod
    def spread(value: Any, b: Any) -> Any:
        return splat(b, b.trunc(value, I32), LANES)

    def is_zero(self, x: Any) -> Any:
        return self.b.icmp_unsigned("==", x, self.zero)

    def mul(self, x: Any, y: Any) -> Any:
        b = self.b
        total = b.add(x, y)
        total = lesser(b, total, b.sub(total, self.N))
        return b.select(b.icmp_unsigned("<", total, self.N), total, self.zero)

    def look_up(self, indices: Any) -> Any:
        """Entries of the table. AVX2 reads them singly, since its gather is slow on many processors."""
        b = self.b
        if processor.WIDE:
            places = b.add(splat(b, self.table, LANES), b.shl(b.sext(indices, WIDE), WIDE([2] * LANES)))
            pointers = b.inttoptr(places, ir.VectorType(I32.as_pointer(), LANES))
            every = ir.VectorType(ir.IntType(1), LANES)([1] * LANES)
            name = f"llvm.masked.gather.v{LANES}i32.v{LANES}p0"
            return call(b, name, ELEMENTS, pointers, I32(4), every, ELEMENTS(None))
        pairs, entries = b.bitcast(indices, ir.VectorType(I64, LANES // 2)), ELEMENTS(None)
        for lane in range(LANES):
            pair = b.extract_element(pairs, I32(lane // 2))
            index = b.lshr(pair, I64(32)) if lane % 2 else b.and_(pair, I64(0xFFFFFFFF))
            entries = b.insert_element(entries, load(b, self.table, b.shl(index, I64(2)), I32), I32(lane))
        return entries

    def add(self, x: Any, y: Any) -> Any:
        return self.mul(x, self.look_up(self.b.add(self.b.sub(y, x), self.zero)))

    def muladd(self, row: Any, k: Any, other: Any) -> Any:
        b = self.b
        return self.add(load(b, row, 0, ELEMENTS), self.mul(self.spread(k, b), load(b, other, 0, ELEMENTS)))

    def affine(self, place: Any, shift: Any, scale: Any) -> Any:
        """(x + shift) scale, where x is given by its place."""
        b = self.b
        x = b.select(b.icmp_unsigned("<", place, self.N), place, self.zero)
        return self.mul(self.add(x, self.spread(shift, b)), self.spread(scale, b))

    def ratio(self, x: Any, y: Any) -> Any:
        """The place of y / x, for nonzero x."""
        b = self.b
        difference = b.sub(y, x)
        return b.select(self.is_zero(y), self.N, lesser(b, difference, b.add(difference, self.N)))

    def line_key(self, x: Any, y: Any) -> Any:
        """The number 0..q of the point (x, y) of PG(1, q), or -1 for the zero vector."""
        b = self.b
        at_infinity = b.select(self.is_zero(y), ELEMENTS([-1] * LANES), b.add(self.N, ELEMENTS([1] * LANES)))
        return b.select(self.is_zero(x), at_infinity, self.ratio(x, y))

    def plane_key(self, x: Any, y: Any, z: Any) -> Any:
        """A 32-bit number that names the point (x, y, z) of PG(2, q), or -1 for the zero vector."""
        b = self.b
        high = b.shl(b.add(self.ratio(x, y), ELEMENTS([1] * LANES)), ELEMENTS([16] * LANES))
        return b.select(self.is_zero(x), self.line_key(y, z), b.or_(high, self.ratio(x, z)))


@instruction(5)
def add_multiple(b: Any, table: Any, units: Any, row: Any, k: Any, top: Any) -> None:
    """Replace ``row`` by row + k top."""
    store(b, _Lanes(b, table, units).muladd(row, k, top), row)


@instruction(8)
def line_keys(b: Any, table: Any, units: Any, out: Any, top: Any, *pairs: Any) -> None:
    """Name the points whose coordinates are row + k top, for two pairs of row and k."""
    lanes = _Lanes(b, table, units)
    store(b, lanes.line_key(*(lanes.muladd(pairs[i], pairs[i + 1], top) for i in (0, 2))), out)


@instruction(10)
def plane_keys(b: Any, table: Any, units: Any, out: Any, top: Any, *pairs: Any) -> None:
    """The same for three pairs."""
    lanes = _Lanes(b, table, units)
    store(b, lanes.plane_key(*(lanes.muladd(pairs[i], pairs[i + 1], top) for i in (0, 2, 4))), out)


def in_first_slab(b: Any, cells: Any) -> Any:
    """How many cells in a row lie in the slab of the first."""
    slabs = b.lshr(cells, WIDE([32] * LANES))
    elsewhere = b.icmp_unsigned("!=", slabs, shuffle(b, slabs, slabs, [0] * LANES))
    return b.zext(b.cttz(b.bitcast(elsewhere, I16), ir.IntType(1)(0)), I64)


@instruction(9, types.int64)
def cell_bits(b: Any, table: Any, units: Any, out: Any, cells: Any, *numbers: Any) -> Any:
    """Write the bit of a bitmap that stands for each cell, or -1. See `lookups._projection` for the numbers.

    Returns how many cells in a row lie in the slab of the first. Any 64 bits may serve as a cell.
    """
    dy, dz, scale, block, stride = numbers
    lanes, words = _Lanes(b, table, units), load(b, cells, 0, WIDE)
    places = b.trunc(words, ELEMENTS)
    u = lanes.affine(b.lshr(places, ELEMENTS([16] * LANES)), dy, scale)
    w = lanes.affine(b.and_(places, ELEMENTS([0xFFFF] * LANES)), dz, scale)
    row = b.zext(b.mul(lesser(b, u, lanes.N), lanes.spread(stride, b)), WIDE)
    bit = b.add(b.shl(b.add(row, splat(b, block, LANES)), WIDE([3] * LANES)), b.zext(w, WIDE))
    store(b, b.select(lanes.is_zero(w), WIDE([-1] * LANES), bit), out)
    return in_first_slab(b, words)
