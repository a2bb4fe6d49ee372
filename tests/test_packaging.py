"""The installed package serves the dashboard from another folder."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, get, serving

UV = str(Path(sys.executable).with_name("uv"))


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """The working tree as a repository of its own, so that uncommitted work is tested too."""
    folder = tmp_path_factory.mktemp("checkout") / "seacontour"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist"))
    run("git", "init", "-q", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=t", "-c", "user.email=t@t.invalid", "commit", "-qm.", cwd=folder)
    return folder


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_install_serves_pages_and_assets(checkout, tmp_path, origin):
    package = f"seacontour @ git+{checkout.as_uri()}"
    if origin == "wheel":
        run(UV, "build", "--wheel", "--out-dir", tmp_path, cwd=checkout)
        (package,) = tmp_path.glob("*.whl")
    pins = tmp_path / "pins.txt"
    pins.write_text(run(UV, "export", "--frozen", "--no-emit-project", "--no-hashes", cwd=checkout))
    run(UV, "venv", "--python", sys.executable, "env", cwd=tmp_path)
    run(UV, "pip", "install", "--python", "env", "--constraint", pins, package, cwd=tmp_path)
    with serving(tmp_path / "data", program=tmp_path / "env/bin/seacontour") as server:
        assert b"assets/upload.js" in get(server.url)
        assert b"drop-zone" in get(f"{server.url}/assets/style.css")
        assert b"contours-memory" in get(f"{server.url}/_dash-dependencies")
        assert b"Design Hs (m)" in get(f"{server.url}/download/design-sea-states.csv")
