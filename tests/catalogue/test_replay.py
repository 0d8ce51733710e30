"""The plain program that gives a second opinion on a leximatrix."""

import json
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CODES = ROOT / "certificates"


@pytest.fixture(scope="module")
def tool():
    return runpy.run_path(str(ROOT / "tools" / "replay.py"))["main"]


@pytest.fixture
def replay(tool, monkeypatch):
    def run(*paths):
        monkeypatch.setattr("sys.argv", ["replay.py", *map(str, paths)])
        return tool()

    return run


def test_it_agrees_with_the_catalogue(replay, capsys):
    families = {
        "r4/lexi": (2, 7, 8, 13, 53, 81, 101),
        "r4/invlexi": (7, 13, 53, 64, 101),
        "r5/lexi": (3, 4, 25, 27, 31),
    }
    paths = [CODES / family / f"q{q:04}.json" for family, qs in families.items() for q in qs]
    assert replay(*paths) == 0
    assert capsys.readouterr().out.count("the same columns") == len(paths)


def test_the_right_columns_in_another_order_differ(replay, tmp_path, capsys):
    data = json.loads((CODES / "r4/lexi/q0053.json").read_text())
    data["columns"][-2:] = data["columns"][:-3:-1]
    (tmp_path / "code.json").write_text(json.dumps(data))
    assert replay(tmp_path / "code.json") == 1
    assert "DIFFERENT" in capsys.readouterr().out


def with_modulus(folder, modulus):
    data = json.loads((CODES / "r5/lexi/q0009.json").read_text())
    assert data["field"]["modulus"] != modulus
    data["field"]["modulus"] = modulus
    (folder / "code.json").write_text(json.dumps(data))
    return folder / "code.json"


def test_the_modulus_sets_the_order(replay, tmp_path):
    assert replay(with_modulus(tmp_path, [2, 1, 1])) == 1


@pytest.mark.parametrize("modulus", [[1, 0, 1], [2, 0, 1]])
def test_the_modulus_must_be_primitive(replay, tmp_path, modulus):
    with pytest.raises(SystemExit, match="2"):
        replay(with_modulus(tmp_path, modulus))


@pytest.mark.parametrize("name", ["r4/best-d5/q0101.json", "ledger.jsonl", "missing"])
def test_other_files_are_refused(replay, name, capsys):
    with pytest.raises(SystemExit, match="2"):
        replay(CODES / name)
    assert f"{name} is no " in capsys.readouterr().err
