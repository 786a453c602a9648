"""Which areas a name, or something close to it, stands for."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from .gazetteer import CITY, DISTRICT, FOLDER, REGENCY, VILLAGE, gazetteer
from .spelling import COMPASS, key, tokens

Numbers = dict[str, list[int]]


@dataclass(frozen=True, eq=False)
class Names:
    """Keys, and the gazetteer's rows for each."""

    own: Numbers  # an area's name without its title, or a short name for it
    loose: Numbers  # "Cikarang" for Cikarang Utara, or a capital for its regency
    wider: Numbers  # "Tangerang" for Tangerang Selatan, which only says where something else is
    postcodes: Numbers  # the villages that have it
    by_length: dict[int, list[str]]  # the keys that a misspelling is compared with

    def __contains__(self, name: str) -> bool:
        return name in self.own or name in self.loose


@cache
def names() -> Names:
    areas = gazetteer()
    levels = areas.level.tolist()
    own: Numbers = defaultdict(list)
    keys: dict[str, str] = {}
    for number, name in enumerate(areas.names):
        if levels[number] == REGENCY:
            name = name.partition(" ")[2]
        if name not in keys:
            keys[name] = key(tokens(name))
        own[keys[name]].append(number)
        if "/" in name or "(" in name:  # two names for one place
            for part in name.partition("(")[0].split("/"):
                own[key(tokens(part))].append(number)
    for short, number in _short_names():
        own[short].append(number)
    loose, wider = _partial_names(own)
    postcodes: Numbers = defaultdict(list)
    for number, postcode in enumerate(areas.postcode.tolist()):
        if postcode:
            postcodes[str(postcode)].append(number)
    by_length = defaultdict(list)
    for name in own | loose:
        # A small town abroad is found only when spelt right: it would be near too many names.
        if any(levels[n] != CITY or areas.population[n] > 200_000 for n in own.get(name, [0])):
            by_length[len(name)].append(name)
    return Names(dict(own), dict(loose), dict(wider), dict(postcodes), dict(by_length))


def _short_names() -> Iterable[tuple[str, int]]:
    areas = gazetteer()
    rows = {}
    for n in np.flatnonzero(areas.level != VILLAGE)[::-1].tolist():
        parent = f"{areas.names[areas.chains[n][1]]}/" if areas.level[n] > REGENCY else ""
        rows[parent + areas.names[n]] = n
    with (FOLDER / "short-names.csv").open(encoding="utf-8") as file:
        for shorts, full_names in list(csv.reader(file))[1:]:
            for full in full_names.split("|"):
                yield from ((key(tokens(short)), rows[full]) for short in shorts.split("|"))


def _partial_names(own: Numbers) -> tuple[Numbers, Numbers]:
    areas = gazetteer()
    loose: Numbers = defaultdict(list)
    wider: Numbers = defaultdict(list)

    def taken(name: str, regency: int) -> bool:
        return any(regency in areas.chains[n][:2] for n in own.get(name, []))

    for number in areas.numbers(REGENCY, DISTRICT).tolist():
        *stem, last = tokens(areas.names[number])
        if stem and last in COMPASS:
            if areas.level[number] == REGENCY:
                wider[key(stem[1:])].append(number)
            elif not taken(key(stem), areas.chains[number][1]):
                loose[key(stem)].append(number)
    for number, other in areas.other_names.items():
        name = key(tokens(other))
        if areas.level[number] != REGENCY:
            wider[name].append(number)
        elif not taken(name, number):
            loose[name].append(number)
    return loose, wider


def edits_allowed(length: int) -> int:
    return 0 if length < 3 else 1 if length < 9 else 2


def misspellings(typed: Iterable[str]) -> dict[str, list[tuple[str, int]]]:
    """For each typed key, the other keys within a slip or two, and how many slips."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import cdist

    by_length = defaultdict(list)
    for name in set(typed):
        by_length[len(name)].append(name)
    found = defaultdict(list)
    for length, queries in by_length.items():
        if not (most := edits_allowed(length)):
            continue
        lengths = range(length - most, length + most + 1)
        known = [name for n in lengths for name in names().by_length.get(n, [])]
        for start in range(0, len(queries) if known else 0, 512):
            block = queries[start : start + 512]
            edits = cdist(block, known, scorer=OSA.distance, score_cutoff=most, dtype=np.uint8)
            for cell in np.flatnonzero(edits <= most).tolist():
                row, column = divmod(cell, len(known))
                if count := int(edits[row, column]):
                    found[block[row]].append((known[column], count))
    return found
