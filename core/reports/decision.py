"""A plan against today: what to change, what that saves, and when it pays back."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from ..network.network import Network
from ..network.places import DC
from ..optimize.plan import Costs, Plan
from ..text.messages import Message, counted, listing, msg
from ..text.table import Chart, Heading, Table
from .naming import as_dcs, dc_names
from .noise import cheaper, too_close

MOST_NAMES = 5  # in a headline; more DCs than this are counted instead
HALF_A_CENT = 0.005


@dataclass(frozen=True)
class _Steps:
    """Phrases joined into the start of a sentence, once the language is known."""

    phrases: tuple[Message, ...]

    def __str__(self) -> str:
        text = listing(self.phrases)
        return text[:1].upper() + text[1:]


def todays_dcs(network: Network) -> set[str]:
    return {dc.id for dc in network.dcs if dc.today}


def successor(network: Network, dc: DC, open_dcs: Collection[str]) -> DC | None:
    """The other size or lease that opens on this DC's site."""
    on_site = (other for other in network.dcs if dc.site and other.site == dc.site)
    return next((other for other in on_site if other.id in open_dcs and other != dc), None)


def dc_decision(network: Network, dc: DC, plan: Plan) -> Message:
    if dc.id in plan.open_dcs:
        return msg("Stays open") if dc.today else msg("Open")
    if not dc.today:
        return msg("Not opened")
    return msg("Replaced") if successor(network, dc, plan.open_dcs) else msg("Close down")


def baseline(plan: Plan) -> Plan | None:
    """Today's plan, if there is one and this plan changes its DCs."""
    today = plan.today
    differs = plan.found and today and today.found and set(today.open_dcs) != set(plan.open_dcs)
    return today if differs else None


def or_today(network: Network, other: Plan, today: Plan | None) -> Plan:
    """Today's plan in place of `other`, where the rules allow it and the search missed it."""
    if not (today and today.found) or other.status == "infeasible" or _rules_against_today(network):
        return other
    if other.found and not cheaper(today.costs.total, other.costs.total):
        return other
    # Today's own proof holds for its DCs alone.
    return replace(today, status="feasible", bound=None, gap=None, today=today)


def is_toss_up(network: Network, plan: Plan) -> bool:
    """Whether the search cannot tell this plan from keeping today's DCs."""
    today = baseline(plan)
    return today is not None and too_close(plan, today) and not _rules_against_today(network)


def decision(network: Network, plan: Plan) -> Message | None:
    """The headline of a plan that was found. None where nothing is known of today."""
    now, cost = todays_dcs(network), network.money(plan.costs.monthly, short=True)
    if plan.model != "exact" or not (now or (plan.today and plan.today.found)):
        return None
    if now == set(plan.open_dcs):
        if now:
            return msg("Keep what you have: {cost} a month", cost=cost)
        return msg("Open no DC, and deliver from the plant: {cost} a month", cost=cost)
    change = _Steps(tuple(_steps(network, now, set(plan.open_dcs))))
    if plan.today and plan.today.status == "infeasible":
        return msg("{change}: today's DCs cannot cope", change=change)
    if plan.saving is None:
        return msg("{change}: {cost} a month", change=change, cost=cost)
    if is_toss_up(network, plan):
        return msg("{change}, or keep what you have: too close to call", change=change)
    amount = network.money(abs(plan.saving), short=True)
    if abs(plan.saving) < HALF_A_CENT:
        return msg("{change}: a month costs the same as today", change=change)
    if plan.saving < 0:
        return msg("{change}: costs {amount} a month more than today", change=change, amount=amount)
    if not plan.payback_months:
        return msg("{change}: saves {amount} a month", change=change, amount=amount)
    return msg(
        "{change}: saves {amount} a month, pays back in {time}",
        change=change,
        amount=amount,
        time=counted("{count} month", "{count} months", max(1, _whole(plan.payback_months))),
    )


def today_explained(network: Network, plan: Plan) -> list[Message]:
    """What the headline is measured against, and why a dearer plan is recommended."""
    if not (plan.found and plan.today and decision(network, plan)):
        return []
    names = as_dcs(dc_names(network, todays_dcs(network)))
    if plan.today.status == "infeasible":
        unable = msg("With only {names}, as today, this demand cannot be met.", names=names)
        return [unable, *plan.today.reasons[:1]]
    if not plan.today.found:
        return [msg("The cost of today's way was not found in time, so the saving is unknown.")]
    if not (today := baseline(plan)):
        months = counted("{count} month", "{count} months", network.settings.horizon_months)
        kept = msg("Today means {names}, run in the cheapest way found.", names=names)
        tried = msg("Counted over {months}, no change of DCs was found that pays.", months=months)
        return [kept, tried] if plan.open_dcs else [tried]
    told = [
        msg("Today means {names}, run in the cheapest way found.", names=names)
        if today.open_dcs
        else msg("Today means no DC, delivering from the plant in the cheapest way found.")
    ]
    if is_toss_up(network, plan):
        told.append(msg("The two totals differ by less than a longer search might change them."))
    elif cheaper(today.costs.total, plan.costs.total):
        told.append(
            msg("Today's way costs less, but your rules forbid it: {rules}.", rules=rules)
            if (rules := _rules_against_today(network))
            else msg("The search has not yet found anything cheaper than today's way.")
        )
    return told


def saving_parts(plan: Plan) -> list[tuple[Message, float, float]]:
    """Each monthly cost that changes, with its amount today and in the plan."""
    if not (today := baseline(plan)):
        return []
    both = zip(_parts(today.costs), _parts(plan.costs), strict=True)
    return [
        (label, now, then) for (label, now), (_, then) in both if abs(now - then) >= HALF_A_CENT
    ]


def saving_table(network: Network, plan: Plan) -> Table | None:
    """None unless the plan clearly differs from today."""
    today = baseline(plan)
    if not today or is_toss_up(network, plan):
        return None
    lines = [*saving_parts(plan), (msg("All costs"), today.costs.monthly, plan.costs.monthly)]
    headings = (
        Heading(msg("Cost a month")),
        Heading(msg("Today"), "money"),
        Heading(msg("With this plan"), "money"),
        Heading(msg("Saving"), "money"),
    )
    return Table(
        msg("Saving against today"),
        headings,
        tuple((label, now, then, now - then) for label, now, then in lines),
        network.settings.currency,
        tuple(today_explained(network, plan)),
        Chart("bar", 0, (3,)),
    )


def _parts(costs: Costs) -> list[tuple[Message, float]]:
    """All deliveries are one part, since goods move between carriers, rounds and the plant."""
    return [
        (msg("Delivery to customers"), costs.freight - costs.inbound_freight),
        (msg("Freight, plant to DC"), costs.inbound_freight),
        (msg("Rent"), costs.running),
        (msg("Handling"), costs.handling),
        (msg("Production"), costs.production),
    ]


def _whole(months: float) -> int:
    return math.ceil(months - 1e-9)


def _steps(network: Network, now: set[str], then: set[str]) -> list[Message]:
    steps: list[Message] = []

    def named(ids: Collection[str]) -> object:
        """Only the first step need say that these are DCs."""
        return dc_names(network, ids) if steps else as_dcs(dc_names(network, ids))

    opened, closed = then - now, now - then
    if len(opened) + len(closed) > MOST_NAMES:
        counts = (
            (closed, counted("close {count} DC", "close {count} DCs", len(closed))),
            (opened, counted("open {count} new DC", "open {count} new DCs", len(opened))),
        )
        return [phrase for ids, phrase in counts if ids]
    for old in (dc for dc in network.dcs if dc.id in now - then):
        if new := successor(network, old, opened):
            opened, closed = opened - {new.id}, closed - {old.id}
            steps.append(_on_one_site(old, new, named([old.id]), dc_names(network, [new.id])))
    if len(opened) == len(closed) == 1 and not steps:
        return [msg("move from {old} to {new}", old=named(closed), new=named(opened))]
    if closed:
        steps.append(msg("close {names}", names=named(closed)))
    if opened and now and not steps:
        steps.append(msg("open {names} as well", names=named(opened)))
    elif opened:
        steps.append(msg("open {names}", names=named(opened)))
    if not then:
        steps.append(msg("deliver from the plant"))
    return steps


def _on_one_site(old: DC, new: DC, old_name: object, new_name: object) -> Message:
    if new.capacity > old.capacity:
        return msg("expand {old} to {new}", old=old_name, new=new_name)
    if new.capacity < old.capacity:
        return msg("scale {old} down to {new}", old=old_name, new=new_name)
    return msg("switch from {old} to {new}", old=old_name, new=new_name)


def _rules_against_today(network: Network) -> list[Message]:
    rules, count = network.settings, len(todays_dcs(network))
    opened = dc_names(network, [d.id for d in network.dcs if d.status == "open" and not d.today])
    barred = dc_names(network, [d.id for d in network.dcs if d.status == "closed" and d.today])
    stated = (
        (opened, msg("{names} always open", names=opened)),
        (barred, msg("{names} never open", names=barred)),
        (count < (rules.min_open or 0), msg("DCs open: at least {count}", count=rules.min_open)),
        (
            rules.max_open is not None and count > rules.max_open,
            msg("DCs open: at most {count}", count=rules.max_open),
        ),
    )
    return [rule for broken, rule in stated if broken]
