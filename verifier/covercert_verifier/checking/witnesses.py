"""Witnesses, each rechecked in sympy. If sympy disagrees, ArithmeticError leaves the claim undecided."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arithmetic import Array, div, neg
from ..core.errors import Undecided
from ..core.matrix import Matrix
from ..format.certificate import Vector
from ..planning import costs, hints, tuning
from .running import Run

if TYPE_CHECKING:
    from ..core.reference import Reference


def reference(matrix: Matrix) -> Reference:
    """Import sympy only now, since a small check takes less time than that."""
    from ..core.reference import reference_of

    return reference_of(matrix.field)


def dependent_columns(matrix: Matrix, support: list[int]) -> dict[str, Any]:
    """Columns, numbered from 0, with nonzero coefficients that combine them to zero."""
    tables, vectors = matrix.tables, [matrix.columns[j] for j in support]
    rows, pivots = tables.row_reduce(matrix.logs[:, support])
    if support and pivots == list(range(len(support) - 1)):
        coefficients = [*tables.exp[neg(rows[: len(pivots), -1], tables.zero)].tolist(), 1]
        if all(coefficients) and not any(reference(matrix).combine(coefficients, vectors)):
            return {"kind": "dependent_columns", "columns": support, "coefficients": coefficients}
    raise ArithmeticError(f"columns {support} are no least dependent set")


def rank(matrix: Matrix) -> dict[str, Any]:
    """Independent columns and, if they are fewer than the rows, a combination of the rows that is zero."""
    sympy, tables = reference(matrix), matrix.tables
    witness: dict[str, Any] = {"kind": "rank", "rank": len(matrix.basis), "columns": matrix.basis}
    basis = [matrix.columns[j] for j in matrix.basis]
    if basis and sympy.rank(basis) != len(basis):
        raise ArithmeticError(f"sympy finds columns {matrix.basis} dependent")
    if len(basis) < matrix.r:
        echelon = tables.row_reduce(np.hstack([matrix.logs[:, matrix.basis], tables.identity(matrix.r)]))[0]
        relations = tables.exp[echelon[len(basis) :, len(basis) :]].tolist()
        if sympy.rank(relations) != len(relations) or any(
            sympy.dot(relation, column) for relation in relations for column in matrix.columns
        ):
            raise ArithmeticError("sympy finds a larger rank")
        witness["row_relations"] = relations
    return witness


def hole(matrix: Matrix, point: Vector, radius: int, run: Run) -> dict[str, Any]:
    """A point that is no combination of ``radius`` columns. It is not ``rechecked`` if sympy is too slow."""
    feasible = costs.recheck_seconds(matrix.field.m, matrix.n, matrix.r, radius) <= tuning.RECHECK_SECONDS
    try:
        if feasible and not reference(matrix).is_hole(
            point, matrix.columns, min(radius, matrix.r), lambda *at: run.report("rechecking the hole", *at)
        ):
            raise ArithmeticError(f"sympy finds that {list(point)} is no hole")
    except Undecided:  # the time limit
        feasible = False
    return {"kind": "hole", "point": list(point), "radius": radius, "rechecked": feasible}


def _coefficients(matrix: Matrix, points: Array, supports: list[list[int]]) -> list[list[int]]:
    """Write each point in its independent columns. All the systems are reduced together, as they are tiny."""
    tables, each = matrix.tables, np.arange(len(points))
    systems = np.full((len(points), matrix.r, 4), tables.zero, dtype=points.dtype)
    for system, point, support in zip(systems, points, supports, strict=True):
        system[:, : len(support)], system[:, 3] = matrix.logs[:, support], point
    pivots, free = [], np.ones(systems.shape[:2], dtype=bool)
    for j in range(3):
        usable = free & (systems[:, :, j] != tables.zero)
        found = each[usable.any(axis=1)]
        pivots.append(top := usable.argmax(axis=1))
        rows = systems[found, top[found]]
        rows = div(rows, rows[:, j, None], tables.zero)
        systems[found] = tables.subtract_multiple(systems[found], systems[found, :, j, None], rows[:, None])
        systems[found, top[found]], free[found, top[found]] = rows, False
    return list(tables.exp[systems[each[:, None], np.transpose(pivots), 3]].tolist())


def tripwire(matrix: Matrix, run: Run) -> None:
    """Write random points as combinations of three columns, and have sympy multiply them out."""
    tables, points = matrix.tables, hints.random_points(matrix, tuning.TRIPWIRE_POINTS, seed=1)
    seconds = len(points) * costs.direct_seconds(matrix.n, matrix.r, 3)
    with run.briefly(math.inf):
        supports = list(matrix.supports(points, 3, seconds, run))
    for point, support, factors in zip(
        points, supports, _coefficients(matrix, points, supports), strict=True
    ):
        if not support:
            raise ArithmeticError(f"tripwire: the sieve passed over the hole {list(matrix.point(point))}")
        total = reference(matrix).combine(factors[: len(support)], [matrix.columns[j] for j in support])
        if list(total) != tables.exp[point].tolist():
            raise ArithmeticError(f"tripwire: sympy rejects the combination for {list(matrix.point(point))}")
