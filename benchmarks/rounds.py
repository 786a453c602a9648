"""Measures the rounds search: `python -m benchmarks.rounds snacks | large | prodhon [NAME ...]`.

Every instance gets the product's own settings. Exits 1 if a plan fails the referee.
With `--cpu`, times and limits are in processor seconds, for a machine that has other work.
"""

import csv
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import numpy as np
import pandas as pd
import pyvrp

from core.network.build import build_network
from core.network.network import Network
from core.optimize.invoice import price_plan
from core.optimize.plan import Lane, Plan, Round, Shipping, Stop
from core.optimize.request import Request
from core.optimize.rounds.run import search

SHARED = Path(__file__).resolve().parents[2] / "shared"
SNACKS_SECONDS, PRODHON_SECONDS, LARGE_SECONDS = 10.0, 60.0, 120.0
BY_PROCESSOR = "--cpu" in sys.argv
CLOCK = time.process_time if BY_PROCESSOR else time.perf_counter


def timed(request: Request) -> tuple[Plan, float, float]:
    """The plan, the seconds to it, and the seconds to the first plan."""
    began, shown = CLOCK(), []
    unlimited = replace(request, time_limit=1e6) if BY_PROCESSOR else request
    plan = search(unlimited, lambda _: shown.append(CLOCK() - began), after(request.time_limit))
    return plan, CLOCK() - began, shown[0]


def after(seconds: float) -> Callable[..., bool]:
    end = CLOCK() + seconds
    return lambda *_: CLOCK() >= end


def best_known(file: Path, name: str, value: str) -> dict[str, float]:
    with file.open(encoding="utf-8") as rows:
        return {row[name]: float(row[value]) for row in csv.DictReader(rows)}


def read_tables(folder: Path) -> dict[str, pd.DataFrame]:
    return {path.stem: pd.read_csv(path, keep_default_na=False) for path in folder.glob("*.csv")}


def referee(folder: Path, plan: Plan) -> None:
    command = [sys.executable, str(SHARED / "tools" / "referee.py"), str(folder)]
    verdict = subprocess.run(
        command, input=json.dumps(plan.to_dict()), capture_output=True, text=True
    )
    if verdict.returncode:
        sys.exit(f"{folder.name}: {verdict.stdout}{verdict.stderr}")


def show(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def snacks() -> None:
    """The edit raises every shop's orders by a tenth."""
    known = best_known(SHARED / "businesses" / "expected.csv", "network", "best_known")
    show("Network", "DCs", "Gap", "Seconds", "First plan", "After an edit", "Against afresh")
    for name in ("serang-snacks", "serang-snacks-grown"):
        tables = read_tables(folder := SHARED / "businesses" / name)
        plan, seconds, first = timed(Request(build_network(tables), time_limit=SNACKS_SECONDS))
        referee(folder, plan)
        tables["demand"]["quantity"] *= 1.1
        edited = Request(build_network(tables), time_limit=SNACKS_SECONDS)
        (warm, again, _), afresh = timed(replace(edited, start=plan)), timed(edited)[0]
        gap, lag = plan.costs.total / known[name] - 1, warm.costs.total / afresh.costs.total - 1
        times = (f"{figure:.2f}" for figure in (seconds, first, again))
        show(name, " ".join(plan.open_dcs), f"{gap:.2%}", *times, f"{lag:.2%}")


def prodhon(*names: str) -> None:
    known = best_known(SHARED / "benchmarks" / "values.csv", "instance", "value")
    gaps = []
    show("Instance", "Best known", "Cost", "Gap", "Seconds", "First plan")
    for name in names or [name for name in known if name.startswith("coord")]:
        with tempfile.TemporaryDirectory() as folder:
            converter = str(SHARED / "tools" / "public.py")
            subprocess.run([sys.executable, converter, "prodhon", name, folder], check=True)
            network = build_network(read_tables(Path(folder)))
            plan, seconds, first = timed(Request(network, time_limit=PRODHON_SECONDS))
            referee(Path(folder), plan)
        gaps.append(plan.costs.total / known[name] - 1)
        costs = f"{known[name]:,.0f}", f"{plan.costs.total:,.0f}"
        show(name, *costs, f"{gaps[-1]:.2%}", f"{seconds:.1f}", f"{first:.2f}")
    print(f"\nMean gap {fmean(gaps):.2%}, worst {max(gaps):.2%}")


def province(dcs: int = 20, customers: int = 1000, seed: int = 1) -> Network:
    """Shops in and between towns, one pickup, and inbound trucks. The prices are illustrative."""
    random = np.random.default_rng(seed)
    towns = random.uniform((-7.4, 106.0), (-6.2, 108.4), (dcs, 2))
    shops = towns[random.integers(dcs, size=customers)] + random.normal(0, 0.12, (customers, 2))

    def places(prefix: str, points: np.ndarray, **columns: object) -> pd.DataFrame:
        ids = [f"{prefix}{number + 1}" for number in range(len(points))]
        return pd.DataFrame(
            {"id": ids, "latitude": points[:, 0], "longitude": points[:, 1], **columns}
        )

    settings = {"horizon_months": 24, "inbound_tariff": "truck", "deliveries_per_month": 4}
    trucks = {"to_qty": [5000, 15000], "fixed": [7500, 12000], "base": [300_000, 500_000]}
    pickup = {"payload": 800, "per_km": 2000, "per_trip": 150_000, "max_stops": 15, "max_km": 350}
    rent = random.uniform(3e6, 6e6, dcs).round(-5)
    return build_network(
        {
            "settings": pd.DataFrame(settings.items(), columns=["setting", "value"]),
            "plants": places("F", towns.mean(axis=0)[None]),
            "dcs": places("D", towns, investment=10e6, monthly_cost=rent),
            "customers": places(
                "C", shops, demand=random.lognormal(5.5, 0.6, customers).round().clip(20, 2400)
            ),
            "tariffs": pd.DataFrame(
                {"tariff": "truck", "kind": "trucks", "from_qty": 0, "rate": 0, **trucks}
            ),
            "fleet": pd.DataFrame([{"vehicle": "pickup", **pickup}]),
        }
    )


def by_pyvrp(network: Network, dcs: tuple[str, ...], seconds: float) -> Plan:
    """Its own solver and settings on these DCs, in tens of metres, priced by the invoice."""
    (vehicle,), visits = network.fleet, network.settings.deliveries_per_month
    lanes = network.outbound.km[[network.outbound.origin_index[dc] for dc in dcs]]
    km = np.block([[np.zeros((len(dcs), len(dcs))), lanes], [lanes.T, network.between_km]])
    np.fill_diagonal(km, 0)
    distances = np.ceil(100 * km).astype(np.int64)
    terms = {
        "capacity": [int(vehicle.payload * visits), 100 * (vehicle.max_stops or 0)],
        "fixed_cost": round(100 * vehicle.per_trip / vehicle.per_km),
        "max_distance": int(100 * vehicle.max_km),
    }
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0)] * len(km),
        [pyvrp.Client(len(dcs) + n, [int(c.demand), 100]) for n, c in enumerate(network.customers)],
        [pyvrp.Depot(dc) for dc in range(len(dcs))],
        [pyvrp.VehicleType(60, start_depot=dc, end_depot=dc, **terms) for dc in range(len(dcs))],  # type: ignore[arg-type]
        [distances],
        [0 * distances],
    )
    rounds, outbound, inbound = [], dict[Lane, float](), Counter[Lane]()
    for route in pyvrp.solve(data, after(seconds), collect_stats=False).best.routes():
        dc, shops = (
            dcs[route.start_depot()],
            [network.customers[a.idx] for a in route if a.is_client()],
        )
        rounds.append(
            Round(
                "outbound", dc, vehicle.vehicle, tuple(Stop(c.id, c.demand / visits) for c in shops)
            )
        )
        outbound |= {(dc, shop.id): shop.demand for shop in shops}
        inbound[network.plants[0].id, dc] += route.delivery()[0]
    invoice = price_plan(
        network, Shipping(dcs, {"inbound": inbound, "outbound": outbound}, {}, tuple(rounds))
    )
    if invoice.breaches:
        sys.exit(f"PyVRP's plan: {invoice.breaches[0]}")
    return invoice.to_plan(None)


def large() -> None:
    import resource  # not on Windows

    network = province()
    plan, seconds, first = timed(Request(network, time_limit=LARGE_SECONDS))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    other = by_pyvrp(network, plan.open_dcs, LARGE_SECONDS)
    show("DCs open", "Seconds", "First plan", "MB", "Rounds against PyVRP", "Total against PyVRP")
    ratios = plan.costs.rounds / other.costs.rounds, plan.costs.total / other.costs.total
    figures = f"{seconds:.0f}", f"{first:.1f}", f"{megabytes:.0f}"
    show(len(plan.open_dcs), *figures, *(f"{ratio - 1:+.2%}" for ratio in ratios))


def main() -> None:
    part, *names = [word for word in sys.argv[1:] if word != "--cpu"] or ["snacks"]
    if part == "large":
        large()
    elif not SHARED.is_dir():
        print("Skipped: ../shared is not beside the project.")
    elif part == "prodhon":
        prodhon(*names)
    else:
        snacks()


if __name__ == "__main__":
    main()
