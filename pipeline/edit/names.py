"""Sentences about a timetable, with the names that its grids show in place of ids."""

import re
from collections import Counter
from collections.abc import Iterable

from stages.messages import listed
from stages.problem import Meeting, Problem

# The config's keys and the tables' columns, as the app's forms call them.
SETTINGS = {
    "same_day": "“several blocks a day”",
    "one_part_of_day": "“one part of the day”",
    "lecturer_window": "the rule on lecturers' breaks",
    "lecturer_max_lecture_slots": "the limit on lectures a day",
    "lecturer_max_tutorial_slots": "the limit on tutorials a day",
    "set one_location to false": "let groups change location within a day",
    "set travel_slots to 0": "give lecturers no time to travel",
}
_CLASH = re.compile(r"((?:lecturer|group) .+?) has both (.+)", re.S)
_ORDINARY_WORD = re.compile(r"[\d.:\-]+|[a-z]+")  # such an id cannot be told from the sentence


def _titles(meeting: Meeting) -> list[str]:
    """Ways to call a meeting, the shortest first."""
    course = meeting.course or meeting.id
    groups = ", ".join(meeting.groups[:3])
    titles = [course, f"{course} ({meeting.type})"]
    if groups:
        titles.append(f"{course} ({meeting.type} for {groups})")
    return titles


def meeting_names(problem: Problem) -> dict[str, str]:
    """For each meeting, the shortest title that no other has."""
    uses = Counter(title for meeting in problem.meetings for title in _titles(meeting))
    names = {}
    for meeting in problem.meetings:
        unique = (title for title in _titles(meeting) if uses[title] == 1)
        with_id = f"{meeting.course} ({meeting.id})" if meeting.course else meeting.id
        names[meeting.id] = next(unique, with_id)
    return names


class InNames:
    """Call it with a sentence. An id that two kinds of thing share stays as it is."""

    def __init__(self, problem: Problem) -> None:
        names = meeting_names(problem) | {each.id: each.name for each in problem.lecturers}
        uses = Counter([*problem.meeting, *problem.lecturer, *problem.group, *problem.room])
        uses.update(problem.calendar.days)
        self.names = SETTINGS | {
            id: name
            for id, name in names.items()
            if name and uses[id] == 1 and not _ORDINARY_WORD.fullmatch(id)
        }
        for id in problem.lecturer.keys() & self.names.keys():
            self.names[f"lecturer {id}"] = self.names[id]
        for meeting in problem.meetings:
            if meeting.id in self.names:
                self.names[f"{meeting.id} ({meeting.course})"] = self.names[meeting.id]
        # A name that holds an id, as `Room L1` may, must come through whole.
        self.names |= {id: id for id in (*problem.room, *problem.group)}
        # Where a time follows, the course and type are enough to find the block.
        kinds = Counter(course for course, _ in {(m.course, m.type) for m in problem.meetings})
        self.brief = {
            m.id: f"{m.course}, {m.type}" if kinds[m.course] > 1 else m.course
            for m in problem.meetings
            if m.course and self.names.get(m.id, m.id) != m.id
        }
        self.lengths = sorted({len(id) for id in self.names}, reverse=True)
        self.known: dict[str, str] = {}

    def _id_at(self, text: str, start: int) -> str:
        for length in self.lengths:
            candidate, following = text[start : start + length], text[start + length :][:1]
            if candidate in self.names and not following.isalnum():
                return candidate
        return ""

    def __call__(self, text: str) -> str:
        if text not in self.known:
            pieces, done = [], 0
            for word in re.finditer(r"(?<![^\s(])\S", text):
                if word.start() >= done and (id := self._id_at(text, word.start())):
                    end = word.start() + len(id)
                    brief = self.brief.get(id) if text.startswith(" (", end) else None
                    pieces += [text[done : word.start()], brief or self.names[id]]
                    done = end
            self.known[text] = "".join([*pieces, text[done:]])
        return self.known[text]

    def reasons(self, texts: Iterable[str]) -> tuple[str, ...]:
        """A clash that several people would have is said once."""
        whose: dict[str, list[str]] = {}
        others = []
        for text in texts:
            if clash := _CLASH.fullmatch(text):
                whose.setdefault(clash[2], []).append(clash[1])
            else:
                others.append(text)
        clashes = (f"{listed(who, 5)} would have both {blocks}" for blocks, who in whose.items())
        return tuple(map(self, (*clashes, *others)))
