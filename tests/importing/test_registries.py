"""Headings and layouts as statistics offices and registries have them."""

import os
import random
from pathlib import Path

import pytest

from tests.importing.tables import IDS, LATITUDES, LONGITUDES, NAMES, PEOPLE, PLACES, csv, regions, stations
from tests.reading.made import write_xlsx
from tests.study.plans import coast, read
from vaxloc.base.errors import InputError

ROW = "{0},{1},{2},{3},{4}"


@pytest.mark.parametrize(
    "heading",
    [
        "Código,Municipio,Población,Latitud,Longitud",
        "CVEGEO,NOM_MUN,POBTOT,LATITUD,LONGITUD",
        "Code commune,Nom de la commune,Population municipale 2021,Latitude,Longitude",
        "CODGEO,LIBGEO,PMUN,lat,lon",
        "Código IBGE,Município,População estimada,Latitude,Longitude",
        "Codice ISTAT,Comune,Popolazione residente al 1° gennaio 2023,Latitudine,Longitudine",
        "GEOID,NAME,POPESTIMATE2023,INTPTLAT,INTPTLONG     ",
        "LAD23CD,LAD23NM,All ages,LAT,LONG",
        "Area code,Area name,Estimated population mid-2022,Lat,Long",
        "ADM2_PCODE,ADM2_EN,T_TL,Y,X",
        "admin3Pcode,admin3Name_fr,Total,POINT_Y,POINT_X",
    ],
)
def test_regions_under_published_headings(tmp_path, heading):
    found = regions(csv(tmp_path, heading, ROW))
    assert found == {"ID": IDS, "Name": NAMES, "Population": PEOPLE, "Latitude": LATITUDES, "Longitude": LONGITUDES}
    assert not found.problems


@pytest.mark.parametrize(
    "heading",
    [
        "CLUES,Nombre de la unidad,Capacidad,Latitud,Longitud",
        "Identifiant,Nom,Capacité,lat_coor1,long_coor1",
        "CNES,Nome fantasia,Capacidade máxima,Latitude,Longitude",
        "Codice,Denominazione struttura,Capienza,Latitudine,Longitudine",
        "osm_id,name,Vaccination capacity,Y,X",
    ],
)
def test_stations_under_published_headings(tmp_path, heading):
    found = stations(csv(tmp_path, heading, ROW))
    assert found == {"ID": IDS, "Name": NAMES, "Latitude": LATITUDES, "Longitude": LONGITUDES, "Capacity": PEOPLE}


@pytest.mark.parametrize("separator", ["|", "\t", "~", ":", "^", "¦", "#", " ", "   "])
@pytest.mark.parametrize("title", ["", "Towns\n"])
def test_any_consistent_separator(tmp_path, separator, title):
    heading, row = (separator.join(parts) for parts in (["ID", "Population", "Latitude"], ["{0}", "{2}", "47,5"]))
    found = regions(csv(tmp_path, title + heading, row))
    assert (found["Population"], found["Latitude"]) == (PEOPLE, [47.5] * 5)


@pytest.mark.parametrize(
    ("heading", "second"),
    [
        ("kz,lieu,n", "#adm2+code,#adm2+name,#population+total"),
        ("ID,Name,Population", "#adm2+code,#adm2+name,#population"),
        ("GEO_ID,NAME,B01003_001E", "Geography,Geographic Area Name,Estimate!!Total"),
    ],
)
def test_a_second_row_of_names_is_no_region(tmp_path, heading, second):
    found = regions(csv(tmp_path, f"{heading}\n{second}", "{0},{1},{2}"))
    assert (found["ID"], found["Name"], found["Population"]) == (IDS, NAMES, PEOPLE)


def years(path, group, scale=1):
    rows = [["Table 1"], ["Geographic Area", "Base", group], [None, None, 2021, 2022, 2023]]
    rows.append(["Midland", *((sum(PEOPLE) + 5 * n) / scale for n in range(4))])
    rows += [[f".{name}", *((people + n) / scale for n in range(4))] for _, name, people, *_ in PLACES]
    rows += [["Note: The estimates start from the census."], ["Suggested Citation:"], ["Estimates for the five towns"]]
    return write_xlsx(path, {"Est": rows}, lambda book: book["Est"].merge_cells("C2:E2"))


@pytest.mark.parametrize(
    ("group", "scale", "options", "later"),
    [
        ("Population Estimate (as of July 1)", 1, [], 3),
        ("Estimate", 1, ["Population=2022"], 2),
        ("Estimate", 1, ["Population=Estimate 2021"], 1),
        ("Population (thousands)", 1000, [], 3),
        ("Estimate (thousands)", 1000, ["Population=2022"], 2),
    ],
)
def test_a_heading_merged_over_years_with_the_country_on_top(tmp_path, group, scale, options, later):
    found = regions(years(tmp_path / "est.xlsx", group, scale), *options)
    assert (found["Name"], found["Population"]) == (NAMES, [people + later for people in PEOPLE])
    assert '"Midland") was skipped as a total' in found.notes
    assert not found.problems


def test_states_above_their_counties_and_a_code_in_parts(tmp_path):
    rng, rows, counties = random.Random(1), [], {}
    for state, (name, size) in enumerate([("Upper", 4), ("Capital", 1), ("Lower", 6)], 1):
        own = {f"{state:02}{2 * n + 1:03}": rng.randrange(2000, 90_000) for n in range(size)}
        rows.append((state, 0, name, name, sum(own.values())))
        rows += [(state, int(code[2:]), name, f"{name} {code}", people) for code, people in own.items()]
        counties |= own
    rows.insert(0, (0, 0, "Nation", "Nation", sum(counties.values())))
    found = regions(csv(tmp_path, "REGION,STATE,COUNTY,STNAME,CTYNAME,POPESTIMATE2023", "3," + ROW, rows))
    assert dict(zip(found["ID"], found["Population"], strict=True)) == counties
    assert set(found["State"]) == {"Upper", "Capital", "Lower"}


def test_a_country_then_its_regions_then_its_states(tmp_path):
    total = sum(PEOPLE)
    rows = [
        ("Nation", total),
        ("West", 30_001),
        ("East", total - 30_001),
        *zip(NAMES, PEOPLE, strict=True),
        ("Isle", 93),
    ]
    assert regions(csv(tmp_path, "Name,Population", "{0},{1}", rows))["Name"] == [*NAMES, "Isle"]


@pytest.mark.parametrize("last", [f"Total,,,{sum(PEOPLE)}", f"Ensemble,,,{sum(PEOPLE)}", f",,,{sum(PEOPLE)}"])
def test_a_total_in_a_table_without_ids(tmp_path, last):
    assert regions(csv(tmp_path, "ort_kz,lat,lng,population", "{0},{3},{4},{2}", after=[last]))["Population"] == PEOPLE


def test_a_total_that_is_rounded_apart(tmp_path):
    rows = [("Nation", sum(PEOPLE) + 2), *zip(NAMES, PEOPLE, strict=True)]
    assert regions(csv(tmp_path, "Name,Population", "{0},{1}", rows))["Population"] == PEOPLE


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("sizes", [range(20, 400), range(100, 900, 100)])
def test_villages_that_happen_to_add_up_all_stay(tmp_path, sizes, seed):
    people = random.Random(seed).choices(sizes, k=600)
    assert regions(csv(tmp_path, "ID,Population", "V{0},{1}", list(enumerate(people))))["Population"] == people


@pytest.mark.parametrize(
    "heading",
    ["Region,District,Population", "ADM1_EN,ADM2_EN,T_TL", "Région,Commune,Population", "Provincia,Municipio,Pob"],
)
def test_the_larger_area_is_the_state(tmp_path, heading):
    rows = [(state, *place) for state, place in zip("NNSSS", PLACES, strict=True)]
    found = regions(csv(tmp_path, heading, "{0},{2},{3}", rows))
    assert (found["State"], found["Name"], found["Population"]) == (list("NNSSS"), NAMES, PEOPLE)
    assert found["ID"] == ["R1", "R2", "R3", "R4", "R5"]


def test_the_finest_of_several_codes_is_the_id(tmp_path):
    found = regions(csv(tmp_path, "ADM0_PCODE,ADM1_PCODE,ADM2_PCODE,T_TL", "XX,XX1,{0},{2}"))
    assert found["ID"] == IDS


@pytest.mark.parametrize(
    ("heading", "working", "shut"),
    [
        ("STATUS", "OPEN", "CLOSED"),
        ("Functionality", "Functional", "Non-functional"),
        ("operational_status", "operational", "non_operational"),
        ("Estado", "Activo", "Cerrado"),
        ("Statut", "Ouvert", "Fermé"),
    ],
)
def test_a_site_that_works_is_a_candidate(tmp_path, heading, working, shut):
    found = stations(csv(tmp_path, f"ID,{heading}", "{0},{1}", [("A", working), ("B", shut), ("C", "")]))
    assert found["Status"] == ["candidate", "closed", None]
    assert [working, shut] in [cells[:2] for cells in found.values()]
    assert "State" not in found
    assert "read as candidate" in found.notes


def test_estado_may_be_a_state(tmp_path):
    assert stations(csv(tmp_path, "ID,Estado", "{0},Sierra"))["State"] == ["Sierra"] * 5


def test_the_largest_of_several_levels_unless_one_is_named(tmp_path):
    levels = {f"adm{n}": [["Code", "Population"], *(place[::2][:2] for place in PLACES[: 1 + 2 * n])] for n in range(3)}
    path = write_xlsx(tmp_path / "cod.xlsx", levels)
    assert regions(path)["ID"] == IDS
    assert 'cod.xlsx#adm1"' in regions(path).notes
    assert regions(path.with_name("cod.xlsx#ADM1"))["ID"] == IDS[:3]
    with pytest.raises(InputError, match='It has "adm0", "adm1" and "adm2"'):
        regions(path.with_name("cod.xlsx#adm9"))


def test_import_does_not_guess_between_like_sheets(tmp_path):
    rows = [["ID", "Population"], ["A", 5]]
    with pytest.raises(InputError, match=r"fits as well.*census\.xlsx#2023"):
        regions(write_xlsx(tmp_path / "census.xlsx", {"2023": rows, "2024": rows}))


def test_the_german_registers_layout(tmp_path):
    rows = [
        ["Gemeinden"],
        ["Satz-art", "Regionalschlüssel", None, None, None, None, "Gemeindename", "Bevölkerung2)", None, "Koordinaten"],
        [None, "Land", "RB", "Kreis", "VB", "Gem", None, "insgesamt", "männlich", "Längengrad", "Breitengrad"],
        [None, "Gebietsstand"],
        ["10", "07", None, None, None, None, "Küstenland"],
        ["40", "07", "1", "05", None, None, "Deichkreis"],
        ["60", "07", "1", "05", "5001", "012", "Düneby", 2100, 1000, "10,25", "54,125"],
        ["60", "07", "1", "05", "9001", "444", "Wattforst", 0, 0, "10,3", "54,2"],
        ["60", 7, 1, 5, 5001, 13, "Wehr", 130, 60, "10,5", "54,0"],
        ["Quelle: erfunden"],
    ]
    found = regions(write_xlsx(tmp_path / "gv.xlsx", {"Inhalt": [["Deckblatt"]], "Daten": rows}))
    assert found.rows[1:] == [
        ["07105012", "Düneby", "Küstenland", 2100, 54.125, 10.25],
        ["07105013", "Wehr", "Küstenland", 130, 54, 10.5],
    ]
    assert "2 inhabited" in found.notes
    assert read(coast(Regions=rows)).tables.regions["ID"].tolist() == ["07105012", "07105013"]


@pytest.mark.skipif("VAXLOC_DATA" not in os.environ, reason="needs the data folder in VAXLOC_DATA")
def test_the_german_register_as_published():
    found = regions(Path(os.environ["VAXLOC_DATA"], "germany", "31122019_Auszug_GV.xlsx"))
    assert len(found.rows) - 1 == 10_799
    assert sum(row[3] for row in found.rows[1:]) == 83_166_711
    assert len({row[2] for row in found.rows[1:]}) == 16


def test_totals_of_unequal_depth(tmp_path):
    a, b, c, d, e = PEOPLE
    rows = [("Land", a + b + c + d + e), ("North", a + b + c), ("A", a), ("Shire", b + c), ("B", b), ("C", c)]
    rows += [("South", d + e), ("D", d), ("E", e)]
    for order in (rows, rows[::-1]):
        assert sorted(regions(csv(tmp_path, "Name,All ages", "{0},{1}", order))["Name"]) == list("ABCDE")


def test_a_country_with_coordinates_of_its_own(tmp_path):
    rows = [("XX", "Nation", sum(PEOPLE), 47.2, 11.3), *PLACES]
    assert regions(csv(tmp_path, "ID,Name,Population,Lat,Lon", ROW, rows))["ID"] == IDS


def test_a_total_of_some_rows_is_asked_about(tmp_path):
    rows = [("Shire", sum(PEOPLE)), *zip(NAMES, PEOPLE, strict=True), *((f"Isle {n}", 91 + n) for n in range(4))]
    found = regions(csv(tmp_path, "Name,Population", "{0},{1}", rows))
    assert len(found["Name"]) == 10
    assert "If it is a total" in found.notes


@pytest.mark.parametrize("heading", ["Municipio", "Code", "Name"])
def test_a_row_for_each_year_and_sex_does_not_multiply_the_people(tmp_path, heading):
    rows = [(name, sex, year, people) for _, name, people, *_ in PLACES for sex in "MF" for year in (2022, 2023)]
    found = regions(csv(tmp_path, f"{heading},Sexo,Periodo,Total", "{0},{1},{2},{3}", rows))
    assert "20 rows are about only 5 places" in found.notes
    assert len(found.problems) == 15


def test_rows_that_are_repeated_are_no_totals(tmp_path):
    twice = [(f"{place[0]}{copy}", *place[1:]) for place in PLACES for copy in "ab"]
    assert len(regions(csv(tmp_path, "ID,Name,Population", "{0},{1},{2}", twice))["ID"]) == 10
