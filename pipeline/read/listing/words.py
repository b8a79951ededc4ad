"""What lists of classes call their columns, in some languages.

A header matches a word that it begins with.
"""

import unicodedata

HEADERS = {
    "course": (
        "course subject module class_name title activity event summary predmet kolegij"
        " fach veranstaltung "
        "lehrveranstaltung modul kurs cours matiere enseignement asignatura materia"
        " disciplina unidade "
        "insegnamento corso vak przedmiot targy tantargy ders opintojakso предмет дисциплин μαθημα "
    ),
    "type": ("type kind format component tip vrsta oblika typ art form rodzaj soort tur вид тип "),
    "lecturers": (
        "lecturer teacher instructor professor staff tutor faculty nastavnik predavac"
        " predavatelj izvajalec "
        "profesor dozent lehr enseignant intervenant docent prowadz wykladowca vyucujici"
        " ucitel oktato ogret "
        "opettaja larare cadru преподавател наставник викладач διδασκ "
    ),
    "groups": (
        "group class cohort student_set grup skupin odeljenje gruppe klasse groupe turma"
        " groep csoport ryhma "
        "sinif групп груп τμημα "
    ),
    "size": (
        "size students enrol headcount attendance participants broj stevilo teilnehmer"
        " anzahl effectif "
        "alumnos alunos iscritti liczba pocet letszam количество "
    ),
    "day": (
        "day days weekday dan tag wochentag jour dia giorno dag dzien den nap ziua gun paiva"
        " день дан ημερα "
    ),
    "start": (
        "start begin from pocetak zacetek od von anfang debut heure_de_debut inicio hora_inicio "
        "hora_de_inicio inizio dalle van poczatek zacatek kezdes baslangic начало почетак "
    ),
    "end": (
        "end finish to until kraj konec do bis ende fin heure_de_fin fim hora_fin"
        " hora_de_fin fine alle tot "
        "eind koniec vege bitis конец окончание крај "
    ),
    "time": (
        "time hours period slot termin vreme vrijeme ura cas zeit uhrzeit horaire heure hora"
        " orario ora tijd "
        "godzin ido saat aika время термин ωρα "
    ),
    "room": (
        "room classroom venue location hall ucionica ucilnica predavalnica prostor dvorana"
        " sala raum horsaal "
        "ort salle aula lokaal zaal mistnost ucebna terem derslik tila lokal аудитор кабинет"
        " учиониц αιθουσα "
    ),
    "weeks": (
        "weeks week nedelje tedni teden tjedni woche semaine semana settiman weken tydzien"
        " tygodnie tyden het недел "
    ),
    "date": ("date datum fecha data dato tarih pvm дата датум ημερομηνια "),
}
ONLINE = ("online", "zoom", "teams", "remote", "virtual", "splet", "онлайн")


def plain(text: str) -> str:
    return "".join(
        letter
        for letter in unicodedata.normalize("NFD", text.casefold())
        if not unicodedata.combining(letter)
    )
