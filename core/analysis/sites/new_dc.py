"""DCs in districts that the owner has not listed, on terms taken from what the owner has typed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...geo.gazetteer import Area
from ...network.edits import free_ids
from ...network.estimates import fitted_road_factor
from ...network.lanes import Leg
from ...network.network import Network
from ...network.places import DC, Place, Status, straight_km
from ...network.vehicles import with_own_haulage
from ...text.messages import Message, msg

Floats = NDArray[np.float64]

WEEKLY = 4.0  # restockings a month, where no other DC shows how often
SAME_FACTOR = 0.02  # relative: a fit this near to the setting leaves the km to be estimated


def with_sites(
    network: Network, areas: Sequence[Area], rent: float = 0.0, status: Status = "candidate"
) -> Network:
    """A DC of any size and no investment in each area, after the network's own."""
    places = (*network.plants, *network.dcs, *network.customers)
    ids = free_ids("dcs", (place.id for place in places))
    handling = _handling_cost(network)
    new = [
        DC(
            id=id,
            name=area.name,
            address=area.label,
            latitude=area.point[0],
            longitude=area.point[1],
            located=area.level,
            investment=0.0,
            monthly_cost=rent,
            handling_cost=handling,
            status=status,
        )
        for id, area in zip(ids, areas, strict=False)
    ]
    network, supplier = _with_supplier(network)
    after = replace(network, dcs=(*network.dcs, *new))
    for leg, carrier in ((network.inbound, supplier), (network.outbound, _deliverer(network))):
        after = after.with_lanes(leg.kind.name, **_grown(network, leg, new, carrier))
    return after


def assumptions(network: Network) -> tuple[Message, ...]:
    """What `with_sites` takes for granted."""
    told = [msg("A new site has room for all that it serves, and needs no investment.")]
    if _is_priced(network.inbound):
        told.append(msg("It is restocked as often as your nearest DC, and on the same terms."))
    else:
        count = _restockings(network)
        if _needs_own_supplier(network):
            told.append(msg("Your own vehicles restock it {count} times a month.", count=count))
        else:
            name = _with_supplier(network)[1] or network.inbound.usual_tariff
            told.append(
                msg(
                    'It is restocked {count} times a month, under "{name}".', count=count, name=name
                )
            )
    if network.inbound.unit_priced.any() or network.outbound.unit_priced.any():
        told.append(
            msg("Its prices for each unit are fitted to those that you typed, by distance.")
        )
    if handling := _handling_cost(network):
        told.append(msg("Handling costs {price} a unit there.", price=network.money(handling)))
    fitted = fitted_road_factor(network)
    factor = fitted.factor if fitted else network.settings.road_factor
    if fitted:
        return *told, msg(
            "Its km are {factor} times the straight line, like those that you typed.", factor=factor
        )
    return *told, msg("Its km are {factor} times the straight line.", factor=factor)


def _handling_cost(network: Network) -> float:
    return float(np.median([dc.handling_cost for dc in network.dcs] or [0.0]))


def _restockings(network: Network) -> float:
    return min(network.settings.deliveries_per_month, WEEKLY)


def _is_priced(leg: Leg) -> bool:
    return bool(leg.usable.any())


def _needs_own_supplier(network: Network) -> bool:
    return bool(network.fleet) and not (_is_priced(network.inbound) or network.inbound.usual_tariff)


def _with_supplier(network: Network) -> tuple[Network, str]:
    """The tariff that restocks a site where no lane shows one; blank for the usual tariff."""
    if _is_priced(network.inbound) or network.inbound.usual_tariff:
        return network, ""
    if not network.fleet:
        return network, network.outbound.usual_tariff or network.direct.usual_tariff
    return with_own_haulage(network), ""


def _deliverer(network: Network) -> str:
    """A business with no DC may have named a carrier only for deliveries from the plant."""
    return "" if network.outbound.usual_tariff else network.direct.usual_tariff


def _grown(network: Network, leg: Leg, new: list[DC], carrier: str) -> dict[str, Any]:
    """The leg's typed matrices with the new DCs' lanes added."""
    supplies = not leg.kind.delivers
    # Lanes from the plant show the terms of delivery where no DC does.
    model = leg if supplies or network.dcs else network.direct
    starts, ends = (
        (model.destinations, model.origins) if supplies else (model.origins, model.destinations)
    )

    def turned(matrix: NDArray[Any]) -> NDArray[Any]:
        """With a row for each DC."""
        return matrix.T if supplies else matrix

    straight, typed = straight_km(new, ends), model.typed
    shape = straight.shape
    choices = list(leg.typed.choices)
    choices += [name for name in dict.fromkeys((carrier, *typed.choices)) if name not in choices]
    added: dict[str, NDArray[Any]] = {
        "km": _typed_km(network, straight),
        "shipments": np.full(shape, _restockings(network) if supplies else np.nan),
        "unit_price": np.full(shape, np.nan),
        "allowed": np.ones(shape, dtype=bool),
        "choice": np.full(shape, choices.index(carrier), dtype=np.int32),
    }
    offered = turned(model.usable | model.drivable)
    if offered.any():
        copied = _nearest_offered(new, starts, offered), np.arange(len(ends))
        renumbered = np.array([choices.index(name or carrier) for name in typed.choices], np.int32)
        added["choice"] = renumbered[turned(typed.choice)[copied]]
        added["shipments"] = turned(typed.shipments)[copied]
        added["allowed"] &= turned(typed.allowed).any(axis=0)
        if model.unit_priced.any():
            prices = _fitted_prices(straight_km(starts, ends), turned(typed.unit_price), straight)
            priced = turned(model.unit_priced)[copied] | (not network.tariffs and not leg.by_fleet)
            added["unit_price"] = np.where(priced, prices, np.nan)
    grown = {
        name: np.ascontiguousarray(turned(np.vstack([turned(getattr(leg.typed, name)), rows])))
        for name, rows in added.items()
    }
    used = int(max(grown["choice"].max(initial=0) + 1, len(leg.typed.choices)))
    return {**grown, "choices": tuple(choices[:used])}


def _nearest_offered(new: list[DC], old: Sequence[Place], offered: NDArray[np.bool_]) -> Any:
    """[new DC, far end]: the nearest old DC that has a lane there."""
    order = np.nan_to_num(straight_km(new, old), nan=math.inf).argsort(axis=1, kind="stable")
    return np.array([nearest[offered[nearest].argmax(axis=0)] for nearest in order])


def _typed_km(network: Network, straight: Floats) -> Floats:
    """Blank wherever the network's own estimate will do, so that road km can still replace it."""
    fitted = fitted_road_factor(network)
    if not fitted or abs(fitted.factor / network.settings.road_factor - 1) <= SAME_FACTOR:
        return np.full(straight.shape, np.nan)
    return np.round(fitted.factor * straight, 1)


def _fitted_prices(km: Floats, prices: Floats, new_km: Floats) -> Floats:
    """By a line through the typed prices, which neither falls with distance nor starts below 0."""
    known = ~np.isnan(km + prices)
    x, y = km[known], prices[known]
    if not x.any():
        return np.full(new_km.shape, np.nanmean(prices))
    in_proportion = y.sum() / x.sum()
    slope = np.clip(np.polyfit(x, y, 1)[0], 0, in_proportion) if np.ptp(x) > 1 else in_proportion
    fitted: Floats = y.mean() + slope * (new_km - x.mean())
    return fitted.clip(0).round(4)
