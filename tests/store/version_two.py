"""What the version 2 fixtures hold. They are never written again: later releases must open them."""

import pandas as pd

from core.network.build import build_network


def format_2_network():
    """Something in every table, column and setting that format 2 added."""
    settings = {
        "name": "Emping & <b>Ibu</b>",
        "unit": "kg",
        "inbound_tariff": "truk",
        "outbound_tariff": "kurir",
        "direct_delivery": "yes",
        "direct_tariff": "kurir|truk",
        "deliveries_per_month": 4,
        "service_km": 60,
        "service_share": 42.5,
        "horizon_months": 24,
    }
    courier = {"tariff": "kurir", "kind": "all_units", "per": "shipment", "from_qty": 0}
    place = {"address": "Labuan, Pandeglang", "latitude": -6.37, "longitude": 105.83}
    tables = {
        "settings": [{"setting": name, "value": value} for name, value in settings.items()],
        "plants": [
            {"id": "F", "name": "Dapur", "latitude": -6.12, "longitude": 106.15},
            {"id": "007", "capacity": 900, "located": "district", **place},
        ],
        "dcs": [
            {"id": "Sewa", "investment": 0, "monthly_cost": 4e6, "site": "=A1", "today": "yes"},
            {"id": "Beli", "investment": 2e8, "site": "=A1", "located": "village", **place},
        ],
        "customers": [
            {"id": "NA", "name": "Toko O'Neil", "located": "regency", **place},
            {"id": "Ya", "latitude": -6.13, "longitude": 106.29, "stand_in": "yes"},
            {"id": "1.250", "name": "Tidak"},
        ],
        "products": [{"id": "E", "name": "Emping", "load": 2.5}, {"id": "Total"}],
        "demand": [
            {"customer": "NA", "product": "E", "quantity": 120},
            {"customer": "NA", "product": "Total", "quantity": 1.125},
            {"customer": "Ya", "product": "E", "quantity": 40},
        ],
        "supply": [{"plant": "007", "product": "E", "capacity": 100, "unit_cost": 1500}],
        "inbound": [
            {"plant": "F", "dc": "Sewa", "km": 3, "shipments": 1},
            {"plant": "007", "dc": "Sewa", "unit_price": 75.5},
        ],
        "outbound": [
            {"dc": "Sewa", "customer": "NA", "km": 70, "shipments": 1},
            {"dc": "Sewa", "customer": "Ya", "km": 0.1 + 0.2},
            {"dc": "Beli", "customer": "Ya", "unit_price": 0},
        ],
        "direct": [
            {"plant": "F", "customer": "NA", "km": 66, "tariff": "truk", "shipments": 2},
            {"plant": "F", "customer": "Ya", "allowed": "no"},
            {"plant": "007", "customer": "1.250", "km": 9, "unit_price": 300},
        ],
        "tariffs": [
            {**courier, "rate": 2500, "minimum_qty": 10},
            {**courier, "rate": 1800, "from_area": "Sewa", "to_area": "Kabupaten Pandeglang"},
            {"tariff": "truk", "kind": "trucks", "to_qty": 800, "fixed": 4000, "vehicle": "Engkel"},
        ],
        "fleet": [
            {"vehicle": "Pikap", "payload": 700, "per_km": 1500, "per_trip": 1e5, "max_km": 250},
            {"vehicle": "Motor", "payload": 80, "per_stop": 2e3, "max_stops": 9},
            {"vehicle": "Engkel", "payload": 2000, "per_km": 2500, "illustrative": "yes"},
        ],
        "between": [
            {"from": "NA", "to": "Ya", "km": 61.5},
            {"from": "Ya", "to": "NA", "km": 63},
            {"from": "Ya", "to": "1.250", "km": 0},
        ],
    }
    return build_network({name: pd.DataFrame(rows) for name, rows in tables.items()})
