"""The kinds of group and the lengths that a search could try, each with its expected cost."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from math import exp, gcd, log1p

import numpy as np

from . import growth, orbits
from .groups import FixedSpace, Group, matrices
from .groups.families import Families
from .groups.metacyclic import Metacyclic, Shape
from .plans import Extra, Planner
from .run import Run

# An element of greater order that fixes a line pointwise leaves holes on it, or has coplanar orbits.
HARMLESS_ORDER = 4
# Up to this q such groups, and those rich in involutions, are cheap to try and sometimes lucky.
ANYTHING_GOES = 50
# Draws from each family, in which to look for groups that are not metacyclic. Their greatest order.
DRAWS, LARGEST = {"frame": 60, "curve": 16, "monomial": 60, "tensor": 16}, 360
# Where a sweep takes so many modelled seconds, it pays to make so many times as many draws.
LARGE_SWEEP, MORE_DRAWS = 0.5, 5


@dataclass(frozen=True, eq=False)
class Kind:
    """Groups that should be about equally good."""

    order: int
    cycle: int  #: the order of a cyclic subgroup whose orbits all have the same distance
    saving: int
    draw: Callable[[np.random.Generator], Group | None]


@dataclass
class Option:
    """A kind of group and a length. The last ``depth`` orbits are left to a beam."""

    kind: Kind
    length: int
    estimate: float
    depth: int
    spent: float = 0.0
    refusals: int = 0  # attempts in a row that found no group or core


def _option(model: Planner, kind: Kind, n: int, extra: Extra) -> Option:
    """With the best estimate that a group of this kind could give. An involution fixes a plane."""
    plans = [model.plan(n, kind.order, kind.saving, extra)]
    plans.append((model.plan_pairs(n, kind.order, kind.saving, extra, kind.order)[0], 2))
    if model.uses_planes and kind.order % 2 == 0:
        plans.append((model.plan_on_plane(n, kind.order, kind.saving, extra, kind.order // 2), 1))
        plans.append((model.plan_pairs(n, kind.order, kind.saving, extra, kind.order // 2, model.q**2)[0], 2))
    return Option(kind, n, *min(plans))


def without_symmetry(run: Run, lengths: range) -> Iterator[Option]:
    kind = Kind(1, 1, 1, lambda _: run.trivial)
    return (Option(kind, n, *run.model.plan(n, 1, 1)) for n in lengths)


def _may_extend(shape: Shape, index: int) -> bool:
    """Whether an element of this order can permute the eigenvalues and fix at most one."""
    ones = shape.count(1)
    return index == 1 or (
        ones % index <= 1
        and all(d == 1 or d % index == 0 or (index, shape[:2]) == (4, (2, 2)) for d in shape)
    )


def _is_promising(model: Planner, shape: Shape, cycle: int, index: int) -> bool:
    """False if every group of this kind spoils the distance or the covering.

    The subgroup whose order divides q - 1 is scalar on each block, and the subgroup whose order is prime
    to q^d - 1 is trivial on the blocks over GF(q^d). For r = 5 an involution has an axis, on which
    the lines through its n / 2 pairs of columns must not meet at distance 5; that is too much to ask of many.
    """
    q, r = model.q, model.r
    harmful = [gcd(cycle, q - 1)] if max(shape) > 1 else []
    harmful += [cycle // gcd(cycle, q**d - 1) for d in shape if 1 < sum(e for e in shape if d % e == 0) < r]
    has_room = r == 4 or index % 2 == 1 or model.distance < 5
    return q <= ANYTHING_GOES or (max(harmful, default=1) <= HARMLESS_ORDER and has_room)


def metacyclic(model: Planner, maker: Metacyclic, lengths: range) -> Iterator[Option]:
    """The options under cyclic, dihedral and Frobenius groups, which are drawn anew for each attempt."""
    longest = lengths[-1]
    kinds = [
        (shape, cycle, index)
        for cycle in range(2, longest + 1)
        for shape in maker.shapes(cycle)
        for index in range(1, min(model.r, cycle - 1, longest // cycle) + 1)
        if _may_extend(shape, index) and _is_promising(model, shape, cycle, index)
    ]
    for shape, cycle, index in kinds:
        order, fixed = cycle * index, shape.count(1)
        saving = 1 if 2 not in shape and fixed < 2 else order if index <= 2 else cycle
        kind = Kind(order, cycle, saving, partial(maker.draw, shape=shape, cycle=cycle, index=index))
        for n in lengths:
            taken = n % order % cycle
            if n >= order and taken <= fixed + 2 * (cycle <= 6):
                # The planes through a fixed point come in whole orbits.
                points = -log1p(-exp(-model.density(n) / cycle)) * max(fixed - taken, 0) / index
                yield _option(model, kind, n, Extra(round(points, 1)))


def _other_groups(run: Run, families: Families, most: int) -> Iterable[Group]:
    """Unlike groups whose full orbits can have the distance, of the kinds that `metacyclic` lacks.

    Those are the dihedral groups of order 4 and 6, whose rotations repeat an eigenvalue, and all that are
    neither cyclic nor dihedral.
    """
    F, rng, found = run.field.zech, np.random.default_rng(run.field.q), dict[object, Group]()
    effort = 1 if run.model.sweep(most, 1) < LARGE_SWEEP else MORE_DRAWS
    for name, _ in ((family, i) for family in families.names for i in range(effort * DRAWS.get(family, 0))):
        if (group := families.draw(rng, name, most)) is None:
            continue
        orders = sorted(matrices.cyclic_subgroups(F, group.elements)[:, 1].tolist())
        if group.order > 2 * orders[-1] or orders in ([2, 2, 2], [2, 2, 2, 3]):
            points = run.field.random(rng, 8, run.r)
            if orbits.first_fit(F, group.elements, run.no_columns, points, max(run.distance, 4))[0] < len(
                points
            ):
                spaces = sorted((space.rank, space.stabiliser) for space in group.fixed_spaces)
                found.setdefault((*orders, *spaces), group)
    return found.values()


def _is_usable(run: Run, group: Group, home: FixedSpace) -> bool:
    """Whether a short orbit can have the distance together with a full one."""
    rng, F = np.random.default_rng(0), run.field.zech
    for point in home.random_points(run.field, rng, 3):
        orbit, others = orbits.images(F, home.transversal, point[None]), run.field.random(rng, 20, run.r)
        fits = point.min() < run.field.zero and orbits.have_distance(F, orbit, 0, run.distance)
        if fits and orbits.first_fit(F, group.elements, orbit, others, run.distance)[0] < len(others):
            return True
    return False


def other_groups(run: Run, families: Families, lengths: range) -> Iterator[Option]:
    """The options under groups such as A4, S4 and A5, which a field has whatever the divisors of q ± 1."""
    model = run.model
    for group in _other_groups(run, families, min(lengths[-1] * (1 + model.uses_planes), LARGEST)):
        kind = Kind(group.order, 1, group.saving, partial(lambda group, _: group, group))
        usable = [space for space in group.fixed_spaces if _is_usable(run, group, space)]
        totals = growth.totals(growth.repeated(usable))[0]
        for n in lengths:
            if any(totals >> size & 1 for size in range(n % group.order, n + 1, group.order)):
                yield _option(model, kind, n, Extra())
