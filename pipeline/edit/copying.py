"""The files of a copy of a project."""

from pathlib import Path

from pipeline.edit.sheets import Sheets, shown
from pipeline.read import limits
from pipeline.read.yaml_tree import Changes, changed, text_of
from pipeline.write.files import csv_bytes, for_excel
from pipeline.write.own_tables import csv_name


def _as_csv(sheets: Sheets) -> dict[str, bytes]:
    files = {}
    for table, name in sheets.names.items():
        lines = [list(map(shown, cells)) for _, cells in sheets[table].grid.rows]
        width = max(map(len, lines), default=0)
        header, *rows = [line + [""] * (width - len(line)) for line in lines] or [[]]
        files[csv_name(table, name)] = for_excel(csv_bytes(header, rows))
    return files


def copy_of(path: Path, sheets: Sheets, like: str | None, as_csv: bool = False) -> dict[str, bytes]:
    """The config at `path`, its tables and any translations, by name. `like` is the new key."""
    data = sheets.data
    if data.is_dir():
        files = {name: limits.read_bytes(data / name) for name in sheets.names.values()}
    else:
        files = _as_csv(sheets) if as_csv else {data.name: limits.read_bytes(data)}
    files |= {other.name: limits.read_bytes(other) for other in path.parent.glob("*.po")}
    changes: Changes = {("data",): "." if as_csv or data.is_dir() else data.name, ("like",): like}
    config = changed(text_of(limits.read_bytes(path), path), changes)
    return files | {"config.yaml": config.encode()}
