"""When should I build? Which DC opens in which year, as demand grows."""

import math
from dataclasses import replace

from ...network.changes import with_open_dcs, with_settings
from ...network.network import Network
from ...optimize.plan import Plan
from ...optimize.request import Request
from ...text.faults import InputError
from ...text.messages import Message, msg
from ..sensitivity.variation import HIGHEST_CHANGE, change, count_faults
from ..study import Study, idle_dcs, study_of
from .result import Schedule
from .search import TimetableSearch
from .years import Years

USUAL_YEARS, USUAL_GROWTH, USUAL_DISCOUNT = 5, 5.0, 10.0
MOST_YEARS = 50


def schedule(
    network: Network,
    years: float = USUAL_YEARS,
    growth: float = USUAL_GROWTH,
    discount: float | None = None,
    budget: float | None = None,
    study: Study | None = None,
) -> Schedule:
    """`discount` is in percent a year, by default the network's. `budget` is for each year."""
    study = study_of(network, study)
    if faults := _faults(years, growth, discount, budget):
        raise InputError(faults)
    if discount is not None:
        network = with_settings(network, discount_rate=discount)
    span = Years(network, int(years), growth, budget)
    study.expect(4 * span.count)
    one_by_one, stuck = _year_by_year(span, study)
    if stuck and stuck.status == "infeasible" and (reasons := _hopeless_year(span, study)):
        return Schedule(span, (), math.inf, (), study.proven, reasons)

    search = TimetableSearch(span, study)
    if not stuck:
        search.offer(one_by_one)
    search.run()
    if not search.best:
        return Schedule(span, (), search.bound, (), study.proven, _no_timetable(span))
    # A timetable put together from separate years may have DCs open that its flows overlook.
    built = [with_open_dcs(n, p.open_dcs) for n, p in zip(span.networks, search.best, strict=True)]
    rerouted = study.solve([Request(n, start=p) for n, p in zip(built, search.best, strict=True)])
    if all(plan.found for plan in rerouted):
        search.offer(rerouted)
    plans = _as_late_as_possible(span, search.best)
    return Schedule(span, tuple(plans), search.bound, tuple(one_by_one), study.proven)


def _faults(
    years: float, growth: float, discount: float | None, budget: float | None
) -> list[Message]:
    faults = count_faults(msg("Years"), years, 1, MOST_YEARS)
    if not -100 < growth <= 1000:
        faults.append(msg("Growth must be above -100% and at most 1,000% a year."))
    elif not faults and 100 * ((1 + growth / 100) ** (years - 1) - 1) > HIGHEST_CHANGE:
        most = change(HIGHEST_CHANGE)
        faults.append(msg("Demand would grow by over {most}. Try less growth.", most=most))
    if discount is not None and not 0 <= discount <= 100:
        faults.append(msg("The interest rate must be from 0% to 100% a year."))
    if budget is not None and not 0 <= budget < math.inf:
        faults.append(msg("The yearly budget must be 0 or more. Leave it out for no limit."))
    return faults


def _year_by_year(span: Years, study: Study) -> tuple[list[Plan], Plan | None]:
    """Each year, what is cheapest for that year alone; and the answer at a dead end, if any."""
    plans: list[Plan] = []
    for network in span.networks:
        built = set(plans[-1].open_dcs if plans else ())
        gone = {id for year in range(len(plans)) for id in span.closed(plans, year)}
        # A DC that another size could replace is forced open only if its site would stand empty.
        forced = {dc.id for dc in map(network.dc, built) if not (dc.today or span.other_sizes(dc))}
        while True:
            dcs = tuple(
                replace(
                    dc,
                    status="closed" if dc.id in gone else "open" if dc.id in forced else dc.status,
                    investment=0.0 if dc.id in built else dc.investment,
                )
                for dc in network.dcs
            )
            request = Request(replace(network, dcs=dcs), start=plans[-1] if plans else None)
            outlays = {dc.id: dc.outlay for dc in dcs}
            plan = span.held_to_budget(request, study.solve_one(request), outlays, 1, study)
            if not plan.found:
                return plans, plan
            if not (dropped := span.kept_open(built, plan.open_dcs) - set(plan.open_dcs)):
                break
            forced |= dropped
        plans.append(plan)
    return plans, None


def _hopeless_year(span: Years, study: Study) -> tuple[Message, ...]:
    """The first year that no set of DCs can serve, whatever the budget, and why."""
    for year, plan in enumerate(study.solve([Request(network) for network in span.networks])):
        if plan.status == "infeasible":
            first = msg(
                "No plan can serve year {year}, when demand reaches {units} units a month.",
                year=year + 1,
                units=round(span.networks[year].total_demand, 1),
            )
            shorter = (
                [msg("To plan the time before that, set the years to {count}.", count=year)]
                if year
                else []
            )
            return first, *study.reasons(span.networks[year], plan), *shorter
    return ()


def _no_timetable(span: Years) -> tuple[Message, ...]:
    if span.budget is None:
        return (
            msg("Each year alone has a plan, but no timetable keeps its DCs open throughout."),
            msg("Raise the most DCs open, or plan for fewer years."),
        )
    return (
        msg(
            "No timetable serves every year on a budget of {budget} a year.",
            budget=span.network.money(span.budget),
        ),
        msg("Raise the budget. The first year must pay for enough DCs to serve today's demand."),
    )


def _as_late_as_possible(span: Years, plans: list[Plan]) -> list[Plan]:
    """Without discounting it costs nothing to open early, but an idle DC may as well wait."""
    for year in range(span.count):
        for id in sorted(set(span.opened(plans, year)) & set(idle_dcs(plans[year]))):
            if without := span.rehoused(year, plans[year], set(plans[year].open_dcs) - {id}):
                later = [*plans[:year], without, *plans[year + 1 :]]
                plans = later if span.allows(later) else plans
    return plans
