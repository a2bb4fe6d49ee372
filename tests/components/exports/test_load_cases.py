"""The load cases, read back from each kind of file by another library."""

import csv
import io
import zipfile

import numpy as np
import openpyxl
import pytest
import yaml
from openfast_io.FAST_reader import InputReader_OpenFAST
from pytest import approx

from components.results.load_cases.exports import CSV, EXCEL, EXPORTS, OPENFAST, ORCAFLEX
from engine.design.load_cases.seastate_file import SeaStateFile
from engine.errors import InputError
from engine.records.reading.formats.unpack import Content
from services.analysis.analysis import Analysis
from services.analysis.load_cases import LoadCaseStages
from services.study.study import Study
from tests.components.exports.seastate import template
from tests.support import cli_json, real

SITE = Study(source="site:northern-north-sea", return_periods=(100,))
OMEGAS = np.arange(0.1, 3.01, 0.05)
HEADINGS = (0, 90, 180, 270)


@pytest.fixture
def analyse(tmp_path):
    def build(*responses, file=None, study=None, **settings):
        (tmp_path / "own.dat").write_bytes(file or template())
        settings = {"seeds": 2, "openfast": str(tmp_path / "own.dat")} | settings
        changes = {"responses": list(responses) or [{"kind": "none"}], "load_cases": settings}
        return Analysis(SITE.updated(changes | (study or {})), local=True)

    return build


def response(kind, **settings):
    return {"kind": kind, "settings": settings}


def marks(*states):
    keys = "name", "hs", "period", "variable"
    return {"marks": [dict(zip(keys, state, strict=False)) for state in states]}


def unzipped(analysis, name):
    with zipfile.ZipFile(io.BytesIO(EXPORTS[name].make(analysis))) as archive:
        return {entry: archive.read(entry) for entry in archive.namelist()}


def readme(analysis, name):
    return " ".join(unzipped(analysis, name)["README.txt"].decode().split())


def train(analysis, case="LC01"):
    content = yaml.safe_load(unzipped(analysis, ORCAFLEX)[f"{case}_run001.yml"])
    return content["Environment"]["WaveTrains"][0]


def read_back(analysis, folder, case="LC01"):
    (folder / "back.dat").write_bytes(unzipped(analysis, OPENFAST)[f"{case}_run001_SeaState.dat"])
    reader = InputReader_OpenFAST()
    reader.read_SeaState(str(folder / "back.dat"))
    return reader.fst_vt["SeaState"]


def rao_file(folder, kind, amplitude=lambda heading: 1 + heading / 360):
    if kind == "wamit":
        path = folder / "body.4"
        lines = [
            f"{2 * np.pi / w:.6E} {h:.6E} 3 {amplitude(h):.6E} 0.0 {amplitude(h):.6E} 0.0"
            for w in OMEGAS
            for h in HEADINGS
        ]
    else:
        path = folder / "heave.rao"
        lines = ["#   AMP/PHASE", "#RAOTYPE    :  MOTION", "#COMPONENT  :  3", "#UNIT       :  m/m"]
        lines += ["#NBHEADING  4", "#HEADING  0.00 90.00 180.00 270.00", "#---w(r/s)------"]
        lines += [
            f"{w:.4f} {' '.join(str(amplitude(h)) for h in HEADINGS)} 0 0 0 0" for w in OMEGAS
        ]
    path.write_text("\n".join(lines) + "\n")
    return str(path)


@pytest.mark.parametrize("kind", ["wamit", "hydrostar"])
@pytest.mark.parametrize(
    ("heading", "towards"),
    [(180, (-1, 0)), (0, (1, 0)), (90, (0, 1)), (270, (0, -1))],
    ids=["head", "following", "from starboard", "from port"],
)
def test_the_waves_travel_the_same_way_in_every_file(analyse, tmp_path, kind, heading, towards):
    rao = response("rao", rao=rao_file(tmp_path, kind), heading=heading)
    analysis = analyse(rao, case_heading=45)
    of_openfast = read_back(analysis, tmp_path)["WaveDir"]
    for angle in np.radians([train(analysis)["WaveDirection"], of_openfast]):
        assert (np.cos(angle), np.sin(angle)) == approx(towards, abs=1e-9)
    assert -180 < of_openfast <= 180
    assert train(analyse(rao, bow_direction=100))["WaveDirection"] == (heading + 100) % 360


def test_the_governing_heading_its_spreading_and_its_compass_direction(analyse, tmp_path):
    rao = real("rao/wamit_semisub.4")[0]
    spread = {"short_crested": True, "spreading": "cos-2s", "spreading_power": 9}
    roll = response("rao", rao=str(rao), mode=4, bearing=30, **spread)
    analysis = analyse(roll, study={"source": Study().source})
    (case,) = LoadCaseStages(analysis).cases
    assert case.waves.heading == analysis.response.heading % 360
    # Roll is worst in beam seas. With the bow to 30°, starboard is to 120° and port to 300°.
    source = {90: 120, 270: 300}[case.waves.heading]
    assert f"the waves come from {source}°" in readme(analysis, ORCAFLEX)
    assert "s = 9 is written as n = 4" in readme(analysis, ORCAFLEX)
    back = read_back(analysis, tmp_path)
    assert (back["WaveDirSpread"], back["WaveDirRange"], back["WaveNDir"]) == (9, 360, 25)


def test_a_file_that_counts_head_seas_as_zero_is_converted(analyse):
    path = str(real("hydro/**/veres_supply.re1")[0])
    analysis = analyse(response("rao", rao=path, heading=0), case_heading=45)
    assert train(analysis)["WaveDirection"] == 180
    assert "counts this heading as 0°" in readme(analysis, ORCAFLEX)


def test_slow_drift_has_the_heading_of_its_forces(analyse):
    drift = response("slow-drift", drift=str(real("rao/wamit_semisub.9")[0]), mode=2, heading=90)
    assert train(analyse(drift))["WaveDirection"] == 90


def test_a_design_sea_state_keeps_its_spectrum_in_both_simulators(analyse, tmp_path):
    base = "..\\it's: #1 å.dat"
    analysis = analyse(response("oscillator", gamma=2.0), base_file=base, case_gamma=5)
    point, (case,) = analysis.design_points[0], LoadCaseStages(analysis).cases
    wanted = approx((point.hs, point.period, 2.0), abs=0.005)
    content = yaml.safe_load(unzipped(analysis, ORCAFLEX)["LC01_run002.yml"])
    waves = content["Environment"]["WaveTrains"][0]
    assert (waves["WaveHs"], waves["WaveTp"], waves["WaveGamma"]) == wanted
    assert list(waves).index("WaveGamma") < list(waves).index("WaveTp")
    assert (next(iter(content.items())), waves["WaveSeed"]) == (("BaseFile", base), case.seeds[1])
    seconds = 3600 * analysis.model.population.hours
    assert content["General"]["StageDuration"] == [200, seconds]
    back = read_back(analysis, tmp_path)
    assert (back["WaveHs"], back["WaveTp"], back["WavePkShp"]) == wanted
    assert (back["WaveMod"], back["WaveDirMod"], back["WaveTMax"]) == (2, 0, seconds + 200)
    assert (back["WaveSeed1"], back["WtrDpth"]) == (case.seeds[0], 150)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_only_the_wave_lines_change(analyse, ending):
    own = template(ending).replace(b"My", b"\xc5s")
    analysis = analyse(file=own, study=marks(("", 5, 10)))
    patched = unzipped(analysis, OPENFAST)["LC01_run001_SeaState.dat"]
    pairs = zip(own.split(ending.encode()), patched.split(ending.encode()), strict=True)
    changed = b" ".join(new.split()[1] for old, new in pairs if old != new)
    assert changed == b"WaveMod WaveTMax WaveHs WaveTp WavePkShp WaveDir WaveDirMod WaveSeed(1)"
    again = analyse(file=patched, study=marks(("", 5, 10)))
    assert unzipped(again, OPENFAST)["LC01_run001_SeaState.dat"].count(b"Seacontour") == 2


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (b"time,hs\n1,2\n", "no line for WaveMod"),
        (template() + b"\n 1 PotMod", "HydroDyn"),
        (template() + b"\n 1 WaveHs", "WaveHs twice"),
        (template(WvLowCOff="low"), "WvLowCOff on line"),
    ],
    ids=["table", "hydrodyn", "twice", "word"],
)
def test_another_file_is_refused(data, why):
    with pytest.raises(InputError, match=why):
        SeaStateFile.read(Content("own.dat", data))


def test_cut_offs_and_second_order_are_cautioned(analyse):
    swell = {"study": marks(("", 5, 20)), "case_gamma": 1}
    assert "removes" not in readme(analyse(**swell), OPENFAST)
    file = template(WvLowCOff="0.314159", WvHiCOff="0.628318", WvSumQTF="TRUE", ConstWaveMod="1")
    text = readme(analyse(file=file, **swell), OPENFAST)
    # Pierson–Moskowitz has exp(-1.25 (ωp / ω)⁴) of its variance below ω.
    assert f"0.314159 rad/s removes {100 * np.exp(-1.25):.1f} %" in text
    assert f"0.628318 rad/s removes {100 * -np.expm1(-1.25 / 16):.1f} %" in text
    assert all(word in text for word in ("WvSumQTF", "ConstWaveMod", "WaveTMax is changed"))
    assert "WaveDT = 5 s removes" in readme(analyse(file=template(WaveDT="5"), **swell), OPENFAST)


def test_other_spectra_are_not_passed_off_as_jonswap(analyse):
    kinds = "torsethaugen", "pierson-moskowitz", "jonswap-varying"
    analysis = analyse(*(response("oscillator", spectrum=kind) for kind in kinds))
    assert train(analysis)["WaveType"] == "Torsethaugen" and "WaveGamma" not in train(analysis)
    assert train(analysis, "LC02")["WaveGamma"] == 1
    third = train(analysis, "LC03")
    rule = np.exp(5.75 - 1.15 * third["WaveTp"] / third["WaveHs"] ** 0.5)
    assert third["WaveGamma"] == approx(np.clip(rule, 1, 5), rel=0.005)
    assert "LC01_run001_SeaState.dat" not in unzipped(analysis, OPENFAST)
    assert "no file is written for LC01" in readme(analysis, OPENFAST)


def test_spreading_travels(analyse, tmp_path):
    analysis = analyse(response("forristall", short_crested=True))
    assert train(analysis)["WaveDirectionSpreadingExponent"] == 2
    back = read_back(analysis, tmp_path)
    assert (back["WaveDirMod"], back["WaveDirSpread"], back["WaveDirRange"]) == (1, 1, 180)


def test_an_unsound_sea_state_is_left_out_and_named(analyse, tmp_path):
    path = rao_file(tmp_path, "wamit", lambda heading: 1e-9 if heading == 0 else 1)
    noise = response("rao", rao=path, heading=0) | {"name": "Noise"}
    analysis = analyse(noise, response("crest"))
    assert [case.origins for case in LoadCaseStages(analysis).cases] == [
        ("Crest height, 100-year design sea state",)
    ]
    for text in (EXPORTS[CSV].make(analysis), unzipped(analysis, ORCAFLEX)["LC01_run001.yml"]):
        assert b"Left out as unsound: Noise" in text
    for export in EXPORTS.values():
        with pytest.raises(InputError, match="Left out as unsound"):
            export.make(analyse(noise))


@pytest.mark.parametrize("rule", ["fixed", "dnv"])
def test_another_period_is_converted(analyse, rule):
    (case,) = LoadCaseStages(analyse(study=marks(("", 9, 9.5, "tz")), gamma_rule=rule)).cases
    gamma, tp = case.waves.gamma, case.waves.tp
    assert gamma == approx(3.3 if rule == "fixed" else np.exp(5.75 - 1.15 * tp / 3), rel=0.003)
    ratio = 0.6673 + 0.05037 * gamma - 0.006230 * gamma**2 + 0.0003341 * gamma**3  # DNV-RP-C205
    assert tp * ratio == approx(9.5, rel=0.003)
    assert "converted from Tz = 9.50 s" in case.notes[0].text


@pytest.fixture
def record(tmp_path):
    """Simulated, with Tp = 1.45 Tz."""
    rng = np.random.default_rng(1)
    hs = 0.3 + 2 * rng.weibull(1.6, 9000)
    tz = (4 + 1.8 * np.sqrt(hs)) * rng.lognormal(0, 0.06, len(hs))
    times = np.datetime64("2000-01-01T00:00") + np.arange(len(hs)) * np.timedelta64(3, "h")
    wind = (3 + 3 * hs) * rng.lognormal(0, 0.15, len(hs))
    values = np.column_stack([hs, tz, 1.45 * tz, wind]).round(3)
    rows = (",".join(map(str, [time, *row])) for time, row in zip(times, values, strict=True))
    (path := tmp_path / "simulated.csv").write_text("\n".join(["time,hs,tz,tp,wind", *rows]))
    return [path]


def test_a_model_of_tz_takes_tp_from_the_record(record):
    study = Study(return_periods=(5,), variables=("tz",), model="dnv")
    analysis = Analysis(study.updated({"responses": [response("oscillator")]}), record, local=True)
    (case,) = LoadCaseStages(analysis).cases
    assert case.waves.tp == approx(1.45 * analysis.design_points[0].state["tz"], rel=0.002)
    assert "by the record's relation" in case.notes[-1].text


def test_a_model_without_a_period_gives_only_the_users_own(record):
    study = Study(return_periods=(5,), variables=("wind_speed",), model="dnv", sea_states=2)
    stages = LoadCaseStages(Analysis(study.updated(marks(("Tow", 4, 9))), record, local=True))
    assert [case.origins for case in stages.cases] == [("Your sea state “Tow”",)]
    assert ["no wave period" in note.text for note in stages.left_out] == [True, True]


def test_equal_sea_states_merge_and_seeds_stay(analyse):
    own = marks(("A", 5, 10), ("B", 5.001, 10), ("C", 6, 10))
    few = LoadCaseStages(analyse(study=own)).cases
    assert [len(case.origins) for case in few] == [2, 1]
    many = LoadCaseStages(analyse(study=own | {"sea_states": 5}, seeds=50)).cases
    assert max(c.waves.hs for c in many) == approx(analyse().contours[0].hs.max(), abs=0.01)
    seeds = [seed for case in many for seed in case.seeds]
    assert len(set(seeds)) == 7 * 50 and 0 < min(seeds) <= max(seeds) < 2**31
    assert many[-1].seeds[:2] == few[-1].seeds
    assert LoadCaseStages(analyse(study=own | {"seed": 1})).cases[-1].seeds != few[-1].seeds


def test_a_users_text_stays_text(analyse):
    name = "=1+1\nBaseFile: x\x07"
    analysis = analyse(response("crest") | {"name": name})
    book = openpyxl.load_workbook(io.BytesIO(EXPORTS[EXCEL].make(analysis)))
    origin, hs = book["Load cases"]["B3"], book["Load cases"]["D3"]
    assert origin.data_type == "s" and origin.value.startswith("=1+1")
    assert hs.value == approx(analysis.design_points[0].hs, abs=0.005)
    (row,) = csv.DictReader(io.StringIO(EXPORTS[CSV].make(analysis).decode("utf-8-sig")))
    assert row["Origin"].startswith("'=1+1") and "travel towards" in row["Basis"]
    assert row["Seeds"] == "; ".join(str(cell.value) for cell in book["Runs"]["I"][2:])
    assert yaml.safe_load(unzipped(analysis, ORCAFLEX)["LC01_run001.yml"])["BaseFile"] == "Base.dat"


def test_the_file_is_among_the_data_of_the_study():
    study = SITE.updated({"load_cases.openfast": "old"})
    assert study.with_ids({"old": "new"}).dataset_ids == ["new"]


def test_the_command_writes_every_file(tmp_path):
    (tmp_path / "own.dat").write_bytes(template())
    words = "load-cases --site northern-north-sea --response crest --sea-states 2 --seeds 3"
    paths = ["--openfast", str(tmp_path / "own.dat"), "--out", str(tmp_path / "out")]
    result = cli_json(*words.split(), *paths)
    assert {path.name for path in (tmp_path / "out").iterdir()} == set(EXPORTS)
    with zipfile.ZipFile(tmp_path / "out" / OPENFAST) as archive:
        assert len(archive.namelist()) == 2 + 3 * len(result["cases"]) > 2
