"""The shapes of words, codes and labels."""

import re

TAKEN = "\0"  # stands for each letter of a part that is already known
WORD = re.compile(r"(?<![^\W_])[^\W\d_]+")
_CASED = [chr(code) for code in range(0x2000) if chr(code).isalpha()]
CAPITAL = f"[{''.join(filter(str.isupper, _CASED))}]"
SMALL = f"[{''.join(filter(str.islower, _CASED))}]"
CODE = re.compile(r"(?<!\S)[A-Z]{2,6}[ -]?[A-Z]?\d{3,6}[A-Z]?")  # of a course
LABEL = (
    rf"(?:\d{{3}}\w? {{1,2}}{CAPITAL}{{2,4}}(?!\w)"  # a room's number and its building
    r"|(?:[^\W\d_]{1,5}[-.]?)?\d\w{0,4}(?:[-./+]\w{1,5}){0,3}(?:\[\d\])?|[A-Z]{2,5}-[A-Z])"
)
_LABEL = re.compile(LABEL)


def is_label(text: str) -> bool:
    """Like 231, A1 or BME-3A: a room's name, or a group's."""
    return all(map(_LABEL.fullmatch, re.split(r"\s*[,;+\n]\s*", text)))


def masked(text: str, start: int, end: int) -> str:
    return text[:start] + TAKEN * (end - start) + text[end:]
