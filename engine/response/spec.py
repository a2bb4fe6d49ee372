"""A response's recipe, and the responses a user can pick."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.errors import require_between
from engine.registry import Registry
from engine.response.base import Response
from engine.response.spectra import STANDARD_GAMMA
from engine.response.waves import CrestHeight, HaverQuadratic


@dataclass(frozen=True, kw_only=True)
class ResponseSpec:
    """`name` is from `RESPONSES`; each response reads the settings that its entry lists."""

    name: str = "crest"
    gamma: float = STANDARD_GAMMA

    def __post_init__(self) -> None:
        require_between(self.gamma, 1, 7, "The JONSWAP gamma", "gamma")


@dataclass(frozen=True)
class ResponseKind:
    label: str
    build: Callable[[ResponseSpec], Response]
    settings: tuple[str, ...] = ()


RESPONSES = Registry(
    "response",
    {
        "crest": ResponseKind("Crest height", lambda s: CrestHeight(gamma=s.gamma), ("gamma",)),
        "haver-quadratic": ResponseKind("Haver's quadratic response", lambda _: HaverQuadratic()),
    },
)
