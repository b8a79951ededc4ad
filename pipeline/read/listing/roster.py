"""The lecturers, groups or rooms of a file: how each is spelt, and what the user says of them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from pipeline.read.values import id_key, loose_key

Names = tuple[str, ...]
Identity = tuple[str, bool]  # what the spellings of a name share, and whether it is kept apart
# For each field of a class, the word that begins the key of an answer about one of its names.
NOUNS = {"lecturers": "lecturer", "groups": "group", "rooms": "room"}
IN_COURSES = " @ "
NOBODY = "-"


def key_for(role: str, name: str, courses: Iterable[str] = ()) -> str:
    """Of the answer that says who this name is, everywhere or in some courses."""
    where = ";".join(map(course_in_key, courses))
    return f"{NOUNS[role]}:{name}{IN_COURSES if where else ''}{where}"


def key_for_others(role: str, name: str) -> str:
    """Of the answer that says who this name is not."""
    return f"{NOUNS[role]}-not:{name}"


def course_in_key(course: str) -> str:
    return course.replace(";", ",").replace("=", " ")


def is_correction(key: str) -> bool:
    start, colon, _ = key.partition(":")
    return bool(colon) and start.removesuffix("-not") in NOUNS.values()


def _items(text: str) -> Names:
    items = map(id_key, text.split(";"))
    return tuple(item for item in items if item and item != NOBODY)


class Correction(NamedTuple):
    """One answer about a name."""

    key: str
    value: str
    name: str
    courses: Names  # none if it holds everywhere
    names: Names  # who it is, or is not
    is_denial: bool
    is_given: bool  # and not only kept from an earlier import
    is_kept: bool


def _corrections(role: str, given: Mapping[str, str], kept: Mapping[str, str]) -> list[Correction]:
    found = []
    for key, value in {**kept, **given}.items():
        start, _, about = key.partition(":")
        if is_correction(key) and start.removesuffix("-not") == NOUNS[role] and value.strip():
            name, _, courses = about.partition(IN_COURSES)
            said = id_key(name), _items(courses), _items(value), start.endswith("-not")
            found.append(Correction(key, value, *said, key in given, key in kept))
    return found


class Roster:
    """Corrections apply in their order, each to the names as those before it have left them."""

    def __init__(self, role: str, given: Mapping[str, str], kept: Mapping[str, str]) -> None:
        self.role = role
        self.corrections = _corrections(role, given, kept)
        self.respelt: dict[str, str] = {}  # what was taken for another spelling, unasked
        self.courses: dict[str, set[str]] = defaultdict(set)  # of each name that is left
        self.met: dict[str, set[str]] = defaultdict(set)  # the courses that each answer applied in
        self.sizes: dict[str, int] = {}  # that groups have in their names, by loose key
        self._key: Callable[[str], str] = str
        self._usual: dict[Identity, str] = {}
        self._apart: set[str] = set()  # spellings that the user keeps from the usual one
        self._denials = {each.name: each.names for each in self.corrections if each.is_denial}
        self._known: dict[tuple[str, str], Names] = {}

    def spellings(
        self, uses: Counter[str], key: Callable[[str], str], tidy: Callable[[str], str] = str
    ) -> dict[str, str]:
        """The commonest spelling of a name stands for all that have its key.

        `tidy` takes off what is no part of a name, and leaves nothing of what names nobody.
        """
        self._key = key
        self._apart |= {written for written in uses if self._is_kept_apart(written, tidy(written))}
        found = {}
        for written, _ in uses.most_common():
            name = written if written in self._apart else tidy(written)
            found[written] = name and self._usual.setdefault(self._identity(name), name)
        self.respelt |= {written: name for written, name in found.items() if name != written}
        return found

    def _is_kept_apart(self, written: str, name: str) -> bool:
        """Whether the user has said that it is not the one, or the nobody, that it is taken for."""
        others = self.others_than(written)
        return any(not name or self._key(other) == self._key(name) for other in others)

    def _identity(self, name: str) -> Identity:
        return (name, True) if name in self._apart else (self._key(name), False)

    def _as_in_the_file(self, typed: str, instead_of: str) -> str:
        identity = self._identity(typed)
        if identity == self._identity(instead_of):  # only the spelling is to change
            return typed
        return self._usual.get(identity, typed)

    @cached_property
    def _answered(self) -> set[Identity]:
        return {self._identity(each.name) for each in self.corrections if not each.is_denial}

    def _applies(self, each: Correction, name: str, course: str) -> bool:
        if each.is_denial or self._identity(each.name) != self._identity(name):
            return False
        return not each.courses or course_key(course) in map(course_key, each.courses)

    def _corrected(self, written: str, course: str) -> Names:
        names = [written]
        for each in self.corrections if self._identity(written) in self._answered else ():
            for name in [name for name in names if self._applies(each, name, course)]:
                self.met[each.key].add(course_key(course))
                at = names.index(name)
                names[at : at + 1] = [self._as_in_the_file(typed, name) for typed in each.names]
        for name in names:
            self.courses[name].add(course)
        return tuple(names)

    def corrected(self, names: Iterable[str], course: str) -> Names:
        found: list[str] = []
        for name in names:
            if (name, course) not in self._known:
                self._known[name, course] = self._corrected(name, course)
            found += self._known[name, course]
        return tuple(dict.fromkeys(found))

    def is_answered(self, name: str) -> bool:
        return self._identity(name) in self._answered

    def others_than(self, name: str) -> Names:
        """Those that the user has said it is not."""
        return self._denials.get(name, ())

    def is_used(self, each: Correction) -> bool:
        if each.is_denial:
            return each.name in self.courses or self._identity(each.name) in self._usual
        return each.key in self.met


def course_key(course: str) -> str:
    return loose_key(course_in_key(course))
