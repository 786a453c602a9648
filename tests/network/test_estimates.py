import pytest

from core.network.coordinates import look_up
from core.network.estimates import fitted_road_factor, sea_warning
from core.text.faults import InputError
from tests.geo.road_sources import business
from tests.support.networks import make_network


def typed(*kms):
    rows = [{"dc": "P", "customer": f"C{n}", "km": km} for n, km in enumerate(kms, start=1)]
    return business((0, 0), (0, 10), (0, 20), (0, 30), (0, 40), (0, 50), outbound=rows)


def test_the_road_factor_follows_the_typed_km_but_not_a_slip():
    fit = fitted_road_factor(typed(15, 30, 45, 600))
    assert (fit.factor, fit.lanes) == (1.5, 4)


@pytest.mark.parametrize("kms", [(15, 30), (1, 2, 3), (900, 11, 45, 160)])
def test_no_factor_is_fitted_to_too_few_or_to_what_is_not_road_km(kms):
    assert fitted_road_factor(typed(*kms)) is None


def test_only_an_estimate_across_the_sea_is_warned_of():
    def warning(**tables):
        dcs = [{"id": "Cilegon", "investment": 0, "latitude": -6.01, "longitude": 106.04}]
        customers = [
            {"id": "Lampung", "demand": 1, "latitude": -5.43, "longitude": 105.26},
            {"id": "Serang", "demand": 1, "latitude": -6.12, "longitude": 106.17},
        ]
        return sea_warning(make_network(dcs=dcs, customers=customers, **tables))

    assert "Cilegon → Lampung" in str(warning()) and "Serang" not in str(warning())
    assert warning(outbound=[{"dc": "Cilegon", "customer": "Lampung", "km": 140}]) is None


def test_one_box_takes_addresses_postcodes_and_coordinates():
    levels = [look_up(text).matches[0].level for text in ("Cilegon", "42283", "-6.02, 106.06")]
    assert levels == ["regency", "district", "exact"]
    with pytest.raises(InputError, match="swapped"):
        look_up("106.06, -6.02")
