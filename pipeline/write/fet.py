"""A timetable for FET: its activities.xml, and the user's own file with every activity locked."""

from copy import deepcopy
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pipeline.read.fet import FetFile
from stages.timetable import Timetable

Fields = list[tuple[str, str]]
_LOCKED = [("Permanently_Locked", "false"), ("Active", "true"), ("Comments", "")]


def _element(parent: Element, tag: str, fields: Fields) -> None:
    element = SubElement(parent, tag)
    for name, text in fields:
        SubElement(element, name).text = text


def _bytes(root: Element) -> bytes:
    indent(root, "\t")
    text = tostring(root, "unicode", short_empty_elements=False)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _list(root: Element, tag: str) -> Element:
    found = root.find(tag)
    return SubElement(root, tag) if found is None else found


def fet_files(fet: FetFile, timetable: Timetable) -> dict[str, bytes]:
    placed, locked = Element("Activities_Timetable"), deepcopy(fet.data.root)
    times = _list(locked, "Time_Constraints_List")
    spaces = _list(locked, "Space_Constraints_List")
    days, hours = list(fet.data.days), list(fet.data.hours)
    names = {id: name for name, id in fet.rooms.names.items()}
    room_of = {block.meeting: block.room for block in timetable}
    fixed = {row.meeting for row in fet.problem.fixed}
    for block in (block for block in timetable if block.meeting in fet.data.activities):
        id, day, hour = block.meeting, days[block.day], hours[block.start]
        room, *parts = fet.rooms.rooms[block.room].parts if block.room else ("",)
        parts = [room_of[companion] for companion in parts] if room in fet.rooms.sets else parts
        named = [("Room", room and names[room])]
        real = [("Real_Room", names[part]) for part in parts]
        _element(placed, "Activity", [("Id", id), ("Day", day), ("Hour", hour), *named, *real])
        head = [("Weight_Percentage", "100"), ("Activity_Id", id)]
        if id not in fixed:
            # FET 7.0 passes over the shorter names Day and Hour here; every version reads these.
            when = [("Preferred_Day", day), ("Preferred_Hour", hour)]
            _element(times, "ConstraintActivityPreferredStartingTime", head + when + _LOCKED)
        if room:
            count = [("Number_of_Real_Rooms", str(len(real)))] if real else []
            where = named + count + real
            _element(spaces, "ConstraintActivityPreferredRoom", head + where + _LOCKED)
    return {"activities.xml": _bytes(placed), "timetable.fet": _bytes(locked)}
