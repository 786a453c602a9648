"""A colour and a mark for each set of DCs, apart from the colours that single DCs have."""

from collections.abc import Iterable

from ..analysis.finding import DCSet, SetNames
from .chart_style import chart_text
from .palette import ACCENT, NEUTRAL

OTHER_SETS = ("#8A74D6", "#B8862D", "#D4577E", "#3FA3B8", "#8C9A2B", "#A86A50", "#5C7FBF")
MARKS = ("square", "diamond", "triangle-up", "pentagon", "triangle-down", "star")
LEGEND_WIDTH = 42


class SetStyles:
    """The reference set is green. Larger sets come first, as they do when demand grows."""

    def __init__(self, names: SetNames, sets: Iterable[DCSet | None]) -> None:
        self._names = names
        network = names.network

        def distance(ids: DCSet) -> tuple[bool, float]:
            extra = sum(network.dc(id).investment for id in ids) - sum(
                network.dc(id).investment for id in names.reference
            )
            return extra < 0, abs(extra)

        others = dict.fromkeys(ids for ids in sets if ids is not None and ids != names.reference)
        self._rank = {ids: rank for rank, ids in enumerate(sorted(others, key=distance))}

    def colour(self, ids: DCSet | None) -> str:
        if ids is None:
            return NEUTRAL
        return OTHER_SETS[self._rank[ids] % len(OTHER_SETS)] if ids in self._rank else ACCENT

    def marker(self, ids: DCSet | None) -> dict[str, object]:
        mark = MARKS[self._rank[ids] % len(MARKS)] if ids in self._rank else "circle"
        return {"color": self.colour(ids), "symbol": "x" if ids is None else mark, "size": 11}

    def name(self, ids: DCSet | None, width: int = LEGEND_WIDTH) -> str:
        return chart_text(self._names(ids), width)
