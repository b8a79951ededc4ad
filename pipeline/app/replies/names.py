"""Which lecturer a typed name means."""

import re
from collections.abc import Iterable, Sequence

from pipeline.read.values import loose_key, tidy
from stages.problem import Lecturer

_TITLES = {"dr", "prof", "professor", "doc", "izr", "mag", "asist", "phd", "mr", "mrs", "ms", "mme"}


def _words(name: str) -> list[str]:
    return sorted(set(re.findall(r"\w+", tidy(name).casefold())) - _TITLES)


class Lecturers:
    """Finds a lecturer by id, or by name in any order of its words."""

    def __init__(self, lecturers: Sequence[Lecturer]) -> None:
        self.ids = {each.id for each in lecturers}
        self.known_as: dict[object, set[str]] = {}
        for each in lecturers:
            for key in (loose_key(each.id), tuple(_words(each.name or each.id))):
                self.known_as.setdefault(key, set()).add(each.id)

    def _fitting(self, typed: str) -> set[str]:
        if typed in self.ids:
            return {typed}
        keys = filter(None, (loose_key(typed), tuple(_words(typed))))
        return {id for key in keys for id in self.known_as.get(key, ())}

    def find(self, names: Iterable[str]) -> str:
        """Empty unless all the names that fit anybody leave just one.

        The page writes `name [id]`, and that id may have gone to somebody else since.
        """
        parts: list[str] = []
        for name in names:
            both = re.fullmatch(r"(.*) \[(.+)\]", name)
            parts += both.groups() if both and name not in self.ids else [name]
        fitting = [ids for part in parts if (ids := self._fitting(part))]
        left = set.intersection(*fitting) if fitting else set()
        return left.pop() if len(left) == 1 else ""
