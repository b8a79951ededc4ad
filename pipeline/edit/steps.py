"""What one command has changed, in a form that can be played backwards."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from pydantic import Base64Bytes

from pipeline.edit.stored import Stored
from pipeline.record.renaming import Renaming

# The small files that a command replaces whole: the config, who has replied, and what is withdrawn.
Text = Literal["settings", "replies", "withdrawn"]


class Cell(NamedTuple):
    table: str
    row: int
    column: int
    old: str
    new: str


class Unsent(NamedTuple):
    """What people should hear of a step, until the office puts it away."""

    title: str
    paragraphs: tuple[str, ...]
    # The time of the last publication, if the next one's notice will say the same.
    after: float | None = None
    lessons: tuple[str, ...] = ()  # as it tells of them; a weekly change may make that untrue


@dataclass(frozen=True)
class Step:
    label: str
    cells: tuple[Cell, ...] = ()
    stamps: dict[str, str] = field(default_factory=dict)  # of its tables, as it left them
    texts: dict[Text, tuple[Base64Bytes, Base64Bytes]] = field(default_factory=dict)  # old and new
    renaming: Renaming | None = None
    gone: Stored = Stored()  # from the timetable
    come: Stored = Stored()
    notice: Unsent | None = None

    @classmethod
    def between(cls, label: str, old: Stored, new: Stored) -> "Step":
        return cls(label, gone=old.less(new), come=new.less(old))

    @property
    def changes_the_timetable(self) -> bool:
        return any([*self.gone, *self.come, self.renaming])

    @property
    def subjects(self) -> set[str]:
        """The tables and texts that it changes, and `timetable`."""
        subjects = {*(cell.table for cell in self.cells), *self.texts}
        return subjects | {"timetable"} if self.changes_the_timetable else subjects

    @property
    def backwards(self) -> "Step":
        if renaming := self.renaming:
            renaming = Renaming(renaming.role, {new: old for old, new in renaming.new_ids.items()})
        return Step(
            self.label,
            cells=tuple(cell._replace(old=cell.new, new=cell.old) for cell in self.cells),
            texts={name: (new, old) for name, (old, new) in self.texts.items()},
            renaming=renaming,
            gone=self.come,
            come=self.gone,
            notice=self.notice,
        )

    def renamed(self, renaming: Renaming) -> "Step":
        return replace(self, gone=self.gone.renamed(renaming), come=self.come.renamed(renaming))
