"""Lays a year's calendar over many stations whose capacities bind, beside the same program stated plainly.

    python benchmarks/campaign.py

The country is invented: 83 million people in six groups, with a station for each region. The peer is the calendar's
linear program on HiGHS, priority after priority. It has the easier task, since it may vaccinate fractions of people.

Each country is then planned again from week 17, after its stations have given 70 to 100% of the doses of that
calendar. "Again, cut" has no stock then, and a quarter of the next four weeks' deliveries, so owed doses are late.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from contest import Answer, Run, run, solved
from scipy import sparse
from scipy.optimize import linprog

import vaxloc
from vaxloc.results.result import ObjectiveResult

WEEKS, PEOPLE = 52, 83_000_000
GROUP_SHARES, WILLING = (0.07, 0.09, 0.13, 0.10, 0.25, 0.20), (90, 88, 82, 80, 72, 60)
# Weeks to the second dose, the first week of delivery, the most doses in a week, and the first group that may have it.
VACCINES = {"A": (3, 1, 2_400_000, 0), "B": (4, 2, 600_000, 0), "C": (12, 6, 500_000, 2), "D": (0, 16, 300_000, 1)}
RAMP_WEEKS, WEEKS_OVER = 20, 16


def country(
    stations: int, seconds: float, physicians: int | None, given: pd.DataFrame | None = None, *, is_cut: bool = False
) -> vaxloc.Study:
    random = np.random.default_rng(stations)
    people = random.lognormal(0, 0.6, stations)
    people *= PEOPLE / people.sum()
    groups = [f"Group {number}" for number in range(1, len(WILLING) + 1)]
    counts = (people[:, None] * GROUP_SHARES * random.lognormal(0, 0.15, (stations, len(groups)))).astype(int)
    places = {
        "ID": [f"P{number:04}" for number in range(stations)],
        "Latitude": random.uniform(47, 55, stations),
        "Longitude": random.uniform(6, 15, stations),
    }
    deliveries = [
        (week, name, int(most * min((week - first + 1) / RAMP_WEEKS, 1)))
        for name, (interval, first, most, _) in VACCINES.items()
        for week in range(first, WEEKS + interval + 1)
    ]
    vaccines = pd.DataFrame({"Vaccine": list(VACCINES), "Weeks to second dose": [v[0] for v in VACCINES.values()]})
    if is_cut:
        deliveries = [(week, name, n // 4 if 0 < week - WEEKS_OVER <= 4 else n) for week, name, n in deliveries]
    allowed = [", ".join(name for name, (*_, first) in VACCINES.items() if first <= at) for at in range(len(groups))]
    return vaxloc.Study(
        regions=pd.DataFrame(places | {"Population": counts.sum(axis=1)} | dict(zip(groups, counts.T, strict=True))),
        stations=pd.DataFrame(places | {"Capacity": (people * random.uniform(0.02, 0.07, stations)).astype(int)}),
        vaccines=vaccines.assign(**{"Stock counted": 0}) if is_cut else vaccines,
        deliveries=pd.DataFrame(deliveries, columns=["Week", "Vaccine", "Doses"]),
        groups=pd.DataFrame(
            {"Group": groups, "Priority": range(1, len(groups) + 1), "Willing %": WILLING, "Vaccines": allowed}
        ),
        doses_given=given,
        format_version=2,
        weeks=WEEKS,
        assignment="closest",
        time_limit=2 * seconds,  # the calendar gets half
        **({"max_physicians": physicians} if physicians else {}),
    )


def doses_given(study: vaxloc.Study) -> pd.DataFrame:
    (result,) = vaxloc.solve(study)
    rows, random = result.doses_by_week.query(f"Week <= {WEEKS_OVER}"), np.random.default_rng(0)
    pace = rows["Station"].map({station: random.uniform(0.7, 1) for station in result.staffing["Station"]})
    doses = {name: (rows[name] * pace).astype(int) for name in ("First doses", "Second doses")}
    return rows[["Week", "Station", "Group", "Vaccine"]].assign(**doses)


def with_calendar(study: vaxloc.Study, start: Callable[[], None]) -> Iterator[Answer]:
    yield solved(study, start).waiting


def with_plain_program(study: vaxloc.Study, start: Callable[[], None]) -> Iterator[Answer]:
    tables, settings, rows = study.tables, study.scenarios[0].settings, study.tables.campaign
    start()
    willing = np.floor(tables.regions[[group.column for group in rows.groups]].to_numpy() * WILLING / 100 + 0.5)
    interval, _, _, first_group = np.array(list(VACCINES.values())).T
    horizon, stations = WEEKS + interval.max(), len(willing)
    allowed = np.arange(len(WILLING))[:, None] >= first_group
    week, station, group, vaccine = np.nonzero(np.broadcast_to(allowed, (WEEKS, stations, *allowed.shape)))

    def summed(row: np.ndarray, size: int, weight: np.ndarray | float = 1.0) -> sparse.csr_array:
        return sparse.csr_array((weight * np.ones(len(row)), (row, np.arange(len(row)))), shape=(size, len(row)))

    def both_doses(key: np.ndarray, keys: int) -> sparse.csr_array:
        later = summed((week + interval[vaccine]) * keys + key, horizon * keys, interval[vaccine] > 0)
        return summed(week * keys + key, horizon * keys) + later

    arrivals = np.zeros((horizon, len(VACCINES)))
    for delivery in rows.deliveries:
        arrivals[delivery.week(None) - 1, list(VACCINES).index(delivery.vaccine)] += delivery.doses
    so_far = sparse.kron(np.tri(horizon), sparse.eye_array(len(VACCINES)))
    rules = [
        (so_far @ both_doses(vaccine, len(VACCINES)), arrivals.cumsum(axis=0).ravel()),
        (both_doses(station, stations), np.tile(tables.stations["Capacity"].to_numpy(), horizon)),
        (summed(station * len(WILLING) + group, willing.size), willing.ravel()),
    ]
    if settings.max_physicians:
        doses = settings.max_physicians * settings.vaccinations_per_physician
        rules.append((both_doses(0 * station, 1), np.full(horizon, doses)))
    answer: Answer = ()
    for rank in range(len(WILLING)):
        cost, (left, right) = (week - WEEKS) * (group == rank), zip(*rules, strict=True)
        found = linprog(cost, sparse.vstack(left), np.concatenate(right), method="highs-ipm")
        rules.append((sparse.csr_array(cost[None]), [found.fun * (1 - 1e-9)]))
        waiting = WEEKS * willing[:, rank].sum() + found.fun
        answer += (ObjectiveResult(f"priority {rank + 1}", waiting, waiting, True),)
        yield answer


def gaps_of(found: Run) -> str:
    return " / ".join(f"{100 * (each.value - each.bound) / max(each.value, 1):.2f}" for each in found.objectives)


def row(name: str, ours: Run, peer: Run) -> str:
    gaps = gaps_of(ours)
    more = ">" if peer.ended else ""
    ratio = peer.ended if peer.ended not in ("", "overran") else f"{more}{peer.seconds / ours.seconds:.1f}"
    return (
        f"| {name} | {ours.seconds:.1f} | {ours.megabytes:,.0f} | {gaps or ours.ended} | {len(peer.objectives)} of "
        f"{len(WILLING)} | {more}{peer.seconds:.1f} | {peer.megabytes:,.0f} | {ratio} |"
    )


def row_again(name: str, again: Run, first: Run) -> str:
    gaps, ratio = gaps_of(again) or again.ended, again.seconds / first.seconds
    return f"| {name} | {again.seconds:.1f} | {again.megabytes:,.0f} | {gaps} | {ratio:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stations", type=int, nargs="+", default=[30, 375, 3750])
    parser.add_argument("--physicians", type=int, help="Max physicians; by default there is no limit")
    parser.add_argument("--seconds", type=float, default=30, help="for the calendar, as at the default Time limit")
    parser.add_argument("--peer-seconds", type=float, default=60)
    arguments = parser.parse_args()
    print("| Stations | s | MB | Gap by priority, % | Plain program solves | s | MB | Plain ÷ vaxloc |")
    print("| ---: | ---: | ---: | --- | ---: | ---: | ---: | ---: |")
    again = ["", "| Stations | s | MB | Gap by priority, % | Again ÷ first |", "| --- | ---: | ---: | --- | ---: |"]
    for stations in arguments.stations:
        build = partial(country, stations, arguments.seconds, arguments.physicians)
        ours, peer = (
            run(with_calendar, build, 4 * arguments.seconds),
            run(with_plain_program, build, arguments.peer_seconds),
        )
        print(row(f"{stations:,}", ours, peer), flush=True)
        given = doses_given(build())
        for name, is_cut in (("again", False), ("again, cut", True)):
            found = run(with_calendar, partial(build, given, is_cut=is_cut), 4 * arguments.seconds)
            again.append(row_again(f"{stations:,}, {name}", found, ours))
    print(*again, sep="\n")


if __name__ == "__main__":
    main()
