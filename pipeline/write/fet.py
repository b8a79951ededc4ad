"""A timetable for FET: its activities.xml, and the user's own file with every activity locked."""

import copy
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pipeline.read.fet import FetFile
from stages.timetable import Timetable

Fields = list[tuple[str, str]]
_LOCKED = [("Permanently_Locked", "false"), ("Active", "true"), ("Comments", "")]


class Placement(NamedTuple):
    """Of an activity, by FET's names."""

    id: str
    day: str
    hour: str
    room: str
    real_rooms: Fields


def _element(parent: Element, tag: str, fields: Fields) -> None:
    element = SubElement(parent, tag)
    for name, text in fields:
        SubElement(element, name).text = text


def _bytes(root: Element) -> bytes:
    indent(root, "\t")
    text = tostring(root, "unicode", short_empty_elements=False)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _placements(fet: FetFile, timetable: Timetable) -> Iterator[Placement]:
    names = {id: name for name, id in fet.rooms.names.items()}
    room_of = {block.meeting: block.room for block in timetable}
    for block in (block for block in timetable if block.meeting in fet.data.activities):
        room, *real = fet.rooms.rooms[block.room].parts if block.room else ("",)
        real = [room_of[companion] for companion in real] if room in fet.rooms.sets else real
        day, hour = fet.data.days[block.day], fet.data.hours[block.start]
        real_rooms = [("Real_Room", names[id]) for id in real]
        yield Placement(block.meeting, day, hour, room and names[room], real_rooms)


def _locked(fet: FetFile, placements: list[Placement]) -> Element:
    root = Element(fet.data.root.tag, fet.data.root.attrib)
    root.extend(copy.deepcopy(part) for part in fet.data.root)
    times, spaces = (
        next(root.iter(name), None) for name in ("Time_Constraints_List", "Space_Constraints_List")
    )
    times = SubElement(root, "Time_Constraints_List") if times is None else times
    spaces = SubElement(root, "Space_Constraints_List") if spaces is None else spaces
    fixed = {row.meeting for row in fet.problem.fixed}
    for id, day, hour, room, real in placements:
        head = [("Weight_Percentage", "100"), ("Activity_Id", id)]
        if id not in fixed:
            # FET 7.0 passes over the shorter names Day and Hour here; every version reads these.
            when = [("Preferred_Day", day), ("Preferred_Hour", hour)]
            _element(times, "ConstraintActivityPreferredStartingTime", head + when + _LOCKED)
        if room:
            count = [("Number_of_Real_Rooms", str(len(real)))] if real else []
            where = [("Room", room), *count, *real]
            _element(spaces, "ConstraintActivityPreferredRoom", head + where + _LOCKED)
    return root


def fet_files(fet: FetFile, timetable: Timetable) -> dict[str, bytes]:
    placements, root = list(_placements(fet, timetable)), Element("Activities_Timetable")
    for id, day, hour, room, real in placements:
        fields = [("Id", id), ("Day", day), ("Hour", hour), ("Room", room), *real]
        _element(root, "Activity", fields)
    return {"activities.xml": _bytes(root), "timetable.fet": _bytes(_locked(fet, placements))}
