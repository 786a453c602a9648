import pandas as pd
import pytest
from hypothesis import given, settings

from core.network.build import build_network
from core.network.checks.readiness import missing_parts
from core.network.tables import to_tables
from core.text.faults import InputError
from core.text.language import speaking
from tests.support.networks import ROOT, clean_tables, make_network
from tests.support.strategies import small_networks


def faults_after(*edits):
    tables = clean_tables(ROOT / "data" / "cilegon")
    for table, row, column, text in edits:
        tables[table].loc[row, column] = text
    with pytest.raises(InputError) as raised:
        build_network(tables)
    return raised.value.faults


def test_all_faults_are_listed_at_once_with_their_place():
    edits = [
        ("dcs", 2, "investment", "-5"),
        ("dcs", 3, "capacity", "banyak"),
        ("customers", 4, "demand", ""),
        ("inbound", 5, "dc", "P9"),
        ("tariffs", 3, "from_qty", "90"),
        ("tariffs", 4, "from_qty", "250"),
    ]
    faults = faults_after(*edits)
    assert [(f.table, f.row, f.column) for f in faults] == [edit[:3] for edit in edits]
    words = ("negative", "not a number", "empty", '"P9"', "overlaps", "hole")
    assert all(word in str(fault) for word, fault in zip(words, faults, strict=True))
    with speaking("id"):
        assert str(faults[0]).startswith("dcs, baris 2, kolom investment: ")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("customers", 3, "id", "C1"), "duplicate of row 2"),
        (("dcs", 2, "latitude", "106.06"), "swapped"),
        (("dcs", 2, "latitude", ""), "both latitude and longitude"),
        (("tariffs", 2, "from_qty", "1"), "Start it at 0"),
        (("tariffs", 3, "kind", "incremental"), "Keep one value"),
        (("tariffs", 2, "to_qty", ""), "has no end"),
        (("outbound", 2, "tariff", "contract|ghost"), '"ghost" is not in the tariffs table'),
        (("settings", 4, "setting", "horizon_month"), 'Did you mean "horizon_months"'),
        (("settings", 4, "value", "1.5"), "whole number"),
    ],
)
def test_a_fault_names_its_remedy(edit, words):
    assert words in str(faults_after(edit)[0])


def test_contradictory_counts_name_both_rules():
    with pytest.raises(InputError, match=r"3 DCs open \(min_open\).*2 \(max_open\)"):
        make_network({"min_open": 3, "max_open": 2}, dcs=[{"id": "D", "investment": 1}])


def test_too_many_places_are_refused():
    with pytest.raises(InputError, match="501 rows is over the limit of 500"):
        build_network({"dcs": pd.DataFrame({"id": range(501), "investment": 1})})


def test_an_unfinished_network_says_what_it_lacks():
    assert [table for table, _ in missing_parts(build_network({}))] == [
        "plants",
        "dcs",
        "customers",
        "tariffs",
    ]
    no_km = make_network(dcs=[{"id": "D", "investment": 1}], customers=[{"id": "C", "demand": 1}])
    assert [table for table, _ in missing_parts(no_km)] == ["outbound"]


@settings(max_examples=20)
@given(small_networks())
def test_tables_give_the_same_network_back(network):
    assert build_network(to_tables(network)) == network
