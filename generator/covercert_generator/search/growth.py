"""Grow a random union of orbits that keeps the distance: the core from which a search starts."""

from collections.abc import Iterator
from itertools import accumulate
from math import exp, log

import numpy as np

from .. import linear
from ..jit import Array
from . import holes, orbits
from .groups import FixedSpace, Group
from .plans import CANDIDATES
from .run import Run
from .scoring import Node, fitting

PATIENCE = 6  # times the expected number of draws, before an orbit is given up
MOST_DRAWS = 3e6
HARD_ORDER = 12  # a point with a larger stabiliser is seldom covered by chance
FEW_POINTS = 6
SPARE_HOLES = 8  # times the holes that a sample should need
STEERED, MOST_RIVALS, STEERING_SHARE = 3, 1000, 0.2  # last orbits; candidates for each; its time, in sweeps


def repeated(homes: list[FixedSpace]) -> list[FixedSpace]:
    """Each fixed space as often as it may hold an orbit. More would make too many columns dependent."""
    return [home for home in homes for _ in range(home.rank)]


def totals(homes: list[FixedSpace]) -> list[int]:
    """For each i, the sizes that orbits from some of ``homes[i:]`` add up to, as the bits of an integer."""
    return list(accumulate(homes[::-1], lambda sums, home: sums | sums << home.orbit_size, initial=1))[::-1]


def choose_homes(homes: list[FixedSpace], size: int) -> list[FixedSpace] | None:
    """Homes whose orbits have ``size`` points in all, the earliest that will do. None if there are none."""
    sums, chosen = totals(homes), []
    for home, later in zip(homes, sums[1:], strict=True):
        if home.orbit_size <= size and later >> size - home.orbit_size & 1:
            chosen.append(home)
            size -= home.orbit_size
    return None if size else chosen


def add_orbit(run: Run, home: FixedSpace, columns: Array, distance: int) -> Array | None:
    """Add the orbit of a random point of a fixed space, if one of a few keeps the distance."""
    for point in home.random_points(run.field, run.rng, FEW_POINTS):
        run.tick(2e-5 + home.orbit_size * run.model.test(len(columns)))
        larger = np.vstack([columns, orbits.images(run.field.zech, home.transversal, point[None])])
        if point.min() < run.field.zero and orbits.have_distance(
            run.field.zech, larger, len(larger) - 1, distance
        ):
            return larger
    return None


def short_orbits(run: Run, group: Group, size: int) -> Array | None:
    """Orbits of points with a stabiliser, ``size`` columns in all, or None if a few tries find none."""
    homes = repeated(group.fixed_spaces) if size else []
    homes = [homes[index] for index in run.rng.permutation(len(homes))]
    # Isolated fixed points come first, and then planes: they are the hardest to cover with other columns.
    homes.sort(key=lambda home: (home.rank > 1 or home.stabiliser <= HARD_ORDER, home.rank != 3))
    columns = run.no_columns
    while chosen := choose_homes(homes, size - len(columns)):
        homes.remove(chosen[0])
        larger = add_orbit(run, chosen[0], columns, run.distance)
        if larger is not None and _leaves_room(run, group, larger):
            columns = larger
    return columns if len(columns) == size else None


def _leaves_room(run: Run, group: Group, columns: Array) -> bool:
    """False if no full orbit fits. So it is at distance 5 with two columns on the axis of an involution."""
    if run.distance < 5:
        return True
    clashes = run.model.clashes(len(columns), group.order)
    return clashes > 8 or draw_orbit(run, group, columns, PATIENCE * exp(clashes)) is not None


def draw_orbit(run: Run, group: Group, columns: Array, draws: float) -> Array | None:
    """Add the orbit of a random point, trying at most ``draws`` of them."""
    cost = run.model.test(len(columns) + group.order)
    (draws, size), note = run.step("draws", columns, float(draws), 4)
    while draws > 0:
        points = run.field.random(run.rng, int(min(size, draws + 1)), run.r)
        index, larger = orbits.first_fit(run.field.zech, group.elements, columns, points, run.distance)
        run.tick(2e-5 + index * cost)
        if index < len(points):
            return larger
        draws, size = draws - len(points), min(4 * size, 1 + int(0.02 / cost))
        note(draws, size)
    return None


def grow(run: Run, group: Group, columns: Array, length: int) -> Array:
    """Add random full orbits until there are ``length`` columns, or none is found.

    Points are drawn from the whole space while that is cheaper than sieving for a sample of holes.
    """
    model, order = run.model, group.order
    (columns, is_stuck), note = run.step("growth", columns, columns, False)
    while len(columns) + order <= length and not is_stuck:
        n = len(columns)
        draws = exp(min(model.clashes(n, order), 40))
        larger: Array | None
        sample = max(draws * exp(-model.clashes(n, 1)), model.holes_per_slab(n))
        by_sieve = model.sweep(n, 0) + sample * model.confirm(n)
        if run.distance < 5 or draws * model.test(n) * min((length - n) // order, 8) < by_sieve:
            larger = draw_orbit(run, group, columns, min(PATIENCE * draws + 20, MOST_DRAWS))
        else:
            larger = _from_sample(run, group, columns, length)
        columns = columns if larger is None else larger
        note(columns, is_stuck := len(columns) == n)
    return columns


def steer(run: Run, group: Group, columns: Array, length: int, hard: Array) -> Array:
    """Grow, with last orbits that are chosen to cover most of the ``hard`` points."""
    F, model, order = run.field.zech, run.model, group.order
    columns = grow(run, group, columns, length - STEERED * order * (len(hard) > 0))
    hard = orbits.distinct(model.q, orbits.least_images(F, group.elements, hard))
    while (n := len(columns)) + order <= length:
        hard = holes.among(run, columns, hard)
        each = (len(hard) + order / 3 + 1) * model.test(n)
        count = min(int(STEERING_SHARE * model.sweep(length, 1 / group.saving) / each), MOST_RIVALS)
        rivals = _candidates(run, columns, count) if len(hard) and n >= 3 else run.no_columns
        if len(best := fitting(run, group.whole_space, Node(columns, hard), rivals)[:1]):
            columns = np.vstack([columns, orbits.images(F, group.elements, best)])
        elif len(columns := grow(run, group, columns, n + order)) == n:
            break
    return columns


def _candidates(run: Run, columns: Array, count: int) -> Array:
    """Up to so many random points, which at distance 5 are holes."""
    model, n = run.model, len(columns)
    draws = count * exp(model.density(n)) if run.distance >= 5 else count
    by_sieve = model.sweep(n, 0) + max(count, model.holes_per_slab(n)) * model.confirm(n)
    if run.distance >= 5 and by_sieve < draws * model.test(n):
        return holes.some_holes(run, columns, int(count / model.holes_per_slab(n)) + 1)[:count]
    points = run.field.random(run.rng, int(draws), run.r)
    points = linear.normalised(run.field.zech, points[(points != run.field.zero).any(axis=1)])
    return holes.among(run, columns, points) if run.distance >= 5 else points


def unions(run: Run, group: Group, short: Array, length: int) -> Iterator[Array]:
    """Some random unions of these short orbits with full ones, which differ in their last orbit."""
    F, model, n = run.field.zech, run.model, length - group.order
    if n < len(short):
        yield short
    elif len(core := grow(run, group, short, n)) < n:
        return
    elif (
        run.distance < 5
        or n < 3
        or model.last_orbit(length, group.order) > model.growth(length, group.order) / 2
    ):
        for _ in range(CANDIDATES):
            if len(columns := grow(run, group, core, length)) < length:
                return
            yield columns
    else:
        wanted = CANDIDATES * exp(min(model.own_clashes(n, group.order), 12))
        sample = holes.some_holes(run, core, int(wanted / model.holes_per_slab(n)) + 1)
        while len(sample):
            index, columns = orbits.first_fit(F, group.elements, core, sample[:2000], run.distance)
            run.tick(index * model.confirm(n))
            if index < len(sample[:2000]):
                yield columns
            sample = sample[min(index + 1, 2000) :]


def _from_sample(run: Run, group: Group, columns: Array, length: int) -> Array:
    F, model, n, order = run.field.zech, run.model, len(columns), group.order
    most = 2 * model.sweep(n, 0) / model.confirm(n)
    wanted = exp(min(model.clashes(length - order, order) - model.clashes(n, 1), log(most))) * SPARE_HOLES
    # A slab holds at most three columns, so many columns need many slabs.
    slabs = max(wanted, min((length - n) / order / 2 * model.holes_per_slab(n), most)) / model.holes_per_slab(
        n
    )
    sample = holes.some_holes(run, columns, int(slabs) + 1)
    while len(columns) + order <= length and len(sample):
        some = sample[:2000]
        index, larger = orbits.first_fit(F, group.elements, columns, some, run.distance)
        sample = sample[min(index + 1, len(some)) :]
        columns = larger if index < len(some) else columns
        run.tick(index * model.confirm(n))
    return columns
