"""Whom a plan's courses are for: the groups, and their sizes."""

import re
from collections import defaultdict

from pipeline.read.listing.account import Account
from pipeline.read.listing.classes import Cast
from pipeline.read.listing.names import Names, usual_spellings
from pipeline.read.listing.plan.cells import number_in
from pipeline.read.listing.plan.course import Course
from pipeline.read.listing.plan.weekly import ask_number
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import Source
from pipeline.read.values import id_key, items, loose_key
from stages.messages import Message, counted, quoted
from stages.problem import Group

UNNAMED = "All students"  # the one group of a plan that names none
MOST_STUDENTS = 10_000


def _programmes(cells: list[str]) -> dict[str, Names]:
    """A comma may be part of a name, so it parts only short names and known ones."""
    alone = {loose_key(cell) for cell in cells}

    def split(item: str) -> list[str]:
        parts = items(item, ",+/")
        are_names = all(loose_key(part) in alone or part.isupper() for part in parts)
        return parts if are_names else [item]

    found = {cell: [id_key(own) for item in items(cell) for own in split(item)] for cell in cells}
    usual = usual_spellings((name for cell in cells for name in found[cell]), loose_key)
    return {cell: tuple(usual[name] for name in names) or ("",) for cell, names in found.items()}


def _name(programme: str, year: int, group: str = "") -> str:
    if programme:
        name = f"{programme} {year or ''} {group}"
    else:
        name = f"Year {year} {group}" if year else group or UNNAMED
    return id_key(re.sub("[,;|]", " ", name))


class Students:
    def __init__(
        self, courses: list[Course], cast: Cast, interview: Interview, account: Account
    ) -> None:
        self._programmes = _programmes([each["programme"] for each in courses])
        self._named = {each["groups"]: cast.of(each.row()).groups for each in courses}
        self._in_year: dict[tuple[str, int], dict[str, None]] = defaultdict(dict)
        years_of: dict[str, set[tuple[str, int]]] = defaultdict(set)
        for course in courses:
            for group in self._named[course["groups"]]:
                years_of[group].add((course["programme"], course.year))
                for programme in self._programmes[course["programme"]]:
                    self._in_year[programme, course.year][group] = None
        # Group A of the first year is not group A of the second.
        self._are_reused = any(
            len(years) > 1 and (len(group) < 3 or len({year for _, year in years}) > 1)
            for group, years in years_of.items()
        )
        self._roster = interview.rosters["groups"]
        self.groups = self._sized(courses, interview, account)
        self._tell_other_sizes(courses, account)

    def _with_programmes(self, course: Course) -> dict[str, str]:
        """A row that names no group is for all groups of its programme and year."""
        found: dict[str, str] = {}
        for programme in self._programmes[course["programme"]]:
            named = self._named[course["groups"]] or self._in_year[programme, course.year]
            for group in named or [""]:
                found |= dict.fromkeys(self._names(programme, group, course), programme)
        return found

    def _names(self, programme: str, group: str, course: Course) -> Names:
        """A name from the file has been put right already, and one that is made here has not."""
        if group and not self._are_reused:
            return (group,)
        return self._roster.corrected([_name(programme, course.year, group)], course["course"])

    def of(self, course: Course) -> Names:
        return tuple(self._with_programmes(course))

    def size_of(self, course: Course) -> int:
        return _size_in(course) or sum(self.groups[id].size for id in self.of(course))

    def _sized(
        self, courses: list[Course], interview: Interview, account: Account
    ) -> dict[str, Group]:
        """A group is as large as its largest course, since an elective has only some of it."""
        programmes: dict[str, str] = {}
        sizes: dict[str, int] = defaultdict(int)
        for course in sorted(courses, key=lambda each: len(self.of(each))):
            programmes |= self._with_programmes(course)
            groups, size = self.of(course), _size_in(course)
            if len(groups) == 1:
                sizes[groups[0]] = max(sizes[groups[0]], size)
            elif unknown := [id for id in groups if not sizes[id]]:
                rest = max(0, size - sum(sizes[id] for id in groups))
                sizes |= {id: (rest + at) // len(unknown) for at, id in enumerate(unknown)}
        if unread := [each.source for each in courses if each["size"] and not _size_in(each)]:
            doubt = Message("the number of students cannot be read, so the group's is taken")
            account.doubt("table", doubt, unread)
        usual = 0
        if lacking := [id for id in programmes if not sizes[id]]:
            options = {"unknown": Message("not known, so each class is given once")}
            options |= {str(size): counted(size, "student") for size in (30, 60, 90)}
            question = Message("How many students has a group like {group}?", group=lacking[0])
            usual = ask_number(interview, "students", question, options, MOST_STUDENTS)
        return {id: Group(id, sizes[id] or usual, own) for id, own in programmes.items()}

    def _tell_other_sizes(self, courses: list[Course], account: Account) -> None:
        rows: dict[str, dict[int, Source]] = defaultdict(dict)  # of each group, by the size given
        for course in courses:
            if len(groups := self.of(course)) == 1 and (size := _size_in(course)):
                rows[groups[0]].setdefault(size, course.source)
        for group, own in rows.items():
            if len(own) > 1:
                key = "the rows give {group} from {least:,} to {most:,} students; {most:,} is taken"
                doubt = Message(key, group=quoted(group), least=min(own), most=max(own))
                account.doubt("column", doubt, own.values())


def _size_in(course: Course) -> int:
    size = int(number_in(course["size"]) or 0)
    return size if size <= MOST_STUDENTS else 0
