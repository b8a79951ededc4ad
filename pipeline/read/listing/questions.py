"""What a file does not say: questions, and the answers that they get."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pipeline.errors import InputError, Refusal
from pipeline.read.listing.roster import NOUNS, Roster
from pipeline.read.values import name_key
from pipeline.shell import shell_word
from pipeline.spelling import did_you_mean
from stages.messages import HowTo, Message, listed, quoted

Labels = Mapping[str, Message]  # of a question's answers, the likeliest first
COLUMN = "column:"  # begins the key of a question about a column

# The keys of the other questions, and the kind of doubt that each leaves while it is open.
KEYS = {
    **dict.fromkeys(("shape", "sheets", "rows", "term", "adjoining", "carry", "longest"), "table"),
    **dict.fromkeys(("semester", "term-weeks", "hours-order", "hours-per", "students"), "table"),
    **dict.fromkeys(("tutorial-size", "lab-size", "seminar-size", "shared", "plan-rooms"), "table"),
    **dict.fromkeys(("days", "monday", "dash", "dates", "timezone"), "time"),
    **dict.fromkeys(("numbers", "bells", "afternoon", "midnight", "length"), "time"),
    **dict.fromkeys(("comma", "sections", "ranges", "all", "namesakes"), "joined_ids"),
    **dict.fromkeys(("crowded", "online"), "placeholder"),
    "whole-days": "lost",
}


class Option(NamedTuple):
    value: str
    label: Message


@dataclass(frozen=True)
class Question:
    key: str
    message: Message
    options: tuple[Option, ...]  # the likeliest first
    answer: str  # the one that was taken; empty if none could be
    sure: bool = False  # the file leaves little room for another answer
    given: bool = False  # the answer is the user's
    example: str = ""  # if any text may be the answer, an example of one

    @property
    def is_open(self) -> bool:
        return not (self.sure or self.given)

    @property
    def text(self) -> str:
        return str(self.message)

    def flag(self, value: str) -> Message:
        """How to give this answer on the command line."""
        if self.key.startswith(COLUMN):
            field = self.key.removeprefix(COLUMN)
            return Message("--columns {pair}", pair=shell_word(f"{field}={value}"))
        if self.key == "days":
            return Message("--days {names}", names=" ".join(map(shell_word, value.split(";"))))
        return answer_flag(self.key, value)


def answer_flag(key: str, value: str) -> Message:
    return Message("--answer {pair}", pair=shell_word(f"{key}={value}"))


class Unanswered(Refusal):
    """The reading cannot go on without an answer. The message says which, and how to give it."""


def wrong_answer(key: str, cause: Message) -> InputError:
    flag = Message("--columns") if key.startswith(COLUMN) else Message("--answer {key}", key=key)
    answer = HowTo(flag if key else Message("--answer"), Message("Your answer"))
    return InputError(Message("{answer}: {cause}", answer=answer, cause=cause))


def not_one_of(given: str, known: Collection[str]) -> Message:
    return Message(
        "{value} is not one of {known}{hint}",
        value=quoted(given),
        known=listed(known, most=len(known), last="or"),
        hint=did_you_mean(given, known),
    )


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
        self.rosters = {role: Roster(role, given, kept) for role in NOUNS}

    def told(self, key: str) -> str:
        """The user's answer, before the question is put."""
        return self.given.get(name_key(key)) or self.kept.get(name_key(key), "")

    def assume(self, answers: Mapping[str, str]) -> None:
        """Answers that the kind of file settles. The user's still come first."""
        self.kept = _by_key(answers) | self.kept

    def ask(
        self, key: str, question: Message, options: Labels, sure: bool = False, example: str = ""
    ) -> str:
        answer = self._users(key, options, example)
        given = bool(answer)
        if not given and self.tried.get(key) in options:
            options = {self.tried[key]: options[self.tried[key]], **options}
            sure = False
        answer = answer or next(iter(options), "")
        choices = tuple(Option(*each) for each in options.items())
        self.questions[key] = Question(key, question, choices, answer, sure, given, example)
        return answer

    def _users(self, key: str, options: Labels, example: str) -> str:
        spelt = {value.casefold(): value for value in options}
        if given := self.given.get(name_key(key), ""):
            if given.casefold() not in spelt and not example:
                raise wrong_answer(key, not_one_of(given, options))
            return spelt.get(given.casefold(), given)
        kept = self.kept.get(name_key(key), "")
        return spelt.get(kept.casefold(), kept if example else "")
