"""A file's people and groups, put right: what was changed, and what may still need to be."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from pipeline.read.listing.account import Account
from pipeline.read.listing.classes import Class
from pipeline.read.listing.doubles import classes_by_name, doubles_among, namesakes_among
from pipeline.read.listing.groups import with_true_groups
from pipeline.read.listing.questions import Interview, answer_flag
from pipeline.read.listing.roster import (
    NOBODY,
    Correction,
    Roster,
    course_key,
    key_for,
    key_for_others,
)
from pipeline.read.listing.temporal import Meanings
from pipeline.read.listing.words import words_of
from pipeline.spelling import did_you_mean
from stages.messages import NOTHING, HowTo, Message, counted, listed, quoted

# The keys of messages that only put into words what a reading has as `people`.
OFFERED = "{count} may need putting right. If so, add the flag:{offers}"
CHANGED = "As answered: {changes}."
RESPELT = "Some names are tidied: {changes}. {how}"


class Answer(NamedTuple):
    key: str
    value: str  # empty to take the answer back


class Offer(NamedTuple):
    message: Message
    is_double: bool  # or else a namesake
    yes: Answer
    no: Answer


class Change(NamedTuple):
    message: Message
    undo: Answer


class Entry(NamedTuple):
    role: str
    name: str
    classes: int
    courses: tuple[str, ...]


class People(NamedTuple):
    """The lecturers, groups and rooms of a reading."""

    entries: tuple[Entry, ...] = ()
    offers: tuple[Offer, ...] = ()  # the likeliest first
    changes: tuple[Change, ...] = ()  # by the user's answers
    respelt: tuple[Change, ...] = ()  # unasked
    answers: tuple[Answer, ...] = ()  # to keep for the next file


def put_right(
    classes: list[Class], meanings: Meanings, interview: Interview, account: Account
) -> list[Class]:
    """The user's answers on names have been applied by `Cast`, before rows became classes."""
    headers = (field.header for field, meaning in meanings.items() if meaning == "groups")
    are_sections = any(word.startswith("sec") for header in headers for word in words_of(header))
    # A group that has its own column, row or grid is the same in every course.
    have_a_place = any(
        f.origin in ("axis", "title") for f, own in meanings.items() if own == "groups"
    )
    return with_true_groups(classes, are_sections, have_a_place, interview, account)


def _denial(roster: Roster, name: str, other: str) -> Answer:
    others = (*roster.others_than(name), other)
    return Answer(key_for_others(roster.role, name), ";".join(others))


def _doubles(roster: Roster, classes: dict[str, list[Class]]) -> Iterator[Offer]:
    for name, meant, reason in doubles_among(classes, roster.role):
        if meant not in roster.others_than(name) and name not in roster.others_than(meant):
            message = Message(
                "{name} may be {meant}: {reason}",
                name=quoted(name),
                meant=quoted(meant),
                reason=reason,
            )
            yes = Answer(key_for(roster.role, name), meant)
            yield Offer(message, True, yes, _denial(roster, name, meant))


def _namesakes(roster: Roster, classes: dict[str, list[Class]]) -> Iterator[Offer]:
    for name, courses, clashes in namesakes_among(classes):
        if roster.is_answered(name):
            continue
        # A class that several courses share has all their names.
        written = {part for course in courses for part in (course, *course.split(" / "))}
        own = sorted(written & roster.courses[name])
        message = Message(
            "{name} has {classes} at the time of another, so {courses} may be a namesake's",
            name=quoted(name),
            classes=Message("{n:,} classes", n=clashes),
            courses=listed(map(quoted, own), most=len(own)),
        )
        other = next(new for number in count(2) if (new := f"{name} ({number})") not in classes)
        yes = Answer(key_for(roster.role, name, own), other)
        yield Offer(message, False, yes, Answer(key_for(roster.role, name), name))


def _in_words(each: Correction) -> Message:
    name = Message("{name}", name=quoted(each.name))
    if each.courses:
        name = Message("{name} in {courses}", name=name, courses=listed(map(quoted, each.courses)))
    names = listed(map(quoted, each.names), most=len(each.names))
    if each.is_denial:
        key = "{name} is not {names}" if each.names else "{name} may be another"
    elif each.names == (each.name,):
        key = "{name} stays as it is"
    else:
        key = "{name} is {names}" if each.names else "{name} is left out"
    return Message(key, name=name, names=names)


def _undo(each: Correction) -> Answer:
    """A kept answer cannot be taken back, only answered anew."""
    if each.is_given:
        return Answer(each.key, "")
    return Answer(each.key, NOBODY if each.is_denial else each.name)


def _why_unused(each: Correction, roster: Roster) -> Message:
    """Nothing, if all of the answer is used."""
    name, courses = quoted(each.name), roster.courses.get(each.name, ())
    lacking = [own for own in each.courses if course_key(own) not in roster.met.get(each.key, ())]
    if lacking and (courses or roster.is_used(each)):
        hint = did_you_mean(lacking[0], sorted(courses))
        course = quoted(lacking[0])
        return Message("{name} has no course {course}{hint}", name=name, course=course, hint=hint)
    if roster.is_used(each):
        return NOTHING
    hint = did_you_mean(each.name, roster.courses)
    return Message("the {role} have no {name}{hint}", role=roster.role, name=name, hint=hint)


def _respelt(roster: Roster) -> Iterator[Change]:
    for written, name in roster.respelt.items():
        key = "{written} is {name}" if name else "{written} is nobody"
        message = Message(key, written=quoted(written), name=quoted(name))
        yield Change(message, _denial(roster, written, name or "nobody"))


def _tell(people: People, account: Account) -> None:
    if respelt := people.respelt:
        how = Message("To keep one as it is, add {flag}", flag=answer_flag(*respelt[0].undo))
        changes = listed((each.message for each in respelt), most=len(respelt))
        account.notes.append(Message(RESPELT, changes=changes, how=HowTo(how)))
    if people.offers:
        # The flag comes first, so that the comma between two lines is not copied with it.
        lines = tuple(
            Message("\n      {flag} ({offer})", flag=answer_flag(*each.yes), offer=each.message)
            for each in people.offers
        )
        account.doubt("spelling", Message(OFFERED, count=counted(len(lines), "name"), offers=lines))


def _tell_answers(rosters: Iterable[Roster], account: Account) -> None:
    applied = []
    for roster, each in _corrections(rosters):
        if each.is_given and (cause := _why_unused(each, roster)):
            account.doubt("answer", Message("an answer is not used, since {cause}", cause=cause))
        if roster.is_used(each):
            applied.append(_in_words(each))
    if applied:
        account.notes.append(Message(CHANGED, changes=listed(applied, most=len(applied))))


def _corrections(rosters: Iterable[Roster]) -> list[tuple[Roster, Correction]]:
    return [(roster, each) for roster in rosters for each in roster.corrections]


def people_in(
    classes: Sequence[Class], interview: Interview, account: Account, is_exact: bool
) -> People:
    """Only the reading that is kept needs this. The account is told of all of it."""
    rosters = interview.rosters.values()
    entries: list[Entry] = []
    offers: list[Offer] = []
    for roster in rosters:
        by_name = classes_by_name(classes, roster.role)
        for name, own in sorted(by_name.items()):
            courses = tuple(sorted(filter(None, roster.courses.get(name, ()))))
            entries.append(Entry(roster.role, name, len(own), courses))
        if not is_exact:
            offers += _doubles(roster, by_name)
            offers += _namesakes(roster, by_name) if roster.role == "lecturers" else ()
    said = [(each, roster.is_used(each)) for roster, each in _corrections(rosters)]
    people = People(
        tuple(entries),
        tuple(offers),
        tuple(Change(_in_words(each), _undo(each)) for each, used in said if used or each.is_given),
        tuple(change for roster in rosters for change in _respelt(roster)),
        # Who is away this term may be back the next.
        tuple(Answer(each.key, each.value) for each, used in said if used or each.is_kept),
    )
    _tell_answers(rosters, account)
    _tell(people, account)
    return people
