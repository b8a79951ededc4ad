"""The names of weekdays and months, from Unicode's locale data."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from stages.week import WEEKDAYS

# Where a name could be of two languages, the earlier one is tried first.
COMMON = (
    "sl sr_Latn hr de fr es pt it nl pl cs sk hu ro sv da fi tr id ru sr el uk bg mk bs sq lt lv et"
    " nb ca eu gl vi th zh zh_Hant ja ko ar fa he hi bn ur ms fil sw az kk uz ka hy be"
)
_SAME_LETTERS = str.maketrans("ı-_", "i  ", ".'`’ʼ´‘")


class Language(NamedTuple):
    code: str
    days: Mapping[str, int]  # each name and abbreviation, with Monday as 0
    initials: tuple[str, ...]  # of each day, as in MWF

    def knows(self, name: str) -> bool:
        return len(name) > 2 - 2 * (not name.isascii()) and name_key(name) in self.days


@lru_cache(maxsize=10_000)
def name_key(name: str) -> str:
    """A name without its case, accents, dots and apostrophes."""
    letters = unicodedata.normalize("NFD", name.casefold().translate(_SAME_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).strip()


def _with_beginnings(names: Iterable[tuple[int, str]], least: int) -> dict[str, int]:
    """Each way to cut a name short that only one of them begins with."""
    meant = defaultdict(set)
    for number, name in names:
        key = name_key(name)
        for length in range(least, len(key) + 1):
            meant[key[:length]].add(number)
    return {key: min(numbers) for key, numbers in meant.items() if len(numbers) == 1}


ENGLISH = Language(
    "en",
    _with_beginnings(enumerate(f"{day}s" for day in WEEKDAYS), 2) | {"weds": 2},
    tuple(day[0] for day in WEEKDAYS),
)


@cache
def _language(code: str) -> Language:
    from babel import Locale  # slow to import

    styles = Locale.parse(code).days
    days = _with_beginnings(styles["format"]["wide"].items(), 2)
    for style in ("format", "stand-alone"):
        for width in ("short", "abbreviated", "wide"):
            for day, name in styles[style][width].items():
                if len(name_key(name)) > 1 or not name.isascii():
                    days[name_key(name)] = day
    initials = styles["stand-alone"]["narrow"]
    return Language(code, days, tuple(name_key(initials[day]) for day in range(7)))


def languages() -> Iterator[Language]:
    """English, and then the other common ones, each loaded when its turn comes."""
    yield ENGLISH
    yield from map(_language, COMMON.split())


def rare_languages() -> Iterator[Language]:
    from babel.localedata import locale_identifiers

    codes = (code for code in sorted(locale_identifiers()) if "_" not in code)
    return (_language(code) for code in codes if code not in ("en", "root", *COMMON.split()))


def weekday_in(language: Language, name: str) -> int | None:
    """The weekday, Monday being 0, that the name is or is short for."""
    return language.days.get(name_key(name))


def language_of(days: Sequence[str]) -> Language | None:
    """A language in which these are different weekdays."""
    if len(days) > len(WEEKDAYS):
        return None
    for language in languages():
        if len({weekday_in(language, day) for day in days} - {None}) == len(days):
            return language
    return None


@cache
def months() -> dict[str, int]:
    """The number of each month's name or abbreviation, in any common language."""
    from babel import Locale

    found: dict[str, int] = {}
    for code in ("en", *COMMON.split()):
        styles = Locale.parse(code).months
        kinds = product(("format", "stand-alone"), ("wide", "abbreviated"))
        names = [pair for style, width in kinds for pair in styles[style][width].items()]
        found = _with_beginnings(names, 3) | found
    return found


def writes_month_first(code: str) -> bool:
    from babel import Locale

    pattern = Locale.parse(code).date_formats["short"].pattern
    return pattern.find("M") < pattern.find("d")
