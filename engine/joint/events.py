"""Select the sea states of a record that a model is fitted to, and their annual rate."""

from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError, Note, caution
from engine.extremes.find_storms import Years, automatic_threshold, largest_by_year, storm_peaks
from engine.joint.population import POPULATIONS, Population, PopulationSpec
from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.record import LONGEST_STEP, Record
from engine.variables import Variable, variable

# The fewest events, by judgement: a few per parameter, and more where neighbours are correlated.
_FEWEST = {"all": 200, "above": 50, "storms": 20, "annual": 10}
_MOST_VARIABLES = 5


@dataclass(frozen=True)
class Events:
    """The rows to fit, with one column of `points` per variable. No Hs is below `floor`. Each row
    covers `row_hours` of a storm, which sets the serial dependence of neighbours."""

    variables: tuple[Variable, ...]
    points: Array
    time: Array | None
    population: Population
    floor: float
    row_hours: float
    notes: tuple[Note, ...] = ()

    @property
    def years(self) -> float:
        """The observed time, which does not depend on the duration given to a sea state."""
        per_event = 1 if self.population.peaks else self.row_hours / self.population.hours
        return len(self.points) * per_event / self.population.events_per_year

    def take(self, rows: Array) -> "Events":
        time = None if self.time is None else self.time[rows]
        return replace(self, points=self.points[rows], time=time, notes=())


def variables_of(keys: tuple[str, ...]) -> tuple[Variable, ...]:
    """Return Hs and the named variables."""
    keys = tuple(dict.fromkeys(("hs", *keys)))
    if not 2 <= len(keys) <= _MOST_VARIABLES or any(key.endswith("direction") for key in keys):
        raise InputError(
            f"Choose 1 to {_MOST_VARIABLES - 1} variables besides Hs. A direction cannot be one: "
            "filter by sector instead.",
            about="variables",
        )
    return tuple(map(variable, keys))


def select_events(
    record: Record,
    spec: PopulationSpec,
    *,
    variables: tuple[str, ...] = (),
    hours: float | None = None,
) -> Events:
    """Select the events. `variables` default to the record's period, and `hours` to its step."""
    if not isinstance(record, Record):
        raise InputError("Read the data with read_record first, and pass that record.")
    if not variables and record.period_kind is None and record.listing:
        raise InputError(
            "This list has no wave period, which a contour needs. Its return values are on the "
            "Extremes page. For a contour, add each row's period, or give a time series.",
            about="source",
        )
    if not variables and record.period_kind is None:
        raise InputError(
            "The record has no wave period. Choose its column on the Data page, or pair Hs with "
            "another variable (--variables wind_speed).",
            about="variables",
        )
    chosen = variables_of(variables or (record.period_kind or "",))
    if not (step := record.hours or hours):
        raise InputError(
            "This record has no times. Give the duration of one sea state in hours (--duration).",
            about="hours",
        )
    listed = step > LONGEST_STEP
    hours = hours or (3.0 if listed else step)
    rows, floor, label, notes = _rows(record, spec, step)
    peaks = listed or spec.kind in ("storms", "annual")
    rate = len(rows) / len(record) * record.share * HOURS_PER_YEAR / (step if peaks else hours)
    label = "listed events" if listed and spec.kind == "all" else label
    label = ", ".join(filter(None, [label, record.selection]))
    population = Population(label, 1.0 if spec.kind == "annual" else rate, hours, peaks, spec)
    if not peaks and hours != step:
        notes.append(
            Note(
                f"The record's {step:.3g}-hour values are taken as {hours:g}-hour sea states, not "
                "averaged."
            )
        )

    points = np.column_stack([record[v.key][rows] for v in chosen])
    whole = np.isfinite(points).all(axis=1) & (points[:, 0] > 0)
    if not whole.all():
        text = (
            f"{(~whole).sum():,} of {len(rows):,} events lack a variable, and are left out of the "
            "fit."
        )
        lost_top = not whole[points[:, 0].argmax()]
        notes.append(caution(f"{text} The highest Hs is among them.") if lost_top else Note(text))
    points, rows = points[whole], rows[whole]
    if len(rows) < (fewest := _FEWEST["storms" if listed else spec.kind]):
        advice = "Widen the filter" if record.whole else "Add more data"
        advice += ", or lower the threshold" if floor else ""
        subject = "The filtered record" if record.whole else "The record"
        what = "sea states" if spec.kind == "all" else f"events ({label})"
        raise InputError(
            f"{subject} has {len(rows)} {what}, and a fit needs at least {fewest}. {advice}.",
            about={"all": "source", "annual": "population"}.get(spec.kind, "threshold"),
        )
    for column, of in zip(points.T, chosen, strict=True):
        _require_spread(column, of)
        if of.positive:  # a calm is recorded as 0, which has no log
            column[column <= 0] = column[column > 0].min() / 2
    time = None if record.time is None else record.time[rows]
    row_hours = LONGEST_STEP if peaks else step
    return Events(chosen, points, time, population, floor, row_hours, tuple(notes))


def _require_spread(values: Array, of: Variable) -> None:
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9])
    if low == high or (of.positive and middle <= 0):
        where = "every row" if np.ptp(values) == 0 else "most rows"
        raise InputError(
            f"{of.symbol} is {middle:g} in {where}, so it has no distribution to fit. Check that "
            "the right column was read.",
            about="source",
        )


def _rows(
    record: Record, spec: PopulationSpec, step: float
) -> tuple[Array, float, str, list[Note]]:
    """The population's rows, its least Hs, its name, and notes."""
    hs, threshold = record.hs, spec.threshold
    if spec.kind == "all":
        return np.arange(len(hs)), 0.0, "all sea states", []
    if spec.kind == "above":
        threshold = round(float(np.quantile(hs, 0.9)), 1) if threshold is None else threshold
        return np.flatnonzero(hs > threshold), threshold, f"sea states above {threshold:g} m", []
    time = record.times(f"A population of {POPULATIONS[spec.kind].lower()}", "population")
    if spec.kind == "storms":
        if threshold is None:
            threshold = automatic_threshold(
                time, hs, record.observed_years or 0, spec.separation_hours
            )
        rows = storm_peaks(time, hs, threshold, spec.separation_hours)
        return rows, threshold, f"storm peaks above {threshold:g} m", []
    years = Years.from_times(time, step / record.share)
    rows = largest_by_year(time, hs, years, 1, spec.separation_hours)[:, 0]
    thin = ", ".join(map(str, years.thin))
    notes = [Note(f"Left out for too little data: {thin}.")] if thin else []
    return rows[rows >= 0], 0.0, "annual maxima", notes
