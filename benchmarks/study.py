"""The study on real and synthetic data: `python -m benchmarks.study DATA`.

It keeps each study in a folder, and rewrites the marked parts of docs/study.md and their figures
from all that are kept there.
"""

import argparse
import json
import re
from pathlib import Path

from benchmarks import study_page
from benchmarks.measure import URNIK, measure
from pipeline.storage.whole import replace_whole
from pipeline.study.plots import drawn

ROOT = Path(__file__).resolve().parents[1]
ITC = ("comp01", "comp04", "comp07", "comp11", "comp14")
# The file, the objective, and the share of one problem's time.
STUDIES = {
    "porto": ("porto", "all", 1),
    # All its costs are rows of the rules table or gaps, so the thesis's model has only its rules.
    "belgrade": ("belgrade", "all", 0.55),
    "belgrade-thesis": ("belgrade", "thesis", 0.45),
    **{name: (f"itc/{name}.ectt", "all", 1) for name in ITC},
    "faculty": (ROOT / "configs" / "faculty.yaml", "all", 1),
}
COUNTS = "counts"  # the timing of --counts-only on faculty-x10


def run(name: str, options: argparse.Namespace) -> None:
    out = options.out / name
    if name == COUNTS:
        words = [options.data / "faculty-x10", "--counts-only"]
    else:
        file, objective, share = STUDIES[name]
        words = [options.data / file, "--objective", objective, "--seeds", options.seeds]
        words += ["--time-limit", round(share * options.time_limit)]
    measured = measure(*URNIK, "study", *words, "--out", out)
    print(name, measured, flush=True)
    if measured.status:
        print(f"{name} has failed; to see why: urnik study", *words)
    elif name == COUNTS:
        replace_whole(out / "timing.json", json.dumps(measured._asdict()).encode())


def _read(path: Path) -> dict | None:
    return json.loads(path.read_bytes()) if path.is_file() else None


def redraw(out: Path, docs: Path) -> None:
    studies = {name: own for name in STUDIES if (own := _read(out / name / "study.json"))}
    parts = {"counts": study_page.counts(_read(out / COUNTS / "timing.json"))}
    if studies:
        parts |= {name: make(studies) for name, make in study_page.TABLES.items()}
    for name, (draw, data, text) in study_page.figures(studies).items():
        files = drawn(draw, data, ["svg", "pdf"])
        replace_whole(docs / "pictures" / f"study-{name}.svg", files["svg"])
        replace_whole(out / f"study-{name}.pdf", files["pdf"])
        parts[f"{name} figure"] = f"![{text}](pictures/study-{name}.svg)"

    def filled(marked: re.Match) -> str:
        name = marked[1]
        return f"<!-- {name} -->\n{parts[name]}\n<!-- end -->" if name in parts else marked[0]

    page = docs / "study.md"
    text = re.sub(
        r"<!-- ([\w ]+) -->\n.*?<!-- end -->", filled, page.read_text("utf-8"), flags=re.S
    )
    replace_whole(page, text.encode())
    for name, findings in studies.items():
        for verdict in (each for each in findings["verdicts"] if "this is a fault" in each):
            print(f"{name}: {verdict}")


def main() -> None:
    parser, names = argparse.ArgumentParser(description=__doc__), [COUNTS, *STUDIES]
    parser.add_argument("data", type=Path, nargs="?", help="with porto, belgrade, itc, faculty-x10")
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parser.add_argument("--redraw", action="store_true", help="run nothing")
    parser.add_argument("--out", type=Path, default=Path("out/study"))
    parser.add_argument("--docs", type=Path, default=ROOT / "docs")
    parser.add_argument("--time-limit", type=float, default=480, help="seconds for a problem")
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    if not options.redraw and not options.data:
        parser.error("give the data folder, or --redraw")
    for name in () if options.redraw else options.only:
        run(name, options)
    redraw(options.out, options.docs)


if __name__ == "__main__":
    main()
