"""The report in headless Chromium."""

import itertools
import math

import pytest

from tests.report.samples import MARKUP, awkward, bare, full, several
from tests.results.made import made, scattered, swept


def rows(page, table):
    return page.eval_on_selector_all(
        f"{table} tbody tr", "rows => rows.map(row => Array.from(row.cells, cell => cell.textContent.trim()))"
    )


def search(page, text):
    page.fill("#query", text)
    return page.locator("#found summary b").all_inner_texts()


# Text that reaches past either edge, unless it is in a table that scrolls or is cut short with an ellipsis.
OFF_SCREEN = """() => {
  const texts = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  const range = document.createRange(), lost = [];
  while (texts.nextNode()) {
    const text = texts.currentNode, holder = text.parentElement;
    if (!text.data.trim() || holder.closest(".scroll, svg")) continue;
    range.selectNode(text);
    const box = (getComputedStyle(holder).textOverflow === "ellipsis" ? holder : range).getBoundingClientRect();
    if (box.left < 0 || box.right > innerWidth) lost.push(text.data);
  }
  return lost;
}"""


@pytest.mark.parametrize(
    "results",
    [
        lambda: [full()],
        several,
        lambda: [bare()],
        lambda: [scattered(900, 40)],
        lambda: [swept(20, 40, 10.0), swept(30, 42, 11.0), swept(40, 10, 28.0)],
        lambda: awkward("Donaudampfschifffahrtsgesellschaft" * 3),
    ],
)
def test_no_sideways_scrolling_on_a_phone(visit, results):
    page = visit(results(), width=375)
    search(page, "r")
    page.evaluate("document.querySelectorAll('[hidden]').forEach(node => node.hidden = false)")
    # The spacing stands in for other fonts: the last about doubles the width of every word.
    for spacing, width in itertools.product((0, 0.2, 0.6), (375, 320)):
        page.add_style_tag(content=f"* {{ letter-spacing: {spacing}em !important }}")
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate(OFF_SCREEN) == []


def test_not_even_an_absurd_font_makes_the_page_scroll_sideways(visit):
    page = visit(several(), width=375)
    page.add_style_tag(content="* { letter-spacing: 20em !important }")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_the_answer_is_on_a_phones_first_screen(visit):
    page = visit([full()], width=375)
    for part in (".answer", ".figures", ".badge", ".attention"):
        assert page.locator(part).first.bounding_box()["y"] < 640


def test_search_finds_a_town_however_it_is_spelt(visit):
    page = visit([full()])
    for spelling in ("Büchen", "buchen", "BUECHEN", "üche", "r2", "buchen west"):
        assert search(page, spelling) == ["Büchen"]
    assert rows(page, "#found") == [["East clinic", "24.0 km", "150"], ["West hall", "12.0 km", "100"]]
    assert search(page, "007") == ["Ahorn"]
    assert search(page, "empty") == ["Empty Moor"]
    assert rows(page, "#found")[0][0] == "It sends nobody"
    assert search(page, "(.*") == []
    assert "No region" in page.inner_text("#tally")


def test_search_gives_a_town_in_every_scenario_and_a_stations_catchment(visit):
    page = visit(several())
    search(page, "dune")
    assert rows(page, "#found") == [
        ["Base", "East clinic", "33.0 km", "50"],
        ["Three stations", "North school", "3.0 km", "50"],
        ["Today", "It sends nobody", "–", "0"],
    ]
    search(page, "east clinic")
    assert rows(page, "#found")[0] == ["Base", "Cedar; Büchen; Dune", "3", "400"]


def test_search_opens_only_a_name_that_was_typed_and_a_long_catchment_unfolds(visit):
    names = ["Münchenbernsdorf", "Münchenhof", "Munich (München)", *(f"Village {n}" for n in range(40))]
    regions = [(f"r{n}", name, "", 52 + n / 100, 10.0) for n, name in enumerate(names)]
    trips = [(f"r{n}", "A", 100 - n, 5.0) for n in range(len(names))]
    page = visit([made(trips, regions=regions, stations=[("A", "Hall", "", 52.0, 10.0, 0, math.nan)])])
    assert search(page, "München") == ["Munich (München)", "Münchenbernsdorf", "Münchenhof"]
    assert page.locator("#found > details[open]").count() == 1
    for letters in ("Münchenb", "Münch"):
        assert search(page, letters) and page.locator("#found > details[open]").count() == 0
    search(page, "hall")
    assert "Village 39" not in page.inner_text("#found")
    page.click("text=and 13 more")
    assert "Village 39" in page.inner_text("#found")


def test_sorting_is_by_value_and_reaches_the_folded_rows(visit):
    result = scattered(900, 60)
    page, table = visit([result]), "#scenario-1-stations"
    loads = sorted(result.staffing["People"])
    assert loads[0] < 1000 < loads[-1]  # so that sorting as text would differ
    assert page.locator(f"{table} tbody tr:visible").count() == 10
    for wanted in (loads[::-1], loads):
        page.locator(table).get_by_role("button", name="People").click()
        assert [row[2] for row in rows(page, table)] == [f"{load:,}" for load in wanted]
    page.locator(table).get_by_role("button", name="Station").click()
    assert [row[0] for row in rows(page, table)] == result.staffing["Station name"].tolist()
    page.click(f"{table} label")
    assert page.locator(f"{table} tbody tr:visible").count() == len(loads)


def test_scenarios_without_a_plan_sort_last_either_way(visit):
    page = visit(several())
    for _ in range(2):
        page.locator("#overview").get_by_role("button", name="Longest journey").click()
        assert rows(page, "#overview")[-1][0].startswith("Too tight")
    assert rows(page, "#overview")[0][0].startswith("Three stations")


def test_one_scenario_is_shown_at_a_time_and_can_be_linked_to(visit):
    page = visit(several(), at="#scenario-2")
    assert page.locator(".scenario:visible h2").all_inner_texts() == ["Three stations"]
    page.locator("#overview").get_by_role("link", name="Too tight").click()
    page.wait_for_selector("#scenario-4")
    assert page.locator(".scenario:visible h2").all_inner_texts() == ["Too tight"]


def test_the_map_says_where_the_region_under_the_pointer_goes(visit):
    page = visit([full()])
    dune = page.locator("#map-1 .regions circle").nth(3)
    scale = page.locator(".map svg").bounding_box()["width"] / 1000
    page.hover(".map svg", position={axis: float(dune.get_attribute(f"c{axis}")) * scale for axis in "xy"})
    assert page.inner_text(".tip").splitlines() == ["Dune", "50 people to East clinic, 33.0 km"]


def test_without_scripts_everything_can_be_read(visit):
    page = visit([scattered(900, 40), scattered(900, 30, name="Fewer")], scripts=False)
    assert page.locator(".scenario:visible .map svg").count() == 2
    assert not page.is_visible("#query")
    assert "Assignments sheet" in page.inner_text("#search")
    page.click("#scenario-2-stations label")
    assert page.locator("#scenario-2-stations tbody tr:visible").count() == 30


def test_markup_in_planners_text_shows_as_typed(visit):
    page = visit(awkward())
    assert (page.title(), page.inner_text("h1")) == (MARKUP, MARKUP)
    assert search(page, "007") == [MARKUP]
    assert rows(page, "#found")[0] == [MARKUP, f"{MARKUP}A", f"2.0 {MARKUP}", "500"]
    assert page.locator("img").count() == 0


def test_every_picture_has_alt_text_and_print_drops_the_controls(visit):
    page = visit(several())
    assert page.locator("svg:not([aria-label], [aria-hidden], .plot svg), [role=img]:not([aria-label])").count() == 0
    page.emulate_media(media="print")
    assert not page.is_visible("#query")
    assert not page.is_visible(".tabs")
    assert page.is_visible("#overview")


def test_tens_of_thousands_of_stations_make_a_light_page_that_finds_any(visit):
    result = scattered(40_000, 56_000)
    page = visit([result])
    assert page.evaluate("document.querySelectorAll('*').length") < 50_000
    quietest = result.staffing.nsmallest(1, "People").iloc[0]
    assert search(page, quietest["Station name"])[0] == quietest["Station name"]
    assert rows(page, "#found")[0][-1] == str(quietest["People"])
