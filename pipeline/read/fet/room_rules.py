"""FET's rooms, and its constraints that say which an activity may have.

A virtual room takes one real room from each of its sets. Each way to do so is a joined room. Where
the ways are too many, an activity has a companion for each set, which starts with it and takes a
real room, or else a spare one of its own. The virtual room takes the activity's spare rooms too,
and so leaves the companions only real ones.
"""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from pipeline.errors import Unreadable
from pipeline.read import limits
from pipeline.read.fet.data import Names
from pipeline.read.fet.draft import Draft
from pipeline.read.fet.nodes import Node
from stages.messages import Message
from stages.problem import Meeting, Preference, Room

MOST_WAYS = 200
_ON_ROOMS = re.compile(
    "(Teacher|StudentsSet)HomeRooms?"
    "|(Activity|Subject|ActivityTag|SubjectActivityTag)PreferredRooms?"
)


class Wish(NamedTuple):
    node: Node
    rooms: tuple[str, ...]
    hard: bool


def _ways(sets: list[tuple[str, ...]]) -> list[tuple[str, ...]] | None:
    ways: list[tuple[str, ...]] = [()]
    for rooms in sets:
        longer = [(*way, room) for way in ways for room in rooms if room not in way]
        ways = list({frozenset(way): way for way in longer}.values())
        if len(ways) > MOST_WAYS:
            return None
    return ways


class Rooms:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.data = draft.data
        nodes = draft.data.root.nodes("Rooms_List/Room")
        self.names = Names(Message("room"), (node.word("name") for node in nodes))
        self.rooms: dict[str, Room] = {}
        self.ways: dict[str, list[str]] = {}  # for each virtual room, its joined rooms
        self.sets: dict[str, list[tuple[str, ...]]] = {}  # for each that has companions instead
        self.preferred: dict[str, list[Wish]] = defaultdict(list)  # by activity
        self.home: dict[str, list[Wish]] = defaultdict(list)
        buildings = Names(Message("building"))
        for node in nodes:
            with self.data.at(node):
                seats, building = node.number_if_any("capacity"), node.word("building")
                id = self.names[node.word("name")]
                self.rooms[id] = Room(id, seats, building and buildings.add(building))
                if node.flag("virtual", False):
                    self._virtual(self.rooms[id], node.nodes("Set_of_Real_Rooms"))
                if len(self.rooms) > limits.ROOMS:
                    cause = Message("there are more than the limit of {n:,} rooms", n=limits.ROOMS)
                    raise Unreadable(cause)

    def _virtual(self, room: Room, nodes: list[Node]) -> None:
        sets = [tuple(self.names[name] for name in node.texts("real_room")) for node in nodes]
        if (ways := _ways(sets)) is None:
            self.sets[room.id] = sets
        elif not sets or not ways:
            raise Unreadable(Message("its sets do not hold a different real room each"))
        for way in ways or ():
            id = self.names.add(f"{room.id} = {' + '.join(way)}")
            self.rooms[id] = replace(room, id=id, made_of=(room.id, *way))
            self.ways.setdefault(room.id, []).append(id)

    def _listed(self, node: Node) -> tuple[str, ...]:
        real = {self.names[name] for name in node.texts("real_room")}
        named = [self.names[name] for name in node.texts("room")]
        if real and any(id in self.sets for id in named):
            cause = Message("real rooms cannot be chosen for a virtual room that has so many")
            raise Unreadable(cause)
        found = (id for room in named for id in self.ways.get(room, [room]))
        rooms = tuple(dict.fromkeys(id for id in found if real <= set(self.rooms[id].made_of)))
        if not rooms:
            raise Unreadable(Message("lists no room that can be had"))
        return rooms

    def add_rule(self, node: Node, kind: str) -> bool:
        """False if the type is not one of these."""
        data, penalty = self.data, self.draft.penalty(node)
        if kind == "RoomNotAvailableTimes":
            id, when = self.names[node.word("room")], data.slots(node)
            self.draft.away["rooms", id] |= when * (penalty is None)
            taking = (room.id for room in self.rooms.values() if id in (room.id, *room.made_of))
            self.draft.preferences += [
                Preference("room", own, when, penalty) for own in taking if penalty and when
            ]
            return True
        if not (match := _ON_ROOMS.fullmatch(kind)):
            return False
        if ids := self._activities(node, match[1] or match[2]):
            wish = Wish(node, self._listed(node), penalty is None)
            for id in ids:
                (self.home if match[1] else self.preferred)[id].append(wish)
        return True

    def _activities(self, node: Node, chosen_by: str) -> Collection[str]:
        """A home room is for those that have just its teacher, or just its students set."""
        data = self.data
        if chosen_by == "Teacher":
            return data.having["all teachers", (data.teachers[node.word("teacher")],)]
        if chosen_by == "StudentsSet":
            data.leaves[node.word("students")]  # an unknown name is a fault
            return data.having["all students", (node.word("students"),)]
        if chosen_by == "Activity":
            return data.active(node.texts("activity_id"))
        try:
            subject = data.subjects[node.word("subject")] if "Subject" in chosen_by else ""
            tag = data.tags[node.word("activity_tag")] if "Tag" in chosen_by else ""
        except Unreadable as error:  # FET passes a subject or tag that the file no longer has
            doubt = Message("has no effect, since it names an {unknown}", unknown=error.cause)
            data.faults.doubt("rule", data.place(node), doubt)
            return ()
        return data.matching(subject=subject, tag=tag)

    def meetings(self, activity: Meeting) -> list[Meeting]:
        """FET gives an activity only a room that some constraint lists.

        Any hard preference silences its home rooms.
        """
        id, companions = activity.id, list[Meeting]()
        preferred, home = (
            [self._own(activity, wish, companions) for wish in each[id]]
            for each in (self.preferred, self.home)
        )
        if companions:
            together = (id, *(each.id for each in companions))
            self.draft.add((preferred + home)[0].node, "same_start", hard=True, meetings=together)
        hard = [wish for wish in preferred if wish.hard]
        home = [] if hard else home
        binding = hard or home
        first = binding[0].rooms if binding else ()
        common = [room for room in first if all(room in wish.rooms for wish in binding)]
        wished = [room for wish in preferred for room in wish.rooms]
        rooms = tuple(common if hard else dict.fromkeys(wished + common))
        optional = not any(wish.hard for wish in hard + home)
        asked = [wish for wish in preferred if not wish.hard or not rooms]
        if optional or not rooms:
            asked += [wish._replace(rooms=rooms or wish.rooms) for wish in home]
        if not rooms and home and optional:
            # Its home rooms have none in common, so it goes without, and pays.
            rooms = home[0].rooms
            self.draft.add(home[0].node, "same_room", hard=True, meetings=(id,), value=0)
        for wish in asked:
            self.draft.add(wish.node, "in_rooms", meetings=(id,), rooms=wish.rooms)
        no_room, room_optional = optional and not rooms, optional and bool(rooms)
        meeting = replace(activity, rooms=rooms, no_room=no_room, room_optional=room_optional)
        return [meeting, *companions]

    def _own(self, activity: Meeting, wish: Wish, companions: list[Meeting]) -> Wish:
        """The wish with the activity's own version of each virtual room that has companions."""
        own = {id: f"{id} for {activity.id}" for id in wish.rooms if id in self.sets}
        for virtual in (id for id in own if own[id] not in self.rooms):
            spare = [f"{activity.id}+{virtual}+{n + 1}" for n in range(len(self.sets[virtual]))]
            for id, rooms in zip(spare, self.sets[virtual], strict=True):
                self.rooms[id] = Room(id)
                blocks, course = activity.blocks, f"room for {activity.id}"
                companions.append(Meeting(id, blocks, course, "room", rooms=(id, *rooms)))
            joined = replace(self.rooms[virtual], id=own[virtual], made_of=(virtual, *spare))
            self.rooms[joined.id] = joined
        return wish._replace(rooms=tuple(own.get(id, id) for id in wish.rooms))
