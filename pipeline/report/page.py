"""timetable.html: the data that its scripts draw."""

from typing import Any

from pipeline import web
from pipeline.language import Language
from pipeline.record.events import where
from pipeline.report.weeks import Week, week_numbers
from pipeline.write.pages import render
from stages.checker import Charge, Verdict
from stages.checker.judgement import MEASURES, breaches, measures
from stages.checker.students import fills, workloads
from stages.messages import Message
from stages.problem import Problem
from stages.support.sentences import sentence
from stages.timetable import Timetable

NOT_VALID = Message("Not valid: it breaks rules")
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
    """In slots of a mean week."""
    room = problem.room[week.id]
    used = filled = needed = 0.0
    for block in (timetable[index] for index in week.blocks):
        meeting = problem.meeting[block.meeting]
        slots = block.length * problem.times_taught(meeting) / problem.calendar.weeks
        used += slots
        # A class in a joined room is spread over all its parts.
        if seats := problem.room[block.room].capacity:
            filled += slots * meeting.size / seats
        if meeting.features or meeting.rooms:
            needed += slots
    closed = {
        (away.day, slot)
        for away in week.away
        for slot in range(away.start, away.start + away.length)
    }
    return vars(room) | {
        "features": sorted(room.features),
        "unavailable": None,
        "open": problem.calendar.slots - len(closed),
        "used": round(used, 1),
        "filled": filled / (used or 1),
        "needed": needed / (used or 1),
    }


def _row_of(problem: Problem, charge: Charge) -> str | None:
    """Two rows may have the same wording, so the place is part of what tells them apart."""
    if charge.rule is None:
        return None
    return f"{sentence(problem, charge.rule)} {charge.rule.place}"


def for_the_timetabler(
    problem: Problem,
    timetable: Timetable,
    weeks: list[Week],
    verdict: Verdict,
    summary: dict[str, Any],
) -> dict[str, Any]:
    place = {block: index for index, block in enumerate(timetable)}
    return {key: summary.get(key) for key in FROM_SUMMARY} | {
        "warnings": [doubt.text for doubt in timetable.warnings],
        "cost": verdict.cost,
        "costs": verdict.costs,
        "charges": [
            charge._asdict()
            | {
                "blocks": [place[block] for block in charge.blocks],
                "rule": _row_of(problem, charge),
            }
            for charge in verdict.charges
        ],
        "measures": [
            (MEASURES[name], value) for name, value in measures(problem, timetable).items()
        ],
        "breaches": breaches(problem, verdict.charges),
        "broken": [
            {"rule": b.rule, "text": b.text, "blocks": [place[block] for block in b.blocks]}
            for b in verdict.broken
        ],
        "rooms": [_room_use(problem, timetable, week) for week in weeks if week.role == "room"],
        "fills": fills(problem) if problem.students else [],
        "loads": list(workloads(problem, timetable)) if problem.has_choices else [],
    }


def page_data(
    problem: Problem,
    timetable: Timetable,
    weeks: list[Week],
    office: dict[str, Any] | None,
    caution: str,
) -> dict[str, Any]:
    calendar, blocks = problem.calendar, []
    for block in timetable:
        meeting = problem.meeting[block.meeting]
        about = {
            "course": meeting.course or meeting.id,
            "type": meeting.type,
            "where": where(meeting, block.room),
        }
        turns = {
            "weeks": week_numbers(meeting.weeks),
            "turn": str(calendar.in_weeks(meeting.weeks)),
        }
        blocks.append(
            block._asdict()
            | about
            | turns
            | {"lecturers": meeting.lecturers, "groups": meeting.groups}
        )
    return {
        "name": problem.name,
        "days": calendar.days,
        "times": [calendar.time(slot) for slot in range(calendar.slots_per_day + 1)],
        "ends": [calendar.end_time(slot) for slot in range(calendar.slots_per_day + 1)],
        "bells": bool(calendar.periods),
        "cycle": calendar.weeks,
        "blocks": blocks,
        "weeks": [vars(week) for week in weeks],
        "enrolled": bool(problem.enrolments),
        "hasStudents": bool(problem.students),
        "office": office,
        "caution": caution,
        "language": Language().for_page(),
        "term": None,
    }


def page(data: dict[str, Any]) -> bytes:
    return render(
        "pipeline.report",
        "timetable.html",
        data=data,
        styles=web.styles("page", "grid"),
        script=web.script("viewer"),
    )
