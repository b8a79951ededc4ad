"""timetable.html in a real browser."""

import shutil

import pytest
import urnik

from tests import contradictions
from tests.helpers import ROOT, edited, quickly, whole_week
from tests.pipeline.report.test_report import COURSES, HOSTILE, ONE_A_DAY, ROOMS


@pytest.fixture
def visit(browser, tmp_path):
    """Opens the page in tmp_path. It must raise no error or dialog, and fetch nothing."""
    page, trouble = browser.new_page(viewport={"width": 1300, "height": 850}), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: trouble.append(what))
    page.on(
        "request", lambda request: request.url.endswith("timetable.html") or trouble.append(request)
    )

    def visit(address=""):
        page.goto((tmp_path / "timetable.html").as_uri() + address)
        return page

    yield visit
    page.close()
    assert not trouble


def heading(page, text):
    page.get_by_role("heading", level=1, name=text, exact=True).wait_for()


def drawn(page, slots):
    """Each block's (meeting, day, start, length), read from where it is on the screen."""
    found = []
    for day, column in enumerate(page.locator(".hours").all()):
        frame = column.bounding_box()
        for block in column.locator(".block").all():
            box, slot = block.bounding_box(), frame["height"] / slots
            assert frame["x"] - 1 <= box["x"] < frame["x"] + frame["width"]
            found.append(
                (
                    block.get_attribute("data-meeting"),
                    day,
                    round((box["y"] - frame["y"]) / slot),
                    round(box["height"] / slot),
                )
            )
    return sorted(found)


@pytest.mark.slow
def test_choose_a_group_and_follow_a_link_to_a_room(visit, tmp_path, department, published):
    urnik.report(department, published, tmp_path)
    page = visit()
    page.locator("#list a", has_text="MA2").click()
    heading(page, "MA2")
    own = [block for block in published if "MA2" in department.meeting[block.meeting].groups]
    assert drawn(page, 11) == sorted(block[:4] for block in own)
    room = next(block.room for block in own if block.meeting == "ALG2")
    page.locator('[data-meeting="ALG2"]').get_by_role("link", name=room).click()
    heading(page, room)
    assert drawn(page, 11) == sorted(block[:4] for block in published if block.room == room)
    assert "Research seminar" in visit("#room/A1").locator(".reserved").inner_text()


def test_the_keyboard_alone_finds_a_lecturer(visit, tmp_path, department, published):
    urnik.report(department, published, tmp_path)
    page = visit()
    page.keyboard.type("/biology lect")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    heading(page, "Biology lecturer")
    assert page.locator(".block").count() == 3


@pytest.mark.slow
def test_parallel_blocks_do_not_cover_each_other_and_grids_print_one_to_a_page(
    visit, tmp_path, department, published
):
    urnik.report(department, published, tmp_path)
    page = visit("#programme/Computing")
    boxes = [block.bounding_box() for block in page.locator(".block").all()]

    def apart(a, b):
        return any(
            a[at] + a[size] <= b[at] + 1 or b[at] + b[size] <= a[at] + 1
            for at, size in (("x", "width"), ("y", "height"))
        )

    assert len(boxes) > 15 and all(apart(a, b) for n, a in enumerate(boxes) for b in boxes[:n])
    page.evaluate("window.print = () => {}")
    page.get_by_role("button", name="Print all").click()
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 4


@pytest.mark.slow
def test_a_phone_needs_no_sideways_scrolling(visit, tmp_path, department, published):
    urnik.report(department, published, tmp_path)
    for address in ("#group/MA1", "#overview", "#use", "#free"):
        page = visit(address)
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.slow
def test_a_cost_leads_to_its_blocks_and_the_finder_to_free_rooms(
    visit, tmp_path, department, published
):
    block = published[0]
    urnik.report(edited(department, "rooms", block.room, cost=50), published, tmp_path)
    page = visit("#overview")
    page.locator("summary", has_text="Paid rooms").click()
    page.locator("details a").first.click()
    heading(page, block.room)
    assert page.locator(".marked").count() == 1
    page.get_by_role("link", name="Free rooms").click()
    page.select_option("[name=day]", "1")
    page.select_option("[name=from]", "2")
    busy = {each.room for each in published if each.day == 1 and each.start <= 2 < each.end}
    assert set(page.locator("td a").all_inner_texts()) == department.room.keys() - busy


@pytest.mark.slow
def test_the_overview_shows_moves_conflicts_and_progress(visit, tmp_path, department, published):
    closed = edited(department, "rooms", "A2", unavailable=whole_week(department))
    impossible = contradictions.too_many_students(department)
    for problem, result, words in [
        (closed, urnik.repair(closed, published), "moved, proven least"),
        (impossible, urnik.solve(impossible), "XS-0 needs 999 seats"),
        (department, urnik.solve(department), "Cost and bound over the run"),
    ]:
        shutil.rmtree(tmp_path)  # only a valid timetable takes the place of a publication
        urnik.save(problem, result, tmp_path)
        page = visit("#overview")
        page.reload()
        assert words in page.locator("main").inner_text()


@pytest.mark.slow
def test_the_students_copy_holds_no_costs_or_availability(visit, tmp_path, department, published):
    urnik.report(department, published, tmp_path, students=True)
    page = visit("#lecturer/SYS")
    assert page.locator(".block").count() and not page.locator(".away").count()
    assert page.locator("#tabs a").all_inner_texts() == [
        "Groups",
        "Programmes",
        "Lecturers",
        "Rooms",
    ]
    assert page.evaluate(
        "data.office === null && data.weeks.every(week => week.role === 'room' ||"
        " !week.away.length)"
    )


@pytest.mark.slow
def test_text_stays_text_in_the_page(visit, tmp_path):
    urnik.report(HOSTILE, ONE_A_DAY, tmp_path)
    page = visit()
    assert (
        tuple(page.locator(".course").all_text_contents()) == COURSES
        and not page.locator("img").count()
    )
    for room in ROOMS:
        page.locator(".block").get_by_role("link", name=room, exact=True).click()
        heading(page, room)
        page.locator(".block").get_by_role("link", name="G#1").click()


@pytest.mark.slow
def test_blocks_that_take_turns_stand_side_by_side_and_one_week_can_be_shown(visit, tmp_path):
    project = urnik.load(ROOT / "configs" / "department-term.yaml")
    urnik.report(project, quickly(project.problem), tmp_path)
    page = visit("#group/MA1")
    odd, even = (page.locator(f'[data-meeting="{id}"]') for id in ("PRG1-L", "STA-L"))
    left, right = odd.bounding_box(), even.bounding_box()
    assert (
        left["y"] == right["y"]
        and left["x"] + left["width"] <= right["x"] + 1
        and "odd weeks" in odd.inner_text()
    )
    assert (
        "online" in page.locator('[data-meeting="WRI"]').inner_text()
        and "08:15" in page.locator(".ticks").inner_text()
    )
    page.select_option("[name=week]", "2")
    assert (odd.count(), even.count()) == (0, 1)
    page = visit("#overview")
    page.locator("summary", has_text="every lecturer").first.click()
    page.locator("details[open] a").first.click()
    page.locator(".marked").first.wait_for()
