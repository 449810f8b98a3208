"""The page in headless Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

import gotplan
from gotplan import Instance
from tests.gotplan.reports.samples import HOSTILE, fleet_day, hill, plane_at, small
from tests.support import case, plan_path

pytestmark = pytest.mark.slow

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PHONE = {"viewport": {"width": 375, "height": 800}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1280, "height": 1600}}


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def opened(browser, tmp_path):
    """Open a plan's page. It must raise no error and ask for no other file."""
    pages, errors, requests = [], [], []

    def open_page(instance, plan, **device):
        gotplan.report(instance, plan, path := tmp_path / "page.html", start="08:00")
        pages.append(page := browser.new_page(**device))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for page in pages:
        page.close()
    assert (errors, len(requests)) == ([], len(pages))


def box(page, node):
    return page.locator(f'#numbers [data-node="{node}"] use').bounding_box()


def centre(page, node):
    found = box(page, node)
    return found["x"] + found["width"] / 2, found["y"] + found["height"] / 2


def test_hover_zoom_and_pan(opened):
    page = opened(case("paper"), plan_path("paper"), **DESKTOP)
    (x, y), depot, size = centre(page, "2"), centre(page, "0"), box(page, "2")["width"]
    page.mouse.move(x, y)
    assert "Stop 1: 08:35:51 to 08:38:51" in page.inner_text("#tip")
    assert page.locator("#flights .lit").count() == 3
    assert page.inner_text("#scale") == "5 km"
    metres_per_pixel = 5000 / page.locator("#scale").bounding_box()["width"]
    assert (x - depot[0]) * metres_per_pixel == pytest.approx(22_200, rel=0.01)

    page.mouse.wheel(0, -400)
    page.wait_for_selector("#map.zoomed")
    assert centre(page, "2") == pytest.approx((x, y), abs=3)
    assert x - centre(page, "0")[0] > 1.5 * (x - depot[0])
    assert box(page, "2")["width"] == pytest.approx(size, abs=1)

    page.mouse.down()
    page.mouse.move(x - 120, y + 50, steps=3)
    page.mouse.up()
    assert centre(page, "2") == pytest.approx((x - 120, y + 50), abs=3)
    page.click("#zoom-all")
    assert centre(page, "2") == pytest.approx((x, y), abs=1)
    page.uncheck("#show-flights")
    assert page.is_hidden("#flights")


def test_a_thousand_parcels_on_a_phone_and_on_paper(opened):
    page = opened(case("region-1000-0"), plan_path("region-1000-0"), **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    numbers = page.locator("#numbers [data-room]:not(.tight)")
    crowded = numbers.count()
    assert 10 < crowded < 60

    page.locator("#map").scroll_into_view_if_needed()
    frame = page.locator("#map").bounding_box()
    x, y = frame["x"] + frame["width"] / 2, frame["y"] + frame["height"] / 2
    touch = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 20), ("touchMove", 50), ("touchMove", 100)):
        fingers = [{"x": x - apart, "y": y}, {"x": x + apart, "y": y}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_selector("#map.zoomed")
    assert numbers.count() > 2 * crowded

    rows, said = (
        page.locator("#parcels tbody tr:visible"),
        page.locator(".scroll:has(#parcels) + p"),
    )
    total = page.locator("#parcels tbody tr").count()
    assert rows.count() == 25 and said.inner_text().startswith(f"25 of {total} rows")
    page.emulate_media(media="print")
    assert rows.count() == total
    page.emulate_media(media="screen")
    page.fill("[data-finds=parcels]", "P999")
    assert rows.count() == 1 and said.inner_text().startswith(f"1 of {total} rows")
    page.fill("[data-finds=parcels]", "")
    said.locator("button").click()
    assert rows.count() == total and said.is_hidden()


def test_a_truck_can_be_hidden_and_a_flight_shows_its_profile(opened):
    instance, plan = fleet_day(plane_at(9.5, 47), terrain=hill(9.5, 47))
    page = opened(instance, gotplan.evaluate(instance, plan, partial=True), **DESKTOP)
    page.uncheck("#show-truck-2")
    assert page.locator("#route > g:visible").count() == 1
    page.hover('#flights [data-parcel="h"]', force=True)
    assert page.locator("#tip .profile").is_visible()


def test_ids_stay_text(opened):
    data, plan = small(HOSTILE)
    page = opened(Instance(**data), plan, **DESKTOP)
    assert page.inner_text("h1") == HOSTILE[0]
    page.hover(".mark.drone_parcel")
    assert page.inner_text("#tip").startswith(HOSTILE[2])
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)
    assert page.evaluate("window.hit") is None
