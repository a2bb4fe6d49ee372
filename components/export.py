"""A file that is made from a study, for another program."""

from collections.abc import Callable
from dataclasses import dataclass

from services.analysis.analysis import Analysis


@dataclass(frozen=True)
class Export:
    mimetype: str
    make: Callable[[Analysis], bytes]
