"""FET's files, in its Official mode."""

from dataclasses import replace
from pathlib import Path

from pipeline.errors import Faults, InputError, Unreadable
from pipeline.read.fet.data import Data
from pipeline.read.fet.draft import Draft
from pipeline.read.fet.room_rules import Rooms
from pipeline.read.fet.time_rules import add_time_rule
from pipeline.read.fet.xml_tree import Node, read_xml
from stages.messages import quoted
from stages.problem import Group, Lecturer, Problem, RuleRow, Rules, Weights
from stages.problem.scopes import Selector
from stages.timetable import Block, Blocks


def _merged(rules: list[RuleRow]) -> list[RuleRow]:
    """One row for the activities that one constraint gives the same rooms."""
    found: dict[object, RuleRow] = {}
    for number, rule in enumerate(rules):
        key = (rule.place, rule.rooms) if rule.name == "in_rooms" else number
        found[key] = (
            replace(rule, meetings=found[key].meetings + rule.meetings) if key in found else rule
        )
    return list(found.values())


class FetFile:
    def __init__(self, path: Path) -> None:
        self.data = data = Data(path)
        constraints = []
        for node in data.root.nodes("Time_Constraints_List/*") + data.root.nodes(
            "Space_Constraints_List/*"
        ):
            with data.at(node):
                if node.flag("active", True):
                    constraints.append(node)
        draft = Draft(data, constraints)
        self.rooms = Rooms(draft)
        data.faults.raise_any()
        unknown: dict[str, Node] = {}
        for node in constraints:
            with data.at(node):
                kind = node.tag.removeprefix("Constraint")
                if (
                    kind not in ("BasicCompulsoryTime", "BasicCompulsorySpace")
                    and not add_time_rule(draft, node, kind)
                    and not self.rooms.add_rule(node, kind)
                ):
                    unknown.setdefault(kind, node)
        for node in unknown.values():
            with data.at(node):
                raise Unreadable(
                    "Urnik does not know this type of constraint;"
                    " deactivate it in FET to go on without it"
                )
        self.problem = self._problem(draft)
        data.faults.raise_any()

    def _problem(self, draft: Draft) -> Problem:
        data = self.data
        meetings = tuple(
            meeting
            for activity in data.activities.values()
            for meeting in self.rooms.meetings(activity)
        )
        lecturers = tuple(
            Lecturer(id, unavailable=draft.away["lecturer", id]) for id in data.teachers.values()
        )
        groups = tuple(
            Group(
                id, data.sizes.get(name, 0), data.year_of[name], unavailable=draft.away["group", id]
            )
            for name, id in data.groups.items()
        )
        selector = Selector(meetings, lecturers, groups)
        return Problem(
            replace(data.calendar, closed=draft.closed),
            tuple(
                replace(room, unavailable=draft.away["room", room.id])
                for room in self.rooms.rooms.values()
            ),
            meetings,
            lecturers,
            groups,
            preferences=tuple(draft.preferences),
            fixed=tuple(dict.fromkeys(draft.fixed)),
            rules=Rules(one_location=False, blank_is_a_location=False),
            weights=Weights.only(rules=1, preference=1),
            name=data.path.stem,
            rule_rows=tuple(
                rule for rule in _merged(draft.rules) if next(selector.scopes(rule), None)
            ),
            fet_scale=100 * draft.scale,
        )

    def _blocks(self, node: Node, outdated: bool) -> list[Block]:
        data, rooms, id, name = self.data, self.rooms, node.word("id").strip(), node.word("room")
        if not node.word("day") or (
            id not in data.activities and (outdated or not data.active([id]))
        ):
            return []  # FET lists the activities that it has not placed, and inactive ones, too
        day, start = (
            data.index(data.days, node.word("day")),
            data.index(data.hours, node.word("hour")),
        )
        room = name and (rooms.names.get(name, name) if outdated else rooms.names[name])
        block, real = (
            Block(id, day, start, data.activities[id].duration, room),
            [rooms.names[each] for each in node.texts("real_room")],
        )
        if room in rooms.ways:
            if not (
                ways := [
                    way
                    for way in rooms.ways[room]
                    if set(real) == set(rooms.rooms[way].made_of[1:])
                ]
            ):
                raise Unreadable(
                    f"the virtual room {quoted(name)} needs a Real_Room from each of its sets"
                )
            return [block._replace(room=ways[0])]
        taken = {f"{id}+{room}+{number}": each for number, each in enumerate(real, 1)}
        own = self.problem.neighbours([id]) if rooms.sets else ()
        companions = [
            block._replace(meeting=each, room=taken.get(each, each))
            for each in sorted(own)
            if each.startswith(f"{id}+")
        ]
        return [
            block._replace(room=f"{room} for {id}") if room in rooms.sets else block,
            *companions,
        ]

    def read_activities(self, path: Path, outdated: bool) -> Blocks:
        """The timetable in an activities.xml."""
        root, faults, blocks = read_xml(path), Faults(), []
        if not (nodes := root.nodes("Activity")):
            raise InputError(
                f"{path}: holds no Activity; give the file of FET's results whose name ends"
                " in activities.xml"
            )
        for node in nodes:
            try:
                blocks += self._blocks(node, outdated)
            except Unreadable as error:
                faults.add(f"{path}, line {node.line}", str(error))
        faults.raise_any()
        return tuple(blocks)
