"""One bitmap for a last orbit, in trials on a sample of holes and in a beam, against the direct test."""

import numpy as np
import pytest

from covercert_generator import direct, linear
from covercert_generator.field import Field
from covercert_generator.search import growth, holes, orbits, samples
from covercert_generator.search.beam import Beam
from covercert_generator.search.groups.families import Families
from covercert_generator.search.portfolio import Portfolio
from covercert_generator.search.run import Limits, Run
from covercert_generator.search.scoring import Cutoff, Node, Task, score
from covercert_generator.search.starts import Start
from covercert_generator.search.views import Views
from covercert_generator.sieve.frame import projective_points
from covercert_generator.workers import Workers


def new_run(q, r, distance, workers=None):
    return Run(Field(q), r, distance, 0, Limits(seconds=1e9), workers or Workers(1))


def group_of(run, order):
    """A cyclic group that fixes a line."""
    maker = Families(run.field, run.r).metacyclic
    shape = next(shape for shape in maker.shapes(order) if 2 in shape)
    while not (group := maker.draw(run.rng, shape=shape, cycle=order, index=1)):
        pass
    return group


@pytest.mark.parametrize(
    ("q", "r", "order", "n"), [(41, 4, 7, 14), (49, 4, 5, 15), (19, 5, 5, 25), (16, 5, 17, 34)]
)
def test_the_bitmap_drops_most_covered_points_and_no_hole(q, r, order, n):
    run = new_run(q, r, 3)
    F, group, every = run.field.zech, group_of(run, order), projective_points(run.field, r)
    core = growth.grow(run, group, run.no_columns, n - order)
    columns, points = growth.grow(run, group, core, n), every[direct.are_holes(F, core, every, 0)]
    left = Views(run.field, group).mark(columns).unmarked(points)
    uncovered = np.flatnonzero(direct.are_holes(F, columns, points, 0))
    assert set(uncovered) <= set(left) and len(left) - len(uncovered) < len(points) / 4


def test_bitmaps_give_a_beam_close_counts_and_exact_lists(monkeypatch):
    run, marks = new_run(101, 4, 5), []
    group = group_of(run, 3)
    core = growth.grow(run, group, run.no_columns, 12)
    root, mark, home = Node(core, holes.all_holes(run, group, core)), Views.mark, group.whole_space
    points, counts, _ = score(run, group, home, Cutoff(), Task(root, root.holes[::999], by_views=True))
    fitting, exact, _ = score(run, group, home, Cutoff(), Task(root, root.holes[::999]))
    assert len(points) > 3 and np.array_equal(points, fitting)
    assert (exact <= counts).all() and (counts < 1.6 * exact).all()
    monkeypatch.setattr(Views, "mark", lambda *both: marks.append(1) or mark(*both))
    node = Beam(run, group).descend(root, 2, 0.05, width=2)
    assert marks and np.array_equal(node.holes, holes.all_holes(run, group, node.columns))


@pytest.mark.parametrize("distance", [3, 5])
def test_a_steered_core_leaves_fewer_hard_points_than_any_of_several_others(distance):
    run = new_run(401, 4, distance)
    F, group = run.field.zech, group_of(run, 3)
    hard = group.whole_space.random_points(run.field, run.rng, 200)
    steered = growth.steer(run, group, run.no_columns, 21, hard)
    others = [growth.grow(run, group, run.no_columns, 21) for _ in range(5)]
    assert len(steered) == 21 and orbits.have_distance(F, steered, 0, distance)
    assert len(orbits.distinct(401, orbits.images(F, group.elements, steered))) == 21
    assert len(holes.among(run, steered, hard)) < min(len(holes.among(run, core, hard)) for core in others)


def test_a_sample_of_all_slabs_refutes_just_the_unions_with_a_hole_in_a_slab():
    run, answers = new_run(41, 4, 3), set()
    F, group = run.field.zech, group_of(run, 7)
    core, every = growth.grow(run, group, run.no_columns, 7), projective_points(run.field, 4)
    sample, left = samples.Sample(run, group, core, 1), every[direct.are_holes(F, core, every, 0)]
    slabs = linear.product(F, left, linear.inverse(F, linear.completed(F, group.line)))[:, :2]
    left = left[(slabs != run.field.zero).any(axis=1)]
    for _ in range(5):
        for columns in growth.unions(run, group, core, 14):
            answers.add((sample.refutes(columns), direct.first_hole(F, columns, left) < len(left)))
    assert answers == {(True, True), (False, False)}


def test_trials_on_a_sample_find_the_same_code_whatever_the_memory():
    found = []
    for workers in Workers(1), Workers(2, 1 << 20):
        run = new_run(101, 4, 3, workers)
        group, portfolio = group_of(run, 3), Portfolio(run, run.no_columns, False)
        assert portfolio._try(21, Start(1, 0, group, run.no_columns, share=0.2), 2)
        found.append((run.best.columns.tolist(), run.work))
    assert found[0] == found[1]
    assert not direct.are_holes(
        run.field.zech, np.array(found[0][0], np.int32), projective_points(run.field, 4), 0
    ).any()
