"""The commands' output folder in mid-term: the safe way is the default."""

import os
import shutil
import threading
from datetime import timedelta

import pytest
import urnik

from pipeline.cli import publishing as cli
from pipeline.write import output
from pipeline.write.checkpoint import Checkpoint
from tests.helpers import command, rows_of, summary_in
from tests.pipeline.app.conftest import Editor, Refused
from tests.pipeline.term.office import calendars_agree, files_in, lessons_in, private_in

TODAY, GIVEN = "2026-12-25", "tt/timetable.csv"
PRIVATE = ("Hospital", "STU", "Dentist")
NO_MONDAYS = {"lecturers.csv": "id,unavailable\nL1,Mon\nL2,\n"}


def published(folder):
    """All but what tells of the last attempt."""
    attempt = ("summary.json", "partial", "previous/")
    return {name: each for name, each in files_in(folder).items() if not name.startswith(attempt)}


@pytest.fixture
def office(commands):
    assert commands.command("report", timetable=GIVEN) == 0
    return commands


@pytest.mark.slow
@pytest.mark.parametrize("name", ["report", "repair", "section", "reschedule", "run", "advise"])
@pytest.mark.parametrize("out", ["pub", "pub/inner"])
def test_a_students_folder_stays_one(commands, name, out):
    commands.write({"exceptions.csv": "meeting,date,cancelled,note\nALG,2027-01-18,yes,Dentist\n"})
    assert commands.command("report", "--students", timetable=GIVEN, out="pub") == 0
    assert commands.command(name, timetable=None if name == "run" else GIVEN, out=out) == 0
    assert not private_in(commands.folder / "pub", *PRIVATE)
    assert commands.command("report", "--students", timetable=GIVEN, out="pub") == 0
    assert not private_in(commands.folder / "pub", *PRIVATE)


def test_the_sections_of_a_students_folder_are_kept_beside_it(commands, capsys):
    assert commands.command("run", "--students", out="pub") == 0
    assert str(commands.folder / "pub-office" / "sections.csv") in capsys.readouterr().out
    timetable = commands.folder / "pub" / "timetable.csv"
    assert command("check", commands.folder, "--timetable", timetable) == 0
    if os.name == "posix":
        assert (commands.folder / "pub-office").stat().st_mode & 0o077 == 0
    editor = Editor(commands.folder, timetable.parent)
    editor.order("pin", blocks=editor.blocks())
    assert editor.order("save")["message"].startswith("Saved") and not private_in(
        timetable.parent, *PRIVATE
    )


def test_a_folder_that_becomes_a_students_one_loses_nothing_and_keeps_nothing_private(office):
    assert office.command("repair", timetable="out/timetable.csv") == 0
    before, past = files_in(office.out), lessons_in(office.out)
    assert office.command("report", "--students", timetable="out/timetable.csv") == 0
    assert not private_in(office.out, *PRIVATE) and lessons_in(office.out) == past
    kept = [*files_in(office.out).values(), *files_in(office.folder / "out-office").values()]
    assert all(content in kept for content in before.values())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["section", "repair", "run", "report"])
def test_a_command_without_a_valid_timetable_takes_nothing_down(office, name, capsys):
    before = published(office.out)
    office.write(
        {"enrolments.csv": "student,meeting\n" + "".join(f"STU{n},LAB\n" for n in range(1, 6))}
    )
    for _ in range(2):
        assert office.command(name, timetable=None if name == "run" else "out/timetable.csv") == 1
        assert published(office.out) == before
    assert "so what is published" in capsys.readouterr().out


@pytest.mark.parametrize("why", ["--no-report", "no time", "Ctrl-C", "unread"])
def test_a_command_that_writes_no_page_leaves_the_old_one(office, monkeypatch, clock, why):
    before, repair, by = published(office.out), urnik.repair, cli._by

    def interrupted(*arguments, **keywords):
        result = repair(*arguments, **keywords)
        result.interrupted = True
        return result

    office.write(NO_MONDAYS)
    with monkeypatch.context() as patch:
        if why == "Ctrl-C":
            patch.setattr(cli.api, "repair", interrupted)
        elif why == "no time":
            late = lambda at, work: by(0 if work.__name__ == "reports" else at, work)  # noqa: E731
            patch.setattr(cli, "_by", late)
        elif why == "unread":
            patch.setattr(cli, "_by", lambda *_: None)
        flags = [why] if why.startswith("--") else []
        office.command("repair", *flags, timetable="out/timetable.csv")
    after = files_in(office.out)
    assert all(after[name] == before[name] for name in before if name.startswith(output.REPORTS))
    if why != "unread":
        clock.shift(timedelta(4))  # the page has shown Monday's lesson as it was
        assert office.command("report", timetable="out/timetable.csv") == 0
        assert lessons_in(office.out, "ALG", TODAY)[0] == "2026-12-28 09:00 A L1"
        assert [row["meeting"] for row in rows_of(office.out / "changes.csv")] == ["ALG"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["run", "repair", "report", "reschedule"])
def test_without_a_date_changes_hold_from_today(office, name):
    past = lessons_in(office.out, last=TODAY)
    office.write(NO_MONDAYS)
    if name != "repair":
        office.change_file(GIVEN, "ALG,Mon", "ALG,Fri")
    assert office.command(name, "--strict", timetable=None if name == "run" else GIVEN) == 0
    assert lessons_in(office.out, last=TODAY) == past and calendars_agree(office.out)
    assert len(lessons_in(office.out, "ALG")) == 13
    [row] = [row for row in rows_of(office.out / "changes.csv") if row["meeting"] == "ALG"]
    assert (row["from_day"], row["from_date"]) == ("Mon", TODAY)
    assert "Algebra" in (office.out / "notice.txt").read_text()


def test_a_date_in_the_past_corrects_it_and_says_so(office, capsys):
    office.change_file(GIVEN, "ALG,Mon", "ALG,Fri")
    assert office.command("report", "--from", "2026-12-14", timetable=GIVEN) == 0
    assert "The past is corrected from 2026-12-14: 2 lessons" in capsys.readouterr().out
    assert [each[8:10] for each in lessons_in(office.out, "ALG", "2026-12", TODAY)] == [
        "07",
        "18",
        "25",
    ]


def test_the_editor_corrects_the_past_only_when_it_was_started_for_that(office):
    with pytest.raises(Refused, match="has passed"):
        Editor(office.folder, office.out).order("save", since="2026-11-02")


def test_a_change_ahead_is_withdrawn_by_its_own_date(office, capsys):
    before = lessons_in(office.out)
    office.change_file(GIVEN, "ALG,Mon", "ALG,Fri")
    office.command("report", "--from", "2027-01-18", timetable=GIVEN)
    office.change_file(GIVEN, "ALG,Fri", "ALG,Mon")
    office.command("report", timetable=GIVEN)
    assert "publish again with --from 2027-01-18" in capsys.readouterr().out
    assert lessons_in(office.out) != before
    office.command("report", "--from", "2027-01-18", timetable=GIVEN)
    assert lessons_in(office.out) == before and "doubt" not in capsys.readouterr().out


def test_a_copy_for_students_follows_the_dates_of_the_offices_folder(office):
    def copy():
        assert office.command("report", "--students", timetable="out/timetable.csv", out="web") == 0
        assert lessons_in(office.folder / "web") == lessons_in(office.out)

    copy()
    office.change_file(GIVEN, "ALG,Mon", "ALG,Fri")
    office.command("report", "--from", "2027-01-18", timetable=GIVEN)
    copy()
    office.change_file(GIVEN, "ALG,Fri", "ALG,Mon")
    office.command("report", "--from", "2027-01-18", timetable=GIVEN)
    copy()


def test_a_timetable_without_sections_starts_from_the_published_ones(office):
    before = (office.out / "sections.csv").read_bytes()
    (office.folder / "copy").mkdir()
    shutil.copy(office.out / "timetable.csv", office.folder / "copy" / "edited.csv")
    assert office.command("section", timetable="copy/edited.csv") == 0
    assert (office.out / "sections.csv").read_bytes() == before
    assert summary_in(office.out)["students_changed"] == 0


def test_the_best_so_far_has_its_own_sections(office):
    project = urnik.load(office.folder)
    office.change_file("tt/sections.csv", "STU1,LAB/2", "STU1,LAB/1")
    timetable = urnik.load_timetable(project, office.folder / GIVEN)
    Checkpoint(project.problem, office.out).offer(timetable)
    assert (
        urnik.load_timetable(project, office.out / "best-so-far.csv").choices == timetable.choices
    )
    assert urnik.load_timetable(project, office.out / "timetable.csv").choices != timetable.choices


def test_a_second_command_waits_or_is_refused(office, monkeypatch, capsys):
    monkeypatch.setattr(output, "WAITING_SECONDS", 0)
    before, statuses = files_in(office.out), []
    second = threading.Thread(
        target=lambda: statuses.append(office.command("repair", timetable=GIVEN))
    )
    with output.publishing_into(office.out):
        second.start()
        second.join()
    assert statuses == [2] and "another command is writing there" in capsys.readouterr().err
    assert files_in(office.out) == before
    assert office.command("repair", timetable=GIVEN) == 0


def test_what_reschedule_published_stays_until_the_table_has_it(office, capsys):
    office.write({"bookings.csv": "name,dates,rooms\nFair,2027-01-18,A\n"})
    office.write({"exceptions.csv": "meeting,date,new_lecturers,=1+1\nALG,2027-01-25,L3,x\n"})
    assert office.command("reschedule", timetable=GIVEN) == 0
    assert ",'=1+1" in (office.out / "exceptions.csv").read_text().splitlines()[0]
    mended = lessons_in(office.out)
    assert "ALG 2027-01-18 09:00 B L1 changed" in mended
    assert office.command("report", timetable=GIVEN) == 0 and lessons_in(office.out) == mended
    assert "make the exceptions.csv that it wrote your table" in capsys.readouterr().out
    own = (office.folder / "exceptions.csv").read_text()
    shutil.copy(office.out / "exceptions.csv", office.folder)
    assert office.command("report", timetable=GIVEN) == 0 and lessons_in(office.out) == mended
    assert "that it wrote your table" not in capsys.readouterr().out
    office.write({"exceptions.csv": own})
    office.command("report", timetable=GIVEN)
    assert "ALG 2027-01-18 09:00 A L1" in lessons_in(office.out)


def test_an_exception_for_a_lesson_that_was_held_is_a_doubt(office, capsys):
    before = lessons_in(office.out)
    office.write({"exceptions.csv": "meeting,date,cancelled\nALG,2026-12-14,yes\n"})
    assert office.command("report", "--strict", timetable=GIVEN) == 2
    assert "row 2: has no effect, since it would change the past" in capsys.readouterr().err
    assert office.command("report", timetable=GIVEN) == 0 and lessons_in(office.out) == before


def test_a_slip_in_the_terms_dates_loses_no_past(office):
    before = lessons_in(office.out, last=TODAY)
    office.change_file(
        "config.yaml", "2026-11-02\n  last_day: 2027", "2036-11-02\n  last_day: 2037"
    )
    office.change_file(GIVEN, "ALG,Mon", "ALG,Fri")
    assert office.command("report", timetable=GIVEN) == 0
    office.change_file(
        "config.yaml", "2036-11-02\n  last_day: 2037", "2026-11-02\n  last_day: 2027"
    )
    assert office.command("report", timetable=GIVEN) == 0
    assert lessons_in(office.out, last=TODAY) == before


@pytest.mark.parametrize("harm", ["is damaged", "is missing"])
def test_a_spoilt_ledger_is_named_and_nothing_is_rewritten(office, capsys, harm):
    entry = office.out / "ledger" / "0001.jsonl"
    if harm == "is damaged":
        entry.write_bytes(entry.read_bytes()[:-40])
    else:
        entry.unlink()
    before = files_in(office.out)
    assert office.command("run") == 2 and harm in capsys.readouterr().err
    assert files_in(office.out) == before


def test_a_command_writes_nothing_beside_the_config(commands):
    before = files_in(commands.folder)
    for name in ("report", "repair", "reschedule"):
        assert commands.command(name, timetable=GIVEN, out="../elsewhere") == 0
    assert files_in(commands.folder) == before
