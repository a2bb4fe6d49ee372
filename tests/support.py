"""What tests and benchmarks share: the real data, a running server and a browser."""

import contextlib
import io
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
PROGRAM = str(Path(sys.executable).with_name("seacontour"))


def real(pattern):
    """Public records, which are not part of the project."""
    if not SHARED.is_dir():
        pytest.skip("needs the real records in ../shared/data")
    found = sorted((SHARED / "data").glob(pattern))
    assert found, pattern
    return found


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def program(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") or unavailable(
        f"needs {name}"
    )


def cli(*arguments):
    """Exit status, standard output and standard error of the command, run in this process."""
    from seacontour.__main__ import load_app
    from seacontour.cli.commands import chosen

    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = chosen([str(argument) for argument in arguments], load_app)()
        except SystemExit as stop:
            status = stop.code
    return status, out.getvalue(), err.getvalue()


def cli_json(*arguments):
    status, out, err = cli(*arguments, "--json")
    assert status == 0, err
    return json.loads(out)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def get(url):
    with urllib.request.urlopen(url, timeout=30) as answer:
        return answer.read()


@contextlib.contextmanager
def running(command, **options):
    """A process with a group of its own, all of which is ended afterwards."""
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            command, stdout=log, stderr=log, start_new_session=True, **options
        )
        process.log = lambda: os.pread(log.fileno(), 1 << 26, 0).decode()
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def group_of(process):
    """The id and command line of each process that this one has started, itself included."""
    listing = subprocess.run(["ps", "-ewwo", "pid=,pgid=,args="], capture_output=True, text=True)
    rows = [line.split(None, 2) for line in listing.stdout.splitlines()]
    return [(int(pid), line) for pid, group, line in rows if int(group) == process.pid]


def running_jobs(log):
    """The id of each process whose last word in the log is that it has started a job."""
    last = dict(re.findall(r"\[(\d+)\] INFO Job \w+ \w+ (\w+)", log))
    return [int(pid) for pid, word in last.items() if word == "started"]


def wait_for(condition, process=None, seconds=90):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and (process is None or process.poll() is None):
        with contextlib.suppress(OSError):
            if result := condition():
                return result
        time.sleep(0.1)
    raise AssertionError(process.log()[-3000:] if process else "timed out")


@contextlib.contextmanager
def serving(data_dir, *, executable=PROGRAM, port=None, **environment):
    """Unless asked, pages draw within their request: each hand-over to a job costs seconds."""
    port, environment = port or free_port(), {"SEACONTOUR_INLINE_MS": "60000"} | environment
    Path(data_dir).mkdir(exist_ok=True)
    command = [executable, "serve", "--port", str(port), "--data-dir", str(data_dir)]
    with running(command, cwd=data_dir, env=os.environ | environment) as process:
        process.url = f"http://127.0.0.1:{port}"
        process.jobs = lambda: running_jobs(process.log())
        process.workers = lambda: [
            pid for pid, line in group_of(process) if " serve " in line and pid != process.pid
        ]
        wait_for(lambda: get(f"{process.url}/healthz"), process)
        yield process


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import Error, sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=path)
        except Error as error:
            unavailable(f"needs Chromium: {error}")
        yield browser
        browser.close()
