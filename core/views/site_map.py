"""Suggested sites on the map, over land shaded by the rent that a DC there is worth."""

from ..analysis.sites.result import Suggestions
from ..text.messages import msg
from .map_overlay import Mark, Overlay, Shading, Spot


def site_overlay(result: Suggestions) -> Overlay:
    marks = tuple(
        Mark(site.point, site.area.name, (result.worth_of(site),), badge=str(number))
        for number, site in enumerate(result.sites, 1)
    )
    spots = []
    for area, worth in result.worth.items():
        rent = result.network.money(float(f"{worth:.2g}"), short=True)
        spots.append(Spot(area.point, worth, (area.label, msg("About {rent} a month", rent=rent))))
    return Overlay(marks, Shading(msg("Most rent it is worth, a month"), tuple(spots)))
