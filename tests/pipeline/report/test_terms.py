"""Calendars of a real term, expanded by an independent library, against dates worked out by
hand.
"""

import datetime as dt
from zoneinfo import ZoneInfo

import icalendar
import openpyxl
import pytest
import recurring_ical_events
import urnik

from stages.timetable import Block
from tests.helpers import command, rows_of, summary_in

pytestmark = pytest.mark.usefixtures("before_the_term")

# Week 1 holds Wednesday 17 March. The clocks change on the 28th, and the week after that is not
# counted.
CONFIG = """
calendar: {days: [Mon, Tue, Wed], periods: ["09:15-10:00", "10:15-11:00"], weeks: 2}
term:
  first_day: 2027-03-17
  last_day: 2027-05-05
  timezone: Europe/Ljubljana
  holidays: [2027-03-29 to 2027-04-02, 2027-04-26]
  follows: {2027-04-28: Mon}
"""
MEETINGS = "id,blocks,groups,weeks,no_room\nAll,2,G,,\nOdd,1,G,odd,\nEven,1,G,even,yes\n"
TIMETABLE = (Block("All", 0, 0, 2, "A"), Block("Odd", 2, 1, 1, "A"), Block("Even", 2, 1, 1))


def taught(out, meeting, whose="groups/G"):
    calendar = icalendar.Calendar.from_ical((out / "calendars" / f"{whose}.ics").read_bytes())
    ids = [event["uid"] for event in calendar.walk("vevent")]
    assert len(set(ids)) == len(ids)
    events = [
        e
        for e in recurring_ical_events.of(calendar).between(2026, 2028)
        if e["summary"].startswith(meeting)
    ]
    return sorted(events, key=lambda event: event.start)


def dates(events):
    return " ".join(f"{event.start.day}.{event.start.month}" for event in events)


def test_weeks_holidays_and_a_day_taught_as_another(write, tmp_path):
    urnik.report(urnik.load(write(CONFIG, meetings=MEETINGS)), TIMETABLE, tmp_path)
    assert dates(weekly := taught(tmp_path, "All")) == "22.3 5.4 12.4 19.4 28.4 3.5"
    assert dates(taught(tmp_path, "Odd")) == "17.3 7.4 21.4 5.5"
    assert (
        dates(online := taught(tmp_path, "Even")) == "24.3 14.4"
        and "online" in online[0]["location"]
    )
    zone = ZoneInfo("Europe/Ljubljana")
    assert {(e.start.astimezone(zone).time(), e.duration) for e in weekly} == {
        (dt.time(9, 15), dt.timedelta(minutes=105))
    }
    sheet = openpyxl.load_workbook(tmp_path / "timetable.xlsx")["Groups"]
    assert (
        "odd weeks" in sheet["F4"].value
        and "even weeks" in sheet["G4"].value
        and sheet["A4"].value == "10:15\n11:00"
    )


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--no-report"]])
@pytest.mark.parametrize("folders", ["012", "000"])
def test_two_changes_in_mid_term_leave_the_past(write, tmp_path, folders, flags):
    first, second, third = (tmp_path / name for name in folders)
    project = urnik.load(write(CONFIG, meetings=MEETINGS, rooms="id,cost\nA,0\nB,1\nC,2\n"))
    urnik.save(project, urnik.repair(project, TIMETABLE), first)
    config = write(CONFIG, meetings=MEETINGS, rooms="id,cost\nB,1\nC,2\n")
    assert (
        command(
            "rooms",
            config,
            "--timetable",
            first / "timetable.csv",
            "--out",
            second,
            "--from",
            "2027-04-06",
            *flags,
        )
        == 0
    )
    assert {row["from_date"] for row in rows_of(second / "changes.csv")} == {"2027-04-06"}
    config = write(CONFIG, meetings=MEETINGS, rooms="id,cost,unavailable\nB,1,Mon\nC,2,\n")
    assert (
        command(
            "repair",
            config,
            "--timetable",
            second / "timetable.csv",
            "--out",
            third,
            "--from",
            "2027-04-19",
        )
        == 0
    )
    assert (
        command(
            "report", config, "--timetable", third / "timetable.csv", "--out", tmp_path / "public"
        )
        == 0
    )
    for out in (third, tmp_path / "public"):
        assert "".join(event["location"] for event in taught(out, "All")) == "AABCCC"
        assert "".join(event["location"] for event in taught(out, "Odd")) == "ABBB"
        assert dates(taught(out, "All", "rooms/A")) == "22.3 5.4"
    assert summary_in(third)["moved"] == 1


def test_a_hand_made_change_is_published_from_a_date(write, tmp_path):
    project = urnik.load(write(CONFIG, meetings=MEETINGS))
    urnik.report(project, TIMETABLE, tmp_path)
    urnik.report(
        project,
        (TIMETABLE[0]._replace(day=1), *TIMETABLE[1:]),
        tmp_path,
        since=dt.date(2027, 4, 13),
    )
    assert dates(taught(tmp_path, "All")) == "22.3 5.4 12.4 20.4 27.4 4.5"
    with pytest.raises(urnik.InputError, match="outside the term"):
        urnik.report(project, TIMETABLE, tmp_path, since=dt.date(2028, 1, 1))
