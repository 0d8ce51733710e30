"""Weights by listing words: those of the code, or those of its dual. It needs NumPy alone."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .arithmetic import Array, add, div, mul, neg, point_at, point_count
from .fields import Tables
from .resources import Resources


def generator_matrix(tables: Tables, parity_checks: Array) -> Array:
    """Return rows that are a basis of the code."""
    echelon, pivots = tables.row_reduce(parity_checks)
    free = np.setdiff1d(np.arange(echelon.shape[1]), pivots)
    rows = np.empty((len(free), echelon.shape[1]), dtype=np.int32)
    rows[:, free] = tables.identity(len(free))
    rows[:, pivots] = neg(echelon[: len(pivots), free].T, tables.zero)
    return rows


def tail_rows(q: int, k: int, n: int) -> int:
    """Of k rows, the last so many have all their combinations in a table."""
    return max(t for t in range((k + 1) // 2 + 1) if t == 0 or q**t * n <= 1 << (24 if t == 1 else 20))


def weigh(tables: Tables, rows: Array, key: str, seconds: float, run: Resources) -> list[Any]:
    """For the span of independent rows: how many words have each weight, and the support of a lightest one.

    A word is a *head*, spanned by the first rows, less a *tail*. It is nonzero where the two differ. Of the
    multiples of a head only one is tried.
    """
    (k, n), q, zero = rows.shape, tables.q, tables.zero
    split, small = k - tail_rows(q, k, n), np.min_scalar_type(zero)
    tails = np.full((n, 1), zero, dtype=np.int32)
    for row in rows[split:]:
        multiples = mul(row[:, None], np.arange(q, dtype=np.int32), zero)
        tails = add(tails[:, :, None], multiples[:, None], zero, tables.zech).reshape(n, -1)
    tails = tails.astype(small)

    def weights_with(head: Array) -> Array:
        """For each tail. Where a lone last row is not 0, the head agrees with just one multiple of it."""
        if split == k - 1:
            used = rows[-1] != zero
            agreements = np.bincount(div(head, rows[-1], zero)[used], minlength=q)
            return np.count_nonzero(used | (head != zero)) - agreements
        differ = tails != head.astype(small)[:, None]
        return differ.view(np.uint8).sum(axis=0, dtype=np.min_scalar_type(n))

    def merge(one: list[Any], other: list[Any]) -> list[Any]:
        lightest = min(one[1], other[1], key=lambda support: len(support) or n + 1)
        return [[a + b for a, b in zip(one[0], other[0], strict=True)], lightest]

    def task(span: range, stop: Array) -> list[Any]:
        """Head 0 is zero, and head i + 1 has point i as its coefficients."""
        counts, lightest = np.zeros(n + 1, dtype=np.int64), list[int]()
        for start in span[::64]:
            numbers = range(start, min(start + 64, span.stop))
            coefficients = np.full((len(numbers), split), zero, dtype=np.int32)
            for number, vector in zip(numbers, coefficients, strict=True):
                if number:
                    point_at(number - 1, vector, zero)
            for number, head in zip(numbers, tables.product(coefficients, rows[:split]), strict=True):
                weights = weights_with(head)
                found = np.bincount(weights, minlength=n + 1)
                counts += found * (q - 1 if number else 1)
                if (lighter := np.flatnonzero(found[1 : len(lightest) or None])).size:
                    lightest = np.flatnonzero(tails[:, (weights == lighter[0] + 1).argmax()] != head).tolist()
            if stop[0]:
                break
        return [counts.tolist(), lightest]

    counts, lightest = run.fold(key, 1 + point_count(q, split), seconds, task, merge, [[0] * (n + 1), []])
    if counts[0] != 1 or sum(counts) != q**k:
        raise ArithmeticError("the list of words is not a span")
    return [counts, lightest]


def distance_from_dual(dual_counts: list[int], q: int) -> int:
    """The least weight w > 0 to which the MacWilliams identities give words; n + 1 if there is none."""
    n = len(dual_counts) - 1
    for w in range(1, n + 1):
        scaled = sum(
            count * (-1) ** j * (q - 1) ** (w - j) * math.comb(i, j) * math.comb(n - i, w - j)
            for i, count in enumerate(dual_counts)
            if count
            for j in range(w + 1)
        )
        if scaled < 0 or scaled % sum(dual_counts):
            raise ArithmeticError("the weights of the dual code break the MacWilliams identities")
        if scaled:
            return w
    return n + 1
