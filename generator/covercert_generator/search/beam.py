"""Beam search on a list of holes: add the orbits that leave the fewest. Width 1 is the greedy algorithm."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from math import exp, log

import numpy as np

from .. import direct
from ..jit import Array
from . import orbits, pencils, screening
from .groups import FixedSpace, Group
from .model import IMAGE
from .notes import Values
from .pencils import WORD
from .plans import MOST_IMAGES
from .run import Run
from .scoring import NO_BOUND, Cutoff, Node, Task, fitting, score
from .views import Views

WIDEST = 3000
TASK_SECONDS, TASK_OVERHEAD = 5e-3, 6e-5
MOST_TASKS = 16  # in one round; they share a bound, so the result does not depend on the threads
OTHER_POINTS = 4  # below distance 5: covered points that are scored, for each hole
LONGEST_MATCH = 1.0  # seconds for one task that goes through `pencils`
LONGEST_MATCH_ON_PLANE = 30.0  # there candidates are many, and share the pass over the holes
MOST_BITS = 1 << 27  # in its answer, and in all the links that one level keeps
MOST_LINKED = 4096  # holes; a link between all pairs spares each later level most pairs of columns


class Beam:
    """Adds orbits of points of ``home``, which are full orbits unless it is given."""

    def __init__(self, run: Run, group: Group, home: FixedSpace | None = None) -> None:
        self.run, self.group, self.home = run, group, home or group.whole_space

    def descend(self, root: Node, levels: int, seconds: float, width: int = WIDEST) -> Node:
        """Add up to ``levels`` orbits, with ``seconds`` for each, and give the node with the fewest holes."""
        (columns, holes, links, linked, root.links, root.linked), note = self.run.step(
            "descent", root.columns, None, None, None, 0, root.links, root.linked
        )
        if columns is not None:
            return Node(columns, holes, links, linked)
        best = root
        others: Iterator[Node] = iter(())
        for level in range(levels):
            if not len(best.holes):
                break
            others = self._level(islice(chain([best], others), width), level == levels - 1, seconds)
            if (child := next(others, None)) is None:
                break
            best = child
        note(best.columns, best.holes, best.links, best.linked, root.links, root.linked)
        return best

    def _candidates(self, node: Node, seconds: float) -> Iterator[Array]:
        """Lists of points whose orbits might extend a node."""
        run, model, home = self.run, self.run.model, self.home
        n, count, order = len(node.columns), len(node.holes), self.group.order
        if home.stabiliser > 1:
            there_are = 2 * model.q ** (home.rank - 1)
            size = min(there_are, max(OTHER_POINTS * count, 1000, int(seconds / model.test(n) / 20)))
            for _ in range(there_are // size if home.rank > 2 else 1):
                points = orbits.distinct(model.q, home.random_points(run.field, run.rng, size))
                points = points[(points != run.field.zero).any(axis=1)]
                if run.distance >= 5:
                    points = points[direct.are_holes(run.field.zech, node.columns, points, 0)]
                run.tick(size * (model.test(n) if run.distance >= 5 else 2 * IMAGE))
                yield points
        elif model.screens and model.prefers_screening(n, count, order, seconds):
            for _ in range(model.points // (model.flat * order) + 1):
                run.tick(model.screen(n, count, order))
                yield screening.nominees(run, self.group, node.columns, node.holes)
        else:
            yield node.holes
            if run.distance < 5:
                size = min(max(OTHER_POINTS * count, 200), 2 * model.points // order)
                yield home.random_points(run.field, run.rng, size)

    def _tasks(self, nodes: Iterator[Node], last: bool, seconds: float) -> Iterator[Task]:
        run, model, size = self.run, self.run.model, self.home.orbit_size
        for node in nodes:
            n, count = len(node.columns), len(node.holes)
            # The last orbit is dropped at about its first hole.
            tests = min(count, int(2 * model.holes(n) / model.holes(n + size))) if last else count
            fit = (1 + size / 3) * model.test(n)
            for points in self._candidates(node, seconds):
                if points is node.holes:
                    direct = count * (fit + tests * model.test(n) * exp(-model.own_clashes(n, size)))
                    cost = model.match(n, count, size, None, node.linked)
                    affordable = count <= MOST_LINKED and cost < min(direct, 3 * seconds, LONGEST_MATCH)
                    if affordable and n >= 2 and (node.linked or not last):
                        yield Task(node, points, count, cost, run.rng.permutation(count))
                        continue
                    node.links, node.linked = None, 0
                points, step = points[run.rng.permutation(len(points))], int(min(seconds, 1) / 4 / fit) + 1
                step = step if run.distance >= 5 else max(step, len(points))
                for start in range(0, len(points), step):
                    some = points[start : start + step]
                    if run.distance >= 5 and size > 1:
                        some = fitting(run, self.home, Node(node.columns, run.no_columns), some)
                    yield from self._portions(node, some, tests, seconds)

    def _portions(self, node: Node, points: Array, tests: int, seconds: float) -> Iterator[Task]:
        """Tasks for candidates that need so many direct tests each: by `pencils` or `views`, if quicker."""
        model, order, size, n = self.run.model, self.group.order, self.home.orbit_size, len(node.columns)
        # A candidate that outlasts the matched holes needs direct tests, so many candidates call for more.
        per_hole = model.match(n, WORD, order, 0) / WORD
        wanted = int(tests * max(log(1 + len(points) * model.test(n) / per_hole) / 2, 1))
        matched = min((min(wanted, max(tests, MOST_IMAGES // order)) // WORD + 1) * WORD, len(node.holes))
        each, match = tests * model.test(n), partial(model.match, n, matched, order)
        longest = LONGEST_MATCH if size == order else LONGEST_MATCH_ON_PLANE
        step = int((min(seconds / 2, longest) - match(0)) / (match(size) - match(0)))
        step = min(step, len(points), MOST_BITS // matched)
        if n < 2 or step <= 0 or 1.5 * match(step * size) > step * each:
            matched, step = 0, int(min(TASK_SECONDS, seconds / 2) / each) + 1
        # Matching leaves about as much work again to direct tests.
        view = model.viewing(n + size, order, len(node.holes))
        by_views = (
            order > 1
            and tests == len(node.holes)
            and view < (2 * match(step * size) / step if matched else each)
        )
        step = int(4 * TASK_SECONDS / view) + 1 if by_views else step
        for start in range(0, len(points) or 1, step):  # an empty task lets the level look at its budget
            some = points[start : start + step]
            if by_views:
                yield Task(node, some, seconds=len(some) * view, by_views=True)
            else:
                yield Task(node, some, matched, match(len(some) * size) if matched else 0)

    def _level(self, nodes: Iterator[Node], last: bool, seconds: float) -> Iterator[Node]:
        """Score extensions of the nodes, in their order, for about ``seconds``. Yields the best first."""
        run, tasks, start = self.run, self._tasks(nodes, last, seconds), self.run.work
        scored: list[tuple[Node, Array, Array]] = []
        size, fewest, bits, leading = 1, NO_BOUND, 0, np.empty(0, np.int64)
        while fewest and run.work - start < seconds * (1 if scored else 20):
            before, batch = run.work, list(islice(tasks, size))
            if not batch:
                break
            cutoff = Cutoff(fewest - 1, True) if last else Cutoff()
            owners, points, counts, cost = self._noted_round(batch, cutoff, leading, bits <= MOST_BITS)
            for index, task in enumerate(batch):
                if task.points is task.node.holes and (bits := bits + len(task.points) ** 2) > MOST_BITS:
                    task.node.links, task.node.linked = None, 0
                if (own := owners == index).any():
                    scored.append((task.node, points[own], counts[own]))
            if len(counts):
                leading = np.sort(np.concatenate([leading, counts]), kind="stable")[:WIDEST]
                fewest = int(leading[0])
            run.tick(cost)
            rounds_left = max(start + seconds - run.work, 0) / (run.work - before)
            size = min(2 * size, MOST_TASKS, 1 + int(rounds_left * size))
        return self._best_first(scored)

    def _noted_round(self, batch: list[Task], cutoff: Cutoff, leading: Array, keeps_links: bool) -> Values:
        """A round, with the links that it gives its nodes, unless an earlier run has noted both."""
        linked = [task.node for task in batch if task.points is task.node.holes and keeps_links]
        values, note = self.run.step("scores", batch[0].node.columns)
        if not values:
            note(*(values := (*self._round(batch, cutoff, leading), *(node.links for node in linked))))
        for node, links in zip(linked, values[4:], strict=True):
            node.links, node.linked = links, len(node.columns)
        return values[:4]

    def _round(self, batch: list[Task], cutoff: Cutoff, leading: Array) -> tuple[Array, Array, Array, float]:
        """The task, point and count of each candidate that gets among the leading counts, and the cost."""
        results = list(self.run.workers.map(partial(score, self.run, self.group, self.home, cutoff), batch))
        points, counts = (np.concatenate([result[i] for result in results]) for i in (0, 1))
        owners = np.repeat(np.arange(len(batch)), [len(result[1]) for result in results])
        best = np.argsort(np.concatenate([leading, counts]), kind="stable")[:WIDEST] - len(leading)
        kept = np.sort(best[best >= 0])
        return (
            owners[kept],
            points[kept],
            counts[kept],
            float(sum(cost + TASK_OVERHEAD for *_, cost in results)),
        )

    def _best_first(self, scored: list[tuple[Node, Array, Array]]) -> Iterator[Node]:
        if not scored:
            return
        points, counts = (np.concatenate([entry[i] for entry in scored]) for i in (1, 2))
        parents = np.repeat(np.arange(len(scored)), [len(entry[1]) for entry in scored])
        seen = set()
        for index in np.argsort(counts, kind="stable")[:WIDEST]:
            node = self._child(scored[parents[index]][0], points[index])
            if (key := node.holes.tobytes()) not in seen:  # the same orbits in another order
                seen.add(key)
                yield node

    def _child(self, parent: Node, point: Array) -> Node:
        F = self.run.field.zech
        columns = np.vstack([parent.columns, orbits.images(F, self.home.transversal, point[None])])
        self.run.work += TASK_OVERHEAD
        if parent.links is None:
            return Node(columns, parent.holes[self._still_holes(parent, columns, parent.holes)])
        kept = np.arange(len(parent.holes))
        for row in np.flatnonzero((parent.holes == point).all(axis=1)):
            kept = kept[parent.links[row, kept // WORD] >> kept % WORD & 1 == 1]
        kept = kept[self._still_holes(parent, columns, parent.holes[kept], len(kept) ** 2 * 1e-9)]
        return Node(columns, parent.holes[kept], pencils.restricted(parent.links, kept), parent.linked)

    def _still_holes(self, parent: Node, columns: Array, holes: Array, further_work: float = 0) -> Array:
        """Which of these holes of the parent the longer ``columns`` leave."""
        run, model, n, order = self.run, self.run.model, len(parent.columns), self.group.order
        plain = len(holes) * model.test(n)
        kept = plain * min(exp(model.density(n) - model.density(len(columns))) * (1 + order / 3), 1)
        seconds = min(plain, model.viewing(len(columns), order, len(holes)) + kept)
        run.work += seconds + further_work

        def test() -> tuple[Array]:
            left = np.zeros(len(holes), bool)
            some = (
                Views(run.field, self.group).mark(columns).unmarked(holes) if seconds < plain else slice(None)
            )
            left[some] = direct.are_holes(run.field.zech, columns, holes[some], n)
            return (left,)

        (left,) = run.once("child", columns, seconds, test)
        return np.asarray(left)


def complete(run: Run, group: Group, node: Node, seconds: float = TASK_SECONDS) -> None:
    """Offer a node as a code, after adding single columns greedily if it has holes and could still win."""
    if len(node.holes):
        if len(node.columns) + 1 >= (run.length_to_beat or len(node.columns) + 2):
            return
        holes = orbits.distinct(run.field.q, orbits.images(run.field.zech, group.elements, node.holes))
        node = Node(node.columns, holes)
        while len(node.holes):
            node = Beam(run, run.trivial).descend(node, len(holes), seconds, width=8)
        images = orbits.distinct(run.field.q, orbits.images(run.field.zech, group.elements, node.columns))
        group = group if len(images) == len(node.columns) else run.trivial
    run.offer(node.columns, group)
