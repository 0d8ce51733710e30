"""`generate`: check the arguments, run a method, and describe the code that it found."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isfinite, log
from numbers import Integral
from typing import Any

from .sieve import tuning

METHODS = ("lexi", "invlexi", "greedy", "d-greedy", "orbit", "cube", "best")
LARGEST_CODIMENSION = 24

Matrix = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Code:
    """A code with the generator's claims. An element's base-p digits are its coefficients."""

    p: int
    m: int
    modulus: tuple[int, ...] | None
    columns: Matrix
    minimum_distance: int
    covering_radius: int
    symmetry: dict[str, Any] | None
    parameters: dict[str, Any]  #: what is needed to repeat the run
    interrupted: bool = False


def estimate_seconds(q: int, codimension: int) -> float:
    """Roughly how long one core takes for one sweep of PG(r-1, q), with r = 4 or 5."""
    r = min(max(codimension, 4), 5)
    n = 2.7 * (q ** (r - 3) * log(q)) ** (1 / 3)
    marks = n / 4 * n * n / 3 * q
    return float(0.01 + q ** (codimension - 1) * tuning.SWEEP_SECONDS[r] + marks * tuning.MARK_SECONDS[r])


def _whole(name: str, value: Any, least: int, most: float = float("inf")) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        rule = f"from {least} to {most}" if isfinite(most) else f"of at least {least}"
        raise ValueError(f"{name} must be an integer {rule}, not {value!r}")
    return int(value)


def generate(
    q: int,
    *,
    codimension: int = 4,
    radius: int = 3,
    method: str = "lexi",
    modulus: Sequence[int] | None = None,
    distance: int | None = None,
    seed: int = 0,
    time: float | None = None,
    target: int | None = None,
    attempts: int | None = None,
    start: Sequence[Sequence[int]] | None = None,
    threads: int | None = None,
    memory: int | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> Code:
    """Find a code over GF(q) with the given codimension and a covering radius of at most ``radius``.

    ``modulus`` lists coefficients, constant term first. ``distance`` is the least minimum distance that
    will do. A search stops at a length of ``target`` or less, after ``time`` seconds or after
    ``attempts`` attempts, whichever comes first, and always finishes one code. Ctrl-C ends a search
    with its best code, if it has one. ``threads`` and ``memory`` (bytes) never change a result.

    Raises ValueError for a bad argument, and MemoryError if the job cannot fit.
    """
    from . import measure
    from .field import Field
    from .lexi import leximatrix
    from .workers import Workers

    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    field = Field(_whole("q", q, 2), modulus)
    r = _whole("codimension", codimension, 2, LARGEST_CODIMENSION)
    radius, seed = _whole("radius", radius, 1, r - 1), _whole("seed", seed, 0)
    if attempts is not None:
        _whole("attempts", attempts, 0)
    for name, value in ("target", target), ("threads", threads), ("memory", memory):
        if value is not None:
            _whole(name, value, 1)
    if distance is not None:
        _whole(f"for radius {radius}, distance", distance, 1, radius + 2)
    if time is not None and not time >= 0:
        raise ValueError(f"time must be a number of seconds of at least 0, not {time!r}")
    workers = Workers(threads, memory, progress)
    if method in ("lexi", "invlexi"):
        if start is not None:
            raise ValueError(f"method {method} takes no starting matrix")
        columns = leximatrix(field, r, radius, method == "invlexi", workers)
        least, exact_radius = radius + 2, measure.covering_radius(field, columns, radius, workers)
        symmetry, parameters, interrupted = None, {}, False
    else:
        from .search.methods import search
        from .search.run import Limits

        if radius != 3 or r not in (4, 5):
            raise ValueError(f"method {method} needs radius 3 and codimension 4 or 5, not {radius} and {r}")
        run = search(field, r, method, distance, seed, start, Limits(time, target, attempts), workers)
        assert run.best is not None
        columns, least, exact_radius = run.best.columns, run.distance, run.best.radius
        symmetry, parameters, interrupted = run.best.group.describe(), run.parameters(), run.interrupted
    return Code(
        field.p,
        field.m,
        field.modulus,
        tuple(map(tuple, field.integer[columns].tolist())),
        measure.minimum_distance(field, columns, least),
        exact_radius,
        symmetry,
        {"method": method, **parameters},
        interrupted,
    )
