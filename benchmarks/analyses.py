"""How long each analysis takes on the Cilegon case: `python -m benchmarks.analyses`.

Workers are warm, as in the dashboard, and no plan is cached. Exits with 1 if a target is missed.
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable

from core import Network, load_network, solve
from core.analysis.brief import decision_brief
from core.analysis.options.alternatives import alternatives
from core.analysis.options.frontier import frontier
from core.analysis.risk.futures import forecast_risk
from core.analysis.risk.outage import outages
from core.analysis.schedule.timetable import schedule
from core.analysis.sensitivity.choice_map import choice_map
from core.analysis.sensitivity.sweep import paper_sweeps, sweep
from core.analysis.sensitivity.tipping import tipping_points
from core.analysis.sensitivity.tornado import tornado
from core.analysis.sensitivity.variation import Variation
from core.analysis.study import Study
from core.network.changes import Target
from core.optimize.runtime.cache import PLANS
from core.optimize.runtime.resources import CORES

Work = Callable[[Network, Study], object]

P4 = Variation("investment", Target("dcs", "P4"))
DEMAND = Variation("demand")
# Each with its target in seconds.
CASES: dict[str, tuple[float, Work]] = {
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
    "Decision brief": (3, lambda n, study: decision_brief(n, solve(n), study)),
    "Risk, 200 draws, 3 options": (15, lambda n, study: forecast_risk(n, study=study)),
}


def timed(work: Work, network: Network, runs: int) -> tuple[float, int]:
    """The median seconds, and the number of plans asked for."""
    seconds = []
    for _ in range(runs):
        PLANS.clear()
        study, began = Study(), time.perf_counter()
        work(network, study)
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), study.done


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs = max(1, parser.parse_args().runs)
    network = load_network("cilegon")
    for _ in range(2):  # until every worker has started and loaded both models
        timed(lambda n, study: sweep(n, DEMAND, 0, 30, 1, "published", study), network, 1)
    one_solve, _ = timed(lambda n, _study: solve(n), network, 9)
    print(f"{CORES} cores; one solve takes {one_solve:.3f} s; medians of {runs}\n")
    print("| Analysis | Plans | Seconds | Times one solve | Target |\n|---|--:|--:|--:|---|")
    missed = 0
    for name, (target, work) in CASES.items():
        seconds, plans = timed(work, network, runs)
        missed += seconds >= target
        verdict = f"{target} s, {'met' if seconds < target else 'MISSED'}"
        print(f"| {name} | {plans} | {seconds:.2f} | {seconds / one_solve:.0f} | {verdict} |")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
