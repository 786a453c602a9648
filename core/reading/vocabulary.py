"""The words that name tables, columns and choices, in Indonesian and English."""

import re
import unicodedata
from functools import cache, lru_cache

from ..network.columns import SETTINGS, TABLE_TITLES, TABLES, Column
from ..text.language import LANGUAGES, speaking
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


def in_every_language(label: Message) -> set[str]:
    found = set()
    for language in LANGUAGES:
        with speaking(language):
            found.add(fold(str(label)))
    return found


_SHEETS = {
    "settings": "setting, setelan, parameter, parameters",
    "plants": "plant, factory, factories",
    "dcs": "dc, warehouse, warehouses, depot, depots, distribution centres, distribution centers,"
    "pusat distribusi, calon gudang",
    "customers": "customer, konsumen, toko, demand, permintaan",
    "inbound": "pabrik gudang, jarak pabrik gudang, jarak pabrik ke gudang, rute masuk",
    "outbound": "gudang pelanggan, jarak gudang pelanggan, jarak gudang ke pelanggan, rute keluar",
    "tariffs": "tariff, rates, ongkos kirim, ongkir",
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
_LIMITS = ("capacity", "to_qty", "max_delivery_km", "max_open")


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
        for word in {fold(name), *in_every_language(column.label)}
    }
    return tables, settings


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


def means_no_limit(text: str, column: Column) -> bool:
    return column.name in _LIMITS and (text == "∞" or fold(text) in _NO_LIMIT)
