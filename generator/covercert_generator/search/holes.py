"""The holes of a union of orbits: all of them, a sample, or just whether there is one."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .. import direct, linear
from ..jit import Array
from ..sieve.frame import projective_points
from ..sieve.sweep import Sieve
from . import orbits
from .groups import Group
from .model import IMAGE
from .run import Run

TINY = 3000  # points; so few are tested faster than a sieve is set up
TASK_SECONDS = 0.05
BATCH_SECONDS = 10.0  # modelled, for the direct tests between two notes of a sweep

#: Sieves a round of the slabs, given the holes so far. Returns candidates, and the number of slabs done.
Round = Callable[[Array, Array], tuple[Array, int]]


def _in_pieces(run: Run, function: Callable[[Array], Array], points: Array, each: float) -> Array:
    """Map points to points, at ``each`` seconds for one, with an eye on the clock."""
    step, parts = int(TASK_SECONDS / each) + 1, [points[:0]]
    for part in run.workers.map(function, (points[at : at + step] for at in range(0, len(points), step))):
        parts.append(part)
        run.tick()
    return np.concatenate(parts)


def _in_rounds(run: Run, columns: Array, slabs: Array, sift: Round, just_one: bool = False) -> Array:
    """The holes among the candidates of all rounds, sorted. Where a round ends changes no result."""
    F, model, n = run.field.zech, run.model, len(columns)
    tests = int(BATCH_SECONDS / model.confirm(n)) + 1
    size = int(tests / (model.holes_per_slab(n) + 1e-6)) + 1

    def holes_among(some: Array) -> Array:
        if just_one:
            return some[direct.first_hole(F, columns, some) :][:1]
        return _in_pieces(run, lambda few: few[direct.are_holes(F, columns, few, 0)], some, model.confirm(n))

    (done, found, waiting), note = run.step("sweep", columns, 0, columns[:0], columns[:0])
    while (len(waiting) or done < max(len(slabs), 1)) and not (just_one and len(found)):
        if len(waiting):
            new, waiting = holes_among(waiting[:tests]), waiting[tests:]
            found = orbits.distinct(model.q, np.vstack([found, new])) if len(new) else found
        else:
            waiting, count = sift(slabs[done : done + size], found)
            done += max(count, 1)
        note(done, found, waiting)
    return np.asarray(found)


def all_holes(run: Run, group: Group, columns: Array) -> Array:
    """One hole from each orbit, sorted."""
    F, model = run.field.zech, run.model
    if model.points <= TINY or len(columns) < 3:
        points = projective_points(run.field, run.r)
        points = points[orbits.are_least(F, group.elements, points)]
        run.tick(model.points * 4 * IMAGE + len(points) * model.test(len(columns)))
        return points[direct.are_holes(F, columns, points, 0)]
    sieve = Sieve(run.field, columns, run.workers, group.line)
    is_long = _sweep_cost(run, columns, len(group.slabs)) > BATCH_SECONDS

    def sift(slabs: Array, known: Array) -> tuple[Array, int]:
        sieve.keep = is_long or len(slabs) < len(group.slabs)
        points, count = sieve.round(slabs, lambda _: run.tick())
        points = np.vstack([sieve.line_points(), points])
        if group.line is None:  # the sweep meets every point
            points = _in_pieces(
                run, lambda some: some[orbits.are_least(F, group.elements, some)], points, 4 * IMAGE
            )
        else:
            least = partial(orbits.least_images, F, group.elements)
            points = _in_pieces(run, least, points, group.order * IMAGE)
        points = orbits.distinct(model.q, points)
        if len(known):
            points = points[~np.isin(orbits.numbers(model.q, points), orbits.numbers(model.q, known))]
        return points, count

    holes = _in_rounds(run, columns, group.slabs, sift)
    listing = model.listing(len(columns), group.order, group.saving)
    run.tick(_sweep_cost(run, columns, len(group.slabs)) + len(holes) * listing)
    return holes


def some_holes(run: Run, columns: Array, slabs: int) -> Array:
    """The holes of some random slabs, in random order."""
    every = projective_points(run.field, run.r - 2)
    chosen = every[run.rng.permutation(len(every))[:slabs]]
    sieve = Sieve(run.field, columns, run.workers)

    def sift(slabs: Array, _: Array) -> tuple[Array, int]:
        points, count = sieve.round(slabs, lambda _: run.tick())
        return np.vstack([sieve.line_points(), points]), count

    holes = _in_rounds(run, columns, chosen, sift)
    run.tick(_sweep_cost(run, columns, len(chosen)) + len(holes) * run.model.confirm(len(columns)))
    return run.rng.permutation(holes)


def special_points(run: Run, group: Group, least_order: int) -> Array:
    """The points and lines with a stabiliser of at least some order, which are the hardest to cover."""
    spaces = [space for space in group.fixed_spaces if space.rank <= 2 and space.stabiliser >= least_order]
    spaces.sort(key=lambda space: (space.rank, -space.stabiliser))
    parts = [linear.product(run.field.zech, projective_points(run.field, s.rank), s.basis) for s in spaces]
    return np.concatenate([run.no_columns, *parts])


def covers(run: Run, columns: Array, points: Array) -> bool:
    index = direct.first_hole(run.field.zech, columns, points)
    run.tick(index * run.model.test(len(columns)))
    return index == len(points)


def among(run: Run, columns: Array, points: Array) -> Array:
    run.tick(len(points) * run.model.test(len(columns)))
    return points[direct.are_holes(run.field.zech, columns, points, 0)]


def is_complete(run: Run, group: Group, columns: Array) -> bool:
    """Sweep in batches that grow from the expected gap between holes, and stop at the first hole."""
    if run.model.points <= TINY:
        return not len(all_holes(run, group, columns))
    sieve, slabs, done = Sieve(run.field, columns, run.workers, group.line, keep=True), group.slabs, 0
    size = int(run.field.q ** (run.r - 3) / (run.model.holes(len(columns)) + 1)) + 1
    slabs = slabs[run.rng.permutation(len(slabs))]
    run.tick(_sweep_cost(run, columns, 0))

    def sift(some: Array, _: Array) -> tuple[Array, int]:
        return sieve.round(some, lambda _: run.tick())

    while done < len(slabs):
        batch = slabs[done : done + max(size, done)]
        # Which covered points are among the candidates depends on memory, so they are not accounted for.
        found = _in_rounds(run, columns, batch, sift, just_one=True)
        run.tick(_sweep_cost(run, columns, len(batch)) - _sweep_cost(run, columns, 0))
        if len(found):
            return False
        done += len(batch)
    return covers(run, columns, sieve.line_points())


def _sweep_cost(run: Run, columns: Array, slabs: int) -> float:
    return run.model.sweep(len(columns), slabs / run.field.q ** (run.r - 3))
