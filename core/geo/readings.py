"""The ways to read an address: an area, and which words name it and its parents.

A score is a log-likelihood up to a constant. Words that a reading explains earn, and
what the writer would have had to get wrong or leave out costs.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from .address import Address, Role, Span
from .gazetteer import CITY, DISTRICT, PROVINCE, REGENCY, VILLAGE, gazetteer
from .names import names
from .spelling import TITLES

Misspellings = Mapping[str, list[tuple[str, int]]]


class Scores:
    WORD = {Role.PLAIN: 12.0, Role.TRAILING: 7.0, Role.STREET: 0.0, Role.NONE: 0.0}
    NUMBER = 4.0  # the "2" of "Kelapa Dua", or a title that is part of a name, as in Kota Agung
    EDITS = (0.0, 6.0, 10.0)  # one given slip is rare, but who makes one makes another
    LOOSE = 2.5  # "Cikarang" for Cikarang Utara
    NO_NAME = 1.5  # a long word that names nothing is more likely a slip
    TITLE = 6.0  # "Kec." before a district. Another title costs nothing more: people mix them up
    SKIPPED_DISTRICT = 2.0  # a village is seldom given with its regency alone
    REVERSED = 2.5  # addresses run from small to large
    POSTCODE = {5: 9.0, 3: 5.0, 2: 3.0}  # by the leading digits that agree; old codes live on
    # Added to the log of the population. Small places are seldom named without their parents,
    # a province is seldom an address, and most of our users are in Indonesia.
    LEVEL = {PROVINCE: -4.0, REGENCY: 0.0, DISTRICT: -1.0, VILLAGE: -3.0, CITY: -4.5}
    BESIDE_A_CITY = 6.5  # a bare "Bogor" is the Kota, and not the Kabupaten


class Mention(NamedTuple):
    score: float
    words: int  # a bit for each word of the address
    edits: int
    title: str  # the one typed before it
    fits: bool  # that title is the area's own
    kind: str  # "own", "loose" or "wider", as in `Names`
    key: str  # as typed
    role: Role


@dataclass(slots=True)
class Reading:
    number: int
    score: float
    mentions: dict[int, Mention]  # by area; a postcode alone may stand for the area itself
    digits: int  # of the postcode that agree

    @property
    def words(self) -> int:
        return sum(mention.words for mention in self.mentions.values())


def readings(address: Address, misspelt: Misspellings, within: float = np.inf) -> list[Reading]:
    """One for each area that the address could mean, best first, down to `within` of the best."""
    chains, priors = gazetteer().chains, _priors()
    mentions: dict[int, list[Mention]] = defaultdict(list)
    most: dict[int, float] = {}
    for span in address.spans:
        for number, mention in _mentions(address, span, misspelt):
            mentions[number].append(mention)
            if mention.score > most.get(number, 0):
                most[number] = mention.score
    coded = {chains[n][1] for n in names().postcodes.get(address.postcode, [])}
    # No reading scores more than each of its areas' best mentions, so most need no closer look.
    ceilings = [
        (sum([most[n] for n in chains[number] if n in most]) + prior, prior, number)
        for number in mentions.keys() | coded
        if (prior := priors[number]) is not None
    ]
    found, floor = [], -np.inf
    for ceiling, prior, number in sorted(ceilings, reverse=True):
        if ceiling + Scores.POSTCODE[5] * bool(address.postcode) <= floor:
            break
        parents = [n for n in chains[number][1:] if n in mentions]
        starts = [{number: m} for m in mentions.get(number, []) if m.kind != "wider"]
        if number in coded:
            starts.append({})
        if starts:
            score, used = max(
                (_with_parents(chains[number], start, parents, mentions) for start in starts),
                key=lambda scored: scored[0],
            )
            digits = _digits_agreeing(number, address.postcode) if address.postcode else 0
            score += prior + Scores.POSTCODE.get(digits, 0)
            found.append(Reading(number, score, used, digits))
            floor = max(floor, score - within)
    kept = [reading for reading in found if reading.score > floor]
    return sorted(kept, key=lambda reading: (-reading.score, reading.number))


def _mentions(
    address: Address, span: Span, misspelt: Misspellings
) -> Iterator[tuple[int, Mention]]:
    known, levels = names(), _levels()
    spellings = [(span.key, 0), *misspelt.get(span.key, ())]
    hits = [
        (kind, edits, table[name])
        for name, edits in spellings
        for kind, table in (("own", known.own), ("loose", known.loose), ("wider", known.wider))
        if name in table
    ]
    if not hits:
        return
    words = address.words[span.start : span.end]
    bits = (1 << span.end) - (1 << span.start)
    role = next(word.role for word in words if word.role is not Role.NONE)
    before = address.words[span.start - 1]
    if span.start and words[0].text == "kota" and before.part == words[0].part:
        role = role if before.role in (Role.PLAIN, Role.NONE) else Role.TRAILING
    worth = sum(Scores.WORD[word.role] for word in words)
    extras = sum(word.role is Role.NONE for word in words) * Scores.NUMBER * (role is Role.PLAIN)
    title = words[0].title
    for kind, edits, numbers in hits:
        score = worth + extras - Scores.EDITS[edits] - Scores.LOOSE * (kind != "own")
        score += Scores.NO_NAME * (
            role is Role.PLAIN and len(span.key) > 5 and span.key not in known
        )
        plain = Mention(score, bits, edits, title, False, kind, span.key, role)
        fitting = plain._replace(score=score + Scores.TITLE, fits=True)
        for number in numbers:
            fits = title and levels[number] == TITLES[title] and _has_title(number, title)
            yield number, fitting if fits else plain


def _has_title(number: int, title: str) -> bool:
    return TITLES[title] != REGENCY or gazetteer().names[number].lower().startswith(title)


def _with_parents(
    chain: tuple[int, ...],
    used: dict[int, Mention],
    parents: list[int],
    mentions: Mapping[int, list[Mention]],
) -> tuple[float, dict[int, Mention]]:
    """The best way to give the remaining parents words of their own."""
    if not parents:
        return _score(chain, used), used
    taken = sum(mention.words for mention in used.values())
    free = [m for m in mentions[parents[0]] if m.score > 0 and not m.words & taken]
    ways = [used | {parents[0]: m} for m in sorted(free, reverse=True, key=lambda m: m.score)[:3]]
    return max(
        (_with_parents(chain, way, parents[1:], mentions) for way in [*ways, used]),
        key=lambda scored: scored[0],
    )


def _score(chain: tuple[int, ...], used: dict[int, Mention]) -> float:
    score = sum([mention.score for mention in used.values()])
    own = used.get(chain[0])
    if len(used) > 1:
        order = [mention.words for mention in used.values()]
        if order != sorted(order):
            score -= Scores.REVERSED * (1 if order == sorted(order, reverse=True) else 2)
        if own and not own.fits and _levels()[chain[0]] == VILLAGE and chain[1] not in used:
            score -= Scores.SKIPPED_DISTRICT
    if own and not own.fits and chain[0] in _beside_a_city():
        score -= Scores.BESIDE_A_CITY
    return score


def _digits_agreeing(number: int, postcode: str) -> int:
    codes = _postcodes().get(number) or {int(gazetteer().postcode[number])}
    return next((n for n in Scores.POSTCODE if int(postcode[:n]) in _cut(frozenset(codes), n)), 0)


@cache
def _cut(codes: frozenset[int], digits: int) -> frozenset[int]:
    return frozenset(code // 10 ** (5 - digits) for code in codes)


@cache
def _postcodes() -> dict[int, frozenset[int]]:
    """Those of each area above a village."""
    codes = defaultdict(set)
    chains = gazetteer().chains
    for code, villages in names().postcodes.items():
        for chain in {chains[village][1:] for village in villages}:
            for number in chain:
                codes[number].add(int(code))
    return {number: frozenset(found) for number, found in codes.items()}


@cache
def _levels() -> list[int]:
    return list(gazetteer().level.tolist())


@cache
def _priors() -> list[float | None]:
    """None for an area without a point."""
    areas = gazetteer()
    by_level = np.array([Scores.LEVEL.get(level, 0) for level in range(CITY + 1)])
    priors = np.log(np.maximum(areas.population, 500)) + by_level[areas.level]
    return list(np.where(np.isnan(areas.points[:, 0]), np.array(None), priors).tolist())


@cache
def _beside_a_city() -> frozenset[int]:
    areas = gazetteer()
    regencies = {(areas.names[n], areas.chains[n][1]): n for n in areas.numbers(REGENCY).tolist()}
    return frozenset(
        number
        for (name, province), number in regencies.items()
        if name.startswith("Kabupaten")
        and (name.replace("Kabupaten", "Kota"), province) in regencies
    )
