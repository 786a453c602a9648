"""Road km from the table service of an OSRM server that the owner names. There is no default."""

import json
import re
import time
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

import numpy as np
from numpy.typing import NDArray

from ...access import is_loopback
from ...text.faults import InputError
from ...text.messages import Message, msg
from ...version import __version__
from .table import OFF_THE_MAP_KM, Report, RoadQuery, RoadTable

MOST_LOCATIONS = 100  # osrm-routed's default --max-table-size
SILENCE_SECONDS = 20.0
PAUSE_SECONDS = 1.0  # public servers ask for at most one request a second
TRIES = 4  # while the server says that it is busy
LONGEST_WAIT_SECONDS = 20
MOST_BYTES = 5_000_000  # a full table is under 100 kB

Numbers = NDArray[np.intp]


class _NoRedirects(HTTPRedirectHandler):
    """Customers' locations go to the server that was named, and to no other."""

    def redirect_request(self, *_: object) -> None:
        return None


def table_from_server(address: str, query: RoadQuery, report: Report) -> RoadTable:
    server = _Server(address, query, report)
    origins = np.flatnonzero(query.wanted.any(axis=1))
    for group in (origins[origins < query.hubs], origins[origins >= query.hubs]):
        for start in range(0, len(group), MOST_LOCATIONS // 2):
            sources = group[start : start + MOST_LOCATIONS // 2]
            server.fill(sources, np.flatnonzero(query.wanted[sources].any(axis=0)))
    if not (server.gap_km[server.asked] <= OFF_THE_MAP_KM).any():
        raise server.refusal(
            msg("It has no roads near your places. Use one that covers your region.")
        )
    return RoadTable(server.km, server.gap_km)


def _base_url(address: str) -> str:
    url = address.strip().rstrip("/")
    try:
        parts = urlsplit(url)
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        sound = False
    if not sound or len(url) > 300 or not re.fullmatch(r"[\w.:/~%\[\]-]+", url, re.ASCII):
        problem = msg("This is not a server's address. Type it like http://localhost:5000.")
        raise InputError([problem])
    return url if "/table/v1/" in url else f"{url}/table/v1/driving"


class _Server:
    def __init__(self, address: str, query: RoadQuery, report: Report) -> None:
        self.url, self.query, self.report = _base_url(address), query, report
        self.km = np.full(query.wanted.shape, np.nan)
        self.gap_km = np.zeros(len(query.points))
        self.asked = np.zeros(len(query.points), bool)
        self.most_locations = MOST_LOCATIONS
        self.done, self.total = 0, max(1, int(query.wanted.sum()))
        self.local = is_loopback(urlsplit(self.url).hostname)
        self.opener = build_opener(_NoRedirects, ProxyHandler({} if self.local else None))
        self.next_request = 0.0

    def refusal(self, reason: Message) -> InputError:
        name = urlsplit(self.url).netloc
        return InputError(
            [msg("The server {name} gave no distances. {reason}", name=name, reason=reason)]
        )

    def fill(self, sources: Numbers, ends: Numbers) -> None:
        sources, ends = (side[np.isfinite(self.gap_km[side])] for side in (sources, ends))
        if not (wanted := int(self.query.wanted[np.ix_(sources, ends)].sum())):
            return
        if len(sources) + len(ends) > self.most_locations:
            if len(sources) > self.most_locations // 2:
                for half in np.array_split(sources, 2):
                    self.fill(half, ends)
            else:
                room = self.most_locations - len(sources)
                for start in range(0, len(ends), room):
                    self.fill(sources, ends[start : start + room])
            return
        both = np.concatenate([sources, ends])
        reply = self._ask(both, len(sources))
        code, said = reply.get("code"), str(reply.get("message", ""))
        lost = re.search(r"coordinate (\d{1,3})\b", said)
        self.asked[both] = True
        if code == "TooBig" and len(both) > 2:
            self.most_locations = max(2, len(both) // 2)
            self.fill(sources, ends)
        elif code == "NoSegment" and lost and int(lost[1]) < len(both):
            self.gap_km[both[int(lost[1])]] = np.inf
            self.fill(sources, ends)
        elif code == "NoSegment" and len(both) > 2:  # it does not say which point: try halves
            for some in np.array_split(sources, min(2, len(sources))):
                for others in np.array_split(ends, min(2, len(ends))):
                    self.fill(some, others)
        elif code in ("Ok", "NoTable", "NoRoute", "NoSegment"):
            if code == "Ok":
                self._keep(reply, sources, ends)
            self.done += wanted
        else:
            words = " ".join(f"{code}: {said}".split())[:200]
            raise self.refusal(msg('It answered "{words}". Ask whoever runs it.', words=words))

    def _keep(self, reply: dict[str, Any], sources: Numbers, ends: Numbers) -> None:
        try:
            metres = np.array(reply["distances"], dtype=np.float64)  # null, no route, becomes NaN
            for side, name in ((sources, "sources"), (ends, "destinations")):
                if name in reply:
                    self.gap_km[side] = [float(p.get("distance", 0)) / 1000 for p in reply[name]]
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
            raise self._not_osrm() from None
        # Rounding can make two points on one street a few metres less than nothing apart.
        if metres.shape != (len(sources), len(ends)) or ((metres < -100) | (metres > 4e7)).any():
            raise self._not_osrm()
        self.km[np.ix_(sources, ends)] = np.maximum(metres, 0) / 1000

    def _not_osrm(self) -> InputError:
        return self.refusal(
            msg("Its answer is not a table of distances. Check that it runs OSRM 5.18 or later.")
        )

    def _ask(self, numbers: Numbers, sources: int) -> dict[str, Any]:
        places = ";".join(f"{east:.6f},{north:.6f}" for north, east in self.query.points[numbers])
        first, rest = (
            ";".join(map(str, r)) for r in (range(sources), range(sources, len(numbers)))
        )
        url = f"{self.url}/{places}?sources={first}&destinations={rest}&annotations=distance"
        for attempt in range(TRIES):
            self._wait()
            status, wait, body = self._fetch(url)
            self.next_request = time.monotonic() + (0 if self.local else PAUSE_SECONDS)
            if status not in (429, 502, 503, 504):
                break
            asked = int(wait) if re.fullmatch("[0-9]{1,6}", wait) else PAUSE_SECONDS * 2**attempt
            self.next_request += min(asked, LONGEST_WAIT_SECONDS)
        else:
            raise self.refusal(msg("It is too busy. Try again later, or use a map file."))
        if status == 414:
            return {"code": "TooBig"}
        try:
            reply = json.loads(body)
        except (ValueError, RecursionError):
            reply = None
        if isinstance(reply, dict) and "code" in reply:
            return reply
        if status == 200:
            raise self._not_osrm()
        raise self.refusal(msg("It answered with HTTP {status}. Check its address.", status=status))

    def _wait(self) -> None:
        while True:
            self.report(msg("Asking the server"), self.done / self.total)
            if (left := self.next_request - time.monotonic()) <= 0:
                return
            time.sleep(min(left, 0.2))

    def _fetch(self, url: str) -> tuple[int, str, bytes]:
        request = Request(url, headers={"User-Agent": f"Lumbung/{__version__}"})
        deadline = time.monotonic() + 2 * SILENCE_SECONDS  # for one that answers drop by drop
        try:
            try:
                response = self.opener.open(request, timeout=SILENCE_SECONDS)
            except HTTPError as error:  # OSRM explains itself in the body of a 400
                response = error
            with response:
                body = b""
                while len(body) <= MOST_BYTES and (more := response.read1(65_536)):
                    body += more
                    if time.monotonic() > deadline:
                        raise TimeoutError
                return response.status, response.headers.get("Retry-After", ""), body
        except (OSError, HTTPException, UnicodeError):
            reason = msg(
                "It does not answer. Check its address and your connection, and try again."
            )
            raise self.refusal(reason) from None
