"""Which of a carrier's price lists applies on each lane."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .lanes import Lanes, carrier_names
from .places import Place
from .tariffs.tariff import Tariff

ANYWHERE, ONE_PLACE = 1, 1000  # the ranks of the widest area and of the narrowest
Contracts = tuple[tuple[Tariff, ...], ...]


def is_known_area(area: str, ids: set[str]) -> bool:
    if not area or area in ids:
        return True
    from ..geo.areas import is_area  # loads the gazetteer

    return is_area(area)


def area_fit(area: str, places: Sequence[Place], ids: set[str]) -> NDArray[np.int64]:
    """For each place, 0 if it lies outside the area, and otherwise more the narrower that is."""
    if not area:
        return np.full(len(places), ANYWHERE)
    named = np.array([place.id == area for place in places], dtype=bool)
    ranks = np.zeros(len(places), dtype=np.int64)
    # A code may spell a town, and then means that one place rather than all those around it.
    if area not in ids:
        from ..geo.areas import area_ranks

        ranks += np.array(area_ranks(area, [(p.address, p.point) for p in places]), dtype=np.int64)
    return np.where(named, ONE_PLACE, np.where(ranks > 0, ANYWHERE + ranks, 0))


def lane_contracts(
    tariffs: Sequence[Tariff],
    typed: Lanes,
    usual: str,
    origins: Sequence[Place],
    destinations: Sequence[Place],
) -> tuple[NDArray[np.int32], Contracts]:
    """The distinct sets of price lists, and which of them each lane has."""
    lists: dict[str, list[Tariff]] = defaultdict(list)
    for tariff in tariffs:
        lists[tariff.name].append(tariff)
    contract, priced = np.zeros(typed.choice.shape, dtype=np.int32), np.isnan(typed.unit_price)
    contracts: list[tuple[Tariff, ...]] = [()]
    for number, choice in enumerate(typed.choices):
        lanes, carriers = (typed.choice == number) & priced, carrier_names(choice or usual)
        if not (carriers and lanes.any()):
            continue
        if not any(t.from_area or t.to_area for name in carriers for t in lists[name]):
            contract[lanes] = len(contracts)
            contracts.append(tuple(lists[name][0] for name in carriers))
            continue
        picks = [_narrowest(lists[name], origins, destinations)[lanes] for name in carriers]
        distinct, which = np.unique(np.array(picks), axis=1, return_inverse=True)
        contract[lanes] = len(contracts) + which.ravel()
        contracts += [
            tuple(lists[name][k] for name, k in zip(carriers, picked, strict=True) if k >= 0)
            for picked in distinct.T.tolist()
        ]
    return contract, tuple(contracts)


def _narrowest(
    lists: list[Tariff], origins: Sequence[Place], destinations: Sequence[Place]
) -> NDArray[np.int64]:
    """Each lane's most specific list, destination first; -1 where none fits."""

    def fits(areas: set[str], places: Sequence[Place]) -> dict[str, NDArray[np.int64]]:
        ids = {place.id for place in places}
        return {area: area_fit(area, places, ids) for area in areas}

    starts = fits({tariff.from_area for tariff in lists}, origins)
    ends = fits({tariff.to_area for tariff in lists}, destinations)
    best = np.zeros((len(origins), len(destinations)), dtype=np.int64)
    pick = np.full(best.shape, -1)
    for number, tariff in enumerate(lists):
        start, end = starts[tariff.from_area], ends[tariff.to_area]
        if not (start.any() and end.any()):
            continue
        inside = np.ix_(start > 0, end > 0)
        rank = start[start > 0, None] + end[end > 0] * (ONE_PLACE + 1)
        pick[inside] = np.where(rank > best[inside], number, pick[inside])
        best[inside] = np.maximum(rank, best[inside])
    return pick
