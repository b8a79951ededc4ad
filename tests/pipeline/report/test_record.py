"""What was published is a record: the past stays, changes are all told, and UIDs are a project's
own.
"""

import datetime as dt
import random
import shutil
from collections import Counter

import icalendar
import pytest
import recurring_ical_events
import urnik

from pipeline.edit.commands import carry_out, rearranging
from stages.messages import Message
from tests.helpers import command, rows_of, seeds, summary_in
from tests.pipeline.app.conftest import Editor

pytestmark = pytest.mark.usefixtures("before_the_term")

CONFIG = """
calendar: {days: [Mon, Tue, Wed], slots_per_day: 4, weeks: 2}
solver: {search: false}
term: {first_day: 2037-03-02, last_day: 2037-04-29, timezone: Europe/Ljubljana,
       holidays: [2037-03-30], follows: {2037-03-18: Mon}}
"""
TERMLESS = CONFIG.partition("term:")[0]
MEETINGS = (
    "id,course,blocks,lecturers,groups,weeks\nM1,Alg,1+1,L1,G1,\nM2,Bio,2,L2,G1,odd\n"
    "M3,Chem,2,L2,G1,even\n"
)
TIMETABLE = (
    "meeting,day,start,end,room\nM1,Mon,08:00,09:00,A\nM1,Tue,08:00,09:00,A\n"
    "M2,Wed,08:00,10:00,B\nM3,Wed,08:00,10:00,B\n"
)
APRIL = dt.date(2037, 4, 6)


def published(out, until=dt.date.max):
    """Every lesson in every calendar before a date, with all that a subscriber sees of it."""
    found = Counter()
    for path in (out / "calendars").glob("*/*.ics"):
        calendar = icalendar.Calendar.from_ical(path.read_bytes())
        uids = [str(event["uid"]) for event in calendar.walk("vevent")]
        assert len(set(uids)) == len(uids)
        for event in recurring_ical_events.of(calendar).between(2020, 2040):
            if event.start.date() < until:
                texts = (
                    str(event.get(name)) for name in ("uid", "summary", "location", "description")
                )
                found[
                    path.parent.name,
                    path.name,
                    event.start.isoformat(),
                    event.end.isoformat(),
                    *texts,
                ] += 1
    return found


def uids(out):
    return {lesson[4] for lesson in published(out)}


@pytest.fixture
def term(write, tmp_path):
    """Writes the tables, with any changes. The first call also publishes them into pub/."""

    def term(config=CONFIG, **tables):
        path = write(
            config,
            **{"rooms": "id\nA\nB\n", "meetings": MEETINGS, "lecturers": "id\nL1\nL2\nL3\n"}
            | tables,
        )
        if not (tmp_path / "pub").exists():
            (tmp_path / "published.csv").write_text(TIMETABLE)
            assert (
                command(
                    "report",
                    path,
                    "--timetable",
                    tmp_path / "published.csv",
                    "--out",
                    tmp_path / "pub",
                )
                == 0
            )
        return path

    return term


AWAY = {"lecturers": "id,unavailable\nL1,Mon\nL2,\n"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "config, meetings, timetable",
    [
        (CONFIG, MEETINGS, TIMETABLE.replace("M2,Wed,08:00,10:00", "M2,Tue,09:00,11:00")),
        (CONFIG.replace("weeks: 2", "weeks: 9"), MEETINGS.replace("even", "2;4;6"), TIMETABLE),
        (CONFIG, MEETINGS.replace("Bio", "Botany"), TIMETABLE),
        (CONFIG.replace("2037-03-30", "2037-03-09"), MEETINGS, TIMETABLE),
    ],
    ids=["a hand edit", "a longer cycle", "a renamed course", "another holiday"],
)
def test_no_later_command_changes_the_past(
    term, tmp_path, before_the_term, config, meetings, timetable
):
    term()
    before_the_term.move_to(APRIL)
    past = published(pub := tmp_path / "pub", APRIL)
    (pub / "timetable.csv").write_text(timetable)
    path, given = term(config, meetings=meetings, **AWAY), ["--timetable", pub / "timetable.csv"]
    for words in (
        ["repair", *given, "--from", APRIL],
        ["report", *given],
        ["rooms", *given],
        ["run"],
    ):
        assert command(words[0], path, *words[1:], "--out", pub) == 0
        assert published(pub, APRIL) == past and published(pub) != past


def test_a_command_that_fails_keeps_the_record(term, tmp_path):
    term()
    past, words = (
        published(pub := tmp_path / "pub", APRIL),
        ["--timetable", tmp_path / "published.csv", "--out", pub],
    )
    assert command("rooms", path := term(**AWAY), *words, "--from", APRIL) == 1
    assert command("repair", path, *words, "--from", APRIL) == 0
    assert published(pub, APRIL) == past


@pytest.mark.parametrize("words", ["repair", "report"])
def test_a_missing_record_is_said(term, tmp_path, capsys, words):
    command(
        words,
        term(),
        "--timetable",
        tmp_path / "published.csv",
        "--out",
        tmp_path / "new",
        "--from",
        APRIL,
    )
    assert "no record of" in capsys.readouterr().out
    assert words == "report" or [
        doubt["rule"] for doubt in summary_in(tmp_path / "new")["warnings"]
    ] == ["record"]


@pytest.mark.slow
@pytest.mark.parametrize("config", [CONFIG, TERMLESS])
@pytest.mark.parametrize(
    "meetings, told",
    [
        (MEETINGS.replace("2,L2,G1,odd", "2,L3,G1,odd"), ("lecturers", "Bio", "L2;L3", "G1")),
        (MEETINGS.replace("G1,odd", "G2,odd"), ("groups", "Bio", "L2", "G1;G2")),
        (MEETINGS.replace("M2,Bio,2,L2,G1,odd\n", ""), ("dropped", "Bio", "L2", "G1")),
        (MEETINGS.replace("Bio", "Botany"), ("course", "Botany", "L2", "G1")),
    ],
)
def test_every_change_is_told_to_all_whom_it_concerns(term, tmp_path, config, meetings, told):
    term(config, enrolments="student,meeting\nS1,M2\nS2,M2\nS2,M1\n")
    path = term(config, meetings=meetings, enrolments="student,meeting\n")
    assert (
        command(
            "repair", path, "--timetable", tmp_path / "published.csv", "--out", tmp_path / "pub"
        )
        == 0
    )
    [row] = rows_of(tmp_path / "pub" / "changes.csv")
    assert (row["change"], row["course"], row["lecturers"], row["groups"], row["students"]) == (
        *told,
        "2",
    )


def test_without_a_record_the_timetables_own_columns_tell(write, tmp_path):
    path = write(meetings="id,blocks,lecturers,groups\nM1,2,South,G1\n")
    header = "meeting,day,start,end,room,course,type,lecturers,groups\n"
    rows = (
        "M1,Mon,08:00,10:00,A,,lecture,North,G1\nM2,Tue,08:00,10:00,A,Art,lecture,West,G2\n"
        "M3,Wed,08:00,10:00,A,,,,\n"
    )
    (tmp_path / "published.csv").write_text(header + rows)
    assert (
        command(
            "repair",
            path,
            "--timetable",
            tmp_path / "published.csv",
            "--out",
            out := tmp_path / "out",
        )
        == 0
    )
    assert [
        (row["change"], row["course"], row["lecturers"], row["groups"])
        for row in rows_of(out / "changes.csv")
    ] == [
        ("lecturers", "", "North;South", "G1"),
        ("dropped", "Art", "West", "G2"),
        ("dropped", "", "", ""),
    ]
    assert "no record of who had M3" in summary_in(out)["warnings"][0]["text"]


def test_a_second_try_is_counted_from_the_same_timetable(term, tmp_path):
    term()
    for _ in range(2):
        command(
            "repair",
            term(**AWAY),
            "--timetable",
            tmp_path / "published.csv",
            "--out",
            tmp_path / "try",
        )
        assert [row["from_day"] for row in rows_of(tmp_path / "try" / "changes.csv")] == ["Mon"]


def test_two_projects_share_no_uid_and_a_moved_one_keeps_its_own(term, tmp_path):
    term()
    ours = uids(tmp_path / "pub")
    for name, courses in (
        ("moved", MEETINGS),
        ("law", MEETINGS.replace("Alg", "Tort").replace("Bio", "Tax")),
    ):
        shutil.copytree(
            tmp_path, copy := tmp_path / name, ignore=shutil.ignore_patterns("moved", "law")
        )
        (copy / "meetings.csv").write_text(courses)
        for out in ("pub", "fresh"):
            assert (
                command(
                    "report", copy, "--timetable", tmp_path / "published.csv", "--out", copy / out
                )
                == 0
            )
        assert not uids(copy / "fresh") & ours
    assert uids(tmp_path / "moved" / "pub") == ours and not uids(tmp_path / "law" / "pub") & ours


def test_the_students_files_are_named(term, tmp_path, capsys):
    assert command("run", path := term(), "--students", "--out", tmp_path / "out") == 0
    said = capsys.readouterr().out
    safe = "timetable.html, timetable.xlsx, index.html, calendars/ and lessons.csv"
    assert f"Safe to upload: {safe}." in said
    assert "For the office only: timetable.csv and summary.json." in said and "urnik report" in said
    command(
        "report",
        path,
        "--timetable",
        tmp_path / "out" / "timetable.csv",
        "--students",
        "--out",
        tmp_path / "web",
    )
    assert {each.name for each in (tmp_path / "web").iterdir()} == {
        "index.html",
        "timetable.html",
        "timetable.xlsx",
        "calendars",
        "lessons.csv",
        "ledger",
    }


class Office:
    """Keeps its own notes of the tables and of what it has published."""

    def __init__(self, write, folder, chance):
        self.write, self.folder, self.chance = write, folder, chance
        self.meetings = {f"M{n}": [f"Course {n}", f"L{n % 3}", f"G{n % 2}", ""] for n in range(4)}
        self.away, self.cycle = "", 2

    def tables(self):
        rows = "".join(f"{id},1,{','.join(cells)}\n" for id, cells in self.meetings.items())
        return self.write(
            CONFIG.replace("weeks: 2", f"weeks: {self.cycle}"),
            rooms="id\nA\nB\n",
            lecturers=f"id,unavailable\nL0,{self.away}\nL1,\nL2,\n",
            meetings="id,blocks,course,lecturers,groups,weeks\n" + rows,
        )

    def edit(self):
        pick, id = self.chance.choice, self.chance.choice(sorted(self.meetings))
        what = self.chance.randrange(8)
        if what < 4:
            choices = (["Art", "Law"], ["L0", "L1", "L2"], ["G0", "G1"], ["", "odd", "even"])
            self.meetings[id][what] = pick(choices[what])
        elif what == 4 and len(self.meetings) > 2:
            del self.meetings[id]
        elif what == 5:
            self.meetings[f"M{self.chance.randrange(7)}"] = ["New", "L1", "G1", ""]
        else:
            self.away, self.cycle = pick(["Mon", "Tue", "Wed"]), pick([2, 4])

    def notes(self, timetable):
        return {
            row["meeting"]: (row["day"], row["start"], row["room"], *self.meetings[row["meeting"]])
            for row in rows_of(timetable)
        }

    def publish(self, pub, latest, since):
        """Returns the file of the timetable that is now published."""
        path, flags = self.tables(), ["--from", since] if since else []
        how = self.chance.choice(["repair", "report", "save"])
        if how == "repair":
            assert command("repair", path, "--timetable", latest, "--out", pub, *flags) == 0
            return pub / "timetable.csv"
        # By hand, away from the published folder.
        assert command("run", path, "--out", self.folder / "scratch", "--no-report") == 0
        shutil.copy(
            self.folder / "scratch" / "timetable.csv", by_hand := self.folder / "published.csv"
        )
        if how == "report":
            assert command("report", path, "--timetable", by_hand, "--out", pub, *flags) == 0
            return by_hand
        editor = Editor(path, pub, since=since)
        working = editor.workspace.working()
        timetable = urnik.load_timetable(working.project, by_hand)
        carry_out(editor.workspace, rearranging(Message("by hand"), working, timetable))
        assert editor.order("save")["message"].startswith("Saved")
        return pub / "timetable.csv"


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(20))
def test_random_terms_keep_their_past_and_tell_every_change(write, tmp_path, before_the_term, seed):
    office, pub = Office(write, tmp_path, chance := random.Random(seed)), tmp_path / "pub"
    assert command("run", office.tables(), "--out", pub) == 0
    latest, settled = pub / "timetable.csv", dt.date(2037, 3, 2)
    before = office.notes(latest)
    for step in range(5):
        for _ in range(chance.randint(0, 2)):
            office.edit()
        since = (
            settled + dt.timedelta(chance.randint(1, 11))
            if not step or chance.random() < 0.6
            else None
        )
        past = published(pub, settled := since or settled)
        # Without a date, changes hold from now on.
        before_the_term.move_to(settled - dt.timedelta(bool(since)))
        latest = office.publish(pub, latest, since)
        assert published(pub, settled) == past

        now = office.notes(latest)
        differing = {id for id in before.keys() | now.keys() if before.get(id) != now.get(id)}
        if differing or latest.parent == pub:
            rows = rows_of(pub / "changes.csv")
            assert sorted(row["meeting"] for row in rows) == sorted(differing)
            for row in rows:
                sides = [side[row["meeting"]] for side in (before, now) if row["meeting"] in side]
                assert set(row["lecturers"].split(";")) == {side[4] for side in sides}
                assert (
                    set(row["groups"].split(";")) == {side[5] for side in sides}
                    and row["course"] == sides[-1][3]
                )
        before = now
