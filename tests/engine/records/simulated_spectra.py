"""Pierson-Moskowitz seas in the formats of models and instruments, and their closed forms."""

from datetime import datetime, timedelta
from math import gamma

import netCDF4
import numpy as np
from pytest import approx

from engine.records.reading.formats import subprocess_reader

HS = np.array([2.0, 2.5, 3.0, 2.6])
TP, FROM = 10.0, 350.0
TIMES = [datetime(1998, 3, 14) + timedelta(hours=3 * i) for i in range(len(HS))]
FREQUENCY = 0.1 * 1.05 ** np.arange(-20, 70)
ANGLES = np.arange(5.0, 360, 15)


def pierson_moskowitz(hs, frequency=FREQUENCY):
    return 5 / 16 * hs**2 / TP**4 / frequency**5 * np.exp(-1.25 / (TP * frequency) ** 4)


def per_degree(hs, angles=ANGLES, frequency=FREQUENCY):
    """By frequency and by the direction that it comes from. cos⁴(θ/2) covers 135°."""
    spreading = np.cos(np.radians(angles - FROM) / 2) ** 4 / 135
    return pierson_moskowitz(hs, frequency)[:, None] * spreading


def assert_is_the_sea(record, direction=True, count=4):
    values = record.columns
    assert record.time.tolist() == TIMES[:count]
    assert values["hs"] == approx(HS[:count], rel=1e-3)
    assert values["tp"] == approx(TP, rel=1e-3)
    assert values["tz"] == approx(TP / (1.25 * np.pi) ** 0.25, rel=2e-3)
    assert values["te"] == approx(TP * gamma(1.25) / 1.25**0.25, rel=2e-3)
    if direction:
        assert values["direction"] == approx(FROM, abs=0.1)
    else:
        assert "direction" not in values
    assert any("No high-frequency tail" in note.text for note in record.notes)


def netcdf(variables, **attributes):
    """`variables` are (dimensions, values, attributes) by name."""
    dataset = netCDF4.Dataset("in-memory", "w", memory=1000)
    dataset.setncatts(attributes)
    for name, (dimensions, values, own) in variables.items():
        for dimension, size in zip(dimensions.split(), np.shape(values), strict=True):
            if dimension not in dataset.dimensions:
                dataset.createDimension(dimension, size)
        variable = dataset.createVariable(name, "f8", dimensions.split())
        variable.setncatts(own)
        variable[:] = values
    return bytes(dataset.close())


class SameProcess:
    """Stands in for the child process, which takes a second to start."""

    def __init__(self, budget):
        pass

    def is_ready(self):
        return True

    def ask(self, request, seconds):
        return subprocess_reader.answer_to(request)
