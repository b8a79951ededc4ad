"""What each field is. The user's word comes first; then the contents, for times; then the header;
and last a guess, which is an open question.
"""

import re
from collections import defaultdict
from collections.abc import Callable

from pipeline.read.dates import dates_in
from pipeline.read.listing import guesses
from pipeline.read.listing.days import named_days, possible_days
from pipeline.read.listing.grids import CELL
from pipeline.read.listing.hours import length_of
from pipeline.read.listing.labels import IGNORE, LABELS
from pipeline.read.listing.names import looks_like_a_person
from pipeline.read.listing.parts import CODE, split_cells, split_description
from pipeline.read.listing.questions import COLUMN, Interview, not_one_of, wrong_answer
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
from pipeline.read.listing.weeks import read_weeks
from pipeline.read.listing.words import (
    GROUP_WORDS,
    ROOM_WORDS,
    SEASONS,
    TYPES,
    has_word,
    is_only,
    words_of,
)
from pipeline.read.values import name_key
from stages.messages import Message, quoted

FEWEST_TO_GUESS = 4  # records
# Where a header has words for two things, like `Course type`, the earlier of these is meant.
_FIRST = (
    "status type subgroup size building weeks hours lecturers faculty groups room term"
    " course class code name name_part details id seats"
)

_SAYS: dict[str, Callable[[str], bool]] = {
    "room": lambda cell: has_word(cell, ROOM_WORDS),
    "groups": lambda cell: has_word(cell, GROUP_WORDS - {"semester", "year", "sem"}),
    "lecturers": lambda cell: looks_like_a_person(cell) == 1,
    "term": lambda cell: has_word(cell, SEASONS),
}


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"\d+(?:[.,]0+)?", cell))


def _by_header(field: Field) -> str:
    own = hints(field)
    word = next((word for word in _FIRST.split() if word in own), "")
    if "other" in own or (word == "type" and own & {"context", "room", "lecturers"}):
        return ""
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
    return [each for each in _people(fields) if not mostly(each, _is_number)]


def _numbered_alike(fields: list[Field]) -> list[Field]:
    """The first, and those like `Group 2` after `Group 1`."""
    return [each for each in fields if words_of(each.header) == words_of(fields[0].header)]


def _courses(headed: dict[str, list[Field]]) -> list[Field]:
    """One name, and the codes that go before it."""
    wordy = [each for each in headed["course"] if mostly(each, lambda cell: len(cell) > 9)]
    codes = [
        each for each in headed["code"] if len(hints(each)) > 1 or len(words_of(each.header)) < 2
    ]
    short = [each for each in headed["course"] if each not in wordy]
    return [*codes, *short, *wordy[:1]]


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

    def by_contents(self) -> None:
        told = set(self.found.values())
        self.found |= temporal_meanings(self.free(), told, named_days(self.interview))

    def by_marks(self) -> None:
        for field in self.free():
            if field.hint and field.origin in ("part", "axis", "lines") and field.hint in LABELS:
                is_second = (
                    field.hint in ("course", "time", "weeks", "room") and field.origin == "part"
                )
                if is_second or not self.has(field.hint):
                    self.found[field] = field.hint
                    if field.origin == "lines":
                        self.guessed[field] = ["groups", "lecturers"]

    def by_place(self) -> None:
        """A grid's labels and titles that say what they are."""
        for field in self.free():
            varies = field.origin == "title" and len(field.distinct) > 1
            if not varies and field.origin != "axis":
                continue
            for meaning, test in _SAYS.items():
                if field not in self.found and (meaning in hints(field) or mostly(field, test)):
                    self.give(meaning, [field])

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
        if len(headed["name_part"]) == 2:
            self.give("lecturers", headed["name_part"])
        for field in headed["name"] + headed["class"]:
            courses = [each for each, meaning in self.found.items() if meaning == "course"]
            is_person = share(field, lambda cell: looks_like_a_person(cell) == 1) > 0.3
            are_codes = all(mostly(each, CODE.fullmatch) for each in courses)
            if not is_person and are_codes and all(guesses.go_together(field, c) for c in courses):
                self.found[field] = "course"
            else:
                self.give("groups" if field in headed["class"] else "lecturers", [field], True)
        self.give("course", headed["details"][:1])
        self.give("lecturers", _people(headed["lecturers"] + headed["faculty"])[:1])
        self.give("size", headed["seats"][:1], is_guess=True)

    def by_looks(self) -> None:
        fields = [each for each in self.free() if self._may_be_guessed(each)]
        times = [each for each, meaning in self.found.items() if meaning in TIMES]
        timed = [bool(cell) for cell in times[0].cells] if times else [True] * len(self.table)
        scores = {field: guesses.scores(field, timed) for field in fields}
        pairs = [
            (score, field, meaning) for field in fields for meaning, score in scores[field].items()
        ]
        for score, field, meaning in sorted(pairs, key=lambda pair: -pair[0]):
            is_dated = meaning == "day" and self._has_days(times)
            if score >= guesses.LEAST and field not in self.found and not is_dated:
                if self._is_code(field):
                    self.found[field] = "course"
                else:
                    self.give(meaning, [field], is_guess=True)
        for field in fields:
            if field not in self.found and self._is_code(field):
                self.found[field] = "course"
            if field in self.found:
                self.guessed[field] = sorted(scores[field], key=scores[field].__getitem__)[:-4:-1]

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

    def _may_be_guessed(self, field: Field) -> bool:
        if field.origin == "column":
            return (
                not hints(field) and len(self.table) >= FEWEST_TO_GUESS and len(field.distinct) > 1
            )
        if mostly(field, possible_days):  # the sheet's name and its title may both say the day
            return False
        if "other" in hints(field):
            return False
        if field.origin == "title":
            return len(field.distinct) > 1 and (field.name != "heading" or not self.has("groups"))
        if field.origin == "axis":  # but not the numbers of periods beside their times
            return not mostly(
                field, lambda cell: re.fullmatch(r"\d\d?\.?|[IVX]+", cell) or dates_in(cell)
            )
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
        if field not in first.guessed or meaning == "room"
    }
    for name in [each.name for each in table.fields]:
        field = table.named(name)
        if not field or interview.told(COLUMN + name):
            continue
        own = hints(field)
        is_mixed = (
            "course" in own
            and own & {"lecturers", "room", "groups"}
            and re.search(r"[,/&+]| and ", field.header)
        )
        if field.origin == CELL or is_mixed:
            split_cells(table, field, elsewhere - own)
        elif (
            "details" in own
            and not first.has("lecturers", "groups")
            and mostly(field, lambda cell: "\n" in cell)
        ):
            split_description(table, field)


def _check_told(table: Table, interview: Interview) -> None:
    names = [each.name for each in table.fields]
    known = {name_key(COLUMN + name) for name in names}
    for key in interview.typed:
        if key.startswith(COLUMN) and name_key(key) not in known:
            raise wrong_answer(key, not_one_of(key.removeprefix(COLUMN), names))


def meanings_of(table: Table, interview: Interview) -> Meanings:
    """Also cuts the table's cells into their parts. Fields that say nothing are left out."""
    if table.is_grid or any(
        len(hints(each)) > 1 or "details" in hints(each) for each in table.fields
    ):
        _split(table, interview)
    _check_told(table, interview)
    reader = _Reader(table, interview)
    reader.as_told()
    reader.by_contents()
    reader.by_marks()
    reader.by_headers()
    reader.by_place()
    reader.by_looks()
    return reader.ask()


def tells_no_times(meanings: Meanings) -> bool:
    """Whether it is a list of what to teach."""
    headers = {word for field in meanings for word in hints(field)}
    return WHEN.isdisjoint(meanings.values()) and headers.isdisjoint({"day", "start"})
