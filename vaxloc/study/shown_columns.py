"""Columns that results show, and that neither the search nor the fingerprint heeds."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxloc.reading.cells import cell_texts
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.tables import Tables

# No heading has a line break once it is read, so these cannot be a planner's own columns.
POSTCODES, KNOWN_OPENING_COST = "\nPostcode", "\nOpening cost"
_POSTCODE = re.compile(
    r"post.?code|postal|postleitzahl|postnummer|\b(zip|zipcode|plz|cp|cap|cep|npa|pin.?code|eircode)\b"
)


def is_postcode_heading(heading: str) -> bool:
    return bool(_POSTCODE.search(heading.casefold().replace("_", " ")))


def with_shown_columns(tables: Tables, regions: Typed, stations: Typed) -> Tables:
    # A wrong cell stops no plan that does not minimize cost, but it must not be added up as 0.
    prices = np.nan if stations.problems.get("Opening cost") else tables.stations["Opening cost"].fillna(0)
    tables = replace(tables, stations=tables.stations.assign(**{KNOWN_OPENING_COST: prices}))
    for column, heading in regions.table.own_columns().items():
        if is_postcode_heading(heading):
            postcodes = pd.Series(cell_texts(regions.table.cells(column)), dtype=str)
            return replace(tables, regions=tables.regions.assign(**{POSTCODES: postcodes}))
    return tables
