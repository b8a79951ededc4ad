"""A problem written out in the many ways that an office saves and types it."""

import csv
import datetime
import io
import random
import unicodedata
from dataclasses import asdict

import openpyxl
import yaml

from stages.week import runs

LONG_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday")
TEXT_FORMS = {
    "plain": {},
    "semicolon": {"separator": ";", "newline": "\r\n"},
    "tab_utf16": {"separator": "\t", "encoding": "utf-16"},
    "bom": {"encoding": "utf-8-sig", "newline": "\r"},
    "cp1250": {"separator": ";", "encoding": "cp1250"},
    "decomposed": {"normal": "NFD"},
}
FORMS = (*TEXT_FORMS, "workbook")


class Typist:
    def __init__(self, calendar, seed):
        self.calendar, self.pick = calendar, random.Random(seed).choice

    def time(self, slot):
        hour, minute = divmod(self.calendar.minute(slot), 60)
        twelve = (
            f"{(hour - 1) % 12 + 1}{f':{minute}' if minute else ''} {'am' if hour < 12 else 'pm'}"
        )
        return self.pick(
            [
                f"{hour:02d}:{minute:02d}",
                f"{hour}.{minute:02d}",
                f"{hour:02d}:{minute:02d}:00",
                twelve,
            ]
        )

    def day(self, day):
        return self.pick([self.calendar.days[day], LONG_DAYS[day], self.calendar.days[day].upper()])

    def when(self, mask):
        calendar, days = self.calendar, range(len(self.calendar.days))
        whole = sum(1 << day for day in days if calendar.of_day(mask, day) == calendar.whole_day)
        parts = [
            self.day(first) + (f"-{self.day(first + n - 1)}" if n > 1 else "")
            for first, n in runs(whole)
        ]
        for day in (day for day in days if not whole >> day & 1):
            for start, length in runs(calendar.of_day(mask, day)):
                parts.append(
                    f"{self.day(day)}"
                    f" {self.time(start)}{self.pick(['-', '–', ' - '])}{self.time(start + length)}"
                )
        return self.pick([";", "; "]).join(parts)

    def cell(self, column, value):
        if column in ("unavailable", "when"):
            return self.when(value)
        if column == "weeks":
            return self.calendar.describe_weeks(value)
        if column == "blocks":
            return self.pick(["+", " + "]).join(map(str, value))
        if isinstance(value, bool):
            return self.pick(["yes", "TRUE", "x", "1"] if value else ["", "no", "FALSE", "0"])
        if isinstance(value, tuple | frozenset):
            return self.pick([";", "; ", ", "]).join(
                value if isinstance(value, tuple) else sorted(value)
            )
        return "" if value is None else value

    def tables(self, problem):
        tables = {
            name: [asdict(row) for row in getattr(problem, name)]
            for name in ("rooms", "lecturers", "groups", "meetings", "reservations", "forbidden")
        }
        for row in tables["meetings"]:
            row["no_room"] = "optional" if row.pop("room_optional") else row["no_room"]
            del row["section_of"]
        for row in tables["groups"]:
            del row["part_of"]
        for row in tables["reservations"] + tables["forbidden"]:
            row["room"] = row.pop("rooms")
        roles = dict.fromkeys(("lecturer", "group", "room"), "")
        tables["preferences"] = [
            roles | {p.role: p.id, "when": p.when, "penalty": p.penalty}
            for p in problem.preferences
        ]
        tables["fixed"] = [
            {
                "meeting": f.meeting,
                "day": self.day(f.day),
                "start": self.time(f.start),
                "end": self.time(f.start + f.length),
                "room": f.room,
            }
            for f in problem.fixed
        ]
        return {name: self.untidy(name, rows) for name, rows in tables.items() if rows}

    def untidy(self, name, rows):
        heads = [
            self.pick([key, key.upper(), f" {key.replace('_', ' ').title()} "]) for key in rows[0]
        ]
        body = [[self.cell(key, value) for key, value in row.items()] for row in rows]
        body = [
            [self.pick([c, f" {c}", f"{c}\u00a0"]) if isinstance(c, str) else c for c in row]
            for row in body
        ]
        grid = [
            ["", *heads, "Remarks"],
            *(["", *row, self.pick(["", "ask, then; confirm"])] for row in body),
        ]
        grid.insert(self.pick(range(1, len(grid) + 1)), [""] * len(grid[0]))
        return self.pick([[], [[f"Our {name} for next term"], []]]) + grid


def config_of(problem, data="."):
    calendar = problem.calendar
    parts = {name: getattr(calendar, name) for name in ("morning", "afternoon", "lunch")}
    rules = asdict(problem.rules) | {
        "lecturer_window": problem.rules.lecturer_window and problem.rules.lecturer_window._asdict()
    }
    week = {
        "days": list(calendar.days),
        "start": calendar.time(0),
        "slots_per_day": calendar.slots_per_day,
        "slot_minutes": calendar.slot_minutes,
        "weeks": calendar.weeks,
        "closed": calendar.describe(calendar.closed),
    }
    week |= {
        name: f"{calendar.time(start)}-{calendar.time(start + n)}"
        for name, mask in parts.items()
        for start, n in runs(mask)
    }
    return {"data": data, "calendar": week, "rules": rules, "weights": asdict(problem.weights)}


def save_text(path, rows, separator=",", encoding="utf-8", newline="\n", normal="NFC"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    path.write_bytes(
        unicodedata.normalize(normal, text.getvalue()).replace("\n", newline).encode(encoding)
    )


def save_workbook(path, tables):
    def native(cell):
        if (
            isinstance(cell, str)
            and cell.strip().count(":") == 2
            and cell.strip().replace(":", "").isdigit()
        ):
            return datetime.time.fromisoformat(cell.strip())
        return float(cell) if isinstance(cell, int) else cell or None

    book = openpyxl.Workbook()
    book.active.append(["An extra sheet"])
    for name, rows in tables.items():
        sheet = book.create_sheet(name.title())
        for row in rows:
            sheet.append([native(cell) for cell in row])
    book.save(path)


def write_problem(folder, problem, form="plain", seed=0):
    """Returns the config's path."""
    folder.mkdir(parents=True, exist_ok=True)
    tables = Typist(problem.calendar, seed).tables(problem)
    if form == "workbook":
        save_workbook(folder / "tables.xlsx", tables)
    for name, rows in tables.items() if form != "workbook" else ():
        save_text(folder / f"{name}.csv", rows, **TEXT_FORMS[form])
    config = config_of(problem, "tables.xlsx" if form == "workbook" else ".")
    if form == "cp1250":  # one name is too little to guess from
        config["encoding"] = form
    (folder / "config.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    return folder / "config.yaml"
