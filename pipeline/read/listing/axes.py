"""The header of a grid: what runs across it."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import median_high
from typing import NamedTuple

from pipeline.read.listing.clock import is_time_label, read_schedule, time_kind
from pipeline.read.listing.days import days_among, possible_days
from pipeline.read.listing.sheets import LINES_ABOVE, Line, Sheet
from pipeline.read.listing.words import hints_of

Labels = dict[int, str]  # by column
MARGIN = 4  # columns, at most, that say when a row is


class Header(NamedTuple):
    across: dict[str, Labels]  # by what they are: days, times, periods or names
    line: Line
    height: int = 1

    @property
    def columns(self) -> list[int]:
        return sorted(set.intersection(*(set(labels) for labels in self.across.values())))


def _spread_right(labels: Labels, line: Line) -> Labels:
    """Without merged cells, a label over several columns stands in the first of them."""
    usual = median_high(later - column for column, later in pairwise(labels))
    spread = dict(labels)
    for column, label in labels.items():
        for following in range(column + 1, min(column + usual, len(line.cells))):
            if line.cells[following]:
                break
            spread[following] = label
    return dict(sorted(spread.items()))


def days_across(line: Line, named: Sequence[str]) -> Labels:
    days = days_among(line.cells, named) if len(line.texts) > 1 else {}
    order = [day for day, _ in groupby(days.values())]
    in_order = sum((later - day) % 7 in (1, 2, 6) for day, later in pairwise(order))
    are_long = all(len(line.cells[column]) > 4 for column in days)
    if len(set(order)) < (2 if are_long else 3) or 2 * in_order < len(order):
        return {}
    if len(set(order)) < 4 and any(time_kind(cell) for cell in line.texts):
        return {}
    return _spread_right({column: line.cells[column] for column in days}, line)


def times_across(line: Line) -> Labels:
    labels = {column: cell for column, cell in enumerate(line.cells) if is_time_label(cell)}
    starts = {read_schedule(cell).spans[0].start[:2] for cell in labels.values()}
    are_ranges = all(time_kind(cell) == "range" for cell in labels.values())
    is_mostly_times = len(line.texts) <= len(set(labels.values())) + 3
    return labels if len(starts) >= (2 if are_ranges else 3) and is_mostly_times else {}


def periods_across(line: Line) -> Labels:
    labels = {}
    for column, cell in enumerate(line.cells):
        spans = read_schedule(cell).spans if 0 < len(cell) < 12 else []
        if len(spans) == 1 and spans[0].start.is_bare:
            labels[column] = cell
    numbers = [read_schedule(cell).spans[0].start.hour for cell in labels.values()]
    steps = [later - number for number, later in pairwise(numbers)]
    is_counting = len(steps) > 2 and steps.count(1) + steps.count(2) >= 0.7 * len(steps)
    return labels if is_counting and len(line.texts) <= len(labels) + 3 else {}


def _is_margin_label(cell: str) -> bool:
    return bool(time_kind(cell) or is_time_label(cell) or possible_days(cell) or cell.isdecimal())


def _under_days(days: Labels, below: Line) -> dict[str, Labels]:
    """A second header line, which cuts each day into times or names."""
    if len(set(days.values())) == len(days):
        return {}
    if times := times_across(below):
        return {"times": times}
    if periods := periods_across(below):
        return {"periods": periods}
    names = {column: below.cells[column] for column in days if below.cells[column]}
    is_header = not any(map(_is_margin_label, below.cells[: min(days)]))
    return {"names": names} if is_header and names and names != days else {}


def header_at(lines: list[Line], index: int, named: Sequence[str]) -> Header | None:
    """The header that starts at this line, if it has days or times across."""
    line = lines[index]
    below = lines[index + 1] if index + 1 < len(lines) else Line(0, [""] * len(line.cells))
    if days := days_across(line, named):
        second = _under_days(days, below)
        return Header({"days": days, **second}, line, 1 + bool(second))
    if times := times_across(line):
        if times_across(below).keys() == times.keys():
            return _in_two_lines(times, line, below, lines[index + 2 : index + 3])
        return Header({"times": times}, line, 1 + bool(periods_across(below)))
    if periods := periods_across(line):
        if times := times_across(below):
            return Header({"times": times}, below, 2)
        return Header({"periods": periods}, line)
    return None


def _in_two_lines(times: Labels, line: Line, below: Line, third: list[Line]) -> Header | None:
    """Starts above ends. If yet more lines are like them, they are the rows of a list."""
    if any(map(times_across, third)) or any(time_kind(cell) == "range" for cell in times.values()):
        return Header({"times": times}, line, 2) if line.cells[1:] == below.cells[1:] else None
    return Header({"times": {at: f"{times[at]}-{below.cells[at]}" for at in times}}, line, 2)


def _margin_width(sheet: Sheet) -> int:
    """How many columns at the left hold days and times."""
    width, has_times = 0, False
    for column in range(min(MARGIN, sheet.width)):
        cells = [line.cells[column] for line in sheet.lines[:300] if line.cells[column]]
        if cells and 2 * sum(map(_is_margin_label, cells)) > len(cells):
            width = column + 1
            has_times |= 2 * sum(any(map(str.isdigit, cell)) for cell in cells) > len(cells)
        elif width:
            break
    return width if has_times else 0


def names_across(sheet: Sheet) -> Header | None:
    """The line above the first time, if the sheet has days and times down its left side."""
    if not (width := _margin_width(sheet)):
        return None
    above: list[Line] = []
    for line in sheet.lines[:LINES_ABOVE]:
        if above and _is_margin_label(line.cells[width - 1]):
            break
        if len(set(line.cells[width:]) - {""}) > 1:
            above.append(line)
    if not above or (above[0] is sheet.lines[0] and time_kind(above[0].cells[width - 1])):
        return None
    return names_in(max(reversed(above[:4]), key=lambda each: len(each.texts)), width)


def names_in(line: Line, first_column: int) -> Header:
    names = {at: cell for at, cell in enumerate(line.cells) if at >= first_column and cell}
    return Header({"names": names}, line)


def are_fields(names: Labels) -> bool:
    """Like Course and Room, and unlike Group 1 and Group 2."""
    meanings = {hints_of(name) - {"context", "term"} for name in names.values()}
    return len(meanings - {frozenset()}) > 1 or any("course" in own for own in meanings)
