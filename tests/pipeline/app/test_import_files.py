"""Files of other formats, dropped on the start screen."""

import pytest
from playwright.sync_api import expect

from tests.pipeline.app.test_settings_screens import drop
from tests.pipeline.read.test_formats import LIST, add_table, word


@pytest.mark.slow
def test_a_pdf_is_told_what_to_ask_for_and_a_word_file_is_read(visit, tmp_path):
    page = visit(tmp_path)
    drop(page, "plan.pdf", b"%PDF-1.7\n")
    expect(page.locator("main")).to_contain_text("Ask whoever made the timetable")
    page.go_back()
    expect(page.locator("main")).to_contain_text("Drop the timetable that you have")
    drop(page, "plan.docx", word(lambda document: add_table(document, LIST)))
    expect(page.locator("main")).to_contain_text("Tue 10:00-11:00")
