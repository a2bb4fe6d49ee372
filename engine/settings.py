"""A setting is declared once, on the field of its spec.

Its validation, its control on a page, its command-line flag and its line in the report all come
from that declaration.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields, is_dataclass, replace
from functools import cache, cached_property
from types import NoneType, UnionType
from typing import Any, ClassVar, TypeVar, get_args, get_origin

from engine.errors import InputError

T = TypeVar("T")

# The sources of a model: a fit to a record, typed-in coefficients, or a published site.
RECORD, TYPED, SITE = "record", "typed", "site"


@dataclass(frozen=True)
class Setting:
    label: str
    help: str = ""
    unit: str = ""  # with "%", a share of one is stored and a percentage is shown
    limits: tuple[float, float] | None = None  # range of a number, or of each in a list
    length: tuple[int, int] | None = None  # allowed length of a list or a text
    choices: Mapping[Any, Any] | None = None  # names, each with a label or something that has one
    automatic: str = ""  # what the default means, where it leaves the choice to the program
    applies: Callable[[Any], bool] = lambda _: True  # takes the spec that the setting belongs to
    sources: tuple[str, ...] = (RECORD, TYPED, SITE)
    file: str = ""  # what the file is, if the setting names one
    slider: tuple[float, float, float] | None = None  # minimum, maximum and step, as shown
    rare: bool = False
    flag: str = ""  # only where it is not the field's name
    metavar: str | tuple[str, ...] = ""
    # These are copied from the dataclass field.
    name: str = ""
    type: Any = None
    default: Any = None

    @property
    def scale(self) -> float:
        return 100 if self.unit == "%" else 1

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @cached_property
    def _given_type(self) -> Any:
        """The type of any value but None."""
        if isinstance(self.type, UnionType):
            return next(part for part in get_args(self.type) if part is not NoneType)
        return self.type

    @cached_property
    def container(self) -> Any:
        """The container type: tuple, dict, or None for a single value."""
        return get_origin(self._given_type)

    @property
    def item_type(self) -> Any:
        return get_args(self._given_type)[0] if self.container else self._given_type

    @property
    def fixed_count(self) -> int | None:
        """The number of values in a tuple whose type fixes it, such as a position."""
        parts = get_args(self._given_type)
        return len(parts) if self.container is tuple and ... not in parts else None

    def is_automatic(self, value: Any) -> bool:
        return bool(self.automatic) and value == self.default

    def check(self, value: Any) -> None:
        if value is None or self.is_automatic(value):
            return
        if self.length and not self.length[0] <= len(value) <= self.length[1]:
            noun = "characters" if isinstance(value, str) else "entries"
            amount = " to ".join(map(str, dict.fromkeys(self.length)))
            amount = amount if self.length[0] else f"at most {self.length[1]}"
            raise self._refusal(f"must have {amount} {noun}")
        for item in value if self.container else [value]:
            if self.choices is not None and item not in self.choices:
                names = ", ".join(map(str, self.choices))
                raise self._refusal(f"cannot be {str(item)[:40]!r}. Choose from {names}")
            if isinstance(item, float) and not math.isfinite(item):
                raise self._refusal("must be finite")
            if self.limits and not self.limits[0] <= item <= self.limits[1]:
                raise self._refusal(f"must be between {self._range_text(*self.limits)}")

    def _range_text(self, low: float, high: float) -> str:
        text = f"{low:,.10g} and {high:,.10g}"
        if self.unit == "%":
            return f"{text}, which is {100 * low:.10g} % to {100 * high:.10g} %"
        return f"{text} {self.unit}".strip()

    def _refusal(self, rule: str) -> InputError:
        return InputError(f"{self.label} {rule}.", about=self.name)

    def text(self, value: Any) -> str:
        """Format a value for display."""
        if value is None or self.is_automatic(value):
            return self.automatic
        if self.container is dict:
            return "; ".join(f"{key} = {item}" for key, item in value.items())
        if self.container and is_dataclass(self.item_type):
            return "; ".join(map(str, value))
        return ", ".join(map(self._item_text, value if self.container else [value]))

    def _item_text(self, item: Any) -> str:
        if self.choices is not None:
            return label_of(self.choices[item])
        if isinstance(item, bool):
            return "Yes" if item else "No"
        return item if isinstance(item, str) else f"{self.scale * item:.10g}"


def label_of(choice: Any) -> str:
    return choice if isinstance(choice, str) else choice.label


def setting(default: T, label: str, help: str = "", **details: Any) -> T:
    """Declare a field of a `Spec`. `details` are fields of `Setting`."""
    metadata = {"setting": Setting(label, help, **details)}
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata=metadata)  # type: ignore[return-value]
    return field(default=default, metadata=metadata)


def _declared(spec: type) -> dict[str, Setting]:
    declared = {}
    for entry in fields(spec):
        if found := entry.metadata.get("setting"):
            default = {} if entry.default is MISSING else entry.default
            name = found.name or entry.name
            declared[entry.name] = replace(found, name=name, type=entry.type, default=default)
    return declared


settings_of: Callable[[Any], dict[str, Setting]] = cache(_declared)


class Spec:
    """Base of the frozen dataclasses that hold settings. It refuses a value out of range."""

    __pydantic_config__: ClassVar[Any] = {"extra": "forbid", "allow_inf_nan": False}

    def __post_init__(self) -> None:
        for name, declared in settings_of(type(self)).items():
            declared.check(getattr(self, name))
