"""Users' text in a workbook, where it must stay text."""

from typing import Any

from pipeline.read import limits

CUT_SHORT = "…"


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Text that is too long for a cell ends in `CUT_SHORT`; XlsxWriter would cut it without a
    sign.
    """
    if len(text) > limits.CELL_LETTERS:
        text = text[: limits.CELL_LETTERS - 1] + CUT_SHORT
    if text.startswith("<r>") and text.endswith("</r>"):
        # Or it would pass for markup.
        sheet.write_rich_string(row, column, "<", "r", text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
