"""`lumbung find-place` and `lumbung road-distances`."""

import argparse
from pathlib import Path
from typing import Any

from ..geo.distances import Point
from ..geo.finder import Found, find_places
from ..network.coordinates import look_up
from ..network.network import Network
from ..network.roads import with_road_km
from ..optimize.request import Watch
from ..optimize.runtime.road_job import in_percent
from ..text.faults import InputError
from ..text.messages import _, msg
from ..text.table import Cell, Heading, Table
from .command import Answer, Commands, add_command
from .network_out import check_network_out, write_network

MATCHES_PRINTED = 3


def register(commands: Commands) -> None:
    summary = _("find addresses, without internet")
    parser = commands.add_parser("find-place", help=summary, description=summary)
    parser.set_defaults(run_alone=find, out=None)
    parser.add_argument("texts", nargs="+", metavar="TEXT", help=_("an address, in quotes"))
    parser.add_argument(
        "--near",
        action="append",
        default=[],
        metavar="TEXT",
        help=_("a place or coordinates, to choose among places of the same name"),
    )
    parser.add_argument("--json", action="store_true", help=_("print only JSON"))

    summary = _("fill in road km wherever none is typed")
    parser = add_command(commands, "road-distances", summary, measure, solves=False)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--map", metavar="FILE.osm.pbf", help=_("an OpenStreetMap file"))
    source.add_argument(
        "--server", metavar="URL", help=_("an OSRM server, which is sent your places' coordinates")
    )
    parser.add_argument(
        "--out",
        dest="network_out",
        required=True,
        metavar="OUT",
        help=_("where to write the network: a workbook (.xlsx) or a folder of CSV files"),
    )


def find(args: argparse.Namespace) -> Answer:
    found = find_places(args.texts, _near(args.near))
    headings = (msg("Address"), msg("Sure"), msg("Place"), msg("Coordinates"))
    rows = tuple(row for place in found for row in _rows(place))
    table = Table(msg("Places found"), tuple(map(Heading, headings)), rows)
    return Answer({"places": [_as_json(place) for place in found]}, tables=[table])


def _near(texts: list[str]) -> list[Point]:
    """A doubtful name serves if it is a district or larger, and then means the greatest."""
    points = []
    for text in texts:
        found = look_up(text)
        if not found.matches or (not found.sure and found.matches[0].level == "village"):
            problem = msg(
                '--near "{text}" could not be placed. Name its regency or city.',
                text=text[:100],
            )
            raise InputError([problem])
        points.append(found.matches[0].point)
    return points


def _rows(place: Found) -> list[tuple[Cell, ...]]:
    first: tuple[Cell, ...] = (place.text, msg("yes") if place.sure else msg("no"))
    return [
        (*(("", "") if n else first), area.label, f"{area.point[0]:.4f}, {area.point[1]:.4f}")
        for n, area in enumerate(place.matches[: 1 if place.sure else MATCHES_PRINTED])
    ] or [(*first, msg("Not found"), "")]


def _as_json(place: Found) -> dict[str, Any]:
    matches = [
        {
            "name": area.label,
            "level": area.level,
            "latitude": area.point[0],
            "longitude": area.point[1],
        }
        for area in place.matches
    ]
    return {"text": place.text, "sure": place.sure, "matches": matches}


def measure(network: Network, args: argparse.Namespace, watch: Watch) -> Answer:
    check_network_out(args.network_out, [args.network, args.map or ""])
    source = args.server if args.map is None else Path(args.map)
    measured = with_road_km(network, source, lambda *step: watch.report(in_percent(*step)))
    write_network(measured.network, args.network_out)
    notes = [str(note) for note in (measured.summary, *measured.cautions)]
    return Answer({"notes": notes}, [*notes, msg("Saved {file}", file=args.network_out)])
