"""OrcaFlex variation files: YAML that names a base model, and holds only what changes."""

from dataclasses import replace

from components.results.load_cases.archive import runs, wrapped, zipped
from components.results.load_cases.tables import sentence
from engine.design.load_cases.cases import LoadCase
from engine.errors import Note, caution
from engine.response.spreading import Spreading
from services.analysis.analysis import Analysis
from services.analysis.load_cases import LoadCaseStages

_DIRECTIONS = 15
_REPLACES = (
    "Each file replaces the wave trains and the stages of the base model. The number of wave "
    "components is not set: check that it is enough for the duration."
)


def convention(bow: float) -> str:
    return (
        "In OrcaFlex, WaveDirection is the direction that the waves travel towards, anticlockwise "
        f"from global X. The bow is taken to point {bow:g}° from X, so head seas are "
        f"{(bow + 180) % 360:g}°."
    )


def _exponent(spreading: Spreading) -> float:
    """Return the n of cosⁿ θ, which is as wide as cos²ˢ(θ/2) with s = 2 n + 1."""
    return spreading.power if spreading.kind == "cos-n" else max((spreading.power - 1) / 2, 0.5)


def notes_on(case: LoadCase) -> list[Note]:
    spreading = case.waves.spreading
    if not spreading or spreading.kind == "cos-n":
        return []
    text = (
        f"OrcaFlex spreads waves as cosⁿ θ only, so s = {spreading.power:g} is written as n = "
        f"{_exponent(spreading):g}, which is about as wide."
    )
    return [caution(text)]


def _wave_train(case: LoadCase, bow: float, seed: int) -> dict[str, object]:
    waves = case.waves
    train: dict[str, object] = {
        "WaveType": "JONSWAP" if waves.gamma else "Torsethaugen",
        "WaveDirection": waves.direction(bow),
        "WaveNumberOfSpectralDirections": _DIRECTIONS if waves.spreading else 1,
    }
    if waves.spreading:
        train["WaveDirectionSpreadingExponent"] = _exponent(waves.spreading)
    if waves.gamma:
        # OrcaFlex holds Tz when gamma changes, so a gamma after Tp would move Tp.
        train |= {"WaveJONSWAPParameters": "Partially specified", "WaveGamma": waves.gamma}
    return train | {"WaveHs": waves.hs, "WaveTp": waves.tp, "WaveSeed": seed}


def _variation(stages: LoadCaseStages, case: LoadCase, seed: int) -> bytes:
    spec = stages.spec
    comments = [
        f"{case.name}: {'; '.join(case.origins)}",
        stages.analysis.basis,
        convention(spec.bow_direction),
        *map(sentence, [*case.notes, *stages.notes]),
    ]
    base = spec.base_file.replace("'", "''")  # single quotes keep a Windows path's backslashes
    lines = [
        "%YAML 1.1",
        *wrapped(comments, "# "),
        "---",
        f"BaseFile: '{base}'",
        "General:",
        "  StageDuration:",
        f"    - {spec.build_up:.10g}",
        f"    - {3600 * case.hours:.10g}",
        "Environment:",
        "  UserSpecifiedRandomWaveSeeds: Yes",
        "  WaveTrains:",
        "    - Name: Wave1",
        *(f"      {k}: {v}" for k, v in _wave_train(case, spec.bow_direction, seed).items()),
        "...",
    ]
    return "".join(f"{line}\n" for line in lines).encode("utf-8-sig")


def variation_files(analysis: Analysis) -> bytes:
    stages = analysis.load_cases
    stages.require_cases()
    cases = [replace(case, notes=(*case.notes, *notes_on(case))) for case in stages.cases]
    files = {f"{stem}.yml": _variation(stages, case, seed) for stem, case, seed in runs(cases)}
    about = [
        f"OrcaFlex variation files of {stages.spec.base_file}, one for each case and seed.",
        convention(stages.spec.bow_direction),
        _REPLACES,
    ]
    return zipped(files, analysis, cases, about, [])
