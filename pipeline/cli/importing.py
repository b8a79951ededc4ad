"""`urnik import` and `urnik learn`, which both write a new project."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from pipeline import api
from pipeline.cli import show
from pipeline.errors import InputError
from pipeline.importing import PUBLISHED, Importer
from pipeline.read.listing import Question, Reading
from pipeline.read.listing.labels import IGNORE
from pipeline.read.listing.questions import COLUMN
from pipeline.read.listing.shown import Shown
from pipeline.read.project import Project
from pipeline.shell import shell_word
from pipeline.write.learned import said
from stages.checker.judgement import judgement
from stages.learning.habit import Habit, Types
from stages.messages import counted
from stages.problem import Problem, RuleRow
from stages.timetable import Timetable

MOST_FAULTS = 10
MOST_HABITS = 30


def _about_published(problem: Problem, timetable: Timetable, config: Path) -> list[str]:
    verdict = api.check(problem, timetable)
    faults = [f"  {broken.rule}: {broken.text}" for broken in verdict.broken]
    state = f"has {counted(len(faults), 'fault')}:" if faults else "breaks no rule."
    lines = [f"The published timetable {state}", *faults[:MOST_FAULTS]]
    if len(faults) > MOST_FAULTS:
        lines.append(f"  ... and {len(faults) - MOST_FAULTS} more; 'urnik check' lists them")
    lines += ["Its cost:", show.costs(verdict.costs)]
    lines += show.judged(judgement(problem, timetable, verdict.charges))
    if faults:
        published = config.with_name(PUBLISHED)
        command = f"urnik repair {shell_word(config)} --timetable {shell_word(published)}"
        lines.append(f"To mend it with the fewest moves: {command}")
    return lines


def _learned(habits: Sequence[Habit]) -> list[str]:
    def line(habit: Habit) -> str:
        row = habit.addition
        is_soft = isinstance(row, RuleRow) and not row.hard
        return f"  {'soft' if is_soft else 'hard'}  {said(habit)}"

    of_types = [f"  {said(habit)}" for habit in habits if isinstance(habit.addition, Types)]
    lines = [line(habit) for habit in habits if not isinstance(habit.addition, Types)]
    if not habits:
        return []
    heading = "Learned from the timetable. Each is a row with a note, to keep, change or delete:"
    return [heading, *show.some(lines, "the tables' notes", MOST_HABITS), *of_types]


def learn(options: Namespace, project: Project, timetable: Timetable) -> int:
    from pipeline.edit import learning

    habits = learning.learn(project, timetable, options.folder, options.csv)
    lines = _learned(habits) or ["The timetable shows nothing that the tables do not say."]
    if habits and not project.problem.weights.rules:
        lines.append("The soft ones cost nothing until the config's weight 'rules' is above 0.")
    if faults := api.check(project, timetable).broken:
        lines.append(
            f"It has {counted(len(faults), 'fault')} of its own; 'urnik check' lists them."
        )
    config = shell_word(options.folder / "config.yaml")
    lines += [f"Wrote a copy of the project in {options.folder}.", f"Next: urnik run {config}"]
    print(*lines, *show.doubts(api.doubts(project, timetable)), sep="\n")
    return 0


def _given(options: Namespace) -> dict[str, str]:
    answers = dict(options.answer) | {COLUMN + name: ours for name, ours in options.columns}
    if options.days:
        answers["days"] = ";".join(options.days)
    return answers


def _shown(options: Namespace) -> Shown:
    """A field that is named twice in one example has both cells."""
    examples = []
    for pairs in options.example:
        example: dict[str, str] = {}
        for field, cell in pairs:
            more = cell.rpartition("!")[2]
            example[field] = f"{example[field]}+{more}" if field in example else cell
        examples.append(example)
    return Shown(tuple(examples), tuple(options.strike))


def _ask(question: Question) -> str:
    print(f"\n{question.text}")
    for number, option in enumerate(question.options, 1):
        print(f"  {number}. {option.label}")
    own = f", or your own, like {question.example}" if question.example else ""
    prompt = f"A number{own} [1]: " if question.options else f"Like {question.example}: "
    while True:
        typed = input(prompt).strip() or "1"
        if typed.isdecimal() and 0 < int(typed[:3]) <= len(question.options):
            return question.options[int(typed[:3]) - 1].value
        if question.example or typed in (option.value for option in question.options):
            return typed


def _next_question(reading: Reading) -> Question | None:
    """In a refusal, a field that is not read may well be the one that is lacking."""
    unasked = [each for each in reading.questions if not each.given]
    unread = [each for each in unasked if each.answer == IGNORE and reading.refusal]
    return next(iter([each for each in unasked if each.is_open] + unread), None)


def _interview(importer: Importer, answers: dict[str, str], shown: Shown) -> Reading:
    reading = importer.read(answers, shown=shown)
    while question := _next_question(reading):
        try:
            answer = {question.key: _ask(question)}
            reading = importer.read(answers | answer, shown=shown)
            answers = answers | answer
        except InputError as error:
            print(error)
        except EOFError:
            break
    return reading


def read_as_told(options: Namespace) -> tuple[Importer, Reading]:
    """On a terminal, it asks what the flags leave open."""
    importer = Importer(options.file, options.encoding)
    if options.answers:
        importer.take_answers(options.answers)
    else:
        importer.find_answers(options.folder.absolute().parent)
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        return importer, _interview(importer, _given(options), _shown(options))
    return importer, importer.read(_given(options), shown=_shown(options))


def import_file(options: Namespace) -> int:
    importer, reading = read_as_told(options)
    learn = not options.no_learn
    reading, files = importer.write(reading, options.folder, options.csv, learn=learn)
    config = options.folder / "config.yaml"
    lines = [*reading.account(), *_learned(reading.learned), show.written(options.folder, files)]
    if reading.problem and reading.timetable:
        lines += _about_published(reading.problem, reading.timetable, config)
    print(
        *lines,
        f"Next: urnik run {shell_word(config)}",
        *show.doubts(reading.warnings, whole=True),
        sep="\n",
    )
    return 0
