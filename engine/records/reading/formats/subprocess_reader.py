"""Read a file in a child process, where a library that crashes or runs away harms nothing else.

One child serves all the files of a record. It is sent a line of JSON for each, and answers with
another; the file and the numbers pass through a temporary folder.
"""

import importlib
import importlib.util
import json
import os
import subprocess
import sys
import tempfile
import threading
import warnings
import weakref
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.records.reading.formats.series import Request, Series, damaged
from engine.records.reading.formats.sheet import Sheet
from engine.records.reading.formats.unpack import Budget
from engine.records.reading.options import Question, ReadOptions, source_error

_SECONDS, _SECONDS_PER_MB = 60, 3
_MEMORY = 2_000_000_000
_IDLE_SECONDS = 10
_ROOT = Path(__file__).parents[4]
_START = "from engine.records.reading.formats.subprocess_reader import serve; serve()"


@dataclass(frozen=True)
class Format:
    kind: str
    reader: str  # "module:function" in this package
    extra: str = ""  # the optional dependency that installs `library`
    library: str = ""


@dataclass
class Job(Request):
    """A request in the child process, with the `path` of its copy of the file."""

    path: Path


class _Child:
    """The child process. It ends when the record's budget is freed, or after being idle."""

    def __init__(self, budget: Budget) -> None:
        settings = {
            "PYTHONPATH": os.pathsep.join([str(_ROOT), *filter(None, sys.path)]),
            "OPENBLAS_NUM_THREADS": "1",
            "ARROW_DEFAULT_MEMORY_POOL": "system",
        }
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
        )
        self._timer: threading.Timer | None = None
        self.late = False
        weakref.finalize(budget, self.close)

    def _after(self, seconds: float, action: Any) -> None:
        self._timer = threading.Timer(seconds, action)
        self._timer.daemon = True
        self._timer.start()

    def _give_up(self) -> None:
        self.late = True
        self.process.kill()

    def is_ready(self) -> bool:
        if self._timer:
            self._timer.cancel()
            self._timer.join()
        return self.process.poll() is None

    def ask(self, request: dict[str, Any], seconds: float) -> dict[str, Any] | None:
        """Send a request and return the answer, or None if the child died."""
        self._after(seconds, self._give_up)
        answer = None
        try:
            with suppress(OSError, ValueError):
                self.process.stdin.write(json.dumps(request).encode() + b"\n")
                self.process.stdin.flush()
                answer = json.loads(self.process.stdout.readline())
        finally:
            # A library that has failed once may have corrupted its own memory.
            if self.is_ready() and answer and "error" not in answer:
                self._after(_IDLE_SECONDS, self.close)
            else:
                self.close()
        return answer

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()


_children: weakref.WeakKeyDictionary[Budget, _Child] = weakref.WeakKeyDictionary()


def _needs_extra(name: str, found: Format) -> InputError:
    # run.py keeps a uv of its own, and makes an environment that has no pip.
    own = [Path(".uv/bin/uv"), Path(".uv/Scripts/uv.exe")]
    uv = next((str(path) for path in own if (_ROOT / path).exists()), "uv")
    return source_error(
        f"{name} is {found.kind}, which needs Seacontour's “{found.extra}” extra. In Seacontour's "
        f"folder, run “{uv} sync --frozen --inexact --no-dev --extra {found.extra}”, or "
        f'“pip install ".[{found.extra}]"” if pip installed it. On a shared server, ask its '
        "administrator."
    )


def read(found: Format, data: bytes, request: Request) -> Sheet | None:
    """Read a file in the child process. Return None if its reader leaves it to others."""
    name, options, budget = request.name, request.options, request.budget
    if found.library and importlib.util.find_spec(found.library) is None:
        raise _needs_extra(name, found)
    child = _children.get(budget)
    if child is None or not child.is_ready():
        child = _children[budget] = _Child(budget)
    with tempfile.TemporaryDirectory(prefix="seacontour-") as folder:
        Path(folder, "input").write_bytes(data)
        message = {
            "reader": found.reader,
            "kind": found.kind,
            "folder": folder,
            "name": name,
            "options": {key: getattr(options, key) for key in ("columns", "station", "point")},
            "budget": (budget.bytes, budget.rows),
        }
        answer = child.ask(message, _SECONDS + _SECONDS_PER_MB * len(data) / 1e6)
        if answer is None:
            cause = (
                "reading it did not end" if child.late else "it stopped the library that reads it"
            )
            raise damaged(name, found.kind, cause)
        if answer["stations"]:
            request.stations[:] = answer["stations"]
        if "keys" not in answer and "error" not in answer:
            return None
        budget.bytes, budget.rows = answer["budget"]
        if "error" in answer:
            error = Question if answer["asks"] else InputError
            raise error(answer["error"], about=answer["about"])
        time, *columns = np.load(Path(folder, "output.npy"), allow_pickle=False)
    values = dict(zip(answer["keys"], columns, strict=True))
    position = answer["position"] and tuple(answer["position"])
    series = Series(time, values, answer["notes"], answer["units"], answer["runs"], position)
    return series.sheet(name)


def serve() -> None:
    """Answer requests from standard input. This is the child's main loop."""
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # native libraries print
    warnings.simplefilter("ignore")
    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_DATA, _MEMORY), (resource.RLIMIT_CORE, 0)):
            with suppress(ValueError, OSError):  # a lower limit is already in force
                resource.setrlimit(limit, (most, most))
    for line in sys.stdin:
        print(json.dumps(answer_to(json.loads(line))), file=answers, flush=True)


def answer_to(request: dict[str, Any]) -> dict[str, Any]:
    folder, name, kind = Path(request["folder"]), request["name"], request["kind"]
    chosen, budget = request["options"], Budget()
    budget.bytes, budget.rows = request["budget"]
    options = ReadOptions(**chosen | {"point": chosen["point"] and tuple(chosen["point"])})
    job = Job(name, options, budget, [], folder / "input")
    answer: dict[str, Any] = {}
    failure = None
    module, function = request["reader"].split(":")
    try:
        reader = getattr(importlib.import_module(f"{__package__}.{module}"), function)
    except Exception as error:  # such as a native library that is not made for this system
        text = f"{name} is {kind}, but the library that reads it does not load here ({error})."
        failure = source_error(text)
    else:
        try:
            if series := reader(job):
                table = np.array([series.time, *series.values.values()], float)
                np.save(folder / "output.npy", table)
                answer = {"keys": list(series.values), "notes": series.notes}
                answer |= {"units": series.units, "runs": series.stations}
                answer["position"] = series.position
        except InputError as error:
            failure = error
        except MemoryError:
            failure = damaged(name, kind, "it declares more data than fits in memory")
        except Exception as error:  # the libraries raise every kind for a bad file
            cause = " ".join(str(error).replace(f"{folder}{os.sep}", "").split())
            # netCDF's words for reading past the end of a file.
            if not cause or "Operation not permitted" in cause:
                cause = "it ends too soon"
            failure = damaged(name, kind, cause)
    if failure:
        answer = {"error": str(failure), "about": failure.about}
        answer["asks"] = isinstance(failure, Question)
    return answer | {"stations": job.stations, "budget": (budget.bytes, budget.rows)}
