"""What if the forecast is wrong? Each option run on the same random futures."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...network.changes import scaled, with_demand, with_open_dcs, with_settings
from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.noise import doubt
from ...text.faults import InputError
from ...text.messages import Message, msg
from ..finding import DCSet
from ..options.alternatives import cheapest_sets
from ..sensitivity.variation import count_faults, range_faults
from ..study import Study, is_slow, study_of, working_dcs
from .result import Risk
from .sampling import Draws, Sample
from .scores import Assumptions, Trial
from .shortage import most_served, operating_cost, serve_what_can_be_served, usual_unit_cost

FEWEST_MONTHS_USUALLY = 12  # one month of lost sales cannot be weighed against a building
LOST_SALE_MULTIPLE = 10
USUAL_OPTIONS = 3
# One future in so many is solved, but no fewer than this: first usually, then on a slow network.
SOLVED_ONE_IN, FEWEST_SOLVED = (20, 60), (50, 16)


@dataclass(frozen=True)
class Forecast:
    """Each future multiplies a customer's demand by a shared trend and by its own variation.

    Both are drawn evenly: the trend from `low` to `high` percent, and the variation within `own`
    percent either way.
    """

    low: float = -5.0
    high: float = 20.0
    own: float = 10.0
    draws: float = 1000
    seed: float = 1

    def faults(self) -> list[Message]:
        faults = range_faults(self.low, self.high, may_be_equal=True)
        if not 0 <= self.own <= 100:
            faults.append(msg("Each customer's own variation must be from 0% to 100%."))
        faults += count_faults(msg("Number of futures"), self.draws, 10, 5000)
        return faults + count_faults(msg("Random seed"), self.seed, 0, 2**32)

    def demands(self, network: Network) -> NDArray[np.float64]:
        """A row for each future. More draws keep the earlier ones."""
        chance = np.random.default_rng(int(self.seed)).random(
            (int(self.draws), 1 + len(network.customers))
        )
        trend = 1 + (self.low + (self.high - self.low) * chance[:, :1]) / 100
        own = 1 + self.own * (2 * chance[:, 1:] - 1) / 100
        demands = np.array([customer.demand for customer in network.customers]) * trend * own
        whole = network.settings.whole_units and not network.by_product  # or pieces are rounded
        return np.asarray(demands.round(0 if whole else 6))


def usual_months(network: Network) -> int:
    return max(network.settings.horizon_months, FEWEST_MONTHS_USUALLY)


def forecast_risk(
    network: Network,
    forecast: Forecast | None = None,
    lost_sale_cost: float | None = None,
    months: float | None = None,
    count: float = USUAL_OPTIONS,
    study: Study | None = None,
) -> Risk:
    """Compares today's `count` cheapest sets of DCs, and the best at each end of the trend.

    Without a `lost_sale_cost` a round figure is assumed, and the result says so.
    """
    forecast, study = forecast or Forecast(), study_of(network, study)
    months = usual_months(network) if months is None else months
    faults = forecast.faults() + count_faults(msg("Months counted"), months, 1, 1200)
    faults += count_faults(msg("Number of options"), count, 1, 10)
    if lost_sale_cost is not None and not 0 <= lost_sale_cost < 1e15:
        faults.append(msg("The cost of a lost sale must be 0 or more, for one unit."))
    if faults:
        raise InputError(faults)

    network = with_settings(network, horizon_months=int(months))
    demands, slow = forecast.demands(network), is_slow(network)
    most = max(FEWEST_SOLVED[slow], len(demands) // SOLVED_ONE_IN[slow])
    sample = Sample(demands.sum(axis=1), most)
    study.expect(int(count) * (len(sample.solved) + 1) + 2)
    sets, unit_cost, today = _options(network, forecast, int(count), study)
    assumed = float(f"{LOST_SALE_MULTIPLE * (unit_cost or 1.0):.1g}")
    price = assumed if lost_sale_cost is None else lost_sale_cost
    terms = Assumptions(forecast.low, forecast.high, forecast.own, price, lost_sale_cost is None)
    ids = [customer.id for customer in network.customers]
    futures = [with_demand(network, dict(zip(ids, demands[n], strict=True))) for n in sample.solved]
    study.expect(len(sets) * len(futures))
    plans = _run_options(sets, futures, max(unit_cost, price / 100), study)

    # A future counts only if every option has a plan for it, so that all face the same ones.
    kept = [n for n in range(len(futures)) if all(plans[dcs][n].found for dcs in sets)]
    if sets and len(kept) < 2:
        return Risk(network, terms, sample, (), False, Plan("unknown"))
    totals = sample.totals.copy()
    totals[sample.solved] = [future.total_demand for future in futures]  # after any rounding up
    if len(kept) < len(futures):
        totals = totals[sample.solved[kept]]
        sample = Sample(np.sort(totals), len(kept))
    trials = (_trial(network, dcs, [plans[dcs][n] for n in kept], totals, sample) for dcs in sets)
    return Risk(network, terms, sample, tuple(trials), study.proven, today)


def _options(
    network: Network, forecast: Forecast, count: int, study: Study
) -> tuple[list[DCSet], float, Plan]:
    """The sets to compare, the usual cost of a unit, and today's answer."""
    cheapest, ending = cheapest_sets(network, count, study)
    ends = [scaled(network, "demand", percent) for percent in (forecast.low, forecast.high)]
    at_ends = study.solve([Request(end) for end in ends])
    solved = [(network, plan) for plan in cheapest]
    solved += [(end, plan) for end, plan in zip(ends, at_ends, strict=True) if plan.found]
    sets = [plan.open_dcs for plan in cheapest]
    sets += [working_dcs(*pair) for pair in solved[len(cheapest) :] if pair[0].total_demand]
    if solved and at_ends[1].status == "infeasible":
        # No set serves the top of the range, so add the one that would come nearest.
        (most,) = serve_what_can_be_served(
            [_free_of_investment(ends[1])], usual_unit_cost(*solved[0]), study
        )
        sets += [working_dcs(_free_of_investment(network), most)] if most.found else []
    unit_cost = usual_unit_cost(*solved[0]) if solved else 0.0
    return list(dict.fromkeys(sets)), unit_cost, (cheapest or [ending or Plan("unknown")])[0]


def _free_of_investment(network: Network) -> Network:
    dcs = (replace(dc, investment=0.0, monthly_cost=0.0) for dc in network.dcs)
    return replace(network, dcs=tuple(dcs))


def _run_options(
    sets: list[DCSet], futures: list[Network], unit_cost: float, study: Study
) -> dict[DCSet, list[Plan]]:
    """Larger sets go first: where one leaves its extra DCs idle, its flows serve a smaller one."""
    plans: dict[DCSet, list[Plan]] = {}
    for dcs in sorted(sets, key=len, reverse=True):
        known = {
            n: plan
            for larger, solved in plans.items()
            if set(dcs) <= set(larger)
            for n, plan in enumerate(solved)
            if plan.status == "optimal" and {flow.origin for flow in plan.outbound} <= set(dcs)
        }
        study.done += len(known)
        left = [n for n in range(len(futures)) if n not in known]
        networks = [with_open_dcs(futures[n], dcs) for n in left]
        served = serve_what_can_be_served(networks, unit_cost, study, hurried=True)
        known.update(zip(left, served, strict=True))
        plans[dcs] = [known[n] for n in range(len(futures))]
    return plans


def _trial(network: Network, dcs: DCSet, plans: list[Plan], totals: Draws, sample: Sample) -> Trial:
    """From the plans of the solved futures. What capacity alone leaves short is never borrowed."""
    investment = math.fsum(network.dc(id).outlay for id in dcs)
    running = math.fsum(network.dc(id).monthly_cost for id in dcs)
    monthly = np.array([operating_cost(plan) - plan.costs.running + running for plan in plans])
    spent = investment + monthly * network.settings.months_factor
    over = (totals - most_served(with_open_dcs(network, dcs))).clip(0)
    besides = np.array([plan.shortfall for plan in plans]) - over[sample.solved]
    unserved = (over + besides[sample.donors]).clip(0)
    return Trial(dcs, spent[sample.donors], unserved, float(np.mean(list(map(doubt, plans)))))
