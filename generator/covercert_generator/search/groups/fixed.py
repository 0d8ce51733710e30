"""The subspaces that subgroups fix pointwise. Their points have short orbits, and are hard to cover."""

from dataclasses import dataclass

import numpy as np

from ... import linear
from ...arithmetic import ONE
from ...field import Field
from ...jit import Array
from .. import orbits
from . import matrices


@dataclass(frozen=True, eq=False)
class FixedSpace:
    """A subspace, which stands for all its images under the group."""

    basis: Array
    transversal: Array  #: one element from each coset of the stabiliser, the identity first
    stabiliser: int  #: the order of the subgroup that fixes each of its points
    conjugates: int  #: the number of its images

    @property
    def rank(self) -> int:
        return len(self.basis)

    @property
    def orbit_size(self) -> int:
        """The size of the orbit of a point that lies in no smaller fixed space."""
        return len(self.transversal)

    def orbits(self, q: int) -> float:
        """About how many orbits its points fall into."""
        return float(q ** (self.rank - 1) * self.conjugates / self.orbit_size)

    def random_points(self, field: Field, rng: np.random.Generator, count: int) -> Array:
        """Normalised points, and now and then the zero vector."""
        if self.rank == 1:
            return self.basis
        weights = field.random(rng, count, self.rank)
        return linear.normalised(field.zech, linear.product(field.zech, weights, self.basis))


def fixed_spaces(field: Field, elements: Array) -> list[FixedSpace]:
    """The eigenspaces of the elements and their intersections, one from each orbit."""
    F, subgroups = field.zech, matrices.cyclic_subgroups(field.zech, elements)
    found: list[FixedSpace] = []
    seen: set[bytes] = set()
    waiting = [linear.identity(F, elements.shape[1])]
    while waiting:
        for padded in matrices.eigenspaces(F, waiting.pop(), elements, subgroups):
            basis = padded[(padded != field.zero).any(axis=1)]
            if basis.tobytes() not in seen:
                space, conjugates = _described(F, elements, basis)
                seen |= conjugates
                found.append(space)
                waiting += [basis] if len(basis) > 1 else []
    return found


def _described(F: Array, elements: Array, basis: Array) -> tuple[FixedSpace, set[bytes]]:
    """A fixed space, and the echelon bases of its images. Two elements that agree on a frame agree on it."""
    frame = np.vstack([basis, linear.product(F, np.full((1, len(basis)), ONE, np.int32), basis)])
    images = orbits.images(F, elements, frame).reshape(len(frame), len(elements), -1).swapaxes(0, 1).copy()
    cosets = sorted({images[i].tobytes(): i for i in reversed(range(len(elements)))}.values())
    for index in cosets if len(basis) > 1 else ():
        linear.reduce_rows(F, images[index])
    conjugates = {images[index, :-1].tobytes() for index in cosets}
    return FixedSpace(basis, elements[cosets], len(elements) // len(cosets), len(conjugates)), conjugates
