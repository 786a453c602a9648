"""`lumbung` alone: serves the dashboard, on this computer only unless --host is given."""

import argparse
import errno
import getpass
import os
import socket
import sys
import threading
import time
import webbrowser
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from importlib import import_module
from pathlib import Path

from ..access import PASSWORD_VARIABLE, SHORTEST_PASSWORD, configured_password, is_loopback
from ..text.faults import InputError
from ..text.language import speaking
from ..text.messages import _, msg
from .command import Parser

APP = Path(__file__).resolve().parents[2] / "app.py"
USUAL_PORTS = range(8501, 8601)
EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # with the way in from this computer


def add_options(parser: Parser) -> None:
    parser.add_argument(
        "--port", type=int, metavar="N", help=_("the port (default: the first free from 8501)")
    )
    parser.add_argument("--no-browser", action="store_true", help=_("do not open a browser"))
    parser.add_argument(
        "--host",
        nargs="?",
        const="0.0.0.0",
        default="127.0.0.1",
        metavar="ADDRESS",
        help=_("let other devices connect, with a password"),
    )


def serve(args: argparse.Namespace) -> None:
    if not is_loopback(args.host):
        os.environ[PASSWORD_VARIABLE] = _password()
    port = _choose_port(args.host, args.port)
    languages = [args.language] if args.language else ["en", "id"]
    threading.Thread(
        target=_announce, args=(args.host, port, languages, not args.no_browser), daemon=True
    ).start()
    _warm_up()
    _run_streamlit(args.host, port)


def _warm_up() -> None:
    """Workers start while Streamlit does. Even when installed, the screens import from `core`."""
    sys.path.insert(0, str(APP.parent))
    import_module("core.optimize.solving").warm_up()


def _run_streamlit(host: str, port: int) -> None:
    """In this process, so that there is no second one to leave behind.

    Streamlit reads `.streamlit/config.toml` beside app.py, whatever the working directory.
    """
    from click import Abort
    from streamlit.web.cli import main as streamlit

    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "logger.hideWelcomeMessage": "true",
        "logger.level": "warning",
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    with suppress(Abort):  # Ctrl-C before Streamlit listens for it
        streamlit(["run", str(APP), *flags], prog_name="streamlit", standalone_mode=False)


def _password() -> str:
    password = configured_password()
    if not password and sys.stdin and sys.stdin.isatty():
        print(_("Other devices will need a password. What you type is not shown."))
        with suppress(EOFError):
            password = getpass.getpass(_("Choose a password:") + " ")
            if len(password) >= SHORTEST_PASSWORD and password != getpass.getpass(
                _("Type it again:") + " "
            ):
                raise InputError([msg("The two passwords differ. Start again.")])
    if len(password) < SHORTEST_PASSWORD:
        problem = msg(
            "--host needs a password of at least {length} characters. Type one when asked, "
            "or put it in the environment variable {name}.",
            length=SHORTEST_PASSWORD,
            name=PASSWORD_VARIABLE,
        )
        raise InputError([problem])
    return password


def _choose_port(host: str, asked: int | None) -> int:
    if asked is not None and not 0 < asked < 65536:
        raise InputError([msg("The port must be a number from 1 to 65535.")])
    for port in USUAL_PORTS if asked is None else [asked]:
        if _is_free(host, port):
            return port
    problem = msg(
        "Port {port} is in use or not allowed. Choose another with --port.", port=str(port)
    )
    raise InputError([problem])


def _is_free(host: str, port: int) -> bool:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError, UnicodeError) as error:
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            return False
        problem = msg(
            '"{host}" is not an address of this computer. Use --host alone for all of them.',
            host=host,
        )
        raise InputError([problem]) from error
    return True


def _is_serving(host: str, port: int) -> bool:
    with suppress(OSError, HTTPException), closing(HTTPConnection(host, port, timeout=5)) as own:
        own.request("GET", "/_stcore/health")
        own.getresponse().read()
        return True
    return False


def _announce(host: str, port: int, languages: list[str], open_browser: bool) -> None:
    own = EVERY_ADDRESS.get(host, host)
    while not _is_serving(own, port):
        time.sleep(0.1)
    others = _network_addresses() if host in EVERY_ADDRESS else []
    for language in languages:
        with speaking(language):
            print("\n" + _("Lumbung is running at {address}", address=_url(own, port)))
            for other in others:
                print(_("From a device on the same network: {address}", address=_url(other, port)))
            print(_("Keep this window open. Press Ctrl-C to stop."), flush=True)
    if open_browser:
        webbrowser.open(_url(own, port))


def _network_addresses() -> list[str]:
    """This computer's own addresses, found without sending anything."""
    name = socket.gethostname()
    with suppress(OSError):
        if found := [ip for ip in socket.gethostbyname_ex(name)[2] if not is_loopback(ip)]:
            return found
    return [name if "." in name else f"{name}.local"]


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
