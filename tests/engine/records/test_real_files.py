"""Every public file against the values of an independent parse."""

import json

import numpy as np
import pytest
from pytest import approx

from tests.support import SHARED, cli, cli_json, real

EXPECTED = json.loads((SHARED / "data/expected.json").read_text()) if SHARED.is_dir() else {}
# The question that each of these must raise, and the answer that the independent parse assumed.
CHOICES = {
    "samples/cmems_insitu_62164_legacy.nc": ("swell", "--column hs=SWHT --column tp=SWPR"),
    "samples/era5_grid_dutchcoast.nc": ("grid point", "--point 53 3"),
    "samples/erddap_marine_ie_spectral.csv": ("3 stations", "--station all"),
    "samples/erddap_marine_ie_wind_only.csv": ("no Hs column", None),
}
# That parse keeps one row of each that is steeper than a breaking wave: its Hs and period, and the
# next highest Hs.
TOO_STEEP = {
    "samples/meds_c44131.csv": (8.62, 5.33, 6.68),
    "samples/cmems_insitu_62164_legacy.nc": (9.8, 6.0, 5.6),
}


@pytest.mark.parametrize("name", [n for n in EXPECTED if n.startswith(("records", "samples"))])
def test_record(name):
    files = real(name + "/*" * (SHARED / "data" / name).is_dir())
    cause, answer = CHOICES.get(name, (None, ""))
    if cause:
        status, _, err = cli("inspect", *files)
        assert status == 2
        assert cause in err
    if answer is None:
        return
    # That parse keeps repeated times and spikes, and ignores flags.
    options = [*answer.split(), "--skip", "duplicates", "flags", "spikes"]
    wanted, columns = dict(EXPECTED[name]["expected"]), EXPECTED[name]["columns"]
    if name in TOO_STEEP:
        count, (hs, period, wanted["max_hs"]) = wanted["valid_rows"], TOO_STEEP[name]
        wanted["valid_rows"] -= 1
        for key, value in (("mean_hs", hs), ("mean_period", period)):
            wanted[key] = (count * wanted[key] - value) / (count - 1)
    got = cli_json("inspect", *files, *options)
    assert got["rows"] == wanted["valid_rows"]
    assert (got["hs_max"], got["hs_mean"]) == approx(
        (wanted["max_hs"], wanted["mean_hs"]), abs=1e-4
    )
    for ours, theirs in (("start", "first_valid"), ("end", "last_valid")):
        assert abs(np.datetime64(got[ours]) - np.datetime64(wanted[theirs])) <= np.timedelta64(
            1, "s"
        )
    if "mean_period" in wanted:
        assert got["period_mean"] == approx(wanted["mean_period"], abs=1e-4)
    if not cause:
        assert got["period_kind"] == next((k for k in ("tp", "tz") if columns.get(k)), None)


@pytest.mark.parametrize(
    ("name", "kind"), [("hs_te_sam_calwave", "te"), ("hs_tp_metocean_stats", "tp")]
)
def test_scatter_table(name, kind):
    (file,) = real(f"scatter/{name}.csv")
    got, wanted = cli_json("inspect", file), EXPECTED[f"scatter/{name}.csv"]["expected"]
    assert got["period_kind"] == kind
    assert got["scatter"] == wanted | {"cell_sum": approx(wanted["cell_sum"])}
    assert "duration" in cli("contour", file)[2]
    assert 6 < max(cli_json("contour", file, "--duration", 3)["contours"][0]["hs"]) < 18


def test_hurricanes_are_kept_and_the_silent_buoy_is_reported():
    got = cli_json("inspect", *real("records/ndbc_42040/*"))
    assert got["hs_max"] == 16.91
    assert any("gap during a storm: 2004-09-16" in note for note in got["notes"])


def test_provider_flags():
    assert cli_json("inspect", *real("samples/meds*"))["hs_max"] == 6.68
    assert cli_json("inspect", *real("samples/cco*"))["dropped"]["flagged by the provider"] == 7


def test_two_buoys_are_not_read_as_one():
    status, _, err = cli("inspect", *real("records/ndbc_*/*h2001*"))
    assert status == 2
    assert "several stations" in err
