"""Rebuild a leximatrix with r = 4 over a prime field by plain marking, and compare it with a certificate.

    python tools/replay.py CERTIFICATE ...

The verifier proves that a code has its radius, not that it is the leximatrix. This is the second opinion
for a length that differs from the print. It imports nothing of covercert, and its time grows like q^3.
Exits with 1 if any columns differ.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any

import numba
import numpy as np
import sympy
from numpy.typing import NDArray

Array = NDArray[Any]
Point = tuple[int, ...]


@numba.njit
def _first_hole(q: int, planes: Array, walls: Array, x: Array, ys: Array, step: int) -> tuple[int, int]:
    """The first (y, z) for which (x0, x1, y, z) is a hole, or (-1, -1). Both change by ``step``.

    A plane is z = a x0 + b x1 + c y. A wall is 0 = a x0 + b x1 + c y, and holds whole rows.
    """
    heights = ((planes[:, 0] * x[0] + planes[:, 1] * x[1] + planes[:, 2] * ys[0]) % q).astype(np.uint32)
    slopes = (planes[:, 2] * step % q).astype(np.uint32)
    row = np.empty(q, np.uint8)
    for y in ys:
        row[:] = ((walls[:, 0] * x[0] + walls[:, 1] * x[1] + walls[:, 2] * y) % q == 0).any()
        for start in range(0, len(heights), q):
            if row.sum() == q:
                break
            for z in heights[start : start + q]:
                row[z] = 1
        if row.sum() < q:
            holes = np.flatnonzero(row == 0)
            return y, holes[0] if step > 0 else holes[-1]
        for i in range(len(heights)):
            height = np.uint32(heights[i] + slopes[i])
            heights[i] = min(height, np.uint32(height - q))
    return -1, -1


def _normal(q: int, points: tuple[Point, ...]) -> list[int]:
    """The cofactors of three points: the equation of their plane."""
    minors = (np.delete(np.array(points), k, axis=1) for k in range(4))
    return [(-1) ** k * int(np.cross(a, b) @ c) % q for k, (a, b, c) in enumerate(minors)]


def _slabs(q: int, step: int) -> Iterator[tuple[Point, Array]]:
    """The first two coordinates of every point but (0, 0, 0, 1), in order, with the values of the third."""
    slabs = [((0, 0), range(1, 2)), ((0, 1), range(q))] + [((1, x), range(q)) for x in range(q)]
    return ((x, np.array(ys[::step])) for x, ys in slabs[::step])


def replay(q: int, inverse: bool) -> list[Point]:
    """The first two points of the order and the first one off their line, then each hole as it comes."""
    top, last = q - 1, (0, 0, 0, 1)
    start = [(1, top, top, top), (1, top, top, top - 1), (1, top, top - 1, top)]
    columns: list[Point] = []
    planes, walls = [], []

    def add(point: Point) -> None:
        for pair in combinations(columns, 2):
            *others, lead = _normal(q, (*pair, point))
            if lead:
                planes.append([-entry * pow(lead, -1, q) % q for entry in others])
            else:
                walls.append(others)
        columns.append(point)

    def tables() -> list[Array]:
        return [np.array(rows, np.int64).reshape(-1, 3) for rows in (planes, walls)]

    for point in start if inverse else [last, (0, 0, 1, 0), (0, 1, 0, 0)]:
        add(point)
    current, step = tables(), -1 if inverse else 1
    for x, ys in _slabs(q, step):
        while (hole := _first_hole(q, *current, np.array(x), ys, step))[0] >= 0:
            add((*x, *hole))
            current = tables()
    if not walls:  # only a wall holds this point
        add(last)
    return columns


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("certificates", nargs="+", type=Path)
    status = 0
    for path in parser.parse_args().certificates:
        try:
            data = json.loads(path.read_text())
            q, columns = data["field"]["p"], [tuple(column) for column in data["columns"]]
            method, degree = data["provenance"]["method"], data["field"].get("m", 1)
        except (OSError, ValueError, LookupError, TypeError) as error:
            parser.error(f"{path} is no certificate with a method: {error!r}")
        is_prime_field = degree == 1 and sympy.isprime(q)
        if method not in ("lexi", "invlexi") or not is_prime_field or {len(c) for c in columns} != {4}:
            parser.error(f"{path} is no leximatrix with r = 4 over a prime field")
        found = replay(q, method == "invlexi")
        print(
            f"{path}: n = {len(found)}, {'the same' if found == columns else 'DIFFERENT'} columns", flush=True
        )
        status |= found != columns
    return status


if __name__ == "__main__":
    sys.exit(main())
