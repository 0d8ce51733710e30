"""``campaign --verify --engine lean``. Another engine plays Lean; test_catalogue.py runs the real one."""

import dataclasses
import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import covercert
import covercert_verifier
from covercert import ledger, published
from covercert.campaign import proving
from covercert.campaign.symmetry import longest_orbit
from covercert_verifier import Certificate, Report
from covercert_verifier.checking import lean as lean_engine
from covercert_verifier.proved import build, program

LEAN = ("--verify", "--engine", "lean")


@pytest.fixture
def lean(monkeypatch, bench):
    """The certificates that Lean is asked about. ``answers`` overrules it, by hash."""
    verify, asked = covercert_verifier.verify, type("Asked", (list,), {"answers": {}})()

    def stand_in(code, engine="auto", **options):
        if engine != "lean":
            return verify(code, engine=engine, **options)
        asked.append(code)
        answer = asked.answers.get(code.sha256)
        if isinstance(answer, BaseException):
            raise answer
        return dataclasses.replace(verify(code), engine="lean") if answer is None else answer

    monkeypatch.setattr(covercert_verifier, "verify", stand_in)
    monkeypatch.setattr(build, "program", lambda: None)
    return asked


def shelve(**families):
    """File codes under out/ with their ledger lines."""
    for family, code in families.items():
        file = f"r{code.claims.codimension}/{family.replace('_', '-')}/q{code.field.q:04d}.json"
        Path("out", file).parent.mkdir(parents=True, exist_ok=True)
        code.save(Path("out", file))
        line = {"sha256": code.sha256, "file": file, "verdict": "verified", "engine": "sieve"}
        with open("out/ledger.jsonl", "a") as lines:
            print(json.dumps(line | {"version": "0.2.1", "seconds": 1.0}), file=lines)


def shipped(file):
    return covercert.load(published.CERTIFICATES / file)


def proved_files():
    return [json.loads(text)["file"] for text in ledger.raw_lines("out", ledger.PROVED)]


def catalogue():
    return {path: path.read_bytes() for path in [Path("out/ledger.jsonl"), *Path("out").glob("r*/*/*")]}


def test_a_shortest_code_and_a_shortest_of_distance_5_are_proved_once(cli, lean, codes):
    longer = Certificate(
        codes[9, 5].field, dataclasses.replace(codes[9, 5].claims, length=10), codes[10, 3].columns
    )
    lean.answers[longer.sha256] = Report("verified", sha256=longer.sha256, engine="lean")
    shelve(lexi=longer, best=codes[9, 3], best_d4=codes[10, 4])
    before = catalogue()
    for remark in "0 in proved.jsonl already, 2 to do", "2 in proved.jsonl already, 0 to do":
        result = cli("campaign", 4, "--q", 13, "-o", "out", *LEAN)
        assert (result.exit_code, remark in result.stderr, len(lean)) == (0, True, 2)
        assert "Table 4, shortest codes of distance 5: 1 of 1 proved" in result.stdout
    assert (proved_files(), catalogue()) == (["r4/best/q0013.json", "r4/lexi/q0013.json"], before)
    for line in ledger.proved("out").values():
        assert list(line) == ["sha256", "file", "verdict", "engine", "version", "seconds"]
    assert cli("campaign", 1, 4, "--q", 13, "--distance", 4, "-o", "out", *LEAN).exit_code == 0
    assert lean[2:] == [codes[10, 4]]


def test_a_tie_goes_to_distance_5_unless_another_is_proved(cli, lean, codes):
    shelve(best=codes[9, 3], lexi=codes[9, 5])
    assert cli("campaign", 1, 4, "--q", 13, "-o", "out", *LEAN).exit_code == 0
    assert lean == [codes[9, 5]]
    shutil.rmtree("out")
    shelve(best=codes[9, 3])
    assert cli("campaign", 4, "--q", 13, "-o", "out", *LEAN).exit_code == 3  # it has none of distance 5
    shelve(lexi=codes[9, 5])
    assert cli("campaign", 4, "--q", 13, "--distance", 3, "-o", "out", *LEAN).exit_code == 0
    assert lean[1:] == [codes[9, 3]]


def test_the_larger_symmetry_wins_a_tie_and_costs_less(cli):
    frame = proving.TRIAL
    cycle = [[0, 0, 0, 2], [1, 0, 0, 2], [0, 1, 0, 2], [0, 0, 1, 2]]
    swap = [[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    shear = [[1, 1, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    stated = [
        Certificate(
            frame.field, frame.claims, frame.columns[turn:] + frame.columns[:turn], None, {"generators": [g]}
        )
        for turn, g in enumerate([swap, cycle, shear])
    ]
    assert [longest_orbit(code) for code in [frame, *stated]] == [1, 2, 5, 1]
    shelve(best_d5=stated[0], lexi=stated[1], invlexi=stated[2])
    result = cli("campaign", 4, "--q", 3, "-o", "out", "--dry-run", *LEAN)
    assert "d = 5: r4/lexi/q0003.json" in result.stdout and "1 entries" in result.stdout
    assert not Path("out/.campaign").exists()


def test_a_symmetry_without_a_line_is_expected_to_save_nothing(cli):
    code, lines = shipped("r4/best-d5/q7057.json"), []
    for symmetry in code.symmetry, {"generators": code.symmetry["generators"]}, None:
        shelve(best_d5=Certificate(code.field, code.claims, code.columns, None, symmetry))
        lines.append(cli("campaign", 4, "--q", 7057, "-o", "out", "--dry-run", *LEAN).stdout)
    assert lines[0] != lines[1] == lines[2]


def test_the_cheapest_goes_first_an_interrupted_run_resumes_and_perfect_codes_are_left_out(cli, lean):
    first, second = shipped("r4/lexi/q0007.json"), shipped("r4/lexi/q0031.json")
    for code in second, first, shipped("r4/lexi/q0002.json"):
        shelve(lexi=code)
    lean.answers[second.sha256] = KeyboardInterrupt()
    words = ("campaign", 1, "--q", "2,7,31", "-o", "out", *LEAN)
    assert (cli(*words).exit_code, proved_files()) == (3, ["r4/lexi/q0007.json"])
    lean.answers.clear()
    assert (cli(*words).exit_code, lean) == (0, [first, second, second])


@pytest.mark.parametrize(
    ("answer", "status", "words", "goes_on"),
    [
        (Report("refuted", reason="a hole"), 1, "THE CHECKERS DISAGREE", False),
        (Report("undecided", reason="the checkers disagree: no hole"), 3, "THE CHECKERS DISAGREE", False),
        (Report("malformed", reason="a false symmetry"), 3, "THE CHECKERS DISAGREE", False),
        (Report("undecided", reason="out of memory"), 3, "out of memory", True),
        (Report("verified", engine="lean", sha256="other"), 3, "another certificate", False),
    ],
)
def test_what_lean_does_not_accept_is_neither_recorded_nor_touched(cli, lean, answer, status, words, goes_on):
    first, second = shipped("r4/lexi/q0007.json"), shipped("r4/lexi/q0031.json")
    shelve(lexi=first)
    shelve(lexi=second)
    before, lean.answers[first.sha256] = catalogue(), answer
    result = cli("campaign", 1, "--q", "7,31", "-o", "out", *LEAN)
    assert (result.exit_code, words in result.output, catalogue()) == (status, True, before)
    assert proved_files() == ["r4/lexi/q0031.json"] * goes_on


@pytest.mark.parametrize("others_decide", [True, False])
def test_the_verifier_s_own_words_for_a_refusal_stop_the_campaign(cli, bench, monkeypatch, others_decide):
    refusal = SimpleNamespace(proves=lambda _: False, declined=True, line="not accepted")
    monkeypatch.setattr(build, "program", lambda *_: None)
    monkeypatch.setattr(program, "ask", lambda *_: refusal)
    if not others_decide:
        decide = lean_engine.decide_in_lean
        monkeypatch.setattr(
            lean_engine,
            "decide_in_lean",
            lambda *given: decide(*given[:-1], lambda: Report(reason="no time")),
        )
    shelve(lexi=shipped("r4/lexi/q0007.json"))
    result = cli("campaign", 1, "--q", 7, "-o", "out", *LEAN)
    assert (result.exit_code, "THE CHECKERS DISAGREE" in result.stderr) == (3, True), result.output
    assert ("no time" in result.stderr) != others_decide


def test_without_lean_it_stops_at_once(cli, bench, monkeypatch):
    for q in "07", "11", "31":
        shelve(lexi=shipped(f"r4/lexi/q00{q}.json"))
    before = catalogue()
    monkeypatch.setenv("PATH", "")
    result = cli("campaign", 1, "--q", "7,11,31", "-o", "out", *LEAN)
    assert (result.exit_code, "cannot run: the lean engine needs Lean" in result.stderr) == (3, True)
    assert (result.stdout.count("is undecided"), proved_files(), catalogue()) == (1, [], before)


def test_a_replaced_code_loses_its_line_and_is_kept(cli, lean, bench, codes):
    shelve(best_d5=codes[9, 5])
    cli("campaign", 4, "--q", 13, "-o", "out", *LEAN)
    bench.found = [codes[8, 5]]
    assert (cli("campaign", 4, "--q", 13, "-o", "out").exit_code, proved_files()) == (0, [])
    assert [covercert.load(path) for path in Path("out/.campaign/rejected").iterdir()] == [codes[9, 5]]


def test_the_installed_catalogue_is_checked_whatever_it_records(cli, lean, codes, monkeypatch, tmp_path):
    shelve(lexi=codes[9, 5])
    cli("campaign", 1, "--q", 13, "-o", "out", *LEAN)
    Path("out/proved.jsonl").write_text(recorded := Path("out/proved.jsonl").read_text() + "damaged\n")
    monkeypatch.setattr(published, "CERTIFICATES", tmp_path / "out")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for runs in 2, 3:
        result = cli("campaign", 1, "--q", 13, *LEAN)
        assert (result.exit_code, len(lean), "1 of 1 proved" in result.stdout) == (0, runs, True)
    assert Path("out/proved.jsonl").read_text() == recorded


@pytest.mark.parametrize(
    "words", ["1 --engine lean", "1 --verify --engine sieve", "1 --verify --engine lean --distance 5"]
)
def test_misuse_exits_2(cli, words):
    assert cli("campaign", *words.split()).exit_code == 2
