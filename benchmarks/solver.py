"""The search beside its baselines: `python -m benchmarks.solver`. See docs/performance.md."""

import argparse
import importlib.util
import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict
from fnmatch import fnmatch
from itertools import product
from pathlib import Path

from core.optimize.runtime.resources import CORES

from .baselines import OPTIONS
from .families import FAMILIES
from .report import NAMES, report
from .trial import Trial

# The search alone on each of these, with this many seeds; and its lead at 10x50.
HEADLINE = {
    "10x50": 4,
    "trucks-*": 1,
    "courier-*": 2,
    "carriers-*": 1,
    "products-*": 1,
    "holmberg-*": 1,
    "klose-T500x200*": 1,
}


def trials(options: argparse.Namespace) -> Iterator[Trial]:
    cores = 1 if options.cpu else options.cores
    has_cplex = importlib.util.find_spec("cplex") is not None
    wanted = HEADLINE if options.headline else dict.fromkeys(options.families, options.seeds)
    for (pattern, count), (name, family) in product(wanted.items(), FAMILIES.items()):
        if not fnmatch(name, pattern):
            continue
        seeds = range(options.first_seed, options.first_seed + count) if family.is_seeded else [0]
        baselines = ("choice",) * (name == "10x50") if options.headline else family.baselines
        for seed, method in product(seeds, ("search", *baselines)):
            is_possible = method == "search" or not options.cpu and (has_cplex or method != "cplex")
            if method in options.methods and is_possible:
                for choice in [""] if method in ("search", "cplex") else options.options:
                    yield Trial(name, seed, method, choice, cores, options.cpu)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--families", nargs="+", default=["*"], help=f"patterns for: {', '.join(FAMILIES)}"
    )
    parser.add_argument("--methods", nargs="+", choices=NAMES, default=list(NAMES))
    parser.add_argument("--options", nargs="+", choices=OPTIONS, default=list(OPTIONS))
    parser.add_argument("--seeds", type=int, default=6)
    parser.add_argument(
        "--first-seed", type=int, default=11, help="the search was tuned on those under 11"
    )
    parser.add_argument("--cores", type=int, default=min(CORES, 2))
    parser.add_argument(
        "--cpu", action="store_true", help="on a busy machine: the search alone, by processor time"
    )
    parser.add_argument("--headline", action="store_true", help="a few minutes' worth")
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
    print(report(rows))


if __name__ == "__main__":
    main()
