"""What the rows of a plan say: courses, with headings and totals between them."""

import contextlib
import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import product

from pipeline.errors import Unreadable
from pipeline.read.grid import Struck, Suspect
from pipeline.read.listing.account import Account
from pipeline.read.listing.plan import vocabulary as words
from pipeline.read.listing.plan.cells import (
    is_empty,
    number_in,
    ordinals_in,
    semester_in,
    semesters_of,
    year_in,
)
from pipeline.read.listing.plan.columns import HOURS, Column
from pipeline.read.listing.plan.course import PEOPLE, Course
from pipeline.read.listing.plan.hours import HoursReader
from pipeline.read.listing.plan.layout import Layout
from pipeline.read.listing.plan.totals import (
    check_total_cells,
    check_total_row,
    says_total,
    without_modules,
)
from pipeline.read.listing.plan.vocabulary import says
from pipeline.read.listing.sheets import Cells, Line, Source
from pipeline.read.listing.words import words_of
from pipeline.read.values import id_key
from stages.messages import Message, listed

CARRIED = ("programme", "year", "term", "groups")


@dataclass
class Heading:
    """What holds for the rows below."""

    programme: str = ""
    year: int = 0
    semester: str = ""

    def take(self, texts: list[str]) -> bool:
        """Whether they say any of these."""
        text = " ".join(texts)
        year = year_in(text)
        semester = next(filter(None, map(semester_in, [text, *texts])), "")
        label, colon, rest = (":".join(texts) if len(texts) == 2 else text).partition(":")
        programme = _without_when(rest) if colon and says(label, words.PROGRAMME) else ""
        if year and not colon and len(texts) == 1:
            programme = _without_when(text)
        if semester.isdecimal() and int(semester) > 2 and not year:
            self.year = 0  # the semester's number tells it
        self.programme, self.year = programme or self.programme, year or self.year
        self.semester = semester or ("" if year else self.semester)
        return bool(programme or year or semester)


def _without_when(text: str) -> str:
    """`Physics` of `Physics, year 2`."""
    pieces = re.split(r"[,;]| [-–] ", text.strip(": "))
    own = [each for each in pieces if not (year_in(each) or semester_in(each))]
    return id_key(" ".join(filter(words_of, own)))


class _Reader:
    def __init__(
        self, layout: Layout, columns: list[Column], hours: HoursReader, account: Account
    ) -> None:
        self.layout, self.hours, self.account = layout, hours, account
        self.columns = columns
        self.sets: dict[tuple[int, str], list[Column]] = defaultdict(list)
        for column in self.meaning(*HOURS):
            self.sets[column.year, column.semester].append(column)
        self.heading = Heading()
        self.above: dict[str, str] = {}
        self.found: list[Course] = []
        self.written_once: dict[str, None] = {}
        self.totals: list[Source] = []
        self.last: list[Course] = []  # those of the row above
        left = min(each.at for each in self.meaning("course"))
        self.carried = {each.meaning for each in self.meaning(*CARRIED) if each.at < left}

    def meaning(self, *meanings: str) -> list[Column]:
        return [each for each in self.columns if each.meaning in meanings]

    def _cells(self, line: Line) -> dict[str, str]:
        found: dict[str, list[str]] = defaultdict(list)
        for column in self.columns:
            if not is_empty(cell := line.cells[column.at]):
                found[column.meaning].append(cell)
        return {
            meaning: id_key(" ".join(own)) if meaning == "course" else ";".join(own)
            for meaning, own in found.items()
        }

    def _is_a_header(self, line: Line) -> bool:
        """Repeated, or the one that numbers the columns."""
        is_repeated = all(line.cells[each.at] in each.above for each in self.meaning(*HOURS))
        are_numbers = len(line.texts) > 3 and all(text.isdecimal() for text in line.texts)
        is_upper = any(line.cells[each.at] in each.above for each in self.meaning("course"))
        return is_repeated or is_upper or (are_numbers and line is self.layout.body[0])

    def _goes_on(self, line: Line, cells: dict[str, str]) -> bool:
        """Whether it only names more people for the row above."""
        sheet = self.layout.sheet
        own = [each for each in self.meaning("course", *HOURS) if line.cells[each.at]]
        is_merged = all(sheet.source(line.number, each.at).row < line.number for each in own)
        is_same = all(
            cells.get(key, last[key]) == last[key] for last in self.last for key in CARRIED
        )
        return bool(self.last and is_merged and is_same and (own or cells.keys() & set(PEOPLE)))

    def _courses(self, line: Line, cells: dict[str, str], source: Source) -> list[Course]:
        found = []
        for (year, semester), columns in self.sets.items():
            if not (hours := self.hours.of(line.cells, columns, cells.get("type", ""))):
                continue
            totals = [
                total
                for each in self.meaning("total_hours")
                if each.semester == semester and (total := number_in(line.cells[each.at]))
            ]
            if len(self.sets) == 1:
                year, semester = self.heading.year or year, self.heading.semester or semester
            semesters = semesters_of(cells.get("term", "")) if len(self.sets) == 1 else ()
            semesters = semesters or semesters_of(semester)
            year = next(iter(ordinals_in(cells.get("year", ""))), year or self.heading.year)
            own = {"programme": self.heading.programme} | cells
            found.append(Course(own, hours, semesters, year, source, totals))
        return found

    def _take_heading(self, line: Line, source: Source) -> None:
        if self.heading.take(line.texts):
            self.above = {}
        elif len(line.texts) > 1:
            self.account.leave_out(Message("it has no hours"), source)
        elif self._heads_a_programme(line):
            self.heading.programme = id_key(line.texts[0])
        else:
            self.account.leave_out(Message("it holds just one text"), source)

    def _heads_a_programme(self, line: Line) -> bool:
        """Its first year or semester follows."""
        below = next((each.texts for each in self.layout.body if each.number > line.number), [])
        return len(below) == 1 and (year_in(below[0]) == 1 or semester_in(below[0]) == "1")

    def _has_hours(self, line: Line) -> bool:
        return any(re.match(r"\W?\d", line.cells[each.at]) for each in self.meaning(*HOURS))

    def _is_a_total(self, line: Line) -> bool:
        """It says so, or it is named after its semester and has hours."""
        opening = " ".join(line.cells[self.meaning("course")[-1].at].split()[:2])
        is_a_semester = self._has_hours(line) and semester_in(opening).isdecimal()
        return is_a_semester or any(map(says_total, line.texts))

    def _take_total(self, line: Line, cells: dict[str, str], source: Source) -> None:
        self.totals.append(source)
        with contextlib.suppress(Unreadable):  # then there is nothing to compare
            sums = self._courses(line, cells, source)
            check_total_row(sums, self.found, len(self.sets) == 1, self.account)

    def _take_course(self, line: Line, cells: dict[str, str], source: Source) -> None:
        self._carry_down(cells)
        try:
            self._check_cells(line)
            if "course" not in cells:
                raise Unreadable(Message("it names no course"))
            self.last = self._courses(line, cells, source)
            if not self.last:
                raise Unreadable(Message("it has no hours"))
        except Unreadable as error:
            self.account.leave_out(error.cause, source)
        self.found += self.last

    def take_header(self, line: Line) -> None:
        """Its corner may say which semester the table is for."""
        if len(self.sets) == 1:
            self.heading.take([text for text in line.texts if semester_in(text)])

    def read(self, line: Line) -> None:
        source, cells = Source(self.layout.sheet.name, line.number), self._cells(line)
        if self._goes_on(line, cells):
            for course, who in product(self.last, cells.keys() & set(PEOPLE)):
                course.cells[who] = f"{course[who]};{cells[who]}"
            return
        self.last = []
        if self._is_a_header(line):
            self.take_header(line)
        elif self._is_a_total(line):
            self._take_total(line, cells, source)
        elif len(line.texts) == 1 or not ("course" in cells or self._has_hours(line)):
            self._take_heading(line, source)
        else:
            self._take_course(line, cells, source)

    def _check_cells(self, line: Line) -> None:
        for column in self.meaning("course", *HOURS):
            if isinstance(cell := line.cells[column.at], Suspect):
                raise Unreadable(cell.message)
            if isinstance(cell, Struck) and not cell and column.meaning == "course":
                raise Unreadable(Message("it is struck out"))

    def _carry_down(self, cells: dict[str, str]) -> None:
        """What is written once, left of the course, holds for the rows below."""
        for column in self.meaning(*self.carried):
            meaning = column.meaning
            if meaning in cells:
                self.above[meaning] = cells[meaning]
            elif meaning in self.above:
                cells[meaning] = self.above[meaning]
                self.written_once[column.field.name] = None
        if "type" in cells and "course" not in cells and self.found:
            cells["course"] = self.found[-1]["course"]


def courses_of(
    layout: Layout,
    columns: list[Column],
    hours: HoursReader,
    is_one_of_many: bool,
    account: Account,
) -> list[Course]:
    """Of several sheets, each is named after its programme, year or semester."""
    reader = _Reader(layout, columns, hours, account)
    name = layout.sheet.name
    if not reader.heading.take([name]) and is_one_of_many:
        reader.heading.programme = name
    for line in layout.titles:
        reader.heading.take(line.texts)
    for line in layout.headers:
        reader.take_header(line)
    for line in layout.body:
        reader.read(line)
    courses = without_modules(reader.found, account)
    check_total_cells(courses, account)
    if reader.written_once:
        note = "What is written once in {fields} holds for the rows below."
        account.notes.append(Message(note, fields=listed(reader.written_once)))
    if reader.totals:
        rows = str(Cells(sources=tuple(reader.totals)))
        account.notes.append(Message("Taken for totals: {rows}.", rows=rows))
    return courses
