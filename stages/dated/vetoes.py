"""What SCIP is told of the rules on a person's day: which blocks must not come to it together.

A veto is learnt from the checker's count, and shuts out nothing that the checker would allow.
That rests on two facts:

- No further lesson lowers the breaches of a rule that is not fragile.
- Where several further lessons lower those of a fragile rule, one of them does so alone:
  it lies in a gap, or before a late start, or adds to a short day.
"""

from collections.abc import Iterator
from typing import NamedTuple

from stages.dated.days import Day, DayRule
from stages.mip.linear import Terms, total
from stages.timetable import Block, Blocks


def _as_seen_by(rule: DayRule, block: Block) -> Block:
    return block if rule.has_places else block._replace(room="")


class Veto(NamedTuple):
    """With these blocks the day has over `most` breaches, unless another block mends it."""

    day: Day
    rule: DayRule
    blocks: Blocks
    most: int

    @property
    def is_firm(self) -> bool:
        """Or else it is about what a lesson leaves behind, which cannot always be helped."""
        return self.most == self.day.allowed[self.rule]

    @property
    def breaches(self) -> int:
        return self.day.breaches(self.blocks)[self.rule]

    def is_eased_by(self, block: Block) -> bool:
        if not self.rule.fragile:
            return False
        if any(block.start < each.end and each.start < block.end for each in self.blocks):
            return False
        with_it = (*self.blocks, _as_seen_by(self.rule, block))
        return self.day.breaches(with_it)[self.rule] < self.breaches

    def narrowed(self) -> "Veto":
        """Without the blocks that play no part, it shuts out more."""
        veto = self
        for block in self.blocks:
            fewer = veto._replace(blocks=tuple(each for each in veto.blocks if each != block))
            if fewer.breaches > self.most and not any(map(fewer.is_eased_by, self.blocks)):
                veto = fewer
        return veto

    def _sum_of_loads(self, columns: dict[Block, list[int]]) -> tuple[Terms, int]:
        """One row does for all the ways to overfill the day."""
        day, rule = self.day, self.rule
        terms: Terms = []
        for block, own in columns.items():
            terms += total(own, day.load(rule, block))
        too_many = self.breaches - self.most
        return terms, sum(day.load(rule, block) for block in self.blocks) - too_many

    def _not_all(self, columns: dict[Block, list[int]]) -> tuple[Terms, int]:
        """A person's lessons do not overlap, so at most one column gives each of the blocks."""
        terms: Terms = []
        for block, own in columns.items():
            if _as_seen_by(self.rule, block) in self.blocks:
                terms += total(own)
            elif self.is_eased_by(block):
                terms += total(own, -1)
        return terms, len(self.blocks) - 1

    def row(self, columns: dict[Block, list[int]]) -> tuple[Terms, int]:
        """Terms and their limit, given the columns that would bring each block to the day."""
        return self._sum_of_loads(columns) if self.rule.adds_up else self._not_all(columns)


def vetoes_against(day: Day, coming: Blocks) -> Iterator[Veto]:
    for rule in day.worsened(coming):
        blocks = tuple(sorted(_as_seen_by(rule, block) for block in coming))
        for most in sorted({day.before[rule], day.allowed[rule]}):
            if day.breaches(coming)[rule] > most:
                yield Veto(day, rule, blocks, most).narrowed()
