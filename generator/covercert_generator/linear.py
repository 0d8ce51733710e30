"""Small dense linear algebra. A vector is a row of logarithms, and so is a column of a code."""

import numpy as np

from .arithmetic import ONE, div, inv, mul, muladd, neg, zero
from .jit import Array, inline, leaf, scalar, uncompiled


@inline
def leading(F: Array, vector: Array) -> int:
    """The position of the first nonzero entry, or -1."""
    for i in range(vector.size):
        if vector[i] != zero(F):
            return i
    return -1


@inline
def dot(F: Array, a: Array, b: Array) -> int:
    total = zero(F)
    for i in range(a.size):
        total = muladd(F, total, a[i], b[i])
    return total


@inline
def normalise(F: Array, vector: Array) -> None:
    """Scale a vector so that its first nonzero entry is 1."""
    lead = leading(F, vector)
    if lead >= 0:
        factor = inv(F, vector[lead])
        for i in range(vector.size):
            vector[i] = mul(F, vector[i], factor)


@leaf
@scalar
def _normalise_each(F: Array, vectors: Array) -> None:
    for i in range(len(vectors)):
        normalise(F, vectors[i])


@uncompiled
def normalised(F: Array, vectors: Array) -> Array:
    result = vectors.copy()
    _normalise_each(F, result)
    return result


@leaf
@scalar
def _multiply(F: Array, a: Array, b: Array, result: Array) -> None:
    for i in range(a.shape[0]):
        for j in range(b.shape[1]):
            total = zero(F)
            for k in range(a.shape[1]):
                total = muladd(F, total, a[i, k], b[k, j])
            result[i, j] = total


@uncompiled
def product(F: Array, a: Array, b: Array) -> Array:
    """The matrix product a b."""
    result = np.empty((a.shape[0], b.shape[1]), np.int32)
    _multiply(F, a, b, result)
    return result


@leaf
def eliminate(F: Array, vectors: Array, centre: Array, pivot: int) -> None:
    """Project from ``centre``: subtract from each vector the multiple of it that clears ``pivot``."""
    for j in range(len(vectors)):
        factor = neg(F, div(F, vectors[j, pivot], centre[pivot]))
        for i in range(centre.size):
            vectors[j, i] = muladd(F, vectors[j, i], factor, centre[i])


@leaf
@scalar
def reduce_rows(F: Array, matrix: Array) -> int:
    """Bring a matrix to reduced row echelon form in place, and return its rank."""
    rank = 0
    for pivot in range(matrix.shape[1]):
        row = rank
        while row < len(matrix) and matrix[row, pivot] == zero(F):
            row += 1
        if row < len(matrix):
            for i in range(matrix.shape[1]):
                matrix[rank, i], matrix[row, i] = matrix[row, i], matrix[rank, i]
            normalise(F, matrix[rank])
            eliminate(F, matrix[:rank], matrix[rank], pivot)
            eliminate(F, matrix[rank + 1 :], matrix[rank], pivot)
            rank += 1
    return rank


def rank(F: Array, vectors: Array) -> int:
    return reduce_rows(F, np.array(vectors, np.int32, order="C"))


def identity(F: Array, size: int) -> Array:
    return np.where(np.eye(size, dtype=bool), ONE, F.size >> 1).astype(np.int32)


def inverse(F: Array, matrix: Array) -> Array:
    """The inverse of an invertible matrix."""
    both = np.ascontiguousarray(np.hstack([matrix, identity(F, len(matrix))]))
    reduce_rows(F, both)
    return np.ascontiguousarray(both[:, len(matrix) :])


def completed(F: Array, vectors: Array) -> Array:
    """A basis that ends with the given independent vectors and starts with unit vectors, in order."""
    echelon = np.array(vectors, np.int32, order="C")
    reduce_rows(F, echelon)
    pivots = (echelon != F.size >> 1).argmax(axis=1)
    return np.vstack([np.delete(identity(F, vectors.shape[1]), pivots, axis=0), vectors])
