"""Start the `seacontour` command quickly."""

import gc
import os
from importlib import import_module
from types import ModuleType
from typing import Any


class _Deferred(ModuleType):
    """Stands for a module, and imports it when it is first used."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)


def _defer_numpys_tools() -> None:
    """SciPy copies every name of NumPy, which would import its Fortran wrapper and its test tools,
    for a tenth of a second."""
    import numpy

    for name in ("f2py", "testing"):
        vars(numpy).setdefault(name, _Deferred(f"numpy.{name}"))


def main() -> int:
    # The matrices are small, and idle BLAS threads would spin on cores that other work needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules live until the end, so searching them for garbage, then and at exit, is time lost.
    gc.disable()
    # No plug-in of Pydantic is used, and it would search every installed package for one.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    _defer_numpys_tools()
    from seacontour.cli import commands

    run = commands.chosen()
    gc.freeze()
    gc.enable()
    return run()


if __name__ == "__main__":
    raise SystemExit(main())
