"""A synthetic timetable, and the many ways in which an office might write it down."""

import csv
from itertools import product
from typing import NamedTuple

import openpyxl
from babel import Locale

COURSES = ["Algebra", "Cell biology", "Roman law", "Databases", "Optics", "Ethics", "Statistics"]
HEADERS = {  # course, lecturer, group, day, time, start, end, room
    "en": "Course,Instructor,Group,Day,Time,Start,End,Room",
    "de": "Veranstaltung,Dozent,Gruppe,Tag,Zeit,Beginn,Ende,Raum",
    "sl": "Predmet,Izvajalec,Skupina,Dan,Termin,Začetek,Konec,Učilnica",
    "es": "Asignatura,Profesor,Grupo,Día,Horario,Inicio,Fin,Aula",
    "pl": "Przedmiot,Prowadzący,Grupa,Dzień,Godziny,Od,Do,Sala",
    "ru": "Предмет,Преподаватель,Группа,День,Время,Начало,Конец,Аудитория",
    "tr": "Ders,Öğretim Elemanı,Şube,Gün,Saat,Başlangıç,Bitiş,Derslik",
    # Urnik knows no headers in these.
    "et": "Õppeaine,Õppejõud,Rühm,Päev,Kellaaeg,Algus,Lõpp,Ruum",
    "lv": "Priekšmets,Pasniedzējs,Plūsma,Diena,Laiks,Sākums,Beigas,Telpa",
}
CLOCKS = [
    lambda hour, minute: f"{hour:02d}:{minute:02d}",
    lambda hour, minute: f"{hour}:{minute:02d}",
    lambda hour, minute: f"{hour}.{minute:02d}",
    lambda hour, minute: f"{hour:02d}h{minute:02d}",
    lambda hour, minute: f"{hour:02d}:{minute:02d}:00",
    lambda hour, minute: f"{(hour - 1) % 12 + 1}:{minute:02d}",
    lambda hour, minute: f"{(hour - 1) % 12 + 1}:{minute:02d} {'AM' if hour < 12 else 'PM'}",
]
PERIODS = 8


class Lesson(NamedTuple):
    day: int
    first: int
    length: int
    course: str
    lecturer: str
    group: str
    room: str

    @property
    def hours(self):
        return 60 * (8 + self.first), 60 * (8 + self.first + self.length) - 10

    @property
    def periods(self):
        return range(self.first, self.first + self.length)


def random_timetable(chance):
    """Without clashes, and with no class right after one of its own course and group."""
    lecturers = [f"{chance.choice(['Dr.', 'Prof.'])} Lecturer {letter}" for letter in "ABCDE"]
    groups = chance.choice(
        [["G1", "G2", "G3"], ["CS-1A", "CS-1B", "EE-2A"], ["Group 1", "Group 2"]]
    )
    rooms = chance.choice(
        [["101", "102", "215"], ["Room 1", "Room 2", "Room 3"], ["B-204", "B-205", "C-110"]]
    )
    lessons, taken = [], set()
    for _ in range(70):
        length = chance.choice([1, 2, 2, 3])
        when = chance.randrange(5), chance.randrange(PERIODS - length + 1), length
        new = Lesson(*when, *map(chance.choice, (COURSES, lecturers, groups, rooms)))
        needs = set(product([new.day], new.periods, [new.lecturer, new.group, new.room]))
        needs.add((new.day, new.course, new.group))
        if taken.isdisjoint(needs):
            taken |= needs
            lessons.append(new)
    return sorted(lessons)


class Office:
    """Its language and habits are random. Each shape gives sheets of rows."""

    def __init__(self, chance):
        self.chance = chance
        language = chance.choice(list(HEADERS))
        self.headers = HEADERS[language].split(",")
        names = Locale.parse(language).days["format"][chance.choice(["wide", "abbreviated"])]
        case = chance.choice([str, str.upper, str.capitalize])
        self.days = [case(names[day]) if len(names[day]) > 1 else names[day] for day in range(5)]
        if len(set(self.days)) < 5 or min(map(len, self.days)) < 2:
            self.days = [Locale.parse(language).days["format"]["wide"][day] for day in range(5)]
        self.clock, self.dash = chance.choice(CLOCKS), chance.choice(["-", " - ", "–"])
        self.between = chance.choice(["\n", "\n", " - ", ", ", " / "])
        self.merges = chance.random() < 0.5
        self.titles = [["Timetable, winter term"], []][: chance.randrange(3)]

    def ends(self, hours):
        return [self.clock(*divmod(minute, 60)) for minute in hours]

    def period(self, number):
        return self.dash.join(self.ends(Lesson(0, number, 1, *"....").hours))

    def cell(self, lesson, without):
        parts = {"lecturer": lesson.lecturer, "group": lesson.group, "room": lesson.room}
        return self.between.join([lesson.course, *(parts[key] for key in parts if key != without)])

    def as_list(self, lessons):
        course, lecturer, group, day, time, start, end, room = self.headers
        columns = [
            {course: [each.course for each in lessons]},
            {lecturer: [each.lecturer for each in lessons]},
            {group: [each.group for each in lessons]},
            {room: [each.room for each in lessons]},
        ]
        days, ends = (
            [self.days[each.day] for each in lessons],
            [self.ends(each.hours) for each in lessons],
        )
        times = [self.dash.join(own) for own in ends]
        columns.append(
            self.chance.choice(
                [
                    {day: days, time: times},
                    {day: days, start: [own[0] for own in ends], end: [own[1] for own in ends]},
                    {time: [" ".join(pair) for pair in zip(days, times, strict=True)]},
                ]
            )
        )
        self.chance.shuffle(columns)
        table = {header: cells for own in columns for header, cells in own.items()}
        return {"List": [*self.titles, list(table), *map(list, zip(*table.values(), strict=True))]}

    def as_hours_written_once(self, lessons):
        hours = sorted((each.day, period, each) for each in lessons for period in each.periods)
        rows, above = [[self.headers[at] for at in (3, 4, 0, 1, 2, 7)]], (None, None)
        for day, period, each in hours:
            labels = [
                self.days[day] * (day != above[0]),
                self.period(period) * ((day, period) != above),
            ]
            rows.append([*labels, *each[3:]])
            above = day, period
        return {"List": [*self.titles, *rows]}

    def _grid(self, lessons, without, days_across):
        cells = {(each.day, p): self.cell(each, without) for each in lessons for p in each.periods}
        rows = [["", *self.days]]
        rows += [
            [self.period(p), *(cells.get((d, p), "") for d in range(5))] for p in range(PERIODS)
        ]
        return rows if days_across else list(map(list, zip(*rows, strict=True)))

    def _grids(self, lessons):
        whose, days_across = self.chance.choice(["group", "room"]), self.chance.random() < 0.6
        for name in sorted({getattr(each, whose) for each in lessons}):
            own = [each for each in lessons if getattr(each, whose) == name]
            yield name, self._grid(own, whose, days_across)

    def as_sheet_for_each(self, lessons):
        return {name: [*self.titles, *rows] for name, rows in self._grids(lessons)}

    def as_stacked_grids(self, lessons):
        return {"All": [row for name, rows in self._grids(lessons) for row in [[name], *rows, []]]}

    def as_names_across(self, lessons):
        whose = self.chance.choice(["group", "room"])
        names = sorted({getattr(each, whose) for each in lessons})
        cells = {
            (each.day, period, getattr(each, whose)): self.cell(each, whose)
            for each in lessons
            for period in each.periods
        }
        rows = [[*self.headers[3:5], *names]]
        for day, period in product(range(5), range(PERIODS)):
            own = (cells.get((day, period, name), "") for name in names)
            rows.append([self.days[day] * (period == 0), self.period(period), *own])
        return {"All": [*self.titles, *rows]}

    def as_sheet_for_each_day(self, lessons):
        rooms = sorted({each.room for each in lessons})
        cells = {(e.day, e.room, p): self.cell(e, "room") for e in lessons for p in e.periods}
        return {
            self.days[day]: [
                [self.headers[7], *map(self.period, range(PERIODS))],
                *(
                    [room, *(cells.get((day, room, p), "") for p in range(PERIODS))]
                    for room in rooms
                ),
            ]
            for day in range(5)
        }

    def save(self, sheets, folder, is_grid):
        if len(sheets) == 1 and self.chance.random() < 0.5:
            with open(folder / "timetable.csv", "w", newline="", encoding="utf-8") as file:
                csv.writer(file, delimiter=self.chance.choice(",;\t")).writerows(*sheets.values())
            return folder / "timetable.csv"
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append([cell or None for cell in row])
            if self.merges and is_grid:
                self._merge(sheet, rows)
        book.save(folder / "timetable.xlsx")
        return folder / "timetable.xlsx"

    def _merge(self, sheet, rows):
        """Equal cells, along the times."""
        is_across = any(self.period(0) in row and self.period(1) in row for row in rows)
        down, right = (0, 1) if is_across else (1, 0)
        texts = {
            (r, c): cell for r, row in enumerate(rows, 1) for c, cell in enumerate(row, 1) if cell
        }
        for (r, c), text in texts.items():
            length = next(
                n for n in range(1, 9) if texts.get((r + n * down, c + n * right)) != text
            )
            if length > 1 and texts.get((r - down, c - right)) != text:
                last = r + (length - 1) * down, c + (length - 1) * right
                sheet.merge_cells(start_row=r, start_column=c, end_row=last[0], end_column=last[1])


LISTS = [Office.as_list, Office.as_list, Office.as_hours_written_once]
GRIDS = [
    Office.as_sheet_for_each,
    Office.as_stacked_grids,
    Office.as_names_across,
    Office.as_sheet_for_each_day,
]
