"""Which columns get a bitmap, and in what order: bundles first, then single members."""

from __future__ import annotations

from itertools import islice
from typing import NamedTuple

import numpy as np

from ...core.arithmetic import Array
from ...core.sieve.frame import Frame
from . import tuning
from .geometry import Bundle, rich_bundles
from .rates import Sample


class Selection(NamedTuple):
    bundles: list[Bundle]
    singles: list[int]

    @property
    def members(self) -> list[int]:
        return [j for bundle, _ in self.bundles for j in bundle] + self.singles

    def first(self, wanted: int, largest: int) -> Selection:
        """The same members in the same order, with the first ``wanted`` or all in bundles of limited size."""
        bundles: list[Bundle] = []
        for bundle, form in self.bundles:
            kept = bundle[: max(wanted, 0)]
            bundles += [(kept[start : start + largest], form) for start in range(0, len(kept), largest)]
            wanted -= len(bundle)
        return Selection(bundles, self.members[sum(len(bundle) for bundle, _ in bundles) :])


def by_size(frame: Frame, candidates: list[int], wanted: int, largest: int) -> Selection:
    """For columns that are all alike: the richest bundles, until they have about ``wanted`` members."""
    unused, bundles = list(candidates), list[Bundle]()
    while unused and wanted > 0:
        on, form = next(rich_bundles(frame.tables, frame.columns, unused))
        if frame.r == 5 and not bundles:
            if min(len(on), largest) >= tuning.LONE_SHARE * wanted:
                wanted = min(len(on), largest)
            else:  # merged bundles leave their own hyperplanes to each other
                largest = min(largest, wanted // 2 + 1)
        unused = [j for j in unused if j not in on] + on[largest:]
        bundles.append((on[:largest], form))
        wanted -= len(on[:largest])
    return Selection(sorted(bundles, key=lambda bundle: -len(bundle[0])), unused)


def _greedily(strikes: Array, rows: list[int]) -> tuple[list[int], Array]:
    """Take the row that strikes most new points while there are any. Also return the points left."""
    strikes, taken = strikes[rows], []
    gains, left = strikes.sum(axis=1), np.ones(strikes.shape[1], dtype=bool)
    while len(rows) and gains.max() > 0:
        best = int(gains.argmax())
        gains -= strikes[:, left & strikes[best]].sum(axis=1)
        left &= ~strikes[best]
        taken.append(rows[best])
    return taken, left


def by_gain(sample: Sample, candidates: list[int]) -> Selection:
    """For a structured code: each time the bundle that thins the sample's rest most for its cost."""
    frame, bundles, used = sample.frame, [], set()
    strikes = np.zeros((frame.columns.shape[1], sample.points.shape[1]), dtype=bool)
    for j in candidates:
        strikes[j] = sample.struck_by(j)
    popular = sorted(candidates, key=lambda j: -strikes[j].sum())
    row, overhead = tuning.ROW_BIT[frame.r], tuning.BUNDLE_BIT
    while (gains := strikes.sum(axis=1)).max() * tuning.LOOKUP[frame.r] > row * sample.points.shape[1]:
        ranked, options = [j for j in np.argsort(-gains, kind="stable").tolist() if gains[j]], []
        anchors = range(min(tuning.ANCHORS if frame.r == 5 else 1, len(ranked)))
        for among in ranked[:1], *(ranked[k:] + ranked[:k] for k in anchors):
            for on, form in islice(rich_bundles(frame.tables, frame.columns, among), tuning.HYPERPLANES):
                members, left = _greedily(strikes, on)
                thinning = np.log((len(left) + 1) / (left.sum() + 1))
                options.append((thinning / (len(members) * row + overhead), members, form, left))
        _, members, form, left = max(options, key=lambda option: option[0])
        bundles.append((members, form))
        used.update(members)
        strikes = strikes[:, left]
    singles = _greedily(strikes, [j for j in popular if j not in used])[0]
    used.update(singles)
    return Selection(bundles, singles + [j for j in popular if j not in used])
