"""What a planner proposes, and all that the sieve needs to be true of it."""

from __future__ import annotations

import operator
from dataclasses import dataclass, fields
from typing import Any, Protocol

import numpy as np

from ..arithmetic import Array, add, mul
from ..matrix import Matrix
from ..resources import Resources
from ..symmetry import Symmetry
from .frame import Frame, checked_elements, require
from .lanes import BAND


@dataclass(frozen=True)
class Plan:
    """The *members* are the columns that may get a bitmap, in order of use."""

    members: list[int]
    forms: Array  # their maps; see ``bitmaps``
    joined: list[int]  # the columns whose secants are marked
    test_order: list[int]  # all columns, in the order of the direct test
    thorough: bool  # also strike what the quick methods pass over: special secants, and z' = 0
    swept: int  # so many members strike whole slabs
    resident: int  # so many strike before a survivor waits in the list
    turns: list[int]  # sizes of the groups in which those take turns; none if all stay in memory
    block_bands: int  # bands whose grids are kept from turn to turn
    strip_bands: int  # bands that a bundle strikes before the next bundle does
    task_slabs: int
    spare_points: int  # survivors gathered before they are looked up
    few_points: int  # so many survivors are tested at once
    list_bytes: int  # the list is finished when it is so large,
    list_slabs: int  # or spans so many slabs
    break_even: int  # a further bitmap pays if it strikes so many points of the list
    share: float  # of the list, what one is expected to strike
    build_seconds: float  # for one bitmap


class Planner(Protocol):
    """Nothing that it returns is believed. It may raise ``Undecided``, and it can be pickled."""

    def basis(self, matrix: Matrix, symmetry: Symmetry | None, run: Resources) -> Array: ...

    def plan(self, frame: Frame, count: bool, run: Resources, ranges: int = 1) -> Plan: ...

    def ranges(self, frame: Frame, parts: range) -> list[tuple[int, int]]: ...


def checked_plan(frame: Frame, proposed: Plan) -> Plan:
    """Return a copy in plain numbers that is safe to follow, or raise."""
    q, r, n = frame.q, frame.r, frame.columns.shape[1]
    plain: dict[Any, Any] = {
        "int": operator.index,
        "bool": bool,
        "float": float,
        "list[int]": lambda numbers: [operator.index(number) for number in numbers],
        "Array": lambda forms: checked_elements(forms, (len(proposed.members), r - 1, r - 2), q),
    }
    plan = Plan(**{each.name: plain[each.type](getattr(proposed, each.name)) for each in fields(Plan)})
    require(all(0 <= j < n for j in plan.members + plan.joined), "it names a column that there is not")
    require(sorted(plan.test_order) == list(range(n)), "the direct test leaves out a column")
    require(0 <= plan.swept <= plan.resident <= len(plan.forms), "it uses bitmaps that it lacks")
    require(0 < plan.strip_bands <= q // BAND + 1, "a strip does not fit a slab")
    require(plan.task_slabs > 0 and min(plan.few_points, plan.spare_points) >= 0, "a task has no room")
    if plan.turns:
        require(min(plan.turns) > 0 and sum(plan.turns) == plan.swept, "the turns do not add up")
        require(plan.swept == plan.resident and plan.block_bands * BAND >= q, "a block has no room")
    _check_maps(frame, plan)
    return plan


def _check_maps(frame: Frame, plan: Plan) -> None:
    """The kernel of each member's map (s, y, z) -> (A s, y + a s, z + c s) must be exactly the member."""
    zero, zech, centres = frame.tables.zero, frame.tables.zech, frame.columns[:, plan.members].T
    images = np.full((len(centres), frame.r - 1), zero, dtype=np.int32)
    images[:, -2:] = centres[:, -2:]
    for k in range(frame.r - 2):
        images = add(images, mul(plan.forms[:, :, k], centres[:, k, None], zero), zero, zech)
    require((images == zero).all(), "a map misses its centre")
    # The kernel is no larger if A has full rank: an entry of its one row is not 0, or a minor of its two.
    first, second = plan.forms[:, 0], plan.forms[:, 1]
    products = mul(first[:, :, None], second[:, None, :], zero)
    full = (first != zero).any(1) if frame.r == 4 else (products != products.transpose(0, 2, 1)).any((1, 2))
    require(full.all(), "a map has too large a kernel")
