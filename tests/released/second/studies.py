"""Version 2 studies, the made-up files that they name, and the store that holds them."""

import math
import shutil
from dataclasses import dataclass
from pathlib import Path

import seacontour
from tests.released.interface import MADE_UP, simulated_year
from tests.released.results import FROZEN as ALL_FROZEN

FROZEN = ALL_FROZEN / "008de22"


def _roll(period, heading):
    resonance = (period / 14) ** 2 / abs(complex((period / 14) ** 2 - 1, 0.2 * period / 14))
    return (1e-12 + math.sin(math.radians(heading)) ** 2) * resonance * 30 / (20 + period)


def made_up_files():
    """The kind of upload, and the text, of each file that a study names as "@NAME"."""
    year = simulated_year().decode()
    rows = [line.split(",") for line in year.splitlines()[1:1200]]
    buoy = [
        f"{time},{1.04 * float(hs) ** 1.03 * (1 + 0.05 * math.sin(i)):.2f},{tp}"
        for i, (time, hs, tp) in enumerate(rows)
    ]
    buoy[40] = f"{rows[40][0]},-999,9"
    roll = [f"{t},{h},{_roll(t, h):.4g}" for h in range(0, 181, 30) for t in range(3, 34, 2)]
    maxima = [f"{1990 + i},{4.5 + 3 * ((i * 7 % 25 + 0.5) / 25) ** -0.4:.2f}" for i in range(25)]
    scatter = ["0.5,90,200,120,30,5", "1.5,40,300,400,100,20", "2.5,2,90,250,150,30"]
    scatter += ["3.5,0,10,70,80,25", "4.5,0,0,10,25,12"]
    return {
        "year": ("record", year),
        "buoy": ("record", "\n".join(["time,hs,tp", *buoy])),
        "maxima": ("record", "\n".join(["year,hs", *maxima])),
        "scatter": ("record", "\n".join(["Hs/Tp,5,7,9,11,13", *scatter])),
        "roll": ("rao", "\n".join(["Period (s),Heading (deg),Roll RAO (deg/m)", *roll])),
        "surge": ("rao", MADE_UP["rao"]),
        "drift": ("drift", MADE_UP["drift"]),
        "table": ("table", MADE_UP["table"]),
        "seastate": ("openfast", (ALL_FROZEN.parent / "made_up_seastate.dat").read_text()),
    }


@dataclass(frozen=True)
class Case:
    """`kept_as` is how the release hands the study over: as an "address", "file", "bundle", "saved"
    study, earlier "revision" or "link". `tables` names those whose numbers are frozen."""

    kept_as: str
    tables: str
    settings: dict
    is_slow: bool = True


def case(kept_as, tables, *, is_slow=True, **settings):
    return Case(kept_as, tables, {"version": 2, **settings}, is_slow)


def response(kind, *, is_load=False, **settings):
    return {"kind": kind, "is_load": is_load, "settings": settings}


SITE = "site:northern-north-sea"
DESIGN = "design-sea-states levels"
PARTS = "by-month by-season by-sector"
CRITERIA = "criteria criteria-by-month criteria-by-sector"
WIND = "associated-values turbine-sea-states turbine-extremes"
FAILURE = {"resamples": 100, "capacities": [60, 50, 70, 55]}
MARKS = [{"name": "Tow", "hs": 6, "period": 11}, {"name": "Steep", "hs": 9, "period": 9.5}]
NONE = [response("none")]

# Without a source, a study is of the built-in simulated example.
CASES = {
    "defaults": case(
        "address",
        f"record variables model {DESIGN} contours importance return-levels peaks "
        f"classical-levels {PARTS} {CRITERIA} associated-values load-cases settings",
    ),
    "storms": case(
        "file",
        f"{DESIGN} along-contours marked-sea-states return-levels {CRITERIA} contour-coordinates "
        f"{WIND} associated-dependence load-cases",
        filters={"end": "1999"},
        site={"depth": 60, "cyclones": "no"},
        return_periods=[1, 50],
        responses=[response("forristall", short_crested=True, gamma=2)],
        sea_states=3,
        marks=MARKS,
        extremes={"table_sectors": 4, "resamples": 100},
        criteria={"part_rule": "scaled", "hs_step": 2},
        associated={"wind_height": 10, "hub_height": 120},
        load_cases={"seeds": 2, "gamma_rule": "dnv"},
    ),
    "best-estimate-in-winter": case(
        "revision",
        "design-sea-states return-levels criteria associated-values",
        filters={"end": "2008", "months": [11, 12, 1, 2]},
        correction={"factor": 1.05, "power": 0.98, "climate": 1.03},
        site={"cyclones": "yes"},
        best_estimate=True,
        storm_confidence=0.8,
        return_periods=[100],
        responses=[response("wave-height")],
        extremes={"table_sectors": 4, "resamples": 100},
        criteria={"part_rule": "exact"},
        associated={"associated_as": "largest", "dependence_threshold": 0.7},
    ),
    "classical": case(
        "saved",
        f"design-sea-states return-levels peaks random-set {PARTS} cells combined failure-form "
        "failure-sampled dependence",
        filters={"end": "2008"},
        model="dnv",
        method="isorm",
        return_periods=[100],
        responses=[response("jacket", is_load=True)],
        extremes_method="classical",
        extremes={"threshold": 6.5, "seasons": [4, 10], "table_sectors": 4, **FAILURE},
    ),
    "occurrence": case(
        "address",
        "scatter hs-statistics occurrence exceedance exceedance-by-month exceedance-by-sector "
        "occurrence-by-month occurrence-by-sector",
        filters={"end": "1993"},
        model="empirical",
        return_periods=[10],
        responses=NONE,
        extremes={"table_sectors": 4, "resamples": 100},
    ),
    "bands-and-ranking": case(
        "saved",
        "design-sea-states bands ranking overlays",
        filters={"end": "1996"},
        return_periods=[20],
        band=True,
        resamples=20,
        rank=True,
        seed=3,
        compare=["model:omae2020", "method:highest-density", "months:12,1,2"],
        pins=[
            {"name": "Ekofisk", "return_period": 20, "basis": {"source": "site:ekofisk"}},
            {"name": "Pasted", "return_period": 20, "points": [[2, 5], [9, 11], [11, 14], [2, 20]]},
        ],
        extremes={"resamples": 100},
    ),
    "three-variables": case(
        "address",
        "model design-sea-states",
        filters={"end": "1993"},
        model="vine",
        variables=["tp", "wind_speed"],
        return_periods=[10],
        responses=[response("formula", formula="hs^2 + 0.05 * wind_speed^2")],
        extremes={"resamples": 100},
    ),
    "calibration": case(
        "link",
        "calibration paired-peaks design-sea-states",
        is_slow=False,
        source="@year",
        calibration={"buoy": "@buoy"},
        correction={"factor": 1.04, "power": 1.03},
        model="dnv",
        return_periods=[10],
        responses=NONE,
        extremes={"resamples": 100},
    ),
    "dropped-rows": case(
        "file",
        "columns dropped dropped-rows design-sea-states",
        source="@buoy",
        model="empirical",
        method="direct-sampling",
        return_periods=[1],
        responses=NONE,
    ),
    "scatter": case(
        "revision",
        f"scatter model {DESIGN}",
        is_slow=False,
        source="@scatter",
        hours=3,
        method="inflated",
        return_periods=[10],
        responses=[response("table", table="@table", scatter=0.1, unit="kN")],
    ),
    "structure": case(
        "bundle",
        f"{DESIGN} responses by-heading files-read reliability load-cases",
        source=SITE,
        return_periods=[100],
        responses=[
            response("rao", is_load=True, rao="@roll", short_crested=True),
            response("rao", rao="@surge", quantity="acceleration", spectrum="torsethaugen"),
            response("slow-drift", rao="@surge", drift="@drift", mass=50e3, stiffness=220),
            response("spar"),
        ],
        load_cases={"seeds": 2, "openfast": "@seastate"},
    ),
    "bearing": case(
        "link",
        f"{DESIGN} by-heading",
        filters={"end": "1999"},
        return_periods=[100],
        responses=[response("rao", rao="@roll", bearing=45)],
        extremes={"resamples": 100},
    ),
    "campaign": case(
        "bundle",
        f"{DESIGN} campaign next-sea-states",
        source=SITE,
        return_periods=[100],
        campaign="@campaign",
        campaign_hours=1,
    ),
    # Between them, the rest mark cells as unsound in every table that can.
    "too-shallow": case(  # the record's storms would break at this depth
        "address",
        f"{DESIGN} contours along-contours importance reliability marked-sea-states by-heading "
        f"responses overlays return-levels {PARTS} {CRITERIA} contour-coordinates {WIND}",
        is_slow=False,
        filters={"end": "1999"},
        site={"depth": 8, "cyclones": "no"},
        return_periods=[50],
        responses=[response("rao", is_load=True, rao="@roll"), response("crest")],
        sea_states=3,
        marks=MARKS,
        compare=["method:isorm"],
        extremes={"table_sectors": 4, "resamples": 100},
        associated={"wind_height": 10},
    ),
    "noise": case(  # the contour is sound and the response is not
        "bundle",
        f"{DESIGN} along-contours importance reliability responses by-heading",
        is_slow=False,
        source=SITE,
        return_periods=[100],
        responses=[response("rao", is_load=True, rao="@roll", heading=180), response("crest")],
        sea_states=3,
    ),
    "impossible-at-10000-years": case(
        "file",
        f"{DESIGN} contours bands importance criteria contour-coordinates classical-levels",
        source="@year",
        correction={"factor": 1.9},
        model="dnv",
        return_periods=[1, 10_000],
        band=True,
        resamples=20,
        extremes={"resamples": 100},
    ),
    "impossible-classical": case(
        "address",
        f"return-levels {PARTS} cells combined failure-form failure-sampled ranking",
        filters={"end": "1999"},
        correction={"factor": 2, "power": 1.15},
        model="dnv",
        return_periods=[100, 1],
        responses=NONE,
        rank=True,
        extremes_method="classical",
        extremes={"table_sectors": 4, **FAILURE},
    ),
    "annual-maxima": case("saved", "return-levels", is_slow=False, source="@maxima"),
}


def empty_store(folder):
    """A data folder with a made-up key, which keeps the frozen cookie and recovery key valid."""
    (folder / "data/keys").mkdir(parents=True)
    (folder / "data/keys/secret").write_text("0" * 64)
    return folder / "data"


def released_store(folder):
    """A copy of the data folder that the release wrote."""
    return Path(shutil.copytree(FROZEN / "data", empty_store(folder), dirs_exist_ok=True))


def opened(where, store):
    """The results of a frozen file, or of the query of a page's address."""
    study = f"http://localhost/{where}" if where.startswith("?") else FROZEN / where
    return seacontour.run_study(study, data_dir=store)
