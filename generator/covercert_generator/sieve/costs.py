"""How far each stage of a sweep goes. A wrong estimate here costs time, and changes no result."""

from itertools import accumulate, pairwise
from math import comb, exp

from .. import limits
from ..jit.processor import VECTOR
from . import tuning
from .gather import stage_words
from .store import Bitmap, Store


class Costs:
    """``tested`` is the share of the last survivors that will meet the direct test."""

    def __init__(self, store: Store, tested: float) -> None:
        self.store, self.tested, self.q, self.r = store, tested, store.field.q, store.r

    def surviving_share(self, centres: int) -> float:
        """The share of points that avoids all planes through the first ``centres`` columns, if general."""
        n = len(self.store.columns)
        return exp(-(comb(n, 3) - comb(max(n - centres, 0), 3)) / self.q ** (self.r - 3))

    def dense_centres(self) -> int:
        """The centre before which the dense pass ends: after the first bundle that leaves few survivors."""
        ends = list(accumulate(self.store.frame.sizes, initial=self.store.first))
        return next(
            (end for end in ends if self.surviving_share(end) <= tuning.DENSE_UNTIL[VECTOR][self.r]), ends[-1]
        )

    def bitmap_pays(self, centre: int, survivors: float, keep: bool = False) -> bool:
        """Whether this centre's bitmap, in new memory if ``keep``, costs less than the tests it saves."""
        store, later = self.store, len(self.store.columns) - centre - 1
        if centre >= store.last or later < 2:
            return False
        known = store.kept[centre].marked - centre - 1 if centre in store.kept else 0
        lines = comb(later, 2) - comb(known, 2)
        cost = lines * (self.q * tuning.MARK_SECONDS[self.r] + tuning.LINE_SECONDS) + tuning.BITMAP_SECONDS
        cost += store.bitmap_bytes * tuning.FRESH_BYTE_SECONDS if keep and centre not in store.kept else 0
        # Each survivor is spared a pass over the columns. One that is struck is spared the later passes too.
        struck = 1 - exp(-comb(later, 2) / self.q ** (self.r - 3))
        passes = struck * (1 + min(1 / struck, later / 2))
        return bool(self.tested * survivors * passes * later * tuning.PAIR_SECONDS[self.r] > cost)

    def kept_centres(self, among: range, slabs: int, short_list: float) -> int:
        """The centre before which bitmaps stay in memory, to be read as soon as a slab's survivors are known.

        None needs to stay once the survivors of all slabs are fewer than ``short_list``.
        """
        for centre in among:
            survivors = slabs * self.q**2 * self.surviving_share(centre)
            if survivors < short_list or not self.bitmap_pays(centre, survivors, keep=True):
                return centre
        return among.stop

    def stage_words(self, members: list[Bitmap]) -> int:
        """What a stage holds of one slab."""
        return stage_words(self.store.field.zech, len({member.bundle for member in members}))

    def staged_slabs(self, members: list[Bitmap], slabs: int, memory: int) -> int:
        """How many slabs each bundle should serve in its turn, or 0 if all bundles had better serve each."""
        size, cache = self.store.bitmap_bytes, limits.shared_cache()
        all_fit, bundle_fits = (
            len(members) * size <= cache * tuning.ALL_FIT,
            3 * size <= cache * tuning.BUNDLE_FITS,
        )
        if self.r == 5 or VECTOR not in tuning.STAGED_VECTORS or all_fit or not bundle_fits:
            return 0
        wanted = max(tuning.STAGED_SLABS, 2 * self.store.workers.threads)
        count = min(wanted, slabs // tuning.STAGE_USES, memory // (8 * self.stage_words(members)))
        return count if count >= tuning.FEWEST_STAGED else 0

    def tasks(self, slabs: int, share: float) -> list[range]:
        """Cut slabs, of whose points a ``share`` is looked up, into tasks that get ever shorter."""
        points = tuning.TASK_SECONDS * tuning.POINTS_PER_SECOND[self.r] / (1 + tuning.LOOKUP_POINTS * share)
        parts, short, ends = 4 * self.store.workers.threads - 3, int(points / self.q**2), [0]
        long, short = short * tuning.LONG_TASK[self.r], max(min(short, -(-slabs // parts)), 1)
        while ends[-1] < slabs:
            ends.append(min(ends[-1] + max(min(long, (slabs - ends[-1]) // parts), short), slabs))
        return [range(*pair) for pair in pairwise(ends)]
