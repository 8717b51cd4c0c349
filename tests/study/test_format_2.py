"""What format 2 reads as a rule stays the planner's own in format 1, and a wrong cell is named."""

import pandas as pd
import pytest

import vaxloc
from tests.study.plans import CLEAN, by_place, coast, meaning, problems, put, read, with_settings
from vaxloc.base.errors import InputError
from vaxloc.study.own_values import radii, still_to_vaccinate

AREAS = [["Area", "Max stations"], ["south", 1]]
TURNOUT = [["Distance", "Turnout %"], [20, 40], [2, 80]]
CURRENT = [["Region", "Station", "People"], ["042", "H1", 600], ["7", "H2", None]]
COLUMNS = [
    ("Regions", "Radius", 5),
    ("Regions", "Must go to", "H2"),
    ("Regions", "Must not go to", "H1"),
    ("Regions", "Vaccinated so far", 900),
    ("Stations", "Vaccinations per physician", 80),
    ("Stations", "Max physicians", 3),
]


def second(sheets=None, **settings):
    return with_settings(sheets, Format_version=2, **settings)


def with_column(sheet, heading, *cells, sheets=None):
    sheets = sheets or coast()
    letter = chr(ord("A") + len(sheets[sheet][0]))
    return put(sheets, sheet, **{f"{letter}{row}": cell for row, cell in enumerate((heading, *cells), 1)})


def test_the_format_alone_changes_nothing():
    assert read(second()).fingerprint == read(coast()).fingerprint and not read(second()).notes


@pytest.mark.parametrize(("sheet", "heading", "value"), COLUMNS)
def test_a_column_is_a_rule_only_in_format_2(sheet, heading, value):
    sheets = with_column(sheet, heading, value)
    first = read(sheets)
    (note,) = first.notes
    assert meaning(first) == CLEAN and first.fingerprint == read(coast()).fingerprint
    assert heading in note.message and "set Format version to 2" in note.message and note.sheet == sheet
    assert read(second(sheets)).fingerprint != first.fingerprint and not read(second(sheets)).notes
    assert read(second(with_column(sheet, heading))).fingerprint == first.fingerprint


@pytest.mark.parametrize("sheet", [{"Areas": AREAS}, {"Turnout": TURNOUT}, {"Current_plan": CURRENT}])
def test_a_sheet_is_read_only_in_format_2(sheet):
    first = read(coast(**sheet))
    (note,) = first.notes
    assert first.fingerprint == read(coast()).fingerprint and "set Format version to 2" in note.message
    assert read(second(coast(**sheet))).fingerprint != first.fingerprint and not read(second(coast(**sheet))).notes


def test_a_planners_own_table_under_such_a_name_gets_no_word_in_format_1():
    assert not read(coast(Turnout=[["Year", "Turnout %"], [2025, 140]], Areas=[["Name", "km²"], ["Ebb", 9]])).notes


def test_set_cannot_change_the_format():
    study = read(with_column("Regions", "Radius", 5), "Format version=2")
    assert study.scenarios[0].settings.format_version == 1 and "read only on Settings" in study.notes[0].message


def test_a_near_miss_is_an_error_only_in_format_2():
    sheets = with_column("Regions", "Radios", 3)
    assert not read(sheets).notes
    assert 'Did you mean "Radius"?' in problems(second(sheets))["Regions!G1"]


def test_a_column_with_another_settings_name_is_noted():
    for sheets in (with_column("Regions", "Max detour", 3), second(with_column("Regions", "Max detour", 3))):
        assert "read only on Settings and Scenarios" in by_place(read(sheets).notes)["Regions!G1"]


def test_in_format_1_such_a_column_may_still_be_the_demand_basis():
    study = read(
        with_settings(with_column("Regions", "Vaccinated so far", 700, 200, 0, 0), Demand_basis="Vaccinated so far")
    )
    assert still_to_vaccinate(study.tables.regions, study.scenarios[0].settings).tolist() == [700, 200, 0, 0]
    assert not study.notes


def test_column_names_reaches_the_new_columns_and_keeps_its_old_meanings():
    study = read(second(with_column("Regions", "Reach", 5), Column_names="Radius = Reach"))
    assert radii(study.tables.regions, study.scenarios[0].settings).tolist() == [5, 30, 30, 30]
    distances = [["Region", "Station", "Weg"], *([region, "H1", 3] for region in ("042", "NA", "7", "K9"))]
    assert len(read(second(coast(Distances=distances), Column_names="Distance = Weg")).tables.routes.distance) == 4


def test_stations_are_named_by_id_or_name_in_any_order():
    one, other = (
        read(second(with_column("Regions", "Must go to", cell))) for cell in ("H1; C1", "clinic;Harbour Hall;")
    )
    assert one.fingerprint == other.fingerprint


@pytest.mark.parametrize(
    ("sheets", "place", "words"),
    [
        (with_column("Regions", "Must go to", None, "H1; Q"), "Regions!G3", '"Q" is not an ID on the Stations sheet'),
        (with_column("Regions", "Must go to", "H1, H2"), "Regions!G2", "by semicolons: H1; H2"),
        (
            with_column("Regions", "Must not go to", "H2", sheets=with_column("Regions", "Must go to", "H1; School")),
            "Regions!H2",
            '"H2" is also under Must go to',
        ),
        (with_column("Regions", "Radius", -1), "Regions!G2", "too small"),
        (with_column("Regions", "Radius (miles)", 5), "Regions!G1", "not in the Distance unit, km"),
        (with_column("Regions", "Radius", "20 min"), "Regions!G2", "time"),
        (with_column("Regions", "Vaccinated so far", *[99999] * 4), "Regions!G1", "leaves nobody of Population"),
        (with_column("Stations", "Vaccinations per physician", 0), "Stations!H2", "Type 1 or more"),
        (with_column("Stations", "Vaccinations per physician (per day)", 50), "Stations!H1", "counts per day"),
        (coast(Areas=[*AREAS, ["Suoth", 2]]), "Areas!A3", 'Did you mean "South"?'),
        (coast(Areas=[*AREAS, ["SOUTH", 2]]), "Areas!A3", "is also in A2"),
        (coast(Areas=[["Area", "Min stations", "Max stations"], ["South", 2, 1]]), "Areas!B2", "above Max stations 1"),
        (coast(Turnout=[*TURNOUT, [30, 50]]), "Turnout!B4", "50% here, but 40% for the shorter journey in B2"),
        (coast(Turnout=[*TURNOUT, [2, 70]]), "Turnout!A4", "is also in A3"),
        (coast(Turnout=[*TURNOUT, [30, None]]), "Turnout!B4", "is blank"),
        (
            coast(Current_plan=[*CURRENT, ["K9", "H7"]]),
            "Current plan!B4",
            "keeps its row there, with the Status closed",
        ),
        (with_settings(Objective_1="turnout"), "Settings!B4", "needs rows on a sheet Turnout"),
        (with_settings(Objective_1="people moved"), "Settings!B4", "needs a Current plan"),
    ],
)
def test_a_wrong_cell_is_named_with_its_mend(sheets, place, words):
    found = problems(second(sheets))
    assert list(found) == [place] and words in found[place]


def test_scenarios_with_other_units_cannot_share_a_radius():
    scenarios = [["Scenario", "Distance unit"], ["One", "km"], ["Two", "mi"]]
    sheets = second(with_column("Regions", "Radius", 5, sheets=coast(Scenarios=scenarios)))
    assert "Give them the same one" in problems(sheets)["Regions!G1"]


def test_an_area_need_only_fit_one_scenario():
    scenarios = [["Scenario", "Compare by"], ["States"], ["Towns", "Name"]]
    (note,) = read(second(coast(Areas=AREAS, Scenarios=scenarios))).notes
    assert note.message == 'In scenarios that compare by Name, the limits for "south" do not apply.'


def test_doubts_about_those_vaccinated_so_far():
    notes = by_place(read(second(with_column("Regions", "Vaccinated so far", 21000, 9000, 1000, 600))).notes)
    assert "leaves only 350 of Population" in notes["Settings!B2"] and 'for "NA"' in notes["Regions!G3"]


def test_several_groups_cannot_share_those_vaccinated_so_far():
    sheets = coast(Groups=[["Group"], ["Old"], ["Young"]])
    for heading in ("Old", "Young", "Vaccinated so far"):
        sheets = with_column("Regions", heading, 300, 300, 300, 300, sheets=sheets)
    assert "does not say to which of the Groups" in problems(second(sheets, Weeks=4))["Regions!I1"]


def test_weeks_are_the_cost_periods_only_in_format_2():
    first, later, own = (
        read(sheets) for sheets in (with_settings(Weeks=9), second(Weeks=9), second(Weeks=9, Cost_periods=2))
    )
    assert [study.scenarios[0].settings.periods_paid for study in (first, later, own)] == [1, 9, 2]
    assert first.fingerprint != later.fingerprint


@pytest.mark.parametrize(("settings", "plans"), [({}, 1), ({"Budget": 9000}, 2), ({"Objective_1": "cost"}, 2)])
def test_scenarios_of_other_lengths_share_their_stations_unless_cost_counts(settings, plans):
    study = read(second(**settings), "Weeks=4; 8")
    assert len({scenario.settings.of_one_week for scenario in study.scenarios}) == plans


def test_a_study_from_frames_is_format_1_unless_told():
    regions, stations = (pd.DataFrame(coast()[name][1:], columns=coast()[name][0]) for name in ("Regions", "Stations"))
    areas = {"Area": ["South"], "Max stations": [1]}
    with pytest.raises(InputError, match="Without format_version=2, there is no use for areas"):
        vaxloc.Study(regions, stations, doses=9, areas=areas)
    assert len(vaxloc.Study(regions, stations, doses=9, areas=areas, format_version=2).tables.areas) == 1
