"""The weekdays in some languages, so that a day which the calendar lacks can be told from a
slip.
"""

import unicodedata
from collections.abc import Sequence

_LANGUAGES = """
monday tuesday wednesday thursday friday saturday sunday
ponedeljek torek sreda cetrtek petek sobota nedelja
ponedeljak utorak sreda cetvrtak petak subota nedelja
ponedjeljak utorak srijeda cetvrtak petak subota nedjelja
montag dienstag mittwoch donnerstag freitag samstag sonntag
lundi mardi mercredi jeudi vendredi samedi dimanche
lunes martes miercoles jueves viernes sabado domingo
segunda-feira terca-feira quarta-feira quinta-feira sexta-feira sabado domingo
lunedi martedi mercoledi giovedi venerdi sabato domenica
maandag dinsdag woensdag donderdag vrijdag zaterdag zondag
poniedziałek wtorek sroda czwartek piatek sobota niedziela
pondeli utery streda ctvrtek patek sobota nedele
pondelok utorok streda stvrtok piatok sobota nedela
hetfo kedd szerda csutortok pentek szombat vasarnap
luni marti miercuri joi vineri sambata duminica
mandag tisdag onsdag torsdag fredag lordag sondag
mandag tirsdag onsdag torsdag fredag lørdag søndag
maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai
pazartesi salı carsamba persembe cuma cumartesi pazar
senin selasa rabu kamis jumat sabtu minggu
понедельник вторник среда четверг пятница суббота воскресенье
пн вт ср чт пт сб вс
понедељак уторак среда четвртак петак субота недеља
δευτερα τριτη τεταρτη πεμπτη παρασκευη σαββατο κυριακη
"""
LANGUAGES = [line.split() for line in _LANGUAGES.strip().splitlines()]


def weekday_in(language: Sequence[str], name: str) -> int | None:
    """The weekday, Monday being 0, that the name is or is short for."""
    plain = "".join(
        c for c in unicodedata.normalize("NFD", name.casefold()) if not unicodedata.combining(c)
    ).rstrip(".")
    found = [
        day
        for day, full in enumerate(language)
        if len(plain) > 1 and (full + "s").startswith(plain)
    ]
    return language.index(plain) if plain in language else found[0] if len(found) == 1 else None


def language_of(days: Sequence[str]) -> Sequence[str] | None:
    """A language in which these are different weekdays."""
    return next(
        (
            each
            for each in LANGUAGES
            if len({weekday_in(each, day) for day in days} - {None}) == len(days)
        ),
        None,
    )
