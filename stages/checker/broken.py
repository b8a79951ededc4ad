"""A hard rule that a timetable breaks."""

from typing import NamedTuple

from stages.messages import Message
from stages.problem import Requirement
from stages.timetable import Block

# Keys by which others know a message. The editor says a clash once for all `who` would have it.
HAS_BOTH = "{who} has both {what}"
IN_WEEKS = "{fault}, in {weeks}"


class Broken(NamedTuple):
    rule: str
    ids: tuple[str, ...]
    message: Message
    requirement: Requirement
    blocks: tuple[Block, ...] = ()
    by_absence: bool = False  # broken only because a block is left out
    excess: int = 1  # by how many slots or locations a person's day is off

    @property
    def text(self) -> str:
        return str(self.message)

    def as_json(self) -> dict[str, object]:
        return {"rule": self.rule, "ids": list(self.ids), "text": self.text}

    @property
    def lacks_only_a_room(self) -> bool:
        """Whether the right room would mend it, for blocks that have none yet."""
        has_none = (self.rule, self.requirement.part) == ("complete", "room")
        is_fixed_elsewhere = self.rule == "fixed" and bool(self.blocks)
        return has_none or is_fixed_elsewhere or self.rule == "in_rooms"
