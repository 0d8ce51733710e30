"""A field from galois as logarithm tables, and linear algebra over it."""

from __future__ import annotations

import contextlib
import functools
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from .arithmetic import ONE, Array, add, div, mul, neg
from .compiling import compiled_when_called
from .given import Field

with compiled_when_called("galois"):  # it would spend a second on four functions that are not needed here
    import galois

_GALOIS_MODE = threading.Lock()


@contextlib.contextmanager
def uncompiled_field(p: int) -> Iterator[Any]:
    """GF(p), calculating in Python since compiling would take seconds. The mode is global, so put it back."""
    with _GALOIS_MODE:
        modes = {known: known.ufunc_mode for known in galois.FieldArray.__subclasses__()}
        prime_field = galois.GF(p, compile="python-calculate")
        try:
            yield prime_field
        finally:
            prime_field.compile(modes.get(prime_field, "auto"))


def _primitive_multiplication(field: Field) -> list[list[int]]:
    """Row i holds the coefficients of g * x^i, for a primitive element g."""
    if field.modulus is None:
        return [[galois.primitive_root(field.p)]]
    with uncompiled_field(field.p) as prime_field:
        modulus = galois.Poly(field.modulus, field=prime_field, order="asc")
        g = galois.primitive_element(modulus)
        products = [g * galois.Poly.Degrees([i], field=prime_field) % modulus for i in range(field.m)]
        return [product.coefficients(field.m, order="asc").tolist() for product in products]


class Tables:
    """``log`` takes a certificate's elements to the numbers of ``arithmetic``; ``exp`` takes them back.

    Matrices are int32 arrays of such numbers, and vectors are their columns.
    """

    def __init__(self, field: Field) -> None:
        p, self.q, self.zero = field.p, field.q, field.q - 1
        step = np.array(_primitive_multiplication(field), dtype=np.int64)
        powers = np.eye(1, field.m, dtype=np.int64)
        while len(powers) < self.zero:  # step multiplies by g^len(powers)
            powers, step = np.vstack([powers, powers @ step % p]), step @ step % p
        self.exp = np.append(powers[: self.zero] @ p ** np.arange(field.m), 0)
        if not np.array_equal(np.sort(self.exp), np.arange(self.q)):
            raise ArithmeticError("the powers of the primitive element do not fill the field")
        self.log = np.argsort(self.exp).astype(np.int32)
        elements = self.exp[np.arange(-self.zero, self.q) % self.zero]
        self.zech = self.log[elements - elements % p + (elements + 1) % p]

    def identity(self, size: int) -> Array:
        return np.where(np.eye(size, dtype=bool), ONE, self.zero).astype(np.int32)

    def product(self, left: Array, right: Array) -> Array:
        total = np.full((len(left), right.shape[1]), self.zero, dtype=np.int32)
        for k in range(len(right)):
            term = mul(left[:, k, None], right[k], self.zero)
            total = add(total, term, self.zero, self.zech) if k else term
        return total

    def subtract_multiple(self, a: Array, factor: Array, b: Array) -> Array:
        """a - factor * b"""
        return add(a, mul(neg(factor, self.zero), b, self.zero), self.zero, self.zech)

    def row_reduce(self, matrix: Array) -> tuple[Array, list[int]]:
        """Return the reduced row echelon form and its pivot columns."""
        rows = matrix.copy()
        pivots: list[int] = []
        while (nonzero := rows[len(pivots) :] != self.zero).any():
            top, column = len(pivots), int(nonzero.any(axis=0).argmax())
            source = top + int(nonzero[:, column].argmax())
            pivot_row = div(rows[source], rows[source, column], self.zero)
            rows[source] = rows[top]
            rows = self.subtract_multiple(rows, rows[:, column, None], pivot_row)
            rows[top] = pivot_row
            pivots.append(column)
        return rows, pivots

    def rank(self, matrix: Array) -> int:
        return len(self.row_reduce(matrix)[1])

    def inverse(self, matrix: Array) -> Array:
        size = len(matrix)
        rows, pivots = self.row_reduce(np.hstack([matrix, self.identity(size)]))
        if pivots != list(range(size)):
            raise ArithmeticError("a singular matrix has no inverse")
        return rows[:, size:]

    def normalised(self, vectors: Array) -> Array:
        """Scale each vector so that its first nonzero entry is 1."""
        lead = vectors[(vectors != self.zero).argmax(axis=0), np.arange(vectors.shape[1])]
        return div(vectors, lead, self.zero)


tables_of = functools.lru_cache(maxsize=8)(Tables)
