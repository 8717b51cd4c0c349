"""The areas that get far less than the rest."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxloc.engine.model.objectives import LEAST_SHARE_SERVED
from vaxloc.planning.places import area_name, few
from vaxloc.results.areas import NO_AREA, by_area
from vaxloc.results.figures import NO_STATE, texts
from vaxloc.results.findings import Finding, Severity
from vaxloc.results.result import Reason, Result
from vaxloc.text import Message

_FAR_BEHIND = 0.75  # of the share served everywhere else


def far_behind(result: Result) -> Iterator[Finding]:
    column, blank = ("Area", NO_AREA) if "Area" in result.regions else ("State", NO_STATE)
    if not (len(result.unserved) and texts(result.regions[column]).any()):
        return
    table = by_area(result).dropna(subset="Share served").sort_values(["Share served", "People"], kind="stable")
    served, demand = table["People"].astype(float), (table["People"] + table["Unserved"]).astype(float)
    elsewhere = (served.sum() - served) / (demand.sum() - demand).where(demand < demand.sum())
    if (behind := table[table["Share served"] < _FAR_BEHIND * elsewhere]).empty:
        return

    def with_share(row: int) -> Message:
        area, share = behind[["Area", "Share served"]].iloc[row]
        return Message("{area} ({share:percent})", area=area_name(result.settings, area), share=share)

    areas, others = few(np.arange(len(behind)), with_share), served.drop(behind.index).sum()
    others /= demand.drop(behind.index).sum()
    fact = Message("Far fewer are served in {areas} than elsewhere ({others:percent}).", others=others, areas=areas)
    advice = None
    if _could_be_fairer(result, behind):
        advice = Message('The objective "least share served" evens this out, as far as the stations allow.')
    is_behind = result.regions[column].replace("", blank).isin(behind["Area"])
    regions = result.regions["ID"][is_behind & result.regions["ID"].isin(result.unserved["Region"])]
    yield Finding.of("far behind", Severity.SERIOUS, fact, advice, people=behind["Unserved"].sum(), regions=regions)


def _could_be_fairer(result: Result, behind: pd.DataFrame) -> bool:
    if LEAST_SHARE_SERVED.name in dict(result.settings.objectives) or result.status == "evaluated":
        return False
    stranded = replace(result, unserved=result.unserved[result.unserved["Reason"] == Reason.NONE_IN_REACH])
    unreachable = by_area(stranded).set_index("Area")["Unserved"].reindex(behind["Area"]).sum()
    return bool(result.settings.has_teams or result.settings.routes_teams or unreachable < behind["Unserved"].sum())
