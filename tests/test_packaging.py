"""The installed package serves the dashboard from another folder."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from tests.browser.tutorial import take_the_errands
from tests.support import ROOT, free_port, get, running, serving, wait_for

UV = str(Path(sys.executable).with_name("uv"))


def run(*command, cwd, env=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def assert_serves_help(url):
    assert b'id="published-values"' in get(f"{url}/help/for/gallery")
    assert get(f"{url}/help/images/data.png") == (ROOT / "docs/images/data.png").read_bytes()


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """The working tree as a repository of its own, so that uncommitted work is tested too."""
    folder = tmp_path_factory.mktemp("checkout") / "seacontour"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist"))
    run("git", "init", "-q", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=t", "-c", "user.email=t@t.invalid", "commit", "-qm.", cwd=folder)
    return folder


def installed(checkout, tmp_path, origin):
    """The program, in a new environment."""
    package = f"seacontour @ git+{checkout.as_uri()}"
    if origin == "wheel":
        run(UV, "build", "--wheel", "--out-dir", tmp_path, cwd=checkout)
        (package,) = tmp_path.glob("*.whl")
    pins = tmp_path / "pins.txt"
    pins.write_text(run(UV, "export", "--frozen", "--no-emit-project", "--no-hashes", cwd=checkout))
    run(UV, "venv", "--python", sys.executable, "env", cwd=tmp_path)
    run(UV, "pip", "install", "--python", "env", "--constraint", pins, package, cwd=tmp_path)
    return tmp_path / "env/bin/seacontour"


@pytest.mark.slow
def test_the_tutorial_from_a_wheel(checkout, tmp_path, browser, plain_csv):
    (rao := tmp_path / "heave.csv").write_text("Period (s),Heave (m/m)\n2,0\n8,1\n14,1.4\n40,1")
    with serving(tmp_path / "data", executable=installed(checkout, tmp_path, "wheel")) as server:
        take_the_errands(browser, server.url, [plain_csv], rao)


@pytest.mark.parametrize("origin", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_install_serves_pages_and_assets(checkout, tmp_path, origin):
    with serving(tmp_path / "data", executable=installed(checkout, tmp_path, origin)) as server:
        assert b"assets/upload.js" in get(server.url)
        assert b"drop-zone" in get(f"{server.url}/assets/style.css")
        assert b"contours-memory" in get(f"{server.url}/_dash-dependencies")
        assert b"Design Hs (m)" in get(f"{server.url}/download/design-sea-states.csv")
        assert b"Design sea states" in get(f"{server.url}/download/report.html")
        assert_serves_help(server.url)
    assert not list(tmp_path.glob("env/lib/*/site-packages/docs"))


@pytest.mark.parametrize("status", [200, 503])
def test_the_health_command_goes_past_a_proxy(status):
    class Answer(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status if self.path == "/healthz" else 404)
            self.end_headers()

    lines = (ROOT / "Dockerfile").read_text().splitlines()
    health = next(line for line in lines if line.startswith("HEALTHCHECK"))
    command = [sys.executable, *json.loads(health.partition(" CMD ")[2])[1:]]
    with HTTPServer(("127.0.0.1", 0), Answer) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        port = str(server.server_port)
        # As a proxy it is asked for a whole address, and so answers 404.
        env = {"SEACONTOUR_PORT": port, "http_proxy": f"http://127.0.0.1:{port}"}
        done = subprocess.run(command, env=env, capture_output=True, text=True)
        server.shutdown()
    assert done.returncode == 0 if status == 200 else "Error 503" in done.stderr


@pytest.mark.slow
def test_the_dockerfiles_install_start_and_health_commands(checkout, tmp_path):
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    install, start, health = (
        next(line for line in lines if line.startswith(word))
        for word in ("RUN uv sync", "CMD", "HEALTHCHECK")
    )
    env = os.environ | {
        "UV_PROJECT_ENVIRONMENT": str(tmp_path / "env"),
        "PATH": f"{tmp_path}/env/bin:{os.environ['PATH']}",
        "SEACONTOUR_DATA_DIR": str(tmp_path / "data"),
        "SEACONTOUR_PORT": str(free_port()),
    }
    context = tmp_path / "context"
    ignored = [name.removeprefix("**/") for name in (ROOT / ".dockerignore").read_text().split()]
    shutil.copytree(checkout, context, ignore=shutil.ignore_patterns(*ignored))
    # With the download cache, which only an image is better without.
    options = [word for word in shlex.split(install)[2:] if word != "--no-cache"]
    run(UV, *options, "--python", sys.executable, cwd=context, env=env)
    check = json.loads(health.partition(" CMD ")[2])

    def healthy():
        return subprocess.run(check, env=env, capture_output=True).returncode == 0

    assert not healthy()
    with running(json.loads(start.removeprefix("CMD")), cwd=tmp_path, env=env) as server:
        wait_for(healthy, server)
        assert f"http://127.0.0.1:{env['SEACONTOUR_PORT']}/" in server.log()
        assert_serves_help(f"http://127.0.0.1:{env['SEACONTOUR_PORT']}")
    run(tmp_path / "env/bin/python", "-c", "import services.compute.celery_queue", cwd=tmp_path)
