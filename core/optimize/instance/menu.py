"""The pieces that a model may choose from on each lane, clipped to what the lane can carry."""

import math
from dataclasses import dataclass

import numpy as np

from ...network.lanes import Leg
from ...network.network import Network
from ...network.tariffs.pieces import Piece, lane_pieces
from ...network.tariffs.tariff import SLACK

LanePieces = dict[tuple[str, str], list[Piece]]


@dataclass(frozen=True)
class Menu:
    """Monthly freight by (origin id, destination id). A lane that is not listed is not used.

    An open DC in `supplied` must use one of its inbound pieces, none of which starts at nothing.
    """

    inbound: LanePieces
    outbound: LanePieces
    supplied: frozenset[str] = frozenset()


def full_menu(network: Network, may_fall_short: bool = False) -> Menu:
    rules = network.settings
    live = np.array([dc.status != "closed" for dc in network.dcs], dtype=bool)
    outbound: LanePieces = {}
    for row, column in np.argwhere(network.outbound.usable & live[:, None]).tolist():
        if pieces := delivery_pieces(network, row, column, may_fall_short):
            outbound[network.dcs[row].id, network.customers[column].id] = pieces
    inbound: LanePieces = {}
    for row, column in np.argwhere(network.inbound.usable & live).tolist():
        plant, dc = network.plants[row], network.dcs[column]
        limit = min(plant.capacity, dc.capacity, network.total_demand)
        if pieces := clipped_pieces(network.inbound, row, column, limit, rules.whole_units):
            inbound[plant.id, dc.id] = pieces
    return Menu(inbound, outbound)


def with_least_loads(menu: Menu, network: Network) -> Menu:
    """Where all demand is met from one plant, a DC must receive what the others cannot hold."""
    if len(network.plants) != 1:
        return menu
    inbound, supplied = dict(menu.inbound), set(menu.supplied)
    for (plant, id), pieces in menu.inbound.items():
        others = sum(dc.capacity for dc in network.dcs if dc.id != id and dc.status != "closed")
        # Rounded down, so that noise in the sums cannot cut off a load that just fits.
        if least := math.floor(max(network.total_demand - others, 0)):
            reaching = (piece for piece in pieces if piece.high >= least - SLACK)
            inbound[plant, id] = [p._replace(low=min(max(p.low, least), p.high)) for p in reaching]
            supplied.add(id)
    return Menu(inbound, menu.outbound, frozenset(supplied))


def delivery_pieces(network: Network, dc: int, customer: int, may_fall_short: bool) -> list[Piece]:
    rules, demand = network.settings, network.customers[customer].demand
    limit = min(demand, network.dcs[dc].capacity)
    pieces = clipped_pieces(network.outbound, dc, customer, limit, rules.whole_units)
    if rules.single_sourcing and not may_fall_short:
        return only_at(pieces, demand)
    return pieces


def clipped_pieces(leg: Leg, row: int, column: int, limit: float, whole: bool) -> list[Piece]:
    if limit <= SLACK:
        return []
    pieces = lane_pieces(leg.terms(row, column), limit)
    if not whole:
        return pieces
    ends = [(math.ceil(p.low - SLACK), math.floor(p.high + SLACK), p) for p in pieces]
    return [p._replace(low=low, high=high) for low, high, p in ends if max(low, 1) <= high]


def only_at(pieces: list[Piece], quantity: float) -> list[Piece]:
    """The one point at which a lane carries exactly this much, if it can."""
    costs = [p.at(quantity) for p in pieces if p.low - SLACK <= quantity <= p.high + SLACK]
    return [Piece(quantity, quantity, min(costs), 0.0)] if costs else []
