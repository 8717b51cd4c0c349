"""The constants that tune the search. None of them bears on whether a plan is valid or a bound holds.

Work is counted in entries read (100 to 400 million a second), so that a step takes the same course on any machine.
A heat is a starting temperature, as a share of what the comment beside it names.
"""

from __future__ import annotations

from dataclasses import dataclass

# The longest list of pairs that is ever built.
MOST_PAIRS = 4_500_000
# The most pairs that one minimum-cost flow gets by lengthening its lists; it cannot be interrupted.
FLOW_PAIRS = 500_000
# The pairs of a maximum flow under shortage, unless the regions need more to find room.
SERVING_PAIRS = 150_000
# A cautious guess at a flow's time, so that none is begun that would end far past the limit.
FLOW_SECONDS_PER_PAIR = 5e-6
# The same for pricing the pairs that a flow's lists leave off.
PRICING_SECONDS_PER_PAIR = 3e-8
# How often a flow to given stations may lengthen its lists.
REROUTING_ROUNDS = 4
# There, the weight of a journey that an earlier objective counts: so heavy that no detour outweighs it.
OVERRIDING = 1e4
# The nearest stations that such a list starts with.
FIRST_LIST = 5
# The most pairs that a restriction's rows may name one by one, for the people beyond some distances.
SUMMED_PAIRS = 400_000
# Stations with unlike fees are listed in so many classes at most.
FEE_CLASSES = 4
# The nearest stations that a region may go to when a flow is rounded to whole regions.
ROUNDING_LIST = 30
# Beyond this, methods that compare all stations with each other are too slow.
MANY_STATIONS = 3000


@dataclass(frozen=True)
class Timing:
    """Shares are of the time that is left."""

    objective_share: float = 0.6  # for an objective while others wait
    bound_share: float = 0.15  # for a bound, before the next in the portfolio has its turn
    closing: float = 0.6  # a bound that leaves this much of the gap earns that share anew
    probe_share: float = 0.3  # for one question of a bisection
    head_start: float = 0.25  # on one core, the most that the heuristics use before the bounds begin
    patience: int = 2  # fruitless steps of each heuristic that end the head start sooner
    restart_gap: float = 0.5  # a young proof restarts when a better plan leaves this much of its gap
    lone_proof_share: float = 0.75  # on one core, for a solver that cannot pause
    grace: float = 1.0  # seconds past the limit for shortening the final plan's journeys
    memory: float = 0.3  # how much of a heuristic's time before its last success still counts against it
    proposals: int = 12  # choices of stations that are kept from each method
    drafts: int = 4  # plans that are kept to be mended
    start_share: float = 0.25  # for repairing the plans that a search starts from


@dataclass(frozen=True)
class Lists:
    """How many candidate stations each region has on its list."""

    open_stations: int = 6  # enough to hold so many open ones
    extra: int = 8
    most_pairs: int = 2_500_000
    drift: float = 1.6  # lists are made anew once the number of open stations has changed by this factor
    limit_weights: tuple[float, ...] = (20, 3, 100, 1)  # for an earlier objective's journeys, in turn


@dataclass(frozen=True)
class Cycles:
    """An annealing run cools in stages. Each cycle has more work than the last."""

    stages: int = 20
    cooling: float = 0.03  # the last temperature, as a share of the first
    growth: float = 1.6
    most_first_work: int = 150_000_000
    most_work: int = 800_000_000  # also the yardstick for the steps of methods that do not anneal
    proposal_share: float = 0.5  # cycles that start from a new proposal, and not from the best stations
    retry_share: float = 0.7  # cycles that make a plan of a proposal, and do not polish the incumbent


@dataclass(frozen=True)
class Interchange:
    first_work: int = 150  # per listed pair
    heats: tuple[float, ...] = (0.04, 0.02, 0.06, 0.1)  # what closing an average station would cost
    first_cover_work: int = 1500  # per entry of a set cover
    breadth: int = 16  # candidates compared in one step, where there are rows to cover
    tabu: int = 3  # steps for which a moved station may have to rest
    weight_step: float = 0.05  # the same unit as the heats
    weight_kept: float = 0.98  # at each step with all rows covered


@dataclass(frozen=True)
class Annealing:
    first_work: int = 1000  # per listed pair
    heats: tuple[float, ...] = (0.05, 0.15, 0.02, 0.4)  # what an average station and its people's detours cost
    window: int = 20  # open stations
    window_work: float = 2.5  # times its share of the first work
    window_cycles: int = 5  # all but one of so many
    coarse_pairs: int = 20_000  # with more, regions merge that are not quite alike
    staff_heats: tuple[float, ...] = (0.05, 0.15)  # what the detours of one physician's people cost
    count_heats: tuple[float, ...] = (0.003, 0.1, 0.02)  # leaving a station's or a physician's people unserved
    penalty_step: float = 0.08  # for an unserved region, in the unit of the heats
    penalty_shares: tuple[float, ...] = (1, 0.1, 0.3)  # of the least penalty, cycle by cycle
    staff_penalty_step: float = 0.2  # where physicians move, in a physician's load of unserved people
    staff_hardness: float = 30  # there, the least penalty over its usual size
    staff_work: int = 3000  # there, the first work per pair of open stations
    penalty_kept: float = 0.9  # at each change with everyone served
    period: int = 40  # moves between changes of the penalties
    staff_period: int = 10  # the same, while physicians move and people go unserved
    near_share: float = 0.8  # moves of a station to a place nearby
    staff_near_share: float = 0.97  # moves of a physician to a neighbour
    resize_share: float = 0.2  # moves that add or drop
    station_share: float = 0.3  # moves of stations, where physicians move too
    release_share: float = 0.4  # failed attempts at a count of physicians after which stations move too
    most_stations: int = 300  # with more open, location-allocation comes first
    packing_repairs: int = 8  # of its start, where a flow leaves regions short
    least_gain: float = 0.0005  # of the value, for that to go on


@dataclass(frozen=True)
class SingleSource:
    first_moves: int = 2000  # per region
    most_moves: int = 10_000_000
    heats: tuple[float, ...] = (0.3, 0.1)  # an average region's journey
    near: int = 8  # open stations that a region may shift to
    staff_share: float = 0.01  # moves of a physician
    relocation_share: float = 0.01  # moves of a station with all its regions
    moving_share: float = 0.5  # cycles in which a proposal's stations may move
    rise: float = 1.02  # of a station's penalty while it breaks a bound
    broken: float = 1  # about how many stations do so at a time; the penalties of the rest decay to match
    most_cells: int = 10_000_000  # regions times open stations


@dataclass(frozen=True)
class Regrouping:
    most_members: int = 30  # regions at an average station
    first_work: int = 100_000  # per region
    most_work: int = 2_000_000_000
    growth: float = 3.0  # of the work, from cycle to cycle
    heats: tuple[float, ...] = (0.3,)  # an average region's detour
    cooling: float = 0.1
    neighbours: int = 3  # the most stations that give up regions in one move
    taken: int = 8  # about the most that each gives up
    price_step: float = 0.1  # of the temperature, for each region's turn


@dataclass(frozen=True)
class Neighbourhoods:
    first_stations: int = 3  # set free at once
    first_pairs: int = 2000
    growth: float = 1.3  # of both, after a round of the map without gain
    most_pairs: int = 20_000
    nodes: int = 40  # of the solver's tree, for each window


@dataclass(frozen=True)
class Shortage:
    most_pairs: int = 600_000  # that the greedy choice lists, or that count toward the time below
    seconds_per_pair: float = 5e-5  # for the first search of a classic problem that stands for it
    least_seconds: float = 0.05
    growth: float = 2.0
    most_slice: float = 0.25  # of the time that is left
    share_steps: tuple[float, ...] = (0.3, 0.1, 0.2, 0.05, 0.4, 0.02)  # of the gap, by which the least share is raised
    freed_regions: int = 300  # with people left out or visited, in one window


@dataclass(frozen=True)
class Repair:
    first_stations: int = 2  # set free around each breach
    breadth: int = 5  # open stations on a region's list, and as many of any kind
    nodes: int = 20  # of the solver's tree; these three grow as a window widens
    rim: int = 4  # how much wider a window is than its inner part
    gap: float = 0.002
    window_share: float = 0.15  # of the time left
    turn_share: float = 0.4  # the same, for one draft before other methods have a turn
    first_pairs: int = 800  # up to which a window takes on more breaches
    most_pairs: int = 20_000
    start_gap: float = 0.02  # in the people whom the repair of a start moves
    moved_share: float = 0.05  # of all people; it goes on while it may be moving so many needlessly


@dataclass(frozen=True)
class PricedMaxima:
    largest_step: float = 0.7  # of a price's logarithm
    smallest_step: float = 0.03
    step_growth: float = 1.1  # while it does not turn
    most_price: float = 100  # for a whole maximum, in times the goal's value
    near: float = 0.015  # of the priced maxima; stations whose plan misses them by more are not worth a program
    nodes: int = 20  # of that program's tree


@dataclass(frozen=True)
class Subgradient:
    steps: int = 200  # between two reports
    pace: float = 0.2  # the first step, as a share of the way to the best plan's value
    resumed_pace: float = 0.01  # the same, from earlier multipliers
    least_pace: float = 0.0005
    least_progress: float = 0.005  # of the gap between two reports, for the ascent to go on
    worth_fixing: float = 0.8  # the most pairs that a fixing leaves, as a share
    least_aim: float = 0.001  # of the bound, how far above it steps aim at least
    memory: float = 0.96  # the last direction's share in the next
    patience: int = 25  # fruitless steps before the pace slows
    node_steps: int = 60  # these four hold at each node of the tree
    node_pace: float = 0.3
    node_memory: float = 0.9
    node_patience: int = 5
    tree_gap: float = 0.04  # no tree closes a wider one
    tree_stations: int = 40  # with more open, a tree has too many equal branches
    tree_cells: int = 50_000_000  # multipliers that its open nodes may hold


@dataclass(frozen=True)
class Programs:
    """Sizes are in pairs, after like regions have merged."""

    small: int = 400  # solved before any heuristic
    small_nodes: int = 500
    large: int = 10_000  # beyond this, Benders' master goes first
    pairs_per_second: int = 1000  # of the time limit, for the whole program to be tried
    most_pairs: int = 120_000
    seconds_per_pair: float = 2e-4  # a hopeful guess at its proof
    flow_seconds_per_pair: float = 1e-5  # in its place for flows within bounds, where branch and bound seldom wins
    close_gap: float = 0.015  # within which the solver's cuts alone often end the proof
    depths: tuple[float, ...] = (2, 5)  # of its short lists in turn, in open stations beyond a region's price
    most_covering_pairs: int = 200_000  # within the coverage distance
    zones: int = 14  # of the master, each with cuts of its own; few keep its nodes quick
    crowded_zones: int = 96  # the same where room or a limit on journeys takes many rounds of cuts
    cut_rounds: int = 60
    few_stations: int = 20  # open; with a wide gap, the master then goes before the whole program
    settled_stations: int = 40  # with more open, too many choices are nearly as good to settle each
    limit_weight: float = 2  # of an earlier objective's journeys, in the cuts that join it to the present one
    large_share: float = 0.2  # of a usual capacity; the master itself sends a whole region that has more people
    large_pairs: int = 400  # the most that it does so with
    toward_core: tuple[float, ...] = (0, 0.1, 0.3, 0.6)  # Hall's rows are sought this far from the relaxation, inward
    core_memory: float = 0.8  # that inner point's share in the next


@dataclass(frozen=True)
class Parameters:
    timing: Timing = Timing()
    lists: Lists = Lists()
    cycles: Cycles = Cycles()
    interchange: Interchange = Interchange()
    annealing: Annealing = Annealing()
    single_source: SingleSource = SingleSource()
    regrouping: Regrouping = Regrouping()
    neighbourhoods: Neighbourhoods = Neighbourhoods()
    shortage: Shortage = Shortage()
    repair: Repair = Repair()
    priced_maxima: PricedMaxima = PricedMaxima()
    subgradient: Subgradient = Subgradient()
    programs: Programs = Programs()
