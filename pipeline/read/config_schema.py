"""The config's keys and the form of their values."""

import math
import re
from collections.abc import Callable
from dataclasses import fields
from datetime import date
from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BaseModel, BeforeValidator, ConfigDict, create_model, model_validator

from pipeline.errors import Unreadable, bad_value
from pipeline.read import limits, values
from pipeline.read.dates import dates_from
from pipeline.read.times import time_range
from pipeline.spelling import did_you_mean
from stages.messages import Message
from stages.problem import Weights
from stages.week import english_weekday

TITLE_LETTERS = 200


def _typed(parse: Callable[[str], Any]) -> BeforeValidator:
    def read(value: Any) -> Any:
        if not isinstance(value, str):
            raise Unreadable(Message("needs a single value"))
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
        raise bad_value("{value} is not a number of seconds above 0", text)
    return number


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise bad_value("{value} is not a date; write it like 2027-02-22", text) from None


def timezone(text: str) -> str:
    try:
        return ZoneInfo(text).key
    except (KeyError, ValueError, OSError):
        hint = did_you_mean(text, available_timezones())
        raise bad_value("{value} is not a time zone{hint}", text, hint=hint) from None


def _encoding(text: str) -> str:
    try:
        "a".encode(text)
    except (LookupError, ValueError):
        raise bad_value("{value} is not an encoding; write it like cp1250", text) from None
    return text


def _weekday(text: str) -> int:
    if (weekday := english_weekday(text)) is None:
        raise bad_value("{value} is not an English weekday, like Mon", text)
    return weekday


def _dates(text: str) -> list[date]:
    ends = [iso_date(end.strip()) for end in re.split(r" to | [-–] |–|\.\.", text, maxsplit=1)]
    return dates_from(ends[0], ends[-1], text)


def _title(text: str) -> str:
    if len(text) > TITLE_LETTERS:
        raise Unreadable(Message("is longer than {n} letters", n=TITLE_LETTERS))
    return values.id_key(text)


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def _joined(given: Any) -> Any:
    is_texts = isinstance(given, list) and all(isinstance(item, str) for item in given)
    return ";".join(given) if is_texts else given


Words = Annotated[list[str], BeforeValidator(_as_list)]
Slots = Annotated[int, _whole(limits.RULE_VALUE)]
Date = Annotated[date, _typed(iso_date)]
Part = Annotated[tuple[int, int], _typed(time_range)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def empty_is_left_out(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        empty = {key for key in cls.model_fields if given.get(key) is None}
        return {key: value for key, value in given.items() if key not in empty}


class CalendarSection(Section):
    days: list[str]
    periods: list[Part] | None = None
    closed: Annotated[str, BeforeValidator(_joined)] = ""
    weeks: Annotated[int, _whole(limits.WEEKS, 1)] = 1
    start: Annotated[int, _typed(values.minutes)] = 8 * 60
    slots_per_day: Annotated[int, _whole(limits.SLOTS_PER_DAY, 1)] = 0
    slot_minutes: Annotated[int, _whole(1440, 1)] = 60
    morning: Part | None = None
    afternoon: Part | None = None
    lunch: Part | None = None


class WindowSection(Section):
    at_most: Slots
    in_any: Annotated[int, _whole(limits.RULE_VALUE, 1)]


class RulesSection(Section):
    lecturer_max_slots: Slots | None = None
    lecturer_max_lecture_slots: Slots | None = None
    lecturer_max_tutorial_slots: Slots | None = None
    lecturer_window: WindowSection | None = None
    group_max_slots: Slots | None = None
    travel_slots: Slots = 0
    one_location: Annotated[bool, _typed(values.flag)] = True
    blank_is_a_location: Annotated[bool, _typed(values.flag)] = True


class TypesSection(Section):
    lecture: Words = []
    tutorial: Words = []


class SolverSection(Section):
    time_limit: Annotated[float, _typed(seconds)] | None = None
    seed: Annotated[int, _whole(limits.SEED)] = 0
    workers: Annotated[int, _whole(limits.WORKERS, 1)] | None = None
    search: Annotated[bool, _typed(values.flag)] = True
    steps: Annotated[int, _whole(limits.STEPS, 1)] | None = None


class TermSection(Section):
    first_day: Date
    last_day: Date
    timezone: Annotated[str, _typed(timezone)]
    holidays: list[Annotated[list[date], _typed(_dates)]] = []
    follows: dict[str, str] = {}
    weekdays: list[Annotated[int, _typed(_weekday)]] | None = None


class ReadSection(Section):
    tables: dict[str, str] = {}
    columns: dict[str, dict[str, str]] = {}
    rows: dict[str, dict[str, str]] = {}
    accept: list[str] = []


class TopSection(Section):
    title: Annotated[str, _typed(_title)] = ""
    data: str = "."
    encoding: Annotated[str, _typed(_encoding)] = ""
    like: str = ""
    language: str = "en"
    calendar: Any
    rules: Any = {}
    types: Any = {}
    weights: Any = {}
    solver: Any = {}
    term: Any = None
    read: Any = {}


_WEIGHTS: dict[str, Any] = {
    t.name: (Annotated[int, _whole(limits.WEIGHT)], t.default) for t in fields(Weights)
}
WeightsSection = create_model("WeightsSection", __base__=Section, **_WEIGHTS)
