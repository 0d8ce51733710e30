"""Field arithmetic on logarithms, the same for prime and extension fields.

With a primitive element g and ``zero`` = q - 1, the number e < q - 1 stands for g^e, and the number q - 1
stands for 0. So the number 0 stands for 1. ``zech[k + zero]`` stands for 1 + g^k, for |k| <= q - 1.

The arithmetic functions take NumPy arrays in Python, and integers or batches in kernels.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .batches import formula
from .batches import select as select
from .compiling import helper

Array = np.ndarray
ONE = 0


@formula
def mul(a: Any, b: Any, zero: int) -> Any:
    total = a + b
    return select((a == zero) | (b == zero), zero, select(total < zero, total, total - zero))


@formula
def div(a: Any, b: Any, zero: int) -> Any:
    """a / b. The result is some element, of no meaning, if b stands for 0."""
    difference = a - b
    return select(a == zero, zero, select(a < b, difference + zero, difference))


@formula
def neg(a: Any, zero: int) -> Any:
    return mul(a, (zero >> 1) * (1 - (zero & 1)), zero)  # -1 is g^(zero / 2) if q is odd, else 1


@formula
def add(a: Any, b: Any, zero: int, zech: Array) -> Any:
    return select(a == zero, b, select(b == zero, a, mul(a, zech[b - a + zero], zero)))


@helper
def point_number(vector: Array, zero: int) -> int:
    """Number the points of a projective space: first (1,*,*), then (0,1,*), then (0,0,1).

    Within each group the scaled entries after the 1 are the base-q digits. The zero vector gets -1.
    """
    lead, skipped, digits = zero, 0, 0
    for entry in vector:
        skipped *= zero + 1
        if lead != zero:
            digits = digits * (zero + 1) + div(entry, lead, zero)
        elif entry != zero:
            lead = entry
        else:
            skipped += 1
    return skipped + digits if lead != zero else -1


def point_at(number: int, vector: Array, zero: int) -> None:
    """Write the point with this number, scaled so that its first nonzero entry is 1."""
    lead, group = 0, (zero + 1) ** (len(vector) - 1)
    while number >= group:
        vector[lead] = zero
        lead, number, group = lead + 1, number - group, group // (zero + 1)
    vector[lead] = ONE
    for i in range(len(vector) - 1, lead, -1):
        number, vector[i] = divmod(number, zero + 1)


def point_count(q: int, dimension: int) -> int:
    """The number of points of PG(dimension - 1, q)."""
    return (q**dimension - 1) // (q - 1)
