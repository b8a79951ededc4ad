"""The shapes of codes and labels."""

import re

CODE = re.compile(r"(?<!\S)[A-Z]{2,6}[ -]?[A-Z]?\d{3,6}[A-Z]?")  # of a course
LABEL = r"(?:(?:[^\W\d_]{1,5}[-.]?)?\d\w{0,4}(?:[-./+]\w{1,5}){0,3}|[A-Z]{2,5}-[A-Z])"
_CASED = [chr(code) for code in range(0x2000) if chr(code).isalpha()]
CAPITAL = f"[{''.join(filter(str.isupper, _CASED))}]"
SMALL = f"[{''.join(filter(str.islower, _CASED))}]"


def is_label(text: str) -> bool:
    """Like 231, A1 or BME-3A: a room's name, or a group's."""
    return all(re.fullmatch(LABEL, item) for item in re.split(r"\s*[,;+\n]\s*", text))
