"""Tiny businesses around Serang, each with some of what a real one has."""

from tests.support.networks import make_network

SERANG, TANGERANG = (-6.11, 106.16), (-6.18, 106.62)
PICKUP = {"vehicle": "pickup", "payload": 40, "per_km": 2, "per_trip": 30}


def at(id, point, **cells):
    return {"id": id, "latitude": point[0], "longitude": point[1], **cells}


def flat(name, rate, **terms):
    return {"tariff": name, "kind": "all_units", "from_qty": 0, "rate": rate, **terms}


def shops(*demands):
    points = ((-6.05, 106.05), (-6.20, 106.64), (-6.15, 106.66))
    rows = [at(id, point) for id, point in zip("xyz", points, strict=True)]
    return [row | {"demand": q} for row, q in zip(rows, demands, strict=False)] or rows


def business(settings=None, **tables):
    """One shop near the plant and two near Tangerang. Deliveries cost more than restocking."""
    usual = {
        "plants": [at("F", SERANG)],
        "dcs": [
            at("A", SERANG, investment=100, monthly_cost=20, capacity=40),
            at("B", TANGERANG, investment=900, monthly_cost=300, capacity=40),
        ],
        "customers": shops(10, 8, 6),
        "tariffs": [flat("truck", 0.2), flat("van", 1)],
        "inbound": [],
    }
    rules = {"inbound_tariff": "truck", "outbound_tariff": "van", "horizon_months": 12}
    rules = {name: value for name, value in (rules | (settings or {})).items() if value}
    return make_network(
        rules,
        **{
            name: rows
            for name, rows in (usual | tables).items()
            if rows or name in ("dcs", "inbound", "tariffs")
        },
    )


def products():
    return business(
        {"whole_units": "yes"},
        plants=[at("F", SERANG), at("G", TANGERANG)],
        customers=shops(),
        products=[{"id": "chips", "load": 0.5}, {"id": "sauce", "load": 2}],
        demand=[
            {"customer": c, "product": p, "quantity": q}
            for c in "xyz"
            for p, q in (("chips", 6), ("sauce", 2))
        ],
        supply=[{"plant": "G", "product": "sauce", "capacity": 4}],
    )


def no_dc():
    return business({"direct_delivery": "yes"}, dcs=[])


def sizes_and_today():
    return business(
        {"direct_delivery": "yes", "service_km": 25, "service_share": 30},
        dcs=[
            at("A", SERANG, investment=9000, monthly_cost=20, capacity=40, today="yes"),
            at("B", TANGERANG, investment=300, monthly_cost=100, capacity=8, site="T"),
            at("C", TANGERANG, investment=900, monthly_cost=150, capacity=40, site="T"),
        ],
    )


def unit_prices():
    prices = {"A": (2, 9, 9), "B": (9, 2, 2)}
    return business(
        {"inbound_tariff": "", "outbound_tariff": ""},
        dcs=[{"id": id, "investment": 100, "monthly_cost": 10} for id in "AB"],
        tariffs=[],
        inbound=[{"plant": "F", "dc": id, "unit_price": 1} for id in "AB"],
        outbound=[
            {"dc": id, "customer": c, "unit_price": price}
            for id, row in prices.items()
            for c, price in zip("xyz", row, strict=True)
        ],
    )


def price_lists():
    van = {"per": "shipment", "minimum_qty": 7}
    lists = [flat("van", 50, **van), flat("van", 5, from_area="B", to_area="y", **van)]
    return business(tariffs=[flat("truck", 0.2), *lists])


def rounds(carrier_rate=None, **tables):
    tariffs = [flat("truck", 0.2), *([flat("van", carrier_rate)] if carrier_rate else [])]
    rules = {"outbound_tariff": "van" if carrier_rate else ""}
    return business(rules, tariffs=tariffs, fleet=[PICKUP], **tables)
