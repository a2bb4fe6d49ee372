"""Named choices. Menus and command-line options are built from these."""

from collections.abc import Mapping
from typing import TypeVar

from engine.errors import InputError

T = TypeVar("T")


class Registry(dict[str, T]):
    """A dict whose unknown names are bad input rather than a KeyError."""

    def __init__(self, noun: str, entries: Mapping[str, T], *, about: str = "") -> None:
        super().__init__(entries)
        self.noun = noun
        self.about = about or noun

    def require(self, *names: str) -> None:
        for name in names:
            self[name]

    def __missing__(self, name: str) -> T:
        raise InputError(
            f"There is no {self.noun} called {name!r}. Choose from {', '.join(self)}.",
            about=self.about,
        )
