"""Keeps a private Python environment in .venv, with the speller installed in it."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(extras: str = "") -> None:
    """Install on first use, and again whenever the dependencies have changed."""
    if not (3, 11) <= sys.version_info[:2] <= (3, 13):
        sys.exit(f"The speller needs Python 3.11 to 3.13, and this is {sys.version.split()[0]}.")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = FOLDER / f"installed-{extras or 'speller'}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. This takes a minute or two, once.", file=sys.stderr)
    try:
        venv.create(FOLDER, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Python cannot make an environment. Run: sudo apt-get install python3-venv")
    target = f".[{extras}]" if extras else "."
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*install, "--editable", target], cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("The installation failed; the lines above say why. Check the connection.")
    stamp.write_text(wanted)


def hand_over(*arguments: str) -> None:
    """Become the environment's Python, so that signals and the exit status pass straight on."""
    command = [str(PYTHON), *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
