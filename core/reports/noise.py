"""Telling a real difference between two plans from the luck of a search that has no proof."""

import math

from ..optimize.plan import Plan

ROUNDING = 1e-10  # relative: costs this close are equal
SEARCH_NOISE = 0.005  # of the freight; what the search is tuned to stay within
QUIET_STOPS = 50  # beyond this, routing gets noisier by the square root of the stops


def cheaper(cost: float, than: float) -> bool:
    return cost < than - ROUNDING * abs(than) - 1e-9


def doubt(plan: Plan) -> float:
    """How much of this plan's total a longer search might well take off.

    This is a judgement and not a bound: a weak bound would make every choice too close to call.
    """
    if plan.proven:
        return 0.0
    unproven = math.inf if plan.bound is None else plan.costs.total - plan.bound
    stops = sum(len(trip.stops) for trip in plan.rounds)
    share = SEARCH_NOISE * math.sqrt(max(1.0, stops / QUIET_STOPS))
    return max(0.0, min(unproven, share * plan.costs.freight * plan.costs.months_factor))


def beats(plan: Plan, other: Plan) -> bool:
    """True if `plan` is cheaper by more than rounding or the search's luck could explain."""
    if not (plan.found and other.found):
        return plan.found
    return cheaper(plan.costs.total, other.costs.total - doubt(other))


def too_close(first: Plan, second: Plan) -> bool:
    """True if the search cannot say which is cheaper. Proven plans may tie, but are never close."""
    if not (first.found and second.found) or (first.proven and second.proven):
        return False
    return not (beats(first, second) or beats(second, first))
