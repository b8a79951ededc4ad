"""Finding a student by an id that may have been through a spreadsheet."""

from collections import defaultdict
from collections.abc import Iterable

from pipeline.read.values import id_key, unpadded


def student_key(text: str) -> str:
    return id_key(text).casefold()


class StudentIds:
    def __init__(self, ids: Iterable[str]) -> None:
        self.exact = {student_key(id): id for id in ids}
        self.by_number: dict[str, list[str]] = defaultdict(list)
        for key, id in self.exact.items():
            self.by_number[unpadded(key)].append(id)

    def candidates(self, text: str) -> list[str]:
        """The id as it is typed, or else those that differ from it only in zeros."""
        key = student_key(text)
        return [self.exact[key]] if key in self.exact else self.by_number.get(unpadded(key), [])

    def find(self, text: str) -> str | None:
        """None unless it can be only one student's."""
        found = self.candidates(text)
        return found[0] if len(found) == 1 else None
