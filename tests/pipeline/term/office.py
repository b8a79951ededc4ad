"""Three small synthetic projects in mid-term, and an office that works on them."""

import json
from collections import Counter
from datetime import date, datetime
from zipfile import ZipFile
from zoneinfo import ZoneInfo

import icalendar
import recurring_ical_events

from tests.helpers import command, rows_of
from tests.pipeline.app.conftest import App

ZONE = ZoneInfo("Europe/Ljubljana")
FRIDAY_AFTERNOON = datetime(2026, 12, 25, 14, tzinfo=ZONE)
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]
CONFIG = """calendar: {days: [Mon, Tue, Wed, Thu, Fri], slots_per_day: 4}
solver: {search: false, workers: 1}
term:
  first_day: 2026-11-02
  last_day: 2027-01-29
  timezone: Europe/Ljubljana
"""
LECTURERS = "id,name\nL1,First lecturer\nL2,Second lecturer\nL3,Third lecturer\n"
HEADER = "meeting,day,start,end,room\n"
WEEKLY = {
    "config.yaml": CONFIG,
    "rooms.csv": "id\nA\nB\n",
    "lecturers.csv": LECTURERS,
    "meetings.csv": (
        "id,course,blocks,lecturers,groups\nALG,Algebra,1,L1,G1\nBIO,Biology,1,L2,G1\n"
        "CHE,Chemistry,1,L1,G2\nDRA,Drama,1,L2,G2\n"
    ),
    "published.csv": HEADER
    + "ALG,Mon,09:00,10:00,A\nBIO,Wed,10:00,11:00,B\nCHE,Fri,11:00,12:00,A\n"
    "DRA,Thu,09:00,10:00,B\n",
}
SECTIONS = {
    "config.yaml": "data: tables\n" + CONFIG,
    "tables/rooms.csv": "id\nA\nB\n",
    "tables/lecturers.csv": LECTURERS,
    "tables/meetings.csv": (
        "id,course,blocks,lecturers,sections,limit\nLAB,Lab,1,L1,2,2\nTUT,Tutorial,1,L2,2,2\n"
    ),
    "tables/enrolments.csv": "student,meeting\n"
    + "".join(f"STU{n},LAB\nSTU{n},TUT\n" for n in (1, 2, 3)),
    "published.csv": HEADER
    + "LAB/1,Mon,08:00,09:00,A\nLAB/2,Tue,08:00,09:00,A\nTUT/1,Wed,08:00,09:00,A\n"
    "TUT/2,Thu,08:00,09:00,A\n",
    "sections.csv": (
        "student,section\nSTU1,LAB/1\nSTU1,TUT/2\nSTU2,LAB/2\nSTU2,TUT/1\nSTU3,LAB/1\nSTU3,TUT/1\n"
    ),
}
COMMANDS = {
    "config.yaml": CONFIG,
    "rooms.csv": "id\nA\nB\n",
    "lecturers.csv": LECTURERS,
    "meetings.csv": (
        "id,course,blocks,lecturers,groups,sections,limit\nALG,Algebra,1,L1,G,,\n"
        "LAB,Lab,1,L2,,2,2\n"
    ),
    "enrolments.csv": "student,meeting\nSTU1,LAB\nSTU2,LAB\nSTU3,LAB\n",
    "bookings.csv": "name,dates,lecturers,rooms\nHospital,2027-01-12,L1,\n",
    "tt/timetable.csv": HEADER
    + "ALG,Mon,09:00,10:00,A\nLAB/1,Wed,09:00,10:00,B\nLAB/2,Thu,09:00,10:00,B\n",
    "tt/sections.csv": "student,section\nSTU1,LAB/2\nSTU2,LAB/1\nSTU3,LAB/2\n",
}


def lessons_in(folder, meeting=None, first="", last="9"):
    """Like `2027-01-11 09:00 A L1 cancelled`, or with the meeting in front where all are asked."""
    return [
        " ".join(
            filter(None, [not meeting and row["meeting"], row["date"], row["start"], row["room"]])
        )
        + f" {row['lecturers']} {row['state']}".rstrip()
        for row in rows_of(folder / "lessons.csv")
        if meeting in (None, row["meeting"]) and first <= row["date"] <= last
    ]


def in_calendar(path):
    """Each lesson as a calendar program shows it."""
    calendar = icalendar.Calendar.from_ical(path.read_bytes())
    return Counter(
        (
            f"{event['DTSTART'].dt:%Y-%m-%d %H:%M}-{event['DTEND'].dt:%H:%M}",
            str(event["DESCRIPTION"]).partition(",")[0],
            str(event["LOCATION"]),
            event.get("STATUS") == "CANCELLED",
        )
        for event in recurring_ical_events.of(calendar).between(date(2026, 1, 1), date(2028, 1, 1))
        if "DESCRIPTION" in event  # a booking has none
    )


def in_list(lessons, role, id):
    """The same, from the rows of lessons.csv. The room AB is A and B together."""
    ids = {id, "AB"} if id in ("A", "B") else {id}
    return Counter(
        (
            f"{row['date']} {row['start']}-{row['end']}",
            row["meeting"],
            row["room"],
            row["state"] == "cancelled",
        )
        for row in lessons
        if ids.intersection(row["room" if role == "room" else f"{role}s"].split(";"))
    )


def calendars_agree(folder):
    lessons = rows_of(folder / "lessons.csv")
    owners = {("room", row["room"]) for row in lessons}
    for role in ("lecturer", "group"):
        owners |= {(role, id) for row in lessons for id in row[f"{role}s"].split(";") if id}
    files = {(path.parent.name[:-1], path.stem): path for path in folder.glob("calendars/*/*.ics")}
    assert owners <= files.keys()
    owners |= {owner for owner in files if in_list(lessons, *owner)}
    contents = {files[owner].read_bytes() for owner in owners}
    for (role, id), path in files.items():
        is_under_a_former_id = (role, id) not in owners and path.read_bytes() in contents
        assert is_under_a_former_id or in_calendar(path) == in_list(lessons, role, id)
    return True


def files_in(folder):
    """What a user sees of a folder, or of several."""
    paths = (path for path in folder.rglob("*") if path.is_file())
    named = {path.relative_to(folder).as_posix(): path for path in paths}
    return {
        name: path.read_bytes()
        for name, path in named.items()
        if not name.endswith("lock") and ".changing-" not in name and ".writing-" not in name
    }


def private_in(folder, *words):
    """The files, hidden ones too, that have any of these words."""
    contents = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    for path in [path for path, content in contents.items() if content.startswith(b"PK")]:
        with ZipFile(path) as book:
            contents[path] = b"".join(map(book.read, book.namelist()))
    return [path for path, text in contents.items() if any(w.encode() in text for w in words)]


class Office:
    def __init__(self, folder, files):
        self.folder, self.out, self.public = folder, folder / "out", folder / "public"
        self.write(files)

    def write(self, files):
        for name, text in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text)

    def change_file(self, name, old, new):
        text = (self.folder / name).read_text()
        assert old in text
        self.write({name: text.replace(old, new)})

    def start(self):
        """Starts the app, or starts it again."""
        self.app = App(self.folder.parent / "home", self.folder / "config.yaml")
        self.app("status")
        return self

    def command(self, name, *words, timetable=None, out="out"):
        given = ["--timetable", self.folder / timetable] if timetable else []
        return command(name, self.folder, *given, "--out", self.folder / out, *words)

    def move(self, meeting, day, hour, room=None):
        [block] = [each for each in self.app.blocks() if each[0] == meeting]
        place = {"day": DAYS.index(day), "start": hour - 8, "room": room or block[4]}
        self.app.order("move", block=block, **place)

    def publish(self, since=None):
        """Returns the notice, which is the one that the preview showed."""
        preview = self.app("publish", since=since)["notice"]
        self.app("publish/now", since=since, seen=preview)
        assert not preview or self.app("publish")["notices"][0]["notice"] == preview
        assert calendars_agree(self.public)
        assert lessons_in(self.public) == lessons_in(self.out)
        return preview

    def lesson(self, meeting, planned):
        term = self.app("term")["page"]["term"]
        [uid] = [
            event["uid"]
            for event in term["events"]
            if event["meeting"] == meeting and planned in term["dates"][event["dates"]]
        ]
        return {"uid": uid, "planned": planned}

    def change(self, meeting, planned, **change):
        changes = [{"lesson": self.lesson(meeting, planned)} | change]
        self.app("term/change", changes=changes)
        return self.sends_the_notice()

    def sends_the_notice(self):
        notice = self.app("term")["unsent"]["text"]
        self.app("notice/put-away", seen=notice)
        return notice

    def rename(self, table, old, new):
        [number] = [at for at, row in self.app.rows(table).items() if row["id"] == old]
        self.app.edit(table, (number, "id", new))

    def lessons(self, meeting=None, first="", last="9"):
        return lessons_in(self.public, meeting, first, last)

    def warnings(self):
        return [
            each["text"]
            for each in json.loads((self.out / "summary.json").read_bytes())["warnings"]
        ]
