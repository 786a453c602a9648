"""What a column's header says that it holds, in Indonesian or English."""

import re
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from ...network.columns import REFERENCES, TABLES
from ..cells.numbers import CURRENCIES, SCALES, UNITS
from ..vocabulary import fold, in_every_language, words
from .synonyms import AREA, CODE, DIRECTIONS, KINDS, NAME, NUMBER, ORDERS, SYNONYMS

TOLD, OFFICIAL, USUAL, LIKELY = 4, 3, 2, 1


class Role(NamedTuple):
    """`rank` is TOLD if the owner chose it, OFFICIAL for our own names, USUAL for a synonym, and
    LIKELY for a synonym among other words."""

    name: str
    rank: int


UNIT_WORDS = words(
    "per, a, in, dalam, x, 1, 000, 1000, 000s, m, meter, mile, miles, tahun, thn, year, minggu,"
    "week, hari, day, derajat, degrees, bulanan, monthly, tahunan, annual, sebulan, setahun, kunits"
) | {fold(word) for word in (*SCALES, *CURRENCIES, *UNITS)}
# In a demand sheet these words settle it: "Penjualan (Rp)" is money, and "No order" no quantity.
_DECISIVE = ("date", "returns", "status", "price", "postcode", "other")
# Without their units these labels would say too little: "Cost a km" and "Cost a trip".
_WHOLE_ONLY = ("id", "name", "per", "per_km")


@cache
def _vocabulary(table: str) -> tuple[dict[str, str], dict[str, str]]:
    columns = TABLES["customers" if table == ORDERS else table]
    official = {
        word: name
        for name, column in columns.items()
        for word in (fold(name), *in_every_language(column.label))
    }
    if table == ORDERS:
        official |= dict.fromkeys(in_every_language(TABLES["demand"]["quantity"].label), "demand")
    usual = {_without_units(word) or word: name for word, name in official.items()}
    usual = {word: name for word, name in usual.items() if name not in _WHOLE_ONLY}
    usual |= {word: name for name, listed in SYNONYMS[table].items() for word in words(listed)}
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
    if table == ORDERS:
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
    """A column of places or products. All its words must fit: "Kode barang" names no customer."""
    if table in REFERENCES:
        for (end, kind), direction in zip(REFERENCES[table].items(), DIRECTIONS, strict=True):
            own = direction if table == "between" else KINDS[kind] | direction
            if tokens & own and tokens <= own | KINDS[kind] | CODE | NAME | AREA:
                return Role(end, OFFICIAL if tokens & CODE else USUAL)
        return None
    if (
        table == ORDERS
        and tokens & KINDS["products"]
        and tokens <= KINDS["products"] | CODE | NUMBER | NAME
    ):
        return Role("product", USUAL)
    own = KINDS.get("customers" if table == ORDERS else table, frozenset())
    if not own or not tokens or not tokens <= own | CODE | NUMBER | NAME | AREA:
        return None
    if tokens & AREA and not tokens & own and tokens & NAME:  # "Nama kota" is a town
        return None
    if tokens & CODE or (tokens & NUMBER and tokens & own):
        return Role("id", USUAL)
    if tokens & NAME:
        return Role("name", USUAL)
    return Role("place", LIKELY if tokens & AREA else USUAL) if tokens & own else None


def is_misspelt(label: str, table: str) -> bool:
    """Whether a header that is not known is close to one that is."""
    known = [word for listed in _vocabulary(table) for word in listed if len(word) > 4]
    folded = fold(label[:200])
    return any(get_close_matches(text, known, 1, 0.85) for text in (folded, _without_units(folded)))


def is_row_counter(label: str) -> bool:
    return label == "#" or (bool(label) and set(header_words(label)) <= NUMBER | {"urut"})


def names_kind(label: str, table: str) -> bool:
    return bool(KINDS[table].intersection(header_words(label)))
