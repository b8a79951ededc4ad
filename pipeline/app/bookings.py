"""The Term screen's bookings: an event in a free room, an absence, or a closed room."""

import datetime as dt
from typing import Annotated, Any, Literal

from pydantic import Field

from pipeline.app import Routes
from pipeline.app.tables import ids_of
from pipeline.app.term import Diary
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.steps import Unsent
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
    unknown = workspace.reading().ids_with_errors("rooms")
    return {"rooms": [(room.id, room.capacity) for room in rooms if room.id not in unknown]}


def _when(first: dt.date, last: dt.date, time: str) -> Message:
    _hours(time)
    if not 0 <= (last - first).days < MOST_DAYS:
        raise Refusal(Message("The last day must not be before the first, nor years after it."))
    days: Message | str = date_in_words(first)
    if first != last:
        days = Message("{first} to {last}", first=days, last=date_in_words(last))
    return Message("{days}, {time}", days=days, time=time or Message("all day"))


def _add_booking(
    workspace: Workspace, role: str, id: str, row: dict[str, str], told: Message
) -> None:
    reading = workspace.reading()
    if id not in dict(ids_of(reading, f"{role}s")):
        raise Refusal(Message("There is no {who}.", who=named(role, id)))
    number = reading.sheets["bookings"].next_row
    cells = {(number, column): text for column, text in (row | {f"{role}s": id}).items()}
    key = "booking {who}" if role == "room" else "the absence of {who}"
    label = Message(key, who=named(role, id))
    notice = Unsent("", (reading.words.say(told),))
    carry_out(workspace, Command(label, cells={"bookings": cells}, notice=notice))


def book(
    workspace: Workspace,
    name: Name,
    room: str,
    date: dt.date,
    time: str = "",
    group: str = "",
    public: bool = False,
) -> None:
    """An event in a room. What the page offered as free may have been taken since."""
    rooms = workspace.reading(afresh=True).project.problem.room
    free = [id for id, _ in free_rooms(workspace, date, time)["rooms"]]
    if room in rooms and room not in free:
        raise Refusal(
            Message("Room {room} has been taken since. Choose another room or time.", room=room)
        )
    when = _when(date, date, time)
    what = Message("{name} ({group})", name=name, group=group) if group else name
    told = Message("Room {room} is booked for {what}: {when}.", room=room, what=what, when=when)
    row = {"name": name, "dates": str(date), "time": time}
    if group:
        row["groups"] = group
    if public:
        row["public"] = "yes"
    _add_booking(workspace, "room", room, row, told)


def mark_away(
    workspace: Workspace,
    name: Name,
    role: Literal["room", "lecturer", "group"],
    id: str,
    first: dt.date,
    last: dt.date,
    time: str = "",
) -> None:
    """Somebody's absence, or a room's closure. The `name` says why, and is the office's alone."""
    workspace.reading(afresh=True)
    when = _when(first, last, time)
    told = {
        "room": Message("Room {who} is closed: {when}.", who=id, when=when),
        "lecturer": Message("{who} is away: {when}.", who=Named(role, id), when=when),
        "group": Message("Group {who} is away: {when}.", who=id, when=when),
    }
    dates = str(first) if first == last else f"{first} to {last}"
    _add_booking(workspace, role, id, {"name": name, "dates": dates, "time": time}, told[role])


ROUTES: Routes = {
    "term/rooms": free_rooms,
    "term/book": book,
    "term/away": mark_away,
}
