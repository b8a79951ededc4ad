"""FET's rooms, and its constraints that say which an activity may have.

A virtual room takes one real room from each of its sets. Each way to do so is a joined room. Where
the ways are too many, an activity has a companion for each set, which starts with it and takes a
real room, or else a spare one of its own. The virtual room takes the activity's spare rooms too,
and so leaves the companions only real ones.
"""

import re
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from pipeline.errors import Unreadable
from pipeline.read import limits
from pipeline.read.fet.data import TYPE, Activity, Names
from pipeline.read.fet.draft import Draft
from pipeline.read.fet.xml_tree import Node
from stages.problem import Meeting, Preference, Room

MOST_WAYS = 200


class Wish(NamedTuple):
    node: Node
    rooms: tuple[str, ...]
    hard: bool


def _ways(sets: list[tuple[str, ...]]) -> list[tuple[str, ...]] | None:
    ways: list[tuple[str, ...]] = [()]
    for rooms in sets:
        ways = list(
            {
                frozenset(way): way
                for before in ways
                for room in rooms
                if room not in before
                for way in [(*before, room)]
            }.values()
        )
        if len(ways) > MOST_WAYS:
            return None
    return ways


class Rooms:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.data, nodes = draft, draft.data, draft.data.root.nodes("Rooms_List/Room")
        self.names = Names("room", (node.word("name") for node in nodes))
        self.rooms: dict[str, Room] = {}
        self.ways: dict[str, list[str]] = {}  # for each virtual room, its joined rooms
        self.sets: dict[str, list[tuple[str, ...]]] = {}  # for each that has companions instead
        self.preferred, self.home = (
            defaultdict[str, list[Wish]](list),
            defaultdict[str, list[Wish]](list),
        )
        buildings = Names("building")
        for node in nodes:
            with self.data.at(node):
                seats, building = (
                    node.number("capacity") if node.texts("capacity") else None,
                    node.word("building"),
                )
                room = Room(
                    self.names[node.word("name")], seats, building and buildings.add(building)
                )
                self.rooms[room.id] = room
                if node.flag("virtual", False):
                    self._virtual(
                        room,
                        [
                            tuple(self.names[n] for n in s.texts("real_room"))
                            for s in node.nodes("Set_of_Real_Rooms")
                        ],
                    )
                if len(self.rooms) > limits.ROOMS:
                    raise Unreadable(f"there are more than the limit of {limits.ROOMS:,} rooms")

    def _virtual(self, room: Room, sets: list[tuple[str, ...]]) -> None:
        if (ways := _ways(sets)) is None:
            self.sets[room.id] = sets
        elif not sets or not ways:
            raise Unreadable("its sets do not hold a different real room each")
        for way in ways or ():
            id = self.names.add(f"{room.id} = {' + '.join(way)}")
            self.rooms[id] = replace(room, id=id, made_of=(room.id, *way))
            self.ways.setdefault(room.id, []).append(id)

    def _listed(self, node: Node) -> tuple[str, ...]:
        real = {self.names[name] for name in node.texts("real_room")}
        named = [self.names[name] for name in node.texts("room")]
        if real and any(id in self.sets for id in named):
            raise Unreadable("real rooms cannot be chosen for a virtual room that has so many")
        found = (id for room in named for id in self.ways.get(room, [room]))
        if not (
            rooms := tuple(dict.fromkeys(id for id in found if real <= set(self.rooms[id].made_of)))
        ):
            raise Unreadable("lists no room that can be had")
        return rooms

    def add_rule(self, node: Node, kind: str) -> bool:
        """False if the type is not one of these."""
        data, penalty = self.data, self.draft.penalty(node)
        if kind == "RoomNotAvailableTimes":
            id, when = self.names[node.word("room")], data.slots(node)
            self.draft.away["room", id] |= when * (penalty is None)
            taking = (room.id for room in self.rooms.values() if id in (room.id, *room.made_of))
            self.draft.preferences += [
                Preference("room", own, when, penalty) for own in taking if penalty and when
            ]
            return True
        if not (
            match := re.fullmatch(
                "(Teacher|StudentsSet)HomeRooms?|(Activity|Subject|ActivityTag|SubjectActivityTag)PreferredRooms?",
                kind,
            )
        ):
            return False

        if match[1] == "Teacher":
            teacher = data.teachers[node.word("teacher")]
            ids = [
                each.id for each in data.having["teacher", teacher] if each.teachers == (teacher,)
            ]
        elif match[1]:
            data.leaves_of(students := node.word("students"))
            ids = [
                each.id
                for each in data.having["students", students]
                if each.students == (students,)
            ]
        elif match[2] == "Activity":
            ids = list(data.active(node.texts("activity_id")))
        else:
            ids = self._with_subject_or_tag(node, kind)
        wish = Wish(node, self._listed(node), penalty is None) if ids else None
        for id in ids:
            (self.home if match[1] else self.preferred)[id] += [wish] if wish else []
        return True

    def _with_subject_or_tag(self, node: Node, kind: str) -> list[str]:
        """FET passes a constraint on a subject or tag that the file no longer has."""
        data = self.data
        try:
            subject = data.subjects[node.word("subject")] if "Subject" in kind else ""
            tag = data.tags[node.word("activity_tag")] if "Tag" in kind else ""
        except Unreadable as error:
            place = f"{data.path}, line {node.line}, {node.tag}"
            data.faults.doubt("rule", place, f"has no effect, since it names an {error}")
            return []
        return [each.id for each in data.matching(subject=subject, tag=tag)]

    def meetings(self, activity: Activity) -> list[Meeting]:
        """FET gives an activity only a room that some constraint lists.

        Any hard preference silences its home rooms.
        """
        id, companions = activity.id, list[Meeting]()
        preferred, home = (
            [self._own(activity, wish, companions) for wish in each[id]]
            for each in (self.preferred, self.home)
        )
        if companions:
            self.draft.add(
                (preferred + home)[0].node,
                "same_start",
                hard=True,
                meetings=(id, *(each.id for each in companions)),
            )
        hard = [wish for wish in preferred if wish.hard]
        home = [] if hard else home
        common = [
            room
            for wish in (hard or home)[:1]
            for room in wish.rooms
            if all(room in w.rooms for w in hard or home)
        ]
        rooms = tuple(
            common
            if hard
            else dict.fromkeys([*(room for wish in preferred for room in wish.rooms), *common])
        )
        optional = not any(wish.hard for wish in hard + home)
        asked = [wish for wish in preferred if not wish.hard or not rooms]
        asked += [
            wish._replace(rooms=rooms or wish.rooms) for wish in home if optional or not rooms
        ]
        if not rooms and home and optional:
            # Its home rooms have none in common, so it goes without, and pays.
            rooms = home[0].rooms
            self.draft.add(home[0].node, "same_room", hard=True, meetings=(id,), value=0)
        for wish in asked:
            self.draft.add(wish.node, "in_rooms", meetings=(id,), rooms=wish.rooms)
        meeting = Meeting(
            id,
            (activity.duration,),
            activity.subject,
            TYPE,
            activity.teachers,
            activity.leaves,
            activity.size,
            rooms=rooms,
            tags=activity.tags,
        )
        meeting = replace(
            meeting, no_room=optional and not rooms, room_optional=optional and bool(rooms)
        )
        return [meeting, *companions]

    def _own(self, activity: Activity, wish: Wish, companions: list[Meeting]) -> Wish:
        """The wish with the activity's own version of each virtual room that has companions."""
        for virtual in (
            id
            for id in wish.rooms
            if id in self.sets and f"{id} for {activity.id}" not in self.rooms
        ):
            spare = [
                f"{activity.id}+{virtual}+{number + 1}" for number in range(len(self.sets[virtual]))
            ]
            for id, rooms in zip(spare, self.sets[virtual], strict=True):
                self.rooms[id] = Room(id)
                companions.append(
                    Meeting(
                        id,
                        (activity.duration,),
                        f"room for {activity.id}",
                        "room",
                        rooms=(id, *rooms),
                    )
                )
            own = replace(
                self.rooms[virtual], id=f"{virtual} for {activity.id}", made_of=(virtual, *spare)
            )
            self.rooms[own.id] = own
        return wish._replace(
            rooms=tuple(f"{id} for {activity.id}" if id in self.sets else id for id in wish.rooms)
        )
