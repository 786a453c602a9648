"""Who may see the dashboard: anyone at this computer, and others only with the password."""

import hashlib
import hmac
import ipaddress
import os
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from urllib.parse import urlsplit

PASSWORD_VARIABLE = "LUMBUNG_PASSWORD"
SHORTEST_PASSWORD = 8
FREE_TRIES = 3
LONGEST_WAIT_SECONDS = 60.0
PASS_SECONDS = 12 * 3600
_PROXY_HEADERS = {"forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip"}


def configured_password() -> str:
    return os.environ.get(PASSWORD_VARIABLE, "")


def is_loopback(address: str | None) -> bool:
    """No address at all means every interface."""
    name = (address or "").strip("[]").lower()
    try:
        parsed = ipaddress.ip_address(name)
    except ValueError:
        return name == "localhost"
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


def is_private_visit(bound_to: str | None, visitor: str | None, headers: Mapping[str, str]) -> bool:
    """True if only this computer can reach the server, and the visit came straight from it.

    A proxy, a tunnel or a web page that points its own name at 127.0.0.1 also arrives over
    loopback, but its headers give it away.
    """
    named = {name.lower(): value for name, value in headers.items()}
    try:
        asked_for = urlsplit("//" + named.get("host", "localhost")).hostname
    except ValueError:
        return False
    direct = not _PROXY_HEADERS & named.keys() and is_loopback(asked_for)
    return direct and is_loopback(bound_to) and (visitor is None or is_loopback(visitor))


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode("utf-8", "replace")).digest()


class Guard:
    """Trades the password for a pass that expires.

    Wrong tries are counted for the whole server, since a new tab or address costs nothing.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._wrong_tries = 0
        self._closed_until = 0.0
        self._expiry: dict[bytes, float] = {}

    def seconds_to_wait(self) -> float:
        return max(0.0, self._closed_until - self._clock())

    def sign_in(self, typed: str) -> str | None:
        """A pass, or None. During a wait the password is not even looked at."""
        password = configured_password()
        with self._lock:
            now = self._clock()
            if not password or now < self._closed_until:
                return None
            if not hmac.compare_digest(_digest(typed), _digest(password)):
                self._wrong_tries += 1
                if self._wrong_tries >= FREE_TRIES:
                    doubled = 2.0 ** min(self._wrong_tries - FREE_TRIES + 1, 16)
                    self._closed_until = now + min(doubled, LONGEST_WAIT_SECONDS)
                return None
            self._wrong_tries = 0
            self._expiry = {key: end for key, end in self._expiry.items() if end > now}
            token = secrets.token_urlsafe(32)
            self._expiry[self._key(token)] = now + PASS_SECONDS
            return token

    def admits(self, token: str | None) -> bool:
        if not token:
            return False
        with self._lock:
            return self._key(token) in self._expiry and (
                self._expiry[self._key(token)] > self._clock()
            )

    @staticmethod
    def _key(token: str) -> bytes:
        """Tied to the password, so that changing it ends every pass."""
        return _digest(token) + _digest(configured_password())


GUARD = Guard()
