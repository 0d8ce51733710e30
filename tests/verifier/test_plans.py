"""The sieve's planner: its use of memory, its predictions, and its choices for structured codes."""

import collections
import itertools

import numpy as np
import pytest

from covercert_verifier import load, verify
from covercert_verifier.checking.running import Run
from covercert_verifier.core.sieve import bitmaps, engine
from covercert_verifier.planning.sieve import propose, tuning
from covercert_verifier.planning.sieve.rates import predicted
from covercert_verifier.planning.tuning import PROCESS_BYTES

from .geometry import DATA, arithmetic, code, field_of, random_code, uncovered
from .test_sieve import frame_of, sieve_for

SIX_PLANES = load(DATA / "six_planes_q125.json")


def proposal(certificate, memory=1 << 30):
    run = Run(threads=1)
    run.memory = memory
    return propose(frame_of(certificate), False, run)


def test_scarce_memory_is_met_by_building_bitmaps_again(monkeypatch):
    certificate, built, secants = random_code(67, 5, 66), [], bitmaps.secants
    holes, scarce = uncovered(certificate), proposal(certificate, 1 << 20)
    assert scarce.memory <= 1 << 20 and scarce.plan.resident < proposal(certificate).plan.resident
    monkeypatch.setattr(
        bitmaps, "secants", lambda *given: built.append(given[0].tobytes()) or secants(*given)
    )
    assert uncovered(certificate, threads=1, memory=2 << 20) == holes > 0
    assert len(built) > len(set(built))


@pytest.mark.parametrize(("q", "r", "n", "most"), [(7057, 4, 105, 1), (839, 5, 475, 8), (839, 5, 420, 8)])
def test_the_largest_table_entries_are_planned_in_modest_memory(q, r, n, most, monkeypatch):
    monkeypatch.setattr(tuning, "SAMPLE_POINTS", (512, 512))
    plan, _, memory = proposal(random_code(q, r, n), 100 << 30)
    assert not plan.thorough and not plan.turns
    assert memory + plan.list_bytes * (r == 5) + PROCESS_BYTES < most * 10**9


def test_a_leximatrix_is_swept_by_a_lone_bundle_and_a_random_code_is_not():
    lexi = load(DATA.parent.parent / "certificates/r5/lexi/q0101.json")
    plans = proposal(lexi).plan, proposal(random_code(101, 5, 105)).plan
    lone, several = (len(np.unique(plan.forms[: plan.swept, -1], axis=0)) for plan in plans)
    assert lone == 1 < several and plans[0].swept > 10


def test_turns_are_planned_only_where_they_pay(monkeypatch):
    monkeypatch.setattr(tuning, "SAMPLE_POINTS", (512, 512))
    certificate, budget = random_code(839, 5, 475), (2 << 30) - PROCESS_BYTES
    scarce, ample = proposal(certificate, budget), proposal(certificate, 6 << 30)
    assert scarce.plan.turns and not ample.plan.turns
    assert scarce.memory + scarce.plan.list_bytes <= budget
    assert scarce.seconds < 10 * ample.seconds
    assert not proposal(random_code(7057, 4, 105), 64 << 20).plan.turns


@pytest.mark.parametrize(("q", "r", "n", "members"), [(1031, 4, 50, 12), (101, 5, 105, 20)])
def test_the_survivors_are_as_many_as_predicted(q, r, n, members, force_plan):
    force_plan(resident=members, swept=6, few_points=0)
    sieve = sieve_for(random_code(q, r, n), Run(threads=1))
    left, _ = sieve._sift(sieve.bitmaps, range(members), (range(100), None), np.zeros(1, dtype=np.int32))
    assert 0.5 < sum(map(len, left)) / (100 * q * q * predicted(q, r, n, True, n).left[members]) < 2


@pytest.fixture
def work(monkeypatch):
    """Counts the points that get the direct test."""
    counts, find_supports = collections.Counter(), engine.find_supports

    def counting(columns, points, *rest):
        counts["direct"] += len(points)
        return find_supports(columns, points, *rest)

    monkeypatch.setattr(engine, "find_supports", counting)
    return counts


def test_one_of_six_planes_strikes_nearly_everything(work):
    plan = proposal(SIX_PLANES).plan
    assert plan.thorough and plan.swept == 31
    assert verify(SIX_PLANES, engine="sieve") and work["direct"] < 10_000


@pytest.mark.parametrize("place", [150, 258])
def test_a_few_columns_on_which_everything_depends_are_found(place, work, monkeypatch):
    """A whole line and two more points: each covering plane holds those two."""
    monkeypatch.setattr(tuning, "SAMPLED_SECONDS", 0)
    line = [[1, t, 0, 0] for t in range(257)] + [[0, 1, 0, 0]]
    certificate = code(field_of(257), [*line[:place], [0, 0, 1, 0], [0, 0, 0, 1], *line[place:]])
    assert verify(certificate, engine="sieve") and work["direct"] < 10_000


@pytest.mark.parametrize("memory", [None, 3 << 20])
@pytest.mark.parametrize(("r", "n"), [(4, 9), (5, 30)])
def test_points_of_a_subgeometry_give_the_exhaustive_count(r, n, memory, monkeypatch):
    monkeypatch.setattr(tuning, "SAMPLED_SECONDS", 0)
    monkeypatch.setattr(tuning, "SURPRISE", 0)
    field, rng = field_of(27), np.random.default_rng(r)
    points = {tuple(arithmetic(field).scaled(v)) for v in itertools.product(range(3), repeat=r) if any(v)}
    certificate = code(field, rng.permutation(sorted(points))[:n])
    assert propose(frame_of(certificate), True, Run()).plan.thorough
    assert uncovered(certificate, memory=memory) == uncovered(certificate, "exhaustive") > 0
