"""The Items that a plan has nothing to count for."""

from __future__ import annotations

from collections.abc import Iterator

from vaxloc.results.findings import Audience, Finding, Severity
from vaxloc.results.orders import container_sizes, orders_of
from vaxloc.results.result import Result, table_of
from vaxloc.results.tables import ITEMS
from vaxloc.results.work import work_of
from vaxloc.text import Few, Message

NOT_COUNTED = "items not counted"  # not for the catalogue
_MOST_NAMED = 8


def items_not_counted(result: Result) -> Iterator[Finding]:
    if not len(items := table_of(result, ITEMS)):
        return

    def per(*units: str) -> Few | None:
        names = items["Item"][items["Per"].isin(units)].tolist()
        return Few(names[:_MOST_NAMED], len(names)) if names else None

    said = []
    if not work_of(result)["Mobile"].any():
        if names := per("team", "team day", "team km"):
            said.append(Message("No mobile team works in this plan, so nothing is counted for {items}.", items=names))
    elif not result.settings.routes_teams and (names := per("team day", "team km")):
        message = Message(
            "The mobile teams' days and routes are not planned, so nothing is counted for {items}. To count such an "
            "item, set Per to team, and Quantity to what one team needs in all.",
            items=names,
        )
        said.append(message)
    if names := per("container"):
        sizes = container_sizes(result)
        if not sizes:
            message = Message(
                "The size of a container is not given, so nothing is counted for {items}. Fill in Doses per container.",
                items=names,
            )
            said.append(message)
        elif lacking := sorted(set(orders_of(result)["Vaccine"]) - set(sizes)):
            message = Message(
                "No size of container is given for {vaccines}, so those doses do not count for {items}. Fill in Doses "
                "per container on the sheet Vaccines.",
                vaccines=Few(lacking[:_MOST_NAMED], len(lacking)),
                items=names,
            )
            said.append(message)
    yield from (Finding.of(NOT_COUNTED, Severity.WARNING, each, audience=Audience.PLANNER) for each in said)
