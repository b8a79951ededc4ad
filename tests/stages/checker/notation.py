"""The notation of the examples, and the files that a user would write for one.

    max_slots groups=G value=2              the rule, with the cells of its row
      + meetings A;B tags=lab               cells for these rows of a table
      + reservations groups=G when=Tue      a new row of a table
      + config calendar.weeks=2             a key of the config
      N1 AAA.B.|......  2  the reason       a timetable, with its count
      S1 ......|CC....                      a line with no count is more of that timetable

A line of a timetable is a room's week. Bars part the days, from Monday on. A character is an hour,
from 10:00 on, and a run of one letter is a block of that meeting.

    N1 N2 N3    rooms in the north          A to F    lecturer L teaches group G
    S1          a room in the south         X to Z    lecturer K teaches group H
    --          no room                     P to S    no lecturer and no group

A meeting that is also drawn in lower case has two sections: `A` is A/1, and `a` is A/2. A group has
20 students, and lecturer J teaches nothing. Unless an example says otherwise, a meeting's blocks
may share a day, and a group may change location.
"""

import csv
import re
import shlex
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import yaml

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]
PEOPLE = {
    **dict.fromkeys("ABCDEF", {"lecturers": "L", "groups": "G"}),
    **dict.fromkeys("XYZ", {"lecturers": "K", "groups": "H"}),
    **dict.fromkeys("PQRS", {}),
}
LOCATIONS = {"N1": "north", "N2": "north", "N3": "north", "S1": "south"}
NO_ROOM = "--"
RESULTS = ("timetable", "sections", "earlier")  # these are no tables of the problem


@dataclass
class Example:
    place: str
    heading: str
    additions: list[str]
    answer: str
    reason: str
    drawing: list[list[str]] = field(default_factory=list)

    def __str__(self):
        return f"{self.rule}-{self.place}"

    @property
    def rule(self):
        return self.heading.split()[0]

    @property
    def cells(self):
        return _cells(shlex.split(self.heading)[1:])

    @property
    def count(self):
        return int(self.answer)


def examples_in(name):
    found, heading, additions = [], "", []
    lines = (Path(__file__).parent / "examples" / name).read_text(encoding="utf-8").splitlines()
    for number, line in enumerate(lines, 1):
        if line[:1].isalpha():
            heading, additions = line, []
        elif line.startswith("  + "):
            additions.append(line.removeprefix("  + "))
        elif line.startswith("  "):
            drawn, *verdict = re.split(" {2,}", line.strip())
            if verdict:
                found.append(Example(f"{name}:{number}", heading, additions, *verdict))
            found[-1].drawing.append(drawn.split())
    return found


def _cells(words):
    return dict(word.split("=") for word in words if "=" in word)


def _blocks(example):
    """The letter, room, day, first slot and length of each block."""
    for room, week in example.drawing:
        for day, hours in zip(DAYS, week.split("|"), strict=False):
            for run in re.finditer(r"(\w)\1*", hours):
                yield run[1], "" if room == NO_ROOM else room, day, run.start(), len(run[0])


def _tables(example):
    blocks = list(_blocks(example))
    sectioned = {letter.upper() for letter, *_ in blocks if letter.islower()}
    meetings, timetable = defaultdict(list), []
    for letter, room, day, start, length in blocks:
        id = letter.upper()
        if letter == id:
            meetings[id].append((str(length), room))
        if id in sectioned:
            id += "/1" if letter == id else "/2"
        hours = {"start": f"{10 + start}:00", "end": f"{10 + start + length}:00"}
        timetable.append({"meeting": id, "day": day, **hours, "room": room})
    return {
        "rooms": [{"id": id, "capacity": "99", "location": at} for id, at in LOCATIONS.items()],
        "lecturers": [{"id": id} for id in "LKJ"],
        "groups": [{"id": id, "size": "20"} for id in "GH"],
        "meetings": [_meeting(id, own, id in sectioned) for id, own in sorted(meetings.items())],
        "timetable": timetable,
    }


def _meeting(id, blocks, is_sectioned):
    lengths, rooms = zip(*blocks, strict=True)
    return PEOPLE[id] | {
        "id": id,
        "blocks": "+".join(lengths),
        "same_day": "yes",
        "no_room": "" if any(rooms) else "yes",
        "sections": "2" if is_sectioned else "",
    }


def _add_to_config(config, cells):
    for key, value in cells.items():
        *sections, name = key.split(".")
        section = config
        for each in sections:
            section = section.setdefault(each, {})
        section[name] = yaml.safe_load(value)


def _add_to_table(rows, words):
    if "=" in words[0]:
        rows.append(_cells(words))
        return
    for id in words[0].split(";"):
        named = [row for row in rows if id in (row.get("id"), row.get("meeting"))]
        assert named, f"the example has no {id}"
        for row in named:
            row.update(_cells(words))


def _write_table(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)


def write_files(example, folder, weights, rules=()):
    """Returns the paths of the config and of the timetable."""
    days = example.drawing[0][1].split("|")
    config = {
        "calendar": {"days": DAYS[: len(days)], "start": "10:00", "slots_per_day": len(days[0])},
        "rules": {"one_location": False},
        "weights": weights,
    }
    tables = _tables(example) | ({"rules": rules} if rules else {})
    for addition in example.additions:
        name, *words = shlex.split(addition)
        if name == "config":
            _add_to_config(config, _cells(words))
        else:
            _add_to_table(tables.setdefault(name, []), words)
    (out := folder / "out").mkdir()
    for name, rows in tables.items():
        _write_table((out if name in RESULTS else folder) / f"{name}.csv", rows)
    (folder / "config.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    return folder / "config.yaml", out / "timetable.csv"
