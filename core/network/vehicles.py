"""Vehicles to start a fleet from, and the fleet's own haulage from plant to DC."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..text.messages import Message, _, msg
from .fleet import Vehicle
from .network import Network
from .places import straight_km
from .tariffs.tariff import Band, Tariff


@dataclass(frozen=True)
class Preset:
    """Invented figures, in kg and rupiah. `per_trip` is a day of a driver and the vehicle."""

    label: Message
    payload_kg: float
    per_km: float
    per_trip: float
    max_stops: int
    max_km: float


PRESETS = {
    "pickup": Preset(msg("Pickup"), 800, 2000, 150_000, 10, 350),
    "motorcycle": Preset(msg("Motorcycle"), 60, 500, 80_000, 12, 150),
    "light_truck": Preset(msg("Light truck"), 2000, 3000, 300_000, 10, 400),
}


def preset_vehicle(network: Network, kind: str) -> Vehicle:
    preset, taken = PRESETS[kind], {vehicle.vehicle for vehicle in network.fleet}
    names = (f"{preset.label} {n}".removesuffix(" 1") for n in range(1, len(taken) + 2))
    return Vehicle(
        vehicle=next(name for name in names if name not in taken),
        payload=float(f"{preset.payload_kg / (network.settings.kg_per_unit or 1.0):.3g}"),
        per_km=float(preset.per_km),
        per_trip=float(preset.per_trip),
        max_stops=preset.max_stops,
        max_km=float(max(preset.max_km, _range_needed(network))),
        illustrative=True,
    )


def _range_needed(network: Network) -> float:
    """An invented limit must not rule out the trips that the owner already makes."""
    origins = [dc for dc in network.dcs if dc.today] or network.dcs or network.plants
    km = straight_km(origins, network.customers) * network.settings.road_factor
    nearest = np.fmin.reduce(km, axis=0, initial=np.inf)
    farthest = float(nearest[np.isfinite(nearest)].max(initial=0.0))
    return 50 * math.ceil(2.2 * farthest / 50)  # there and back, and a tenth to spare


def haulage(fleet: tuple[Vehicle, ...], name: str) -> Tariff:
    """The fleet as a tariff. A load is driven there, and the vehicle comes back empty."""
    trucks = (Band(0.0, v.payload, 2 * v.per_km, 0.0, v.per_trip, v.vehicle) for v in fleet)
    return Tariff(name, "trucks", tuple(trucks))


def haulage_name(network: Network) -> str | None:
    """The tariff that still stands for the fleet, if any."""
    own = (t.name for t in network.tariffs if t == haulage(network.fleet, t.name))
    return next(own, None)


def with_fleet(network: Network, fleet: tuple[Vehicle, ...]) -> Network:
    """A carrier stays on offer beside the first vehicle, and own haulage follows the fleet."""
    own = haulage_name(network) if fleet else None
    tariffs = tuple(haulage(fleet, t.name) if t.name == own else t for t in network.tariffs)
    settings = replace(network.settings, outbound_tariff=network.outbound.usual_tariff)
    return replace(network, fleet=fleet, tariffs=tariffs, settings=settings)


def with_own_haulage(network: Network) -> Network:
    """The fleet also supplies the DCs."""
    name = haulage_name(network)
    if name is None:
        names = (f"{_('Own vehicles')} {n}".removesuffix(" 1") for n in range(1, 1000))
        name = next(name for name in names if name not in network.tariff_names)
        network = replace(network, tariffs=(*network.tariffs, haulage(network.fleet, name)))
    return replace(network, settings=replace(network.settings, inbound_tariff=name))
