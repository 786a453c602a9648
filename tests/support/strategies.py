"""Random tariffs and tiny networks, with every kind of contract and rule."""

from itertools import pairwise

from hypothesis import strategies as st

from tests.support.networks import make_network


def rarely(values, usual=None):
    return st.integers(0, 3).flatmap(lambda roll: values if roll == 3 else st.just(usual))


@st.composite
def tariff_rows(draw, name="t", kinds=("all_units", "incremental", "trucks")):
    kind = draw(st.sampled_from(kinds))
    terms = {
        "tariff": name,
        "kind": kind,
        "per": draw(st.sampled_from(["km", "km", "shipment"])),
        "minimum": draw(rarely(st.integers(1, 150))),
        "bill_up": draw(rarely(st.just("yes"))),
    }
    fees = rarely(st.integers(1, 30))
    if kind == "trucks":
        payloads = draw(st.lists(st.integers(1, 6), min_size=1, max_size=3, unique=True))
        return [
            {**terms, "to_qty": size, "fixed": draw(st.integers(1, 40)), "base": draw(fees)}
            for size in payloads
        ]
    step = draw(rarely(st.just(1), 0))  # 1 types the bands in whole units: 0-2, 3-4
    edges = [0]
    for _ in range(draw(st.integers(0, 3))):
        edges.append(edges[-1] + step + draw(st.integers(1, 3)))
    edges.append(draw(rarely(st.integers(edges[-1] + 2, edges[-1] + 8))))
    base = draw(fees)
    return [
        {
            **terms,
            "from_qty": start + step if start else 0,
            "to_qty": end,
            "fixed": draw(st.integers(0, 20)),
            "rate": draw(st.integers(0, 12)),
            "base": base,
        }
        for start, end in pairwise(edges)
    ]


def _bends_between_whole_units(rows):
    typed_in_whole_units = rows[0]["kind"] != "trucks" and any(
        before["to_qty"] != after["from_qty"] for before, after in pairwise(rows)
    )
    return bool(rows[0]["minimum"]) or typed_in_whole_units


@st.composite
def _small_tables(draw, rules):
    def rule(values, usual=None):
        return draw(rarely(values, usual)) if rules else usual

    def lane(**ends):
        return {
            **ends,
            "km": draw(st.integers(0, 9)),
            "tariff": draw(rarely(st.sampled_from(["a", "b", "a|b"]))),
            "shipments": draw(rarely(st.integers(2, 3))),
            "allowed": rule(rarely(st.just("no"))),
        }

    contracts = [draw(tariff_rows("a")), draw(tariff_rows("b"))]
    plants = [
        {
            "id": f"F{n}",
            "capacity": draw(rarely(st.integers(3, 12))),
            "unit_cost": draw(rarely(st.integers(1, 9))),
        }
        for n in range(draw(st.integers(1, 2)))
    ]
    dcs = [
        {
            "id": f"D{n}",
            "investment": draw(st.integers(0, 200)),
            "capacity": draw(st.one_of(st.integers(3, 9), st.none())),
            "monthly_cost": draw(rarely(st.integers(1, 30))),
            "handling_cost": draw(rarely(st.integers(1, 9))),
            "monthly_co2": draw(rarely(st.integers(1, 3))),
            "status": rule(st.sampled_from(["open", "closed"])),
        }
        for n in range(draw(st.sampled_from([2, 3, 3, 1])))
    ]
    customers = [
        {"id": f"C{n}", "demand": draw(st.sampled_from([3, 5, 4, 2, 1, 0]))}
        for n in range(draw(st.sampled_from([2, 3, 3, 1])))
    ]
    fewest = rule(st.integers(1, 2))
    needs_whole_units = any(map(_bends_between_whole_units, contracts))
    settings = {
        "inbound_tariff": "a",
        "outbound_tariff": "b",
        "horizon_months": draw(rarely(st.integers(2, 24))),
        "discount_rate": draw(rarely(st.integers(1, 20))),
        "single_sourcing": rule(st.just("yes")),
        "whole_units": "yes" if needs_whole_units else rule(st.just("yes")),
        "max_delivery_km": rule(st.integers(4, 9)),
        "min_open": fewest,
        "max_open": rule(st.integers(fewest or 1, 3)),
    }
    return {
        "settings": settings,
        "plants": plants,
        "dcs": dcs,
        "customers": customers,
        "tariffs": contracts[0] + contracts[1],
        "inbound": [lane(plant=p["id"], dc=d["id"]) for p in plants for d in dcs],
        "outbound": [lane(dc=d["id"], customer=c["id"]) for d in dcs for c in customers],
    }


def small_networks(rules=True):
    """Networks whose best plan, if there is one, ships whole units and so can be enumerated."""
    return _small_tables(rules).map(lambda tables: make_network(**tables))


@st.composite
def small_businesses(draw):
    """The same, with products, direct delivery, sites, today's DCs, a service share and prices."""
    tables = draw(_small_tables(draw(st.booleans())))
    settings, plants, customers = (tables[name] for name in ("settings", "plants", "customers"))
    settings |= {"whole_units": "yes", "deliveries_per_month": draw(rarely(st.just(2)))}
    if draw(st.booleans()):
        tables |= draw(_product_tables(plants, customers))
    if draw(st.booleans()):
        settings |= {"direct_delivery": "yes", "direct_tariff": draw(rarely(st.just("a")))}
        tables["direct"] = [
            {"plant": p["id"], "customer": c["id"], "km": draw(st.integers(0, 30))}
            for p in plants
            for c in customers
            if (p, c) == (plants[0], customers[0]) or draw(st.booleans())
        ]
    if share := draw(rarely(st.sampled_from([30, 50, 80, 100]))):
        settings |= {"service_share": share, "service_km": draw(st.integers(2, 8))}
    for dc in tables["dcs"]:
        dc |= {"site": draw(st.sampled_from([None, "S"])), "today": draw(rarely(st.just("yes")))}
    for lane in (lane for leg in ("inbound", "outbound", "direct") for lane in tables.get(leg, ())):
        if (price := draw(rarely(st.integers(0, 40)))) is not None:
            lane |= {"unit_price": price, "tariff": None, "km": draw(rarely(st.none(), lane["km"]))}
    least = draw(rarely(st.just(2)))
    for row in tables["tariffs"]:
        row["minimum_qty"] = least
    return make_network(**tables)


@st.composite
def _product_tables(draw, plants, customers):
    loads = draw(st.sampled_from([(1, 2), (1, 1), (0.5, 1.5), (2, 2), (1, 1, 1)]))
    ids = [f"P{n}" for n in range(len(loads))]
    for customer in customers:
        customer["demand"] = None
    supply = [
        {
            "plant": plant["id"],
            "product": id,
            "capacity": draw(rarely(st.integers(0, 4))),
            "unit_cost": draw(rarely(st.integers(1, 30))),
        }
        for number, plant in enumerate(plants)
        if draw(st.booleans())
        for n, id in enumerate(ids)
        if n % len(plants) == number or draw(st.booleans())
    ]
    return {
        "products": [{"id": id, "load": load} for id, load in zip(ids, loads, strict=True)],
        "demand": [
            {"customer": c["id"], "product": id, "quantity": draw(st.sampled_from([1, 0, 1, 2]))}
            for c in customers
            for id in (ids if c is customers[0] else draw(st.permutations(ids))[:1])
        ],
        **({"supply": supply} if supply else {}),
    }
