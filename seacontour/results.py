"""Run a whole study from Python, and get what its pages show."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import parse_qsl, urlsplit

from components.report.html import to_html
from components.results.index import FIGURES, TABLES
from components.results.report import build_report
from components.tables.table import Table
from engine import Contour, DesignPoint, InputError, JointModel, Note, Record
from engine.records.reading.reader import frame_as_text
from engine.settings import RECORD
from seacontour.cli.study_json import study_json
from services.analysis.analysis import Analysis
from services.store import study_files
from services.store.configuration import configuration, overridden
from services.store.disk import Damaged, Missing
from services.store.opening import opening
from services.study.study import Study

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure

T = TypeVar("T")
FilePath = str | PathLike[str]


class Results:
    """The results of a study. Each is computed when it is first asked for.

    Get one from `run_study`, rather than by calling this class.

    Args:
        name: The study's name, which titles its report.
        analysis: The stages that compute its results.
        data_dir: The folder that holds its uploads.
        scratch: Temporary folders, which are kept as long as this object.
    """

    def __init__(self, name: str, analysis: Analysis, data_dir: Path, *scratch: object) -> None:
        self.name, self._analysis, self._data_dir = name, analysis, data_dir
        self._scratch = scratch

    def _get(self, result: Callable[[Analysis], T]) -> T:
        with overridden(data_dir=self._data_dir):
            try:
                return result(self._analysis)
            except Damaged:
                raise
            except Missing:
                problem = (
                    f"The study's data is not in {self._data_dir}. Give the server's data_dir."
                )
                raise InputError(problem) from None

    def changed(self, settings: Mapping[str, Any]) -> "Results":
        """Return the results of the same study and data with other settings.

        Args:
            settings: The new values by path, such as `{"response.gamma": 2.0}`.
        """
        analysis = self._analysis.varied(self._analysis.study.updated(settings))
        return Results(self.name, analysis, self._data_dir, *self._scratch)

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting, as `run_study` takes them."""
        return self._analysis.study.to_dict()

    @property
    def record(self) -> Record:
        """The record as it is fitted, after any correction and filters."""
        return self._get(lambda analysis: analysis.record)

    @property
    def model(self) -> JointModel:
        """The joint model."""
        return self._get(lambda analysis: analysis.model)

    @property
    def contours(self) -> list[Contour]:
        """The contour of each return period, in the study's order."""
        return self._get(lambda analysis: analysis.contours)

    @property
    def design_points(self) -> list[DesignPoint]:
        """The selected response's design sea state on each contour, or none without a response."""
        return self._get(lambda analysis: analysis.design_points)

    @property
    def checks(self) -> list[Note]:
        """The notes and checks of the Contours page."""
        return self._get(lambda analysis: analysis.notes)

    def table(self, name: str = "design-sea-states") -> Table:
        """Return one of the study's tables.

        Args:
            name: The name of its CSV file on the page. The error for an unknown name lists all.
        """
        return self._get(TABLES[name])

    def figures(self, page: str) -> dict[str, "Figure"]:
        """Return the Plotly figures of one topic, by the names that they download under.

        Args:
            page: "data", "calibration", "model", "contours", "response" or "extremes".
        """
        from plotly.graph_objects import Figure

        return {name: Figure(figure) for name, figure in self._get(FIGURES[page]).items()}

    def figure(self) -> "Figure":
        """Return the figure of the Contours page."""
        return self.figures("contours")["contour-figure"]

    def report(self) -> str:
        """Return the report as one HTML document, which needs no network."""
        return self._get(lambda analysis: to_html(build_report(analysis, self.name)))

    def to_dict(self) -> dict[str, Any]:
        """Return every result as `seacontour run --json` prints it."""
        return self._get(study_json)


def run_study(
    study: FilePath | Mapping[str, Any],
    data: "FilePath | Sequence[FilePath] | DataFrame | None" = None,
    *,
    data_dir: FilePath | None = None,
) -> Results:
    """Open a study, and return its results.

    Args:
        study: A study file, a bundle, the address of a page or a share link, or a dict of settings
            with their `version`. An address is only read: no request is made.
        data: The record, as files or a DataFrame, unless the bundle or the server has it.
        data_dir: The server's data folder, for a study that names its uploads.
    """
    scratch, unpacked = TemporaryDirectory(ignore_cleanup_errors=True), None
    files = [] if data is None else _as_files(data, Path(scratch.name))
    with overridden(data_dir=data_dir):
        folder = configuration().data_dir
        if isinstance(study, Mapping):
            name, found = "Study", Study.parse(dict(study))
        elif isinstance(study, str) and study.startswith(("http://", "https://")):
            name, found = _at_address(study, files)
        else:
            file, unpacked = study_files.open_local(Path(study), files)
            name, found = file.name, file.study
    if files and found.origin != RECORD:
        raise InputError("This study is of a model without data, so it takes no record.")
    analysis = Analysis(found, files, local=isinstance(study, Mapping))
    return Results(name, analysis, Path(unpacked.name) if unpacked else folder, scratch, unpacked)


def _as_files(data: Any, scratch: Path) -> list[Path]:
    data = data.to_frame() if isinstance(data, Record) else data
    if hasattr(data, "to_csv"):
        (scratch / "DataFrame").write_bytes(frame_as_text(data))
        return [scratch / "DataFrame"]
    if not (files := [Path(data)] if isinstance(data, str | PathLike) else list(map(Path, data))):
        raise InputError("The list of data files is empty.")
    return files


def _at_address(address: str, files: Sequence[Path]) -> tuple[str, Study]:
    query = dict(parse_qsl(urlsplit(address).query))
    if files or not {"s", "study", "shared"} & set(query):
        raise InputError("Give the whole address of a study, which names its own data.")
    opened = opening(query, owner="*")  # whoever can read the data folder can read all of it
    if opened.problem or opened.study is None:
        raise InputError(opened.problem)
    return opened.saved.name if opened.saved else "Study", opened.study
