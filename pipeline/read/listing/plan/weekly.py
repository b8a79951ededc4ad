"""The courses of one semester, with their hours a week."""

from collections import defaultdict
from dataclasses import replace
from math import floor
from statistics import median

from pipeline.read.listing.account import Account
from pipeline.read.listing.plan.course import Course
from pipeline.read.listing.plan.layout import LEAST_A_TERM
from pipeline.read.listing.questions import Interview, wrong_answer
from pipeline.read.listing.sheets import Source
from stages.messages import Message, counted, listed, quoted

ALL = "all"
SEASONS = {"winter", "summer"}
USUAL_WEEKS = (15, 14, 13, 12, 16, 17, 18, 10)
MOST_WEEKS = 60
MOST_HOURS = 40  # a week
SURELY_A_WEEK = 6  # hours


def ask_number(
    interview: Interview, key: str, question: Message, options: dict[str, Message], most: int
) -> int:
    """Any number may be the answer. One of the options that is no number gives 0."""
    example = [value for value in options if value.isdecimal()][1]
    answer = interview.ask(key, question, options, example=example)
    if answer in options and not answer.isdecimal():
        return 0
    if not (answer.isdecimal() and len(answer) < 7 and 0 < int(answer) <= most):
        cause = Message(
            "{value} is not a number from 1 to {most:,}", value=quoted(answer), most=most
        )
        raise wrong_answer(key, cause)
    return int(answer)


def _season(semester: str) -> str:
    if semester.isdecimal():
        return "winter" if int(semester) % 2 else "summer"
    return semester


def _in_semester(course: Course, semester: str) -> Course:
    """Semesters 3 and 4 are the second year."""
    year = course.year or ((int(semester) + 1) // 2 if semester.isdecimal() else 0)
    return replace(course, year=year)


def _tell_unknown(courses: list[Course], wanted: str, account: Account) -> None:
    """Among seasons and numbers, another word may be a typing error."""
    unknown = [each for each in courses if not set(map(_season, each.semesters)) <= SEASONS]
    if unknown and _season(wanted) in SEASONS:
        cause = Message("its semester is neither a number nor a season")
        account.leave_out(cause, *(each.source for each in unknown))


def of_one_semester(courses: list[Course], interview: Interview, account: Account) -> list[Course]:
    """A course that names no semester is taught in each."""
    semesters = list(dict.fromkeys(own for course in courses for own in course.semesters))
    numbered = sorted(filter(str.isdecimal, semesters), key=int)
    options = {}
    for season in sorted(
        set(map(_season, semesters)), key=lambda each: (each != "winter", each != "summer", each)
    ):
        own = listed(each for each in numbered if _season(each) == season)
        key = "{season}: semester {numbers}" if own else "{season}"
        options[season] = Message(key, season=season, numbers=own)
    is_sure = len(options) == 1
    options |= {each: Message("only semester {number}", number=each) for each in numbered}
    options[ALL] = Message("all of them at the same time")
    interview.kept.pop("semester", None)  # last time's is the least likely to be wanted
    question = Message("Which semester is wanted?")
    wanted = interview.ask("semester", question, options, is_sure) if semesters else ALL
    found: list[Course] = []
    for course in courses:
        fitting = [each for each in course.semesters if wanted in (ALL, each, _season(each))]
        in_years = (_in_semester(course, each) for each in fitting)
        found += {each.year: each for each in in_years}.values() if course.semesters else [course]
    if others := {each.source for each in courses} - {each.source for each in found}:
        rows = counted(len(others), "row")
        account.notes.append(Message("Left for another semester: {rows}.", rows=rows))
    _tell_unknown(courses, wanted, account)
    if semesters and not is_sure and (always := [c.source for c in found if not c.semesters]):
        account.doubt("table", Message("no semester is named, so it is taken for this one"), always)
    return found


def _weeks(hours: list[float], interview: Interview) -> int:
    """Those that the hours are for."""
    options = {"week": Message("a week"), "term": Message("the whole term")}
    usual = median(hours)
    if (
        usual > (SURELY_A_WEEK + LEAST_A_TERM) / 2
        or max(hours) > MOST_HOURS >= usual > SURELY_A_WEEK
    ):
        options = dict(reversed(options.items()))
    is_sure = usual <= SURELY_A_WEEK or usual >= LEAST_A_TERM
    if interview.ask("hours-per", Message("What are the hours for?"), options, is_sure) == "week":
        return 1
    likeliest = sorted(USUAL_WEEKS, key=lambda weeks: sum(each % weeks > 0 for each in hours))
    lengths = {str(weeks): counted(weeks, "week") for weeks in likeliest}
    question = Message("How many weeks has the term?")
    return ask_number(interview, "term-weeks", question, lengths, MOST_WEEKS)


def by_the_week(courses: list[Course], interview: Interview, account: Account) -> list[Course]:
    """In whole hours. A term's hours that are for several semesters are shared among them."""
    weeks = _weeks([hours for each in courses for hours in each.hours.values()], interview)
    rounded: dict[tuple[float, int, int], list[Source]] = defaultdict(list)
    found = []
    for course in courses:
        own_weeks = weeks * max(1, len(course.semesters)) if weeks > 1 else 1
        weekly = {
            kind: max(1, floor(hours / own_weeks + 0.5)) for kind, hours in course.hours.items()
        }
        if max(weekly.values()) > MOST_HOURS:
            cause = Message("it has more than {most} hours a week", most=MOST_HOURS)
            account.leave_out(cause, course.source)
            continue
        for kind, hours in course.hours.items():
            if weekly[kind] * own_weeks != hours or own_weeks != weeks:
                rounded[hours, own_weeks, weekly[kind]].append(course.source)
        found.append(replace(course, hours=dict(weekly)))
    for (hours, own_weeks, taken), sources in rounded.items():
        doubt = Message(
            "{hours:g} hours in {weeks} are taken as {taken} a week, which makes {made}",
            hours=hours,
            weeks=counted(own_weeks, "week"),
            taken=taken,
            made=taken * own_weeks,
        )
        account.doubt("table", doubt, sources)
    return found
