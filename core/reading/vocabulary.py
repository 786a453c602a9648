"""The words that name tables, columns and choices, in Indonesian and English."""

import re
import unicodedata
from functools import cache, lru_cache

from ..network.columns import SETTINGS, TABLE_TITLES, TABLES, Column
from ..text.language import LANGUAGES, counting_in, speaking
from ..text.messages import Message


@lru_cache(maxsize=65_536)
def fold(text: str) -> str:
    """Text without its case, accents, punctuation and extra spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def words(listed: str) -> frozenset[str]:
    return frozenset(fold(word) for word in listed.split(","))


@lru_cache(maxsize=1024)
def in_every_language(label: Message) -> frozenset[str]:
    found = set()
    for language in LANGUAGES:
        with speaking(language), counting_in(""):
            found.add(fold(str(label)))
    return frozenset(found)


_SHEETS = {
    "settings": "setting, setelan, parameter, parameters",
    "plants": "plant, factory, factories",
    "dcs": "dc, warehouse, warehouses, depot, depots, distribution centres, distribution centers,"
    "pusat distribusi, calon gudang",
    "customers": "customer, konsumen, toko, outlet, outlets, shops",
    "products": "product, barang, items",
    "demand": "permintaan, penjualan, sales, orders, pesanan",
    "supply": "produksi, production, pasokan",
    "direct": "pabrik pelanggan, jarak pabrik pelanggan, jarak pabrik ke pelanggan, kirim langsung",
    "fleet": "armada, kendaraan, vehicles",
    "between": "antar pelanggan, antar toko, jarak antar pelanggan, jarak antar toko",
    "inbound": "pabrik gudang, jarak pabrik gudang, jarak pabrik ke gudang, rute masuk",
    "outbound": "gudang pelanggan, jarak gudang pelanggan, jarak gudang ke pelanggan, rute keluar",
    "tariffs": "tariff, rates, ongkos kirim, ongkir",
}
_SETTINGS = {
    "unit": "satuan",
    "discount_rate": "discount rate (% a year), tingkat diskonto (% per tahun)",
}
_CHOICES = {
    "yes": "y, ya, iya, true, benar, 1, boleh",
    "no": "n, tidak, tdk, false, salah, 0, bukan, dilarang",
    "candidate": "kandidat, calon",
    "open": "buka, dibuka",
    "closed": "close, tutup, ditutup",
    "all_units": "all unit, allunits, semua unit, seluruh muatan",
    "incremental": "inkremental, bertingkat, progresif",
    "trucks": "truck, truk",
    "km": "per km",
    "shipment": "per shipment, kiriman, per kiriman, trip, per trip, rit, per rit",
}
_NO_LIMIT = words("unlimited, no limit, inf, infinity, tanpa batas, tak terbatas, tidak terbatas")
_NO_LANE = words(f"no, {_CHOICES['no']}, inf, infinity, x, m, tidak ada, tidak bisa") - {"0"}
_LIMITS = ("capacity", "to_qty", "max_delivery_km", "max_open", "max_stops", "max_km")


@cache
def _names() -> tuple[dict[str, str], dict[str, str]]:
    tables = {
        word: table
        for table in TABLES
        for word in {
            table,
            *in_every_language(TABLE_TITLES[table]),
            *words(_SHEETS.get(table, table)),
        }
    }
    settings = {
        word: name
        for name, column in SETTINGS.items()
        for word in {
            fold(name),
            *in_every_language(column.label),
            *words(_SETTINGS.get(name, name)),
        }
    }
    return tables, settings


def stem(name: str) -> str:
    """A sheet's name, without the ending that it has if it is a file."""
    return re.sub(r"(?i)\.(csv|tsv|txt|xls[xm]?|ods)$", "", name)


def table_named(name: str) -> str | None:
    """The table that a sheet or file of this name holds."""
    name = re.sub(r"^(\d+ )?((data|daftar|tabel|table|input) )?", "", fold(name))
    return _names()[0].get(name)


def setting_named(name: str) -> str | None:
    return _names()[1].get(fold(name))


@cache
def _choice_words(word: str, label: Message) -> frozenset[str]:
    return words(f"{word}, {_CHOICES.get(word, word)}") | in_every_language(label)


def choice_word(text: str, column: Column) -> str | None:
    choices = (column.choices or {}).items()
    return next((w for w, label in choices if fold(text) in _choice_words(w, label)), None)


def means_no_lane(text: str) -> bool:
    return text == "∞" or fold(text) in _NO_LANE


def means_no_limit(text: str, column: Column) -> bool:
    return column.name in _LIMITS and (text == "∞" or fold(text) in _NO_LIMIT)
