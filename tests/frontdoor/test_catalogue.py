"""The certificates that ship: all against the ledger; the cheap ones and a sample against the verifier."""

import json
import os
import random
import shutil
import subprocess

import pytest

import covercert
from covercert import ledger, published
from covercert.campaign.folder import FAMILIES, file_name, suits
from covercert.campaign.plan import TABLES
from covercert_verifier.command.files import files_below

ROOT = published.CERTIFICATES
WEIGHT = {4: 1, 5: 4}  # a point of PG(4, q) costs about four of PG(3, q)
UNSIEVED_WEIGHT = 10_000  # for any other codimension
CHEAP = 300_000_000  # weighted points: q up to 669 for r = 4, and 93 for r = 5
SHARES = 4  # so that several cores can take the cheap certificates
# A sample's budget is in the seconds that the ledgers record. So a commit picks the same certificates on any
# machine, and the cost does not grow with the catalogue.
LARGE_COUNT, LARGE_SECONDS = 5, 8
PROVED_COUNT, PROVED_SECONDS = 12, 12  # for each codimension
PERFECT = ("r4/lexi/q0002.json", "r5/lexi/q0003.json")


@pytest.fixture(scope="module")
def catalogue():
    skipped = []
    paths = list(files_below(ROOT, skipped.append))
    assert not [remark for remark in skipped if ".campaign" not in remark]
    return {path.relative_to(ROOT).as_posix(): covercert.load(path) for path in paths}


def cost(certificate):
    r = certificate.claims.codimension
    return WEIGHT.get(r, UNSIEVED_WEIGHT) * certificate.field.q ** (r - 1)


def commit():
    """The commit's hash or, outside a checkout, the ledger, which changes with the catalogue."""
    try:
        return subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return (ROOT / ledger.NAME).read_bytes()


def sample(lines, count, budget):
    """Files of these ledger lines, chosen by the commit. A resumed check's line has only part of its time."""
    costs = {line["file"]: line["seconds"] for line in lines if not line.get("checkpoint_used")}
    files, chosen = sorted(costs), []
    random.Random(commit()).shuffle(files)
    for file in files:
        if len(chosen) < count and costs[file] <= budget:
            chosen.append(file)
            budget -= costs[file]
    print("chosen:", *chosen)
    return chosen


def failures(catalogue, files, **options):
    assert files
    reports = {file: covercert.verify(catalogue[file], **options) for file in files}
    return {file: report.describe() for file, report in reports.items() if report.verdict != "verified"}


def test_files_and_ledger_lines_match_one_to_one(catalogue):
    lines = [json.loads(text) for text in ledger.raw_lines(ROOT)]
    assert lines
    assert {line["verdict"] for line in lines} == {"verified"}
    assert all({"engine", "version", "seconds"} <= line.keys() for line in lines)
    recorded = sorted((line["file"], line["sha256"]) for line in lines)
    assert recorded == sorted((file, certificate.sha256) for file, certificate in catalogue.items())


def test_each_file_name_tells_the_truth(catalogue):
    for file, certificate in catalogue.items():
        claims, family = certificate.claims, file.split("/")[1]
        if file.startswith("constructed/"):
            assert file == f"constructed/r{claims.codimension}/q{certificate.field.q:04d}.json"
            assert claims.covering_radius == 3, file
            continue
        assert family in FAMILIES[claims.codimension], file
        assert file == file_name(claims.codimension, family, certificate.field.q)
        assert suits(family, certificate), file
        assert claims.covering_radius == (2 if file in PERFECT else 3), file
        if family in ("lexi", "invlexi"):
            assert certificate.provenance["method"] == family, file


@pytest.mark.parametrize("table", [1, 2, 3])
def test_every_leximatrix_of_the_paper_is_there(catalogue, table):
    r, family = TABLES[table]
    assert {file_name(r, family, q) for q in published.lengths(table)} <= catalogue.keys()


def test_each_line_of_the_proved_checker_has_the_hash_of_its_file(catalogue):
    lines = [json.loads(text) for text in ledger.raw_lines(ROOT, ledger.PROVED)]
    assert len({line["file"] for line in lines}) == len(lines)
    for line in lines:
        assert (line["verdict"], line["engine"]) == ("verified", "lean") and {
            "version",
            "seconds",
        } <= line.keys()
        assert catalogue[line["file"]].sha256 == line["sha256"], line["file"]


@pytest.mark.parametrize("share", range(SHARES))
def test_every_cheap_certificate_verifies(catalogue, share):
    cheap = sorted((code.field.q, file) for file, code in catalogue.items() if cost(code) <= CHEAP)
    orders = sorted({q for q, _ in cheap})[share::SHARES]  # codes over one field share its tables
    assert not failures(catalogue, [file for q, file in cheap if q in orders], threads=1)


def test_larger_certificates_chosen_by_the_commit_verify(catalogue):
    larger = [line for line in ledger.lines(ROOT) if cost(catalogue[line["file"]]) > CHEAP]
    assert not failures(catalogue, sample(larger, LARGE_COUNT, LARGE_SECONDS))


@pytest.fixture
def lake():
    if not shutil.which("lake"):
        (pytest.fail if os.environ.get("COVERCERT_REQUIRE_TOOLS") else pytest.skip)("needs Lean")


@pytest.mark.lean
@pytest.mark.parametrize("codimension", [4, 5])
def test_the_proved_checker_accepts_again_a_sample_of_what_it_recorded(catalogue, lake, codimension):
    lines = [line for line in ledger.proved(ROOT).values() if line["file"].startswith(f"r{codimension}")]
    assert not failures(catalogue, sample(lines, PROVED_COUNT, PROVED_SECONDS), engine="lean")


@pytest.mark.lean
def test_a_campaign_records_what_the_proved_checker_accepts(cli, lake):
    shutil.copytree(
        ROOT / "r4", "mine/r4", ignore=lambda _, names: [n for n in names if n > "q0032" and n[0] == "q"]
    )
    shutil.copy(ROOT / ledger.NAME, "mine")
    result = cli(
        "campaign", 1, 4, "--q", "2,27..31", "--verify", "--engine", "lean", "-o", "mine", "--jobs", 2
    )
    assert (result.exit_code, "Table 4, shortest codes: 4 of 4 proved" in result.stdout) == (0, True), (
        result.output
    )
    proved = ledger.proved("mine")
    assert len(proved) >= 7 and all(
        covercert.load(f"mine/{line['file']}").sha256 == key for key, line in proved.items()
    )


@pytest.mark.lean
def test_audit_and_cite_can_have_the_proved_checker_repeat_its_check(cli, lake, monkeypatch):
    from covercert_verifier.proved import program

    runs, start = [], subprocess.Popen
    monkeypatch.setattr(program.subprocess, "Popen", lambda *a, **k: runs.append(a) or start(*a, **k))
    for command in ("audit", "proposition-4.3", "--reverify"), ("cite", 13):
        runs.clear()
        result = cli(*command, "--engine", "lean")
        assert result.exit_code == 0 and runs, result.output
