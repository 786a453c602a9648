import threading
from dataclasses import replace

from core.store.scenarios import open_store
from pages.widgets.geography import roads
from tests.geo.road_sources import business, stand_in, table_reply, write_map
from tests.support.app import field, open_page, page_text, press, settle
from tests.support.networks import cilegon


def saved():
    return open_store().last_used().network


def distances(**tables):
    network = business((0, 0), (0, 10), (0, 20), (0, 30), (0, 40), **tables)
    return network, open_page("pages/data.py", network=network, view="distances")


def test_only_the_addresses_that_the_owner_saw_and_left_filled_are_used():
    addresses = ["Sukamaju", "Cipait", "**x** <b>", "Jl. Sudirman 5", "Labuan", "=1+1", "Sukajadi"]
    first = cilegon().customers[0]
    network = business(None, *[None] * len(addresses))
    shops = [replace(c, address=a) for c, a in zip(network.customers, addresses, strict=True)]
    plant = replace(network.plants[0], latitude=first.latitude, longitude=first.longitude)
    network = replace(network, plants=(plant,), customers=tuple(shops))
    app = open_page("pages/data.py", network=network, view="customers")
    assert field(app, "3. C3: **x** <b>").value is None
    assert field(app, "2. C2: Cipait").value is None
    settle(field(app, "5. C5: Labuan").select_index(0).run())
    press(app, "Use these places")
    assert [c.id for c in saved().customers if c.point] == ["C1", "C5"]
    assert [saved().customer(id).located for id in ("C1", "C5")] == ["village", "district"]


def test_a_map_is_refused_and_then_used(tmp_path, monkeypatch):
    path = tmp_path / "java.osm.pbf"
    path.write_bytes(b"half a download")
    monkeypatch.setattr(roads, "_downloaded_maps", lambda: [str(path)])
    network, app = distances()
    assert "download it again" in page_text(press(app, "Fill in the km")) and saved() == network
    write_map(path, ({"highway": "primary"}, (0, 0), (0, 30)))
    text = page_text(press(app, "Fill in the km"))
    assert "Found 3 road distances" in text and "C4" in text
    assert saved().outbound.typed.km[0, :3].tolist() == [10, 20, 30]


def test_stop_changes_nothing():
    network, app = distances()
    stopped = threading.Event()
    with stand_in(lambda *asked: stopped.wait() and table_reply(*asked)) as (address, _):
        try:
            settle(field(app, "Roads from").set_value("server").run())
            settle(field(app, "The server's address").input(address).run())
            app.button(f"{roads.SLOT}:start").click().run()
            app.button(f"{roads.SLOT}:stop").click().run()
        finally:
            stopped.set()
        assert "Stopped" in page_text(settle(app))
    assert saved() == network


def test_visitors_may_name_neither_a_file_nor_a_server(monkeypatch):
    monkeypatch.setattr(roads, "_is_hosted", lambda: True)
    _, app = distances()
    labels = [widget.label for widget in (*app.selectbox, *app.radio, *app.text_input)]
    assert not {"Map file", "Roads from", "The server's address"} & set(labels)
    assert app.get("file_uploader")


def test_the_road_factor_is_offered_once():
    rows = [{"dc": "P", "customer": f"C{n}", "km": 16 * n} for n in (1, 2, 3)]
    _, app = distances(outbound=rows)
    assert "Use 1.6" not in page_text(press(app, "Use 1.6"))
    assert saved().settings.road_factor == 1.6
