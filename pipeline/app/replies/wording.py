"""Whether some words say can, cannot or rather not, in the languages of the lecturers' page.

One word can turn a sentence round, so a sentence is understood only if all its words are known.
They are listed without accents and apostrophes.
"""

import re
from functools import cache, lru_cache
from typing import Literal

from pipeline.read.weekdays import Language, name_key

Meaning = Literal["can", "cannot", "rather_not"]
LANGUAGES = ("sl", "de", "fr", "es")  # beside English


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


YES = _set("yes y true x ✓ ✔ ☑ da ja wahr oui vrai si verdadero")
NO = _set(
    "no n false none nothing - – — ne nic nein falsch keine nichts non faux rien aucun aucune"
    " falso nada ninguno ninguna"
)
_KINDS = {
    "not": _set(
        "not no never dont doesnt wont wouldnt isnt arent ne ni nisem niste nikoli"
        " nicht nie pas non jamais nunca"
    ),
    "can": _set(
        "can could able available availability free fine ok okay possible suitable suits"
        " lahko morem morete voljo razpolozljivost ustreza gre redu"
        " kann konnen geht passt verfugbar verfugbarkeit moglich"
        " peux peut pouvez disponible disponibles disponibilite disponibilites convient"
        " puedo puede disponibilidad posible bien"
    ),
    "cannot": _set(
        "cannot cant couldnt unable unavailable unavailability busy impossible blocked"
        " zaseden zasedena zasedeni nemogoce verhindert unmoglich belegt besetzt"
        " indisponible indisponibles indisponibilite indisponibilites occupe occupee"
        " imposible ocupado ocupada"
    ),
    "prefer": _set(
        "rather prefer preferred preferably ideally better raje lieber eher moglichst"
        " plutot prefere preferez mejor prefiero prefiere preferiria"
    ),
    "avoid": _set("avoid reluctantly ungern notfalls vermeiden eviter evitar"),
    "teach": _set(
        "teach teaching poucevati poucujem predavati lehren unterrichten enseigner ensenar clase"
    ),
}
_PHRASES = {
    "if need be|if needed|if necessary|po potrebi|v sili|wenn notig|si besoin|si necessaire"
    "|si es necesario": "avoid",
    "if possible|wenn moglich|si possible|de preference|si es posible": "preferably",
    r"\bne? (.*\b(?:pas|jamais))": r"\1",  # French says it twice
    "free (days?|time|hours)": "holiday",  # which is not known: is it free for teaching, or of it?
}
_WHOLE_DAY = ("all day", "whole day", "ves dan", "ganztags", "toute la journee", "todo el dia")
FILLERS = _set(
    "i im id you your my me am are is be will would do to on in at of for the a an and that this"
    " when which what please tick select choose mark enter all whole day days time times hour"
    " hours slot slots"
    " jaz vi vase vas sem ste bi se mi vam v ob na za kdaj ko kateri katere prosimo oznacite ves"
    " dan dnevi ure termini"
    " ich sie ihr ihre bin sind mir ihnen es an zu den der die das und wann welche welchen bitte"
    " ganztags tag tage tagen zeiten"
    " je j c ce est vous votre vos suis etes le la les l d de et ou quand quels quelles"
    " toute journee jour jours heures creneaux"
    " yo usted su sus estoy esta el los las en y que cuando dar todo dia dias horas"
)
_KNOWN = FILLERS.union(*_KINDS.values())
_APOSTROPHE = "['’‘`´′]"
WORD = re.compile(rf"[^\W\d_]+(?:{_APOSTROPHE}[^\W\d_]+)*")
PART_OF_DAY = re.compile(
    r"\b(?:(?:morning|afternoon|evening|vormittag|nachmittag|abend|matin|après-midi|soir"
    r"|mañana|tarde)s?|dopoldne|dopoldan|popoldne|popoldan|zjutraj|zvečer)\b"
    r"|(?<=[^\W\d_] )(?<!\bI )[ap]\.?m\b\.?(?=\W*$)",
    re.I,
)


def words_of(text: str) -> list[str]:
    parted = re.sub(rf"\b([cjndl]){_APOSTROPHE}", r"\1 ", text, flags=re.I)  # as in j'ai
    return [name_key(word.replace("′", "")) for word in WORD.findall(parted)]


def is_known(word: str) -> bool:
    return name_key(word) in _KNOWN


def says_yes(text: str) -> bool | None:
    """None if it says neither yes nor no."""
    if text in NO or name_key(text) in NO:
        return False
    return name_key(text) in YES or name_key(text) in _WHOLE_DAY or None


def _clause(words: list[str]) -> Meaning | Literal[""] | None:
    kinds = [kind for word in words for kind, own in _KINDS.items() if word in own]
    if not _KNOWN.issuperset(words) or kinds.count("not") > 1:
        return None
    match sorted(set(kinds) - {"teach"}):
        case []:
            return ""
        case ["can"]:
            return "can"
        case ["cannot"]:
            return "cannot"
        case ["can", "not"] if kinds.count("can") == 1:
            return "cannot"
        case ["not"] if "teach" in kinds:
            return "cannot"
        case ["not", "prefer"] | ["avoid"] | ["avoid", "prefer"] | ["avoid", "can"]:
            return "rather_not"
    return None


@lru_cache(maxsize=1000)
def meaning_of(text: str) -> Meaning | Literal[""] | None:
    """Empty if the words say none of the three, and None if that is not sure."""
    found = set()
    for clause in re.split(r"[,;.:?!/()\[\]–—]| - ", text):
        said = " ".join(words_of(clause))
        for phrase, word in _PHRASES.items():
            said = re.sub(phrase, word, said)
        found.add(_clause(said.split()))
    found.discard("")
    if len(found) > 1 or re.search(r"\d", text):
        return None
    return found.pop() if found else ""


@cache
def day_names() -> Language:
    """In full only, since a short name in one language is a word in another."""
    from babel import Locale  # slow to import

    days = {"sredo": 2, "soboto": 5, "nedeljo": 6}  # as in "v sredo"
    for code in LANGUAGES:
        for day, name in Locale.parse(code).days["format"]["wide"].items():
            days |= {name_key(name): day, name_key(name) + "s": day}
    return Language("", days, ())
