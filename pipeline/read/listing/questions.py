"""What a file does not say: questions, and the answers that they get."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.errors import InputError, did_you_mean
from pipeline.read.values import name_key
from stages.messages import listed, quoted

COLUMN = "column:"  # begins the key of a question about a column

# The keys of the other questions, and the kind of doubt that each leaves while it is open.
KEYS = {
    **dict.fromkeys(("shape", "sheets", "rows", "term", "adjoining", "longest"), "table"),
    **dict.fromkeys(("days", "monday", "dash", "dates", "timezone"), "time"),
    **dict.fromkeys(("numbers", "bells", "afternoon", "length"), "time"),
    **dict.fromkeys(("comma", "sections"), "joined_ids"),
    **dict.fromkeys(("crowded", "online"), "placeholder"),
}


class Option(NamedTuple):
    value: str
    label: str


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    options: tuple[Option, ...]  # the likeliest first
    answer: str  # the one that was taken; empty if none could be
    sure: bool = False  # the file leaves little room for another answer
    given: bool = False  # the answer is the user's
    example: str = ""  # if any text may be the answer, an example of one

    @property
    def is_open(self) -> bool:
        return not (self.sure or self.given)

    @property
    def taken(self) -> str:
        return next((label for value, label in self.options if value == self.answer), self.answer)

    def flag(self, value: str) -> str:
        """How to give this answer on the command line."""
        if self.key.startswith(COLUMN):
            return f'--columns "{self.key.removeprefix(COLUMN)}={value}"'
        if self.key == "days":
            names = (f'"{name}"' if " " in name else name for name in value.split(";"))
            return f"--days {' '.join(names)}"
        return f'--answer "{self.key}={value}"'


class Unanswered(Exception):
    """The reading cannot go on without an answer. The text says which, and how to give it."""


def _by_key(answers: Mapping[str, str]) -> dict[str, str]:
    return {name_key(key): value for key, value in answers.items()}


class Interview:
    """Gives each question its answer: the user's, else one kept from an earlier import, else the
    one that is being tried out, else the likeliest.
    """

    def __init__(
        self,
        given: Mapping[str, str],
        kept: Mapping[str, str],
        tried: Mapping[str, str],
        zone: str = "",
    ) -> None:
        self.zone = zone  # the time zone of the user's browser, if they use one
        self.given, self.kept, self.tried = _by_key(given), _by_key(kept), tried
        self.typed = list(given)  # the keys, as the user wrote them
        self.questions: dict[str, Question] = {}

    def told(self, key: str) -> str:
        """The user's answer, before the question is put."""
        return self.given.get(name_key(key)) or self.kept.get(name_key(key), "")

    def assume(self, answers: Mapping[str, str]) -> None:
        """Answers that the kind of file settles. The user's still come first."""
        self.kept = _by_key(answers) | self.kept

    def ask(
        self, key: str, text: str, options: Mapping[str, str], sure: bool = False, example: str = ""
    ) -> str:
        """`options` holds each answer's label, the likeliest first."""
        answer = self._users(key, options, example)
        given = bool(answer)
        if not given and self.tried.get(key) in options:
            options = {self.tried[key]: options[self.tried[key]], **options}
            sure = False
        answer = answer or next(iter(options), "")
        choices = tuple(Option(*each) for each in options.items())
        self.questions[key] = Question(key, text, choices, answer, sure, given, example)
        return answer

    def _users(self, key: str, options: Mapping[str, str], example: str) -> str:
        spelt = {value.casefold(): value for value in options}
        if given := self.given.get(name_key(key), ""):
            if given.casefold() not in spelt and not example:
                flag = "--columns" if key.startswith(COLUMN) else f"--answer {key}"
                choices = listed(options, most=len(options), last="or")
                hint = did_you_mean(given, options)
                raise InputError(f"{flag}: {quoted(given)} is not one of {choices}{hint}")
            return spelt.get(given.casefold(), given)
        kept = self.kept.get(name_key(key), "")
        return spelt.get(kept.casefold(), kept if example else "")
