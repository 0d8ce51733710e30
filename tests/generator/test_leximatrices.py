"""Leximatrices against known answers, the paper's tables and the marking kernel."""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from covercert import published
from covercert_generator import generate, journal, lexi, linear, measure
from covercert_generator.field import Field
from covercert_generator.sieve import tuning
from covercert_generator.workers import Workers

KNOWN = [json.loads(line) for line in (Path(__file__).parents[1] / "data/leximatrices.jsonl").open()]
# The algorithm as stated gives these lengths; docs/differences.md has the evidence.
TABLE_3_MISPRINTS = {11: 8, 13: 8, 17: 10, 23: 11, 53: 15}


@pytest.mark.parametrize(
    "case", KNOWN, ids=lambda case: f"{case['method']}-{case['codimension']}-{case['q']}"
)
def test_known_columns(case):
    code = generate(case["q"], codimension=case["codimension"], method=case["method"])
    assert [list(column) for column in code.columns] == case["columns"]


@pytest.mark.parametrize(
    "table, r, method, largest", [("1", 4, "lexi", 530), ("2", 5, "lexi", 73), ("3", 4, "invlexi", 530)]
)
def test_printed_lengths(table, r, method, largest):
    printed = {int(row["q"]): int(row["n"]) for row in published.rows(table) if int(row["q"]) <= largest}
    found = {q: len(generate(q, codimension=r, method=method, threads=1).columns) for q in printed}
    assert found == printed | (TABLE_3_MISPRINTS if table == "3" else {})


@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("q, r", [(2, 4), (9, 4), (61, 4), (64, 4), (67, 4), (2, 5), (8, 5), (17, 5)])
def test_the_sieve_finds_the_columns_that_marking_finds(q, r, inverse):
    field = Field(q)
    marked = lexi.by_marking(field, r, 3, inverse, Workers())
    assert np.array_equal(lexi.Walk(field, r, inverse, Workers()).run(), marked)


@pytest.mark.parametrize("method", ["lexi", "invlexi"])
@pytest.mark.parametrize("q, r", [(256, 4), (523, 4), (49, 5), (67, 5)])
def test_threads_memory_and_tuning_change_nothing(q, r, method, monkeypatch):
    expected = generate(q, codimension=r, method=method, threads=1)
    assert generate(q, codimension=r, method=method, threads=3) == expected
    assert generate(q, codimension=r, method=method, threads=2, memory=600_000) == expected
    monkeypatch.setattr(tuning, "SCAN_ROWS", {4: 1, 5: 1})
    monkeypatch.setattr(tuning, "FIRST_BATCH", {4: 1, 5: 7})
    monkeypatch.setattr(tuning, "DENSE_UNTIL", dict.fromkeys((32, 64), {4: 0.1, 5: 0.1}))
    assert generate(q, codimension=r, method=method) == expected


@pytest.mark.parametrize(
    "q, r, radius, n, distance, exact_radius",
    [
        (2, 3, 1, 7, 3, 1),  # Hamming codes
        (3, 3, 1, 13, 3, 1),
        (4, 2, 1, 5, 3, 1),
        (4, 3, 2, 6, 4, 2),  # the hyperoval
        (2, 4, 3, 5, 5, 2),  # the repetition code
        (3, 5, 3, 11, 5, 2),  # the ternary Golay code
        (2, 11, 5, 23, 7, 3),  # the binary Golay code
    ],
)
def test_classical_codes(q, r, radius, n, distance, exact_radius):
    code = generate(q, codimension=r, radius=radius)
    assert (len(code.columns), code.minimum_distance, code.covering_radius) == (n, distance, exact_radius)


@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("q", [2, 3, 4, 5, 8, 9, 16, 27, 101, 128, 243, 307])
def test_a_lexiarc_has_the_columns_that_marking_finds(q, inverse, monkeypatch):
    field = Field(q)
    marked = lexi.by_marking(field, 3, 2, inverse, Workers())
    for sifting_from in 0, q:
        monkeypatch.setattr(tuning, "SIFT_ARCS_FROM", dict.fromkeys([False, True], sifting_from))
        assert np.array_equal(lexi.lexiarc(field, inverse, Workers(2)), marked)


@pytest.mark.parametrize("q, r, radius", [(2, 9, 3), (4, 5, 2), (9, 4, 3), (5, 6, 4)])
def test_marking_is_the_same_with_and_without_its_kernel(q, r, radius, monkeypatch):
    codes = []
    for marks in -1, 10**18:
        monkeypatch.setattr(tuning, "NUMPY_MARKS", dict.fromkeys([False, True], marks))
        codes.append(lexi.by_marking(Field(q), r, radius, False, Workers()))
    assert np.array_equal(*codes)


@pytest.mark.parametrize("method", ["lexi", "invlexi"])
@pytest.mark.parametrize(
    "q, r, radius", [(157, 4, 3), (43, 5, 3), (7, 6, 3), (3, 7, 4), (4, 3, 1), (125, 3, 2)]
)
def test_a_run_resumed_from_any_state_gives_the_same_code(q, r, radius, method, monkeypatch):
    monkeypatch.setattr(journal, "SECONDS_BETWEEN_STATES", 0)
    monkeypatch.setattr(tuning, "ROUND_SECONDS", 0)
    monkeypatch.setattr(tuning, "TASK_SECONDS", 1e-5 if r == 4 else 3e-4)
    monkeypatch.setattr(tuning, "FIRST_BATCH", {4: 16, 5: 400})
    job, states = {"codimension": r, "radius": radius, "method": method, "threads": 1}, []
    unbroken = generate(q, **job, on_state=lambda state: states.append(json.dumps(state)))
    assert len(states) > 5
    for state in [*states[:: len(states) // 4], *states[-3:]]:
        later = []
        assert generate(q, **job, resume=json.loads(state), on_state=later.append) == unbroken
        assert all(len(s["columns"]) >= len(json.loads(state)["columns"]) for s in later)
    assert len(later) < len(states) / 2


@pytest.mark.parametrize("seed", range(12))
def test_the_distance_is_the_size_of_the_least_dependent_set(seed, monkeypatch):
    monkeypatch.setattr(measure, "IMAGES_AT_A_TIME", 20)
    field, r = Field([4, 7, 27, 101][seed % 4]), 4 + seed % 2
    columns = np.unique(
        linear.normalised(field.zech, field.random(np.random.default_rng(seed), 8, r)), axis=0
    )
    sets = (list(chosen) for size in range(1, r + 2) for chosen in combinations(range(len(columns)), size))
    least = next(len(chosen) for chosen in sets if linear.rank(field.zech, columns[chosen]) < len(chosen))
    assert measure.minimum_distance(field, columns, 3) == least


def test_progress_reaches_the_end():
    seen = []
    generate(307, progress=lambda stage, done, total: total and seen.append(done / total))
    assert seen[-1] == 1 and len(seen) > 2


@pytest.mark.parametrize(
    "q, arguments, cause",
    [
        (6, {}, "prime power"),
        (1, {}, "at least 2"),
        (7.0, {}, "integer"),
        (65537, {}, "at most 65535"),
        (7, {"method": "lex"}, "one of lexi"),
        (7, {"radius": 4}, "radius"),
        (7, {"distance": 6}, "distance"),
        (7, {"threads": 0}, "threads"),
        (7, {"time": float("nan")}, "seconds"),
        (7, {"modulus": [1, 1]}, "prime field"),
        (7, {"start": [[1, 0, 0, 0]]}, "no starting matrix"),
        (9, {"modulus": [2, 0, 1]}, "reducible"),
        (9, {"modulus": [1, 0, 1]}, "not primitive"),
        (9, {"modulus": [1, 1, 0, 1]}, "degree 2"),
    ],
)
def test_bad_arguments_name_the_cause(q, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        generate(q, **arguments)


def test_a_space_that_cannot_be_marked_is_refused():
    with pytest.raises(MemoryError, match="GiB"):
        generate(1009, codimension=7)
