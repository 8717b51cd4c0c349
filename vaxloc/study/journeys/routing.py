"""The one call that readies any study for solving. Without a Roads file it loads nothing."""

from __future__ import annotations

from vaxloc.roads import Watcher, unwatched
from vaxloc.study.study import Study


def routed(study: Study, watcher: Watcher = unwatched) -> Study:
    """With its journeys by road. Raises InputError for a damaged extract, and for places outside it."""
    if study.roads is None or study.tables.by_road is not None:
        return study
    from vaxloc.study.journeys.routes import with_journeys

    return with_journeys(study, watcher)
