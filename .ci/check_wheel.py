"""Builds the wheel, installs it in a clean environment outside the checkout, and uses it there."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
import zipfile
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = ("core", "pages", "data")
CILEGON_COST = 441_076_050

API_SCRIPT = """
import lumbung
print(round(lumbung.solve(lumbung.load_network("cilegon")).total_cost))
"""

# Asks the running server for its first page, as a browser would, and reads until the answer comes.
VISIT_SCRIPT = """
import sys
from streamlit.proto.BackMsg_pb2 import BackMsg
from websockets.sync.client import connect

wanted = {word.encode() for word in sys.argv[2:]}
address = f"ws://127.0.0.1:{sys.argv[1]}/_stcore/stream"
headers = {"Accept-Language": "id"}
with connect(address, subprotocols=["streamlit"], additional_headers=headers, proxy=None,
             max_size=None) as page:
    request = BackMsg()
    request.rerun_script.context_info.locale = "id"
    for _ in range(30):
        page.send(request.SerializeToString())
        try:
            while wanted:
                message = page.recv(timeout=3).replace(b"\\\\", b"")  # without Markdown's escapes
                wanted = {word for word in wanted if word not in message}
            break
        except TimeoutError:
            continue
sys.exit(f"The first page lacks {wanted}" if wanted else 0)
"""


def output(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def check_contents(wheel: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    sources = [path for folder in SHIPPED for path in (ROOT / folder).rglob("*") if path.is_file()]
    expected = {
        f"lumbung/{path.relative_to(ROOT).as_posix()}"
        for path in [*sources, ROOT / "app.py", ROOT / ".streamlit" / "config.toml"]
        if "__pycache__" not in path.parts
    }
    expected |= {"lumbung/__init__.py", "lumbung/__main__.py", "lumbung/py.typed"}
    assert names == expected, f"missing: {expected - names}; stray: {names - expected}"


def check_commands(python: Path, lumbung: Path) -> None:
    plan = json.loads(output(lumbung, "solve", "cilegon", "--json", "--out", "plan.xlsx"))
    assert plan["total_cost"] == CILEGON_COST, plan
    again = output(python, "-m", "lumbung", "solve", "plan.xlsx", "--language", "id")
    assert "Rp 441.076.050" in again and "Buka" in again, again
    (place,) = json.loads(output(lumbung, "find-place", "Labuan, Pandeglang", "--json"))["places"]
    assert place["sure"], place
    rounds = json.loads(output(lumbung, "solve", "serang-snacks", "--json"))
    assert rounds["rounds"] and rounds["open_dcs"] == ["G1"], rounds
    Path("script.py").write_text(API_SCRIPT)
    assert int(output(python, "script.py")) == CILEGON_COST


def check_dashboard(python: Path, lumbung: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    theme = (ROOT / ".streamlit" / "config.toml").read_text()
    colour = theme.split('primaryColor = "')[1].split('"')[0]
    server = subprocess.Popen([lumbung, "--port", str(port), "--no-browser"])
    try:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(240):
            with suppress(OSError), direct.open(f"http://127.0.0.1:{port}/_stcore/health"):
                break
            time.sleep(0.5)
        output(python, "-c", VISIT_SCRIPT, port, colour, "Buka", "441.076.050")
    finally:
        server.kill()
        server.wait()


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="lumbung wheel ") as name:
        folder = Path(name)
        os.chdir(folder)
        os.environ.pop("PYTHONPATH", None)
        os.environ["LUMBUNG_HOME"] = str(folder / "home")
        venv.create(folder / "env", with_pip=True)
        scripts = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin")
        python, lumbung = scripts / "python", scripts / "lumbung"
        output(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        (wheel,) = folder.glob("*.whl")
        check_contents(wheel)
        pins = ROOT / "requirements.txt"
        output(python, "-m", "pip", "install", "--no-compile", "--constraint", pins, wheel)
        check_commands(python, lumbung)
        check_dashboard(python, lumbung)
        os.chdir(ROOT)
    print(f"{wheel.name} installs, solves, and serves the dashboard.")


if __name__ == "__main__":
    main()
