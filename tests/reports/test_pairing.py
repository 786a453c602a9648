"""Two scenarios are compared place by place, whatever ids they use."""

from dataclasses import replace

from core.network.changes import scaled, with_place, with_settings
from core.optimize.plan import Plan
from core.reports.comparison import Side, flow_comparison, input_differences
from core.reports.examples import example_of
from core.reports.naming import are_related
from core.reports.plan_words import dc_change
from tests.reports.plans import priced
from tests.support.businesses import business
from tests.support.networks import make_network


def shops(names, **dc):
    dcs = [{"id": f"D{n}", "name": name, "investment": 1, **dc} for n, name in enumerate(names)]
    lanes = [{"dc": dc["id"], "customer": "C", "km": len(dc["name"])} for dc in dcs]
    return make_network(dcs=dcs, customers=[{"id": "C", "demand": 2}], outbound=lanes)


def change(before, old, after, new):
    plans = (Plan("optimal", open_dcs=(id,)) for id in (old, new))
    return str(dc_change(before, next(plans), after, next(plans)))


def differences(*networks):
    return input_differences([Side("", n, Plan("unknown")) for n in networks]).text_rows()


def test_a_dc_is_known_by_its_name_and_place_not_its_id():
    first, second = shops(["Cilegon", "Bogor"]), shops(["Bogor", "Cilegon"])
    assert change(first, "D0", second, "D1") == "the same DCs"
    assert change(first, "D0", second, "D0") == "Bogor replaces Cilegon"
    assert differences(first, second) == []
    sides = [
        Side("", network, priced(network, {(id, "C"): 2}))
        for network, id in ((first, "D0"), (second, "D1"))
    ]
    assert flow_comparison(sides).text_rows() == [
        ["F → Cilegon", "2", "2"],
        ["Cilegon → C", "2", "2"],
    ]


def test_a_renamed_dc_is_still_itself_and_namesakes_are_told_apart():
    here = shops(["Cilegon"], latitude=-6, longitude=106)
    assert change(here, "D0", with_place(here, "dcs", "D0", name="Merak"), "D0") == "the same DCs"
    twins = shops(["Cilegon", "Cilegon"])
    assert change(twins, "D0", twins, "D1") == "Cilegon (D1) replaces Cilegon (D0)"


def test_every_table_of_a_business_can_differ():
    other = business(
        demand=[{"customer": "A", "product": "chips", "quantity": 11}],
        supply=[{"plant": "G", "product": "chips", "capacity": 25, "unit_cost": 4}],
        direct=[{"plant": "G", "customer": "B", "km": 5, "unit_price": 6}],
        fleet=[{"vehicle": "van", "payload": 70, "per_km": 2, "per_trip": 10, "per_stop": 1}],
        between=[{"from": "A", "to": "B", "km": 121}],
    )
    assert [(name.split(":")[0], *cells) for name, *cells in differences(business(), other)] == [
        ("Demand by product", "Pieces a month: 5", "Not listed"),
        ("Demand by product", "Pieces a month: 20", "Not listed"),
        ("A, chips", "10", "11"),
        ("G, chips", "Rp 3", "Rp 4"),
        ("G → B", "Rp 4", "Rp 6"),
        ("van", "60", "70"),
        ("A → B", "120", "121"),
    ]


def test_an_example_and_its_kin_are_known_by_their_customers(cilegon):
    grown = scaled(cilegon, "demand", 10)
    renamed = tuple(replace(c, name=f"Toko {c.id}", latitude=0.0) for c in cilegon.customers)
    own = replace(cilegon, customers=renamed)
    assert (example_of(grown), example_of(own)) == ("cilegon", None)
    assert example_of(with_settings(cilegon, name="Keripik Bu Sri")) is None
    assert are_related(cilegon, grown) and not are_related(cilegon, own)


def test_an_added_row_shows_its_figures():
    vehicles = [{"vehicle": "van", "payload": 60, "per_km": 2500}]
    assert [list(row) for row in differences(business(fleet=[]), business(fleet=vehicles))] == [
        ["Own vehicles: van", "Not listed", "Payload (units): 60 and Cost a km: Rp 2,500"]
    ]
