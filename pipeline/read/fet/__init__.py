"""FET's files, in its Official mode."""

from dataclasses import replace
from itertools import chain
from pathlib import Path

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read.fet.data import Data
from pipeline.read.fet.draft import Draft
from pipeline.read.fet.nodes import Node, read_tree
from pipeline.read.fet.room_rules import Rooms
from pipeline.read.fet.time_rules import add_time_rule
from stages.messages import Message, Place, quoted
from stages.problem import Group, Lecturer, Problem, RuleRow, Rules, Weights
from stages.timetable import Block, Blocks

BASIC = ("BasicCompulsoryTime", "BasicCompulsorySpace")  # which every timetable of ours keeps
UNKNOWN = Message(
    "Urnik does not know this type of constraint; deactivate it in FET to go on without it"
)


def _merged(rules: list[RuleRow]) -> list[RuleRow]:
    """One row for the activities that one constraint gives the same rooms."""
    found: dict[object, RuleRow] = {}
    for number, rule in enumerate(rules):
        key = (rule.place, rule.rooms) if rule.name == "in_rooms" else number
        earlier = found[key].meetings if key in found else ()
        found[key] = replace(rule, meetings=earlier + rule.meetings)
    return list(found.values())


class FetFile:
    def __init__(self, path: Path) -> None:
        self.data = data = Data(path)
        draft = Draft(data)
        self.rooms = Rooms(draft)
        data.faults.raise_any()
        unknown: dict[str, Node] = {}
        for node in draft.constraints:
            with data.at(node):
                kind = node.tag.removeprefix("Constraint")
                if kind in BASIC or add_time_rule(draft, node, kind):
                    continue
                if not self.rooms.add_rule(node, kind):
                    unknown.setdefault(kind, node)
        for node in unknown.values():
            data.faults.add(data.place(node), UNKNOWN)
        self.problem = self._problem(draft)
        data.faults.raise_any()

    def _problem(self, draft: Draft) -> Problem:
        data, away = self.data, draft.away
        meetings = tuple(chain(*map(self.rooms.meetings, data.activities.values())))
        lecturers = tuple(
            Lecturer(id, unavailable=away["lecturers", id]) for id in data.teachers.values()
        )
        groups = tuple(
            Group(id, data.sizes.get(name, 0), data.year_of[name], unavailable=away["groups", id])
            for name, id in data.groups.items()
        )
        rooms = self.rooms.rooms.values()
        problem = Problem(
            replace(data.calendar, closed=draft.closed),
            tuple(replace(room, unavailable=away["rooms", room.id]) for room in rooms),
            meetings,
            lecturers,
            groups,
            preferences=tuple(draft.preferences),
            fixed=tuple(dict.fromkeys(draft.fixed)),
            rules=Rules(one_location=False, blank_is_a_location=False),
            weights=Weights.only(rules=1, preference=1),
            name=data.path.stem,
            fet_scale=100 * draft.scale,
        )
        return replace(problem, rule_rows=tuple(filter(problem.bound_by, _merged(draft.rules))))

    def _blocks(self, node: Node, outdated: bool) -> list[Block]:
        data, rooms = self.data, self.rooms
        id, name = node.word("id").strip(), node.word("room")
        is_gone = outdated and id not in data.activities
        if not node.word("day") or is_gone or not data.active([id]):
            return []  # FET lists the activities that it has not placed, and inactive ones, too
        day, start = data.days[node.word("day")], data.hours[node.word("hour")]
        room = name and (rooms.names.get(name, name) if outdated else rooms.names[name])
        block = Block(id, day, start, data.activities[id].blocks[0], room)
        real = [rooms.names[each] for each in node.texts("real_room")]
        if room in rooms.ways:
            for way in rooms.ways[room]:
                if set(real) == set(rooms.rooms[way].made_of[1:]):
                    return [block._replace(room=way)]
            cause = Message(
                "the virtual room {room} needs a Real_Room from each of its sets", room=quoted(name)
            )
            raise Unreadable(cause)
        taken = {f"{id}+{room}+{number}": each for number, each in enumerate(real, 1)}
        own = self.problem.neighbours([id]) if rooms.sets else ()
        companions = [
            block._replace(meeting=each, room=taken.get(each, each))
            for each in sorted(own)
            if each.startswith(f"{id}+")
        ]
        own_room = f"{room} for {id}" if room in rooms.sets else room
        return [block._replace(room=own_room), *companions]

    def read_activities(self, path: Path, outdated: bool) -> Blocks:
        """The timetable in an activities.xml."""
        root, faults, blocks = read_tree(path), Faults(), []
        if not (nodes := root.nodes("Activity")):
            cause = Message(
                "holds no Activity; give the file of FET's results whose name ends"
                " in activities.xml"
            )
            raise InputError(cause.at(Place(str(path))))
        for node in nodes:
            try:
                blocks += self._blocks(node, outdated)
            except Unreadable as error:
                faults.add(Place(str(path), line=node.line), error.cause)
        faults.raise_any()
        return tuple(blocks)
