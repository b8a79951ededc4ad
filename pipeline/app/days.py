"""What follows when the week's days are renamed: all that names a day by hand."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from pipeline.edit.cells import Typed
from pipeline.edit.sheets import Sheets
from pipeline.read.config import Config
from pipeline.read.renamed_days import renamed_days
from pipeline.read.schema import NAMING_DAYS
from pipeline.read.times import Times
from pipeline.read.yaml_tree import Value
from pipeline.record.renaming import Renaming
from stages.week import WEEKDAYS, english_weekday


def in_english(weekday: int) -> str:
    return WEEKDAYS[weekday][:3].capitalize()


class NewDays:
    def __init__(self, config: Config, days: list[str]) -> None:
        self.config, self.days = config, days
        self.old = Times(config.calendar)
        self.new = Times(replace(config.calendar, days=tuple(days)))
        self.names = renamed_days(config.calendar.days, days)

    @property
    def renaming(self) -> Renaming | None:
        return Renaming("day", self.names) if self.names else None

    @cached_property
    def _word(self) -> re.Pattern[str]:
        """A bare number may be an hour, so it is never taken for a day's name."""
        names = sorted((day for day in self.names if not day.isdecimal()), key=len, reverse=True)
        words = "|".join([*map(re.escape, names), r"[^\W\d_]+"])
        return re.compile(rf"(?<!\w)(?:{words})(?![^\W\d_])", re.IGNORECASE)

    def reworded(self, text: str) -> str:
        """A word that still names its day stays as it was typed."""

        def followed(word: re.Match[str]) -> str:
            # `Mon to Wed` is a range also where a day's name begins with those letters.
            if word[0] == "to" or (day := self.old.find_day(word[0])) is None:
                return word[0]
            name = self.names.get(self.config.calendar.days[day])
            return name if name and self.new.find_day(word[0]) != self.days.index(name) else word[0]

        return self._word.sub(followed, text)

    def cells(self, sheets: Sheets) -> dict[str, Typed]:
        found: dict[str, Typed] = {}
        for sheet in sheets.readable() if self.names else ():
            columns = [at for at, meaning in sheet.meanings.items() if meaning in NAMING_DAYS]
            cells = {
                (number, sheet.key_of(at)): new
                for number in sheet.rows
                for at in columns
                if (new := self.reworded(sheet.cell(number, at))) != sheet.cell(number, at)
            }
            if cells:
                found[sheet.table] = cells
        return found

    def _weekdays(self) -> list[str] | None:
        """None if some day's name tells no weekday, and it has had none before."""
        term, days = self.config.term, self.config.calendar.days
        had = dict(zip(days, term.weekdays if term else (), strict=False))
        inherited = {now: had[was] for was, now in self.names.items() if was in had}
        told = zip(self.days, self.new.weekdays or map(english_weekday, self.days), strict=True)
        by_name = {day: weekday for day, weekday in told if weekday is not None}
        kept = {day: weekday for day, weekday in had.items() if day not in self.names}
        known = inherited | by_name | kept
        if not known.keys() >= set(self.days):
            return None
        return [in_english(known[day]) for day in self.days]

    def settings(self, values: Mapping[str, Value]) -> dict[str, Value]:
        """The config's other keys that name days. Both have keys like `term.follows`."""
        found: dict[str, Value] = {}
        match values.get("calendar.closed"):
            case str(text):
                found["calendar.closed"] = self.reworded(text)
            case list(texts):
                found["calendar.closed"] = [self.reworded(str(text)) for text in texts]
        if isinstance(follows := values.get("term.follows"), dict):
            found["term.follows"] = {date: self.reworded(str(day)) for date, day in follows.items()}
        is_needed = values.get("term.weekdays") or None in map(english_weekday, self.days)
        if "term.first_day" in values and is_needed and (weekdays := self._weekdays()):
            found["term.weekdays"] = weekdays
        return {key: value for key, value in found.items() if value != values.get(key)}
