"""Which figure an analysis varies, and over what range."""

import math
from dataclasses import dataclass

from ...network.changes import FACTORS, Factor, Target, scaled, targets
from ...network.network import Network
from ...text.faults import InputError
from ...text.messages import Message, msg, some_of
from ...text.numbers import Percent

LOWEST_CHANGE, HIGHEST_CHANGE = -100.0, 10_000.0
MOST_STEPS = 1000


@dataclass(frozen=True)
class Variation:
    """One kind of figure, everywhere or `only` at one place."""

    factor: Factor
    only: Target | None = None

    def applied(self, network: Network, percent: float) -> Network:
        return scaled(network, self.factor, percent, self.only) if percent else network

    def label(self, network: Network) -> Message:
        if self.only is None:
            return FACTORS[self.factor]
        name = self.only.place(network).label
        return msg("{figure}: {name}", figure=FACTORS[self.factor], name=name)

    def phrase(self, network: Network) -> Message:
        """For the middle of a sentence."""
        if self.only is None:
            return {
                "demand": msg("demand"),
                "investment": msg("investment"),
                "rent": msg("rent"),
                "freight": msg("freight"),
                "capacity": msg("the DCs' capacity"),
            }[self.factor]
        name = self.only.place(network).label
        return {
            "demand": msg("the demand of {name}", name=name),
            "investment": msg("the investment in {name}", name=name),
            "rent": msg("the rent of {name}", name=name),
            "freight": msg("the freight of {name}", name=name),
            "capacity": msg("the capacity of {name}", name=name),
        }[self.factor]

    @property
    def usual_range(self) -> tuple[float, float, float]:
        """From, to and step. For demand and investment as a whole these are the paper's."""
        if self.only:
            return -50.0, 50.0, 10.0
        return (0.0, 30.0, 5.0) if self.factor == "demand" else (-25.0, 25.0, 5.0)


def factors_of(network: Network) -> list[Factor]:
    """The figures that are worth varying in this network."""
    if not network.dcs:
        return ["demand", "freight"]
    rent: list[Factor] = ["rent"] if any(dc.monthly_cost for dc in network.dcs) else []
    return ["demand", "investment", *rent, "freight", "capacity"]


def find_target(network: Network, factor: Factor, text: str) -> Target:
    """By id, else by name. Where a DC and a customer share one, `customer:ID` is the customer."""
    places = targets(network, factor)
    prefixes = {"dcs": "dc:", "customers": "customer:"}
    for matches in (
        [t for t in places if t.id == text],
        [t for t in places if prefixes[t.table] + t.id == text],
        [t for t in places if t.place(network).label.casefold() == text.casefold()],
    ):
        if matches:
            return matches[0]
    problem = msg(
        '"{id}" is not a place whose {figure} can vary. Choose from {ids}.',
        id=text,
        figure=Variation(factor).phrase(network),
        ids=some_of([target.id for target in places], 12),
    )
    raise InputError([problem])


def change(percent: float) -> Percent:
    return Percent(percent, signed=True)


def range_faults(low: float, high: float, *, may_be_equal: bool = False) -> list[Message]:
    if not (min(low, high) >= LOWEST_CHANGE and max(low, high) <= HIGHEST_CHANGE) or math.isnan(
        low + high
    ):
        return [
            msg(
                "A change must be from {lowest} to {highest}.",
                lowest=change(LOWEST_CHANGE),
                highest=change(HIGHEST_CHANGE),
            )
        ]
    if low > high or (low == high and not may_be_equal):
        return [
            msg(
                "The range runs from {low} to {high}. Make its start lower than its end.",
                low=change(low),
                high=change(high),
            )
        ]
    return []


def steps(low: float, high: float, step: float) -> list[float]:
    """From `low` in equal steps, as far as `high`."""
    faults = range_faults(low, high, may_be_equal=True)
    if not 0 < step < math.inf:
        faults.append(msg("The step must be above 0, such as 5."))
    elif not faults and (high - low) / step > MOST_STEPS:
        faults.append(msg("That is more than {most} steps. Choose a larger step.", most=MOST_STEPS))
    if faults:
        raise InputError(faults)
    count = math.floor((high - low) / step + 1e-9)
    return [round(low + number * step, 9) + 0.0 for number in range(count + 1)]


def count_faults(what: Message, count: float, lowest: int, highest: int) -> list[Message]:
    if lowest <= count <= highest and count == int(count):
        return []
    return [
        msg(
            "{what}: type a whole number from {lowest} to {highest}.",
            what=what,
            lowest=lowest,
            highest=highest,
        )
    ]
