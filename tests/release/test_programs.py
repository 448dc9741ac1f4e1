"""A program that was written against a release keeps working: its names, its flags and its JSON keys."""

import pytest

from support.engines import require_micropython
from support.release_commands import flag_breaks, flags, json_keys, key_breaks
from support.release_names import breaks, call_breaks, describe


def test_every_public_name_keeps_its_signature(sample):
    assert [why for name, old in sample("names").items() for why in breaks(name, old, describe(name))] == []


def test_every_command_keeps_its_flags(sample):
    assert flag_breaks(sample("flags"), flags()) == []


def test_every_json_key_stays(release, sample, tmp_path, monkeypatch):
    require_micropython()
    monkeypatch.chdir(tmp_path)
    assert key_breaks(sample("json-keys"), json_keys(release, tmp_path)) == []


@pytest.mark.parametrize(
    ("now", "is_compatible"),
    [
        ("a b=1 * c=None", True),
        ("a b=1 d=2 * c=None e=3", True),
        ("a=0 b=1 c=None", True),
        ("a d=2 b=1 * c=None", False),
        ("a b=1 * c=None d", False),
        ("a b=2 * c=None", False),
        ("a b * c=None", False),
        ("a * b=1 c=None", False),
        ("x b=1 * c=None", False),
        ("a b=1", False),
    ],
)
def test_a_signature_may_only_grow_at_its_end(now, is_compatible):
    assert (call_breaks("f", ["a", "b=1", "*", "c=None"], now.split()) == []) == is_compatible


@pytest.mark.parametrize(
    "now", [None, {"members": {}}, {"members": {"A": {"value": 2}}}, {"members": {"A": {"call": []}}}]
)
def test_a_lost_or_changed_member_is_a_break(now):
    assert breaks("C", {"members": {"A": {"value": 1}}}, now)


def test_a_flag_may_become_optional_but_not_required():
    optional, required = (
        {"run": {}, "run -o": {"of": "run"}},
        {"run": {}, "run -o": {"of": "run", "is_required": True}},
    )
    assert flag_breaks(required, optional) == flag_breaks({}, required) == []
    assert flag_breaks(optional, required) == flag_breaks({"run": {}}, required) == ["run -o is now required"]
    assert flag_breaks(optional, {"run": {}}) == ["run -o is gone"]


def test_a_json_key_may_be_added_but_not_lost_or_retyped():
    assert key_breaks({"a": ["number"], "b": ["null"]}, {"a": ["number"], "b": ["text"], "c": ["text"]}) == []
    assert all(key_breaks({"a": ["number"]}, now) for now in ({}, {"a": ["text"]}, {"a": ["null"]}))
