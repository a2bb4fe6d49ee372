"""Set up Seacontour in this folder, then run it. Needs only Python 3.11 or later.

python run.py              serve the dashboard
python run.py ARGS...      the same as `seacontour ARGS...`
python run.py test [ARGS]  lint, type-check and test; ARGS go to pytest
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PACKAGES = ("components", "engine", "pages", "seacontour", "services")


def program(environment: str, name: str) -> str:
    folder, ending = ("Scripts", ".exe") if os.name == "nt" else ("bin", "")
    return str(ROOT / environment / folder / f"{name}{ending}")


def run(*command: str) -> None:
    if status := subprocess.run(command, cwd=ROOT).returncode:
        sys.exit(status)


def install(*options: str) -> None:
    """Bring .venv to the lock file. uv gets an environment of its own, not the system's."""
    uv = program(".uv", "uv")
    if not Path(uv).exists():
        venv.create(ROOT / ".uv", with_pip=True, clear=True)
        run(program(".uv", "python"), "-m", "pip", "install", "--quiet", "uv")
    os.environ.pop("VIRTUAL_ENV", None)
    os.environ["UV_PROJECT_ENVIRONMENT"] = str(ROOT / ".venv")
    run(uv, "sync", "--frozen", "--inexact", "--quiet", "--python", sys.executable, *options)
    run(program(".venv", "python"), "-m", "compileall", "-q", *PACKAGES)


def test(arguments: list[str]) -> None:
    install()
    if not any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))):
        # If this fails the browser tests say so: they skip, or in CI fail.
        subprocess.run([program(".venv", "playwright"), "install", "chromium"])
    run(program(".venv", "ruff"), "check", ".")
    run(program(".venv", "ruff"), "format", "--check", ".")
    run(program(".venv", "mypy"))
    run(program(".venv", "lint-imports"))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    run(program(".venv", "pytest"), "-n", "2", "--dist", "worksteal", *arguments)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Seacontour needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        test(arguments[1:])
        return
    install("--no-dev")
    command = [program(".venv", "seacontour"), *arguments]
    if os.name == "nt":
        sys.exit(subprocess.run(command).returncode)
    os.execv(command[0], command)


if __name__ == "__main__":
    main(sys.argv[1:])
