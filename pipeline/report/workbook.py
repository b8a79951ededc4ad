"""timetable.xlsx: a list of blocks to filter, and grids to print.

Users' text is only ever written as text.
"""

import io
import textwrap
from collections.abc import Sequence
from datetime import date
from itertools import combinations, product
from typing import Any

import xlsxwriter

from pipeline.record.events import names_of, where
from pipeline.report import hours
from pipeline.report.page import NOT_VALID
from pipeline.report.usual_week import UsualWeek
from pipeline.report.weeks import Week, noted
from pipeline.write.files import timetable_table
from pipeline.write.sheets import write_text
from stages.messages import Message, listed
from stages.problem import Problem, weeks_meet
from stages.timetable import Block, Timetable

HEIGHT_FOR_LINES = 70  # points; a lower cell has its facts on one line
GRIDS_A_SHEET = 1000  # Excel allows a sheet 1,026 page breaks
PAGE_POINTS, PAGE_LETTERS = 455, 130
# Where a font is missing, its stand-in changes the columns' width.
FONT_SIZE = 10
FONT = {"font_name": "Arial", "font_size": FONT_SIZE}
TYPE_SIZES = (9, 8, 7, 6, 5)  # for a block, which gets the first that its text fits in
LEADING = 1.25
_CELL = {
    "border": 1,
    "border_color": "#7b8594",
    "text_wrap": True,
    "valign": "vcenter",
    "align": "center",
    "font_size": 9,
}
FORMATS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "valign": "vcenter"},
    "head": {"bold": True, "bg_color": "#1f3a5f", "font_color": "white"},
    "day": {"bold": True, "bg_color": "#1f3a5f", "font_color": "white", "align": "center"},
    "time": {"font_size": 9, "text_wrap": True, "valign": "top", "top": 1, "top_color": "#d5d9df"},
    "text": {"num_format": "@"},
    "free": {"border": 7, "border_color": "#aab3c0"},
    "away": _CELL | {"bg_color": "#ececec", "font_color": "#555555", "border_color": "#d5d9df"},
    "lecture": _CELL | {"bg_color": "#dbe9fb"},
    "tutorial": _CELL | {"bg_color": "#fdf0d5", "italic": True},
    "other": _CELL | {"bg_color": "#e2f4e6"},
    "clash": _CELL | {"bg_color": "#fbd9d9"},
}


def _date(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def _lines_taken(line: str, across: int) -> int:
    return 1 if len(line) <= across else max(1, len(textwrap.wrap(line, across)))


class _Book:
    def __init__(
        self, problem: Problem, timetable: Timetable, caution: str, ahead: UsualWeek
    ) -> None:
        self.problem, self.calendar = problem, problem.calendar
        self.timetable, self.caution, self.ahead = timetable, caution, ahead
        self.content = io.BytesIO()
        options = {"in_memory": True, "default_format_properties": FONT}
        self.book = xlsxwriter.Workbook(self.content, options)
        self.book.set_properties({"title": problem.name})
        self.formats = {name: self.book.add_format(look) for name, look in FORMATS.items()}
        self.row_height = min(70, PAGE_POINTS / self.calendar.slots_per_day)

    def sheet(self, name: str) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.set_margins(0.4, 0.4, 0.4, 0.4)
        sheet.fit_to_pages(1, 0)
        if self.caution:
            sheet.set_header(self.caution, {"margin": 0.15})
        return sheet

    def write(
        self, sheet: Any, row: int, column: int, text: str, style: str, rows: int = 1, wide: int = 1
    ) -> None:
        look = self.formats[style]
        if rows > 1 or wide > 1:
            sheet.merge_range(row, column, row + rows - 1, column + wide - 1, "", look)
        write_text(sheet, row, column, text, look)

    def table(self, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Any:
        sheet = self.sheet(name)
        for number, row in enumerate([header, *rows]):
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    self.write(sheet, number, column, cell, "text" if number else "head")
                else:
                    sheet.write_number(number, column, cell)
        sheet.autofilter(0, 0, len(rows), len(header) - 1)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        return sheet

    def list_blocks(self) -> None:
        header, rows = timetable_table(self.problem, self.timetable)
        sheet = self.table("Blocks", header, rows)
        for column, cells in enumerate(zip(header, *rows, strict=True)):
            sheet.set_column(column, column, min(45, 4 + max(map(len, cells))))
        sheet.ignore_errors({"number_stored_as_text": f"A1:I{len(rows) + 1}"})

    def list_later_dates(self) -> None:
        """The list of blocks has no column for this, since it is read back as a timetable."""
        rows = [(str(since), *about) for since, *about in self.ahead.later]
        sheet = self.table("From a later date", ("from", "course", "id", "change"), rows)
        sheet.set_column(0, 2, 24)
        sheet.set_column(3, 3, 90)

    def list_hours(self, rows: hours.Hours) -> None:
        sheet = self.table("Hours", hours.COLUMNS, rows)
        for column, name in enumerate(hours.COLUMNS):
            sheet.set_column(column, column, 36 if name == "name" else 18)

    def fitted(self, text: str, style: str, points: float, letters: float) -> str:
        """The style in the largest type at which the text fits a cell of this height and width."""
        for size in TYPE_SIZES:
            across = max(1, int(letters * FONT_SIZE / size))
            lines = sum(_lines_taken(line, across) for line in text.split("\n"))
            if lines * size * LEADING <= points:
                break
        if (name := f"{style} {size}") not in self.formats:
            self.formats[name] = self.book.add_format(FORMATS[style] | {"font_size": size})
        return name

    def describe(self, block: Block, week: Week, height: float) -> str:
        meeting = self.problem.meeting[block.meeting]
        course = meeting.course or meeting.id
        if meeting.type != "lecture":
            course += f" ({meeting.type})"
        facts: list[object] = [course, self.calendar.in_weeks(meeting.weeks)]
        if week.role != "group":
            facts.append(listed(meeting.groups, 3))
        if week.role != "lecturer":
            facts.append(listed(names_of(self.problem, meeting.lecturers), 3))
        if (week.role, week.id) != ("room", block.room):
            facts.append(where(meeting, block.room))
        if since := self.ahead.since.get(block):
            facts.append(f"from {_date(since)}")
        if until := self.ahead.until.get(block):
            facts.append(f"only until {_date(until)}")
        return noted(*facts, between="\n" if height > HEIGHT_FOR_LINES else " · ")

    def frame(self, sheet: Any, top: int, week: Week, wide: int) -> None:
        calendar = self.calendar
        later = self.ahead.whole_from and f"as it is from {_date(self.ahead.whole_from)}"
        notes = "".join(f"  ({note})" for note in (week.note, self.caution, later) if note)
        title = noted(f"{week.role.capitalize()} {week.name}{notes}", self.problem.name)
        self.write(sheet, top, 0, title, "title")
        sheet.set_row(top, 26, self.formats["title"])
        sheet.set_row(top + 1, 16)
        for slot in range(calendar.slots_per_day):
            ends = f"\n{calendar.end_time(slot + 1)}" if calendar.periods else ""
            self.write(sheet, top + 2 + slot, 0, calendar.time(slot) + ends, "time")
        for day, name in enumerate(calendar.days):
            self.write(sheet, top + 1, 1 + day * wide, name, "day", wide=wide)
        for away, lane in product(week.away, range(wide)):
            row, column = top + 2 + away.start, 1 + away.day * wide + lane
            sheet.write_column(row, column, [None] * away.length, self.formats["away"])
            if away.reservation and not lane:
                turn = calendar.in_weeks(sum(1 << number - 1 for number in away.weeks))
                self.write(sheet, row, column, noted(away.reservation, turn), "away")

    def lanes(self, pile: list[Block], wide: int) -> list[list[list[Block]]]:
        """The cells of each lane.

        Blocks that take turns stand side by side where they can; any others share a cell.
        """
        lanes: list[list[list[Block]]] = []
        for block in sorted(pile, key=lambda block: (block.start, self.weeks_of(block))):
            if not (free := [lane for lane in lanes if lane[-1][0].end <= block.start]):
                lanes.append([])
            (free or lanes[-1:])[0].append([block])
        return lanes if len(lanes) <= wide and not self.clashes(pile) else [[pile]]

    def weeks_of(self, block: Block) -> int:
        return self.problem.meeting[block.meeting].weeks

    def clashes(self, pile: list[Block]) -> bool:
        at_once = ((a, b) for a, b in combinations(pile, 2) if b.start < a.end and a.start < b.end)
        return any(weeks_meet(self.weeks_of(a), self.weeks_of(b)) for a, b in at_once)

    def grid(self, sheet: Any, top: int, week: Week, wide: int) -> None:
        self.frame(sheet, top, week, wide)
        for pile in _piles([self.timetable[index] for index in week.blocks]):
            lanes = self.lanes(pile, wide)
            share = wide // len(lanes)
            for number, lane in enumerate(lanes):
                for cell in lane:
                    first = cell[0]
                    rows = max(block.end for block in cell) - first.start
                    text = self.text_of(cell, week, rows * self.row_height / len(lanes))
                    place = (top + 2 + first.start, 1 + first.day * wide + number * share)
                    letters = share * self.column_letters(wide)
                    style = self.fitted(text, self.style_of(cell), rows * self.row_height, letters)
                    self.write(sheet, *place, text, style, rows, share)

    def column_letters(self, wide: int) -> float:
        return max(18 / wide, PAGE_LETTERS / (wide * len(self.calendar.days)) + 1 / wide)

    def text_of(self, cell: list[Block], week: Week, height: float) -> str:
        if len(cell) == 1:
            return self.describe(cell[0], week, height)
        lines = []
        for block in cell:
            hours = f"{self.calendar.time(block.start)}-{self.calendar.end_time(block.end)}"
            lines.append(f"{hours} {self.describe(block, week, height / len(cell))}")
        return "\n".join(lines)

    def style_of(self, cell: list[Block]) -> str:
        if self.clashes(cell):
            return "clash"
        kind = self.problem.meeting[cell[0].meeting].load_type
        return kind if kind in ("lecture", "tutorial") else "other"

    def grids(self, name: str, weeks: list[Week]) -> None:
        wide = 1 + (len(self.problem.distinct_weeks) > 1)
        height, columns = self.calendar.slots_per_day + 2, wide * len(self.calendar.days)
        for first in range(0, len(weeks), GRIDS_A_SHEET):
            sheet = self.sheet(f"{name} {first // GRIDS_A_SHEET + 1}" if first else name)
            some = weeks[first : first + GRIDS_A_SHEET]
            sheet.hide_gridlines(2)
            sheet.set_default_row(self.row_height)
            sheet.set_column(0, 0, 6)
            sheet.set_column(1, columns, self.column_letters(wide), self.formats["free"])
            sheet.print_area(0, 0, height * len(some) - 1, columns)
            sheet.set_h_pagebreaks(list(range(height, height * len(some), height)))
            for number, week in enumerate(some):
                self.grid(sheet, number * height, week, wide)


def _piles(blocks: list[Block]) -> list[list[Block]]:
    """The blocks in sets that overlap: those that take turns, and in a broken timetable those that
    clash.
    """
    piles: list[list[Block]] = []
    for block in sorted(blocks, key=lambda block: block.moment):
        last = piles[-1] if piles else []
        if not any(other.day == block.day and block.start < other.end for other in last):
            piles.append([])
        piles[-1].append(block)
    return piles


def workbook(
    problem: Problem,
    timetable: Timetable,
    weeks: list[Week],
    caution: Message,
    taught: hours.Hours | None,
    ahead: UsualWeek,
) -> bytes:
    book = _Book(problem, timetable, str(caution), ahead)
    if caution:
        sheet = book.sheet("Not valid" if caution == NOT_VALID else "Incomplete")
        book.write(sheet, 0, 0, str(caution), "title")
    book.list_blocks()
    if ahead.later:
        book.list_later_dates()
    for role in ("group", "lecturer", "room"):
        own = [week for week in weeks if week.role == role and week.blocks and not week.combined]
        book.grids(f"{role.capitalize()}s", own)
    if taught is not None and problem.term:
        book.list_hours(taught)
    book.book.close()
    return book.content.getvalue()
