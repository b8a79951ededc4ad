"""Quick diagnosis: contradictions that plain counting proves, and what is merely tight."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import reduce
from heapq import nlargest
from operator import or_
from typing import NamedTuple

from stages.checker import check
from stages.domains import Domains, Kind, load_limits, once_a_day
from stages.explain.obstacles import why_no_room, why_no_start
from stages.explain.wording import state
from stages.messages import Message, counted, listed
from stages.problem import Meeting, Problem, Requirement, weeks_meet
from stages.problem.catalogue import CATALOGUE, ON_CHOICES
from stages.problem.needs import needs, unmet_needs
from stages.problem.pins import Pin
from stages.problem.scopes import Scope
from stages.support.phrases import about, meetings_named
from stages.support.sentences import asked_of, named
from stages.timetable import Block
from stages.week import bits, slots_filled

TIGHT = 0.9
MOST_COUNTED = 1_000_000  # sets of rooms times kinds of block
ON_ITS_OWN = ("sections", *ON_CHOICES)  # findings of these rules need no narrowing down


class Finding(NamedTuple):
    rule: str
    ids: tuple[str, ...]
    message: Message
    # For a contradiction: meetings that have no timetable even by themselves.
    meetings: tuple[str, ...] = ()
    rests_on: tuple[Requirement, ...] = ()  # the one that is most to blame first

    @property
    def text(self) -> str:
        return str(self.message)

    @property
    def fatal(self) -> bool:
        return bool(self.meetings)

    def as_json(self) -> dict[str, object]:
        return {"rule": self.rule, "ids": list(self.ids), "text": self.text}


def _contradiction(
    problem: Problem, rule: str, kinds: list[Kind], said: Message, *others: str
) -> Finding:
    meetings = tuple(dict.fromkeys(kind.meeting.id for kind in kinds))
    return Finding(rule, problem.own_ids([*meetings, *others]), said, meetings)


def _obstacles(domains: Domains, kind: Kind) -> tuple[Requirement, ...]:
    """What takes starts from a block, and first what takes most."""
    taken = {why: starts for why, starts in domains.obstacles(kind.meeting, kind.length) if starts}
    return tuple(sorted(taken, key=lambda why: -taken[why].bit_count()))


def _too_few_starts(domains: Domains, meeting: Meeting) -> Iterator[Finding]:
    problem = domains.problem
    calendar = domains.calendar
    kinds = domains.kinds_of[meeting.id]
    for kind in kinds:
        if not kind.starts and not kind.fixed:
            slots, why = counted(kind.length, "slot"), why_no_start(domains, kind)
            key = "{meeting} has no possible start for {slots}: {why}"
            said = about(meeting.id, key, slots=slots, why=why)
            persons = (*meeting.lecturers, *meeting.groups)
            found = _contradiction(problem, "availability", kinds, said, *persons)
            is_too_long = kind.length > calendar.slots_per_day
            yield found._replace(rests_on=() if is_too_long else _obstacles(domains, kind))
    blocks = len(meeting.blocks)
    if blocks > 1 and once_a_day(problem, meeting) and all(kind.starts for kind in kinds):
        usable = _reach(kinds)
        days = [name for day, name in enumerate(calendar.days) if calendar.of_day(usable, day)]
        if len(days) < blocks:
            key = "{meeting} has {n} blocks, one a day at most, but can only use {days}"
            said = about(meeting.id, key, n=blocks, days=listed(days))
            found = _contradiction(problem, "one_block_a_day", kinds, said)
            yield found._replace(rests_on=_obstacles(domains, kinds[0]))


def _lone_blocks(domains: Domains) -> Iterator[Finding]:
    """Meetings that have no place even with the week to themselves."""
    problem = domains.problem
    reasons: dict[object, Message] = {}
    for meeting in domains.paced(problem.meetings):
        kinds = domains.kinds_of[meeting.id]
        if not kinds or domains.fitting(meeting):
            yield from _too_few_starts(domains, meeting)
            continue
        waived = problem.waived.rooms_of(meeting)
        wants = (*needs(problem, meeting), *domains.single_rows(meeting), *waived)
        if wants not in reasons:
            reasons[wants] = why_no_room(problem, meeting)
        said = about(meeting.id, "no room fits {meeting}: {why}", why=reasons[wants])
        missed = Counter(
            part for room in problem.rooms for part in unmet_needs(problem, meeting, room)
        )
        unmet = (Requirement("room_fits", part, meeting.id) for part, _ in missed.most_common())
        yield _contradiction(problem, "room_fits", kinds, said)._replace(rests_on=tuple(unmet))


def _fixed_blocks(domains: Domains) -> Iterator[Finding]:
    """What the fixed blocks break by themselves, no further block can mend."""
    problem = domains.problem
    rows = [kind.fixed for kind in domains.kinds if kind.fixed]
    blocks = tuple(Block(row.meeting, row.day, row.start, row.length, row.room) for row in rows)
    part = problem.with_meetings(row.meeting for row in rows).without_costs()
    blamed: set[str] = set()
    for broken in check(part, blocks).broken:
        undecided = broken.lacks_only_a_room and broken.rule != "fixed"
        if not broken.by_absence and not undecided:
            # A fragile rule holds only with all its meetings.
            is_fragile = broken.rule in CATALOGUE and CATALOGUE[broken.rule].fragile
            at_fault = blocks if is_fragile else broken.blocks
            meetings = tuple(dict.fromkeys(block.meeting for block in at_fault))
            blamed.update(meetings)
            own = [row for row, block in zip(rows, blocks, strict=True) if block in at_fault]
            key = "among the fixed blocks, {fault}"
            if any(isinstance(row, Pin) for row in own):
                key = "among the pinned blocks, {fault}"
            causes = tuple(Requirement("fixed", "row", row) for row in own)
            said = Message(key, fault=broken.message)
            yield Finding(broken.rule, broken.ids, said, meetings, causes)
    for kind in (kind for kind in domains.kinds if not kind.starts):
        if kind.fixed and kind.meeting.id not in blamed and domains.fitting(kind.meeting):
            cause = Requirement("fixed", "row", kind.fixed)
            fixed = state(problem, cause).message
            said = Message("{fixed}, when none of its rooms is open to it", fixed=fixed)
            yield _contradiction(problem, "fixed", [kind], said)._replace(rests_on=(cause,))


def _reach(kinds: list[Kind]) -> int:
    """The slots that any of these blocks could fill."""
    return reduce(or_, (slots_filled(kind.starts, kind.length) for kind in kinds), 0)


def _crowds(kinds: list[Kind], reach: list[int]) -> Iterator[tuple[int, list[Kind]]]:
    """Sets of slots, the smallest first, each with the kinds that cannot leave it."""
    own = sorted(
        {reach[kind.index] for kind in kinds}, key=lambda slots: (slots.bit_count(), slots)
    )
    for slots in dict.fromkeys([*own[:20], _reach(kinds)]):
        yield slots, [kind for kind in kinds if not reach[kind.index] & ~slots]


class _Load(NamedTuple):
    """Blocks that must all lie within some slots."""

    kinds: list[Kind]
    slots: int  # a week mask
    offered: int  # how many taught slots fit into it

    @property
    def needed(self) -> int:
        return sum(kind.count * kind.length for kind in self.kinds)


def _hours(
    problem: Problem, who: Message, ids: list[str], weeks: int, loads: list[_Load]
) -> Iterator[Finding]:
    """The first load that does not fit, or else a warning if the last, which is everything, is
    tight.
    """
    calendar = problem.calendar
    load = next((load for load in loads if load.needed > load.offered), loads[-1])
    if load.needed < TIGHT * load.offered:
        return
    if when := calendar.weeks_named(weeks):
        who = Message("in {weeks}, {who}", weeks=when, who=who)
    counts = {"who": who, "needed": load.needed, "offered": load.offered}
    if load.needed > load.offered:
        key = "{who} must give {meetings} {needed} slots, but can give only {offered}"
        meetings = meetings_named(dict.fromkeys(kind.meeting.id for kind in load.kinds), 8)
        said = Message(key, meetings=meetings, **counts)
        if 2 * load.slots.bit_count() < calendar.slots:
            said = Message("{lack}, within {when}", lack=said, when=calendar.describe(load.slots))
        yield _contradiction(problem, "no_overlap", load.kinds, said, *ids)
    elif not all(kind.fixed for kind in load.kinds):
        key = "{who} is booked to {share:.0%}: {needed} of {offered} usable slots"
        said = Message(key, share=load.needed / load.offered, **counts)
        yield Finding("no_overlap", problem.own_ids(ids), said)


def _strictest(
    problem: Problem, person: tuple[str, str], meetings: tuple[Meeting, ...], *functions: str
) -> list[Scope]:
    """The person's hard row of these rules that counts all their slots and allows least, if any."""
    ids = {meeting.id for meeting in meetings}
    own = (
        scope
        for scope in problem.scopes_of.get(meetings[0].id, ())
        if scope.person == person and scope.rule.function in functions
        if scope.row.hard and scope.row.when is None and ids.issubset(scope.meetings)
    )
    return sorted(own, key=lambda scope: scope.value)[:1]


def _people_hours(domains: Domains, reach: list[int]) -> Iterator[Finding]:
    problem, calendar = domains.problem, domains.calendar
    days = range(len(calendar.days))
    for role, id, meetings, _, weeks in domains.paced(problem.attendances):
        kinds = [kind for each in meetings for kind in domains.kinds_of[each.id] if kind.starts]
        if not kinds or not problem.holds("no_overlap", role, id):
            continue
        limits = load_limits(problem, id) if role == "lecturer" else {}
        on_slots = _strictest(problem, (role, id), meetings, "max_slots", "max_span")
        on_days = _strictest(problem, (role, id), meetings, "max_days")
        limit = min([limits.get("day", calendar.slots_per_day), *(each.value for each in on_slots)])
        most_days, loads = min([len(days), *(each.value for each in on_days)]), []
        for slots, inside in _crowds(kinds, reach):
            by_day = (min(limit, calendar.of_day(slots, day).bit_count()) for day in days)
            loads.append(_Load(inside, slots, sum(nlargest(most_days, by_day))))
        rules = [*on_days, *(each for each in on_slots if each.value == limit)]
        causes = (*(each.requirement for each in rules), Requirement("availability", role, id))
        for finding in _hours(problem, named(role, id), [id], weeks, loads):
            if rules:
                asked = listed(asked_of(problem, scope) for scope in rules)
                said = Message("{lack}, where {rules}", lack=finding.message, rules=asked)
                finding = finding._replace(message=said)
            yield finding._replace(rests_on=causes)


def _room_hours(domains: Domains, reach: list[int], weeks: int) -> Iterator[Finding]:
    problem, wanting = domains.problem, defaultdict(list)
    for kind in domains.kinds:
        takes_a_room = not kind.rooms & domains.shareable
        if kind.starts and takes_a_room and weeks_meet(kind.meeting.weeks, weeks):
            wanting[domains.footprint(kind.rooms)].append(kind)
    most = min(400, 1 + MOST_COUNTED // max(1, len(domains.kinds) * len(problem.distinct_weeks)))
    smallest = sorted(wanting, key=lambda rooms: (rooms.bit_count(), rooms))[:most]
    condemned: list[int] = []  # sets of rooms that are too few; a larger one adds nothing
    for rooms in domains.paced(smallest):
        if any(not smaller & ~rooms for smaller in condemned):
            continue
        kinds = [kind for other, those in wanting.items() if not other & ~rooms for kind in those]
        # A joined room may be open to a meeting that is forbidden its parts.
        fitting = reduce(or_, (kind.rooms for kind in kinds))
        shut = domains.shut_to_all(kind.meeting for kind in kinds)
        free = [domains.footprint(fitting & ~then).bit_count() for then in shut]
        loads = [
            _Load(inside, slots, sum(free[slot] for slot in bits(slots)))
            for slots, inside in _crowds(kinds, reach)
        ]
        ids = domains.room_ids(rooms)
        key = "room {rooms}" if len(ids) == 1 else "the set of rooms {rooms}"
        for finding in _hours(problem, Message(key, rooms=listed(ids, 6)), ids, weeks, loads):
            if finding.fatal:
                condemned.append(rooms)
            causes = tuple(Requirement("no_overlap", "room", id) for id in ids)
            yield finding._replace(rests_on=causes)


def diagnose(domains: Domains) -> list[Finding]:
    """All findings at once. A fatal one proves that no timetable exists."""
    reach = [_reach([kind]) for kind in domains.kinds]
    found = [*_lone_blocks(domains), *_fixed_blocks(domains), *_people_hours(domains, reach)]
    for weeks in domains.problem.distinct_weeks:
        found += _room_hours(domains, reach, weeks)
    return list(dict.fromkeys(found))
