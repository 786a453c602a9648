"""A plan's map as inline SVG, which needs no script and no internet."""

import math
from collections.abc import Iterator
from html import escape
from typing import Any

from ..geo.distances import Point
from ..geo.outlines import CREDIT, Town, outlines
from ..geo.polygons import Box
from ..network.network import Network
from ..optimize.plan import Plan
from ..text.messages import _, as_text
from ..views.map_features import map_features, map_legend
from ..views.map_overlay import Feature
from ..views.palette import DIRECT, NEUTRAL

WIDTH, HEIGHT, MARGIN = 700, 400, 28
KM_IN_A_DEGREE = 111.2
INK = "#1C2420"
MOST_LABELS = 30
TOWN_SPACING = 75
BLEED = 500  # land is drawn this far out, for a page that gives the map another shape
LONGEST_LABEL = 22

Located = tuple[Point, dict[str, Any]]


class _Projection:
    """Flat, with a kilometre the same length both ways at the middle latitude."""

    def __init__(self, points: list[Any]) -> None:
        longitudes, latitudes = zip(*points, strict=True)
        self._middle = [(min(values) + max(values)) / 2 for values in (longitudes, latitudes)]
        self._squeeze = max(math.cos(math.radians(self._middle[1])), 0.01)
        across = (max(longitudes) - min(longitudes)) * self._squeeze
        up = max(latitudes) - min(latitudes)
        self.per_degree = min(
            (WIDTH - 4 * MARGIN) / max(across, 0.05), (HEIGHT - 2 * MARGIN) / max(up, 0.05)
        )

    def __call__(self, point: Any) -> Point:
        east, north = (point[0] - self._middle[0]) * self._squeeze, point[1] - self._middle[1]
        x, y = WIDTH / 2 + east * self.per_degree, HEIGHT / 2 - north * self.per_degree
        return round(x, 1), round(y, 1)

    def box(self, margin: float) -> Box:
        """South, west, north and east of the drawing, with `margin` more at each side."""
        up = (HEIGHT / 2 + margin) / self.per_degree
        across = (WIDTH / 2 + margin) / self.per_degree / self._squeeze
        longitude, latitude = self._middle
        return latitude - up, longitude - across, latitude + up, longitude + across


def brief_map(network: Network, plan: Plan) -> str:
    """A figure with its legend. Empty unless at least two places have coordinates."""
    features = map_features(network, plan)
    places = [f for f in features if f["geometry"]["type"] == "Point"]
    if len(places) < 2:
        return ""
    project = _Projection([place["geometry"]["coordinates"] for place in places])
    located = [(project(p["geometry"]["coordinates"]), p["properties"]) for p in places]
    land = outlines(project.box(BLEED), 3000, 0).land
    shores = "".join(_path([point[::-1] for point in ring], project) + "z" for ring in land)
    parts = [
        f'<path class="land" d="{shores}"/>',
        *(_flow(f, project) for f in features if f["geometry"]["type"] == "LineString"),
        *(_mark(point, look) for point, look in located),
        *_labels(located, _towns(outlines(project.box(0), 500, 40).towns, project)),
        _scale_bar(project.per_degree / KM_IN_A_DEGREE),
    ]
    return (
        f'<figure><svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{escape(_("Map"))}">'
        f"{''.join(parts)}</svg><figcaption>{_legend(features)}</figcaption></figure>"
    )


def _legend(features: list[Feature]) -> str:
    line = '<path d="M0 9H20" stroke="{}" stroke-width="3" stroke-dasharray="{}"/>'.format
    look = {"colour": NEUTRAL, "style": {"radius": 7, "fillColor": NEUTRAL}}
    lines = {"supply": line(NEUTRAL, "6 4"), "direct": line(DIRECT, "none")}
    lines |= dict.fromkeys(("delivery", "round"), line(NEUTRAL, "none"))
    entries = "".join(
        '<span><svg viewBox="0 0 20 18" aria-hidden="true">'
        f"{lines.get(kind) or _mark((10, 9), {'kind': kind, **look})}</svg>{escape(text)}</span>"
        for kind, text in map_legend(features, decided=True)
    )
    return f"{entries}<small>{escape(CREDIT)}</small>"


def _path(points: list[Any], project: _Projection) -> str:
    return "M" + "L".join("{:g} {:g}".format(*project(point)) for point in points)


def _flow(feature: Feature, project: _Projection) -> str:
    style = feature["properties"]["style"]
    dashes = ' stroke-dasharray="6 4"' if style.get("dashArray") else ""
    return (
        f'<path d="{_path(feature["geometry"]["coordinates"], project)}" fill="none" '
        f'stroke="{style["color"]}" stroke-width="{0.7 * style["weight"]:.1f}" '
        f'opacity="{style["opacity"]}"{dashes}/>'
    )


def _towns(towns: tuple[Town, ...], project: _Projection) -> list[Located]:
    return [
        (project(town.point[::-1]), {"kind": "town", "lines": [town.name]})
        for town in towns
        if town.room * project.per_degree >= TOWN_SPACING
    ]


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
    return (
        f'<path d="M{x} {y}m-6 -6h12v12h-12z" fill="none" stroke="{NEUTRAL}" stroke-width="1.5"/>'
    )


def _labels(located: list[Located], towns: list[Located]) -> Iterator[str]:
    """The most important names first, each on a free side. An open DC takes the freest."""
    ranked = sorted(located, key=lambda pair: pair[1]["rank"])
    taken = [
        (x - _radius(k), y - _radius(k), x + _radius(k), y + _radius(k)) for (x, y), k in ranked
    ]
    if len(located) > MOST_LABELS:
        sites = [pair for pair in ranked if pair[1]["kind"] != "customer"]
        ranked = [p for n, p in enumerate(sites) if p[1]["kind"] != "closed" or n < MOST_LABELS / 3]
    said = set()
    for (x, y), look in (*ranked, *towns):
        name, kind = look["lines"][0], look["kind"]
        name = name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…"
        width, gap = 6.6 * len(name), _radius(look) + 3
        corners = (
            (x + gap, y - 6),
            (x - gap - width, y - 6),
            (x - width / 2, y - gap - 12),
            (x - width / 2, y + gap),
        )
        boxes = [(left, top, left + width, top + 12) for left, top in corners]
        crowding, box = min(((_crowding(box, taken), box) for box in boxes), key=lambda c: c[0])
        if kind in ("plant", "open") or not (crowding or (kind == "town" and name in said)):
            taken.append(box)
            said.add(name)
            yield (
                f'<text x="{box[0] + width / 2:.1f}" y="{box[1] + 10:.1f}" text-anchor="middle" '
                f'class="{kind}">{escape(name)}</text>'
            )


def _crowding(box: Box, taken: list[Box]) -> float:
    if box[0] < 0 or box[1] < 0 or box[2] > WIDTH or box[3] > HEIGHT:
        return math.inf
    return sum(all(box[n] < b[n + 2] and b[n] < box[n + 2] for n in (0, 1)) for b in taken)


def _scale_bar(per_km: float) -> str:
    most = 100 / per_km
    power = 10 ** math.floor(math.log10(most))
    km = max(step * power for step in (1, 2, 5) if step * power <= most * 1.001)
    return (
        f'<path d="M12 {HEIGHT - 14}v5h{km * per_km:.1f}v-5" fill="none" stroke="{INK}"/>'
        f'<text x="16" y="{HEIGHT - 15}">{as_text(km)} km</text>'
    )
