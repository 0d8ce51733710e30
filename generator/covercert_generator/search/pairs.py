"""The last two orbits of a code, from all pairs of a pool of candidates.

`pencils` gives each candidate a row with a bit for each hole that it leaves. Two candidates together leave
at most the holes that their rows have in common. So k rows, which are dear, decide k² / 2 unions, and only
the few pairs with few common bits need direct tests.
"""

from functools import partial
from math import log1p
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from ..direct import find_plane, workspace
from ..jit import Array, address, kernel
from ..jit.emit import I64, call, instruction, load
from . import orbits, pencils
from .groups import FixedSpace, Group
from .model import IMAGE, PAIR_BLOCK
from .pencils import WORD, has_bit
from .plans import DRAWN_SHARE
from .run import Run
from .scoring import Node, keep_distance

BLOCK = PAIR_BLOCK // WORD
TOGETHER = 64  # rows that stay in the cache while all earlier ones pass by
FEWEST_ROWS = 256  # in a portion, since each portion repeats the pass over the holes
MOST_PORTIONS = 8


@instruction(2, types.int64)
def _common_bits(b: Any, first: Any, second: Any) -> Any:
    """How many bits are set in both of two blocks."""
    block = ir.VectorType(I64, BLOCK)
    both = b.and_(load(b, first, 0, block), load(b, second, 0, block))
    return call(
        b, f"llvm.vector.reduce.add.v{BLOCK}i64", I64, call(b, f"llvm.ctpop.v{BLOCK}i64", block, both)
    )


@kernel
def _close_pairs(rows: Array, first: int, most: int, are_holes: bool) -> Array:
    """The pairs with at most so many common bits, of a row from ``first`` on and an earlier one.

    If the candidates ``are_holes``, in the order of the bits, neither may cover the other.
    """
    found, count = np.empty((len(rows) * (len(rows) - first), 2), np.int32), 0
    for j in range(len(rows)):
        row = rows[j]
        for i in range(first if first > j else j + 1, len(rows)):
            if are_holes and not has_bit(row, i):
                continue
            common, at, other = 0, 0, address(rows) + 8 * i * row.size
            while common <= most and at < 8 * row.size:
                common, at = common + _common_bits((address(row) + at, other + at)), at + 8 * BLOCK
            if common <= most:
                found[count, 0], found[count, 1], count = j, i, count + 1
    return found[:count]


@kernel
def _first_complete(
    F: Array,
    transversal: Array,
    node: tuple[Array, Array],
    pool: tuple[Array, Array],
    pairs: Array,
    distance: int,
) -> tuple[int, Array]:
    """The index of the first pair that fits and leaves no hole, or the number of pairs, and the union."""
    (columns, holes), (points, rows), size = node, pool, len(transversal)
    room = orbits.with_room(columns, 2 * size)
    work, known = workspace(len(room), room.shape[1]), len(columns)
    for index in range(len(pairs)):
        j, i = pairs[index]
        for k in range(size):
            orbits.apply(F, transversal[k], points[j], room[known + k])
        is_complete = orbits.place_orbit(F, transversal, points[i], room, distance, work, known)
        for w in range(rows.shape[1]):
            word, hole = np.uint64(rows[j, w] & rows[i, w]), WORD * w
            while word and is_complete:
                if word & np.uint64(1):
                    is_complete = find_plane(F, room, holes[hole], work, known) > 0
                word, hole = word >> np.uint64(1), hole + 1
        if is_complete:
            return index, room
    return len(pairs), room


def _pool(run: Run, group: Group, home: FixedSpace, node: Node, size: int) -> tuple[Array, Array]:
    """Up to so many points of different orbits that fit, and the holes. At distance 5 those begin alike."""
    F, model, n = run.field.zech, run.model, len(node.columns)
    holes = run.rng.permutation(node.holes)
    if run.distance >= 5:
        drawn = holes[: int(size / model.fitting_share(n, home.orbit_size)) + 1]
    else:
        there_are = home.orbits(model.q)
        draws = -there_are * log1p(-min(size / there_are, DRAWN_SHARE))
        drawn = home.random_points(run.field, run.rng, int(draws) + 1)
        drawn = drawn[(drawn != run.field.zero).any(axis=1)]
        run.tick(len(drawn) * group.order * IMAGE)
        least = orbits.numbers(model.q, orbits.least_images(F, group.elements, drawn))
        drawn = drawn[np.sort(np.unique(least, return_index=True)[1])]

    fits, answers = partial(keep_distance, run, home, node.columns), []
    for answer in run.workers.map(fits, np.array_split(drawn, len(drawn) // 1000 + 1)):
        answers.append(answer)
        run.tick(len(answer) * model.fitting(n, home.orbit_size))
    chosen = np.flatnonzero(np.concatenate(answers))[:size]
    if run.distance >= 5:
        holes = np.vstack([holes[chosen], np.delete(holes, chosen, axis=0)])
    return drawn[chosen], holes


def finish(run: Run, group: Group, home: FixedSpace, node: Node, size: int, sunk: float) -> Array | None:
    """The node's columns and two orbits from ``home`` that cover its holes, among some ``size`` candidates.

    The pool is matched and paired in portions, so that early luck spares the rest. The more seconds are
    ``sunk`` in the node, the more pairs are tested directly.
    """
    F, model, n, each = run.field.zech, run.model, len(node.columns), home.orbit_size
    points, holes = _pool(run, group, home, node, size)
    if len(points) < 2:
        return None
    sunk += model.match(n, len(holes), group.order, len(points) * each)
    test = model.pair_test(n, each, len(holes), 2 * sunk / len(points) ** 2)
    rows = np.zeros((len(points), -(-len(holes) // PAIR_BLOCK) * BLOCK), np.int64)

    def match(portion: range) -> range:
        left = pencils.all_left(len(portion), len(holes))
        pencils.strike(run.field, group, home, (node.columns, holes), points[portion], left, 0)
        rows[portion, : left.shape[1]] = left
        return portion

    def try_pairs(stop: int, first: int) -> tuple[int, int, Array | None]:
        stop = min(first + TOGETHER, stop)
        pairs = _close_pairs(rows[:stop], first, test.most_bits, run.distance >= 5)
        index, union = _first_complete(
            F, home.transversal, (node.columns, holes), (points, rows), pairs, run.distance
        )
        return (stop * stop - first * first) // 2, index, union if index < len(pairs) else None

    count = min(len(points) // max(2 * len(holes) * group.order // each, FEWEST_ROWS) + 1, MOST_PORTIONS)
    portions = [range(i * len(points) // count, (i + 1) * len(points) // count) for i in range(count)]
    for portion in run.workers.map(match, portions):
        run.tick(model.match(n, len(holes), group.order, len(portion) * each))
        for pairs, close, union in map(partial(try_pairs, portion.stop), portion[::TOGETHER]):
            if union is not None:
                return union
            run.tick(pairs * test.comparing + close * test.confirming)
    return None
