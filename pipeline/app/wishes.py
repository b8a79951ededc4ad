"""The Wishes screen: the page for lecturers, their replies, and what became of their wishes."""

from collections import defaultdict
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from pipeline import web
from pipeline.app import Routes
from pipeline.app.painting import Painting, Wishes, week_of
from pipeline.app.replies.inbox import Answered, Decision, Inbox, Post, record_of
from pipeline.app.replies.texts import pattern
from pipeline.app.wish_list import FOR_RULES, SOFT, Wish, WishList
from pipeline.app.wish_offer import Offer
from pipeline.app.wish_remarks import to_decide
from pipeline.app.wish_rules import in_words
from pipeline.edit.commands import Command, carry_out
from pipeline.edit.folder import as_json, read_json
from pipeline.edit.reading import Reading
from pipeline.edit.renaming import REPLIES
from pipeline.edit.steps import Text
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.language import Language
from pipeline.record.events import digest
from pipeline.write.pages import render
from stages.checker import price
from stages.messages import NOTHING, Message, Named, counted
from stages.problem import Problem
from stages.timetable import Timetable
from stages.week import Calendar, span


def _answered(workspace: Workspace) -> Answered:
    return read_json(workspace.folder.hidden(REPLIES), Answered, {})


def _by_hand(problem: Problem, language: Language, mail: str) -> dict[str, str]:
    """What the page shows where it cannot run, as in a phone's preview of an attachment."""
    calendar, reply = problem.calendar, pattern(problem.name, language)
    first_slot = calendar.on(0, span(0, 1))
    last_day = calendar.on(len(calendar.days) - 1, calendar.whole_day)
    texts = {
        "title": Message("When can you teach?"),
        "about": Message(
            "To paint your week, open this page in a browser."
            " Or answer in a mail, with the lines below."
        ),
        "week": Message("Your week"),
        "sending": Message("Send it back"),
        "how": Message(
            "Fill in your name and your times, like {example}. Write - where you have none."
            " Leave the first and the last line as they are.",
            example=f"“{calendar.describe(first_slot | last_day)}”",
        ),
        "send": Message("Send by mail"),
    }
    subject, body = quote(problem.name, safe=""), quote(reply.replace("\n", "\r\n"), safe="")
    link = f"mailto:{quote(mail, safe='@')}?subject={subject}&body={body}"
    return {key: language.say(text) for key, text in texts.items()} | {"reply": reply, "link": link}


def page(workspace: Workspace, mail: str = "") -> tuple[str, bytes]:
    """It holds names and classes, and nothing of anybody's times, wishes or waivers."""
    problem, language = workspace.reading().project.problem, workspace.reading().project.language
    data = {
        "name": problem.name,
        "key": digest([str(workspace.path), week_of(problem.calendar)]),
        "mail": mail,
        "language": language.for_page(),
        "week": week_of(problem.calendar),
        "lecturers": [(each.id, each.name or each.id) for each in problem.lecturers],
        "offer": Offer(workspace.working()).for_page(),
    }
    content = render(
        "pipeline.app",
        "wishes.html",
        data=data,
        by_hand=_by_hand(problem, language, mail),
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


def _rows_broken(problem: Problem, timetable: Timetable, wish_list: WishList) -> set[int]:
    """Of the wishes. Each is counted as a soft row, since no waiver lifts one."""
    numbers = {wish.row for own in wish_list.accepted.values() for wish in own.values()}
    rows = [row for row in problem.rule_rows if numbers.intersection(row.place.rows)]
    if not (rows and timetable):
        return set()
    soft = tuple(replace(row, penalty=SOFT) for row in rows)
    wished = replace(problem, rule_rows=soft, weights=replace(problem.weights, rules=1))
    _, charges = price(wished, timetable)
    return {charge.rule.place.rows[0] for charge in charges if charge.rule}


def show(workspace: Workspace) -> dict[str, Any]:
    reading, answered = workspace.reading(), _answered(workspace)
    problem, painting = reading.project.problem, Painting(reading, "lecturer")
    working = workspace.working()
    unmet = _unmet(working.problem, working.timetable)
    wish_list = WishList(working, answered)
    broken = _rows_broken(working.problem, working.timetable, wish_list)
    lecturers = []
    for lecturer in problem.lecturers:
        wishes, further = painting.wishes(lecturer.id), wish_list.standing(lecturer.id)
        not_kept = (in_words(w.ask, wish_list.as_asked(w)) for w in further if w.row in broken)
        lecturers.append(
            {
                "id": lecturer.id,
                "name": lecturer.name or lecturer.id,
                "answered": answered.get(lecturer.id, {}).get("when", ""),
                "note": answered.get(lecturer.id, {}).get("note", ""),
                "cannot": problem.calendar.describe(wishes.cannot),
                "ratherNot": problem.calendar.describe(wishes.rather_not),
                "wishes": to_decide(wish_list, further, wishes.cannot),
                "unmet": [*unmet.get(lecturer.id, []), *not_kept],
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


def _withdrawn(wish_list: WishList, id: str, new: list[Wish]) -> list[Message]:
    kept = {wish.key for wish in new}
    return [
        Message("No longer wished: {wish}", wish=in_words(wish.ask, wish_list.as_asked(wish)))
        for wish in wish_list.standing(id)
        if wish.key not in kept
    ]


def _shown(inbox: Inbox, painting: Painting, wish_list: WishList, at: int) -> dict[str, Any]:
    reply, id, why_not = inbox.replies[at], inbox.whose[at], inbox.why_not(at)
    changes, wishes, remark = [], [], NOTHING
    if not why_not:
        old, remark = painting.wishes(id), inbox.remark(at)
        new, further = reply.over(old), wish_list.after(id, reply, inbox.post.decisions)
        changes = _differences(painting.calendar, old, new) + _withdrawn(wish_list, id, further)
        wishes = to_decide(wish_list, further, new.cannot)
    return {
        "source": reply.source,
        "name": ", ".join(dict.fromkeys(reply.names)),
        "note": reply.note,
        "id": id,
        "whyNot": why_not,
        "canBeChosen": bool(inbox.is_outdated(at)) or inbox.has_a_rival(at),
        "changes": changes,
        "wishes": wishes,
        "remark": remark,
    }


def _inbox(reading: Reading, answered: Answered, post: Post) -> Inbox:
    inbox = Inbox(reading, answered, post)
    if any(any(reply.asks.values()) for reply in inbox.replies):
        reading.require(FOR_RULES)
    return inbox


def preview(workspace: Workspace, post: Post) -> dict[str, Any]:
    reading, answered = workspace.reading(afresh=True), _answered(workspace)
    inbox, painting = _inbox(reading, answered, post), Painting(reading, "lecturer")
    wish_list = WishList(workspace.working(), answered)
    return {
        "replies": [_shown(inbox, painting, wish_list, at) for at in range(len(inbox.replies))],
        "questions": [each._asdict() for each in inbox.interpreter.questions.values()],
        "faults": inbox.faults,
    }


def take(workspace: Workspace, post: Post) -> dict[str, Any]:
    reading, answered = workspace.reading(afresh=True), _answered(workspace)
    inbox, painting = _inbox(reading, answered, post), Painting(reading, "lecturer")
    wish_list = WishList(workspace.working(), answered)
    places = range(len(inbox.replies))
    taken = {inbox.whose[at]: inbox.replies[at] for at in places if not inbox.why_not(at)}
    left = sum(bool(inbox.waits_for(at)) and not inbox.is_outdated(at) for at in places)
    for id, reply in taken.items():
        painting.paint(id, reply.over(painting.wishes(id)))
        answered[id] = record_of(reply) | wish_list.enter(
            id, wish_list.after(id, reply, post.decisions)
        )
    lecturers = counted(len(taken), "lecturer")
    label = Message("taking in the wishes of {lecturers}", lecturers=lecturers)
    texts: dict[Text, bytes] = {"replies": as_json(answered)} if taken else {}
    carry_out(workspace, Command(label, cells=painting.cells | wish_list.cells(), texts=texts))
    message = Message("The tables now have the wishes of {lecturers}.", lecturers=lecturers)
    if left:
        message = Message("{done} Replies that still wait for you: {n}.", done=message, n=left)
    return {"message": message, "left": left}


def decide(workspace: Workspace, id: str, key: str, decision: Decision) -> None:
    """About a wish that has been taken in."""
    workspace.reading(afresh=True).require(FOR_RULES)
    answered = _answered(workspace)
    wish_list = WishList(workspace.working(), answered)
    wishes = wish_list.after(id, None, {key: decision})
    if not any(wish.key == key and wish.decision == decision for wish in wishes):
        raise Refusal(Message("That wish has been changed in another window or program."))
    answered[id] = answered.get(id, {}) | wish_list.enter(id, wishes)
    label = Message("deciding on a wish of {who}", who=Named("lecturer", id))
    texts: dict[Text, bytes] = {"replies": as_json(answered)}
    carry_out(workspace, Command(label, cells=wish_list.cells(), texts=texts))


ROUTES: Routes = {
    "wishes": show,
    "wishes/preview": preview,
    "wishes/take": take,
    "wishes/decide": decide,
}
