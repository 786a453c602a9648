"""A plan in sentences."""

from collections import defaultdict

from ..network.network import Network
from ..optimize.plan import Plan
from ..text.messages import Message, counted, msg, some_of
from .decision import decision
from .naming import as_dcs, dc_names, shared_keys
from .noise import too_close

MOST_NAMES = 6
TELLING_GAP = 0.05  # a bound on rounds that is weaker than this says nothing about the plan


def headline(network: Network, plan: Plan) -> Message:
    if plan.status == "infeasible":
        return msg("No plan can meet this demand under these rules")
    if not plan.found:
        return msg("The search ended before it found a plan")
    if against_today := decision(network, plan):
        return against_today
    cost, names = network.money(plan.costs.total), dc_names(network, plan.open_dcs, MOST_NAMES)
    if not names and plan.direct:
        return msg("Open no DC, and deliver from the plant: {cost}", cost=cost)
    if not names:
        return msg("Open no DC: {cost}", cost=cost)
    if len(plan.open_dcs) > MOST_NAMES:
        return msg(
            "Open {count} of the {all} DCs: {cost}",
            count=len(plan.open_dcs),
            all=len(network.dcs),
            cost=cost,
        )
    return msg("Open {dcs}: {cost}", dcs=as_dcs(names), cost=cost)


def certainty(network: Network, plan: Plan) -> Message:
    """How far the plan can be from the best one."""
    if plan.bound is None or (plan.gap or 0.0) > (TELLING_GAP if network.fleet else 1 - 1e-9):
        return msg("This is the best plan found. A cheaper one cannot be ruled out.")
    excess = plan.costs.total - plan.bound
    if excess < 0.005 and plan.model == "published":
        return msg("Proven the cheapest in the paper's model.")
    if excess < 0.005 and (forced := forced_dcs(network)):
        return msg("Proven the cheapest with {rules}.", rules=forced)
    if excess < 0.005:
        return msg("Proven: no cheaper plan exists for these figures.")
    most = network.money(excess, short=True)
    if network.fleet and not plan.proven:
        return msg("This is the best plan found, at most {excess} above the cheapest.", excess=most)
    return msg("This is at most {excess} above the best possible.", excess=most)


def forced_dcs(network: Network) -> list[Message]:
    """The decisions that the owner has taken out of the search, as phrases."""
    opened, barred = (
        some_of([dc.label for dc in network.dcs if dc.status == status], 4)
        for status in ("open", "closed")
    )
    phrases = (
        (opened, msg("{names} always open", names=opened)),
        (barred, msg("{names} never open", names=barred)),
    )
    return [phrase for names, phrase in phrases if names]


def total_explained(network: Network) -> Message:
    rules = network.settings
    if rules.discount_rate and rules.horizon_months > 1:
        return msg(
            "The total is the investment plus {months} months of costs. "
            "Later months count for less, at {rate}% interest a year.",
            months=rules.horizon_months,
            rate=rules.discount_rate,
        )
    return counted(
        "The total is the investment plus {count} month of costs.",
        "The total is the investment plus {count} months of costs.",
        rules.horizon_months,
    )


def horizon_note(network: Network) -> tuple[Message, ...]:
    """For differences between totals, which are easily read as monthly."""
    if (months := network.settings.horizon_months) <= 1:
        return ()
    return (msg("These amounts are for all {months} months together.", months=months),)


def ways_of_serving(network: Network, plan: Plan) -> list[Message]:
    """Who delivers to how many customers, where there was a choice or the ways are mixed."""
    served: dict[tuple[bool, str, bool], set[str]] = defaultdict(set)
    for flow in (flow for flow in plan.deliveries if flow.quantity):
        carrier = "" if flow.by_round else flow.tariff
        served[not flow.by_round, carrier, flow.leg == "direct"].add(flow.destination)
    by_carrier = any(hired for hired, _carrier, _direct in served)
    if len(served) < 2 and not (network.fleet and by_carrier):
        return []
    ways = []
    for (hired, carrier, direct), customers in sorted(served.items()):
        count = len(customers)
        if not hired:
            way = msg("{count} by your own vehicles", count=count)
        elif carrier:
            way = msg("{count} by {carrier}", count=count, carrier=carrier)
        else:
            way = msg("{count} at the lane's own price", count=count)
        ways.append(msg("{way} straight from the plant", way=way) if direct else way)
    told = [msg("Customers served: {ways}.", ways=some_of(ways, MOST_NAMES))]
    if plan.today and plan.today.found:
        told.append(msg("Today's figure already assumes the cheapest way to deliver, too."))
    return told


def has_emissions(plan: Plan) -> bool:
    """They are reckoned by the km, so lanes with a price alone say nothing of them."""
    return all(flow.km is not None for flows in plan.flows.values() for flow in flows)


def emissions_estimate(network: Network, plan: Plan) -> Message:
    rules = network.settings
    return msg(
        "About {emissions} kg CO₂e a month, for {tonnes} tonnes of goods, at {inbound} kg a "
        "tonne-km to the DCs and {outbound} to customers. The starting factors are illustrative.",
        emissions=round(plan.emissions),
        tonnes=network.total_demand * rules.kg_per_unit / 1000,
        inbound=rules.inbound_co2,
        outbound=rules.outbound_co2,
    )


def dc_change(before: Network, old: Plan, after: Network, new: Plan) -> Message:
    old_keys, new_keys = shared_keys([before.dcs, after.dcs])
    kept = {old_keys[id] for id in old.open_dcs} & {new_keys[id] for id in new.open_dcs}
    added = dc_names(after, [id for id in new.open_dcs if new_keys[id] not in kept])
    dropped = dc_names(before, [id for id in old.open_dcs if old_keys[id] not in kept])
    if added and dropped:
        return counted(
            "{added} replaces {dropped}",
            "{added} replace {dropped}",
            len(added),
            added=added,
            dropped=dropped,
        )
    if added:
        return counted("{added} opens as well", "{added} open as well", len(added), added=added)
    if dropped and not all(before.dc(id).today for id in old.open_dcs if old_keys[id] not in kept):
        return counted(
            "{dropped} is not used", "{dropped} are not used", len(dropped), dropped=dropped
        )
    if dropped:
        return counted("{dropped} closes", "{dropped} close", len(dropped), dropped=dropped)
    return msg("the same DCs")


def what_changed(before: Network, old: Plan, after: Network, new: Plan) -> Message:
    """Such as "+ Rp 26 million; Mancak replaces Pontang". Both plans must be found."""
    difference = new.costs.total - old.costs.total
    cost: object = after.money(difference, short=True, signed=True)
    if abs(difference) < 0.005:
        cost = msg("the same cost")
    elif too_close(old, new):
        cost = msg("about the same cost")
    elif (months := after.settings.horizon_months) != before.settings.horizon_months:
        cost = msg("{cost} in total, with a different number of months counted", cost=cost)
    elif months > 1:
        cost = msg("{cost} over {months} months", cost=cost, months=months)
    return msg("{cost}; {dcs}", cost=cost, dcs=dc_change(before, old, after, new))
