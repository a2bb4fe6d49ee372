"""The stages of a study that set its record against a buoy."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from engine.assessment.calibration import Calibration, calibrate, calibration_checks
from engine.assessment.review import gravest_first
from engine.errors import InputError, Note
from engine.records.correction import Correction
from engine.records.filters import apply_filters
from engine.records.record import Record
from services.analysis.source import Source
from services.compute.stages import HasStages, Stage, shared, staged, transient
from services.study.study import Study


class CalibrationStages(HasStages):
    """A hindcast against the study's buoy, or against `buoy_files` from the command line."""

    def __init__(self, source: Source, buoy_files: Sequence[Path] = ()) -> None:
        self.source, self.spec = source, source.study.calibration
        self.has_buoy = bool(self.spec.buoy or buoy_files) and source.has_record
        self.buoy = Source(
            Study(source=f"dataset:{self.spec.buoy}", reading=self.spec.reading), buoy_files
        )

    @staged
    def hindcast(self) -> Stage[Record]:
        """The study's record without its correction, which would otherwise be fitted twice."""
        return transient(apply_filters, self.source.stage.usable, self.source.later_filters)

    @staged
    def result(self) -> Stage[Calibration]:
        if not self.has_buoy:
            raise InputError("Choose a buoy (--buoy FILE).", about="buoy")
        try:
            _ = self.buoy.reading.record
        except InputError as error:
            raise InputError(f"The buoy's record: {error}", about="buoy") from None
        measured = self.buoy.stage.reading
        if measured.key == self.source.stage.reading.key:
            raise InputError("The buoy and the hindcast are the same record.", about="buoy")
        how = {"lag_hours": self.spec.lag, "form": self.spec.form}
        return shared(calibrate, self.stage.hindcast, measured.part("record"), **how)

    @property
    def with_fit(self) -> Correction:
        """The study's correction, with the fit in place of its calibration."""
        fit = self.result.fit
        own = self.source.study.correction
        return replace(own, factor=fit.factor, power=fit.power, held_above=fit.held_above)

    @property
    def is_applied(self) -> bool:
        return self.with_fit == self.source.study.correction

    @property
    def notes(self) -> list[Note]:
        of_buoy = [n for n in self.buoy.reading.record.notes if n.level == "warning"]
        named = [replace(note, text=f"The buoy's record: {note.text}") for note in of_buoy]
        return gravest_first([*calibration_checks(self.result, self.hindcast), *named])

    @property
    def inherited_notes(self) -> list[Note]:
        """The notes that a study's results inherit, while its correction is this fit."""
        try:
            if not (self.has_buoy and self.source.study.correction.label and self.is_applied):
                return []
        except InputError:
            return []
        origin = f"The calibration was fitted to matched quantiles of “{self.buoy.source_label}”."
        doubts = [note for note in self.notes if note.level == "warning"]
        return [Note(origin), *(replace(n, text=f"Calibration: {n.text}") for n in doubts)]
