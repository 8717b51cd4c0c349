"""The handouts in Chromium: the public's search, a phone, and paper."""

import re

import pytest

from tests.handouts.county import county, handed_out

TOWNS = [
    "Münchenbernsdorf",
    "München",
    "Frankfurt (Oder)",
    "Frankfurt am Main",
    "Neustadt",
    "Neustadt",
    "Juniper",
    "Neustadt",
]


@pytest.fixture
def open_page(browser, tmp_path):
    pages, trouble = [], []

    def open_page(name, **options):
        page = browser.new_page(viewport={"width": 360, "height": 700}, **options)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("request", lambda it: it.url.startswith(("file:", "data:")) or trouble.append(it.url))
        page.goto((tmp_path / name).as_uri())
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not trouble


def test_only_the_very_name_is_opened_and_it_shows_the_address(tmp_path, open_page):
    handed_out(tmp_path, county(Regions={"Name": TOWNS}, Stations={"Address": [f"{n} Mill Lane" for n in range(1, 7)]}))
    page = open_page("where-do-i-go.html")
    page.fill("#query", "muenchen")
    assert page.locator("#found summary b").all_inner_texts() == ["München", "Münchenbernsdorf"]
    assert re.search(r"München.*Birch town hall.*2 Mill Lane", page.inner_text("#found [open]"), re.S)
    for typed in ("Münchenb", "Frankfurt", "West"):
        page.fill("#query", typed)
        assert page.locator("#found details").count() > page.locator("#found [open]").count() == 0
    page.fill("#query", "Neustadt")
    assert len(set(page.locator("#found summary small").all_inner_texts())) == 3
    page.fill("#query", "Atlantis")
    assert page.inner_text("#tally").startswith("No place has that name")


def test_without_scripts_the_list_answers(tmp_path, open_page):
    handed_out(tmp_path, county())
    page = open_page("where-do-i-go.html", java_script_enabled=False)
    assert not page.is_visible("#query") and re.search(r"Larch.*\s+Go to Juniper clinic", page.inner_text("#places"))


def test_every_page_fits_a_phone_and_each_station_begins_a_sheet(tmp_path, open_page):
    handed_out(tmp_path, county())
    for file in tmp_path.rglob("*.html"):
        assert open_page(file).evaluate("document.documentElement.scrollWidth") <= 360
    assert len(re.findall(rb"/Type\s*/Page\b", open_page("all-stations.html").pdf(format="A4"))) == 3
