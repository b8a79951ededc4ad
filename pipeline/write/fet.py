"""A timetable for FET: its activities.xml, and the user's own file with every activity locked."""

import copy
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pipeline.read.fet import FetFile
from stages.timetable import Timetable

Fields = list[tuple[str, str]]


def _element(parent: Element, tag: str, fields: Fields) -> None:
    element = SubElement(parent, tag)
    for name, text in fields:
        SubElement(element, name).text = text


def _bytes(root: Element) -> bytes:
    indent(root, "\t")
    return (
        b'<?xml version="1.0" encoding="UTF-8"?>\n'
        + tostring(root, "unicode", short_empty_elements=False).encode()
        + b"\n"
    )


def _placements(
    fet: FetFile, timetable: Timetable
) -> Iterator[tuple[str, str, str, str, list[str]]]:
    """Each activity's id, day, hour, room and real rooms, by FET's names."""
    names, room_of = (
        {id: name for name, id in fet.rooms.names.items()},
        {block.meeting: block.room for block in timetable},
    )
    for block in (block for block in timetable if block.meeting in fet.data.activities):
        room, *real = fet.rooms.rooms[block.room].parts if block.room else ("",)
        real = [room_of[companion] for companion in real] if room in fet.rooms.sets else real
        yield (
            block.meeting,
            fet.data.days[block.day],
            fet.data.hours[block.start],
            room and names[room],
            [names[id] for id in real],
        )


def _locked(fet: FetFile, placements: list[tuple[str, str, str, str, list[str]]]) -> Element:
    root = Element(fet.data.root.tag, fet.data.root.attrib)
    root.extend(copy.deepcopy(part) for part in fet.data.root)
    times, spaces = (
        next(root.iter(name), None) for name in ("Time_Constraints_List", "Space_Constraints_List")
    )
    times = SubElement(root, "Time_Constraints_List") if times is None else times
    spaces = SubElement(root, "Space_Constraints_List") if spaces is None else spaces

    fixed, tail = (
        {row.meeting for row in fet.problem.fixed},
        [("Permanently_Locked", "false"), ("Active", "true"), ("Comments", "")],
    )
    for id, day, hour, room, real in placements:
        head = [("Weight_Percentage", "100"), ("Activity_Id", id)]
        if id not in fixed:
            # FET 7.0 passes over the shorter names Day and Hour here, and every version reads
            # these.
            _element(
                times,
                "ConstraintActivityPreferredStartingTime",
                [*head, ("Preferred_Day", day), ("Preferred_Hour", hour), *tail],
            )
        if room:
            parts = [("Real_Room", name) for name in real]
            if real:
                parts.insert(0, ("Number_of_Real_Rooms", str(len(real))))
            _element(
                spaces, "ConstraintActivityPreferredRoom", [*head, ("Room", room), *parts, *tail]
            )
    return root


def fet_files(fet: FetFile, timetable: Timetable) -> dict[str, bytes]:
    placements, root = list(_placements(fet, timetable)), Element("Activities_Timetable")
    for id, day, hour, room, real in placements:
        _element(
            root,
            "Activity",
            [
                ("Id", id),
                ("Day", day),
                ("Hour", hour),
                ("Room", room),
                *(("Real_Room", name) for name in real),
            ],
        )
    return {"activities.xml": _bytes(root), "timetable.fet": _bytes(_locked(fet, placements))}
