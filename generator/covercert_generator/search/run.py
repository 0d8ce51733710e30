"""What all searches share: the limits, the clock, the best code so far, and the state to resume from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from .. import measure
from ..field import Field
from ..jit import Array
from ..journal import State
from ..workers import Workers
from .clock import Clock
from .groups import Group
from .notes import Notes, Values, copied, ignore, key_of
from .plans import Planner

# With neither a time nor a number of attempts: the modelled seconds without and with a target, and
# the sweeps that are allowed in any case.
DEFAULT_SECONDS, DEFAULT_SECONDS_FOR_TARGET, DEFAULT_SWEEPS = 10, 60, 2
NOTES_FROM = 1.0  # modelled seconds for a sweep; in a smaller space a whole attempt takes seconds
SHORTEST_NOTED = 0.01  # modelled seconds; a quicker piece of work is cheaper to repeat than to note


class TimeIsUp(Exception):
    """Ends the attempt in progress."""


@dataclass(frozen=True)
class Limits:
    seconds: float | None = None
    target: int | None = None
    attempts: int | None = None


@dataclass(frozen=True)
class Found:
    columns: Array
    group: Group
    radius: int
    attempt: int

    @property
    def merit(self) -> tuple[int, int, int, int]:
        """Shorter is better. At equal length radius exactly 3 wins, and then the larger symmetry."""
        return -len(self.columns), self.radius, self.group.saving, self.group.order


class Method(Protocol):
    def attempt(self) -> None: ...

    def seeks_symmetry(self) -> bool:
        """Whether to go on after the target is met, for a code that is cheaper to check."""

    def state(self) -> State:
        """All that later attempts depend on."""

    def restore(self, state: State) -> None: ...


class Run:
    """One search. An attempt depends only on the seed and on the attempts before it."""

    def __init__(
        self, field: Field, r: int, distance: int, seed: int, limits: Limits, workers: Workers
    ) -> None:
        self.field, self.r, self.distance, self.limits, self.workers = field, r, distance, limits, workers
        self.model = Planner(field.q, r, distance)
        self.rng = np.random.default_rng([seed, field.q, r])
        self.trivial, self.no_columns = Group.trivial(field, r), np.empty((0, r), np.int32)
        self.best: Found | None = None
        self.attempt, self.work, self.interrupted = 0, 0.0, False
        self.clock = Clock()
        seconds = DEFAULT_SECONDS if limits.target is None else DEFAULT_SECONDS_FOR_TARGET
        sweep = self.model.sweep(self.model.length(1), 1)
        self.allowance, self._has_long_attempts = seconds + DEFAULT_SWEEPS * sweep, sweep >= NOTES_FROM
        self._notes: Notes | None = None
        self._before_attempt: State = {}
        self._replayed_seconds = 0.0

    def offer(self, columns: Array, group: Group) -> None:
        """Keep a complete code if it is the best so far."""
        if self.best is None or len(columns) <= len(self.best.columns):
            found = Found(
                columns, group, measure.covering_radius(self.field, columns, 3, self.workers), self.attempt
            )
            if self.best is None or found.merit > self.best.merit:
                self.keep(found)

    def keep(self, found: Found) -> None:
        self.best = found
        self.workers.journal.improved(self)

    @property
    def is_met(self) -> bool:
        """Whether no shorter code is wanted."""
        return self.length_to_beat is not None and self.length_to_beat <= max(
            self.limits.target or 0, self.r + 1
        )

    def parameters(self) -> dict[str, int]:
        """The arguments that, with the method and the seed, find the best code again."""
        parameters = {"distance": self.distance, "attempts": self.best.attempt if self.best else 0}
        return parameters | ({} if self.limits.target is None else {"target": int(self.limits.target)})

    @property
    def length_to_beat(self) -> int | None:
        return None if self.best is None else len(self.best.columns) + (self.best.radius < 3)

    @property
    def longest_wanted(self) -> int:
        """The length that would meet the target, or else improve on the best code. 0 if there is neither."""
        return self.limits.target or (self.length_to_beat or 1) - 1

    def used(self) -> float:
        """The share of the budget that is gone."""
        seconds, attempts = self.limits.seconds, self.limits.attempts
        if seconds is None and attempts is None:
            return self.work / self.allowance
        spent = (self.clock.seconds, seconds), (self.attempt - 1, attempts)
        return max(part / whole if whole else 1.0 for part, whole in spent if whole is not None)

    def tick(self, work: float = 0) -> None:
        """Account for modelled seconds, show progress, and stop if there is a code and no time."""
        self.work += work
        used = self.used()
        stage = "Searching" if self.best is None else f"Searching (n = {len(self.best.columns)})"
        self.workers.progress(stage, min(int(1000 * used), 1000), 1000)
        if used >= 1 and self.best is not None:
            raise TimeIsUp

    def step(self, name: str, columns: Array, *values: Any) -> tuple[Values, Callable[..., None]]:
        """Begin a long step on these columns. Gives its values, and a function to note later ones.

        If an earlier run noted this very step, its values come back instead, and the random generator
        and the work move on to where they were then.
        """
        if self._notes is None:
            return values, ignore
        # Only now, since an attempt looks at the clock to choose what it does.
        self.clock.started, self._replayed_seconds = self.clock.started - self._replayed_seconds, 0.0
        random = self.rng.bit_generator
        earlier, take = self._notes.begin(
            key_of((name, self.attempt, float(self.work), random.state), columns)
        )
        if earlier:
            self.work, random.state, values = earlier[0], earlier[1], copied(earlier[2])

        def note(*later: Any) -> None:
            take((float(self.work), random.state, copied(later)))
            self.workers.journal.note(self._state_within_attempt)

        return values, note

    def once(self, name: str, columns: Array, seconds: float, compute: Callable[[], Values]) -> Values:
        """The result of ``compute``, which takes so many modelled seconds. If that is long, it is noted."""
        if seconds < SHORTEST_NOTED:
            return compute()
        values, note = self.step(name, columns)
        if not values:
            note(*(values := compute()))
        return values

    def _state_within_attempt(self) -> State:
        assert self._notes is not None
        seconds = self.clock.seconds - self._before_attempt["seconds"]
        return self._before_attempt | {"notes": self._notes.stored(), "noted seconds": seconds}

    def _state(self, method: Method) -> State:
        state: State = {"attempt": self.attempt, "work": self.work, "seconds": self.clock.seconds}
        if best := self.best:
            generators = [matrix.tolist() for matrix in best.group.generators]
            state["best"] = [best.columns.tolist(), generators, best.group.order, best.radius, best.attempt]
        return state | {"random": self.rng.bit_generator.state, "method": method.state()}

    def _restore(self, method: Method, state: State) -> None:
        method.restore(state["method"])  # first, as it may account for work
        self.attempt, self.work = state["attempt"], state["work"]
        self.clock.started -= state["seconds"]
        self._replayed_seconds = state.get("noted seconds", 0.0)
        self.rng.bit_generator.state = state["random"]
        if "best" in state:
            columns, generators, order, radius, attempt = state["best"]
            group = (
                Group.generated(self.field, list(np.array(generators, np.int32)), order)
                if generators
                else None
            )
            self.keep(Found(np.array(columns, np.int32), group or self.trivial, radius, attempt))

    def repeat(self, method: Method) -> Found:
        """Make attempts until a limit is reached. Ctrl-C is such a limit, once there is a code.

        The journal gets the state between attempts, and with it the notes of a long attempt in progress.
        So a resumed run goes on as an unbroken one would.
        """
        journal = self.workers.journal
        if journal.resumed is not None:
            self.best = None
            self._restore(method, journal.resumed)
        notes = (journal.resumed or {}).get("notes", {})
        try:
            while not self.is_met or method.seeks_symmetry():
                if notes or (self._has_long_attempts and journal.is_kept):
                    self._before_attempt, self._notes, notes = self._state(method), Notes(notes), {}
                self.attempt, before = self.attempt + 1, self.best
                self.tick()
                method.attempt()
                self._notes = None
                journal.note(lambda: self._state(method), now=self.best is not before)
        except TimeIsUp:
            pass
        except KeyboardInterrupt:
            if self.best is None:
                raise
            self.interrupted = True
        assert self.best is not None
        return self.best
