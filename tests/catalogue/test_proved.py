"""Each report says what the Lean checker accepted, and takes that from proved.jsonl alone."""

import csv
import io
import itertools
import json

import pytest

from covercert import audit, bound, cite, published, table
from covercert.auditing import summary
from covercert.auditing.inequalities import INEQUALITIES


def test_bound_speaks_of_the_certificate_that_it_names(shipped):
    assert bound(101).proved is None
    shipped.prove(shipped.add(101, 20))
    assert json.loads(bound(101).to_json())["proved"] is True
    assert "covercert verify --engine lean " in bound(101).describe()
    shipped.add(101, 19)
    assert (bound(101).certified, bound(101).proved, bound(101).proved_length) == (19, False, 20)


def test_a_line_of_another_engine_or_without_the_ledger_counts_for_nothing(shipped):
    shipped.prove(shipped.add(101, 19), engine="sieve")
    shipped.prove(shipped.add(101, 18, verdict=None))
    assert (bound(101).certified, bound(101).proved) == (19, False)


def test_a_tie_goes_to_the_proved_code(shipped):
    shipped.add(101, 19)
    proved = shipped.prove(shipped.add(101, 19, d=4))
    assert bound(101).sha256 == proved.sha256


@pytest.mark.parametrize("format", ["latex", "bibtex", "rst", "md"])
def test_a_citation_says_it_either_way(shipped, format):
    certificate = shipped.add(101, 19)
    assert "but not with its checker" in cite(101, format=format)
    shipped.prove(certificate)
    assert ", with its checker proved correct in Lean" in cite(101, format=format)


def test_each_column_of_a_table_has_its_own_answer(shipped):
    shipped.prove(shipped.add(101, 18, d=4))
    shipped.add(101, 19)
    rows = {row["q"]: row for row in csv.DictReader(io.StringIO(table(4, format="csv")))}
    assert [rows[q][name] for q in ("101", "103") for name in ("proved", "proved_d5")] == [
        "yes",
        "no",
        "",
        "",
    ]


def test_a_theorem_counts_any_proved_code_that_meets_it(shipped):
    shipped.add(101, 18)
    shipped.prove(shipped.add(101, 20))
    shipped.add(103, 18)
    shipped.prove(shipped.add(103, 40))
    assert audit("theorem-2.1-1i")["theorem-2.1-1i"].proved == (101,)


def test_the_summary_says_all_only_for_all(shipped):
    def share():
        (row,) = summary.rows(audit("proposition-5.1-i").findings)
        return row.lean

    codes = [shipped.add(q, 6, r=5, d=4) for q in INEQUALITIES["proposition-5.1-i"].orders]
    assert share() == "none"
    for code in codes[1:]:
        shipped.prove(code)
    assert share() == "93%"
    shipped.prove(codes[0])
    assert share() == "all"


def test_an_engine_without_reverify_is_refused(command):
    result = command("audit", "--engine", "sieve")
    assert result.exit_code == 2 and "--reverify" in result.stderr


@pytest.mark.parametrize("table, r", [(4, 4), (5, 5)])
def test_the_shortest_codes_of_the_papers_ranges_are_proved(whole_catalogue, table, r):
    missing = []
    for q, distance in itertools.product(published.lengths(table), (None, 5)):
        shortest, proved = (c.shortest(q, r, distance) for c in (whole_catalogue, whole_catalogue.proved))
        if shortest and not (proved and proved.length == shortest.length):
            missing.append((q, distance))
    assert not missing, f"run covercert campaign {table} --verify --engine lean -o certificates"
