"""timetable.html: the data that its scripts draw."""

from typing import Any

from pipeline.edition import Edition
from pipeline.edition.history import where
from pipeline.report.weeks import Week, week_numbers
from pipeline.write.pages import render
from stages.checker import Verdict
from stages.checker.judgement import MEASURES, breaches, measures
from stages.problem import Problem
from stages.support.sentences import sentence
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
    meetings = [
        (
            meeting := problem.meeting[block.meeting],
            block.length * problem.times_taught(meeting) / problem.calendar.weeks,
        )
        for block in blocks
    ]
    closed = {(away.day, slot) for away in week.away for slot in range(away.start, away.start + away.length)}
    return vars(room) | {
        "features": sorted(room.features),
        "unavailable": None,
        "open": problem.calendar.slots - len(closed),
        "used": round(sum(length for _, length in meetings), 1),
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
        "charges": [
            charge._asdict()
            | {"blocks": [place[b] for b in charge.blocks], "rule": charge.rule and sentence(problem, charge.rule)}
            for charge in verdict.charges
        ],
        "measures": [(MEASURES[name], value) for name, value in measures(problem, timetable).items()],
        "breaches": breaches(problem, verdict.charges),
        "broken": [
            {"rule": b.rule, "text": b.text, "blocks": [place[block] for block in b.blocks]} for b in verdict.broken
        ],
        "rooms": [_room_use(problem, timetable, week) for week in weeks if week.role == "room"],
    }


def page_data(
    problem: Problem, timetable: Timetable, weeks: list[Week], office: dict[str, Any] | None, caution: str
) -> dict[str, Any]:
    calendar, blocks = problem.calendar, []
    for block in timetable:
        meeting = problem.meeting[block.meeting]
        about = {"course": meeting.course or meeting.id, "type": meeting.type, "where": where(meeting, block)}
        turns = {"weeks": week_numbers(meeting.weeks), "turn": calendar.in_weeks(meeting.weeks)}
        blocks.append(block._asdict() | about | turns | {"lecturers": meeting.lecturers, "groups": meeting.groups})
    return {
        "name": problem.name,
        "days": calendar.days,
        "times": [calendar.time(slot) for slot in range(calendar.slots_per_day + 1)],
        "ends": [calendar.end_time(slot) for slot in range(calendar.slots_per_day + 1)],
        "bells": bool(calendar.periods),
        "cycle": calendar.weeks,
        "blocks": blocks,
        "weeks": [vars(week) for week in weeks],
        "office": office,
        "caution": caution,
    }


def page(data: dict[str, Any], **more: Any) -> bytes:
    return render("pipeline.report", "timetable.html", data=data, **{"editor": None} | more)
