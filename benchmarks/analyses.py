"""How long each analysis takes: `python -m benchmarks.analyses [cilegon large rounds weber]`.

Workers are warm, as in the dashboard, and no plan is cached. Exits with 1 if a target is missed.
"""

import argparse
import csv
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from core import Network, load_network, solve
from core.analysis.brief import decision_brief
from core.analysis.options.alternatives import alternatives
from core.analysis.options.delivery import own_or_carrier
from core.analysis.options.frontier import frontier
from core.analysis.risk.futures import forecast_risk
from core.analysis.risk.outage import outages
from core.analysis.schedule.timetable import schedule
from core.analysis.sensitivity.choice_map import choice_map
from core.analysis.sensitivity.sweep import paper_sweeps, sweep
from core.analysis.sensitivity.tipping import tipping_points
from core.analysis.sensitivity.tornado import tornado
from core.analysis.sensitivity.variation import Variation
from core.analysis.sites.suggest import suggest_sites
from core.analysis.sites.weber import weber_points
from core.analysis.study import USUAL_BUDGET, Study
from core.geo.distances import great_circle_km
from core.network.changes import Target, scaled
from core.optimize.runtime.cache import PLANS
from core.optimize.runtime.resources import CORES

from .families import SHARED
from .generator import generate

Work = Callable[[Network, Study], Any]
Cases = dict[str, tuple[float, Work]]  # each with its target in seconds

P4, DEMAND = Variation("investment", Target("dcs", "P4")), Variation("demand")
GROWN = 2300  # percent more demand, at which the example needs a second DC
WEBER_DEGREES, WEBER_GAP, WEBER_SECONDS = 1e-4, 0.5, 10

CILEGON: Cases = {
    "The paper's 18 points": (2, lambda n, study: paper_sweeps(n, "exact", study)),
    "The same, published model": (2, lambda n, study: paper_sweeps(n, "published", study)),
    "Tipping points of demand": (3, lambda n, study: tipping_points(n, DEMAND, 0, 40, study=study)),
    "Tipping points of P4": (3, lambda n, study: tipping_points(n, P4, -50, 50, study=study)),
    "Tornado": (3, lambda n, study: tornado(n, study=study)),
    "Demand by investment": (3, lambda n, study: choice_map(n, study=study)),
    "Other options": (3, lambda n, study: alternatives(n, study=study)),
    "One DC out of service": (3, lambda n, study: outages(n, study=study)),
    "Five-year schedule": (3, lambda n, study: schedule(n, 5, 5, 10, study=study)),
    "Cost and emissions": (3, lambda n, study: frontier(n, study=study)),
    "Three sites": (3, lambda n, study: suggest_sites(n, study=study)),
    "Decision brief": (3, lambda n, study: decision_brief(n, solve(n), study)),
    "Risk, 3 options": (4, lambda n, study: forecast_risk(n, study=study)),
}
LARGE: Cases = {
    "Sweep of demand": (20, lambda n, study: sweep(n, DEMAND, 0, 30, 5, study=study)),
    "One DC out of service": (20, lambda n, study: outages(n, study=study)),
}
ROUNDS: Cases = {
    **LARGE,
    "Tipping points of demand": (
        30,
        lambda n, study: tipping_points(n, DEMAND, 0, 30, study=study),
    ),
    "Tornado": (30, lambda n, study: tornado(n, study=study)),
    "Other options": (30, lambda n, study: alternatives(n, study=study)),
    "Five-year schedule": (30, lambda n, study: schedule(n, 5, 5, 10, study=study)),
    "Risk, 3 options": (30, lambda n, study: forecast_risk(n, study=study)),
    "Own vehicles or carrier": (30, lambda n, study: own_or_carrier(n, study)),
    "Three sites, 24 times the demand": (
        30,
        lambda n, study: suggest_sites(scaled(n, "demand", GROWN), study=study),
    ),
}


def timed(work: Work, network: Network, runs: int) -> tuple[float, Study]:
    """The median seconds, and the last run's study."""
    seconds = []
    for _ in range(runs):
        PLANS.clear()
        study, began = Study(budget=USUAL_BUDGET), time.perf_counter()
        work(network, study)
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), study


def analyses(network: Network, cases: Cases, runs: int) -> Iterator[bool]:
    """Prints a row for each, and yields whether it met its target."""
    print("| Analysis | Plans | All proven | Seconds | Target |\n|---|--:|---|--:|---|")
    for name, (target, work) in cases.items():
        seconds, study = timed(work, network, runs)
        verdict = f"{target} s, {'met' if seconds < target else 'MISSED'}"
        proven = "yes" if study.proven else "no"
        print(f"| {name} | {study.done} | {proven} | {seconds:.2f} | {verdict} |", flush=True)
        yield seconds < target


def weber() -> Iterator[bool]:
    """TSPLIB's p654, laid on the equator, against the best known sums of distances."""
    folder = SHARED / "benchmarks"
    if not folder.is_dir():
        print("Skipped: ../shared is not beside the project.")
        return
    rows = np.loadtxt(folder / "weber" / "p654.txt")
    points = [(y * WEBER_DEGREES, x * WEBER_DEGREES) for x, y, _ in rows.tolist()]
    unit_km = great_circle_km([(0, 0)], [(0, WEBER_DEGREES)]).item()
    with (folder / "values.csv").open(encoding="utf-8", newline="") as file:
        known = [row for row in csv.DictReader(file) if row["set"] == "weber"]
    print("| Sites | Above the best known | Processor seconds |\n|--:|--:|--:|")
    for row in known:
        count, began = int(row["instance"].rpartition("-")[2]), time.process_time()
        sites = weber_points(points, rows[:, 2].tolist(), count)
        seconds = time.process_time() - began
        total = rows[:, 2] @ great_circle_km(points, sites).min(axis=1) / unit_km
        gap = 100 * (total / float(row["value"]) - 1)
        print(f"| {count} | {gap:z.3f}% | {seconds:.1f} |", flush=True)
        yield gap <= WEBER_GAP and seconds < WEBER_SECONDS


def main() -> int:
    parts: dict[str, Callable[[], Iterator[bool]]] = {
        "cilegon": lambda: analyses(cilegon, CILEGON, max(1, args.runs)),
        "large": lambda: analyses(generate(30, 300), LARGE, 1),
        "rounds": lambda: analyses(load_network("serang-snacks"), ROUNDS, 1),
        "weber": weber,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--runs", type=int, default=3, help="of each analysis on Cilegon")
    args, cilegon = parser.parse_args(), load_network("cilegon")
    if unknown := set(args.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    for _ in range(2):  # until every worker has started and loaded both models
        timed(lambda n, study: sweep(n, DEMAND, 0, 30, 3, "published", study), cilegon, 1)
    one_solve, _ = timed(lambda n, _study: solve(n), cilegon, 9)
    print(f"{CORES} cores; one solve of Cilegon takes {one_solve:.3f} s")
    met: list[bool] = []
    for name in args.parts or parts:
        print(f"\n{name}\n")
        met += parts[name]()
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
