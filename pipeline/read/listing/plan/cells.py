"""Hours, semesters and years, as a plan's cells give them."""

import re

from pipeline.read.listing.plan.vocabulary import SEMESTER, SUMMER, WINTER, YEAR, says
from pipeline.read.listing.table import is_blank
from pipeline.read.listing.words import plain

_NUMBER = r"\d{1,4}(?:[.,]\d+)?"
_PART = re.compile(rf"({_NUMBER}) ?([^\W\d_]{{0,4}})\.?\**")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ORDINALS = (
    "first prvi prva primer primero primeiro premier erstes birinci первыи",
    "second drugi druga segundo deuxieme zweites ikinci второи",
    "third tretji treci treca tercer tercero terceiro troisieme drittes ucuncu третии",
    "fourth cetrti cetvrti cetvrta cuarto quarto quatrieme viertes dorduncu четвертыи",
    "fifth peti quinto",
    "sixth sesti sexto",
    "seventh sedmi septimo",
    "eighth osmi octavo",
)
_NUMBERS = {word: at for at, words in enumerate(_ORDINALS, 1) for word in words.split()}
_NUMBERS |= {word: at for at, word in enumerate(_ROMAN, 1)}
_NUMBERS |= {str(number): number for number in range(1, len(_ROMAN) + 1)}


def is_empty(cell: str) -> bool:
    return is_blank(cell) or not cell.strip("-–—/. ")


def parts_of(cell: str) -> list[tuple[float, str]]:
    """Each number of `3+2+0` or `2P+2V`, with its letters. None if the cell is something else."""
    pieces = re.split(r" ?(?:[-–+/]|:(?!\d\d)) ?|(?<=[^\W\d_]),? (?=\d)", cell.strip("() "))
    matches = [_PART.fullmatch(piece) for piece in pieces]
    found = [(float(match[1].replace(",", ".")), match[2]) for match in matches if match]
    return found if len(found) == len(pieces) else []


def number_in(cell: str) -> float | None:
    """An empty cell is 0."""
    if is_empty(cell):
        return 0
    parts = parts_of(cell)
    return parts[0][0] if len(parts) == 1 else None


def _tokens(text: str) -> list[str]:
    """Without calendar years, like 2027/28, and the endings of `1st` and `2.0`."""
    text = re.sub(r"\d{4}(?:[-/–]\d{2,4})?|(?<=\d)(?:st|nd|rd|th|er|e|\.0)\b", " ", plain(text))
    return re.findall(r"\d+|[^\W\d_]+", text)


def ordinals_in(text: str) -> list[int]:
    return [_NUMBERS[token] for token in _tokens(text) if token in _NUMBERS]


def _beside(text: str, words: re.Pattern[str]) -> int:
    """The number next to such a word, or 0. In `Year 2 Semester 1` each word has its own."""
    tokens = _tokens(text)
    marks = [at for at, token in enumerate(tokens) if says(token, YEAR) or says(token, SEMESTER)]
    is_number_first = bool(marks) and marks[0] > 0 and tokens[marks[0] - 1] in _NUMBERS
    for at in (at for at in marks if says(tokens[at], words)):
        for near in (at - 1, at + 1) if is_number_first else (at + 1, at - 1):
            if 0 <= near < len(tokens) and tokens[near] in _NUMBERS:
                return _NUMBERS[tokens[near]]
    return 0


def year_in(heading: str) -> int:
    return _beside(heading, YEAR)


def season_in(text: str) -> str:
    is_winter, is_summer = says(text, WINTER), says(text, SUMMER)
    if is_winter == is_summer:
        return ""
    return "winter" if is_winter else "summer"


def semester_in(heading: str) -> str:
    """Its number, or else its season. Empty if the heading names none."""
    if short := re.fullmatch(r"S ?(\d\d?)", heading):
        return short[1]
    if number := _beside(heading, SEMESTER):
        return str(number)
    is_about_one = says(heading, SEMESTER) or len(_tokens(heading)) == 1 or year_in(heading)
    return season_in(heading) if is_about_one else ""


def semesters_of(cell: str) -> tuple[str, ...]:
    """Those in a column of semesters. One that is neither a number nor a season stays as it is."""
    if is_empty(cell):
        return ()
    if says(cell, WINTER) and says(cell, SUMMER):
        return ("winter", "summer")
    if one := semester_in(cell) or season_in(cell):
        return (one,)
    numbers = [] if re.search(r"\d{4}", cell) else ordinals_in(cell)
    if len(numbers) == 2 and re.search(r"\w\.? ?[-–] ?\w", cell):
        numbers = list(range(min(numbers), max(numbers) + 1))
    return tuple(map(str, numbers)) or (cell,)
