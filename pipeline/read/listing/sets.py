"""A list whose row holds several classes, each in its own set of columns: `Day 1`, `Time 1`,
`Day 2` and `Time 2`, a lecture and its lab, or a time and a room under each weekday.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pipeline.read.dates import dates_in
from pipeline.read.listing.clock import is_time_label, read_schedule, time_kind
from pipeline.read.listing.days import SHORT_NAMES, by_name, days_among, possible_days
from pipeline.read.listing.table import Field, Table, is_blank
from pipeline.read.listing.temporal import TIMES, hints, mostly
from pipeline.read.listing.words import TYPES, hints_of, words_of

DAYS_COLUMNS = "the days' columns"
_OWN = ("type", "building", "weeks", "lecturers", "faculty", "groups", "room", "course", "size")


@dataclass(eq=False)
class ColumnSet:
    times: list[Field]  # one, or a start and an end
    weekday: int | None = None  # if its header names one
    day: str = ""  # what goes before its times, if they name no day and its header does
    others: dict[str, Field] = field(default_factory=dict)  # by what they hold

    @property
    def column(self) -> int:
        return self.times[0].column or 0

    @property
    def fields(self) -> list[Field]:
        return [*self.times, *self.others.values()]

    def time(self, index: int) -> str:
        cells = [each.cells[index] for each in self.times if not is_blank(each.cells[index])]
        day = self.day if self.weekday is None else SHORT_NAMES[self.weekday]
        return f"{day} {'-'.join(cells)}".strip() if cells else ""


def _words(header: str) -> list[str]:
    return words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))


def _holds(own: Field, kind: str) -> bool:
    return mostly(own, lambda cell: time_kind(cell.split("\n")[0]) == kind)


def _weekdays(fields: list[Field]) -> dict[Field, int]:
    """The columns under a day's name, like `Monday` or `Monday start`."""
    names = [next(filter(possible_days, (f.header, *f.header.split()[:1])), "") for f in fields]
    days = days_among(names)
    return {fields[at]: day for at, day in days.items()} if len(set(days.values())) > 2 else {}


def _clocks(fields: list[Field], pointed: Mapping[int, str]) -> list[Field]:
    """9.00 is a time only under a header that says so, or under one like the example's."""
    shown = [words_of(each.header) for each in fields if pointed.get(each.column or 0) in TIMES]

    def is_dotted(own: Field) -> bool:
        is_headed_so = words_of(own.header) in shown or bool(hints(own) & {"start", "end"})
        is_other = pointed.get(own.column or 0, "time") not in TIMES
        has_dots = mostly(own, lambda cell: is_time_label(cell) and not time_kind(cell))
        return is_headed_so and not is_other and has_dots

    return [each for each in fields if _holds(each, "clock") or is_dotted(each)]


def _sets(fields: list[Field], pointed: Mapping[int, str]) -> list[ColumnSet]:
    weekdays, clocks = _weekdays(fields), _clocks(fields, pointed)
    sets: list[ColumnSet] = []
    for at, own in enumerate(fields):
        is_clock = own in clocks
        is_empty_day = own in weekdays and not own.distinct and not hints(own) & set(_OWN)
        if not (is_clock or _holds(own, "range") or is_empty_day):
            continue
        last = sets[-1] if sets else None
        follows = last and (last.times[-1] is fields[at - 1] or "end" in hints(own))
        if last and follows and last.weekday == weekdays.get(own) and _ends(last, own, is_clock):
            last.times += [own] * (len(last.times) < 2)
        else:
            sets.append(ColumnSet([own], weekdays.get(own)))
    return sets


def _ends(start: ColumnSet, own: Field, is_clock: bool) -> bool:
    is_single = is_clock or not own.distinct
    return is_single and "start" not in hints(own) and not _holds(start.times[0], "range")


def _what(own: Field, pointed: Mapping[int, str]) -> str:
    if own.column is not None and own.column in pointed:
        return pointed[own.column]
    word = next((word for word in _OWN if word in hints(own)), "")
    if not word and own.distinct and mostly(own, dates_in):
        return "date"
    if not word and ("day" in hints(own) or mostly(own, possible_days)):
        return "day"
    return word.replace("faculty", "lecturers")


def _is_like(twin: Field, shown: Field, meaning: str) -> bool:
    """Under the same header it is so whatever that header seems to say."""
    if words_of(twin.header) != words_of(shown.header):
        return False
    return bool(twin.header) or _what(twin, {}) in ("", meaning, _what(shown, {}))


def _with_their_likes(
    pointed: Mapping[int, str], sets: list[ColumnSet], fields: list[Field]
) -> dict[int, str]:
    """What lies beside the example's time lies beside the other times too."""
    own = next((each for each in sets if each.column in pointed), None)
    found = dict(pointed)
    if not own:
        return found
    steps = [each.column - own.column for each in sets if each is not own]
    by_column = {each.column: each for each in fields}
    for column, meaning in pointed.items():
        twins = [column + step for step in steps]
        is_near = abs(column - own.column) < min(map(abs, steps))
        if is_near and column in by_column and pointed.keys().isdisjoint(twins):
            for at in by_column.keys() & twins:
                if at is not None and _is_like(by_column[at], by_column[column], meaning):
                    found[at] = meaning
    return found


def _share_out(sets: list[ColumnSet], fields: list[Field], pointed: Mapping[int, str]) -> None:
    """A kind of column that comes again between the times belongs to the sets."""
    times = {each for own in sets for each in own.times}
    alike = defaultdict(list)
    for each in fields:
        if each not in times and (what := _what(each, pointed)):
            alike[what].append(each)
    for what, own in alike.items():
        columns = [each.column or 0 for each in own]
        take_turns = any(columns[0] < each.column < columns[-1] for each in sets)
        numbers = [re.findall(r"\d+", each.header) for each in (own[-1], sets[-1].times[0])]
        if len(own) == len(sets) and (take_turns or numbers[0] == numbers[1] != []):
            for one, each in zip(sets, own, strict=True):
                one.others[what] = each
        elif take_turns:
            for each, column in zip(own, columns, strict=True):
                _nearest(sets, column, what).others.setdefault(what, each)


def _nearest(sets: list[ColumnSet], column: int, what: str) -> ColumnSet:
    """A day is mostly written before its time, and a room after it."""
    lean = 0.1 if what in ("day", "date", "course") else -0.1
    return min(sets, key=lambda own: min(abs(column + lean - (f.column or 0)) for f in own.times))


def _has_days(own: ColumnSet) -> bool:
    """Of the week, or else dates."""
    first = own.times[0]
    beside = [read_schedule(cell) for cell in first.sample[:20]]
    words = [each.entries[0].words or each.rest for each in beside if each.entries]
    return "day" in own.others or 2 * sum(map(bool, map(by_name(words).of.get, words))) > len(words)


def _day_in_header(own: ColumnSet) -> str:
    """Like `Saturday shift`."""
    days = [word for word in own.times[0].header.split() if len(word) > 4 and possible_days(word)]
    return days[0] if len(days) == 1 and not _has_days(own) else ""


def _start(cell: str) -> list[tuple[int, int]]:
    return [(span.start.hour % 12, span.start.minute) for span in read_schedule(cell).spans[:1]]


def _repeats(own: ColumnSet, first: ColumnSet | None) -> bool:
    """Like Start and End beside Time."""
    if not first or own.weekday is not None or re.search(r"\d", own.times[0].header):
        return False
    if words_of(own.times[0].header) == words_of(first.times[0].header):
        return False
    pairs = list(zip(own.times[0].cells, first.times[0].cells, strict=True))[:200]
    starts = [[_start(cell) for cell in pair] for pair in pairs]
    same = sum(one == other != [] for one, other in starts)
    return same > 0.9 * sum(bool(one) for one, _ in starts)


def _is_of_something_else(own: ColumnSet) -> bool:
    times = own.times[0]
    return not (hints(times) | hints_of(times.over_header)).isdisjoint({"other", "hours"})


def _goes_with(own: ColumnSet, first: ColumnSet) -> bool:
    """Whether it says when its classes are in the way that the first does."""
    if _has_days(first):
        return _has_days(own) or bool(own.day)
    if "date" in first.others:
        return "date" in own.others
    is_headed_alike = words_of(own.times[0].header) == words_of(first.times[0].header)
    return _has_days(own) or (is_headed_alike and own.others.keys() == first.others.keys() != set())


def _of_classes(sets: list[ColumnSet], pointed: Mapping[int, str]) -> list[ColumnSet]:
    """Without those of exams, and of whatever else has a time."""
    shown = next((own for own in sets if own.column in pointed), None)
    weekly = [own for own in sets if own.weekday is not None]
    if weekly and (shown in weekly or not shown):
        return weekly if any(own.times[0].distinct for own in weekly) else []
    held = [
        own for own in sets if own is shown or not (own in weekly or _is_of_something_else(own))
    ]
    return [own for own in held if own is (first := shown or held[0]) or _goes_with(own, first)]


def _kind_of_class(own: ColumnSet) -> str:
    return next((word for word in _words(own.times[0].header) if word in TYPES), "")


def unfold(table: Table, pointed: Mapping[int, str]) -> bool:
    """Give each set a record of its own. Returns whether the list has sets."""
    fields = [each for each in table.fields if each.origin == "column"]
    every = _sets(fields, pointed)
    first = next((own for own in every if own.column in pointed), every[0] if every else None)
    every = [own for own in every if own is first or not _repeats(own, first)]
    if len(every) < 2:
        return False
    _share_out(every, fields, _with_their_likes(pointed, every, fields))
    for own in every:
        own.day = _day_in_header(own)
    sets = _of_classes(every, pointed)
    if sets:
        for each in (each for own in every if own not in sets for each in own.fields):
            each.hint = "other"
    if len(sets) < 2:
        return False
    records = []
    for index in range(len(table)):
        held = [own for own in sets if own.time(index) or _has_only_a_day(own, index)]
        records += [(index, own) for own in held or sets[:1]]
    unfolded = _unfolded(sets, records)
    taken = {each for own in sets for each in own.fields}
    table.fields = [each for each in table.fields if each not in taken]
    table.repeat_records([index for index, _ in records])
    for each in unfolded:
        table.add_field(each)
    table.has_sets = True
    return True


def _has_only_a_day(own: ColumnSet, index: int) -> bool:
    return "day" in own.others and not is_blank(own.others["day"].cells[index])


def _times(sets: list[ColumnSet], records: list[tuple[int, ColumnSet]]) -> list[Field]:
    """Starts and ends stay apart where they can, as they are on a sheet with only one set."""
    first = sets[0]
    if all(len(own.times) == 2 and own.weekday is None and not own.day for own in sets):
        return [
            replace(
                first.times[which],
                header=header,
                cells=[own.times[which].cells[at] for at, own in records],
                places=[own.times[which].places[at] for at, own in records],
            )
            for which, header in enumerate(("start", "end"))
        ]
    name = first.times[0].name if first.weekday is None else DAYS_COLUMNS
    times = Field(name, [own.time(at) for at, own in records], header="time", column=first.column)
    times.places = [tuple(p for each in own.times for p in each.places[at]) for at, own in records]
    return [times]


def _unfolded(sets: list[ColumnSet], records: list[tuple[int, ColumnSet]]) -> list[Field]:
    found = _times(sets, records)
    for what in dict.fromkeys(what for own in sets for what in own.others):
        fields = [(at, own.others.get(what)) for at, own in records]
        found.append(
            replace(
                next(own.others[what] for own in sets if what in own.others),
                cells=[each.cells[at] if each else "" for at, each in fields],
                places=[each.places[at] if each else () for at, each in fields],
            )
        )
    kinds = {own: _kind_of_class(own) for own in sets}
    if any(kinds.values()):
        found.append(
            Field("kind of the columns", [kinds[own] for _, own in records], "axis", hint="type")
        )
    return found
