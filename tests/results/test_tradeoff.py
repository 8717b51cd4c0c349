import pytest

from tests.results.made import impossible, made, swept
from vaxloc.results.tradeoff import curves
from vaxloc.study.settings import Sweep
from vaxloc.views.sweeps import sweep_text


def test_stations_are_priced_between_real_plans_under_the_same_rules():
    plans = ((50, 10.0), (30, 12.0), (10, 24.0))
    (curve,) = curves([made(), *(swept(count, count, km, setting="Max stations") for count, km in plans)])
    others = 59 / 60  # one town's journey stays the same
    assert [point.saving for point in curve.points] == [pytest.approx(others / 10), pytest.approx(0.6 * others), None]
    assert sweep_text(curve) == (
        "From 10 to 30 stations, the mean journey falls by 11.8 km. From 30 to 50 stations, the mean journey falls by "
        "2.0 km."
    )


def test_stations_are_not_priced_between_different_radii():
    (curve,) = curves([swept(20, 50, 10.0), swept(60, 10, 24.0)])
    assert not any(point.saving for point in curve.points)
    assert sweep_text(curve).startswith("As Radius changes, the plans need 10 to 50 stations")


def test_a_plan_is_dominated_only_when_it_is_better_in_nothing():
    (curve,) = curves([swept(1, 10, 20.0), swept(2, 12, 21.0), swept(3, 12, 21.0, longest=50.0), swept(4, 10, 20.0)])
    assert [point.beaten_by for point in curve.points] == [None, "1", None, None]


def test_fewer_doses_do_not_dominate_more():
    (curve,) = curves([swept(600, 5, 9.0, setting="Doses"), swept(6000, 9, 9.0, setting="Doses", people=100)])
    assert not curve.comparable
    assert not any(point.beaten_by or point.saving for point in curve.points)
    assert "5 to 9 stations" in sweep_text(curve)


def test_scenarios_without_a_plan_stay_on_the_list_and_off_the_curve():
    (curve,) = curves([impossible(sweep=Sweep("Curve", "Radius", 1)), swept(None, 5, 9.0)])
    assert [point.label for point in curve.points] == ["1", "none"]
    assert len(curve.planned) == 1
    assert "nothing to trade" in sweep_text(curve)
