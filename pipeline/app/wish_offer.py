"""What a lecturer's wishes can name: their own classes, and the kinds of room."""

import re
from collections import Counter, defaultdict
from functools import cached_property
from typing import Any

from pipeline.app.replies.asks import Ask
from pipeline.app.wish_kinds import lists_its_classes
from pipeline.edit.working import Working
from pipeline.read.values import id_key, loose_key
from stages.learning.features import made_up
from stages.learning.rooms import kinds_of_room
from stages.messages import Message
from stages.problem import Meeting
from stages.week import Calendar

OTHER_ROOMS = "the other rooms"
MOST_GROUPS, MOST_EXAMPLES = 3, 3


def _minutes_of_slots(calendar: Calendar) -> list[int]:
    """The longest first."""
    periods = sorted((end - start for start, end in calendar.periods), reverse=True)
    return periods or [calendar.slot_minutes] * calendar.slots_per_day


def slots_in(calendar: Calendar, hours: float) -> int:
    """The most that never last longer, without the breaks between them."""
    minutes = _minutes_of_slots(calendar)
    return sum(sum(minutes[: at + 1]) <= round(60 * hours) for at in range(len(minutes)))


def _plain(text: str) -> str:
    """Without the signs that part a reply, or that quote it."""
    return id_key(re.sub(r"[\[\]:>|=]", " ", text))


class Offer:
    def __init__(self, working: Working) -> None:
        self.working, self.problem = working, working.project.problem
        self.language = working.project.language

    def classes(self, lecturer: str) -> dict[str, list[Meeting]]:
        """Each with its sections. They include those that the lecturer may be chosen for."""
        found = defaultdict(list)
        for meeting in self.problem.widest.meetings_of.get(("lecturer", lecturer), ()):
            found[meeting.section_of or meeting.id].append(meeting)
        return dict(found)

    def _title(self, id: str, sections: list[Meeting]) -> str:
        first, group = sections[0], self.problem.group
        wholes = (group[each].part_of or each for own in sections for each in own.groups)
        about = [self.language.say(Message(first.type)) if first.type.isalpha() else first.type]
        groups = list(dict.fromkeys(wholes))
        said = ", ".join(about + groups[:MOST_GROUPS])
        if more := len(groups[MOST_GROUPS:]):
            said = self.language.say(Message("{list} and {n} more", list=said, n=more))
        return _plain(f"{first.course or id} ({said})")

    def titles(self, lecturer: str) -> dict[str, str]:
        """No two are alike."""
        titles = {id: self._title(id, own) for id, own in self.classes(lecturer).items()}
        uses = Counter(titles.values())
        return {
            id: title if uses[title] == 1 else f"{title} {_plain(id)}"
            for id, title in titles.items()
        }

    def with_titles(self, lecturer: str, ask: Ask) -> Ask:
        """As the page writes it, so that its classes are found also after their ids change."""
        titles = self.titles(lecturer)
        written = (f"{titles[id]} [{id}]" if id in titles else id for id in ask.meetings)
        return ask._replace(meetings=tuple(written))

    def with_ids(self, lecturer: str, ask: Ask) -> Ask:
        """A class that the lecturer does not have stays as it was written."""
        titles = self.titles(lecturer)
        by_title = {loose_key(title): id for id, title in titles.items()}
        by_id = {id_key(id): id for id in titles}

        def meant(written: str) -> str:
            title, _, id = written.removesuffix("]").partition(" [")
            return by_title.get(loose_key(title)) or by_id.get(id) or written

        return ask._replace(meetings=tuple(dict.fromkeys(map(meant, ask.meetings))))

    def _kinds_by_feature(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for room in self.problem.rooms:
            for feature in filter(None, map(_plain, room.features - made_up(room.features))):
                found[feature].append(room.id)
        return found

    def _kinds_by_name(self) -> dict[str, list[str]]:
        """And those that were learned. No timetable has a say, or each result could change what a
        wish means.
        """
        found = defaultdict(list)
        for id, kind in kinds_of_room(self.problem, ()).items():
            found[_plain(kind) or OTHER_ROOMS].append(id)
        nameless = set(found.get(OTHER_ROOMS, ()))
        for row in filter(lists_its_classes, self.problem.rule_rows):
            if row.rooms and nameless > set(row.rooms):
                found.setdefault(f"like {_plain(row.rooms[0])}", list(row.rooms))
        return found if len(found) > 1 else {}

    @cached_property
    def kinds(self) -> dict[str, tuple[str, ...]]:
        """The rooms of each."""
        found = self._kinds_by_feature() or self._kinds_by_name()
        in_order = sorted(found, key=lambda kind: (kind == OTHER_ROOMS, kind))
        return {kind: tuple(found[kind]) for kind in in_order}

    def _kind_on_the_page(self, kind: str) -> str:
        rooms = self.kinds[kind]
        name = self.language.say(Message(OTHER_ROOMS)) if kind == OTHER_ROOMS else kind
        examples = [*rooms[:MOST_EXAMPLES], *["…"] * (len(rooms) > MOST_EXAMPLES)]
        is_nameless = kind == f"like {_plain(rooms[0])}"
        return ", ".join(examples) if is_nameless else f"{name}: {', '.join(examples)}"

    def _classes_on_the_page(self, lecturer: str) -> list[dict[str, Any]]:
        titles = self.titles(lecturer)
        return [
            {
                "id": id,
                "title": titles[id],
                "hasRoom": not sections[0].no_room,
                "hasSections": len(sections) > 1 and len(sections[0].blocks) == 1,
            }
            for id, sections in self.classes(lecturer).items()
        ]

    def _hours_on_the_page(self, hours: int) -> str:
        """Like `3 (4 × 45 min)`, since a lecturer may think of a period as an hour."""
        calendar = self.problem.calendar
        minutes, *others = set(_minutes_of_slots(calendar))
        if others or minutes == 60:
            return str(hours)
        return f"{hours} ({slots_in(calendar, hours)} × {minutes} min)"

    def for_page(self) -> dict[str, Any]:
        calendar = self.problem.calendar
        limiting = range(1, calendar.slots_per_day)
        hours = (each for each in range(1, 24) if slots_in(calendar, each) in limiting)
        return {
            "days": [(str(each), str(each)) for each in range(1, len(calendar.days))],
            "hours": [(str(each), self._hours_on_the_page(each)) for each in hours],
            "kinds": [(kind, self._kind_on_the_page(kind)) for kind in self.kinds],
            "classes": {id: self._classes_on_the_page(id) for id in self.problem.lecturer},
        }
