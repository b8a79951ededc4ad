"""The cost terms that depend on a whole day or week.

`afternoon`, `friday_afternoon` and `preference` are costs of single starts; the room terms are in
`room_counts`.
"""

from stages.domains import once_a_day
from stages.mip.linear import total
from stages.times.day_path import DayPath
from stages.times.frame import Choice, Frame, lengths, ones, slots_within
from stages.times.patterns import few_days_and_isolated


def split_day(frame: Frame) -> None:
    """A lecturer's day with teaching both in the morning and in the afternoon (the thesis's S2)."""
    problem, linear = frame.problem, frame.linear
    for who, _, choices in frame.days_of("lecturer"):
        weight = problem.weights.split_day * problem.lecturer[who.id].priority * who.times
        early = [choice for choice in choices if choice.mask & problem.calendar.morning]
        late = [choice for choice in choices if choice.mask & problem.calendar.afternoon]
        if not (weight and early and late):
            continue
        both = [choice for choice in early if choice.mask & problem.calendar.afternoon]
        if frame.at_most_one(early + late):
            for choice in both:
                linear.cost[choice.column] += weight
            continue
        split = linear.amount("split_day", weight)
        morning, afternoon = linear.amount("morning"), linear.amount("late")
        frame.implies("split_day", early, morning)
        frame.implies("split_day", late, afternoon)
        frame.implies("split_day", both, split)
        linear.at_most("split_day", [(morning, 1), (afternoon, 1), (split, -1)], 1)


def overload(frame: Frame) -> None:
    """A group's day with more slots than its limit (S3, term 6.6)."""
    problem = frame.problem
    for who, day, choices in frame.days_of("group"):
        weight = problem.weights.overload * problem.group[who.id].priority * who.times
        limit = problem.overload_limit(who.id)
        most = min(frame.most_slots(choices), problem.calendar.slots_per_day)
        if weight and limit is not None and most > limit:
            over = frame.linear.variable("overload", weight)
            allowed = total(frame.present(who, day, choices).values(), -limit)
            frame.linear.at_most("overload", [*lengths(choices), *allowed, (over, limit - most)], 0)


def _day_of_one_block(frame: Frame, choices: list[Choice], gap_cost: int, lunch_cost: int) -> None:
    """Such a day has no gap, and misses lunch only if the block covers it."""
    lunch = frame.problem.calendar.lunch
    if gap_cost and not once_a_day(frame.problem, choices[0].meeting):
        # No path is built, and the overlap rows count on one to keep the blocks apart.
        frame.linear.at_most("no_overlap", ones(choices), 1)
    for choice in choices:
        if lunch and choice.mask & lunch == lunch:
            frame.linear.cost[choice.column] += lunch_cost


def gaps_and_lunch(frame: Frame) -> None:
    """With `gaps`, each group's day is a path that carries both terms.

    `lunch` alone needs just a row.
    """
    problem, linear, lunch = frame.problem, frame.linear, frame.problem.calendar.lunch
    for who, day, choices in frame.days_of("group"):
        factor = problem.group[who.id].priority * who.times
        gap_cost = problem.weights.gaps * factor
        lunch_cost = problem.weights.lunch * factor
        if frame.at_most_one(choices):
            _day_of_one_block(frame, choices, gap_cost, lunch_cost)
        elif gap_cost:
            present = frame.present(who, day, choices)
            for place, there in frame.sites(choices).items():
                DayPath(linear, lunch, gap_cost, lunch_cost).build(there, present[place])
        elif lunch_cost and (taught := slots_within(choices, lunch)):
            missed = linear.amount("lunch", lunch_cost)
            linear.at_most("lunch", [*taught, (missed, -1)], lunch.bit_count() - 1)


TERMS = (split_day, overload, gaps_and_lunch, few_days_and_isolated)
