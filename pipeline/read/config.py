"""The YAML config, and the checks across its keys."""

import contextlib
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from pipeline.errors import DOUBTS, Faults, InputError, Unreadable
from pipeline.language import Language
from pipeline.read import across, limits, values
from pipeline.read.catalogues import BESIDE, read_language
from pipeline.read.config_schema import (
    CalendarSection,
    ReadSection,
    RulesSection,
    Section,
    SolverSection,
    TermSection,
    TopSection,
    TypesSection,
    WeightsSection,
    iso_date,
)
from pipeline.read.naming import IGNORE, KEEP, Naming
from pipeline.read.schema import TABLES, TIMETABLE
from pipeline.read.times import Times
from pipeline.read.yaml_tree import Tree
from pipeline.settings import Settings
from pipeline.spelling import did_you_mean
from stages.messages import HowTo, Message, Named, Place, quoted
from stages.problem import Rules, Term, Weights, Window
from stages.week import Calendar, english_weekday

Parsed = TypeVar("Parsed", bound=Section)
LONGEST_BREAK = 120  # days
_NEEDED = HowTo(Message("this key is needed"), Message("needs a value"))
_PERIODS = Named("setting", "calendar.periods")
_CAUSES = {  # by pydantic's type of error
    "missing": Message("{needed}", needed=_NEEDED),
    "model_type": Message("needs keys and values beneath it"),
    "dict_type": Message("needs keys and values beneath it"),
    "list_type": Message("needs a list, like [a, b]"),
    "string_type": Message("needs a single value"),
}


@dataclass(frozen=True)
class Config:
    data: Path
    encoding: str
    calendar: Calendar
    rules: Rules
    weights: Weights
    settings: Settings
    term: Term | None
    naming: Naming
    like: Path | None
    language: Language
    name: str  # the project's title, or else the name of its file or folder
    types: dict[str, str]  # lecture or tutorial, by the `name_key` of a meeting's type


def _own_name(path: Path) -> str:
    return path.resolve().parent.name if path.stem == "config" else path.stem


def name_of(path: Path) -> str:
    """A project's `name`, whatever errors its config has."""
    with contextlib.suppress(InputError):
        values = Tree(path, Faults()).value
        if isinstance(values, dict) and isinstance(title := values.get("title"), str) and title:
            return title
    return _own_name(path)


def _cause(fault: Mapping[str, Any], schema: type[Section]) -> Message:
    if isinstance(error := fault.get("ctx", {}).get("error"), Unreadable):
        return error.cause
    if fault["type"] != "extra_forbidden":
        return _CAUSES.get(fault["type"]) or Message("{cause}", cause=fault["msg"])
    *sections, key = fault["loc"]
    for section in sections:
        schema = get_args(schema.model_fields[section].annotation)[0]
    keys = tuple(schema.model_fields)
    hint = did_you_mean(key, keys) or Message("; the keys here are {keys}", keys=keys)
    return Message("unknown key{hint}", hint=hint)


def _validate(tree: Tree, schema: type[Parsed], given: Any, *where: str) -> Parsed | None:
    """Where only unknown keys are at fault, the rest is still returned, so that the tables get
    checked too.
    """
    try:
        return schema.model_validate(given)
    except ValidationError as error:
        for fault in error.errors():
            tree.fault((*where, *fault["loc"]), _cause(fault, schema))
    try:
        known = {key: given[key] for key in given if key in schema.model_fields}
        return schema.model_validate(known)
    except (ValidationError, TypeError):
        return None


def _note(tree: Tree, section: str, found: Iterable[tuple[str, Message]]) -> None:
    for key, cause in found:
        tree.fault((section, key), cause)


def _bells(tree: Tree, given: CalendarSection) -> Calendar:
    days, periods = tuple(given.days[: limits.DAYS]), given.periods
    if periods is None:
        if not given.slots_per_day:
            cause = Message("{needed}, or else {periods}", needed=_NEEDED, periods=_PERIODS)
            tree.fault(("calendar", "slots_per_day"), cause)
            raise InputError()
        calendar = Calendar(
            days, given.slots_per_day, given.start, given.slot_minutes, weeks=given.weeks
        )
        _note(tree, "calendar", across.bell_faults(calendar))
        return calendar
    for key in sorted(given.model_fields_set & {"start", "slots_per_day", "slot_minutes"}):
        cause = Message("has no meaning beside {periods}; take one of them out", periods=_PERIODS)
        tree.fault(("calendar", key), cause)
    if not 0 < len(periods) <= limits.SLOTS_PER_DAY:
        cause = Message("needs 1 to {n} ranges, like 08:15-09:45", n=limits.SLOTS_PER_DAY)
        tree.fault(("calendar", "periods"), cause)
        raise InputError()
    for number, cause in across.overlapping(periods):
        tree.fault(("calendar", "periods", number), cause)
    start, end = periods[0]
    return Calendar(
        days, len(periods), start, end - start, periods=tuple(periods), weeks=given.weeks
    )


def _calendar(tree: Tree, given: CalendarSection) -> Calendar:
    _note(tree, "calendar", across.day_faults(given.days))
    plain = _bells(tree, given)
    parts: dict[str, Any] = {
        name: Times(plain).covered(*hours)
        for name in across.PARTS
        if (hours := getattr(given, name))
    }
    for name in (name for name, slots in parts.items() if not slots):
        tree.fault(("calendar", name), Message("lies outside the teaching day"))
    try:
        parts["closed"] = Times(plain).when(given.closed)
    except Unreadable as error:
        tree.fault(("calendar", "closed"), error.cause)
    return replace(plain, **parts)


def _naming(tree: Tree, given: ReadSection) -> Naming:
    schemas = TABLES | {TIMETABLE.name: TIMETABLE}

    def among(value: str, choices: Collection[str], *where: str) -> bool:
        if value not in choices:
            hint = did_you_mean(value, choices) or Message(" ({choices})", choices=tuple(choices))
            cause = Message(
                "{value} is not one of the choices here{hint}", value=quoted(value), hint=hint
            )
            tree.fault(("read", *where), cause)
        return value in choices

    def mapping(pairs: dict[str, str], choices: Collection[str], *where: str) -> dict[str, str]:
        return {
            values.name_key(key): value
            for key, value in pairs.items()
            if among(value, [*choices, IGNORE], *where, key)
        }

    return Naming(
        mapping(given.tables, TABLES, "tables"),
        {
            t: mapping(p, schemas[t].columns, "columns", t)
            for t, p in given.columns.items()
            if among(t, schemas, "columns", t)
        },
        {
            t: mapping(p, [KEEP], "rows", t)
            for t, p in given.rows.items()
            if among(t, schemas, "rows", t)
        },
        frozenset(rule for rule in given.accept if among(rule, DOUBTS, "accept")),
    )


def _types(tree: Tree, given: TypesSection) -> dict[str, str]:
    found: dict[str, str] = {}
    for kind, words in dict(given).items():
        for word in words:
            if found.setdefault(values.name_key(word), kind) != kind:
                cause = Message("{word} cannot be a lecture and a tutorial", word=quoted(word))
                tree.fault(("types", kind), cause)
    return found


def _doubt_holidays(tree: Tree, given: TermSection) -> None:
    """A break may reach over an end of the term. One that does so by months has a wrong year."""
    for number, days in enumerate(given.holidays):
        outside = sum(not given.first_day <= day <= given.last_day for day in days)
        if outside == len(days):
            words = "{dates} lies outside the term, which is from {first} to {last}"
        elif outside > LONGEST_BREAK:
            words = "{dates} reaches far outside the term, which is from {first} to {last}"
        else:
            continue
        dates = Message("{first} to {last}", first=days[0], last=days[-1]) if days[1:] else days[0]
        doubt = Message(words, dates=dates, first=given.first_day, last=given.last_day)
        tree.faults.doubt("holiday", tree.place(("term", "holidays", number)), doubt)


def _term(tree: Tree, given: TermSection, calendar: Calendar) -> Term:
    english = [weekday for day in calendar.days if (weekday := english_weekday(day)) is not None]
    weekdays = english if given.weekdays is None else given.weekdays
    holidays = frozenset(day for days in given.holidays for day in days)
    term = Term(given.first_day, given.last_day, given.timezone, tuple(weekdays), holidays)
    _note(tree, "term", across.weekday_faults(weekdays, calendar))
    _note(tree, "term", of_its_span := list(across.span_faults(term)))
    if not of_its_span:
        _doubt_holidays(tree, given)
    follows = []
    for key, name in given.follows.items():
        try:
            follows.append((day := iso_date(key), Times(calendar).day(name)))
            if cause := across.why_it_cannot_follow(term, day):
                raise Unreadable(cause)
        except Unreadable as error:
            tree.fault(("term", "follows", key), error.cause)
    return replace(term, follows=tuple(sorted(follows)))


def _like(tree: Tree, name: str) -> Path | None:
    path = tree.path.parent / name.replace("\\", "/")
    if name and not os.path.isfile(path):
        cause = Message("there is no timetable {name} {where}", name=quoted(name), where=BESIDE)
        tree.fault(("like",), cause)
        return None
    return path if name else None


def _language(tree: Tree, code: str) -> Language:
    try:
        return read_language(code, tree.path.parent)
    except Unreadable as error:
        tree.fault(("language",), error.cause)
        return Language()


def read_config(path: Path, faults: Faults, content: bytes | Mapping | None = None) -> Config:
    """Raises at once only if the tables cannot be read without what is wrong."""
    tree = Tree(path, faults, content)
    if not isinstance(tree.value, dict):
        cause = Message("is not a config, which is a YAML file with the keys 'data' and 'calendar'")
        raise InputError(cause.at(Place(str(path))))
    top, given = _validate(tree, TopSection, tree.value), tree.value

    def section(schema: type[Parsed], name: str) -> Parsed | None:
        return None if given.get(name) is None else _validate(tree, schema, given[name], name)

    week, term = section(CalendarSection, "calendar"), section(TermSection, "term")
    rules = dict(section(RulesSection, "rules") or RulesSection())
    weights = Weights(**dict(section(WeightsSection, "weights") or {}))
    settings = Settings(**dict(section(SolverSection, "solver") or {}))
    naming = _naming(tree, section(ReadSection, "read") or ReadSection())
    faults.accepted = naming.accept
    types = _types(tree, section(TypesSection, "types") or TypesSection())
    if top is None or week is None:
        raise InputError()
    if window := rules["lecturer_window"]:
        rules["lecturer_window"] = Window(window.at_most, window.in_any)
    calendar = _calendar(tree, week)
    data = path.parent / top.data.replace("\\", "/")
    try:
        data.stat()
    except (OSError, ValueError):
        cause = Message(
            "there is no folder or workbook {name} {where}", name=quoted(top.data), where=BESIDE
        )
        tree.fault(("data",), cause)
        raise InputError() from None
    dates = _term(tree, term, calendar) if term else None
    like, language = _like(tree, top.like), _language(tree, top.language)
    return Config(
        data,
        top.encoding,
        calendar,
        Rules(**rules),
        weights,
        settings,
        dates,
        naming,
        like,
        language,
        top.title or _own_name(path),
        types,
    )
