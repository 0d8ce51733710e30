import dataclasses
import errno
import json
import signal
from pathlib import Path

import pytest

import covercert
import covercert_generator
import covercert_verifier
from covercert import api, checkpoints
from covercert.cli.progress import Estimate
from covercert_generator import journal
from covercert_verifier.core.fields import uncompiled_field


@pytest.fixture
def tamper(monkeypatch):
    """Pass the generator's result through a change."""
    real = covercert_generator.generate

    def install(change):
        monkeypatch.setattr(covercert_generator, "generate", lambda q, **_: change(real(q)))

    return install


def drop_a_column(code):
    return dataclasses.replace(code, columns=code.columns[:-2])


def test_file_and_standard_output_hold_the_same_bytes_for_any_thread_count(cli):
    written, printed = (
        cli("generate", 16, "-o", "a.json", "--threads", 1),
        cli("generate", 16, "--threads", 2),
    )
    assert written.exit_code == printed.exit_code == 0
    assert Path("a.json").read_text() == printed.stdout
    assert "verified" in written.stdout and "verified" in printed.stderr
    assert covercert.load("a.json").provenance["method"] == "lexi"
    assert covercert.load("a.json").provenance["version"] == covercert.__version__


@pytest.mark.parametrize(("flags", "beside"), [([], "a.n9.json"), (["--no-verify"], "a.unverified.json")])
def test_a_shorter_code_is_overwritten_only_by_force(cli, codes, flags, beside):
    codes[8, 5].save("a.json")
    result = cli("generate", 13, "-o", "a.json", *flags)
    assert result.exit_code == 0 and "a.json is kept" in result.stderr
    assert {path.name: covercert.load(path) for path in Path().iterdir()} == {
        "a.json": codes[8, 5],
        beside: codes[9, 5],
    }
    assert cli("generate", 13, "-o", "a.json", "--force", *flags).exit_code == 0
    assert covercert.load("a.json") == codes[9, 5]


@pytest.mark.parametrize("checkpoint", ["a", "a.checkpoint"])
def test_tidying_up_after_a_named_checkpoint_removes_no_result(cli, codes, checkpoint):
    codes[8, 5].save("a.json")
    for output in "a.json", "a.unverified.json":
        assert cli("generate", 13, "-o", output, "--no-verify", "--checkpoint", checkpoint).exit_code == 0
        assert {path.name: covercert.load(path) for path in Path().iterdir()} == {
            "a.json": codes[8, 5],
            "a.unverified.json": codes[9, 5],
        }


class Killed(BaseException):
    """No handler catches this, so it leaves the files as a kill would."""


@pytest.fixture
def killed(cli, monkeypatch):
    """Run a command until it has stored its nth checkpoint."""
    monkeypatch.setattr(journal, "SECONDS_BETWEEN_STATES", 0)
    monkeypatch.setattr(checkpoints, "QUIET_SECONDS", 0)
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("cache").resolve()))
    real = checkpoints.Checkpoint.store

    def run(words, count=2):
        stored = []

        def store(self, **content):
            real(self, **content)
            stored.append(content)
            if len(stored) == count:
                raise Killed

        with monkeypatch.context() as patch, pytest.raises(Killed):
            patch.setattr(checkpoints.Checkpoint, "store", store)
            cli("generate", *words.split())

    return run


def files():
    return sorted(str(path) for path in Path().rglob("*") if path.is_file())


@pytest.mark.parametrize("place", ["", "-o a.json", "-o a.json --checkpoint c"])
@pytest.mark.parametrize("job", ["16", "16 --method d-greedy --attempts 4"])
def test_the_same_command_resumes_to_the_same_bytes(cli, killed, job, place):
    unbroken = cli("generate", *job.split()).stdout
    killed(f"{job} {place}")
    if "greedy" in job:
        (best,) = Path().rglob("*.unverified.json")
        assert covercert.verify(best)
    result = cli("generate", *job.split(), *place.split(), "--threads", 1)
    assert result.exit_code == 0 and "resuming from" in result.stderr
    assert (Path("a.json").read_text() if place else result.stdout) == unbroken
    assert files() == (["a.json"] if place else [])


@pytest.mark.parametrize("cause", ["another job", "another version", "damaged"])
def test_an_unfit_checkpoint_is_not_used(cli, killed, codes, monkeypatch, cause):
    killed(f"13 --checkpoint c --method {'invlexi' if cause == 'another job' else 'lexi'}")
    if cause == "another version":
        monkeypatch.setattr(checkpoints, "__version__", "0.0")
    if cause == "damaged":
        Path("c").write_text(Path("c").read_text().replace("[24,24,24,0]", "[24,24,0,0]"))
    result = cli("generate", 13, "--checkpoint", "c")
    assert cause in result.stderr and "resuming" not in result.stderr
    assert result.stdout == codes[9, 5].to_json()
    assert len(files()) == (cause == "another job")


def test_a_kill_during_verification_loses_nothing(cli, codes, monkeypatch):
    def kill(*_, **__):
        raise Killed

    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(covercert_verifier, "verify", kill)
        cli("generate", 13, "-o", "a.json")
    assert [covercert.load(path) for path in Path().glob("*.json")] == [codes[9, 5]]
    monkeypatch.setattr(covercert_generator, "generate", kill)
    assert cli("generate", 13, "-o", "a.json").exit_code == 0
    assert (files(), covercert.load("a.json")) == (["a.json"], codes[9, 5])


def test_a_check_that_is_out_of_reach_promises_no_progress(cli, monkeypatch):
    undecided = covercert_verifier.Report(verdict="undecided", reason="out of reach")
    monkeypatch.setattr(covercert_verifier, "verify", lambda *_, **__: undecided)
    result = cli("generate", 13, "-o", "a.json", "--checkpoint", "c")
    assert (result.exit_code, files()) == (3, ["a.unverified.json", "c"])
    assert "only try the check again" in result.stderr and "goes on" not in result.stderr


def test_python_resumes_from_a_named_checkpoint(killed, codes):
    killed("13 --checkpoint c")
    seen = []
    assert covercert.generate(13, checkpoint="c", progress=lambda *report: seen.append(report)) == codes[9, 5]
    assert sum(stage == "Generating" for stage, _, _ in seen) == 9 - 2 + 1
    assert files() == []


def test_no_time_is_estimated_from_compiling_or_from_a_slow_start():
    estimate = Estimate()
    assert estimate.describe("Generating", 0, 1000, now=0) == "0%"
    assert "left" not in estimate.describe("compiling", 0, 0, now=1)
    assert estimate.describe("Generating", 1, 1000, now=9) == "0%"
    assert estimate.describe("Generating", 2, 1000, now=14) == "0%"
    assert estimate.describe("Generating", 100, 1000, now=15).startswith("10%, about")
    assert estimate.describe("Generating", 900, 1000, now=23) == "90%, about 1 s left"


def test_python_interface(tmp_path):
    certificate = covercert.generate(9, codimension=4, method="invlexi", modulus="x^2+x+2", memory="1G")
    assert certificate.field.modulus == (2, 1, 1)
    certificate.save(tmp_path / "a.json")
    report = covercert.verify(tmp_path / "a.json")
    assert (report.verdict, report.sha256, report.minimum_distance) == ("verified", certificate.sha256, 5)
    with uncompiled_field(3):  # or galois spends seconds on compiling, only to check the modulus
        assert covercert.load(tmp_path / "a.json").parity_check_matrix().shape == (4, report.length)
    assert covercert.explain(certificate, certificate.columns[2]).columns == (2,)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("12", "prime power"),
        ("12 --modulus x^2+1", "prime power"),
        ("9 --modulus x^2+2", "reducible"),
        ("7 --method quick", "quick"),
        ("7 --memory lots", "lots"),
        ("7 --keep 3", "no starting matrix"),
        ("7 --method greedy --start absent.json", "absent.json"),
        ("7 --method greedy --start start.json", "q = 13"),
        ("13 --method greedy --start start.json --keep 10", "has 9"),
        ("7057 -o absent/a.json", "no folder absent"),
        ("7057 -o .", "is a folder"),
        ("7057 --checkpoint absent/c", "no folder absent"),
        ("7057 --checkpoint start.json", "is no checkpoint"),
        ("7057 --checkpoint a.json -o a.json", "both name"),
        ("7057 --checkpoint a -o a.verify", "both name"),
        ("7057 --checkpoint taken --no-verify", "taken.verify exists and is no checkpoint"),
        ("7057 --max-seconds 0", "must be positive"),
        ("7 -r 7 --method construction --radius 2", "radius 3"),
    ],
)
def test_bad_arguments_exit_2_and_name_the_cause(cli, codes, words, cause):
    codes[9, 5].save("start.json")
    codes[9, 5].save("taken.verify")
    result = cli("generate", *words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_a_refuted_code_is_kept_but_not_under_the_name_asked_for(cli, tamper):
    tamper(drop_a_column)
    assert cli("generate", 13, "-o", "a.json").exit_code == 1
    assert not Path("a.json").exists()
    assert covercert.verify("a.refuted.json").verdict == "refuted"
    with pytest.raises(api.NotVerified, match="refuted") as caught:
        covercert.generate(13)
    assert caught.value.certificate == covercert.load("a.refuted.json")


def test_no_verify_says_so(cli, tamper):
    tamper(drop_a_column)
    result = cli("generate", 13, "-o", "a.json", "--no-verify")
    assert (result.exit_code, covercert.load("a.json").claims.length) == (0, 7)
    assert "not verified" in result.stderr


def test_an_interrupted_search_keeps_its_code_and_spares_an_earlier_file(cli, tamper):
    tamper(lambda code: dataclasses.replace(code, interrupted=True))
    assert cli("generate", 11, "-o", "a.json").exit_code == 3
    assert cli("generate", 13, "-o", "a.json").exit_code == 3
    assert [covercert.load(name).field.q for name in ("a.json", "a.unverified.json")] == [11, 13]


def test_ctrl_c_during_verification_keeps_the_code(cli, monkeypatch):
    monkeypatch.setattr(covercert_verifier, "verify", lambda *_, **__: signal.raise_signal(signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert cli("generate", 11, "-o", "a.json").exit_code == 3
    finally:
        signal.signal(signal.SIGINT, previous)
    assert [path.name for path in Path().iterdir()] == ["a.unverified.json"]


def test_a_code_that_cannot_be_written_is_printed(cli, monkeypatch):
    def disk_full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(covercert_verifier.Certificate, "save", disk_full)
    result = cli("generate", 11, "-o", "a.json")
    assert (result.exit_code, json.loads(result.stdout)["claims"]["length"]) == (3, 8)


def test_a_search_that_misses_its_target_writes_its_code_and_exits_3(cli):
    result = cli("generate", 13, "--method", "d-greedy", "--target", 6, "--attempts", 2, "-o", "a.json")
    assert result.exit_code == 3
    assert "missed the target of 6" in result.stderr
    assert covercert.verify("a.json")
    with pytest.warns(api.TargetMissed):
        assert covercert.generate(13, method="d-greedy", target=6, attempts=2) == covercert.load("a.json")


def test_a_search_starts_from_kept_columns_over_their_modulus(cli):
    start = covercert.generate(25, modulus="x^2+2x+3")
    start.save("start.json")
    words = "25 --method d-greedy --start start.json --keep 6 --seed 4 --attempts 1 -o a.json"
    assert cli("generate", *words.split()).exit_code == 0
    result = covercert.load("a.json")
    assert (result.field, result.columns[:6]) == (start.field, start.columns[:6])
    assert result.provenance["seed"] == 4
    assert result.provenance["parameters"]["start"] == [list(column) for column in start.columns[:6]]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_long_run_with_status_3(spawn, wait_until, tmp_path, number):
    process = spawn("generate", 7057, "--threads", 1, "-o", "a.json")
    wait_until(lambda: process.cpu_times().user > 1.2)
    process.send_signal(number)
    _, errors = process.communicate(timeout=30)
    assert (process.returncode, errors.splitlines()[-1]) == (3, "covercert: interrupted")
    assert not list(tmp_path.iterdir())
