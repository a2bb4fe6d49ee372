"""Run a whole study from Python, and get what its pages show."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import parse_qsl, urlsplit

from components.figures.catalogue import PAGE_FIGURES
from components.report.html import to_html
from components.report.sections import build_report
from components.tables.catalogue import TABLES
from components.tables.table import Table
from engine import Contour, DesignPoint, InputError, JointModel, Note, Record
from seacontour.cli.json_output import study_json
from services.analysis.analysis import Analysis
from services.store import study_files
from services.store.configuration import configuration, overridden
from services.store.opening import opening
from services.study.study import Study

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

T = TypeVar("T")
FilePath = str | PathLike[str]


class Results:
    """The results of a study, from `run_study`. Each is computed when it is first asked for."""

    def __init__(
        self, name: str, analysis: Analysis, folder: Path | TemporaryDirectory[str]
    ) -> None:
        self.name = name
        self._analysis = analysis
        self._folder = folder  # of its data; a temporary one lasts as long as this object

    def _get(self, result: Callable[[Analysis], T]) -> T:
        folder = self._folder if isinstance(self._folder, Path) else self._folder.name
        with overridden(data_dir=folder):
            return result(self._analysis)

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting, as `run_study` takes them."""
        return self._analysis.study.to_dict()

    @property
    def record(self) -> Record:
        return self._get(lambda analysis: analysis.record)

    @property
    def model(self) -> JointModel:
        return self._get(lambda analysis: analysis.model)

    @property
    def contours(self) -> list[Contour]:
        return self._get(lambda analysis: analysis.contours)

    @property
    def design_points(self) -> list[DesignPoint]:
        return self._get(lambda analysis: analysis.design_points)

    @property
    def checks(self) -> list[Note]:
        """The notes and checks of the Contours page."""
        return self._get(lambda analysis: analysis.notes)

    def table(self, name: str = "design-sea-states") -> Table:
        """By the name of its CSV file on the page. An unknown name's error lists them all."""
        return self._get(TABLES[name])

    def figures(self, page: str) -> dict[str, "Figure"]:
        """Those of "data", "model", "contours", "response" or "extremes", by their export names."""
        from plotly.graph_objects import Figure

        return {name: Figure(figure) for name, figure in self._get(PAGE_FIGURES[page]).items()}

    def figure(self) -> "Figure":
        """The figure of the Contours page."""
        return self.figures("contours")["contour-figure"]

    def report(self) -> str:
        """As HTML."""
        return self._get(lambda analysis: to_html(build_report(analysis, self.name)))

    def to_dict(self) -> dict[str, Any]:
        """What `seacontour run --json` prints."""
        return self._get(study_json)


def run_study(
    study: FilePath | Mapping[str, Any],
    files: FilePath | Sequence[FilePath] = (),
    *,
    data_dir: FilePath | None = None,
) -> Results:
    """`study` is a study file, a bundle, the address of a page or a share link, or a dict of
    settings with their `version`. Its data is in the bundle, in `files`, or in the server's
    `data_dir`. An address is only read: no request is made."""
    paths = [Path(files)] if isinstance(files, str | PathLike) else list(map(Path, files))
    with overridden(data_dir=data_dir):
        folder = configuration().data_dir
        if isinstance(study, Mapping):
            return Results("Study", Analysis(Study.parse(dict(study)), paths, local=True), folder)
        if isinstance(study, str) and study.startswith(("http://", "https://")):
            # Whoever can read the data folder can read the studies of every owner.
            opened = opening(dict(parse_qsl(urlsplit(study).query)), owner="*")
            if opened.problem or opened.study is None:
                raise InputError(
                    opened.problem.removesuffix(" This is the worked example instead.")
                )
            name = opened.saved.name if opened.saved else "Study"
            return Results(name, Analysis(opened.study, paths), folder)
        file, unpacked = study_files.open_local(Path(study), paths)
        return Results(file.name, Analysis(file.study, paths), unpacked or folder)
