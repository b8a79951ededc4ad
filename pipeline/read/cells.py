"""Keeping users' text from running as a formula when a CSV file is opened in a spreadsheet.

A spreadsheet that splits at another separator than ours starts a new cell after each semicolon, tab
and line break.
"""

import re

_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_RISKY = r"""(?='*(?:[ "]*[=+\-@]|[\t\r]))"""
_TO_GUARD, _GUARD = re.compile(_CELL_START + _RISKY), re.compile(f"{_CELL_START}'{_RISKY}")
_MAY_BE_RISKY = re.compile(r"[=+\-@\t\r]")


def as_text(value: str) -> str:
    return _TO_GUARD.sub("'", value) if _MAY_BE_RISKY.search(value) else value


def from_text(cell: str) -> str:
    return _GUARD.sub("", cell) if "'" in cell else cell
