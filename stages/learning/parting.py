"""An import makes one meeting of a course's classes with the same people. Where those were in
different kinds of room, as a lecture and its lab are, each kind needs a meeting of its own.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import count

from stages.learning.rooms import kinds_of_room
from stages.problem import Problem, RuleRow
from stages.timetable import Block, Timetable


def _free_id(problem: Problem, id: str, taken: list[str]) -> str:
    ids = (f"{id}-{number}" for number in count(2))
    return next(each for each in ids if each not in problem.meeting and each not in taken)


def _following(row: RuleRow, parts: dict[str, list[str]]) -> list[RuleRow]:
    """A rule on one meeting is one on its parts together, but those cannot share a room."""
    ids = tuple(part for id in row.meetings for part in parts.get(id, [id]))
    return [] if row.name == "same_room" and ids != row.meetings else [replace(row, meetings=ids)]


def parted_by_kind(problem: Problem, timetable: Timetable) -> tuple[Problem, Timetable]:
    kind_of = kinds_of_room(problem, timetable)
    had: dict[str, dict[str, list[Block]]] = defaultdict(lambda: defaultdict(list))
    for block in timetable:
        had[block.meeting][kind_of.get(block.room, "")].append(block)

    meetings, apart = [], []
    parts: dict[str, list[str]] = {}
    part_of: dict[Block, str] = {}
    for meeting in problem.meetings:
        ids = parts[meeting.id] = []
        for blocks in had[meeting.id].values():
            ids.append(_free_id(problem, meeting.id, ids) if ids else meeting.id)
            meetings.append(replace(meeting, id=ids[-1], blocks=tuple(b.length for b in blocks)))
            part_of.update(dict.fromkeys(blocks, ids[-1]))
        if len(ids) > 1 and not meeting.same_day:
            apart.append(RuleRow("min_days_apart", tuple(ids)))

    rows = [each for row in problem.rule_rows for each in _following(row, parts)]
    parted = replace(problem, meetings=tuple(meetings), rule_rows=(*rows, *apart))
    return parted, timetable.with_blocks(each._replace(meeting=part_of[each]) for each in timetable)
