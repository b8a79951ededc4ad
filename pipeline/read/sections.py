"""Meetings given several times, and the subgroups that they cut (the thesis's section 4.1)."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from pipeline.errors import Unreadable
from stages.messages import Message, quoted
from stages.problem import Group, Meeting

Share = tuple[str, Fraction, Fraction]  # a group, and the part of it between 0 and 1


def _stretch(students: int, sections: int, number: int) -> tuple[int, int]:
    """Where a section's students begin and end among all."""
    return students * number // sections, students * (number + 1) // sections


def shares(
    meeting: Meeting, sections: int, groups: dict[str, Group], counted: set[str]
) -> list[list[Share]]:
    """For each section, the parts of groups that it takes: its n-th of the students, in the order
    of the groups.

    The size of a `counted` group is that of its list. While it is too short, it is cut evenly.
    """
    sizes = [groups[id].size for id in meeting.groups]
    if sizes == [0] or (len(sizes) == 1 and meeting.groups[0] in counted and sizes[0] < sections):
        sizes = [sections]
    if 0 in sizes:
        group = quoted(meeting.groups[sizes.index(0)])
        raise Unreadable(
            Message("sections need the size of each group, and {group} has none", group=group)
        )
    if 0 < sum(sizes) < sections:
        raise Unreadable(
            Message("{n} sections are more than its {size} students", n=sections, size=sum(sizes))
        )
    found: list[list[Share]] = []
    for number in range(sections):
        first, last = _stretch(sum(sizes), sections, number)
        found.append([])
        for id, size in zip(meeting.groups, sizes, strict=True):
            if first < size and last > 0:
                found[-1].append(
                    (id, Fraction(max(first, 0), size), Fraction(min(last, size), size))
                )
            first, last = first - size, last - size
    return found


class Sections:
    def __init__(self, groups: dict[str, Group], taken: dict[str, list[list[Share]]]) -> None:
        """`taken` holds the shares of each meeting that has sections."""
        self.taken = taken
        cuts: dict[str, set[Fraction]] = defaultdict(lambda: {Fraction(0), Fraction(1)})
        for sections in taken.values():
            for id, first, last in (share for section in sections for share in section):
                cuts[id] |= {first, last}
        self.parts: dict[str, list[tuple[Fraction, Group]]] = {}
        for id, group in groups.items():
            self.parts[id] = []
            for number, (first, last) in enumerate(pairwise(sorted(cuts.get(id, ()))), 1):
                size = int((last - first) * group.size)
                part = replace(group, id=f"{id}/{number}", size=size, part_of=id)
                self.parts[id].append((first, part))
            if len(self.parts[id]) < 2:
                self.parts[id] = [(Fraction(0), group)]

    def groups(self) -> list[Group]:
        return [group for parts in self.parts.values() for _, group in parts]

    def subgroups(self, ids: tuple[str, ...]) -> tuple[str, ...]:
        """The ids with each group that is cut replaced by its subgroups."""
        parts = (
            [part.id for _, part in self.parts[id]] if id in self.parts else [id] for id in ids
        )
        return tuple(dict.fromkeys(id for some in parts for id in some))

    def meetings(self, meeting: Meeting) -> list[Meeting]:
        if meeting.id not in self.taken:
            groups = self.subgroups(meeting.groups) if self.taken else meeting.groups
            return [meeting if groups == meeting.groups else replace(meeting, groups=groups)]
        return [self._section(meeting, number) for number in range(len(self.taken[meeting.id]))]

    def _section(self, meeting: Meeting, number: int) -> Meeting:
        sections = self.taken[meeting.id]
        groups = tuple(
            part.id
            for id, first, last in sections[number]
            for at, part in self.parts[id]
            if first <= at < last
        )
        begin, end = _stretch(meeting.size, len(sections), number)
        id = f"{meeting.id}/{number + 1}"
        return replace(meeting, id=id, section_of=meeting.id, groups=groups, size=end - begin)
