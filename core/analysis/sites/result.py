"""Suggested sites in words, tables and JSON."""

import math
from dataclasses import dataclass
from decimal import ROUND_DOWN, Context
from typing import Any, Literal

from ...geo.distances import Point
from ...geo.gazetteer import Area
from ...network.network import Network
from ...optimize.plan import Plan
from ...reports.noise import too_close
from ...text.messages import Message, counted, msg, some_of
from ...text.table import Cell, Heading, Table
from ..finding import Finding, json_number, nothing_found
from .new_dc import assumptions

# What a site must beat: today's DCs, the best of those listed, or deliveries from the plant.
Basis = Literal["today", "best", "plant"]
FEWEST_FAIR_MONTHS = 12


@dataclass(frozen=True)
class Site:
    """`break_even` is the rent a month at which it saves nothing; None with no plan to beat."""

    area: Area
    plan: Plan
    customers: tuple[str, ...]
    load: float
    break_even: float | None

    @property
    def name(self) -> str:
        """The district and its regency."""
        return ", ".join([self.area.name, *self.area.label.split(", ")[1:2]])

    @property
    def point(self) -> Point:
        return self.area.point

    @property
    def rent_worth(self) -> float:
        """Rounded down to three digits: the site's terms are a guess."""
        digits = Context(prec=3, rounding=ROUND_DOWN)
        return float(digits.create_decimal(f"{self.break_even or 0.0:.12g}"))


@dataclass(frozen=True)
class Suggestions:
    """`worth` holds an estimate of the break-even in every district that was looked at."""

    network: Network
    basis: Basis
    base: Plan
    sites: tuple[Site, ...]
    worth: dict[Area, float]
    proven: bool
    failure: Plan | None = None

    @property
    def usual_rent(self) -> float | None:
        """Of the owner's own DCs, each with its investment spread over the months counted."""
        months = self.network.settings.months_factor
        rents = sorted(dc.monthly_cost + dc.outlay / months for dc in self.network.dcs)
        rents = [rent for rent in rents if rent]
        return float(f"{rents[len(rents) // 2]:.2g}") if rents else None

    def to_dict(self) -> dict[str, Any]:
        sites = [
            _site_dict(site.name, site.point, site.customers, site.load, site.break_even)
            | {"address": site.area.label}
            for site in self.sites
        ]
        return {
            "sites": sites,
            "compared_with": self.basis if self.base.found else None,
            "assumptions": [str(note) for note in (*self._spared(), *self.assumptions())],
            "proven": self.proven,
        }

    def finding(self) -> Finding:
        if not self.sites:
            answer = msg("Even with a new DC there is no plan, so no site can be valued.")
            return nothing_found(self.failure or Plan("unknown"), answer)
        best, details = self.sites[0], list[Message]()
        if best.break_even is None:
            answer = msg("Look around {name}: a DC there gives the cheapest plan.", name=best.name)
            details.append(msg("There is no plan without a new DC, so no rent can be compared."))
        elif best.break_even:
            answer = msg(
                "Look around {name}. A DC there pays if its rent is under {rent} a month.",
                name=best.name,
                rent=self.network.money(best.rent_worth, short=True),
            )
            details += [self._against(), *self._spared()]
        else:
            answer = msg("No new site would save anything, even free of rent.")
            details.append(self._against())
            details.append(msg("If you need one anyway, look around {name}.", name=best.name))
        close = [site.name for site in self.sites[1:] if too_close(site.plan, best.plan)]
        if close and best.break_even != 0:
            details.append(msg("It is too close to call against {names}.", names=some_of(close, 3)))
        return Finding(answer, tuple(details), (self._table(),), self.proven)

    def worth_of(self, site: Site) -> Message:
        if site.break_even is None:
            cost = self.network.money(site.plan.costs.monthly, short=True)
            return msg("With it, costs come to {cost} a month, before its rent.", cost=cost)
        if not site.break_even:
            return msg("It saves nothing, even free of rent.")
        rent = self.network.money(site.rent_worth, short=True)
        return msg("Worth a rent of up to {rent} a month.", rent=rent)

    def assumptions(self) -> tuple[Message, ...]:
        alone = msg("Each site is valued on its own, so their savings do not add up.")
        return alone, *assumptions(self.network)

    def _spared(self) -> list[Message]:
        if all(site.plan.costs.investment >= self.base.costs.investment for site in self.sites):
            return []
        months = self.network.settings.horizon_months
        told = counted(
            "The figure includes investment that the site spares, all in {count} month.",
            "The figure includes investment that the site spares, spread over {count} months.",
            months,
        )
        too_few = msg("That is too short for a fair rent: raise the months counted in Your data.")
        return [told, too_few] if months < FEWEST_FAIR_MONTHS else [told]

    def _against(self) -> Message:
        names = some_of(self.network.dc_labels(self.base.open_dcs))
        if not names:
            return msg("That is against delivering everything from the plant.")
        if self.basis == "today":
            return msg(
                "That is for an extra DC, with {names} kept open, as today. "
                "Moving there instead may be worth a higher rent.",
                names=names,
            )
        return msg("That is against the best of the DCs that you listed: {names}.", names=names)

    def _table(self) -> Table:
        headings = (
            Heading(msg("District")),
            Heading(msg("Most rent it is worth, a month"), "money"),
            Heading(msg("Customers served"), "number"),
            Heading(msg("Goods through it (units a month)"), "number"),
        )
        rows: list[tuple[Cell, ...]] = [
            (
                msg("{number}. {dcs}", number=number, dcs=site.name),
                None if site.break_even is None else site.rent_worth,
                len(site.customers),
                round(site.load, 1),
            )
            for number, site in enumerate(self.sites, 1)
        ]
        currency = self.network.settings.currency
        return Table(msg("Where to look"), headings, tuple(rows), currency, self.assumptions())


@dataclass(frozen=True)
class Centre:
    name: str
    point: Point
    customers: tuple[str, ...]
    load: float
    load_km: float


@dataclass(frozen=True)
class Centres:
    """From the one that serves the most."""

    network: Network
    centres: tuple[Centre, ...]

    @property
    def load_km(self) -> float:
        return math.fsum(centre.load_km for centre in self.centres)

    def to_dict(self) -> dict[str, Any]:
        sites = [_site_dict(c.name, c.point, c.customers, c.load, None) for c in self.centres]
        return {"sites": sites, "load_km": json_number(self.load_km), "proven": False}

    def finding(self) -> Finding:
        answer = counted(
            "From the best {count} point found, goods travel {km} km on average, "
            "in a straight line.",
            "From the best {count} points found, goods travel {km} km on average, "
            "in a straight line.",
            len(self.centres),
            km=round(self.load_km / self.network.total_demand, 2),
        )
        detail = msg("This ignores your DCs, prices, roads and the sea.")
        headings = (
            Heading(msg("Near")),
            Heading(msg("Coordinates")),
            Heading(msg("Customers served"), "number"),
            Heading(msg("Goods through it (units a month)"), "number"),
        )
        rows: list[tuple[Cell, ...]] = [
            (c.name, "{:.5f}, {:.5f}".format(*c.point), len(c.customers), round(c.load, 1))
            for c in self.centres
        ]
        return Finding(answer, (detail,), (Table(msg("Where to look"), headings, tuple(rows)),))


def _site_dict(
    name: str, point: Point, customers: tuple[str, ...], load: float, break_even: float | None
) -> dict[str, Any]:
    return {
        "name": name,
        "latitude": point[0],
        "longitude": point[1],
        "customers": list(customers),
        "break_even_monthly_cost": json_number(break_even),
        "load": json_number(load),
    }
