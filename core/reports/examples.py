"""Tells the built-in examples from an owner's own business."""

import csv
from functools import cache

from ..network.network import Network
from ..text.language import DATA_FOLDER

PAPER_CASE = "cilegon"
EXAMPLES = {PAPER_CASE: "Cilegon", "serang-snacks": "Camilan Serang"}  # with their scenarios' names


def example_of(network: Network) -> str | None:
    """The example whose customers are all here, whatever has been done to its figures."""
    names = {customer.label for customer in network.customers}
    shipped = (example for example in EXAMPLES if (DATA_FOLDER / example).is_dir())
    return next((example for example in shipped if _customers(example) <= names), None)


def is_paper_case(network: Network) -> bool:
    return example_of(network) == PAPER_CASE


@cache
def _customers(example: str) -> frozenset[str]:
    with (DATA_FOLDER / example / "customers.csv").open(encoding="utf-8", newline="") as file:
        return frozenset(row["name"] for row in csv.DictReader(file))
