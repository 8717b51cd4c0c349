"""What the stations' pages and the public's say."""

import datetime
from dataclasses import replace

import pytest

from tests.handouts.county import (
    catchment,
    county,
    figures,
    handed_out,
    numbers_in,
    page,
    public,
    solved,
    station_pages,
    words,
)
from tests.report.samples import MARKUP
from tests.results.made import made
from vaxloc.base.errors import InputError
from vaxloc.handouts.pages import write_handouts
from vaxloc.reading.cells import Formatted, Unreadable

OWN = {"Address": [f"{name} Lane" for name in "ABCDEF"], "Rent": [777] * 6, "Parking": ["yard"] * 6}


def test_each_open_station_has_its_figures_its_catchment_its_map_and_the_planners_columns(tmp_path):
    handed_out(tmp_path, county({"Doses per container": 100, "Period": "week"}, Stations=OWN))
    pages = station_pages(tmp_path)
    assert sorted(pages) == ["Birch town hall", "Elm sports hall", "Juniper clinic"]
    birch = pages["Birch town hall"]
    assert catchment(birch) == {"Alder": (600, ""), "Birch": (200, ""), "Cedar": (150, "")}
    assert figures(birch) == {
        "People per week": "950",
        "Physicians": "4",
        "Containers of 100": "10",
        "Regions": "3",
        "Longest journey": "9.9",
    }
    assert "Address B Lane Rent 777 Parking yard" in words(birch)
    assert len(birch.xpath(".//g[@class='regions']/circle")) == 3 and len(birch.xpath(".//g[@class='stations']/*")) == 1
    assert len(page(tmp_path / "all-stations.html").findall("article")) == 3
    assert all((tmp_path / link).is_file() for link in page(tmp_path / "index.html").xpath(".//a/@href"))


def test_the_public_page_has_the_address_and_no_figure_of_the_plan(tmp_path):
    handed_out(tmp_path, county({"Title": None}, Stations=OWN))
    assert public(tmp_path)["Larch"] == (["Juniper clinic"], "") and len(public(tmp_path)) == 8
    source, shown = (tmp_path / "where-do-i-go.html").read_text("utf-8"), page(tmp_path / "where-do-i-go.html")
    assert "F Lane" in source
    assert not [text for text in ("Rent", "777", "yard", "Alder school", "A Lane", "hysician", "v3") if text in source]
    lists = " ".join(map(words, shown.findall("details")))
    assert numbers_in(lists) == {"1", "2", "6", "9", "10"}  # the journeys


@pytest.mark.parametrize(
    ("named", "expected"), [("parking, Address", "Parking yard Address B Lane"), ("none", ""), ("Type", "Type hall")]
)
def test_the_planner_chooses_what_the_public_sees(tmp_path, named, expected):
    handed_out(tmp_path, county({"Public columns": named}, Stations=OWN))
    assert words(page(tmp_path / "where-do-i-go.html").find(".//dl")) == expected


def test_a_public_column_that_is_not_there_is_refused_with_its_cell(tmp_path):
    with pytest.raises(InputError, match=r'Settings!B6: Public columns names "Adress".*Did you mean "Address"'):
        handed_out(tmp_path / "out", county({"Public columns": "Adress"}, Stations=OWN))
    assert not (tmp_path / "out").exists()


def test_own_cells_read_as_they_are_shown(tmp_path):
    cells = {
        "From": datetime.datetime(2027, 1, 4),
        "At": datetime.time(8, 30),
        "Postcode": Formatted(1067, "00000"),
        "Ramp": True,
        "Share": 1 / 3,
        "Lookup": Unreadable("#N/A"),
    }
    handed_out(tmp_path, county(Stations={heading: [cell] * 6 for heading, cell in cells.items()}))
    assert "From 2027-01-04 At 08:30 Postcode 01067 Ramp yes Share 0.333333 State" in words(
        station_pages(tmp_path)["Juniper clinic"]
    )


def test_a_split_region_is_on_both_pages_and_the_public_learns_of_both(tmp_path):
    settings = {"Max stations": 4, "Radius": 15}
    handed_out(tmp_path, county(settings, Stations={"Capacity": [500, 500, 0, 1000, 0, 500]}))
    pages = station_pages(tmp_path)
    assert catchment(pages["Alder school"])["Alder"] == (500, "shared with Birch town hall")
    assert catchment(pages["Birch town hall"])["Alder"] == (100, "shared with Alder school")
    assert public(tmp_path)["Alder"] == (
        ["Alder school", "Birch town hall"],
        "This place is shared between these stations. Go to the first, unless it has no room or you are invited to "
        "another.",
    )
    alder = page(tmp_path / "where-do-i-go.html").xpath(".//ul[@id='places']/li[b='Alder']/div")
    assert [line.text for line in alder] == ["Go to ", "Or go to "]


@pytest.mark.parametrize(("others_there", "expected"), [(200, ["West hall"]), (0, ["West hall", "East clinic"])])
def test_a_second_station_for_next_to_nobody_is_left_off_unless_it_lives_on_them(tmp_path, others_there, expected):
    trips = [("007", "A", 296, 2.0), ("007", "B", 1, 30.0), ("r3", "B" if others_there else "A", 200, 4.0)]
    write_handouts([made(trips)], county(), tmp_path)
    assert public(tmp_path)["Ahorn"][0] == expected
    assert catchment(station_pages(tmp_path)["East clinic"])["Ahorn"][0] == 1


def test_the_list_of_places_has_headings_and_tells_namesakes_apart(tmp_path):
    handed_out(tmp_path, county({"Period": "day"}, Regions={"Name": ["Ash", "Birch", "Ash", *"DEFGH"]}))
    table = station_pages(tmp_path)["Birch town hall"].find(".//table")
    assert [words(cell) for cell in table.iter("th")] == ["Region", "People per day", "Journey, km"]
    assert len({words(row[0]) for row in table.find("tbody")}) == 3


def test_what_only_the_planner_can_act_on_is_only_on_the_index(tmp_path):
    grids = county({"Caveat": "A draft."})
    write_handouts([replace(solved(grids)[0], interrupted=True)], grids, tmp_path, stale=["Solve again."])
    for file in tmp_path.rglob("*.html"):
        notices = page(file).xpath(".//p[@class='notice']/text()")
        if file.name == "index.html":
            assert "Solve again." in notices
        else:
            assert set(notices) == {"The plan is being changed, so this page may be out of date.", "A draft."}


SHORT = {"Max stations": 2, "Max physicians": 7, "Objective 1": "people served", "Objective 2": "distance"}


def test_those_left_out_are_not_promised_a_place(tmp_path):
    result = handed_out(tmp_path, county(SHORT))
    left = dict(zip(result.unserved["Region name"], result.unserved["People"], strict=True))
    assert public(tmp_path)["Juniper"] == ([], "No station is planned for this place.")
    (partly,) = set(left) - {"Juniper", "Larch"}
    assert public(tmp_path)[partly][1] == "There is not room for everyone from here."
    remarks = {
        name: remark for each in station_pages(tmp_path).values() for name, (_, remark) in catchment(each).items()
    }
    assert remarks[partly] == f"{left[partly]} left out"


def test_a_journey_of_unknown_length_is_not_told_to_the_public(tmp_path):
    (result,) = solved(grids := county())
    write_handouts([replace(result, assignments=result.assignments.assign(Distance=float("nan")))], grids, tmp_path)
    assert "about" not in words(page(tmp_path / "where-do-i-go.html").get_element_by_id("places"))


def test_the_mobile_teams_have_a_page(tmp_path):
    handed_out(tmp_path, county({"Max stations": 2, "Mobile teams": 1}))
    teams = station_pages(tmp_path)["Mobile teams"]
    assert {"Juniper": (150, ""), "Larch": (50, "")}.items() <= catchment(teams).items()
    assert public(tmp_path)["Larch"] == ([], "A mobile team comes here.")


def test_a_village_without_a_dose_still_has_its_station(tmp_path):
    handed_out(tmp_path, county({"Doses": 10}))
    assert catchment(station_pages(tmp_path)["Juniper clinic"])["Larch"] == (0, "")
    assert public(tmp_path)["Larch"] == (["Juniper clinic"], "")


def test_in_a_shortage_a_village_is_not_sent_further_than_any_town(tmp_path):
    people = {"Population": [30_000, 10_000, 3, 25_000, 3, 3, 7500, 2]}
    handed_out(tmp_path, county({"Doses": 3000, "Max stations": 1, "Objective 1": "people served"}, Regions=people))
    (station,) = station_pages(tmp_path).values()
    assert float(figures(station)["Longest journey"]) <= 15 and public(tmp_path)["Larch"][0] == []


def test_renumbered_stations_do_not_get_one_anothers_address(tmp_path):
    results, now = solved(county(Stations=OWN)), county(Stations={**OWN, "ID": ["S2", "S1", "S3", "S4", "S5", "S6"]})
    (note,) = write_handouts(results, now, tmp_path).notes
    assert note.startswith("Your own columns are left off for Birch town hall:")
    assert ["Lane" in words(each) for _, each in sorted(station_pages(tmp_path).items())] == [False, True, True]


def test_the_files_name_is_never_the_publics_title(tmp_path):
    write_handouts(solved(county({"Title": None})), county({"Title": "Autumn round"}), tmp_path)
    source = (tmp_path / "where-do-i-go.html").read_text("utf-8")
    assert "Autumn round" in source and "v3" not in source


def test_the_usual_headings_of_an_address_are_public(tmp_path):
    usual = ["Address Line 1", "Site address", "ZIP code", "Straße", "Öffnungszeiten", "Website"]
    columns = {
        heading: ["https://example.org/book"] * 6 for heading in (*usual, "Address (caretaker)", "Email address")
    }
    handed_out(tmp_path, county(Stations=columns))
    details = page(tmp_path / "where-do-i-go.html").find(".//dl")
    assert details.xpath("div/dt/text()") == usual and details.find(".//a").get("href") == "https://example.org/book"


@pytest.mark.parametrize(("second", "named"), [("G1", False), ("n2", True)])
def test_the_map_names_towns_and_not_a_map_plans_squares_of_countryside(tmp_path, second, named):
    regions = {"ID": ["n1", second, *(f"n{n}" for n in range(3, 9))], "Name": ["Alder", "3 km east of Ash", *"CDEFGH"]}
    handed_out(tmp_path, county(Regions=regions))
    drawing = station_pages(tmp_path)["Birch town hall"].find(".//svg")
    assert drawing.xpath("g[@class='plate station']/text/text()") == ["Birch town hall"]
    assert "Alder" in drawing.xpath("text/text()") and ("3 km east of Ash" in drawing.xpath("text/text()")) == named


def test_with_weeks_the_catchment_is_the_calendars(tmp_path):
    """Larch has no demand in the plan's week, and its people come all the same."""
    regions = {"Over 65": [5100, 2200, 1900, 4500, 2600, 1300, 1600, 0]}
    grids = county({"Demand basis": "Over 65", "Weeks": 60}, Regions=regions)
    grids.append(type(grids[0])("Groups", [["Group"], ["Population"]]))
    handed_out(tmp_path, grids)
    juniper = station_pages(tmp_path)["Juniper clinic"]
    assert catchment(juniper)["Larch"] == (0, "") and figures(juniper)["Doses in all"] == "10,000"
    assert public(tmp_path)["Larch"] == (["Juniper clinic"], "")


def test_the_weeks_are_those_of_the_rota_and_of_doses_by_week(tmp_path):
    result = handed_out(tmp_path, county({"Staff name": "nurse"}, "campaign"))
    for name, station in station_pages(tmp_path).items():
        head, *rows, total = ([words(cell) for cell in row] for row in station.iterfind(".//table[@class='rota']//tr"))
        assert head[:6] == ["Week", "Begins", "Nurses", "Alba, all doses", "Alba, first doses", "Alba, second doses"]
        assert rows[0][:2] == ["1", "4 Jan 2027"] and rows[0][-1] == "80 and over"

        def column(heading, head=head, rows=rows):
            cells = {int(row[0]): row[head.index(heading)] for row in rows}
            return {week: int(text.replace(",", "")) for week, text in cells.items() if text != "–"}

        rota = result.rota[(result.rota["Station name"] == name) & (result.rota["Doses"] > 0)]
        assert column("Nurses") == dict(zip(rota["Week"], rota["Physicians"], strict=True))
        for vaccine, doses in result.doses_by_week.query("`Station name` == @name").groupby("Vaccine"):
            weekly = (doses["First doses"] + doses["Second doses"]).groupby(doses["Week"]).sum()
            assert column(f"{vaccine}, all doses") == weekly[weekly > 0].to_dict()
            assert total[head.index(f"{vaccine}, all doses") - 1] == f"{weekly.sum():,}"


def test_a_station_is_told_of_those_whom_the_calendar_does_not_reach(tmp_path):
    result = handed_out(tmp_path, county({"Weeks": 10}))
    given = result.rota.query("Station == 'S6'")["Doses"].sum()
    expected = f"After week 10, {10_000 - given:,} people here will still be without a dose."
    assert expected in words(station_pages(tmp_path)["Juniper clinic"])
    assert public(tmp_path)["Larch"][1] == "The plan ends before everyone has had a turn there."


def test_a_station_is_told_of_the_rules_that_its_plan_breaks(tmp_path):
    handed_out(tmp_path, county({"Assignment": "responsible", "Doses": 4000}))
    text = words(station_pages(tmp_path)["Alder school"])
    assert (
        "1,900 people here, which is over the capacity of 1,000" in text and "1 region is further away than 15" in text
    )


def test_a_station_that_serves_nobody_has_a_page_and_is_not_offered_to_the_public(tmp_path):
    stations = {"Status": [None, None, "must open", None, None, None], "Capacity": [1000, 1000, 0, 1000, 500, 500]}
    handed_out(tmp_path, county(Stations=stations))
    assert "sends nobody" in words(station_pages(tmp_path)["Cedar clinic"])
    assert "Cedar clinic" not in words(page(tmp_path / "where-do-i-go.html"))


def test_the_planners_text_stays_text_and_makes_no_path(tmp_path):
    names = [MARKUP, "../../up", "x", "con", "y", "東京" * 90]
    stations = {"Name": names, "Address": [MARKUP] * 6, MARKUP: ["a"] * 6}
    settings = dict.fromkeys(("Title", "Caveat", "Credit", "Staff name"), MARKUP)
    handed_out(tmp_path / "out", county(settings, Stations=stations, Regions={"Name": [MARKUP] * 8}))
    files = list(tmp_path.rglob("*.html"))
    assert len(files) == 6 and all(file.is_relative_to(tmp_path / "out") and len(file.name) < 50 for file in files)
    for file in files:
        assert MARKUP not in file.read_text("utf-8") and not page(file).xpath(".//script | .//img")
