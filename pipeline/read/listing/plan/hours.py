"""A row's hours for each kind of class."""

from collections import Counter, defaultdict
from itertools import permutations

from pipeline.errors import Unreadable
from pipeline.read.grid import TurnedIntoDate
from pipeline.read.listing.plan.cells import is_empty, number_in, parts_of
from pipeline.read.listing.plan.columns import KIND_OF, Column
from pipeline.read.listing.plan.course import Hours
from pipeline.read.listing.plan.vocabulary import KINDS, LECTURE, kind_named, kinds_of, order_in
from pipeline.read.listing.questions import Interview, not_one_of, wrong_answer
from stages.messages import Message, listed, quoted

OTHER = "other"  # a part that is no class, such as credits
USUAL_ORDER = (LECTURE, "tutorial", "lab", "seminar")


def _orders(count: int) -> list[tuple[str, ...]]:
    """The likeliest first."""
    if count > 3:  # the further numbers are mostly credits, or study at home
        rest = (OTHER,) * (count - 4)
        fourth = [(*USUAL_ORDER[:3], OTHER, *rest)]
        return fourth + [(LECTURE, *own, *rest) for own in permutations(USUAL_ORDER[1:])]
    return [(LECTURE, *own) for own in permutations(USUAL_ORDER[1:], count - 1)]


def ask_order(columns: list[Column], interview: Interview) -> tuple[str, ...]:
    """What the numbers of `3+2+0` stand for."""
    split = [each for each in columns if each.meaning == "split_hours"]
    cells = [cell for each in split for cell in each.filled if len(parts_of(cell)) > 1]
    bare = [cell for cell in cells if not parts_of(cell)[0][1]]
    if not bare:
        return USUAL_ORDER
    count = Counter(len(parts_of(cell)) for cell in bare).most_common(1)[0][0]
    count = max(count, min(3, max(len(parts_of(cell)) for cell in bare)))
    said = next(
        (order_in(header) for each in split for header in each.above if order_in(header)), ()
    )
    said = tuple(kind or OTHER for kind in said)
    orders = [said] * (len(said) >= count) + _orders(count)
    options = {"+".join(order): listed(order) for order in orders}
    question = Message("What are the hours in {cell}?", cell=quoted(bare[0]))
    example = "+".join(USUAL_ORDER[:3])
    answer = interview.ask("hours-order", question, options, len(said) >= count, example)
    order = tuple(part.strip().casefold() for part in answer.split("+"))
    for kind in order:
        if kind not in (*KINDS, OTHER):
            raise wrong_answer("hours-order", not_one_of(kind, (*KINDS, OTHER)))
    return order


class HoursReader:
    def __init__(self, columns: list[Column], order: tuple[str, ...]) -> None:
        self.order = order
        cells = (cell for each in columns if each.meaning == "split_hours" for cell in each.filled)
        letters = list(dict.fromkeys(own for cell in cells for _, own in parts_of(cell)))
        self.lettered = dict(zip(letters, kinds_of(letters), strict=True))

    def _split(self, cell: str) -> list[tuple[str, float]]:
        parts = parts_of(cell)
        if parts and all(self.lettered.get(letters) for _, letters in parts):
            return [(self.lettered[letters], number) for number, letters in parts]
        are_bare = all(letters in ("", "h") for _, letters in parts)
        if not parts or not are_bare or len(parts) > len(self.order):
            raise Unreadable(Message("its hours are not like {order}", order="+".join(self.order)))
        return [(kind, number) for kind, (number, _) in zip(self.order, parts, strict=False)]

    def of(self, cells: list[str], columns: list[Column], type: str) -> Hours:
        found: Hours = defaultdict(float)
        for column in columns:
            cell = cells[column.at]
            if isinstance(cell, TurnedIntoDate):
                raise Unreadable(Message("the spreadsheet has turned its hours into a date"))
            if is_empty(cell):
                continue
            if column.meaning == "split_hours":
                for kind, number in self._split(cell):
                    found[kind] += number
            elif (hours := number_in(cell)) is None:
                raise Unreadable(
                    Message("its hours under {name} are no number", name=quoted(column.field.name))
                )
            else:
                found[KIND_OF.get(column.meaning) or kind_named(type) or LECTURE] += hours
        return {kind: found[kind] for kind in KINDS if found[kind]}
