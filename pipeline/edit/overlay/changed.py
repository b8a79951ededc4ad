"""How a meeting that stays differs from the plan. What the plan does not say, it keeps."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import ceil

from pipeline.edit.overlay.cells import Change, Rows
from pipeline.edit.overlay.lengths import Lengths
from pipeline.edit.overlay.names import people_of
from pipeline.edit.overlay.pairs import Pair, Pairing, all_people_of, groups_of
from pipeline.read.listing.plan.vocabulary import LECTURE
from stages.messages import Message, listed
from stages.problem import Meeting

NOBODY = Message("nobody")


@dataclass
class Context:
    pairing: Pairing
    lengths: Lengths
    sections: Mapping[str, int]  # of the project's meetings that have several
    planned_sections: Mapping[str, int]
    limits: Mapping[str, int]  # the students that fit a kind of class, if the user has not said
    sized: set[str]  # the kinds of which the user has said it


def named(meetings: list[Meeting]) -> Message:
    first = meetings[0]
    ids = listed((each.id for each in meetings), 3)
    return Message(
        "{course}, {type} ({ids})", course=first.course or first.id, type=first.type, ids=ids
    )


def people_cell(people: list[str], is_choice: bool) -> str:
    return ("|" if is_choice else ";").join(people)


def without_groups(meeting: Meeting, groups: set[str]) -> Rows:
    return {meeting.id: {"groups": ";".join(id for id in meeting.groups if id not in groups)}}


class Staying:
    def __init__(self, pair: Pair, context: Context) -> None:
        self.pair, self.context, self.held = pair, context, pair.held
        self.kind = context.pairing.kind_of(pair.first)
        self.streams = context.lengths.streams(pair)
        self.count = sum(context.sections.get(own[0].id, 1) for own in self.streams)
        covered = context.pairing.covered
        # Students of other programmes keep their classes, and their seats.
        self.others = [id for id in groups_of(self.held) if id not in covered]

    def _change(
        self,
        what: str,
        how: Message,
        rows: Rows,
        deleted: tuple[str, ...] = (),
        is_ticked: bool = True,
    ) -> Change:
        message = Message("{meeting}: {how}", meeting=named(self.held), how=how)
        return Change(f"{what} {self.held[0].id}", "changed", message, rows, deleted, {}, is_ticked)

    def _hours(self) -> Iterator[Change]:
        lengths, pair = self.context.lengths, self.pair
        wrong = [own for own in self.streams if not lengths.is_as_planned(own, pair)]
        if not wrong:
            return
        rows, deleted = {}, []
        for first, *rest in wrong:
            rows[first.id] = lengths.cells(pair.first, first.tags) | ({"weeks": ""} if rest else {})
            deleted += [each.id for each in rest]
        before = round(lengths.hours_of(wrong[0]), 1)
        how = Message("hours a week {old:g} → {new}", old=before, new=pair.hours)
        # Groups that have only some of these classes together cannot be given new hours by rule.
        is_plain = sum(map(len, self.streams)) == len(self.held)
        yield self._change("hours", how, rows, tuple(dict.fromkeys(deleted)), is_plain)

    def _names_its_people(self) -> bool:
        """Without assistants, a plan names the lecturer for all classes, whoever gives them."""
        people, pairing = set(all_people_of(self.pair.planned)), self.context.pairing
        lectures = [
            pair
            for pair in pairing.all_pairs()
            if pair.first.course == self.pair.first.course and pair.first.type == LECTURE
        ]
        if self.kind == LECTURE or people != set(all_people_of([p.first for p in lectures])):
            return bool(people)
        lecturers = all_people_of([each for pair in lectures for each in pair.held])
        return bool(people) and set(all_people_of(self.held)) <= set(lecturers)

    def _people(self) -> list[str]:
        return all_people_of(self.pair.planned if self._names_its_people() else self.held)

    def _is_choice(self) -> bool:
        return self.kind != LECTURE and len(self._people()) > 1

    def _about_people(self) -> Message | None:
        old, new = all_people_of(self.held), self._people()
        if set(old) == set(new):
            return None
        return Message("lecturers {old} → {new}", old=listed(old) or NOBODY, new=listed(new))

    def _lecturers(self) -> Iterator[Change]:
        if not (how := self._about_people()):
            return
        new = self._people()
        leaving = [each for each in self.held if not set(people_of(each)) <= set(new)]
        coming = [id for id in new if id not in all_people_of(self.held)]
        # Newcomers take the classes of those who leave, and the others keep theirs.
        takes_over = coming and len(leaving) < len(self.held) and leaving
        cell = people_cell(coming if takes_over else new, self._is_choice())
        yield self._change(
            "lecturers", how, {e.id: {"lecturers": cell} for e in leaving or self.held}
        )

    def _groups(self) -> Iterator[Change]:
        old, planned, names = groups_of(self.held), self.pair.groups, self.context.pairing.names
        if not planned:
            return
        # Where only a part of a group had the class, the plan's group is there.
        wholes = [each.ours for each in names.matches.values() if each.role == "group"]
        there = {id for own in wholes if set(own) & set(old) for id in own}
        coming = [id for id in planned if id not in {*old, *there}]
        going = set(old) - set(planned) - set(self.others)
        if not coming and not going:
            return
        left = {each.id: [id for id in each.groups if id not in going] for each in self.held}
        for each in self.streams[0]:
            left[each.id] += coming
        rows = {id: {"groups": ";".join(own)} for id, own in left.items() if own}
        new = [*(id for id in old if id not in going), *coming]
        how = Message("groups {old} → {new}", old=listed(old) or NOBODY, new=listed(new))
        deleted = tuple(each.id for each in self.held if each.groups and not left[each.id])
        yield self._change("groups", how, rows, deleted)

    def _size(self) -> Iterator[Change]:
        size, old = self.pair.size, sum(own[0].size for own in self.streams)
        if not size or self.others or size == old:
            return
        share = ceil(size / len(self.streams))
        if all(own[0].size == share for own in self.streams):
            return
        sizes = self.context.pairing.names.project.group
        follows = all(
            e.groups and e.size == sum(sizes[id].size for id in e.groups) for e in self.held
        )
        if follows and self._is_for_whole_groups():
            return  # the groups' sizes say it
        how = Message("students {old} → {new}", old=old, new=size)
        yield self._change("size", how, {each.id: {"size": str(share)} for each in self.held})

    def _is_for_whole_groups(self) -> bool:
        plan = self.context.pairing.names.plan
        own = [plan.meeting[each.id] for each in self.pair.planned]
        return all(each.size == sum(plan.group[id].size for id in each.groups) for each in own)

    def _sections_needed(self) -> int:
        """Unless the user has said how many fit, only more students than before ask for more."""
        context, pair = self.context, self.pair
        planned = sum(context.planned_sections.get(each.id, 1) for each in pair.planned)
        if self.kind in context.sized and pair.size:
            return planned
        largest = max(each.size / context.sections.get(each.id, 1) for each in self.held)
        if not largest or self.kind not in context.limits:
            return self.count
        return max(self.count, ceil(pair.size / max(largest, context.limits[self.kind])))

    def _as_one_row(self, count: int, is_ticked: bool) -> Change:
        first, *rest = self.held
        cells = {"sections": str(count) if count > 1 else ""}
        how = Message("sections {old} → {new}", old=self.count, new=count)
        if rest:
            cells |= self.context.lengths.cells(self.pair.first, first.tags)
            cells["groups"] = ";".join(self.pair.groups or groups_of(self.held))
            cells["lecturers"] = people_cell(self._people(), self._is_choice())
            cells |= {"size": str(self.pair.size or ""), "weeks": ""}
            how = Message(
                "{sections}, in one row, with {hours} hours a week and by {people}",
                sections=how,
                hours=self.pair.hours,
                people=listed(self._people()) or NOBODY,
            )
        return self._change(
            "sections", how, {first.id: cells}, tuple(e.id for e in rest), is_ticked
        )

    def changes(self) -> Iterator[Change]:
        count = self.count if self.others else self._sections_needed()
        if count != self.count and len(self.held) > 1:
            yield self._as_one_row(count, is_ticked=True)
            return
        for changes in (self._hours, self._lecturers, self._groups, self._size):
            yield from changes()
        if count != self.count:
            yield self._as_one_row(count, is_ticked=True)
        elif self.kind == LECTURE and self.count > len(self.pair.planned) and not self.others:
            yield self._as_one_row(1, is_ticked=False)  # the plan has one lecture for them all
