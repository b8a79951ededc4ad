"""Words that study plans use, in some languages. A word that ends in * may go on."""

import re
from collections.abc import Sequence
from functools import lru_cache

from pipeline.read.listing.words import plain, words_of

LECTURE = "lecture"
KINDS = (LECTURE, "seminar", "tutorial", "lab")  # of class, as a new project names them


def _any_of(words: str) -> re.Pattern[str]:
    """Chinese, Japanese and Korean words are found inside others."""
    patterns = (
        word if word[0] >= "\u1100" else rf"\b{word.rstrip('*')}" + r"\b" * (word[-1] != "*")
        for word in plain(words).split()
    )
    return re.compile("|".join(patterns).replace("_", " "))


def says(text: str, words: re.Pattern[str]) -> bool:
    return bool(words.search(" ".join(words_of(text[:200]))))


# The narrower come first, since `laboratory exercises` are labs.
_KIND_WORDS = {
    "lab": _any_of(
        "lab labs labor laborat* praktikum praktika lv travaux_pratiques thuc_hanh лаб*"
        " εργαστ* 实验 上机 実験 실습 عملي"
    ),
    "tutorial": _any_of(
        "tutorial* tut exercis* exercic* ejercic* esercitaz* vaje vezb* vjezb* auditorn* av sv"
        " ubung* uebung* cwicz* cw cvic* gyak* gy uygulama uyg practic* pratic* praktik prac pract"
        " td travaux_diriges werkcollege bai_tap практ* пр вежб* упражн* φροντ* 实践 演習"
    ),
    "seminar": _any_of("seminar* seminaire* szeminar* konwersat* семинар* семінар* 研讨"),
    LECTURE: _any_of(
        "lecture lectures lec lect theory theoretical teori* theorie predavanj* pred vorlesung*"
        " wyklad* wyk prednas* eloadas* ea elmelet cm cours_magistra* lezion* hoorcollege kuramsal"
        " ly_thuyet лек* предавањ* θεωρ* 理论 讲课 講義 이론 نظري"
    ),
}
_PRACTICAL = _any_of("practic* pratic* prac pract")
# Single letters mean one thing here and another there, so they are read as a set. The lecture's
# comes first, and one without a kind stands for credits or for study at home.
_ALPHABETS = (
    "l=lecture t=tutorial e=tutorial s=seminar p=lab",
    "l=lecture t=tutorial p=lab s= c= u= cr=",
    "p=lecture v=tutorial a=tutorial c=tutorial cv=tutorial s=seminar l=lab kv=lab",
    "t=lecture u=tutorial p=tutorial tp=tutorial l=lab pl=lab s=seminar k=",
    "w=lecture c=tutorial l=lab s=seminar k=seminar p=",
    "v=lecture u=tutorial ue=tutorial s=seminar p=lab",
    "cm=lecture td=tutorial tp=lab",
    "cours=lecture td=tutorial tp=lab",
    "c=lecture s=seminar l=lab p= td=tutorial tp=lab",
    "ht=lecture hp=tutorial hl=lab",
    "lt=lecture bt=tutorial th=lab",
    "e=lecture gy=tutorial l=lab",
    "л=lecture п=tutorial пз=tutorial с=seminar лр=lab",
    "п=lecture в=tutorial с=seminar л=lab дон=lab",
)
ALPHABETS = [dict(pair.split("=") for pair in each.split()) for each in _ALPHABETS]

HOURS = _any_of(
    "hour* hrs h ure ur sati casov* fond stunden sws heure* horas ore godzin* hodin* ora oraszam"
    " saat* час* годин* ωρες 学时 時間"
)
TOTAL = _any_of(
    "total* subtotal sum skupaj ukupno gesamt* summe razem suma ogolem celkem spolu ossz* toplam"
    " jumlah tong всего итого разом всього усього укупно συνολο 合计 总 小计"
)
NAME = _any_of("libelle bezeichnung denomina* megnevez* наименование 名称")
CREDITS = _any_of("ects credit* kredi* akts espb cfu kt sks кредит* зет 学分")
PROGRAMME = _any_of(
    "program* degree major branch smer* smjer* studij studiengang kierunek filiere parcours"
    " carrera titulacion obor szak bolum prodi направлени* специальност* спеціальніст* смер 专业"
)
YEAR = _any_of(
    "year yr letnik godina jahr studienjahr annee ano anno anul rok rocnik evfolyam sinif yil"
    " курс година ετος 年级"
)
SEMESTER = _any_of(
    "semest* semeszter sem term trimest* cuatrimest* felev* yariyil* donem hoc_ky семест* сем"
    " εξαμην* 学期"
)
ASSISTANTS = _any_of(
    "assistant* assistent* asistent* asistan* asisten ta tas tutor tutors demonstrator* saradni*"
    " suradni* sodelav* ayudante* ассистент* асистент* сарадни* 助教"
)
LEADERS = _any_of("nosilec nosilci nositelj* responsab* coordinator* koordyn* garant felelos*")
WINTER = _any_of(
    "winter* fall autumn odd monsoon wise ws zim* automne otono osz* guz ganjil осен* зим* 秋"
)
SUMMER = _any_of(
    "summer* sommer* spring even sose ss letn* ljetn* leto lato poletn* printemps primavera tavasz*"
    " bahar genap весен* весн* летњ* 春"
)
A_WEEK = _any_of(
    "weekly week sws tedensk* teden tjedn* nedeljn* woche* hebdo* semanal* tygodniowo heti haftal*"
    " неделю тиждень 周学时"
)
MODULE = _any_of("module* modul* block blok ue part модул* блок часть цикл*")


@lru_cache(maxsize=10_000)
def kind_named(text: str) -> str:
    """The kind of class that a word names. Empty if it names none, or several."""
    kinds = [kind for kind, words in _KIND_WORDS.items() if says(text, words)]
    is_mixed = len(kinds) > 1 and LECTURE in kinds
    return "" if is_mixed or not kinds else kinds[0]


def _letters(text: str) -> str:
    return "".join(word for word in words_of(text) if word != "h" and not says(word, A_WEEK))


def kinds_of(names: Sequence[str]) -> list[str]:
    """The kind of class that each of these names, where they stand side by side."""
    letters = [_letters(name) if len(name) < 12 else "" for name in names]

    def fit(alphabet: dict[str, str]) -> tuple[int, int]:
        lecture = next(iter(alphabet))
        return len(alphabet.keys() & set(letters)), -letters.index(lecture)

    fitting = [each for each in ALPHABETS if next(iter(each)) in letters]
    alphabet = max(fitting, key=fit, default={})
    kinds = [
        alphabet.get(short) or kind_named(name) for name, short in zip(names, letters, strict=True)
    ]
    # Practicals are tutorials, unless there are tutorials beside them and no labs.
    practicals = [at for at, name in enumerate(names) if kinds[at] and says(name, _PRACTICAL)]
    if "lab" not in kinds and kinds.count("tutorial") > len(practicals):
        return ["lab" if at in practicals else kind for at, kind in enumerate(kinds)]
    return kinds


@lru_cache(maxsize=10_000)
def order_in(header: str) -> tuple[str, ...]:
    """The kinds in a header like `Hours (L+T+Lab)` or `LTP`. A part that is no class is empty."""
    if match := re.search(r"[^\W\d_]+\.?(?: ?[-+/:] ?[^\W\d_]+\.?)+", header[:200]):
        names = words_of(match[0])
    else:
        names = list(header) if header in ("LTP", "LTPC", "LTPSC") else []
    kinds = kinds_of(names)
    return tuple(kinds) if LECTURE in kinds and len(set(kinds) - {""}) > 1 else ()
