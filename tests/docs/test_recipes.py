"""Follows each recipe as docs/recipes.md prints it, and holds the page's words against the solved workbook."""

import datetime
import email.policy
import json
import re
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.roads.maps import EAST, KM, road, write_grid, write_map

PAGE = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text(encoding="utf-8")
CELLS = ["Sheet", "Setting or column", "Value"]


@dataclass
class Section:
    tables: list[list[list[str]]]
    prose: str
    outcome: str  # the prose after the last table


def _sections():
    parts = re.split(r"^#+ (.*)\n", PAGE, flags=re.MULTILINE)
    for heading, text in zip(parts[1::2], parts[2::2], strict=True):
        pieces = re.split(r"((?:^\|.*\n)+)", text, flags=re.MULTILINE)
        prose = [" ".join(piece.split()) for piece in pieces[::2]]
        yield heading, Section([_rows(table) for table in pieces[1::2]], " ".join(prose), prose[-1])


def _rows(table):
    heading, _rule, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
    return [heading, *rows]


def _quoted(text):
    return re.findall(r"`([^`]+)`", text)


def _typed(text):
    """What a spreadsheet makes of a text that is typed into a cell."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return datetime.date.fromisoformat(text)
    return int(text) if text.isdigit() else text or None


def _row_of(sheet, name):
    (row,) = (cell.row for cell in sheet["A"] if cell.value == name)
    return row


def _column_of(sheet, name):
    headings = [cell.value for cell in sheet[1] if cell.value]
    column = [*headings, name].index(name) + 1
    sheet.cell(1, column).value = name
    return column


def _fill(book, sheet_name, where, given):
    sheet = book[sheet_name] if sheet_name in book else book.create_sheet(sheet_name)
    (name,), values = _quoted(where), [_typed(text) for text in _quoted(given)] or [None]
    if sheet_name == "Settings":
        (sheet.cell(_row_of(sheet, name), 2).value,) = values
    elif row := re.search(r"in row (\d+)", where):
        (sheet.cell(int(row[1]), _column_of(sheet, name)).value,) = values
    elif ids := re.findall(r"\b[RS]\d+\b", where):
        for each in ids:
            (sheet.cell(_row_of(sheet, each), _column_of(sheet, name)).value,) = values
    else:
        for row, value in enumerate(values, 2):
            sheet.cell(row, _column_of(sheet, name)).value = value


def _paste(sheet, table):
    for row, texts in enumerate(table, 1):
        for column, text in enumerate(texts, 1):
            sheet.cell(row, column).value = _typed(text)


def _listed(names):
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} and {last}" if others else last


class Solved(dict):
    """A solved workbook's sheets by name."""

    def __init__(self, path, figures):
        super().__init__(pd.read_excel(path, sheet_name=None, engine="openpyxl"))
        self.objectives = [objective["name"] for objective in figures["objectives"]]
        self.warnings, self.figures = figures["warnings"], figures
        self.sites = list(self["Staffing"]["Station name"])
        self.served = self["Staffing"]["People"].sum()
        self.physicians = self["Staffing"]["Physicians"].sum()
        self.shares = self["Assignments"].groupby("Region name")["People"].sum()
        self.longest = self["Assignments"]["Distance"].max()

    def setting(self, name):
        return dict(self["Settings"].iloc[:, :2].to_numpy())[name]


@dataclass
class Planner:
    """Does what one section of the page says."""

    section: Section
    example: Path
    command: object

    def follow(self, *changes, status="optimal"):
        """The recipe, and then further cells in the notation of its table."""
        book = openpyxl.load_workbook(self.example)
        for table in self.section.tables:
            if table[0] == CELLS:
                for row in table[1:]:
                    _fill(book, *row)
            else:
                _paste(book[re.search(r"into the sheet (\w+) at A1", self.section.prose)[1]], table)
        for row in changes:
            _fill(book, *row)
        book.save("filled.xlsx")
        solved = self._solve("filled.xlsx", status)
        assert changes or set(re.findall(r"\*\*(.+?)\*\*", self.section.prose)) <= set(solved)
        return solved

    def untouched(self):
        return self._solve(self.example)

    def _solve(self, path, status="optimal"):
        done = self.command("solve", path, "-o", "solved.xlsx", "--no-report", "--json")
        assert done.code == 0, done.err
        scenarios = json.loads(done.out)["scenarios"]
        assert {figures["status"] for figures in scenarios} == {status}
        return Solved("solved.xlsx", scenarios[0])


SECTIONS = dict(_sections())
CHECKS = {}


def checks(heading):
    """A check yields the words that the section must have, made from the figures of its plan."""
    return lambda check: CHECKS.setdefault(heading, check)


@checks("Recipes")
def _as_it_comes(planner):
    plan = planner.untouched()
    yield f"vaxloc new {planner.example.name} --example small"
    yield f"{len(plan['Regions'])} towns, {len(plan['Stations'])} possible sites, {plan.served:,} doses"
    yield f"radius of {plan.setting('Radius')} km"
    yield f"{len(plan.sites)} stations and {plan.physicians} physicians: {_listed(plan.sites)}."


@checks("We can afford only two sites. Which should they be?")
def _budget(planner):
    plan = planner.follow()
    left = plan["Unserved"]
    yield f"{_listed(plan.sites)} serve {plan.served:,} people"
    yield f"leave out {left['People'].sum()} in {_listed(left['Region name'])}."
    assert 0 in set(plan["By state"]["People"])
    everyone = planner.follow(
        ("Settings", "`Radius`", ""), ("Settings", "`Objective 1`", "`distance`"), ("Settings", "`Objective 2`", "")
    )
    assert (len(plan.sites), len(everyone.sites), everyone.served) == (2, 2, everyone.setting("Doses"))
    yield f"the longest journey is then {everyone.longest:.0f} km"


@checks("How few sites bring 95% within reach?")
def _within_reach(planner):
    plan = planner.follow()
    left = plan["Unserved"]
    assert plan.longest <= plan.setting("Radius")
    assert plan.served >= 0.95 * plan.setting("Doses")
    assert plan.objectives[:2] == ["stations", "people served"]
    yield f"{len(plan.sites)} stations, which serve {plan.served:,} people"
    assert set(left["Reason"]) == {"none in reach"}
    yield f"The {left['People'].sum()} in {_listed(left['Region name'])} have no site that near"
    assert plan.shares.reindex(left["Region name"], fill_value=0).sum() == 0
    wider = planner.follow(("Settings", "`Radius`", "`15`"))
    assert wider.served == wider.setting("Doses")
    yield "more than your share may be served"
    further = planner.follow(("Settings", "`Radius`", "`5`"), ("Settings", "`Beyond radius`", "`nearest station`"))
    rows = further["Assignments"]
    assert rows["People"][rows["Distance"] <= 5].sum() < 0.95 * further.setting("Doses")
    yield "With `nearest station`, people who travel further would count towards the share"


@checks("Only half the doses are coming. Who gets them?")
def _short_supply(planner):
    before, plan = planner.untouched(), planner.follow()
    assert (plan.shares * 2).equals(before.shares)
    yield f"Alder {plan.shares['Alder']} in place of {before.shares['Alder']}"
    assert plan.sites == before.sites
    yield f"The same {len(plan.sites)} stations open, with {plan.physicians} physicians"
    assert "Unserved" not in plan
    yield "nobody is listed as left out"


@checks("Can everyone go to their nearest site?")
def _nearest_site(planner):
    before, plan = planner.follow(("Settings", "`Max detour`", "")), planner.follow()
    (passing,) = before["Assignments"].query("Detour > 0").to_dict("records")
    passed = before["Staffing"].set_index("Station").loc[passing["Nearest open station"]]
    assert passed["People"] == before["Stations"].set_index("ID")["Capacity"][passed.name]
    yield f"Without `Max detour`, the plan has {len(before.sites)} stations"
    yield f"{passing['People']} people from {passing['Region name']} past {passed['Station name']}, which is full"
    assert not plan["Assignments"]["Detour"].any()
    yield f"has 0 under `Detour` for every town. That takes {len(plan.sites)} stations"


@checks("How do we put the elderly first?")
def _elderly_first(planner):
    before, plan = planner.untouched(), planner.follow()
    regions, groups = plan["Regions"], plan["By group"].set_index("Group")
    assert (regions["Over 65"] + regions["Under 65"]).equals(regions["Population"])
    done = groups["Target reached in week"]
    yield f"The {groups['Willing']['Over 65']:,} elderly have their dose by week {done['Over 65']}"
    yield f"the others by week {done['Under 65']}"
    assert plan.shares.equals(before.shares)
    yield "still chosen for the whole population"
    shifted = planner.follow(("Settings", "`Weeks`", ""), ("Settings", "`Demand basis`", "`Over 65`"))
    elderly = regions.set_index("Name")["Over 65"]
    assert dict(shifted.shares) == dict(elderly * shifted.served / elderly.sum())
    yield "set `Demand basis` to `Over 65`"


@checks("Can we keep last week's sites?")
def _last_weeks_sites(planner):
    assert f"`vaxloc keep {planner.example.name}`" in planner.section.prose
    assert planner.command("solve", planner.example).code == planner.command("keep", planner.example).code == 0
    steady = planner.follow()["Changes"].groupby("Change")
    assert "closes" not in steady.groups
    yield f"{_listed(steady.get_group('opens')['Station name'])} opens, no site closes"
    yield f"{steady.get_group('moves')['People'].sum()} people get another site"
    usual = planner.follow(*(("Settings", f"`Objective {rank}`", "") for rank in (1, 2, 3)))["Changes"].groupby(
        "Change"
    )
    yield f"{_listed(usual.get_group('closes')['Station name'])} would close"
    yield f"{usual.get_group('moves')['People'].sum():,} people would move"


@checks("Can one town, or one site, have a rule of its own?")
def _own_rules(planner):
    plan = planner.follow()
    rows = plan["Assignments"]
    yield f"{len(plan.sites)} stations and {plan.physicians} physicians"
    yield f"sends Hazel to {_listed(rows['Station name'][rows['Region name'] == 'Hazel'])}."


@checks("From a map")
def _roads(planner):
    before = planner.untouched()
    towns, sites = (
        [((row.Longitude - EAST) / KM, row.Latitude / KM) for row in before[sheet].itertuples()]
        for sheet in ("Regions", "Stations")
    )
    ways = [road(town, site, kind="tertiary") for town in towns for site in sites]
    (name,) = re.findall(r"[\w-]+\.osm\.pbf", str(planner.section.tables))
    write_map(planner.example.with_name(name), ways)
    plan = planner.follow()
    assert plan.sites == before.sites
    yield f"driven at {round(before.longest / plan.longest * 60)} km/h"
    yield f"the same {len(plan.sites)} stations open and the longest drive is {plan.longest:.0f} minutes"


@checks("From a table of minutes")
def _own_minutes(planner):
    before, plan = planner.untouched(), planner.follow()
    (new,) = set(plan.sites) - set(before.sites)
    yield f"{new} opens as well: {len(plan.sites)} stations, and the longest drive is {plan.longest} minutes"
    tight = planner.follow(("Settings", "`Radius`", "`12`"))
    assert tight.served == plan.served
    assert tight.longest > 12
    assert any("Hazel" in warning for warning in tight.warnings)
    assert "goes to its nearest, with a warning" in SECTIONS["Can we plan by drive time?"].prose


@checks("When will we be done?")
def _finish(planner):
    plan = planner.follow()
    ((_, group),) = plan["By group"].iterrows()
    day = group["Target reached by"]
    assert group["First doses"] == plan["Regions"]["Population"].sum()
    yield f"All {group['First doses']:,} people have their dose in week {group['Target reached in week']}"
    yield f"by {day.day} {day:%B %Y}"
    assert f"{day.day} {day:%b %Y}" in plan["Summary"].to_csv()


@checks("Every Monday: what is left to do?")
def _every_monday(planner):
    book = openpyxl.load_workbook(planner.example)
    for row in SECTIONS["When will we be done?"].tables[0][1:]:
        _fill(book, *row)
    book.save(planner.example)
    assert planner.command("solve", planner.example).code == planner.command("keep", planner.example).code == 0
    plan = planner.follow(status="evaluated")
    summary, progress = plan["Summary"].to_csv(), plan["Progress"].set_index("Station name")
    day, given = plan["By group"]["Target reached by"][0], plan["Doses given"]["First doses"].sum()
    assert (
        f"vaccinated by {day.day} {day:%B %Y}. Changed since the plan from week 1: Everyone, 1 week later." in summary
    )
    yield f"by {day.day} {day:%B %Y}, which is 1 week later"
    assert f"had vaccinated {given:,} people. The plan from week 1 had 4,000 by then." in summary
    yield f"end of week 2, the campaign had vaccinated {given:,} people, where the plan had 4,000"
    yield f"{progress['Behind by'].idxmax()} is behind by {progress['Behind by'].max():,} people"
    yield f"from week {plan['Orders']['Week'].min()} on"
    assert planner.command("email", "solved.xlsx", "--to", "office@example.org", "-o", "mail.eml").code == 0
    mail = email.message_from_string(Path("mail.eml").read_text(), policy=email.policy.default)
    assert "Everyone, 1 week later" in mail.get_body(("html",)).get_content()


@checks("We expect 78% to come, and have ten weeks. What do we need?")
def _target(planner):
    plan = planner.follow()
    people, staff = plan["Regions"]["Over 65"].sum() * 78 // 100, plan["Calendar"]["Physicians"].max()
    needs = f"For {people:,} people in 10 weeks, the campaign needs {people // 10:,} doses a week"
    needs += f", {len(plan.sites)} stations and up to {staff} physicians."
    assert plan["Summary"].iloc[1, 0].startswith(needs)
    yield needs


@checks("How do we plan the autumn's flu and COVID boosters?")
def _autumn(planner):
    planner.example.unlink()
    assert planner.command(*re.search(r"`vaxloc (new .*?)`", planner.section.prose)[1].split()).code == 0
    plan = planner.follow()
    homes = plan["Regions"].query("`Visit only` == 'yes'")["ID"]
    assert len(homes) == 4 and not plan["Assignments"]["Region"].isin(homes).any()
    assert set(plan["Mobile visits"].groupby("Scenario")["Region"].agg(frozenset)) == {frozenset(homes)}
    sites = plan["Staffing"].groupby("Scenario")["Station name"].agg(set)
    doses = plan["Doses by week"].query("Scenario == 'Proposal'").groupby("Vaccine")["First doses"].sum()
    doses = (doses + 9) // 10
    yield f"{doses['COVID']:,} doses of COVID and {doses['Flu']:,} of Flu a week, at {len(sites['Proposal'])} stations"
    summary = plan["Summary"].set_index(plan["Summary"].columns[0])
    proposal, exchange, _, _, at_home = summary.loc["Cost of the campaign (GBP)"].iloc[:5]
    yield f"costs {proposal:,} GBP"
    assert sites["With the Corn Exchange"] ^ sites["Proposal"] == {"Corn Exchange", "Showground"}
    yield f"it costs {exchange - proposal:,} GBP more, and the Showground is not needed"
    assert "Hazelford pharmacy" in sites["Hazelford stays at home"] - sites["Proposal"]
    yield f"at home costs {at_home - proposal:,} GBP more"
    assert planner.command("report", "solved.xlsx", "--brief").code == 0 and Path("solved-brief.docx").exists()


@checks("Which team goes where, on which day?")
def _teams(planner):
    villages = {(1 + 6 * at, 5): {"place": "village", "name": f"Village {at}"} for at in range(5)}
    write_map(Path("country.osm.pbf").absolute(), [road((0, 5), (30, 5))], villages | {(1.5, 5): {"amenity": "clinic"}})
    write_grid(Path("people.tif"), [[2000.0 * (cell % 12 == 0) for cell in range(49)]], west=0.75, north=5.25)
    planner.example.unlink()
    assert planner.command(*re.search(r"`vaxloc (new .*?)`", planner.section.prose)[1].split()).code == 0
    plan = planner.follow(status="feasible")
    stops, (people,) = plan["Team days"], set(plan["Regions"]["Population"])
    yield f"{len(plan['Regions'])} villages of {people:,} people along one road, {plan.served} children walk"
    yield f"The other {stops['People'].sum():,} need {plan.figures['teams']} teams, and no fewer would do"
    assert plan.figures["teams"] == plan.figures["fewest_teams"]
    assert planner.command("handouts", "solved.xlsx", "-o", "pages").code == 0
    assert len(list(Path("pages/teams").glob("*.html"))) == stops["Team"].nunique()


@pytest.mark.parametrize("heading", CHECKS)
def test_a_recipe_comes_to_what_the_page_says(heading, plan, vaxloc):
    section = SECTIONS[heading]
    unchecked = section.outcome
    for words in CHECKS[heading](Planner(section, plan, vaxloc)):
        assert words in section.outcome
        unchecked = unchecked.replace(words, "")
    assert re.findall(r"\d+", re.sub(r"`[^`]*`", "", unchecked)) == [], "The page has a figure that is not checked."


def test_every_recipe_on_the_page_is_followed():
    only_introduces_others = re.findall(r"^## (.*)\n(?:(?![#|]).*\n)*### ", PAGE, flags=re.MULTILINE)
    headings = re.findall(r"^#+ (.*)", PAGE, flags=re.MULTILINE)
    assert sorted(headings) == sorted([*CHECKS, *only_introduces_others])
