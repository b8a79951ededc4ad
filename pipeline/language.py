"""The faculty's language, for what students and lecturers read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

COUNTS = 200  # a larger number takes the form of 100 and its last two digits


@dataclass(frozen=True)
class Language:
    code: str = "en"
    # For each English text, its translation; for one with a number, each of its forms.
    messages: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    forms: tuple[int, ...] = ()  # which form each of the first `COUNTS` numbers takes

    def say(self, text: str, **values: object) -> str:
        return _filled(self.messages.get(text, (text,))[0], values)

    def count(self, number: int, one: str, many: str) -> str:
        text = one if number == 1 else many
        if forms := self.messages.get(one):
            form = self.forms[number if number < COUNTS else 100 + number % 100]
            text = forms[min(form, len(forms) - 1)]
        return _filled(text, {"n": f"{number:,}" if self.code == "en" else number})

    def for_page(self) -> dict[str, Any]:
        return {"code": self.code.replace("_", "-"), "messages": self.messages, "forms": self.forms}


def _filled(text: str, values: Mapping[str, object]) -> str:
    return re.sub(r"\{(\w+)\}", lambda name: str(values.get(name[1], name[0])), text)
