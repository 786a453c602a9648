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
    failures_before_shrink: int = 3  # the paper waits for 20, but a node has only 25 iterations
    least_alpha: float = 0.05  # the newest subgradient's weight in the direction
    most_alpha: float = 0.3

    # The first round at the root is short, so that a plan comes early.
    root_rounds: tuple[int, ...] = (15, *[40] * 20)
    root_stall: float = 0.02  # a round that closes less of the gap than this is the last
    node_iterations: int = 25  # a child starts from its parent's multipliers
    least_load_fractionality: float = 0.1  # under this, the primal estimate is mostly noise
    knapsack_cells: int = 1000  # at least; rounding then adds 0.1% of the demand to a capacity
    most_exact_segments: int = 24  # each costs the relaxation a column in every iteration
    covering_seconds: float = 0.5  # only a guess at a set of DCs depends on it

    all_lanes_up_to: int = 1500  # a transportation LP this small is quicker whole than priced
    first_core_size: int = 30  # pieces; most sets of DCs are settled by so few
    core_growth: int = 4  # so that the repeated solves cost little beside the last

    # Exact solves for a better plan get a share of the time, but a small search ends without them.
    improving_share: float = 0.2
    improving_after_seconds: float = 0.3

    # Where many sets cost much the same, or the bound stays poor, HiGHS may do better alone.
    leaves_before_whole_model: int = 50
    poor_gap: float = 0.02
    most_pieces_in_whole_model: int = 20_000  # beyond this it does not get past its root

    seconds_between_reports: float = 1.0  # each is priced and sent to the screen
    least_seconds_to_zero: float = 1.0  # for closing the last 0.01%; too short to be noticed


PARAMS = SearchParams()
