"""Start the `seacontour` command quickly, or a process that runs a server's jobs.

This entry point stands above every layer. It alone imports `app`, and hands it down.
"""

import gc
import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Any


class _Deferred(ModuleType):
    """Stands for a module, and imports it when it is first used."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)


def _defer_numpys_tools() -> None:
    """Keep NumPy's Fortran wrapper and test tools from being imported, which takes a tenth of a
    second, when SciPy copies every name of NumPy."""
    import numpy

    for name in ("f2py", "testing"):
        vars(numpy).setdefault(name, _Deferred(f"numpy.{name}"))


def load_app() -> Any:
    """Build the dashboard, and return its WSGI application."""
    import app

    return app.server


def run_jobs() -> None:
    from seacontour.web import runner

    runner.main(load_app)


def main() -> int:
    # The matrices are small, and idle BLAS threads would spin on cores that other work needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules live until the end, so searching them for garbage, then and at exit, is time lost.
    gc.disable()
    # No plug-in of Pydantic is used, and it would search every installed package for one.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    _defer_numpys_tools()
    from seacontour.cli import commands

    run = commands.chosen(sys.argv[1:], load_app)
    gc.freeze()
    gc.enable()
    return run()


if __name__ == "__main__":
    raise SystemExit(main())
