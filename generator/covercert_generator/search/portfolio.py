"""Search under prescribed groups, always taking the group and length that promise a shorter code soonest.

If a group of order g permutes the columns, holes come in orbits, and a set that should leave H holes is
complete with chance exp(-H / g). Under a large group random sets are simply tried. Under a small one
the holes of a core are listed once, and a beam, or a pool of pairs, tries many last orbits on that list.
"""

from dataclasses import replace
from math import log

from ..jit import Array
from ..journal import State
from . import growth, holes, options, pairs, starts
from .beam import Beam, complete
from .groups import Group
from .groups.families import Families
from .options import Option
from .plans import MENDING_SECONDS, SAMPLE_USE
from .run import Run
from .samples import Sample
from .scoring import Node
from .starts import Start
from .swaps import Swaps
from .tabu import Walks

LOOK_SHARE = 0.02  # of an option's estimate, for which an attempt looks for a group and short orbits
LET_DOWN = 2.0  # times that estimate; with a worse start, the options are compared again
WORST_NEWS = 4.0  # times that estimate, to which one look can raise it: other short orbits may do better
# Both grow with the space, once a whole sweep takes longer than PLAUSIBLE.
PLAUSIBLE = 3.0  # seconds; longer estimates are flattened, since luck and structure then outweigh the model
MOST_CORES = 8  # for trials, none of which covers the fixed points and lines
LONGEST_TURN = 4.0  # seconds for one attempt's beam or trials, beyond the cost of its sweeps


class Portfolio:
    """``thorough`` adds the trivial group, orbit swaps and tabu search. A start leaves the first two."""

    def __init__(self, run: Run, start: Array, thorough: bool) -> None:
        self.run, self.start, families = run, start, Families(run.field, run.r)
        self.first_goal = max(run.model.length(2), run.r + 1, len(start) + 1)
        self.plausible = max(PLAUSIBLE, run.model.sweep(self.first_goal, 1))
        longest = self.first_goal + 2
        shortest = max(min(run.model.length(12 * longest), longest - 5), run.r + 1, len(start) + 1)
        lengths = range(shortest, longest + 1)
        self.options = list(options.without_symmetry(run, lengths)) if thorough else []
        self.walks: list[Swaps | Walks] = [Swaps(run, families, start)] if thorough else []
        if not len(start):
            self.options += options.metacyclic(run.model, families.metacyclic, lengths)
            self.options += options.other_groups(run, families, lengths)
            self.walks += [Walks(run)] if thorough and Walks.apply(run) else []

    def state(self) -> State:
        tried = [[i, o.estimate, o.depth, o.spent, o.refusals] for i, o in enumerate(self.options) if o.spent]
        return {"options": tried, "walks": [walk.state() for walk in self.walks]}

    def restore(self, state: State) -> None:
        for index, *values in state["options"]:
            self.options[index] = Option(self.options[index].kind, self.options[index].length, *values)
        for walk, saved in zip(self.walks, state["walks"], strict=True):
            walk.restore(saved)

    def _cost(self, option: Option) -> float:
        seconds = option.estimate
        if seconds > self.plausible:
            seconds = min(seconds, self.plausible * (1 + log(seconds / self.plausible)) ** 2)
        return (seconds + 3 * option.spent) * 4.0 ** min(option.refusals, 100)

    def _shorter(self) -> Option | None:
        """The option that promises a shorter code soonest."""
        run = self.run
        beat, target = run.length_to_beat or self.first_goal + 3, run.limits.target
        # With no target the time may end at any moment, and is taken to last as long again as it has.
        horizon = run.work + run.model.sweep(self.first_goal, 1)

        def price(option: Option) -> float:
            cost, n = self._cost(option), option.length
            if target is None:
                return cost * (1 + cost / horizon) / (beat - n) ** 2
            return cost * max(8 * (n - target), 1)

        shorter = (option for option in self.options if option.length < beat)
        return min(shorter, key=price, default=None)

    def _more_symmetric(self) -> Option | None:
        """An option, no longer than the best code, whose code would be found and checked sooner than that."""
        best = self.run.best
        if best is None:
            return None
        ties = [
            o for o in self.options if o.length <= len(best.columns) and o.kind.saving > best.group.saving
        ]
        option = min(ties, key=self._cost, default=None)
        wasted = sum(tie.spent for tie in ties) / 2
        return (
            option
            if option and self._cost(option) + wasted < self.run.model.check(best.group.saving)
            else None
        )

    def seeks_symmetry(self) -> bool:
        return self._more_symmetric() is not None

    def attempt(self) -> None:
        run = self.run
        if run.best is None and run.used() >= 1:
            self._any_code()
            assert run.best is not None
            # Limited to the attempts before this one, a run comes here again, whatever the clock says.
            return run.keep(replace(run.best, attempt=run.attempt - 1))
        option = self._more_symmetric() if run.is_met else self._shorter()
        if run.length_to_beat and not run.is_met:
            for walk in self.walks:
                if walk.is_due() or (option is None and walk.spent == min(w.spent for w in self.walks)):
                    return walk.attempt(run.length_to_beat - 1)
        if option is None:
            return self._any_code()
        before = run.work
        run.tick(len(self.options) * 1e-6)
        expected = option.estimate
        start: Start | None
        if option.kind.order == 1:
            start = Start(expected, option.depth, run.trivial, self.start)
        elif not (start := starts.look(run, option, LOOK_SHARE * min(expected, self.plausible))):
            option.refusals += 1
        if start:
            option.estimate, option.depth = min(start.estimate, WORST_NEWS * expected), start.depth
            if start.estimate <= LET_DOWN * expected:
                tried = (self._search if start.depth else self._try)(option.length, start, self._turn(option))
                option.refusals = 0 if tried else option.refusals + 1
        option.spent += run.work - before

    def _turn(self, option: Option) -> float:
        """The seconds for one attempt's beam or trials. They grow with the option's, and with the search."""
        run = self.run
        first = min(option.estimate, self.plausible) / (2 if run.model.screens and option.depth else 8)
        first = min(first, run.work / 2 + 2 * run.model.sweep(option.length, 1))
        return min(max(option.spent, first, 0.01), LONGEST_TURN * self.plausible / PLAUSIBLE)

    def _any_code(self) -> None:
        """Finish a code without fail, at the least cost."""
        run = self.run
        core = growth.grow(run, run.trivial, self.start, run.model.length(1000))
        complete(run, run.trivial, Node(core, holes.all_holes(run, run.trivial, core)))

    def _try(self, length: int, start: Start, seconds: float) -> bool:
        """Test random unions of orbits, hardest points first. False if none covered those."""
        run, group, shared, sample = self.run, start.group, start.short, None
        special = holes.special_points(run, group, 2)
        if start.share and not start.is_rigid(length):
            if (core := self._core(start, length - group.order)) is None:
                return False
            shared, special = core, holes.among(run, core, special)
            sample = Sample(run, group, core, start.share)
            seconds = max(seconds, SAMPLE_USE * run.model.sampling(len(core), start.share))
        stop = run.work + seconds
        (tried, cores), note = run.step("trials", self.start, False, 0)
        while run.work < stop and (tried or cores < MOST_CORES):
            for columns in growth.unions(run, group, shared, length):
                if holes.covers(run, columns, special):
                    tried = True
                    if not (sample and sample.refutes(columns)) and self._gives_code(group, columns):
                        return True
                if run.work > stop or start.is_rigid(length):
                    break
            run.tick(1e-4)
            note(tried, cores := cores + 1)
            if start.is_rigid(length):
                break
        return bool(tried)

    def _gives_code(self, group: Group, columns: Array) -> bool:
        """Offer a union that is complete, or that a few single columns make so."""
        run, before = self.run, self.run.best
        if most := run.model.mendable(len(columns), run.longest_wanted):
            if len(left := holes.all_holes(run, group, columns)) * group.order <= most:
                complete(run, group, Node(columns, left), MENDING_SECONDS)
            return run.best is not before
        if is_complete := holes.is_complete(run, group, columns):
            run.offer(columns, group)
        return is_complete

    def _core(self, start: Start, size: int) -> Array | None:
        """So many columns, which if possible cover the points that later orbits would hardly reach."""
        run, group, short, core = self.run, start.group, start.short, None
        hard = holes.special_points(run, group, 4)
        lines = holes.special_points(run, group, 3) if start.has_open_lines else run.no_columns
        stop = run.work + run.model.sweep(size, 1 / group.order)
        for _ in range(20):
            if len(grown := growth.steer(run, group, short, size, lines)) < size:
                break
            if len(core := grown) == len(short) or holes.covers(run, core, hard) or run.work > stop:
                break
        return core

    def _search(self, length: int, start: Start, seconds: float) -> bool:
        """List the holes of a core and search on them. False if no core was found."""
        run, group = self.run, start.group
        step = (home := start.plane or group.whole_space).orbit_size
        size = max(length - start.depth * step, len(start.short))
        began = run.work
        if (core := self._core(start, size)) is None:
            return False
        before = run.work
        root = Node(core, holes.all_holes(run, group, core))
        if start.pool and len(root.holes):
            if (columns := pairs.finish(run, group, home, root, start.pool, run.work - began)) is not None:
                run.offer(columns, group)
            return True
        levels, listing = (length - size) // step, run.work - before
        budget, left = min(seconds, 0.05), seconds + 2 * listing
        while True:
            before = run.work
            node = Beam(run, group, start.plane).descend(root, levels, budget / levels)
            used = run.work - before
            left -= used
            if not len(node.holes) or left <= 0 or used < budget / 3 / levels:
                break
            budget = min(4 * budget, left)
        complete(run, group, node)
        return len(node.columns) == length
