"""Whether a code behaves as columns in general position do, and what its bitmaps will strike."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.resources import Resources
from ...core.sieve.frame import Frame
from . import tuning
from .model import Model, column_seconds
from .rates import FEW, Rates, Sample, measured, predicted, surprising
from .selection import Selection, by_gain


class Outlook(NamedTuple):
    """The rates with these joined columns, and the members if they have been chosen."""

    rates: Rates
    joined: list[int]
    selection: Selection | None = None

    def model(self, frame: Frame, ranges: int = 1) -> Model:
        sizes = self.selection and [len(bundle) for bundle, _ in self.selection.bundles]
        return Model(frame.q, frame.r, frame.columns.shape[1], len(frame.slabs), self.rates, ranges, sizes)


def eligible(frame: Frame, columns: list[int]) -> list[int]:
    """The first of these that may be members. A column on the slab line may not."""
    off_line = (frame.columns[:-2] != frame.tables.zero).any(axis=0)
    return [j for j in dict.fromkeys(columns) if off_line[j]][: tuning.CANDIDATES]


def _structured(
    frame: Frame, joined: list[int], candidates: list[int], seconds: float, run: Resources
) -> Outlook:
    """Choose the members on one sample, and measure their rates on another."""
    budget, each = tuning.CHOICE_SHARE * seconds, column_seconds(len(joined), frame.r)
    candidates = candidates[: max(tuning.CHOICE_COLUMNS, int(budget / each / tuning.CHOICE_POINTS[0]))]
    size = int(np.clip(budget / each / max(len(candidates), 1), *tuning.CHOICE_POINTS))
    selection = by_gain(Sample(frame, joined, size, 1, run), candidates)
    return Outlook(measured(Sample(frame, joined, 8 * size, 2, run), selection.members), joined, selection)


def survey(frame: Frame, order: list[int], candidates: list[int], count: bool, run: Resources) -> Outlook:
    """Hold the prediction against a sample, and keep it if it passes. ``order`` is all columns, shuffled."""
    rates = predicted(frame.q, frame.r, len(order), frame.ends_in_column, len(candidates))
    generic = Outlook(rates if count else rates.without_holes(), order[: rates.joined])
    seconds = generic.model(frame).ample()
    if seconds < tuning.SAMPLED_SECONDS:
        return generic
    each = 4 * column_seconds(rates.joined, frame.r)  # a point meets a few members before one strikes it
    size = int(np.clip(tuning.SAMPLE_SHARE * seconds / each, *tuning.SAMPLE_POINTS))
    sample = Sample(frame, generic.joined, size, 0, run)
    members = np.random.default_rng(0).permutation(candidates).tolist()
    counts, weights = sample.follow(members, FEW)
    if not surprising(counts, weights, rates):
        return generic
    sample.follow(members[len(counts) - 1 :])
    if (needed := sample.covering_columns()) is None and not count:
        return generic  # holes are common, so the sieve will soon end
    candidates = eligible(frame, (needed or []) + candidates)
    choices = [list(dict.fromkeys((needed or []) + generic.joined))]
    if len(choices[0]) < len(order) <= tuning.MOST_JOINED:
        choices.append(order)
    outlooks = (_structured(frame, joined, candidates, seconds, run) for joined in choices)
    return min(outlooks, key=lambda outlook: outlook.model(frame).ample())
