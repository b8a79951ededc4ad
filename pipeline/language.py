"""The faculty's language, for what students and lecturers read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from stages.messages import Message, Words

COUNTS = 200  # a larger number takes the form of 100 and its last two digits


@dataclass(frozen=True)
class Language(Words):
    code: str = "en"
    # For each English text, its translation; for one with a number, each of its forms.
    messages: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    forms: tuple[int, ...] = ()  # which form each of the first `COUNTS` numbers takes

    def wording(self, message: Message) -> str:
        if forms := self.messages.get(message.key):
            message = Message(_as_key(forms[0]), **message.values)
        return super().wording(message)

    def count(self, number: int, one: str, many: str) -> str:
        key = one if number == 1 else many
        if forms := self.messages.get(one):
            form = self.forms[number if number < COUNTS else 100 + number % 100]
            key = _as_key(forms[min(form, len(forms) - 1)])
        return str(Message(key, n=f"{number:,}" if self.code == "en" else number))

    def for_page(self) -> dict[str, Any]:
        return {"code": self.code.replace("_", "-"), "messages": self.messages, "forms": self.forms}


ENGLISH = Language()


def _as_key(translation: str) -> str:
    """In a user's translation, a brace that is no part of a blank stands for itself."""
    return re.sub(r"(\{\w+\})|[{}]", lambda found: found[1] or 2 * found[0], translation)
