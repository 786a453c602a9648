"""The three kinds of lane. Code that treats them alike loops over `LEGS`."""

from dataclasses import dataclass

from ..text.messages import Message, msg

PLACE_TABLES = {"plant": "plants", "dc": "dcs", "customer": "customers"}


@dataclass(frozen=True)
class LegKind:
    """`name` is its table's name, and `origin` and `destination` are that table's key columns."""

    name: str
    origin: str
    destination: str
    route: Message

    @property
    def ends(self) -> tuple[str, str]:
        return self.origin, self.destination

    @property
    def tables(self) -> tuple[str, str]:
        return PLACE_TABLES[self.origin], PLACE_TABLES[self.destination]

    @property
    def delivers(self) -> bool:
        return self.destination == "customer"

    @property
    def tariff_setting(self) -> str:
        return f"{self.name}_tariff"


LEGS = {
    kind.name: kind
    for kind in (
        LegKind("inbound", "plant", "dc", msg("from plant to DC")),
        LegKind("outbound", "dc", "customer", msg("from DC to customer")),
        LegKind("direct", "plant", "customer", msg("from plant to customer")),
    )
}
