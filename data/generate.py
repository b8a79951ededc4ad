"""Write a synthetic faculty of the thesis's size, for configs/faculty.yaml: python data/generate.py
FOLDER [SEED].
"""

import random
import sys
from pathlib import Path

import polars as pl

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
PROGRAMMES, YEARS, LECTURERS, MEETINGS = 16, 3, 118, 185
TOWN_SEATS = (150, 110, 80, 80, 60, 60, 50, 50, 40, 40, 40, 36, 36, 30, 30, 30, 30, 24, 24)
COAST_SEATS = (110, 80, 60, 45, 45, 36, 30)
SHAPES = ("2", "2", "3", "3", "3", "4", "2+2", "2+3")
Row = dict[str, object]


def rooms() -> list[Row]:
    rows: list[Row] = []
    for location, seats in (("Town", TOWN_SEATS), ("Coast", COAST_SEATS)):
        for number, capacity in enumerate(seats, 1):
            features = "computers" if capacity == 36 else ""
            rented = number in (1, 3, 4)
            row = {
                "id": f"{location[0]}{number:02d}",
                "capacity": capacity,
                "location": location,
                "features": features,
            }
            rows.append(
                row | {"cost": int(rented), "unavailable": "Fri 14:00-21:00" if rented else ""}
            )
    return rows


def groups(chance: random.Random) -> list[Row]:
    return [
        {
            "id": f"P{programme:02d}-{year}",
            "size": chance.randint(8, 42 - 6 * year),
            "programme": f"Programme {programme}",
            "afternoon": "yes" if programme in (3, 7) else "",
            "one_part_of_day": "yes" if programme == PROGRAMMES else "",
        }
        for programme in range(1, PROGRAMMES + 1)
        for year in range(1, YEARS + 1)
    ]


def lecturers(chance: random.Random) -> list[Row]:
    return [
        {
            "id": f"L{number:03d}",
            "commuter": "yes" if chance.random() < 0.25 else "",
            "unavailable": "; ".join(
                sorted(chance.sample(DAYS, chance.choice((0, 0, 1, 1, 2))), key=DAYS.index)
            ),
        }
        for number in range(1, LECTURERS + 1)
    ]


def _lecturer_of(number: int, chance: random.Random) -> int:
    """Everyone teaches one meeting, and half of the lecturers share the rest."""
    return number + 1 if number < LECTURERS else chance.randint(1, LECTURERS // 2)


def meetings(chance: random.Random, students: list[Row]) -> list[Row]:
    """Each group in turn gets a meeting, often shared with the same year of neighbouring
    programmes.
    """
    rows: list[Row] = []
    for number in range(MEETINGS):
        home = number % len(students)
        programme, tutorial = home // YEARS, chance.random() < 0.45
        school = (
            range(programme // 5 * 5, programme // 5 * 5 + 5) if programme + 1 < PROGRAMMES else ()
        )
        neighbours = [other * YEARS + home % YEARS for other in school if other != programme]
        guests = (
            chance.sample(neighbours, chance.choice((0, 0, 0, 1) if tutorial else (0, 1, 1, 2)))
            if neighbours
            else []
        )
        rows.append(
            {
                "id": f"M{number + 1:03d}",
                "blocks": chance.choice(SHAPES[:5] if tutorial else SHAPES),
                "course": f"Course {number + 1}",
                "type": "tutorial" if tutorial else "lecture",
                "lecturers": f"L{_lecturer_of(number, chance):03d}",
                "groups": ";".join(str(students[index]["id"]) for index in sorted([home, *guests])),
                "location": "Coast"
                if chance.random() < (0.6 if programme >= 10 else 0.05)
                else "Town",
                "features": "computers"
                if tutorial and not guests and chance.random() < 0.4
                else "",
            }
        )
    return rows


def preferences(chance: random.Random) -> list[Row]:
    hours = ("08:00-11:00", "08:00-13:00", "13:00-21:00", "17:00-21:00")
    rows: list[Row] = []
    for number in sorted(chance.sample(range(1, LECTURERS + 1), 70)):
        disliked = chance.choice(hours)
        when = "; ".join(f"{day} {disliked}" for day in DAYS if chance.random() < 0.8) or "Fri"
        rows.append({"lecturer": f"L{number:03d}", "when": when, "penalty": chance.randint(1, 3)})
    return rows


def generate(folder: Path, seed: int = 0) -> None:
    chance = random.Random(seed)
    students = groups(chance)
    seminar: Row = {
        "name": "Research seminar",
        "when": "Mon 10:00-12:00",
        "room": "T05",
        "lecturers": "L001;L002;L003",
    }
    tables = {
        "rooms": rooms(),
        "groups": students,
        "lecturers": lecturers(chance),
        "meetings": meetings(chance, students),
        "preferences": preferences(chance),
        "reservations": [seminar],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        pl.DataFrame(rows).write_csv(folder / f"{name}.csv", quote_style="never")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    generate(Path(sys.argv[1]), *map(int, sys.argv[2:]))
