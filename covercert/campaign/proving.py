"""``campaign --verify --engine lean``: have the proved checker accept the codes on which the bounds rest.

It only ever adds to ``proved.jsonl``. The ledger and the certificates stay as they are, whatever Lean says.
"""

from collections import Counter
from collections.abc import Generator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from covercert import ledger
from covercert.campaign import work
from covercert.campaign.folder import Folder
from covercert.campaign.jobs import Job, Outcome, open_journal
from covercert.campaign.plan import RADIUS, SEARCH, Entry, sweep_seconds
from covercert.campaign.symmetry import longest_orbit
from covercert.status import DONE, REFUTED, UNDECIDED
from covercert.workers.pool import Task
from covercert_verifier import Certificate, Claims, Field

OVERHEAD_SECONDS = 0.2
SLOWDOWN = {4: 6, 5: 8}  # of the proved checker against the sieve, by codimension
PERFECT = ((2, 4), (3, 5))  # the q and r at which the paper's code of distance 5 has radius 2
# How the verifier's reason starts if Lean declined a code, and the other engines accept it or cannot tell.
DECLINED = ("the checkers disagree", "the proved checker says")

# A true certificate that takes no time: if this is left undecided too, the fault lies with the tools.
_FRAME = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 1, 1, 1]]
TRIAL = Certificate(Field(3), Claims(5, 4, 5, 3), _FRAME)


class Choice(NamedTuple):
    """The code that serves a goal."""

    file: str
    code: Certificate
    sha256: str


def _lean(code: Certificate) -> Task:
    return partial(work.check, code.to_json().encode(), engine=ledger.PROVED_ENGINE)


class Proving:
    """At each q of Tables 4 and 5, a shortest code and a shortest of distance 5. Else the leximatrix.

    With ``distance``, only a shortest code of that distance, where 3 stands for any.
    """

    def __init__(self, folder: Folder, settings: str, entries: list[Entry], distance: int | None) -> None:
        self.folder, self.journal = folder, open_journal(folder, f"prove {settings}")
        self._version: object = None  # of proved.jsonl, when it was last read
        self._recorded: set[str] = set()
        self._goals: dict[Entry, Choice | None] = {}
        #: One entry for each code to prove, and for each goal that the folder has no code for.
        self.entries: list[Entry] = []
        chosen = set()
        for row in {entry.key: entry for entry in entries}.values():
            for goal, needed in self._goals_of(row, distance):
                choice = self._choose(goal)
                sha256 = choice.sha256 if choice else None
                if choice or needed:
                    self._goals[goal] = choice
                    self.entries += [goal] if sha256 is None or sha256 not in chosen else []
                    chosen.add(sha256)

    @staticmethod
    def _goals_of(row: Entry, distance: int | None) -> list[tuple[Entry, bool]]:
        """Each goal of one q, and whether it is a failure to have no code for it."""
        imperfect = (row.q, row.codimension) not in PERFECT
        if row.kind != SEARCH:
            return [(row, imperfect)]
        if distance is not None:
            return [(row, imperfect or distance != 5)]
        goals = [(replace(row, distance=5), imperfect), (replace(row, distance=None), True)]
        return goals + [(replace(row, distance=4), False)] * row.keeps_distance_4

    def _refresh(self) -> None:
        try:
            status = (self.folder.root / ledger.PROVED).stat()
            version = (status.st_ino, status.st_mtime_ns, status.st_size)
        except FileNotFoundError:
            version = None
        if version != self._version:
            self._version, self._recorded = version, set(ledger.proved(self.folder.root))

    def _choose(self, entry: Entry) -> Choice | None:
        """Among the shortest: one that is proved, else one that serves distance 5 too, else the cheapest."""
        if entry.kind != SEARCH:
            stored = self.folder.stored(entry, entry.kind)
            code = stored.certificate if stored and stored.vouched else None
            if stored is None or code is None or code.claims.covering_radius != RADIUS:
                return None
            return Choice(stored.file, code, code.sha256)
        codes = self.folder.codes(entry, entry.distance)
        least = min((code.claims.length for code in codes.values()), default=0)
        tied = [
            Choice(file, code, code.sha256) for file, code in codes.items() if code.claims.length == least
        ]
        if len(tied) < 2:
            return tied[0] if tied else None
        self._refresh()

        def merit(choice: Choice) -> tuple[bool, bool, int]:
            code = choice.code
            return choice.sha256 in self._recorded, code.claims.minimum_distance == 5, longest_orbit(code)

        return max(tied, key=merit)

    def _proved(self, sha256: str) -> bool:
        """A catalogue that is only read is being checked by someone who need not believe its records."""
        if self.folder.read_only:
            return sha256.encode() in self.journal
        self._refresh()
        return sha256 in self._recorded

    def cost(self, entry: Entry) -> float:
        if (choice := self._goals[entry]) is None:
            return OVERHEAD_SECONDS
        saving = longest_orbit(choice.code) if "line" in (choice.code.symmetry or ()) else 1
        return OVERHEAD_SECONDS + SLOWDOWN[entry.codimension] * sweep_seconds(entry) / saving

    def finished(self, entry: Entry) -> bool:
        choice = self._goals[entry]
        return choice is not None and self._proved(choice.sha256)

    def describe(self, entry: Entry) -> str:
        choice = self._goals[entry]
        return f"{choice.file}, n = {choice.code.claims.length}" if choice else "no certificate in the ledger"

    def job(self, entry: Entry) -> Job:
        choice = self._goals[entry] = self._choose(entry)  # a search may have found a shorter code since
        if choice is None:
            return Outcome(UNDECIDED, "no certificate in the ledger")
        file, code, sha256 = choice
        if self._proved(sha256):
            return Outcome(DONE, f"{file} was proved already")
        verdict = yield _lean(code)
        if verdict.status == DONE:
            if verdict.record["sha256"] != sha256:
                raise RuntimeError(f"{entry}: the verdict is about another certificate")
            self.folder.record_proof(file, verdict.record)
            if self.folder.read_only:
                self.journal.add(sha256.encode())
            seconds = verdict.record["seconds"]
            return Outcome(DONE, f"{file} proved, n = {code.claims.length}, in {seconds:.1f} s")
        if verdict.status != UNDECIDED or verdict.reason.startswith(DECLINED):
            return self._alarm(choice, verdict)
        return (yield from self._undecided(file, verdict))

    def _alarm(self, choice: Choice, verdict: work.Verdict) -> Outcome:
        path, line = self.folder.root / choice.file, ledger.read(self.folder.root).get(choice.sha256, {})
        alarm = (
            f"STOPPED: THE CHECKERS DISAGREE about {path}, sha256 {choice.sha256}\n"
            f"The ledger has it as verified by the engine {line.get('engine')} of {line.get('version')}. "
            f"The engine lean says:\n{verdict.description}\n"
            f"Either that ledger line is false or a checker is wrong. Nothing was moved or removed. "
            f"Run `covercert verify {path}`; if that accepts it, please report this with the file."
        )
        status = REFUTED if verdict.status == REFUTED else UNDECIDED
        return Outcome(status, f"{choice.file} was NOT ACCEPTED ({verdict.reason})", alarm)

    def _undecided(self, file: str, verdict: work.Verdict) -> Generator[Task, Any, Outcome]:
        trial = yield _lean(TRIAL)
        alarm = None if trial.status == DONE else f"stopped, as the proved checker cannot run: {trial.reason}"
        return Outcome(UNDECIDED, f"{file} is undecided ({verdict.reason})", alarm)

    def summary(self) -> str:
        """How many goals of each kind are proved, earlier runs included."""
        self.folder.refresh()
        wanted: Counter[str] = Counter()
        proved: Counter[str] = Counter()
        for goal, planned in self._goals.items():
            kind = "leximatrices" if goal.kind != SEARCH else "shortest codes"
            name = f"Table {goal.table}, {kind}" + (f" of distance {goal.distance}" if goal.distance else "")
            wanted[name] += 1
            choice = planned if self.finished(goal) else self._choose(goal)
            proved[name] += choice is not None and self._proved(choice.sha256)
        return "\n".join(
            f"{name}: {proved[name]} of {count} proved" for name, count in sorted(wanted.items())
        )
