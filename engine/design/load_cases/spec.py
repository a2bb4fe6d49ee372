"""The settings of the load cases that are handed to a simulator."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.response.spectra import STANDARD_GAMMA
from engine.settings import Spec, setting


@dataclass(frozen=True, kw_only=True)
class LoadCaseSpec(Spec):
    seeds: int = setting(
        20, "Seeds per case", "Each seed is one realisation of the sea state.", limits=(1, 200)
    )
    case_hours: float | None = setting(
        None,
        "Duration of each case",
        "Without the build-up.",
        unit="h",
        limits=(0.1, 24),
        automatic="The model's sea-state duration",
    )
    case_heading: float = setting(
        180.0,
        "Heading of other cases",
        "Where no diffraction file gives one. 180 is head seas, and 90 is from starboard.",
        unit="deg",
        limits=(-180, 360),
    )
    gamma_rule: str = setting(
        "fixed",
        "Gamma of other cases",
        "Where no response gives a spectrum.",
        choices={"fixed": "One value", "dnv": "From Hs and Tp (DNV-RP-C205)"},
    )
    case_gamma: float = setting(
        STANDARD_GAMMA,
        "Value of gamma",
        "JONSWAP peak enhancement factor γ.",
        limits=(1, 7),
        applies=lambda spec: spec.gamma_rule == "fixed",
    )
    build_up: float = setting(
        200.0,
        "Build-up",
        "Simulated before each case, for transients to die out.",
        unit="s",
        limits=(1, 10_000),
        rare=True,
    )
    bow_direction: float = setting(
        0.0,
        "Direction of the bow in the simulator",
        "Anticlockwise from its global X axis, seen from above.",
        unit="deg",
        limits=(-180, 360),
        rare=True,
    )
    base_file: str = setting(
        "Base.dat",
        "OrcaFlex base file",
        "The model that each variation file changes, as a path from that file.",
        length=(1, 240),
        metavar="PATH",
    )
    openfast: str = setting(
        "",
        "OpenFAST SeaState file",
        "Your own input file. Only its wave lines are changed.",
        file="a SeaState input file",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.base_file.strip() and self.base_file.isprintable()):
            raise InputError("The OrcaFlex base file is a path on one line.", about="base_file")
