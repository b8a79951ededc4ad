"""Weekdays as timetables write them: by name in any language, by letter, or by number."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from pipeline.read.listing.dates import without_dates
from pipeline.read.listing.questions import Interview, Unanswered
from pipeline.read.weekdays import ENGLISH, Language, languages, name_key, rare_languages
from stages.messages import HowTo, Message, quoted

SHORT_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
SATURDAY = 5
MOST_PATTERNS = 150  # different cells in a column of days
LONGEST_CELL = 80
_MORE_INITIALS = {"th": 3, "tu": 1, "sa": 5, "su": 6, "mo": 0, "we": 2, "fr": 4, "r": 3, "u": 6}
# Where two days begin alike, offices give one of them another letter.
_OWN_LETTERS = ("lmxjvsd", "lamjvsd", "lmijvsd", "lmwjvsd", "lkmjvsd")
_CLOCK = re.compile(r"\d[:.h]\d\d")
_BETWEEN = re.compile(r"[\s,;/&+|()\[\]:]+")
_DASH = re.compile(r"\s*(?:[-–—]|\s(?:to|a|à|bis)\s)\s*")
_AND = ("and", "und", "et", "y", "e", "i", "in", "ve", "и")
_NUMBERED = re.compile(r"(?:day|d|t|thu)? ?(\d)(?: ?[aªº°]|st|nd|rd|th)?(?: feira)?")

Days = tuple[int, ...]


class Reading(NamedTuple):
    language: Language | None
    of: dict[str, Days]  # the cells that could be read
    dashed: frozenset[str] = frozenset()  # those like Mon-Wed, which hold just their two ends


@cache
def _languages_by_name() -> dict[str, dict[str, int]]:
    found: dict[str, dict[str, int]] = defaultdict(dict)
    for language in languages():
        for name, day in language.days.items():
            found[name][language.code] = day
    return dict(found)


def _shortened(name: str) -> set[str]:
    return {name, *(name[:at] + name[at + 1 :] for at in range(len(name)))}


@cache
def _long_names() -> dict[str, str]:
    """Whole names, each under all that is left of it without one letter."""
    known = _languages_by_name()
    whole = [
        name for name in known if len(name) > 6 and not any(name + end in known for end in "aeiy")
    ]
    return {short: name for name in whole for short in _shortened(name)}


def _with_a_slip(key: str) -> dict[str, int]:
    """A long name with one letter too few, too many or wrong."""
    names = sorted(_long_names()[short] for short in _shortened(key) if short in _long_names())
    found: dict[str, int] = {}
    for name in names if len(key) > 5 else ():
        found |= _languages_by_name()[name]
    return found


def _bare(cell: str) -> str:
    """A day's name without the date beside it, and without spaces between its letters."""
    text = without_dates(cell, even_without_year=True).strip(" \n,;:()-–")
    letters = text.split()
    is_spaced_out = len(letters) > 5 and all(len(letter) == 1 for letter in letters)
    return "".join(letters) if is_spaced_out else " ".join(letters)


@lru_cache(maxsize=100_000)
def possible_days(cell: str) -> dict[str, int]:
    """For a cell that names one day, that day in each language in which it does."""
    if not cell or len(cell) > LONGEST_CELL:
        return {}
    known, text = _languages_by_name(), _bare(cell)
    if found := known.get(name_key(text)):
        return found
    first, *remark = re.split(r"[\s,(]+", text, maxsplit=1)
    if (
        remark
        and len(first) > 5
        and not _CLOCK.search(cell)
        and (found := known.get(name_key(first)))
    ):
        others = (known.get(name_key(word), {}) for word in re.findall(r"\w{3,}", remark[0]))
        if all(found.keys().isdisjoint(own) for own in others):
            return found  # with a remark, like `Friday (online)`
    if len(text) > 5 and text.strip("'’`").isalpha() and (found := _with_a_slip(name_key(text))):
        return found
    # Like "Luni / Monday", in two languages.
    halves = [known.get(name_key(half), {}) for half in re.split(r"\s*[/(|]\s*", text)]
    if len(halves) == 2 and halves[0].keys().isdisjoint(halves[1]):
        return {code: day for code, day in halves[0].items() if day in halves[1].values()}
    return {}


def days_among(cells: Sequence[str], named: Sequence[str] = ()) -> dict[int, int]:
    """The day of each of these cells that names one, in the language that has most of them."""
    listed = [name.casefold() for name in named]
    own = {
        at: listed.index(cell.casefold())
        for at, cell in enumerate(cells)
        if cell.casefold() in listed
    }
    if own:
        return own
    possible = [possible_days(cell) for cell in cells]
    votes = Counter(code for days in possible for code in days)
    code = max(votes, key=votes.__getitem__, default="")
    return {at: days[code] for at, days in enumerate(possible) if code in days}


def _by_initials(text: str, language: Language) -> Days | None:
    """Like MWF or TTh. Where two days share a letter, it is the next of them in the week."""
    longer = _MORE_INITIALS if language is ENGLISH else {}
    days: list[int] = []
    for letters in re.findall("|".join([*longer, r"[^\s,;/&+._-]"]), text.casefold()):
        if letters in longer:
            fitting = [longer[letters]]
        else:
            fitting = [day for day, initial in enumerate(language.initials) if initial == letters]
        if not fitting:
            return None
        later = [day for day in fitting if not days or day > days[-1]]
        days.append((later or fitting)[0])
    return tuple(days) if days and len(set(days)) == len(days) else None


def _by_names(text: str, language: Language) -> Days | None:
    if (day := language.days.get(name_key(text))) is not None:
        return (day,)
    if language.code in possible_days(text):
        return (possible_days(text)[language.code],)
    for between in (r"\s*[,;/&+|\n]\s*", _BETWEEN, r"[\s,;/-]+", r"(?<=[a-z])(?=[A-Z])"):
        words = [word for word in re.split(between, text) if word and word.casefold() not in _AND]
        days = [language.days.get(name_key(word), -1) for word in words]
        if days and min(days) >= 0:
            return tuple(dict.fromkeys(days))
    return None


def _in_language(cells: Iterable[str], language: Language, initials: bool) -> Reading:
    found, dashed = {}, set()
    for cell in cells:
        text = _bare(cell)
        days = _by_names(text, language)
        if not days and initials:
            days = _by_initials(text, language)
        if days:
            found[cell] = days
            if len(days) == 2 and len(_DASH.split(text)) == 2:
                dashed.add(cell)
            continue
        ends = [_by_names(end, language) for end in _DASH.split(text)]
        if len(ends) == 2 and all(ends):
            found[cell] = tuple(day for end in ends for day in end or ())
            dashed.add(cell)
    return Reading(language, found, frozenset(dashed))


def _merit(reading: Reading) -> tuple[int, int]:
    on_weekends = sum(day >= SATURDAY for days in reading.of.values() for day in days)
    return len(reading.of), -on_weekends


def _with_working_days(reading: Reading) -> Reading:
    """Where Sunday and Monday begin alike, and nothing else is Monday, it is Monday."""
    lacking = set(range(SATURDAY)).difference(*reading.of.values())
    names = reading.language.days if reading.language else {}
    found = dict(reading.of)
    for cell in [cell for cell, days in found.items() if min(days) >= SATURDAY and len(cell) < 4]:
        begun = {day for name, day in names.items() if name.startswith(name_key(cell))} & lacking
        found[cell] = (min(begun),) if begun else found[cell]
    return reading._replace(of=found)


def _by_own_letters(cells: list[str]) -> Reading | None:
    letters = {cell: re.sub(r"[\s,;/-]", "", cell.casefold()) for cell in cells}
    used = set("".join(letters.values()))
    week = next((own for own in _OWN_LETTERS if set(own[:4]) <= used <= set(own)), "")
    if not week or any(len(set(own)) < len(own) for own in letters.values()):
        return None
    return Reading(None, {cell: tuple(map(week.index, own)) for cell, own in letters.items()})


def by_name(cells: Iterable[str], rare_too: bool = False) -> Reading:
    """The days in each cell, in the language that reads most."""
    distinct = [cell for cell in dict.fromkeys(cells) if 0 < len(cell) <= LONGEST_CELL]
    distinct = [cell for cell in distinct if any(map(str.isalpha, cell))]
    distinct = distinct[:MOST_PATTERNS] if not rare_too else distinct[: 20 * MOST_PATTERNS]
    best = _in_language(distinct, ENGLISH, initials=True)
    if len(best.of) == len(distinct):
        return best
    if reading := _by_own_letters(distinct):
        return reading
    readings = [best, *(_in_language(distinct, each, initials=False) for each in languages())]
    if all(len(reading.of) < len(distinct) for reading in readings):
        readings += [_in_language(distinct, each, initials=True) for each in languages()]
    if rare_too and 2 * len(max(readings, key=_merit).of) <= len(distinct):
        names = [cell for cell in distinct if len(cell) > 2]
        readings += [_in_language(names, each, False) for each in rare_languages() if names]
    return _with_working_days(max(readings, key=_merit))


def numbers_in(cell: str) -> Days:
    """Like 2, `1,3,5` or 135. Nothing if the cell holds anything else."""
    if match := _NUMBERED.fullmatch(name_key(cell)):
        return (int(match[1]),)
    digits = re.sub(r"[\s,;/&+]", "", cell)
    is_list = re.fullmatch("[0-8]{2,7}", digits) and list(digits) == sorted(set(digits))
    return tuple(map(int, digits)) if is_list else ()


def _by_number(numbered: dict[str, Days], interview: Interview) -> dict[str, Days]:
    numbers = {number for own in numbered.values() for number in own}
    likeliest = min(numbers) if min(numbers) in (0, 2) else 1
    options = {str(n): Message("{n} is Monday", n=n) for n in (likeliest, 1, 2, 0)}
    question = Message("The days are numbered. Which is Monday?")
    monday = int(interview.ask("monday", question, options))
    return {cell: tuple((number - monday) % 7 for number in own) for cell, own in numbered.items()}


def _as_listed(cells: Iterable[str], named: Sequence[str]) -> Reading:
    """The user's names for the days count from 0, in their order."""
    numbers = {name.casefold(): day for day, name in enumerate(named)}
    pattern = "|".join(map(re.escape, sorted(numbers, key=len, reverse=True)))
    found = {}
    for cell in cells:
        parts = re.findall(f"{pattern}|[^\\s,;/&+]", cell.casefold())
        if parts and all(part in numbers for part in parts):
            found[cell] = tuple(dict.fromkeys(numbers[part] for part in parts))
    return Reading(None, found)


def _with_ranges(reading: Reading, interview: Interview) -> dict[str, Days]:
    """Mon-Wed is three days in some places, and two in others."""
    reach = {cell: reading.of[cell][-1] - reading.of[cell][0] for cell in sorted(reading.dashed)}
    if not (wide := [cell for cell, days in reach.items() if days > 1]):
        return reading.of
    options = {
        "pair": Message("just those two days"),
        "range": Message("every day from the first to the last"),
    }
    spans_the_week = max(reach.values()) >= 4
    if spans_the_week:
        options = dict(reversed(options.items()))
    sure = spans_the_week and all(reach[cell] >= 4 for cell in wide)
    question = Message("Which days does {cell} mean?", cell=quoted(wide[0]))
    if interview.ask("dash", question, options, sure) == "pair":
        return reading.of
    return reading.of | {
        cell: tuple(range(reading.of[cell][0], reading.of[cell][-1] + 1)) for cell in wide
    }


def named_days(interview: Interview) -> list[str]:
    return [name.strip() for name in interview.told("days").split(";") if name.strip()]


def _ask_for_names(cells: list[str], interview: Interview) -> None:
    in_order = sorted(cells) if all(cell.isdigit() for cell in cells) else cells
    example = ";".join(in_order[:7])
    question = Message("What are the days called, in their order?")
    interview.ask("days", question, {}, example=example or "Mon")
    if not interview.told("days"):
        flag = interview.questions["days"].flag(example)
        how = HowTo(Message("; add them in their order, like {flag}", flag=flag), Message("."))
        raise Unanswered(Message("the days were not recognised{how}", how=how))


def read_days(cells: Iterable[str], interview: Interview, needed: bool) -> Reading:
    """The days in each cell that can be read. If they are `needed`, most cells must be."""
    uses = Counter(filter(None, cells))
    distinct = list(uses)
    if named := named_days(interview):
        _ask_for_names(distinct, interview)
        return _as_listed(distinct, named)
    numbered = {cell: own for cell in distinct if (own := numbers_in(cell))}
    reading = by_name(distinct, rare_too=needed and not numbered)
    has_enough_numbers = len({number for own in numbered.values() for number in own}) > 2
    if 2 * len(numbered) > len(distinct) and (has_enough_numbers or interview.told("monday")):
        return Reading(None, reading.of | _by_number(numbered, interview))
    if needed and distinct and 2 * sum(uses[cell] for cell in reading.of) < uses.total():
        _ask_for_names(distinct, interview)
    return reading._replace(of=_with_ranges(reading, interview))
