"""The search that the report and the public's page share, tried in Chromium as a citizen and a mayor would."""

import gettext
import math
from dataclasses import replace

import pytest

from tests.handouts.county import county, figures, solved, station_pages
from tests.results.made import made, scattered
from vaxloc.handouts.pages import write_handouts
from vaxloc.report.html import render_report
from vaxloc.text import speaking

# Name, state, people, postcodes. Small namesakes come first, so that the sheet's order cannot pass for the size.
TOWNS = [
    ("Essen", "Lower Saxony", 8, "49632"),
    ("Essen", "Westphalia", 530, "45127-45359"),
    ("Munster", "Lower Saxony", 15, "29633"),
    ("Münster", "Hesse", 14, "64839"),
    ("Münster", "Westphalia", 270, "48143, 48145; 48147 48149"),
    ("Freiburg", "Baden", 240, ""),
    ("Sankt Ingbert", "Saarland", 36, ""),
    ("St. Wendel", "Saarland", 25, ""),
    ("Wendelstein", "Bavaria", 17, ""),
    ("Hamburg", "Hamburg", 660, ""),
    ("Altona", "Hamburg", 84, ""),
    ("Lingen", "Lower Saxony", 48, "49808"),
    ("Hemslingen", "Lower Saxony", 2, "49808"),
    ("Frankfurt (Oder)", "Brandenburg", 64, ""),
    ("Rothenburg ob der Tauber", "Bavaria", 11, ""),
    ("Neustadt", "Hesse", 3, ""),
    ("Neustadt an der Weinstraße", "Palatinate", 53, ""),
    ("Dresden", "Saxony", 550, "1067"),
    ("Munich (München)", "Bavaria", 1500, ""),
    ("Saint-Étienne", "Loire", 170, ""),
    ("Westminster", "London", 200, "SW1A 1AA, SW1P"),
    ("Київ", "", 900, ""),
    ("Isenburg", "Palatinate", 1, ""),
    ("Minden", "Lower Saxony", 80, ""),
    ("Halle", "Lower Saxony", 5, ""),
    ("Halle", "Lower Saxony", 6, ""),
    ("Hameln", "Lower Saxony", 57, ""),
]
PAGES = ["report.html", "where-do-i-go.html"]


def write(folder, result):
    (folder / "report.html").write_text(render_report([result]), encoding="utf-8")
    write_handouts([result], county(), folder)
    return folder


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    latitudes = [50 + n / 10 for n in range(len(TOWNS) - 2)] + [52.9, 53.0]
    regions = [(f"r{n}", name, state, latitudes[n], 10.0) for n, (name, state, _, _) in enumerate(TOWNS)]
    trips = [(f"r{n}", "AB"[n % 2], town[2], 5.0) for n, town in enumerate(TOWNS)]
    stations = [("A", "Hamburg", "", 50.0, 10.1, 0, math.nan), ("B", "Fair hall", "", 52.0, 10.1, 0, math.nan)]
    result = made(trips, regions=regions, stations=stations)
    result = replace(result, regions=result.regions.assign(Postcode=[town[3] for town in TOWNS]))
    return write(tmp_path_factory.mktemp("pages"), result)


@pytest.fixture(scope="module")
def open_file(browser):
    page, trouble = browser.new_page(), []
    page.on("pageerror", trouble.append)

    def open_file(path):
        page.goto(path.as_uri())
        return page

    yield open_file
    page.close()
    assert not trouble


@pytest.fixture(scope="module", params=PAGES)
def file(request, folder):
    return folder / request.param


def search(page, text):
    """The hits' headings, and how many of them are open."""
    page.fill("#query", text)
    return page.locator("#found > details > summary").all_inner_texts(), page.locator("#found > [open]").count()


ANSWERS = {
    "Freiburg im Breisgau": "Freiburg",
    "Freiburg i. Br.": "Freiburg",
    "Lingen (Ems)": "Lingen",
    "St. Ingbert": "Sankt Ingbert",
    "Sankt Wendel": "St. Wendel",
    "st etienne": "Saint-Étienne",
    "Hamburg-Altona": "Altona",
    "Altona, Hamburg": "Altona",
    "Hamburg": "Hamburg",
    "Frankfurt an der Oder": "Frankfurt (Oder)",
    "Frankfurt/O.": "Frankfurt (Oder)",
    "Rothenburg o.d.T.": "Rothenburg ob der Tauber",
    "Neustadt/Weinstrasse": "Neustadt an der Weinstraße",
    "Muenchen": "Munich (München)",
    "КИЇВ": "Київ",
    "Essen, Lower Saxony": "Essen Lower Saxony",
    "Halle bei Minden": "Halle Lower Saxony · near Minden",
    "49632": "Essen Lower Saxony",
    "45130": "Essen Westphalia",
    "45130 Essen": "Essen Westphalia",
    "48149": "Münster Westphalia",
    "01067": "Dresden",
    "sw1a1aa": "Westminster",
    "SW1P 3PA": "Westminster",
    "49808 Lingen": "Lingen",
}
QUESTIONS = {
    "Essen": ["Essen Westphalia", "Essen Lower Saxony"],
    "Essen (Ruhr)": ["Essen Westphalia", "Essen Lower Saxony"],
    "Münster": ["Münster Westphalia", "Münster Hesse"],
    "Munster": ["Münster Westphalia", "Munster", "Münster Hesse"],
    "Neustadt": ["Neustadt an der Weinstraße", "Neustadt Hesse"],
    "Halle": ["Halle Lower Saxony · near Hameln", "Halle Lower Saxony · near Minden"],
    "49808": ["Lingen", "Hemslingen"],
}
LOOK_ALIKES = {
    "Frankfurt am Main": "Frankfurt (Oder)",
    "Neu Isenburg": "Isenburg",
    "Wendels": "Wendelstein",
    "Dresdne": "Dresden",
    "4814": "Münster",
    "Saarland": "Sankt Ingbert",
}


def test_a_place_is_opened_however_it_is_written(open_file, file):
    page = open_file(file)
    for typed, meant in ANSWERS.items():
        hits, opened = search(page, typed)
        assert opened == 1 and hits[0].startswith(meant), typed


def test_among_namesakes_it_asks_and_the_largest_is_first(open_file, file):
    page = open_file(file)
    for typed, meant in QUESTIONS.items():
        hits, opened = search(page, typed)
        assert not opened and [hit[: len(name)] for hit, name in zip(hits, meant, strict=False)] == meant, typed
        assert page.get_by_role("status").inner_text().startswith(f"{len(meant)} places fit. Which do you mean?")


def test_a_look_alike_is_offered_and_never_opened(open_file, file):
    page = open_file(file)
    for typed, offered in LOOK_ALIKES.items():
        hits, opened = search(page, typed)
        assert not opened and hits[0].startswith(offered), typed
    assert search(page, "Atlantis bei München") == ([], 0)


def test_a_screen_reader_hears_the_answer_and_a_guess_is_called_one(open_file, file):
    page = open_file(file)
    search(page, "Dresden")
    assert "Fair hall" in page.get_by_role("status").text_content()
    search(page, "Lingen (Ems)")
    assert "Check that this is the place you mean" in page.get_by_role("status").inner_text()


def test_the_public_is_told_to_go(open_file, folder):
    page = open_file(folder / "where-do-i-go.html")
    search(page, "Dresden")
    assert "Go to Fair hall about 5 km" in page.inner_text("#found [open]")


@pytest.mark.parametrize("name", PAGES)
def test_every_hit_can_be_shown_and_the_focus_goes_on_to_the_next(open_file, tmp_path, name):
    page = open_file(write(tmp_path, scattered(60, 2)) / name)
    first, _ = search(page, "town")
    page.get_by_role("button", name="Show all 60 results").press("Enter")
    hits = page.locator("#found > details > summary").all_inner_texts()
    assert len(set(hits)) == 60 and page.evaluate("document.activeElement.innerText") == hits[len(first)]
    page.keyboard.press("Enter")
    page.wait_for_selector("#found [open] :text('SITE')")
    assert search(page, "99999") == ([], 0) and "no postcodes" in page.inner_text("#tally")


def test_the_box_is_there_before_the_rest_has_loaded_and_what_was_typed_is_answered(open_file, file, tmp_path):
    source = file.read_text("utf-8")
    (early := tmp_path / "early.html").write_text(source[: source.rindex("</main>")], "utf-8")
    page = open_file(early)
    page.fill("#query", "Dresden")
    assert "still loading" in page.inner_text("#tally") and not page.is_visible("#places")
    early.write_text(source.replace('id="query"', 'id="query" value="Dresden"'), "utf-8")
    assert "Fair hall" in open_file(early).inner_text("#found [open]")


def test_the_reports_stations_lead_to_their_catchments_and_those_to_their_regions(open_file, tmp_path):
    stations = [(code, "Hall", "", 52.0, longitude, 0, math.nan) for code, longitude in (("A", 10.0), ("B", 10.5))]
    page = open_file(write(tmp_path, made(stations=stations)) / "report.html")
    page.locator("#scenario-1-stations").get_by_role("link", name="Hall (B)").click()
    assert page.locator("#found a").all_inner_texts() == ["Cedar", "Büchen", "Dune"]
    assert page.evaluate("document.activeElement.closest('#found') !== null")
    page.locator("#found").get_by_role("link", name="Dune").click()
    assert "33.0 km" in page.inner_text("#found")


@pytest.mark.parametrize(
    ("settings", "regions"),
    [
        ({"Doses": 10}, {}),
        ({"Demand basis": "Over 65", "Weeks": 60}, {"Over 65": [5100, 2200, 1900, 4500, 2600, 1300, 1600, 0]}),
    ],
)
def test_the_report_and_a_handout_count_a_stations_regions_alike(open_file, tmp_path, settings, regions):
    grids = county(settings, Regions=regions)
    if "Weeks" in settings:
        grids.append(type(grids[0])("Groups", [["Group"], ["Population"]]))
    page = open_file(write(tmp_path, solved(grids)[0]) / "report.html")
    for name, handout in station_pages(tmp_path).items():
        search(page, name)
        assert page.inner_text("#found [open] td:nth-child(2)") == figures(handout)["Regions"]


class Shouting(gettext.NullTranslations):
    def gettext(self, message):
        return f"¡{message}"

    def ngettext(self, one, many, n):
        return f"¡{one if n == 1 else many}"


@pytest.mark.parametrize("name", PAGES)
def test_the_scripts_use_the_speakers_words_and_numbers(open_file, tmp_path, name):
    with speaking(locale_name="de", catalogue=Shouting()):
        page = open_file(write(tmp_path, scattered(1200, 2)) / name)
    search(page, "town")
    assert page.get_attribute("html", "lang") == "de" and page.get_attribute("#query", "placeholder")[0] == "¡"
    assert page.inner_text("#found > button") == "¡Show all 1.200 results"
