"""The Stations sheet from a map's buildings."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from vaxloc.base.errors import InputError
from vaxloc.importing.maps.draft import Draft, coordinates
from vaxloc.importing.maps.features import HEALTH_FACILITIES, Feature, degrees
from vaxloc.reading.cells import Cell
from vaxloc.roads.globe import vectors
from vaxloc.study.schema import STATIONS
from vaxloc.text import formats, listing, say, say_n, sentences


def from_sites(draft: Draft, sites: list[Feature], places: list[Feature]) -> list[Feature]:
    """Returns those that the plan may use."""
    if all(site.is_closed for site in sites):
        raise InputError(say("The extract has no open health facility, pharmacy, school or hall. Add --stations FILE."))
    near = [""] * len(sites)
    if places:
        nearest = KDTree(vectors(degrees(places))).query(vectors(degrees(sites)))[1]
        near = [places[at].name for at in np.asarray(nearest)]
    sites = [replace(site, name=_site_name(site, place)) for site, place in zip(sites, near, strict=True)]
    sites.sort(key=lambda site: (site.type not in HEALTH_FACILITIES, site.type, site.name, site.id))
    columns: dict[str, list[Cell]] = {
        "Type": [site.type for site in sites],
        **coordinates(sites),
        "Status": ["closed" if site.is_closed else None for site in sites],
        "Address": [site.address or None for site in sites],
    }
    draft.add_sheet(STATIONS.name, sites, columns)
    tally = Counter(site.type for site in sites)
    types = listing([f"{kind} ({formats.whole(number)})" for kind, number in tally.items()], 9)
    notes = [say("Stations: {n}, of the types {types}.", n=len(sites), types=types)]
    open_types = {site.type for site in sites if not site.is_closed}
    used = [kind for kind in HEALTH_FACILITIES if kind in open_types] or list(tally)
    if open_types - set(used):
        draft.settings["Station type"] = ", ".join(used)
        notes.append(say("Only the health facilities are used until you add the others to Station type."))
    if closed := sum(site.is_closed for site in sites):
        notes.append(
            say_n(
                "The map calls {n} of them out of use, so its Status is closed.",
                "The map calls {n} of them out of use, so their Status is closed.",
                closed,
            )
        )
    notes.append(say("Check which are open and fit, and fill in what they can take."))
    draft.notes.append(sentences(*notes))
    draft.credits.append(say("Stations: OpenStreetMap."))
    draft.caveats.append(say("The stations are as a map has them, which cannot tell whether they are open and fit."))
    return [site for site in sites if site.type in used and not site.is_closed]


def _site_name(site: Feature, near: str) -> str:
    if site.name:
        return site.name
    if near:
        return say("Unnamed {type} near {place}", type=site.type, place=near)
    return say("Unnamed {type}", type=site.type)
