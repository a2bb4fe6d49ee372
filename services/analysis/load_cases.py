"""The stages of a study from its sea states to one list of load cases."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.assessment.soundness import condemns
from engine.design.load_cases.cases import Candidate, LoadCase, Waves, merged, waves_of
from engine.design.load_cases.seastate_file import SeaStateFile
from engine.errors import InputError, Note, caution, counted
from engine.response.rao import RaoResponse
from engine.response.slow_drift import SlowDrift
from engine.response.spec import WithCrests, WithGamma, WithSpectrum
from engine.response.spectra import STANDARD_GAMMA, Spectrum
from engine.response.spreading import USUAL_POWERS, Spreading
from engine.variables import PERIODS
from services.analysis.checks import CheckedStages
from services.store import loans


@dataclass(frozen=True)
class OpenFastCases:
    """The cases that the user's file can take, each with what that file does to it."""

    file: SeaStateFile
    cases: list[LoadCase]
    notes: list[Note]

    @property
    def effects(self) -> list[LoadCase]:
        """The cases with only the notes that come from the file."""
        return [replace(case, notes=tuple(self.file.notes_on(case.waves))) for case in self.cases]


class LoadCaseStages:
    def __init__(self, analysis: CheckedStages) -> None:
        self.analysis, self.study = analysis, analysis.study
        self.spec = analysis.study.load_cases

    @property
    def hours(self) -> float:
        return self.spec.case_hours or self.analysis.model.population.hours

    @property
    def seconds(self) -> float:
        """The length of a whole run, with its build-up."""
        return round(self.spec.build_up + 3600 * self.hours, 3)

    @cached_property
    def cases(self) -> list[LoadCase]:
        candidates = (each for each in self._found if isinstance(each, Candidate))
        return merged(candidates, hours=self.hours, seeds=self.spec.seeds, seed=self.study.seed)

    @property
    def left_out(self) -> list[Note]:
        """Each sea state that was asked for and is not among the cases, and why."""
        return list(dict.fromkeys(each for each in self._found if isinstance(each, Note)))

    @cached_property
    def notes(self) -> list[Note]:
        """The notes on the whole list. Each case has its own as well."""
        spec, own = self.spec, self.analysis.model.population.hours
        notes = list(self.left_out)
        if any(case.return_period for case in self.cases):
            notes += [note for note in self.analysis.curve_notes if note.severity == "caution"]
            if not math.isclose(self.hours, own):
                text = (
                    f"The cases last {self.hours:g} h, but the contours are for sea states of "
                    f"{own:g} h. Convert the simulated maxima to that duration."
                )
                notes.append(caution(text))
            if spec.seeds * (1 - self.study.fractile) < 1 - 1e-9:
                text = (
                    f"With {counted(spec.seeds, 'seed')}, the {100 * self.study.fractile:.4g} % "
                    "fractile lies beyond the simulated maxima. Fit a distribution, or add seeds."
                )
                notes.append(caution(text))
        gamma = "from DNV's rule" if spec.gamma_rule == "dnv" else f"{spec.case_gamma:g}"
        text = (
            "A design sea state has the spectrum and heading of its response. Where there are "
            f"none, gamma is {gamma} and the heading is {spec.case_heading % 360:g}°."
        )
        return [*notes, Note(text)]

    def require_cases(self) -> None:
        if not self.cases:
            why = " ".join(note.text for note in self.left_out) or (
                "Choose a response (--response NAME), ask for sea states along the contours "
                "(--sea-states N), or mark your own on the Contours page."
            )
            raise InputError(f"There are no load cases. {why}")

    @cached_property
    def openfast(self) -> OpenFastCases:
        if not self.spec.openfast:
            text = (
                "Add your own SeaState input file (--openfast FILE), to be patched for each case."
            )
            raise InputError(text, about="openfast")
        if not loans.may_copy([self.spec.openfast]):  # each file is nearly a copy of it
            raise InputError(loans.WITHHELD, about="openfast")
        file = SeaStateFile.read(self.analysis.open(self.spec.openfast, "openfast"))
        cases = [
            replace(case, notes=(*case.notes, *file.notes_on(case.waves)))
            for case in self.cases
            if case.waves.gamma
        ]
        notes = file.notes(self.seconds)
        if others := ", ".join(case.name for case in self.cases if not case.waves.gamma):
            text = f"SeaState has no Torsethaugen spectrum, so no file is written for {others}."
            notes.insert(0, caution(text))
        kinds = {response.kind for response in self.study.responses}
        if "forristall" in kinds and not file.is_on("WvSumQTF"):
            text = "Forristall's crests are of second order, but WvSumQTF is off in your file."
            notes.append(caution(f"{text} The simulated crests will be lower."))
        if kinds & {"slow-drift", "spar"}:
            text = "Slow drift needs difference-frequency loads, which HydroDyn's file turns on."
            notes.append(caution(text))
        return OpenFastCases(file, cases, notes)

    # Each origin gives its sea states, or a note of why it cannot.

    @cached_property
    def _found(self) -> list[Candidate | Note]:
        return [*self._design_sea_states(), *self._along_contours(), *self._marked()]

    def _design_sea_states(self) -> Iterator[Candidate | Note]:
        for name, one in self.analysis.by_response.items():
            if isinstance(one, InputError):
                yield caution(f"{name} is left out, since it has no result. {one}")
                continue
            doubts = [
                replace(note, text=f"{name}: {note.text}")
                for note in one.design_notes
                if note.severity == "caution" and note not in one.curve_notes
            ]
            for point in one.design_points:
                years = point.return_period
                origin = f"{name}, {years:,.10g}-year design sea state"
                if absence := self._absence(origin, one.design_notes, years):
                    yield absence
                else:
                    waves, notes = self._as_computed(one, point.state)
                    yield Candidate(origin, years, waves, (*doubts, *notes))

    def _along_contours(self) -> Iterator[Candidate | Note]:
        model, count = self.analysis.model, self.study.sea_states
        for contour in self.analysis.contours if count else ():
            years = contour.return_period
            origin = f"{years:,.10g}-year contour"
            if absence := self._absence(origin, self.analysis.curve_notes, years):
                yield absence
                continue
            keys = [each.key for each in contour.model.variables]
            for number, point in enumerate(contour.sea_states(count).tolist(), 1):
                state = dict(zip(keys, point, strict=True))
                waves, notes = waves_of(state, model.peak_period, self.spec)
                yield Candidate(f"{origin}, point {number}", years, waves, tuple(notes))

    def _marked(self) -> Iterator[Candidate]:
        """Yield the user's own sea states, which stand even where the contours are unsound."""
        model = self.analysis.model
        own = next((each.key for each in model.variables if each.key in PERIODS), None)
        for number, mark in enumerate(self.study.marks, 1):
            relation = model.peak_period if mark.variable == own else None
            state = {"hs": mark.hs, mark.variable: mark.period}
            waves, notes = waves_of(state, relation, self.spec)
            origin = f"Your sea state “{mark.name}”" if mark.name else f"Your sea state {number}"
            yield Candidate(origin, None, waves, tuple(notes))

    def _absence(self, origin: str, notes: Sequence[Note], years: float) -> Note | None:
        if grave := [note.text for note in notes if condemns([note], years)]:
            return caution(f"Left out as unsound: {origin}. {grave[0]}")
        if not any(each.key in PERIODS for each in self.analysis.model.variables):
            return caution(f"Left out: {origin}. The model has no wave period.")
        return None

    def _as_computed(
        self, one: CheckedStages, state: Mapping[str, float]
    ) -> tuple[Waves, list[Note]]:
        """Return the sea state as the selected response of `one` saw it."""
        spec, response, relation = one.study.response.spec, one.response, one.model.peak_period
        if isinstance(spec, WithGamma):
            spectrum = spec.waves if isinstance(spec, WithSpectrum) else Spectrum(gamma=spec.gamma)
            waves, notes = waves_of(state, relation, self.spec, spectrum)
        else:  # it has no spectrum, and took any Tp from the standard one
            waves, notes = waves_of(state, relation, self.spec, Spectrum(gamma=STANDARD_GAMMA))
            usual, _ = waves_of({"hs": waves.hs, "tp": waves.tp}, None, self.spec)
            waves = replace(waves, gamma=usual.gamma)
        if isinstance(response, RaoResponse):
            waves = replace(waves, spreading=response.every.spreading)
        elif isinstance(spec, WithCrests) and spec.short_crested:
            waves = replace(waves, spreading=Spreading("cos-n", USUAL_POWERS["cos-n"]))
            notes.append(Note("The response is short-crested by no stated function: cos² is used."))
        heading, heading_notes = _heading(one)
        return waves if heading is None else replace(waves, heading=heading), notes + heading_notes


def _heading(one: CheckedStages) -> tuple[float | None, list[Note]]:
    """Return the direction of travel at which the response was computed, if its file states one."""
    response, bearing = one.response, None
    if isinstance(response, RaoResponse):
        file, index, bearing = response.every.curves.file, response.index, response.bearing
    elif isinstance(response, SlowDrift) and one.transfer_files:
        file = one.transfer_files[0]
        index = int(np.argmax(file.headings == response.drift.heading))
    else:
        return None, []
    travel, counted_as, notes = float(file.travel[index]), float(file.headings[index]), []
    if file.speed:
        notes.append(caution(f"Set the forward speed of {file.speed:.3g} m/s in the simulator."))
    if math.isnan(travel):
        text = f"{file.name} states no heading, so this case has the heading of other cases."
        return None, [*notes, caution(text)]
    if round(travel - counted_as, 2) % 360:
        notes.append(Note(f"{file.name} counts this heading as {counted_as:g}°."))
    if bearing is not None:
        source = (bearing + 180 - travel) % 360
        text = (
            f"With the bow to {bearing:g}°, the waves come from {source:g}°, clockwise from north."
        )
        notes.append(Note(text))
    return travel, notes
