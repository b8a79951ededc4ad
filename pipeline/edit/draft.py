"""draft.json: the timetable in use, and the project's one history."""

import json
from base64 import b64encode
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pipeline.edit.steps import Step
from pipeline.edit.stored import Stored
from pipeline.record.renaming import Renaming
from pipeline.storage.students import office_folder

NAME = "draft.json"
MOST_STEPS = 500


@dataclass(frozen=True)
class Draft:
    timetable: Stored = Stored()
    opened: Stored = Stored()
    saved: Stored = Stored()  # the same as `opened` until the first Save
    source: str = ""  # the file that holds the `saved` timetable
    seen: str | None = None  # the stamp of the output folder, when this was opened or last saved
    done: tuple[Step, ...] = ()
    undone: tuple[Step, ...] = ()  # each as it was carried out, which is backwards
    last_job: dict[str, Any] = field(default_factory=dict)  # how it ended
    revision: int = 0

    @property
    def has_unsaved_edits(self) -> bool:
        return not self.timetable.is_same(self.saved)

    def after(self, step: Step, undoing: bool = False) -> "Draft":
        """The step goes on top of those that are done, or of those that are undone."""
        draft = replace(self, timetable=self.timetable.less(step.gone).plus(step.come))
        if undoing:
            return replace(draft, undone=(*self.undone, step))
        return replace(draft, done=(*self.done, step)[-MOST_STEPS:])

    def without_steps_on(self, subjects: set[str]) -> "Draft":
        done, undone = (
            tuple(step for step in pile if not step.subjects & subjects)
            for pile in (self.done, self.undone)
        )
        return replace(self, done=done, undone=undone)

    def renamed(self, renaming: Renaming) -> "Draft":
        return replace(
            self,
            timetable=self.timetable.renamed(renaming),
            opened=self.opened.renamed(renaming),
            saved=self.saved.renamed(renaming),
            done=tuple(step.renamed(renaming) for step in self.done),
            undone=tuple(step.renamed(renaming) for step in self.undone),
        )

    def as_bytes(self) -> bytes:
        def plain(value: object) -> object:
            return b64encode(value).decode() if isinstance(value, bytes) else vars(value)

        return json.dumps(self, ensure_ascii=False, default=plain).encode()


def draft_file(out: Path) -> Path:
    """It has the students' sections, so only an earlier release left it in a students' folder."""
    path = office_folder(out) / NAME
    return out / NAME if (out / NAME).exists() and not path.exists() else path
