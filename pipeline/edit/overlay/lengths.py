"""A plan's hours against a project's slots, which need not be an hour long."""

import re
from collections import Counter
from math import ceil
from statistics import median

from pipeline.edit.overlay.pairs import Pair, groups_of
from stages.problem import Meeting, Problem

HOUR = range(40, 61)  # the minutes that an hour of teaching may have
NEAR = 0.3  # of an hour
# Where slots differ in length, an import keeps a class as long as it was by such a tag.
_LASTS = re.compile(r"(\d+) minutes in (\d+)")


class Lengths:
    def __init__(self, project: Problem, pairs: list[Pair]) -> None:
        calendar = self.calendar = project.calendar
        starts = range(calendar.slots_per_day)
        self.slot = median(calendar.end_minute(at + 1) - calendar.minute(at) for at in starts)
        tags = (tag for each in project.meetings for tag in each.tags)
        self.lasts = {tag: own for tag in tags if (own := _LASTS.fullmatch(tag))}
        seen = Counter(
            round(self.minutes(pair.held[0]) / pair.hours) for pair in pairs if pair.held
        )
        # A slot of 45 or 90 minutes leaves no doubt. With shorter ones, the classes show it.
        plain = self.slot / ceil(self.slot / max(HOUR))
        shown = next((minutes for minutes, _ in seen.most_common() if minutes in HOUR), max(HOUR))
        self.hour = plain if plain >= min(HOUR) and not self.lasts else shown

    def minutes(self, meeting: Meeting) -> float:
        for tag in self.lasts.keys() & set(meeting.tags):
            return int(self.lasts[tag][1]) * len(meeting.blocks)
        return sum(meeting.blocks) * self.slot

    def hours(self, meeting: Meeting) -> float:
        return self.minutes(meeting) / self.hour

    def _share_of_weeks(self, meeting: Meeting) -> float:
        weeks = meeting.weeks or next(iter(meeting.week_choices), 0)
        return weeks.bit_count() / self.calendar.weeks if weeks else 1

    def _is_about(self, hours: float, pair: Pair) -> bool:
        rounded_up = sum(self.blocks(pair.first)) * self.slot / self.hour
        return abs(hours - pair.hours) < NEAR or (not self.lasts and hours == rounded_up)

    def streams(self, pair: Pair) -> list[list[Meeting]]:
        """The meetings that the same students go to. Several streams are sections."""
        held = pair.held
        are_whole = all(self._is_about(self.hours(each), pair) for each in held)
        if are_whole and len({each.weeks for each in held}) == 1:
            return [[each] for each in held]
        by_group = [tuple(e for e in held if id in e.groups) for id in groups_of(held)]
        return [list(own) for own in dict.fromkeys(by_group)] or [held]

    def hours_of(self, stream: list[Meeting]) -> float:
        """In an average week."""
        return sum(self.hours(each) * self._share_of_weeks(each) for each in stream)

    def is_as_planned(self, stream: list[Meeting], pair: Pair) -> bool:
        """A plan may count a class of some weeks in full, or spread over all weeks."""
        in_full = sum(map(self.hours, stream))
        return self._is_about(in_full, pair) or self._is_about(self.hours_of(stream), pair)

    def blocks(self, planned: Meeting) -> list[int]:
        """In slots. Each is long enough for its share, and no longer than the day."""
        slots = ceil(round(sum(planned.blocks) * self.hour / self.slot, 1))
        count = max(min(slots, len(planned.blocks)), ceil(slots / self.calendar.slots_per_day))
        return [slots // count + (at < slots % count) for at in range(count)]

    def cells(self, planned: Meeting, tags: tuple[str, ...] = ()) -> dict[str, str]:
        """Those of a meeting with these hours, which had these tags."""
        blocks, own = self.blocks(planned), [tag for tag in tags if tag not in self.lasts]
        for tag, lasts in self.lasts.items():
            if all(abs(int(lasts[1]) / self.hour - hours) < NEAR for hours in planned.blocks):
                blocks = [int(lasts[2])] * len(planned.blocks)
                own.append(tag)
                break
        cells = {"blocks": "+".join(map(str, blocks))}
        if len(blocks) > len(self.calendar.days):
            cells["same_day"] = "yes"
        return cells | ({"tags": ";".join(own)} if set(own) != set(tags) else {})

    def is_exact(self, planned: Meeting) -> bool:
        cells = self.cells(planned)
        hours = sum(self.blocks(planned)) * self.slot / self.hour
        return "tags" in cells or (not self.lasts and abs(hours - sum(planned.blocks)) < NEAR)
