"""`seacontour calibrate`."""

import argparse
from dataclasses import asdict
from typing import Any

from components.results.calibration.tables import agreement
from engine.errors import Note
from engine.records.correction import Correction
from seacontour.cli.flags import add_buoy_flags, add_flags
from seacontour.cli.inputs import add_record, analysis_of
from seacontour.cli.output import print_json, print_tables
from services.analysis.calibration import CalibrationStages


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record(parser, correctable=False)
    add_buoy_flags(parser)
    add_flags(parser, "pairing and fit", "calibration.lag", "calibration.form")


def run(options: argparse.Namespace) -> None:
    analysis = analysis_of(options)
    stages = analysis.calibration = CalibrationStages(analysis, options.buoy)
    if options.json:
        print_json(_calibration_json(stages))
    else:
        advice = Note(_how_to_apply(stages.result.fit))
        print_tables([agreement(analysis)], [*stages.notes, advice])


def _calibration_json(stages: CalibrationStages) -> dict[str, Any]:
    found = stages.result

    def agreements(correction: Correction) -> dict[str, Any]:
        peaks = found.agreement(correction, of_peaks=True)
        return asdict(found.agreement(correction)) | {"storm_peaks": asdict(peaks)}

    return agreements(Correction()) | {
        "lag_hours": found.lag_hours,
        "suggested_lag_hours": found.better_lag,
        "fit": {key: getattr(found.fit, key) for key in ("factor", "power", "held_above")},
        "corrected": agreements(found.fit),
        "checks": [{"severity": note.severity, "text": note.text} for note in stages.notes],
    }


def _how_to_apply(fit: Correction) -> str:
    held = f" --held-above {fit.held_above:g}" if fit.held_above else ""
    return f"To apply the fit, add: --hs-factor {fit.factor:g} --hs-power {fit.power:g}{held}"
