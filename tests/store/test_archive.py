import io
import json
import random
import zipfile

import pytest

from core.store import archive
from core.store.archive import MEMBER, add_from_archive, write_archive
from core.store.scenarios import Store
from core.text.faults import InputError
from tests.store.test_store import edit
from tests.store.version_one import full_network


@pytest.fixture
def data(tmp_path, cilegon):
    store = Store(tmp_path / "old")
    store.create("Cilegon", cilegon)
    store.create("Everything", full_network(), {"own outbound": [["NA", "NA", 1]]})
    store.delete(store.create("Gone", cilegon).id)
    return write_archive(store)


def zipped(content, name=MEMBER):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as made:
        made.writestr(name, json.dumps(content))
    return file.getvalue()


def test_all_scenarios_open_again_and_overwrite_nothing(data, tmp_path, cilegon):
    store = Store(tmp_path / "new")
    assert add_from_archive(store, data) == ["Cilegon", "Everything"]
    assert [store.load(id).network for id in (1, 2)] == [cilegon, full_network()]
    assert store.side_value(2, "own outbound") == [["NA", "NA", 1]]
    assert add_from_archive(store, data) == []
    changed = edit(store, store.load(1), 70)
    assert add_from_archive(store, data) == ["Cilegon (2)"]
    assert store.load(1) == changed


def test_another_file_is_refused_and_adds_nothing(data, tmp_path, monkeypatch):
    store = Store(tmp_path / "new")
    content = json.loads(zipfile.ZipFile(io.BytesIO(data)).read(MEMBER))
    content["scenarios"][1]["tables"].pop("dcs")
    for wrong in (b"", data[:-30], zipped({}, "x.xml"), zipped([]), zipped(content)):
        with pytest.raises(InputError, match="damaged"):
            add_from_archive(store, wrong)
    with pytest.raises(InputError, match="newer Lumbung"):
        add_from_archive(store, zipped({"format": 99}))
    monkeypatch.setattr(archive, "MOST_BYTES", 100)
    with pytest.raises(InputError, match="too much"):
        add_from_archive(store, data)
    assert store.entries() == []


def test_a_changed_byte_is_refused_or_harmless(data):
    whole, chance, refused = archive._read(data), random.Random(0), 0
    for position in chance.sample(range(len(data)), 60) + list(range(-90, 0, 6)):
        damaged = bytearray(data)
        damaged[position] ^= 1 << chance.randrange(8)
        try:
            assert archive._read(bytes(damaged)) == whole
        except InputError:
            refused += 1
    assert refused > 50
