"""The sieve's vector instructions, as portable LLVM code on raw addresses.

Nothing here checks a bound; the callers pad their buffers.

Where a store's address is read from a table, eight addresses are read before the first store. Many virtual
machines let no load pass a store whose address is unknown, and one at a time is then twice as slow.
"""

from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import types

from ..field_lanes import LANES, in_first_slab
from ..jit.emit import (
    I8,
    I16,
    I32,
    I64,
    WORDS,
    call,
    instruction,
    lesser,
    load,
    pointer,
    shuffle,
    splat,
    store,
)
from ..jit.processor import CACHE_LINE, VECTOR, WIDE

BAND = 128  # rows that are transposed together, so that each column becomes one 16-byte word

BYTES, EIGHT = ir.VectorType(I8, VECTOR), ir.VectorType(I32, 8)


def _window(b: Any, row: Any, byte: Any) -> Callable[[Any], Any]:
    """Load from a byte of a row on. Gives the vector that starts up to 15 bits further."""
    low = load(b, row, byte)
    if WIDE:  # every load crosses a cache line, which is dear, so there is only one
        beyond = load(b, row, b.add(byte, I64(VECTOR)), I64)
        high = shuffle(b, low, splat(b, beyond), list(range(1, 9)))
        return lambda shift: call(b, "llvm.fshr.v8i64", WORDS, high, low, splat(b, shift))
    # A second load, two bytes on, supplies the top bits of each word. Where the two overlap, they agree.
    high = load(b, row, b.add(byte, I64(2)))
    return lambda shift: b.or_(b.lshr(low, splat(b, shift)), b.shl(high, splat(b, b.sub(I64(16), shift))))


def _bits_at(b: Any, row: Any, bit: Any) -> Any:
    """The vector that starts at any bit of a row."""
    return _window(b, row, b.ashr(bit, I64(3)))(b.and_(bit, I64(7)))


def _transposed(b: Any, rows: list[Any]) -> list[Any]:
    """Transpose each 8 x 8 square of bits: byte i of result j holds column 8 i + j."""
    for step, pattern in (4, 0x0F), (2, 0x33), (1, 0x55):
        low, shift = splat(b, I64(pattern * 0x0101010101010101)), splat(b, I64(step))
        for i in (i for i in range(8) if not i & step):
            upper, lower = rows[i], rows[i + step]
            if WIDE:  # a choice under a mask is one instruction
                rows[i] = b.or_(b.and_(upper, low), b.and_(b.shl(lower, shift), b.not_(low)))
                rows[i + step] = b.or_(b.and_(b.lshr(upper, shift), low), b.and_(lower, b.not_(low)))
            else:
                change = b.and_(b.xor(b.lshr(upper, shift), lower), low)
                rows[i], rows[i + step] = b.xor(upper, b.shl(change, shift)), b.xor(lower, change)
    return rows


def _store_rows(b: Any, rows: list[Any], target: Any) -> None:
    for j, row in enumerate(rows):
        store(b, row, target, VECTOR * j)


def _store_past_caches(b: Any, rows: list[Any], target: Any) -> None:
    for j, row in enumerate(rows):
        written = b.store(row, pointer(b, target, VECTOR * j, WORDS), align=VECTOR)
        written.set_metadata("nontemporal", b.module.add_metadata([I32(1)]))


def _offsets(b: Any, table: Any, entries: Iterable[int]) -> list[Any]:
    """Some entries of a table of 32-bit numbers."""
    return [b.zext(load(b, table, 4 * entry, I32), I64) for entry in entries]


def _or_into(b: Any, value: Any, address: Any, offset: Any) -> None:
    store(b, b.or_(load(b, address, offset, value.type), value), address, offset)


def _prefetch(b: Any, address: Any, offset: Any = 0) -> None:
    call(b, "llvm.prefetch.p0", ir.VoidType(), pointer(b, address, offset, I8), I32(0), I32(3), I32(1))


@instruction(1)
def prefetch(b: Any, address: Any) -> None:
    """Start to fetch a cache line."""
    _prefetch(b, address)


def _prefetch_step(b: Any, address: Any) -> None:
    for line in range(0, 8 * VECTOR, CACHE_LINE):
        _prefetch(b, address, line)


@instruction(1)
def prefetch_step(b: Any, address: Any) -> None:
    """Start to fetch eight vectors."""
    _prefetch_step(b, address)


@instruction(1, types.int64)
def lowest_bit(b: Any, word: Any) -> Any:
    """The position of the lowest set bit."""
    return b.cttz(word, ir.IntType(1)(0))


@instruction(3, types.int64)
def bits_before(b: Any, row: Any, first: Any, end: Any) -> Any:
    """The word at bit ``first`` of a row, which starts a byte, without the bits from ``end`` on."""
    count = b.sub(end, first)
    mask = b.select(b.icmp_signed("<", count, I64(64)), b.not_(b.shl(I64(-1), count)), I64(-1))
    return b.and_(
        load(b, row, b.lshr(first, I64(3)), I64), b.select(b.icmp_signed(">", count, I64(0)), mask, I64(0))
    )


@instruction(5)
def copy_rows(b: Any, grid: Any, targets: Any, row: Any, stride: Any, ahead: Any) -> None:
    """Copy a vector from each of eight rows into a grid, at a table's offsets, and prefetch as many bytes."""
    _prefetch_step(b, ahead)
    for i, target in enumerate(_offsets(b, targets, range(8))):
        store(b, load(b, row, b.mul(stride, I64(i))), grid, target)


def _merge_eight(b: Any, rows: tuple[Any, ...], *parts: tuple[Any, Callable[[Any], Any]]) -> None:
    """Each part is a place in the grid's first row, and gives the vector of a row that goes there."""
    targets, row, stride, ahead = rows
    _prefetch_step(b, ahead)
    for target in _offsets(b, targets, range(8)):
        merged = [(grid, b.or_(vector(row), load(b, grid, target))) for grid, vector in parts]
        for grid, value in merged:
            store(b, value, grid, target)
        row = b.add(row, stride)


def _joined(b: Any, count: Any, units: Any, first: Any, stride: Any) -> Callable[[Any], Any]:
    """Gives the last ``count`` bits and then the first bits of each row in turn.

    A row's first bits follow the last of the row before, and its padding. So one window serves both rows.
    """
    before = b.sub(splat(b, count), WORDS(list(range(0, 8 * VECTOR, 64))))  # this many in each word
    ones, none = splat(b, I64(-1)), WORDS(None)
    rest = b.shl(ones, b.select(b.icmp_signed("<", before, none), none, before))
    rest = b.select(b.icmp_signed("<", before, splat(b, I64(64))), rest, none)
    tail, padding = b.sub(units, count), b.and_(b.neg(units), I64(7))
    byte, shift = b.ashr(tail, I64(3)), b.and_(tail, I64(7))
    windows = [_window(b, b.sub(first, stride), byte)]

    def joined(row: Any) -> Any:
        windows.append(_window(b, row, byte))
        head = windows[-2](b.add(shift, padding))
        return b.or_(b.and_(windows[-1](shift), b.not_(rest)), b.and_(head, rest))

    return joined


@instruction(6)
def merge(b: Any, grid: Any, bit: Any, *rows: Any) -> None:
    """OR the vector that starts at a bit of each of eight rows into a grid, and prefetch as many bytes.

    ``rows`` are a table of offsets into the grid, the first row, the stride, and where to prefetch.
    """
    _merge_eight(b, rows, (grid, lambda row: _bits_at(b, row, bit)))


@instruction(7)
def merge_seam(b: Any, grid: Any, count: Any, units: Any, *rows: Any) -> None:
    """`merge` where a rotated row wraps, after ``count`` bits."""
    _merge_eight(b, rows, (grid, _joined(b, count, units, *rows[1:3])))


@instruction(9)
def merge_both(b: Any, grid: Any, count: Any, units: Any, beside: Any, bit: Any, *rows: Any) -> None:
    """`merge_seam` and `merge` in one: the first keeps the arithmetic busy while the second loads."""
    seam = _joined(b, count, units, *rows[1:3])
    _merge_eight(b, rows, (grid, seam), (beside, lambda row: _bits_at(b, row, bit)))


@instruction(4)
def transpose_rows(b: Any, target: Any, source: Any, table: Any, stride: Any) -> None:
    """Take one vector from each of a table's eight rows, and begin the transposition."""
    rows = [load(b, source, b.mul(stride, row)) for row in _offsets(b, table, range(8))]
    _store_rows(b, _transposed(b, rows), target)


@instruction(6)
def transpose_triples(b: Any, target: Any, staged: Any, table: Any, byte: Any, *bits: Any) -> None:
    """Merge one vector from each of 8 x 3 rows, and begin the transposition.

    ``table`` lists the rows' addresses. The first member starts at a byte, and the other two at any bits.
    A ``staged`` target is written past the caches, and needs a `fence` before another thread reads it.
    """
    rows = []
    for i in range(8):
        first, second, third = (load(b, table, 8 * (3 * i + member), I64) for member in range(3))
        rotated = b.or_(_bits_at(b, second, bits[0]), _bits_at(b, third, bits[1]))
        rows.append(b.or_(load(b, first, byte), rotated))
    rows = _transposed(b, rows)
    with b.if_else(b.icmp_signed("!=", staged, I64(0))) as (far, near):
        with far:
            _store_past_caches(b, rows, target)
        with near:
            _store_rows(b, rows, target)


@instruction(0)
def fence(b: Any) -> None:
    """Finish all stores."""
    b.fence("seq_cst")


def _interleaved(b: Any, rows: list[Any]) -> list[Any]:
    """Transpose each 16 x 16 square of bytes."""
    low = [lane + i // 2 + VECTOR * (i % 2) for lane in range(0, VECTOR, 16) for i in range(16)]
    high = [i + 8 for i in low]
    for _ in range(4):
        rows = [shuffle(b, rows[i], rows[i + 8], half) for i in range(8) for half in (low, high)]
    return rows


def _columns(b: Any, tile: Any) -> list[tuple[int, Any]]:
    """Finish the transposition of every eighth column of a tile. Gives each with its number."""
    rows = [
        b.bitcast(row, WORDS)
        for row in _interleaved(b, [load(b, tile, 8 * VECTOR * i, BYTES) for i in range(16)])
    ]
    return [
        (8 * (16 * lane + i), shuffle(b, row, row, [2 * lane, 2 * lane + 1]))
        for i, row in enumerate(rows)
        for lane in range(VECTOR // 16)
    ]


@instruction(2)
def store_columns(b: Any, band: Any, tile: Any) -> None:
    """Write `_columns` into a band, in their own order."""
    for number, column in _columns(b, tile):
        store(b, column, band, 16 * number)


@instruction(3)
def scatter_columns(b: Any, band: Any, tile: Any, places: Any) -> None:
    """OR `_columns` into a band. ``places`` is a table of their 32-bit byte offsets."""
    columns = _columns(b, tile)
    for first in range(0, VECTOR, 8):
        numbers, some = zip(*columns[first : first + 8], strict=True)
        for column, offset in zip(some, _offsets(b, places, numbers), strict=True):
            _or_into(b, column, band, offset)


@instruction(1, types.int64)
def open_words(b: Any, address: Any) -> Any:
    """A bit for each of 64 words, set where the word is not all ones."""
    words = ir.VectorType(I64, 64)
    return b.bitcast(b.icmp_signed("!=", load(b, address, 0, words), splat(b, I64(-1), 64)), I64)


@instruction(3)
def mark_in_row(b: Any, cells: Any, zech: Any, lines: Any) -> None:
    """Mark the byte g + zech[d] for each of eight lines, which are pairs of 16-bit numbers (g, d)."""
    numbers = [b.zext(load(b, lines, 2 * i, I16), I64) for i in range(16)]
    logarithms = [b.zext(load(b, zech, b.shl(d, I64(2)), I32), I64) for d in numbers[1::2]]
    for offset in [b.add(g, logarithm) for g, logarithm in zip(numbers[::2], logarithms, strict=True)]:
        store(b, I8(-1), cells, offset)


@instruction(1, types.int64)
def marked_cells(b: Any, address: Any) -> Any:
    """A bit for each of 64 bytes, set where the byte is marked."""
    cells = ir.VectorType(I8, 64)
    return b.bitcast(b.icmp_signed("<", load(b, address, 0, cells), cells(None)), I64)


@instruction(2)
def repeat_start(b: Any, row: Any, length: Any) -> None:
    """Repeat a row's first vector after its ``length`` bits, but for up to seven bits at the end."""
    shift = b.and_(length, I64(7))
    own = b.insert_element(splat(b, I64(-1)), b.shl(I64(-1), shift), I32(0))
    _or_into(b, b.and_(_bits_at(b, row, b.neg(shift)), own), row, b.lshr(length, I64(3)))


def _coordinates(b: Any, zech: Any, line: Any, offset: int, N: Any) -> Any:
    """The places of g + zech[d], g + zech[d + 1], ..., for 16-bit numbers (g, d) of a line."""
    g, d = load(b, line, offset, I16), load(b, line, offset + 2, I16)
    total = b.add(splat(b, b.zext(g, I32), 8), load(b, zech, b.shl(b.zext(d, I64), I64(2)), EIGHT))
    return lesser(b, lesser(b, total, b.sub(total, N)), N)


def _list_bits(b: Any, out: Any, rows: Any, w: Any, N: Any, stride: Any) -> None:
    """List bit w of eight rows, as eight byte offsets and then eight masks."""
    starts = b.mul(rows, splat(b, b.trunc(stride, I32), 8))
    store(b, b.add(starts, b.lshr(w, EIGHT([3] * 8))), out)
    store(b, b.shl(b.zext(b.icmp_unsigned("<", w, N), EIGHT), b.and_(w, EIGHT([7] * 8))), out, 32)


@instruction(5)
def bits_in_rows(b: Any, out: Any, zech: Any, line: Any, units: Any, stride: Any) -> None:
    """r = 4: list a line's points in eight consecutive rows. A line is (g, d) for w."""
    N = splat(b, b.trunc(units, I32), 8)
    _list_bits(b, out, EIGHT(list(range(8))), _coordinates(b, zech, line, 0, N), N, stride)


@instruction(5)
def bits_in_blocks(b: Any, out: Any, zech: Any, line: Any, units: Any, stride: Any) -> None:
    """r = 5: list a line's points in eight consecutive blocks. A line is (g, d) for u and for w."""
    N = splat(b, b.trunc(units, I32), 8)
    u, w = (_coordinates(b, zech, line, offset, N) for offset in (0, 4))
    _list_bits(b, out, b.add(u, b.mul(EIGHT(list(range(8))), b.add(N, EIGHT([1] * 8)))), w, N, stride)


@instruction(2)
def set_bits(b: Any, blocks: Any, listed: Any) -> None:
    """Set the eight points that `_list_bits` has listed."""
    for i, cell in enumerate(_offsets(b, listed, range(8))):
        _or_into(b, load(b, listed, 32 + 4 * i, I8), blocks, cell)


@instruction(7, types.int64)
def tabulated_bits(
    b: Any, bitmap: Any, units: Any, out: Any, cells: Any, block: Any, rows: Any, columns: Any
) -> Any:
    """`cell_bits` from tables of the rows' offsets and of w. It prefetches each bit."""
    for j in range(LANES):
        z, y = (b.zext(load(b, cells, 8 * j + half, I16), I64) for half in (0, 2))
        row, w = (
            b.zext(load(b, table, b.shl(i, I64(2)), I32), I64) for table, i in ((rows, y), (columns, z))
        )
        bit = b.add(b.shl(b.add(block, row), I64(3)), w)
        _prefetch(b, bitmap, b.lshr(bit, I64(3)))
        store(b, b.select(b.icmp_unsigned("==", w, units), I64(-1), bit), out, 8 * j)
    return in_first_slab(b, load(b, cells, 0, ir.VectorType(I64, LANES)))


@instruction(4, types.int64)
def keep_clear(b: Any, bitmap: Any, out: Any, cells: Any, bits: Any) -> Any:
    """List and count those of eight cells whose bit is clear or -1. Eight entries may be overwritten."""
    stays = []
    for j in range(8):
        bit = load(b, bits, 8 * j, I64)
        word = load(b, bitmap, b.shl(b.ashr(bit, I64(6)), I64(3)), I64)
        clear = b.and_(b.lshr(b.not_(word), b.and_(bit, I64(63))), I64(1))
        stays.append(b.or_(clear, b.lshr(bit, I64(63))))
    count = I64(0)
    for cell, step in zip([load(b, cells, 8 * j, I64) for j in range(8)], stays, strict=True):
        store(b, cell, out, b.shl(count, I64(3)))
        count = b.add(count, step)
    return count
