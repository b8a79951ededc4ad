"""The cost terms that depend on a whole day or week.

`afternoon`, `friday_afternoon` and `preference` are costs of single starts; the room terms are in `room_counts`.
"""

from collections import defaultdict

from stages.domains import once_a_day, overload_limit
from stages.ilp.frame import Choice, Frame, by_location, by_slot, ones
from stages.ilp.linear import Linear, Terms, total


def split_day(frame: Frame) -> None:
    """S2."""
    problem, linear = frame.problem, frame.linear
    for id, _, choices in frame.days_of("lecturer"):
        weight = problem.weights.split_day * problem.lecturer[id].priority
        early = [choice for choice in choices if choice.mask & problem.calendar.morning]
        late = [choice for choice in choices if choice.mask & problem.calendar.afternoon]
        if not (weight and early and late):
            continue
        both = [choice for choice in early if choice.mask & problem.calendar.afternoon]
        if len(frame.exclusive(early + late)) == 1:
            for choice in both:
                linear.cost[choice.column] += weight
            continue
        split, morning, afternoon = linear.amount("split_day", weight), linear.amount("morning"), linear.amount("late")
        frame.implies("split_day", early, morning)
        frame.implies("split_day", late, afternoon)
        frame.implies("split_day", both, split)
        linear.at_most("split_day", [(morning, 1), (afternoon, 1), (split, -1)], 1)


def overload(frame: Frame) -> None:
    """S3, term (6.6)."""
    problem = frame.problem
    for id, day, choices in frame.days_of("group"):
        weight, limit = problem.weights.overload * problem.group[id].priority, overload_limit(problem, id)
        most = min(frame.most_slots(choices), problem.calendar.slots_per_day)
        if weight and limit is not None and most > limit:
            over = frame.linear.variable("overload", weight)
            allowed = total(frame.present(id, day, choices).values(), -limit)
            frame.linear.at_most("overload", [*((c.column, c.length) for c in choices), *allowed, (over, limit - most)], 0)


def _day_path(linear: Linear, choices: list[Choice], present: int, weight: int, lunch_slots: int) -> None:
    """A day as a path over the slot boundaries: it opens, runs through blocks and idle slots, and closes.

    The fractional solutions are then mixtures of real day patterns, which makes the LP bound strong.
    """
    starts, ends = sorted({choice.start for choice in choices}), sorted({choice.end for choice in choices})
    arriving: dict[int, Terms] = defaultdict(list)
    for choice in choices:
        arriving[choice.start].append((choice.column, -1))
        arriving[choice.end].append((choice.column, 1))
    opens = [linear.amount("opens") for _ in starts]
    for slot, column in zip(starts, opens, strict=True):
        arriving[slot].append((column, 1))
    linear.equal("gaps", [*total(opens), (present, -1)], 0)
    free_for_lunch = []
    for slot in range(ends[0], starts[-1]):
        idle = linear.amount("idle", weight)
        arriving[slot].append((idle, -1))
        arriving[slot + 1].append((idle, 1))
        if lunch_slots >> slot & 1:
            free_for_lunch.append(idle)
    for slot, terms in arriving.items():
        # What arrives and does not go on has closed the day, which it may do only where a block can end.
        linear.row("gaps", terms, 0, float("inf") if slot in ends else 0)
    if free_for_lunch:
        excused = linear.amount("lunch_break", -weight)
        linear.at_most("gaps", [(excused, 1), *total(free_for_lunch, -1)], 0)
        linear.at_most("gaps", [(excused, 1), (present, -1)], 0)


def gaps(frame: Frame) -> None:
    problem = frame.problem
    for id, day, choices in frame.days_of("group"):
        weight = problem.weights.gaps * problem.group[id].priority
        if weight and len(frame.exclusive(choices)) > 1:
            present = frame.present(id, day, choices)
            for place, there in by_location(choices).items():
                _day_path(frame.linear, there, present[place], weight, problem.calendar.lunch)


def lunch(frame: Frame) -> None:
    problem, slots = frame.problem, frame.problem.calendar.lunch
    for id, day, choices in frame.days_of("group") if slots else ():
        weight = problem.weights.lunch * problem.group[id].priority
        during = [choice for choice in choices if choice.mask & slots]
        if weight and frame.most_slots(during) >= slots.bit_count():
            missed = frame.linear.amount("lunch", weight)
            taught = [(choice.column, (choice.mask & slots).bit_count()) for choice in during]
            allowed = total(frame.present(id, day, choices).values(), 1 - slots.bit_count())
            frame.linear.at_most("lunch", [*taught, *allowed, (missed, -1)], 0)
            if whole := [choice for choice in during if choice.mask & slots == slots]:
                frame.linear.at_most("lunch", [*ones(whole), (missed, -1)], 0)


def few_days(frame: Frame) -> None:
    problem, linear = frame.problem, frame.linear
    for meeting in problem.meetings:
        if meeting.min_days and meeting.id not in frame.held:
            linear.owner = ("meeting", meeting.id)
            days = [(linear.amount("few_days", problem.weights.few_days, meeting.min_days), 1.0)]
            for day in frame.days:
                choices = frame.of_meeting[meeting.id, day]
                if once_a_day(problem, meeting):
                    days += ones(choices)
                elif choices:
                    days.append((used := linear.amount("day_used"), 1))
                    linear.at_most("few_days", [(used, 1), *ones(choices, -1)], 0)
            linear.row("few_days", days, meeting.min_days, float("inf"))
    linear.owner = None


def isolated(frame: Frame) -> None:
    for _, _, choices in frame.days_of("group"):
        for slot, there in by_slot(choice for choice in choices if choice.length == 1).items():
            neighbours = [choice for choice in choices if choice.end == slot or choice.start == slot + 1]
            alone = frame.linear.amount("isolated", frame.problem.weights.isolated)
            frame.linear.at_most("isolated", [*ones(there), *ones(neighbours, -1), (alone, -1)], 0)


TERMS = (split_day, overload, gaps, lunch, few_days, isolated)
