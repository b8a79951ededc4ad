"""A synthetic timetable in a layout that is put together from many choices, with one example."""

from itertools import groupby, product

import openpyxl
from openpyxl.utils import get_column_letter

from tests.offices import PERIODS, Office, random_timetable

PEOPLE = [("Ada", "North"), ("Ben", "East"), ("Cy", "South"), ("Di", "West"), ("Eva", "Middle")]
NAMES = {
    "titled": "Dr. {first} {last}",
    "plain": "{first} {last}",
    "initial last": "{last} {first:.1}.",
    "surname": "{last}",
}
FIELDS = ["course", "lecturers", "groups", "day", "time", "start", "end", "room"]
HEADERS = {
    "unknown": ["What", "With", "For", "On", "At", "Opens", "Closes", "In"],
    "misleading": ["Class", "Name", "Course", "Session", "Slot", "In", "Out", "Section"],
}
TITLES = ["Faculty of Science", "Timetable, winter term 2031/32", "Valid from 6 October 2031"]
NOWHERE = -1, -1, ""
FOOTS = ["Changes are posted at the office.", "Approved: ________", "Dean: Prof. Flo Upper"]


def table(text):
    """Rows from lines whose cells are parted by bars. A cell's own lines are parted by `¶`."""
    lines = text.split("\n")[1:-1]
    return [[cell.strip().replace("¶", "\n") for cell in line.split("|")] for line in lines]


def save(path, sheets, merges=None):
    """A workbook from each sheet's rows, and from the ranges that are merged in it."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([cell or None for cell in row])
        for cells in (merges or {}).get(name, ()):
            sheet.merge_cells(cells)
    book.save(path)
    return path


def address(row, column):
    return f"{get_column_letter(column + 1)}{row + 1}"


class Page:
    """Cells that count from 0, and those of them at which a user points."""

    def __init__(self):
        self.texts, self.merges, self.pointed = {}, [], {}
        self.height = self.width = 0

    def put(self, row, column, text, height=1, width=1):
        self.texts[row, column] = text
        self.height, self.width = max(self.height, row + height), max(self.width, column + width)
        if height * width > 1:
            self.merges.append((row, column, height, width))

    def paste(self, other, top, left):
        for (row, column), text in other.texts.items():
            self.put(top + row, left + column, text)
        for row, column, height, width in other.merges:
            self.put(top + row, left + column, other.texts[row, column], height, width)
        for field, (row, column, part) in other.pointed.items():
            self.pointed[field] = top + row, left + column, part

    def rows(self):
        columns = range(self.width)
        return [[self.texts.get((row, at), "") for at in columns] for row in range(self.height)]

    def ranges(self):
        return [
            f"{address(row, column)}:{address(row + height - 1, column + width - 1)}"
            for row, column, height, width in self.merges
        ]


class Layout:
    """Its `habits` are the choices that were made, and its `example` is the cells of one class."""

    def __init__(self, chance):
        self.chance, self.office, self.habits = chance, Office(chance), {}
        self.lessons = self._with_names(random_timetable(chance))
        self.shown = chance.choice(self.lessons)
        self.is_grid = self.choose("shape", "grid", "grid", "list") == "grid"
        self.whose = self.choose("whose", "groups", "groups", "room", "lecturers")
        self.outer = self.choose("a table for each", None, self.whose, "day")
        self.labels = self.choose("labels", "repeated", "merged", "once")
        self.pages, self.example = {}, {}
        self._lay_out()

    def choose(self, habit, *options):
        """An office keeps to its habit throughout a file."""
        if habit not in self.habits:
            self.habits[habit] = self.chance.choice(options)
        return self.habits[habit]

    def order(self, habit, fields):
        return self.choose(habit, fields, self.chance.sample(fields, len(fields)))

    def _with_names(self, lessons):
        form = NAMES[self.choose("names", *NAMES)]
        people = [form.format(first=first, last=last) for first, last in PEOPLE]
        names = dict(zip("ABCDE", people, strict=True))
        return [each._replace(lecturer=names[each.lecturer[-1]]) for each in lessons]

    def texts(self, lesson):
        start, end = self.office.ends(lesson.hours)
        when = self.office.days[lesson.day], self.office.dash.join([start, end]), start, end
        own = lesson.course, lesson.lecturer, lesson.group, *when, lesson.room
        return dict(zip(FIELDS, own, strict=True))

    def values(self, field):
        if field == "day":
            return self.office.days
        if field == "time":
            return [self.office.period(period) for period in range(PERIODS)]
        return sorted({self.texts(each)[field] for each in self.lessons})

    def header(self, field):
        kind = self.choose("headers", "known", "unknown", "misleading", "absent")
        headers = self.office.headers if kind == "known" else HEADERS.get(kind, [""] * 8)
        return headers[FIELDS.index(field)]

    def write(self, page, row, column, lesson, fields, height=1, width=1):
        """One cell of a class. Its parts are marked unless their looks tell them apart."""
        texts, between, is_marked = self.texts(lesson), " ", False
        if len(fields) > 1 and "day" not in fields:
            between = self.choose("between", "\n", "\n", " - ", ", ", " / ", "; ", " ")
            is_plain = self.habits["names"] == "titled" and fields[0] == "course" and between != " "
            is_marked = self.choose("marked", True, not is_plain)
        page.put(row, column, between.join(texts[field] for field in fields), height, width)
        for field in fields if lesson == self.shown else ():
            page.pointed.setdefault(field, (row, column, texts[field] * is_marked))

    def _lay_out(self):
        table = self._grid if self.is_grid else self._list
        if not self.outer:
            self._finish("Plan", table(self.lessons))
            return
        tables = {}
        for name in self.values(self.outer):
            if own := [each for each in self.lessons if self.texts(each)[self.outer] == name]:
                tables[name] = table(own)
        placed = self.choose("tables", "stacked", "side by side", "sheets", "titled sheets")
        whole = Page()
        for number, (name, page) in enumerate(tables.items(), 1):
            if placed == "sheets":
                self._finish(name, page)
            elif placed == "titled sheets":
                self._finish(f"Sheet {number}", self._titled(name, page))
            else:
                gap = self.choose("gap", 1, 0, 2) * (number > 1)
                at = (whole.height + gap, 0) if placed == "stacked" else (0, whole.width + gap)
                whole.paste(self._titled(name, page), *at)
        if whole.texts:
            self._finish("Plan", whole)

    def _titled(self, name, table):
        page, words = Page(), self.choose("title", "", "Classes: ")
        page.put(0, 0, words + name, width=table.width if self.labels == "merged" else 1)
        if table.pointed:
            page.pointed[self.outer] = 0, 0, name * bool(words)
        page.paste(table, 1, 0)
        return page

    def _finish(self, name, table):
        """Puts titles and notes around a sheet's tables."""
        page, left = Page(), self.choose("blank columns", 0, 0, 1, 3)
        top = self.choose("blank rows", 0, 0, 1, 4)
        for row, title in enumerate(TITLES[: self.choose("titles", 0, 1, 3)], top):
            page.put(row, left, title)
        page.paste(table, max(top, page.height + self.choose("blank under titles", 0, 1)), left)
        for row, foot in enumerate(FOOTS[: self.choose("notes", 0, 1, 3)], page.height + 1):
            page.put(row, left + self.choose("notes' column", 0, 2), foot)
        self.pages[name] = page
        sheet = f"{name}!" * (name != "Plan")
        for field, (row, column, part) in page.pointed.items():
            self.example[field] = sheet + address(row, column) + f"[{part}]" * bool(part)
        if page.pointed and self.outer:
            self.example.setdefault(self.outer, sheet)

    def _runs(self, keys):
        """Where each label is written, how far it is merged, and for which places it holds."""
        if self.labels == "repeated":
            return [(at, 1, [at]) for at in range(len(keys))]
        runs = [list(run) for _, run in groupby(range(len(keys)), keys.__getitem__)]
        return [(run[0], len(run) if self.labels == "merged" else 1, run) for run in runs]

    def _axes(self):
        """What runs across and down, each from the outside in."""
        fields = [each for each in ("day", self.whose, "time") if each != self.outer]
        if self.choose("time outside names", False, False, True):
            fields.sort(key=lambda field: field == self.whose)
        elif self.choose("names outside days", False, True):
            fields.sort(key=lambda field: field != self.whose)
        chosen = self.chance.sample(fields, self.chance.randrange(1, len(fields)))
        across = self.choose("across", [each for each in fields if each in chosen])
        return across, self.choose("down", [each for each in fields if each not in across])

    def _grid(self, lessons):
        across, down = self._axes()
        fields = [each for each in ("course", "lecturers", "groups", "room") if each != self.whose]
        fields = self.order("order", fields)
        spread = self.choose("a class", "one cell", "one cell", "rows", "columns")
        tall, wide = (3 if spread == way else 1 for way in ("rows", "columns"))
        margins = self.order("margins", down)
        page, top, left = Page(), len(across), len(margins)
        if spread == "columns" and self.header("course"):
            top += 1
        columns, rows = (list(product(*map(self.values, axis))) for axis in (across, down))
        for at, field in enumerate(margins):
            page.put(top - 1, at, self.header(field))
        for at in range(len(columns) * wide if top > len(across) else 0):
            page.put(top - 1, left + at, self.header(fields[at % wide]))
        for lesson in lessons:
            places = []
            for period in lesson.periods:
                own = self.texts(lesson) | {"time": self.office.period(period)}
                row = rows.index(tuple(own[field] for field in down))
                column = columns.index(tuple(own[field] for field in across))
                places.append((top + row * tall, left + column * wide))
            self._place(page, lesson, places, fields)
        self._label_across(page, across, [key for key in columns for _ in range(wide)], left)
        self._label_down(page, down, [key for key in rows for _ in range(tall)], top)
        return page

    def _label_across(self, page, fields, keys, left):
        _, column, _ = page.pointed.get("course", NOWHERE)
        for row, field in enumerate(fields):
            for at, size, run in self._runs([key[: row + 1] for key in keys]):
                page.put(row, left + at, keys[at][row], width=size)
                if column - left in run:
                    page.pointed[field] = row, left + at, ""

    def _label_down(self, page, fields, keys, top):
        row, _, _ = page.pointed.get("course", NOWHERE)
        for depth, field in enumerate(fields):
            column = self.habits["margins"].index(field)
            for at, size, run in self._runs([key[: depth + 1] for key in keys]):
                page.put(top + at, column, keys[at][depth], height=size)
                if row - top in run:
                    page.pointed[field] = top + at, column, ""

    def _place(self, page, lesson, places, fields):
        """A long class is written in each period, or merged where its periods adjoin."""
        spread, size = self.habits["a class"], (1, 1)
        if self.choose("long classes", "repeated", "merged") == "merged":
            (top, left), (bottom, right) = places[0], places[-1]
            height, width = bottom - top + 1, right - left + 1
            if height * width == len(places):
                places, size = places[:1], (height, width)
        for row, column in places:
            if spread == "one cell":
                self.write(page, row, column, lesson, fields, *size)
                continue
            for line, field in enumerate(fields):
                at = (row + line, column) if spread == "rows" else (row, column + line)
                self.write(page, *at, lesson, [field], *size)

    def _list_columns(self):
        """The fields of each column: those written once in a row, and those of each class."""
        when = self.choose(
            "when", [["day"], ["time"]], [["day"], ["start"], ["end"]], [["day", "time"]]
        )
        who = [each for each in ("course", "lecturers", "groups", "room") if each != self.outer]
        when = [[each for each in column if each != self.outer] for column in when]
        when = [column for column in when if column]
        if self.choose("classes in a row", "one", "one", "several") == "several":
            shared = [[each] for each in who if each in ("course", "groups")]
            own = [[each] for each in who if each not in ("course", "groups")]
            return self.order("order", shared), self.order("order of a set", [when, own])
        is_joined = self.choose("a class", "columns", "columns", "one cell") == "one cell"
        others = [[self.order("in the cell", who)]] if is_joined else [[[each]] for each in who]
        parts = self.order("order", [when, *others])
        return [column for part in parts for column in part], []

    def _list(self, lessons):
        shared, parts = self._list_columns()
        own = [column for part in parts for column in part]

        def key(lesson):
            return [self.texts(lesson)[field] for column in shared for field in column]

        is_labelled = shared[0] in (["course"], ["groups"], ["room"], ["lecturers"])
        lessons = sorted(lessons, key=key) if is_labelled or own else lessons
        rows = [list(run) for _, run in groupby(lessons, key)]
        sets = max(map(len, rows)) if own else 0
        page, top = Page(), int(bool(self.header("course")))
        headers = [self.header(column[-1] if "day" in column else column[0]) for column in shared]
        for number in range(1, sets + 1):
            ending = f" {number}" * self.choose("sets are numbered", True, False)
            headers += [self.header(column[-1]) + ending for column in own]
        for at, header in enumerate(headers * top):
            page.put(0, at, header)
        for row, held in enumerate(rows, top):
            lesson = self.shown if self.shown in held else held[0]
            for at, column in enumerate(shared[1:], 1):
                self.write(page, row, at, lesson, column)
            for at, (lesson, column) in enumerate(product(held, own), len(shared)):
                self.write(page, row, at, lesson, column)
        # The first column's label may stand once for several rows.
        has_labels = is_labelled or shared[0] == ["day"]
        keys = [key(held[0])[0] if has_labels else at for at, held in enumerate(rows)]
        for at, size, run in self._runs(keys):
            held = [lesson for row in run for lesson in rows[row]]
            lesson = self.shown if self.shown in held else held[0]
            self.write(page, top + at, 0, lesson, shared[0], height=size)
        return page

    def save(self, folder):
        sheets = {name: page.rows() for name, page in self.pages.items()}
        merges = {name: page.ranges() for name, page in self.pages.items()}
        return save(folder / "timetable.xlsx", sheets, merges)
