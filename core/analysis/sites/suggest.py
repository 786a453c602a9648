"""Where should I look for a warehouse? Districts, each valued by solving with a DC in it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...geo.distances import great_circle_km
from ...geo.gazetteer import Area, nearest_area, nearest_number
from ...network.changes import as_today, with_settings
from ...network.checks.readiness import missing_parts
from ...network.network import Network
from ...network.places import Place
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...reports.noise import beats
from ...text.faults import Fault, InputError
from ...text.messages import _, msg, some_of
from ..sensitivity.variation import count_faults
from ..study import Study, study_of
from .new_dc import with_sites
from .result import Basis, Centre, Centres, Site, Suggestions
from .screening import districts_around, monthly_costs_alone, monthly_savings, spread_km
from .weber import weber_points

USUAL_SITES, MOST_SITES, MOST_CENTRES = 3, 20, 500
FEWEST_SPARES = 3  # valued beyond those asked for, in case the estimate ranks them wrongly
LEAST_APART_KM, APART_SHARE = 4.0, 0.25  # of the customers' spread; nearer sites are one advice
NAMED_WITHIN_KM = 30.0


def suggest_sites(
    network: Network, count: float = USUAL_SITES, study: Study | None = None
) -> Suggestions:
    """The best districts for one more DC. They are alternatives, so each is valued alone."""
    _check(network, count, MOST_SITES, network.plants)
    wanted = int(count) + max(FEWEST_SPARES, int(count) // 2)
    areas = districts_around(network, wanted)
    if not areas:
        problem = msg("No district or city is known near these customers. Check their coordinates.")
        raise InputError([problem])
    study = study_of(with_sites(network, areas[:1]), study)
    study.expect(4)  # an error in the plan to beat is in every figure, so it gets a quarter
    basis, setting, base = _plan_to_beat(network, study)

    # The estimate needs the lanes of the plan to beat, which may be direct ones.
    everywhere = with_sites(_from_the_plant(setting) if basis == "plant" else setting, areas)
    first = len(setting.dcs)
    if base.found:
        estimates = monthly_savings(everywhere, first, base, may_replace=basis == "best")
    else:
        estimates = np.zeros(len(areas))
    if basis == "plant":  # the new DC will serve everyone, whether or not that pays
        alone = monthly_costs_alone(everywhere, first)
        order = np.argsort(alone, kind="stable")
    else:
        order = np.lexsort((monthly_costs_alone(everywhere, first), -estimates))
    shortlist = _spaced([areas[n] for n in order], wanted, network)
    trials = [with_sites(setting, [area], status="open") for area in shortlist]
    plans = study.solve([Request(trial, start=base if base.found else None) for trial in trials])
    valued = [
        _valued(area, trial, plan, base)
        for area, trial, plan in zip(shortlist, trials, plans, strict=True)
        if plan.found
    ]
    valued.sort(key=lambda site: (not site.customers, site.plan.costs.total))
    shading = _calibrated(dict(zip(areas, estimates.tolist(), strict=True)), valued)
    failure = None if valued else replace(plans[0], reasons=study.reasons(trials[0], plans[0]))
    sites = tuple(valued[: int(count)])
    return Suggestions(network, basis, base, sites, shading, study.proven, failure)


def with_candidate(network: Network, site: Site, rent: float) -> Network:
    """The site as one more DC that could open, on the terms on which it was valued."""
    return with_sites(network, [site.area], rent)


def centres_of_demand(
    network: Network, count: float = USUAL_SITES, study: Study | None = None
) -> Centres:
    """The points with the least load times straight-line distance, whatever stands there."""
    _check(network, count, MOST_CENTRES, ())
    customers = [c for c in network.customers if c.demand and c.point]
    points, loads = [c.point for c in customers if c.point], np.array([c.demand for c in customers])
    found = weber_points(points, loads.tolist(), int(count), (study or Study()).check_stop)
    km = great_circle_km(points, found)
    nearest = km.argmin(axis=1)
    served = np.bincount(nearest, loads, len(found))
    centres = []
    for number, n in enumerate(np.argsort(-served, kind="stable").tolist(), 1):
        name = _("Point {number}", number=number)
        if nearest_number(found[n])[1] <= NAMED_WITHIN_KM:
            name = nearest_area(found[n]).label
        own = np.flatnonzero(nearest == n)
        ids = tuple(customers[k].id for k in own)
        centres.append(Centre(name, found[n], ids, served[n], float(loads[own] @ km[own, n])))
    return Centres(network, tuple(centres))


def _check(network: Network, count: float, most: int, others: Sequence[Place]) -> None:
    faults = [Fault(fault) for fault in count_faults(msg("Number of sites"), count, 1, most)]
    if not network.total_demand:
        faults.append(Fault(msg("Add your customers and their monthly demand."), "customers"))
    places = (*others, *(customer for customer in network.customers if customer.demand))
    if lost := [place.label for place in places if not place.point]:
        problem = msg(
            "To suggest a site, Lumbung must know where {names} are. "
            "Give each an address or coordinates.",
            names=some_of(lost),
        )
        faults.append(Fault(problem))
    if faults:
        raise InputError(faults)


def _from_the_plant(network: Network) -> Network:
    return with_settings(network, direct_delivery=True, min_open=None)


def _ways_to_beat(network: Network) -> Iterator[tuple[Basis, Network, Network]]:
    """In order of preference: the network that a site joins, and the one that it must beat."""
    if today := as_today(network):
        yield "today", today, today
    if network.dcs:
        yield "best", network, network
    elif not today:
        yield "plant", network, _from_the_plant(network)


def _plan_to_beat(network: Network, study: Study) -> tuple[Basis, Network, Plan]:
    for basis, setting, rival in _ways_to_beat(network):
        plan = Plan("infeasible") if missing_parts(rival) else study.solve_one(Request(rival))
        if plan.found:
            return basis, setting, plan
    return basis, setting, plan


def _spaced(areas: list[Area], count: int, network: Network) -> list[Area]:
    """The first that lie well apart, and then the next best if those are too few."""
    apart = max(LEAST_APART_KM, APART_SHARE * spread_km(network))
    chosen: list[Area] = []
    for area in areas:
        away = great_circle_km([area.point], [other.point for other in chosen])
        if len(chosen) < count and away.min(initial=math.inf) >= apart:
            chosen.append(area)
    return [*chosen, *(area for area in areas if area not in chosen)][:count]


def _valued(area: Area, trial: Network, plan: Plan, base: Plan) -> Site:
    flows = [flow for flow in plan.outbound if flow.origin == trial.dcs[-1].id]
    worth = None
    if base.found:
        saving = base.costs.total - plan.costs.total if flows and beats(plan, base) else 0.0
        worth = saving / trial.settings.months_factor
    customers = tuple(flow.destination for flow in flows)
    return Site(area, plan, customers, math.fsum(flow.quantity for flow in flows), worth)


def _calibrated(estimates: dict[Area, float], valued: list[Site]) -> dict[Area, float]:
    """Scaled to agree with the sites that were solved, and never above the best of those."""
    solved = {site.area: site.break_even or 0.0 for site in valued}
    if not any(solved.values()):
        return {}
    scale = sum(solved.values()) / (sum(estimates[area] for area in solved) or math.inf)
    return {a: min(scale * worth, max(solved.values())) for a, worth in estimates.items()} | solved
