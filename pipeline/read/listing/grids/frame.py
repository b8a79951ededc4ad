"""The grids of a sheet, above and beside each other, with the labels of their rows and columns."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from statistics import median_low

from pipeline.read.listing.grids.axes import DATES, DAYS, PERIODS, TIMES, WHEN, kind_of
from pipeline.read.listing.grids.board import Board, Cell
from pipeline.read.listing.grids.headers import Across, labels_across, outlines_in
from pipeline.read.listing.grids.margins import Labels, Margin, Rows, margins_of
from pipeline.read.listing.grids.outline import (
    CAPTIONS,
    ENDS,
    NAMES,
    SHOWN,
    SUBGROUPS,
    WHOLES,
    Outline,
)
from pipeline.read.listing.grids.titles import (
    Spot,
    heading_in,
    spots_in,
    title_like,
    titles_in,
    with_heading,
)

LINES_OF_TITLE = 20
CORNER = "corner"


@dataclass
class Grid:
    columns: dict[int, Labels]
    rows: dict[int, Labels]  # also the empty ones
    captions: Across  # of the columns that each hold one field
    spots: dict[Spot, Cell]  # all that stands above it

    @cached_property
    def spans(self) -> dict[int, list[int]]:
        """For each column, all that have its labels, be they merged or repeated."""
        runs = [list(run) for _, run in groupby(self.columns, lambda at: _texts(self.columns[at]))]
        return {column: run for run in runs for column in run}

    @cached_property
    def bands(self) -> dict[int, range]:
        """For each row, all that have its labels. Mostly they are one period."""
        runs = [list(run) for _, run in groupby(self.rows, lambda at: _texts(self.rows[at]))]
        return {row: range(run[0], run[-1] + 1) for run in runs for row in run}


def _texts(labels: Labels) -> list[str]:
    return [cell.text for cell in labels.values()]


def _with_ends(starts: Across, ends: Across) -> Across:
    return {
        column: cell._replace(text=f"{cell.text}-{ends[column].text}")
        if column in ends and ends[column].text != cell.text
        else cell
        for column, cell in starts.items()
    }


def _with_wholes(names: Across, wholes: Across) -> Across:
    """Group 1 of one year is not group 1 of the next."""
    under = defaultdict(set)
    for column in names.keys() & wholes.keys():
        under[names[column].text].add(wholes[column].text)
    if all(len(own) == 1 for own in under.values()):
        return names
    return {
        column: cell._replace(text=f"{wholes[column].text} {cell.text}")
        if column in wholes
        else cell
        for column, cell in names.items()
    }


class Frame:
    """`pointed` are the titles that a user has pointed at, by the names of their fields."""

    def __init__(
        self,
        board: Board,
        outline: Outline,
        named: Sequence[str],
        pointed: Mapping[str, Spot],
        asides: Collection[int],
    ) -> None:
        self.board, self.named, self.pointed = board, named, pointed
        self.outlines = outlines_in(board, outline, named)
        last = max((column for own in self._across(outline).values() for column in own), default=0)
        self.margins = margins_of(board, self.outlines, last, named, asides)
        self.keepers: dict[tuple[Margin, ...], Rows] = {}
        self.last_titles: Labels = {}
        self.grids: list[Grid] = []
        numbers, end = list(board.texts), 0
        for own, following in pairwise([*self.outlines, None]):
            assert own
            stop = following.headers[0][0] if following else numbers[-1] + 1
            above = [row for row in numbers if end < row < own.headers[0][0]][-LINES_OF_TITLE:]
            rows = [row for row in numbers if self._last_of(own) < row < stop]
            grids = list(self._grids(own, above, self._without_titles(rows) if following else rows))
            end = max((row for grid in grids for row in grid.rows), default=own.bottom)
            self.grids += grids

    def _last_of(self, outline: Outline) -> int:
        """A header's labels may be merged down over further rows."""
        cells = self.board.across(outline.bottom)
        own = [cell.bottom for cell in cells if cell.left >= outline.first_column]
        return median_low(own) if own else outline.bottom

    def _across(self, outline: Outline) -> dict[str, Across]:
        across = {}
        for row, kind in outline.headers:
            wanted = SHOWN if outline.is_shown and kind == NAMES else kind
            across[kind] = labels_across(self.board, row, wanted, outline.first_column, self.named)
        if ENDS in across:
            across[TIMES] = _with_ends(across[TIMES], across.pop(ENDS))
        if WHOLES in across:
            across[NAMES] = _with_wholes(across.get(NAMES, {}), across.pop(WHOLES))
        if TIMES in across:
            across.pop(PERIODS, None)
        return across

    def _without_titles(self, rows: list[int]) -> list[int]:
        """The lone texts before the next header are that grid's."""
        while rows and self._is_title(rows[-1]) and not self._ends_a_class(rows[-1]):
            rows = rows[:-1]
        return rows

    def _ends_a_class(self, row: int) -> bool:
        """Whether it holds the lower line of a class that begins beside a label."""
        cell = self.board.across(row)[0]
        if cell.left < self.outlines[0].first_column:
            return False
        while (above := self.board.cell(cell.top - 1, cell.left)).text:
            if above.columns != cell.columns:
                return False
            if any(self.board.cell(above.top, margin.column).text for margin in self.margins):
                return True
            cell = above
        return False

    def _is_title(self, row: int) -> bool:
        cells = self.board.across(row)
        if any(cell.top < row or kind_of(cell.text) in (TIMES, PERIODS) for cell in cells):
            return False
        has_label = any(cells[0].left == cells[0].right == margin.column for margin in self.margins)
        is_captioned = cells[0].text.endswith(":")
        if len(cells) == 1 and cells[0].left in {m.column for m in self.margins if m.kind == DAYS}:
            return kind_of(cells[0].text) != DAYS
        return len(cells) == 1 or (len(cells) == 2 and (is_captioned or not has_label))

    def _grids(self, outline: Outline, above: list[int], rows: list[int]) -> Iterator[Grid]:
        across = self._across(outline)
        captions = across.pop(CAPTIONS, {})
        needed = [set(own) for kind, own in across.items() if kind not in (SUBGROUPS, DATES)]
        labelled = set.intersection(*needed) if needed else set(across.get(DATES, ()))
        columns = sorted(labelled - {margin.column for margin in self.margins})
        for row, kind in outline.headers:
            if kind != CAPTIONS:
                captions = labels_across(self.board, row, CAPTIONS, 0, ()) | captions
        panels = [self._without_gap(own, across) for own in self._panels(columns, across)]
        starts = [0, *(panel[-1] + 1 for panel in panels[:-1])]
        titles: Labels = {}
        for panel, reach in zip(panels, pairwise([*starts, self.board.width]), strict=False):
            corner = [row for row, _ in outline.headers]
            spots = spots_in(self.board, above, range(*reach))
            spots |= self._corner(corner, range(reach[0], panel[0]))
            titles = titles_in(self.board, above, range(*reach)) or titles
            labels = {
                column: {
                    f"{kind} across": own[column] for kind, own in across.items() if column in own
                }
                for column in panel
            }
            yield Grid(labels, self._rows(rows, panel, titles, spots), captions, spots)

    def _corner(self, rows: list[int], columns: range) -> dict[Spot, Cell]:
        spots = spots_in(self.board, rows, columns)
        return {spot._replace(lines_above=-1): cell for spot, cell in spots.items()}

    def _panels(self, columns: list[int], across: dict[str, Across]) -> list[list[int]]:
        """A grid ends where the margin comes again, or the week."""
        outer = next((across[kind] for kind in WHEN if kind in across), {})
        panels = [columns[:1]] if columns else []
        for before, column in pairwise(columns):
            first, last, own = (outer.get(at) for at in (columns[0], before, column))
            begins_again = first and last and own and first.text == own.text != last.text
            if begins_again or any(before < margin.column < column for margin in self.margins):
                panels.append([])
            panels[-1].append(column)
        return panels

    def _without_gap(self, panel: list[int], across: dict[str, Across]) -> list[int]:
        """The empty columns before the next grid are not its last name's."""
        names = across.get(NAMES, {})
        widths = [len(list(same)) for _, same in groupby(panel, names.get)]
        gap = panel[len(panel) - widths[-1] + widths[0] :]
        return panel if any(map(self.board.down, gap)) else panel[: len(panel) - len(gap)]

    def _margins_for(self, panel: list[int]) -> tuple[Margin, ...]:
        """Of each field the nearest at its left, or else the nearest at its right."""
        nearest: dict[str, Margin] = {}
        for margin in self.margins:
            if margin.column < panel[0] or margin.name not in nearest:
                nearest[margin.name] = margin
        return tuple(nearest.values())

    def _rows(
        self, rows: list[int], panel: list[int], titles: Labels, spots: dict[Spot, Cell]
    ) -> dict[int, Labels]:
        margins = self._margins_for(panel)
        keeper = self.keepers.setdefault(margins, Rows(self.board, list(margins)))
        for name, spot in self.pointed.items():
            # A grid without such a title goes on under the last one.
            if cell := title_like(spot, spots):
                self.last_titles[name] = cell
        titles = titles | self.last_titles
        corners = [cell for spot, cell in spots.items() if spot.lines_above < 0]
        if corners:
            titles[CORNER] = corners[0]
        headings = {row: heading_in(self.board, row, keeper.margins, keeper.inner) for row in rows}
        extent = keeper.extent([row for row in rows if not headings[row]])
        following = (row for row in self.board.texts if rows and row > rows[-1])
        stop = min(extent.stop, next(following, extent.stop))
        found: dict[int, Labels] = {}
        numbers = (
            [at for at in range(rows[0], stop) if at in extent or headings.get(at)]
            if extent
            else ()
        )
        for is_heading, same in groupby(numbers, lambda row: bool(headings.get(row))):
            if is_heading:
                for row in same:
                    titles = self._under(titles, headings[row])
            else:
                found |= {row: titles | own for row, own in keeper.labelled(list(same)).items()}
        return found

    def _under(self, titles: Labels, heading: Cell | None) -> Labels:
        assert heading
        kind = kind_of(heading.text)
        own = {
            name: heading
            for name, spot in self.pointed.items()
            if kind_of(spot.text) == kind and (kind in (DAYS, DATES) or spot.lines_above == 0)
        }
        return with_heading(titles, heading) | own
