"""The meanings of a list's columns, by their headers."""

import re
from collections import defaultdict
from collections.abc import Callable

from pipeline.read.listing.cutting.shapes import CODE
from pipeline.read.listing.hours import length_of
from pipeline.read.listing.meanings.guesses import go_together, score
from pipeline.read.listing.meanings.settled import Settled
from pipeline.read.listing.persons import is_no_name, looks_like_a_person
from pipeline.read.listing.table import Field
from pipeline.read.listing.temporal import hints, mostly, share
from pipeline.read.listing.weeks import read_weeks
from pipeline.read.listing.words import TYPES, is_only, words_of

Headed = dict[str, list[Field]]  # by what their headers say
# Where a header has words for two things, like `Course type`, the earlier of these is meant.
_FIRST = (
    "status type subgroup size building weeks hours lecturers faculty groups room term"
    " course class code name name_part details id seats"
)
# With any of these further words, like `Room type`, it is something else.
_SPOILT_BY = {
    "type": {"context", "room", "lecturers"},
    **{word: {"context"} for word in ("course", "code")},
    **{word: {"seats", "size"} for word in ("room", "lecturers", "faculty")},
}
_FITS: dict[str, Callable[[str], object]] = {
    "weeks": read_weeks,
    "hours": lambda cell: length_of(cell.split("+")[0]),
    "groups": lambda cell: not re.fullmatch(r"\d+\.0", cell),
}
_ROOM_OR_GROUP = ("sinif", "class", "classe", "kelas")


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"\d+(?:[.,]0+)?", cell))


def _filled(field: Field) -> float:
    return sum(map(bool, field.cells)) / len(field.cells)


def _by_header(field: Field) -> str:
    own = hints(field)
    word = next((word for word in _FIRST.split() if word in own), "")
    if "other" in own or own & _SPOILT_BY.get(word, set()):
        return ""
    if word == "building" and "room" in own:
        return "room"
    if word in ("size", "seats") and not mostly(field, _is_number):
        return "groups" if word == "size" and mostly(field, lambda cell: len(cell) < 40) else ""
    if word in ("course", "class") and "id" in own:
        is_of_class = word == "class" or {"activity", "event"} & set(words_of(field.header))
        return "id" if is_of_class else "code"
    return word if word not in _FITS or mostly(field, _FITS[word]) else ""


def _is_an_id(field: Field) -> bool:
    return bool(hints(field) & {"id", "code"}) or mostly(field, _is_number)


def names_lecturers(field: Field) -> bool:
    return _by_header(field) == "lecturers" and not _is_an_id(field)


def _names_the_same(one: Field, other: Field) -> bool:
    """Whether the other column has the words of this one, perhaps with titles or more people."""
    pairs = [(a, b) for a, b in zip(one.cells[:300], other.cells[:300], strict=True) if a]
    return sum(set(words_of(a)) <= set(words_of(b)) for a, b in pairs) > 0.9 * len(pairs)


def _without_repeats(fields: list[Field]) -> list[Field]:
    """An export may give the same people in several columns. The first of the fullest counts."""
    found: list[Field] = []
    for field in fields:
        if not any(_names_the_same(field, each) for each in found):
            found = [*(each for each in found if not _names_the_same(each, field)), field]
    return found


def _names(fields: list[Field]) -> list[Field]:
    """Names beat their numbers and their titles. Several columns of names are several people."""
    worded = _without_repeats([each for each in fields if not _is_an_id(each)])
    halves = [each for each in worded if "name_part" in hints(each)]
    if len(halves) == 2:
        return halves
    return [each for each in worded if not mostly(each, is_no_name)] or worded[:1]


def _numbered_alike(fields: list[Field]) -> list[Field]:
    """The first, and those like `Group 2` after `Group 1`."""
    return [each for each in fields if words_of(each.header) == words_of(fields[0].header)]


def _courses(headed: Headed) -> list[Field]:
    """One name, and the codes that go before it."""
    wordy = [each for each in headed["course"] if mostly(each, lambda cell: len(cell) > 9)]
    codes = [f for f in headed["code"] if len(hints(f)) > 1 or len(words_of(f.header)) < 2]
    codes += [each for each in headed["course"] if each not in wordy]
    if not wordy:
        return codes
    name = min(wordy, key=lambda each: ("name" not in hints(each), -round(_filled(each), 1)))

    def is_its_code(code: Field) -> bool:
        stands_before = (code.column or 0) < (name.column or 0)
        return _filled(code) > 0.5 and (stands_before or go_together(code, name))

    return [*filter(is_its_code, codes), name]


def _set_right(headed: Headed) -> None:
    """What the cells hold counts for more than a word with two senses."""
    kinds = [each for each in headed["course"] if mostly(each, lambda cell: is_only(cell, TYPES))]
    if not headed["type"] and len(kinds) == 1 and len(headed["course"]) > 1:
        headed["course"].remove(kinds[0])
        headed["type"] = kinds
    for each in [] if headed["room"] else headed["groups"][:1]:
        if is_only(each.header, frozenset(_ROOM_OR_GROUP)) and score(each, "room") > 0.6:
            headed["class room"] = [headed["groups"].pop(0)]
    headed["groups"].sort(key=lambda each: _filled(each) < 0.9)
    headed["room"].sort(key=lambda each: -score(each, "room") // 0.3)


def _numbers_of_periods(settled: Settled) -> list[Field]:
    """Like `Hours` right after the number of a class's first period."""
    firsts = [each for each in settled.fields("period") if all(map(str.isdecimal, each.distinct))]
    return [
        each
        for first in firsts
        for each in settled.free()
        if each.origin == "column" and each.column == (first.column or 0) + 1
        if hints(each) & {"hours", "time"} and set(each.distinct) <= set("12345678")
    ]


def by_headers(settled: Settled) -> None:
    headed: Headed = defaultdict(list)
    for field in settled.free():
        if field.origin == "column":
            headed[_by_header(field)].append(field)
    _set_right(headed)
    settled.give("course", _courses(headed))
    settled.give("lecturers", _names(headed["lecturers"]))
    for meaning in ("groups", "room"):
        settled.give(meaning, _numbered_alike(headed[meaning]))
    for meaning in ("type", "subgroup", "size", "building", "weeks", "term", "status", "id"):
        settled.give(meaning, headed[meaning][:1])
    if not settled.has("end", "time", "period"):
        settled.give("hours", headed["hours"][:1])
    settled.give("hours", _numbers_of_periods(settled), is_guess=True)
    _by_vague_headers(settled, headed)


def _by_name_or_class(settled: Settled, field: Field, otherwise: str) -> None:
    """`Name` is the course's if it goes with the course's code."""
    courses = settled.fields("course")
    is_person = share(field, lambda cell: looks_like_a_person(cell) == 1) > 0.3
    are_codes = all(mostly(each, _is_a_code) and go_together(field, each) for each in courses)
    if are_codes and not is_person and not any(each.shown for each in courses):
        settled.add("course", [field])
    else:
        settled.give(otherwise, [field], is_guess=True)


def _is_a_code(cell: str) -> bool:
    return bool(CODE.fullmatch(cell)) or (len(cell) < 10 and not re.search(r"[a-z]{3}", cell))


def _is_a_title(cell: str) -> bool:
    return len(cell) < 80 and "\n" not in cell


def _by_vague_headers(settled: Settled, headed: Headed) -> None:
    """Words that mean one thing in one office, and another in the next."""
    faculty = _names(headed["faculty"])[:1]
    settled.give("lecturers", faculty, not all(mostly(f, looks_like_a_person) for f in faculty))
    halves = [f for f in settled.table.fields if f in headed["name_part"] + headed["name"]]
    halves = headed["name_part"] if len(halves) > 2 else halves
    if headed["name_part"] and len(halves) == 2:
        settled.give("lecturers", halves)
    for word, otherwise in (("name", "lecturers"), ("class", "groups")):
        for field in [each for each in headed[word] if each not in settled.found]:
            _by_name_or_class(settled, field, otherwise)
    are_codes = all(not f.shown and mostly(f, _is_a_code) for f in settled.fields("course"))
    details = headed["details"][:1]
    settled.give("course", details)
    if are_codes and all(mostly(each, _is_a_title) for each in details):
        settled.add("course", details)
    people = headed["lecturers"] + headed["faculty"]
    settled.give("lecturers", people[:1])
    ids = [each for each in people if each not in settled.found and hints(each) & {"id", "code"}]
    settled.give("lecturer_id", ids[:1])
    settled.give("room", headed["class room"], is_guess=True)
    settled.give("size", headed["seats"][:1], is_guess=True)
