"""The linear response of a diffraction result, at any of its headings."""

from dataclasses import dataclass, replace

import numpy as np

from engine.distributions.base import NormalMap
from engine.errors import InputError, Note, caution, unsound
from engine.hydro.curves import Curves, at_heading
from engine.numerics import Array
from engine.response.base import SeaStates
from engine.response.linear import LinearResponse, log_moments
from engine.response.resolution import coarse_rao
from engine.response.short_term import shifted
from engine.response.spectra import OMEGA, WIDTHS, SpectralTable, Spectrum, cell_means
from engine.response.spreading import Spreading, widest_gap

# Shares that may lie beyond an RAO's range without a caution. Chosen by judgement.
_MOST_VARIANCE_LOST, _MOST_ENERGY_BEYOND = 0.02, 0.1
_NOISE = 1e-5  # relative size of the rounding left where symmetry cancels a motion
_WIDEST_GAP = 46.0  # degrees; headings further apart say nothing of those between them
# Storm seas from steep to long, to choose a heading where no site is known.
ANY_STORM = SeaStates(
    {"hs": np.array([6.0, 10, 13, 14, 12]), "tp": np.array([8.0, 11, 14, 16, 19])}
)


@dataclass(frozen=True)
class ByHeading:
    """An RAO at all headings: its `gains`, and a table of ln m0 at each, then ln m2 at each."""

    curves: Curves
    spectrum: Spectrum
    spreading: Spreading | None
    gains: Array
    table: SpectralTable

    @classmethod
    def from_curves(
        cls, curves: Curves, spectrum: Spectrum, spreading: Spreading | None
    ) -> "ByHeading":
        gains = cell_means(lambda omega: curves.amplitudes(omega) ** 2)
        rates = gains * curves.encounter(OMEGA) ** 2
        if spreading:
            require_all_round(curves, "Short-crested seas need", "short_crested")
            weights = spreading.weights(curves.file.travel)
            gains, rates = weights @ gains, weights @ rates
        return cls(curves, spectrum, spreading, gains, log_moments(spectrum, [*gains, *rates]))

    @property
    def headings(self) -> Array:
        return self.curves.file.headings

    def moments(self, states: SeaStates) -> tuple[Array, Array]:
        """The zeroth and second spectral moments, with the heading along a new first axis."""
        tp = states.tp(self.spectrum.conversion_gamma)
        m0, m2 = np.split(np.maximum(np.exp(self.table(states.hs, tp)) * states.hs**2, 1e-200), 2)
        return m0, m2

    def worst_in_any_storm(self) -> int:
        return first_highest(self.moments(ANY_STORM)[0].max(axis=1))


def first_highest(values: Array) -> int:
    """Return the index of the maximum, or of the first among headings equal by symmetry."""
    return int(np.argmax(values >= values.max() - 1e-4 * abs(values.max())))


def require_all_round(curves: Curves, who_needs: str, about: str) -> None:
    file = curves.file
    if np.isnan(file.travel).any() or widest_gap(file.travel) > _WIDEST_GAP:
        has = "states none" if np.isnan(file.travel).any() else "has too few"
        raise InputError(
            f"{who_needs} headings from head to following seas, at most 45° apart, and "
            f"{file.name} {has}.",
            about=about,
        )


@dataclass(frozen=True, kw_only=True)
class RaoResponse(LinearResponse):
    """An RAO's response at the heading `index`. `is_open` is True if the user gave no heading, so
    the governing one is used. With a `bearing`, each storm comes from its own direction."""

    every: ByHeading
    index: int
    is_open: bool
    bearing: float | None
    remarks: tuple[Note, ...]

    @classmethod
    def at(
        cls,
        every: ByHeading,
        index: int | None,
        *,
        unit: str = "",
        bearing: float | None = None,
        remarks: tuple[Note, ...] = (),
    ) -> "RaoResponse":
        if bearing is not None:
            require_all_round(every.curves, "A bearing needs", "bearing")
        response = cls(
            label="",
            unit=unit or every.curves.unit,
            spectrum=every.spectrum,
            gain=every.gains[0],
            table=every.table,
            every=every,
            index=0,
            is_open=index is None and len(every.headings) > 1,
            bearing=bearing,
            remarks=remarks,
        )
        return response.turned(every.worst_in_any_storm() if index is None else index)

    def turned(self, index: int) -> "RaoResponse":
        every, file = self.every, self.every.curves.file
        name = at_heading(every.curves.name, every.headings[index])
        if not 0 < every.gains[index].max() < 1e40:
            raise InputError(
                f"In {file.name}, {name} is zero or unrealistically large. Choose another mode or "
                "heading.",
                about="rao",
            )
        # A file may itself head its column "RAO", which the label should not repeat.
        if every.curves.combines or not every.curves.mode.name.startswith("RAO"):
            name = f"RAO, {name}"
        parts = [f"{name}{', governing heading' if self.is_open else ''}"]
        parts += [f"{file.speed:.3g} m/s forward speed"] if file.speed else []
        parts += [every.spectrum.label, *([every.spreading.label] if every.spreading else [])]
        parts += [] if self.bearing is None else [f"long-term with the bow to {self.bearing:g}°"]
        table = SpectralTable(every.table.values[..., [index, len(every.headings) + index]])
        return replace(
            self, label="; ".join(parts), gain=every.gains[index], table=table, index=index
        )

    @property
    def heading(self) -> float:
        return float(self.every.headings[self.index])

    @property
    def mean(self) -> float:
        """The magnitude of the still-water value, to which the waves add."""
        curves = self.every.curves
        return abs(curves.mode.mean) if curves.is_plain else 0.0

    @property
    def given(self) -> tuple[Array, Array]:
        """The file's frequencies, and the long-crested amplitudes at them."""
        curves = self.every.curves
        return curves.file.omega, curves.amplitudes(curves.file.omega)[self.index]

    def short_term(self, states: SeaStates) -> NormalMap:
        of_waves = super().short_term(states)
        return shifted(of_waves, np.array(self.mean)) if self.mean else of_waves

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        curves = self.every.curves
        notes = [*super().notes(states), *curves.file.notes, *self.remarks]
        largest = np.sqrt(self.gain.max())
        if largest < _NOISE * max(np.sqrt(self.every.gains.max()), 1):
            name = at_heading(curves.name, self.heading)
            text = f"The RAO ({name}) is only numerical noise: {largest:.1g} {self.unit}/m."
            return (
                *notes,
                unsound(f"{text} Choose another heading or mode.", remedy="worst-heading"),
            )
        if self.mean:
            text = f"The file's mean value of {curves.mode.mean:.4g} {self.unit} is included"
            notes.append(Note(f"{text}: levels are magnitudes, in the direction of that mean."))
        tp = states.tp(self.spectrum.conversion_gamma)
        density = self.spectrum.density(OMEGA, states.hs, tp).reshape(-1, len(OMEGA))
        doubts = self._cut_off(density * WIDTHS), coarse_rao(*self.given, density)
        return (*notes, *filter(None, doubts))

    def _cut_off(self, cells: Array) -> Note | None:
        omega, amplitudes = self.given
        beyond = (omega[0] > OMEGA) | (omega[-1] < OMEGA)
        # Estimate the variance lost if the RAO really stays at its end values, instead of zero.
        lost_gain = beyond * (self.gain == 0) * np.interp(OMEGA, omega, amplitudes) ** 2
        lost = (cells @ lost_gain / np.maximum(cells @ self.gain, 1e-100)).max()
        energy = (cells @ beyond / cells.sum(axis=-1)).max()
        if lost <= _MOST_VARIANCE_LOST and energy <= _MOST_ENERGY_BEYOND:
            return None
        is_relative = self.every.curves.quantity == "relative-wave"
        beyond_it = (
            "the body is assumed not to move in shorter waves"
            if is_relative
            else "is taken as zero outside that range"
        )
        return caution(
            f"The RAO covers {2 * np.pi / omega[-1]:.3g} to {2 * np.pi / omega[0]:.3g} s, and "
            f"{beyond_it}. Up to {100 * energy:.0f} % of the wave energy of a design sea "
            "state lies there, so the response may be too low. Extend the RAO."
        )
