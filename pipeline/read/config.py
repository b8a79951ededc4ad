"""The YAML config: its typed schema, and the checks across keys."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, create_model, model_validator

from pipeline.errors import DOUBTS, Faults, InputError, Unreadable, did_you_mean, quoted
from pipeline.read import limits, values
from pipeline.read.naming import IGNORE, KEEP, Naming
from pipeline.read.schema import TABLES, TIMETABLE
from pipeline.read.times import Times, time_range
from pipeline.read.yaml_tree import Tree
from pipeline.settings import Settings
from stages.problem import Rules, Term, Weights, Window
from stages.week import Calendar, english_weekday


def _typed(parse: Callable[[str], Any]) -> BeforeValidator:
    def read(value: Any) -> Any:
        if not isinstance(value, str):
            raise Unreadable("needs a single value")
        return parse(value)

    return BeforeValidator(read)


def _whole(most: int, least: int = 0) -> BeforeValidator:
    return _typed(lambda text: values.whole(text, most, least))


def seconds(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number <= 1e7:
        raise Unreadable(f"{quoted(text)} is not a number of seconds above 0")
    return number


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise Unreadable(f"{quoted(text)} is not a date; write it like 2027-02-22") from None


def _timezone(text: str) -> str:
    try:
        return ZoneInfo(text).key
    except (KeyError, ValueError, OSError):
        raise Unreadable(f"{quoted(text)} is not a time zone{did_you_mean(text, available_timezones())}") from None


def _encoding(text: str) -> str:
    try:
        "a".encode(text)
    except (LookupError, ValueError):
        raise Unreadable(f"{quoted(text)} is not an encoding; write it like cp1250") from None
    return text


def _weekday(text: str) -> int:
    if (weekday := english_weekday(text)) is None:
        raise Unreadable(f"{quoted(text)} is not an English weekday, like Mon")
    return weekday


Slots = Annotated[int, _whole(10_000)]
Date = Annotated[date, _typed(_date)]
Part = Annotated[tuple[int, int], _typed(time_range)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def empty_is_left_out(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return {key: value for key, value in given.items() if value is not None or key not in cls.model_fields}
        return given


class CalendarSection(Section):
    days: list[str]
    start: Annotated[int, _typed(values.minutes)] = 8 * 60
    slots_per_day: Annotated[int, _whole(limits.SLOTS_PER_DAY, 1)]
    slot_minutes: Annotated[int, _whole(1440, 1)] = 60
    morning: Part | None = None
    afternoon: Part | None = None
    lunch: Part | None = None


class WindowSection(Section):
    at_most: Slots
    in_any: Annotated[int, _whole(10_000, 1)]


class RulesSection(Section):
    lecturer_max_slots: Slots | None = None
    lecturer_max_lecture_slots: Slots | None = None
    lecturer_max_tutorial_slots: Slots | None = None
    lecturer_window: WindowSection | None = None
    group_max_slots: Slots | None = None
    travel_slots: Slots = 0


class SolverSection(Section):
    time_limit: Annotated[float, _typed(seconds)] | None = None
    seed: Annotated[int, _whole(2**32 - 1)] = 0
    workers: Annotated[int, _whole(256, 1)] | None = None
    search: Annotated[bool, _typed(values.flag)] = True
    steps: Annotated[int, _whole(10**15, 1)] | None = None


class TermSection(Section):
    first_day: Date
    last_day: Date
    timezone: Annotated[str, _typed(_timezone)]
    holidays: list[Date] = []
    weekdays: list[Annotated[int, _typed(_weekday)]] | None = None


class ReadSection(Section):
    tables: dict[str, str] = {}
    columns: dict[str, dict[str, str]] = {}
    rows: dict[str, dict[str, str]] = {}
    accept: list[str] = []


class TopSection(Section):
    data: str = "."
    encoding: Annotated[str, _typed(_encoding)] = ""
    calendar: Any
    rules: Any = {}
    weights: Any = {}
    solver: Any = {}
    term: Any = None
    read: Any = {}


_WEIGHTS: dict[str, Any] = {t.name: (Annotated[int, _whole(limits.WEIGHT)], t.default) for t in fields(Weights)}
WeightsSection = create_model("WeightsSection", __base__=Section, **_WEIGHTS)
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


def _validate(tree: Tree, schema: type[Parsed], given: Any, *where: str) -> Parsed | None:
    """Where only unknown keys are at fault, the rest is still returned, so that the tables get checked too."""
    try:
        return schema.model_validate(given)
    except ValidationError as error:
        for fault in error.errors():
            cause = _CAUSES.get(fault["type"]) or fault["msg"].removeprefix("Value error, ")
            if fault["type"] == "extra_forbidden":
                inner = schema
                for key in fault["loc"][:-1]:
                    inner = get_args(inner.model_fields[str(key)].annotation)[0]
                hint = did_you_mean(str(fault["loc"][-1]), inner.model_fields)
                cause = "unknown key" + (hint or f"; the keys here are {', '.join(inner.model_fields)}")
            tree.fault((*where, *fault["loc"]), cause)
    try:
        return schema.model_validate({key: given[key] for key in given if key in schema.model_fields})
    except (ValidationError, TypeError):
        return None


def _calendar(tree: Tree, given: CalendarSection) -> Calendar:
    if not 0 < len(given.days) <= limits.DAYS or not all(given.days):
        tree.fault(("calendar", "days"), f"needs 1 to {limits.DAYS} names")
    if len({values.id_key(day).casefold().rstrip(".") for day in given.days}) < len(given.days):
        tree.fault(("calendar", "days"), "names a day twice")
    if given.start + given.slots_per_day * given.slot_minutes > 1440:
        tree.fault(("calendar", "slots_per_day"), f"{given.slots_per_day} slots run past midnight")
    plain = Calendar(tuple(given.days[: limits.DAYS]), given.slots_per_day, given.start, given.slot_minutes)
    parts: dict[str, Any] = {
        name: Times(plain).covered(*hours)
        for name in ("morning", "afternoon", "lunch")
        if (hours := getattr(given, name))
    }
    for name in (name for name, slots in parts.items() if not slots):
        tree.fault(("calendar", name), "lies outside the teaching day")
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
        return {values.name_key(key): value for key, value in pairs.items() if among(value, choices, *where, key)}

    return Naming(
        mapping(given.tables, TABLES, "tables"),
        {
            t: mapping(p, schemas[t].columns, "columns", t)
            for t, p in given.columns.items()
            if among(t, schemas, "columns", t)
        },
        {t: mapping(p, [KEEP], "rows", t) for t, p in given.rows.items() if among(t, schemas, "rows", t)},
        frozenset(rule for rule in given.accept if among(rule, DOUBTS, "accept")),
    )


def _term(tree: Tree, given: TermSection, calendar: Calendar) -> Term:
    english = [weekday for day in calendar.days if (weekday := english_weekday(day)) is not None]
    weekdays = english if given.weekdays is None else given.weekdays
    if len(weekdays) != len(calendar.days) or len(set(weekdays)) < len(weekdays):
        cause = f"needs a different English weekday for each of {', '.join(calendar.days)}, like weekdays: [Mon, Tue]"
        tree.fault(("term", "weekdays"), cause)
    if given.last_day < given.first_day:
        tree.fault(("term", "last_day"), "is before first_day")
    elif (given.last_day - given.first_day).days > 1100 or not 1970 < given.first_day.year < 2200:
        tree.fault(("term", "last_day"), "a term lasts at most three years, between 1971 and 2199")
    return Term(given.first_day, given.last_day, given.timezone, tuple(weekdays), frozenset(given.holidays))


def read_config(path: Path, faults: Faults) -> Config:
    """Raises at once only if the tables cannot be read without what is wrong."""
    tree = Tree(path, faults)
    if not isinstance(tree.value, dict):
        raise InputError(f"{path}: is not a config, which is a YAML file with the keys 'data' and 'calendar'")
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
        tree.fault(("data",), f"there is no folder or workbook {quoted(top.data)} beside the config")
        raise InputError() from None
    dates = _term(tree, term, calendar) if term else None
    return Config(data, top.encoding, calendar, Rules(**rules), weights, settings, dates, naming)
