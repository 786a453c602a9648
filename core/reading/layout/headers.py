"""What a column's header says that it holds, in Indonesian or English."""

import re
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from ...network.columns import TABLES
from ..cells.numbers import CURRENCIES, SCALES, UNITS
from ..vocabulary import fold, in_every_language, words

OFFICIAL, USUAL, LIKELY = 3, 2, 1
LANE_ENDS = {"inbound": ("plants", "dcs"), "outbound": ("dcs", "customers")}


class Role(NamedTuple):
    """`rank` is OFFICIAL for our own names, USUAL for a synonym, LIKELY for one among others."""

    name: str
    rank: int


_PLACES = {
    "plants": words("plant, plants, pabrik, factory, pemasok, supplier"),
    "dcs": words(
        "dc, dcs, gudang, warehouse, depot, depo, pusat, distribusi, distribution, centre, center,"
        "calon, kandidat, candidate"
    ),
    "customers": words(
        "customer, customers, cust, pelanggan, plg, konsumen, pembeli, toko, outlet, store, shop,"
        "client, klien, agen, retailer, pengecer, buyer"
    ),
}
_CODE = words("id, kode, code, kd")
_NUMBER = words("no, nomor, nomer, number")
_NAME = words("nama, name, nm")
_AREA = words("lokasi, location, kota, city, wilayah, daerah, area, kecamatan, tempat, site, place")
_DIRECTIONS = (words("dari, asal, from, origin, source"), words("ke, tujuan, to, destination"))
UNIT_WORDS = words(
    "per, a, in, dalam, x, 1, 000, 1000, 000s, m, meter, mile, miles, tahun, thn, year, minggu,"
    "week, hari, day, derajat, degrees, bulanan, monthly, tahunan, annual, sebulan, setahun"
) | {fold(word) for word in (*SCALES, *CURRENCIES, *UNITS)}

_LOCATION = {
    "latitude": "lat, lintang, garis lintang",
    "longitude": "lon, lng, long, bujur, garis bujur",
    "point": "koordinat, titik koordinat, coordinates, gps, lat long, lat lon, lat lng,"
    "latitude longitude, google maps",
}
_CAPACITY = {"capacity": "kapasitas, kap, daya tampung, kapasitas maksimum, max capacity"}
_DEMAND = (
    "demand, permintaan, kebutuhan, qty, quantity, kuantitas, kuantiti, kwantitas, banyaknya,"
    "forecast, perkiraan, prakiraan, ramalan, proyeksi, pesanan, order, orders, terjual, sold,"
    "penjualan, sales, jumlah permintaan, total permintaan, jumlah pesanan, jumlah barang"
)
_LANE = {
    "km": "jarak, jarak tempuh, distance, dist, kilometer, kilometres, kilometers",
    "tariff": "tarif, ekspedisi, carrier, kontrak, contract",
    "shipments": "kiriman, pengiriman, jumlah kiriman, frekuensi, frequency, rit, trips",
    "allowed": "boleh, diizinkan",
}
_SYNONYMS: dict[str, dict[str, str]] = {
    "settings": {
        "setting": "settings, setelan, parameter, key, kunci",
        "value": "isi, isian",
    },
    "plants": {
        **_CAPACITY,
        **_LOCATION,
        "unit_cost": "biaya, biaya produksi, production cost, hpp, harga pokok, cost",
    },
    "dcs": {
        **_CAPACITY,
        **_LOCATION,
        "investment": "biaya investasi, nilai investasi, investment cost, modal, modal awal, capex,"
        "biaya pembangunan, biaya pembukaan, biaya buka, opening cost, setup cost",
        "monthly_cost": "biaya bulanan, biaya per bulan, biaya operasional, operasional, sewa,"
        "biaya sewa, rent, opex, running cost, operating cost, cost per month",
        "handling_cost": "handling, biaya handling, bongkar muat, biaya bongkar muat, penanganan,"
        "biaya penanganan",
        "monthly_co2": "emisi, emissions, co2",
    },
    "customers": {**_LOCATION, "demand": f"{_DEMAND}, jumlah, jml, volume"},
    "inbound": _LANE,
    "outbound": _LANE,
    "tariffs": {
        "tariff": "nama tarif, tariff name, nama, name, kontrak, contract, ekspedisi, carrier",
        "kind": "jenis, jenis tarif, tipe, type, skema",
        "from_qty": "from, dari, mulai, min qty, qty min, batas bawah, from quantity",
        "to_qty": "to, up to, sampai, hingga, max qty, qty max, batas atas, to quantity, payload,"
        "muatan, kapasitas, capacity",
        "band": "band, tingkat, rentang, range, jumlah, qty, quantity",
        "fixed": "fixed cost, tetap, tarif tetap, harga per truk, price per truck",
        "rate": "harga, price, ongkos, ongkir, ongkos kirim, tarif per unit, biaya per unit,"
        "biaya variabel, variable cost, unit price, harga satuan",
        "base": "biaya dasar, tarif dasar",
        "minimum": "biaya minimum, tarif minimum, min charge",
        "vehicle": "armada, truk, truck, jenis kendaraan",
    },
    # A demand sheet, which may be a list of order lines.
    "demand": {
        **_LOCATION,
        "demand": _DEMAND,
        "count": "jumlah, jml, volume, unit, units, pcs, total, rata rata, average",
        "date": "tanggal, tgl, date, waktu, timestamp",
        "month": "bulan, bln, month, periode, period",
        "year": "tahun, thn, year",
        "unit": "satuan, uom, sat",
        "status": "status, jenis transaksi",
        "product": "barang, produk, product, item, sku",
        "price": "harga, price, nilai, value, omzet, omset, revenue, rp, idr, rupiah, usd, amount,"
        "biaya, cost, diskon, discount, ppn, pajak, tax, bayar, subtotal",
        "other": "no, nomor, nomer, urut, stok, stock, sisa, selisih, persen, percent, growth,"
        "pertumbuhan, kenaikan, tambahan, penurunan, perubahan, change, increase,"
        "retur, telepon, telp, phone, hp, kode, code, id, jarak, km",
    },
}
# In a demand sheet these words settle it: "Penjualan (Rp)" is money, and "No order" no quantity.
_DECISIVE = ("date", "price", "other")


@cache
def _vocabulary(table: str) -> tuple[dict[str, str], dict[str, str]]:
    columns = TABLES["customers" if table == "demand" else table]
    official = {
        word: name
        for name, column in columns.items()
        for word in (fold(name), *in_every_language(column.label))
    }
    usual = {_without_units(word) or word: name for word, name in official.items()}
    usual = {word: name for word, name in usual.items() if name not in ("id", "name", "per")}
    usual |= {word: name for name, listed in _SYNONYMS[table].items() for word in words(listed)}
    return official, usual


def _without_units(folded: str) -> str:
    return " ".join(word for word in folded.split() if word not in UNIT_WORDS)


def header_words(label: str) -> list[str]:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label[:200])).split()


@lru_cache(maxsize=4096)
def role_of(label: str, table: str) -> Role | None:
    official, usual = _vocabulary(table)
    if name := official.get(fold(label[:200])):
        return Role(name, OFFICIAL)
    whole = " ".join(header_words(label))
    bare = " ".join(header_words(re.sub(r"[(\[].*", "", label[:200], flags=re.DOTALL)))
    if role := _key_role(set(bare.split()), table):
        return role
    inside = [word for word in usual if f" {word} " in f" {whole} "]
    if table == "demand":
        named = {usual[word] for word in inside} | ({"other"} if "%" in label else set())
        if decisive := next((name for name in _DECISIVE if name in named), None):
            return Role(decisive, USUAL)
    for text in (whole, _without_units(whole), bare, _without_units(bare)):
        if text in usual:
            return Role(usual[text], USUAL)
    if not inside:
        return None
    longest = max(inside, key=lambda word: (usual[word] == "demand", len(word), word))
    return Role(usual[longest], LIKELY)


def _key_role(tokens: set[str], table: str) -> Role | None:
    """A column of places. All its words must fit, for "Kode barang" names no customer."""
    if table in LANE_ENDS:
        for end, kind, direction in zip(TABLES[table], LANE_ENDS[table], _DIRECTIONS, strict=False):
            own = _PLACES[kind] | direction
            if tokens & own and tokens <= own | _CODE | _NAME | _AREA:
                return Role(end, OFFICIAL if tokens & _CODE else USUAL)
        return None
    own = _PLACES.get("customers" if table == "demand" else table, frozenset())
    if not own or not tokens or not tokens <= own | _CODE | _NUMBER | _NAME | _AREA:
        return None
    if tokens & _CODE or (tokens & _NUMBER and tokens & own):
        return Role("id", USUAL)
    if tokens & _NAME:
        return Role("name", USUAL)
    return Role("place", USUAL if tokens & own else LIKELY) if tokens - _NUMBER else None


def is_misspelt(label: str, table: str) -> bool:
    """Whether a header that is not known is close to one that is."""
    known = [word for listed in _vocabulary(table) for word in listed if len(word) > 4]
    folded = fold(label[:200])
    return any(get_close_matches(text, known, 1, 0.8) for text in (folded, _without_units(folded)))


def is_row_counter(label: str) -> bool:
    return label == "#" or (bool(label) and set(header_words(label)) <= _NUMBER | {"urut"})


def names_place(label: str, table: str) -> bool:
    return bool(_PLACES[table].intersection(header_words(label)))
