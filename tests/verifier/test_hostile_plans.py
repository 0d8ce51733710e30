"""Whatever the sieve's planner and its tuning say, a code with a single hole is never verified."""

import dataclasses
import itertools

import numpy as np
import pytest

from covercert_verifier import verify
from covercert_verifier.checking.running import Run
from covercert_verifier.core.errors import FalseSymmetry
from covercert_verifier.core.matrix import Matrix
from covercert_verifier.core.sieve.plan import Plan
from covercert_verifier.core.sieve.shards import sieve_holes
from covercert_verifier.core.symmetry import Symmetry, checked_symmetry
from covercert_verifier.planning import tuning as general_tuning
from covercert_verifier.planning.sieve import PLANNER, Planner, tuning

from .geometry import COUNTED
from .test_symmetry import invariant_code

#: The smallest with four rows, and with five.
ONE_HOLE = [
    min((c for c, holes in COUNTED if holes == 1 and len(c.columns[0]) == r), key=lambda c: c.field.q)
    for r in (4, 5)
]


def matrix_of(certificate):
    return Matrix(certificate.field, certificate.columns)


class Liar(Planner):
    """Gives honest advice, but for the changes. Each is a value, or a function of the honest one."""

    def __init__(self, **changes):
        self.changes = changes

    def _told(self, name, honest):
        change = self.changes.get(name, honest)
        return change(honest) if callable(change) else change

    def basis(self, *given):
        return self._told("basis", super().basis(*given))

    def ranges(self, *given):
        return self._told("ranges", super().ranges(*given))

    def plan(self, *given):
        plan = dataclasses.replace(super().plan(*given), resident=4, swept=3, block_bands=9)
        return Plan(**{name: self._told(name, value) for name, value in vars(plan).items()})


def flattened(forms):
    """Maps that still take their centres to 0, but whose A has lost a rank."""
    forms = forms.copy()
    forms[:, 0] = forms[:, 1] if forms.shape[1] == 4 else ONE_HOLE[0].field.q - 1
    return forms


def outcome(certificate, planner, symmetry=None, distribute=None):
    """The number of holes, or the error."""
    try:
        return sieve_holes(matrix_of(certificate), symmetry, True, Run(1), planner, distribute).count
    except Exception as error:
        return error


@pytest.mark.parametrize("certificate", ONE_HOLE)
@pytest.mark.parametrize(
    "changes",
    [
        {"basis": lambda basis: basis[:, [0, *range(len(basis) - 1)]]},
        {"basis": lambda basis: basis[:, 1:]},
        {"basis": lambda basis: basis - 1000},
        {"members": lambda members: members[::-1]},
        {"members": lambda members: [-1, *members[1:]]},
        {"joined": [0, 1, 1000]},
        {"test_order": lambda order: order[1:]},
        {"test_order": lambda order: [order[1], *order[1:]]},
        {"forms": lambda forms: forms[:2]},
        {"forms": lambda forms: np.full_like(forms, forms.max())},
        {"forms": lambda forms: forms - 1000},
        {"forms": flattened},
        {"swept": 5},
        {"swept": -1},
        {"resident": 1000},
        {"strip_bands": 0},
        {"strip_bands": 2**40},
        {"task_slabs": -1},
        {"few_points": -2},
        {"spare_points": -1},
        {"turns": [3]},
        {"turns": [2], "resident": 3},
        {"turns": [0, 3], "resident": 3},
        {"turns": [4, -1], "resident": 3},
        {"turns": [1, 2], "resident": 3, "block_bands": 0},
    ],
    ids=lambda changes: "-".join(changes),
)
def test_unsound_advice_is_refused(certificate, changes):
    assert "the sieve's plan is unsound" in str(outcome(certificate, Liar(**changes)))


def test_random_advice_is_refused_or_finds_the_hole():
    certificate = ONE_HOLE[1]
    rng, q, found = np.random.default_rng(0), certificate.field.q, 0

    def lie(honest):
        if isinstance(honest, np.ndarray):
            return np.where(rng.random(honest.shape) < 2 / honest.size, rng.integers(q), honest)
        if isinstance(honest, list):
            return rng.permutation(honest or [1, 2])[rng.integers(2) :].tolist()
        return [-1, 0, 1, 2, 3, 8, 0.5, float("nan"), 2**62, 2**70][rng.integers(10)]

    names = ["basis", *(field.name for field in dataclasses.fields(Plan))]
    for chosen in itertools.product(names, rng.choice(names, 4)):
        result = outcome(certificate, Liar(**dict.fromkeys(chosen, lie)))
        assert result == 1 or isinstance(result, Exception), chosen
        found += result == 1
    assert found > 12


@pytest.mark.parametrize(
    "ranges",
    [
        [],
        lambda spans: spans[1:],
        lambda spans: spans[:-1],
        lambda spans: [(0, 0), *spans],
        lambda spans: [(0, 5), (3, spans[-1][1])],
        lambda spans: [(0, 10**6), (10**6, spans[-1][1])],
        lambda spans: [(0, -1), (-1, spans[-1][1])],
        lambda spans: [(0, 0.5), (0.5, spans[-1][1])],
    ],
)
def test_ranges_that_do_not_join_up_are_refused(ranges):
    assert isinstance(outcome(ONE_HOLE[0], Liar(ranges=ranges), distribute=map), Exception)


def test_a_basis_must_end_in_a_line_that_the_symmetry_fixes():
    certificate = invariant_code(31, 4, 5, 2)
    symmetry = checked_symmetry(matrix_of(certificate), certificate.symmetry)
    assert outcome(certificate, Liar(), symmetry) == outcome(certificate, PLANNER) > 0
    assert "moves the slab line" in str(outcome(certificate, Liar(basis=lambda b: b[:, ::-1]), symmetry))


def test_a_symmetry_that_was_never_checked_is_refused():
    unit = matrix_of(ONE_HOLE[0]).tables.identity(4)
    forged = Symmetry([unit[:, [1, 0, 2, 3]]], unit[:, 2:])
    assert isinstance(outcome(ONE_HOLE[0], PLANNER, forged), FalseSymmetry)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", [name for name in vars(tuning) if name.isupper()])
def test_no_tuning_value_hides_a_hole(name, monkeypatch, no_luck):
    honest = getattr(tuning, name)
    monkeypatch.setattr(general_tuning, "RECHECK_SECONDS", 0)
    monkeypatch.setattr(tuning, "SAMPLED_SECONDS", 0)
    for certificate, value in zip(itertools.cycle(ONE_HOLE), [-1, 0, 1, 10**4]):
        if isinstance(honest, dict):
            value = dict.fromkeys(honest, value)
        monkeypatch.setattr(tuning, name, (value,) * len(honest) if isinstance(honest, tuple) else value)
        report = verify(certificate, engine="sieve", distribute=map if "SHARD" in name else None, threads=1)
        assert report.verdict in ("refuted", "undecided")
