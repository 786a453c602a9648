"""Tells the built-in examples from an owner's own business."""

import csv
from functools import cache

from ..network.network import Network
from ..text.language import DATA_FOLDER

PAPER_CASE = "cilegon"
EXAMPLES = {PAPER_CASE: "Cilegon", "serang-snacks": "Camilan Serang"}  # with their scenarios' names


def example_of(network: Network) -> str | None:
    """The example whose name and customers are here, whatever has been done to its figures."""
    for example in EXAMPLES:
        settings = {row["setting"]: row["value"] for row in _rows(example, "settings")}
        if network.settings.name == settings["name"] and _has_customers_of(network, example):
            return example
    return None


def is_paper_case(network: Network) -> bool:
    return _has_customers_of(network, PAPER_CASE)


def _has_customers_of(network: Network, example: str) -> bool:
    names = {customer.label for customer in network.customers}
    return all(row["name"] in names for row in _rows(example, "customers"))


@cache
def _rows(example: str, table: str) -> tuple[dict[str, str], ...]:
    with (DATA_FOLDER / example / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))
