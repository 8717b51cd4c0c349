"""The pages of teams with routes."""

from tests.handouts.county import figures, page, public, station_pages, words
from tests.report.samples import MARKUP
from tests.results.routed import VAN, routed, two_bases
from vaxloc.handouts.pages import write_handouts


def team_pages(result, folder):
    write_handouts([result], [], folder)
    return {words(each.find(".//h1")): each for each in map(page, folder.glob("teams/*.html"))}


def stops(team):
    return [[words(cell) for cell in row] for row in team.xpath(".//table[@class='stops']/tbody/tr")]


def test_a_team_has_its_days_its_map_and_its_supplies(tmp_path):
    items = [{"Item": "Allowance", "Per": "team day", "Quantity": 2}]
    pages = team_pages(two_bases(items=items, doses_per_container=20, period="week"), tmp_path)
    assert sorted(pages) == ["Bike 1", "Van 1"]
    bike = pages["Bike 1"]
    assert figures(bike) == {
        "People per week": "30",
        "Working days": "1",
        "Longest day": "1:50",
        "Travel in all": "10.0",
    }
    assert stops(bike) == [
        ["1.1: Dale 0.00000, 20.89932 ID d", "20", "0:20 – 1:30", "30", "", ""],
        ["Back at the base", "20", "1:50", "30", "In all", ""],
    ]
    text = words(bike)
    assert "Base Yhall State E" in text and "does not open a station at the base" in text
    assert "Take 30 doses. That is 2 containers of 20." in text and "Allowance 2" in text
    assert "mlon=20.89932" in bike.xpath(".//table//a/@href")[0]
    assert len(pages["Van 1"].xpath(".//path[starts-with(@class, 'tour')]")) == 2

    (hall,) = station_pages(tmp_path).values()
    assert "1 mobile team starts and ends its days here: Van 1." in words(hall)
    links = page(tmp_path / "index.html").xpath(".//a/@href")
    assert sum(link.startswith("teams/") for link in links) == 2 and all((tmp_path / to).is_file() for to in links)
    assert len(page(tmp_path / "all-teams.html").findall("article")) == 2
    assert public(tmp_path)["Dale"] == ([], "A mobile team comes here. The visit is on the teams' working day 1.")


def test_a_place_with_several_visits_says_so(tmp_path):
    (van,) = team_pages(routed(towns={"Demand": [100, 80, 0, 0]}), tmp_path).values()
    assert words(van).count("1 other visit goes here") == 2
    assert "working days 1 and 2." in public(tmp_path)["Birch"][1]


def test_pages_of_earlier_teams_go_and_the_planners_own_stay(tmp_path):
    assert len(team_pages(routed(team_days=1), tmp_path)) == 3
    (tmp_path / "teams/notes.txt").write_text("mine")
    assert list(team_pages(routed(team_days=3), tmp_path)) == ["Van 1"]
    assert not (tmp_path / "all-teams.html").exists()
    assert not team_pages(routed(radius=200), tmp_path)
    assert (tmp_path / "teams/notes.txt").read_text() == "mine"


def test_there_are_pages_when_no_station_opens(tmp_path):
    result = routed(halls={"Status": ["closed"] * 2}, teams=[VAN | {"Base": "X"}])
    assert len(team_pages(result, tmp_path)) == 3 and not station_pages(tmp_path)
    assert "For the staff" not in words(page(tmp_path / "index.html"))


def test_with_weeks_one_page_keeps_the_doses_of_all_teams(tmp_path):
    result = two_bases(weeks=6, doses=230, doses_per_container=20, towns={"Population": [300, 150, 150, 90]})
    text = words(team_pages(result, tmp_path)["Bike 1"])
    assert "These days repeat" in text and "Take up to 30 doses. That is 2 containers of 20." in text
    together = station_pages(tmp_path)["Mobile teams"]
    assert (figures(together)["Teams"], figures(together)["Doses in all"]) == ("2", "390")
    assert "Vaccine to order" in words(together) and "does not say which team" not in words(together)


def test_a_planners_names_stay_text(tmp_path):
    names = {"Name": [MARKUP + letter for letter in "abcd"]}
    result = routed(towns=names, halls={"Name": [MARKUP, "Y"]}, teams=[VAN | {"Team": f"../{MARKUP}"}], team_days=3)
    ((name, van),) = team_pages(result, tmp_path).items()
    assert name == f"../{MARKUP} 1" and f"{MARKUP}b" in words(van) and not van.xpath(".//script | .//img")
