"""What each field is. The user's word comes first; then the contents, for times; then the header;
and last a guess, which is an open question.
"""

import re
from collections import defaultdict
from collections.abc import Callable

from pipeline.read.dates import dates_in
from pipeline.read.listing import guesses
from pipeline.read.listing.clock import read_schedule, time_kind
from pipeline.read.listing.cohorts import cohorts_among
from pipeline.read.listing.cutting import split_cells, split_description, take_weeks_out
from pipeline.read.listing.cutting.marks import marks_in
from pipeline.read.listing.cutting.people import title_at
from pipeline.read.listing.cutting.repeats import drop_repeats
from pipeline.read.listing.cutting.shapes import CODE
from pipeline.read.listing.days import named_days, possible_days
from pipeline.read.listing.grids.axes import period_number
from pipeline.read.listing.grids.records import CELL, PART
from pipeline.read.listing.hours import length_of
from pipeline.read.listing.labels import IGNORE, LABELS
from pipeline.read.listing.legends import with_legend
from pipeline.read.listing.names import looks_like_a_person
from pipeline.read.listing.persons import is_no_name
from pipeline.read.listing.questions import COLUMN, Interview, not_one_of, wrong_answer
from pipeline.read.listing.schedules import part_schedules
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.table import Field, Table
from pipeline.read.listing.temporal import (
    TIMES,
    WHEN,
    Meanings,
    hints,
    mostly,
    share,
    temporal_meanings,
)
from pipeline.read.listing.weeks import is_marked_as_weeks, read_weeks
from pipeline.read.listing.words import (
    GROUP_WORDS,
    HEADERS,
    ROOM_WORDS,
    SEASONS,
    TYPES,
    has_word,
    is_only,
    words_of,
)
from pipeline.read.listing.years import add_years
from pipeline.read.values import name_key
from stages.messages import Message, listed, quoted

FEWEST_TO_GUESS = 4  # records
# Where a header has words for two things, like `Course type`, the earlier of these is meant.
_FIRST = (
    "status type subgroup size building weeks hours lecturers faculty groups room term"
    " course class code name name_part details id seats"
)

_SAYS: dict[str, Callable[[str], bool]] = {
    "room": lambda cell: has_word(cell, ROOM_WORDS | HEADERS["seats"]),
    "groups": lambda cell: has_word(cell, GROUP_WORDS - {"semester", "year", "sem"}),
    "lecturers": lambda cell: looks_like_a_person(cell) == 1,
    "term": lambda cell: has_word(cell, SEASONS),
    "subgroup": lambda cell: False,
    "type": lambda cell: is_only(cell, TYPES),
    "weeks": lambda cell: cell in ("I", "II") or is_marked_as_weeks(cell),
}


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"\d+(?:[.,]0+)?", cell))


def _by_header(field: Field) -> str:
    own = hints(field)
    word = next((word for word in _FIRST.split() if word in own), "")
    if "other" in own or (word == "type" and own & {"context", "room", "lecturers"}):
        return ""
    if word in ("course", "code") and "context" in own:
        return ""
    if word == "building" and "room" in own:
        return "room"
    if word in ("room", "lecturers", "faculty") and own & {"seats", "size"}:
        return ""
    if word in ("size", "seats") and not mostly(field, _is_number):
        return "groups" if word == "size" else ""
    if word in ("course", "class") and "id" in own:
        is_of_class = word == "class" or {"activity", "event"} & set(words_of(field.header))
        return "id" if is_of_class else "code"
    fits = {
        "weeks": lambda cell: read_weeks(cell),
        "hours": lambda cell: length_of(cell.split("+")[0]),
        "groups": lambda cell: not re.fullmatch(r"\d+\.0", cell),
    }
    return word if word not in fits or mostly(field, fits[word]) else ""


def _people(fields: list[Field]) -> list[Field]:
    """Names beat their numbers. Several columns of names are several lecturers."""
    names = [each for each in fields if not hints(each) & {"id", "code"}]
    return [each for each in names if not mostly(each, _is_number)] or fields[:1]


def _names(fields: list[Field]) -> list[Field]:
    named = (each for each in _people(fields) if not hints(each) & {"id", "code"})
    worded = [each for each in named if not mostly(each, _is_number)]
    halves = [each for each in worded if "name_part" in hints(each)]
    if len(halves) == 2:
        return halves
    return [each for each in worded if not mostly(each, is_no_name)] or worded[:1]


def _numbered_alike(fields: list[Field]) -> list[Field]:
    """The first, and those like `Group 2` after `Group 1`."""
    return [each for each in fields if words_of(each.header) == words_of(fields[0].header)]


def _filled(field: Field) -> float:
    return sum(map(bool, field.cells)) / len(field.cells)


def _courses(headed: dict[str, list[Field]]) -> list[Field]:
    """One name, and the codes that go before it."""
    wordy = [each for each in headed["course"] if mostly(each, lambda cell: len(cell) > 9)]
    # Of several, the one that is called a name, or else that is filled most.
    wordy.sort(key=lambda each: ("name" not in hints(each), -round(_filled(each), 1)))
    codes = [
        each for each in headed["code"] if len(hints(each)) > 1 or len(words_of(each.header)) < 2
    ]
    short = [each for each in headed["course"] if each not in wordy]
    before = [
        each
        for each in (*codes, *short)
        if _filled(each) > 0.5 or not wordy
        if not wordy
        or (each.column or 0) < (wordy[0].column or 0)
        or guesses.go_together(each, wordy[0])
    ]
    return [*before, *wordy[:1]]


def _as_shown(field: Field) -> str:
    """A user who points at "the time" may point at a start, and at "the day" at a date."""
    shown = set(field.shown)
    if shown & {"time", "period"} or shown >= {"start", "end"} or shown >= {"day", "start"}:
        if mostly(field, lambda cell: time_kind(cell) == "range") or field.origin == "part":
            return "time"
        if "period" in hints(field) and not mostly(field, time_kind):
            return "period"
        return (
            "time"
            if mostly(field, lambda cell: any(s.end for s in read_schedule(cell).spans))
            else "start"
        )
    if shown <= {"day", "date"}:
        return "date" if share(field, dates_in) > 0.9 else "day"
    return next((each for each in field.shown if each not in ("day", "date")), field.shown[0])


def _is_beside_course(part: Field, found: Meanings) -> bool:
    """Whether it was cut from the course's cell, and not from a description."""
    return any(own == "course" and each.column == part.column for each, own in found.items())


class _Reader:
    def __init__(self, table: Table, interview: Interview) -> None:
        self.table, self.interview = table, interview
        self.found: Meanings = {}
        self.guessed: dict[Field, list[str]] = {}  # with the other likely meanings

    def has(self, *meanings: str) -> bool:
        return not set(meanings).isdisjoint(self.found.values())

    def free(self) -> list[Field]:
        return [each for each in self.table.fields if each not in self.found and each.distinct]

    def give(self, meaning: str, fields: list[Field], is_guess: bool = False) -> None:
        if self.has(meaning):
            return
        for field in fields:
            self.found[field] = meaning
            if is_guess:
                self.guessed[field] = []

    def as_told(self) -> None:
        for field in self.table.fields:
            key = COLUMN + field.name
            told = self.interview.told(key) or self.interview.tried.get(key, "")
            if told.casefold() in LABELS:
                self.found[field] = told.casefold()
            elif field.shown:
                self.found[field] = _as_shown(field)
        self._complete_what_is_shown()

    def _complete_what_is_shown(self) -> None:
        """One click stands for a surname and its first name, and a period's number for its time."""
        for shown, meaning in list(self.found.items()):
            if meaning in ("period", "time") and shown.shown and not mostly(shown, time_kind):
                if any(mostly(each, time_kind) and each.origin == "axis" for each in self.free()):
                    self.found[shown] = IGNORE
            if meaning not in ("lecturers", "groups", "room") or not (shown.shown and shown.header):
                continue
            for other in self.free():
                are_halves = "name_part" in hints(shown) | hints(other) and all(
                    hints(each) & {"name", "name_part"} for each in (shown, other)
                )
                is_a_colleague = (
                    meaning == _by_header(other) == "lecturers"
                    and bool(_names([other]))
                    and mostly(other, lambda cell: looks_like_a_person(cell) > 0.5)
                )
                is_next = abs((other.column or 0) - (shown.column or 0)) == 1
                if (
                    words_of(other.header) == words_of(shown.header)
                    and other.hint != "other"
                    or are_halves
                    and is_next
                    or is_a_colleague
                    and is_next
                ):
                    self.found[other] = meaning

    def by_contents(self) -> None:
        told = set(self.found.values())
        self.found |= temporal_meanings(self.free(), told, named_days(self.interview))

    def by_marks(self) -> None:
        for field in self.free():
            if field.hint and field.origin in ("part", "axis", "lines") and field.hint in LABELS:
                is_second = (
                    field.hint in ("course", "time", "room") and field.origin == "part"
                ) or field.hint in ("weeks", IGNORE)
                if field.hint == "subgroup" and field.origin != "part":
                    continue
                if is_second or not self.has(field.hint):
                    self.found[field] = field.hint
                    if field.origin == "lines" and field.hint in ("groups", "lecturers"):
                        self.guessed[field] = []

    def by_place(self) -> None:
        """A grid's labels and titles that say what they are."""
        for field in sorted(self.free(), key=lambda each: each.origin == "title"):
            varies = field.origin == "title" and len(field.distinct) > 1
            if not varies and field.origin != "axis":
                continue
            for meaning, test in _SAYS.items():
                if varies and not self._may_a_title_be(field, meaning):
                    continue
                if field not in self.found and (meaning in hints(field) or mostly(field, test)):
                    self.give(meaning, [field])
                    self.found |= {field: meaning} if meaning == "weeks" else {}

    def _may_a_title_be(self, title: Field, meaning: str) -> bool:
        if meaning == "term":
            return (
                len(
                    {SEASONS.intersection(words_of(cell)) for cell in title.distinct}
                    - {frozenset()}
                )
                > 1
            )
        if any(each.shown for each in self.table.fields):
            return False  # the user would have pointed at it
        if meaning == "groups":  # over the names of groups, it names their year
            names = self.table.named("names across")
            return not names or self.found.get(names, "groups") != "groups"
        return mostly(title, lambda cell: len(cell.split()) < 7)

    def by_headers(self) -> None:
        headed: dict[str, list[Field]] = defaultdict(list)
        for field in self.free():
            if field.origin == "column":
                headed[_by_header(field)].append(field)
        # Beside the course's own column, one like `Activity` may hold only kinds of class.
        kinds = [
            each for each in headed["course"] if mostly(each, lambda cell: is_only(cell, TYPES))
        ]
        if not headed["type"] and len(kinds) == 1 and len(headed["course"]) > 1:
            headed["course"].remove(kinds[0])
            headed["type"] = kinds
        self.give("course", _courses(headed))
        self.give("lecturers", _names(headed["lecturers"]))
        headed["groups"].sort(key=lambda each: _filled(each) < 0.9)
        headed["room"].sort(key=lambda each: -guesses.score(each, "room") // 0.3)
        for meaning in ("groups", "room"):
            self.give(meaning, _numbered_alike(headed[meaning]))
        for meaning in ("type", "subgroup", "size", "building", "weeks", "term", "status", "id"):
            self.give(meaning, headed[meaning][:1])
        if not self.has("end", "time", "period"):
            self.give("hours", headed["hours"][:1])
        self._by_vague_headers(headed)

    def _by_vague_headers(self, headed: dict[str, list[Field]]) -> None:
        """Words that mean one thing in one office, and another in the next."""
        names = _names(headed["faculty"])[:1]
        are_people = all(mostly(each, looks_like_a_person) for each in names)
        self.give("lecturers", names, is_guess=not are_people)
        halves = [f for f in self.table.fields if f in headed["name_part"] + headed["name"]]
        if len(headed["name_part"]) == 2 or (headed["name_part"] and len(halves) == 2):
            self.give("lecturers", headed["name_part"] if len(halves) > 2 else halves)
        for field in [each for each in headed["name"] + headed["class"] if each not in self.found]:
            courses = [each for each, meaning in self.found.items() if meaning == "course"]
            is_person = share(field, lambda cell: looks_like_a_person(cell) == 1) > 0.3
            are_codes = all(mostly(each, CODE.fullmatch) for each in courses)
            if not is_person and are_codes and all(guesses.go_together(field, c) for c in courses):
                self.found[field] = "course"
            else:
                self.give("groups" if field in headed["class"] else "lecturers", [field], True)
        courses = [each for each, meaning in self.found.items() if meaning == "course"]
        are_codes = all(mostly(each, lambda cell: len(cell) < 10) for each in courses)
        for field in headed["details"][:1] if are_codes else ():
            if not any(each.shown for each in courses) and not mostly(
                field, lambda cell: len(cell) > 80
            ):
                self.found[field] = "course"
        self.give("lecturers", _people(headed["lecturers"] + headed["faculty"])[:1])
        self.give("size", headed["seats"][:1], is_guess=True)
        ids = [each for each in headed["lecturers"] + headed["faculty"] if each not in self.found]
        if self.has("lecturers"):
            self.give("lecturer_id", [each for each in ids if hints(each) & {"id", "code"}][:1])

    def by_looks(self) -> None:
        fields = [each for each in self.free() if self._may_be_guessed(each)]
        times = [each for each, meaning in self.found.items() if meaning in TIMES]
        timed = [bool(cell) for cell in times[0].cells] if times else [True] * len(self.table)
        scores = {field: guesses.scores(field, timed) for field in fields}
        pairs = [
            (score, field, meaning) for field in fields for meaning, score in scores[field].items()
        ]
        # Where most headers are known, an unknown one is seldom of a field that matters.
        headed = [each for each in self.table.fields if each.header]
        least = guesses.LEAST + 0.15 * (2 * sum(bool(hints(each)) for each in headed) > len(headed))
        for score, field, meaning in sorted(pairs, key=lambda pair: -pair[0]):
            if score < least and field.origin == "column" and meaning != "course":
                continue
            if (
                score < 0.7
                and field.origin == "part"
                and not self.table.is_grid
                and not field.among
                and not _is_beside_course(field, self.found)
            ):
                continue
            if meaning in ("room", "groups") and self._goes_with_one_course(field):
                continue
            is_dated = meaning == "day" and self._has_days(times)
            if score >= guesses.LEAST and field not in self.found and not is_dated:
                if self._is_code(field):
                    self.found[field] = "course"
                else:
                    self.give(meaning, [field], is_guess=True)
                if field not in self.found and self._fills_the_gaps(field, meaning):
                    self.found[field], self.guessed[field] = meaning, []
        for field in fields:
            if field not in self.found and self._is_code(field):
                self.found[field] = "course"
            if field not in self.found and field.name.startswith("text 1 in cell"):
                self.found[field] = "course"  # so that nothing is lost
            if field in self.found and self.found[field] not in field.among:
                self.guessed[field] = sorted(scores[field], key=scores[field].__getitem__)[:-4:-1]
            else:
                self.guessed.pop(field, None)

    def by_groups(self) -> None:
        """What cuts a grid's columns is a subgroup only if those are groups."""
        names = self.table.named("names across")
        for field in self.free():
            if field.hint == "subgroup" and names and self.found.get(names) == "groups":
                self.found[field], self.guessed[field] = "subgroup", []
            elif field.name == PART:
                self.table.fields.remove(field)
        self.give("subgroup", self._margins_within_groups()[:1], is_guess=True)
        terms = [each for each, own in self.found.items() if own == "term" and not each.shown]
        terms = [each for each in terms if mostly(each, lambda cell: len(cell) < 4)]
        if not self.has("programme", "year"):
            for field in cohorts_among([*self.free(), *terms], self.found):
                self.found[field], self.guessed[field] = "programme", [IGNORE]

    def _margins_within_groups(self) -> list[Field]:
        """Like A and B beside each group."""
        groups = [each for each, own in self.found.items() if own == "groups"]
        if not groups or groups[0].origin != "axis" or groups[0].column is None:
            return []
        return [
            each
            for each in self.free()
            if each.origin == "axis" and (each.column or 0) == groups[0].column + 1
            if 1 < len(each.distinct) < 7 and mostly(each, lambda cell: len(cell) < 3)
        ]

    def _has_days(self, times: list[Field]) -> bool:
        in_times = any(
            mostly(each, lambda cell: re.match(r"\D{2}|\d+\D\d+\D\d{4}|\d{4}-\d\d-", cell))
            for each in times
        )
        return self.has("date", "first_date") or in_times or not times

    def _is_code(self, field: Field) -> bool:
        courses = [each for each, meaning in self.found.items() if meaning == "course"]
        is_paired = bool(courses) and guesses.go_together(field, courses[0])
        return is_paired and mostly(field, CODE.fullmatch)

    def _fills_the_gaps(self, part: Field, meaning: str) -> bool:
        """A few cells may mark their room, while all others only have it in its place."""
        others = [each for each, own in self.found.items() if own == meaning]
        if meaning not in ("room", "lecturers") or {part.origin, *(f.origin for f in others)} != {
            "part"
        }:
            return False
        filled = [index for index, cell in enumerate(part.cells) if cell]
        return 5 * sum(any(each.cells[at] for each in others) for at in filled) < len(filled)

    def _goes_with_one_course(self, field: Field) -> bool:
        """Then it is some number of the course's, since rooms and groups have several."""
        courses = [each for each, meaning in self.found.items() if meaning == "course"]
        if not courses or field.origin != "column" or len(field.distinct) < 20:
            return False
        pairs = {pair for pair in zip(field.cells, courses[0].cells, strict=True) if all(pair)}
        return len(pairs) < 1.05 * len(field.distinct)

    def _names_weeks(self, field: Field) -> bool:
        """A title that goes with its grid's dates is no group's."""
        when = [each for each, own in self.found.items() if own in ("day", "date")]
        dated = [each for each in when if mostly(each, dates_in)]
        pairs = {pair for pair in zip(dated[0].cells, field.cells, strict=True)} if dated else set()
        return len(pairs) > 7 and len(pairs) <= len(dated[0].distinct) + 1

    def _may_be_guessed(self, field: Field) -> bool:
        if field.origin in ("column", "title") and any(each.shown for each in self.table.fields):
            return False  # the user would have pointed at it
        if field.hint == "subgroup":
            return False
        if field.origin == "column":
            return (
                not hints(field) and len(self.table) >= FEWEST_TO_GUESS and len(field.distinct) > 1
            )
        if mostly(field, possible_days):  # the sheet's name and its title may both say the day
            return False
        if "other" in hints(field):
            return False
        if field.origin == "title" and self._names_weeks(field):
            return False
        if field.origin == "title":
            return len(field.distinct) > 1 and (field.name != "heading" or not self.has("groups"))
        if field.name == "names across":
            return True
        if field.origin == "axis":  # but not the numbers of periods beside their times
            are_periods = len(field.distinct) < 17 and mostly(field, period_number)
            return not are_periods and not mostly(field, dates_in)
        return field.origin == "part" and not field.hint

    def ask(self) -> Meanings:
        answers = {}
        for field in self.table.fields:
            key = COLUMN + field.name
            is_constant = field.origin == "title" and (
                len(field.distinct) < 2 or mostly(field, possible_days)
            )
            says_nothing = is_constant or not field.distinct
            if says_nothing and field not in self.found and not self.interview.told(key):
                continue
            order = [self.found.get(field, IGNORE), *self.guessed.get(field, ()), *LABELS]
            example = quoted(field.distinct[0]) if field.distinct else Message("nothing")
            asked = Message("What is {name}, like {cell}?", name=quoted(field.name), cell=example)
            options = {meaning: LABELS[meaning] for meaning in order}
            answers[field] = self.interview.ask(key, asked, options, sure=field not in self.guessed)
        return answers


def _split(table: Table, interview: Interview) -> None:
    """Cut the fields that hold several things."""
    first = _Reader(table, interview)
    for step in (first.as_told, first.by_contents, first.by_place, first.by_headers):
        step()
    if table.is_grid:
        first.by_looks()
    elsewhere = {
        meaning
        for field, meaning in first.found.items()
        if (field not in first.guessed or meaning == "room" or field.origin == "title")
        and len(field.shown) < 2
    } - {"time", "weeks"}
    if (cells := table.named(CELL)) and not cells.shown and mostly(cells, _names_a_room):
        elsewhere -= {meaning for field, meaning in first.found.items() if field in first.guessed}
    if not table.is_grid and first.has(*TIMES):
        elsewhere.add("time")
    course = [field.name for field, meaning in first.found.items() if meaning == "course"][-1:]
    for name in [each.name for each in table.fields]:
        field = table.named(name)
        if not field or interview.told(COLUMN + name):
            continue
        own = hints(field)
        if _holds_several(field) or (name in course and _holds_people(field, elsewhere)):
            split_cells(table, field, elsewhere - own - set(field.shown))
        elif "details" in own and _is_a_description(field, first):
            _split_description(table, field, elsewhere)
        elif name in course:
            take_weeks_out(table, field)


def _names_a_room(cell: str) -> bool:
    return any(mark.meaning == "room" for mark in marks_in(cell))


def _holds_several(field: Field) -> bool:
    own, shown = hints(field), set(field.shown)
    if shown:
        is_described = "details" in own and shown <= {"lecturers", "groups"} and not field.forms
        is_cut = bool(field.forms) or (len(shown) > 1 and not shown <= WHEN and not is_described)
        return is_cut or field.origin == CELL
    is_mixed = "course" in own and own & {"lecturers", "room", "groups"}
    return field.origin == CELL or bool(is_mixed and re.search(r"[,/&+]| and ", field.header))


def _holds_people(course: Field, elsewhere: set[str]) -> bool:
    """Like `Algebra - Ada North - G1`, in a list that has no column for them."""
    if "lecturers" in elsewhere:
        return False

    def has_a_person(cell: str) -> bool:
        pieces = re.split(r"\s[-–—/|]\s|\n", cell)[1:]
        is_marked = (
            any(mark.meaning == "lecturers" for mark in marks_in(cell)) or title_at(cell) > 0
        )
        return is_marked or (
            len(pieces) > 1 and any(looks_like_a_person(each) > 0.5 for each in pieces)
        )

    return mostly(course, has_a_person)


def _is_a_description(field: Field, first: _Reader) -> bool:
    is_wanted = len(field.shown) > 1 or not first.has("lecturers", "groups")
    return is_wanted and field not in first.found or len(field.shown) > 1


def _split_description(table: Table, field: Field, elsewhere: set[str]) -> None:
    def has_captions(cell: str) -> bool:
        return any(mark.meaning == "caption" for mark in marks_in(cell))

    if not mostly(field, has_captions) and mostly(field, lambda cell: "\n" in cell):
        split_description(table, field)
    else:
        split_cells(
            table,
            field,
            elsewhere - set(field.shown) - ({"room"} if mostly(field, _names_a_room) else set()),
        )


def _without_repeats(table: Table) -> None:
    order = ("room", "course", "details")
    fields = [each for word in order for each in table.fields if hints(each) == {word}]
    if changed := drop_repeats(table, fields):
        key = "What {fields} say in every row, or repeat from another column, is left out."
        table.notes.append(Message(key, fields=listed(map(quoted, changed))))


def _part_schedules(table: Table, interview: Interview) -> None:
    is_shown = any(each.shown for each in table.fields)
    has_rooms = any(hints(each) == {"room"} and each.distinct for each in table.fields)
    for field in [] if table.is_grid else list(table.fields):
        if is_shown:
            may_be = (
                not TIMES.isdisjoint(field.shown)
                and "course" not in field.shown
                and not WHEN.issuperset(field.shown)
            )
        else:
            says_when = hints(field) & (TIMES | {"day"}) or mostly(field, time_kind)
            may_be = bool(says_when) and not has_rooms and not interview.told(COLUMN + field.name)
        if may_be and field.distinct and part_schedules(table, field):
            return


def _check_told(table: Table, interview: Interview) -> None:
    names = [each.name for each in table.fields]
    known = {name_key(COLUMN + name) for name in names}
    for key in interview.typed:
        if key.startswith(COLUMN) and name_key(key) not in known:
            raise wrong_answer(key, not_one_of(key.removeprefix(COLUMN), names))


def meanings_of(table: Table, sheets: list[Sheet], interview: Interview) -> Meanings:
    """Also cuts the table's cells into their parts. Fields that say nothing are left out."""
    add_years(table)
    _without_repeats(table)
    _part_schedules(table, interview)
    _split(table, interview)
    reader = _Reader(table, interview)
    reader.as_told()
    reader.by_contents()
    reader.by_marks()
    reader.by_headers()
    reader.by_place()
    reader.by_looks()
    reader.by_groups()
    with_legend(sheets, table, reader.found)
    _check_told(table, interview)
    return reader.ask()


def meanings_at_a_glance(table: Table, interview: Interview) -> Meanings:
    """Without cutting any cell, which takes long."""
    reader = _Reader(table, interview)
    reader.as_told()
    if cells := table.named(CELL):
        reader.found[cells] = "course"
    for step in (reader.by_contents, reader.by_marks, reader.by_headers, reader.by_place):
        step()
    reader.by_looks()
    return reader.found


def tells_no_times(meanings: Meanings) -> bool:
    """Whether it is a list of what to teach."""
    headers = {word for field in meanings for word in hints(field)}
    return WHEN.isdisjoint(meanings.values()) and headers.isdisjoint({"day", "start"})
