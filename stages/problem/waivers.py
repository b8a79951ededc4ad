"""The waivers, by whom they are for. A meeting or a group stands for all its parts."""

from collections import defaultdict
from collections.abc import Iterable

from stages.problem.catalogue import ALL_RULES
from stages.problem.rows import Meeting, Waiver

ON_ONE_MEETING = ("room_fits", "availability")  # the built-in rules that can be waived


def is_for_a_person(waiver: Waiver) -> bool:
    return waiver.rule in ALL_RULES and ALL_RULES[waiver.rule].on_people


class Waivers:
    def __init__(self, rows: Iterable[Waiver]) -> None:
        self.rows: dict[tuple[str, str], list[Waiver]] = defaultdict(list)  # by rule and id
        for row in rows:
            self.rows[row.rule, row.id].append(row)

    def _of(self, rule: str, *ids: str) -> list[Waiver]:
        if not self.rows:
            return []
        return [row for id in ids for row in self.rows.get((rule, id), ())]

    def of_person(self, rule: str, role: str, id: str, whole: str = "") -> Waiver | None:
        """A subgroup's own comes before that of the `whole` group."""
        own = (row for row in self._of(rule, id, whole) if row.role in ("", role))
        return next(own, None)

    def leave_out(self, rule: str, meeting: Meeting) -> bool:
        return bool(self._of(rule, meeting.id, meeting.section_of))

    def rooms_of(self, meeting: Meeting) -> list[str]:
        """Those that it may use, whether or not they fit."""
        return [row.other for row in self._of("room_fits", meeting.id, meeting.section_of)]

    def passed_by(self, meeting: Meeting, role: str) -> list[str]:
        """The ids of a role whose unavailable times the meeting need not keep to."""
        own = self._of("availability", meeting.id, meeting.section_of)
        return [row.other for row in own if row.role in ("", role)]
