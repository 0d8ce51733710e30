"""The paper's Rand-Greedy and d-Rand-Greedy.

While holes are too many to list, a step takes one random candidate. After that a step scores a random
sample of candidates on the list, and all of them once they are few: a full step. Ties fall at random.
"""

from ..jit import Array
from ..journal import State
from . import growth, holes
from .beam import Beam, complete
from .notes import packed, unpacked
from .plans import MOST_HOLES
from .run import Run
from .scoring import Node

RUNS_PER_CORE = 8  # each costs about a quarter of what listing the core's holes did
FULL_STEPS_BELOW = 300  # holes


class Greedy:
    """Each attempt is one greedy run. Several start from the same list, since a sweep is dear."""

    def __init__(self, run: Run, start: Array) -> None:
        self.run, self.start, self.core = run, start, start
        self.holes: Array | None = None

    def attempt(self) -> None:
        run, model = self.run, self.run.model
        n = model.length(1)
        sweep = model.sweep(n, 1)
        if self.holes is None or run.attempt % RUNS_PER_CORE == 1:
            listed = min(max(sweep / model.confirm(n), 3000), MOST_HOLES)
            self.core = growth.grow(run, run.trivial, self.start, model.length(listed))
            self.holes = holes.all_holes(run, run.trivial, self.core)
        levels = max(n - len(self.core), 1)
        seconds = max(sweep / 4 / levels, FULL_STEPS_BELOW**2 * model.test(n))
        node = Beam(run, run.trivial).descend(Node(self.core, self.holes), len(self.holes), seconds, width=1)
        complete(run, run.trivial, node)

    def seeks_symmetry(self) -> bool:
        return False

    def state(self) -> State:
        return {"core": packed(self.core), "holes": packed(self.holes)}

    def restore(self, state: State) -> None:
        self.core, self.holes = unpacked(state["core"]), unpacked(state["holes"])
