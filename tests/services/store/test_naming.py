import pytest

from services.store.naming import label_of


@pytest.mark.parametrize(
    ("names", "label"),
    [
        ("44014h1990.txt.gz 44014h2023.txt.gz 44014h2001.txt", "44014, 1990 to 2023"),
        ("bath_1999.csv bath_2000.csv", "bath, 1999 to 2000"),
        ("nora10_1958_1979.txt nora10_1980_2001.txt", "nora10, 1958 to 2001"),
        ("draugen_202307.nc draugen_202308.nc", "draugen, 2023"),
        ("2005_buoy.csv 2006_buoy.csv", "buoy, 2005 to 2006"),
        ("site2001_1995.csv site2001_1996.csv", "site2001, 1995 to 1996"),
        ("42040h2001.txt 44014h2001.txt", "4… (2 files)"),
        ("part_a.csv part_b.csv", "part… (2 files)"),
        ("44014h1990.txt.gz", "44014h1990.txt.gz"),
    ],
)
def test_automatic_names(names, label):
    assert label_of(names.split()) == label
