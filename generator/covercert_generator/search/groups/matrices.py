"""Kernels on matrices, which are equal as collineations if they differ by a scalar."""

from math import gcd

import numpy as np

from ...arithmetic import ONE, div, muladd, neg, units, zero
from ...jit import Array, kernel, leaf, scalar
from ...linear import dot, identity, product, reduce_rows


@leaf
def _is_scalar(F: Array, matrix: Array) -> bool:
    for i in range(len(matrix)):
        for j in range(len(matrix)):
            if matrix[i, j] != (matrix[0, 0] if i == j else zero(F)):
                return False
    return matrix[0, 0] != zero(F)


@leaf
def _fingerprint(F: Array, matrix: Array) -> int:
    """A 64-bit hash that is the same for all multiples of a matrix."""
    lead, total = zero(F), 0
    for i in range(len(matrix)):
        for j in range(len(matrix)):
            lead = matrix[i, j] if lead == zero(F) else lead
            total = total * 6364136223846793005 + (-1 if lead == zero(F) else div(F, matrix[i, j], lead))
    return total


@leaf
def _place(values: Array, value: int) -> int:
    """The first index of a value, or the length."""
    index = 0
    while index < len(values) and values[index] != value:
        index += 1
    return index


def power(F: Array, matrix: Array, exponent: int) -> Array:
    result = matrix if exponent else identity(F, len(matrix))
    for bit in f"{exponent:b}"[1:]:
        result = product(F, result, result)
        if bit == "1":
            result = product(F, result, matrix)
    return result


@kernel
@scalar
def orders(F: Array, matrices: Array, most: int) -> Array:
    """The order of each matrix as a collineation, or 0 if it is singular or the order exceeds ``most``."""
    found = np.empty(len(matrices), np.int32)
    for index in range(len(matrices)):
        order, step = 1, matrices[index]
        while order <= most and not _is_scalar(F, step):
            order, step = order + 1, product(F, step, matrices[index])
        found[index] = order if order <= most else 0
    return found


@kernel
@scalar
def closure(F: Array, generators: Array, most: int) -> Array:
    """The elements of the group that invertible matrices generate, or none if there are more than ``most``.

    The identity comes first, and a single generator gives its powers in order.
    """
    r = generators.shape[1]
    elements, prints = np.empty((most, r, r), np.int32), np.empty(most, np.int64)
    for t in range(r * r):
        elements[0, t // r, t % r] = ONE if t // r == t % r else zero(F)
    prints[0], size, done = _fingerprint(F, elements[0]), 1, 0
    while done < size:
        for index in range(len(generators)):
            element = product(F, elements[done], generators[index])
            mark = _fingerprint(F, element)
            if _place(prints[:size], mark) == size:
                if size == most:
                    return elements[:0]
                for t in range(r * r):
                    elements[size, t // r, t % r] = element[t // r, t % r]
                prints[size], size = mark, size + 1
        done += 1
    return elements[:size]


@kernel
@scalar
def cyclic_subgroups(F: Array, elements: Array) -> Array:
    """For each nontrivial cyclic subgroup: the index of a generator, its order k, and its k-th power."""
    prints, powers = np.empty(len(elements), np.int64), np.empty(len(elements), np.int64)
    rows, count, known = np.empty((len(elements), 3), np.int32), 0, np.zeros(len(elements), np.int32)
    for index in range(len(elements)):
        prints[index] = _fingerprint(F, elements[index])
    for index in range(1, len(elements)):
        if not known[index]:
            order, step = 1, elements[index]
            while not _is_scalar(F, step):
                powers[order] = _place(prints, _fingerprint(F, step))
                order, step = order + 1, product(F, step, elements[index])
            for exponent in range(1, order):
                known[powers[exponent]] += gcd(exponent, order) == 1
            rows[count, 0], rows[count, 1], rows[count, 2], count = index, order, step[0, 0], count + 1
    return rows[:count]


@kernel
@scalar
def eigenspaces(F: Array, space: Array, elements: Array, subgroups: Array) -> Array:
    """The proper subspaces of a space in which it meets the eigenspaces of some `cyclic_subgroups`.

    Each is given by its reduced echelon basis, below zero rows that make up the space's dimension.
    """
    size, r = space.shape
    found, count = np.empty((len(subgroups) * r + 1, size, r), np.int32), 0
    both = np.empty((size, 2 * r), np.int32)  # each vector v of the basis, after (M - λ) v
    for row in range(len(subgroups)):
        matrix, order, factor = elements[subgroups[row, 0]], subgroups[row, 1], subgroups[row, 2]
        for multiple in range(factor, order * units(F), units(F)):
            if multiple % order:
                continue
            minus = neg(F, multiple // order)  # the logarithm of a root of λ^order = factor
            for j in range(size):
                for i in range(r):
                    both[j, i] = muladd(F, dot(F, matrix[i], space[j]), minus, space[j, i])
                    both[j, r + i] = space[j, i]
            reduce_rows(F, both)
            dimension = 0
            for j in range(size):
                is_eigenvector = True
                for i in range(r):
                    is_eigenvector &= both[j, i] == zero(F)
                for i in range(r):
                    found[count, j, i] = both[j, r + i] if is_eigenvector else zero(F)
                dimension += is_eigenvector
            count += 0 < dimension < size
    return found[:count]
