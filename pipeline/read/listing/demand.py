"""A list of what to teach, which has no times yet."""

import re
from dataclasses import replace
from math import ceil
from typing import NamedTuple

from pipeline.read.listing.account import Account
from pipeline.read.listing.build import Built, Needs, meeting_ids, plain_meeting, problem_of
from pipeline.read.listing.classes import Cast
from pipeline.read.listing.days import SHORT_NAMES
from pipeline.read.listing.hours import length_of
from pipeline.read.listing.meanings import tells_no_times
from pipeline.read.listing.questions import Interview, Unanswered
from pipeline.read.listing.rows import Row, rows_of
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.table import Table
from pipeline.read.listing.temporal import Meanings
from pipeline.read.listing.weeks import Weeks, read_weeks
from stages.messages import Message, Named, counted
from stages.week import Calendar, span

SLOTS = 10
MOST_HOURS = 40


def _lengths(cell: str, longest: int) -> list[int]:
    """Like 2+2, or else hours that are cut into blocks of about one length."""
    if re.fullmatch(r"[1-9](\s*\+\s*[1-9])+", cell):
        return [int(part) for part in cell.split("+")]
    number = cell.replace(",", ".")
    hours = float(number) if re.fullmatch(r"\d\d?(\.\d+)?", number) else length_of(cell) / 60
    whole = ceil(hours)
    if not 0 < whole <= MOST_HOURS:
        return []
    count = ceil(whole / longest)
    return [whole // count + (at < whole % count) for at in range(count)]


def build_demand(rows: list[Row], cast: Cast, interview: Interview, account: Account) -> Built:
    options = {str(hours): counted(hours, "hour") for hours in (3, 2, 4, 5, 6, 1)}
    is_needed = any(len(_lengths(row.cells.get("hours", ""), 3)) > 1 for row in rows)
    question = Message("How long may one class be?")
    longest = int(interview.ask("longest", question, options, not is_needed))
    wanted = []
    for row in rows:
        weeks = read_weeks(row.cells["weeks"]) if row.has("weeks") else Weeks()
        if not row.has("course"):
            account.leave_out(Message("it names no course"), *row.sources)
        elif not (lengths := _lengths(row.cells.get("hours", ""), longest)):
            cause = Message("its hours are not a number from 1 to {most}", most=MOST_HOURS)
            account.leave_out(cause, *row.sources)
        elif not weeks:
            account.leave_out(Message("its weeks cannot be read"), *row.sources)
        else:
            wanted.append((cast.of(row)._replace(weeks=weeks), lengths))
    if not wanted:
        raise Unanswered(Message("no row has both a course and its hours"))
    classes = [each for each, _ in wanted]
    count = max(1, *(each.weeks.last for each in classes))
    meetings = [
        replace(
            plain_meeting(id, each, lengths),
            rooms=(" + ".join(each.rooms),) if each.rooms else (),
            no_room=not any(other.rooms for other in classes[:200]),
            same_day=len(lengths) > 5,
            weeks=each.weeks.mask & span(0, count),
        )
        for id, (each, lengths) in zip(meeting_ids(len(wanted)), wanted, strict=True)
    ]
    rooms = tuple(replace(room, capacity=None) for room in Needs(classes).rooms(cast.locations))
    account.notes.append(
        Message(
            "It has no times, so the week is set to Mon to Fri, in {n} hours from 08:00.", n=SLOTS
        )
    )
    if not rooms:
        note = Message(
            "It names no rooms. Add yours, and clear {column} in the meetings.",
            column=Named("setting", "no_room"),
        )
        account.notes.append(note)
    calendar = Calendar(SHORT_NAMES[:5], SLOTS, weeks=count)
    return Built(problem_of(calendar, rooms, meetings), classes=classes)


class Plan(NamedTuple):
    shape: Message
    table: Table
    meanings: Meanings
    built: Built


def read_plan(
    sheets: list[Sheet], table: Table, meanings: Meanings, interview: Interview, account: Account
) -> Plan | None:
    """None if the file does not say what to teach."""
    if not tells_no_times(meanings) or not {"course", "hours"} <= set(meanings.values()):
        return None
    rows = rows_of(table, meanings, interview, account)
    built = build_demand(rows, Cast(rows, interview), interview, account)
    return Plan(Message("a list of what to teach"), table, meanings, built)
