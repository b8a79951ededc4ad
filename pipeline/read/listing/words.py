"""Words that timetables use, in some languages. They are hints; what the cells hold counts first.

All are written without accents. In a header, a word of five letters or more may be the beginning
of a longer one.
"""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans("ıđłøß", "idlos")


@lru_cache(maxsize=100_000)
def plain(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.casefold().translate(_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _words(text: str) -> frozenset[str]:
    return frozenset(plain(text).split())


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", plain(text))


_HEADERS = {
    "course": "course subject module class_name title activity event summary paper unit"
    " predmet kolegij fach veranstaltung lehrveranstaltung modul kurs cours matiere"
    " enseignement intitule asignatura materia disciplina unidade insegnamento corso vak"
    " titulo titre titel"
    " przedmiot targy tantargy ders dersin opintojakso mata_kuliah matakuliah hp hoc_phan"
    " mon_hoc предмет дисципл μαθημα 课程 科目 과목 المقرر المادة",
    "code": "code catalog sigla codigo codice kod kode kodu sifra ma код шифр",
    "type": "type kind format component tags tip vrsta oblika typ art form forma rodzaj soort"
    " tur tipo loai jenis вид тип",
    "lecturers": "lecturer teacher instructor professor prof staff tutor assistant asistent"
    " nastavnik predavac predavatelj izvajalec profesor dozent lehrer lehrende lehrperson"
    " lehrkraft enseignant intervenant docent prowadz wykladowca vyucujici ucitel oktato"
    " ogret sorumlu opettaja larare cadru dosen pengajar pensyarah giang_vien преподавател"
    " наставник"
    " викладач διδασκ 教师 教員 교수 المدرس",
    "faculty": "faculty",
    "groups": "group section sec secc sect batch cohort student_set students_sets grupa grupe grupo"
    " grupy grup skupin odeljenje gruppe gruppo klasse groupe turma seccion paralelo comision"
    " groep csoport ryhma sinif sube kelas lop nhom групп група групи групе τμημα 班级 الشعبة",
    "class": "class",
    "subgroup": "subgroup subgr subgrup podgrup podskupin подгрупп підгруп",
    "size": "size students enrol enrl headcount attendance participants broj stevilo"
    " teilnehmer anzahl effectif alumnos alunos inscritos iscritti liczba pocet letszam"
    " количество 人数",
    "seats": "capacity cap seats kapasitas capacidad kapacitet мест",
    "day": "day days weekday pattern dan tag wochentag jour dia dias giorno dag dzien den nap ziua"
    " gun paiva hari thu день дан ημερα 星期 曜日 요일 اليوم",
    "start": "start begin from pocetak zacetek od von anfang debut inicio desde inizio dalle"
    " van poczatek zacatek kezdes baslangic mulai начало почетак початок 开始",
    "end": "end ends finish to until till kraj konec do bis ende fin fim hasta termino fine"
    " alle tot eind einde koniec vege bitis selesai конец окончание крај кінець 结束",
    "time": "time times hour schedule termin vreme vrijeme ura cas zeit uhrzeit horaire heure"
    " hora horario orario ora tijd godzin ido saat aika jam waktu thoi_gian время термин час"
    " ωρα 时间",
    "period": "period slot slots lesson stunde tiet пара пары пари 节次 時限 교시",
    "hours": "hours hrs weekly duration length minutes dauer duree duracion sws ure sati"
    " horas часов",
    "room": "room rooms classroom venue location hall place facility ucionica ucilnica"
    " predavalnica prostor dvorana sala salon raum horsaal ort salle lieu aula lokaal zaal"
    " mistnost ucebna terem derslik tila lokal local ruang phong аудитор ауд кабинет кабінет"
    " учиониц"
    " αιθουσα 教室 地点 강의실 القاعة",
    "building": "building bldg stavba zgrada gebaude batiment edificio predio budynek bina"
    " gedung корпус",
    "weeks": "weeks week nedelje tedni teden tjedni woche semaine semana settiman weken"
    " tydzien tygodnie tyden het hafta tuan недел тижні тижден 周次",
    "date": "date dates datum fecha data dato tarih pvm tanggal ngay дата датум ημερομηνια 日期",
    "term": "term semester semestr trimester quarter periodo ky donem семестр 学期",
    "status": "status state estado etat stato trang_thai статус",
    "id": "id nbr no number num nr crn",
    "name": "name nazev nom nombre nome naziv nazwa ime ten adi nama название назва",
    "name_part": "first last given jmeno prijmeni surname forename vorname nachname priimek"
    " prezime apellido"
    " nazwisko фамилия",
    "details": "description descr details beschreibung descripcion opis описание",
    # These hold something that Urnik has no use for, whatever else their header says.
    "other": "department dept load credit ects email mail phone note notes comment remark"
    " cach_tuan exam exams examen prueba compre midsem created updated modified opomb napomen"
    " bemerk observ ghi_chu примеч features characteristics caracteristicas requested"
    " link url",
    # Nothing is guessed from what these hold.
    "context": "year level plan programme program degree major campus school college ano anno"
    " nivel carrera jornada sede escuela fakultet letnik",
}
HEADERS = {meaning: _words(words) for meaning, words in _HEADERS.items()}

ONLINE = _words(
    "online line on zoom teams ms microsoft google meet webex skype moodle remote remotely"
    " virtual distance web splet daljavo linea en remoto ead distanciel uzaktan daring онлайн"
    " дистанційно дистанционно дист zdalne zdalnie 线上 class classes zajecia"
)
ONLINE_ALONE = ONLINE - _words("class classes zajecia line on ms microsoft google en")
ROOM_WORDS = _words(
    "room rm hall lab laboratory theatre auditorium studio sala salon salle amphi aula raum"
    " horsaal hs seminarraum labo labor laboratorio derslik amfi aud ucilnica ucionica"
    " predavalnica zaal lokaal terem ruang phong venue ауд аудитория аудиторія каб кабинет"
    " зала αιθουσα αμφιθεατρο εργαστηριο dvorana ucebna mistnost posluchar lokal anfiteatro"
    " auditorio laboratoire salone kabinet кабінет сала амфитеатар учионица"
)
SUBGROUP_WORDS = HEADERS["subgroup"] | _words("подгр підгр пг sgr")
SURNAMES = _words(
    "last surname prijmeni nachname priimek prezime apellido apellidos nazwisko фамилия"
)
# Rooms that need no number.
PLACES = _words("gym gymnasium auditorium зал спортзал спортзала стадион стадіон басейн бассейн")
SHORT_ROOM_WORDS = _words("s а к a")  # with a full stop and a number after them
PERIOD_WORDS = HEADERS["period"] | _words("hour ura cas час урок заняття jam saat ders aula ora")
GROUP_WORDS = _words(
    "group gr grp grupa grupo groupe gruppe gruppo turma skupina year class section batch"
    " semester sem sinif letnik anul ano kelas lop группа група гр курс"
)
YEAR_WORDS = _words("year semester sem letnik anul ano курс")
TITLES = _words(
    "prof profs profa profª professor professora dr dra doc doç assoc asst assist asist mr"
    " mrs ms mme miss sir engr eng ing mgr mag lect lector lecturer conf ogr aras okutman ts"
    " ths lek проф доц ас асс асист викл преп др"
)
TYPES = _words(
    "lecture lec lect tutorial tut lab laboratory practical prac seminar sem workshop"
    " exercise predavanje predavanja vaje vezbe vjezbe vorlesung ubung praktikum cm td tp"
    " curs teoria practica pratica wyklad cwiczenia cw wyk лк лекция лекція лек практика пр"
    " лаб семинар"
    " семінар"
)
BREAKS = _words(
    "break lunch recess pause interval free reserved holiday closed mittagspause dejeuner"
    " almuerzo almoco intervalo receso wolne pausa pauza odmor kosilo przerwa istirahat перерыв"
    " перерва обед"
)
CANCELLED = _words(
    "cancelled canceled annule annulee abgesagt entfallt cancelado cancelada annullato odpade"
    " odpovedano otkazano odwolane iptal huy batal отменено скасовано"
)
SEASONS = _words(
    "fall autumn spring summer winter monsoon wise sose ws ss zimski letni poletni automne"
    " printemps otono primavera guz bahar ganjil genap осенний весенний"
)
# Beginnings of words. Those for odd weeks are tried first, since some contain the other.
ODD = (
    "odd|单|單|nepar|niepar|lih|lich|ungerad|impai?r|dispar"
    "|oneven|paratlan|tek|ganjil|нечет|непар|числ"
)
EVEN = "even|双|雙|par|sod|sud|gerad|pair|cift|genap|чет|пар|знам"


def _matching(word: str, tokens: list[str], joined: str) -> int:
    """The token that a header's word matches, or -1."""
    if "_" in word or not word[0].isascii() and ord(word[0]) > 0x600:
        return 0 if word in joined else -1
    for index, token in enumerate(tokens):
        is_cut_short = token.endswith(".") and len(token) > 4 and word.startswith(token[:-1])
        if token.rstrip(".") == word or is_cut_short or (len(word) > 4 and token.startswith(word)):
            return index
    return -1


@lru_cache(maxsize=10_000)
def hints_of(header: str) -> frozenset[str]:
    """What a header's words could mean. Each word counts for its longest match."""
    tokens = words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200]))
    typed = header.casefold()
    # Without its accents, a word of two letters is too easily another language's.
    tokens = [
        token if len(token) > 2 or token in typed or token in ("ma", "ky") else "?"
        for token in tokens
    ]
    joined = "_".join(tokens)
    tokens = [token + "." * (f"{token}." in plain(header)) for token in tokens]
    longest: dict[int, tuple[int, str]] = {}
    for meaning, words in HEADERS.items():
        for word in words:
            if (index := _matching(word, tokens, joined)) >= 0:
                longest[index] = max(longest.get(index, (0, "")), (len(word), meaning))
    return frozenset(meaning for _, meaning in longest.values())


def has_word(text: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(text))


def is_only(text: str, words: frozenset[str]) -> bool:
    """Whether all of its words are among these."""
    own = words_of(text)
    return bool(own) and words.issuperset(own)


def is_break(text: str) -> bool:
    """Like `Lunch break` or `Reserved for guests`, in a cell that would otherwise be a class."""
    words = words_of(text) if len(text) < 80 else []
    is_spaced_out = len(words) > 3 and "".join(words) in BREAKS
    return (
        is_spaced_out
        or (0 < len(words) <= 4 and words[0] in BREAKS and words[0] != "free")
        or (0 < len(words) <= 2 and words[-1] in BREAKS)
    )
