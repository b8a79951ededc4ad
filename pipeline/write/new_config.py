"""The config of a new project: the commented one that `init` writes, with the user's own week."""

from dataclasses import dataclass
from importlib.resources import files

from pipeline.errors import Refusal
from pipeline.read import limits
from pipeline.read.yaml_tree import Value, changed
from stages.messages import Message, counted, listed
from stages.week import clock

GROUP_HOURS = 8  # a longer day costs `overload`
PARTS = {"morning": (0, 12), "lunch": (11, 14), "afternoon": (14, 24)}  # in hours


@dataclass(frozen=True)
class NewWeek:
    """Its times are minutes of the day."""

    days: tuple[str, ...]
    start: int
    until: int
    slot_minutes: int
    lecturer_hours: int | None = None  # the most in a day
    weeks: int = 1

    def __post_init__(self) -> None:
        if not self.days:
            raise Refusal(Message("Tick at least one day."))
        if self.until <= self.start:
            raise Refusal(Message("The day must end after it starts."))
        if not self.slots:
            raise Refusal(Message("The day is shorter than one slot."))
        if self.slots > limits.SLOTS_PER_DAY:
            cause = Message(
                "That makes {n} slots a day, and {most} is the most. Choose a longer slot.",
                n=self.slots,
                most=limits.SLOTS_PER_DAY,
            )
            raise Refusal(cause)
        if self.lecturer_slots == 0:
            raise Refusal(Message("A lecturer's hours in a day must hold at least one slot."))

    @property
    def slots(self) -> int:
        return (self.until - self.start) // self.slot_minutes

    @property
    def end(self) -> int:
        return self.start + self.slots * self.slot_minutes

    @property
    def lecturer_slots(self) -> int | None:
        if self.lecturer_hours is None:
            return None
        return 60 * self.lecturer_hours // self.slot_minutes

    @property
    def group_slots(self) -> int:
        return 60 * GROUP_HOURS // self.slot_minutes

    def _with_hours(self, slots: int) -> Message:
        hours = round(slots * self.slot_minutes / 60, 2)
        lasting = counted(int(hours) if hours.is_integer() else hours, "hour")
        return Message("{slots} ({hours})", slots=counted(slots, "slot"), hours=lasting)

    def consequences(self) -> list[Message]:
        day = Message(
            "A day has {slots} of {minutes} minutes, from {start} to {end}.",
            slots=counted(self.slots, "slot"),
            minutes=self.slot_minutes,
            start=clock(self.start),
            end=clock(self.end),
        )
        said = [day]
        if self.end < self.until:
            rest = Message(
                "The time until {until} is too short for another slot, which would end at {later}.",
                until=clock(self.until),
                later=clock((self.end + self.slot_minutes) % 1440),
            )
            said.append(rest)
        if self.lecturer_slots is None:
            said.append(Message("A lecturer may teach all day."))
        else:
            most = self._with_hours(self.lecturer_slots)
            said.append(Message("No lecturer teaches more than {most} a day.", most=most))
        avoided = Message(
            "Urnik avoids a group's day of more than {most}, and leaves a lecturer a free slot"
            " to change location.",
            most=self._with_hours(self.group_slots),
        )
        return [*said, avoided]

    def days_in_words(self) -> Message:
        weeks = Message(", over {weeks}", weeks=counted(self.weeks, "week"))
        return Message(
            "The days are {days}{weeks}.",
            days=listed(self.days),
            weeks=weeks if self.weeks > 1 else "",
        )

    def config(self) -> str:
        most = self.lecturer_slots
        values: dict[tuple[str, ...], Value] = {
            ("calendar", "days"): list(self.days),
            ("calendar", "start"): clock(self.start),
            ("calendar", "slots_per_day"): str(self.slots),
            ("calendar", "slot_minutes"): str(self.slot_minutes),
            ("calendar", "weeks"): str(self.weeks) if self.weeks > 1 else None,
            ("rules", "lecturer_max_slots"): None if most is None else str(most),
            ("rules", "group_max_slots"): str(self.group_slots),
            ("rules", "lecturer_window"): None,
        }
        for part, (first, last) in PARTS.items():
            begins, ends = max(self.start, 60 * first), min(self.end, 60 * last)
            values["calendar", part] = f"{clock(begins)}-{clock(ends)}" if begins < ends else None
        template = files("pipeline.write").joinpath("templates/config.yaml")
        return changed(template.read_text("utf-8"), values)
