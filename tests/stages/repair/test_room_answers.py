"""What `rooms` says beyond its timetable: causes, ways out, the next step and the saving."""

import shlex
from collections import Counter
from dataclasses import replace

import pytest
import urnik

from pipeline.run import mending
from stages.explain import edits
from stages.problem import Forbidden, Lecturer, Meeting, Problem, Reservation, Room
from stages.timetable import Block, Timetable
from stages.week import Calendar
from tests.helpers import command, edited, rows_of, seeds, summary_in, whole_week
from tests.stages.repair.test_repair import moves, upset
from tests.tiny import feasible, timetables

PC = frozenset(["computers"])
LABS = Problem(
    Calendar(("Mon", "Tue"), 2),
    (Room("A", 30, features=PC), Room("B", 30, features=PC), Room("C", 30), Room("D", 30)),
    (Meeting("X", (1,), size=20, features=PC), Meeting("Y", (1,), size=20, features=PC)),
)
IN_LABS = (Block("X", 0, 0, 1, "A"), Block("Y", 0, 0, 1, "B"))


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(mending, "BRIEF_SECONDS", 600)


def closed(problem, *rooms):
    for id in rooms:
        problem = edited(problem, "rooms", id, unavailable=whole_week(problem))
    return problem


def lines(result):
    return [(each["text"], each["way_out"]) for each in result.summary()["conflict"]]


@pytest.mark.parametrize(
    "problem, cause, way_out",
    [
        (closed(LABS, "A"), "room A is unavailable all week", "reopen room A on Mon 08:00-09:00"),
        (
            replace(LABS, reservations=(Reservation(0b11, "Exam", ("A",)),)),
            "Exam takes A on Mon",
            "take Mon 08:00-09:00 out of Exam",
        ),
        (
            replace(LABS, rooms=LABS.rooms[1:]),
            "room A is no longer among the rooms",
            "put room A back, with 20 seats and computers, for Mon 08:00-09:00",
        ),
        (edited(LABS, "rooms", "A", capacity=9), "room A has only 9 seats", "give room A 20 seats"),
        (
            edited(LABS, "rooms", "A", features=frozenset()),
            "room A lacks computers",
            "give room A computers",
        ),
        (
            replace(LABS, forbidden=tuple(Forbidden(id, 1, ("A",)) for id in "XY")),
            "X is forbidden in A on Mon 08:00-09:00",
            "lift that ban on X",
        ),
    ],
)
def test_the_lost_room_is_named_with_what_has_changed(problem, cause, way_out):
    result = urnik.rooms(closed(problem, "D"), IN_LABS)
    assert lines(result)[0] == (f"{cause}, and X was in A", way_out)
    assert [each["ids"] for each in result.summary()["conflict"]] == [["A", "X"], ["X", "Y", "B"]]
    assert cause in result.unplaced[0].reason and "room D" not in str(result.summary())
    assert result.next_step.exists


def test_a_block_is_offered_a_room_that_nearly_fits_and_another_time():
    assert lines(urnik.rooms(closed(LABS, "A"), IN_LABS))[1] == (
        "X has no room on Mon 08:00-09:00: 2 blocks on Mon 08:00 (X and Y) need the one room B",
        "let X use C, which is free on Mon 08:00-09:00 and lacks only computers,"
        " or move X from Mon 08:00-09:00 to Mon 09:00-10:00 in B",
    )


def test_each_conflict_names_only_its_own_room():
    more = (Meeting("V", (1,), rooms=("C",)), Meeting("W", (1,)))
    problem = closed(replace(LABS, meetings=(*LABS.meetings, *more)), "A", "C", "D")
    result = urnik.rooms(problem, (*IN_LABS, Block("V", 0, 1, 1, "C"), Block("W", 1, 0, 1, "D")))
    causes = {each.meetings: each.statements[0].ids[0] for each in result.conflicts}
    assert causes == {("X",): "A", ("V",): "C"}
    assert [len(each.statements) for each in result.conflicts] == [2, 2]


def test_a_block_whose_room_a_displaced_one_took_is_traced_to_the_loss():
    problem = closed(replace(LABS, meetings=(replace(LABS.meetings[1], blocks=(2,)),)), "A")
    short = tuple(replace(LABS.meetings[0], id=id) for id in ("X1", "X2"))
    old = (Block("Y", 0, 0, 2, "B"), Block("X1", 0, 0, 1, "A"), Block("X2", 0, 1, 1, "A"))
    result = urnik.rooms(replace(problem, meetings=problem.meetings + short), old)
    [left_out] = result.unplaced
    assert left_out.meeting == "Y" and "room A is unavailable" in left_out.reason
    assert lines(result)[0] == (
        "room A is unavailable all week, and X1 and X2 were in A",
        "reopen room A on Mon",
    )


def test_a_pin_in_a_closed_room_can_be_taken_out():
    problem = closed(replace(LABS, meetings=LABS.meetings[:1]), "A")
    result = urnik.rooms(problem, Timetable(IN_LABS[:1], pins=IN_LABS[:1]))
    assert [str(way.message) for way in result.conflicts[0].ways_out] == [
        "reopen room A on Mon 08:00-09:00",
        "unpin X (Mon 08:00-09:00)",
    ]
    assert result.next_step.exists is False


def test_two_blocks_in_one_room_are_their_own_cause():
    problem = replace(LABS, rooms=LABS.rooms[1:])
    (cause, way_out), _ = lines(urnik.rooms(problem, (IN_LABS[0]._replace(room="B"), IN_LABS[1])))
    assert cause.startswith("room B has both") and way_out == "provide another room like B"


def test_repair_is_not_offered_where_no_times_would_do():
    step = urnik.rooms(closed(LABS, "A", "B"), IN_LABS).next_step
    assert (step.exists, step.command) == (False, "rooms")


def test_other_lecturers_may_have_a_timetable():
    """The lecturer who was chosen can only come when the room is closed."""
    meeting = replace(LABS.meetings[0], rooms=("A",), one_of=(("L1", "L2"),))
    lecturers = (Lecturer("L1", unavailable=0b1110), Lecturer("L2"))
    problem = replace(LABS, meetings=(meeting,), lecturers=lecturers)
    old = Timetable(IN_LABS[:1], replace(Timetable().choices, lecturers={"X": ("L1",)}))
    assert urnik.rooms(edited(problem, "rooms", "A", unavailable=1), old).next_step.exists is None
    given = urnik.rooms(problem, old).summary()["least_with"]
    assert given == "these lecturers and weeks, these times and no more moves than this"


def with_rooms(problem, blocks):
    """Every way to give all these blocks rooms, with its cost."""
    choices = [[block._replace(room=id) for id in problem.room] for block in blocks]
    found = timetables(problem, True, choices)
    return ((new, cost) for new, cost in found if len(new) == len(blocks))


def after_a_loss(seed):
    problem, old = upset(seed, False, blocks=5, people=4, open_days=1 + seed % 2)
    room = problem.room[old[seed % len(old)].room]
    if seed % 3 == 0:
        return edited(problem, "rooms", room.id, features=frozenset(), capacity=10), old
    is_named = room.id in repr(replace(problem, rooms=()))
    if seed % 3 == 1 and not is_named:
        return replace(problem, rooms=tuple(each for each in problem.rooms if each != room)), old
    return closed(problem, room.id), old


@pytest.mark.parametrize("seed", seeds(15))
def test_every_way_out_works_by_exhaustive_search(seed):
    problem, old = after_a_loss(seed)
    result = urnik.rooms(problem, old)
    if result.timetable:
        return
    assert result.next_step.exists == feasible(problem)
    assert sum(each.roomless for each in result.conflicts) == len(result.unplaced)
    placed = tuple(block.roomless for block in result.partial)
    waiting = list((Counter(block.roomless for block in old) - Counter(placed)).elements())

    def block_of(line):
        said = (each for each in waiting if problem.calendar.when(*each.time) in line.text)
        return next(each for each in said if line.text.startswith(f"{each.meeting} "))

    at_fault = {block.room for each in urnik.check(problem, old).broken for block in each.blocks}
    for conflict in result.conflicts:
        causes, own = (
            conflict.statements[: -conflict.roomless],
            conflict.statements[-conflict.roomless :],
        )
        assert causes and {line.ids[0] for line in causes} <= at_fault
        assert any(line.remedy for line in causes) and not conflict.ran_out
        for line in conflict.statements:
            wanted = [block_of(each) for each in (own if line in causes else [line])]
            for way in (way for way in conflict.ways_out if str(way.message) in line.way_out):
                after = edits.edited(problem, way.edits)
                if isinstance(move := way.edits[0], edits.Move):
                    assert urnik.check(after, (*result.partial, move.new)).valid_as_partial
                else:
                    assert next(with_rooms(after, (*placed, *wanted)), None)


@pytest.mark.parametrize("seed", seeds(15))
def test_the_saving_equals_exhaustive_search(seed):
    problem, old = upset(seed, False, blocks=5, people=4, open_days=2)
    result = urnik.rooms(problem, old)
    if result.timetable is None:
        assert result.more_moves is None
        return
    cost, moved = min((cost, moves(old, new)[0]) for new, cost in with_rooms(problem, old))
    assert result.more_moves == (result.cost - cost, cost, moved, True)


def test_a_saving_that_is_not_proven_says_at_least_and_none_is_not_claimed(monkeypatch):
    rooms = (Room("A", cost=5), Room("B", cost=2), Room("C"))
    problem, old = Problem(LABS.calendar, rooms, (Meeting("X", (1,)),)), IN_LABS[:1]

    def cut_short(listener, *_):
        listener.noted(mending.tasks.Cheapest((old[0]._replace(room="B"),), cost_gap=2))

    monkeypatch.setattr(mending.tasks, "move_more", cut_short)
    assert "would save at least 3" in urnik.rooms(problem, old).summary()["more_moves"]["text"]
    monkeypatch.setattr(mending.tasks, "move_more", lambda *_: None)
    assert urnik.rooms(problem, old).summary()["more_moves"] is None


def project(folder, rooms, blocks):
    """One-hour meetings, each given as its day, hour and room."""
    folder.mkdir()
    (folder / "config.yaml").write_text(
        "calendar: {days: [Mon, Tue, Wed, Thu, Fri], slots_per_day: 12}\n"
        "term: {first_day: 2027-02-22, last_day: 2027-03-05, timezone: Europe/Ljubljana}\n"
    )
    (folder / "rooms.csv").write_text(f"id,cost,unavailable\n{rooms}")
    meetings = (f"M{n},1\n" for n in range(len(blocks)))
    (folder / "meetings.csv").write_text("id,blocks\n" + "".join(meetings))
    rows = (f"M{n},{day},{at}:00,{at + 1}:00,{room}\n" for n, (day, at, room) in enumerate(blocks))
    (folder / "old.csv").write_text("meeting,day,start,end,room\n" + "".join(rows))
    files = folder / "config.yaml", "--timetable", folder / "old.csv", "--out", folder / "out"
    return *files, "--no-report"


def test_the_terminal_says_least_among_what_and_the_saving(tmp_path, capsys):
    files = project(tmp_path / "p", "A,5,\nB,1,\n", [("Mon", 8, "A"), ("Tue", 8, "A")])
    assert command("rooms", *files) == 0
    said = capsys.readouterr().out
    assert "cost 10 (proven least with these times and no more moves than this)" in said
    assert "would save 8: with 2 blocks moved the cost is 2. Add --free for that." in said
    found = summary_in(tmp_path / "p" / "out")["more_moves"]
    assert (found["saving"], found["cost"], found["moved"], found["proven"]) == (8, 2, 2, True)
    assert command("rooms", *files, "--free") == 0
    said = capsys.readouterr().out
    assert "cost 2 (proven least with these times)" in said and "would save" not in said


def test_many_blocks_with_one_cause_are_told_briefly_and_the_next_step_runs(tmp_path, capsys):
    hours = [(day, at) for day in ("Mon", "Tue") for at in range(8, 20)]
    folder = tmp_path / "my term"
    files = project(folder, "A,,Mon-Fri\nB,,\n", [(*hour, room) for hour in hours for room in "AB"])
    assert command("rooms", *files, "--from", "2027-03-01") == 1
    said = capsys.readouterr().out.splitlines()
    assert said[0] == "Conflict 1: no room for 24 blocks at these times." and len(said) < 20
    assert said[2].strip() == "Way out: reopen room A on Mon; Tue"
    step = summary_in(folder / "out")["next_step"]
    assert step["timetable_exists"] and f"Run: {step['command']}" in said
    program, *words = shlex.split(step["command"])
    assert (program, words[0]) == ("urnik", "repair") and "--from 2027-03-01" in step["command"]
    assert command(*words) == 0 and len(rows_of(folder / "out" / "timetable.csv")) == 48
