"""Warnings about rows of Regions and Stations that are valid, and yet probably mean something else."""

from __future__ import annotations

import math

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.reading.layout.rows import NAMED_TOTAL, SUMMARY
from vaxloc.reading.names import fold, key
from vaxloc.reading.vocabulary import words
from vaxloc.text import say, say_n


def note_subtotals(typed: Typed, amount: str, log: InputLog) -> None:
    """Those that have an ID and a name, and so could not be skipped: Total North, North, or Average."""
    frame = typed.frame
    values, states = np.nan_to_num(frame[amount].to_numpy()), frame["State"].to_numpy()
    of_state = {
        fold(str(state)): float(total) for state, total in frame.groupby("State")[amount].sum().items() if state
    }
    sizes = {fold(str(state)): count for state, count in frame["State"].value_counts().items()}
    unplaced, found = frame["Latitude"].isna().to_numpy(), []
    ids, names = frame["ID"].tolist(), frame["Name"].tolist()
    for position in np.flatnonzero(values).tolist():
        labels, own = (ids[position], names[position]), fold(states[position])
        is_named = any(NAMED_TOTAL.fullmatch(label[:200]) or SUMMARY.fullmatch(label) for label in labels)
        state = next((name for name in map(fold, labels) if name in of_state), own if is_named else "")
        others = of_state.get(state, 0) - values[position] * (own == state)
        adds_up = sizes.get(state, 0) - (own == state) > 1 and math.isclose(others, values[position])
        if adds_up or (is_named and unplaced[position]):
            found.append(position)
    if found:
        message = say_n(
            "{names} looks like a total or an average, but is read as a place. If it is none, delete the row.",
            "{names} look like totals or averages, but are read as places. If they are none, delete the rows.",
            len(found),
            names=[quoted(ids[position]) for position in found],
        )
        log.notes.append(typed.problem("ID", found[0], message, "total"))


def note_repeated_regions(regions: Typed, log: InputLog) -> None:
    """A row that was pasted twice and numbered anew counts its people twice."""
    alike = regions.frame[["Name", "Population", "Demand", "Latitude", "Longitude"]]
    is_telling = (alike["Name"] != "") & alike["Latitude"].notna() & (alike[["Population", "Demand"]] > 0).any(axis=1)
    if len(found := np.flatnonzero(alike.duplicated() & is_telling)):
        message = say_n(
            "{names} has the name, the people and the coordinates of an earlier row. If it is the same region, delete "
            "one row.",
            "{names} each have the name, the people and the coordinates of an earlier row. Keep one row for each "
            "region.",
            len(found),
            names=[quoted(name) for name in regions.frame["ID"].to_numpy()[found]],
        )
        log.notes.append(regions.problem("ID", int(found[0]), message, "twice"))


def note_alike_types(stations: Typed, log: InputLog) -> None:
    """The setting Station type would leave out the halls that are typed as "halls"."""
    types: list[str] = stations.frame["Type"].tolist()
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(types):
        stem = key(text.removesuffix("s")) if text.rstrip(".")[-1:].isalpha() else text
        if (earlier := spellings.setdefault(stem, text)) != text:
            names = [quoted(earlier), quoted(text)]
            message = say("{names} count as different types. If they are one, spell them alike.", names=names)
            log.notes.append(stations.problem("Type", types.index(text), message, "type"))


def note_ditto_marks(typed: Typed, log: InputLog) -> None:
    for name in (name for name in ("State", "Type") if name in typed.table.columns):
        if len(found := np.flatnonzero(typed.frame[name].str.lower().isin(words("rows")["ditto"]))):
            message = say(
                "{text} is read as a {column} of its own. If it means the one above, type that in each row.",
                text=quoted(typed.frame[name].iloc[found[0]]),
                column=name,
            )
            log.notes.append(typed.problem(name, int(found[0]), message, "ditto"))
