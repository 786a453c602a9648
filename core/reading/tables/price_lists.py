"""The origins and destinations of a carrier's price list, as areas that a tariff can name."""

import re
from collections.abc import Sequence
from itertools import dropwhile

import pandas as pd

from ...text.messages import _, msg
from ..cells.locations import addresses_of
from ..cells.matching import Matcher
from ..cells.naming import Names
from ..layout.grid import Grid
from ..layout.headers import role_of
from ..layout.synonyms import ADDRESS_PARTS
from ..reading import Reading
from ..vocabulary import fold, stem, words

ANYWHERE = "anywhere"
_REST = re.compile(
    r"[\s(,]*\b(?:(?:dan|&) sekitarnya|dsk|lainnya|lain-lain|others?|and surroundings?)\b\W*$"
    r"|^(?:rest of|others?|seluruh|semua|all|wilayah|area) ",
    re.IGNORECASE,
)
_EVERYWHERE = words(
    "lainnya, lain lain, other, others, elsewhere, anywhere, all, semua, kota lain, kota lainnya,"
    "daerah lain, daerah lainnya, wilayah lain, tujuan lain, other cities, seluruh indonesia"
) | {""}
_AND = re.compile(r"\s*(?:[,;/&+]|\bdan\b|\band\b)\s*")
_ORIGIN = re.compile(
    r"\b(?:dari|from|asal|origin|ex)\b[\s:]+(.{2,60}?)\s*(?:$|[(,;]|\b(?:ke|to|per|berlaku|\d))",
    re.I,
)
_TABLE_WORDS = words(
    "daftar, tabel, tarif, harga, ongkos, biaya, kirim, pengiriman, lembar, sheet, table,"
    "tariff, tariffs, price, prices, pricelist, list, rate, rates, shipping, freight"
)
_AFTER_NAME = re.compile(
    r"\s[-–|]\s|[(,;]|\b(?:dari|from|asal|origin|ex|ke|to|per|berlaku|valid|dalam|in|20\d\d)\b",
    re.I,
)


def _names_a_table(word: str) -> bool:
    return fold(word).rstrip("0123456789 ") in {*_TABLE_WORDS, ""}


def carrier_name(grid: Grid, usual_name: str) -> str:
    """The sheet's name, unless that only says what it is: then the firm in its title."""
    name = stem(grid.sheet.name)
    if name == usual_name or not all(map(_names_a_table, fold(name).split())):
        return name
    for title in grid.remarks[:1]:
        said = _AFTER_NAME.split(title[:200])[0].split()
        firm = " ".join(dropwhile(_names_a_table, said))
        if firm and _names_a_table(said[0]):
            return firm.title() if firm.isupper() and len(firm) > 4 else firm
    return _("Carrier")


def join_destination_columns(grid: Grid, positions: Sequence[int]) -> None:
    """Province, regency and district side by side are one destination."""
    roles = {p: role_of(grid.labels[p], "customers") for p in positions}
    parts = {role.name: p for p, role in roles.items() if role and role.name in ADDRESS_PARTS}
    if len(parts) == len(positions) > 1:
        joined = grid.append_column(grid.labels[positions[-1]], addresses_of(grid, parts))
        grid.told |= {joined: "to_area", **dict.fromkeys(positions, "part")}
        grid.uses |= dict.fromkeys(positions, "to_area")


def _is_area(text: str) -> bool:
    """Of eighty thousand villages, one is spelt like any slip. So a village needs more words."""
    from ...geo.areas import area_level  # loads the gazetteer

    level = area_level(text) if text else None
    return bool(level) and (level != "village" or bool(re.search(r",|^(desa|ds|kel)", text, re.I)))


def _areas_in(text: str, places: Matcher) -> list[str] | None:
    """None if the text is neither an area, nor a place, nor a list of them."""
    if text in places.names or _is_area(text):
        return [text]
    if fold(text) in _EVERYWHERE:
        return [""]
    if id := places.find(text):
        return [id]
    if (bare := _REST.sub("", text)) != text:
        return _areas_in(bare, places)
    parts = [part for part in _AND.split(text) if part]
    found = [_areas_in(part, places) for part in parts] if 1 < len(parts) < 30 else [None]
    return None if None in found else [area for areas in found for area in areas or ()]


def with_areas(
    frame: pd.DataFrame, grid: Grid, position: int, name: str, places: Matcher, reading: Reading
) -> pd.DataFrame:
    """A row that names several areas becomes a row for each. One that is skipped goes."""
    first = dict(zip(reversed(list(frame[name].fillna(""))), reversed(frame.index), strict=True))
    areas = {text: _areas_in(text[:300], places) for text in reversed(first)}
    if unknown := [text for text, named in areas.items() if named is None]:
        from ...geo.finder import find_places  # loads the gazetteer

        found = find_places(unknown[:100])
        guesses = [a for each in found for a in each.matches if a.level != "village"]
        known = [(a.label, a.name) for a in guesses if _is_area(a.label)]
        answers = Names(Matcher([*places.names.items(), *known]), reading, "area").resolve(
            [(text,) for text in unknown],
            lambda problem, n: grid.sheet.fault(
                problem, first[unknown[n]], position, grid.labels[position]
            ),
        )
        areas |= {text: [area] for text, area in zip(unknown, answers, strict=True) if area}
    cells = frame[name].fillna("").map(areas)
    grid.left_out |= dict.fromkeys(frame.index[cells.isna()], msg("The name is not known"))
    return frame.assign(**{name: cells})[cells.notna()].explode(name)


def origin_in_title(grid: Grid, places: Matcher, reading: Reading) -> str:
    """A list headed "Ongkir dari Serang" prices only what leaves from there."""
    for title in grid.remarks[:10]:
        named = _ORIGIN.search(title[:200])
        if (
            named
            and (areas := _areas_in(named[1].strip(" .-"), places))
            and len(areas) == 1
            and areas[0]
        ):
            question = grid.fault(msg("From where do these prices apply?"), None)
            options = {
                "title": msg("Only from {area}", area=areas[0]),
                ANYWHERE: msg("From anywhere"),
            }
            if reading.assume("tariffs.origin", question, options, "title") == ANYWHERE:
                return ""
            caution = msg(
                'The title says "{text}", so these prices apply only from {area}.',
                text=title[:80],
                area=areas[0],
            )
            reading.note(caution, caution=True)
            return areas[0]
    return ""
