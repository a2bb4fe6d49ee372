"""Environmental contours and design sea states. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

if TYPE_CHECKING:
    from seacontour.public import *  # noqa: F403
else:
    # Loaded on first use, since the command must set up NumPy's threads before importing it.

    def __getattr__(name: str) -> Any:
        if name == "__all__" or not (name.startswith("_") or name in ("cli", "web")):
            public = import_module("seacontour.public")
            if name == "__all__" or name in public.__all__:
                return getattr(public, name)
        raise AttributeError(f"module 'seacontour' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return ["__version__", *__getattr__("__all__")]
