"""Quick diagnosis: contradictions that plain counting proves, and what is merely tight."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from stages.checker import check
from stages.domains import Domains, Kind, load_limits, once_a_day, unmet_needs
from stages.explain.wording import state
from stages.messages import Message, counted, listed
from stages.problem import Meeting, Problem, Requirement, Room, lacking_features, weeks_meet
from stages.problem.catalogue import CATALOGUE
from stages.timetable import Block
from stages.week import bits, span

TIGHT = 0.9
MOST_COUNTED = 1_000_000  # sets of rooms times kinds of block


class Finding(NamedTuple):
    rule: str
    ids: tuple[str, ...]
    message: Message
    # For a contradiction: meetings that have no timetable even by themselves.
    meetings: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        return str(self.message)

    @property
    def fatal(self) -> bool:
        return bool(self.meetings)

    def as_json(self) -> dict[str, object]:
        return {"rule": self.rule, "ids": list(self.ids), "text": self.text}


def _finding(
    problem: Problem, rule: str, others: list[str], kinds: list[Kind], text: str, fatal: bool = True
) -> Finding:
    meetings = tuple(dict.fromkeys(kind.meeting.id for kind in kinds)) if fatal else ()
    return Finding(rule, problem.own_ids([*meetings, *others]), text, meetings)


def _nearest_miss(problem: Problem, meeting: Meeting, unmet: dict[str, list[str]]) -> str:
    def distance(room: Room) -> tuple[int, int]:
        seats = room.capacity or 0 if "seats" in unmet[room.id] else 0
        return len(unmet[room.id]), -seats

    room = min(problem.rooms, key=distance)
    misses = {
        "seats": f"has {room.capacity} seats",
        "features": f"lacks {listed(lacking_features(meeting, room))}",
        "location": f"is at {room.location or 'no location'}",
        "rooms": "is not on its list",
    }
    return f"the nearest miss is {room.id}, which {listed(misses[part] for part in unmet[room.id])}"


def why_no_room(problem: Problem, meeting: Meeting) -> str:
    if not problem.rooms:
        return "there are no rooms"
    unmet = {room.id: unmet_needs(problem, meeting, room) for room in problem.rooms}
    own = (scope.row for scope in problem.scopes_of.get(meeting.id, ()))
    rows = [row for row in own if row.name == "in_rooms" and row.hard]
    if rows and not all(unmet.values()):
        texts = (state(problem, Requirement(row.name, "row", row)).text for row in rows)
        return f"no room that suits it is allowed, as {listed(texts)}"
    needs = {
        "seats": f"{meeting.size} seats",
        "features": str(listed(sorted(meeting.features))).replace("|", " or "),
        "location": f"the location {meeting.location}",
        "rooms": "its own list of rooms",
    }
    clauses = []
    for part, need in needs.items():
        if ids := [id for id in unmet if part in unmet[id]]:
            clauses.append(
                f"{need} rules out {'every room' if len(ids) == len(unmet) else listed(ids, 4)}"
            )
    return f"needing {'; '.join(clauses)}; {_nearest_miss(problem, meeting, unmet)}"


def why_no_start(domains: Domains, kind: Kind) -> str:
    calendar, meeting = domains.calendar, kind.meeting
    if kind.length > calendar.slots_per_day:
        return f"a day has only {counted(calendar.slots_per_day, 'slot')}"
    left = calendar.every_day(span(0, calendar.slots_per_day - kind.length + 1))
    causes = []
    for why, taken in sorted(
        domains.obstacles(meeting, kind.length), key=lambda pair: -(pair[1] & left).bit_count()
    ):
        if taken & left:
            causes.append(state(domains.problem, why).text)
            left &= ~taken
    if left:
        rooms = listed(domains.room_ids(kind.rooms), 6)
        causes.append(
            f"{'at all other times' if causes else 'at every time'} its rooms ({rooms}) are closed"
            " or forbidden to it"
        )
    return "; ".join(causes)


def _too_few_starts(domains: Domains, meeting: Meeting) -> Iterator[Finding]:
    problem, calendar, kinds = domains.problem, domains.calendar, domains.kinds_of[meeting.id]
    for kind in kinds:
        if not kind.starts and not kind.fixed:
            text = (
                f"{meeting.id} has no possible start for {counted(kind.length, 'slot')}:"
                f" {why_no_start(domains, kind)}"
            )
            yield _finding(
                problem, "availability", [*meeting.lecturers, *meeting.groups], kinds, text
            )
    if (
        len(meeting.blocks) > 1
        and once_a_day(problem, meeting)
        and all(kind.starts for kind in kinds)
    ):
        usable = _reach(kinds)
        days = [name for day, name in enumerate(calendar.days) if calendar.of_day(usable, day)]
        if len(days) < len(meeting.blocks):
            text = (
                f"{meeting.id} has {len(meeting.blocks)} blocks, one a day at most,"
                f" but can only use {listed(days)}"
            )
            yield _finding(problem, "one_block_a_day", [], kinds, text)


def _lone_blocks(domains: Domains) -> Iterator[Finding]:
    """Meetings that have no place even with the week to themselves."""
    problem = domains.problem
    reasons: dict[object, str] = {}
    for meeting in domains.paced(problem.meetings):
        kinds = domains.kinds_of[meeting.id]
        if not kinds or domains.fitting(meeting):
            yield from _too_few_starts(domains, meeting)
            continue
        needs = (
            meeting.size,
            meeting.features,
            meeting.location,
            meeting.rooms,
            *domains.single_rows(meeting),
        )
        if needs not in reasons:
            reasons[needs] = why_no_room(problem, meeting)
        yield _finding(
            problem, "room_fits", [], kinds, f"no room fits {meeting.id}: {reasons[needs]}"
        )


def _fixed_blocks(domains: Domains) -> Iterator[Finding]:
    """What the fixed blocks break by themselves, no further block can mend."""
    problem = domains.problem
    rows = [kind.fixed for kind in domains.kinds if kind.fixed]
    blocks = tuple(Block(row.meeting, row.day, row.start, row.length, row.room) for row in rows)
    named: set[str] = set()
    for broken in check(
        problem.with_meetings(row.meeting for row in rows).without_costs(), blocks
    ).broken:
        undecided = broken.lacks_only_a_room and broken.rule != "fixed"
        if not broken.by_absence and not undecided:
            meetings = tuple(dict.fromkeys(block.meeting for block in broken.blocks))
            if broken.rule in CATALOGUE and CATALOGUE[broken.rule].fragile:
                # It holds only with all its meetings.
                meetings = tuple(dict.fromkeys(row.meeting for row in rows))
            named.update(meetings)
            yield Finding(
                broken.rule, broken.ids, f"among the fixed blocks, {broken.text}", meetings
            )
    for kind in domains.kinds:
        if (
            kind.fixed
            and not kind.starts
            and kind.meeting.id not in named
            and domains.fitting(kind.meeting)
        ):
            text = state(problem, Requirement("fixed", "row", kind.fixed)).text
            yield _finding(
                problem, "fixed", [], [kind], f"{text}, when none of its rooms is open to it"
            )


def _reach(kinds: list[Kind]) -> int:
    """The slots that any of these blocks could fill."""
    slots = 0
    for kind in kinds:
        for offset in range(kind.length):
            slots |= kind.starts << offset
    return slots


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


def _hours(problem: Problem, who: str, ids: list[str], loads: list[_Load]) -> Iterator[Finding]:
    """The first load that does not fit, or else a warning if the last, which is everything, is
    tight.
    """
    for load in loads:
        if load.needed > load.offered:
            names = listed(dict.fromkeys(kind.meeting.id for kind in load.kinds), 8)
            text = f"{who} must give {names} {load.needed} slots, but can give only {load.offered}"
            if 2 * load.slots.bit_count() < problem.calendar.slots:
                text += f", within {problem.calendar.describe(load.slots)}"
            yield _finding(problem, "no_overlap", ids, load.kinds, text)
            return
    whole = loads[-1]
    if whole.needed >= TIGHT * whole.offered and not all(kind.fixed for kind in whole.kinds):
        text = (
            f"{who} is booked to {whole.needed / whole.offered:.0%}:"
            f" {whole.needed} of {whole.offered} usable slots"
        )
        yield _finding(problem, "no_overlap", ids, whole.kinds, text, fatal=False)


def _in_weeks(problem: Problem, weeks: int) -> str:
    return f"in {when}, " if (when := problem.calendar.in_weeks(weeks)) else ""


def _people_hours(domains: Domains, reach: list[int]) -> Iterator[Finding]:
    problem, calendar = domains.problem, domains.calendar
    for role, id, meetings, _, weeks in domains.paced(problem.attendances):
        kinds = [
            kind for meeting in meetings for kind in domains.kinds_of[meeting.id] if kind.starts
        ]
        if kinds and problem.holds("no_overlap", role, id):
            limit = (load_limits(problem, id) if role == "lecturer" else {}).get(
                "day", calendar.slots_per_day
            )
            loads = []
            for slots, inside in _crowds(kinds, reach):
                by_day = (
                    calendar.of_day(slots, day).bit_count() for day in range(len(calendar.days))
                )
                loads.append(_Load(inside, slots, sum(min(limit, count) for count in by_day)))
            yield from _hours(problem, _in_weeks(problem, weeks) + f"{role} {id}", [id], loads)


def _room_hours(domains: Domains, reach: list[int], weeks: int) -> Iterator[Finding]:
    wanting = defaultdict(list)
    for kind in domains.kinds:
        if (
            kind.starts
            and not kind.rooms & domains.shareable
            and weeks_meet(kind.meeting.weeks, weeks)
        ):
            wanting[domains.footprint(kind.rooms)].append(kind)
    condemned: list[
        int
    ] = []  # sets of rooms that are too few; a larger set that holds one adds nothing
    most = min(
        400, 1 + MOST_COUNTED // max(1, len(domains.kinds) * len(domains.problem.distinct_weeks))
    )
    for rooms in domains.paced(
        sorted(wanting, key=lambda rooms: (rooms.bit_count(), rooms))[:most]
    ):
        if any(not smaller & ~rooms for smaller in condemned):
            continue
        kinds = [kind for other, those in wanting.items() if not other & ~rooms for kind in those]
        free = [(rooms & ~closed).bit_count() for closed in domains.closed]
        loads = [
            _Load(inside, slots, sum(free[slot] for slot in bits(slots)))
            for slots, inside in _crowds(kinds, reach)
        ]
        ids = domains.room_ids(rooms)
        who = f"room {ids[0]}" if len(ids) == 1 else f"the set of rooms {listed(ids, 6)}"
        for finding in _hours(domains.problem, _in_weeks(domains.problem, weeks) + who, ids, loads):
            if finding.fatal:
                condemned.append(rooms)
            yield finding


def diagnose(domains: Domains) -> list[Finding]:
    """All findings at once. A fatal one proves that no timetable exists."""
    reach = [_reach([kind]) for kind in domains.kinds]
    found = [
        *_lone_blocks(domains),
        *_fixed_blocks(domains),
        *_people_hours(domains, reach),
        *(
            finding
            for weeks in domains.problem.distinct_weeks
            for finding in _room_hours(domains, reach, weeks)
        ),
    ]
    return list(dict.fromkeys(found))


def oddities(problem: Problem) -> Iterator[Finding]:
    """Data that is legal, but probably does not say what its author meant."""
    late = tuple(group.id for group in problem.groups if group.afternoon)
    if late and not problem.calendar.afternoon:
        yield Finding(
            "afternoon",
            late,
            f"the calendar has no afternoon, so every block of {listed(late, 6)} is charged",
        )
    nowhere = tuple(room.id for room in problem.rooms if not room.location)
    if problem.rules.blank_is_a_location and 0 < len(nowhere) < len(problem.rooms):
        yield Finding(
            "one_location",
            nowhere,
            f"rooms with no location count as one of their own: {listed(nowhere, 6)}",
        )
