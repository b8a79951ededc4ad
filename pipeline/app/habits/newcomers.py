"""Rooms and meetings that came after the learning, and are of no kind of room yet."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from pipeline.app.habits.noted import ANSWERED, Stamps, evidence_in, reworded
from pipeline.edit.cells import Typed
from pipeline.edit.commands import TABLE_OUTDATED, Command, Outdated, carry_out, refuse_if_changed
from pipeline.edit.reading import Reading
from pipeline.edit.sheets import Sheet
from pipeline.edit.workspace import Workspace
from pipeline.read.schema import NOTE
from pipeline.read.values import items, name_key
from stages.explain.oddities import MOST, oddities
from stages.learning.features import for_groups, for_type, made_up
from stages.messages import Message, Named, listed
from stages.problem import Meeting, Problem, Room, RuleRow
from stages.support.sentences import named

ANY_ROOM = 0  # in place of a row's number, while no row lists all the rooms
ANY_ROOM_NOTE = Message("{mark}You said that any room will do.", mark=ANSWERED)
MOST_NAMED = 4  # rooms of a kind


class Newcomers(NamedTuple):
    rooms: tuple[str, ...] = ()
    meetings: tuple[str, ...] = ()  # the sections of one go by its own id


def _kinds(reading: Reading) -> dict[int, RuleRow]:
    """The learned rows on kinds of room, by their numbers."""
    learned = evidence_in(reading.sheets["rules"])
    rows = (row for row in reading.project.problem.rule_rows if row.name == "in_rooms")
    return {row.place.rows[0]: row for row in rows if row.place.rows[0] in learned}


def _without_made_up_features(problem: Problem) -> set[str]:
    """Where most meetings need some, such a room can host next to nothing."""
    roomed = [each for each in problem.meetings if not each.no_room]
    needing = [each for each in roomed if each.features]
    if len(needing) <= MOST * len(roomed):
        return set()
    if sum(bool(made_up(each.features)) for each in needing) <= MOST * len(roomed):
        return set()
    in_use = {id for room in problem.rooms for id in room.made_of}
    in_use |= {id for each in roomed for id in each.rooms}
    return {room.id for room in problem.rooms if not made_up(room.features)} - in_use


@lru_cache(maxsize=1)  # the status asks often
def newcomers(reading: Reading) -> Newcomers:
    if not reading.found_sheets or reading.errors:
        return Newcomers()
    problem, kinds = reading.project.problem, _kinds(reading).values()
    findings = oddities(problem.widest) if kinds else ()
    ids = {id for finding in findings if finding.rule == "in_rooms" for id in finding.ids}
    # A room and a meeting may share an id.
    rooms = ids - {id for row in kinds for id in row.rooms} | _without_made_up_features(problem)
    meetings = ids - {id for row in kinds for id in row.meetings}
    own_ids = (each.section_of or each.id for each in problem.meetings if each.id in meetings)
    return Newcomers(
        tuple(room.id for room in problem.rooms if room.id in rooms), tuple(dict.fromkeys(own_ids))
    )


def _known_rooms(reading: Reading) -> list[str]:
    return [id for id in reading.project.problem.room if id not in newcomers(reading).rooms]


def _offered(reading: Reading) -> dict[int, tuple[str, ...]]:
    """The rooms of each kind, by the last of the rows that list just those."""
    last = {frozenset(row.rooms): number for number, row in _kinds(reading).items() if row.meetings}
    last.setdefault(frozenset(_known_rooms(reading)), ANY_ROOM)
    in_order = reading.project.problem.room
    return {number: tuple(id for id in in_order if id in rooms) for rooms, number in last.items()}


def show(reading: Reading) -> dict[str, Any] | None:
    rooms, meetings = newcomers(reading)
    if not rooms and not meetings:
        return None
    known = _known_rooms(reading)

    def kind(ids: tuple[str, ...]) -> Message:
        return Message("any room") if set(ids) >= set(known) else listed(ids, MOST_NAMED, last="or")

    return {
        "rooms": rooms,
        "knownRooms": known,
        "meetings": [(id, Named("meeting", id)) for id in meetings],
        "kinds": [(number, kind(ids)) for number, ids in _offered(reading).items()],
        "meetingsStamp": reading.sheets["meetings"].stamp,
    }


def _with_more(sheet: Sheet, number: int, column: str, more: Iterable[str]) -> Typed:
    """What the list has stays."""
    own = items(sheet.value(number, column))
    added = [each for each in more if each not in own]
    return reworded(sheet, number, {column: ";".join(own + added)}) if added else {}


def place_room(workspace: Workspace, stamps: Stamps, room: str, like: str) -> dict[str, Any]:
    """It joins every learned row that lists the other room, and so has that whole kind."""
    reading = workspace.reading(afresh=True)
    refuse_if_changed(workspace, {"rules": "", "rooms": ""} | dict(stamps.items()))
    if room not in newcomers(reading).rooms or like not in _known_rooms(reading):
        raise Outdated(TABLE_OUTDATED)
    problem = reading.project.problem
    rules, rooms = reading.sheets["rules"], reading.sheets["rooms"]
    in_rules: dict[tuple[int, str], str] = {}
    for number, row in _kinds(reading).items():
        if like in row.rooms:
            in_rules |= _with_more(rules, number, "rooms", [room])
    has_its_own = made_up(problem.room[room].features)
    features = [] if has_its_own else sorted(made_up(problem.room[like].features))
    in_rooms = _with_more(rooms, rooms.row_with(room), "features", features)
    label = Message("saying what {room} is like", room=named("room", room))
    carry_out(workspace, Command(label, cells={"rules": in_rules, "rooms": in_rooms}))
    told = Message("{room} is now used like {like}.", room=room, like=like)
    if features:
        key = "{told} It has that room's features {features}."
        told = Message(key, told=told, features=listed(f"“{each}”" for each in features))
    return {"message": told}


def _needs(problem: Problem, sections: list[Meeting], rooms: list[Room]) -> list[str]:
    """What an import would have made up, as far as one of these rooms has it all."""
    had = {feature for room in rooms for feature in room.features}
    needs = [each for each in had if name_key(each) == name_key(for_type(sections[0].type))][:1]
    suited = {each for room in rooms if room.features >= set(needs) for each in room.features}
    groups = max(len({problem.group[id].part_of or id for id in each.groups}) for each in sections)
    crowds = map(for_groups, range(groups, 1, -1))
    return [each for each in crowds if each in suited][:1] + needs


def place_meeting(
    workspace: Workspace, stamps: Stamps, stamp: str, meeting: str, kind: int
) -> dict[str, Any]:
    """`stamp` is that of the meetings, and `kind` the number of a row."""
    reading = workspace.reading(afresh=True)
    refuse_if_changed(workspace, {"rules": "", "meetings": stamp} | dict(stamps.items()))
    if meeting not in newcomers(reading).meetings or kind not in _offered(reading):
        raise Outdated(TABLE_OUTDATED)
    problem, ids = reading.project.problem, _offered(reading)[kind]
    rules, meetings = reading.sheets["rules"], reading.sheets["meetings"]
    if kind == ANY_ROOM:
        cells = {"rule": "in_rooms", "meetings": meeting, "rooms": ";".join(ids)}
        in_rules = reworded(rules, rules.next_row, cells | {NOTE: str(ANY_ROOM_NOTE)})
    else:
        in_rules = _with_more(rules, kind, "meetings", [meeting])
    sections = [each for each in problem.meetings if meeting in (each.id, each.section_of)]
    rooms = [problem.room[id] for id in ids]
    needs = [] if sections[0].features else _needs(problem, sections, rooms)
    in_meetings = _with_more(meetings, meetings.row_with(meeting), "features", needs)
    name = Named("meeting", meeting)
    label = Message("saying which rooms {meeting} needs", meeting=name)
    carry_out(workspace, Command(label, cells={"rules": in_rules, "meetings": in_meetings}))
    told = Message(
        "{meeting} now goes into {rooms}.", meeting=name, rooms=listed(ids, MOST_NAMED, last="or")
    )
    if needs:
        key = "{told} Its room must have {features}."
        told = Message(key, told=told, features=listed(f"“{each}”" for each in needs))
    return {"message": told}
