"""A response from the user's own model tests or simulations, one row per sea state."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.distributions.base import NormalMap
from engine.errors import InputError, Note, caution, counted
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.records.reading.columns.names import meaning
from engine.records.reading.columns.units import factor, unit_in
from engine.records.reading.formats.sheet import Column, Sheet, to_number
from engine.records.reading.formats.unpack import Content
from engine.records.reading.reader import read_sheet
from engine.response.base import Response, SeaStates
from engine.response.formula import DETERMINISTIC, with_scatter
from engine.response.short_term import (
    ExtremeValue,
    Lasting,
    gumbel_by_moments,
    hermite_maximum,
    require_hermite,
)
from engine.response.spectra import STANDARD_GAMMA, period_ratio
from engine.response.surface import Surface, fit_surface
from engine.variables import PERIODS, variable

_MOST_STATES = 600
_LARGEST = 1e30
_HEADINGS = {
    "value": r"value|response|median|load|offset|motion|force",
    "location": r"(gumbel|gev)? ?(location|loc|mode|mpm)",
    "scale": r"(gumbel|gev)? ?scale",
    "shape": r"(gev)? ?(shape|xi)",
    "mean": r"mean",
    "sd": r"sd|std|stdev|sigma|standard deviation",
    "skewness": r"skew(ness)?",
    "kurtosis": r"kurt(osis)?",
    "rate": r"(crossing )?rate|f0|nu0",
    "maxima": r"(max|maximum|maxima) ?\d*|(seed|run) ?\d+",
}
_KINDS = {
    "moments": ("mean", "sd", "skewness", "kurtosis", "rate"),
    "GEV": ("location", "scale", "shape"),
    "Gumbel": ("location", "scale"),
    "maxima": ("maxima",),
    "value": ("value",),
}
_SHAPES = ("shape", "skewness", "kurtosis", "spread")
_INPUTS = ("hs", *PERIODS, "wind_speed", "current", "water_level")
_ERROR_CELL = r"#(?:DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!|SPILL!|N/A)"


@dataclass(frozen=True)
class Runs:
    """A table of runs. `states` has one column per key of `variables`. `values` holds the columns
    of each role; only maxima have several."""

    variables: tuple[str, ...]
    states: Array
    values: Mapping[str, Array]
    unit: str


def read_runs(content: Content, about: str) -> Runs:
    try:
        sheet = read_sheet(content)
        _require_every_row(content, sheet)
        columns = _without_thousands(sheet)
    except InputError as error:
        raise InputError(str(error), about=about) from None
    inputs: dict[str, Array] = {}
    outputs: dict[str, list[Column]] = {}
    for column in columns:
        bare = " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*|#\d+$", "", column.name.lower())))
        role = next((r for r, pattern in _HEADINGS.items() if re.fullmatch(pattern, bare)), None)
        if role or meaning(column.name).role in _INPUTS:
            _require_no_error_cell(column, role, content.name, about)
        if role:
            outputs.setdefault(role, []).append(column)
        elif (key := meaning(column.name).role) in _INPUTS:
            to_si = factor(key, unit_in(f"{column.name} ({column.unit})", key))
            inputs.setdefault(key, column.numbers * to_si)
    if "hs" not in inputs or not outputs:
        raise InputError(
            f"{content.name} needs a column Hs, usually a period (Tp or Tz), and then one of: "
            "value; location and scale, with shape for a GEV; mean, sd, skewness, kurtosis and "
            "rate; or max1, max2 and so on.",
            about=about,
        )
    periods = [key for key in PERIODS if key in inputs]
    keys = ("hs", *periods[:1], *(key for key in inputs if key not in ("hs", *PERIODS)))
    states = np.column_stack([inputs[key] for key in keys])
    values = {role: np.column_stack([c.numbers for c in group]) for role, group in outputs.items()}
    filled = np.isfinite(np.column_stack([states, *values.values()])).any(axis=1)
    any_sign = [not variable(key).positive or key == "current" for key in keys]
    valid = (np.isfinite(states) & ((states > 0) | any_sign)).all(axis=1)
    if not valid[filled].all():
        row = np.argmax(filled & ~valid) + 1
        raise InputError(f"Row {row} of {content.name} has no valid sea state.", about=about)
    huge = (np.abs(np.column_stack([states, *values.values()])) >= _LARGEST).any(axis=1)
    if huge.any():
        raise InputError(
            f"Row {huge.argmax() + 1} of {content.name} has an unrealistically large number. "
            "Correct or remove it.",
            about=about,
        )
    first = next(outputs[role][0] for role in _HEADINGS if role in outputs)
    unit = re.search(r"[(\[](.{1,12}?)[)\]]", first.name)
    values = {role: numbers[filled] for role, numbers in values.items()}
    return Runs(keys, states[filled], values, unit[1] if unit else first.unit)


def _require_every_row(content: Content, sheet: Sheet) -> None:
    """Refuse a table with unreadable rows, since a dropped run may be the one that governs."""
    # A line that starts with an error cell would pass for a comment.
    if found := re.search(rf'(?m)^[ "]*({_ERROR_CELL})'.encode(), content.data):
        line = content.data.count(b"\n", 0, found.start()) + 1
        raise InputError(
            f"Line {line} of {content.name} has the error {found[1].decode()}. Correct or remove "
            "it."
        )
    if sheet.malformed:
        raise InputError(
            f"In {content.name}, the cells of {counted(sheet.malformed, 'row')} do not line up "
            "with the headings. Correct them, and write numbers without thousands separators."
        )


def _require_no_error_cell(column: Column, role: str | None, name: str, about: str) -> None:
    if not column.is_text:
        return
    cells, index = column.distinct()
    for k, cell in enumerate(cells):
        # Sea states may have different numbers of seeds.
        if re.fullmatch(_ERROR_CELL, cell) and (role, cell) != ("maxima", "#N/A"):
            raise InputError(
                f"Row {np.argmax(index == k) + 1} of {name} has the error {cell} under "
                f"“{column.name}”. Correct or remove it.",
                about=about,
            )


def _without_thousands(sheet: Sheet) -> list[Column]:
    """Return the columns with thousands separators parsed, as in 1,180.99. The decimal mark of the
    other cells decides whether 1,180 is about a thousand or about one."""
    texts = [column.distinct()[0] if column.is_text else [] for column in sheet.columns]
    either = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
    decimal = re.compile(r"[+-]?(?:\d*|\d{1,3}(?:([., '’])\d{3})+)(?!\1)([.,])\d+")
    plain = (cell for cells in texts for cell in cells if not either.fullmatch(cell))
    marks = {found[2] for cell in plain if (found := decimal.fullmatch(cell))}
    if not marks and any(
        cell.count(",") > 1 for cells in texts for cell in cells if cell[-1:].isdecimal()
    ):
        marks = {"."}
    separators = " '’\u202f" + {".": ",", ",": "."}.get("".join(marks), "")
    grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}([{separators}])\d{{3}}(\1\d{{3}})*([.,]\d+)?")

    def number(cell: str) -> float:
        found = grouped.fullmatch(cell)
        return to_number(cell.replace(found[1], "") if found else cell)

    columns = []
    for column, cells in zip(sheet.columns, texts, strict=True):
        doubtful = [cell for cell in cells if "," in cell and either.fullmatch(cell)]
        if doubtful and len(marks) != 1 and any(re.fullmatch(r"\d{3}", cell) for cell in cells):
            raise InputError(
                f"The comma of {doubtful[0]} in {sheet.name} may mark thousands or decimals. "
                "Write the numbers without thousands separators."
            )
        if any(map(grouped.fullmatch, cells)):
            column.numbers = np.array([number(cell) for cell in cells])[column.distinct()[1]]
        columns.append(column)
    return columns


def maxima_by_state(runs: Runs) -> tuple[Array, Array, Array, Array]:
    """Return the distinct sea states, and the count, mean and deviation of their maxima. Seeds may
    be in columns or in repeated rows."""
    states, member = np.unique(runs.states, axis=0, return_inverse=True)
    known = np.isfinite(runs.values["maxima"])
    maxima = runs.values["maxima"][known]
    member = np.broadcast_to(member.reshape(-1, 1), known.shape)[known]
    count = np.bincount(member, minlength=len(states))
    mean = np.bincount(member, maxima, len(states)) / np.maximum(count, 1)
    squares = np.bincount(member, (maxima - mean[member]) ** 2, len(states))
    sd = np.sqrt(squares / np.maximum(count - 1, 1))
    return states[count > 0], count[count > 0], mean[count > 0], sd[count > 0]


@dataclass(frozen=True)
class _Fitted:
    """One quantity's surface: fitted in logs if it is positive, and clipped to `limits`."""

    surface: Surface
    logged: bool
    limits: tuple[float, float]

    def __call__(self, x: Array) -> Array:
        value = self.surface(x)
        return np.clip(np.exp(np.minimum(value, 200)) if self.logged else value, *self.limits)


@dataclass(frozen=True)
class MeasuredResponse(Response):
    """Response surfaces through the user's runs, whose maxima are over `hours`. `observed` is the
    leading quantity at each tested sea state, and `predicted` its leave-one-out prediction."""

    label: str
    unit: str
    kind: str
    variables: tuple[str, ...]
    tested: Array
    surfaces: Mapping[str, _Fitted]
    observed: Array
    predicted: Array
    hours: float
    scatter: float

    @classmethod
    def from_file(
        cls, content: Content, *, hours: float = 3.0, scatter: float = 0.0, unit: str = ""
    ) -> "MeasuredResponse":
        runs = read_runs(content, "table")
        kind, states, given = _quantities(runs, content.name)
        if not states.shape[1] + 3 <= len(states) <= _MOST_STATES:
            raise InputError(
                f"{content.name} has {len(states)} sea states. A response surface needs "
                f"{states.shape[1] + 3} to {_MOST_STATES}.",
                about="table",
            )
        x = _coordinates(runs.variables, states)
        if np.linalg.matrix_rank(x - x.mean(axis=0), tol=1e-3) < x.shape[1]:
            raise InputError(
                f"The sea states of {content.name} lie on one line, so no surface can be fitted. "
                "Vary each variable, or remove the column that does not vary.",
                about="table",
            )
        surfaces = {}
        for name, values in given.items():
            logged = name not in _SHAPES and bool(values.min() > 0)
            limits = (values.min(), values.max()) if name in _SHAPES else (-np.inf, np.inf)
            surface = fit_surface(x, np.log(values) if logged else values)
            surfaces[name] = _Fitted(surface, logged, limits)
        leading = "sd" if kind == "moments" else next(iter(given))
        observed, misses = given[leading], surfaces[leading].surface.residuals
        predicted = observed / np.exp(misses) if surfaces[leading].logged else observed - misses
        label = f"{content.name} ({kind})"
        unit = unit or runs.unit or "-"
        return cls(
            label, unit, kind, runs.variables, states, surfaces, observed, predicted, hours, scatter
        )

    def inputs(self, states: SeaStates) -> Array:
        """The sea states in the table's own variables."""
        if missing := [k for k in self.variables if k not in states.values and k not in PERIODS]:
            text = f"The table depends on {variable(missing[0]).name}."
            raise InputError(f"{text} Add that to the model's variables.", about="table")
        columns = [
            states.values[k]
            if k in states.values
            else states.tp() * period_ratio(k, STANDARD_GAMMA)
            for k in self.variables
        ]
        return np.stack(np.broadcast_arrays(*columns), axis=-1)

    def short_term(self, states: SeaStates) -> NormalMap:
        x = _coordinates(self.variables, self.inputs(states))
        fitted = {name: surface(x) for name, surface in self.surfaces.items()}
        times = states.hours / self.hours
        if self.kind == "value":
            return with_scatter(fitted["value"], self.scatter, times)
        if self.kind == "moments":
            mean, sd, skewness, kurtosis, rate = (fitted[name] for name in _KINDS["moments"])
            # Between valid rows the surfaces can stray just outside the model's range.
            excess = kurtosis - 3
            most = np.sqrt(np.where(excess >= 0, 2 / 3 * excess, -4.5 * excess * (1 + excess / 8)))
            skewness = np.clip(skewness, -most, most)
            return hermite_maximum(mean, sd, skewness, kurtosis, rate * states.seconds)
        if self.kind == "maxima":
            sd = np.maximum(fitted["spread"], 1e-6) * fitted["mean"]
            return Lasting(gumbel_by_moments(fitted["mean"], sd), times)
        return Lasting(ExtremeValue(**fitted), times)

    def extrapolates(self, states: SeaStates) -> Array:
        """Return a mask of the sea states outside the convex hull of the tested ones."""
        from scipy.spatial import ConvexHull

        x, size = self.inputs(states), np.ptp(self.tested, axis=0)
        if len(self.variables) == 1:
            return (x[..., 0] < self.tested.min()) | (x[..., 0] > self.tested.max())
        faces = ConvexHull(self.tested / size, qhull_options="QJ").equations
        return ((x / size) @ faces[:, :-1].T + faces[:, -1]).max(axis=-1) > 0.01

    def outline(self, model: JointModel) -> tuple[Array, Array] | None:
        """The tested sea states and their hull, on the model's first two variables."""
        from scipy.spatial import ConvexHull

        key = model.variables[1].key
        own = SeaStates(dict(zip(self.variables, self.tested.T, strict=True)))
        second = own.values.get(key)
        if second is None and key in PERIODS and set(PERIODS) & set(self.variables):
            second = own.tp() * period_ratio(key, STANDARD_GAMMA)
        if second is None:
            return None
        points = np.column_stack([own.hs, second])
        return points, points[ConvexHull(points, qhull_options="QJ").vertices]

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        error = np.sqrt(np.mean((self.predicted - self.observed) ** 2) / np.mean(self.observed**2))
        text = (
            f"The response surface has a leave-one-out error of {100 * error:.1f} % over its "
            f"{len(self.tested)} sea states."
        )
        poor = caution(f"{text} This is a poor fit: add sea states or seeds.")
        notes = [Note(text) if error < 0.1 else poor]
        if (outside := self.extrapolates(states)).any():
            heights = ", ".join(f"{hs:.3g} m" for hs in np.atleast_1d(states.hs[outside]))
            text = f"The design sea state at Hs = {heights} lies outside the tested range"
            notes.append(caution(f"{text}, so its response is extrapolated."))
        if any(key in PERIODS and key not in states.values for key in self.variables):
            text = "The model's period is converted to the table's through a JONSWAP spectrum"
            notes.append(Note(f"{text} with gamma = {STANDARD_GAMMA}."))
        if self.kind == "value" and not self.scatter:
            notes.append(DETERMINISTIC)
        return tuple(notes)


def _coordinates(variables: tuple[str, ...], states: Array) -> Array:
    logged = np.array([key == "hs" or key in PERIODS for key in variables])
    return np.where(logged, np.log(np.maximum(states, 1e-6)), states)


def _quantities(runs: Runs, name: str) -> tuple[str, Array, dict[str, Array]]:
    """Return the kind of table, its sea states, and the quantities to fit surfaces to."""
    present = set(runs.values)
    kind = next((kind for kind, roles in _KINDS.items() if set(roles) <= present), None)
    if kind is None:
        nearest = max(_KINDS.values(), key=lambda roles: len(set(roles) & present) / len(roles))
        lacking = ", ".join(role for role in nearest if role not in runs.values)
        raise InputError(f"{name} lacks the column {lacking}.", about="table")
    if kind == "maxima":
        states, count, mean, sd = maxima_by_state(runs)
        if not len(states) or count.min() < 3 or mean.min() <= 0:
            text = f"Each sea state of {name} needs three or more maxima, above zero."
            raise InputError(text, about="table")
        # The deviation of a few seeds is low on average; 0.4 / (n - 1) is a rough correction.
        return kind, states, {"mean": mean, "spread": sd / mean * (1 + 0.4 / (count - 1))}
    given = {role: runs.values[role][:, 0] for role in _KINDS[kind]}
    for role, values in given.items():
        bad = ~np.isfinite(values) | ((values <= 0) & (role in ("scale", "sd", "rate")))
        if bad.any():
            row = bad.argmax() + 1
            raise InputError(f"Row {row} of {name} has no valid {role}.", about="table")
    if kind == "moments":
        require_hermite(
            given["skewness"], given["kurtosis"], lambda i: f"row {i + 1} of {name}", "table"
        )
    return kind, runs.states, given
