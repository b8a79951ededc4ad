"""Which students the groups of a file are."""

import re
from collections import defaultdict

from pipeline.read.listing.account import Account
from pipeline.read.listing.classes import Class
from pipeline.read.listing.judge import clashes_of
from pipeline.read.listing.names import is_everyone, subgroups_of
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.roster import Roster
from pipeline.read.listing.words import plain
from stages.messages import Message, counted, listed, quoted

# In a column of groups, such a word stands for all who take the course.
_LECTURE = re.compile(
    r"lecture|vorlesung|wyklad|predavanj[ae]|prednaska|teoria|лекци[яи]|лекція|лек\.?|поток|потік"
)


def _is_lecture(group: str) -> bool:
    return bool(_LECTURE.fullmatch(plain(group)))


def _for_all(classes: list[Class], words: set[str], in_file: bool) -> list[Class]:
    """With the groups that these words stand for: those of the course, or all of the file."""
    by_course = defaultdict(set)
    for each in classes:
        by_course["" if in_file else each.course].update(set(each.groups) - words)

    def with_all(each: Class) -> Class:
        groups = by_course["" if in_file else each.course]
        return each._replace(groups=tuple(sorted(groups)) or (each.course,))

    return [each if words.isdisjoint(each.groups) else with_all(each) for each in classes]


def _with_everyone(classes: list[Class], interview: Interview, account: Account) -> list[Class]:
    groups = {group for each in classes for group in each.groups}
    words = {group for group in groups if _is_lecture(group) or is_everyone(group)}
    if not words or words == groups:
        return classes
    options = {
        "course": Message("all groups of the course"),
        "file": Message("all groups of the file"),
        "name": Message("one group of that name"),
    }
    are_lectures = all(map(_is_lecture, words))
    ways = {way: _for_all(classes, words, way == "file") for way in ("course", "file")}
    clashes = {way: len(clashes_of(own, "groups")) for way, own in ways.items()}
    if not are_lectures and clashes["file"] <= clashes["course"]:
        options = {"file": options["file"]} | options
    names = listed(map(quoted, sorted(words)))
    answer = interview.ask("all", Message("Who is {name}?", name=names), options, are_lectures)
    if answer != "name":
        account.notes.append(
            Message("A class for {name} is for {who}.", name=names, who=options[answer])
        )
    return ways.get(answer, classes)


def with_true_groups(
    classes: list[Class],
    are_sections: bool,
    have_a_place: bool,
    interview: Interview,
    account: Account,
) -> list[Class]:
    """Section 1 of one course need not hold the same students as section 1 of another."""
    are_sections |= any(_is_lecture(group) for each in classes for group in each.groups)
    classes = _with_everyone(classes, interview, account)
    courses = defaultdict(set)
    for each in classes:
        for group in each.groups:
            courses[group].add(each.course)
    shared = [group for group, own in courses.items() if len(own) > 1]
    are_short = all(re.fullmatch(r"\w{0,3}\W?\d{1,3}\w?|\D{1,10}", group) for group in shared)
    clash = len(clashes_of(classes, "groups")) > max(3, 0.2 * len(classes))
    if shared and (clash or are_sections) and are_short and not have_a_place:
        options = {
            "same": Message("the same students in every course"),
            "own": Message("each course's own section"),
        }
        options = dict(reversed(options.items())) if clash else options
        question = Message("Who is the group {group}?", group=quoted(shared[0]))
        if interview.ask("sections", question, options) == "own":
            return [_with_own_sections(each, interview.rosters["groups"]) for each in classes]
    if not (parts := subgroups_of(courses)):
        return classes
    whole, own = next(iter(parts.items()))
    note = Message(
        "{groups} came in parts: a class for {whole} is for {parts}.",
        groups=counted(len(parts), "group"),
        whole=whole,
        parts=listed(own),
    )
    account.notes.append(note)
    return [_in_parts(each, parts) for each in classes]


def _with_own_sections(each: Class, roster: Roster) -> Class:
    """These names are new, so the user's answers may be about them too."""
    names = (group if group == each.course else f"{each.course} {group}" for group in each.groups)
    sections = (re.sub("[,;]", "", name) for name in names)
    return each._replace(groups=roster.corrected(sections, each.course))


def _in_parts(each: Class, parts: dict[str, tuple[str, ...]]) -> Class:
    groups = (part for group in each.groups for part in parts.get(group, (group,)))
    return each._replace(groups=tuple(dict.fromkeys(groups)))
