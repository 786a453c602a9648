"""Finding places, and road km: python -m benchmarks.geography [addresses] [roads] [large-map]

Whatever is timed runs in a fresh process, so that loading counts and its peak memory is its own.
"""

import argparse
import csv
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from core.geo.distances import paired_km
from core.geo.finder import Found, find_places
from core.geo.gazetteer import FOLDER
from core.geo.roads.table import RoadQuery
from core.network.build import build_network
from core.network.roads import with_road_km

from .addresses import Case, Typist, is_right, is_sure_and_wrong, one_business

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared" / "geography"
SIDE, STEP = 2237, 0.0009  # a grid of five million crossings, 100 m apart
START_UP = """
import sys, core.cli.main, core.geo.gazetteer as areas
print([m for m in ("rapidfuzz", "osmium", "scipy") if m in sys.modules] or "nothing",
      "and the gazetteer" * areas.gazetteer.cache_info().currsize)
"""


def _timed(function: Callable[..., Any], *args: Any) -> tuple[Any, str]:
    began, busy = time.perf_counter(), time.process_time()
    result = function(*args)
    seconds, busy = time.perf_counter() - began, time.process_time() - busy
    mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return result, f"{seconds:.1f} s ({busy:.1f} s of processor), {mb:.0f} MB"


def in_fresh_process(function: Callable[..., Any], *args: Any) -> tuple[Any, str]:
    """The result, and its time and peak memory in words."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_timed, function, *args).result()


def _tally(title: str, answers: Iterable[tuple[Case, Found]], by_style: bool) -> None:
    counts = defaultdict(list)
    for case, found in answers:
        row = is_right(case, found), found.sure, is_sure_and_wrong(case, found)
        counts[f"{title}: {case.style}" if by_style else title].append(row)
    for name, rows in sorted(counts.items()):
        right, sure, wrong = np.sum(rows, axis=0)
        print(
            f"| {name} | {len(rows)} | {right / len(rows):.1%} | {sure / len(rows):.1%} | {wrong} |"
        )


def _found(cases: Sequence[Case]) -> Iterable[tuple[Case, Found]]:
    return zip(cases, find_places([case.text for case in cases]), strict=True)


def addresses(args: argparse.Namespace) -> None:
    with (ROOT / "tests" / "geo" / "addresses.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    right = 0
    for row in rows:
        (found,) = find_places([row["text"]])
        if row["latitude"] and found.sure:
            truth = float(row["latitude"]), float(row["longitude"])
            right += paired_km([found.matches[0].point], [truth])[0] <= float(row["within_km"])
        else:
            right += not row["latitude"] and not found.sure
    print(f"Typed addresses: {right} of {len(rows)} right, and sure where they should be.")
    typist = Typist(args.seed)
    cases = [typist.address() for _ in range(args.count)]
    _, cost = in_fresh_process(find_places, [case.text for case in cases[:1000]])
    print(f"1,000 addresses: {cost} with loading (target 5 s).")
    size = sum(path.stat().st_size for path in FOLDER.iterdir()) / 1e6
    loaded = subprocess.check_output([sys.executable, "-c", START_UP], cwd=ROOT, text=True)
    print(f"Data: {size:.1f} MB (target 5). Loaded at start-up: {loaded.strip()}.\n")
    print("| Texts | Count | Best match right | Sure | Sure and wrong |\n|---|--:|--:|--:|--:|")
    _tally("Addresses", _found(cases), args.by_style)
    _tally(
        "Too little said", _found([typist.trap() for _ in range(args.count // 2)]), args.by_style
    )
    shops = [one_business(1000 * args.seed + n, 30, 60) for n in range(args.count // 60)]
    bare = [pair for some in shops for pair in _found(some) if pair[0].style.startswith("bare")]
    _tally("One name, among a business's other addresses", bare, args.by_style)


def roads(_: argparse.Namespace) -> None:
    from core.geo.roads.routes import table_from_map

    if not SHARED.is_dir():
        print("Skipped: ../shared/geography is not beside the project.")
        return
    rows = np.loadtxt(SHARED / "liechtenstein-km.csv", delimiter=",", skiprows=1)
    points, which = np.unique(rows[:, :4].reshape(-1, 2), axis=0, return_inverse=True)
    query = RoadQuery(points, np.ones((len(points),) * 2, bool), len(points))
    table = table_from_map(SHARED / "liechtenstein.osm.pbf", query, lambda *_: None)
    for name, km in (
        ("Road km (targets 3% and 12%)", table.km[which[::2], which[1::2]]),
        ("Straight line times 1.3", 1.3 * paired_km(rows[:, :2], rows[:, 2:4])),
    ):
        median, most = np.quantile(np.abs(km / rows[:, 4] - 1), [0.5, 0.9])
        print(f"{name}: median {median:.1%} from Valhalla's, nine in ten within {most:.1%}.")


def write_grid(path: Path) -> None:
    """Every node is a crossing, which is the worst case: a real road's nodes are mostly bends."""
    import osmium

    text = path.with_suffix(".opl")
    ids = np.arange(1, SIDE * SIDE + 1).reshape(SIDE, SIDE)
    shake = np.random.default_rng(0).uniform(-STEP / 5, STEP / 5, (SIDE, SIDE, 2))
    with text.open("w") as file:
        for row in range(SIDE):
            north = (-8 + STEP * row + shake[row, :, 0]).tolist()
            east = (109 + STEP * np.arange(SIDE) + shake[row, :, 1]).tolist()
            nodes = zip(ids[row].tolist(), east, north, strict=True)
            file.writelines(f"n{id} x{x:.7f} y{y:.7f}\n" for id, x, y in nodes)
        ways = 0
        for n, line in enumerate([*ids, *ids.T]):
            kind = "primary" if n % 100 == 0 else "tertiary" if n % 10 == 0 else "residential"
            tags = f"highway={kind}" + {3: ",oneway=yes", 7: ",oneway=-1"}.get(n % 10, "")
            for start in range(0, SIDE - 1, 20):
                ways += 1
                refs = ",n".join(map(str, line[start : start + 21].tolist()))
                file.write(f"w{ways} T{tags} Nn{refs}\n")
    with osmium.SimpleWriter(path) as writer:
        osmium.apply(text, writer)
    text.unlink()


def _measure_grid(path: Path, fleet: bool) -> str:
    draw = np.random.default_rng(1)

    def places(prefix: str, count: int, **cells: object) -> pd.DataFrame:
        north, east = draw.uniform(0, SIDE * STEP, (2, count))
        ids = [f"{prefix}{n}" for n in range(count)]
        return pd.DataFrame({"id": ids, "latitude": north - 8, "longitude": east + 109, **cells})

    tables = {
        "plants": places("F", 1),
        "dcs": places("P", 30, investment=0),
        "customers": places("C", 300, demand=1),
        "fleet": pd.DataFrame([{"vehicle": "van", "payload": 10}] * fleet),
    }
    tables = {name: table for name, table in tables.items() if len(table)}
    return str(with_road_km(build_network(tables), path).summary)


def large_map(args: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = args.map or Path(folder) / "grid.osm.pbf"
        if not path.exists():
            write_grid(path)
        summary, cost = in_fresh_process(_measure_grid, path, args.fleet)
    print(f"30 x 300 on {SIDE**2:,} nodes: {cost} (targets 180 s, 2000 MB). {summary}")


def main() -> None:
    parts = {"addresses": addresses, "roads": roads, "large-map": large_map}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--seed", type=int, default=600)
    parser.add_argument("--count", type=int, default=6000, help="generated addresses")
    parser.add_argument("--by-style", action="store_true", help="a row for each way of typing")
    parser.add_argument("--map", type=Path, help="keep the generated map here, and reuse it")
    parser.add_argument("--fleet", action="store_true", help="also the km between all the stops")
    args = parser.parse_args()
    for name in args.parts:
        parts[name](args)


if __name__ == "__main__":
    main()
