"""timetable.html: the data that its scripts draw."""

from typing import Any

from pipeline.edition import Edition
from pipeline.report.weeks import Week
from pipeline.write.pages import render
from stages.checker import Verdict
from stages.problem import Problem
from stages.timetable import Timetable

FROM_SUMMARY = (
    "status",
    "bound",
    "seconds",
    "history",
    "unplaced",
    "conflict",
    "changes",
    "moved",
    "fewest_moves_proven",
)


def _room_use(problem: Problem, timetable: Timetable, week: Week) -> dict[str, Any]:
    room, blocks = problem.room[week.id], [timetable[index] for index in week.blocks]
    meetings = [(problem.meeting[block.meeting], block.length) for block in blocks]
    closed = {(away.day, slot) for away in week.away for slot in range(away.start, away.start + away.length)}
    return vars(room) | {
        "features": sorted(room.features),
        "unavailable": None,
        "open": problem.calendar.slots - len(closed),
        "used": sum(length for _, length in meetings),
        "seated": sum(meeting.size * length for meeting, length in meetings),
        "needed": sum(length for meeting, length in meetings if meeting.features or meeting.rooms),
    }


def for_the_timetabler(
    problem: Problem, timetable: Edition, weeks: list[Week], verdict: Verdict, summary: dict[str, Any]
) -> dict[str, Any]:
    place = {block: index for index, block in enumerate(timetable)}
    return {key: summary.get(key) for key in FROM_SUMMARY} | {
        "warnings": [doubt.text for doubt in timetable.warnings],
        "cost": verdict.cost,
        "costs": verdict.costs,
        "charges": [charge._asdict() | {"blocks": [place[b] for b in charge.blocks]} for charge in verdict.charges],
        "broken": [
            {"rule": b.rule, "text": b.text, "blocks": [place[block] for block in b.blocks]} for b in verdict.broken
        ],
        "rooms": [_room_use(problem, timetable, week) for week in weeks if week.role == "room"],
    }


def page(
    problem: Problem, timetable: Timetable, weeks: list[Week], office: dict[str, Any] | None, caution: str
) -> bytes:
    calendar, blocks = problem.calendar, []
    for block in timetable:
        meeting = problem.meeting[block.meeting]
        about = {"course": meeting.course or meeting.id, "type": meeting.type}
        blocks.append(block._asdict() | about | {"lecturers": meeting.lecturers, "groups": meeting.groups})
    data = {
        "name": problem.name,
        "days": calendar.days,
        "times": [calendar.time(slot) for slot in range(calendar.slots_per_day + 1)],
        "blocks": blocks,
        "weeks": [vars(week) for week in weeks],
        "office": office,
        "caution": caution,
    }
    return render("pipeline.report", "timetable.html", data=data)
