"""What a search expects of a group and its short orbits, against counts."""

import itertools
from math import comb

import numpy as np
import pytest

from covercert_generator import direct, linear
from covercert_generator.field import Field
from covercert_generator.search import growth, holes, orbits, starts
from covercert_generator.search.groups import Group
from covercert_generator.search.portfolio import Portfolio
from covercert_generator.search.run import Limits, Run
from covercert_generator.sieve.frame import projective_points
from covercert_generator.workers import Workers

A5 = [(1, 2, 3, 4, 0, 5), (5, 4, 2, 3, 1, 0)]  # as PSL(2, 5), on the six points of a frame


def new_run(q, r, distance):
    return Run(Field(q), r, distance, 0, Limits(seconds=1e9), Workers(1))


def icosahedral(field):
    frame = field.log[np.vstack([np.eye(5, dtype=int), [field.p - 1] * 5])]
    return Group.generated(field, [frame[list(images)][:-1].T.copy() for images in A5], 60)


def plane_of(group):
    return next(space for space in group.fixed_spaces if space.rank == 3)


def test_wasted_triples_are_near_their_count():
    run = new_run(1009, 5, 3)
    F, group = run.field.zech, icosahedral(run.field)
    axis = next(space for space in group.fixed_spaces if (space.rank, space.stabiliser) == (2, 2))
    columns = growth.add_orbit(run, axis, run.no_columns, 3)
    planes = set()
    for triple in itertools.combinations(columns, 3):
        if linear.reduce_rows(F, rows := np.array(triple)) == 3:
            planes.add(rows.tobytes())
    wasted = comb(len(columns), 3) - len(planes)
    assert wasted > 100 and 0.7 < starts.wasted_triples(run, group, columns) / wasted < 1.3
    general = linear.normalised(F, run.field.random(run.rng, 30, 5))
    assert starts.wasted_triples(run, run.trivial, general) == 0


def test_a_fixed_plane_has_the_holes_that_are_expected_until_columns_span_it():
    run, n = new_run(181, 5, 3), 120
    F, group = run.field.zech, icosahedral(run.field)
    plane = plane_of(group)
    points = linear.product(F, projective_points(run.field, 3), plane.basis)[::20]
    short = growth.add_orbit(run, plane, growth.add_orbit(run, plane, run.no_columns, 3), 3)
    expected, found = [], []
    for start in run.no_columns, short:
        expected.append(starts.extra_holes(new_run(181, 5, 5), group, start, n).spread)  # no waste
        count = direct.are_holes(F, growth.grow(run, group, start, n), points.copy(), 0).sum()
        found.append(20 * count * plane.conjugates / plane.orbit_size)
    assert 0.5 < found[0] / expected[0] < 2
    assert found[1] == expected[1] == 0


def test_a_last_orbit_from_a_fixed_plane_completes_a_code():
    run = new_run(61, 5, 3)
    group, portfolio = icosahedral(run.field), Portfolio(run, run.no_columns, False)
    short = growth.add_orbit(run, plane_of(group), run.no_columns, 3)
    short = np.vstack([short, *(group.orbit(s.basis[0]) for s in group.fixed_spaces if s.orbit_size == 6)])
    short = growth.add_orbit(run, next(s for s in group.fixed_spaces if s.orbit_size == 10), short, 3)
    assert portfolio._search(76, starts.Start(1, 1, group, short, plane_of(group)), 1)
    assert len(run.best.columns) == 76 and run.best.group is group
    assert not len(holes.all_holes(run, run.trivial, run.best.columns))


@pytest.mark.parametrize("q, length", [(61, 12), (1009, 45)])
def test_unions_on_one_core_differ_and_keep_the_distance(q, length):
    """The smaller field draws its last orbits at random, and the larger takes them from a sample of holes."""
    run = new_run(q, 4, 5)
    group = Group.cyclic(run.field, linear.identity(run.field.zech, 4)[[1, 2, 0, 3]], 3)
    unions = list(itertools.islice(growth.unions(run, group, run.no_columns, length), 5))
    assert len({columns.tobytes() for columns in unions}) == 5
    for columns in unions:
        assert len(columns) == length and orbits.have_distance(run.field.zech, columns, 0, 5)
        assert len(orbits.distinct(q, orbits.images(run.field.zech, group.elements, columns))) == length


@pytest.mark.parametrize(
    ("q", "order", "n"), [(1019, 6, 47), (1021, 6, 47), (1021, 6, 46), (1021, 8, 46), (1021, 12, 50)]
)
def test_dihedral_groups_reach_lengths_that_need_short_orbits_at_distance_5(q, order, n):
    run = new_run(q, 4, 5)
    options = Portfolio(run, run.no_columns, False).options
    looks = (starts.look(run, o, 0.05) for o in options if (o.kind.order, o.length) == (order, n))
    start = next(start for start in looks if start and len(start.group.generators) > 1)
    columns = growth.grow(run, start.group, start.short, len(start.short) + 2 * order)
    assert len(start.short) % order == n % order and len(columns) == len(start.short) + 2 * order
    assert orbits.have_distance(run.field.zech, columns, 0, 5)


@pytest.mark.parametrize(("target", "gives_code"), [(52, False), (55, True)])
def test_a_near_miss_is_mended_if_the_target_leaves_room(target, gives_code):
    run = Run(Field(41), 5, 3, 0, Limits(seconds=1e9, target=target), Workers(1))
    short = growth.grow(run, run.trivial, run.no_columns, 52)
    assert 0 < len(holes.all_holes(run, run.trivial, short)) < run.model.mendable(52, 55)
    assert Portfolio(run, run.no_columns, False)._gives_code(run.trivial, short) == gives_code
    if gives_code:
        assert len(run.best.columns) <= 55 and not len(holes.all_holes(run, run.trivial, run.best.columns))
