"""Small maps, and a stand-in for OSRM on loopback."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import osmium
import pandas as pd

from core.geo.distances import great_circle_km
from core.network.build import build_network
from tests.support.networks import FLAT

KM = 1 / 111.195  # in degrees, on the equator


def at(north, east):
    """The point this many km from a spot on the equator."""
    return north * KM, 110 + east * KM


def write_map(path, *ways):
    """Each way is its tags, then its corners in km. None is a node that the file lacks."""
    corners = dict.fromkeys(corner for _, *line in ways for corner in line)
    ids = {corner: n for n, corner in enumerate(corners, start=1)}
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for corner in filter(None, corners):
            writer.add_node(osmium.osm.mutable.Node(id=ids[corner], location=at(*corner)[::-1]))
        for n, (tags, *line) in enumerate(ways, start=1):
            writer.add_way(osmium.osm.mutable.Way(id=n, nodes=[ids[c] for c in line], tags=tags))
    return path


def business(dc, *shops, **tables):
    """A plant and a DC at one spot, and shops C1, C2 and so on. A shop may have extra cells."""

    def place(id, spot, cells=()):
        point = dict(zip(("latitude", "longitude"), at(*spot[:2]), strict=True)) if spot else {}
        return {"id": id, **point, **dict(cells), **(spot[2] if spot and len(spot) > 2 else {})}

    tables = {
        "plants": [place("F", dc)],
        "dcs": [place("P", dc, {"investment": 0})],
        "customers": [place(f"C{n}", s, {"demand": 1}) for n, s in enumerate(shops, start=1)],
        "tariffs": FLAT,
        "inbound": [{"plant": "F", "dc": "P", "km": 0}],
        **tables,
    }
    return build_network({name: pd.DataFrame(rows, dtype=object) for name, rows in tables.items()})


def table_reply(points, sources, ends):
    """Roads twice the straight line, and a km more when they go north."""
    km = 2 * great_circle_km(points, points)
    metres = [[1000 * (km[i, j] + (points[j][0] > points[i][0])) for j in ends] for i in sources]
    return 200, {
        "code": "Ok",
        "distances": metres,
        "sources": [{"distance": 4.2} for _ in sources],
        "destinations": [{"distance": 4.2} for _ in ends],
    }


@contextmanager
def stand_in(reply=table_reply):
    """Yields its address, and the number of locations in each request that it got."""
    sizes = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            pairs = url.path.removeprefix("/table/v1/driving/").split(";")
            points = [tuple(map(float, pair.split(",")))[::-1] for pair in pairs]
            options = {name: values[0] for name, values in parse_qs(url.query).items()}
            assert options["annotations"] == "distance"
            sides = ([int(n) for n in options[s].split(";")] for s in ("sources", "destinations"))
            sizes.append(len(points))
            if answer := reply(points, *sides):
                status, body = answer
                self.send_response(status)
                self.send_header("Retry-After", "0")
                self.send_header("Location", self.path)
                self.end_headers()
                self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", sizes
        finally:
            server.shutdown()
