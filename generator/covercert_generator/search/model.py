"""What a search should cost, if holes fall at random.

The searches budget in these modelled seconds and never in measured ones, so that a seed and a number
of attempts give the same code on every machine. Changing a figure here changes what a seed finds.
"""

from functools import cache, partial
from math import comb, erfc, exp, expm1, inf, log, log1p, sqrt
from typing import NamedTuple

PAIR = {4: 4e-9, 5: 6e-9}  # one column in one pass of the direct test
MARK = {4: 0.5e-9, 5: 1e-9}  # one point of one line of a bitmap
POINTS_PER_SECOND = {4: 1.2e10, 5: 2.5e9}  # a sweep without dead rows
LOOKUP, IMAGE = 10e-9, 60e-9  # a point in one bitmap, and under one matrix
CALL = 2e-3  # to set up a sieve or a beam
SELECTION = 2.5  # standard deviations that a beam gains at each level
SCREEN_PAIR, SCREEN_COLUMN, SCREEN_CELL = 4e-9, 20e-9, 0.12e-9  # for each hole, and each orbit of holes
SCREEN_FROM = 23  # the least q at which a flat has enough points in general position
NAME = {4: 5e-9, 5: 8e-9}  # to name the plane of one point in one pencil, and to file it
STRIKE, ROW_WORD = 1e-9, 0.25e-9  # to strike one hole of a plane, or one word of them
LEVEL_SECONDS = [0.01 * 2**step for step in range(15)]  # the budgets for which screening is planned
CHECKS = 8  # sweeps: the verifier takes one, and the proved checker the others
ALIKE_ON_PLANE = 6  # draws from a fixed plane for each new orbit
CANDIDATES = 40  # last orbits that are tried on one core
MOST_HOLES = 400_000  # orbits in a list
MOST_IMAGES = 3_000_000  # holes in those orbits, if all are to be matched at once
MOST_SAMPLED, SAMPLED_PER_ORBIT = 6_000_000, 1.5  # holes in a sample, in all and for each orbit of holes
VIEW = 20e-9  # to look up one image of a hole
LONGEST_SAMPLING = 30.0  # seconds; a resumed run lists its sample again
SAMPLE_USE = 4  # times the cost of a sample, for which it serves
PAIR_BLOCK, BLOCK_SECONDS = 2048, 4e-9  # bits of two rows that are compared at once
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


class PairTest(NamedTuple):
    """How `pairs` tells the unions of a core with two candidates apart."""

    most_bits: int  #: that the two rows may have in common
    recall: float  #: the share of the complete unions that have so few
    comparing: float  #: seconds for each pair
    confirming: float  #: seconds for each pair that has so few
    seconds: float  #: both, on average


def _exp(x: float) -> float:
    return exp(min(x, 300))


def _at_most(count: int, mean: float) -> float:
    """About the chance that a Poisson variable is at most ``count``. Its square root is nearly normal."""
    return erfc((sqrt(mean) - sqrt(count + 0.75)) * sqrt(2)) / 2


def _before_a_choice(after: float, kept: float, luck: float) -> float:
    """The holes that the best of exp(luck) candidates cuts to ``after``, if most leave a share ``kept``."""
    if not after:
        return luck / -log1p(-kept)
    half = max(sqrt(2 * luck) - 0.6, 0) * sqrt(1 - kept) / 2
    return (half + sqrt(half * half + after)) ** 2 / kept


class Model:
    def __init__(self, q: int, r: int, distance: int) -> None:
        self.q, self.r, self.distance, self.points = q, r, distance, (q**r - 1) // (q - 1)
        # Planning asks for these many thousands of times.
        self.holes, self.test, self.clashes = cache(self._holes), cache(self._test), cache(self._clashes)
        self.plan, self.trials = cache(self._plan), cache(self._trials)

    @property
    def flat(self) -> int:
        """The points that one screening scores."""
        return int((self.q - 1) ** (self.r - 3))

    @property
    def screens(self) -> bool:
        """Whether the beam screens flats. At distance 5 only holes will do, and a flat has hardly any."""
        return self.distance < 5 and self.q >= SCREEN_FROM

    @property
    def uses_planes(self) -> bool:
        """Whether a fixed plane offers last orbits. At distance 5 only holes will do, and it has few."""
        return self.r == 5 and self.distance < 5

    def density(self, n: int) -> float:
        """Minus the logarithm of the share of holes. The planes of an arc overlap less than random ones."""
        q = self.q
        mean = (comb(n, 3) * (q - 1) ** 2 + comb(n, 2) * (q - 1) + n) / self.points
        return float(mean * (1 + min(1.5 * n / q ** (self.r - 3), 1) * (self.distance >= 5)))

    def _holes(self, n: int) -> float:
        return self.points * exp(-self.density(n))

    def holes_per_slab(self, n: int) -> float:
        return float(self.holes(n) / self.q ** (self.r - 3))

    def length(self, holes: float) -> int:
        """The least n that should leave at most this many holes."""
        n = 0
        while self.holes(n) > holes:
            n += 1
        return n

    def _clashes(self, n: int, order: int) -> float:
        """Minus the logarithm of the chance that a random orbit keeps the distance of n columns."""
        size = self.distance - 1
        sets = (comb(n + order, size) - comb(n, size)) / order
        return float(sets / self.q ** (self.r - size + 1))

    def own_clashes(self, n: int, order: int) -> float:
        """The same for the orbit of a hole."""
        return max(self.clashes(n, order) - self.clashes(n, 1), 0)

    def _test(self, n: int) -> float:
        """Seconds to find a plane through a point."""
        struck = 1 - exp(-max(comb(n, 2), 1) / self.q ** (self.r - 3))
        return 200e-9 + n * PAIR[self.r] * (1 + min(1 / struck, n / 2))

    def confirm(self, n: int) -> float:
        """Seconds to list one hole."""
        return 1e-6 + 0.8 * n * n * PAIR[self.r]

    def listing(self, n: int, order: int, saving: int) -> float:
        """Seconds to list one orbit of holes. A sweep meets it ``order / saving`` times."""
        return self.confirm(n) + order / saving * (n * LOOKUP + (order if saving > 1 else 4) * IMAGE)

    def sweep(self, n: int, share: float) -> float:
        """Seconds to sieve a share of the space."""
        build = n / 4 * n * n / 3 * (self.q + 80) * MARK[self.r]
        return CALL + build + share * self.points / POINTS_PER_SECOND[self.r]

    def sampling(self, n: int, share: float) -> float:
        """Seconds to list the holes in a share of the space, without direct tests."""
        return self.sweep(n, share) + self.sweep(n, 0) + share * self.holes(n) * (n * LOOKUP + 4 * IMAGE)

    def refuting(self, n: int, order: int, share: float) -> float:
        """Seconds to find a hole of n columns in such a sample for all but their last orbit."""
        return self.viewing(n, order, self.holes(n - order) * min(share, 1 / self.holes(n)))

    def viewing(self, n: int, order: int, points: float) -> float:
        """Seconds to mark the planes through the last of n columns, and look up the images of some points."""
        views = min(-1 / expm1(-max(comb(n, 2), 1) / self.q ** (self.r - 3)), order)
        return CALL / 4 + n * n / 2 * (self.q + 80) * MARK[self.r] * (self.r - 3) + points * views * VIEW

    def screen(self, n: int, orbits: float, order: int) -> float:
        """Seconds to score a flat against some orbits of holes."""
        hole = n * (n / 2 * SCREEN_PAIR + SCREEN_COLUMN)
        return 1e-4 + orbits * order * hole + (orbits + 15) * self.flat * SCREEN_CELL

    def prefers_screening(self, n: int, orbits: int, order: int, seconds: float) -> bool:
        """Whether there is time to screen a flat, and matching as many candidates would take longer."""
        matching = self.match(n, orbits, order, self.flat * order) - self.match(n, orbits, order, 0)
        return self.screen(n, orbits, order) < min(2 * seconds, matching)

    @staticmethod
    def matches_by_rows(q: int, r: int, orbits: int, order: int) -> bool:
        """Whether `pencils` keeps a row of bits for each plane. The rows must stay in the cache."""
        return r == 4 and q * orbits < 1 << 23 and (orbits / 64 + 8) * ROW_WORD < orbits * order / q * STRIKE

    def match(self, n: int, orbits: int, order: int, images: int | None, known: int = 0) -> float:
        """Seconds for `pencils` to match so many images of candidates, or the holes, with orbits of holes."""
        holes, pairs = orbits * order, (n * n - known * known) / 2 / order + n / 2
        if self.matches_by_rows(self.q, self.r, orbits, order):
            strike = (orbits / 64 + 8) * ROW_WORD
        else:
            strike = (holes / self.q ** (self.r - 3) + 1) * STRIKE
        named, struck = holes + n / 2 + (images or 0), holes if images is None else images
        return 1e-4 + named * IMAGE + pairs * (named * NAME[self.r] + struck * strike)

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
        cores = _exp(extra.points) - 1 if best[1] else 0
        return best[0] + cores * self.growth(n - best[1] * order, order) + self.check(saving), best[1]

    def plan_on_plane(self, n: int, order: int, saving: int, extra: Extra, size: int) -> float:
        """The same seconds if the last orbit has ``size`` columns, and comes from a fixed plane.

        It has fewer columns than a full one, so its core leaves a far shorter list of holes.
        """
        mean, core = self.holes(n) / order + extra.lines + extra.spread, n - size
        if core < 3 or (listed := mean * self.holes(core) / self.holes(n)) * order > MOST_IMAGES:
            return inf
        start = (
            _exp(extra.points) * self.growth(core, order)
            + self.sweep(n, 1 / saving)
            + listed * self.listing(core, order, saving)
            + self.match(core, int(listed) + 1, order, 0)
        )
        cores, leaf = 1 + _exp(mean) * ALIKE_ON_PLANE / self.q**2, self._leaf(core, order, size)
        return start * cores + _exp(mean) * leaf + self.check(saving)

    def fitting_share(self, n: int, size: int) -> float:
        """The share of candidates, which are holes at distance 5, whose orbits keep the distance."""
        return exp(-min(self.own_clashes(n, size), 300))

    def fitting(self, n: int, size: int) -> float:
        """Seconds to see whether a candidate's orbit keeps the distance."""
        return (1 + size / 3) * self.test(n) if self.distance >= 5 else size * IMAGE + self.test(n) / 4

    def pair_test(self, n: int, size: int, orbits: int, sunk: float) -> PairTest:
        """The best test for candidates of ``size`` columns, if each pair has cost ``sunk`` seconds before it.

        Rows leave out the planes with two new columns, so even a complete union has some common bits.
        """
        row = size * (self.density(n + 1) - self.density(n))
        common = orbits * exp(-2 * row)
        false = max(common - orbits * exp(self.density(n) - self.density(n + 2 * size)), 0)
        compatible = exp(-row) if self.distance >= 5 else 1
        confirming = 2 * size * IMAGE + orbits * ROW_WORD / 32 + self.test(n) * (2 + size / 4)
        tests = []
        for deviations in -1, 0, 1, 2:
            most = max(int(false + deviations * sqrt(false) + 0.5), 0)
            blocks = min((most + 1) / max(common, 1), 1) * orbits / PAIR_BLOCK + 0.7
            comparing = BLOCK_SECONDS * (0.2 + compatible * blocks)
            seconds = comparing + compatible * _at_most(most, common) * confirming
            tests.append(PairTest(most, _at_most(most, false), comparing, confirming, seconds))
        return min(tests, key=lambda test: (sunk + test.seconds) / test.recall)

    def plan_pairs(
        self, n: int, order: int, saving: int, extra: Extra, size: int, orbits: float = inf
    ) -> tuple[float, int]:
        """The same seconds if two last orbits of ``size`` columns come from a pool, and the pool's size.

        There are so many ``orbits`` to draw from.
        """
        mean, core = self.holes(n) / order + extra.spread, n - 2 * size
        listed = mean * _exp(self.density(n) - self.density(core)) if core >= 3 else inf
        if listed > MOST_HOLES or listed * order > MOST_IMAGES:
            return inf, 0
        match, fits = partial(self.match, core, int(listed) + 1, order), self.fitting_share(core, size)
        row = self.fitting(core, size) / fits + match(size) - match(0)
        clashes = self.clashes(core + size, size) - self.clashes(core, size)
        needed = _exp(mean + UNSTEERED * extra.lines + clashes)  # pairs, for one code
        offered = min(
            listed * fits if self.distance >= 5 else DRAWN_SHARE * orbits,
            MOST_POOL_BITS / (listed + PAIR_BLOCK),
        )
        longest = min(max(2 * self.sweep(n, 1), POOL_SECONDS[0]), POOL_SECONDS[1])
        start = (
            _exp(extra.points) * self.growth(core, order)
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
        draw *= _exp(extra.points + extra.lines)
        sweep = self.sweep(n, min(1 / (order * mean + 1), 1 / saving))
        plans = [(_exp(mean) * (draw + sweep), 0.0)]
        if has_core and order > 1:
            share = min(SAMPLED_PER_ORBIT / order, MOST_SAMPLED / self.holes(n - order), 1 / saving)
            unmet = (1 - share * saving) ** (order / saving)  # the chance that it misses an orbit
            each = draw + self.refuting(n, order, share) + exp(-mean * (1 - unmet)) * sweep
            if (sampling := self.sampling(n - order, share)) < LONGEST_SAMPLING:
                plans.append((sampling + _exp(mean) * each * (1 + 1 / SAMPLE_USE), share))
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
            best = min(best, (start * (1 + _exp(needed - leaves)) + _exp(needed) * leaf, depth))
        return best

    def _leaf(self, n: int, order: int, size: int) -> float:
        """Seconds to find a last orbit of this size that fits n columns, and then its first hole."""
        tests = self.holes(n) / self.holes(n + size)
        match = partial(self.match, n, int(min(2 * tests, MOST_HOLES)) + 1, order)
        fit = _exp(self.own_clashes(n, size)) * (1 + size / 3) * self.test(n)
        return fit + min(tests * self.test(n), 3 * (match(size) - match(0)))

    def last_orbit(self, n: int, order: int) -> float:
        """Seconds for each further orbit that brings one core to n columns."""
        core = max(n - order, 0)
        at_random = _exp(self.clashes(core, order)) * self.test(n)
        return 1e-4 + min(at_random, _exp(self.own_clashes(core, order)) * self.confirm(core))

    def growth(self, n: int, order: int) -> float:
        """Seconds to draw a random union of orbits with n columns. The last orbit is the dear one."""
        core = max(n - order, 0)
        sample = max(_exp(self.own_clashes(core, order)), self.holes_per_slab(core))
        at_random = _exp(self.clashes(core, order)) * self.test(n)
        return 3e-4 + min(at_random, 2 * self.sweep(core, 0) + sample * self.confirm(core))
