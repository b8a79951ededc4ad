"""The problem as FET's constraints add to it."""

from collections import defaultdict
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from itertools import chain
from typing import Any

from pipeline.errors import Unreadable
from pipeline.read.fet.data import Data
from pipeline.read.fet.nodes import Node
from stages.messages import Message, Place, quoted
from stages.problem import Fixed, Preference, RuleRow

CONSTRAINTS = ("Time_Constraints_List/*", "Space_Constraints_List/*")
FINEST = 1000  # a weight's decimals beyond this would make penalties larger than their limit


def _weight(node: Node) -> Decimal:
    text = node.word("weight_percentage", "100")
    with suppress(InvalidOperation):
        if 0 <= (weight := Decimal(text.strip().replace(",", "."))) <= 100:
            return weight
    raise Unreadable(Message("the weight {text} is not a number from 0 to 100", text=quoted(text)))


class Draft:
    def __init__(self, data: Data) -> None:
        self.data, self.closed = data, 0
        self.away: dict[tuple[str, str], int] = defaultdict(int)
        self.rules: list[RuleRow] = []
        self.fixed: list[Fixed] = []
        self.preferences: list[Preference] = []
        self.constraints: dict[Node, Decimal] = {}  # the active ones, with their weights
        for node in chain(*map(data.root.nodes, CONSTRAINTS)):
            with data.at(node):
                if node.flag("active", True):
                    self.constraints[node] = _weight(node)
        weights = self.constraints.values()
        exact = (scale for scale in (1, 10, 100) if not any(each * scale % 1 for each in weights))
        self.scale = next(exact, FINEST)
        if any(weight * self.scale % 1 for weight in weights):
            doubt = Message(
                "weights are rounded to three decimals. To settle it, round them in FET"
            )
            data.faults.doubt("rule", Place(str(data.path)), doubt)

    def penalty(self, node: Node) -> int | None:
        return None if (weight := self.constraints[node]) == 100 else round(weight * self.scale)

    def insist(self, node: Node) -> None:
        if self.penalty(node) is not None:
            raise Unreadable(Message("FET takes this constraint only with the weight 100"))

    def add(self, node: Node, name: str, hard: bool = False, **cells: Any) -> None:
        if (penalty := None if hard else self.penalty(node)) != 0:
            place = Place(self.data.path.name, line=node.line)
            self.rules.append(RuleRow(name, penalty=penalty, place=place, **cells))
