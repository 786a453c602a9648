"""The map on a page."""

from streamlit_folium import st_folium

from core.geo.distances import Point
from core.network.network import Network
from core.optimize.plan import Plan
from core.views.map_overlay import Overlay
from core.views.network_map import network_map


def show_map(
    network: Network,
    plan: Plan | None,
    key: str,
    *,
    height: int = 460,
    clickable: bool = False,
    overlay: Overlay | None = None,
) -> Point | None:
    """The point last clicked, if `clickable`. Panning and zooming never rerun the page."""
    drawn = network_map(network, plan, clickable=clickable, overlay=overlay)
    state = st_folium(
        drawn,
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=["last_clicked"] if clickable else [],
    )
    if click := (state or {}).get("last_clicked"):
        # Leaflet counts longitude on past 180 when the map is panned round the world.
        return round(click["lat"], 5), round((click["lng"] + 180) % 360 - 180, 5)
    return None
