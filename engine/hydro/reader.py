"""Read a diffraction result, whatever its format."""

from typing import Protocol

import numpy as np

from engine.errors import InputError, require_between
from engine.hydro.formats import aqwa, capytaine, hydrostar, nemoh, orcaflex, parsing, veres, wamit
from engine.hydro.formats.parsing import Wanted
from engine.hydro.formats.tables import reader as tables
from engine.hydro.transfer import (
    AMPLITUDE_UNITS,
    AXES,
    CONTENTS,
    DRIFT_UNITS,
    MOST_BYTES,
    PHASES,
    Answers,
    TransferFile,
)
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question
from engine.registry import Registry


class Format(Protocol):
    def recognises(self, content: Content) -> bool: ...

    def read(self, content: Content, answers: Answers, wanted: Wanted) -> TransferFile: ...


# The first that recognises a file reads it. Tables come last, since they take anything.
FORMATS: Registry[Format] = Registry(
    "format",
    {
        "capytaine": capytaine,
        "aqwa": aqwa,
        "orcaflex": orcaflex,
        "veres": veres,
        "hydrostar": hydrostar,
        "nemoh": nemoh,
        "wamit": wamit,
        "table": tables,
    },
)

# The setting that answers a format's question, for each use of a file.
_SETTINGS = {
    "rao": {key: key for key in ("axis", "length", "holds", "amplitude_unit", "phases", "case")},
    "drift": {
        **{key: key for key in ("drift_axis", "drift_unit", "drift_case", "length")},
        "axis": "drift_axis",
        "case": "drift_case",
    },
}
# The formats whose unit may be missing or mislabelled, so that the user may override it.
_TAKE_A_UNIT: dict[str, tuple[Format, ...]] = {
    "rao": (hydrostar, tables),
    "drift": (aqwa, orcaflex, hydrostar, tables),
}
_KINDS = {"rao": "RAOs", "drift": "mean drift forces", "qtf": "a difference-frequency QTF"}
_MOST_HEADINGS = 721
_MOST_FREQUENCIES = 100_000
_LARGEST = 1e15


def read_rao(content: Content, answers: Answers) -> TransferFile:
    """Read motions or loads per metre of wave amplitude."""
    return _read(content, answers, "rao")


def read_drift(content: Content, answers: Answers) -> TransferFile:
    """Read mean drift forces, or a difference-frequency QTF."""
    return _read(content, answers, "drift")


def _read(content: Content, answers: Answers, wanted: Wanted) -> TransferFile:
    try:
        _check_answers(answers, wanted)
        if len(content.data) > MOST_BYTES:
            raise InputError(
                f"{content.name} is over {MOST_BYTES / 1e6:g} MB. Export fewer frequencies, "
                "headings or modes."
            )
        # A damaged number may overflow on the way; the result is checked instead.
        with np.errstate(all="ignore"):
            reader = next(each for each in FORMATS.values() if each.recognises(content))
            result = reader.read(content, answers, wanted)
            _check_result(result, wanted)
        if answers.unit and reader not in _TAKE_A_UNIT[wanted]:
            unit = "amplitude" if wanted == "rao" else "drift"
            raise Question(
                f"{content.name} states its units by its format, {result.format}. Leave the "
                f"unit (--{unit}-unit) unset.",
                about=f"{unit}_unit",
            )
    except InputError as error:
        asked = isinstance(error, Question)
        error.about = _SETTINGS[wanted].get(error.about, wanted) if asked else wanted
        raise
    return result


def _check_answers(answers: Answers, wanted: Wanted) -> None:
    units = AMPLITUDE_UNITS if wanted == "rao" else DRIFT_UNITS
    given = (answers.axis, answers.holds, answers.unit, answers.phases)
    try:
        for choices, answer in zip((AXES, CONTENTS, units, PHASES), given, strict=True):
            if answer:
                choices.require(answer)
        require_between(answers.length, 1e-3, 1e4, "The length scale (--length)", "length")
    except InputError as error:
        raise Question(str(error), about=error.about) from None


def _check_result(result: TransferFile, wanted: Wanted) -> None:
    name, omega, values = result.name, result.omega, result.values
    if (result.kind == "rao") != (wanted == "rao"):
        raise parsing.wrong_kind(name, _KINDS[result.kind], wanted, is_drift=result.kind != "rao")
    is_qtf = result.kind == "qtf"
    if len(omega) < 3 or not values.size:
        raise parsing.too_few(name)
    if (
        values.size > parsing.MOST_VALUES
        or len(omega) > (parsing.MOST_QTF_FREQUENCIES if is_qtf else _MOST_FREQUENCIES)
        or len(result.headings) > _MOST_HEADINGS
        or len(result.modes) > parsing.MOST_MODES
    ):
        raise parsing.too_large(name)
    if not (omega[0] > 1e-9 and omega[-1] < 1e9 and (np.diff(omega) > 0).all()):
        raise InputError(f"{name} needs realistic wave frequencies, each given once.")
    required = values.diagonal(axis1=2, axis2=3) if is_qtf else values
    stated = [result.speed, result.depth or 0, *result.centre, *(m.mean for m in result.modes)]
    no_heading = len(result.travel) == 1 and np.isnan([*result.travel, *result.headings]).all()
    if not np.isfinite([*stated, *(() if no_heading else result.travel)]).all():
        raise InputError(f"{name} has a heading, speed, depth, point or mean that is not a number.")
    if not np.isfinite(required).all():
        raise InputError(f"{name} has a value that is not a number. Correct or remove its row.")
    largest = np.nanmax(np.abs(values))
    if not 0 < largest <= _LARGEST:
        raise InputError(
            f"{name} is zero throughout, or has an unrealistically large value. Check how it was "
            "saved."
        )
