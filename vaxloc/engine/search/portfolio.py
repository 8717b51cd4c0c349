"""The methods, and when each has its turn."""

from __future__ import annotations

from dataclasses import dataclass

from vaxloc.engine.bounds.benders import BENDERS
from vaxloc.engine.bounds.branch_and_bound import BRANCH_AND_BOUND
from vaxloc.engine.bounds.capacitated_cover import CAPACITATED_COVER
from vaxloc.engine.bounds.counting import COUNTING
from vaxloc.engine.bounds.lagrangian import LAGRANGIAN
from vaxloc.engine.bounds.maximal_covering import MAXIMAL_COVERING
from vaxloc.engine.bounds.set_cover import SET_COVER
from vaxloc.engine.bounds.transportation import TRANSPORTATION
from vaxloc.engine.bounds.whole_program import SMALL_PROGRAM, WHOLE_PROGRAM
from vaxloc.engine.heuristics.annealing import ANNEALING
from vaxloc.engine.heuristics.covering import COVERING
from vaxloc.engine.heuristics.descent import DESCENT
from vaxloc.engine.heuristics.embedded import EMBEDDED_PROOF, EMBEDDED_SEARCH
from vaxloc.engine.heuristics.greedy_service import GREEDY_SERVICE
from vaxloc.engine.heuristics.interchange import INTERCHANGE
from vaxloc.engine.heuristics.location_allocation import LOCATION_ALLOCATION
from vaxloc.engine.heuristics.neighbourhoods import NEIGHBOURHOODS
from vaxloc.engine.heuristics.packing import PACKING
from vaxloc.engine.heuristics.priced_maxima import PRICED_MAXIMA
from vaxloc.engine.heuristics.reaching import REACHING
from vaxloc.engine.heuristics.regrouping import REGROUPING
from vaxloc.engine.heuristics.repair import REPAIR
from vaxloc.engine.heuristics.rerouting import REROUTING
from vaxloc.engine.heuristics.single_source import SINGLE_SOURCE
from vaxloc.engine.heuristics.staffing import STAFFING
from vaxloc.engine.interface.method import Method
from vaxloc.engine.search.bisection import BISECTION


@dataclass(frozen=True)
class Portfolio:
    presolve: tuple[Method, ...] = ()  # always, to the end
    opening: tuple[Method, ...] = ()  # one step each
    bounds: tuple[Method, ...] = ()  # in this order, each until it ends or has had its share of the time
    heuristics: tuple[Method, ...] = ()  # in turns; more time goes to those that succeed

    @property
    def methods(self) -> tuple[Method, ...]:
        return tuple(dict.fromkeys((*self.presolve, *self.opening, *self.bounds, *self.heuristics)))


PORTFOLIO = Portfolio(
    presolve=(COUNTING, TRANSPORTATION),
    opening=(
        REROUTING,
        SMALL_PROGRAM,
        GREEDY_SERVICE,
        REACHING,
        EMBEDDED_SEARCH,
        COVERING,
        PACKING,
        INTERCHANGE,
        DESCENT,
        LOCATION_ALLOCATION,
        ANNEALING,
        LAGRANGIAN,
        STAFFING,
        SINGLE_SOURCE,
        REGROUPING,
        REPAIR,
        BISECTION,
    ),
    bounds=(
        SET_COVER,
        CAPACITATED_COVER,
        LAGRANGIAN,
        BRANCH_AND_BOUND,
        MAXIMAL_COVERING,
        BENDERS,
        BISECTION,
        EMBEDDED_PROOF,
        WHOLE_PROGRAM,
    ),
    heuristics=(
        COVERING,
        INTERCHANGE,
        DESCENT,
        LOCATION_ALLOCATION,
        ANNEALING,
        STAFFING,
        SINGLE_SOURCE,
        REGROUPING,
        REACHING,
        EMBEDDED_SEARCH,
        NEIGHBOURHOODS,
        REPAIR,
        PRICED_MAXIMA,
    ),
)
