"""The error for bad input, and the notes and warnings that accompany a result."""

import re
from dataclasses import dataclass
from typing import Literal

Severity = Literal["unsound", "caution", "note", "pass"]
Remedy = Literal["recommended", "cut", "cyclones", "peak-period", "worst-heading", "storm-extremes"]
MARKS: dict[Severity, str] = {
    "unsound": "Unsound",
    "caution": "Caution",
    "note": "Note",
    "pass": "Passed",
}


def without_flags(text: str) -> str:
    """Remove the bracketed command-line options from a message, for display on a page."""
    return re.sub(r" \(--[^()]*\)", "", text)


# These are causes that several checks find.
TOO_LOW, UNANSWERED = "too low", "unanswered question on cyclones"


class InputError(ValueError):
    """Bad input.

    Args:
        message: The cause, and what to try.
        about: The name of the setting at fault, so that a page can show the message beside it.
    """

    def __init__(self, message: str, *, about: str = "") -> None:
        super().__init__(message)
        self.about = about

    @property
    def for_page(self) -> str:
        return without_flags(str(self))


@dataclass(frozen=True)
class Note:
    """A fact, a passed check or a warning that accompanies a result.

    Attributes:
        text: The message.
        level: "info", "pass" or "warning". A warning is a caution unless it is `unusable`.
        unusable: True if the result is unsound and must not be used.
        return_periods: The return periods, in years, that are unusable; empty for all.
        cause: A key shared by warnings with one cause, of which only the first is shown.
        remedy: The key of a change of settings that would resolve it.
    """

    text: str
    level: Literal["info", "pass", "warning"] = "info"
    unusable: bool = False
    return_periods: tuple[float, ...] = ()
    cause: str = ""
    remedy: Remedy | None = None

    @property
    def severity(self) -> Severity:
        if self.level == "warning":
            return "unsound" if self.unusable else "caution"
        return "pass" if self.level == "pass" else "note"

    def __str__(self) -> str:
        if self.unusable:
            return f"Warning: unsound, do not use. {self.text}"
        return f"Warning: {self.text}" if self.level == "warning" else self.text


def require_between(value: float | None, low: float, high: float, what: str, about: str) -> None:
    """Refuse a setting outside its closed range. None means automatic, and passes."""
    if value is not None and not low <= value <= high:
        raise InputError(f"{what} must be between {low:,g} and {high:,g}.", about=about)


def caution(text: str, remedy: Remedy | None = None) -> Note:
    return Note(text, "warning", remedy=remedy)


def unsound(
    text: str, return_periods: tuple[float, ...] = (), remedy: Remedy | None = None
) -> Note:
    return Note(text, "warning", True, return_periods, remedy=remedy)


def check(passed: bool, good: str, bad: str, cause: str = "", remedy: Remedy | None = None) -> Note:
    return Note(good, "pass") if passed else Note(bad, "warning", cause=cause, remedy=remedy)


def counted(number: float, noun: str) -> str:
    return f"{number:,.10g} {noun}{'' if number == 1 else 's'}"
