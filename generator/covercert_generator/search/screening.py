"""Find the points that cover the most holes, among all points of a random plane (r = 5) or line (r = 4).

The span of a hole and two columns meets such a flat in one point. So one pass over the pairs of
columns scores every point of the flat against that hole. The scores only nominate candidates: they
leave out spans that use two columns of the new orbit, and a few in special position.
"""

from functools import partial

import numpy as np

from .. import linear
from ..arithmetic import ONE, div, inv, mul, muladd, neg, units, zero
from ..jit import Array, inline, leaf
from . import orbits
from .groups import Group
from .run import Run

MOST_ORBITS = (1 << 16) - 1  # of holes, as a score has 16 bits
TASK_SECONDS = 0.02
NOMINEES = 4  # for each element of the group, since larger orbits are scored less exactly


def _by_ratio(F: Array, columns: Array) -> tuple[Array, Array]:
    """The columns sorted by the ratio of their first two entries, and those ratios."""
    ratios = np.where(columns[:, 0] == zero(F), -1, div(F, columns[:, 1], columns[:, 0])).astype(np.int32)
    order = np.argsort(ratios, kind="stable")
    return columns[order], ratios[order]


@leaf
def _project(F: Array, columns: Array, ratios: Array, hole: Array, seen: Array, partners: Array) -> int:
    """Write the columns' images (1, w, y, z), seen from the hole, as rows of ``seen``. Returns their number.

    An image's partners are the earlier ones of another ratio. Two columns of equal ratio span a line that
    meets the flat, and the point where it does adds nothing to their span.
    """
    pivot, count, earlier = int(hole[0] == zero(F)), 0, 0
    if hole[pivot] == zero(F):
        return 0
    factor = neg(F, inv(F, hole[pivot]))
    for j in range(len(columns)):
        earlier = count if j and ratios[j] != ratios[j - 1] else earlier
        k = mul(F, columns[j, pivot], factor)
        first = muladd(F, columns[j, 1 - pivot], k, hole[1 - pivot])
        if first != zero(F):
            for i in range(2, hole.size):
                seen[i - 2, count] = mul(F, muladd(F, columns[j, i], k, hole[i]), inv(F, first))
            partners[count], count = earlier, count + 1
    return count


@inline
def _mark(F: Array, seen: Array, partners: Array, rows: Array, places: Array, cells: Array, r: int) -> None:
    """Mark the difference of each two partners. The tables reduce its logarithms of y / w and z / w."""
    ws, ys, zs, nought = seen[0], seen[1], seen[r - 3], zero(F)
    for i in range(partners.size):
        w, y, z = neg(F, ws[i]), neg(F, ys[i]), neg(F, zs[i])
        plus_w, plus_y, plus_z = F[nought - w :], F[nought - y :], F[nought - z :]
        for j in range(np.uint64(partners[i])):
            dw = w + plus_w[np.uint64(ws[j])]
            dy = y + plus_y[np.uint64(ys[j])]
            dz = z + plus_z[np.uint64(zs[j])]
            if dw < nought and dy < nought and dz < nought:
                place = places[np.uint64(dz - dw + nought)] if r == 5 else 0
                cells[np.uint64(rows[np.uint64(dy - dw + nought)] + place)] = 1


@leaf
def _tally(
    F: Array, columns: Array, ratios: Array, holes: Array, order: int, work: tuple[Array, ...], total: Array
) -> None:
    """Add 1 to ``total`` for each point that touches an orbit. The holes come orbit by orbit."""
    seen, partners, rows, places, cells = work
    for h in range(len(holes)):
        count = _project(F, columns, ratios, holes[h], seen, partners)
        if columns.shape[1] == 5:  # a constant lets the compiler drop what r = 4 does not need
            _mark(F, seen, partners[:count], rows, places, cells, 5)
        else:
            _mark(F, seen, partners[:count], rows, places, cells, 4)
        if (h + 1) % order == 0:
            for i in range(cells.size):
                total[i] += cells[i]
            for i in range(cells.size):
                cells[i] = 0


def scores(F: Array, group: Array, columns: Array, to_flat: Array, holes: Array) -> Array:
    """For each point (0, 0, 1, y, z) with y z ≠ 0, in the order of logarithms: the orbits that it touches.

    ``to_flat`` leads to these coordinates, in which there is no z for r = 4.
    """
    N, (n, r) = units(F), columns.shape
    width = N if r == 5 else 1
    places = (np.arange(4 * N) % N).astype(np.int32)
    rows = places * np.int32(width)
    cells, total = np.zeros(N * width, np.uint8), np.zeros(N * width, np.uint16)
    local, ratios = _by_ratio(F, linear.product(F, columns, to_flat))
    seen, partners = np.empty((r - 2, n), np.int32), np.empty(n, np.int32)
    every = linear.product(F, orbits.images(F, group, holes), to_flat)
    _tally(F, local, ratios, every, len(group), (seen, partners, rows, places, cells), total)
    return total


def _highest(total: Array, count: int) -> Array:
    """Where the highest scores are, in ascending order. Of equal ones the first are taken."""
    if count >= total.size:
        return np.arange(total.size)
    least = np.partition(total, -count)[-count]
    found = np.flatnonzero(total >= least)
    return np.sort(found[np.argsort(total[found] == least, kind="stable")[:count]])


def nominees(run: Run, group: Group, columns: Array, holes: Array) -> Array:
    """The best few points of one random flat, given one hole from each orbit."""
    field, F, r = run.field, run.field.zech, run.r
    basis = field.random(run.rng, r, r)
    while linear.rank(F, basis) < r:
        basis = field.random(run.rng, r, r)
    holes = holes[:MOST_ORBITS]
    step = 1 + int(TASK_SECONDS * len(holes) / run.model.screen(len(columns), len(holes), group.order))
    parts = [holes[start : start + step] for start in range(0, len(holes), step)]
    score = partial(scores, F, group.elements, columns, linear.inverse(F, basis))
    (done, total, cells), note = run.step("screening", columns, 0, 0, None)
    if cells is None:
        for result in map(score, parts) if len(parts) == 1 else run.workers.map(score, parts[done:]):
            done, total = done + 1, total + result
            if done < len(parts):
                note(done, total, None)
                run.tick()
        note(done, 0, cells := _highest(total, NOMINEES * group.order))
    logs = np.unravel_index(cells, (field.q - 1,) * (r - 3))
    return linear.product(F, np.column_stack([np.full(len(cells), ONE), *logs]).astype(np.int32), basis[2:])
