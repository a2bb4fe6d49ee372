"""Formats of wave models and instruments, each of which is known by its content."""

from collections.abc import Callable

from engine.records.formats.sheet import Sheet
from engine.records.formats.unpack import Budget, Content
from engine.records.options import ReadOptions

# Each gives None for a file that is not its own, and lists any stations in the last argument.
Opener = Callable[[Content, ReadOptions, Budget, list[str]], Sheet | None]
OPENERS: tuple[Opener, ...] = ()
