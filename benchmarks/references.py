"""Solves every network in ../shared and checks it: `python -m benchmarks.references [NAME ...]`.

A plan must pass the referee and agree with expected.csv. Exits 1 if one does not.
"""

import csv
import json
import subprocess
import sys
import time
from collections.abc import Iterator

from core.optimize.plan import Plan
from core.optimize.request import Request
from core.optimize.search.run import search

from .families import SHARED, read_folder

SECONDS = 60.0


def expected() -> dict[str, tuple[float, float]]:
    """Each network's best known cost and lower bound."""
    with (SHARED / "networks" / "expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {row["network"]: (float(row["best_known"]), float(row["lower_bound"])) for row in rows}


def faults(name: str, plan: Plan) -> Iterator[str]:
    if plan.total_cost is None or plan.bound is None:
        yield "no plan"
        return
    best_known, lower_bound = expected()[name]
    rounding = 1e-3 + 1e-9 * best_known  # the published optima have three decimals
    if plan.total_cost < lower_bound - rounding:
        yield "the cost is under the known bound"
    if plan.bound > best_known + rounding:
        yield "the bound is over the known cost"
    if best_known == lower_bound and plan.total_cost > best_known + rounding:
        yield "the optimum was missed"
    command = [sys.executable, SHARED / "tools" / "referee.py", SHARED / "networks" / name]
    verdict = subprocess.run(
        list(map(str, command)), input=json.dumps(plan.to_dict()), capture_output=True, text=True
    )
    if verdict.returncode:
        yield f"the referee says: {verdict.stdout}{verdict.stderr}"


def main() -> None:
    if not SHARED.is_dir():
        print("Skipped: ../shared is not beside the project.")
        return
    print("| Network | Best known | Cost | Bound | Seconds | Check |\n|---|--:|--:|--:|--:|---|")
    failed = False
    for name in sys.argv[1:] or expected():
        request = Request(read_folder(SHARED / "networks" / name), time_limit=SECONDS)
        began = time.perf_counter()
        plan = search(request)
        seconds, found = time.perf_counter() - began, list(faults(name, plan))
        failed |= bool(found)
        figures = (expected()[name][0], plan.total_cost or 0, plan.bound or 0)
        cells = [name, *(f"{round(figure, 3):,.15g}" for figure in figures), f"{seconds:.1f}"]
        print("|", " | ".join([*cells, "; ".join(found) or "passed"]), "|", flush=True)
    sys.exit(failed)


if __name__ == "__main__":
    main()
