"""A timetable as an office has it, read as a problem and its timetable.

`book` finds the records of a list or grid, by a guess or by a user's `example`. `meanings` says
what their fields are, `classes` and `joining` give the classes, and `build` the problem. What the
file does not say is a `Question`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from pipeline.read.listing.account import GUESSED, LEFT_OUT, PASSED_OVER, UNREAD
from pipeline.read.listing.attempt import Attempt
from pipeline.read.listing.book import Guide
from pipeline.read.listing.build import GOOD_WEEKS
from pipeline.read.listing.classes import Class
from pipeline.read.listing.grids.axes import period_number
from pipeline.read.listing.labels import IGNORE
from pipeline.read.listing.people import CHANGED, OFFERED, RESPELT, People, people_in
from pipeline.read.listing.questions import (
    COLUMN,
    KEYS,
    Interview,
    Question,
    not_one_of,
    wrong_answer,
)
from pipeline.read.listing.roster import NOUNS, is_correction
from pipeline.read.listing.search import best_attempt
from pipeline.read.listing.sheets import Sheet, Source
from pipeline.read.listing.shown import Lighting
from pipeline.read.listing.temporal import mostly
from pipeline.shell import shell_word
from stages.learning.habit import Habit
from stages.messages import NOTHING, Doubt, HowTo, Message, counted, listed, quoted
from stages.problem import Problem
from stages.timetable import NO_TIMETABLE, Timetable

__all__ = [
    "GOOD_WEEKS",
    "Class",
    "Question",
    "Reading",
    "Source",
    "guesses_in",
    "read_timetable_file",
]

SHOWN = 3  # classes


class FieldRead(NamedTuple):
    name: str
    example: str
    meaning: str
    column: int | None


@dataclass(frozen=True)
class Reading:
    """What was read from a file. If it was `refused` there is no problem, and the rest says how
    far the reading got.
    """

    problem: Problem | None
    timetable: Timetable = NO_TIMETABLE
    classes: tuple[Class, ...] = ()  # one for each block, with its `sources` in the file
    questions: tuple[Question, ...] = ()
    shape: Message = NOTHING
    fields: tuple[FieldRead, ...] = ()
    left_out: tuple[tuple[Message, tuple[Source, ...]], ...] = ()  # each cause, and where
    notes: tuple[Message, ...] = ()  # what was inferred
    warnings: tuple[Doubt, ...] = ()
    refused: Message = NOTHING
    is_own: bool = False  # the file is a timetable that Urnik wrote
    settings: str = ""  # for a workbook of Urnik's own tables, the config that goes with them
    learned: tuple[Habit, ...] = ()  # once it has been written as a project
    lighting: Lighting = Lighting()
    guide: Guide = Guide()
    people: People = People()

    @property
    def refusal(self) -> str:
        return str(self.refused)

    @property
    def remarks(self) -> list[Message]:
        """The doubts and notes, for a screen that shows questions, `left_out` and names apart."""
        told = [*(doubt.message for doubt in self.warnings), *self.notes]
        apart = GUESSED, LEFT_OUT, PASSED_OVER, OFFERED, CHANGED, RESPELT
        return [each for each in told if each.key not in apart]

    @property
    def answers(self) -> dict[str, str]:
        """Those that the user gave."""
        given = {each.key: each.answer for each in self.questions if each.given}
        return given | dict(self.people.answers)

    def account(self) -> list[str]:
        """What was read, in lines for the terminal."""
        lines = [f"It is read as {self.shape}:"] if self.shape else []
        for name, example, meaning, _ in self.fields:
            read_as = "not read" if meaning == IGNORE else meaning
            lines.append(f"  {quoted(name)}, like {quoted(example)}: {read_as}")
        if self.problem:
            blocks = counted(self.problem.block_count, "block")
            meetings = counted(len(self.problem.meetings), "meeting")
            lines.append(f"It gives {blocks} of {meetings}{', like:' if self.classes else '.'}")
        if self.timetable and self.lighting.example:
            cells = self.lighting.example.items()
            pairs = (shell_word(f"{meaning}={cell}") for meaning, cell in cells)
            lines.insert(-1, f"One class, as an example would show it: --example {' '.join(pairs)}")
        spread = self.classes[:: max(1, len(self.classes) // SHOWN)]
        return [*lines, *(f"  {each}" for each in spread[:SHOWN]), *map(str, self.notes)]


def guesses_in(interview: Interview) -> Iterator[tuple[str, Message]]:
    """The doubt about each answer that is only the likeliest, after its kind."""
    for question in interview.questions.values():
        if question.is_open and question.answer:
            others = dict(question.options)
            taken = others.pop(question.answer)
            flag = question.flag(question.example or next(iter(others)))
            advice = HowTo(Message("If not, add {flag}", flag=flag))
            doubt = Message(GUESSED, question=question.message, answer=taken, advice=advice)
            yield KEYS.get(question.key, "column"), doubt


def _tell_guesses(attempt: Attempt) -> None:
    account, questions = attempt.account, attempt.interview.questions
    for kind, doubt in guesses_in(attempt.interview):
        account.doubt(kind, doubt)
    if (online := questions.get("online")) and online.answer == "no":
        advice = HowTo(Message("; if it is one, add {flag}", flag=online.flag("yes")), Message("."))
        note = Message("{asked} It is taken for none{advice}", asked=online.message, advice=advice)
        account.notes.append(note)


def _tell_unread(attempt: Attempt) -> None:
    questions = attempt.interview.questions
    unread = [
        field.name
        for field, meaning in attempt.meanings.items()
        if meaning == IGNORE and field.distinct and not questions[COLUMN + field.name].given
        if field.origin != "title" or len(field.distinct) > 2
        if field.origin != "axis" or not mostly(field, period_number)
    ]
    if unread:
        is_one, names = len(unread) == 1, listed(map(quoted, unread), most=len(unread))
        flag = questions[COLUMN + unread[0]].flag("COLUMN")
        how = Message("To read it, add {flag}" if is_one else "To read one, add {flag}", flag=flag)
        key = UNREAD[0] if is_one else UNREAD[1]
        attempt.account.doubt("column", Message(key, names=names, how=HowTo(how)), (), *unread)


def _check_answers(attempt: Attempt, given: Mapping[str, str]) -> None:
    for key in given:
        if not key.startswith(COLUMN) and key not in KEYS and not is_correction(key):
            name = key.partition(":")[2]
            known = [f"{noun}:{name}" for noun in NOUNS.values()] if name else KEYS
            raise wrong_answer("", not_one_of(key, known))
        if key in KEYS and key not in attempt.interview.questions and not attempt.refusal:
            unused = Message(
                "the answer to {key} is not used, since the file asks no such question",
                key=quoted(key),
            )
            attempt.account.doubt("rule", unused)


def read_timetable_file(
    path: Path,
    sheets: list[Sheet],
    given: Mapping[str, str],
    kept: Mapping[str, str],
    zone: str,
    guide: Guide,
) -> Reading:
    """`given` answers must fit the file. `kept` ones are used where they do."""
    attempt = best_attempt(path, sheets, given, kept, zone, guide)
    _check_answers(attempt, given)
    if not attempt.refusal:
        _tell_guesses(attempt)
        _tell_unread(attempt)
    attempt.finish()
    built, account = attempt.built, attempt.account
    classes = built.classes if built else attempt.classes
    people = people_in(classes, attempt.interview, account, attempt.is_own) if classes else People()
    account.doubts += (Doubt("encoding", (), sheet.doubt) for sheet in sheets if sheet.doubt)
    return Reading(
        built.problem if built else None,
        Timetable(tuple(built.blocks) if built else ()),
        tuple(classes),
        tuple(attempt.interview.questions.values()),
        attempt.shape,
        tuple(
            FieldRead(field.name, field.distinct[0], meaning, field.column)
            for field, meaning in attempt.meanings.items()
            if field.distinct
        ),
        tuple(account.causes().items()),
        tuple(account.notes),
        tuple(account.by_harm()),
        attempt.refusal,
        attempt.is_own,
        lighting=attempt.lighting,
        guide=guide,
        people=people,
    )
