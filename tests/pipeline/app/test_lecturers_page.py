"""The page on which lecturers answer, on a small phone and where it cannot run."""

from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.pipeline.app.conftest import is_accessible
from tests.pipeline.app.test_wishes import wishes

TABLES = {
    "lecturers": "id,name,unavailable\nL1,Algebra Lecturer,Thu\nL2,Biology Lecturer,\n",
    "meetings": "id,blocks,lecturers\nM,1,L1;L2\n",
}
WEEKS = {
    "fr": "lundi, mardi, mercredi, jeudi, vendredi, samedi",
    "de": "Montag, Dienstag, Mittwoch, Donnerstag, Freitag, Samstag",
    "sl": "Mon, Tue, Wed, Thu, Fri, Sat, Sun",
}
CUT = """[...document.querySelectorAll("main, main *")].filter((node) => {
  const { left, right } = node.getBoundingClientRect();
  const cut = node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 1;
  return left < 0 || right > innerWidth || (node.matches("button, label") && cut);
}).map((node) => node.outerHTML.slice(0, 80))"""


@pytest.fixture
def page_in(write, app_on, tmp_path):
    def make(language, days="Mon, Tue, Wed, Thu, Fri"):
        config = f"language: {language}\ncalendar: {{days: [{days}], slots_per_day: 8}}\n"
        app = app_on(write(config, **TABLES))
        (tmp_path / "wishes.html").write_bytes(app.download("wishes", mail="office@example.org"))
        return app, (tmp_path / "wishes.html").as_uri()

    return make


@pytest.mark.parametrize("language", WEEKS)
def test_it_fits_a_small_phone_and_survives_a_reload(browser, page_in, language):
    app, address = page_in(language, WEEKS[language])
    with browser.new_context(viewport={"width": 320, "height": 640}) as context:
        page = context.new_page()
        page.goto(address)
        page.locator("select").first.select_option("L1")
        page.locator("select").nth(1).select_option("3")
        page.locator("thead button").nth(1).click()
        page.get_by_role("radio").nth(1).check()
        page.locator("[data-slot='0']").click()
        page.locator("textarea").first.fill("Near the lift")
        page.reload()
        assert page.locator("thead button").first.inner_text() in ("lundi", "Montag", "pon.")
        for width in (320, 375, 730):
            page.set_viewport_size({"width": width, "height": 640})
            assert page.evaluate(CUT) == []
        app("wishes/take", post={"text": page.locator("textarea[readonly]").input_value()})
    monday, tuesday = WEEKS[language].split(", ")[:2]
    assert wishes(app)["L1"] == (tuesday, f"{monday} 08:00-09:00")
    assert app("wishes")["lecturers"][0]["note"] == "Near the lift"
    assert app.rows("rules")[2]["value"] == "3"


@pytest.mark.parametrize("language", ["en", "sl", "de", "fr", "es"])
def test_it_can_be_answered_without_scripts(browser, page_in, language):
    app, address = page_in(language)
    screen = {"width": 320, "height": 640}
    with browser.new_context(java_script_enabled=False, viewport=screen) as context:
        page = context.new_page()
        page.goto(address)
        expect(page.locator("main")).to_contain_text("Fri")
        expect(page.locator("main")).to_contain_text("15:00-16:00")
        assert page.evaluate(CUT) == []
        link = urlsplit(page.get_by_role("link").get_attribute("href"))
        blank = parse_qs(link.query)["body"][0]
        assert (link.path, blank.split()) == (
            "office@example.org",
            page.locator("pre").inner_text().split(),
        )
    typed = ["", "Algebra Lecturer", "Mon 8-10; Fri", "Tue", "2", "", "Near the lift", ""]
    lines = [line + text for line, text in zip(blank.splitlines(), typed, strict=True)]
    quoted = [f"> {line}" for line in blank.splitlines()]
    assert app("wishes/take", post={"text": "\n".join(lines + quoted)})["left"] == 0
    assert wishes(app)["L1"] == ("Mon 08:00-10:00; Fri", "Tue")
    assert app("wishes")["lecturers"][0]["note"] == "Near the lift"
    assert [(row["rule"], row["value"]) for row in app.rows("rules").values()] == [
        ("max_days", "2")
    ]


def test_the_office_answers_questions_and_keeps_what_still_waits(visit, write):
    page = visit(write(**TABLES))
    page.get_by_role("link", name="Wishes", exact=True).click()
    form = "Name,Monday,Thursday\nAlgebra Lecturer,fine,maybe\nBiology Lecturer,can’t,fine\n"
    file = {"name": "form.csv", "mimeType": "text/csv", "buffer": form.encode()}
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_role("button", name="Take in 1 reply").click()
    expect(page.get_by_text("Replies that still wait for you: 1")).to_be_visible()
    assert is_accessible(page)
    page.get_by_role("combobox", name="What does 'maybe' mean").select_option("Rather not")
    expect(page.locator("#replies")).to_contain_text("Now rather not: Thu")
    page.get_by_role("button", name="Take in 2 replies").click()
    expect(page.get_by_text("2 of 2 lecturers answered")).to_be_visible()
    expect(page.locator("#replies")).to_be_empty()


def test_answers_belong_to_the_person(browser, page_in):
    _, address = page_in("en")
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(address)
        who, note = page.get_by_label("Who are you?"), page.get_by_label("Anything else")

        def answers():
            lines = page.get_by_label("Your reply").input_value().splitlines()
            return [
                line
                for line in lines
                if line.startswith(("Can", "Days", "Note")) and line[-1] != "-"
            ]

        def paint(day):
            page.get_by_role("button", name=day, exact=True).click()

        paint("Mon")
        note.fill("Lift")
        page.reload()
        who.press("ArrowDown")  # passes the first name
        who.press("ArrowDown")
        page.get_by_label("Days a week at most").focus()
        page.get_by_label("Days a week at most").select_option("3")
        of_the_second = ["Cannot: Mon", "Days a week at most: 3", "Note: Lift"]
        assert answers() == of_the_second
        who.select_option("L1")
        assert answers() == []
        paint("Tue")
        page.reload()
        assert answers() == ["Cannot: Tue"]
        who.select_option("")
        paint("Fri")
        who.select_option("L1")
        assert answers() == ["Cannot: Tue; Fri"]
        who.select_option("L2")
        assert answers() == of_the_second
