"""What the version 1 fixtures hold. They are never written again: later releases must open them."""

from tests.support.networks import make_network


def full_network():
    """Something in every column and setting."""
    settings = {
        "name": "Emping <b>Ibu</b>",
        "inbound_tariff": "trucks",
        "outbound_tariff": "van",
        "horizon_months": 36,
        "discount_rate": 10.5,
        "road_factor": 1.125,
        "single_sourcing": "yes",
        "whole_units": "yes",
        "max_delivery_km": 90,
        "min_open": 1,
        "max_open": 2,
        "unit_weight_kg": 12,
        "inbound_co2": 0.25,
        "outbound_co2": 0.5,
    }
    van = {"tariff": "van", "kind": "all_units", "base": 5000, "minimum": 20000, "bill_up": "yes"}
    post = {"tariff": "post", "kind": "incremental", "per": "shipment"}
    return make_network(
        settings,
        plants=[{"id": "007", "name": "Merak", "capacity": 900, "unit_cost": 1.5}],
        dcs=[
            {"id": "NA", "name": "=1+1", "investment": 2e8, "capacity": 200, "status": "open"},
            {"id": "Total", "investment": 2e8, "monthly_cost": 4e6, "handling_cost": 75.5},
            {"id": "D3", "investment": 0, "status": "closed", "monthly_co2": 40},
        ],
        customers=[
            {"id": "NA", "name": "O'Neil `${x}`", "demand": 1.25},
            {
                "id": "1.250",
                "demand": 115,
                "latitude": -6.13,
                "longitude": 106.29,
                "stand_in": "yes",
            },
        ],
        tariffs=[
            {**van, "from_qty": 0, "to_qty": 10, "fixed": 100, "rate": 250},
            {**van, "from_qty": 11, "rate": 150},
            {**post, "from_qty": 0, "rate": 9000},
            {
                "tariff": "trucks",
                "kind": "trucks",
                "to_qty": 80,
                "fixed": 4000,
                "vehicle": "Engkel",
            },
        ],
        outbound=[
            {"dc": "NA", "customer": "NA", "km": 0, "tariff": "van|post", "shipments": 4},
            {"dc": "NA", "customer": "1.250", "km": 0.1 + 0.2},
            {"dc": "Total", "customer": "NA", "km": 12.345, "allowed": "no"},
            {"dc": "D3", "customer": "NA", "allowed": "no"},
        ],
    )
