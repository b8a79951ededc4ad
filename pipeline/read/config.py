"""The YAML config, and the checks across its keys."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from pipeline.errors import DOUBTS, Faults, InputError, Unreadable
from pipeline.language import Language
from pipeline.read import limits, values
from pipeline.read.catalogues import read_language
from pipeline.read.config_schema import (
    CalendarSection,
    ReadSection,
    RulesSection,
    Section,
    SolverSection,
    TermSection,
    TopSection,
    WeightsSection,
    iso_date,
)
from pipeline.read.naming import IGNORE, KEEP, Naming
from pipeline.read.schema import TABLES, TIMETABLE
from pipeline.read.times import Times
from pipeline.read.yaml_tree import Tree
from pipeline.settings import Settings
from pipeline.spelling import did_you_mean
from stages.messages import quoted
from stages.problem import Rules, Term, Weights, Window
from stages.week import Calendar, clock, english_weekday

Parsed = TypeVar("Parsed", bound=Section)
_CAUSES = {
    "missing": "this key is needed",
    "model_type": "needs keys and values beneath it",
    "dict_type": "needs keys and values beneath it",
    "list_type": "needs a list, like [a, b]",
    "string_type": "needs a single value",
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


def _validate(tree: Tree, schema: type[Parsed], given: Any, *where: str) -> Parsed | None:
    """Where only unknown keys are at fault, the rest is still returned, so that the tables get
    checked too.
    """
    try:
        return schema.model_validate(given)
    except ValidationError as error:
        for fault in error.errors():
            cause = _CAUSES.get(fault["type"]) or fault["msg"].removeprefix("Value error, ")
            if fault["type"] == "extra_forbidden":
                inner = schema
                for key in fault["loc"][:-1]:
                    inner = get_args(inner.model_fields[str(key)].annotation)[0]
                hint = str(did_you_mean(str(fault["loc"][-1]), inner.model_fields))
                cause = "unknown key" + (
                    hint or f"; the keys here are {', '.join(inner.model_fields)}"
                )
            tree.fault((*where, *fault["loc"]), cause)
    try:
        return schema.model_validate(
            {key: given[key] for key in given if key in schema.model_fields}
        )
    except (ValidationError, TypeError):
        return None


def _bells(tree: Tree, given: CalendarSection) -> Calendar:
    days, periods = tuple(given.days[: limits.DAYS]), given.periods
    if periods is None:
        if not given.slots_per_day:
            tree.fault(("calendar", "slots_per_day"), "this key is needed, or else periods")
            raise InputError()
        if given.start + given.slots_per_day * given.slot_minutes > 1440:
            tree.fault(
                ("calendar", "slots_per_day"), f"{given.slots_per_day} slots run past midnight"
            )
        return Calendar(
            days, given.slots_per_day, given.start, given.slot_minutes, weeks=given.weeks
        )
    for key in sorted(given.model_fields_set & {"start", "slots_per_day", "slot_minutes"}):
        tree.fault(("calendar", key), "has no meaning beside periods; take one of them out")
    if not 0 < len(periods) <= limits.SLOTS_PER_DAY:
        tree.fault(
            ("calendar", "periods"), f"needs 1 to {limits.SLOTS_PER_DAY} ranges, like 08:15-09:45"
        )
        raise InputError()
    for number, (earlier, later) in enumerate(pairwise(periods), 1):
        if later[0] < earlier[1]:
            tree.fault(
                ("calendar", "periods", number),
                f"the period at {clock(later[0])} starts before the one ahead of it ends",
            )
    start, end = periods[0]
    return Calendar(
        days, len(periods), start, end - start, periods=tuple(periods), weeks=given.weeks
    )


def _calendar(tree: Tree, given: CalendarSection) -> Calendar:
    if not 0 < len(given.days) <= limits.DAYS or not all(given.days):
        tree.fault(("calendar", "days"), f"needs 1 to {limits.DAYS} names")
    if len({values.id_key(day).casefold().rstrip(".") for day in given.days}) < len(given.days):
        tree.fault(("calendar", "days"), "names a day twice")
    plain = _bells(tree, given)
    parts: dict[str, Any] = {
        name: Times(plain).covered(*hours)
        for name in ("morning", "afternoon", "lunch")
        if (hours := getattr(given, name))
    }
    for name in (name for name, slots in parts.items() if not slots):
        tree.fault(("calendar", name), "lies outside the teaching day")
    try:
        parts["closed"] = Times(plain).when(given.closed)
    except Unreadable as error:
        tree.fault(("calendar", "closed"), str(error))
    return replace(plain, **parts)


def _naming(tree: Tree, given: ReadSection) -> Naming:
    schemas = TABLES | {TIMETABLE.name: TIMETABLE}

    def among(value: str, choices: Iterable[str], *where: str) -> bool:
        if not (found := value in (choices := list(choices))):
            hint = did_you_mean(value, choices) or f" ({', '.join(choices)})"
            tree.fault(("read", *where), f"{quoted(value)} is not one of the choices here{hint}")
        return found

    def mapping(pairs: dict[str, str], choices: Iterable[str], *where: str) -> dict[str, str]:
        choices = [*choices, IGNORE]
        return {
            values.name_key(key): value
            for key, value in pairs.items()
            if among(value, choices, *where, key)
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


def _term(tree: Tree, given: TermSection, calendar: Calendar) -> Term:
    english = [weekday for day in calendar.days if (weekday := english_weekday(day)) is not None]
    weekdays = english if given.weekdays is None else given.weekdays
    if len(weekdays) != len(calendar.days) or len(set(weekdays)) < len(weekdays):
        cause = (
            f"needs a different English weekday for each of {', '.join(calendar.days)},"
            " like weekdays: [Mon, Tue]"
        )
        tree.fault(("term", "weekdays"), cause)
    if given.last_day < given.first_day:
        tree.fault(("term", "last_day"), "is before first_day")
    elif (given.last_day - given.first_day).days > 1100 or not 1970 < given.first_day.year < 2200:
        tree.fault(("term", "last_day"), "a term lasts at most three years, between 1971 and 2199")
    holidays, follows = frozenset(day for days in given.holidays for day in days), []
    for key, name in given.follows.items():
        try:
            follows.append((day := iso_date(key), Times(calendar).day(name)))
            if day in holidays or not given.first_day <= day <= given.last_day:
                raise Unreadable("is a holiday" if day in holidays else "is outside the term")
        except Unreadable as error:
            tree.fault(("term", "follows", key), str(error))
    return Term(
        given.first_day,
        given.last_day,
        given.timezone,
        tuple(weekdays),
        holidays,
        tuple(sorted(follows)),
    )


def _like(tree: Tree, name: str) -> Path | None:
    path = tree.path.parent / name.replace("\\", "/")
    if name and not os.path.isfile(path):
        tree.fault(("like",), f"there is no timetable {quoted(name)} beside the config")
        return None
    return path if name else None


def _language(tree: Tree, code: str) -> Language:
    try:
        return read_language(code, tree.path.parent)
    except Unreadable as error:
        tree.fault(("language",), str(error))
        return Language()


def read_config(path: Path, faults: Faults, content: bytes | None = None) -> Config:
    """Raises at once only if the tables cannot be read without what is wrong."""
    tree = Tree(path, faults, content)
    if not isinstance(tree.value, dict):
        raise InputError(
            f"{path}: is not a config, which is a YAML file with the keys 'data' and 'calendar'"
        )
    top, given = _validate(tree, TopSection, tree.value), tree.value

    def section(schema: type[Parsed], name: str) -> Parsed | None:
        return None if given.get(name) is None else _validate(tree, schema, given[name], name)

    week, term = section(CalendarSection, "calendar"), section(TermSection, "term")
    rules = dict(section(RulesSection, "rules") or RulesSection())
    weights = Weights(**dict(section(WeightsSection, "weights") or {}))
    settings = Settings(**dict(section(SolverSection, "solver") or {}))
    naming = _naming(tree, section(ReadSection, "read") or ReadSection())
    if top is None or week is None:
        raise InputError()
    if window := rules["lecturer_window"]:
        rules["lecturer_window"] = Window(window.at_most, window.in_any)
    calendar = _calendar(tree, week)
    data = path.parent / top.data.replace("\\", "/")
    try:
        data.stat()
    except (OSError, ValueError):
        tree.fault(
            ("data",), f"there is no folder or workbook {quoted(top.data)} beside the config"
        )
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
    )
