"""Simulated records, for the worked example and for testing the methods against a known truth."""

import numpy as np
from scipy.special import ndtr, ndtri

from engine.errors import Note
from engine.joint.model import JointModel
from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.record import Record

# Every constant here is chosen by judgement, to look like a North Sea record.
_SEASON = 0.65  # amplitude of the annual cycle, in normal score of Hs
_STORM_HOURS = 14.0
_PERIOD_HOURS = 8.0


def simulate_record(model: JointModel, *, years: float = 30, seed: int = 0) -> Record:
    """Simulate a record with rough winters, and storms that last a day or two.

    Args:
        model: The model that all sea states follow, in Hs and a period.
        years: The length of the record, in years.
        seed: The random seed.

    Returns:
        The record. Its directions and wind are plausible, but from no published model.
    """
    model = model.of_all_states
    rng = np.random.default_rng(seed)
    hours = model.population.hours
    elapsed = np.arange(round(years * HOURS_PER_YEAR / hours)) * hours

    def weather(memory: float) -> Array:
        return _smooth_noise(rng, len(elapsed), memory / hours)

    season = _SEASON * np.cos(2 * np.pi * (elapsed / 24 - 15) / 365.25)
    severity = _standardise(season + np.sqrt(1 - _SEASON**2 / 2) * weather(_STORM_HOURS))
    steepness = weather(_PERIOD_HOURS)
    hs, period = model.from_normal(np.column_stack([severity, steepness])).T
    direction = 265 + 15 * steepness + (30 + 60 * np.exp(-hs / 4)) * weather(_STORM_HOURS)
    wind = 4.3 * hs**0.65 * np.exp(0.45 * (0.5 * weather(4) - 0.6 * steepness) / np.sqrt(1 + hs))
    kind = model.variables[1].key
    return Record(
        time=np.datetime64("1991-01-01", "s") + np.round(elapsed * 3600).astype("timedelta64[s]"),
        columns={
            "hs": hs,
            kind: period,
            "direction": direction % 360,
            "wind_speed": wind,
            "wind_direction": (direction + 20 * weather(4)) % 360,
        },
        period_kind=kind,
        hours=hours,
        notes=(
            Note(f"Simulated data, not measurements: {years:g} years from {model.description}."),
        ),
    )


def _smooth_noise(rng: np.random.Generator, size: int, steps: float) -> Array:
    """A standard normal series whose correlation at lag k is near (1 + k/steps) exp(-k/steps)."""
    lags = np.arange(1, int(12 * steps) + 2) / steps
    kernel = lags * np.exp(-lags)
    noise = rng.standard_normal(size + len(kernel) - 1)
    return np.convolve(noise, kernel / np.linalg.norm(kernel), "valid")


def _standardise(severity: Array) -> Array:
    """Transform season plus weather to be exactly standard normal over a whole year."""
    grid = np.linspace(0, 8, 401)
    means = _SEASON * np.cos(2 * np.pi * np.arange(48) / 48)
    above = ndtr((means - grid[:, None]) / np.sqrt(1 - _SEASON**2 / 2)).mean(axis=1)
    return np.sign(severity) * np.interp(np.abs(severity), grid, -ndtri(above))
