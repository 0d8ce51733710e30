"""The speed of generator and verifier, side by side, against baselines and against themselves.

    python benchmarks/speed.py [--rounds 3] [PART ...]

The generator's time is that of a whole leximatrix, and the verifier's that of all claims of that code.
Each is the best of some rounds, after a run that compiles the kernels. Use a quiet machine.
"""

import argparse
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import marking
import parts

import covercert
from covercert_verifier import Certificate

SIDES = ("generator", "verifier")
LONG_RUN = 10  # seconds; so long a run averages out the noise, and is not repeated


@dataclass(frozen=True)
class Timing:
    certificate: Certificate
    points: int
    seconds: dict[str, float]

    def rate(self, side: str) -> float:
        return self.points / self.seconds[side]


def _best(action: Callable[[], object], rounds: int) -> float:
    times: list[float] = []
    while len(times) < rounds and sum(times) < LONG_RUN:
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


@cache
def timing(q: int, r: int, threads: int, rounds: int) -> Timing:
    made = []

    def generate() -> None:
        made.append(covercert.generate(q, r, threads=threads, verify=False))

    def verify() -> None:
        if not (report := covercert.verify(made[0], engine="sieve", threads=threads)):
            sys.exit(f"q = {q}, r = {r}: {report.verdict}: {report.reason}")

    seconds = {"generator": _best(generate, rounds), "verifier": _best(verify, rounds)}
    return Timing(made[0], (q**r - 1) // (q - 1), seconds)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def head(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def rates(rounds: int) -> None:
    head("r", "q", "n", "Generator, s", "Points a second", "Verifier, s", "Points a second")
    for q, r in (1009, 4), (3001, 4), (7057, 4), (211, 5), (401, 5):
        one = timing(q, r, 1, rounds)
        cells = [text for side in SIDES for text in (f"{one.seconds[side]:.3g}", f"{one.rate(side):.1e}")]
        row(r, q, len(one.certificate.columns), *cells)


def plain(rounds: int) -> None:
    for r in 4, 5:
        columns = covercert.generate(13, r).columns
        if marking.count_holes(13, columns) or not marking.count_holes(13, columns[:-1]):
            sys.exit("the plain kernel is wrong")
    head("r", "q", "Plain kernel, s", "Generator", "Verifier", "Goal")
    for q, r, goal in (1009, 4, 200), (211, 5, 30):
        one = timing(q, r, 1, rounds)
        baseline = marking.seconds(q, one.certificate.columns, marks=5e8)
        row(r, q, f"{baseline:.0f}", *(f"{baseline / one.seconds[side]:.0f}×" for side in SIDES), f"{goal}×")


def guava(rounds: int) -> None:
    if not shutil.which("gap"):
        sys.exit("the part 'guava' needs GAP with GUAVA (Debian: gap-core and gap-guava)")
    one = timing(53, 4, 1, 5 * rounds)
    program = covercert.export(one.certificate, "gap")
    program += '\nt := Runtime();; R := CoveringRadius(C);; Print(R, " ", Runtime() - t, "\\n"); QUIT;'
    answer = subprocess.run(["gap", "-q", "-o", "8g"], input=program, text=True, capture_output=True)
    radius, milliseconds = answer.stdout.split()[-2:]
    if radius != "3":
        sys.exit(f"GAP did not find radius 3:\n{answer.stdout}{answer.stderr}")
    theirs, ours = int(milliseconds) / 1000, one.seconds["verifier"]
    head("r", "q", "GUAVA, s", "Verifier, s", "Ratio", "Goal")
    row(4, 53, f"{theirs:.1f}", f"{ours:.4f}", f"{theirs / ours:.0f}×", "1000×")


def ratios(rounds: int) -> None:
    def compare(title: str, goal: str, fast: tuple[int, int, int], slow: tuple[int, int, int]) -> None:
        a, b = timing(*fast, rounds), timing(*slow, rounds)
        row(title, *(f"{a.rate(side) / b.rate(side):.2f}" for side in SIDES), goal)

    head("Ratio of rates", "Generator", "Verifier", "Goal")
    for q, r in (7057, 4), (401, 5):
        compare(f"Two threads to one, r = {r}, q = {q}", "at least 1.7", (q, r, 2), (q, r, 1))
    for prime, power, r in (2053, 2048, 4), (2179, 2187, 4), (241, 243, 5), (257, 256, 5):
        compare(f"q = {prime} to q = {power}, r = {r}", "at most 1.5", (prime, r, 1), (power, r, 1))
    compare("q = 3001 to q = 7057, r = 4", "at most 1.5", (3001, 4, 1), (7057, 4, 1))


PARTS = {part.__name__: part for part in (rates, plain, guava, ratios)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=3)
    options = parts.parse(parser, PARTS)
    for name in options.parts:
        PARTS[name](options.rounds)


if __name__ == "__main__":
    main()
