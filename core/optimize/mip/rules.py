"""Every rule of the model, stated once, under the names that docs/model.md uses.

A rule is arithmetic on arrays, so it reads the same on a model's variables, where it gives the
constraints, and on a solution's numbers, where it gives a check. It returns None where it is not
in force. Which lanes exist, and what they carry, is settled by their pieces.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Mask
from ..instance.instance import Instance, Solution


@dataclass(frozen=True)
class Decisions:
    """Each is an array of numbers or a `Linear`, so use only +, -, * and `sum`."""

    is_open: Any  # [D] 0 or 1
    supplies: Any = None  # [D, P] load
    deliveries: Any = None  # [D, C] load
    sources: Any = None  # [D, C] 1 if the DC serves the customer, under single sourcing
    unserved: Any = None  # [C] load
    supplies_of: Any = None  # [K, D, P] load, where there are commodities
    deliveries_of: Any = None  # [K, D, C] load


class Rows(NamedTuple):
    """One row for each element. Constants stand on the right, and an infinite one is no limit."""

    left: Any
    sense: Literal["<=", "==", ">="]
    right: Any


Rule = Callable[[Instance, Decisions], Rows | None]
RULES: dict[str, Rule] = {}
ON_OPENING: list[Rule] = []


def rule(function: Rule) -> Rule:
    RULES[function.__name__] = function
    return function


def opening_rule(function: Rule) -> Rule:
    """One that reads only `is_open`, so that the search can refuse a set of DCs unrouted."""
    ON_OPENING.append(function)
    return rule(function)


@rule
def meet_demand(instance: Instance, x: Decisions) -> Rows:
    return Rows(x.deliveries.sum(axis=0) + x.unserved, "==", instance.demand)


@rule
def dc_balance(_: Instance, x: Decisions) -> Rows:
    return Rows(x.supplies.sum(axis=1), "==", x.deliveries.sum(axis=1))


@rule
def dc_capacity(instance: Instance, x: Decisions) -> Rows:
    return Rows(x.supplies.sum(axis=1), "<=", instance.capacity * x.is_open)


@rule
def plant_capacity(instance: Instance, x: Decisions) -> Rows:
    most = instance.plant_capacity
    return Rows(x.supplies.sum(axis=0), "<=", np.where(most < instance.total_demand, most, np.inf))


@rule
def single_source(instance: Instance, x: Decisions) -> Rows | None:
    return Rows(x.sources.sum(axis=0), "<=", 1) if instance.single_sourcing else None


@rule
def service_share(instance: Instance, x: Decisions) -> Rows | None:
    if not (share := instance.service_share):
        return None
    return Rows(((instance.near - share) * x.deliveries).sum(), ">=", 0)


@rule
def product_demand(instance: Instance, x: Decisions) -> Rows | None:
    if not (kinds := instance.commodities):
        return None
    return Rows(
        x.deliveries_of.sum(axis=1), "<=" if instance.may_fall_short else "==", kinds.demand
    )


@rule
def product_balance(instance: Instance, x: Decisions) -> Rows | None:
    if not instance.commodities:
        return None
    return Rows(x.supplies_of.sum(axis=2), "==", x.deliveries_of.sum(axis=2))


@rule
def supply_limit(instance: Instance, x: Decisions) -> Rows | None:
    kinds = instance.commodities
    return Rows(x.supplies_of.sum(axis=1), "<=", kinds.limit) if kinds else None


@rule
def emissions_cap(instance: Instance, x: Decisions) -> Rows | None:
    cap = instance.max_emissions
    return None if cap is None else Rows(emissions(instance, x), "<=", cap)


@opening_rule
def always_open(instance: Instance, x: Decisions) -> Rows:
    return Rows(x.is_open, ">=", np.where(instance.always_open, 1, -np.inf))


@opening_rule
def never_open(instance: Instance, x: Decisions) -> Rows:
    return Rows(x.is_open, "<=", np.where(instance.never_open, 0, np.inf))


@opening_rule
def fewest_open(instance: Instance, x: Decisions) -> Rows | None:
    binds = instance.fewest > instance.gates.sum()
    return Rows(x.is_open.sum(), ">=", instance.fewest) if binds else None


@opening_rule
def most_open(instance: Instance, x: Decisions) -> Rows | None:
    binds = instance.most < len(instance.capacity)
    return Rows(x.is_open.sum(), "<=", instance.most) if binds else None


@opening_rule
def one_per_site(instance: Instance, x: Decisions) -> Rows | None:
    shared = np.flatnonzero(np.bincount(instance.site[instance.site >= 0]) > 1)
    if not len(shared):
        return None
    return Rows(((instance.site == shared[:, None]) * x.is_open).sum(axis=1), "<=", 1)


@opening_rule
def differ_from_excluded(instance: Instance, x: Decisions) -> Rows | None:
    if not len(sets := instance.excluded):
        return None
    return Rows((np.where(sets, -1, 1) * x.is_open).sum(axis=1), ">=", 1 - sets.sum(axis=1))


@opening_rule
def within_budget(instance: Instance, x: Decisions) -> Rows | None:
    if instance.budget is None:
        return None
    outlays, most = instance.budget
    return Rows((outlays * x.is_open).sum(), "<=", most)


ON_PRODUCTS = product_demand, product_balance, supply_limit
KEPT_BY_OPENING_MORE = single_source, service_share, fewest_open, *ON_PRODUCTS


def emissions(instance: Instance, x: Decisions) -> Any:
    """kg a month."""
    lanes = (instance.inbound.co2 * x.supplies).sum() + (instance.outbound.co2 * x.deliveries).sum()
    return lanes + (instance.dc_co2 * x.is_open).sum()


def keeps_rules(instance: Instance, solution: Solution) -> bool:
    if instance.commodities and solution.deliveries_of is None:
        return False  # loads alone do not show that the right goods get there
    x = _in_numbers(instance, solution)
    return all(_hold(stated(instance, x)) for stated in RULES.values())


def may_open(instance: Instance, is_open: Mask) -> bool:
    """False if no plan can have exactly these DCs open."""
    x = Decisions(is_open * 1.0)
    return all(_hold(stated(instance, x)) for stated in ON_OPENING)


def without_idle_dcs(instance: Instance, solution: Solution) -> Solution:
    """A DC that costs nothing may be left open by a solver, and would puzzle the owner."""
    opened = solution.is_open
    idle = np.flatnonzero(opened & ~solution.deliveries.any(axis=1) & ~instance.always_open)
    for dc in sorted(idle, key=lambda dc: -instance.investment[dc]):
        if may_open(instance, fewer := opened & (np.arange(len(opened)) != dc)):
            opened = fewer
    leaner = replace(solution, is_open=opened)
    return leaner if len(idle) and keeps_rules(instance, leaner) else solution


def no_rules_but(instance: Instance, *known: Rule) -> bool:
    """Whether only these rules are in force, besides those that always are.

    Every shortcut asks this, naming the rules under which it is exact. So a new rule turns the
    shortcuts off, until someone has shown that they still hold.
    """
    usual = meet_demand, dc_balance, dc_capacity, plant_capacity, always_open, never_open
    supplies, deliveries = (
        np.zeros(arcs.km.shape) for arcs in (instance.inbound, instance.outbound)
    )
    x = _in_numbers(instance, Solution(instance.always_open, supplies, deliveries))
    return all(each in usual + known or not each(instance, x) for each in RULES.values())


def _in_numbers(instance: Instance, solution: Solution) -> Decisions:
    sent = solution.deliveries
    unserved = (instance.demand - sent.sum(axis=0)).clip(0) * instance.may_fall_short
    x = Decisions(solution.is_open * 1.0, solution.supplies, sent, sent > SLACK, unserved)
    if instance.commodities and solution.deliveries_of is None:
        nothing = np.zeros((len(instance.commodities.load), 1, 1))
        return replace(x, supplies_of=nothing, deliveries_of=nothing)
    return replace(x, supplies_of=solution.supplies_of, deliveries_of=solution.deliveries_of)


def _hold(rows: Rows | None) -> bool:
    if rows is None:
        return True
    over, noise = rows.left - rows.right, 1e-6 + 1e-9 * np.abs(rows.left)
    return bool(np.all({"<=": over, ">=": -over, "==": np.abs(over)}[rows.sense] <= noise))
