"""Set up vaplan in its own environment, then open the app, or with `test` run the tests.

python run.py                 open the app
python run.py test [ARGS]     run the tests; ARGS go to pytest
python run.py COMMAND ...     run a vaplan command, such as `size`
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(extras: str) -> None:
    """Install once, and again only when the requirements change. Later starts need no network."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest = hashlib.sha256(wanted + os.fsencode(ROOT)).hexdigest()
    stamp = HOME / f"installed{extras}.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print("Setting up vaplan. This takes a few minutes and needs the internet, once.", file=sys.stderr)
    try:
        if not PYTHON.exists() or not any(HOME.glob("installed*")):
            venv.create(HOME, with_pip=True, symlinks=os.name != "nt")
        install = [
            str(PYTHON),
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "-e",
            f".{extras}",
        ]
        subprocess.run(install, cwd=ROOT, check=True, stdout=sys.stderr)
    except (subprocess.CalledProcessError, OSError):
        sys.exit(
            "Setup failed. Check the internet connection and that this folder is writable, then try again. "
            "On Debian or Ubuntu, first install python3-venv."
        )
    stamp.write_text(digest)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("vaplan needs Python 3.11 or later. Install it from python.org and try again.")
    testing = arguments[:1] == ["test"]
    set_up("[test]" if testing else "")
    command = ["pytest", *arguments[1:]] if testing else ["vaplan", *arguments]
    try:
        return subprocess.call([str(PYTHON), "-m", *command], cwd=ROOT if testing else None)
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
