"""The replies that the office has at hand: whose each is, and which of them hold."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal

from pydantic import BaseModel

from pipeline.app import uploads
from pipeline.app.replies import forms, mails, texts
from pipeline.app.replies.dates import Written, is_earlier
from pipeline.app.replies.names import Lecturers
from pipeline.app.replies.questions import Interpreter
from pipeline.app.replies.reply import Reply
from pipeline.edit.folder import now, when_in_words
from pipeline.edit.reading import Reading
from pipeline.errors import InputError
from pipeline.record.events import digest
from stages.messages import NOTHING, Message, Place

# By lecturer: `when` their reply was taken, its `note`, when it was `written`, its `digest`, and
# what they have asked for besides times, as `asks`.
Answered = dict[str, dict[str, str]]
Decision = Literal["hard", "soft", "no"]


class Post(BaseModel):
    """What the office has pasted and dropped, and its choices about that."""

    text: str = ""
    files: list[str] = []
    answers: dict[str, str] = {}  # by a question's key
    whose: dict[int, str] = {}  # by a reply's place in the list; empty leaves it out
    chosen: list[int] = []  # replies to take whatever their dates say
    decisions: dict[str, Decision] = {}  # by a wish's key


def record_of(reply: Reply) -> dict[str, str]:
    written = " ".join(moment.isoformat() for moment in reply.written)
    return {"when": now(), "note": reply.note, "written": written, "digest": digest(reply.content)}


def _written(record: dict[str, str]) -> Written:
    return tuple(map(datetime.fromisoformat, record.get("written", "").split()))


class Inbox:
    def __init__(self, reading: Reading, answered: Answered, post: Post) -> None:
        problem = reading.project.problem
        self.answered, self.post = answered, post
        self.interpreter = Interpreter(problem.calendar, post.answers)
        self.lecturers = Lecturers(problem.lecturers)
        self.texts = texts.Texts(self.interpreter, reading.project.language)
        self.faults: list[Message] = []
        self.replies = list(self._read())
        self.whose = [self._whose(at, reply) for at, reply in enumerate(self.replies)]
        self.latest = {id: self._latest(id) for id in set(self.whose) if id}

    def _whose(self, at: int, reply: Reply) -> str:
        if at in self.post.whose:
            return self.post.whose[at] if self.post.whose[at] in self.lecturers.ids else ""
        # A form may ask for the first name and the surname apart.
        return self.lecturers.find(reply.names) or self.lecturers.find([" ".join(reply.names)])

    def _in_upload(self, key: str) -> Iterator[Reply]:
        path = uploads.path_of(key)
        if forms.is_form(path):
            for form in forms.forms_in(path, self.interpreter, self.lecturers):
                self.faults += form.remarks
                yield from form.replies()
            return
        place, letters = Place(path.name), mails.letters_in(path)
        found = [reply for letter in letters for reply in self.texts.replies(place, *letter)]
        if not found:
            raise InputError(Message("holds no reply from the wishes page").at(place))
        yield from found

    def _read(self) -> Iterator[Reply]:
        pasted = list(self.texts.replies(Message("pasted"), mails.as_read(self.post.text)))
        if self.post.text.strip() and not pasted:
            self.faults.append(
                Message(
                    "The pasted text holds no reply. One begins with “{words}”.",
                    words=texts.OPENING,
                )
            )
        yield from pasted
        for key in self.post.files:
            try:
                yield from self._in_upload(key)
            except InputError as error:
                self.faults += error.messages

    def _latest(self, id: str) -> list[int]:
        """A lecturer's replies that no other is known to follow. Copies count once."""
        own = [at for at, whose in enumerate(self.whose) if whose == id]
        if chosen := [at for at in self.post.chosen if at in own]:
            return chosen[-1:]
        replies = {at: self.replies[at] for at in own}
        last = (at for at in own if not any(map(replies[at].is_before, replies.values())))
        return list({replies[at].content: at for at in last}.values())

    def is_outdated(self, at: int) -> Message:
        """Why another reply of its lecturer's holds, here or from before."""
        if not (id := self.whose[at]):
            return NOTHING
        reply, record = self.replies[at], self.answered.get(id, {})
        if at not in (latest := self.latest[id]):
            if reply.content in (self.replies[other].content for other in latest):
                return Message("Not needed: the same reply is here again.")
            return Message("Not taken: there is a later reply from the same lecturer.")
        if at in self.post.chosen or len(latest) > 1:
            return NOTHING
        if is_earlier(reply.written, written := _written(record)):
            return Message(
                "Not taken: it is older than the reply of {date}, which you have taken in.",
                date=when_in_words(min(written).timestamp()),
            )
        if written and written == reply.written and record["digest"] == digest(reply.content):
            return Message("Not needed: you have taken it in already.")
        return NOTHING

    def has_a_rival(self, at: int) -> bool:
        latest = self.latest.get(self.whose[at], [])
        return len(latest) > 1 and at in latest

    def waits_for(self, at: int) -> Message:
        """What the office must settle before it can be taken."""
        if not self.whose[at]:
            return Message("Not taken until you say whose it is.")
        if faults := self.replies[at].faults:
            return Message("Not taken: {faults}.", faults=tuple(dict.fromkeys(faults)))
        if self.has_a_rival(at):
            return Message(
                "Not taken: the same lecturer has another reply, and nothing shows which is later."
            )
        return NOTHING

    def why_not(self, at: int) -> Message:
        return self.is_outdated(at) or self.waits_for(at)

    def remark(self, at: int) -> Message:
        """About a reply that can be taken."""
        reply, record = self.replies[at], self.answered.get(self.whose[at], {})
        if not any(reply.speaks_of):
            return Message("It says nothing about times, so they stay as they are.")
        if "when" in record and not is_earlier(_written(record), reply.written):
            return Message(
                "It takes the place of the reply that you took in on {date}, which may be later.",
                date=record["when"],
            )
        return NOTHING
