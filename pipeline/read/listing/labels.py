"""What a field can mean, and its name for the user."""

from stages.messages import Message

IGNORE = "ignore"
# What only a study plan has.
OF_A_PLAN = {
    "assistants": Message("a plan's assistants"),
    "split_hours": Message("a plan's hours, like 3+2+0"),
    "lecture_hours": Message("a plan's hours of lectures"),
    "seminar_hours": Message("a plan's hours of seminars"),
    "tutorial_hours": Message("a plan's hours of tutorials"),
    "lab_hours": Message("a plan's hours of labs"),
    "total_hours": Message("a plan's total of hours"),
}
LABELS = {
    "course": Message("the course"),
    "type": Message("the type of class"),
    "lecturers": Message("the lecturers"),
    "lecturer_id": Message("the lecturer's id or department"),
    "groups": Message("the groups"),
    "subgroup": Message("the subgroup"),
    "programme": Message("the programme that a group is of"),
    "year": Message("the year that a group is of"),
    "size": Message("the number of students"),
    "day": Message("the day"),
    "time": Message("the time"),
    "start": Message("the start"),
    "end": Message("the end"),
    "period": Message("the number of the period"),
    "hours": Message("the length, or the hours a week"),
    "room": Message("the room"),
    "building": Message("the building"),
    "weeks": Message("the weeks"),
    "date": Message("the date"),
    "first_date": Message("the first date"),
    "last_date": Message("the last date"),
    "term": Message("the term"),
    "status": Message("whether it is cancelled"),
    "id": Message("the class's id"),
    **OF_A_PLAN,
    IGNORE: Message("not read"),
}
