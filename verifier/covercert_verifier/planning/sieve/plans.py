"""Putting a plan together."""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ...core.arithmetic import Array, point_count
from ...core.batches import LANES
from ...core.matrix import Matrix
from ...core.resources import Resources
from ...core.sieve.bitmaps import bitmap_bytes, secants_at_once
from ...core.sieve.frame import Frame
from ...core.sieve.lanes import BAND
from ...core.sieve.plan import Plan
from ...core.symmetry import Symmetry
from ..tuning import TASK_SECONDS
from . import tuning
from .geometry import choose_basis, member_forms
from .memory import Lists, Turns, divide
from .model import Model
from .outlook import eligible, survey
from .rates import predicted
from .selection import by_size


class Proposal(NamedTuple):
    plan: Plan
    seconds: float  # on one core
    memory: int  # the list aside


def _generic_model(matrix: Matrix, slabs: int) -> Model:
    q, r, n = matrix.q, matrix.r, matrix.points.shape[1]
    rates = predicted(q, r, n, n > 0, min(max(n - 1, 0), tuning.CANDIDATES))
    return Model(q, r, n, slabs, rates.without_holes())


def _strip_bands(q: int, r: int) -> int:
    return 1 if r == 4 else math.ceil(q / BAND)


def _spare_points(model: Model, run: Resources) -> int:
    ample = min(model.size // tuning.BYTES_PER_POINT, run.memory // 512 // run.threads)
    return max(ample, min(tuning.SPARE_POINTS, run.memory // 512))


def _fixed_bytes(model: Model, joined: int, run: Resources) -> int:
    """The dead rows, one further bitmap, the frame, the secants and each thread's scratch."""
    strip, lookups = 5 * _strip_bands(model.q, model.r) * BAND * model.q, 32 * _spare_points(model, run)
    secants = (32 if model.structured else 22) * joined**2
    scratch = max(strip + lookups + 256 * model.q, 4 * LANES * secants_at_once(model.q, model.r))
    return 2 * model.size + 24 * model.slabs + secants + run.threads * scratch


def _turn_sizes(bundles: list[int], group: int) -> list[int]:
    """Pack whole bundles, in order, into turns that fit a group."""
    sizes: list[int] = []
    for size in bundles:
        if not sizes or sizes[-1] + size > group:
            sizes.append(0)
        sizes[-1] += size
    return sizes


def propose(frame: Frame, count: bool, run: Resources, ranges: int = 1) -> Proposal:
    """Plan to sweep a frame in so many separate ranges, counting all holes or stopping at the first."""
    q, r, n = frame.q, frame.r, frame.columns.shape[1]
    order = np.random.default_rng(0).permutation(n).tolist()
    candidates = eligible(frame, order if r == 4 else list(range(n)))
    outlook = survey(frame, order, candidates, count, run)
    model = outlook.model(frame, ranges)
    if run.checkpointing:
        ranges = max(ranges, math.ceil(model.ample() / run.threads / tuning.CHECKPOINT_SECONDS))
        model = outlook.model(frame, ranges)
    fixed = _fixed_bytes(model, len(outlook.joined), run)
    division = divide(model, run.memory, fixed)

    if isinstance(division, Lists):
        selection = outlook.selection or by_size(frame, candidates, model.best_sweep(division.resident), n)
        model = outlook._replace(selection=selection).model(frame, ranges)
        resident, swept = division.resident, model.best_sweep(division.resident)
        turns, tasks = [], run.threads
        seconds = pass_seconds = model.sweep(swept)
    else:
        choose = outlook.selection.first if outlook.selection else partial(by_size, frame, candidates)
        selection = choose(division.resident, division.group)
        turns = _turn_sizes([len(bundle) for bundle, _ in selection.bundles], division.group)
        resident = swept = sum(turns)
        seconds = model.turns(swept, division.group, division.blocks)
        pass_seconds = model.sweep(swept) / max(len(turns), 1)
        tasks = 4 * run.threads * division.blocks

    members, spare_points, useful = selection.members, _spare_points(model, run), model.worthwhile(ranges)
    fair = pass_seconds / ranges / run.threads / tuning.LONG_TASKS
    longest = max(TASK_SECONDS, min(fair, tuning.LONG_TASK_SECONDS))
    tasks = max(tasks, math.ceil(max(pass_seconds / longest, model.left[swept] / max(spare_points, 1))))
    task_seconds = max(pass_seconds / tasks, TASK_SECONDS)
    # The direct test tries last the columns whose bitmaps have failed to strike.
    applied = set(members[: resident if model.structured else max(resident, useful)])
    likely = members if model.structured else []
    plan = Plan(
        members=members,
        forms=member_forms(frame.tables, frame.columns[:, members], selection.bundles),
        joined=outlook.joined,
        test_order=sorted(dict.fromkeys(likely + order), key=applied.__contains__),
        thorough=model.structured,
        swept=swept,
        resident=resident,
        turns=turns,
        block_bands=division.block_bands if isinstance(division, Turns) else 0,
        strip_bands=_strip_bands(q, r),
        task_slabs=max(1, min(math.ceil(model.slabs / tasks), spare_points // (resident + 4))),
        spare_points=spare_points,
        few_points=int(task_seconds / model.direct(resident) / tuning.EARLY_TESTS[resident < useful]),
        list_bytes=division.list_bytes,
        list_slabs=math.ceil(model.slabs / ranges) if run.checkpointing else model.slabs,
        break_even=int(model.build / model.direct(useful)),
        share=model.share(useful),
        build_seconds=model.build,
    )
    return Proposal(plan, seconds + model.rest(resident, division.list_bytes), fixed + division.memory)


def _generic_cost(matrix: Matrix, slabs: int, run: Resources) -> tuple[float, int]:
    model = _generic_model(matrix, slabs)
    fixed = _fixed_bytes(model, model.joined, run)
    division = divide(model, run.memory, fixed)
    return division.seconds, fixed + division.memory


def estimate(matrix: Matrix, symmetry: Symmetry | None, run: Resources) -> tuple[float, int]:
    """Seconds on one core and bytes, for columns in general position. This takes no sample."""
    if symmetry is None or 2 * bitmap_bytes(matrix.q, matrix.r) > run.memory:  # then no plan fits
        return _generic_cost(matrix, point_count(matrix.q, matrix.r - 2), run)
    return _generic_cost(matrix, len(Frame(matrix, symmetry, choose_basis(matrix, symmetry)).slabs), run)


class Planner:
    """The advice that ``core.sieve.plan.Planner`` asks for."""

    def basis(self, matrix: Matrix, symmetry: Symmetry | None, run: Resources) -> Array:
        vast = point_count(matrix.q, matrix.r - 2) > tuning.MANY_SLABS
        if vast and 2 * bitmap_bytes(matrix.q, matrix.r) > run.memory:
            run.afford("the sieve", *estimate(matrix, None, run))
        return choose_basis(matrix, symmetry)

    def plan(self, frame: Frame, count: bool, run: Resources, ranges: int = 1) -> Plan:
        run.afford("the sieve", *_generic_cost(frame.matrix, len(frame.slabs), run))  # before any sample
        plan, seconds, memory = propose(frame, count, run, ranges)
        run.afford("the sieve", seconds, memory)
        return plan

    def ranges(self, frame: Frame, parts: range) -> list[tuple[int, int]]:
        seconds = _generic_model(frame.matrix, len(parts)).ample()
        step = math.ceil(len(parts) / np.clip(seconds / tuning.SHARD_SECONDS, *tuning.SHARDS))
        return [(start, min(start + step, parts.stop)) for start in parts[::step]]


PLANNER = Planner()
