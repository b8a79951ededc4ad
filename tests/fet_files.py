"""Small FET files."""

DAYS, HOURS = ("Mon", "Tue", "Wed"), ("1", " 1", "3", "4")


def tags(**fields):
    """A list gives its tag several times."""
    return "".join(
        f"<{tag}>{each}</{tag}>"
        for tag, given in fields.items()
        for each in (given if isinstance(given, list) else [given])
    )


def constraint(kind, weight=100, **fields):
    counts = (
        {"Activity_Id": "Activities", "Preferred_Room": "Preferred_Rooms"}
        if "Activities" in kind or "Rooms" in kind
        else {}
    )
    numbers = {
        f"Number_of_{counts[tag]}": len(given)
        for tag, given in fields.items()
        if tag in counts and isinstance(given, list)
    }
    inside = tags(Weight_Percentage=weight, **numbers, **fields)
    return f"<Constraint{kind}>{inside}</Constraint{kind}>\n"


def times(tag, *slots, prefix=""):
    number = {f"Number_of_{tag}s": len(slots)}
    return number | {
        tag: [
            tags(**{f"{prefix}Day": DAYS[day], f"{prefix}Hour": HOURS[hour]}) for day, hour in slots
        ]
    }


def fet_text(*constraints, version="6.8.5", mode="Official"):
    """Five activities: 1 to 3 are a split course of the whole year, and 4 and 5 are of one group
    each.
    """
    plain = [("T1", "Maths", "Y", "Talk", 1, 1)] * 3 + [
        ("T1", "Art; craft", "A", "Lab", 2, 0),
        ("T2", "Maths", "B", "Lab", 1, 0),
    ]
    activities = [
        tags(Teacher=teacher, Subject=subject, Activity_Tag=tag, Students=students, Duration=length)
        + tags(
            Total_Duration=3 if group else length, Id=number, Activity_Group_Id=group, Active="true"
        )
        for number, (teacher, subject, students, tag, length, group) in enumerate(plain, 1)
    ]
    rooms = [
        tags(Name=name, Building=building, Capacity=seats)
        for name, building, seats in (("R1", "X", 50), ("R2", "Z", 20), ("R3", "", 50))
    ]
    sets = [tags(Number_of_Real_Rooms=2, Real_Room=pair) for pair in (["R1", "R2"], ["R2", "R3"])]
    rooms.append(
        tags(
            Name="V",
            Building="",
            Capacity=90,
            Virtual="true",
            Number_of_Sets_of_Real_Rooms=2,
            Set_of_Real_Rooms=sets,
        )
    )
    spatial = [
        each
        for each in constraints
        if "Room" in each.split(">")[0] or "Building" in each.split(">")[0]
    ]

    def named(tag, *names):
        return tags(**{tag: [tags(Name=name) for name in names]})

    body = tags(
        Mode=mode,
        Days_List=tags(Number_of_Days=3) + named("Day", *DAYS),
        Hours_List=tags(Number_of_Hours=4) + named("Hour", *HOURS),
        Subjects_List=named("Subject", "Maths", "Art; craft"),
        Activity_Tags_List=named("Activity_Tag", "Talk", "Lab"),
        Teachers_List=named("Teacher", "T1", "T2"),
        Students_List=tags(
            Year=tags(
                Name="Y",
                Number_of_Students=40,
                Group=[tags(Name=n, Number_of_Students=20) for n in "AB"],
            )
        ),
        Activities_List=tags(Activity=activities),
        Buildings_List=named("Building", "X", "Z"),
        Rooms_List=tags(Room=rooms),
        Time_Constraints_List="\n"
        + constraint("BasicCompulsoryTime")
        + "".join(each for each in constraints if each not in spatial),
        Space_Constraints_List=constraint("BasicCompulsorySpace") + "".join(spatial),
    )
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<fet version="{version}">{body}</fet>\n'
