"""Which holes each of many candidates would leave, from the pencils of planes through two columns.

A candidate covers a hole with columns a and b if both lie in one plane through the line ab. So name that
plane for every hole and every candidate, and match equal names. That costs a pass over the holes and one
over the candidates for each pair of columns, where direct tests cost a pass for each candidate.

The answer has a row of bits for each candidate, and a bit for each orbit of holes. It leaves out the planes
that use two columns of the candidate's own orbit. So a cleared bit is certain, and a set one is not.
"""

from typing import NamedTuple

import numpy as np

from ..arithmetic import units
from ..direct import project, project_again
from ..field import Field
from ..field_lanes import LANES
from ..jit import Array, inline, kernel, leaf
from . import orbits
from .groups import FixedSpace, Group
from .model import Model

WORD = 64


class Layout(NamedTuple):
    """Of a list of points: all images of each hole in turn, those of each candidate, then the columns."""

    holes: int
    hole_images: int
    first_candidate: int  #: 0 if the candidates are the holes themselves
    candidate_images: int
    first_column: int


class Tables(NamedTuple):
    seen: Array  #: the points, projected from one column
    names: Array  #: for each point, its plane in one pencil
    planes: Array
    starts: Array  #: where each bucket starts in ``filed``
    filed: Array  #: a name and the number of its hole


def all_left(candidates: int, holes: int) -> Array:
    """Rows with a bit set for every hole."""
    rows = np.full((candidates, -(-holes // WORD)), -1, np.int64)
    rows[:, holes // WORD :] = (1 << holes % WORD) - 1
    return rows


@inline
def has_bit(row: Array, index: int) -> int:
    return row[np.uint64(index >> 6)] >> (index & 63) & 1


@kernel
def bit_counts(rows: Array) -> Array:
    counts = np.zeros(len(rows), np.int64)
    for j in range(len(rows)):
        for w in range(rows.shape[1]):
            word = rows[j, w]
            while word:
                word, counts[j] = word & (word - 1), counts[j] + 1
    return counts


@kernel
def restricted(rows: Array, kept: Array) -> Array:
    """The square part of a square answer that concerns some of the holes."""
    result = np.zeros((len(kept), -(-len(kept) // WORD)), np.int64)
    for j in range(len(kept)):
        row = rows[kept[j]]
        for k in range(len(kept)):
            result[j, np.uint64(k >> 6)] |= has_bit(row, kept[k]) << (k & 63)
    return result


@leaf
def _match_by_rows(names: Array, layout: Layout, planes: Array, left: Array) -> None:
    """For a pencil with many holes on each plane: a row of bits for each plane."""
    holes, images, at, size, _ = layout
    for hole in range(holes):
        for i in range(hole * images, (hole + 1) * images):
            planes[np.uint64(names[i] + 1), np.uint64(hole >> 6)] |= 1 << (hole & 63)
    for candidate in range(len(left)):
        row = left[candidate]
        for i in range(at + candidate * size, at + (candidate + 1) * size):
            plane = planes[np.uint64(names[i] + 1)]
            for w in range(len(row)):
                row[w] &= ~plane[w]
    for plane in planes:
        for w in range(len(plane)):
            plane[w] = 0


@inline
def _bucket(name: int, width: int, buckets: int) -> np.uint64:
    """With enough buckets, each plane has its own. Their number is a power of 2."""
    return np.uint64(((name >> 16) * width + (name & 0xFFFF)) & (buckets - 1))


@leaf
def _match_by_buckets(
    names: Array, layout: Layout, width: int, starts: Array, filed: Array, left: Array
) -> None:
    """For a pencil with few holes on each plane: sort them by plane, so that those of one are adjacent."""
    holes, images, at, size, _ = layout
    buckets, total = starts.size - 1, 0
    for bucket in range(buckets + 1):
        starts[bucket] = 0
    for i in range(holes * images):
        starts[_bucket(names[i], width, buckets)] += 1
    for bucket in range(buckets + 1):
        total += starts[bucket]
        starts[bucket] = total
    for hole in range(holes):
        for i in range(hole * images, (hole + 1) * images):
            name = names[np.uint64(i)]
            own = _bucket(name, width, buckets)
            starts[own] -= 1
            filed[np.uint64(starts[own])] = np.int64(name) << 32 | hole
    ends = starts[1:]
    for candidate in range(len(left)):
        row = left[candidate]
        for i in range(at + candidate * size, at + (candidate + 1) * size):
            name = names[np.uint64(i)]
            own = _bucket(name, width, buckets)
            k, end = starts[own], ends[own]
            while k < end:
                entry, k = filed[np.uint64(k)], k + 1
                row[np.uint64(entry >> 6 & 0x3FFFFFF)] &= ~(np.int64(entry >> 32 == name) << (entry & 63))


@leaf
def _strike(F: Array, points: Array, layout: Layout, centre: int, tables: Tables, left: Array) -> None:
    """Clear the bits that the lines from the column ``centre`` to each earlier one account for."""
    first = layout.first_column
    project(F, points[: first + centre], points[first + centre], tables.seen)
    for other in range(centre):
        project_again(F, tables.seen, first + other, tables.names)
        if len(tables.planes):
            _match_by_rows(tables.names, layout, tables.planes, left)
        else:
            _match_by_buckets(tables.names, layout, units(F) + 1, tables.starts, tables.filed, left)


def strike(
    field: Field,
    group: Group,
    home: FixedSpace,
    node: tuple[Array, Array],
    points: Array,
    left: Array,
    known: int,
) -> None:
    """Clear in ``left`` the bits of the holes that each point's orbit covers with two of the columns.

    ``node`` has the columns and one hole from each orbit. Pairs of the first ``known`` columns are skipped.
    """
    F, (columns, holes) = field.zech, node
    parts = [orbits.images(F, group.elements, holes)]
    parts += [] if points is holes else [orbits.images(F, home.transversal, points)]
    ends = np.cumsum([0, *map(len, parts)]).tolist()
    layout = Layout(len(holes), group.order, ends[-2], home.orbit_size, ends[-1])
    by_rows = Model.matches_by_rows(field.q, group.r, len(holes), group.order)
    buckets = min(4 * len(parts[0]), (field.q + 1) ** (group.r - 3))
    planes = np.zeros((by_rows * (field.q + 2), left.shape[1]), np.int64)
    starts, filed = np.empty((1 << buckets.bit_length()) + 1, np.int32), np.empty(len(parts[0]), np.int64)
    every = np.vstack([*parts, columns])
    seen = np.zeros((group.r + 1, (len(every) // LANES + 1) * LANES), np.int32)
    tables = Tables(seen[:-1], seen[-1], planes, starts, filed)
    # Each pair of columns has an image whose later column is the last of its orbit.
    least = orbits.numbers(field.q, orbits.least_images(F, group.elements, columns[known:]))
    for centre in np.flatnonzero(least != np.append(least[1:], -1)).tolist():
        _strike(F, every, layout, known + centre, tables, left)
