"""What a screen may draw over the network: marked points, and land shaded by an amount."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..geo.distances import Point
from ..text.numbers import Money

Feature = dict[str, Any]
SHADES = ("#FDE7A9", "#FBC36B", "#F39440", "#DB5F26", "#A83216")
NEIGHBOURS = 16  # enough to bound a cell; farther spots all but never touch it
CORNERS = 20


@dataclass(frozen=True)
class Mark:
    """A suggested `site`, a place in `doubt`, a `choice` of where it is, or part of a round."""

    point: Point
    label: str
    lines: tuple[object, ...] = ()
    kind: Literal["site", "doubt", "choice", "start", "stop", "number"] = "site"
    badge: str = ""  # a figure or two on the mark itself


@dataclass(frozen=True)
class Spot:
    point: Point
    value: float
    lines: tuple[object, ...] = ()


@dataclass(frozen=True)
class Shading:
    """Each spot shades the land that is nearest to it. An amount of 0 or less stays clear."""

    title: object
    spots: tuple[Spot, ...]


@dataclass(frozen=True)
class Overlay:
    """With `focus`, the map opens on the marks and not on the whole network."""

    marks: tuple[Mark, ...] = ()
    shading: Shading | None = None
    focus: bool = False


def feature(shape: str, coordinates: Any, **properties: Any) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def mark_features(overlay: Overlay) -> list[Feature]:
    return [
        feature(
            "Point",
            mark.point[::-1],
            kind=mark.kind,
            text=mark.badge,
            rank=1.2 if mark.kind in ("start", "stop", "number") else 0,
            focus=overlay.focus,
            lines=[mark.label, *filter(None, map(str, mark.lines))],
        )
        for mark in overlay.marks
    ]


def shaded_cells(shading: Shading | None, currency: str) -> dict[str, Any] | None:
    """Voronoi cells in equal steps of the amount, and the scale that explains them."""
    most = max((spot.value for spot in shading.spots), default=0.0) if shading else 0.0
    if not shading or most <= 0:
        return None
    points = np.array([spot.point for spot in shading.spots])
    squeeze = np.array([1.0, max(math.cos(math.radians(points[:, 0].mean())), 0.01)])
    flat = points * squeeze
    apart = np.linalg.norm(flat[:, None] - flat[None], axis=2)
    apart[apart == 0] = np.inf
    nearest = apart.min(axis=1)
    spacing = nearest[np.isfinite(nearest)]
    reach = 2 * float(np.percentile(spacing, 80)) if spacing.size else 0.05
    cells = [
        {
            "ring": (_cell(flat[n], flat[_near(apart[n])], reach) / squeeze).round(4).tolist(),
            "colour": SHADES[math.ceil(len(SHADES) * (spot.value / most)) - 1],
            "lines": list(map(str, spot.lines)),
        }
        for n, spot in enumerate(shading.spots)
        if spot.value > 0
    ]
    ends = [str(Money(amount, currency, short=True)) for amount in (0, most)]
    return {"cells": cells, "title": str(shading.title), "shades": SHADES, "ends": ends}


def _near(distances: NDArray[np.float64]) -> NDArray[np.intp]:
    order = distances.argsort()[:NEIGHBOURS]
    return order[np.isfinite(distances[order])]


def _cell(
    centre: NDArray[np.float64], others: NDArray[np.float64], reach: float
) -> NDArray[np.float64]:
    """A disc, cut at the line halfway to each other point (Sutherland and Hodgman, 1974)."""
    ring = [reach * np.exp(2j * np.pi * n / CORNERS).item() for n in range(CORNERS)]
    for other in (complex(*offset) for offset in (others - centre).tolist()):
        beyond = [(corner / other).real - 0.5 for corner in ring]
        kept = []
        for n, corner in enumerate(ring):
            if (beyond[n - 1] > 0) != (beyond[n] > 0):
                part = beyond[n - 1] / (beyond[n - 1] - beyond[n])
                kept.append(ring[n - 1] + part * (corner - ring[n - 1]))
            if beyond[n] <= 0:
                kept.append(corner)
        ring = kept
    return np.array([(centre[0] + corner.real, centre[1] + corner.imag) for corner in ring])
