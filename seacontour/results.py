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
    """The results of a study, from `run_study`. Each is computed when it is first asked for."""

    def __init__(self, name: str, analysis: Analysis, data_dir: Path, *scratch: object) -> None:
        self.name, self._analysis, self._data_dir = name, analysis, data_dir
        self._scratch = scratch  # temporary folders, which last as long as this object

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
        """The same study and data with other settings, named by paths such as "response.gamma"."""
        analysis = self._analysis.varied(self._analysis.study.updated(settings))
        return Results(self.name, analysis, self._data_dir, *self._scratch)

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

        return {name: Figure(figure) for name, figure in self._get(FIGURES[page]).items()}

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
    data: "FilePath | Sequence[FilePath] | DataFrame | None" = None,
    *,
    data_dir: FilePath | None = None,
) -> Results:
    """`study` is a study file, a bundle, the address of a page or a share link, or a dict of
    settings with their `version`. Its record is in the bundle, in the server's `data_dir`, or given
    as `data`: files or a DataFrame. An address is only read: no request is made."""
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
