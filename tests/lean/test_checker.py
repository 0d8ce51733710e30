"""The real proved checker against the other engines.

The theorem rules out a false acceptance by ``check``. These tests are for the rest: that it accepts what is
true, and that the program reads a file as Python does.
"""

import dataclasses
import json
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from covercert import published
from covercert_verifier import Certificate, Claims, Field, from_dict, load, measure, verify
from covercert_verifier.proved import build

pytestmark = pytest.mark.lean

DATA = Path(__file__).parents[1] / "data"
COUNTED = [json.loads(line) for line in (DATA / "uncovered_counts.jsonl").read_text().splitlines()]
FIELDS = [Field(2), Field(3), Field(2, 2, (1, 1, 1)), Field(5), Field(7), Field(3, 2, (1, 0, 1))]


@pytest.fixture(scope="session", autouse=True)
def program():
    if not shutil.which("lake"):
        (pytest.fail if os.environ.get("COVERCERT_REQUIRE_TOOLS") else pytest.skip)("needs Lean")
    return build.program()


@pytest.fixture
def alone(program, tmp_path):
    """Run the program on a certificate, or on the text of a file."""

    def run(certificate, *options):
        text = certificate if isinstance(certificate, str) else certificate.to_json()
        (tmp_path / "code.json").write_text(text, encoding="utf-8")
        return subprocess.run([program, tmp_path / "code.json", *options], capture_output=True, text=True)

    return run


def symmetric(r, low):
    """The first shipped code from this q on whose symmetry fixes a line."""
    paths = sorted(published.CERTIFICATES.glob(f"r{r}/best*/*.json"), key=lambda path: path.name)
    codes = (load(path) for path in paths if int(path.stem[1:]) >= low)
    return next(code for code in codes if "line" in (code.symmetry or {}))


def without(code, j):
    columns = code.columns[:j] + code.columns[j + 1 :]
    return dataclasses.replace(
        code, claims=dataclasses.replace(code.claims, length=len(columns)), columns=columns
    )


def test_the_examples_build_and_the_kernel_replays_every_proof():
    lake = build.find_lake()
    for words in ["build"], ["env", "leanchecker", "Covercert"]:
        done = subprocess.run(
            [lake, *words],
            cwd=build.folder(lake),
            env=build.environment(lake),
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("case", COUNTED, ids=lambda case: f"{case['uncovered']} holes")
def test_a_code_is_accepted_exactly_if_it_has_no_hole(case):
    report = verify(from_dict(case["certificate"]), engine="lean")
    assert (report.verdict, report.engine) == ("refuted" if case["uncovered"] else "verified", "lean")


@pytest.mark.parametrize("case", [case for case in COUNTED if case["uncovered"] == 1])
def test_a_single_hole_is_found_wherever_the_basis_puts_it(alone, case):
    code, shuffle = from_dict(case["certificate"]), random.Random(0).sample
    for memory in ["3500", "3500", "3500", "1", "0"][: 5 if code.field.q < 30 else 4]:
        rows = shuffle(range(code.claims.codimension), code.claims.codimension)
        columns = [[column[i] for i in rows] for column in shuffle(code.columns, code.claims.length)]
        done = alone(dataclasses.replace(code, columns=columns), "--memory", memory)
        assert done.returncode == 3 and "no three columns give" in done.stdout + done.stderr


def test_random_matrices_of_every_distance_get_the_verdict_of_the_exhaustive_engine(alone):
    generator, accepted = random.Random(0), set()
    matrices = [(Field(2), [[int(i == j or j == 5) for i in range(5)] for j in range(6)])]
    matrices += [(Field(3), [[int(i == j or j == 4) for i in range(4)] for j in range(5)])]
    for _ in range(150):
        field, r = generator.choice(FIELDS), generator.choice([4, 5])
        n = r + generator.randrange(1, 3 + field.q * (r - 3))
        matrices.append((field, [[generator.randrange(field.q) for _ in range(r)] for _ in range(n)]))
    for field, columns in matrices:
        truth, r = measure(field, columns), len(columns[0])
        for d in truth.minimum_distance - 1, truth.minimum_distance, truth.minimum_distance + 1:
            true = (truth.codimension, truth.minimum_distance, truth.covering_radius) == (r, d, 3)
            done = alone(Certificate(field, Claims(len(columns), r, d, 3), columns))
            assert done.returncode == (0 if true else 3), (field, columns, d, done.stdout)
            accepted |= {d} if true else set()
    assert accepted == {1, 2, 3, 4, 5, 6}


@pytest.mark.parametrize(("r", "low"), [(4, 100), (4, 256), (4, 343), (5, 29), (5, 64)])
def test_a_stated_symmetry_is_used_and_is_not_needed(r, low):
    code = symmetric(r, low)
    reports = [verify(code, engine="lean", use_symmetry=use) for use in (True, False)]
    assert [(report.verdict, report.symmetry_used) for report in reports] == [
        ("verified", True),
        ("verified", False),
    ]


@pytest.mark.parametrize("fault", ["singular", "no permutation", "moved line", "no line"])
def test_a_false_symmetry_is_malformed_for_both(alone, fault):
    code = symmetric(4, 100)
    symmetry = json.loads(json.dumps(code.symmetry))
    if fault == "singular":
        symmetry["generators"][0][0] = [0, 0, 0, 0]
    elif fault == "no permutation":
        symmetry["generators"].append([[1, 1, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    else:
        symmetry["line"] = [[1, 2, 3, 4], [1, 2, 3, 4] if fault == "no line" else [5, 1, 7, 2]]
    code = dataclasses.replace(code, symmetry=symmetry)
    assert alone(code).returncode == 2
    assert verify(code, engine="lean").verdict == verify(code).verdict == "malformed"


def test_with_any_column_removed_the_engines_agree():
    code = symmetric(4, 100)
    for j in range(code.claims.length):
        for use in True, False:
            lean, auto = (verify(without(code, j), engine=e, use_symmetry=use) for e in ("lean", "auto"))
            assert lean.verdict == auto.verdict != "undecided"


def test_bitmaps_that_take_turns_give_the_same_answers(alone):
    code = load(published.CERTIFICATES / "r5/lexi/q0101.json")
    for certificate, status in (code, 0), (without(code, code.claims.length - 1), 3):
        done = alone(certificate, "--memory", "4")
        assert done.returncode == status and " 1 turns" not in done.stderr and " turns" in done.stderr


def orbit(code, j):
    """The numbers of the columns that the symmetry takes column j to, over a prime field."""
    p = code.field.p

    def point(v):
        return tuple(np.array(v) * pow(next(int(x) for x in v if x), -1, p) % p)

    numbers, found = {point(column): i for i, column in enumerate(code.columns)}, [j]
    for i in found:
        images = {numbers[point(np.dot(g, code.columns[i]) % p)] for g in code.symmetry["generators"]}
        found += images.difference(found)
    return found


@pytest.mark.parametrize(("r", "low"), [(4, 1009), (5, 101)])
def test_holes_outlast_bundles_and_moves(alone, r, low):
    """A whole orbit of columns is left out, so that the symmetry still holds."""
    codes = (symmetric(r, q) for q in range(low, 2 * low, 10))
    code = next(
        c for c in codes if c.field.m == 1 and re.search(r"of \[\d.* [1-9]\d* moves", alone(c).stderr)
    )
    assert alone(code).returncode == 0
    for j in sorted(orbit(code, 0), reverse=True):
        code = without(code, j)
    assert verify(code).verdict == verify(code, engine="lean").verdict == "refuted"


def test_the_plan_does_not_count_on_moves_that_only_exchange_the_bundled_columns(program):
    """The bundles of this code come from 90 columns in short orbits, whose bitmaps leave too many points."""
    command = [program, published.CERTIFICATES / "r5/best/q0797.json", "--memory", "8000"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        plan = process.stderr.readline()
        process.kill()
    assert int(re.search(r"(\d+) bitmaps", plan)[1]) > 90, plan


def test_a_code_with_much_structure_is_accepted():
    assert verify(DATA / "six_planes_q125.json", engine="lean")


def test_alone_it_prints_what_it_proved(alone):
    done = alone("\ufeff" + (published.CERTIFICATES / "r4/lexi/q0016.json").read_text().replace("\n", "\r\n"))
    assert (done.returncode, done.stdout) == (
        0,
        "proved: over GF(2^4) with modulus [1, 0, 0, 1, 1], the columns are a parity-check matrix of a code "
        "of length 9, codimension 4, minimum distance 5 and covering radius 3\n",
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"length": 9', '"length": 8, "length": 9'),
        ('"length": 9', '"length": 9.0'),
        ('"length": 9', '"length": 09'),
        ('"length": 9', '"length": 9, "perfect": true'),
        ('"length": 9,', ""),
        ("covercert/1", "covercert/2"),
        ("[1, 0, 0, 1, 1]", "[1, 0, 1, 0, 1]"),
        ("[1, 0, 0, 1, 1]", "[1, 0, 0, 1, 1, 0]"),
        ('"p": 2, "m": 4, "modulus": [1, 0, 0, 1, 1]', '"p": 16, "m": 1'),
        ('"p": 2, "m": 4, "modulus": [1, 0, 0, 1, 1]', '"p": 4, "m": 2, "modulus": [1, 1, 1]'),
        ("[0, 0, 0, 1]", "[0, 0, 0, 17]"),
        ("[0, 0, 0, 1]", "[0, 0, 0, -1]"),
        ("[0, 0, 0, 1]", "[0, 0, 0, 1, 0]"),
        ("\n}", "\n} {}"),
    ],
)
def test_what_python_calls_malformed_the_program_does_too(alone, tmp_path, old, new):
    text = (published.CERTIFICATES / "r4/lexi/q0016.json").read_text()
    assert old in text
    assert alone(text.replace(old, new)).returncode == verify(tmp_path / "code.json").exit_status == 2


def test_the_program_does_not_outlive_its_caller(program):
    command = [program, published.CERTIFICATES / "r4/lexi/q7057.json", "--attached"]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=60)
    assert (done.returncode, done.stdout) == (3, b"")
