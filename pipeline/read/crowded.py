"""Rooms with too few seats for the students whom the tables name, whatever a size may say."""

from collections import Counter
from collections.abc import Iterator

from pipeline.read.naming import Naming, to_settle
from pipeline.record.lessons import enrolled_in
from stages.messages import Doubt, HowTo, Message, Named, counted
from stages.problem import Problem
from stages.timetable import Timetable, as_chosen

MEND = HowTo(Message("run 'urnik repair'"), Message("press Repair"))


def _known_students(settled: Problem, timetable: Timetable) -> Counter[str]:
    """By meeting. Those who have no subgroup yet count wherever their whole group goes."""
    known, places = enrolled_in(settled), settled.places
    for student in settled.students:
        given = timetable.choices.sections.get(student.id, ())
        if places.lacks_a_subgroup(student, given):
            counted_already = places.attended(student, given)
            known.update(places.sure_to_attend(student, given).difference(counted_already))
    return known


def crowded_rooms(problem: Problem, naming: Naming, timetable: Timetable) -> Iterator[Doubt]:
    """One doubt for each meeting and room, unless the config accepts them.

    Where a size or a limit covers the students, the rules and the costs speak for themselves.
    """
    has_seats = any(room.capacity is not None for room in problem.rooms)
    if not timetable or not has_seats or "seats" in naming.accept:
        return
    settled = as_chosen(problem, timetable)
    known = _known_students(settled, timetable)
    for id, room in dict.fromkeys((block.meeting, block.room) for block in timetable):
        if id not in settled.meeting or room not in settled.room:
            continue
        meeting, seats = settled.meeting[id], settled.room[room].capacity
        if seats is None or meeting.limit is not None or known[id] <= max(seats, meeting.size):
            continue
        doubt = Message(
            "{meeting} has {students} on its list, but its room {room} has {seats}",
            meeting=Named("meeting", id),
            students=counted(known[id], "student"),
            room=Named("room", room),
            seats=counted(seats, "seat"),
        )
        way = Message(
            "raise its size, or that of its groups, from {size} to {n} and {mend}"
            if meeting.groups
            else "raise its size from {size} to {n} and {mend}",
            size=meeting.size,
            n=known[id],
            mend=MEND,
        )
        yield Doubt("seats", (id, room), to_settle("seats", doubt, way))
