"""The search's settings. Effort is counted in iterations and nodes, never in seconds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Params:
    """A margin is a share of what the deliveries cost, and a heat is in costs of one stop."""

    most_enumerated: int = 2500  # rounds; HiGHS proves a choice among this many in a second
    most_groups: int = 60  # of customers, when sets of DCs are ranked
    most_sets: int = 10
    most_raced: int = 4000  # sets times customers
    estimate_margin: float = 0.03  # the estimate's error between sets, with many rounds
    stages: tuple[tuple[int, float], ...] = ((6, 0.04), (20, 0.015))  # iterations a stop, margin
    cycle_iterations: int = 40  # for each stop, in each of a cycle's two walks
    most_cycles: int = 16
    most_iterations: int = 140_000  # in all cycles, so that a search ends by itself in a minute
    patience: int = 6  # cycles without a gain; fewer stops need fewer
    heats: tuple[float, float] = (0.15, 0.4)  # one walk stays near the best plan, one leaves it
    last_heat: float = 0.02
    most_stops_together: int = 220  # an iteration's cost grows with them, and its gain does not
    neighbours: int = 15
    most_removed: int = 15  # stops in one perturbation
    columns_kept: int = 700  # from each walk, for set partitioning
    most_columns: int = 1600
    nodes: int = 100  # of branch and bound; later nodes seldom improve on the start
    most_carrier_pieces: int = 2000  # beyond this a customer keeps only its cheapest lanes
    seed: int = 1


FRESH = Params()
# A neighbour's rounds are nearly right already, and analyses ask for hundreds of such solves.
WARM = Params(
    most_sets=3,
    stages=((6, 0.015),),
    cycle_iterations=15,
    patience=1,
    columns_kept=150,
)
