"""Well-known formulations of the exact problem, to measure the search against.

They take any tariff, but no products and no business rules.
"""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo

from core.network.lanes import Leg
from core.network.network import Network
from core.network.tariffs.pieces import Piece, lane_pieces
from core.network.tariffs.tariff import LaneTerms
from core.optimize.invoice import price_plan
from core.optimize.mip.highs import NEIGHBOURHOODS, QUICK, THOROUGH, Outcome, run_highs
from core.optimize.mip.linear import Terms, weighted
from core.optimize.mip.matrix import read_matrix
from core.optimize.plan import OPTIMAL_GAP, Lane, Plan, Shipping

LanePieces = dict[Lane, list[Piece]]
AddLane = Callable[[list[Piece], str, LaneTerms], tuple[Terms, Terms]]
OPTIONS = {"default": THOROUGH, "lean": QUICK, "lean with RINS": NEIGHBOURHOODS}


def convex_combination(network: Network) -> Any:
    """The paper's formulation, with a second point at each jump so that prices are exact."""
    model = _new_model(network)
    model.weight = pyo.VarList(bounds=(0, 1))

    def add_lane(pieces: list[Piece], _dc: str, _terms: LaneTerms) -> tuple[Terms, Terms]:
        points = [(0.0, 0.0)]
        for point in ((q, piece.at(q)) for piece in pieces for q in (piece.low, piece.high)):
            if not np.allclose(point, points[-1], rtol=1e-12):
                points.append(point)
        weights = [model.weight.add() for _ in points]
        bands = [model.choice.add() for _ in pairwise(points)]
        model.rows.add(sum(weights) == 1)
        model.rows.add(sum(bands) == 1)
        for n, weight in enumerate(weights):
            model.rows.add(weight <= sum(bands[max(n - 1, 0) : n + 1]))
        pairs = list(zip(points, weights, strict=True))
        return [(q, w) for (q, _), w in pairs], [(cost, w) for (_, cost), w in pairs]

    def whole_tariffs(leg: Leg, most: Callable[[str], float]) -> LanePieces:
        curves = {}
        for row, column in np.argwhere(leg.usable).tolist():
            terms, end = leg.terms(row, column), leg.destinations[column].id
            limit = terms.largest_flow if np.isfinite(terms.largest_flow) else most(end)
            curves[leg.origins[row].id, end] = lane_pieces(terms, limit)
        return curves

    inbound = whole_tariffs(network.inbound, lambda dc: _room(network, dc))
    outbound = whole_tariffs(network.outbound, lambda id: network.customer(id).demand)
    return _add_network(model, network, inbound, outbound, add_lane)


def multiple_choice(network: Network, counts_vehicles: bool = False) -> Any:
    """A yes-or-no for each piece, pieces clipped to the lane, strong linking and the cover.

    If it `counts_vehicles`, a lane with one truck tariff gets a whole number of each instead.
    """
    model = _new_model(network)
    model.amount = pyo.VarList(within=pyo.NonNegativeReals)

    model.vehicles = pyo.VarList(within=pyo.NonNegativeIntegers)

    def add_lane(pieces: list[Piece], dc: str, terms: LaneTerms) -> tuple[Terms, Terms]:
        tariff, *others = terms.tariffs
        if counts_vehicles and tariff.kind == "trucks" and not (others or tariff.minimum):
            amount, times = model.amount.add(), terms.shipments
            fleet = [(vehicle, model.vehicles.add()) for vehicle in tariff.bands]
            model.rows.add(amount <= weighted((times * v.to_qty, count) for v, count in fleet))
            model.rows.add(amount <= pieces[-1].high * model.is_open[dc])
            km = tariff.multiplier(terms.km)
            return [(1.0, amount)], [(times * (v.fixed * km + v.base), count) for v, count in fleet]
        flow: Terms = []
        cost: Terms = []
        choices = [model.choice.add() for _ in pieces]
        for piece, chosen in zip(pieces, choices, strict=True):
            amount = model.amount.add()
            model.rows.add(amount <= piece.high * chosen)
            if piece.low:
                model.rows.add(amount >= piece.low * chosen)
            flow.append((1.0, amount))
            cost += [(piece.intercept, chosen), (piece.slope, amount)]
        model.rows.add(sum(choices) <= model.is_open[dc])
        return flow, cost

    room = weighted((_room(network, dc), opened) for dc, opened in model.is_open.items())
    model.rows.add(room >= network.total_demand)
    held = np.array([_room(network, dc.id) for dc in network.dcs])
    inbound = _clipped(
        network.inbound, np.minimum.outer([p.capacity for p in network.plants], held)
    )
    outbound = _clipped(
        network.outbound, np.minimum.outer(held, [c.demand for c in network.customers])
    )
    return _add_network(model, network, inbound, outbound, add_lane)


def _clipped(leg: Leg, limits: Any) -> LanePieces:
    return {
        (leg.origins[i].id, leg.destinations[j].id): lane_pieces(leg.terms(i, j), limits.item(i, j))
        for i, j in np.argwhere(leg.usable & (limits > 0)).tolist()
    }


def solve_baseline(
    method: str,
    network: Network,
    time_limit: float,
    gap: float = OPTIMAL_GAP,
    options: str = "default",
    cores: int = 1,
) -> Plan:
    """From loaded network to checked plan."""
    began = time.perf_counter()
    model = (
        convex_combination(network)
        if method == "convex"
        else multiple_choice(network, method == "vehicles")
    )
    built = time.perf_counter() - began
    if method == "cplex":
        outcome = _run_cplex(model)
    else:
        chosen = {**OPTIONS[options], "threads": cores, "parallel": "on" if cores > 1 else "off"}
        outcome = run_highs(model, time_limit=max(time_limit - built, 0), gap=gap, options=chosen)
    plan = Plan("unknown")
    if outcome.found:
        opened = {dc for dc, variable in model.is_open.items() if variable.value > 0.5}
        inbound, outbound = map(_quantities, model.legs)
        invoice = price_plan(network, Shipping(opened, {"inbound": inbound, "outbound": outbound}))
        if invoice.breaches:
            raise RuntimeError(f"The baseline's plan breaks a rule: {invoice.breaches[0]}")
        plan = invoice.to_plan(outcome.bound)
    build = built + outcome.build_seconds
    return replace(plan, seconds={"build": build, "solve": time.perf_counter() - began - build})


def _room(network: Network, dc: str) -> float:
    return min(network.dc(dc).capacity, network.total_demand)


def _new_model(network: Network) -> Any:
    model = pyo.ConcreteModel()
    model.is_open = pyo.Var([dc.id for dc in network.dcs], within=pyo.Binary)
    model.choice = pyo.VarList(within=pyo.Binary)
    model.rows = pyo.ConstraintList()
    return model


def _add_network(
    model: Any,
    network: Network,
    inbound: LanePieces,
    outbound: LanePieces,
    add_lane: AddLane,
) -> Any:
    freight: Terms = []
    model.legs = []
    ends: list[dict[str, Terms]] = [defaultdict(list) for _ in range(4)]
    made, received, shipped, delivered = ends
    for leg, lanes, dc_end, leaving, arriving in (
        (network.inbound, inbound, 1, made, received),
        (network.outbound, outbound, 0, shipped, delivered),
    ):
        flows = {}
        for lane, pieces in lanes.items():
            flow, cost = add_lane(pieces, lane[dc_end], leg.terms(*leg.position(*lane)))
            flows[lane] = flow, pieces
            freight += cost
            leaving[lane[0]] += flow
            arriving[lane[1]] += flow
        model.legs.append(flows)
    for plant in network.plants:
        model.rows.add(weighted(made[plant.id]) <= min(plant.capacity, network.total_demand))
    for dc, opened in model.is_open.items():
        model.rows.add(weighted(received[dc]) == weighted(shipped[dc]))
        model.rows.add(weighted(shipped[dc]) <= _room(network, dc) * opened)
    for customer in network.customers:
        model.rows.add(weighted(delivered[customer.id]) == customer.demand)
    freight += [(p.unit_cost * w, v) for p in network.plants for w, v in made[p.id]]
    freight += [(dc.handling_cost * w, v) for dc in network.dcs for w, v in received[dc.id]]
    freight += [(dc.monthly_cost, model.is_open[dc.id]) for dc in network.dcs]
    investment = weighted((dc.investment, model.is_open[dc.id]) for dc in network.dcs)
    months = network.settings.months_factor
    model.total_cost = pyo.Objective(expr=investment + months * weighted(freight))
    return model


def _quantities(flows: dict[Lane, tuple[Terms, list[Piece]]]) -> dict[Lane, float]:
    return {
        lane: _on_an_edge(sum(weight * variable.value for weight, variable in terms), pieces)
        for lane, (terms, pieces) in flows.items()
    }


def _on_an_edge(quantity: float, pieces: list[Piece]) -> float:
    edges = (edge for piece in pieces for edge in (piece.low, piece.high))
    return next((e for e in edges if abs(quantity - e) <= 2e-7 + 1e-11 * e), round(quantity, 9))


def _run_cplex(model: Any) -> Outcome:
    import cplex

    began = time.perf_counter()
    matrix = read_matrix(model)
    solver = cplex.Cplex()
    for silence in (solver.set_log_stream, solver.set_results_stream, solver.set_warning_stream):
        silence(None)
    solver.parameters.threads.set(1)
    solver.variables.add(
        obj=matrix.cost.tolist(),
        lb=matrix.low.tolist(),
        ub=matrix.high.clip(max=cplex.infinity).tolist(),
        types=["B" if integer else "C" for integer in matrix.integer],
    )
    spans = pairwise([*matrix.starts, len(matrix.columns)])
    has_low, has_high = np.isfinite(matrix.row_low), np.isfinite(matrix.row_high)
    solver.linear_constraints.add(
        lin_expr=[[matrix.columns[a:b].tolist(), matrix.entries[a:b].tolist()] for a, b in spans],
        senses=np.where(has_low, np.where(has_high, "E", "G"), "L").tolist(),
        rhs=np.where(has_low, matrix.row_low, matrix.row_high).tolist(),
    )
    built = time.perf_counter() - began
    solver.solve()
    values = np.array(solver.solution.get_values())
    matrix.load(values)
    bound = solver.solution.MIP.get_best_objective() * matrix.money_unit
    return Outcome("optimal", matrix.objective(values), bound, built)
