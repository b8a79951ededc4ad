"""A semester's courses as meetings, in as many sections as their students need."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil

from pipeline.read import limits
from pipeline.read.listing.account import Account
from pipeline.read.listing.build import Built, meeting_ids, plain_meeting, problem_of
from pipeline.read.listing.classes import Cast, Class
from pipeline.read.listing.plan.course import PEOPLE, Course
from pipeline.read.listing.plan.students import MOST_STUDENTS, Students
from pipeline.read.listing.plan.untimed import SOFT_RULES, ask_longest, blocks_of, untimed_week
from pipeline.read.listing.plan.vocabulary import KINDS, LECTURE
from pipeline.read.listing.plan.weekly import ask_number
from pipeline.read.listing.questions import Interview
from pipeline.read.listing.sheets import Source
from pipeline.read.sections import Sections, shares
from pipeline.read.values import loose_key
from stages.messages import Message, counted, listed, quoted
from stages.problem import Group, Lecturer, Meeting, Room, RuleRow

USUAL_SIZES = {"seminar": (30, 20, 40, 60), "tutorial": (30, 20, 40, 60), "lab": (15, 12, 20, 30)}
OUT_OF_ORDER, OVER_THEIR_SHARE = 2, 3  # penalties


@dataclass
class Teaching:
    """One kind of class of a course, for some groups."""

    what: Class
    hours: int
    courses: list[Course]  # the rows that it is from
    sections: int = 1

    @property
    def is_chosen(self) -> bool:
        """Several people give a lecture together, but share the sections of anything else."""
        return self.what.type != LECTURE and len(self.what.lecturers) > 1


def _teachings(
    courses: list[Course], cast: Cast, students: Students, interview: Interview
) -> Iterator[Teaching]:
    in_its_room = "none"
    if any(cast.of(each.row()).rooms for each in courses):
        options = {
            "lectures": Message("its lectures"),
            "all": Message("all its classes"),
            "none": Message("nothing; any room will do"),
        }
        question = Message("What must be held in the room that a course names?")
        in_its_room = interview.ask("plan-rooms", question, options)
    for course in courses:
        plain, assistants = cast.of(course.row()), cast.of(course.row("assistants")).lecturers
        for kind, hours in course.hours.items():
            has_room = in_its_room == "all" or (in_its_room, kind) == ("lectures", LECTURE)
            what = plain._replace(
                type=kind,
                lecturers=assistants if assistants and kind != LECTURE else plain.lecturers,
                groups=students.of(course),
                rooms=plain.rooms if has_room else (),
                size=students.size_of(course),
            )
            yield Teaching(what, int(hours), [course])


def _may_join(one: Teaching, other: Teaching) -> bool:
    """A programme that has a course in two years does not take it together."""
    course = other.courses[0]
    is_another_year = any(
        each["programme"] == course["programme"] and each.year != course.year
        for each in one.courses
    )
    return not is_another_year and set(one.what.groups).isdisjoint(other.what.groups)


def _joined(one: Teaching, other: Teaching) -> Teaching:
    what = one.what._replace(
        groups=one.what.groups + other.what.groups,
        rooms=tuple(dict.fromkeys(one.what.rooms + other.what.rooms)),
        size=one.what.size + other.what.size,
        sources=one.what.sources + other.what.sources,
    )
    return Teaching(what, one.hours, one.courses + other.courses)


def _with_shared_lectures(teachings: list[Teaching], interview: Interview) -> list[Teaching]:
    found: list[Teaching] = []
    alike: dict[tuple, list[int]] = defaultdict(list)
    for each in teachings:
        key = loose_key(each.what.course), each.hours, frozenset(each.what.lecturers)
        places = alike[key] if each.what.type == LECTURE else []
        at = next((at for at in places if _may_join(found[at], each)), None)
        if at is None:
            places.append(len(found))
            found.append(each)
        else:
            found[at] = _joined(found[at], each)
    if not (shared := [each for each in found if len(each.courses) > 1]):
        return teachings
    question = Message(
        "How do {groups} hear the lectures of {course}?",
        groups=listed(shared[0].what.groups, 4),
        course=quoted(shared[0].what.course),
    )
    options = {"together": Message("together"), "apart": Message("each by themselves")}
    is_sure = all(
        each.what.lecturers and len({own["programme"] for own in each.courses}) > 1
        for each in shared
    )
    return found if interview.ask("shared", question, options, is_sure) == "together" else teachings


def _tell_repeats(teachings: list[Teaching], account: Account) -> None:
    alike: dict[tuple, list[Source]] = defaultdict(list)
    for each in teachings:
        alike[loose_key(each.what.course), each.what.type, each.what.groups] += each.what.sources
    for sources in dict.fromkeys(tuple(own) for own in alike.values() if len(own) > 1):
        doubt = Message("the same students have this course again; they get the hours of each row")
        account.doubt("table", doubt, sources)


def _cut_into_sections(teachings: list[Teaching], students: Students, interview: Interview) -> None:
    for kind, sizes in USUAL_SIZES.items():
        own = [
            each
            for each in teachings
            if each.what.type == kind and all(students.groups[id].size for id in each.what.groups)
        ]
        if not own:
            continue
        options = {"all": Message("all of a group")}
        options = {str(size): counted(size, "student") for size in sizes} | options
        question = Message("How many students fit a {kind}?", kind=kind)
        most = ask_number(interview, f"{kind}-size", question, options, MOST_STUDENTS)
        for each in own if most else ():
            listed_students = sum(students.groups[id].size for id in each.what.groups)
            each.sections = min(ceil(each.what.size / most), listed_students, limits.SECTIONS)


def _loads(teachings: list[Teaching]) -> Counter[str]:
    """Each lecturer's hours, if they get the larger share of what they share."""
    loads: Counter[str] = Counter()
    for each in teachings:
        people = each.what.lecturers
        sections = ceil(each.sections / len(people)) if each.is_chosen else each.sections
        loads.update(dict.fromkeys(people, sections * each.hours))
    return loads


def _rules(teachings: list[Teaching]) -> Iterator[RuleRow]:
    kinds = [kind for kind in KINDS if any(each.what.type == kind for each in teachings)]
    for kind in kinds[1:] if LECTURE in kinds else ():
        pairs = {each.what.course for each in teachings if each.what.type == kind}
        if any(each.what.course in pairs and each.what.type == LECTURE for each in teachings):
            yield RuleRow("type_order", tag=f"{LECTURE};{kind}", penalty=OUT_OF_ORDER)
    sharing = {id for each in teachings if each.is_chosen for id in each.what.lecturers}
    by_load = defaultdict(list)
    for id, load in sorted(_loads(teachings).items()):
        if id in sharing:
            by_load[load].append(id)
    for load, ids in by_load.items():
        yield RuleRow("max_load", lecturers=tuple(ids), value=load, penalty=OVER_THEIR_SHARE)


def _meeting(id: str, each: Teaching, longest: int) -> Meeting:
    blocks = blocks_of(each.hours, longest)
    meeting = plain_meeting(id, each.what, blocks)
    if each.is_chosen:
        meeting = replace(meeting, lecturers=(), one_of=(each.what.lecturers,))
    rooms = each.what.rooms
    return replace(meeting, rooms=rooms, no_room=not rooms, same_day=len(blocks) > 5)


def _sections(
    meetings: list[Meeting], teachings: list[Teaching], groups: dict[str, Group]
) -> Sections:
    taken = {
        meeting.id: shares(meeting, each.sections, groups, set())
        for meeting, each in zip(meetings, teachings, strict=True)
        if each.sections > 1
    }
    return Sections(groups, taken)


def build_plan(courses: list[Course], interview: Interview, account: Account) -> Built:
    cast = Cast([each.row(who) for each in courses for who in PEOPLE], interview)
    students = Students(courses, cast, interview, account)
    teachings = list(_teachings(courses, cast, students, interview))
    _tell_repeats(teachings, account)
    teachings = _with_shared_lectures(teachings, interview)
    _cut_into_sections(teachings, students, interview)
    longest = ask_longest([each.hours for each in teachings], interview)
    rooms = tuple(map(Room, sorted({room for each in teachings for room in each.what.rooms})))
    ids = meeting_ids(len(teachings))
    meetings = [_meeting(id, each, longest) for id, each in zip(ids, teachings, strict=True)]
    cut = _sections(meetings, teachings, students.groups)
    loads = _loads(teachings)
    people = tuple(map(Lecturer, sorted(loads)))
    for each in teachings:
        loads.update(dict.fromkeys(each.what.groups, each.hours))
    calendar = untimed_week(loads, meetings, account)
    rules = list(_rules(teachings))
    if rules:
        account.notes.append(Message(SOFT_RULES))
    sections = [section for meeting in meetings for section in cut.meetings(meeting)]
    problem = problem_of(calendar, rooms, sections, rules)
    problem = replace(problem, lecturers=people, groups=tuple(cut.groups()))
    return Built(problem, classes=[each.what for each in teachings])
