"""One reading of a file, under one set of answers."""

from functools import cached_property
from pathlib import Path

from pipeline.read.listing import joining, judge, suspects
from pipeline.read.listing.account import STRUCK, Account
from pipeline.read.listing.book import Guide, table_of
from pipeline.read.listing.build import Built, build
from pipeline.read.listing.classes import Cast, Class, classes_of
from pipeline.read.listing.days import by_name
from pipeline.read.listing.demand import A_PLAN, read_plan
from pipeline.read.listing.labels import IGNORE, LABELS
from pipeline.read.listing.lighting import lighting_of, lighting_of_rows
from pipeline.read.listing.meanings import meanings_of, tells_no_times
from pipeline.read.listing.people import put_right
from pipeline.read.listing.questions import COLUMN, Interview, Unanswered
from pipeline.read.listing.rows import Row, rows_of
from pipeline.read.listing.shape import shape_of
from pipeline.read.listing.sheets import Sheet
from pipeline.read.listing.shown import Lighting
from pipeline.read.listing.table import Table
from pipeline.read.listing.temporal import TIMES, Meanings
from pipeline.read.listing.when import Timekeeper
from pipeline.shell import shell_word
from stages.messages import NOTHING, Doubt, HowTo, Message, listed, quoted

# The columns of Urnik's own timetables, which leave nothing to guess.
OWN_COLUMNS = {"meeting": "id"} | {
    name: name for name in ("day", "start", "end", "room", "course", "type", "lecturers", "groups")
}
OWN_FURTHER = {"weeks": "weeks", "event": IGNORE}
REFUSED = 9  # as a share of faults
UNEXPLAINED = 0.5  # what it counts against a reading if it leaves all cells


class Attempt:
    def __init__(self, path: Path, sheets: list[Sheet], interview: Interview, guide: Guide) -> None:
        self.sheets, self.guide = sheets, guide
        self.interview, self.account = interview, Account(path)
        self.table = Table()
        self.shape = NOTHING
        self.meanings: Meanings = {}
        self.classes: list[Class] = []
        self.keeper: Timekeeper | None = None  # once classes with their times are found
        self.locations: dict[str, str] = {}
        self.built: Built | None = None
        self.refusal = NOTHING
        self.is_own = False
        try:
            self._read(sheets)
        except Unanswered as error:
            self.refusal = error.message

    def _read(self, sheets: list[Sheet]) -> None:
        self.table, others = table_of(sheets, self.interview, self.guide)
        self.shape = shape_of(self.table)
        for name in others:
            answer = shell_word(f"sheets={name}")
            how = HowTo(Message("To read it instead, add --answer {answer}", answer=answer))
            unread = Message("the sheet {name} is not read. {how}", name=quoted(name), how=how)
            self.account.doubt("table", unread)
        if sheets[0].zone:
            self.interview.assume({"timezone": sheets[0].zone})
        self._know_our_own()
        self.meanings = meanings_of(self.table, sheets, self.interview)
        self.account.notes += self.table.notes
        for cause, sources in self.table.left_out.items():
            self.account.leave_out(cause, *sources)
        if plan := read_plan(sheets, self.table, self.meanings, self.interview, self.account):
            self.shape, self.table, self.meanings, self.built = plan
            self.classes = self.built.classes
            return
        self._check_that_enough_is_known()
        rows = rows_of(self.table, self.meanings, self.interview, self.account)
        self._read_classes(rows, Cast(rows, self.interview, self.is_own))

    def _know_our_own(self) -> None:
        headers = [each.header for each in self.table.fields if each.header]
        self.is_own = headers[: len(OWN_COLUMNS)] == list(OWN_COLUMNS)
        if not self.is_own:
            return
        known = {COLUMN + name: ours for name, ours in (OWN_COLUMNS | OWN_FURTHER).items()}
        days = self.table.fields[1].distinct
        if len(by_name(days).of) < len(days):
            known["days"] = ";".join(days)
        self.interview.assume(known)

    def _check_that_enough_is_known(self) -> None:
        meant = set(self.meanings.values())
        lacking = [] if "course" in meant else [Message("course")]
        if meant.isdisjoint(TIMES - {"end"}):
            is_untimed = tells_no_times(self.meanings)
            lacking.append(Message("time, or hours a week" if is_untimed else "time"))
        if lacking:
            self._refuse_for_lack_of(listed(lacking))

    def _refuse_for_lack_of(self, what: Message) -> None:
        unknown = [field.name for field, meaning in self.meanings.items() if meaning == IGNORE]
        typed = Message(
            "If it has one, point at a class, like --example course=D4 day=H4 time=G4, or add"
            " --columns {names}, each COLUMN being one of course, type, lecturers, groups, size,"
            " day, date, time, start, end, hours, room, weeks or ignore",
            names=" ".join(shell_word(f"{name}=COLUMN") for name in unknown[:6] or ["HEADER"]),
        )
        cause = Message(
            "nothing was recognised as the {what}. If the file lacks such a column, add one and"
            " import it again. {how}",
            what=what,
            how=HowTo(typed, Message("If it has one, point at a class.")),
        )
        raise Unanswered(cause)

    def _read_classes(self, rows: list[Row], cast: Cast) -> None:
        table, interview, account = self.table, self.interview, self.account
        keeper = Timekeeper(rows, interview, account)
        classes = classes_of(rows, cast, keeper, table.is_grid, account)
        if not classes and not keeper.days and not keeper.dates:
            self._refuse_for_lack_of(Message("day or date"))
        if not classes:
            raise Unanswered(Message("no class could be read"))
        if not self.is_own:
            classes = judge.without_false_rooms(classes, interview)
            classes = joining.joined(joining.united(classes, account), table, interview)
            if table.is_grid:
                classes = judge.without_holidays(classes, interview, account)
            classes = joining.weekly(classes)
            classes = put_right(classes, self.meanings, interview, account)
        self.classes, self.keeper, self.locations = classes, keeper, cast.locations

    @cached_property
    def lighting(self) -> Lighting:
        held = {source for each in self.classes for source in each.sources}
        is_cut_short = any(len(each.cells) != len(self.table) for each in self.meanings)
        if self.shape == A_PLAN or is_cut_short:
            return lighting_of_rows(self.sheets, self.table, self.meanings, held)
        return lighting_of(self.sheets, self.table, self.meanings, held or None)

    @cached_property
    def faults(self) -> float:
        """About the share of its classes that are lost, or that cannot be as they are read."""
        if not self.keeper:
            return 0 if self.built else REFUSED
        gaps = (own for cause, own in self.account.left_out.items() if cause != STRUCK)
        lost = sum(map(len, gaps)) / max(1, len(self.table))
        return judge.misfit(self.classes) + lost

    @cached_property
    def misfit(self) -> float:
        """What it leaves out counts too, or else the reading that reads least would fit best."""
        if not self.keeper:
            return self.faults
        left, read = len(self.lighting.left), len(self.lighting.read)
        return self.faults + judge.lacking(self.classes) + UNEXPLAINED * left / (left + read)

    def _tell_what_gave_nothing(self) -> None:
        fields = (each for pattern in self.guide.patterns for each in pattern.fields)
        shown = {meaning for each in fields for meaning in each.meanings}
        roles = {"lecturers": "lecturers", "groups": "groups", "room": "rooms"}
        for meaning, role in roles.items():
            if meaning in shown and not any(getattr(each, role) for each in self.classes):
                key = "nothing was found for {what}. Mark its part of the cell, or point at another"
                self.account.doubt("column", Message(key, what=LABELS[meaning]))

    def finish(self) -> None:
        """Builds the problem. Only the reading that is kept needs it."""
        for sheet in self.sheets:
            self.account.doubts += (Doubt("note_row", (), remark) for remark in sheet.remarks)
        self.account.tell_left_out("cell" if self.table.is_grid else "row")
        if not self.keeper:
            return
        self._tell_what_gave_nothing()
        if not self.is_own:
            suspects.tell_oddities(self.classes, self.account)
            if self.table.is_grid:
                suspects.tell_bare_ones(self.classes, self.account)
            suspects.tell_what_is_left(self.sheets, self.table, self.lighting, self.account)
        try:
            self.built = build(self.classes, self.keeper, self.locations, self.is_own, self.account)
        except Unanswered as error:
            self.refusal = error.message
