"""OpenFAST SeaState input files, patched from the user's own."""

from components.results.load_cases.archive import runs, zipped
from engine.errors import InputError, counted
from services.analysis.analysis import Analysis


def convention(bow: float) -> str:
    return (
        "In OpenFAST, WaveDir is the direction that the waves travel towards, from -180° to 180°: "
        "0° is along +X and 90° along +Y. InflowWind's PropagationDir has the opposite sign. The "
        f"bow, which is the x axis of the diffraction model, is taken to point {bow:g}° from X."
    )


def seastate_files(analysis: Analysis) -> bytes:
    """Zip a file for each run. No line may be added to one, so the notes are in the README."""
    stages = analysis.load_cases
    stages.require_cases()
    found, bow = stages.openfast, stages.spec.bow_direction
    if not found.cases:
        raise InputError(found.notes[0].text)
    files = {}
    for stem, case, seed in runs(found.cases):
        notes = [*found.notes, *stages.notes, *case.notes]
        cautions = counted(sum(note.severity == "caution" for note in notes), "caution")
        remarks = {
            "WaveMod": f"{case.name}, with {cautions} in README.txt",
            "WaveDir": f"direction of travel, anticlockwise from +X; bow at {bow:g} deg",
        }
        values = found.file.values(case.waves, seconds=stages.seconds, bow=bow, seed=seed)
        files[f"{stem}_SeaState.dat"] = found.file.patched(values, remarks)
    about = [
        f"OpenFAST SeaState files, one for each case and seed. Each is {found.file.name} with its "
        f"wave lines changed. Discard the first {stages.spec.build_up:g} s of each run.",
        convention(bow),
    ]
    return zipped(files, analysis, found.cases, about, found.notes)
