"""What a mending has changed, in sentences."""

from collections.abc import Iterator
from dataclasses import replace

from stages.messages import Message, Named, listed
from stages.problem import Choices, Problem
from stages.support.changes import changes, move_in_words
from stages.support.phrases import about, place_named
from stages.timetable import Timetable


def _team(choices: Choices, id: str) -> Message:
    return listed(Named("lecturer", each) for each in sorted(choices.lecturers.get(id, ())))


def _weeks(problem: Problem, choices: Choices, id: str) -> str | Message:
    return problem.calendar.weeks_named(choices.weeks[id]) or Message("every week")


def _made_for(timetable: Timetable) -> Choices:
    """A meeting that had no block had nobody to teach it, and no weeks."""
    placed, choices = {block.meeting for block in timetable}, timetable.choices
    return replace(
        choices,
        lecturers={id: team for id, team in choices.lecturers.items() if id in placed},
        weeks={id: weeks for id, weeks in choices.weeks.items() if id in placed},
    )


def _rechosen(problem: Problem, old: Choices, new: Choices) -> Iterator[Message]:
    for id in new.lecturers:
        had, has = _team(old, id), _team(new, id)
        if had != has:
            key = "{meeting} is taught by {has} in place of {had}"
            yield about(id, key if had else "{meeting} is taught by {has}", has=has, had=had)
    for id in (id for id in new.weeks if old.weeks.get(id) != new.weeks[id]):
        said = about(id, "{meeting} is taught in {has}", has=_weeks(problem, new, id))
        if id in old.weeks:
            said = Message("{said} in place of {had}", said=said, had=_weeks(problem, old, id))
        yield said


def changes_in_words(problem: Problem, old: Timetable, new: Timetable) -> list[Message]:
    """The blocks that have moved or been placed, and then the other lecturers and weeks."""
    said = []
    for change in changes(problem, old.blocks, new.blocks):
        if change.what == "length" and change.new:
            place = place_named(problem.calendar, change.new)
            said.append(about(change.meeting, "{meeting} now takes {place}", place=place))
        elif change.old and change.new:
            said.append(move_in_words(problem, change))
        elif change.new:
            place = place_named(problem.calendar, change.new)
            said.append(about(change.meeting, "{meeting} is placed on {place}", place=place))
    return [*said, *_rechosen(problem, _made_for(old), new.choices)]
