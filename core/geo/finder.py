"""Finds typed addresses in the gazetteer, and says whether each answer can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..text.faults import InputError
from ..text.messages import msg
from .address import Address, could_be_misspelt, parse_address
from .distances import Point, Points, great_circle_km, nearest
from .evidence import is_enough
from .gazetteer import DISTRICT, VILLAGE, Area, gazetteer
from .names import misspellings
from .readings import Reading, readings

MOST_TEXTS = 20_000
MOST_CHARACTERS = 300  # a longer text is no address, and gets no match
MOST_MATCHES = 8
SURE_SHARE = 0.96  # of the likelihood of all readings
ONE_NAME_CAUTION = 20  # rivals weigh this much more where one weak name is all there is
SAME_PLACE_KM, SAME_DISTRICT_KM = 3, 6  # a rival this near, or a village to a district, agrees
WORTH_KEEPING = 16  # a reading this far below the best score cannot matter
# A business's next place is likely near its others. The pull fades beyond their own spacing.
LEAST_SPACING_KM = 25
PULL, MOST_PULL = 2.25, 8.0


@dataclass(frozen=True)
class Found:
    text: str
    sure: bool
    matches: tuple[Area, ...]  # best first


def find_places(texts: Sequence[str], near: Sequence[Point] = ()) -> list[Found]:
    """One answer for each text. The texts that are sure, and `near`, break the others' ties."""
    if len(texts) > MOST_TEXTS:
        problem = msg(
            "{count} addresses is over the limit of {most}. Look them up in parts.",
            count=len(texts),
            most=MOST_TEXTS,
        )
        raise InputError([problem])
    read = _read(texts)
    alone = {text: _judge(text, *read[text], None) for text in read}
    # A name is not its own witness: only texts that stand by themselves give context.
    context = {found.matches[0].point: text for text, found in alone.items() if found.sure}
    points = np.array([*dict.fromkeys([*near, *context])], dtype=np.float64).reshape(-1, 2)
    spacing = _spacing(points)
    answers = {}
    for text, (address, ways) in read.items():
        own = alone[text].matches[0].point if alone[text].sure else None
        others = points[(points != own).any(axis=1)] if own and own not in near else points
        if len(others) and ways and not (own and _beyond_pull(ways)):
            # Among a few places, its own point would decide how scattered they seem.
            apart = _spacing(others) if len(points) < 30 else spacing
            answers[text] = _judge(text, address, ways, (_km_away(ways, others), apart))
    return [answers.get(text, alone[text]) for text in texts]


def find_each(places: Sequence[tuple[str, Point | None]]) -> list[Found]:
    """Each address with its own point as its only context, so that no answer depends on another."""
    read = _read([text for text, _ in places])
    answers = []
    for text, point in places:
        address, ways = read[text]
        context = (_km_away(ways, [point]), LEAST_SPACING_KM) if point and ways else None
        answers.append(_judge(text, address, ways, context))
    return answers


def _km_away(ways: list[Reading], others: Points) -> NDArray[np.float64]:
    return nearest(gazetteer().points[[way.number for way in ways]], others)[1]


def _read(texts: Sequence[str]) -> dict[str, tuple[Address, list[Reading]]]:
    parsed = {text: parse_address(text if len(text) <= MOST_CHARACTERS else "") for text in texts}
    misspelt = misspellings(
        span.key
        for address in parsed.values()
        for span in address.spans
        if could_be_misspelt(address, span)
    )
    return {
        text: (address, readings(address, misspelt, WORTH_KEEPING))
        for text, address in parsed.items()
    }


def _beyond_pull(ways: list[Reading]) -> bool:
    return len(ways) == 1 or ways[0].score - ways[1].score > MOST_PULL + 5


def _spacing(points: NDArray[np.float64]) -> float:
    """How far from the rest a place of this business may well be, in km."""
    if len(points) < 2:
        return LEAST_SPACING_KM
    sample = points[:: 1 + len(points) // 200]
    gaps = np.partition(great_circle_km(sample, points), 1, axis=1)[:, 1]
    return max(LEAST_SPACING_KM, 1.5 * float(np.quantile(gaps, 0.9)))


def _judge(
    text: str,
    address: Address,
    ways: list[Reading],
    context: tuple[NDArray[np.float64], float] | None,
) -> Found:
    if not ways:
        return Found(text, False, ())
    areas = gazetteer()
    scores = np.array([way.score for way in ways])
    close = np.zeros(len(ways), bool)
    if context:
        away, spacing = context
        # Places that are scattered say little about where the next one is.
        trust = min(1.0, 2 * LEAST_SPACING_KM / spacing)
        # The slight slope past the cap keeps far namesakes in order of distance.
        pull = np.minimum(PULL * np.log1p((away / spacing) ** 2), MOST_PULL + away / 20_000)
        scores -= trust * pull
        close = (away <= LEAST_SPACING_KM) & (spacing <= LEAST_SPACING_KM)
    order = np.argsort(-scores, kind="stable").tolist()
    ranked = [ways[n] for n in order]
    likelihood = np.exp(scores[order] - scores.max())
    best = ranked[0]
    candidates = [best]
    if areas.level[best.number] == VILLAGE:  # its district may be sure where the village is not
        district = areas.chains[best.number][1]
        candidates += [way for way in ways if way.number == district and district in best.mentions]
    for way in candidates:
        if is_enough(address, way, bool(close[order[0]])) and _dominates(way, ranked, likelihood):
            return Found(text, True, _matches([way, *ranked]))
    return Found(text, False, _matches(ranked))


def _dominates(best: Reading, ranked: list[Reading], likelihood: NDArray[np.float64]) -> bool:
    """Whether the readings that put the place somewhere else are together unlikely."""
    areas = gazetteer()
    own = best.mentions.get(best.number)
    numbers = [way.number for way in ranked]
    caution = np.ones(len(ranked))
    lesser = (areas.level[numbers] == VILLAGE) & (areas.level[best.number] == DISTRICT)
    if own and len(best.mentions) == 1 and not best.digits:
        if own.edits:
            caution *= ONE_NAME_CAUTION
        elif not own.fits:
            caution[lesser] = ONE_NAME_CAUTION
    chain = areas.chains[best.number]
    # Its parents, and other readings of their names alone, say nothing for or against it.
    parents = best.words - (own.words if own else 0)
    around = np.array(
        [way.number in chain[1:] or (way.digits < 5 and not way.words & ~parents) for way in ranked]
    )
    agrees = np.array([best.number in areas.chains[n] for n in numbers])
    apart = great_circle_km(areas.points[[best.number]], areas.points[numbers])[0]
    agrees |= apart < np.where(lesser, SAME_DISTRICT_KM, SAME_PLACE_KM)
    for_it = likelihood[agrees & ~around].sum()
    return bool(for_it >= SURE_SHARE * (for_it + (likelihood * caution)[~agrees & ~around].sum()))


def _matches(ranked: list[Reading]) -> tuple[Area, ...]:
    numbers = [*dict.fromkeys(way.number for way in ranked[: MOST_MATCHES + 1])]
    return tuple(map(gazetteer().area, numbers[:MOST_MATCHES]))
