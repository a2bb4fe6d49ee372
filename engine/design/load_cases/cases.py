"""Load cases: sea states with all that a time-domain simulation needs to know of them.

A heading is the direction that the waves travel towards, in degrees anticlockwise from the bow
seen from above: `TransferFile.travel`.
"""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from engine.design.load_cases.spec import LoadCaseSpec
from engine.errors import Note, caution
from engine.joint.peak_period import PeakPeriod
from engine.response.base import SeaStates
from engine.response.spectra import OMEGA, WIDTHS, Spectrum, varying_gamma
from engine.response.spreading import Spreading
from engine.steepness import is_beyond_limit
from engine.variables import PERIODS, variable

LARGEST_SEED = 2**31 - 1  # both simulators hold a seed in a signed 32-bit integer
HEADINGS = (
    "The heading is the direction that the waves travel towards, anticlockwise from the bow: 0° is "
    "following seas, 90° from starboard, 180° head seas and 270° from port."
)


@dataclass(frozen=True)
class Waves:
    """The waves of a load case. `gamma` is JONSWAP's, or None for the Torsethaugen spectrum."""

    hs: float
    tp: float
    gamma: float | None
    heading: float
    spreading: Spreading | None = None

    @property
    def spectrum(self) -> str:
        name = "Torsethaugen" if self.gamma is None else "JONSWAP"
        return f"{name}, {self.spreading.label}" if self.spreading else name

    def rounded(self) -> "Waves":
        """Round to the precision of the files. Sea states that round alike are one case."""
        hs, tp = round(self.hs, 2 if self.hs >= 1 else 3), round(self.tp, 2)
        gamma = None if self.gamma is None else round(float(self.gamma), 3)
        return Waves(hs, tp, gamma, round(float(self.heading) % 360, 2) % 360, self.spreading)

    def direction(self, bow: float) -> float:
        """Return the direction of travel in [0, 360), anticlockwise from X as `bow` is."""
        return round((self.heading + bow) % 360, 2) % 360

    def energy_outside(self, low: float, high: float) -> tuple[float, float]:
        """The shares of the variance below `low` and above `high`, which are in rad/s."""
        spectrum = Spectrum("jonswap", self.gamma) if self.gamma else Spectrum("torsethaugen")
        cells = spectrum.density(OMEGA, self.hs, self.tp) * WIDTHS
        below, within = np.interp([low, high], OMEGA + WIDTHS / 2, np.cumsum(cells) / cells.sum())
        return float(below), float(1 - within)


@dataclass(frozen=True)
class Candidate:
    """A sea state and its origin. One that the user typed in has no return period."""

    origin: str
    return_period: float | None
    waves: Waves
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class LoadCase:
    """A sea state to simulate. `return_period` is the longest among its origins."""

    name: str
    origins: tuple[str, ...]
    return_period: float | None
    waves: Waves
    hours: float
    seeds: tuple[int, ...]
    notes: tuple[Note, ...]


def waves_of(
    state: Mapping[str, float],
    relation: PeakPeriod | None,
    spec: LoadCaseSpec,
    spectrum: Spectrum | None = None,
) -> tuple[Waves, list[Note]]:
    """Return long-crested waves at the default heading, in a response's `spectrum` or else that of
    `spec`. `relation` is the record's conversion from the state's period to Tp."""
    states, hs = SeaStates(state, peak_period=relation), state["hs"]
    by_rule = spectrum.name == "jonswap-varying" if spectrum else spec.gamma_rule == "dnv"
    converted_by = spectrum.conversion_gamma if spectrum else spec.case_gamma
    if by_rule and not spectrum:
        converted_by = _consistent_gamma(states)
    tp = float(states.tp(converted_by))
    gamma = dnv_gamma(hs, tp) if by_rule else converted_by
    has_two_peaks = spectrum is not None and spectrum.name == "torsethaugen"
    notes = _about_state(state, tp, None if relation else converted_by)
    return Waves(hs, tp, None if has_two_peaks else gamma, spec.case_heading), notes


def dnv_gamma(hs: float, tp: float) -> float:
    return float(varying_gamma(np.asarray(hs), np.asarray(tp)))


def _consistent_gamma(states: SeaStates) -> float:
    """Iterate DNV's gamma and Tp, which need each other. Each round more than halves the error."""
    gamma = 1.0
    for _ in range(40):
        before, gamma = gamma, dnv_gamma(float(states.hs), float(states.tp(gamma)))
        if abs(gamma - before) < 1e-4:
            break
    return gamma


def _about_state(state: Mapping[str, float], tp: float, gamma: float | None) -> list[Note]:
    notes, kind = [], SeaStates(state).period_kind
    if kind != "tp":
        how = f"a JONSWAP spectrum with gamma {gamma:.3g}" if gamma else "the record's relation"
        given = f"{variable(kind).symbol} = {state[kind]:.2f} s"
        notes.append(Note(f"Tp is converted from {given} by {how}."))
    for key in (key for key in state if key != "hs" and key not in PERIODS):
        given = f"{variable(key).symbol} = {state[key]:.3g} {variable(key).unit}"
        notes.append(Note(f"It comes with {given}, which you must set in the simulator."))
    if is_beyond_limit(state if kind in ("tp", "tz") else {"hs": state["hs"], "tp": tp}):
        notes.append(caution("The sea state lies beyond the steepness limit."))
    return notes


def merged(
    candidates: Iterable[Candidate], *, hours: float, seeds: int, seed: int
) -> list[LoadCase]:
    """Return one load case for each distinct sea state, in order of first appearance."""
    groups: dict[Waves, list[Candidate]] = {}
    for candidate in candidates:
        waves = candidate.waves.rounded()
        groups.setdefault(waves, []).append(replace(candidate, waves=waves))
    taken: set[int] = set()
    digits = max(2, len(str(len(groups))))
    cases = []
    for number, (waves, group) in enumerate(groups.items(), 1):
        origins = tuple(dict.fromkeys(each.origin for each in group))
        longest = max((each.return_period for each in group if each.return_period), default=None)
        key = f"{seed} {waves.hs:g} {waves.tp:g} {waves.heading:g} {waves.gamma}"
        own = _seeds(key, seeds, taken)
        notes = tuple(dict.fromkeys(note for each in group for note in each.notes))
        cases.append(LoadCase(f"LC{number:0{digits}}", origins, longest, waves, hours, own, notes))
    return cases


def _seeds(key: str, wanted: int, taken: set[int]) -> tuple[int, ...]:
    """Return new seeds and add them to `taken`. They are hashed from the sea state, so that adding
    cases or seeds does not change the runs already done."""
    found: list[int] = []
    attempts = count()
    while len(found) < wanted:
        digest = hashlib.sha256(f"{key} {next(attempts)}".encode()).digest()
        if (seed := int.from_bytes(digest[:8]) % LARGEST_SEED + 1) not in taken:
            taken.add(seed)
            found.append(seed)
    return tuple(found)
