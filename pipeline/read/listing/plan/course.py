"""A course, as one row of a plan has it."""

from dataclasses import dataclass, field

from pipeline.read.listing.rows import Row
from pipeline.read.listing.sheets import Source

Hours = dict[str, float]  # by kind of class
PEOPLE = ("lecturers", "assistants")


@dataclass
class Course:
    """Where each semester has columns of its own, a row gives one for each."""

    cells: dict[str, str]  # by meaning
    hours: Hours
    semesters: tuple[str, ...]
    year: int
    source: Source
    totals: list[float] = field(default_factory=list)  # as the file has them

    def __getitem__(self, meaning: str) -> str:
        return self.cells.get(meaning, "")

    def row(self, who: str = "lecturers") -> Row:
        """As a timetable would have it, if these people gave the class."""
        cells = {meaning: self[meaning] for meaning in ("course", "groups", "room")}
        return Row(cells | {"lecturers": self[who]}, (self.source,))

    @property
    def all_hours(self) -> float:
        return sum(self.hours.values())
