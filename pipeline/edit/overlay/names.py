"""Which of a project's courses, lecturers and groups a plan means by its own names."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from pipeline.errors import InputError
from pipeline.read.listing.persons import is_title
from pipeline.read.listing.plan.cells import ordinals_in
from pipeline.read.listing.plan.students import UNNAMED
from pipeline.read.listing.plan.vocabulary import kind_named
from pipeline.read.listing.questions import not_one_of
from pipeline.read.listing.words import plain, words_of
from pipeline.read.values import items, loose_key
from stages.messages import Message
from stages.problem import Meeting, Problem

_CODE = re.compile(r"\b(?:[A-ZА-Я]{1,6}[ -]?\d{2,}[\w.]*|\d{4,}\w*)")
_LAST_PART = re.compile(r"(.+?)(?: [-–] |, ?| ?\()([^\W\d_]+)\.?\)?")
ALIKE = 0.88  # of two spellings
IN_COMMON = 0.5  # the least share of a group's courses by which it is known

Likeness = Callable[[str, str], bool]


class Match(NamedTuple):
    role: str  # course, lecturer or group
    name: str  # the plan's
    ours: tuple[str, ...]  # none if it is new
    is_sure: bool = True
    is_given: bool = False


def without_kind(course: str) -> tuple[str, str]:
    """A timetable may have the kind of class in the name, like `Algebra (tutorial)`."""
    match = _LAST_PART.fullmatch(course)
    return (match[1], kind_named(match[2])) if match and kind_named(match[2]) else (course, "")


class _Course(NamedTuple):
    code: str
    words: tuple[str, ...]
    numbers: tuple[int, ...]  # `Physics 2` is `Physics II`, and never `Physics 1`


@lru_cache(maxsize=20_000)
def _course(text: str) -> _Course:
    text = without_kind(text)[0]
    code = _CODE.search(text)
    name = _CODE.sub(" ", text, count=1)
    words = tuple(word for word in words_of(name) if not re.fullmatch("[ivx]+", word))
    numbers = ordinals_in(name) + [int(each) for each in re.findall(r"\d{3,9}", name)]
    return _Course(re.sub(r"\W", "", code[0]) if code else "", words, tuple(numbers))


def _is_that_course(name: str, ours: str) -> bool:
    one, other = _course(name), _course(ours)
    if one.code and other.code:
        return one.code == other.code
    return one[1:] == other[1:] if one.words else name == ours


def _is_short_for(short: tuple[str, ...], words: tuple[str, ...]) -> bool:
    """Like `Lin. Alg.` or `LA`."""
    if len(short) == 1 and len(words) > 1:
        long = [word for word in words if len(word) > 3]
        return short[0] in ("".join(word[0] for word in own) for own in (words, long))
    return len(short) == len(words) and all(map(str.startswith, words, short))


def _may_be_that_course(name: str, ours: str) -> bool:
    one, other = _course(name), _course(ours)
    if one.numbers != other.numbers or not one.words or not other.words:
        return False
    if _is_short_for(one.words, other.words) or _is_short_for(other.words, one.words):
        return True
    spellings = SequenceMatcher(None, " ".join(one.words), " ".join(other.words))
    return spellings.quick_ratio() >= ALIKE and spellings.ratio() >= ALIKE


@lru_cache(maxsize=20_000)
def _person(name: str) -> tuple[str, ...]:
    words = re.findall(r"[^\W_]+", plain(name))
    return tuple(sorted([word for word in words if len(word) == 1 or not is_title(word)] or words))


def _may_be_that_person(name: str, ours: str) -> bool:
    """`A. North` and `North` may both be `Ada North`."""
    one, other = sorted((_person(name), _person(ours)), key=len)
    if not any(len(word) > 2 and word in other for word in one):
        return False
    rest = [word for word in other if word not in one]
    return all(
        any(word[0] == theirs or word == theirs[0] for theirs in rest)
        for word in one
        if word not in other
    )


def _is_that_group(name: str, ours: str) -> bool:
    """Or a part of it, like `MA1/2` of `MA1`."""
    whole = re.sub(r"[ /.(_-]+\w{1,3}\)?$", "", ours)
    is_numbered = bool(re.search(r"\d", name))
    return loose_key(name) == loose_key(ours) or (
        is_numbered and loose_key(name) == loose_key(whole)
    )


def _looks_like(name: str, ours: str) -> bool:
    """`MA1` may well be `Mathematics 1`."""
    start = "".join(words_of(ours))[:1]
    is_that_year = re.findall(r"\d", name)[:1] == re.findall(r"\d", ours)[:1]
    return is_that_year and plain(name).startswith(start)


def people_of(meeting: Meeting) -> tuple[str, ...]:
    return (*meeting.lecturers, *(id for some in meeting.one_of for id in some))


def _courses_of_groups(meetings: Iterable[Meeting]) -> dict[str, set[str]]:
    found = defaultdict(set)
    for meeting in meetings:
        for group in meeting.groups:
            found[group].add(meeting.course or meeting.id)
    return found


class Names:
    """`same` has what the user has said: for a name in the plan, the project's, or none."""

    def __init__(self, plan: Problem, project: Problem, same: Mapping[str, str]) -> None:
        self.plan, self.project, self.same = plan, project, same
        self.matches: dict[tuple[str, str], Match] = {}
        self.known = {
            "course": sorted({each.course or each.id for each in project.meetings}),
            "lecturer": [each.id for each in project.lecturers],
            "group": [each.id for each in project.groups],
        }
        courses = [each.course for each in plan.meetings]
        self._match("course", courses, _is_that_course, _may_be_that_course)
        self._match_people()
        self._match_groups()
        names = [name for _, name in self.matches]
        if unknown := [name for name in same if name not in names]:
            raise InputError(Message("in the plan, {cause}", cause=not_one_of(unknown[0], names)))

    def ours(self, role: str, name: str) -> tuple[str, ...]:
        """One that is new keeps the plan's name."""
        return self.matches[role, name].ours or (name,)

    def taken(self, role: str) -> set[str]:
        return {id for each in self.matches.values() if each.role == role for id in each.ours}

    def _as_told(self, role: str, name: str) -> Match:
        known = self.known[role]
        ours = (self.same[name],) if self.same[name] in known else tuple(items(self.same[name]))
        if unknown := [id for id in ours if id not in known]:
            cause = not_one_of(unknown[0], known)
            raise InputError(Message("in the project, {cause}", cause=cause))
        return Match(role, name, ours, is_given=True)

    def _match(
        self, role: str, names: Iterable[str], is_it: Likeness, may_be: Likeness | None = None
    ) -> None:
        """A guess is made only where one fits, and nothing else has a better right to it."""
        names = list(dict.fromkeys(names))
        for name in names:
            ours = tuple(id for id in self.known[role] if is_it(name, id))
            match = self._as_told(role, name) if name in self.same else Match(role, name, ours)
            self.matches[role, name] = match
        # A plan may spell one person in two ways.
        free = set(self.known[role]) - (set() if role == "lecturer" else self.taken(role))
        fitting = {
            name: sorted(id for id in free if may_be and may_be(name, id))
            for name in self._new(role)
        }
        for name, ids in fitting.items():
            is_contested = any(
                set(ids) & set(own) for other, own in fitting.items() if other != name
            )
            is_one = len({without_kind(id)[0] for id in ids}) == 1
            if ids:
                ours = tuple(ids) if is_one and not is_contested else ()
                self.matches[role, name] = Match(role, name, ours, is_sure=False)

    def _new(self, role: str) -> list[str]:
        own = (each for each in self.matches.values() if each.role == role)
        return [each.name for each in own if not each.ours and not each.is_given]

    def _match_people(self) -> None:
        spelt = {each.id: (each.id, each.name or each.id) for each in self.project.lecturers}

        def is_it(name: str, id: str) -> bool:
            if name in spelt:
                return name == id
            return any(_person(name) == _person(own) for own in spelt[id])

        def may_be(name: str, id: str) -> bool:
            return any(_may_be_that_person(name, own) for own in spelt[id])

        self._match("lecturer", (each.id for each in self.plan.lecturers), is_it, may_be)
        for key, match in self.matches.items():
            if match.role == "lecturer" and len(match.ours) > 1:  # namesakes
                self.matches[key] = match._replace(ours=match.ours[:1], is_sure=match.is_given)

    def _match_groups(self) -> None:
        """A group of another name is known by its courses."""
        self._match("group", (each.id for each in self.plan.groups), _is_that_group)
        planned, held = (
            _courses_of_groups(self.plan.meetings),
            _courses_of_groups(self.project.meetings),
        )
        free = [id for id in held if id not in self.taken("group")]
        fits = {
            (name, id): self._fit(planned[name], held[id]) + _looks_like(name, id) / 4
            for name in self._new("group")
            for id in free
            if self._fit(planned[name], held[id]) >= IN_COMMON
        }
        for name in self._new("group"):
            own = {id: fit for (other, id), fit in fits.items() if other == name}
            # Another programme may have many of these courses too, but fewer than the best.
            best = [id for id in own if own[id] >= 0.85 * max(own.values())]
            ours = tuple(id for id in best if self._fits_best(name, id, fits))
            if best:
                self.matches["group", name] = Match("group", name, ours, is_sure=False)
        if ("group", UNNAMED) in self.matches and UNNAMED not in self.same:
            self.matches["group", UNNAMED] = self.matches["group", UNNAMED]._replace(is_sure=False)

    @staticmethod
    def _fits_best(name: str, id: str, fits: Mapping[tuple[str, str], float]) -> bool:
        rivals = (fit for (other, own), fit in fits.items() if own == id and other != name)
        return fits[name, id] > max(rivals, default=0)

    def _fit(self, planned: Collection[str], held: Collection[str]) -> float:
        """1 if the two have the same courses."""
        ours = {own for name in planned for own in self.matches["course", name].ours}
        both = sum(not set(self.matches["course", name].ours).isdisjoint(held) for name in planned)
        only_held = {without_kind(course)[0] for course in held if course not in ours}
        return 2 * both / (len(planned) + both + len(only_held))
