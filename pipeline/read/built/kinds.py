"""The kinds of value that a field may hold.

A kind is a function. It returns the value in Urnik's own form, which is the same object if it had
that form, and raises `Unreadable` if the value is not of its kind.
"""

import contextlib
import reprlib
from collections.abc import Callable, Collection, Mapping, Set
from dataclasses import dataclass, is_dataclass, replace
from datetime import date, datetime, time
from decimal import Decimal
from numbers import Real
from operator import is_
from typing import Any

from pipeline.errors import Faults, Unreadable
from pipeline.read import config_schema, values
from stages.messages import Message, Place, listed, quoted

Kind = Callable[[Any], Any]


def shown(value: object) -> str:
    """As Python has it, so that 2 and '2' can be told apart."""
    if isinstance(value, int) and value.bit_length() > 200:
        return f"a number of {value.bit_length()} bits"
    return reprlib.repr(value)


def wrong(value: object, wanted: Message) -> Unreadable:
    return Unreadable(Message("{value} is not {wanted}", value=shown(value), wanted=wanted))


def unboxed(value: Any) -> Any:
    """NumPy's numbers, texts and flags as Python's own."""
    is_boxed = type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0
    return value.item() if is_boxed else value


def _is_a_number(value: object) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def _as_integer(value: Any) -> int | None:
    if type(value) is int:
        return value
    with contextlib.suppress(ArithmeticError, ValueError):  # infinite, or not a number
        if _is_a_number(value := unboxed(value)) and value == int(value):
            return int(value)
    return None


def whole(most: int, least: int = 0) -> Kind:
    def checked(value: Any) -> int:
        number = _as_integer(value)
        if number is None or not least <= number <= most:
            key = "a whole number from {least} to {most:,}"
            raise wrong(value, Message(key, least=least, most=most))
        return number

    return checked


def mask(size: int, of: Message) -> Kind:
    def checked(value: Any) -> int:
        number = _as_integer(value)
        # A float has lost the low bits of a long mask.
        is_rounded = isinstance(unboxed(value), float) and abs(value) >= 2**53
        if number is None or number < 0 or is_rounded:
            key = "a mask of {of}: a whole number of 0 or more, with a bit for each"
            raise wrong(value, Message(key, of=of))
        if number >> size:
            key = "has bit {bit} set, but the {of} are bits 0 to {last}"
            raise Unreadable(Message(key, bit=number.bit_length() - 1, of=of, last=size - 1))
        return number

    return checked


def seconds(value: Any) -> float:
    if not _is_a_number(number := unboxed(value)):
        raise wrong(value, Message("a number of seconds"))
    checked = config_schema.seconds(shown(number) if isinstance(number, int) else str(number))
    return value if type(value) in (int, float) else checked


def flag(value: Any) -> bool:
    if isinstance(plain := unboxed(value), bool) or _as_integer(plain) in (0, 1):
        return bool(plain)
    raise wrong(value, Message("True or False"))


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise wrong(value, Message("a text"))
    try:
        value.encode()
    except UnicodeError:
        raise wrong(value, Message("a text that UTF-8 can hold")) from None
    return value if type(value) is str else str.__str__(unboxed(value))


def name(value: Any) -> str:
    """An id, which must be the same when it is read back from a timetable's file."""
    if not (checked := text(value)).strip():
        raise Unreadable(Message("is empty, but needs a value"))
    if values.tidy(checked) != checked:
        key = "{value} has spaces or marks that a table would lose; write {plain}"
        raise Unreadable(Message(key, value=ascii(checked), plain=quoted(values.tidy(checked))))
    return checked


def day(value: Any) -> date:
    if isinstance(value, datetime) and value.time() == time():
        return value.date()
    if not isinstance(value, date) or isinstance(value, datetime):
        raise wrong(value, Message("a datetime.date"))
    return value


def among(*choices: str) -> Kind:
    def checked(value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            raise wrong(value, listed(map(repr, choices), last="or"))
        return text(value)

    return checked


def instance_of(kind: type) -> Kind:
    def checked(value: Any) -> Any:
        if not isinstance(value, kind):
            raise wrong(value, Message("a {type}", type=kind.__name__))
        return value

    return checked


def optional(kind: Kind) -> Kind:
    return lambda value: None if value is None else kind(value)


def members(value: Any) -> tuple:
    """An iterator is refused, since it would be empty the second time that it is asked."""
    if isinstance(value, tuple):
        return value
    if isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping | Set):
        with contextlib.suppress(TypeError):
            return tuple(value)
    raise wrong(value, Message("a tuple or a list"))


def _tuple(given: Any, checked: tuple) -> tuple:
    is_same = type(given) is tuple and len(given) == len(checked) and all(map(is_, given, checked))
    return given if is_same else checked


def several(kind: Kind) -> Kind:
    return lambda value: _tuple(value, tuple(map(kind, members(value))))


def distinct(kind: Kind) -> Kind:
    """As in a cell, what is named twice counts once."""
    return lambda value: _tuple(value, tuple(dict.fromkeys(map(kind, members(value)))))


def in_any_order(kind: Kind) -> Kind:
    """Like `distinct`, but a set will do too."""
    in_order = distinct(kind)
    return lambda value: in_order(sorted(map(kind, value)) if isinstance(value, Set) else value)


def set_of(kind: Kind) -> Kind:
    def checked(value: Any) -> frozenset:
        given = tuple(value) if isinstance(value, Set) else members(value)
        own = tuple(map(kind, given))
        return value if type(value) is frozenset and all(map(is_, given, own)) else frozenset(own)

    return checked


def pair(first: Kind, second: Kind) -> Kind:
    def checked(value: Any) -> tuple:
        if len(both := members(value)) != 2:
            raise wrong(value, Message("a pair"))
        return _tuple(value, (first(both[0]), second(both[1])))

    return checked


def by_name(kind: Kind) -> Kind:
    def checked(value: Any) -> Mapping:
        if not isinstance(value, Mapping):
            raise wrong(value, Message("a dict"))
        own = {text(key): kind(each) for key, each in value.items()}
        return value if all(map(is_, value.values(), own.values())) else own

    return checked


@dataclass(frozen=True)
class Record:
    """A dataclass or a named tuple, and what each of its fields holds."""

    type: type
    fields: Mapping[str, "Kind | Record | Rows"]
    may_be_none: bool = False


@dataclass(frozen=True)
class Rows:
    of: Record
    by_id: bool = False  # a fault names the row by its id, if that is sound


def at(field: str) -> Place:
    return Place(key=field)


def _as_record(value: Any, record: Record) -> Any:
    if isinstance(value, record.type):
        return value
    if not is_dataclass(record.type) and type(value) in (tuple, list):
        with contextlib.suppress(TypeError):
            return record.type(*value)
    raise wrong(value, Message("a {type}", type=record.type.__name__))


def _record(value: Any, record: Record, field: str, faults: Faults) -> Any:
    if value is None and record.may_be_none:
        return None
    value, changes = _as_record(value, record), {}
    for own, kind in record.fields.items():
        given = getattr(value, own)
        if (sound := checked(given, kind, f"{field}.{own}" if field else own, faults)) is not given:
            changes[own] = sound
    if not changes:
        return value
    return replace(value, **changes) if is_dataclass(record.type) else value._replace(**changes)


def _rows(value: Any, rows: Rows, field: str, faults: Faults) -> tuple:
    def label(number: int, row: Any) -> str:
        with contextlib.suppress(Unreadable):
            if rows.by_id:
                return f"{field}[{name(getattr(row, 'id', None))!r}]"
        return f"{field}[{number}]"

    numbered = enumerate(members(value))
    return _tuple(value, tuple(checked(row, rows.of, label(n, row), faults) for n, row in numbered))


def checked(value: Any, kind: Kind | Record | Rows, field: str, faults: Faults) -> Any:
    """The value in Urnik's own form. A fault is noted under its field, and the check goes on."""
    try:
        if isinstance(kind, Record):
            return _record(value, kind, field, faults)
        if isinstance(kind, Rows):
            return _rows(value, kind, field, faults)
        return kind(value)
    except Unreadable as error:
        faults.add(at(field), error.cause)
        return value


def sound(value: Any, kind: Kind | Record | Rows, field: str) -> Any:
    """Like `checked`, but it raises `InputError` with every fault."""
    faults = Faults()
    value = checked(value, kind, field, faults)
    faults.raise_any()
    return value
