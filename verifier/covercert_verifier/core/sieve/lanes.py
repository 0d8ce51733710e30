"""Operations on vectors of ``WIDTH`` bits. Bit i of an array is bit i % 8 of its byte i // 8.

A *chunk* is ``WIDTH`` cells of a row, a *group* is 8 rows and a *band* is 128 rows. A *tile* holds one chunk
of a band while it is transposed. A *line* is 64 bytes, as in the cache.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core.codegen import get_host_cpu_features
from numba.extending import models, register_model

from ..batches import BATCH, LANES
from ..emitting import BIT, BYTE, INDEX, WORD, Value, call, chosen, filled, operation

#: What Numba compiles for. It also names its cached kernels by this, so they never meet another width.
FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
WIDTH = 512 if "+avx512bw" in FEATURES else 256
GROUP, BAND = 8, 128
CHUNK_BYTES, CELL_BYTES, LINE = WIDTH // 8, BAND // 8, 64
ROWS_ASKED = GROUP * CHUNK_BYTES // LINE  # a line of so many rows is as much as a chunk of a group
QUARTET = 4  # rows that are laid on a sheet together, or secants whose points are dealt together

WORDS, BYTES = ir.VectorType(WORD, WIDTH // 64), ir.VectorType(BYTE, CHUNK_BYTES)


class Chunk(types.Type):
    """Numba's type of a chunk in a register."""


register_model(Chunk)(lambda manager, kind: models.PrimitiveModel(manager, kind, WORDS))
group_type = types.UniTuple(Chunk("chunk"), GROUP)


@operation(types.int64)
def sheet_byte(height: Any, row: Any, cell: Any) -> Any:
    """Where this cell is on a sheet, which is an array [cell // 512, row, byte] of so many rows."""
    return ((cell >> 9) * height + row) * LINE + (cell >> 3 & LINE - 1)


def _lowest(count: Any, words: int) -> Any:
    """So many words, of whose bits the first ``count`` are set."""
    kind = ir.VectorType(WORD, words)
    word = Value(kind(list(range(words))))
    return chosen(word == count >> 6, filled(kind, (1 << (count & 63)) - 1), filled(kind, word < count >> 6))


@operation()
def erase(sheet: Any, byte: Any, cells: Any) -> None:
    """Clear the first so many bits of a line, and set any others."""
    sheet.write(byte, ~_lowest(cells, LINE // 8))


@operation(types.int64)
def entry(array: Any, index: Any) -> Any:
    """An entry of an int64 array, counted through all its axes."""
    return array.read(8 * index, WORD)


@operation()
def prefetch(array: Any, byte: Any) -> None:
    """Ask for a byte to be brought to the cache. Any address is harmless, and no result depends on it."""
    call("llvm.prefetch.p0", ir.VoidType(), array.address(byte), INDEX(0), INDEX(3), INDEX(1))


@operation()
def prefetch_rows(data: Any, starts: Any, first: Any, byte: Any) -> None:
    """Ask for this byte of ``ROWS_ASKED`` rows, which begin at ``data[starts[first + k]]``."""
    for k in range(ROWS_ASKED):
        prefetch(data, entry(starts, first + k) + byte)


@operation()
def prefetch_streams(data: Any, starts: Any, byte: Any) -> None:
    """Ask for this byte of the streams that begin at ``data[starts]``."""
    for start in starts:
        prefetch(data, start + byte)


def _window(data: Any, bit: Any, start: Any) -> Any:
    """The ``WIDTH`` bits from number ``bit + 8 * start`` on."""
    byte, shift = (bit >> 3) + start, bit & 7
    words = data.read(byte, WORDS)
    if WIDTH == 256:  # where the two loads overlap, they agree
        return words >> shift | data.read(byte + 1, WORDS) << 8 - shift
    # A second load of 512 bits would span two lines as well, so each word is filled up from the next.
    following = words.shuffled(filled(WORDS, data.read(byte + CHUNK_BYTES, WORD)), range(1, 9))
    return call("llvm.fshr.v8i64", WORDS, following.raw, words.raw, filled(WORDS, shift).raw)


def _merge(array: Any, byte: Any, bits: Any) -> None:
    array.write(byte, array.read(byte, bits.raw.type) | bits)


@operation(types.UniTuple(types.int64, QUARTET))
def quartet(layer: Any, offsets: Any, rows: Any, first: Any) -> Any:
    """The bytes at which the rows from ``rows[first]`` on begin."""
    return [layer + offsets[rows[first + k]] for k in range(QUARTET)]


@operation()
def overlay(sheet: Any, byte: Any, data: Any, starts: Any, bit: Any) -> None:
    """OR into adjacent rows of the sheet the chunks from this bit on, of the rows at ``data[starts]``."""
    for k, start in enumerate(starts):
        _merge(sheet, byte + k * LINE, _window(data, bit, start))


@operation()
def overlay_wrapped(sheet: Any, byte: Any, data: Any, starts: Any, bit: Any, length: Any) -> None:
    """The same for rows of ``length`` bits that end within the chunk, and go on from their start."""
    head = _lowest(length - bit, WIDTH // 64)
    for k, start in enumerate(starts):
        chunk = _window(data, bit, start) & head | _window(data, bit - length, start) & ~head
        _merge(sheet, byte + k * LINE, chunk)


@operation()
def repeat_end(data: Any, start: Any, length: Any) -> None:
    """Copy the last chunk of a row of ``length`` bits to the bytes before its start."""
    data.write(start - CHUNK_BYTES, _window(data, length - WIDTH, start))


@operation(group_type)
def blank_group() -> Any:
    return [filled(WORDS, 0)] * GROUP


@operation(group_type)
def read_group(sheet: Any, byte: Any) -> Any:
    return [sheet.read(byte + k * LINE, WORDS) for k in range(GROUP)]


@operation(group_type)
def join(group: Any, data: Any, starts: Any, first: Any, bit: Any) -> Any:
    """OR into row k of a group the chunk from this bit on, of the row at ``data[starts[first + k]]``."""
    return [row | _window(data, bit, entry(starts, first + k)) for k, row in enumerate(group)]


@operation(group_type)
def join_bytes(group: Any, data: Any, starts: Any, first: Any, byte: Any) -> Any:
    """The same from a byte on, which needs no shift."""
    return [row | data.read(entry(starts, first + k) + byte, WORDS) for k, row in enumerate(group)]


def _tile_byte(cell: Any, vector: Any) -> Any:
    """Where a vector is, of the tile that begins with this cell."""
    return cell * CELL_BYTES + vector * CHUNK_BYTES


@operation()
def transpose_group(tiles: Any, cell: Any, row: Any, rows: Any) -> None:
    """Transpose each 8 x 8 square of a group, and store vector k as number row + k of its tile.

    Byte j of vector k then holds cell 8 j + k of the eight rows.
    """
    for step, pattern in (1, 0x55), (2, 0x33), (4, 0x0F):
        for k in (k for k in range(GROUP) if not k & step):
            swapped = (rows[k] >> step ^ rows[k + step]) & pattern * 0x0101010101010101
            rows[k], rows[k + step] = rows[k] ^ swapped << step, rows[k + step] ^ swapped
    for k, vector in enumerate(rows):
        tiles.write(_tile_byte(cell, row + k), vector)


def _columns(rows: list[Value]) -> Iterator[tuple[int, Value]]:
    """Yield each j with the vector of lane j of the rows, whose number is a power of 2."""
    size, half, count = len(rows), len(rows) // 2, rows[0].raw.type.count
    low = [lane + i + side for lane in range(0, count, size) for i in range(half) for side in (0, count)]
    for _ in range(half.bit_length()):  # together the rounds transpose each square
        pairs = zip(rows[:half], rows[half:], strict=True)
        rows = [a.shuffled(b, [i + shift for i in low]) for a, b in pairs for shift in (0, half)]
    for i, row in enumerate(rows):
        for lane in range(0, count, size):
            yield lane + i, row.shuffled(row, range(lane, lane + size))


@operation()
def merge_cells(grid: Any, targets: Any, first: Any, tiles: Any, k: Any) -> None:
    """For each cell c = 8 j + k of a tile, OR its 128 rows into the grid at byte ``targets[first + c]``.

    They are byte j of the sixteen groups.
    """
    groups = [tiles.read(_tile_byte(first, row + k), BYTES) for row in range(0, BAND, GROUP)]
    for j, cell in _columns(groups):
        _merge(grid, targets[first + 8 * j + k], cell)


@operation()
def deal(table: Any, width: Any, first: Any, batches: Any) -> None:
    """Write lane k of a quartet of batches to ``table[k, first:]``. That has ``width`` int32 in a row."""
    for k, numbers in _columns([batches.read(4 * LANES * j, BATCH) for j in range(QUARTET)]):
        table.write(4 * (k * width + first), numbers)


@operation(types.uint64)
def unfilled_words(grid: Any, first: Any) -> Any:
    """Bit i tells whether word ``first + i`` has a clear bit, for i < 64."""
    return (grid.read(8 * first, ir.VectorType(WORD, 64)) != -1).cast(WORD)


@operation(types.int64)
def lowest_bit(word: Any) -> Any:
    return call("llvm.cttz.i64", WORD, word.raw, BIT(0))


@operation(types.int64)
def bit_count(word: Any) -> Any:
    return call("llvm.ctpop.i64", WORD, word.raw)
