"""The sieve's expected seconds on one core, from the share of the points that its bitmaps leave."""

from __future__ import annotations

import math

import numpy as np

from ...core.batches import LANES
from ...core.sieve.bitmaps import bitmap_bytes
from ...core.sieve.lanes import BAND, WIDTH
from ..tuning import ENTRY
from . import tuning
from .rates import Rates

POINT_BYTES, SLAB_BYTES = 4, 28  # in a list of survivors


def column_seconds(n: int, r: int) -> float:
    """Projecting n columns from a point and one more column, and comparing the images."""
    return (n + LANES) * r * ENTRY


class Model:
    """The slabs are swept in so many separate ``ranges``. The first members come in these ``bundles``."""

    def __init__(
        self,
        q: int,
        r: int,
        n: int,
        slabs: int,
        rates: Rates,
        ranges: int = 1,
        bundles: list[int] | None = None,
    ) -> None:
        self.q, self.r, self.slabs, self.ranges, self.joined = q, r, slabs, ranges, rates.joined
        self.candidates, self.size, rows = len(rates.left) - 1, bitmap_bytes(q, r), q * rates.left[0]
        self.left = slabs * q * q * rates.left  # [k]: the points that k members leave
        self.bands = slabs * min(math.ceil((rows + math.sqrt(q) / 2) / BAND), math.ceil(q / BAND))
        self._bits = slabs * (rows + 4) * math.ceil((q - 1) / WIDTH) * WIDTH
        self.structured = rates.structured
        marks = math.comb(rates.joined, 2) * (q + 30)
        self.build = marks * tuning.MARK[r] + self.size * tuning.BITMAP_BYTE + tuning.BITMAP
        if bundles is None:
            bundles = [3 if r == 4 else 12] * self.candidates
        self._bundles = np.append(0, np.repeat(np.arange(len(bundles)) + 1, bundles))[: self.candidates + 1]
        # The direct test tries one column after another, and ends where that column's bitmap would strike.
        self._column, unstruck = column_seconds(n, r), self.left[-1]
        tried = np.cumsum((self.left - unstruck)[::-1])[::-1] + unstruck * n / 2
        self._direct = self._column * (self.left + tried)
        self._lookups = np.append(
            0, np.cumsum(self.left * tuning.LOOKUP[r] + np.minimum(self.left, slabs) * tuning.VISIT)
        )

    def worthwhile(self, rounds: float = 1) -> int:
        """How many bitmaps pay for themselves, if each must be built so many times."""
        each = np.arange(self.candidates + 1)
        return int((each * rounds * self.build + self._lookups[:-1] + self._direct).argmin())

    def direct(self, bitmaps: int) -> float:
        """The direct test of one point that so many bitmaps leave."""
        return float((self._direct[bitmaps] + self._column) / (self.left[bitmaps] + 1))

    def share(self, bitmaps: int) -> float:
        """What the next bitmap strikes of that which so many leave."""
        return float(1 - self.left[min(bitmaps + 1, self.candidates)] / (self.left[bitmaps] or 1))

    def sweep(self, members: int, bundles: float | None = None) -> float:
        """Sweeping with so many members, listing the survivors, and looking them up in all other bitmaps."""
        bundles = self._bundles[min(members, len(self._bundles) - 1)] if bundles is None else bundles
        uncached = max(members - tuning.CACHE_BYTES / self.size, 0)
        rows = self._bits * (members * tuning.ROW_BIT[self.r] + uncached * tuning.UNCACHED_BIT[self.r])
        merged = 0 if self.r == 5 and bundles == 1 else bundles
        cells = (merged + 0.3) * self.bands * BAND * self.q * tuning.BUNDLE_BIT
        tables = self.slabs * (self.q + 100) * (members + bundles + 2) * tuning.TABLE_ENTRY
        lookups = self._lookups[-1] - self._lookups[members]
        if self.structured:  # the survivors are looked up again, with any hyperplane that no bundle strikes
            again = self.left[members] + (self.left[0] / self.q / 2 if merged == 1 else 0)
            lookups += again * members * tuning.LOOKUP[self.r]
        return float(rows + cells + tables + self.left[members] * tuning.SURVIVOR + lookups)

    def best_sweep(self, most: int) -> int:
        """The number of members, up to ``most``, that makes the sweep quickest."""
        return min(range(min(most, len(self._bundles) - 1) + 1), key=self.sweep)

    def turns(self, members: int, group: int, blocks: int) -> float:
        """The sweep when so many members take turns in groups, and building them for each further block."""
        turns, bundles = math.ceil(members / group), self._bundles[min(members, len(self._bundles) - 1)]
        traffic = self.bands * BAND * self.q * turns * tuning.TURN_BIT
        again = (max(blocks, self.ranges) - 1) * members * self.build
        return self.sweep(members, max(turns, bundles)) + traffic + again

    def rest(self, resident: int, list_bytes: int) -> float:
        """Building all bitmaps, some again for each full list, and direct tests in place of the others."""
        left = self.left[resident]
        rounds = max(self.ranges, (POINT_BYTES * left + SLAB_BYTES * min(left, self.slabs)) / list_bytes)
        used = max(self.worthwhile(rounds), resident)
        builds = (resident + 1 + rounds * (used - resident)) * self.build
        return float(builds + self._direct[used] - (self._lookups[-1] - self._lookups[used]))

    def ample(self) -> float:
        """The whole sieve, if memory is no limit."""
        return self.sweep(self.best_sweep(useful := self.worthwhile())) + self.rest(useful, 1 << 62)
