"""The time to import a long synthetic list of dated rows: `python -m benchmarks.lists`."""

import random
import tempfile
from datetime import date, timedelta
from itertools import count, islice, product
from pathlib import Path

from benchmarks.measure import URNIK, measure


def write_dated(path: Path, rows: int) -> Path:
    """In Slovene, with semicolons.

    Most classes are weekly, some take turns, and a few are held once.
    """
    chance, places = (
        random.Random(rows),
        ((room, *time) for room in count() for time in product(range(5), range(6))),
    )

    def lines():
        for number, (room, day, period) in enumerate(places):
            weeks = chance.choice(
                [
                    *[range(15)] * 6,
                    range(0, 15, 2),
                    range(1, 15, 2),
                    range(7),
                    [chance.randrange(15)],
                ]
            )
            who = (
                f"Predmet {number // 3};{chance.choice(['P', 'V'])};Izvajalec"
                f" {room}-{day};S{room}-{period % 2}"
            )
            for week in weeks:
                when = date(2027, 2, 22) + timedelta(days=day, weeks=week)
                yield f"{when:%d.%m.%Y};{8 + 2 * period}:15;{10 + 2 * period}:00;{who};U{room}"

    header = "Datum;Začetek;Konec;Predmet;Vrsta;Izvajalec;Skupina;Učilnica"
    path.write_text("\n".join([header, *islice(lines(), rows)]), "utf-8")
    return path


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(
            measure(
                *URNIK,
                "import",
                write_dated(Path(folder, "list.csv"), 30_000),
                Path(folder, "tables"),
            )
        )
