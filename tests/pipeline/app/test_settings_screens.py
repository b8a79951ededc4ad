"""Start, Import and the settings' forms in a real browser."""

import pytest
from playwright.sync_api import expect

from pipeline.write.starter import EXAMPLES, tables_workbook
from tests.helpers import CONFIG, TERM
from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.app.test_screens import button, link
from tests.pipeline.app.test_settings import TABLES
from tests.pipeline.app.test_start import TITLE, WITH_WEEKS


def drop(page, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator("input[type=file]").set_input_files(file)


@pytest.mark.slow
def test_start_and_import(visit, tmp_path):
    page = visit(tmp_path)
    button(page, "Start from nothing").click()
    page.get_by_label("How long is a slot?").select_option("90")
    expect(page.get_by_role("dialog")).to_contain_text("from 08:00 to 17:00")
    page.get_by_label("Until").fill("07:00")
    expect(page.get_by_role("dialog")).to_contain_text("must end after it starts")
    button(page, "Cancel").click()

    more = "".join(f"Course {n},Thu,08:00-10:00,R{n},L{n},G{n},\n" for n in range(3, 103))
    drop(page, "list.csv", (WITH_WEEKS + more).encode())
    expect(page.get_by_text("Mon 08:00-10:00, weeks 8-14")).to_be_visible()
    cells = page.get_by_role("region", name="The file's cells")
    long = cells.get_by_text("Drama for students")
    assert long.evaluate("node => node.scrollWidth <= node.clientWidth")
    cells.evaluate("node => node.scrollTo(0, node.scrollHeight)")
    expect(long).not_to_be_in_viewport()
    expect(cells.get_by_text("Lecturer", exact=True)).to_be_in_viewport()
    expect(cells).to_contain_text("Course 102")
    expect(cells.get_by_text("Lecturer", exact=True)).to_be_in_viewport()

    link(page, "Choose another file").click()
    drop(page, "tables.xlsx", tables_workbook(EXAMPLES))
    expect(page.get_by_text("These are Urnik's own tables.")).to_be_visible()
    assert is_accessible(page)
    page.get_by_label("The project's name").fill(TITLE)
    button(page, "Create the project").click()
    expect(page.locator("#steps")).to_contain_text(TITLE)


@pytest.mark.slow
def test_several_dropped_files_are_not_taken_for_the_first(visit, tmp_path):
    page = visit(tmp_path)
    files = page.evaluate_handle("""() => {
        const files = new DataTransfer();
        for (const name of ["year1.csv", "year2.csv"]) files.items.add(new File(["a"], name));
        return files;
    }""")
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": files})
    expect(page.get_by_text("A project starts from one file, and these are 2.")).to_be_visible()
    expect(page.get_by_role("heading", name="Make a timetable")).to_be_visible()


@pytest.mark.slow
def test_the_forms(visit, write):
    config = write(CONFIG + TERM, **TABLES)
    page = visit(config.parent)
    link(page, "Data").click()
    link(page, "Title").click()
    page.get_by_label("Title").fill(TITLE)
    button(page, "Save").click()
    expect(page.locator("#steps")).to_contain_text(TITLE)

    link(page, "Limits").click()
    page.get_by_label("Slots of tutorials a day").fill("1")
    link(page, "Solve").click()
    expect(page.get_by_text("typed but not saved")).to_be_visible()
    link(page, "Go to Limits").click()
    button(page, "Save").click()
    expect(page.locator(".callout.doubt")).to_contain_text("counts no meeting")
    page.get_by_label("Types that count as tutorials").fill("V")
    button(page, "Forget these changes").click()
    expect(page.get_by_label("Types that count as tutorials")).to_have_value("")
    assert is_accessible(page)

    link(page, "The week").click()
    page.get_by_label("Teaching days").fill("Mon, Tue, Wed, Thu, Fri, Extra")
    button(page, "Save").click()
    expect(page.get_by_label("The days in English")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("The days in English").fill("Mon, Tue, Wed, Thu, Fri, Sat")
    button(page, "Save").click()
    expect(page.get_by_text("Not saved")).to_have_count(0)

    text = config.read_text(encoding="utf-8").replace("days: [Mon,", "days: [First,", 1)
    config.write_text(text, encoding="utf-8")
    link(page, "Solve").click()
    expect(page.get_by_text("1 block on Mon, which the week does not have")).to_be_visible()
    page.get_by_label("Mon is now").select_option("First")
    button(page, "Take the new names").click()
    expect(page.get_by_text("which the week does not have")).to_have_count(0)
    expect(page.get_by_text("typed but not saved")).to_have_count(0)
