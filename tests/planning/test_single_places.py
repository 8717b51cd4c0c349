"""The rules for single regions, stations and areas, and the turnout.

Ash (120 people, in N) is 1, 10 and 30 km from the halls X (in N), Y and Z (in S). Birch (30, in N) is 8, 2 and 20 km
from them, and Cedar (50, in S) 25, 15 and 3.
"""

import itertools
import math
from functools import partial

import numpy as np
import pandas as pd
import pytest

import vaxloc
from tests.planning import valley
from tests.planning.test_publishing import kinds, manual, said
from tests.planning.valley import journeys
from vaxloc.results.areas import by_state
from vaxloc.results.figures import figures_of
from vaxloc.views.answer import answer, key_figures
from vaxloc.views.proof import status_text

solved = partial(valley.solved, format_version=2)
TRAVEL = {"objectives": ["distance"]}
CURVE = {"Distance": [2, 12], "Turnout %": [80, 30]}


def test_a_regions_own_radius_overrides_the_setting():
    assert set(solved(radius=30).staffing["Station"]) == {"X"}
    assert set(solved({"Radius": [None, None, 15]}, radius=30).staffing["Station"]) == {"Y"}
    wider = solved({"Radius": [None, None, 25]}, radius=10)
    assert set(wider.staffing["Station"]) == {"X"} and figures_of(wider).beyond_radius == 0
    assert "sets aside" not in status_text(wider)


def test_nobody_is_told_a_radius_that_is_not_theirs():
    result = solved({"Radius": [None, None, 2]}, radius=30)
    assert said(result, "beyond radius").startswith(
        "50 people in 1 region have no possible station within the region's"
    )
    assert key_figures(result, figures_of(result))[-1].note == "50 people beyond their region's radius"
    stopped = solved({"Radius": [None, None, 2]}, radius=30, beyond_radius="stop")
    assert "Raise each one's Radius on Regions" in said(stopped, "beyond radius")


def test_must_go_to_holds_whatever_the_radius_and_the_state():
    result = solved({"Must go to": ["Zhall", None, None]}, radius=10, stay_in_state=True)
    assert journeys(result) == {("a", "Z"): 120, ("b", "X"): 30, ("c", "Z"): 50}
    assert not {"beyond radius", "no station at home", "leaves state", "detour"} & kinds(result)
    assert figures_of(result).beyond_radius == 0 and "sets aside" not in status_text(result)


def test_a_ban_comes_before_the_state_and_the_nearest_station():
    result = solved({"Must not go to": ["X", None, None]}, radius=5, stay_in_state=True)
    assert journeys(result)["a", "Y"] == 120
    assert journeys(solved({"Must not go to": ["X; Y", None, None]}, assignment="closest"))["a", "Z"] == 120


def test_a_region_whose_stations_are_closed_is_told_why():
    result = solved({"Must go to": ["Z", None, None]}, {"Status": [None, None, "closed"]})
    assert result.status == "infeasible" and "cannot use any station that it Must go to: Ash (a)" in result.reasons[0]
    full = solved({"Must go to": ["Z", None, None]}, {"Capacity": [None, None, 100]})
    assert "ease Must go to on Regions" in said(full, "too little capacity")


def test_a_manual_plan_is_scored_by_the_named_stations():
    towns = {"Must go to": ["Y", None, None], "Must not go to": [None, None, "Z"]}
    result = solved(towns, **manual(("a", "X", 20), ("a", "Y", 100), ("b", "Y", 30), ("c", "Z", 50)))
    assert [each.text for each in result.findings if each.kind == "station not allowed"] == [
        "The plan breaks Must not go to for 50 people: 50 from Cedar to Zhall.",
        "The plan breaks Must go to for 20 people: 20 from Ash to Xhall.",
    ]


def test_those_vaccinated_so_far_come_off_the_demand_or_the_basis():
    towns = {"Vaccinated so far": [20, 40, None]}
    result = solved(towns, **TRAVEL)
    assert journeys(result) == {("a", "X"): 100, ("c", "Z"): 50}
    shared = solved(towns | {"Population": [320, 40, 100]}, doses=40, **TRAVEL)
    assert journeys(shared) == {("a", "X"): 30, ("c", "Z"): 10} and shared.without_doses.empty
    assert "With the 60 vaccinated so far, one period of this plan reaches 22% of the whole target of 460." in answer(
        shared
    )
    assert by_state(shared)["Share of whole target"].tolist() == [90 / 360, 10 / 100]


def test_uptake_is_a_share_of_the_basis_with_halves_rounded_up():
    towns = {"Population": [250, 9, 50], "Vaccinated so far": [3, None, None]}
    assert journeys(solved(towns, uptake=5, **TRAVEL)) == {("a", "X"): 10, ("c", "Z"): 3}
    assert journeys(solved(towns, uptake=5, doses=4, **TRAVEL)) == {("a", "X"): 3, ("c", "Z"): 1}
    assert solved(towns, uptake=5, weeks=5).settings.doses == 3
    with pytest.raises(vaxloc.InputError, match="0 people, for whom no plan can be made"):
        solved(towns, uptake=0)


def test_uptake_is_the_default_of_willing():
    groups = {"Group": ["Old", "Young"], "Willing %": [100, None]}
    result = campaign({"Old": [10] * 3, "Young": [20] * 3}, groups=groups, uptake=50, doses=40)
    assert result.by_group["Willing"].tolist() == [30, 30]
    assert campaign(uptake=50, doses=40).by_group["Willing"].tolist() == [100]


def test_a_stations_own_rate_and_staff():
    result = solved(halls={"Vaccinations per physician": [40, None, None], "Max physicians": [2, None, None]}, **TRAVEL)
    assert result.staffing[["People", "Physicians"]].to_numpy().tolist() == [[80, 2], [70, 1], [50, 1]]
    assert result.staffing["Utilization"].tolist() == [1, 0.7, 0.5]
    assert figures_of(result).utilization == 200 / 280
    over = solved(halls={"Max physicians": [1, None, None]}, assignment="closest")
    assert said(over, "over capacity").endswith(
        "Xhall has 120 against 100. A station's Max physicians limits its capacity too."
    )


def campaign(towns=None, halls=None, **settings):
    regions, stations = valley.TOWNS | (towns or {}), valley.HALLS | (halls or {})
    distances = pd.DataFrame(valley.ROADS, regions["ID"], stations["ID"])
    given = {"format_version": 2, "vaccinations_per_physician": 100, "demand_basis": "Demand", "weeks": 2} | TRAVEL
    return vaxloc.solve(vaxloc.Study(regions, stations, distances=distances, **given | settings))[0]


def test_the_calendar_has_the_own_rates_and_leaves_out_the_vaccinated():
    result = campaign({"Vaccinated so far": [20, 0, 0]}, {"Vaccinations per physician": [40, None, None]}, doses=180)
    assert result.by_group["Willing"].tolist() == [180]
    assert result.rota.query("Week == 1")["Physicians"].tolist() == [3, 1, 1]


def test_the_calendar_owns_up_to_an_areas_staff():
    deliveries, areas = {"Week": [1], "Doses": [200]}, {"Area": ["N"], "Max physicians": [1]}
    result = campaign(deliveries=deliveries, areas=areas)
    assert "In its busiest week, N has 2 against 1." in said(result, "area over limit")


def test_areas_overrides_the_setting_and_limits_stations_and_staff():
    assert len(solved(min_stations_per_area=1, areas={"Area": ["S"], "Min stations": [2]}).staffing) == 3
    assert len(solved(min_stations_per_area=1, areas={"Area": ["s"], "Min stations": [0]}).staffing) == 1
    assert set(solved(areas={"Area": ["S"], "Max stations": [1]}, **TRAVEL).staffing["Station"]) == {"X", "Z"}
    assert journeys(solved(areas={"Area": ["N"], "Max physicians": [1]}, **TRAVEL))["a", "X"] == 100


def test_a_fixed_plan_is_scored_by_the_areas():
    areas = {"Area": ["N", "S"], "Min stations": [2, None], "Max stations": [None, 1], "Max physicians": [1, None]}
    result = solved(areas=areas, assignment="closest")
    assert said(result, "too few stations") == "Fewer stations open than the limits by area ask for: N has 1 against 2."
    assert {each.text for each in result.findings if each.kind == "area over limit"} == {
        "The plan breaks Max stations on the sheet Areas: S has 2 against 1.",
        "The plan breaks Max physicians on the sheet Areas: N has 2 against 1.",
    }


@pytest.mark.parametrize(
    ("areas", "advice"),
    [
        ({"Area": ["N", "S"], "Max stations": [1, 0]}, "A plan exists if you set Max stations for S to 1."),
        ({"Area": ["N", "S"], "Max physicians": [2, 0]}, "A plan exists if you set Max physicians for S to 1."),
        ({"Area": ["N", "S"], "Min stations": [3, 1]}, "A plan exists if you set Min stations for N to 1."),
    ],
)
def test_an_impossible_limit_gets_a_value_that_works(areas, advice):
    result = solved(areas=areas, radius=20)
    assert result.status == "infeasible" and said(result, "rule too strict").endswith(advice)


def test_an_area_without_staff_left_is_the_reason_for_leaving_people_out():
    areas = {"Area": ["N", "S"], "Max physicians": [1, 1]}
    result = solved(areas=areas, radius=5, objectives=["people served"])
    assert result.unserved.set_index("Region")["Reason"]["a"] == "no physician is left"


def test_turnout_is_shown_and_can_be_sought():
    result = solved(turnout=CURVE, max_stations=2, objectives=["turnout"])
    assert result.staffing["Expected to come"].tolist() == pytest.approx([120 * 0.8 + 30 * 0.5, 50 * 0.75])
    assert result.objectives[0].value == pytest.approx(148.5) and result.status == "optimal"
    assert "about 156 (78%) come" in answer(solved(turnout=CURVE | {"Turnout %": [78, 78]}))
    visited = solved(turnout=CURVE, max_stations=1, mobile_teams=1, radius=10, objectives=["turnout"])
    assert figures_of(visited).expected == pytest.approx(visited.objectives[0].value)
    assert "Expected to come" not in solved().staffing


def drawn(seed):
    """Every rule of format 2 at once, on so few people that each plan can be tried."""
    random = np.random.default_rng(seed)

    def cells(values, chance):
        return [random.choice(values).item() if random.random() < chance else None for _ in range(3)]

    towns = {"Demand": random.integers(2, 5, 3).tolist(), "Radius": cells([3, 9, 16], 0.3)}
    towns |= {"Must go to": cells(["Y", "X; Y"], 0.15), "Must not go to": cells(["Z"], 0.3)}
    towns["Vaccinated so far"] = cells([1], 0.3)
    halls = {"Vaccinations per physician": cells([1, 3], 0.4), "Max physicians": cells([1, 2, 3], 0.3)}
    areas = {"Area": ["N", "S"], "Min stations": cells([1], 0.3)[:2], "Max stations": cells([1], 0.3)[:2]}
    areas["Max physicians"] = cells([2, 3], 0.3)[:2]
    current = [(town, random.choice(["X", "Y", "Z"]).item()) for town in "ab"]
    order = random.permutation(["new stations", "people moved", "turnout", "physicians", "distance"])[:3].tolist()
    return towns, halls, areas, current, order


def every_plan(towns, halls, areas, current):
    km, before = np.array(valley.ROADS), np.array([[(town, hall) in current for hall in "XYZ"] for town in "abc"])
    ways = []
    for j in range(3):
        allowed = [i for i in range(3) if "XYZ"[i] not in (towns["Must not go to"][j] or "")]
        if towns["Must go to"][j]:
            allowed = [i for i in allowed if "XYZ"[i] in towns["Must go to"][j]]
        else:
            allowed = [i for i in allowed if km[j, i] <= max(towns["Radius"][j] or 20, km[j, allowed].min())]
        people = towns["Demand"][j] - (towns["Vaccinated so far"][j] or 0)
        ways.append([np.bincount(way, minlength=3) for way in itertools.combinations_with_replacement(allowed, people)])
    for plan in map(np.array, itertools.product(*ways)):
        staff = np.ceil(plan.sum(axis=0) / [rate or 2 for rate in halls["Vaccinations per physician"]])
        keeps = all(staff <= [most or math.inf for most in halls["Max physicians"]])
        for at, inside in enumerate((staff[:1], staff[1:])):
            keeps &= (areas["Min stations"][at] or 0) <= (inside > 0).sum() <= (areas["Max stations"][at] or math.inf)
            keeps &= inside.sum() <= (areas["Max physicians"][at] or math.inf)
        if keeps:
            yield {
                "new stations": ((staff > 0) & ~before.any(axis=0)).sum(),
                "people moved": (plan * ~before)[:2].sum(),
                "turnout": -round((plan * np.interp(km, [2, 12], [0.8, 0.3])).sum(), 9),
                "physicians": staff.sum(),
                "distance": (plan * km).sum(),
            }


@pytest.mark.parametrize("seed", range(40))
def test_mixed_rules_agree_with_trying_every_plan(seed):
    towns, halls, areas, current, order = drawn(seed)
    tables = {"areas": areas, "turnout": CURVE, "current_plan": pd.DataFrame(current, columns=["Region", "Station"])}
    result = solved(towns, halls, radius=20, vaccinations_per_physician=2, objectives=order, gap=0, **tables)
    best = min(([plan[name] for name in order] for plan in every_plan(towns, halls, areas, current)), default=None)
    if best is None:
        assert result.status == "infeasible" and result.reasons
    else:
        assert result.status == "optimal"
        assert [each.value for each in result.objectives] == pytest.approx([abs(value) for value in best])
