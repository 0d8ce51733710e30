"""Refute many unions of orbits that share a core, on one sample of the core's holes."""

from .. import direct
from ..jit import Array
from ..sieve.sweep import Sieve
from .groups import Group
from .run import Run
from .views import Views

PIECE = 1 << 16  # points between two direct tests of what is left


class Sample:
    """All holes of a core in a share of the slabs, among some covered points.

    Which covered points are among them depends on memory, so the work is accounted for by the model alone.
    """

    def __init__(self, run: Run, group: Group, core: Array, share: float) -> None:
        self.run, self.group, self.share = run, group, share
        model, sieve = run.model, Sieve(run.field, core, run.workers, group.line)
        slabs = run.rng.permutation(group.slabs)[: int(share * model.q ** (run.r - 3)) + 1]
        self.pieces: list[Array] = []
        while len(slabs):
            points, done = sieve.round(slabs, lambda _: run.tick(), thorough=False)
            self.pieces += [points[at : at + PIECE] for at in range(0, len(points), PIECE)]
            slabs = slabs[done:]
        self.views = Views(run.field, group)
        run.tick(model.sampling(len(core), share))

    def refutes(self, columns: Array) -> bool:
        """Whether the core and one further orbit leave a hole in the sample."""
        run = self.run
        run.tick(run.model.refuting(len(columns), self.group.order, self.share))
        self.views.mark(columns)
        left = (piece[self.views.unmarked(piece)] for piece in self.pieces)
        return any(direct.first_hole(run.field.zech, columns, points) < len(points) for points in left)
