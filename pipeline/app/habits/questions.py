"""What no file shows. Each thing is asked only while the project lacks it."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from pipeline.app import rules, settings
from pipeline.app.habits.imported import Imported
from pipeline.app.habits.noted import ANSWERED, Stamps, reworded
from pipeline.app.habits.wording import is_a_break
from pipeline.app.painting import week_of
from pipeline.edit.commands import Command, carry_out, refuse_if_changed, stamp
from pipeline.edit.workspace import Workspace
from pipeline.errors import Refusal
from pipeline.read.load_types import KINDS
from pipeline.read.schema import NOTE
from pipeline.read.values import name_key
from pipeline.write.new_config import PARTS
from stages.checker.people import ROLES
from stages.messages import Message, counted
from stages.problem import EVERYONE, Problem, RuleRow
from stages.problem.catalogue import ALL_RULES
from stages.week import Calendar, span

Role = Literal["lecturer", "group"]
PRICE = 3  # of a day without lunch, or of a hurried change of location


def _midday(calendar: Calendar) -> list[int]:
    """The slots whose middle is at lunch time."""
    begins, ends = (60 * hour for hour in PARTS["lunch"])
    return [
        slot
        for slot in range(calendar.slots_per_day)
        if begins <= (calendar.minute(slot) + calendar.end_minute(slot + 1)) / 2 < ends
    ]


def _roles(problem: Problem) -> list[str]:
    return [role for role in ROLES if getattr(problem, role)]


def _has_lunch(problem: Problem, role: str) -> bool:
    calendar = problem.calendar
    midday = sum(1 << slot for slot in _midday(calendar))

    def is_at_midday(when: int) -> bool:
        return all(calendar.of_day(when, day) & midday for day in range(len(calendar.days)))

    def gives_it(row: RuleRow) -> bool:
        is_for_the_role = EVERYONE in getattr(row, f"{role}s")
        if row.name == "avoid":
            is_for_all = is_for_the_role or not (row.lecturers or row.groups)
            return is_for_all and not (row.meetings or row.tag) and is_at_midday(row.when or 0)
        is_a_limit = ALL_RULES[row.name].function == "max_slots" and is_at_midday(row.when or 0)
        return is_for_the_role and (is_a_limit or is_a_break(calendar, row))

    if role == "group" and calendar.lunch and problem.weights.lunch:
        return True
    return is_at_midday(calendar.closed) or any(map(gives_it, problem.rule_rows))


def _lunch(imported: Imported) -> dict[str, Any] | None:
    problem = imported.problem
    slots = _midday(problem.calendar)
    roles = [role for role in _roles(problem) if not _has_lunch(problem, role)]
    if not slots or not roles:
        return None
    return {"roles": roles, "week": week_of(problem.calendar), "first": slots[0], "last": slots[-1]}


def _types(problem: Problem) -> list[dict[str, Any]]:
    """The faculty's own, the commonest first."""
    own = [each for each in problem.meetings if each.type and each.type not in KINDS]
    kinds = {each.type: each.counts_as for each in own}
    counts = Counter(type for type, _ in {(each.type, each.section_of or each.id) for each in own})
    return [
        {"type": type, "meetings": counts[type], "kind": kinds[type]}
        for type in sorted(kinds, key=lambda type: -counts[type])
    ]


def _locations(problem: Problem) -> list[str]:
    """Empty if the time between them is known."""
    if problem.rules.travel_slots or any(row.name == "min_travel" for row in problem.rule_rows):
        return []
    locations = sorted({room.location for room in problem.rooms} - {""})
    return locations if len(locations) > 1 and _roles(problem) else []


def _lacking(problem: Problem) -> Iterator[tuple[str, Message]]:
    """What is typed on other screens."""
    if rooms := sum(room.capacity is None and not room.made_of for room in problem.rooms):
        yield "seats", Message("The seats of {rooms} are unknown.", rooms=counted(rooms, "room"))
    if groups := len({each.part_of or each.id for each in problem.groups if not each.size}):
        yield "sizes", Message("The size of {groups} is unknown.", groups=counted(groups, "group"))
    has_wishes = any(preference.role == "lecturer" for preference in problem.preferences)
    if (
        problem.lecturers
        and not has_wishes
        and not any(each.unavailable for each in problem.lecturers)
    ):
        yield "wishes", Message("No lecturer has said when they cannot teach.")
    if not problem.term:
        yield "term", Message("Calendars for phones need the term's dates.")


def open_questions(workspace: Workspace, imported: Imported) -> dict[str, Any]:
    problem = imported.problem
    return {
        "types": _types(problem),
        "settingsStamp": stamp(workspace, "settings"),
        "lunch": _lunch(imported),
        "locations": _locations(problem),
        "lacking": list(_lacking(problem)),
    }


def count_as(
    workspace: Workspace, stamp: str, type: str, kind: Literal["lecture", "tutorial", ""]
) -> None:
    refuse_if_changed(workspace, {"settings": stamp})
    words = {
        each: [
            word
            for word in settings.words_under(workspace, f"types.{each}")
            if name_key(word) != name_key(type)
        ]
        for each in KINDS
    }
    if kind:
        words[kind].append(type)
    label = Message("saying what the type “{type}” is", type=type)
    settings.write(workspace, label, {("types", each): words[each] for each in KINDS})


def _lunch_slots(calendar: Calendar, first: int, last: int) -> range:
    if not 0 <= first <= last < calendar.slots_per_day:
        raise Refusal(Message("Lunch time must end after it begins."))
    return range(first, last + 1)


def days_without_lunch(workspace: Workspace, first: int, last: int) -> dict[str, Message]:
    imported = Imported(workspace)
    slots = set(_lunch_slots(imported.problem.calendar, first, last))
    return {role: imported.days_without_a_break(role, slots) for role in ROLES}


def _add(
    workspace: Workspace, stamps: Stamps, cells: dict[str, str], is_hard: bool, what: Message
) -> None:
    sheet = workspace.reading(afresh=True).sheets["rules"]
    cells = cells | {"penalty": "" if is_hard else str(PRICE)}
    rules.check(workspace, cells)
    note = Message("{mark}You asked for {what}.", mark=ANSWERED, what=what)
    typed = reworded(sheet, sheet.next_row, cells | {NOTE: str(note)})
    label = Message("asking for {what}", what=what)
    carry_out(workspace, Command(label, {"rules": stamps.get("rules", "")}, {"rules": typed}))


def ask_for_lunch(
    workspace: Workspace, stamps: Stamps, role: Role, first: int, last: int, is_hard: bool
) -> None:
    """One of the slots stays free. As `max_slots`, any waiver of a long day would lift it too."""
    if _has_lunch(workspace.reading().project.problem, role):  # as after a double click
        return
    calendar = workspace.reading().sheets.config.calendar
    slots = _lunch_slots(calendar, first, last)
    when = calendar.describe(calendar.every_day(span(first, len(slots))), briefly=True)
    cells = {
        "rule": "no_long_days",
        f"{role}s": EVERYONE,
        "value": str(len(slots) - 1),
        "when": when,
    }
    _add(workspace, stamps, cells, is_hard, Message("a lunch break for {role}s", role=role))


def ask_for_travel(
    workspace: Workspace, stamps: Stamps, slots: Annotated[int, Field(ge=1)], is_hard: bool
) -> None:
    problem = workspace.reading().project.problem
    if not _locations(problem):
        return
    everyone = {f"{role}s": EVERYONE for role in _roles(problem)}
    cells = {"rule": "min_travel", "value": str(slots)} | everyone
    _add(workspace, stamps, cells, is_hard, Message("time to change location"))
