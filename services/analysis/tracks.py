"""The stages of a study from its file of cyclone tracks to what that says of the site."""

from typing import TYPE_CHECKING

from engine.errors import InputError, Note, caution
from engine.records.reading.formats.unpack import MOST_BYTES
from services.analysis.contours import ContourStages
from services.analysis.files import Attachments
from services.compute.stages import HasStages, Stage, given, shared, staged

if TYPE_CHECKING:  # a study without tracks can spare the time to import them
    from engine.records.tracks import Passages


class TrackStages(HasStages):
    def __init__(self, analysis: ContourStages) -> None:
        self.analysis, self.study = analysis, analysis.study

    @property
    def position(self) -> tuple[float, float] | None:
        """The position that was typed, or else the one in the record's files."""
        return self.study.site.position or self.analysis.record.position

    @staged
    def _found(self) -> Stage[tuple["Passages", tuple[Note, ...]] | None]:
        if not (name := self.study.tracks) or not self.position:
            return given(None)
        return shared(_passages, self.analysis.attachments(name), name, self.position)

    @property
    def passages(self) -> "Passages | None":
        """The cyclones that passed the site, or None without tracks or without a position."""
        return self._found[0] if self._found else None

    @property
    def notes(self) -> list[Note]:
        """The checks by the tracks. No number rests on them, so a bad file is only a caution."""
        if not self.study.tracks:
            return []
        from engine.assessment.track_checks import check_tracks

        if not self.position:
            return [caution("The tracks are not used. Give the site's position (--position).")]
        try:
            assert self._found
            (passages, own), analysis = self._found, self.analysis
            answer = self.study.site.cyclones
            return [*check_tracks(passages, analysis.storms("hs"), analysis.record, answer), *own]
        except InputError as error:
            return [caution(f"The tracks are not used. {error}")]


def _passages(
    files: Attachments, name: str, position: tuple[float, float]
) -> tuple["Passages", tuple[Note, ...]]:
    from engine.records.reading.tracks import read_tracks

    tracks = read_tracks(files.open(name, "tracks", MOST_BYTES))
    return tracks.passages(position), tracks.notes
