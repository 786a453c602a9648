"""A plan's map as inline SVG, which needs no script and no internet."""

import math
from collections.abc import Iterator
from html import escape
from typing import Any

from ..network.network import Network
from ..optimize.plan import Plan
from ..text.messages import _, as_text
from ..views.map_features import map_features
from ..views.map_overlay import Feature
from ..views.palette import NEUTRAL

WIDTH, HEIGHT, MARGIN = 700, 400, 28
KM_IN_A_DEGREE = 111.2
INK = "#1C2420"
MOST_LABELS = 40
LONGEST_LABEL = 22

Point = tuple[float, float]
Box = tuple[float, float, float, float]


class _Projection:
    """Flat, with a kilometre the same length both ways at the middle latitude."""

    def __init__(self, points: list[Any]) -> None:
        longitudes, latitudes = zip(*points, strict=True)
        self._middle = [(min(values) + max(values)) / 2 for values in (longitudes, latitudes)]
        self._squeeze = max(math.cos(math.radians(self._middle[1])), 0.01)
        across = (max(longitudes) - min(longitudes)) * self._squeeze
        up = max(latitudes) - min(latitudes)
        self.per_degree = min(
            (WIDTH - 4 * MARGIN) / max(across, 0.01), (HEIGHT - 2 * MARGIN) / max(up, 0.01)
        )

    def __call__(self, point: Any) -> Point:
        east, north = (point[0] - self._middle[0]) * self._squeeze, point[1] - self._middle[1]
        x, y = WIDTH / 2 + east * self.per_degree, HEIGHT / 2 - north * self.per_degree
        return round(x, 1), round(y, 1)


def brief_map(network: Network, plan: Plan) -> str:
    """Empty unless at least two places have coordinates."""
    features = map_features(network, plan)
    places = [f for f in features if f["geometry"]["type"] == "Point"]
    if len(places) < 2:
        return ""
    project = _Projection([place["geometry"]["coordinates"] for place in places])
    located = [(project(p["geometry"]["coordinates"]), p["properties"]) for p in places]
    parts = [
        *(_flow(f, project) for f in features if f["geometry"]["type"] == "LineString"),
        *(_mark(point, look) for point, look in located),
        *_labels(located),
        _scale_bar(project.per_degree / KM_IN_A_DEGREE),
    ]
    return (
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{escape(_("Map"))}">'
        f"{''.join(parts)}</svg>"
    )


def brief_legend() -> str:
    line = f'<path d="M0 9H20" stroke="{NEUTRAL}" stroke-width="3" stroke-dasharray="{{}}"/>'
    dot = {"kind": "customer", "style": {"radius": 7, "fillColor": NEUTRAL}}
    entries = (
        (_mark((10, 9), {"kind": "plant"}), _("Plant")),
        (_mark((10, 9), {"kind": "open", "colour": NEUTRAL}), _("Open DC")),
        (_mark((10, 9), {"kind": "closed"}), _("Not opened")),
        (_mark((10, 9), dot), _("Customer (size = demand)")),
        (line.format("6 4"), _("Supply")),
        (line.format("none"), _("Delivery (width = units)")),
    )
    return "".join(
        f'<span><svg viewBox="0 0 20 18" aria-hidden="true">{mark}</svg>{escape(text)}</span>'
        for mark, text in entries
    )


def _flow(feature: Feature, project: _Projection) -> str:
    (x1, y1), (x2, y2) = map(project, feature["geometry"]["coordinates"])
    style = feature["properties"]["style"]
    dashes = ' stroke-dasharray="6 4"' if style.get("dashArray") else ""
    return (
        f'<path d="M{x1} {y1}L{x2} {y2}" stroke="{style["color"]}" '
        f'stroke-width="{0.7 * style["weight"]:.1f}" opacity="{style["opacity"]}"{dashes}/>'
    )


def _radius(look: dict[str, Any]) -> float:
    return round(0.75 * float(look["style"]["radius"]), 1) if look["kind"] == "customer" else 7.0


def _mark(point: Point, look: dict[str, Any]) -> str:
    (x, y), kind = point, look["kind"]
    if kind == "customer":
        fill = look["style"]["fillColor"]
        return f'<circle cx="{x}" cy="{y}" r="{_radius(look)}" fill="{fill}" stroke="#FFF"/>'
    if kind == "plant":
        return f'<path d="M{x} {y}m0 -8l8 14h-16z" fill="{INK}" stroke="#FFF"/>'
    if kind == "open":
        return f'<path d="M{x} {y}m-7 -7h14v14h-14z" fill="{look["colour"]}" stroke="{INK}"/>'
    return f'<path d="M{x} {y}m-4 -4h8v8h-8z" fill="#FFF" stroke="{NEUTRAL}" stroke-width="1.5"/>'


def _labels(located: list[tuple[Point, dict[str, Any]]]) -> Iterator[str]:
    """The most important names first, each on the first side of its mark that is free."""
    ranked = sorted(located, key=lambda pair: pair[1]["rank"])[:MOST_LABELS]
    crowded = len(located) > MOST_LABELS
    if crowded:
        ranked = [pair for pair in ranked if pair[1]["kind"] in ("plant", "open")]
    taken = [
        (x - _radius(k), y - _radius(k), x + _radius(k), y + _radius(k)) for (x, y), k in ranked
    ]
    for (x, y), look in ranked:
        name = look["lines"][0]
        name = name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…"
        width, gap = 6.6 * len(name), _radius(look) + 3
        for left, top in (
            (x + gap, y - 6),
            (x - gap - width, y - 6),
            (x - width / 2, y - gap - 12),
            (x - width / 2, y + gap),
        ):
            box = (left, top, left + width, top + 12)
            if left >= 0 and box[2] <= WIDTH and not any(_overlap(box, other) for other in taken):
                taken.append(box)
                yield (
                    f'<text x="{left + width / 2:.1f}" y="{top + 10:.1f}" text-anchor="middle" '
                    f'class="{look["kind"]}">{escape(name)}</text>'
                )
                break


def _overlap(first: Box, second: Box) -> bool:
    return all(first[n] < second[n + 2] and second[n] < first[n + 2] for n in (0, 1))


def _scale_bar(per_km: float) -> str:
    most = 100 / per_km
    power = 10 ** math.floor(math.log10(most))
    km = max(step * power for step in (1, 2, 5) if step * power <= most * 1.001)
    return (
        f'<path d="M12 {HEIGHT - 14}v5h{km * per_km:.1f}v-5" fill="none" stroke="{INK}"/>'
        f'<text x="16" y="{HEIGHT - 15}">{as_text(km)} km</text>'
    )
