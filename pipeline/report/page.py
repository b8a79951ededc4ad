"""timetable.html: the data that its scripts draw."""

from collections.abc import Sequence
from typing import Any

from pipeline import web
from pipeline.language import ENGLISH, Language
from pipeline.record.events import where
from pipeline.report.weeks import Week, week_numbers
from pipeline.write.pages import render
from stages.checker import Charge, Verdict
from stages.checker.judgement import MEASURES, breaches, measures
from stages.checker.students import fills, workloads
from stages.messages import Message
from stages.problem import Problem
from stages.support.sentences import sentence
from stages.timetable import Block, Timetable

NOT_VALID = Message("Not valid: it breaks rules")
_NEEDS_SCRIPTS = Message(
    "This page needs JavaScript. The same grids are in {file}.", file="timetable.xlsx"
)
# A students' folder opens its timetable. An index page with any other bytes counts as the user's.
INDEX_PAGE = b"""<!doctype html>
<meta charset="utf-8">
<title>Timetable</title>
<script>location.replace("timetable.html" + location.hash);</script>
<noscript><meta http-equiv="refresh" content="0; url=timetable.html"></noscript>
<a href="timetable.html">timetable.html</a>
"""
_OF_A_RUN = ("status", "bound", "least_with", "seconds", "history", "unplaced", "conflict")
_OF_A_REPAIR = (
    "changes",
    "moved",
    "fewest_moves_proven",
    "fewest_moves_with",
    "more_moves",
    "next_step",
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
    closed = {(away.day, away.start + slot) for away in week.away for slot in range(away.length)}
    return vars(room) | {
        "features": sorted(room.features),
        "unavailable": None,
        "open": problem.calendar.slots - len(closed),
        "used": round(used, 1),
        "filled": filled / (used or 1),
        "needed": needed / (used or 1),
    }


def _charge(problem: Problem, charge: Charge, index_of: dict[Block, int]) -> dict[str, Any]:
    # Two rows may have the same wording, so the place is part of what tells them apart.
    row = charge.rule and f"{sentence(problem, charge.rule)} {charge.rule.place}"
    return charge._asdict() | {"blocks": [index_of[block] for block in charge.blocks], "rule": row}


def for_the_timetabler(
    problem: Problem,
    timetable: Timetable,
    weeks: list[Week],
    verdict: Verdict,
    summary: dict[str, Any],
) -> dict[str, Any]:
    index_of = {block: index for index, block in enumerate(timetable)}
    measured = measures(problem, timetable)
    return {key: summary.get(key) for key in (*_OF_A_RUN, *_OF_A_REPAIR)} | {
        "warnings": [doubt.text for doubt in timetable.warnings],
        "cost": verdict.cost,
        "costs": verdict.costs,
        "charges": [_charge(problem, charge, index_of) for charge in verdict.charges],
        "measures": [(MEASURES[name], value) for name, value in measured.items()],
        "breaches": breaches(problem, verdict.charges),
        "broken": [
            {"rule": b.rule, "text": b.text, "blocks": [index_of[block] for block in b.blocks]}
            for b in verdict.broken
        ],
        "rooms": [_room_use(problem, timetable, week) for week in weeks if week.role == "room"],
        "fills": fills(problem) if problem.students else [],
        "loads": list(workloads(problem, timetable)) if problem.has_choices else [],
    }


def _block(problem: Problem, block: Block, language: Language) -> dict[str, Any]:
    meeting = problem.meeting[block.meeting]
    return block._asdict() | {
        "course": meeting.course or meeting.id,
        "type": meeting.type,
        "where": where(meeting, block.room),
        "weeks": week_numbers(meeting.weeks),
        "turn": language.say(problem.calendar.weeks_named(meeting.weeks)),
        "lecturers": meeting.lecturers,
        "groups": meeting.groups,
    }


def page_data(
    problem: Problem,
    timetable: Timetable,
    weeks: list[Week],
    office: dict[str, Any] | None = None,
    language: Language = ENGLISH,
) -> dict[str, Any]:
    calendar = problem.calendar
    return {
        "name": problem.name,
        "days": calendar.days,
        "times": [calendar.time(slot) for slot in range(calendar.slots_per_day + 1)],
        "ends": [calendar.end_time(slot) for slot in range(calendar.slots_per_day + 1)],
        "bells": bool(calendar.periods),
        "cycle": calendar.weeks,
        "blocks": [_block(problem, block, language) for block in timetable],
        "weeks": [vars(week) for week in weeks],
        "enrolled": bool(problem.enrolments),
        "types": {meeting.type: meeting.load_type for meeting in problem.meetings},
        "renamed": {},
        "hasStudents": bool(problem.students),
        "office": office,
        "caution": "",
        "language": language.for_page(),
        "term": None,
    }


def page(data: dict[str, Any], script: str = "viewer", styles: Sequence[str] = ("grid",)) -> bytes:
    code = {"styles": web.styles("page", *styles), "script": web.script(script)}
    without_scripts = Language(messages=data["language"].get("messages", {})).say(_NEEDS_SCRIPTS)
    values = code | {"data": data, "without_scripts": without_scripts}
    return render("pipeline.report", "timetable.html", **values)
