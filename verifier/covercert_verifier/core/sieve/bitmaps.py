"""The bitmap of a column P: the points that lie on a plane through P and two more columns.

A linear map with kernel <P> takes such a plane to the *secant* through two images, and takes no other point
to that line. So the bitmap is one of the image space PG(r-2,q). Write a normalised image as (v, w): its bit
is number w of row v, where rows are numbered as slabs are.

The maps in use send (s, y, z) to (A s, y + a s, z + c s). The (r-1) x (r-2) matrix of A, a and c is the
column's *forms*. Marking is limited by its random writes, so it keeps to one layer at a time.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arithmetic import Array, add, div, mul, neg, point_count, point_number, select
from ..batches import LANES, counting, lesser, put, spread, take
from ..compiling import inline, kernel
from ..resources import Resources
from .frame import Frame
from .lanes import LINE, QUARTET, WIDTH, deal
from .plan import Plan

KNOWN_POINTS = 32  # a special secant that begins with so many marked points is taken for a repetition
#: The entries of a *view*; see ``views_of``.
LAYER, SCALE, DY, DZ = range(4)


def row_bytes(q: int, r: int) -> int:
    """Rows are whole words. For r = 4 they are whole cache lines, with a chunk to spare; see ``bands``."""
    unit, spare = (LINE, WIDTH) if r == 4 else (4, 0)
    return -(-(q + spare) // (8 * unit)) * unit


def bitmap_bytes(q: int, r: int) -> int:
    return point_count(q, r - 2) * row_bytes(q, r)


def secants_at_once(q: int, r: int) -> int:
    """Some 32 for each line of a layer, to repay fetching it. Whole quartets, and no power of 2."""
    return LANES * (2 * (bitmap_bytes(q, r) // q // LINE) + 17)


@inline
def progression(a: int, b: int, first: int, zero: int, zech: Array) -> Any:
    """The batch of a + b t for the numbers t from ``first`` on; past ``zero`` it has no meaning.

    It is a (1 + t b / a), so its entries of ``zech`` are adjacent.
    """
    t = counting(first)
    if b == zero:
        return spread(a)
    if a == zero:
        return mul(b, t, zero)
    terms = mul(a, take(zech, first + div(b, a, zero)), zero)
    return terms if first + LANES <= zero else select(t == zero, a, terms)


@kernel
def _join(images: Array, minors: Array, lines: Array, zech: Array) -> None:
    """For each pair of images write the first minor and, if that is not 0, the secant's echelon form."""
    zero, count = len(zech) // 2, 0
    for j in range(images.shape[1]):
        u0, u1 = images[0, j], images[1, j]
        for k in range(0, j, LANES):
            v0, v1 = take(images[0], k), take(images[1], k)
            minor = add(mul(u0, v1, zero), neg(mul(u1, v0, zero), zero), zero, zech)
            put(minors, count + k, minor)
            for i in range(2, len(images)):
                u, v = div(images[i, j], minor, zero), div(take(images[i], k), minor, zero)
                put(
                    lines[i - 2, 0], count + k, add(mul(v1, u, zero), neg(mul(u1, v, zero), zero), zero, zech)
                )
                put(
                    lines[i - 2, 1], count + k, add(mul(u0, v, zero), neg(mul(v0, u, zero), zero), zero, zech)
                )
        count += j


def _distinct(lines: Array, special: Array, zech: Array) -> Array:
    """The numbers of these lines, without the special ones and without repetitions."""
    entries = lines.reshape(-1, lines.shape[2])[:, : len(special)]
    keys = np.ravel_multi_index(tuple(entries), (len(zech) // 2 + 1,) * len(entries))
    keys[special] = -1
    order = keys.argsort()
    return order[np.diff(keys[order], prepend=-1) > 0]


def secants(images: Array, distinct: bool, zech: Array) -> tuple[Array, Array]:
    """Return lines <(1,0,A), (0,1,B)> through two images, as [coordinate, A or B, line].

    Also tell for each pair of images whether it was left out: few span a line of another echelon form.
    Making the lines ``distinct`` pays if many columns are coplanar.
    """
    pairs = images.shape[1] * (images.shape[1] - 1) // 2
    minors, lines = np.empty(pairs + LANES, np.int32), np.empty((len(images) - 2, 2, pairs + LANES), np.int32)
    _join(images, minors, lines, zech)
    special = minors[:pairs] == len(zech) // 2
    return lines.take(_distinct(lines, special, zech) if distinct else np.flatnonzero(~special), 2), special


@inline
def _coordinate(lines: Array, i: int, j: int, first: int, zero: int, zech: Array) -> Any:
    """Coordinate i of line j: A + t B for the numbers t from ``first`` on, and B for t = q."""
    a, b = np.int64(lines[i, 0, np.uint64(j)]), np.int64(lines[i, 1, np.uint64(j)])
    terms = progression(a, b, first, zero, zech)
    return terms if first + LANES <= zero else select(zero < counting(first), b, terms)


@kernel
def mark(
    bitmap: Array, width: int, lines: Array, span: tuple[int, int], bits: Array, batches: Array, zech: Array
) -> None:
    """Mark (1, t, A + t B) for the numbers t in ``range(*span)``, and (0, 1, B) for t = q.

    Each t has a *layer* of rows to itself, one for r = 4 and q for r = 5, so threads may share a bitmap.
    ``bitmap`` is words, ``width`` bits to a row. ``bits`` and ``batches`` are scratch: ``bits[k, j]`` is the
    number, within layer first + k, of the point of line start + j.
    """
    zero, room = len(zech) // 2, bits.shape[1]
    layer = (width >> 5) * (zero + 1 if len(lines) > 1 else 1)  # words
    for first in range(span[0], span[1], LANES):
        for start in range(0, lines.shape[2], room):
            size = lesser(room, lines.shape[2] - start)
            for j in range(size):
                numbers = _coordinate(lines, 0, start + j, first, zero, zech)
                if len(lines) > 1:
                    numbers = numbers * width + _coordinate(lines, 1, start + j, first, zero, zech)
                put(batches, j % QUARTET * LANES, numbers)
                if j % QUARTET == QUARTET - 1 or j == size - 1:
                    deal(bits, room, j - j % QUARTET, batches)
            for k in range(lesser(LANES, span[1] - first)):
                words, its_bits = bitmap[(first + k) * layer :], bits[k]
                for j in range(size):
                    words[np.uint32(its_bits[j]) >> 5] |= 1 << (its_bits[j] & 31)


@kernel
def mark_special(bitmap: Array, width: int, images: Array, pairs: Array, point: Array, zech: Array) -> None:
    """Mark the line through each of these pairs of images, point by point. ``point`` is scratch."""
    zero = len(zech) // 2
    for j in range(len(pairs)):
        fresh = 0
        for t in range(zero + 1):
            for i in range(len(point)):
                point[i] = add(images[i, pairs[j, 0]], mul(t, images[i, pairs[j, 1]], zero), zero, zech)
            row, w = divmod(point_number(point, zero), zero + 1)
            if 0 <= row * width < 8 * len(bitmap):  # neither the zero vector nor (0,..,0,1)
                byte, bit = row * width + w >> 3, 1 << (w & 7)
                fresh |= bit & ~bitmap[byte]
                bitmap[byte] |= bit
            if t == KNOWN_POINTS and not fresh:
                break


def build(blank: Array, images: Array, frame: Frame, plan: Plan, run: Resources | None) -> None:
    """Mark the secants of the joined columns' images in a blank bitmap: in tasks, or without ``run`` here."""
    q, r, zech = frame.q, frame.r, frame.tables.zech

    def each(task: Callable[[Any], Any], items: list[Any]) -> list[Any]:
        return list(run.map(lambda item, _: task(item), items) if run else map(task, items))

    def pieces(count: int) -> list[range]:
        return run.pieces(range(count), plan.build_seconds, run.threads) if run else [range(count)]

    joined = images.take(plan.joined, axis=1)
    joined = joined.compress((joined != frame.tables.zero).any(axis=0), axis=1)
    ((lines, special),) = each(lambda given: secants(given, plan.thorough, zech), [joined])
    words, width = blank.view(np.uint32), 8 * row_bytes(q, r)

    def mark_layers(span: range) -> None:
        bits = np.empty((LANES, secants_at_once(q, r)), dtype=np.int32)
        mark(words, width, lines, (span.start, span.stop), bits, np.empty(QUARTET * LANES, np.int32), zech)

    each(mark_layers, pieces(q + 1))
    if plan.thorough:
        pairs = np.column_stack(np.tril_indices(joined.shape[1], -1))[special]
        for span in pieces(len(pairs)):  # one at a time, as they share rows
            given = blank, width, joined, pairs[span.start : span.stop], np.empty(r - 1, np.int32), zech
            each(lambda arguments: mark_special(*arguments), [given])


@kernel
def _view(forms: Array, slabs: Array, views: Array, zech: Array) -> None:
    zero = len(zech) // 2
    for m in range(len(forms)):
        for j in range(0, slabs.shape[1], LANES):
            for i in range(4):
                total = mul(forms[m, i, 0], take(slabs[0], j), zero)
                for k in range(1, len(slabs)):
                    total = add(total, mul(forms[m, i, k], take(slabs[k], j), zero), zero, zech)
                put(views[m, i], j, total)
            v0, v1 = take(views[m, 0], j), take(views[m, 1], j)
            put(views[m, LAYER], j, select(v0 == zero, select(v1 == zero, 0, zero + 1), div(v1, v0, zero)))
            put(views[m, SCALE], j, select(v0 == zero, v1, v0))


def views_of(forms: Array, slabs: Array, zech: Array) -> Array:
    """Where each member's bitmap holds each slab, as [member, entry, slab]. The slabs' vectors are columns.

    The point (s, y, z) has bit (z + dz) / scale of row q * layer + (y + dy) / scale. For r = 4 the layer is
    0, since A s is taken twice. The scale stands for 0 if A s = 0: then the bitmap says nothing of the slab.
    """
    views = np.empty((len(forms), 4, slabs.shape[1] + LANES), dtype=np.int32)
    _view(forms.take([0, -3, -2, -1], axis=1), np.ascontiguousarray(slabs), views, zech)
    return views
