"""A plan's totals. They give no classes, but show whether the hours were read rightly."""

from itertools import accumulate

from pipeline.read.listing.account import Account
from pipeline.read.listing.plan import vocabulary as words
from pipeline.read.listing.plan.course import Course
from pipeline.read.listing.plan.vocabulary import says
from pipeline.read.listing.words import words_of
from stages.messages import Message

SURELY_A_SUM = 5  # so many courses do not add up to the row above them by chance


def says_total(text: str) -> bool:
    """`Total for semester 1` does, and `Total Quality Management` does not."""
    own = words_of(text)
    if not own or not says(text, words.TOTAL):
        return False
    others = [word for word in own if len(word) > 3 and not says(word, words.TOTAL)]
    known = (words.SEMESTER, words.YEAR, words.HOURS, words.CREDITS, words.MODULE, words.A_WEEK)
    is_plain = all(
        any(says(word, each) for each in (*known, words.WINTER, words.SUMMER)) for word in others
    )
    return is_plain or text.endswith(":") or (says(own[0], words.TOTAL) and own[0] != "total")


def without_modules(courses: list[Course], account: Account) -> list[Course]:
    """A module's row may stand above its courses, with the sum of their hours."""
    kept: list[Course] = []
    for course in reversed(courses):
        below = [each for each in reversed(kept[-200:]) if each.semesters == course.semesters]
        sums = list(accumulate(each.all_hours for each in below))
        count = sums.index(course.all_hours) + 1 if course.all_hours in sums else 0
        is_sum = count > 0 and all(
            hours == sum(each.hours.get(kind, 0) for each in below[:count])
            for kind, hours in course.hours.items()
        )
        is_module = says(course["course"], words.MODULE) and count > 1
        if is_sum and (is_module or count >= SURELY_A_SUM):
            account.leave_out(Message("it sums up the rows below it"), course.source)
        else:
            kept.append(course)
    return kept[::-1]


def check_total_cells(courses: list[Course], account: Account) -> None:
    totalled = [each for each in courses if each.totals]
    wrong = [each for each in totalled if each.all_hours not in each.totals]
    if len(wrong) > max(2, len(totalled) / 2):
        doubt = Message(
            "the totals are not the sums of the hours that are read. They may count study at home,"
            " or a column that is not read"
        )
        account.doubt("table", doubt, [each.source for each in wrong])
        return
    for course in wrong:
        doubt = Message(
            "the total is {total:g}, but the hours that are taken add up to {hours:g}",
            total=course.totals[0],
            hours=course.all_hours,
        )
        account.doubt("table", doubt, [course.source])


def check_total_row(
    sums: list[Course], above: list[Course], is_one_set: bool, account: Account
) -> None:
    """It must be the sum of some rows just above it, in its own set of columns."""
    for total in sums:
        own = [each for each in above if is_one_set or each.semesters == total.semesters]
        if own and total.all_hours not in accumulate(each.all_hours for each in reversed(own)):
            doubt = Message("this total is not that of the rows above it; one may be misread")
            account.doubt("table", doubt, [total.source])
            return
