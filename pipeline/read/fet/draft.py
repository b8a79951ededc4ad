"""The problem as FET's constraints add to it."""

from collections import defaultdict
from decimal import Decimal, InvalidOperation
from typing import Any

from pipeline.errors import Unreadable
from pipeline.read.fet.data import Data
from pipeline.read.fet.xml_tree import Node
from stages.messages import Place, quoted
from stages.problem import Fixed, Preference, RuleRow

FINEST = 1000  # a weight's decimals beyond this would make penalties larger than their limit


def weight_of(node: Node) -> Decimal:
    try:
        if (
            0
            <= (weight := Decimal(node.word("weight_percentage", "100").strip().replace(",", ".")))
            <= 100
        ):
            return weight
    except InvalidOperation:
        pass
    raise Unreadable(
        f"the weight {quoted(node.word('weight_percentage'))} is not a number from 0 to 100"
    )


class Draft:
    def __init__(self, data: Data, constraints: list[Node]) -> None:
        self.data, self.closed = data, 0
        self.away: dict[tuple[str, str], int] = defaultdict(int)
        self.rules, self.fixed, self.preferences = (
            list[RuleRow](),
            list[Fixed](),
            list[Preference](),
        )
        weights = []
        for node in constraints:
            with data.at(node):
                weights.append(weight_of(node))
        self.scale = next(
            (s for s in (1, 10, 100) if all(weight * s % 1 == 0 for weight in weights)), FINEST
        )
        if any(weight * self.scale % 1 for weight in weights):
            data.faults.doubt(
                "rule",
                str(data.path),
                "weights are rounded to three decimals. To settle it, round them in FET",
            )

    def penalty(self, node: Node) -> int | None:
        return None if (weight := weight_of(node)) == 100 else round(weight * self.scale)

    def insist(self, node: Node) -> None:
        if self.penalty(node) is not None:
            raise Unreadable("FET takes this constraint only with the weight 100")

    def add(self, node: Node, name: str, hard: bool = False, **cells: Any) -> None:
        if (penalty := None if hard else self.penalty(node)) != 0:
            self.rules.append(
                RuleRow(
                    name, penalty=penalty, place=Place(self.data.path.name, line=node.line), **cells
                )
            )
