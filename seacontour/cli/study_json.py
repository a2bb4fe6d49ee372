"""Every result of a study as JSON data. These keys are part of the public interface."""

from typing import Any

from components.results.extremes.tables import possible_analyses
from engine.errors import InputError
from seacontour.cli.extremes_json import extremes_json
from seacontour.cli.json_output import contours_json, record_json, response_json
from services.analysis.analysis import Analysis
from services.study.migrations import with_single_response


def study_json(analysis: Analysis) -> dict[str, Any]:
    """Return every result. A part that this study cannot have is null, and `omitted` says why."""
    study = with_single_response(analysis.study.to_dict())
    content, omitted = (
        {"study": study, "checksum": analysis.checksum, **contours_json(analysis)},
        {},
    )
    for name, part in (
        ("record", record_json),
        ("response", response_json),
        ("extremes", lambda a: extremes_json(a, possible_analyses(a))),
    ):
        try:
            content[name] = part(analysis)
        except InputError as error:
            content[name], omitted[name] = None, str(error)
    return content | {"omitted": omitted}
