"""Associated values, and the sea states for wind turbines."""

from collections.abc import Callable
from typing import Any

from services.analysis.analysis import Analysis

CONTROLS: list[Any] = []
SECTIONS: dict[str, Callable[[Analysis], list[Any]]] = {}
