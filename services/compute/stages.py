"""A stage is one call of a function, cached under a hash of the function and its arguments.

Nobody writes a key. The function must stand at the top level of a module or a class, so it can read
nothing but its arguments, and an argument that cannot be hashed whole is refused. An argument may
be another stage, which is computed only if this one is not in the cache.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any, Generic, TypeVar

import numpy as np

from engine.errors import InputError
from engine.interruption import checkpoint
from services.compute import cache
from services.store.disk import Missing

T = TypeVar("T")


class Keyed(ABC):
    """An argument that is not plain data, such as a file. Its `key` must cover all it can give."""

    @property
    @abstractmethod
    def key(self) -> str: ...


@dataclass(frozen=True)
class Keeping:
    """A rule for keeping results: the `most` recent in this process, and all in the shared cache
    if they are `shared`. Calling it with a function and its arguments gives the stage."""

    most: int
    shared: bool = False
    name: str = ""  # of the entries in the cache, by default the function's

    def __call__(self, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Stage[T]":
        return Stage(self, function, args, kwargs)


shared = Keeping(6, shared=True)
local = Keeping(6)  # for results that are quicker to compute than to load
transient = Keeping(0)  # for results that are not worth their memory
# These are for small results, of which a study has one for each return period and response.
shared_many, local_many = Keeping(64, shared=True), Keeping(64)


class Stage(Keyed, Generic[T]):
    """A call that has not been made yet. Reading `value` makes it, or finds its result."""

    def __init__(
        self, keeping: Keeping, function: Callable[..., T], args: Any, kwargs: Mapping[str, Any]
    ) -> None:
        self._keeping, self._function, self._arguments = keeping, function, (args, kwargs)
        self._path = _path_of(function)
        self.name = keeping.name or self._path

    @cached_property
    def key(self) -> str:
        return cache.key_of(self._path, _described(self._arguments))

    def peek(self) -> T | None:
        """Return the result if it is in the cache, without computing anything."""
        keeping = self._keeping
        return cache.peek(self.name, self.key, shared=keeping.shared, most=keeping.most)

    @cached_property
    def value(self) -> T:
        """The result. If the input is bad, that is remembered too, and raised again."""
        keeping = self._keeping
        if keeping.most and (known := self.peek()) is not None:
            return known
        args, kwargs = _resolved(self._arguments)
        if not keeping.most:
            return self._function(*args, **kwargs)
        checkpoint()
        try:
            result = self._function(*args, **kwargs)
        except InputError as error:
            if not isinstance(error, Missing):  # a missing file may be restored
                cache.store(self.name, self.key, error, shared=keeping.shared, most=keeping.most)
            raise
        cache.store(self.name, self.key, result, shared=keeping.shared, most=keeping.most)
        return result

    def part(self, path: str) -> "Stage[Any]":
        """Return the stage that gives one attribute of this one's result."""
        return transient(_attribute, self, path)

    @property
    def on_demand(self) -> "OnDemand[T]":
        return OnDemand(self)


class OnDemand(Keyed, Generic[T]):
    """A stage that is passed as a function to call, since it may not be needed or may fail."""

    def __init__(self, stage: Stage[T]) -> None:
        self._stage = stage

    @property
    def key(self) -> str:
        return self._stage.key

    def __call__(self) -> T:
        return self._stage.value


def given(value: Any) -> Stage[Any]:
    """Return a stage whose result is `value`, with any stages in it replaced by their results."""
    return transient(_same, value)


class staged(Generic[T]):
    """Like `cached_property`, for a method that returns a stage. Reading the attribute gives the
    stage's result, and `owner.stage.NAME` gives the stage itself, to be passed to a later one."""

    def __init__(self, describe: Callable[[Any], Stage[T]]) -> None:
        self.describe, self.__doc__ = describe, describe.__doc__

    def __get__(self, owner: Any, _: type | None = None) -> T:
        return self if owner is None else getattr(owner.stage, self.describe.__name__).value  # type: ignore[return-value]


class _Stages:
    def __init__(self, owner: "HasStages") -> None:
        self._owner = owner

    def __getattr__(self, name: str) -> Stage[Any]:
        known = vars(self._owner).setdefault("_stages", {})
        if name not in known:
            known[name] = getattr(type(self._owner), name).describe(self._owner)
        return known[name]


class HasStages:
    """Base of the classes that have `staged` attributes."""

    @property
    def stage(self) -> _Stages:
        return _Stages(self)


def _same(value: T) -> T:
    return value


def _attribute(value: object, path: str) -> Any:
    return attrgetter(path)(value)


def _path_of(function: Any) -> str:
    name, bound_to = getattr(function, "__qualname__", "<"), getattr(function, "__self__", type)
    if "<" in name or not isinstance(bound_to, type):
        raise TypeError(f"{function!r} could read what is not in its key. Use a plain function.")
    owner = "" if bound_to is type else f" of {bound_to.__qualname__}"  # which may be a subclass
    return f"{function.__module__}.{name}{owner}"


def _described(value: Any) -> object:
    """Return nested lists of plain values, whose repr tells `value` from every other."""
    if value is None or isinstance(value, str | int | float | np.generic):
        return value
    if isinstance(value, Keyed):
        return type(value).__name__, value.key
    if isinstance(value, list | tuple):
        return list(map(_described, value))
    if isinstance(value, Mapping):
        return {name: _described(item) for name, item in value.items()}
    if is_dataclass(value) and value.__dataclass_params__.frozen:  # type: ignore[union-attr]
        return type(value).__name__, [_described(getattr(value, f.name)) for f in fields(value)]
    raise TypeError(f"A {type(value).__name__} cannot be part of a key. Pass its stage instead.")


def _resolved(value: Any) -> Any:
    if isinstance(value, Stage):
        return value.value
    if type(value) in (list, tuple):
        return type(value)(map(_resolved, value))
    if type(value) is dict:
        return {name: _resolved(item) for name, item in value.items()}
    return value
