"""The certificates that ship: all against the ledger, and as many as a minute allows against the verifier."""

import json
import random
import subprocess

import pytest

import covercert
from covercert import ledger, published
from covercert.campaign.folder import FAMILIES, file_name, suits
from covercert.campaign.plan import TABLES

ROOT = published.CERTIFICATES
# The budget is in points swept, so that a commit picks the same certificates on any machine.
WEIGHT = {4: 1, 5: 4}  # a point of PG(4, q) costs about four of PG(3, q)
CHEAP = 300_000_000  # q up to 669 for r = 4, and 93 for r = 5
LARGE_BUDGET = 360_000_000_000  # admits any one certificate with r = 4, and q up to 547 for r = 5
LARGE_COUNT = 5
PERFECT = ("r4/lexi/q0002.json", "r5/lexi/q0003.json")


@pytest.fixture(scope="module")
def catalogue():
    paths = sorted(path for path in ROOT.glob("r*/**/*") if path.is_file())
    return {path.relative_to(ROOT).as_posix(): covercert.load(path) for path in paths}


def cost(certificate):
    r = certificate.claims.codimension
    return WEIGHT[r] * certificate.field.q ** (r - 1)


def commit():
    """The commit's hash or, outside a checkout, the ledger, which changes with the catalogue."""
    try:
        return subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return (ROOT / ledger.NAME).read_bytes()


def failures(catalogue, files):
    assert files
    reports = {file: covercert.verify(catalogue[file]) for file in files}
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


def test_every_cheap_certificate_verifies(catalogue):
    assert not failures(catalogue, [file for file, code in catalogue.items() if cost(code) <= CHEAP])


def test_larger_certificates_chosen_by_the_commit_verify(catalogue):
    larger = [file for file, code in catalogue.items() if cost(code) > CHEAP]
    random.Random(commit()).shuffle(larger)
    chosen, spent = [], 0
    for file in larger:
        if len(chosen) < LARGE_COUNT and spent + cost(catalogue[file]) <= LARGE_BUDGET:
            chosen.append(file)
            spent += cost(catalogue[file])
    if not larger:
        pytest.skip("every certificate is cheap")
    print("chosen:", *chosen)
    assert not failures(catalogue, chosen)
