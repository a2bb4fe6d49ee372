"""A response typed as a formula. It is parsed into a tree of allowed parts, never run as Python."""

import ast
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.distributions.base import NormalMap
from engine.errors import InputError, Note
from engine.numerics import GRAVITY, Array
from engine.response.base import Response, SeaStates
from engine.response.short_term import Certain, Lasting
from engine.response.spectra import STANDARD_GAMMA, period_ratio
from engine.variables import PERIODS

_LONGEST, _MOST_PARTS = 400, 200
_SCATTER_HOURS = 3.0
_CONSTANTS = {"g": GRAVITY, "pi": np.pi}
_OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_NUMPY_NAMES = ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "tanh", "abs")
_FUNCTIONS: dict[str, Any] = {name: getattr(np, name) for name in _NUMPY_NAMES}
_FUNCTIONS |= {"ln": np.log, "min": np.minimum, "max": np.maximum}

# A number, a variable's name, or a NumPy function with its arguments.
Tree = float | str | tuple[Any, ...]


def _refuse(problem: str) -> InputError:
    return InputError(
        f"{problem} A formula may contain numbers, variables such as hs and tp, + − * / ^, g, pi, "
        f"and {', '.join(_FUNCTIONS)}.",
        about="formula",
    )


def parse(text: str) -> Tree:
    if len(text) > _LONGEST:
        raise _refuse(f"The formula is over {_LONGEST} characters long.")
    source = " ".join(text.lower().split()).replace("^", "**").replace("−", "-")
    try:
        with warnings.catch_warnings(action="ignore"):
            top = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        raise _refuse("The formula cannot be read: check its brackets and operators.") from None
    if sum(isinstance(node, ast.expr) for node in ast.walk(top)) > _MOST_PARTS:
        raise _refuse(f"The formula has more than {_MOST_PARTS} terms and operators.")
    return _tree(top, source)


def _tree(node: ast.expr, source: str) -> Tree:
    match node:
        case ast.Constant(int() | float() as value) if abs(value) < 1e300:
            return float(value)
        case ast.Name(name):
            return _CONSTANTS.get(name, name)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)], _tree(left, source), _tree(right, source)
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)], _tree(operand, source)
        case ast.Call(ast.Name(name), arguments, []) if name in _FUNCTIONS:
            if len(arguments) != _FUNCTIONS[name].nin:
                raise _refuse(f"{name} takes {_FUNCTIONS[name].nin} argument(s).")
            return _FUNCTIONS[name], *(_tree(argument, source) for argument in arguments)
    raise _refuse(f"“{(ast.get_source_segment(source, node) or source)[:40]}” is not allowed.")


def _value(tree: Tree, look_up: Callable[[str], Array]) -> Any:
    if isinstance(tree, tuple):
        return tree[0](*(_value(part, look_up) for part in tree[1:]))
    return look_up(tree) if isinstance(tree, str) else tree


def _names(tree: Tree) -> set[str]:
    if isinstance(tree, tuple):
        return set().union(*map(_names, tree[1:]))
    return {tree} if isinstance(tree, str) else set()


@dataclass(frozen=True)
class _Scattered(NormalMap):
    """A lognormal distribution about a median of either sign."""

    median: Array
    sigma: float

    def from_normal(self, u: Any) -> Array:
        return self.median * np.exp(np.sign(self.median) * self.sigma * u)

    def to_normal(self, x: Any) -> Array:
        with np.errstate(all="ignore"):
            score = np.sign(self.median) * np.log(x / self.median) / self.sigma
        return np.where(x * self.median > 0, score, Certain(self.median).to_normal(x))


def with_scatter(median: Array, scatter: float, times: float) -> NormalMap:
    """Return a lognormal maximum of log deviation `scatter`, over `times` the median's duration."""
    return Lasting(_Scattered(median, scatter), times) if scatter else Certain(median)


DETERMINISTIC = Note(
    "The response has no short-term variability, so its long-term level depends on the sea-state "
    "duration just as Hs does."
)


@dataclass(frozen=True)
class Formula(Response):
    """A typed formula. With `scatter`, it is the median of the 3-hour maximum."""

    label: str
    unit: str
    tree: Tree
    scatter: float

    @classmethod
    def parse(cls, text: str, *, scatter: float = 0.0, unit: str = "") -> "Formula":
        return cls(" ".join(text.split()), unit or "-", parse(text), scatter)

    def short_term(self, states: SeaStates) -> NormalMap:
        known = {
            re.sub(r"\W+", "_", key.lower()).strip("_"): value
            for key, value in states.values.items()
        }

        def look_up(name: str) -> Array:
            if name in known:
                return np.asarray(known[name], dtype=float)
            if name in PERIODS:
                return states.tp() * period_ratio(name, STANDARD_GAMMA)
            raise InputError(
                f"The model has no variable “{name}”, only {', '.join(known)}. Add it to the "
                "model's variables, or correct the formula.",
                about="formula",
            )

        with np.errstate(all="ignore"):
            median = _value(self.tree, look_up) + 0 * states.hs
        median = np.where(np.isfinite(median), median, np.nan)
        return with_scatter(median, self.scatter, states.hours / _SCATTER_HOURS)

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        notes = []
        for name in sorted(_names(self.tree).intersection(PERIODS) - set(states.values)):
            own = states.period_kind
            ratio = period_ratio(name, STANDARD_GAMMA) / period_ratio(own, STANDARD_GAMMA)
            text = f"{name} is taken as {ratio:.4f} {own} (JONSWAP, gamma = {STANDARD_GAMMA})."
            notes.append(Note(text))
        return tuple(notes) if self.scatter else (*notes, DETERMINISTIC)
