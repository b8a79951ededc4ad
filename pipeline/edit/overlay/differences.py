"""What is new, gone and changed, if a plan is laid over a project."""

import re
from collections.abc import Iterator, Mapping
from itertools import count

from pipeline.edit.overlay.cells import Change
from pipeline.edit.overlay.changed import (
    NOBODY,
    Context,
    Staying,
    named,
    people_cell,
    without_groups,
)
from pipeline.edit.overlay.lengths import Lengths
from pipeline.edit.overlay.names import Match, Names, people_of
from pipeline.edit.overlay.pairs import Pair, Pairing
from pipeline.edit.readable import EVERY_TABLE
from pipeline.edit.reading import Reading
from pipeline.errors import Refusal
from pipeline.read.listing import Reading as FileReading
from pipeline.read.listing.plan.students import UNNAMED
from pipeline.write.uncut import uncut
from stages.learning.features import for_type
from stages.messages import Message, counted, listed, quoted
from stages.problem import Meeting, Problem

NO_PLAN = Message(
    "This file is a timetable or a whole project, and no study plan. Import it by itself."
)


def _free_ids(project: Problem) -> Iterator[str]:
    """Those of meetings that are gone stay theirs, since last year's timetable names them."""
    numbers = (re.match(r"[Mm](\d{1,9})", each.id) for each in project.meetings)
    last = max((int(match[1]) for match in numbers if match), default=0)
    return (f"M{number}" for number in count(last + 1))


class Differences:
    """`same` says of some of the plan's names which of the project's they are."""

    def __init__(self, plan: FileReading, reading: Reading, same: Mapping[str, str]) -> None:
        if not plan.problem or plan.timetable or not plan.classes:
            raise Refusal(plan.refused or NO_PLAN)
        reading.require(EVERY_TABLE)
        planned, held = uncut(plan.problem), uncut(reading.project.problem)
        self.project = held.problem
        self.names = Names(planned.problem, held.problem, same)
        self.pairing = Pairing(self.names)
        self.pairs = self.pairing.all_pairs()
        self.lengths = Lengths(held.problem, self.pairs)
        asked = {
            each.key.removesuffix("-size"): each
            for each in plan.questions
            if each.key.endswith("-size")
        }
        limits = {kind: int(each.answer) for kind, each in asked.items() if not each.given}
        sized = asked.keys() - limits.keys()
        self.context = Context(
            self.pairing, self.lengths, held.sections, planned.sections, limits, sized
        )
        self.changes = [*self._new(), *self._gone(), *self._changed(), *self._sizes()]

    def chosen(self, ticks: Mapping[str, bool]) -> list[Change]:
        return [each for each in self.changes if ticks.get(each.key, each.is_ticked)]

    def _room_cells(self, planned: Meeting, type: str) -> dict[str, str]:
        rooms = self.project.rooms
        if not rooms:
            return {"no_room": "yes"}
        is_marked = any(for_type(type) in room.features for room in rooms)
        return {
            "features": for_type(type) if is_marked else "",
            "rooms": ";".join(id for id in planned.rooms if id in self.project.room),
        }

    def _new_meeting(self, pair: Pair, id: str) -> Change:
        planned, type = pair.first, self.pairing.our_type(pair.first)
        people, sections = (
            list(people_of(planned)),
            self.context.planned_sections.get(planned.id, 1),
        )
        cells = {
            "course": self.names.ours("course", planned.course)[0],
            "type": type,
            "lecturers": people_cell(people, bool(planned.one_of)),
            "groups": ";".join(planned.groups),
            "size": str(planned.size or ""),
            "sections": str(sections) if sections > 1 else "",
        }
        cells |= self.lengths.cells(planned) | self._room_cells(planned, type)
        message = Message(
            "{course}, {type} ({id}): {hours} a week for {groups} by {people}, in {sections}",
            course=cells["course"],
            type=type,
            id=id,
            hours=counted(pair.hours, "hour"),
            groups=listed(planned.groups) or NOBODY,
            people=listed(people, last="or" if planned.one_of else "and") or NOBODY,
            sections=counted(sections, "section"),
        )
        return Change(f"new {planned.course} {type} {cells['groups']}", "new", message, {id: cells})

    def _new(self) -> Iterator[Change]:
        new = (pair for pair in self.pairs if not pair.held)
        return map(self._new_meeting, new, _free_ids(self.project))

    def _gone(self) -> Iterator[Change]:
        """Only what is for the plan's own groups can be gone."""
        covered = self.pairing.covered
        for meeting in self.pairing.unpaired:
            key, name = f"gone {meeting.id}", named([meeting])
            ours = [id for id in meeting.groups if id in covered]
            if not meeting.groups:
                message = Message("{meeting}, unless it is another programme's", meeting=name)
                yield Change(key, "gone", message, deleted=(meeting.id,), is_ticked=False)
            elif ours and self.pairing.is_of_another_kind(meeting):
                message = Message("{meeting}, unless no plan counts this type", meeting=name)
                yield Change(key, "gone", message, deleted=(meeting.id,), is_ticked=False)
            elif len(ours) == len(meeting.groups):
                message = Message("{meeting} for {groups}", meeting=name, groups=listed(ours))
                yield Change(key, "gone", message, deleted=(meeting.id,))
            elif ours:
                message = Message(
                    "{meeting}: no longer for {groups}", meeting=name, groups=listed(ours)
                )
                yield Change(key, "changed", message, without_groups(meeting, covered))

    def _changed(self) -> Iterator[Change]:
        for pair in (each for each in self.pairs if each.held):
            yield from Staying(pair, self.context).changes()

    def _sizes(self) -> Iterator[Change]:
        """A group that the project has in parts is shared evenly among them."""
        for group in self.names.plan.groups:
            ours = self.names.ours("group", group.id)
            old = sum(self.project.group[id].size for id in ours if id in self.project.group)
            if not group.size or group.size == old or ours == (UNNAMED,):
                continue
            rows = {id: {"size": str((group.size + at) // len(ours))} for at, id in enumerate(ours)}
            if self.names.matches["group", group.id].ours or group.id in self.project.group:
                key = (
                    "Group {ids}: students {old} → {new}" if old else "Group {ids}: {new} students"
                )
                message = Message(key, ids=listed(ours), old=old, new=group.size)
                yield Change(f"size of {group.id}", "changed", message, groups=rows)
            else:
                message = Message("Group {id}: {new} students", id=group.id, new=group.size)
                yield Change(f"size of {group.id}", "new", message, groups=rows)

    @property
    def guesses(self) -> list[Match]:
        return [each for each in self.names.matches.values() if not each.is_sure]

    def notes(self) -> Iterator[Message]:
        """What the lists do not show."""
        covered, project = self.pairing.covered, self.project
        apart = [e for e in self.pairing.unpaired if e.groups and covered.isdisjoint(e.groups)]
        if apart:
            yield Message(
                "The plan does not speak of {groups}, so nothing is done to their {meetings}.",
                groups=listed(dict.fromkeys(id for each in apart for id in each.groups), 6),
                meetings=counted(len(apart), "meeting"),
            )
        matches = self.names.matches.values()
        if people := [each.name for each in matches if each.role == "lecturer" and not each.ours]:
            yield Message("New to the project: {people}.", people=listed(people))
        if self.lengths.hour != self.lengths.slot:
            key = "An hour of the plan is taken for {hour:g} minutes, and a slot has {slot:g}."
            yield Message(key, hour=self.lengths.hour, slot=self.lengths.slot)
        recut = {
            id for each in self.changes for id, own in each.meetings.items() if "blocks" in own
        }
        written = [p for p in self.pairs if not p.held or recut & {each.id for each in p.held}]
        if rough := [p.first.course for p in written if not self.lengths.is_exact(p.first)]:
            key = "The hours of {courses} are rounded up to whole slots. Check their blocks."
            yield Message(key, courses=listed(map(quoted, dict.fromkeys(rough))))
        if self.changes and any(row.name in ("max_load", "min_load") for row in project.rule_rows):
            yield Message("The rules on lecturers' loads stay as they were. Check their numbers.")
        if project.term:
            yield Message("The term's dates stay as they were.")
