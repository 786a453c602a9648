"""Starts Lumbung from this folder, after installing what it needs into `.venv`.

    python run.py                  the dashboard
    python run.py test             the tests; further words go to pytest
    python run.py solve cilegon    any `lumbung` command or option

The syntax is Python 2's too, so that every old Python gets as far as the message below. Messages
are in both languages because the catalogues cannot be read until the install is done.
"""

import sys

if sys.version_info < (3, 11):
    sys.exit(
        "Lumbung needs Python 3.11 or later, and this is Python {0}.{1}.\n"
        "Lumbung memerlukan Python 3.11 atau lebih baru, sedangkan ini Python {0}.{1}.\n"
        "Download / Unduh: https://www.python.org/downloads/".format(*sys.version_info[:2])
    )

import hashlib
import os
import sqlite3
import subprocess
import sysconfig
from contextlib import closing, suppress
from pathlib import Path

WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
PINNED = {"app": ROOT / "requirements.txt", "tests": ROOT / ".ci" / "requirements.txt"}

INSTALLING = (
    "Installing. This needs internet, only once, and takes a few minutes.\n"
    "Sedang memasang. Ini perlu internet, hanya sekali, dan memakan waktu beberapa menit.\n"
)
BUSY = (
    "Lumbung is being installed in another window. Wait for that one.\n"
    "Lumbung sedang dipasang di jendela lain. Tunggu sampai selesai."
)
NO_VENV = (
    "Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv.\n"
    "Python gagal membuat lingkungan virtual. Di Debian atau Ubuntu, pasang python3-venv."
)
BAD_FOLDER = (
    "Lumbung cannot use its folder. Unzip or copy all of it to a folder of your own, with 1 GB "
    "free.\n"
    "Lumbung tidak dapat memakai foldernya. Ekstrak atau salin seluruhnya ke folder Anda "
    "sendiri, dengan ruang kosong 1 GB."
)
NOT_INSTALLED = (
    "The install did not finish. Check the internet connection and the free disk space, then run "
    "the same command again. Finished downloads are kept.\n"
    "Pemasangan belum selesai. Periksa sambungan internet dan ruang disk, lalu jalankan lagi "
    "perintah yang sama. Unduhan yang sudah selesai tetap tersimpan."
)
# Some of the libraries have no wheels for the other Pythons that Windows can run.
WINDOWS_PLATFORM = "win-amd64"
WRONG_PYTHON = (
    "This Python is the {0} one, and Lumbung's libraries are not made for it. Install the "
    '"Windows installer (64-bit)" of Python 3.13, then start Lumbung again. It needs 64-bit '
    "Windows; on an ARM laptop, Windows 11.\n"
    "Python ini versi {0}, sedangkan pustaka Lumbung tidak tersedia untuknya. Pasang "
    '"Windows installer (64-bit)" Python 3.13, lalu jalankan Lumbung lagi. Perlu Windows 64-bit; '
    "di laptop ARM, Windows 11.\n"
    "Download / Unduh: https://www.python.org/downloads/windows/"
)


class InstallError(Exception):
    """Its text is for the user."""


def python_runs(*words):
    # type: (str) -> bool
    try:
        return (
            subprocess.run([str(PYTHON), "-I"] + list(words), capture_output=True).returncode == 0
        )
    except OSError:
        return False


def environment_is_sound():
    # type: () -> bool
    """False once the Python that it was made from has been removed or replaced."""
    check = "import pip, sys, sysconfig; assert sys.version_info >= (3, 11)"
    if WINDOWS:
        check += "; assert sysconfig.get_platform() == {!r}".format(WINDOWS_PLATFORM)
    return python_runs("-c", check)


def check_platform():
    # type: () -> None
    platform = sysconfig.get_platform()
    if platform in ("win32", "win-arm32", "win-arm64"):
        raise InstallError(WRONG_PYTHON.format("32-bit" if platform == "win32" else "ARM"))


def receipt(part):
    # type: (str) -> Path
    """Exists only after these very pins were installed in full."""
    digest = hashlib.sha256(PINNED[part].read_bytes()).hexdigest()[:16]
    return VENV / "lumbung-{}-{}".format(part, digest)


def make_environment():
    # type: () -> None
    try:
        import venv  # some Pythons come without it

        venv.create(VENV, clear=True, symlinks=not WINDOWS, with_pip=True)
    except (ImportError, subprocess.CalledProcessError):
        raise InstallError(NO_VENV)


def install(part):
    # type: (str) -> None
    sys.stderr.write(INSTALLING)
    if not (environment_is_sound() and python_runs("-m", "pip", "install", "--help")):
        make_environment()
    command = [str(PYTHON), "-I", "-m", "pip", "install", "--disable-pip-version-check"]
    command += ["--no-input", "--no-deps", "--no-warn-script-location", "-r", str(PINNED[part])]
    unfinished = VENV / "lumbung-unfinished-{}".format(part)
    if unfinished.exists():
        command.append("--ignore-installed")  # pip would take a half-written package for whole
    for old in VENV.glob("lumbung-{}-*".format(part)):
        old.unlink()
    unfinished.touch()
    # Standard output is kept for the command's own JSON.
    if subprocess.call(command, stdout=sys.stderr) != 0:
        raise InstallError(NOT_INSTALLED)
    unfinished.rename(receipt(part))


def prepare(parts):
    # type: (list[str]) -> None
    """Uses no network when there is nothing to install."""
    try:
        if all(receipt(part).exists() for part in parts) and environment_is_sound():
            return
        check_platform()
        # SQLite's is the one lock in the standard library that works on every system and ends
        # with its process.
        with closing(sqlite3.connect(ROOT / ".venv.lock", timeout=0)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            for part in parts:
                if not (receipt(part).exists() and environment_is_sound()):
                    install(part)
    except sqlite3.Error as error:
        raise InstallError(BUSY if error.sqlite_errorname == "SQLITE_BUSY" else BAD_FOLDER)
    except OSError as error:
        raise InstallError("{}\n{}".format(error, BAD_FOLDER))
    except KeyboardInterrupt:
        raise InstallError(NOT_INSTALLED)


def hand_over(words):
    # type: (list[str]) -> int
    """Become the environment's Python, or on Windows, which cannot, wait for it."""
    command = [str(PYTHON), "-P"] + words
    environment = dict(os.environ, PYTHONPATH=str(ROOT))
    if not WINDOWS:
        os.execve(command[0], command, environment)
    child = subprocess.Popen(command, env=environment)
    while True:
        with suppress(KeyboardInterrupt):  # the child got the same Ctrl-C, and is finishing
            return child.wait()


def main(words):
    # type: (list[str]) -> int
    testing = words[:1] == ["test"]
    try:
        prepare(["app", "tests"] if testing else ["app"])
    except InstallError as error:
        sys.stderr.write("\n{}\n".format(error))
        # PROMPT is set under cmd, where Start-Lumbung.bat does the waiting.
        if WINDOWS and not words and sys.stdin.isatty() and "PROMPT" not in os.environ:
            with suppress(EOFError):
                input("[Enter]")  # a window opened by a double click would close unread
        return 1
    if not testing:
        return hand_over(["-m", "core"] + words)
    os.chdir(ROOT)
    return hand_over(["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4"] + words[1:])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
