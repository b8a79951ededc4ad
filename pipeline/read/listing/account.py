"""What was read from a file and what was not, for the user to see."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from pipeline.read.grid import column_letter
from pipeline.read.listing.sheets import Source
from stages.messages import Doubt, counted, listed, rows_named


def places(sources: Iterable[Source]) -> str:
    """Like `rows 2 and 3`, or `sheet Mon, cell B4`."""
    by_sheet: dict[str, list[Source]] = defaultdict(list)
    for source in dict.fromkeys(sources):
        by_sheet[source.sheet].append(source)
    texts = []
    for sheet, own in by_sheet.items():
        if own[0].column is None:
            text = rows_named(source.row for source in own)
        else:
            cells = [f"{column_letter(source.column or 0)}{source.row}" for source in own]
            text = f"cell{'s' * (len(cells) > 1)} {listed(cells)}"
        texts.append(f"sheet {sheet}, {text}" if sheet else text)
    return "; ".join(map(str, texts))


class Account:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: list[str] = []
        self.doubts: list[Doubt] = []
        self.left_out: dict[str, list[Source]] = defaultdict(list)  # by cause
        self.harmless: set[str] = set()  # the causes by which nothing that was typed is lost

    def doubt(self, rule: str, text: str, sources: Iterable[Source] = (), *ids: str) -> None:
        place = ", ".join(filter(None, [str(self.path), places(sources)]))
        self.doubts.append(Doubt(rule, ids, f"{place}: {text}"))

    def leave_out(self, cause: str, *sources: Source) -> None:
        self.left_out[cause] += sources

    def pass_over(self, cause: str, *sources: Source) -> None:
        self.leave_out(cause, *sources)
        self.harmless.add(cause)

    def tell_left_out(self, unit: str) -> None:
        """`unit` is `row` or `cell`."""
        for cause, sources in self.left_out.items():
            if cause in self.harmless:
                self.notes.append(f"{counted(len(set(sources)), unit)} gave no class: {cause}.")
            else:
                self.doubt("note_row", f"left out, since {cause}", sources)
