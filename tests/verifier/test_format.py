"""Reading and writing certificates, their hash, and the JSON Schema."""

import copy
import hashlib
import json
import os
from importlib import resources

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

from covercert_verifier import MalformedCertificate, from_dict, load, loads, verify
from covercert_verifier.format import limits

from .geometry import COUNTED, examples

SCHEMA = json.loads(resources.files("covercert_verifier").joinpath("covercert-1.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
GOOD = {
    "format": "covercert/1",
    "field": {"p": 3, "m": 2, "modulus": [2, 2, 1]},
    "claims": {"length": 3, "codimension": 2, "minimum_distance": 3, "covering_radius": 2},
    "columns": [[0, 1], [1, 0], [1, 1]],
    "symmetry": {"generators": [[[0, 1], [1, 0]]], "line": [[1, 0], [0, 1]]},
    "provenance": {"method": "lexi"},
}
TEXT, ABSENT = from_dict(GOOD).to_json(), object()


def changed(path, value):
    *parents, last = [int(key) if key.isdigit() else key for key in path.split(".")]
    data = place = copy.deepcopy(GOOD)
    for key in parents:
        place = place[key]
    if value is ABSENT:
        del place[last]
    else:
        place[last] = value
    return data


MISSHAPEN = [
    ("format", "covercert/2", "unknown format"),
    ("format", ABSENT, "lacks the key 'format'"),
    ("verified", True, "unknown key 'verified'"),
    ("field.m", 1, "must be absent"),
    ("field.m", 21, "out of range"),
    ("field.p", 2**20 + 7, "out of range"),
    ("field.modulus", ABSENT, "required"),
    ("field.modulus", None, "field.modulus must not be null"),
    ("claims.covering_radius", ABSENT, "lacks the key 'covering_radius'"),
    ("claims.mds", True, "unknown key 'mds'"),
    ("claims.length", -1, "out of range"),
    ("claims.length", "3", "must be an integer"),
    ("columns", [], "empty"),
    ("columns", [[0] * (limits.MAX_CODIMENSION + 1)], "limit"),
    ("columns.1", 5, "columns[1] must be a list"),
    ("columns.1.0", -1, "columns[1][0]"),
    ("columns.1.0", True, "must be an integer"),
    ("columns.1.0", 0.5, "must be an integer"),
    ("symmetry.generators", [], "empty"),
    ("symmetry.generators", GOOD["symmetry"]["generators"] * (limits.MAX_GENERATORS + 1), "limit"),
    ("symmetry.line", [[1, 0]], "must hold 2"),
    ("provenance", [], "must be an object"),
]
BEYOND_THE_SCHEMA = [
    ("field.p", 9, "must be prime"),
    ("field.p", 1031, "limit"),
    ("field.modulus", [2, 0, 1], "reducible"),
    ("field", {"p": 2, "m": 4, "modulus": [1, 0, 1, 0, 1]}, "factor x^2 + x + 1"),
    ("field.modulus", [1, 1, 2], "monic"),
    ("field.modulus", [1, 2, 0, 1], "degree 2"),
    ("columns.2.1", 9, "out of range 0..8"),
    ("columns.2.1", 1.0, "must be an integer"),
    ("columns.2", [1, 1, 1], "ragged"),
    ("symmetry.generators.0", [[1, 0]], "must hold 2"),
]


@pytest.mark.parametrize(("path", "value", "cause"), MISSHAPEN + BEYOND_THE_SCHEMA)
def test_a_malformed_certificate_names_the_cause(path, value, cause, tmp_path):
    data, file = changed(path, value), tmp_path / "bad.json"
    file.write_text(json.dumps(data))
    report = verify(file)
    assert (report.verdict, report.exit_status) == ("malformed", 2)
    assert cause in report.reason
    assert VALIDATOR.is_valid(data) == ((path, value, cause) in BEYOND_THE_SCHEMA)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "empty"),
        ("[]", "must be an object"),
        (f"// a note\n# another\n{TEXT}", "line 2, column 1; a comment starts with //"),
        (f"```json\n{TEXT}", "before '```json'"),
        (f"```json\n{TEXT}```\n```json\n{TEXT}```", "not valid JSON"),
        (TEXT.replace('"m": 2', '"m": 2// \u2028, "m": 3\n'), "not valid JSON"),
        (TEXT.replace('"length": 3', '"length": 1// a note\n3'), "not valid JSON"),
        (TEXT.replace('"lexi"', "[,]"), "not valid JSON"),
        (f"My code\n{TEXT}", "before 'My code'"),
        (TEXT.replace("[1, 1]\n", "[1, 1,,]\n"), "not valid JSON"),
        (TEXT + TEXT, "not valid JSON"),
        (TEXT.replace('"m": 2', '"m": 2, "m": 2'), "duplicate key 'm'"),
        (TEXT.replace('"lexi"', "NaN"), "finite"),
        (TEXT.replace('"lexi"', "9" * 5000), "digits"),
        ("[" * 100_000, "nesting"),
        (json.dumps(changed("columns", [[0]] * (limits.MAX_LENGTH + 1))), "limit is 100000"),
        (b"\xff\x80{}", "not UTF-8"),
        (" " * (limits.MAX_FILE_BYTES + 1), "larger than"),
    ],
    ids=range(18),
)
def test_bad_text_names_the_cause(text, cause):
    with pytest.raises(MalformedCertificate, match=cause):
        loads(text)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: f"```json\r\n{text}```\r\n",
        lambda text: f"\n```\n{text}```",
        lambda text: '// a "note [\r' + text.replace("[1, 0],\n", "[1, 0], // [2, 2],\n"),
        lambda text: text.replace("[1, 1]\n", "[1, 1,], // the last\n").replace("}\n}", "},\n}"),
    ],
)
def test_what_editors_add_changes_nothing_not_even_in_a_string(save):
    certificate = from_dict(GOOD | {"provenance": {"source": 'https://doi.org/\\", ] ``` //'}})
    assert loads(save(certificate.to_json())) == certificate


def test_every_truncation_is_called_one():
    for end in range(1, len(TEXT) - 1):
        with pytest.raises(MalformedCertificate, match="truncated"):
            loads(TEXT[:end])


def paths(value, prefix=()):
    if prefix:
        yield ".".join(prefix)
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from paths(value[key], (*prefix, str(key)))


#: The default alphabet, which Hypothesis would find by encoding every character.
ENCODABLE = st.characters(exclude_categories=["Cs"])
JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 10) | st.integers() | st.text(ENCODABLE, max_size=2),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["p", "m", "line"]), inner),
    max_leaves=5,
)


@examples(300)
@given(st.sampled_from(list(paths(GOOD))), st.just(ABSENT) | JSON)
def test_whatever_the_reader_accepts_fits_the_schema_and_reads_back(path, value):
    data = changed(path, value)
    try:
        certificate = loads(json.dumps(data))
    except MalformedCertificate:
        return
    VALIDATOR.validate(data)
    assert json.loads(certificate.to_json()) == data


def test_the_schema_is_valid_and_fits_real_certificates():
    VALIDATOR.check_schema(SCHEMA)
    for certificate, _ in COUNTED:
        VALIDATOR.validate(certificate.to_dict())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encoding_and_line_ends_do_not_matter(encoding):
    assert loads(TEXT.replace("\n", "\r\n").encode(encoding)) == loads(TEXT)


def test_the_hash_is_that_of_the_canonical_form():
    canonical = (
        b'{"claims":{"codimension":2,"covering_radius":2,"length":3,"minimum_distance":3},'
        b'"columns":[[0,1],[1,0],[1,1]],"field":{"m":2,"modulus":[2,2,1],"p":3}}'
    )
    digest = hashlib.sha256(canonical).hexdigest()
    for path in "symmetry", "provenance":
        assert from_dict(changed(path, ABSENT)).sha256 == digest
    for path, value in ("columns.2", [2, 2]), ("claims.length", 4), ("field.modulus", [1, 0, 1]):
        assert from_dict(changed(path, value)).sha256 != digest


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    file = tmp_path / "code.json"
    from_dict(GOOD).save(file)
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="code.json"):
        COUNTED[0][0].save(file)
    assert load(file) == from_dict(GOOD)
    assert list(tmp_path.iterdir()) == [file]
