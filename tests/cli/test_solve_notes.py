from core.export.workbook import write_workbook
from tests.reports.plans import two_towns


def test_solve_leads_with_today_and_carries_the_warnings(lumbung, tmp_path):
    trucks = [{"tariff": "pikap", "kind": "trucks", "to_qty": 100, "fixed": 2}]
    network = two_towns(fleet=[], tariffs=trucks)
    (tmp_path / "shops.xlsx").write_bytes(write_workbook(network))
    notes = lumbung("solve", "shops.xlsx", "--json").json["notes"]
    assert any("the advice may change" in note for note in notes)
    printed = lumbung("solve", "shops.xlsx").out
    assert printed.startswith("Open Bogor as well: saves")
    assert printed.count("the advice may change") == 1 and "kg a month" in printed
