import copy
import dataclasses
import re
import runpy
from pathlib import Path

import pytest

from covercert.catalogue.store import Catalogue

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def tool():
    return runpy.run_path(str(ROOT / "tools" / "readme.py"))


def test_its_numbers_and_figure_are_the_catalogues(tool, whole_catalogue):
    assert tool["refresh"](ROOT, whole_catalogue, write=False) == [], "run python tools/readme.py"


def test_other_numbers_are_noticed_and_rewritten(tool, mixed, tmp_path):
    (tmp_path / "README.md").write_text(README, encoding="utf-8")
    (tmp_path / tool["FIGURE"]).parent.mkdir(parents=True)
    (tmp_path / tool["FIGURE"]).write_bytes((ROOT / tool["FIGURE"]).read_bytes())
    assert tool["refresh"](tmp_path, Catalogue(mixed), write=True) == ["README.md", tool["FIGURE"]]
    assert tool["refresh"](tmp_path, Catalogue(mixed), write=False) == []
    assert "prove 0 of the 12 bounds" in (tmp_path / "README.md").read_text(encoding="utf-8")


def test_it_says_every_bound_only_when_no_field_is_missing(tool, as_printed):
    whole = Catalogue(as_printed)
    for unproved in (None, 7057):
        catalogue = copy.copy(whole)
        catalogue._hold([dataclasses.replace(entry, proved=entry.q != unproved) for entry in whole.entries])
        assert ("Every bound of the paper" in tool["Parts"](catalogue).fill(README)) == (unproved is None)


def test_ci_runs_its_test_command_word_for_word():
    (line,) = (line for line in README.splitlines() if line.endswith("tox -e tests"))
    assert line in (ROOT / ".ci" / "run").read_text()


def test_it_links_every_page_and_no_missing_one():
    links = set(re.findall(r"\]\((?!https:)([^)#]+)", README))
    assert [link for link in links if not (ROOT / link).exists()] == []
    pages = {f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md")}
    assert pages - links == {"docs/index.md"}
