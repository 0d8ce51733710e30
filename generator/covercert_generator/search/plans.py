"""The expected seconds to a code, for each way of finding its last orbits.

As in `model`, changing a figure here changes what a seed finds.
"""

from functools import cache, partial
from math import exp, expm1, inf, log, log1p, sqrt
from typing import NamedTuple

from .model import PAIR_BLOCK, POINTS_PER_SECOND, Model, capped_exp

SELECTION = 2.5  # standard deviations that a beam gains at each level
LEVEL_SECONDS = [0.01 * 2**step for step in range(15)]  # the budgets for which screening is planned
CHECKS = 8  # sweeps: the verifier takes one, and the proved checker the others
ALIKE_ON_PLANE = 6  # draws from a fixed plane for each new orbit
CANDIDATES = 40  # last orbits that are tried on one core
MOST_HOLES = 400_000  # orbits in a list
MOST_IMAGES = 3_000_000  # holes in those orbits, if all are to be matched at once
MOST_SAMPLED, SAMPLED_PER_ORBIT = 6_000_000, 1.5  # holes in a sample, in all and for each orbit of holes
LONGEST_SAMPLING = 30.0  # seconds; a resumed run lists its sample again
SAMPLE_USE = 4  # times the cost of a sample, for which it serves
# Single columns after a near miss: how many, the seconds for each, and the logarithm of its candidates.
MOST_MENDING, MENDING_SECONDS, MENDING_LUCK = 3, 0.1, 14.0
UNSTEERED = 0.4  # the share of the holes on fixed lines that steering a core leaves
DRAWN_SHARE = 0.9  # of the orbits of a fixed plane, which random draws soon reach
MOST_POOL_BITS = 1 << 30  # in the rows of a pool
POOL_SECONDS = 8.0, 30.0  # for one pool, in small and in large spaces; a resumed run matches its pool again


class Extra(NamedTuple):
    """Orbits of holes to expect beyond those of general columns, by where they lie."""

    points: float = 0  #: fixed points, as minus the logarithm of the chance that all are covered
    lines: float = 0  #: lines that are fixed pointwise
    spread: float = 0  #: the rest of the space, where only a sweep finds them


NO_EXTRA = Extra()


def _before_a_choice(after: float, kept: float, luck: float) -> float:
    """The holes that the best of exp(luck) candidates cuts to ``after``, if most leave a share ``kept``."""
    if not after:
        return luck / -log1p(-kept)
    half = max(sqrt(2 * luck) - 0.6, 0) * sqrt(1 - kept) / 2
    return (half + sqrt(half * half + after)) ** 2 / kept


class Planner(Model):
    def __init__(self, q: int, r: int, distance: int) -> None:
        super().__init__(q, r, distance)
        self.plan, self.trials = cache(self._plan), cache(self._trials)

    def _plan(
        self, n: int, order: int, saving: int, extra: Extra = NO_EXTRA, short: int = 0
    ) -> tuple[float, int]:
        """The expected seconds to a code of n columns, and how many orbits are best left to a beam.

        The group has this order, and cuts the slabs by the factor ``saving``. Its short orbits have ``short``
        columns. The cost of checking the code is counted.
        """
        deepest = (n - max(short, 3)) // order  # fewer than three columns leave no list
        best = self._drawing_plan(n, order, saving, extra, deepest)
        for seconds in LEVEL_SECONDS if self.screens else ():
            if seconds < best[0] and (
                plan := self._screening_plan(n, order, saving, seconds, extra, deepest)
            ):
                best = min(best, plan)
                break
        # A beam hardly reaches the fixed points, so its core has to cover them.
        cores = capped_exp(extra.points) - 1 if best[1] else 0
        return best[0] + cores * self.growth(n - best[1] * order, order) + self.check(saving), best[1]

    def plan_on_plane(self, n: int, order: int, saving: int, extra: Extra, size: int) -> float:
        """The same seconds if the last orbit has ``size`` columns, and comes from a fixed plane.

        It has fewer columns than a full one, so its core leaves a far shorter list of holes.
        """
        mean, core = self.holes(n) / order + extra.lines + extra.spread, n - size
        if core < 3 or (listed := mean * self.holes(core) / self.holes(n)) * order > MOST_IMAGES:
            return inf
        start = (
            capped_exp(extra.points) * self.growth(core, order)
            + self.sweep(n, 1 / saving)
            + listed * self.listing(core, order, saving)
            + self.match(core, int(listed) + 1, order, 0)
        )
        cores, leaf = 1 + capped_exp(mean) * ALIKE_ON_PLANE / self.q**2, self._leaf(core, order, size)
        return start * cores + capped_exp(mean) * leaf + self.check(saving)

    def plan_pairs(
        self, n: int, order: int, saving: int, extra: Extra, size: int, orbits: float = inf
    ) -> tuple[float, int]:
        """The same seconds if two last orbits of ``size`` columns come from a pool, and the pool's size.

        There are so many ``orbits`` to draw from.
        """
        mean, core = self.holes(n) / order + extra.spread, n - 2 * size
        listed = mean * capped_exp(self.density(n) - self.density(core)) if core >= 3 else inf
        if listed > MOST_HOLES or listed * order > MOST_IMAGES:
            return inf, 0
        match, fits = partial(self.match, core, int(listed) + 1, order), self.fitting_share(core, size)
        row = self.fitting(core, size) / fits + match(size) - match(0)
        clashes = self.clashes(core + size, size) - self.clashes(core, size)
        needed = capped_exp(mean + UNSTEERED * extra.lines + clashes)  # pairs, for one code
        offered = min(
            listed * fits if self.distance >= 5 else DRAWN_SHARE * orbits,
            MOST_POOL_BITS / (listed + PAIR_BLOCK),
        )
        longest = min(max(2 * self.sweep(n, 1), POOL_SECONDS[0]), POOL_SECONDS[1])
        start = (
            capped_exp(extra.points) * self.growth(core, order)
            + self.sweep(n, 1 / saving)
            + listed * self.listing(core, order, saving)
            + match(0)
        )
        # The chance is only estimated, so a dear core gets a larger pool than it should need.
        if (pool := min(max(2.5 * sqrt(needed), start / 3 / row), offered, longest / 2 / row)) < 2:
            return inf, 0
        test = self.pair_test(core, size, int(listed) + 1, 2 * (start / pool + row) / pool)
        pool = max(min(pool, sqrt(longest / test.seconds)), 2)
        chance = -expm1(-pool * pool / 2 * test.recall / needed)
        return (start + pool * (row + pool / 2 * test.seconds)) / chance + self.check(saving), int(pool)

    def mendable(self, n: int, longest: int) -> float:
        """The most holes of n columns that single ones can cover, with at most ``longest`` columns in all.

        It is 0 unless sweeps are cheap: each union gets a whole one, and a mended code has no symmetry.
        """
        most, is_cheap = 0.0, self.screens and self.sweep(n, 1) < MENDING_SECONDS * 2
        for m in range(min(longest, n + MOST_MENDING) - 1, n - 1, -1) if is_cheap else ():
            most = _before_a_choice(most, min(exp(self.density(m) - self.density(m + 1)), 0.99), MENDING_LUCK)
        return most

    def mending_gain(self, n: int, order: int, extra: Extra, holes: float) -> float:
        """How many times likelier a union is to leave at most so many holes than none."""
        mean, term, gain = self.holes(n) / order + extra.spread, 1.0, 1.0
        for count in range(1, int(holes / order) + 1):
            gain += (term := term * mean / count)
        return gain

    def check(self, saving: int) -> float:
        """What it is worth, in seconds of search, not to check a code whose symmetry has this saving."""
        return CHECKS * self.points / POINTS_PER_SECOND[self.r] / saving

    def _screening_plan(
        self, n: int, order: int, saving: int, seconds: float, extra: Extra, deepest: int
    ) -> tuple[float, int] | None:
        """With these seconds for each level, work back from no hole to the most that a core may have."""
        most, listed = 0.0, self.holes(n) / order + extra.lines + extra.spread
        for depth in range(1, deepest + 1):
            core = n - depth * order
            below, listed = listed, self.holes(core) / order
            kept = min(below / listed, 0.99)
            flats = seconds / self.screen(core, listed if depth == 1 else most / kept, order)
            if flats < 1 or listed > MOST_HOLES:
                break
            luck = log(min(flats * self.flat, self.points)) * (core / (core + order)) ** 2
            if (most := _before_a_choice(most, kept, luck)) >= listed:
                start = (
                    self.growth(core, order)
                    + self.sweep(n, 1 / saving)
                    + listed * self.listing(core, order, saving)
                )
                return start + 2 * depth * seconds, depth
        return None

    def _trials(self, n: int, order: int, saving: int, extra: Extra, has_core: bool) -> tuple[float, float]:
        """The expected seconds to a complete random union, and the share of the space to sample first."""
        mean = self.holes(n) / order + extra.spread
        # Fixed points and lines are tested first, and most unions share their core with others.
        draw = self.growth(n, order) / CANDIDATES + self.last_orbit(n, order) + self.q * self.test(n) / 2
        draw *= capped_exp(extra.points + extra.lines)
        sweep = self.sweep(n, min(1 / (order * mean + 1), 1 / saving))
        plans = [(capped_exp(mean) * (draw + sweep), 0.0)]
        if has_core and order > 1:
            share = min(SAMPLED_PER_ORBIT / order, MOST_SAMPLED / self.holes(n - order), 1 / saving)
            unmet = (1 - share * saving) ** (order / saving)  # the chance that it misses an orbit
            each = draw + self.refuting(n, order, share) + exp(-mean * (1 - unmet)) * sweep
            if (sampling := self.sampling(n - order, share)) < LONGEST_SAMPLING:
                plans.append((sampling + capped_exp(mean) * each * (1 + 1 / SAMPLE_USE), share))
        return min(plans)

    def _drawing_plan(self, n: int, order: int, saving: int, extra: Extra, deepest: int) -> tuple[float, int]:
        whole, leaves, gain = self.sweep(n, 1 / saving), 0.0, 0.0
        best = self.trials(n, order, saving, extra, deepest > 0)[0] + whole, 0
        listed = self.holes(n) / order
        mean = listed + extra.spread + extra.lines
        for depth in range(1, deepest + 1):
            core, below = n - depth * order, listed
            listed = self.holes(core) / order
            if listed > MOST_HOLES:
                break
            if depth > 1:
                gain += SELECTION * sqrt((1 - below / listed) / max(below, 1))
            leaves += log(max(listed * (1 if self.distance >= 5 else 5), 1)) - self.own_clashes(core, order)
            needed = mean * exp(-gain)
            leaf = self._leaf(n - order, order, order) * (depth + 1)
            start = (
                self.growth(core, order)
                + whole
                + listed * (self.listing(core, order, saving) + 3 * self.test(core))
            )
            best = min(best, (start * (1 + capped_exp(needed - leaves)) + capped_exp(needed) * leaf, depth))
        return best

    def _leaf(self, n: int, order: int, size: int) -> float:
        """Seconds to find a last orbit of this size that fits n columns, and then its first hole."""
        tests = self.holes(n) / self.holes(n + size)
        match = partial(self.match, n, int(min(2 * tests, MOST_HOLES)) + 1, order)
        fit = capped_exp(self.own_clashes(n, size)) * (1 + size / 3) * self.test(n)
        return fit + min(tests * self.test(n), 3 * (match(size) - match(0)))
