"""The Wishes screen: the page for lecturers, their replies, and what became of their wishes."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, Literal

from pydantic import BaseModel

from pipeline import web
from pipeline.app import Routes, replies, uploads
from pipeline.app.painting import Painting, Wishes, week_of
from pipeline.app.replies import Lecturers, Reply
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import as_json, now, read_json
from pipeline.edit.steps import Text
from pipeline.edit.workspace import Workspace
from pipeline.errors import InputError
from pipeline.read.times import Times
from pipeline.write.pages import render
from stages.messages import NOTHING, Message, Named, Place, counted
from stages.problem import Problem
from stages.timetable import Timetable
from stages.week import Calendar, span

Answered = dict[str, dict[str, str]]  # by lecturer: `when` their reply was taken, and its `note`


class Post(BaseModel):
    """What the office has pasted and dropped, and its choices about that."""

    text: str = ""
    files: list[str] = []
    meaning: Literal["", "cannot", "rather_not", "can"] = ""  # of a form's times
    whose: dict[int, str] = {}  # by a reply's place in the list; empty leaves it out


def _answered(workspace: Workspace) -> Answered:
    return read_json(workspace.folder.hidden("replies.json"), Answered, {})


def page(workspace: Workspace, mail: str = "") -> tuple[str, bytes]:
    """It holds the week and the lecturers' names, and nothing of anybody's times."""
    problem = workspace.reading().project.problem
    data = {
        "name": problem.name,
        "mail": mail,
        "language": workspace.reading().project.language.for_page(),
        "week": week_of(problem.calendar),
        "lecturers": [(each.id, each.name or each.id) for each in problem.lecturers],
    }
    content = render(
        "pipeline.app",
        "wishes.html",
        data=data,
        styles=web.styles("page", "controls", "painter"),
        script=web.script("wishes-page"),
    )
    return "wishes.html", content


def _unmet(problem: Problem, timetable: Timetable) -> dict[str, list[Message]]:
    """For each lecturer, the blocks at times that they would rather not have, or cannot."""
    calendar = problem.calendar
    disliked: dict[str, int] = defaultdict(int)
    for row in problem.preferences:
        if row.role == "lecturer":
            disliked[row.id] |= row.when
    found = defaultdict(list)
    for block in timetable:
        slots = calendar.on(block.day, span(block.start, block.length))
        for id in problem.meeting[block.meeting].lecturers:
            if slots & (disliked[id] | problem.lecturer[id].unavailable):
                when = calendar.when(block.day, block.start, block.length)
                meeting = Named("meeting", block.meeting)
                found[id].append(Message("{meeting}, {when}", meeting=meeting, when=when))
    return found


def show(workspace: Workspace) -> dict[str, Any]:
    reading, answered = workspace.reading(), _answered(workspace)
    problem, painting = reading.project.problem, Painting(reading, "lecturer")
    working = workspace.working()
    unmet = _unmet(working.problem, working.timetable)
    lecturers = []
    for lecturer in problem.lecturers:
        wishes = painting.wishes(lecturer.id)
        lecturers.append(
            {
                "id": lecturer.id,
                "name": lecturer.name or lecturer.id,
                "answered": answered.get(lecturer.id, {}).get("when", ""),
                "note": answered.get(lecturer.id, {}).get("note", ""),
                "cannot": problem.calendar.describe(wishes.cannot),
                "ratherNot": problem.calendar.describe(wishes.rather_not),
                "unmet": unmet.get(lecturer.id, []),
            }
        )
    return {"lecturers": lecturers, "isSolved": bool(working.timetable)}


def _differences(calendar: Calendar, old: Wishes, new: Wishes) -> list[Message]:
    cannot = calendar.describe(new.cannot & ~old.cannot)
    rather_not = calendar.describe(new.rather_not & ~old.rather_not)
    fine = calendar.describe((old.cannot | old.rather_not) & ~(new.cannot | new.rather_not))
    changes = (
        Message("Now cannot: {when}", when=cannot),
        Message("Now rather not: {when}", when=rather_not),
        Message("Now fine: {when}", when=fine),
    )
    return [change for change in changes if change.values["when"]]


class Inbox:
    """Replies, each matched with a lecturer. Of one lecturer's, the last that was written holds."""

    def __init__(self, workspace: Workspace, post: Post) -> None:
        reading = workspace.reading(afresh=True)
        self.problem, self.post = reading.project.problem, post
        self.painting = Painting(reading, "lecturer")
        self.times, self.lecturers = Times(self.problem.calendar), Lecturers(self.problem)
        self.faults: list[Message] = []
        self.asks_meaning = False
        self.replies = list(self._read())
        self.whose = [
            post.whose.get(at, self.lecturers.find(reply.name))
            for at, reply in enumerate(self.replies)
        ]
        by_age = sorted(range(len(self.replies)), key=lambda at: self.replies[at].written)
        self.last = {self.whose[at]: at for at in by_age if self.whose[at] in self.problem.lecturer}

    def _in_upload(self, key: str) -> list[Reply]:
        path = uploads.path_of(key)
        if not replies.is_form(path):
            if found := replies.in_file(path, self.times):
                return found
            raise InputError(Message("holds no reply from the wishes page").at(Place(path.name)))
        form = replies.form_in(path, self.times, self.lecturers)
        self.faults += filter(None, [form.doubt])
        self.asks_meaning |= form.needs_meaning
        is_clear = self.post.meaning or not form.needs_meaning
        return form.replies(self.post.meaning) if is_clear else []

    def _read(self) -> Iterator[Reply]:
        pasted = replies.in_text(Message("pasted"), self.post.text, self.times)
        if self.post.text.strip() and not pasted:
            self.faults.append(
                Message(
                    "The pasted text holds no reply. One begins with “{words}”.",
                    words=replies.OPENING,
                )
            )
        yield from pasted
        for key in self.post.files:
            try:
                yield from self._in_upload(key)
            except InputError as error:
                self.faults += error.messages

    def wishes(self, at: int) -> Wishes:
        """What a reply does not speak of stays as it is."""
        reply, old = self.replies[at], self.painting.wishes(self.whose[at])
        cannot = reply.wishes.cannot if reply.says_cannot else old.cannot
        rather_not = reply.wishes.rather_not if reply.says_rather_not else old.rather_not
        return Wishes(cannot, rather_not & ~cannot)

    def why_not(self, at: int) -> Message:
        if self.whose[at] not in self.problem.lecturer:
            return Message("Not taken until you say whose it is.")
        if self.last[self.whose[at]] != at:
            return Message("Not taken: there is a later reply from the same lecturer.")
        if faults := self.replies[at].faults:
            return Message("Not taken: {faults}.", faults=tuple(faults))
        return NOTHING


def preview(workspace: Workspace, post: Post) -> dict[str, Any]:
    inbox, shown = Inbox(workspace, post), []
    for at, (reply, id) in enumerate(zip(inbox.replies, inbox.whose, strict=True)):
        why_not, changes = inbox.why_not(at), []
        if not why_not:
            old = inbox.painting.wishes(id)
            changes = _differences(inbox.problem.calendar, old, inbox.wishes(at))
        about = {"source": reply.source, "name": reply.name, "note": reply.note}
        shown.append(about | {"id": id, "whyNot": why_not, "changes": changes})
    return {"replies": shown, "faults": inbox.faults, "asksMeaning": inbox.asks_meaning}


def take(workspace: Workspace, post: Post) -> dict[str, Any]:
    inbox, answered = Inbox(workspace, post), _answered(workspace)
    taken = {id: at for id, at in inbox.last.items() if not inbox.why_not(at)}
    for id, at in taken.items():
        inbox.painting.paint(id, inbox.wishes(at))
        answered[id] = {"when": now(), "note": inbox.replies[at].note}
    lecturers = counted(len(taken), "lecturer")
    label = Message("taking in the wishes of {lecturers}", lecturers=lecturers)
    texts: dict[Text, bytes] = {"replies": as_json(answered)} if taken else {}
    carry_out(workspace, Command(label, cells=inbox.painting.cells, texts=texts))
    return {
        "message": Message("The tables now have the wishes of {lecturers}.", lecturers=lecturers)
    }


ROUTES: Routes = {
    "wishes": show,
    "wishes/preview": preview,
    "wishes/take": take,
}
