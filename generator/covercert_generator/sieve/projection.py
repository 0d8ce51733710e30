"""Projection from a centre: where a slab's points go, and the lines that join the other columns' images.

Projection from a centre (s_i, y_i, z_i) sends a point (s, y, z) with s = k s_i + l b to block b,
row u = (y - k y_i) / l and w = (z - k z_i) / l. There is one block for r = 4 and q + 1 for r = 5.
"""

from typing import Any

import numpy as np

from ..arithmetic import div, mul, muladd, neg, place, units, zero
from ..jit import Array, choose, formula, inline, leaf, scalar
from ..jit.processor import CACHE_LINE, VECTOR
from ..linear import leading


@formula
def row_bytes(F: Array, r: int) -> int:
    """Long rows (r = 4) are aligned, and repeat their first vector so that no load has to wrap."""
    long = (units(F) + 8 * (VECTOR + CACHE_LINE) - 1) // (8 * CACHE_LINE) * CACHE_LINE
    return choose(r == 4, long, (units(F) + 7) >> 3)


@inline
def locate(F: Array, centre: Array, slab: Array) -> tuple[int, int, int]:
    """The byte offset of the slab's block, with -k and l. The scale l is zero if there is no block."""
    pivot = leading(F, centre)
    minus_k = neg(F, div(F, slab[pivot], centre[pivot]))
    i = 1 if pivot == 0 else 0
    first = muladd(F, slab[i], minus_k, centre[i])
    if slab.size == 2:
        return 0, minus_k, first
    i = 2 if pivot <= 1 else 1
    second = muladd(F, slab[i], minus_k, centre[i])
    block = (units(F) + 1) * row_bytes(F, 5)
    if first == zero(F):
        return (units(F) + 1) * block, minus_k, second
    return place(F, div(F, second, first)) * block, minus_k, first


@formula
def _determinant(F: Array, a: int, b: int, c: int, d: int) -> int:
    return muladd(F, mul(F, a, d), neg(F, b), c)


@leaf
@scalar
def _join(F: Array, centre: Array, columns: Array, known: int, images: Array, lines: Array) -> int:
    pivot, count = leading(F, centre), 0
    for j in range(len(columns)):
        minus_k = neg(F, div(F, columns[j, pivot], centre[pivot]))
        for i in range(len(images)):
            source = i + (i >= pivot)
            images[i, j] = muladd(F, columns[j, source], minus_k, centre[source])
        a, b = images[0, j], images[1, j]
        for i in range(j if j >= known else 0):
            scale = _determinant(F, images[0, i], images[1, i], a, b)
            for t in range(2, len(images)):
                g = div(F, _determinant(F, images[t, i], images[1, i], images[t, j], b), scale)
                h = div(F, _determinant(F, images[0, i], images[t, i], a, images[t, j]), scale)
                lines[2 * t - 4, count], lines[2 * t - 3, count] = g, h
            count += scale != zero(F)
    return count


def joining_lines(F: Array, centre: Array, columns: Array, known: int) -> Array:
    """Seen from the centre, the lines that join two columns, not both among the first ``known``.

    A line is the set of (a, b, v_1, ...) with v_i = g_i a + h_i b, and the result holds each
    (g_1, h_1, g_2, ...) as a column. Lines that have no such form are left out.
    """
    n, r = columns.shape
    lines = np.empty((2 * (r - 3), (n * (n - 1) - known * (known - 1)) // 2), np.int32)
    return lines[:, : _join(F, centre, columns, known, np.empty((r - 1, n), np.int32), lines)].copy()


@leaf
@scalar
def _tabulate(F: Array, lines: Array, starts: Array, tables: Array) -> Any:
    """A counting sort: the first round counts, and the second places. Returns the number of lines."""
    for placing in range(2):
        for j in range(lines.shape[1]):
            usable = True
            for i in range(len(lines)):
                usable &= lines[i, j] != zero(F)
            if usable:
                d = div(F, lines[1, j], lines[0, j])
                for i in range(placing * len(lines) >> 1):
                    g, h = lines[2 * i, j], lines[2 * i + 1, j]
                    tables[starts[d], 2 * i], tables[starts[d], 2 * i + 1] = g, div(F, h, g)
                starts[d + 1 - placing] += 1
        for d in range(0 if placing else units(F)):
            starts[d + 1] += starts[d]
    return starts[units(F)]


def as_tables(F: Array, lines: Array) -> Array:
    """Rewrite each g + h t as g (1 + α^(d + log t)), one line to a row (log g_1, d_1, log g_2, ...).

    Lines with a zero coefficient are left out. The others are sorted by d_1, so that they read the table of
    Zech logarithms in order, and the first is repeated to fill a multiple of eight rows.
    """
    tables = np.empty((lines.shape[1] + 7, len(lines)), np.uint16)
    count = _tabulate(F, lines, np.zeros(units(F) + 1, np.int64), tables)
    tables = tables[: (count + 7) & -8]
    tables[count:] = tables[:1]
    return tables


def without_tables(F: Array, lines: Array) -> Array:
    """The lines that `as_tables` leaves out."""
    return lines.compress((lines == zero(F)).any(axis=0), axis=1)
