"""Figures and names for the sentences of a diagnosis."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...network.network import Network
from ...network.places import DC, Place
from ...text.messages import some_of
from ...text.numbers import format_number


@dataclass(frozen=True)
class Figure:
    value: float
    decimals: int

    def __str__(self) -> str:
        return format_number(self.value, self.decimals)


def told_apart(value: float, other: float) -> Figure:
    """With enough decimals to differ from `other`: 652.05 is "652" beside 650, not beside 652."""
    decimals = 0 if value >= 100 and other == round(other) else 2
    while decimals < 8 and round(value, decimals) == round(other, decimals):
        decimals += 1
    return Figure(value, decimals)


def exceeds(need: float, have: float) -> bool:
    return need > have + 1e-6 + 1e-9 * need


def with_status(network: Network, status: str) -> list[DC]:
    return [dc for dc in network.dcs if dc.status == status]


def by_site(dcs: Iterable[DC]) -> list[list[DC]]:
    """Groups of which only one can open. A DC on no site is a group of its own."""
    sites: dict[object, list[DC]] = {}
    for dc in dcs:
        sites.setdefault(dc.site or (dc.id,), []).append(dc)
    return list(sites.values())


def names(places: Iterable[Place]) -> tuple[object, ...]:
    return some_of([place.label for place in places])
