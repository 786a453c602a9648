"""The Folium map. Everything but the background tiles draws without internet."""

import base64
import json
import os
from functools import cache
from pathlib import Path

import folium
from branca.element import MacroElement
from jinja2 import Template
from xstatic.pkg import leaflet

from ..network.network import Network
from ..optimize.plan import Plan
from ..text.language import current_language
from ..text.messages import _
from .base_map import base_map
from .map_features import map_features, map_legend
from .map_overlay import Overlay, mark_features, shaded_cells

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OSM_CREDIT = '&copy; <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>'
INDONESIA = ((-10.0, 95.0), (6.0, 141.0))
SCRIPTS = ("map_base.js", "map_labels.js", "map_layer.js")
HERE = Path(__file__).parent


@cache
def _data_url(path: Path, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(path.read_bytes()).decode()}"


class _NetworkLayer(MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}"
        'drawNetwork({{ this._parent.get_name() }}, JSON.parse(atob("{{ this.payload }}")));'
        "{% endmacro %}"
    )

    def __init__(self, collection: dict[str, object]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        # Base64 carries names past Folium's templates and rewrites, which escape nothing.
        text = json.dumps(collection, separators=(",", ":"))
        self.payload = base64.b64encode(text.encode("ascii")).decode()


def has_coordinates(network: Network) -> bool:
    return any(place.point for place in (*network.plants, *network.dcs, *network.customers))


def network_map(
    network: Network,
    plan: Plan | None = None,
    *,
    clickable: bool = False,
    overlay: Overlay | None = None,
) -> folium.Map:
    drawn = folium.Map(
        INDONESIA[0], zoom_start=4, tiles=None, zoom_control=False, zoom_snap=0.25, max_zoom=18
    )
    drawn.options["scrollWheelZoom"] = False  # the wheel scrolls the page
    library = Path(leaflet.BASE_DIR)
    drawn.default_js = [
        (path.stem, _data_url(path, "text/javascript"))
        for path in (library / "leaflet.js", *(HERE / name for name in SCRIPTS))
    ]
    drawn.default_css = [
        (path.name, _data_url(path, "text/css"))
        for path in (library / "leaflet.css", HERE / "map_layer.css")
    ]
    if tiles := os.environ.get("LUMBUNG_TILES", OSM_TILES):
        # OpenStreetMap refuses tile requests that carry no Referer.
        folium.TileLayer(tiles, attr=" ", referrerPolicy="origin").add_to(drawn)
    shown = plan if plan and plan.found else None
    overlay = overlay or Overlay()
    features = [*map_features(network, shown), *mark_features(overlay)]
    points = [f["geometry"]["coordinates"][::-1] for f in features if "rank" in f["properties"]]
    collection: dict[str, object] = {
        "type": "FeatureCollection",
        "features": features,
        "legend": map_legend(features, decided=shown is not None),
        "shading": shaded_cells(overlay.shading, network.settings.currency),
        "base": base_map(points or INDONESIA),
        "tilesCredit": os.environ.get("LUMBUNG_TILES_CREDIT") or OSM_CREDIT,
        "home": INDONESIA,
        "clickable": clickable,
        "language": current_language(),
        "title": _("Map"),
        "zoomIn": _("Zoom in"),
        "zoomOut": _("Zoom out"),
    }
    _NetworkLayer(collection).add_to(drawn)
    return drawn
