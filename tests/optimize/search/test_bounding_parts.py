"""The arrays, the knapsack and the lines that the search's bounds are made of."""

import math
import random
from itertools import product

import numpy as np
import pytest

from core.optimize.instance.compile import compile_request
from core.optimize.request import Request
from core.optimize.search.knapsack import CoverKnapsack
from core.optimize.search.params import SearchParams
from core.optimize.search.problem import Problem
from tests.optimize.random_networks import plain_request


@pytest.fixture(scope="module")
def problems():
    networks = (plain_request(random.Random(seed)).network for seed in range(200, 230))
    return [
        (network, Problem(compile_request(Request(network))))
        for network in networks
        if not (network.settings.whole_units or network.settings.single_sourcing)
    ]


def test_pieces_price_like_the_invoice_around_every_break(problems):
    for network, problem in problems:
        pieces, leg = problem.outbound, network.outbound
        for dc, customer in set(zip(pieces.dc, pieces.other, strict=True)):
            lane = pieces[(pieces.dc == dc) & (pieces.other == customer)]
            for edge, step in product({*lane.low, *lane.high}, (-1e-3, 0, 1e-3)):
                if 0 < (quantity := edge + step) <= lane.high.max():
                    offered = (lane.intercept + lane.slope * quantity)[lane.holds(quantity)].min()
                    billed = leg.terms(dc, customer).monthly_cost(quantity)
                    assert offered == pytest.approx(billed, rel=1e-9, abs=1e-6)


def test_no_split_between_plants_costs_less_than_the_segments(problems):
    dice, checked = np.random.default_rng(1), 0
    for (_, problem), _ in product(problems, range(60)):
        pieces, segments = problem.inbound, problem.segments
        dc = dice.choice(pieces.dc)
        flows = np.zeros(problem.supplied.shape)
        for piece in dice.choice(np.flatnonzero(pieces.dc == dc), 2):
            share = dice.choice([1, dice.random()])
            flows[dc, pieces.other[piece]] = np.interp(
                share, [0, 1], [pieces.low[piece], pieces.high[piece]]
            )
        if (load := flows.sum()) <= problem.capacity[dc]:
            holding = (segments.low[dc] - 1e-7 <= load) & (load <= segments.high[dc] + 1e-7)
            least = (segments.fixed[dc] + segments.rate[dc] * load)[holding].min()
            assert least <= pieces.cost_of(flows) * (1 + 1e-9) + 1e-6
            checked += 1
    assert checked > 300


@pytest.mark.parametrize("enumerated", [0, 6])
@pytest.mark.parametrize("seed", range(30))
def test_cover_matches_trying_every_choice(seed, enumerated, monkeypatch):
    params = SearchParams(most_items_to_enumerate=enumerated)
    monkeypatch.setattr("core.optimize.search.knapsack.PARAMS", params)
    dice, count = random.Random(seed), 6
    capacity = np.array([float(dice.randint(0, 40)) for _ in range(count)])
    values = np.array([dice.uniform(-5, 20) for _ in range(count)])
    values[: seed % 3] = np.inf
    needed, fewest, most = dice.randint(-5, 90), dice.choice([0, 0, 4]), dice.choice([6, 6, 3, 4])
    allowed = [
        choice
        for choice in map(np.array, product([False, True], repeat=count))
        if capacity[choice].sum() >= needed and fewest <= choice.sum() <= most
    ]

    def least(choices):
        return pytest.approx(min((values[choice].sum() for choice in choices), default=math.inf))

    cover = CoverKnapsack(capacity, needed, fewest, most, work=0)
    total, chosen = cover.cheapest(values)
    assert total == least(allowed)
    assert math.isinf(total) or values[chosen].sum() == least(allowed)
    without, within = cover.forced(values)
    assert list(without) == [least(c for c in allowed if not c[dc]) for dc in range(count)]
    assert list(within) == [least(c for c in allowed if c[dc]) for dc in range(count)]


@pytest.mark.parametrize("seed", range(40))
def test_reducing_a_large_knapsack_to_its_core_loses_nothing(seed):
    dice = np.random.default_rng(seed)
    capacity = dice.integers(0, 30, 40) * float(dice.choice([1, 7]))
    values = (capacity + dice.uniform(-dice.choice([0, 9, 90]), 30, 40)).round(seed % 2)
    values[dice.integers(40)] = np.inf
    needed = capacity.sum() * dice.uniform(-0.1, 0.9)
    knapsack = CoverKnapsack(capacity, needed, 0, 40, work=10_000)
    total, chosen = knapsack.cheapest(values)
    assert total == pytest.approx(np.minimum(*knapsack.forced(values))[0])
    assert capacity[chosen].sum() >= needed and values[chosen].sum() == pytest.approx(total)
