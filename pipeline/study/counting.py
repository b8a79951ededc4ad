"""The sizes of the formulations: of the whole problem, of parts, and with shorter slots."""

from typing import Any

from loguru import logger

from pipeline.study.lab import Lab
from pipeline.study.pool import Task
from stages.formulations import measure
from stages.messages import Message, listed

SHARES = (0.25, 0.5, 0.75)


def count(lab: Lab) -> None:
    logger.info("counting variables and rows")
    lab.count([("", name) for name in reversed(lab.options.names)], lab.share(0.9))
    if missing := [name for name in lab.options.names if ("", name) not in lab.sizes]:
        lab.lacks_time(Message("counting {names}", names=listed(missing)), 4)


def growth(lab: Lab, share: float) -> list[dict[str, Any]]:
    logger.info("counting again on parts of the data, and with slots of half the length")
    whole, names = lab.problem, lab.options.names
    parts = [*(measure.first_part(whole, each) for each in SHARES), measure.halved(whole)]
    cases = [(part, name) for part in parts for name in names]
    done = lab.pool.run([Task(measure.count, case) for case in cases], lab.share(share))
    sizes = [
        (*case, each.value[0])
        for case, each in zip(cases, done, strict=True)
        if each and each.value
    ]
    if missing := len(cases) - len(sizes):
        what = Message("{n} of {all} counts of growth", n=missing, all=len(cases))
        lab.lacks_time(what, 2 * len(cases) / max(len(sizes), 4))
    sizes += [(whole, name, lab.sizes["", name]) for name in names if ("", name) in lab.sizes]
    rows = [
        {"name": name, "meetings": len(part.meetings), "slots": part.calendar.slots}
        | size._asdict()
        for part, name, size in sizes
    ]
    return sorted(rows, key=lambda row: (names.index(row["name"]), row["slots"], row["meetings"]))
