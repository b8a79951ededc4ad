"""Quick diagnosis: contradictions that plain counting proves, and what is merely tight."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from stages.checker import check
from stages.domains import Domains, Kind, load_limits, once_a_day, unmet_needs
from stages.explain.wording import state
from stages.problem import Meeting, Problem, Requirement, lacking_features, weeks_meet
from stages.problem.catalogue import CATALOGUE
from stages.support.words import counted, listed
from stages.timetable import Block
from stages.week import bits, span

TIGHT = 0.9
MOST_COUNTED = 1_000_000  # sets of rooms times kinds of block


class Finding(NamedTuple):
    rule: str
    ids: tuple[str, ...]
    text: str
    meetings: tuple[str, ...] = ()  # for a contradiction: meetings that have no timetable even by themselves

    @property
    def fatal(self) -> bool:
        return bool(self.meetings)


def _finding(
    problem: Problem, rule: str, others: list[str], kinds: list[Kind], text: str, fatal: bool = True
) -> Finding:
    meetings = tuple(dict.fromkeys(kind.meeting.id for kind in kinds)) if fatal else ()
    return Finding(rule, problem.own_ids([*meetings, *others]), text, meetings)


def why_no_room(problem: Problem, meeting: Meeting) -> str:
    rows = [s.rule for s in problem.scopes_of.get(meeting.id, ()) if s.rule.name == "in_rooms" and s.rule.hard]
    if rows and any(not unmet_needs(problem, meeting, room) for room in problem.rooms):
        return "no room that suits it is allowed, as " + listed(
            state(problem, Requirement(r.name, "row", r)).text for r in rows
        )
    if not problem.rooms:
        return "there are no rooms"
    unmet = {room.id: unmet_needs(problem, meeting, room) for room in problem.rooms}
    needs = {
        "seats": f"{meeting.size} seats",
        "features": listed(sorted(meeting.features)).replace("|", " or "),
        "location": f"the location {meeting.location}",
        "rooms": "its own list of rooms",
    }
    out = {part: [id for id in unmet if part in unmet[id]] for part in needs}
    clauses = [
        f"{needs[part]} rules out {'every room' if len(ids) == len(unmet) else listed(ids, 4)}"
        for part, ids in out.items()
        if ids
    ]
    room = min(problem.rooms, key=lambda r: (len(unmet[r.id]), -(r.capacity or 0) * ("seats" in unmet[r.id])))
    misses = {
        "seats": f"has {room.capacity} seats",
        "features": f"lacks {listed(lacking_features(meeting, room))}",
        "location": f"is at {room.location or 'no location'}",
        "rooms": "is not on its list",
    }
    nearest = f"the nearest miss is {room.id}, which {listed(misses[part] for part in unmet[room.id])}"
    return f"needing {'; '.join(clauses)}; {nearest}"


def why_no_start(domains: Domains, kind: Kind) -> str:
    calendar, meeting = domains.calendar, kind.meeting
    if kind.length > calendar.slots_per_day:
        return f"a day has only {counted(calendar.slots_per_day, 'slot')}"
    left = calendar.every_day(span(0, calendar.slots_per_day - kind.length + 1))
    causes = []
    for why, taken in sorted(domains.obstacles(meeting, kind.length), key=lambda pair: -(pair[1] & left).bit_count()):
        if taken & left:
            causes.append(state(domains.problem, why).text)
            left &= ~taken
    if left:
        rooms = listed(domains.room_ids(kind.rooms), 6)
        causes.append(
            f"{'at all other times' if causes else 'at every time'} its rooms ({rooms}) are closed or forbidden to it"
        )
    return "; ".join(causes)


def _lone_blocks(domains: Domains) -> Iterator[Finding]:
    problem, why_not = domains.problem, dict[object, str]()
    for meeting in domains.paced(problem.meetings):
        kinds = domains.kinds_of[meeting.id]
        if kinds and not domains.fitting(meeting):
            needs = (meeting.size, meeting.features, meeting.location, meeting.rooms, *domains.single_rules(meeting))
            if needs not in why_not:
                why_not[needs] = why_no_room(problem, meeting)
            yield _finding(problem, "room_fits", [], kinds, f"no room fits {meeting.id}: {why_not[needs]}")
            continue
        for kind in kinds:
            if not kind.starts and not kind.fixed:
                why = why_no_start(domains, kind)
                text = f"{meeting.id} has no possible start for {counted(kind.length, 'slot')}: {why}"
                yield _finding(problem, "availability", [*meeting.lecturers, *meeting.groups], kinds, text)
        if len(meeting.blocks) > 1 and once_a_day(problem, meeting) and all(kind.starts for kind in kinds):
            usable = _reach(kinds)
            days = [name for day, name in enumerate(domains.calendar.days) if domains.calendar.of_day(usable, day)]
            if len(days) < len(meeting.blocks):
                text = (
                    f"{meeting.id} has {len(meeting.blocks)} blocks, one a day at most, but can only use {listed(days)}"
                )
                yield _finding(problem, "one_block_a_day", [], kinds, text)


def _fixed_blocks(domains: Domains) -> Iterator[Finding]:
    """What the fixed blocks break by themselves, no further block can mend."""
    problem = domains.problem
    rows = [kind.fixed for kind in domains.kinds if kind.fixed]
    blocks = tuple(Block(row.meeting, row.day, row.start, row.length, row.room) for row in rows)
    named: set[str] = set()
    for broken in check(problem.with_meetings(row.meeting for row in rows).without_costs(), blocks).broken:
        undecided = broken.requirement[:2] == ("complete", "room") or broken.rule == "in_rooms"
        if not broken.by_absence and not undecided:
            meetings = tuple(dict.fromkeys(block.meeting for block in broken.blocks))
            if broken.rule in CATALOGUE and CATALOGUE[broken.rule].fragile:  # it holds only with all its meetings
                meetings = tuple(dict.fromkeys(row.meeting for row in rows))
            named.update(meetings)
            yield Finding(broken.rule, broken.ids, f"among the fixed blocks, {broken.text}", meetings)
    for kind in domains.kinds:
        if kind.fixed and not kind.starts and kind.meeting.id not in named and domains.fitting(kind.meeting):
            text = state(problem, Requirement("fixed", "row", kind.fixed)).text
            yield _finding(problem, "fixed", [], [kind], f"{text}, when none of its rooms is open to it")


def _reach(kinds: list[Kind]) -> int:
    """The slots that any of these blocks could fill."""
    slots = 0
    for kind in kinds:
        for offset in range(kind.length):
            slots |= kind.starts << offset
    return slots


def _crowds(kinds: list[Kind], reach: list[int]) -> Iterator[tuple[int, list[Kind]]]:
    """Sets of slots, the smallest first, each with the kinds that cannot leave it."""
    own = sorted({reach[kind.index] for kind in kinds}, key=lambda slots: (slots.bit_count(), slots))
    for slots in dict.fromkeys([*own[:20], _reach(kinds)]):
        yield slots, [kind for kind in kinds if not reach[kind.index] & ~slots]


def _hours(problem: Problem, who: str, ids: list[str], loads: list[tuple[list[Kind], int, int]]) -> Iterator[Finding]:
    """Each load is some kinds, the slots that they must lie in, and how many of those can be had."""
    needs = [(sum(kind.count * kind.length for kind in kinds), has, kinds, slots) for kinds, slots, has in loads]
    if over := next((need for need in needs if need[0] > need[1]), None):
        needed, has, kinds, slots = over
        names = listed(dict.fromkeys(kind.meeting.id for kind in kinds), 8)
        when = f", within {problem.calendar.describe(slots)}" if 2 * slots.bit_count() < problem.calendar.slots else ""
        yield _finding(
            problem, "no_overlap", ids, kinds, f"{who} must give {names} {needed} slots, but can give only {has}{when}"
        )
    elif needs[-1][0] >= TIGHT * needs[-1][1] and not all(kind.fixed for kind in needs[-1][2]):
        needed, has, kinds, _ = needs[-1]
        text = f"{who} is booked to {needed / has:.0%}: {needed} of {has} usable slots"
        yield _finding(problem, "no_overlap", ids, kinds, text, fatal=False)


def _in_weeks(problem: Problem, weeks: int) -> str:
    return f"in {when}, " if (when := problem.calendar.in_weeks(weeks)) else ""


def _people_hours(domains: Domains, reach: list[int]) -> Iterator[Finding]:
    problem, calendar = domains.problem, domains.calendar
    for role, id, meetings, _, weeks in domains.paced(problem.attendances):
        kinds = [kind for meeting in meetings for kind in domains.kinds_of[meeting.id] if kind.starts]
        if kinds and problem.holds("no_overlap", role, id):
            limit = (load_limits(problem, id) if role == "lecturer" else {}).get("day", calendar.slots_per_day)
            loads = [
                (
                    inside,
                    slots,
                    sum(min(limit, calendar.of_day(slots, day).bit_count()) for day in range(len(calendar.days))),
                )
                for slots, inside in _crowds(kinds, reach)
            ]
            yield from _hours(problem, _in_weeks(problem, weeks) + f"{role} {id}", [id], loads)


def _room_hours(domains: Domains, reach: list[int], weeks: int) -> Iterator[Finding]:
    wanting = defaultdict(list)
    for kind in domains.kinds:
        if kind.starts and not kind.rooms & domains.shareable and weeks_meet(kind.meeting.weeks, weeks):
            wanting[domains.footprint(kind.rooms)].append(kind)
    condemned: list[int] = []
    most = min(400, 1 + MOST_COUNTED // max(1, len(domains.kinds) * len(domains.problem.distinct_weeks)))
    for rooms in domains.paced(sorted(wanting, key=lambda rooms: (rooms.bit_count(), rooms))[:most]):
        if any(not smaller & ~rooms for smaller in condemned):
            continue
        kinds = [kind for other, those in wanting.items() if not other & ~rooms for kind in those]
        free = [(rooms & ~closed).bit_count() for closed in domains.closed]
        loads = [(inside, slots, sum(free[slot] for slot in bits(slots))) for slots, inside in _crowds(kinds, reach)]
        ids = domains.room_ids(rooms)
        who = f"room {ids[0]}" if len(ids) == 1 else f"the set of rooms {listed(ids, 6)}"
        for finding in _hours(domains.problem, _in_weeks(domains.problem, weeks) + who, ids, loads):
            condemned += [rooms] * finding.fatal
            yield finding


def diagnose(domains: Domains) -> list[Finding]:
    """All findings at once. A fatal one proves that no timetable exists."""
    reach = [_reach([kind]) for kind in domains.kinds]
    found = [
        *_lone_blocks(domains),
        *_fixed_blocks(domains),
        *_people_hours(domains, reach),
        *(finding for weeks in domains.problem.distinct_weeks for finding in _room_hours(domains, reach, weeks)),
    ]
    return list(dict.fromkeys(found))


def oddities(problem: Problem) -> Iterator[Finding]:
    """Data that is legal, but probably does not say what its author meant."""
    late = tuple(group.id for group in problem.groups if group.afternoon)
    if late and not problem.calendar.afternoon:
        yield Finding(
            "afternoon", late, f"the calendar has no afternoon, so every block of {listed(late, 6)} is charged"
        )
    nowhere = tuple(room.id for room in problem.rooms if not room.location)
    if problem.rules.blank_is_a_location and 0 < len(nowhere) < len(problem.rooms):
        yield Finding(
            "one_location", nowhere, f"rooms with no location count as one of their own: {listed(nowhere, 6)}"
        )
