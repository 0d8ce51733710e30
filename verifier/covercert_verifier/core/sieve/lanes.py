"""Operations on 512-bit vectors, in portable LLVM IR. Bit i of an array is bit i % 8 of its byte i // 8.

A *block* is eight vectors held in registers: 512 cells of each of eight rows.
A *tile* is 512 cells of each of the 128 rows of a band: 8192 bytes.
"""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from ..batches import BATCH, batch
from ..emitting import BYTE, VECTOR, WORD, Emitter, Register, operation

BAND, CHUNK, TILE = 128, 512, 8192

BYTES, CELL = ir.VectorType(BYTE, 64), ir.VectorType(WORD, 2)
block = Register("block")


@operation(block)
def empty(e: Emitter) -> Any:
    return e.block([VECTOR(None)] * 8)


@operation(batch)
def below(e: Emitter, count: Any) -> Any:
    """512 bits, of which the first ``count`` are set; 0 <= count."""
    word, words = e.splat(e.lshr(count, WORD(6))), VECTOR(list(range(8)))
    partial = e.splat(e.sub(e.shl(WORD(1), e.and_(count, WORD(63))), WORD(1)))
    before, at = (e.sext(e.icmp_unsigned(relation, words, word), VECTOR) for relation in ("<", "=="))
    return e.bitcast(e.or_(before, e.and_(at, partial)), BATCH)


def _window(e: Emitter, data: Any, bit: Any, offset: Any) -> Any:
    """The 512 bits from number ``bit + 8 * offset`` on, of which the last ``bit % 8`` are cleared.

    They are read in one load from the byte of the first, and each word is filled up from the next. The bits
    that would come from a ninth word are dropped, which costs less than a second load.
    """
    funnel = cgutils.get_or_insert_function(
        e.module, ir.FunctionType(VECTOR, [VECTOR] * 3), "llvm.fshr.v8i64"
    )
    words = e.read(data, e.add(e.ashr(bit, WORD(3)), offset))
    following = e.shuffle(words, VECTOR(None), list(range(1, 9)))
    return e.call(funnel, [following, words, e.splat(e.and_(bit, WORD(7)))])


@operation(batch)
def window(e: Emitter, data: Any, bit: Any, offset: Any) -> Any:
    return e.bitcast(_window(e, data, bit, offset), BATCH)


@operation(block)
def overlay(e: Emitter, struck: Any, data: Any, bit: Any, offsets: Any, first: Any, wanted: Any) -> Any:
    """OR into row k the ``wanted`` bits of the window at ``offsets[first + k]``."""
    return e.block(
        e.or_(row, e.and_(_window(e, data, bit, e.entry(offsets, first, k)), e.bitcast(wanted, VECTOR)))
        for k, row in enumerate(e.rows(struck))
    )


@operation(types.void)
def merge_row(e: Emitter, sheet: Any, byte: Any, row: Any) -> None:
    e.write(e.or_(e.read(sheet, byte, kind=BATCH), row), sheet, byte)


@operation(block)
def rows_at(e: Emitter, sheet: Any, rows: Any, first: Any) -> Any:
    return e.block(e.read(sheet, e.mul(e.entry(rows, first, k), WORD(64))) for k in range(8))


@operation(types.void)
def store_group(e: Emitter, tiles: Any, tile: Any, group: Any, value: Any) -> None:
    """Transpose each 8 x 8 square of bits, and store vector k at byte 1024 k + 64 group of the tile.

    Byte j of vector k then holds cell 8 j + k of the eight rows.
    """
    rows = e.rows(value)
    for step, pattern in (1, 0x55), (2, 0x33), (4, 0x0F):
        low, shift = VECTOR([pattern * 0x0101010101010101] * 8), VECTOR([step] * 8)
        for k in (k for k in range(8) if not k & step):
            a, b = rows[k], rows[k + step]
            rows[k], rows[k + step] = e.choose(low, a, e.shl(b, shift)), e.choose(low, e.lshr(a, shift), b)
    start = e.add(e.mul(tile, WORD(TILE)), e.mul(group, WORD(64)))
    for k, row in enumerate(rows):
        e.write(row, tiles, start, 1024 * k)


@operation(types.void)
def transpose_bytes(e: Emitter, tiles: Any, start: Any) -> None:
    """Transpose each 16 x 16 square of bytes in the 16 vectors from byte ``start`` on."""
    rows = [e.read(tiles, start, 64 * g, BYTES) for g in range(16)]
    low = [lane + i + side for lane in range(0, 64, 16) for i in range(8) for side in (0, 64)]
    for _ in range(4):
        rows = [e.shuffle(rows[g], rows[g + 8], [i + half for i in low]) for g in range(8) for half in (0, 8)]
    for g, row in enumerate(rows):
        e.write(row, tiles, start, 64 * g)


@operation(types.void)
def merge_cells(e: Emitter, grid: Any, start: Any, tiles: Any, places: Any, first: Any) -> None:
    """OR into the 64 bytes of ``grid`` from ``start`` on the 16 bytes at each of four ``places``."""
    a, b, c, d = (e.read(tiles, e.entry(places, first, k), kind=CELL) for k in range(4))
    cells = e.shuffle(e.shuffle(a, b, [0, 1, 2, 3]), e.shuffle(c, d, [0, 1, 2, 3]), list(range(8)))
    e.write(e.or_(e.read(grid, start), cells), grid, start)


@operation(types.uint64)
def unfilled_words(e: Emitter, grid: Any, start: Any) -> Any:
    """Bit i tells whether the i-th of the 64 words from byte ``start`` on has a zero bit."""
    words = ir.VectorType(WORD, 64)
    return e.bitcast(e.icmp_unsigned("!=", e.read(grid, start, kind=words), words([-1] * 64)), WORD)


@operation(types.int64)
def lowest_bit(e: Emitter, word: Any) -> Any:
    return e.cttz(word, ir.IntType(1)(0))
