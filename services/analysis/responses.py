"""The stages of a study from its contours to the design sea states of its responses."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Self

from engine.design.long_term.integral import Lattices
from engine.design.long_term.rao_headings import AllHeadings
from engine.design.points import DesignPoint, design_point
from engine.errors import InputError
from engine.hydro.transfer import TransferFile
from engine.response.base import Response
from engine.response.file_specs import FromFile
from engine.response.rao import RaoResponse
from engine.response.spec import ResponseSpec, Surroundings
from services.analysis.contours import ContourStages
from services.analysis.files import Attachments
from services.compute.stages import Stage, given, local, local_many, shared, staged, transient


class ResponseStages(ContourStages):
    """Unless its name says otherwise, a result here belongs to the selected response."""

    @staged
    def surroundings(self) -> Stage[Surroundings]:
        chosen = self.study.response
        names = [name for role, name in chosen.files.items() if hasattr(chosen.spec, role)]
        return transient(surroundings, self.attachments(*names), self.study.site.depth)

    @staged
    def structure(self) -> Stage[Response | None]:
        """The response before any heading is chosen for it."""
        spec = self.study.response.spec
        return shared(_build, spec, self.stage.surroundings) if spec else given(None)

    @staged
    def transfer_files(self) -> Stage[list[TransferFile]]:
        """The diffraction results of the response, as they were read."""
        if not isinstance(spec := self.study.response.spec, FromFile):
            return given([])
        return local(type(spec).files, spec, self.stage.surroundings)

    @staged
    def lattices(self) -> Stage[Lattices]:
        return local(Lattices, self.stage.model.part("as_measured"))

    @staged
    def all_headings(self) -> Stage[AllHeadings | None]:
        """The long-term level at each heading, if the response is an RAO that has several."""
        rao, stage, periods = self.structure, self.stage, self.study.return_periods
        if not isinstance(rao, RaoResponse) or len(rao.every.headings) < 2:
            return given(None)
        return shared(AllHeadings.integrate, stage.lattices, stage.structure, periods)

    @staged
    def response(self) -> Stage[Response | None]:
        rao = self.structure
        if isinstance(rao, RaoResponse) and rao.is_open and self.all_headings:
            return transient(RaoResponse.turned, self.stage.structure, self.all_headings.worst)
        return self.stage.structure

    @property
    def searched_fractile(self) -> float:
        return 0.5 if self.study.search == "median" else self.study.fractile

    @staged
    def design_points(self) -> Stage[list[DesignPoint]]:
        """One design sea state on each contour, or none without a response."""
        periods, response = self.study.return_periods if self.response else (), self.stage.response
        how = {"fractile": self.study.fractile, "search": self.searched_fractile}
        return given([local_many(design_point, self.contour(t), response, **how) for t in periods])

    # Several responses

    @cached_property
    def response_names(self) -> list[str]:
        """The user's name for each response, or else what it is. No two are the same."""
        names: list[str] = []
        for one in self._each_response:
            name = one.study.response.name or one._usual_name
            numbered = (f"{name} {number}" if number > 1 else name for number in count(1))
            names.append(next(each for each in numbered if each not in names))
        return names

    @property
    def _usual_name(self) -> str:
        with suppress(InputError):
            if isinstance(rao := self.structure, RaoResponse):
                return rao.every.curves.name[:1].upper() + rao.every.curves.name[1:]
        if self.study.response.kind == "oscillator":
            return f"Oscillator, {self.study.get('response.natural_period'):g} s"
        if self.study.response.kind == "slow-drift" and self.study.get("response.mode") == 2:
            return "Slow-drift sway"
        return spec.label if (spec := self.study.response.spec) else "None"

    @cached_property
    def _each_response(self) -> list[Self]:
        study = self.study
        return [
            self if i == study.selected else self.varied(replace(study, selected=i))
            for i in range(len(study.responses))
        ]

    @property
    def response_name(self) -> str:
        return self.response_names[self.study.selected]

    @staged
    def responses(self) -> Stage[dict[str, Response]]:
        """The responses that can be built, by name."""
        built = {}
        for name, one in zip(self.response_names, self._each_response, strict=True):
            with suppress(InputError):
                if one.response:
                    built[name] = one.stage.response
        return given(built)

    @property
    def has_several_responses(self) -> bool:
        return len(self.study.responses) > 1


def surroundings(files: Attachments, depth: float | None) -> Surroundings:
    return Surroundings(files.open, depth)


def _build(spec: ResponseSpec, surroundings: Surroundings) -> Response:
    return spec.build(surroundings)
