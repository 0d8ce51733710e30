"""The dense pass, which strikes whole rows of a slab with the bitmaps of the first centres."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ..jit import Array
from ..linear import identity
from . import tuning
from .gather import dead_rows, gathering
from .store import Bitmap, Store
from .stream import streaming

NOTHING_HELD = np.empty((0, 0), np.int64)
NO_AXES = np.zeros(2, np.int64)


class DensePass:
    """``held`` has a row for each slab that is worked on in several turns.

    For r = 5 the row has a bit for each point, and several passes take turns when memory is short.
    For r = 4 it is a *stage* for the slab's tiles, and this pass's bundles take turns when the cache is.
    ``axes`` is as `Store.fetch_axes` gives it.
    """

    def __init__(
        self, store: Store, members: list[Bitmap], slabs: Array, held: Array, axes: Array = NO_AXES
    ) -> None:
        F, bundles = store.field.zech, store.as_bundles(members)
        self.members, self.slabs, self.q, self.workers = members, slabs, store.field.q, store.workers
        self.bundles = len(bundles.shears)
        self.new_kernel: Callable[..., Callable[..., tuple[int, int]]]
        if store.r == 5:
            self.new_kernel = partial(streaming, F, bundles, axes, held)
        else:
            others = store.columns[1:] if store.frame.pencil else store.columns[:0]
            dead, merged = dead_rows(F, identity(F, 4)[3], others), range(0 if len(held) else self.bundles)
            self.new_kernel = partial(gathering, F, bundles, dead, held, merged=merged)

    def take_turn(self, part: range, **options: range) -> None:
        """Add to what is held of some slabs, and list nothing."""
        self.new_kernel(**options)(self.slabs, part.start, part.stop, np.empty(0, np.int64))

    def staged(self, size: int) -> Iterator[list[range]]:
        """Fill the stage with ``size`` slabs at a time, and give a share of them for each thread.

        All threads read the same bundle meanwhile, so that its bitmaps stay in the cache that they share.
        """
        step = -(-size // self.workers.threads)
        for start in range(0, len(self.slabs), size):
            batch = range(len(self.slabs))[start : start + size]
            parts = [batch[first : first + step] for first in range(0, len(batch), step)]
            for b in range(self.bundles):
                self.workers.run(partial(self.take_turn, merged=range(b, b + 1)), parts)
            yield parts

    def survivors(self, part: range, share: float) -> Iterator[Array]:
        """The survivors of some slabs, about a ``share`` of their points. Each piece overwrites the last."""
        out = np.empty(min(int(2 * share * len(part) * self.q**2) + 1024, tuning.PIECE), np.int64)
        kernel, start = self.new_kernel(), part.start
        while start < part.stop:
            reached, count = kernel(self.slabs, start, part.stop, out)
            yield out[:count]
            if reached == start:  # one slab has more survivors than fit
                out = np.empty(4 * out.size, np.int64)
            start = reached
