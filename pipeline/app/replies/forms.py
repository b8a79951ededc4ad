"""An online form's export, with a row for each answer."""

from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

from pipeline.app.replies.answers import Column, Tally, Topic, in_words
from pipeline.app.replies.dates import Written, moments
from pipeline.app.replies.headers import Header, asks_for_a_name, header_of
from pipeline.app.replies.names import Lecturers
from pipeline.app.replies.questions import Interpreter, Unsure
from pipeline.app.replies.reply import Reply
from pipeline.app.replies.wording import says_yes
from pipeline.errors import InputError, Unreadable
from pipeline.read.listing.sheets import Line, Sheet, read_sheets
from pipeline.read.source import WORKBOOKS
from pipeline.read.values import id_key, tidy
from stages.messages import Message, Place, quoted

_NO_FORM = Message("needs a column for the lecturer, and columns for days or times")


class Form:
    def __init__(
        self, place: Place, sheet: Sheet, interpreter: Interpreter, lecturers: Lecturers
    ) -> None:
        self.place, self.interpreter = place, interpreter
        lines = [Line(number, list(map(tidy, cells))) for number, cells in sheet.lines]
        top = next((at for at, line in enumerate(lines) if len(line.texts) > 1), 0)  # past a title
        self.headers, self.lines = list(map(id_key, lines[top].cells)), lines[top + 1 :]
        self.remarks = [sheet.doubt] if sheet.doubt else []
        self.faults: list[Message] = []  # of every row
        self.dates = self._dates()
        self.who = self._name_columns(lecturers)
        rest = [at for at in range(sheet.width) if at not in (*self.dates, *self.who)]
        columns = list(filter(None, map(self._column, rest)))
        self.topics = self._topics(columns)
        self.notes = sorted(set(rest) - {column.at for column in columns} - self._serial_numbers())

    def _texts(self, at: int) -> list[str]:
        return list(dict.fromkeys(line.cells[at] for line in self.lines if line.cells[at]))

    def _dates(self) -> dict[int, dict[str, Written]]:
        """The columns that say when each row was begun, sent or changed."""
        with_times = [at for at in range(len(self.headers)) if ":" in "".join(self._texts(at))]
        return {at: dates for at in with_times if (dates := moments(self._texts(at)))}

    def _serial_numbers(self) -> set[int]:
        """Microsoft Forms numbers its rows under `ID`. Those are nobody's id."""
        has_more = self.dates or any(map(asks_for_a_name, self.headers[1:]))
        is_id = self.headers[0].casefold().rstrip(".") in ("id", "#", "no", "nr", "")
        return {0} if has_more and is_id and any(map(str.isdigit, self._texts(0))) else set()

    def _name_columns(self, lecturers: Lecturers) -> list[int]:
        """Those whose header asks for a name, or else the one that has most lecturers."""
        columns = sorted(set(range(len(self.headers))) - self._serial_numbers())
        if by_header := [at for at in columns if asks_for_a_name(self.headers[at])]:
            return by_header
        known = Counter(
            at
            for at in columns
            for text in self._texts(at)
            if not text.isdigit() and lecturers.find([text])
        )
        return [at for at, _ in known.most_common(1)]

    def _reads_as_times(self, text: str) -> bool:
        """Tried apart, so that a remark about some morning raises no question."""
        trial = Interpreter(self.interpreter.calendar, {})
        with suppress(Unreadable):
            return bool(trial.slots(text))
        return False

    def _has_times(self, at: int, header: Header) -> bool:
        """For a column whose header names none."""
        texts = self._texts(at)
        if any(map(in_words, texts)):
            remark = Message(
                "The column {header} names no day or time, so it is kept only as a note.",
                header=quoted(self.headers[at]),
            )
            self.remarks.append(remark.at(self.place))
            return False
        if header.meaning:
            return not any(map(says_yes, texts))
        return any(map(self._reads_as_times, texts))

    def _column(self, at: int) -> Column | None:
        typed, slots = self.headers[at], self.interpreter.week
        try:
            header = header_of(typed, self.interpreter)
        except Unsure as error:
            self.faults += error.causes
            return None
        except Unreadable as error:
            remark = Message(
                "The column {header} is kept only as a note: {cause}.",
                header=quoted(typed),
                cause=error.cause,
            )
            self.remarks.append(remark.at(self.place))
            return None
        for named in (header.days, header.hours):
            slots &= slots if named is None else named
        is_about_times = header.names_times or self._has_times(at, header)
        return Column(at, typed, header, slots) if slots and is_about_times else None

    def _topics(self, columns: list[Column]) -> list[Topic]:
        """A header that comes again belongs to another question."""
        seen: Counter[str] = Counter()
        alike: dict[str, list[Column]] = defaultdict(list)
        for column in columns:
            seen[column.typed] += 1
            alike[f"{self.place}: {column.header.asks} {seen[column.typed]}"].append(column)
        return [Topic(key, own, self.interpreter) for key, own in alike.items()]

    def _ask_about_headers(self) -> None:
        """Among several questions, one that is not understood may be about something else."""
        for topic in self.topics:
            is_odd = topic.columns[0].header.meaning is None and len(self.topics) > 1
            is_answered = any(self._texts(column.at) for column in topic.columns)
            try:
                if topic.sure or is_odd and is_answered or topic.key in self.interpreter.answers:
                    topic.meaning()
            except Unsure as error:
                self.faults += error.causes

    def _reply(self, line: Line) -> Reply:
        cells = line.cells
        names = [cells[at] for at in self.who if cells[at]]
        reply = Reply(self.place.at(line.number), names, faults=list(self.faults))
        dates = (dates[cells[at]] for at, dates in self.dates.items() if cells[at])
        reply.written = max(dates, default=())
        # A row without any answer about times does not say that all are fine.
        if any(cells[column.at] for topic in self.topics for column in topic.columns):
            tally = Tally()
            for topic in self.topics:
                topic.read(cells, reply, tally)
            tally.enter(reply)
        reply.notes += (f"{self.headers[at]}: {cells[at]}" for at in self.notes if cells[at])
        return reply

    def replies(self) -> list[Reply]:
        self._ask_about_headers()
        return list(map(self._reply, self.lines))


def is_form(path: Path) -> bool:
    return path.suffix.lower() in (*WORKBOOKS, ".csv", ".tsv", ".xls", ".ods")


def forms_in(path: Path, interpreter: Interpreter, lecturers: Lecturers) -> list[Form]:
    sheets = [sheet for sheet in read_sheets(path) if len(sheet.lines) > 1 and not sheet.hidden]
    if not sheets:
        raise InputError(Message("has no answers").at(Place(path.name)))
    forms = []
    for sheet in sheets:
        name = f"{path.name}, sheet {sheet.name}" if len(sheets) > 1 else path.name
        forms.append(Form(Place(name), sheet, interpreter, lecturers))
    if found := [form for form in forms if form.topics or form.faults]:
        return found
    raise InputError(_NO_FORM.at(Place(path.name)), *forms[0].remarks)
