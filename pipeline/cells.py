"""Keeping users' text from running as a formula when a CSV file is opened in a spreadsheet."""

import re

_RISKY = re.compile(r"'*[=+\-@\t\r]")


def as_text(value: str) -> str:
    return "'" + value if _RISKY.match(value) else value


def from_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _RISKY.match(cell) else cell
