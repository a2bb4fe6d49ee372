"""The names that `import seacontour` gives: all of the engine's, and those for whole studies."""

from os import PathLike, fspath
from typing import Any

import engine
from components.tables.table import Table
from engine import *  # noqa: F403
from engine import Contour, InputError, Response, Site
from engine.assessment.calibration import calibrate
from engine.assessment.review import checks
from engine.assessment.storm_bands import largest_hs
from engine.design.long_term.rao_headings import at_worst_heading
from engine.records.correction import Correction, corrected
from engine.response.catalogue import RESPONSES, Surroundings
from engine.settings import settings_of
from seacontour.results import Results, run_study
from services.analysis.files import open_path
from services.study.parts import NamedResponse


def build_response(
    kind: str, *, depth: float | None = None, worst_on: Contour | None = None, **settings: Any
) -> Response:
    """Build one of the responses that the dashboard offers.

    Args:
        kind: Its name, as `--response` takes it.
        depth: The water depth in metres, or None for deep water.
        worst_on: A contour. An RAO with no `heading` gets the worst heading for its model and
            return period. Without one, it gets the worst for storms at large.
        settings: Its settings, with the names and units of its flags. Give a file by its path.

    >>> build_response("rao", rao="semisub.4", mode=3, heading=180)
    """
    spec = RESPONSES[kind]
    if unknown := [name for name in settings if name not in settings_of(spec)]:
        known = ", ".join(settings_of(spec)) or "none"
        raise InputError(f"The response {kind!r} has no setting {unknown[0]!r}. It has {known}.")
    given = {
        k: fspath(value) if isinstance(value, PathLike) else value for k, value in settings.items()
    }
    around = Surroundings(open_path, Site(depth=depth).depth)
    response = NamedResponse(kind=kind, settings=given).read(spec).build(around)
    return (
        at_worst_heading(worst_on.model, response, worst_on.return_period) if worst_on else response
    )


__all__ = ["Correction", "Results", "Table", "build_response", "calibrate", "checks", "corrected"]
__all__ += ["largest_hs", "run_study"]
__all__ += engine.__all__
