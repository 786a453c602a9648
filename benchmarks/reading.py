"""Time and memory for reading order lines: python -m benchmarks.reading

Each file is read in a fresh process, so that its peak memory is its own.
"""

import argparse
import csv
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import xlsxwriter

from core.network.build import build_network
from core.reading.sheets.opening import uploads_at
from core.reading.tables.demand import read_demand

CUSTOMERS = 1000
FEW, MANY = 10_000, 100_000
MOST_TIMES, MOST_MB = 15, 500
HEADER = ("Tanggal", "No Faktur", "Pelanggan", "Barang", "Jumlah", "Harga")


def order_lines(count: int) -> Iterator[tuple[date, str, str, str, int, int]]:
    draw = random.Random(count)
    for number in range(count):
        day = date(2026, 1, 1) + timedelta(draw.randrange(365))
        customer = f"Toko {draw.randrange(CUSTOMERS)}"
        yield day, f"F-{number}", customer, "Emping", draw.randint(1, 90), 12_500


def write_orders(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            rows = ((f"{day:%d/%m/%Y}", *rest) for day, *rest in order_lines(count))
            csv.writer(file, delimiter=";").writerows([HEADER, *rows])
        return
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, *order_lines(count)]):
            sheet.write_row(number, 0, row)


def read_once(path: Path) -> None:
    """Prints processor seconds, peak megabytes and the year's total."""
    customers = [{"id": f"C{n}", "name": f"Toko {n}", "demand": 1} for n in range(CUSTOMERS)]
    network = build_network({"customers": pd.DataFrame(customers)})
    start = time.process_time()
    read = read_demand(network, uploads_at(path), {"period": "mean"}).result()
    seconds = time.process_time() - start
    print(seconds, peak_megabytes(), round(12 * read.total_demand))


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would count the parent's peak too
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(path: Path, count: int) -> tuple[float, float]:
    write_orders(path, count)
    command = [sys.executable, "-m", "benchmarks.reading", "--read", str(path)]
    seconds, megabytes, total = map(float, subprocess.check_output(command).split())
    if total != sum(line[4] for line in order_lines(count)):
        raise SystemExit(f"{path.name} was misread")
    return seconds, megabytes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--read", type=Path, help=argparse.SUPPRESS)
    if path := parser.parse_args().read:
        read_once(path)
        return 0
    within = True
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("csv", "xlsx"):
            path = Path(folder, f"orders.{kind}")
            (few, _), (many, megabytes) = measure(path, FEW), measure(path, MANY)
            print(
                f"{kind}: {FEW:,} lines {few:.2f} s, {MANY:,} lines {many:.2f} s "
                f"({many / few:.1f} times), peak {megabytes:.0f} MB"
            )
            within &= many / few < MOST_TIMES and megabytes < MOST_MB
    return 0 if within else 1


if __name__ == "__main__":
    sys.exit(main())
