"""Find bundles: columns in one hyperplane z + g(s) = 0, which holds the y axis and misses the z axis.

In the coordinate z' = z + g(s), projection from any member only scales z', which rotates a row
that is stored in the order of logarithms. So all members share one transposition.
"""

import numpy as np

from ..arithmetic import ONE, div, element, muladd, neg, place, units, zero
from ..jit import Array, leaf, scalar
from ..linear import eliminate, leading


@leaf
@scalar
def _search(F: Array, start: Array, tries: int, images: Array, votes: Array, best: Array) -> None:
    """Write into ``best`` each row's value of z + g(s), for the g that makes most of the columns' zero."""
    r = start.shape[1] + 1
    n, most = len(start) - (r - 2), 0
    anchor, slopes = images[-1], best[len(start) :]
    for attempt in range(tries):
        for j in range(len(start)):
            for i in range(r - 1):
                images[j, i] = start[j, i]
        free = (r - 2) * (r - 3) >> 1  # the one s coordinate that is no anchor's pivot
        for step in range(r - 3):
            for i in range(r - 1):
                anchor[i] = images[(attempt + step * (1 + attempt // n)) % n, i]
            pivot = leading(F, anchor)
            if pivot < 0 or pivot == r - 2:
                free = -1
                break
            eliminate(F, images[:-1], anchor, pivot)
            free -= pivot
        if free < 0:
            continue
        winner = units(F)
        for j in range(n):
            slopes[j] = units(F)
            if images[j, free] != zero(F):
                slopes[j] = place(F, div(F, images[j, r - 2], images[j, free]))
                votes[slopes[j]] += 1
                winner = slopes[j] if votes[slopes[j]] > votes[winner] else winner
        if votes[winner] > most:
            most, minus_slope = votes[winner], neg(F, element(F, winner))
            for j in range(len(start)):
                best[j] = muladd(F, images[j, r - 2], minus_slope, images[j, free])
        for j in range(n):
            votes[slopes[j]] = 0


def largest_bundle(F: Array, columns: Array, tries: int) -> tuple[Array, Array]:
    """The largest bundle through one of ``tries`` sets of r - 3 columns: its members, and g.

    No column may have s = 0. The members are empty if the columns do not span a hyperplane.
    """
    n, r = columns.shape
    # Unit vectors ride along with the columns, to read g off their images. The y coordinate plays no part.
    start = np.full((n + r - 2, r - 1), zero(F), np.int32)
    start[:n, :-1], start[:n, -1], start[n:].flat[::r] = columns[:, :-2], columns[:, -1], ONE
    images, values = np.empty((len(start) + 1, r - 1), np.int32), np.zeros(len(start) + n, np.int32)
    _search(F, start, min(tries, n ** (r - 3)), images, np.zeros(units(F) + 1, np.int32), values)
    return values[:n] == zero(F), values[n : len(start)].copy()
