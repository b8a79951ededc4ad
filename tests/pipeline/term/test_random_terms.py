"""Seeded random terms, played in the app and with the commands, against a model."""

import random
import shutil
from collections import Counter
from copy import deepcopy
from datetime import date, datetime, timedelta

import pytest

from tests.helpers import rows_of, seeds
from tests.pipeline.app.conftest import Refused
from tests.pipeline.term.model import LAST_DAY, MONDAY, WEEKS, Block, Lesson, Place, Term
from tests.pipeline.term.office import (
    CONFIG,
    DAYS,
    HEADER,
    ZONE,
    Office,
    calendars_agree,
    files_in,
    private_in,
)

STEPS = 16
PLACES = {
    Block("ALG", 1, "G1"): Place(0, 9, "A"),
    Block("ALG", 2, "G1"): Place(2, 8, "A"),
    Block("BIO", 1, "G1", is_odd=True): Place(3, 10, "B"),
    Block("CHE", 1, "G2"): Place(3, 8, "A"),
}
LECTURERS = {"ALG": "L1", "BIO": "L2", "CHE": "L2"}
IDS = {
    "meetings": ["ALG", "BIO", "CHE"],
    "rooms": ["A", "B"],
    "lecturers": ["L1", "L2", "L3"],
    "groups": ["G1", "G2"],
}
FILES = {
    "rooms.csv": "id\nA\nB\n",
    "groups.csv": "id\nG1\nG2\n",
    "lecturers.csv": "id,name\nL1,First\nL2,Second\nL3,Third\n",
    "meetings.csv": (
        "id,course,blocks,lecturers,groups,weeks\nALG,Algebra,1+2,L1,G1,\n"
        "BIO,Biology,1,L2,G1,odd\nCHE,Chemistry,1,L2,G2,\n"
    ),
}
SECRET = "Secret"


class Play:
    """Each step does one thing to both the project and the model, whose ids never change."""

    def __init__(self, folder, clock, chance):
        self.clock, self.chance, self.model = clock, chance, Term(PLACES, LECTURERS)
        self.id = {id: id for ids in IDS.values() for id in ids}
        self.now = datetime(2026, 10, 29, 9)
        self.wait()
        self.office = Office(folder, FILES)
        self.office.write({"config.yaml": self.config(), "published.csv": self.timetable()})
        self.office.start()
        self.shown = {}  # by folder, the rows of lessons.csv that it must have
        self.seen = {}  # likewise, its files when they were last checked
        self.is_in_step = False  # the students' folder has had every publication
        self.told_holidays, self.all_holidays = set(), set()

    def config(self):
        text = CONFIG.replace("2027-01-29", str(LAST_DAY)).replace("day: 4", "day: 4, weeks: 2")
        return text + f"  holidays: [{', '.join(map(str, sorted(self.model.holidays)))}]\n"

    def timetable(self):
        lines = [HEADER]
        for block, (day, hour, room) in self.model.places.items():
            hours = f"{hour}:00,{hour + block.hours}:00"
            lines.append(f"{self.id[block.meeting]},{DAYS[day]},{hours},{self.id[room]}\n")
        return "".join(lines)

    def some_day(self, earliest=0):
        day = self.now.date() + timedelta(self.chance.randint(earliest, 16))
        return min(max(day, MONDAY), LAST_DAY)

    # What the office does

    def wait(self):
        self.now += timedelta(hours=self.chance.choice([1, 2, 23, 24, 49, 120, 167]))
        self.clock.move_to(self.now.replace(tzinfo=ZONE))

    def restart(self):
        self.office.start()

    def move(self):
        block, pick = self.chance.choice(list(PLACES)), self.chance.choice
        old, new = self.model.places[block], Place(pick(range(5)), pick([8, 9, 10]), pick("AB"))
        new = pick([new, new, old._replace(room=new.room), PLACES[block]])
        given = [self.id[block.meeting], old.day, old.hour - 8, block.hours, self.id[old.room]]
        place = {"day": new.day, "start": new.hour - 8, "room": self.id[new.room]}
        if self.is_taken(lambda: self.office.app.order("move", block=given, **place)):
            self.model.places[block] = new

    def take_over(self):
        meeting = self.chance.choice(["ALG", "CHE"])
        own = "L3" if self.model.lecturers[meeting] != "L3" else LECTURERS[meeting]
        if own not in self.model.lecturers.values():
            number = 2 + IDS["meetings"].index(meeting)
            self.office.app.edit("meetings", (number, "lecturers", self.id[own]))
            self.model.lecturers[meeting] = own

    def is_taken(self, request):
        """The app refuses a place that is not free."""
        try:
            request()
        except Refused as refusal:
            assert refusal.status == 422
            return False
        return True

    def change_a_lesson(self):
        term, pick = self.model.published(self.now), self.chance.choice
        ahead = [key for key, lesson in term.lessons.items() if lesson.start > self.now]
        if not ahead or (day := self.some_day(1)).weekday() > 4 or day in term.holidays:
            return
        key, start = pick(ahead), datetime(day.year, day.month, day.day, pick([8, 9, 10]))
        if start <= self.now:
            return
        planned, lesson = term.planned[key], term.lessons[key]._replace(cancelled=False)
        new = pick(
            [
                lesson._replace(cancelled=True),
                lesson._replace(start=start),
                lesson._replace(room=pick("AB")),
                lesson._replace(lecturer=pick(IDS["lecturers"])),
                planned if planned.start > self.now else lesson,
            ]
        )
        if self.is_taken(lambda: self.ask_for(key[0], planned, new)):
            cells = {name: getattr(new, name) for name in Lesson._fields}
            own = {name: cell for name, cell in cells.items() if cell != getattr(planned, name)}
            self.model.exceptions[key] = own

    def ask_for(self, block, planned, new):
        term = self.office.app("term")["page"]["term"]
        [uid] = [
            event["uid"]
            for event in term["events"]
            if (event["meeting"], event["ends"] - event["begins"])
            == (self.id[block.meeting], 60 * block.hours)
            and str(planned.start.date()) in term["dates"][event["dates"]]
        ]
        change = {
            "lesson": {"uid": uid, "planned": str(planned.start.date())},
            "cancelled": new.cancelled,
            "date": str(new.start.date()),
            "begins": 60 * new.start.hour,
            "room": self.id[new.room],
            "lecturers": [self.id[new.lecturer]],
            "note": SECRET,
        }
        self.office.app("term/change", changes=[change])

    def book(self):
        role, day = self.chance.choice(["room", "lecturer", "group"]), str(self.some_day())
        id = self.id[self.chance.choice(IDS[f"{role}s"])]
        self.office.app("term/away", name=SECRET, role=role, id=id, first=day, last=day)
        notice = self.office.sends_the_notice()
        assert notice and SECRET not in notice

    def holiday(self):
        """One in a week at most, and none on a date to which an exception moves a lesson."""
        day = self.some_day(1)
        week = {each for each in self.model.holidays if abs((each - day).days) < 7}
        moved_to = {own["start"].date() for own in self.model.exceptions.values() if "start" in own}
        if day > self.now.date() and day not in moved_to and week <= {day}:
            self.model.holidays ^= {day}
            self.all_holidays.add(day)
            self.office.write({"config.yaml": self.config()})

    def rename(self):
        table = self.chance.choice(list(IDS))
        id = self.chance.choice(IDS[table])
        self.office.rename(table, self.id[id], self.id[id] + "x")
        self.id[id] += "x"

    def withdraw(self):
        """It is published at once."""
        if not self.office.app("publish")["coming"]:
            return
        moves = [
            (block, since, place)
            for block, own in self.model.moves.items()
            for since, place in own
            if since.date() > self.now.date() and block.meeting != "ALG"
        ]
        if not moves:
            return
        block, since, _ = self.chance.choice(moves)
        course = {"BIO": "Biology", "CHE": "Chemistry"}[block.meeting]
        named = [
            each["name"]
            for each in self.office.app("publish")["coming"]
            if each["title"].startswith(course) and each["since"] == str(since.date())
        ]
        has_company = any(first == since for first, _ in self.model.takeovers[block.meeting])
        if len(named) != 1 or has_company:
            return
        self.office.app("publish/withdraw", changes=named)
        told = self.model
        self.model = deepcopy(told)
        self.model.withdraw(block, since)
        if self.office.app("publish")["working"]["valid"]:
            self.publish_in_the_app(told, None)
        else:
            self.office.app("publish/keep", changes=named)
            self.model = told

    def is_valid(self):
        return self.office.app("versions")["working"]["valid"]

    def publish(self):
        day = self.chance.choice([None, self.some_day(-3)])
        if not self.is_valid():
            assert not self.is_taken(lambda: self.office.app("publish/now"))
        elif self.model.given is None or not day or day == self.now.date():
            self.publish_in_the_app(self.model, None)
        elif day < self.now.date():
            assert not self.is_taken(lambda: self.office.app("publish/now", since=str(day)))
        else:
            self.publish_in_the_app(self.model, day)

    def publish_in_the_app(self, told, day):
        since = day and str(day)
        preview = self.office.app("publish", since=since)["notice"]
        self.office.app("publish/now", since=since, seen=preview)
        assert self.has_published(told, day, self.office.out, self.office.public) == preview
        self.is_in_step = True

    def publish_by_a_command(self):
        """Now and then it corrects the past."""
        office, is_first = self.office, self.model.given is None
        if not self.is_valid() or (is_first and self.model.exceptions):
            return  # only the app knows where blocks stood before the first publication
        day = None if is_first else self.chance.choice([None, None, self.some_day(-9)])
        name = "report" if is_first else self.chance.choice(["report", "repair", "rooms"])
        flags = ["--from", day] if day else []
        office.write({"../by hand.csv": self.timetable()})
        assert office.command(name, *flags, timetable="../by hand.csv") == 0
        self.has_published(self.model, day, office.out)
        if self.is_in_step and (not day or day >= self.now.date()) and self.chance.random() < 0.5:
            assert office.command("report", timetable="out/timetable.csv", out="public") == 0
            self.shown[office.public] = self.shown[office.out]
        else:
            self.is_in_step = False

    def fail(self):
        """Where nothing is published yet, a broken timetable gets a page to look at."""
        folders = [folder.name for folder in self.shown]
        if not folders:
            return
        lines = self.timetable().splitlines(keepends=True)
        self.office.write({"../broken.csv": "".join([*lines, lines[1]]), "../unreadable.csv": "?"})
        name, file = self.chance.choice([("report", "broken"), ("repair", "unreadable")])
        out = self.chance.choice(folders)
        assert self.office.command(name, timetable=f"../{file}.csv", out=out) in (1, 2)

    # What must hold

    def row_of(self, block, lesson, planned):
        state = "cancelled" if lesson.cancelled else "changed" if lesson != planned else ""
        ends = lesson.start + timedelta(hours=block.hours)
        ids = (self.id[id] for id in (block.meeting, lesson.room, lesson.lecturer, block.group))
        return f"{lesson.start:%Y-%m-%d}", f"{lesson.start:%H:%M}", f"{ends:%H:%M}", *ids, state

    def has_published(self, told, day, *folders):
        """Returns the notice."""
        new = self.model.published(self.now, day)
        begun = self.now if not day or day >= self.now.date() else datetime(*day.timetuple()[:3])
        for key, lesson in told.lessons.items():
            assert lesson.cancelled or lesson.start >= begun or new.lessons[key] == lesson
        for block, week in ((block, week) for block in PLACES for week in range(WEEKS)):
            days = {MONDAY + timedelta(7 * week + day) for day in range(5)}
            if not (block.is_odd and week % 2) and days.isdisjoint(self.all_holidays):
                assert (block, week) in new.lessons
        rows = [self.row_of(key[0], each, new.planned[key]) for key, each in new.lessons.items()]
        self.shown |= dict.fromkeys(folders, Counter(rows))
        out = self.office.out
        notice = (out / "notice.txt").read_text()[:-1] if (out / "notice.txt").exists() else ""
        changes = rows_of(out / "changes.csv") if (out / "changes.csv").exists() else []
        if told.given is not None:
            self.check_weekly_changes(
                told, new, begun, [row for row in changes if not is_dated(row)]
            )
            self.check_single_changes(told, new, day, [row for row in changes if is_dated(row)])
        self.check_words(told, new, changes, notice)
        self.model = new
        return notice

    def check_weekly_changes(self, told, new, begun, rows):
        """A reader who knew the weekly timetable at each moment now knows the new one, and has been
        told of no block that is as it was.
        """
        for block in PLACES:
            own = [
                row
                for row in rows
                if row["meeting"] == self.id[block.meeting]
                and int(row["to_end"][:2]) - int(row["to_start"][:2]) == block.hours
            ]
            start = max(begun + timedelta(minutes=1), datetime(2026, 11, 2))
            moments = [start, *(datetime(2026, 11, 2) + timedelta(n) for n in range(7 * WEEKS))]
            differences = [
                (moment.date(), was, now)
                for moment in moments
                if moment >= start
                and (was := told.weekly_at(block, moment)) != (now := new.weekly_at(block, moment))
            ]
            told_from = {date.fromisoformat(row.get("from_date") or str(MONDAY)) for row in own}
            assert told_from <= {day for day, _, _ in differences}
            places = {
                (DAYS[now[0].day], f"{now[0].hour:02}:00", self.id[now[0].room])
                for _, was, now in differences
                if was[0] != now[0]
            }
            moves = [row for row in own if row["change"] in ("time", "room")]
            assert places <= {(row["to_day"], row["to_start"], row["to_room"]) for row in moves}
            people = {self.id[now[1]] for _, was, now in differences if was[1] != now[1]}
            assert people == {row["to_lecturers"] for row in own} - {""}
            assert min(told_from, default=None) == min(
                (each[0] for each in differences), default=None
            )

    def check_single_changes(self, told, new, day, rows):
        """Every lesson is told that the weekly changes do not explain, and no other but a
        holiday's.
        """

        def seen(lesson):
            return lesson and (lesson.start if lesson.cancelled else lesson)

        needed, allowed = Counter(), Counter()
        for key in told.lessons.keys() | new.lessons.keys():
            was, now = told.lessons.get(key), new.lessons.get(key)
            is_plain = was == told.planned.get(key)
            expected = new.planned.get(key) if is_plain else was
            is_off = not now or now.cancelled
            line = self.id[key[0].meeting], "" if is_off else f"{now.start:%Y-%m-%d %H:%M}"
            is_void = not now and (not expected or expected.cancelled)
            needed[line] += seen(expected) != seen(now) and not is_void
            on_a_holiday = any(
                each and each.start.date() in new.holidays ^ self.told_holidays
                for each in (told.planned.get(key), new.planned.get(key))
            )
            is_corrected = bool(day) and day < self.now.date()
            allowed[line] += (
                seen(expected) != seen(now) or was != now and (on_a_holiday or is_corrected)
            )
        lines = Counter(
            (row["meeting"], f"{row['new_date']} {row['to_start']}".strip()) for row in rows
        )
        assert +needed <= lines <= +allowed

    def check_words(self, told, new, changes, notice):
        paragraphs = notice.split("\n\n")[1:]
        holidays = [each for each in paragraphs if each.startswith("Holiday")]
        assert len(paragraphs) - len(holidays) == len(changes)
        for row, paragraph in zip(changes, paragraphs[len(holidays) :], strict=True):
            assert paragraph.startswith(row["course"])
            assert all(row[name] in paragraph for name in ("from_start", "to_start", "to_room"))
            for day in filter(None, (row.get("old_date"), row.get("new_date"))):
                assert f" {int(day[8:])} {date.fromisoformat(day):%B}" in paragraph
        for day in new.holidays - self.told_holidays if told.given else ():
            if day.weekday() < 5 and day > self.now.date():
                assert f"{day.day} {day:%B}" in holidays[0]
        self.told_holidays = set(new.holidays)

    def check(self):
        for folder, rows in self.shown.items():
            files = {
                name: each for name, each in files_in(folder).items() if name.startswith(SHOWN)
            }
            listed = Counter(tuple(row.values())[:8] for row in rows_of(folder / "lessons.csv"))
            assert listed == rows
            if files != self.seen.get(folder):
                assert calendars_agree(folder)
            self.seen[folder] = files
        assert not private_in(self.office.public, SECRET)


def is_dated(row):
    return bool(row.get("old_date") or row.get("new_date"))


SHOWN = ("lessons.csv", "calendars/")
WEIGHTS = {
    Play.move: 5,
    Play.take_over: 1,
    Play.change_a_lesson: 5,
    Play.book: 1,
    Play.holiday: 1.5,
    Play.rename: 1.5,
    Play.withdraw: 1.5,
    Play.publish: 5,
    Play.publish_by_a_command: 3,
    Play.fail: 1,
    Play.restart: 1,
    Play.wait: 4,
}


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(25))
def test_a_random_term(tmp_path, clock, seed):
    chance = random.Random(seed)
    play = Play(tmp_path / "autumn", clock, chance)
    steps = chance.choices(list(WEIGHTS), list(WEIGHTS.values()), k=STEPS)
    steps.insert(chance.randrange(4), Play.publish)
    for step in [*steps, Play.publish]:
        print(play.now, step.__name__)
        step(play)
        clock.shift(1)  # only the time tells which of two folders had the later publication
        play.check()
    shutil.rmtree(tmp_path)  # thousands of them would fill a disk
