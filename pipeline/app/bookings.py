"""The Term screen's bookings: an event in a free room, an absence, or a closed room."""

import datetime as dt
from typing import Annotated, Any, Literal

from pydantic import Field

from pipeline.app import Routes
from pipeline.app.tables import ids_of
from pipeline.app.term import Diary
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.read.dated import MOST_DAYS
from pipeline.read.times import time_range
from pipeline.record.notices import date_in_words
from stages.dated.lessons import DAY_MINUTES, Spot
from stages.dated.vacancies import Vacancies
from stages.messages import Message, Named
from stages.support.sentences import named

Name = Annotated[str, Field(min_length=1)]


def _hours(time: str) -> tuple[int, int]:
    return time_range(time) if time else (0, DAY_MINUTES)


def free_rooms(workspace: Workspace, date: dt.date, time: str) -> dict[str, Any]:
    diary = Diary(workspace)
    vacancies, spot = Vacancies(diary.term), Spot(date, *_hours(time), "", ())
    rooms = [room for room in diary.problem.rooms if vacancies.has_room(room.id, spot)]
    return {"rooms": [(room.id, room.capacity) for room in rooms]}


def _add_booking(
    workspace: Workspace, name: str, role: str, id: str, dates: tuple[dt.date, dt.date], time: str
) -> Message:
    """Returns when it is."""
    reading, (first, last) = workspace.reading(), dates
    _hours(time)
    if not 0 <= (last - first).days < MOST_DAYS:
        raise Refusal(Message("The last day must not be before the first, nor years after it."))
    if id not in dict(ids_of(reading, f"{role}s")):
        raise Refusal(Message("There is no {who}.", who=named(role, id)))
    row = {"name": name, "dates": " to ".join(map(str, dict.fromkeys(dates))), "time": time}
    number = reading.sheets["bookings"].next_row
    cells = {(number, column): text for column, text in (row | {f"{role}s": id}).items()}
    label = Message("booking {who}", who=named(role, id))
    carry_out(workspace, Command(label, cells={"bookings": cells}))
    days: Message | str = date_in_words(first)
    if first != last:
        days = Message("{first} to {last}", first=days, last=date_in_words(last))
    return Message("{days}, {time}", days=days, time=time or Message("all day"))


def book(
    workspace: Workspace, name: Name, room: str, date: dt.date, time: str = ""
) -> dict[str, Any]:
    """An event in a room. What the page offered as free may have been taken since."""
    rooms = workspace.reading(afresh=True).project.problem.room
    free = [id for id, _ in free_rooms(workspace, date, time)["rooms"]]
    if room in rooms and room not in free:
        raise Refusal(
            Message("Room {room} has been taken since. Choose another room or time.", room=room)
        )
    when = _add_booking(workspace, name, "room", room, (date, date), time)
    told = Message("Room {room} is booked for {name}: {when}.", room=room, name=name, when=when)
    return {"paragraphs": [told]}


def mark_away(
    workspace: Workspace,
    name: Name,
    role: Literal["room", "lecturer", "group"],
    id: str,
    first: dt.date,
    last: dt.date,
    time: str = "",
) -> dict[str, Any]:
    """Somebody's absence, or a room's closure. The `name` says why, and is the office's alone."""
    workspace.reading(afresh=True)
    when = _add_booking(workspace, name, role, id, (first, last), time)
    told = {
        "room": Message("Room {who} is closed: {when}.", who=id, when=when),
        "lecturer": Message("{who} is away: {when}.", who=Named(role, id), when=when),
        "group": Message("Group {who} is away: {when}.", who=id, when=when),
    }
    return {"paragraphs": [told[role]]}


ROUTES: Routes = {
    "term/rooms": free_rooms,
    "term/book": book,
    "term/away": mark_away,
}
