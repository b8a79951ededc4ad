"""`urnik import`."""

import sys
from argparse import Namespace
from pathlib import Path

from pipeline import api
from pipeline.cli import show
from pipeline.errors import InputError
from pipeline.importing import PUBLISHED, Importer
from pipeline.read.listing import Question, Reading
from pipeline.read.listing.meanings import IGNORE
from pipeline.read.listing.questions import COLUMN
from pipeline.shell import shell_word
from stages.checker.judgement import judgement
from stages.messages import counted
from stages.problem import Problem
from stages.timetable import Timetable

MOST_FAULTS = 10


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


def _given(options: Namespace) -> dict[str, str]:
    answers = dict(options.answer) | {COLUMN + name: ours for name, ours in options.columns}
    if options.days:
        answers["days"] = ";".join(options.days)
    return answers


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


def _interview(importer: Importer, answers: dict[str, str]) -> Reading:
    reading = importer.read(answers)
    while question := _next_question(reading):
        try:
            answer = {question.key: _ask(question)}
            reading = importer.read(answers | answer)
            answers = answers | answer
        except InputError as error:
            print(error)
        except EOFError:
            break
    return reading


def import_file(options: Namespace) -> int:
    importer = Importer(options.file, options.encoding)
    if options.answers:
        importer.take_answers(options.answers)
    else:
        importer.find_answers(options.folder.absolute().parent)
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        reading = _interview(importer, _given(options))
    else:
        reading = importer.read(_given(options))
    files = importer.write(reading, options.folder, options.csv)
    config = options.folder / "config.yaml"
    lines = [*reading.account(), show.written(options.folder, files)]
    if reading.problem and reading.timetable:
        lines += _about_published(reading.problem, reading.timetable, config)
    print(*lines, f"Next: urnik run {shell_word(config)}", *show.doubts(reading.warnings), sep="\n")
    return 0
