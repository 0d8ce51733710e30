"""Count the holes that each candidate's orbit would leave."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..direct import find_plane, workspace
from ..jit import Array, kernel, scalar
from . import orbits, pencils
from .groups import FixedSpace, Group
from .pencils import WORD
from .run import Run
from .views import Views

NO_BOUND = 1 << 40


@dataclass
class Node:
    """A union of orbits, and one hole from each orbit of its holes.

    ``links`` is the answer of `pencils` with the holes as candidates, for the first ``linked`` columns.
    """

    columns: Array
    holes: Array
    links: Array | None = None
    linked: int = 0


class Cutoff(NamedTuple):
    holes: int = NO_BOUND  #: a candidate that leaves more is dropped
    falls: bool = False  #: whether each count lowers that bound to below itself
    tests: int = NO_BOUND  #: after so many, and one count, the other candidates are dropped


@kernel
@scalar
def _count_left(
    F: Array,
    transversal: Array,
    node: tuple[Array, Array],
    points: Array,
    left: Array,
    distance: int,
    cutoff: Cutoff,
) -> tuple[Array, int]:
    """How many holes each point's orbit would leave, and the number of direct tests that this took.

    A hole is skipped if the point's row of ``left`` has a cleared bit for it. The count is -1 if the orbit
    does not fit or is dropped. For distance 5 the points must be holes.
    """
    columns, holes = node
    room = orbits.with_room(columns, len(transversal))
    work = workspace(len(room), room.shape[1])
    counts, tests, bound, counted = np.full(len(points), -1, np.int64), 0, cutoff.holes, False
    for j in range(len(points)):
        if bound < 0 or tests > cutoff.tests * (1 if counted else 4):
            break
        tests += 1 + len(transversal) // 3
        if not orbits.place_orbit(F, transversal, points[j], room, distance, work, len(columns)):
            continue
        count = 0
        for w in range(len(holes) // WORD + 1):
            word, index = np.uint64(left[j, w] if w < left.shape[1] else -1), WORD * w
            while word and count <= bound and index < len(holes):
                if word & np.uint64(1):
                    tests += 1
                    count += find_plane(F, room, holes[index], work, len(columns)) == 0
                word, index = word >> np.uint64(1), index + 1
            if count > bound:
                break
        if count <= bound:
            counts[j], counted = count, True
            bound = count - 1 if cutoff.falls else bound
    return counts, tests


def count_directly(
    run: Run, home: FixedSpace, node: Node, points: Array, cutoff: Cutoff
) -> tuple[Array, int]:
    no_bits, both = np.empty((len(points), 0), np.int64), (node.columns, node.holes)
    return _count_left(run.field.zech, home.transversal, both, points, no_bits, run.distance, cutoff)


def keep_distance(run: Run, home: FixedSpace, columns: Array, points: Array) -> Array:
    """For each point, whether its orbit fits the columns. It accounts for no work, so any thread may ask."""
    return count_directly(run, home, Node(columns, run.no_columns), points, Cutoff())[0] == 0


def fitting(run: Run, home: FixedSpace, node: Node, points: Array) -> Array:
    """The points whose orbits keep the distance. Those that leave fewer holes of the node come first."""
    test = run.model.test(len(node.columns))

    def try_them() -> tuple[Array, int]:
        counts, tests = count_directly(run, home, node, points, Cutoff())
        return np.argsort(counts, kind="stable")[np.count_nonzero(counts < 0) :], tests

    fits, tests = run.once("fitting", node.columns, len(points) * (1 + home.orbit_size / 3) * test, try_them)
    run.tick(tests * test)
    return points[fits]


@dataclass
class Task:
    """Candidates for a node. `pencils` takes the first ``matched`` holes: all, or whole words of them."""

    node: Node
    points: Array
    matched: int = 0
    seconds: float = 0  #: for the matching, or the bitmaps
    ties: Array | None = None  #: the order in which equally good candidates are taken, if not their own
    by_views: bool = False  #: whether each candidate gets a bitmap instead; its count may then be too high


def score(run: Run, group: Group, home: FixedSpace, cutoff: Cutoff, task: Task) -> tuple[Array, Array, float]:
    """The candidates that were counted, their counts, and the modelled seconds."""
    node, points, test = task.node, task.points, run.model.test(len(task.node.columns))
    if task.by_views:
        points = points[keep_distance(run, home, node.columns, points)]
        views, added = Views(run.field, group), orbits.images(run.field.zech, home.transversal, points)
        unions = (np.vstack([node.columns, orbit]) for orbit in added.reshape(-1, home.orbit_size, run.r))
        return (
            points,
            np.array([len(views.mark(u).unmarked(node.holes)) for u in unions], np.int64),
            task.seconds,
        )
    if not task.matched:
        counts, tests = count_directly(run, home, node, points, cutoff)
        return points[counts >= 0], counts[counts >= 0], tests * test
    if points is node.holes:
        left = pencils.all_left(len(points), len(points)) if node.links is None else node.links
        pencils.strike(run.field, group, home, (node.columns, points), points, left, node.linked)
        node.links, node.linked = left, len(node.columns)
    else:
        left = pencils.all_left(len(points), task.matched)
        pencils.strike(run.field, group, home, (node.columns, node.holes[: task.matched]), points, left, 0)
    counts, order = pencils.bit_counts(left), np.arange(len(points)) if task.ties is None else task.ties
    order = order[np.argsort(counts[order], kind="stable")]
    if group.order == 1 and points is node.holes:  # every hole fits, and no plane is left out
        return points[order], counts[order], task.seconds
    points, both, cutoff = (
        points[order],
        (node.columns, node.holes),
        cutoff._replace(tests=int(task.seconds / test)),
    )
    counts, tests = _count_left(
        run.field.zech, home.transversal, both, points, left[order], run.distance, cutoff
    )
    return points[counts >= 0], counts[counts >= 0], task.seconds + tests * test
