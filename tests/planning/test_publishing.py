"""What a plan owns up to, the settings that mend it, and what is said when those ask too much.

Ash (120 people) is 1, 10 and 30 km from the three halls, Birch (30) 8, 2 and 20, and Cedar (50) 25, 15 and 3.
"""

import itertools
import math
import re

import numpy as np
import pandas as pd
import pytest

import vaxloc
from tests.planning.valley import journeys, solved
from vaxloc.results.areas import by_area
from vaxloc.results.costs import period_cost
from vaxloc.views.costs import cost_text

TRAVEL = {"objectives": ["distance"]}
FULL = {"Capacity": [110, 200, 200]}
COUNTIES = {"County": ["North", "East", "South"]}
PRICES = {"Opening cost": [100, 200, 400]}


def found(result, kind):
    (finding,) = (each for each in result.findings if each.kind == kind)
    return finding


def said(result, kind):
    with result.settings.speaking():
        return found(result, kind).text


def kinds(result):
    return {finding.kind for finding in result.findings}


def manual(*rows):
    return {"assignment": "manual", "manual_plan": pd.DataFrame(rows, columns=["Region", "Station", "People"])}


def test_assignments_end_in_the_nearest_open_station_and_the_way_beyond_it():
    rows = solved(halls=FULL, **TRAVEL).assignments
    assert list(rows.columns[-2:]) == ["Nearest open station", "Detour"]
    assert rows[["Region", "Station", "Nearest open station", "Detour"]].to_numpy().tolist() == [
        ["a", "X", "X", 0],
        ["a", "Y", "X", 9],
        ["b", "Y", "Y", 0],
        ["c", "Z", "Z", 0],
    ]


def test_a_station_that_is_as_near_or_may_not_be_used_is_not_passed():
    tie = solved(roads=[[5, 5, 9]] * 3, halls=FULL, **TRAVEL)
    assert (tie.assignments["Nearest open station"] == tie.assignments["Station"]).all()
    at_home = solved(stay_in_state=True, halls={"Status": ["must open"] * 3}, **TRAVEL)
    assert journeys(at_home)["b", "X"] == 30 and not at_home.assignments["Detour"].any()
    assert "detour" not in kinds(tie) | kinds(at_home)


@pytest.mark.parametrize(
    ("given", "people", "why"),
    [
        ({"halls": FULL, **TRAVEL}, 10, "For 10 people, the nearer station has no room."),
        (
            {"halls": {"Minimum": [0, 45, 0], "Status": ["must open"] * 3}, **TRAVEL},
            15,
            "For 15 people, the further station would fall below its Minimum.",
        ),
        (
            {"halls": {"Status": ["must open"] * 3}, "max_physicians": 3, **TRAVEL},
            20,
            "For 20 people, the nearer station would need another physician.",
        ),
        (manual(("a", "X", 120), ("b", "X", 30), ("c", "Y", 50)), 30, "That follows from the Manual plan."),
    ],
)
def test_a_finding_says_who_passes_a_nearer_station_and_why(given, people, why):
    finding = found(solved(**given), "detour")
    assert (finding.people, finding.severity) == (people, "warning")
    assert why in finding.text and finding.text.count("For ") <= 1
    assert ("set Max detour" in finding.text) == ("manual_plan" not in given)


def test_the_detour_is_named_with_its_region_and_length():
    finding = found(solved(halls=FULL, **TRAVEL), "detour")
    assert finding.regions == ("a",)
    assert finding.text.startswith(
        "10 people (5% of those who travel) are sent past a nearer open station: 10 from Ash (9.0 km more)."
    )


def test_max_detour_closes_the_station_that_cannot_take_all_who_are_nearest():
    assert journeys(solved(halls=FULL, max_detour=0, **TRAVEL)) == {("a", "Y"): 120, ("b", "Y"): 30, ("c", "Z"): 50}
    within = solved(halls=FULL, max_detour=9, **TRAVEL)
    assert journeys(within)["a", "Y"] == 10 and found(within, "detour").severity == "note"


def test_a_sliver_is_named_with_the_setting_that_rules_it_out():
    halls = {"Capacity": [119, 200, 200]}
    assert said(solved(halls=halls, **TRAVEL), "sliver") == (
        "1 region is split so that a station gets fewer than 10 of its people: 1 from Ash to Yhall. "
        "To rule that out, set Smallest split to 10."
    )
    mended = solved(halls=halls, smallest_split=10, **TRAVEL)
    assert journeys(mended)["a", "Y"] == 10 and "sliver" not in kinds(mended)


def test_a_region_below_the_smallest_split_still_goes_whole_or_is_partly_served():
    assert journeys(solved(smallest_split=500, **TRAVEL)) == {("a", "X"): 120, ("b", "Y"): 30, ("c", "Z"): 50}
    short = solved(halls={"Capacity": [7, 0, 0]}, smallest_split=20, objectives=["people served", "distance"])
    assert journeys(short) == {("a", "X"): 7}


def test_areas_without_a_station_are_named_and_the_advice_works():
    before = solved(towns=COUNTIES, compare_by="County")
    assert said(before, "area without station") == (
        "No station opens in County South and County East, so 80 people from there go to another area. A station "
        "without a County counts in that of the nearest region. To rule that out, set Min stations per area to 1."
    )
    after = solved(towns=COUNTIES, compare_by="County", min_stations_per_area=1)
    assert after.status == "optimal" and by_area(after)["Stations"].tolist() == [1, 1, 1]
    assert not kinds(after) & {"area without station", "too few stations"}


def test_a_stations_own_cell_says_where_it_counts_in_any_spelling():
    result = solved(
        towns={"County": ["North", "North", "South"]},
        halls={"county ": ["SOUTH", None, "Elsewhere"]},
        compare_by="County",
        min_stations_per_area=1,
    )
    assert result.staffing["Station"].tolist() == ["X", "Y"]
    assert by_area(result).set_index("Area")["People coming in"].to_dict() == {"North": 50, "South": 100}


def test_an_area_without_demand_needs_no_station():
    result = solved(towns=COUNTIES | {"Demand": [120, 30, 0]}, compare_by="County", min_stations_per_area=1)
    assert result.staffing["Station"].tolist() == ["X", "Y"]


def test_no_setting_is_advised_where_no_station_could_open():
    result = solved(halls={"Status": ["candidate", "closed", "closed"]})
    assert said(result, "state without station").endswith("The sheet Stations has none there that may open.")


def test_a_large_region_without_a_station_of_its_own_is_a_note():
    result = solved(halls={"Status": ["candidate", "must open", "must open"]}, objectives=["stations", "distance"])
    finding = found(result, "region without station")
    assert (finding.severity, finding.regions) == ("note", ("a",)) and "Ash (10.0 km from an open one)" in finding.text


def test_the_budget_counts_the_opening_once_and_the_rest_for_the_cost_periods():
    prices = {
        "halls": PRICES,
        "cost_per_physician": 10,
        "cost_per_person_km": 0.25,
        "cost_periods": 4,
        "period": "week",
    }
    everywhere = 700 + 4 * (10 * 4 + 0.25 * 330)
    assert period_cost(solved(budget=everywhere, **prices, **TRAVEL)).total == everywhere
    cheaper = solved(budget=everywhere - 1, **prices, **TRAVEL)
    assert period_cost(cheaper).total < everywhere and cheaper.objectives[0].value > 330
    least = solved(objectives=["cost"], **prices)
    assert least.objectives[0].value == period_cost(least).total
    assert "running them for 4 weeks costs" in cost_text(least, period_cost(least))


@pytest.mark.parametrize(("currency", "shown"), [("EUR", "100 EUR"), ("€", "€100"), ("R$", "R$100"), (None, "100")])
def test_the_currency_is_printed_with_a_cost(currency, shown):
    result = solved(halls=PRICES, currency=currency, objectives=["cost"])
    with result.settings.speaking():
        assert cost_text(result, period_cost(result)).startswith(f"Opening the stations costs {shown}.")


def test_a_manual_plan_is_scored_by_the_same_rules():
    result = solved(
        towns=COUNTIES,
        halls=PRICES,
        compare_by="County",
        **manual(("a", "X", 117), ("a", "Y", 3), ("b", "Y", 30), ("c", "X", 50)),
        max_detour=9,
        smallest_split=5,
        min_stations_per_area=1,
        budget=299.5,
        currency="CHF",
    )
    assert result.status == "evaluated"
    assert said(result, "detour too long").endswith("Max detour of 9 km: 50 from Cedar (10.0 km more).")
    assert said(result, "split too small") == "1 region has a part below the Smallest split of 5: 3 from Ash to Yhall."
    assert said(result, "too few stations").startswith("Min stations per area is 1, but County South has 0.")
    assert said(result, "over budget") == "The plan costs 300 CHF, but the Budget is 299.50 CHF."


def test_a_campaign_that_outruns_the_budget_says_so():
    def campaign(**budget):
        place = {"ID": ["a"], "Latitude": [50], "Longitude": [10]}
        rules = {"doses": 500, "weeks": 10, "cost_per_physician": 10, **budget}
        return vaxloc.solve(vaxloc.Study(place | {"Population": [5000]}, place, **rules))[0]

    assert "The campaign costs 200 over 10 weeks" in said(campaign(budget=50), "over budget")
    assert "over budget" not in kinds(campaign(budget=200, cost_periods=10))


IMPOSSIBLE = {
    "detour": ({"halls": {"Capacity": [110, 60, 50]}, "max_detour": 0}, "Max detour to 9."),
    "split": ({"halls": {"Capacity": [110, 40, 50]}, "smallest_split": 45}, "Smallest split to 40."),
    "area": ({"min_stations_per_area": 2}, "too few stations can open: N has 1."),
    "budget": ({"halls": PRICES, "budget": 50, "cost_per_person_km": 0.01}, "costs at least 116. Raise Budget to 117."),
    "stations": ({"min_stations_per_area": 1, "max_stations": 1}, "That is with Min stations per area at 1."),
    "three maxima": ({"halls": PRICES, "radius": 9, "max_stations": 2, "max_physicians": 2, "budget": 10}, "Budget to"),
}


@pytest.mark.parametrize("case", IMPOSSIBLE)
def test_an_impossible_plan_names_the_rule_and_values_that_work(case):
    given, words = IMPOSSIBLE[case]
    result = solved(**given)
    reasons = " ".join(each.text for each in result.findings if each.kind in ("rule too strict", "maximum too low"))
    assert result.status == "infeasible" and words in reasons
    advised = re.findall(r"(?:you set|Raise) ([A-Za-z ]+) to (\d+(?:\.\d)?)", reasons)
    assert solved(**given | {name.lower().replace(" ", "_"): value for name, value in advised}).has_plan


def test_a_region_that_is_too_large_for_its_detour_is_named():
    halls = {"Capacity": [110, 60, 50]}
    reason = found(solved(halls=halls, max_detour=8), "rule too strict")
    assert "too small for Ash (a)" in reason.text and reason.regions == ("a",)
    assert solved(halls=halls, max_detour=9).has_plan
    assert solved(halls=halls, max_detour=8, serve_at_least=50).has_plan


def test_no_value_is_promised_where_other_rules_forbid_a_plan_too():
    result = solved(min_stations_per_area=2, halls={"Capacity": [10, 10, 10]})
    assert "Even without Min stations per area" in said(result, "rule too strict")


def test_a_rule_for_areas_needs_areas():
    with pytest.raises(vaxloc.InputError, match=r"Settings!B.*no region with demand has a State"):
        solved(towns={"State": [None] * 3}, min_stations_per_area=1)


def _best(demand, roads, halls, rules):
    """Stations and then travel, by trying every plan. Each hall is in the county of the nearest town."""
    ways = [[way for way in itertools.product(range(d + 1), repeat=3) if sum(way) == d] for d in demand]
    people, county = np.array(list(itertools.product(*ways))), np.array([0, 0, 1])[roads.argmin(axis=0)]
    load, used, travel = people.sum(axis=1), people > 0, (people * roads).sum(axis=(1, 2))
    nearest = np.where(load[:, None] > 0, roads, np.inf).min(axis=2, keepdims=True)
    cost = (load > 0) @ halls["Opening cost"] + rules["cost_periods"] * (np.ceil(load / 2).sum(axis=1) + travel / 10)
    kept = (load <= halls["Capacity"]).all(axis=1) & (cost <= (rules["budget"] or math.inf) + 1e-9)
    kept &= ~(used & (used.sum(axis=2, keepdims=True) > 1) & (people < rules["smallest_split"])).any(axis=(1, 2))
    if rules["max_detour"] is not None:
        kept &= ~(used & (roads > nearest + rules["max_detour"])).any(axis=(1, 2))
    for area in (0, 1):
        kept &= (load[:, county == area] > 0).sum(axis=1) >= rules["min_stations_per_area"]
    return min(zip((load > 0).sum(axis=1)[kept], travel[kept], strict=True), default=None)


@pytest.mark.parametrize("seed", range(30))
def test_any_mix_of_the_rules_equals_brute_force(seed):
    random = np.random.default_rng(seed)
    demand, roads = random.integers(2, 6, 3), random.permutation(np.arange(1, 10)).reshape(3, 3)
    halls = {"Capacity": random.integers(4, 9, 3), "Opening cost": random.integers(1, 9, 3)}
    choices = {"max_detour": [None, 0, 3], "smallest_split": [1, 2, 3], "min_stations_per_area": [0, 1]}
    choices |= {"budget": [None, 25, 35], "cost_periods": [1, 2]}
    rules = {name: values[random.integers(len(values))] for name, values in choices.items()}
    result = solved(
        {"Demand": demand, "County": ["p", "p", "q"]},
        halls,
        roads,
        compare_by="County",
        vaccinations_per_physician=2,
        objectives=["stations", "distance"],
        **{"cost_per_physician": 1, "cost_per_person_km": 0.1, **rules},
    )
    best = _best(demand, roads, halls, rules)
    assert result.status == ("optimal" if best else "infeasible")
    assert tuple(each.value for each in result.objectives) == (best or ())
