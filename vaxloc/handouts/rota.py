"""A station's staff and doses, week by week."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from vaxloc.results.numbers import people
from vaxloc.results.result import MOBILE, Result
from vaxloc.results.weeks import has_second_doses
from vaxloc.text.formats import MISSING, whole
from vaxloc.views.weeks_wording import day_text, group_label


@dataclass(frozen=True)
class Rota:
    headings: list[str]  # of the figures, after the week
    rows: list[
        tuple[int, str, list[str], str]
    ]  # the week, its first day, its figures, and the groups that get first doses
    totals: list[str]
    has_groups: bool
    doses: int
    most_staff: int
    span: str
    busiest: str
    notices: list[str]


class Rotas:
    def __init__(self, result: Result) -> None:
        self.result = result
        self._doses, self._weeks = (table.groupby("Station").indices for table in (result.doses_by_week, result.rota))
        self._vaccines = list(dict.fromkeys(result.doses_by_week["Vaccine"]))
        self._groups = result.by_group["Group"].tolist()
        self._has_second = bool(result.waiting) and has_second_doses(result)

    def of(self, station: str) -> Rota | None:
        if not (result := self.result).waiting:
            return None
        doses = result.doses_by_week.iloc[self._doses.get(station, [])]
        rota = result.rota.iloc[self._weeks.get(station, [])].set_index("Week")
        working = rota.index[rota["Doses"] > 0].tolist()
        weeks = range(1, max(working, default=0) + 1)
        staff = rota["Physicians"].reindex(weeks, fill_value=0)
        columns = {name: given.groupby(doses["Week"]).sum() for name, given in self._columns(doses).items()}
        figures = pd.DataFrame(columns).reindex(weeks).fillna(0)
        totals = [whole(total) for total in figures.sum()]
        if station != MOBILE:
            figures.insert(0, result.settings.staff.heading, staff, allow_duplicates=True)
            totals.insert(0, "")
        called = doses[doses["First doses"] > 0].groupby("Week")["Group"].agg(set).to_dict()
        rows = [
            (
                week,
                day_text(result, week, short=True, first=True),
                [whole(value) if value else MISSING for value in values],
                "; ".join(group_label(name) for name in self._groups if name in called.get(week, ())),
            )
            for week, values in zip(weeks, figures.to_numpy(float).tolist(), strict=True)
        ]
        waiting = int(rota["Still waiting"].iloc[-1]) if len(rota) else 0
        left = f"After week {result.settings.weeks}, {people(waiting)} here will still be without a first dose."
        return Rota(
            list(figures.columns),
            rows,
            totals,
            len(self._groups) > 1,
            int(rota["Doses"].sum()),
            int(staff.max()) if working else 0,
            f"weeks {working[0]} to {working[-1]}" if len(working) > 1 else "".join(f"week {n}" for n in working),
            f"needed first in week {staff.idxmax()}" if working else "",
            [left] * bool(waiting),
        )

    def _columns(self, doses: pd.DataFrame) -> dict[str, pd.Series[int]]:
        """Each vaccine apart, since each has to be delivered."""
        kinds = ("First doses", "Second doses") if self._has_second else ("First doses",)
        if len(self._vaccines) < 2:
            return {kind if self._has_second else "Doses": doses[kind] for kind in kinds}
        columns = {
            f"{vaccine}, {kind.lower()}": doses[kind].where(doses["Vaccine"] == vaccine, 0)
            for vaccine in self._vaccines
            for kind in kinds
        }
        return {name: given for name, given in columns.items() if given.any()}
