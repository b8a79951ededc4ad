"""What a person's name looks like, and where one ends and the next begins."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from pipeline.read.listing.table import is_blank
from pipeline.read.listing.words import TITLES, has_word, plain, words_of
from pipeline.read.values import id_key, loose_key

LONGEST_TEAM = 300  # letters; a longer text is no list of names
# These may stand before a name or after it. Unlike `TITLES`, they do not show that it is one.
_RANKS = frozenset(
    plain(
        "phd msc bsc mba csc drsc dsc hab habil inz dipl univ rndr phdr judr mudr paeddr ir drs"
        " lic dott ssa arch associate assistant senior adjunct emeritus docent gor uyesi pgs gs"
        " доцент профессор професор ассистент асистент преподаватель викладач старший ст пр"
        " зам зав каф мет"
    ).split()
)
_DEGREE = re.compile(r"(?:ph\.? ?d|[mb]\.? ?sc|jr|sr|ii|iii|[sm]\.\w{1,3}|dipl\..*)\.?", re.I)
_SHARE = r"\d{1,3}(?:[.,]\d+)? ?%|\d+(?:[.,]\d+)? ?(?:h|hrs?|hours|sws|ч)\.?"
_ROLE = (
    r"(?:primary|secondary)(?: instructor)?|lead|main|coord\w*\.?|convenor|in charge|resp\w*\.?"
    r"|titular|lecture|lab|tutorial|[ILT](?:\+[ILT])*"
)
_ASIDE = re.compile(rf" ?[(\[](?:(?:{_SHARE}|{_ROLE})[,; ]*)+[)\]]| \d{{1,3}} ?%| ?\*+$", re.I)
_VACANT = re.compile(
    r"(?:the |department |dept )?(?:staff|tba|tbd)(?: (?:staff|tba|tbd))?"
    r"|(?:a|por|da|sin|non) (?:definir|designar|asignar|definire|contratar|assegnato)"
    r"|vacante?|wakat|вакансия|вакансія"
)
_PIECE = re.compile(r"[^\W\d_]+(?:[-'’][^\W\d_]+)*\.?|[^\s,]")
# A title in the middle of a cell begins another name. Others than these need their full stop.
_PLAIN_TITLES = ("dr", "prof", "mr", "mrs", "ms", "mgr")


def is_title(word: str) -> bool:
    bare = plain(word).rstrip(".")
    return bare in TITLES or bare in _RANKS


def is_code(name: str) -> bool:
    """Like `ABC` or `MAn`."""
    return name.isalpha() and len(name) <= 4 and sum(map(str.isupper, name)) > 1


def is_no_name(text: str) -> bool:
    """Whether it has only initials, titles and degrees."""
    if _DEGREE.fullmatch(text):
        return True
    words = re.findall(r"[^\W_]+", text)
    if is_code(text):
        return plain(text) in ("phd", "msc", "bsc", "mba", "csc", "dr")
    return all((len(word) == 1 and word.isalpha()) or is_title(word) for word in words)


def _has_initials(name: str) -> bool:
    return any(match[0].isupper() for match in re.findall(r"(?<![^\W_])([^\W\d_])\.", name))


def looks_like_a_person(cell: str) -> float:
    """1 with a title or initials, 0.6 for two or three capitalised words, and otherwise little."""
    name = re.split(r"[;\n/+]", cell)[0].strip()
    if has_word(name, TITLES) or (_has_initials(name) and not re.search(r"\d", name)):
        return 1.0
    if re.fullmatch(r"[^\W\d_]{2}[^\W\d_-]*(-[^\W\d_]+)?(_[A-ZА-Я]){1,3}", name):  # like North_A
        return 1.0 if name.istitle() else 0.3
    words = re.split(r",? +", name)
    if re.search(r"\d|&", name) or len(words) > 4 or not all(word[:1].isupper() for word in words):
        return 0.0
    return 0.6 if len(words) > 1 else 0.3


def is_chair(text: str, after: str) -> bool:
    """Like `prof. UW` after `dr hab. Ada North`, which says where she is a professor."""
    return after.startswith("dr ") and bool(
        re.fullmatch(r"prof\. (?:[A-Z]\w?[A-ZŁŚ]\w{0,3}|ucz\w*\.?)", text)
    )


def parted_after_asides(cell: str) -> str:
    """A share or a role ends a name, so the comma after it parts two people."""
    return re.sub(f"({_ASIDE.pattern}) ?,", r"\1;", cell, flags=re.I)


def bare_name(written: str) -> str:
    """Without a share or a role, like `(60%)` or `[Primary]`. Empty if it names nobody."""
    name = id_key(_ASIDE.sub("", written))
    is_vacant = _VACANT.fullmatch(" ".join(words_of(name))) and not re.search(r"\d", name)
    return "" if is_blank(name) or is_vacant else name


@lru_cache(maxsize=20_000)
def person_key(name: str) -> str:
    """The same for `North, A.` and `A. North`, but not for `Lee, Kim` and `Kim, Lee`."""
    name = unicodedata.normalize("NFKC", name)  # full-width letters become plain ones
    if name.isalpha() and len(name) <= 4:  # it may be a code, in which case counts
        return name
    if any(letter.isdigit() for letter in name):
        return loose_key(name)
    surname, _, given = name.partition(",")
    if not is_no_name(surname) and not is_no_name(given.strip()):
        name = f"{given} {surname}"
    words = re.findall(r"[^\s.,_()'’\-–]+", name.casefold())
    initials = "".join(word for word in words if len(word) == 1)
    return f"{' '.join(word for word in words if len(word) > 1)} {initials}"


def _kind(piece: str) -> str:
    """T for a title, t for a word that may go with one, I for an initial, W for a word."""
    bare = piece.rstrip(".")
    if not bare[:1].isalpha():
        return "?"
    if len(bare) == 1 and bare.isupper():
        return "I"
    if is_title(piece) and (piece != bare or plain(bare) in _PLAIN_TITLES):
        return "T"
    return "t" if bare[0].islower() or is_title(piece) or piece != bare else "W"


def shape_of(name: str) -> str:
    """Like WI for `North A.B.`."""
    kinds = "".join(map(_kind, _PIECE.findall(name)))
    return re.sub("I+", "I", kinds).lstrip("Tt")


def _cut_by_shape(text: str, shape: str) -> list[str]:
    """Empty unless the whole text is two or more names of this shape."""
    pieces = list(_PIECE.finditer(text))
    kinds = "".join(_kind(piece[0]) for piece in pieces)
    names = list(re.finditer(shape, kinds))
    if len(names) < 2 or sum(len(name[0]) for name in names) < len(kinds):
        return []
    return [text[pieces[name.start()].start() : pieces[name.end() - 1].end()] for name in names]


def _cut_between_known(text: str, known: Collection[str]) -> list[str]:
    """Two whole names that the file also has by themselves."""
    for gap in re.finditer(r" (?:[yeia] |ve |og |och )?", text):
        names = [text[: gap.start()], text[gap.end() :]]
        if all(" " in name and person_key(name) in known for name in names):
            return names
    return []


def run_on(text: str, known: Collection[str], shapes: Collection[str]) -> list[str]:
    """The names in a text that parts them by spaces at most.

    `known` has the keys of the file's names, and `shapes` their shapes. They are needed since
    `Ada B. North C.` may well be one person.
    """
    if len(text) > LONGEST_TEAM:
        return [text]
    for shape in ("[Tt]*WI+", "[Tt]*I+W"):
        names = _cut_by_shape(text, shape)
        have_two_initials = all(re.search(r"\b\w\. ?\w\b", name) for name in names)
        is_any_known = any(person_key(name) in known for name in names)
        if names and (have_two_initials or is_any_known or shape_of(names[0]) in shapes):
            return names
    names = _cut_by_shape(text, "t*T[Tt]*[IW]+")
    if names and all(len(shape_of(name)) > 1 or person_key(name) in known for name in names):
        return names
    return _cut_between_known(text, known) or [text]
