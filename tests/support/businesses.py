"""A small business that uses all of format 2, as tables to vary."""

from tests.support.networks import make_network

SERANG, LABUAN, BOGOR = (-6.1119, 106.1649), (-6.37, 105.83), (-6.595, 106.79)


def at(point):
    return {"latitude": point[0], "longitude": point[1]}


def business(settings=None, **tables):
    usual = {
        "plants": [{"id": "F", **at(SERANG)}, {"id": "G", "unit_cost": 1, **at(BOGOR)}],
        "dcs": [
            {"id": "small", "investment": 100, "site": "s", "today": "yes", **at(SERANG)},
            {"id": "large", "investment": 300, "site": "s", "monthly_cost": 7, **at(SERANG)},
        ],
        "customers": [{"id": "A", **at(LABUAN)}, {"id": "B", **at(BOGOR)}],
        "products": [{"id": "chips", "load": 2}, {"id": "sauce", "load": 8}],
        "demand": [
            {"customer": "A", "product": "chips", "quantity": 10},
            {"customer": "A", "product": "sauce", "quantity": 5},
            {"customer": "B", "product": "chips", "quantity": 20},
        ],
        "supply": [{"plant": "G", "product": "chips", "capacity": 25, "unit_cost": 3}],
        "outbound": [
            {"dc": dc, "customer": customer, "km": km}
            for dc in ("small", "large")
            for customer, km in (("A", 50), ("B", 100))
        ],
        "direct": [{"plant": "G", "customer": "B", "km": 5, "unit_price": 4}],
        "fleet": [{"vehicle": "van", "payload": 60, "per_km": 2, "per_trip": 10, "per_stop": 1}],
        "between": [{"from": "A", "to": "B", "km": 120}],
    }
    rules = {"direct_delivery": "yes", "deliveries_per_month": 2, "outbound_tariff": "flat"}
    return make_network(rules | (settings or {}), **usual | tables)
