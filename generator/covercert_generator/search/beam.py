"""Beam search on a list of holes: add the orbits that leave the fewest. Width 1 is the greedy algorithm."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

import numpy as np

from .. import direct
from ..jit import Array
from . import orbits, screening
from .groups import Group
from .run import Run

WIDEST = 3000
TASK_SECONDS, TASK_OVERHEAD = 5e-3, 4e-5
MOST_TASKS = 16  # in one round; they share a bound, so the result does not depend on the threads
OTHER_POINTS = 4  # below distance 5: covered points that are scored, for each hole


@dataclass
class Node:
    """A union of orbits, and one hole from each orbit of its holes."""

    columns: Array
    holes: Array


Task = tuple[Node, Array, float]  # candidates for a node, and the seconds spent on finding them


def _child(F: Array, group: Group, parent: Node, point: Array) -> Node:
    columns = np.vstack([parent.columns, orbits.images(F, group.elements, point[None])])
    return Node(columns, parent.holes[direct.are_holes(F, columns, parent.holes, len(parent.columns))])


def _candidates(run: Run, group: Group, node: Node, seconds: float) -> Iterator[tuple[Array, float]]:
    """Lists of points whose orbits might extend a node, each with the seconds that it took to make."""
    model, count = run.model, len(node.holes)
    if model.screens and (cost := model.screen(len(node.columns), count, group.order)) < 2 * seconds:
        for _ in range(model.points // (model.flat * group.order) + 1):
            yield screening.nominees(run, group, node.columns, node.holes), cost
        return
    points = run.rng.permutation(node.holes)
    if run.distance < 5:
        others = min(max(OTHER_POINTS * count, 200), 2 * model.points // group.order)
        points = run.rng.permutation(np.vstack([points, run.field.random(run.rng, others, run.r)]))
    yield points, 0


def _tasks(run: Run, group: Group, nodes: Iterator[Node], last: bool, seconds: float) -> Iterator[Task]:
    """Each node's candidates, in portions."""
    model = run.model
    for node in nodes:
        n, count = len(node.columns), len(node.holes)
        tests = min(count, 2 * model.holes(n) / model.holes(n + group.order)) if last else count
        step = int(min(TASK_SECONDS, seconds / 2) / (tests * model.test(n))) + 1
        for points, cost in _candidates(run, group, node, seconds):
            for start in range(0, len(points), step):
                yield node, points[start : start + step], 0 if start else cost


def _score(run: Run, group: Group, bound: int, last: bool, task: Task) -> tuple[Array, int]:
    node, points, _ = task
    return orbits.score(
        run.field.zech, group.elements, node.columns, node.holes, points, run.distance, bound, last
    )


def _level(run: Run, group: Group, nodes: Iterator[Node], last: bool, seconds: float) -> Iterator[Node]:
    """Score extensions of the nodes, in their order, for about ``seconds``. Yields the best first."""
    tasks = _tasks(run, group, nodes, last, seconds)
    scored: list[tuple[Node, Array, Array]] = []
    spent, size, fewest = 0.0, 1, 1 << 40
    while fewest and (spent < seconds or (not scored and spent < 20 * seconds)):
        batch = list(islice(tasks, size))
        if not batch:
            break
        cost, bound = 0.0, fewest - 1 if last else 1 << 40
        results = run.workers.map(partial(_score, run, group, bound, last), batch)
        for (node, points, before), (counts, tests) in zip(batch, results, strict=True):
            cost += before + tests * run.model.test(len(node.columns)) + TASK_OVERHEAD
            if (kept := counts >= 0).any():
                scored.append((node, points[kept], counts[kept]))
                fewest = min(fewest, int(scored[-1][2].min()))
        run.tick(cost)
        spent += cost
        size = min(2 * size, MOST_TASKS, 1 + int((seconds - spent) / cost * size))
    return _best_first(run, group, scored)


def _best_first(run: Run, group: Group, scored: list[tuple[Node, Array, Array]]) -> Iterator[Node]:
    if not scored:
        return
    points, counts = (np.concatenate([entry[i] for entry in scored]) for i in (1, 2))
    parents = np.repeat(np.arange(len(scored)), [len(entry[1]) for entry in scored])
    seen = set()
    for index in np.argsort(counts, kind="stable")[:WIDEST]:
        parent = scored[parents[index]][0]
        node = _child(run.field.zech, group, parent, points[index])
        run.work += len(parent.holes) * run.model.test(len(parent.columns)) + TASK_OVERHEAD
        if (key := node.holes.tobytes()) not in seen:  # the same orbits in another order
            seen.add(key)
            yield node


def descend(run: Run, group: Group, root: Node, levels: int, seconds: float, width: int = WIDEST) -> Node:
    """Add up to ``levels`` orbits, with ``seconds`` for each, and give the node with the fewest holes."""
    best = root
    others: Iterator[Node] = iter(())
    for level in range(levels):
        if not len(best.holes):
            break
        nodes = islice(chain([best], others), width)
        others = _level(run, group, nodes, level == levels - 1, seconds)
        if (child := next(others, None)) is None:
            break
        best = child
    return best


def complete(run: Run, group: Group, node: Node) -> None:
    """Offer a node as a code, after adding single columns greedily if it has holes and could still win."""
    if len(node.holes):
        if len(node.columns) + 1 >= (run.length_to_beat or len(node.columns) + 2):
            return
        holes = np.unique(orbits.images(run.field.zech, group.elements, node.holes), axis=0)
        node = Node(node.columns, holes)
        while len(node.holes):
            node = descend(run, run.trivial, node, len(holes), TASK_SECONDS, width=8)
        images = np.unique(orbits.images(run.field.zech, group.elements, node.columns), axis=0)
        group = group if len(images) == len(node.columns) else run.trivial
    run.offer(node.columns, group)
