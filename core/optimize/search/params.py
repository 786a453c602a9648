"""The search's tuning constants. They change its speed, never the truth of a bound."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SearchParams:
    # Up to this size HiGHS alone is quicker than setting up a relaxation.
    tiny_lanes: int = 40
    tiny_pieces: int = 200
    tiny_seconds: float = 2.0

    # The volume algorithm. The step factor starts small because the first multipliers are good,
    # and a later run lifts it again so that it cannot die out.
    first_step_factor: float = 0.1
    least_step_factor: float = 0.02
    most_step_factor: float = 2.0
    step_growth: float = 1.2
    step_shrink: float = 0.66
    failures_before_shrink: int = 3  # the paper waits for 20, which is all that a node has
    least_alpha: float = 0.05  # the newest subgradient's weight in the direction
    most_alpha: float = 0.3

    # The first round at the root is short, so that a plan comes early.
    root_rounds: tuple[int, ...] = (15, *[40] * 20)
    root_stall: float = 0.02  # a round that closes less of the gap than this is the last
    node_iterations: int = 20  # a child starts from its parent's multipliers
    least_load_fractionality: float = 0.1  # under this, the primal estimate is mostly noise
    knapsack_cells: int = 1000  # at least; rounding then adds 0.1% of the demand to a capacity
    most_items_to_enumerate: int = 12  # one product of matrices is then quicker than the table
    least_items_for_a_core: int = 20  # a smaller knapsack is solved sooner than it is reduced
    most_exact_segments: int = 24  # each costs the relaxation a column in every iteration
    covering_seconds: float = 0.5  # only a guess at a set of DCs depends on it

    all_lanes_up_to: int = 1500  # a transportation LP this small is quicker whole than priced
    least_lanes_to_screen: int = 5000  # a larger one costs several times a Lagrangian bound
    first_core_size: int = 30  # pieces; most sets of DCs are settled by so few
    whole_core_size: int = 120  # with single sourcing, where a piece is one binary and no more
    core_growth: int = 4  # so that the repeated solves cost little beside the last

    # Tabu search for whole customers. One move compares all pairs of those that may move.
    most_customers_to_move: int = 80
    packing_moves: int = 100
    moves_at_rest: int = 3  # so that a move is not undone at once
    first_penalty: float = 0.5  # a unit of overload, against the usual cost of moving a unit
    penalty_growth: float = 1.5

    # Exact solves for a better plan get a share of the time, but a small search ends without them.
    improving_share: float = 0.2
    improving_after_seconds: float = 0.3

    # Where many sets cost much the same, or the bound stays poor, HiGHS may do better alone.
    leaves_before_whole_model: int = 50
    poor_gap: float = 0.02
    most_pieces_in_whole_model: int = 20_000  # beyond this it does not get past its root

    # The volume algorithm looks only at a DC's best customers, this many times what it can hold.
    likely_lanes_factor: float = 2.5
    least_lanes_to_narrow: int = 15_000  # under this, choosing them costs what it saves

    # Neighbourhoods of the best plan pay where the whole tree is too wide to get deep.
    least_dcs_for_neighbourhoods: int = 25
    neighbourhood_sizes: tuple[int, int] = (4, 10)  # open DCs that are set free: from, and under
    shut_for_each_open: int = 2  # more make the small trees as slow as the whole
    neighbourhood_nodes: int = 20  # its best set is nearly always among so many
    dcs_for_equal_share: int = 55  # with so many, they start with as much time as the tree

    # The tree has the first moments to itself, since it ends most small searches in them. After
    # that the method with the weaker bound keeps a minor share, in case it overtakes.
    alone_seconds: float = 0.3
    minor_share: float = 0.1
    narrow_gap: float = 0.002  # the tree closes a smaller one sooner alone
    wide_gap: float = 0.015  # plain discounts seldom leave more after the root
    plain_seconds: float = 2.0  # without trucks or products, a wide gap may close by then
    trial_nodes: int = 100  # branch and price may need so many to overtake the tree
    root_seconds: float = 4e-7  # its root takes about this, times DCs, times customers squared
    most_pieces_for_patterns: int = 400_000  # beyond this the root alone takes a minute
    most_threads: int = 2  # half of the work needs the interpreter's lock, so more gain nothing
    switch_seconds: float = 2e-4  # how long a callback from HiGHS may wait for that lock
    idle_seconds: float = 0.005

    # Branch and price. A customer gets the most cells that keep one pricing to some 10 ms.
    most_cells: tuple[int, ...] = (40, 24, 12, 6, 3)
    most_pricing_work: int = 2_000_000  # DCs times the sum of the customers' squared cells
    breaks_tried_as_steps: int = 8  # the commonest; a tariff seldom has more
    most_truck_steps: int = 200  # with more trucks, one part load hardly matters
    artificial_customers: float = 1000  # an artificial column costs as much as so many
    least_link_violation: float = 1e-3  # smaller ones add rows and no bound
    columns_per_customer: int = 4  # kept in the master; more slow every solve
    most_pricing_rounds: int = 300  # only cycling takes more
    pricing_tolerance: float = 0.02  # of the gap; the last columns add next to nothing
    tolerance_with_products: float = 0.2  # where a closer bound makes the master much larger
    most_customers_with_flows: int = 15  # each adds dozens of lasting rows and columns
    first_pseudocosts: tuple[float, ...] = (0.2, 0.3, 0.3, 1.0)  # DC, delivery, supply, load
    largest_error: float = 0.02  # of the objective; beyond it, size predicts no gain
    open_when_diving: float = 0.3  # a DC opened in doubt costs less than one closed in doubt
    plunge_share: float = 0.1  # of the gap, by which a child may trail the best node
    surprise: float = 0.3  # a dive tries the other child if one costs this share of the error
    diving_share: float = 1.0  # of the time, beside the tree's 1; it falls as dives find nothing
    whole_patterns: int = 3  # DCs that HiGHS may give each customer to, when it packs the trucks
    packing_share: float = 0.3  # of the time so far, for each such turn
    most_packing_seconds: float = 6.0  # it then seldom finds more
    least_repair_seconds: float = 1.0

    seconds_between_reports: float = 1.0  # each is priced and sent to the screen
    least_seconds_to_zero: float = 1.0  # for closing the last 0.01%; too short to be noticed


PARAMS = SearchParams()
