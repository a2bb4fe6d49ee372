import pytest

from engine.extremes.classical.poisson import TAILS
from tests.support import cli, cli_json


@pytest.mark.parametrize("tail", TAILS)
def test_command(plain_csv, tail):
    result = cli_json("extremes", plain_csv, "--tail", tail, "--return-periods", 10, 100)
    ten, hundred = result["levels"]
    assert result["threshold"] < ten["lower"] < ten["hs"] < hundred["hs"] < hundred["upper"]


def test_command_without_times_or_directions(plain_csv, tmp_path):
    status, _, error = cli("extremes", plain_csv, "--also", "failure")
    assert status == 2 and "needs wave directions" in error
    bare = tmp_path / "bare.csv"
    bare.write_text("\n".join(line.split(",", 1)[1] for line in plain_csv.read_text().splitlines()))
    status, _, error = cli("extremes", bare)
    assert status == 2 and "times" in error
