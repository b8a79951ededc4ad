"""Where a person's name stands within a line, by its initials or its title."""

import re
from collections.abc import Iterator

from pipeline.read.listing.cutting.shapes import CAPITAL, SMALL, TAKEN, WORD, masked
from pipeline.read.listing.persons import is_title
from pipeline.read.listing.words import TITLES, TYPES, is_only, plain

_SURNAME = rf"(?:{CAPITAL}(?:['’]?{SMALL}){{2,}}|{CAPITAL}{{3,}})(?:-{CAPITAL}[^\W\d_]+)?"
_INITIAL = rf"{CAPITAL}\.[ -]{{0,2}}"
_SURNAME_FIRST = re.compile(
    rf"(?<![^\W\d]){_SURNAME}(?:\s{{1,2}}|(?<={SMALL}))(?:{_INITIAL}){{1,2}}"
    rf"(?:(?<=\.){CAPITAL}(?!\w))?(?<![ -])"
    rf"|(?<!\w)(?={CAPITAL}{SMALL}){_SURNAME}(?:_{CAPITAL}{SMALL}*)+(?!\w)"
    rf"|{_SURNAME} {_SURNAME} {CAPITAL}{SMALL}+(?:вич|вна|ична|ьич)(?!\w)"
)
_INITIALS_FIRST = re.compile(rf"(?<!\w)(?:{_INITIAL}){{1,3}}(?:{CAPITAL},|\s)?{_SURNAME}(?!\w)")
_TWO_INITIALS_FIRST = re.compile(rf"(?<!\w)(?:{_INITIAL}){{2}}\s?{_SURNAME}(?!\w)")
_ABBREVIATIONS = re.compile(rf"(?<![^\s,/(\0])(?<!\d )(?:{SMALL}{{1,2}}\. {{0,2}}){{1,3}}\Z")
_OF_SCIENCES = r"(?<![^\s,/(\0])(?:[кдКД]|канд|докт)\.(?: ?-?[а-я]{1,5}\.){1,3}[ ,]*"
_DEGREE, _DEGREE_AND_NAME = re.compile(rf"{_OF_SCIENCES}\Z"), re.compile(_OF_SCIENCES + CAPITAL)
_GLUED_TITLE = re.compile(r"PROF(?:[sSaª.]|[A-Z]\b)")


def _with_abbreviations(text: str, start: int) -> int:
    """A title may begin with some that are not known, like `ст.викл.`."""
    match = _DEGREE.search(text[:start]) or _ABBREVIATIONS.search(text[:start])
    return match.start() if match and not is_only(match[0], TYPES) else start


def is_a_rank(piece: str) -> bool:
    """Like `senior lecturer`, after a name."""
    words = re.findall(r"[^\W_]+", piece)
    return bool(words) and all(map(is_title, words)) and not is_only(piece, TYPES)


def title_at(text: str) -> int:
    """Where a title like `Dr.` begins that has a name after it, or -1."""
    for match in WORD.finditer(text):
        has_name = re.match(
            r"[. ]+[^\W\d]" if len(match[0]) < 5 else r"[. ]+\w", text[match.end() :]
        )
        if (plain(match[0]) in TITLES and has_name) or _GLUED_TITLE.match(text, match.start()):
            return _with_abbreviations(text, match.start())
    degree = _DEGREE_AND_NAME.search(text)
    return degree.start() if degree else -1


def _with_titles(text: str, start: int) -> int:
    """Where the titles and degrees begin that stand right before a name."""
    line = max(text.rfind("\n", 0, start), text.rfind(TAKEN, 0, start)) + 1
    for word in WORD.finditer(text, line, start):
        words = re.findall(r"[^\W_]+", text[word.start() : start])
        are_titles = all(is_title(each) or (each.islower() and len(each) < 6) for each in words)
        if are_titles and is_title(word[0]) and not is_only(word[0], TYPES):
            return _with_abbreviations(text, word.start())
    # A line's first abbreviations cannot be the end of a course, so they are titles too.
    if line and _ABBREVIATIONS.match(text[line:start]) and not is_only(text[line:start], TYPES):
        return line
    degree = _DEGREE.search(text[:start])
    return degree.start() if degree else start


def has_surname_first(text: str) -> bool | None:
    """`Algebra A. North` fits both ways, but only one of them reaches the name's end."""
    first, last = _SURNAME_FIRST.search(text), _INITIALS_FIRST.search(text)
    if not first or not last:
        return bool(first) if first or last else None
    return first.end() >= last.end() or _SURNAME_FIRST.match(text, first.end() + 1) is not None


def _is_within_square_brackets(match: re.Match[str]) -> bool:
    before, after = match.string[: match.start()], match.string[match.end() :]
    is_all_of_them = before.endswith("[") and after.startswith("]")
    return bool(re.match(r"[^\[\]]*\]", after)) and not is_all_of_them


def names_in(text: str, surname_first: bool | None) -> Iterator[tuple[int, int]]:
    """Those with initials. Where surnames come first, `L. French` is a course."""
    if surname_first is None:
        surname_first = has_surname_first(text)
    for pattern in (_SURNAME_FIRST, _TWO_INITIALS_FIRST) if surname_first else (_INITIALS_FIRST,):
        for match in pattern.finditer(text):
            if not _is_within_square_brackets(match):
                start = _with_titles(text, match.start())
                yield start, match.end()
                text = masked(text, start, match.end())
