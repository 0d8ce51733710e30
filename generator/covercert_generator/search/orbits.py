"""Kernels on orbits of points. A group is an array of all its matrices, with the identity first."""

import numpy as np

from ..direct import Work, find_plane, project, workspace
from ..jit import Array, inline, kernel, leaf, scalar
from ..linear import dot, leading, normalise


@inline
def apply(F: Array, matrix: Array, point: Array, image: Array) -> None:
    for i in range(point.size):
        image[i] = dot(F, matrix[i], point)
    normalise(F, image)


@inline
def _compare(a: Array, b: Array) -> int:
    for i in range(a.size):
        if a[i] != b[i]:
            return a[i] - b[i]
    return 0


def numbers(q: int, points: Array) -> Array:
    """An integer for each normalised point, in the order of their logarithms."""
    return np.asarray(np.minimum(points, q - 1) @ np.int64(q) ** np.arange(points.shape[1])[::-1])


def distinct(q: int, points: Array) -> Array:
    """The normalised points, sorted and without repeats."""
    return points[np.unique(numbers(q, points), return_index=True)[1]]


@kernel
@scalar
def images(F: Array, group: Array, points: Array) -> Array:
    """Every image of each point in turn, repeats included."""
    result = np.empty((len(points) * len(group), points.shape[1]), np.int32)
    for j in range(len(result)):
        apply(F, group[j % len(group)], points[j // len(group)], result[j])
    return result


@kernel
@scalar
def least_images(F: Array, group: Array, points: Array) -> Array:
    """The point that stands for each normalised point's orbit."""
    result, image = points.copy(), np.empty(points.shape[1], np.int32)
    for j in range(len(points)):
        for matrix in group[1:]:
            apply(F, matrix, points[j], image)
            if _compare(image, result[j]) < 0:
                for i in range(image.size):
                    result[j, i] = image[i]
    return result


@kernel
@scalar
def are_least(F: Array, group: Array, points: Array) -> Array:
    """Which normalised points stand for their orbits."""
    result, image = np.ones(len(points), np.bool_), np.empty(points.shape[1], np.int32)
    for j in range(len(points)):
        for matrix in group[1:]:
            apply(F, matrix, points[j], image)
            if _compare(image, points[j]) < 0:
                result[j] = False
                break
    return result


@leaf
def keeps_distance(F: Array, columns: Array, point: Array, distance: int, work: Work, known: int) -> bool:
    """Whether a normalised point is in no dependent set of fewer than ``distance`` with the columns.

    For distance 5 the first ``known`` columns are taken to leave the point a hole.
    """
    for column in columns:
        if _compare(column, point) == 0:
            return False
    if distance >= 5:
        return find_plane(F, columns, point, work, known) == 0
    if distance == 4:
        project(F, columns, point, work[0])
        seen = work[0][:-1]
        for j in range(len(columns)):
            normalise(F, seen[:, j])
            for k in range(j):
                if _compare(seen[:, j], seen[:, k]) == 0:
                    return False
    return True


@leaf
def place_orbit(
    F: Array, group: Array, point: Array, room: Array, distance: int, work: Work, known: int
) -> bool:
    """Write a point's orbit at the end of ``room``. True if it has full size and keeps the distance.

    The rest of ``room`` is a union of orbits, so only dependent sets through the point itself matter.
    """
    if leading(F, point) < 0:
        return False
    for i in range(len(group)):
        apply(F, group[i], point, room[len(room) - 1 - i])
    return keeps_distance(F, room[:-1], room[-1], distance, work, known)


@kernel
def with_room(columns: Array, extra: int) -> Array:
    """A copy of the columns with space for more."""
    room = np.empty((len(columns) + extra, columns.shape[1]), np.int32)
    for j in range(len(columns)):
        for i in range(columns.shape[1]):
            room[j, i] = columns[j, i]
    return room


@kernel
@scalar
def first_fit(F: Array, group: Array, columns: Array, points: Array, distance: int) -> tuple[int, Array]:
    """The index of the first point whose orbit fits, or the number of points, and the union."""
    room = with_room(columns, len(group))
    work = workspace(len(room), room.shape[1])
    for j in range(len(points)):
        if leading(F, points[j]) < 0 or (distance >= 5 and find_plane(F, columns, points[j], work, 0)):
            continue
        if place_orbit(F, group, points[j], room, distance, work, len(columns)):
            return j, room
    return len(points), room


@kernel
@scalar
def have_distance(F: Array, columns: Array, start: int, distance: int) -> bool:
    """Whether the normalised columns from ``start`` on each keep the distance with those before."""
    work = workspace(len(columns), columns.shape[1])
    for j in range(start, len(columns)):
        if not keeps_distance(F, columns[:j], columns[j], distance, work, 0):
            return False
    return True
