"""Making a project of a file that an office has: a list, a grid, a FET file, or Urnik's tables."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from os import PathLike
from pathlib import Path

from pipeline.errors import InputError
from pipeline.read.listing import Reading, read_timetable_file
from pipeline.read.listing.book import Guide, guide_of, table_of
from pipeline.read.listing.kept import ANSWERS, Kept, read_kept
from pipeline.read.listing.lighting import lighting_of
from pipeline.read.listing.meanings import meanings_at_a_glance
from pipeline.read.listing.questions import Interview, Unanswered
from pipeline.read.listing.sheets import Cells, Sheet, read_sheets
from pipeline.read.listing.shown import NOTHING_SHOWN, Example, Lighting, Shown
from pipeline.read.listing.table import Table
from pipeline.read.project import open_project
from pipeline.read.yaml_tree import titled
from pipeline.write.files import csv_bytes, for_excel, timetable_table
from pipeline.write.learned import learned_rows, with_learned_rows, with_learned_types
from pipeline.write.own_tables import OwnTables
from pipeline.write.starter import output_for, write_project
from pipeline.write.tables import config_of, tables_of
from stages.learning.habit import with_habits
from stages.messages import NOTHING, HowTo, Message, Place, counted, quoted
from stages.problem import Problem

PUBLISHED = "published.csv"
MOST_NEIGHBOURS = 200  # folders that are looked into for answers
_ONLY_THIS_TIME = ("term", "sheets")
TAKEN_FROM = "Earlier answers are taken from {file}."


class Importer:
    """A file that is opened once, and can be read under any answers."""

    def __init__(self, path: Path, encoding: str = "") -> None:
        if path.suffix.lower() in (".yaml", ".yml"):
            cause = Message("holds a project's settings, and needs no import; open its folder")
            raise InputError(cause.at(Place(str(path))))
        self.path = path
        self.is_fet = path.suffix.lower() == ".fet"
        self.sheets: list[Sheet] = [] if self.is_fet else read_sheets(path, encoding)
        self.encoding_doubt = self.sheets[0].doubt if self.sheets else NOTHING
        self.kept = Kept()
        self.kept_in: Path | None = None
        own = OwnTables(path, self.sheets)
        self.own_tables = own if own.are_there() else None

    def layout(self) -> tuple[str, ...]:
        """The names of its fields as they are guessed, by which next term's file is known."""
        try:
            table, _ = table_of(self.sheets, Interview({}, {}, {}), Guide())
        except Unanswered:
            return ()
        # Earlier imports have stored these words, so they stay however the shape is put to users.
        grid = f"a grid with {' and '.join(table.across)} across"
        shape = grid if table.is_grid else "a list with a row for each class"
        return shape, *(str(each.name) for each in table.fields if each.origin != "title")

    def take_answers(self, path: Path) -> None:
        """From an earlier import's folder, or its answers.yaml."""
        self.kept_in = path / ANSWERS if path.is_dir() else path
        self.kept = read_kept(self.kept_in)

    def find_answers(self, folder: Path) -> None:
        """Take the newest answers for this layout from the projects in a folder."""
        try:
            files = list(folder.glob(f"*/{ANSWERS}"))[:MOST_NEIGHBOURS]
            files.sort(key=lambda path: path.stat().st_mtime, reverse=True)
        except OSError:
            return
        layout = self.layout() if files and not (self.is_fet or self.own_tables) else ()
        for path in files if layout else []:
            try:
                kept = read_kept(path)
            except InputError:
                continue
            if kept.layout == layout:
                self.kept, self.kept_in = kept, path
                return

    def without_kept(self) -> "Importer":
        """The same file, as if no earlier import had been found."""
        afresh = copy(self)
        afresh.kept, afresh.kept_in = Kept(), None
        return afresh

    def _guide(self, answers: Mapping[str, str], shown: Shown) -> Guide:
        """A new example takes the place of those that were kept. Kept strikes stay."""
        guide = guide_of(self.sheets, shown, Interview(answers, self.kept.answers, {}))
        strikes = guide.strikes._replace(texts=self.kept.struck)
        return guide._replace(patterns=guide.patterns or self.kept.shown, strikes=strikes)

    def read(
        self, answers: Mapping[str, str], zone: str = "", shown: Shown = NOTHING_SHOWN
    ) -> Reading:
        """`zone` is the user's time zone, where a browser tells it."""
        if self.is_fet:
            project = open_project(self.path)
            scale = project.problem.fet_scale
            note = Message("A cost of {n:,} is 1 in FET's total of soft conflicts.", n=scale)
            return Reading(project.problem, notes=(note,), warnings=project.warnings)
        if self.own_tables:
            return self.own_tables.read(answers)
        guide = self._guide(answers, shown)
        reading = read_timetable_file(
            self.path, self.sheets, answers, self.kept.answers, zone, guide
        )
        _check_strikes(reading)
        if self.kept_in:
            file = Message("{file}", file=Place(str(self.kept_in)))
            named = Message("the project {name}", name=quoted(self.kept_in.parent.name))
            note = Message(TAKEN_FROM, file=HowTo(file, named))
            reading = replace(reading, notes=(note, *reading.notes))
        return reading

    def light(self, answers: Mapping[str, str], shown: Shown) -> Lighting:
        """Where the classes are, at a glance. A reading knows better, but takes longer."""
        if self.is_fet or self.own_tables:
            return Lighting()
        interview = Interview(answers, self.kept.answers, {})
        try:
            table, _ = table_of(self.sheets, interview, self._guide(answers, shown))
        except Unanswered:
            table = Table()
        return lighting_of(self.sheets, table, meanings_at_a_glance(table, interview))

    def write(
        self,
        reading: Reading,
        folder: Path,
        as_csv: bool = False,
        title: str = "",
        learn: bool = True,
    ) -> tuple[Reading, list[str]]:
        """Returns the reading with what was learned, and the names of the files.

        Nothing that is there is overwritten.
        """
        if self.own_tables:
            files = self.own_tables.files(titled(reading.settings, title), as_csv)
            return reading, output_for(folder, files).write(files)
        if not reading.problem:
            lines = "".join(f"\n  {line}" for line in reading.account())
            account = HowTo(Message("{lines}", lines=lines))  # the app's screen shows it already
            cause = Message("{refusal}{account}", refusal=reading.refused, account=account)
            raise InputError(cause.at(Place(str(self.path))), warnings=reading.warnings)
        if learn and reading.timetable:
            reading = _with_habits_found(reading, reading.problem)
        problem, habits, more = reading.problem, reading.learned, {}
        assert problem
        if reading.timetable:
            more[PUBLISHED] = for_excel(csv_bytes(*timetable_table(problem, reading.timetable)))
        answers = {
            str(key): str(value)
            for key, value in reading.answers.items()
            if key not in _ONLY_THIS_TIME
        }
        patterns, struck = tuple(reading.guide.patterns), reading.lighting.struck_texts
        if (answers or patterns or struck) and not reading.is_own:
            kept = Kept(self.layout(), answers, patterns, struck)
            more[ANSWERS] = kept.as_file()
        notes = (str(note) for note in reading.notes if note.key != TAKEN_FROM)
        remark = "\n".join([f"Imported from {self.path.name}.", *notes])
        config = with_learned_types(titled(config_of(problem, remark).decode(), title), habits)
        tables = with_learned_rows(tables_of(problem), learned_rows(problem.calendar, habits))
        names = write_project(folder, config.encode(), tables, as_csv, more)
        return replace(reading, problem=with_habits(problem, habits)), names


def _check_strikes(reading: Reading) -> None:
    missed = reading.guide.strikes.cells.difference(reading.lighting.struck)
    if missed and not reading.refused:
        cells = Cells(sources=tuple(sorted(missed)))
        raise InputError(Message("{cell} holds no class to strike out", cell=cells))


def _with_habits_found(reading: Reading, problem: Problem) -> Reading:
    from stages.learning.parting import parted_by_kind  # these are slow to import
    from stages.learning.topics import habits_of

    timetable, notes, before = reading.timetable, reading.notes, len(problem.meetings)
    if not reading.is_own:  # Urnik's own file says what its meetings are
        problem, timetable = parted_by_kind(problem, timetable)
    if more := len(problem.meetings) - before:
        key = "Classes in another kind of room than the rest of their course make {more}."
        notes += (Message(key, more=counted(more, "further meeting")),)
    learned = tuple(habits_of(problem, timetable))
    return replace(reading, problem=problem, timetable=timetable, notes=notes, learned=learned)


def read_file(
    path: str | PathLike[str],
    answers: Mapping[str, str] | None = None,
    encoding: str = "",
    examples: Sequence[Example] = (),
    struck: Sequence[str] = (),
) -> Reading:
    """Read a list, a grid or a FET file, and write nothing.

    The reading has its `questions`. To answer one, give its `key` and the `value` of an option.
    """
    return Importer(Path(path), encoding).read(
        answers or {}, shown=Shown(tuple(examples), tuple(struck))
    )


def import_file(
    path: str | PathLike[str],
    folder: str | PathLike[str],
    answers: Mapping[str, str] | None = None,
    encoding: str = "",
    csv: bool = False,
    learn: bool = True,
    examples: Sequence[Example] = (),
    struck: Sequence[str] = (),
) -> Reading:
    """Read a file as `read_file` does, and write it into a folder as a project.

    With `learn`, the project also gets the habits that the file's timetable shows.
    """
    importer = Importer(Path(path), encoding)
    importer.find_answers(Path(folder).absolute().parent)
    reading = importer.read(answers or {}, shown=Shown(tuple(examples), tuple(struck)))
    return importer.write(reading, Path(folder), csv, learn=learn)[0]
