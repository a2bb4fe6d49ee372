"""The processes that run jobs on this machine. One is kept between jobs, since starting takes
seconds, and it holds the stages that the next edit will need."""

import subprocess
import sys
import threading
from contextlib import suppress

# Ctrl-C reaches these too, and should end them without a traceback, even while they start.
_START = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_DFL); "
    "from seacontour.__main__ import run_jobs; run_jobs()"
)
_idle: list["subprocess.Popen[str]"] = []
_lock = threading.Lock()
_is_warm = False


def warm() -> None:
    """Start the first one before it is needed."""
    global _is_warm
    with _lock:
        if not _is_warm:
            _idle.append(_start())
        _is_warm = True


def send(message: str) -> None:
    """Give a job to a runner, as a line. It answers with a line when it is free, and ends with its
    input. If it dies, the job's slot runs out and the job is sent again."""
    global _is_warm
    with _lock:
        _idle[:] = [process for process in _idle if process.poll() is None]
        process, _is_warm = _idle.pop() if _idle else _start(), True
    threading.Thread(target=_attend, args=(process, message), daemon=True).start()


def _start() -> "subprocess.Popen[str]":
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START], stdin=pipe, stdout=pipe, text=True
    )


def _attend(process: "subprocess.Popen[str]", message: str) -> None:
    assert process.stdin and process.stdout
    with suppress(OSError):
        print(message, file=process.stdin, flush=True)
        if process.stdout.readline():
            with _lock:
                if not _idle:
                    _idle.append(process)
                    return
    with suppress(OSError):
        process.communicate()
