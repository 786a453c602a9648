"""What products and direct delivery cost the solver: `python -m benchmarks.features`.

Each figure is a ratio of processor times on one core, summed over the networks. The two sides
take turns, and each network counts with its quickest turn.
"""

import argparse
import time
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from core.network.build import build_network
from core.network.changes import with_orders, with_settings
from core.network.network import Network
from core.network.places import Product
from core.network.tables import to_tables
from core.optimize.request import Request
from core.optimize.runtime.resources import using_cores
from core.optimize.search.run import search

from .generator import Kind, generate

KINDS: tuple[Kind, ...] = ("all_units", "incremental")
PRODUCTS, PLANTS, GAP = 10, 2, 1e-3


def with_products(network: Network) -> Network:
    """The same loads, as products that any plant makes."""
    random = np.random.default_rng(len(network.customers))
    products = tuple(Product(id=f"P{n}", load=2.0 ** (n % 3 - 1)) for n in range(PRODUCTS))
    orders = {}
    for customer in network.customers:
        loads = random.multinomial(int(customer.demand), np.full(PRODUCTS, 1 / PRODUCTS)).tolist()
        orders[customer.id] = {p.id: q / p.load for p, q in zip(products, loads, strict=True)}
    return with_orders(replace(network, products=products), orders)


def with_dcs_at_plants(network: Network) -> Network:
    """One more candidate for each plant, of the usual size and price."""
    tables = to_tables(network)
    usual = {name: tables["dcs"][name].median() for name in ("capacity", "investment")}
    more = tables["plants"][["id", "latitude", "longitude"]].assign(**usual)
    return build_network(tables | {"dcs": pd.concat([tables["dcs"], more], ignore_index=True)})


def seconds(network: Network) -> float:
    request = Request(replace(network), gap=GAP)  # a copy, so that nothing derived is kept
    began = time.process_time()
    with using_cores(1):
        search(request)
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", default="10x50")
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    dcs, customers = map(int, options.size.split("x"))
    seconds(generate(3, 5))
    totals = np.zeros(4)
    for kind, seed in product(KINDS, range(1, options.seeds + 1)):
        plain = generate(dcs, customers, kind, seed, PLANTS)
        direct = with_settings(plain, direct_delivery=True)
        sides = with_products(plain), plain, direct, with_dcs_at_plants(plain)
        totals += np.min([list(map(seconds, sides)) for _ in range(options.turns)], axis=0)
    print("| With | Against | Seconds | Ratio |\n|---|---|--:|--:|")
    for name, other, (time_with, time_without) in (
        (f"{PRODUCTS} products", "plain load", totals[:2]),
        ("direct delivery", "one more DC for each plant", totals[2:]),
    ):
        times = f"{time_with:.2f} / {time_without:.2f}"
        print(f"| {name} | {other} | {times} | {time_with / time_without:.2f} |")


if __name__ == "__main__":
    main()
