"""The search beside its baselines: `python -m benchmarks.solver`. See docs/performance.md."""

import argparse
import importlib.util
import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict
from itertools import product
from pathlib import Path

from .report import report
from .trial import Trial

TIME_LIMITS = {
    "cilegon": 60,
    "10x50": 60,
    "20x100": 30,
    "30x300": 30,
    "50x1000": 60,
    "100x5000": 120,
}
WITH_BASELINES = ("cilegon", "10x50", "20x100", "30x300")
METHODS = ("convex", "choice", "cplex", "search")


def trials(options: argparse.Namespace) -> Iterator[Trial]:
    has_cplex = importlib.util.find_spec("cplex") is not None
    seeds = range(1, options.seeds + 1)
    for size in options.sizes:
        networks = [("all_units", 0)] if size == "cilegon" else product(options.kinds, seeds)
        for (kind, seed), method in product(networks, options.methods):
            if method == "cplex" and not (has_cplex and size == "cilegon"):
                continue  # the Community edition takes 1,000 variables at most
            if method == "search" or size in WITH_BASELINES:
                yield Trial(size, kind, seed, method, TIME_LIMITS[size])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", choices=TIME_LIMITS, default=list(TIME_LIMITS))
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--kinds", nargs="+", default=["all_units", "incremental"])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--log", type=Path, help="keep each result here, and skip those it holds")
    options = parser.parse_args()
    kept = options.log.read_text().splitlines() if options.log and options.log.exists() else []
    rows = [json.loads(line) for line in kept]
    for trial in map(asdict, trials(options)):
        if any(trial.items() <= row.items() for row in rows):
            continue
        command = [sys.executable, "-m", "benchmarks.trial", json.dumps(trial)]
        answer = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
        rows.append(trial | json.loads(answer))
        print(json.dumps(rows[-1]), file=sys.stderr)
        if options.log:
            with options.log.open("a") as log:
                print(json.dumps(rows[-1]), file=log)
    print(report(sorted(rows, key=lambda row: list(TIME_LIMITS).index(row["size"]))))


if __name__ == "__main__":
    main()
