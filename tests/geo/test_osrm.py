import threading

import numpy as np
import pytest

from core.geo.distances import great_circle_km
from core.geo.roads import osrm
from core.network.roads import with_road_km
from core.text.faults import InputError
from tests.geo.road_sources import at, business, stand_in, table_reply

SHOPS = [(n % 11 + 1, n // 11) for n in range(120)]
SMALL = business((0, 0), (0, 3), (0, 4), (0, 5))


def test_a_large_table_is_asked_for_in_parts_that_the_server_takes():
    def reply(points, *sides):
        return (400, {"code": "TooBig"}) if len(points) > 60 else table_reply(points, *sides)

    network = business((0, 0), *SHOPS, fleet=[{"vehicle": "van", "payload": 9}])
    with stand_in(reply) as (address, sizes):
        measured = with_road_km(network, address + "/")
    points = np.array([at(*shop) for shop in SHOPS])
    expected = 2 * great_circle_km(points, points) + (points[:, 0] > points[:, [0]])
    assert measured.network.between_km == pytest.approx(expected, abs=0.01)
    assert max(sizes) <= 100 and sum(size > 60 for size in sizes) == 1 and not measured.cautions


def test_unreachable_and_far_places_are_named():
    def reply(*asked):
        status, body = table_reply(*asked)
        body["distances"][0][0] = None
        body["destinations"][1]["distance"] = 2500
        return status, body

    with stand_in(reply) as (address, _):
        measured = with_road_km(SMALL, address)
    assert measured.network.outbound.typed.km[0] == pytest.approx(
        [np.nan, 10.5, 10], 0.01, nan_ok=True
    )
    far, cut_off = map(str, measured.cautions)
    assert "C2" in far and "C1" in cut_off


@pytest.mark.parametrize("says_which", [True, False])
def test_a_point_with_no_road_spoils_no_other(says_which):
    def reply(points, *sides):
        for n, point in enumerate(points):
            if point == pytest.approx(at(0, 4), abs=1e-5):
                message = f"Could not find a matching segment for coordinate {n}" * says_which
                return 400, {"code": "NoSegment", "message": message}
        return table_reply(points, *sides)

    with stand_in(reply) as (address, _):
        measured = with_road_km(SMALL, address)
    assert measured.network.outbound.estimated.tolist() == [[False, True, False]]
    assert "C2" in str(measured.cautions[0])


def test_a_busy_server_is_asked_again():
    answers = iter([(429, {"message": "Too Many Requests"}), (503, b"")])
    with stand_in(lambda *asked: next(answers, None) or table_reply(*asked)) as (address, sizes):
        assert not with_road_km(SMALL, address).network.outbound.estimated.any()
    assert len(sizes) == 3


def far_away(*asked):
    status, body = table_reply(*asked)
    return status, body | {
        side: [{"distance": 9e5}] * len(body[side]) for side in ("sources", "destinations")
    }


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (None, "does not answer"),
        ((429, b""), "too busy"),
        ((302, b""), "HTTP 302"),
        ((404, b"<html>"), "HTTP 404"),
        ((200, b"<html>"), "not a table"),
        ((200, b"[" * 100_000), "not a table"),
        ((200, {"code": "Ok", "durations": [[1, 2, 3]]}), "not a table"),
        ((200, {"code": "Ok", "distances": [[1, 2]]}), "not a table"),
        ((200, {"code": "Ok", "distances": [[1, -5000, 3]]}), "not a table"),
        ((200, {"code": "Ok", "distances": [[1, "x", {}]]}), "not a table"),
        ((400, {"code": "InvalidQuery", "message": "Malformed"}), "InvalidQuery: Malformed"),
        ((400, {"code": "TooBig"}), "TooBig"),
        ((400, {"code": "NoTable"}), "No road joins"),
        (far_away, "no roads near"),
    ],
)
def test_a_bad_answer_is_explained(answer, words):
    reply = answer if callable(answer) else lambda *_: answer
    with stand_in(reply) as (address, _), pytest.raises(InputError, match=words):
        with_road_km(SMALL, address)


def test_a_silent_server_is_given_up(monkeypatch):
    monkeypatch.setattr(osrm, "SILENCE_SECONDS", 0.05)
    over = threading.Event()
    with stand_in(lambda *_: over.wait() and None) as (address, _):
        try:
            with pytest.raises(InputError, match="does not answer"):
                with_road_km(SMALL, address)
        finally:
            over.set()


@pytest.mark.parametrize(
    "address", ["", "peta", "file:///none", "http://", "http://[", "http://a b"]
)
def test_only_a_web_address_is_taken(address):
    with pytest.raises(InputError, match="not a server's address"):
        with_road_km(SMALL, address)
