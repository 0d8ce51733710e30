"""Where an attempt starts: a group and its short orbits. Both decide how many holes there will be.

An option's first estimate knows only the order of the group and the length. Here it meets real groups.
"""

from math import exp, expm1, log1p
from typing import NamedTuple

import numpy as np

from .. import direct, linear
from ..field_lanes import LANES
from ..jit import Array, leaf
from . import growth, orbits
from .groups import FixedSpace, Group
from .model import PAIR
from .options import Option
from .plans import Extra
from .run import Run

CLOSE = 1.5  # times an option's estimate: a start that is so good ends the look for one
OPEN_LINES = 0.7  # orbits of holes on fixed lines, from which a search takes special care of them
MOST_SPLIT = 2  # full orbits that may give way to short ones
TRIPLES_PER_REPEAT = 0.6  # 3/4 for a plane of four columns, and 1/2 for one of seven


class Start(NamedTuple):
    estimate: float
    depth: int
    group: Group
    short: Array
    plane: FixedSpace | None = None  #: the home of the last orbits, if they are short ones
    share: float = 0  #: of the space, in which trials sample the holes of their core
    has_open_lines: bool = False  #: whether many of the expected holes lie on fixed lines
    pool: int = 0  #: the candidates for `pairs`, if that finds the last two orbits instead of a beam

    def is_rigid(self, length: int) -> bool:
        """Whether all unions of this length are alike. A matrix that commutes with the group shows it."""
        full, is_cyclic = (length - len(self.short)) // self.group.order, len(self.group.generators) == 1
        return full <= is_cyclic


@leaf
def _name_planes(F: Array, columns: Array, point: Array, images: Array, names: Array) -> None:
    """Row i names the planes through the point, column i and each earlier column."""
    direct.project(F, columns, point, images)
    for i in range(len(columns)):
        direct.project_again(F, images, i, names[i])


def wasted_triples(run: Run, group: Group, columns: Array) -> float:
    """About how many triples of columns span no plane of their own."""
    F, n = run.field.zech, len(columns)
    least = orbits.numbers(run.field.q, orbits.least_images(F, group.elements, columns))
    width, repeats = (n // LANES + 1) * LANES, 0
    images, names = np.zeros((run.r, width), np.int32), np.zeros((n - 1, width), np.int32)
    unnamed, apart = ~np.tri(n - 1, width, -1, dtype=bool), -2 - np.arange(width, dtype=np.int32)
    for index, size in zip(*np.unique(least, return_index=True, return_counts=True)[1:], strict=True):
        _name_planes(F, np.delete(columns, index, axis=0), columns[index], images, names)
        rows = np.sort(np.where(unnamed, apart, names))
        is_collinear = (rows == -1).any(axis=1)  # then every plane of the row has been named before
        equal = np.count_nonzero(rows[:, 1:] == rows[:, :-1], axis=1)
        repeats += int(size * np.where(is_collinear, np.arange(n - 1), equal).sum())
        run.tick(1e-4 + n * n * PAIR[run.r])
    return TRIPLES_PER_REPEAT * repeats


def _is_covered(run: Run, space: FixedSpace, short: Array) -> bool:
    """Whether the short orbits cover a fixed point, or span a fixed line or plane."""
    F = run.field.zech
    if space.rank == 1:
        return len(short) > 0 and not direct.are_holes(F, short, space.basis, 0)[0]
    pivots = (space.basis != run.field.zero).argmax(axis=1)
    inside = (linear.product(F, short[:, pivots].copy(), space.basis) == short).all(axis=1)
    return space.rank <= 3 and linear.rank(F, short[inside]) == space.rank


def extra_holes(run: Run, group: Group, short: Array, n: int) -> Extra:
    """The orbits of holes beyond those of n general columns. A stabiliser divides the density."""
    model, by_rank = run.model, [0.0] * run.r
    for space in group.fixed_spaces:
        run.tick(3e-5)
        if not _is_covered(run, space, short):
            share = exp(-model.density(n) / space.stabiliser)
            count = space.orbits(model.q)
            by_rank[space.rank] += count * share if space.rank > 1 else -log1p(-share)
    spread = sum(by_rank[3:])
    if run.distance < 5 and len(columns := growth.grow(run, group, short, n)) == n:
        loss = wasted_triples(run, group, columns) / model.q ** (run.r - 3)
        spread += model.holes(n) / group.order * expm1(min(loss, 20))
    return Extra(*(round(count, 1) for count in (by_rank[1], by_rank[2], spread)))


def _short_orbits(run: Run, group: Group, n: int) -> Array | None:
    """Short orbits that full ones bring to n columns. More than the fewest can span a fixed line or plane."""
    totals = growth.totals(growth.repeated(group.fixed_spaces))[0]
    sizes = [size for size in range(n % group.order, n + 1, group.order) if totals >> size & 1]
    return growth.short_orbits(run, group, int(run.rng.choice(sizes[: MOST_SPLIT + 1]))) if sizes else None


def _draw_start(run: Run, group: Group, n: int) -> Start | None:
    model, planes = run.model, [space for space in group.fixed_spaces if space.rank == 3]
    plane = (
        planes[run.rng.integers(len(planes))]
        if planes and model.uses_planes and run.rng.integers(3)
        else None
    )
    last = 1 + int(run.rng.integers(2)) if plane else 0  # orbits from that plane
    run.tick(5e-4)
    if (short := _short_orbits(run, group, n - last * (plane.orbit_size if plane else 0))) is None:
        return None
    every: Array | None = short
    for _ in range(last):
        every = growth.add_orbit(run, plane, every, run.distance) if plane and every is not None else None
    if every is None:
        return None
    facts = n, group.order, group.saving, (extra := extra_holes(run, group, every, n))
    _, share = model.trials(*facts, n - group.order >= max(len(every), 3))
    start = Start(0, 0, group, every, None, share, extra.lines > OPEN_LINES)
    seconds, depth = model.plan(*facts, n if start.is_rigid(n) else len(every))
    if not depth:
        seconds /= model.mending_gain(n, group.order, extra, model.mendable(n, run.longest_wanted))
    start = start._replace(estimate=seconds, depth=depth)
    found = [start]
    if n - 2 * group.order >= len(every):
        seconds, pool = model.plan_pairs(*facts, group.order)
        found.append(start._replace(estimate=seconds, depth=2, pool=pool))
    if plane and last == 1:
        found.append(Start(model.plan_on_plane(*facts, plane.orbit_size), 1, group, short, plane))
    elif plane:
        seconds, pool = model.plan_pairs(*facts, plane.orbit_size, plane.orbits(model.q))
        found.append(Start(seconds, 2, group, short, plane, pool=pool))
    run.tick(1e-3)
    return min(found, key=lambda start: start.estimate)


def look(run: Run, option: Option, seconds: float) -> Start | None:
    """The best start that turns up in about so many seconds, or the first that is as good as expected."""
    model, kind, n, stop = run.model, option.kind, option.length, run.work + seconds
    # All full orbits of a cyclic group are alike, so that their distance is the group's own luck.
    own = model.clashes(0, kind.cycle)
    draws = 2 + growth.PATIENCE * exp(min(model.clashes(0, kind.order) - own, 8))
    best, tries = None, 8 + 3 * exp(min(own, 6))
    while run.work < stop or (best is None and tries > 0):
        group, tries = kind.draw(run.rng), tries - 1
        run.tick(1e-4 * min(kind.order // kind.cycle, 2) + 1e-6 * kind.order + 1e-5)
        if not group or growth.draw_orbit(run, group, run.no_columns, draws) is None:
            continue
        if (start := _draw_start(run, group, n)) and (best is None or start.estimate < best.estimate):
            best = start
        if best and best.estimate <= CLOSE * option.estimate:
            break
    return best
