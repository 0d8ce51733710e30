"""Rebuild a leximatrix with r = 4 or 5 by plain marking, and compare it with a certificate.

    python tools/replay.py CERTIFICATE ...

The verifier proves that a code has its radius, not that it is the leximatrix. This is the second opinion
for a length that differs from the print. It imports nothing of covercert, and its time grows like q^(r-1).
Exits with 1 if any columns differ.

A point is (x0, x1, x2, y, z), with y = 0 if r = 4. The points that share (x0, x1, x2) form a grid.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Field(NamedTuple):
    """An element is the integer whose digits in base p are its coefficients."""

    order: Array  # the elements, as the leximatrix sorts them
    product: Array
    spread: Array  # the same digits in base 2p - 1, where a sum has no carries
    gather: Array  # the element that such a sum stands for
    negative: Array
    inverse: Array


def field(p: int, modulus: list[int]) -> Field:
    """GF(p)[x] / modulus, with the constant term first. A prime field has the modulus x."""
    m, wide = len(modulus) - 1, 2 * p - 1
    q, weights = p**m, p ** np.arange(m)
    digits = np.arange(q)[:, None] // weights % p
    shifted = [digits]  # the digits of x^k a, for each k < m and each a
    for _ in range(m):
        shifted.append((np.pad(shifted[-1], ((0, 0), (1, 0))) - shifted[-1][:, -1:] * modulus)[:, :m] % p)
    basis = np.stack(shifted[:m], axis=-1)
    product = np.array([(basis @ row % p @ weights).astype(np.uint16) for row in digits])
    order = list(range(q)) if m == 1 else [0, 1]
    while len(order) < q:
        order.append(int(product[order[-1], p]))
    if len(set(order)) < q or not product[1:, 1:].all():
        raise ValueError("p is not prime, or the modulus is not primitive")
    spread = (digits @ wide ** np.arange(m)).astype(np.min_scalar_type(max(wide**m, 256)))
    gather = (np.arange(wide**m)[:, None] // wide ** np.arange(m) % wide % p @ weights).astype(np.uint16)
    return Field(np.array(order), product, spread, gather, product[p - 1], (product == 1).argmax(axis=1))


@numba.njit(inline="always")
def _plus_times(f: Field, a: int, b: int, c: int) -> Any:
    """a + b c"""
    return f.gather[f.spread[a] + f.spread[f.product[b, c]]]


@numba.njit
def _reduce(f: Field, spans: Array) -> None:
    """Bring each 3 x 5 matrix to reduced echelon form."""
    for rows in spans:
        rank = 0
        for column in range(5):
            for pivot in range(rank, 3):
                if rows[pivot, column]:
                    scale = f.inverse[rows[pivot, column]]
                    for k in range(5):
                        rows[pivot, k], rows[rank, k] = rows[rank, k], f.product[scale, rows[pivot, k]]
                    for other in range(3):
                        factor = f.negative[rows[other, column]] if other != rank else 0
                        for k in range(5):
                            rows[other, k] = _plus_times(f, rows[other, k], factor, rows[rank, k])
                    rank += 1
                    break


@numba.njit
def _mark_span(f: Field, rows: Array, head: Array, grid: Array, point: Array) -> None:
    """Mark whatever an echelon form has in the grid of ``head``: nothing, a point, a line or all."""
    q, free = len(f.order), 0
    point[:] = 0
    while free < 3 and (rows[free, 0] or rows[free, 1] or rows[free, 2]):
        factor = head[0 if rows[free, 0] else 1 if rows[free, 1] else 2]
        for k in range(5):
            point[k] = _plus_times(f, point[k], factor, rows[free, k])
        free += 1
    if point[0] != head[0] or point[1] != head[1] or point[2] != head[2]:
        return
    if free < 2 and rows[free + 1, 4]:
        grid[:] = 1
        return
    dy, dz = (rows[free, 3], rows[free, 4]) if free < 3 else (0, 0)
    for t in range(q):
        grid[_plus_times(f, point[3], dy, t) * q + _plus_times(f, point[4], dz, t)] = 1


@numba.njit
def _mark_planes(f: Field, bases: Array, slopes: Array, x2: int, grid: Array) -> bool:
    """Mark base + x2 slope for each plane, and stop with True if that fills the grid."""
    q, times, gather = np.uint32(len(f.order)), f.spread[f.product[x2]], f.gather
    for start in range(0, len(bases), len(grid)):
        base, slope = bases[start : start + len(grid)], slopes[start : start + len(grid)]
        for i in range(len(base)):
            y = gather[base[i, 0] + times[slope[i, 0]]]
            z = gather[base[i, 1] + times[slope[i, 1]]]
            grid[y * q + z] = 1
        if grid.all():
            return True
    return False


@numba.njit(parallel=True)
def _holes(
    f: Field, planes: Array, others: Array, heads: Array, cells: Array, size: int, lanes: int
) -> Array:
    """The first hole among ``cells`` in each grid, or -1. Grids after the first with a hole may be skipped.

    A plane is (y, z) = x0 a + x1 b + x2 c. The heads differ only in x2.
    """
    x0, x1 = heads[0, 0], heads[0, 1]
    bases, slopes = np.empty((len(planes), 2), f.spread.dtype), planes[:, 2].copy()
    for i in numba.prange(len(planes)):
        for k in range(2):
            bases[i, k] = f.spread[_plus_times(f, f.product[x0, planes[i, 0, k]], x1, planes[i, 1, k])]
    holes = np.full(len(heads), -1)
    for lane in numba.prange(lanes):
        _scan(f, bases, slopes, others, heads, cells, size, holes, np.int64(lane), lanes)
    return holes


@numba.njit
def _scan(
    f: Field,
    bases: Array,
    slopes: Array,
    others: Array,
    heads: Array,
    cells: Array,
    size: int,
    holes: Array,
    lane: int,
    lanes: int,
) -> None:
    grid, point = np.empty(size, np.uint8), np.empty(5, np.int64)
    for h in range(lane, len(heads), lanes):
        if (holes[:h] >= 0).any():
            return
        grid[:] = 0
        if not _mark_planes(f, bases, slopes, heads[h, 2], grid):
            for rows in others:
                _mark_span(f, rows, heads[h], grid, point)
            for cell in cells:
                if not grid[cell]:
                    holes[h] = cell
                    break


def _stretches(f: Field, r: int, step: int) -> Iterator[tuple[Array, Array]]:
    """Every point in order, as runs of heads (x0, x1, x2) with the cells y q + z of each."""
    q = len(f.order)
    cells = f.order if r == 4 else (f.order[:, None] * q + f.order).ravel()
    runs = [(0, 0, [0], [1] if r == 4 else [1, *(q + f.order)]), (0, 0, [1], cells), (0, 1, f.order, cells)]
    for x0, x1, x2s, some in (runs + [(1, x, f.order, cells) for x in f.order])[::step]:
        yield np.array([(x0, x1, x2) for x2 in x2s[::step]]), np.array(some[::step])


def replay(f: Field, r: int, inverse: bool) -> list[list[int]]:
    """Add each hole as it comes."""
    q, lanes = len(f.order), numba.get_num_threads()
    columns: list[list[int]] = []
    planes, others = np.empty((0, 3, 2), np.uint16), np.empty((0, 3, 5), np.uint16)
    for heads, cells in _stretches(f, r, -1 if inverse else 1):
        while (holes := _holes(f, planes, others, heads, cells, q ** (r - 3), lanes)).max() >= 0:
            first = np.flatnonzero(holes >= 0)[0]
            heads = heads[first:]
            point = [*heads[0].tolist(), *divmod(int(holes[first]), q)]
            earlier = columns + [[0] * 5] * (2 - len(columns))
            spans = np.array([(*pair, point) for pair in combinations(earlier, 2)], np.uint16)
            _reduce(f, spans)
            is_plane = spans[:, 2, 2] == 1
            planes = np.concatenate([planes, spans[is_plane, :, 3:]])
            others = np.concatenate([others, spans[~is_plane]])
            columns.append(point)
            if sys.stderr.isatty():
                print(f"{len(columns)} columns", end="\r", file=sys.stderr, flush=True)
    return columns if r == 5 else [[*column[:3], column[4]] for column in columns]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("certificates", nargs="+", type=Path)
    status = 0
    for path in parser.parse_args().certificates:
        try:
            data = json.loads(path.read_text())
            columns, method = data["columns"], data["provenance"]["method"]
            r, distance = len(columns[0]), data["claims"]["minimum_distance"]
            is_radius_3 = distance >= 5 and data["claims"]["covering_radius"] <= 3  # or a perfect code
            if method not in ("lexi", "invlexi") or r not in (4, 5) or not is_radius_3:
                parser.error(f"{path} is no leximatrix of radius 3 with r = 4 or 5")
            f = field(data["field"]["p"], data["field"].get("modulus") or [0, 1])
        except (OSError, ValueError, LookupError, TypeError) as error:
            parser.error(f"{path} is no certificate with a method and an ordered field: {error!r}")
        found = replay(f, r, method == "invlexi")
        print(
            f"{path}: n = {len(found)}, {'the same' if found == columns else 'DIFFERENT'} columns", flush=True
        )
        status |= found != columns
    return status


if __name__ == "__main__":
    sys.exit(main())
