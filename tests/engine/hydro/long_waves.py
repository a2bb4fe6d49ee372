"""Checks that hold for the reader of any format."""

import numpy as np

from engine.errors import InputError
from engine.hydro.transfer import Answers
from engine.records.reading.formats.unpack import Content
from tests.support import real


def real_content(name):
    return Content(name, real(f"hydro/{name}")[0].read_bytes())


def following_the_water(omega, travel, depth=None):
    """The six RAOs of a small body that moves with the particles and tilts with the surface."""
    k = omega**2 / 9.81
    for _ in range(100 if depth else 0):
        k = np.sqrt(k * omega**2 / (9.81 * np.tanh(k * depth)))
    orbit = 1 / np.tanh(k * depth) if depth else 1
    cos, sin, slope = np.cos(np.radians(travel)), np.sin(np.radians(travel)), np.degrees(k)
    return np.array(
        [-1j * orbit * cos, -1j * orbit * sin, 1, -1j * slope * sin, 1j * slope * cos, 0]
    )


def refusals_of_damaged(reader, content, wanted, answers=None, count=60):
    """How many damaged copies are refused. Any error but an InputError comes through."""
    random, data, refused = np.random.default_rng(13), content.data, 0
    for trial in range(count):
        at = int(random.integers(len(data)))
        junk = [b"nan", b"-", b"\n", b"1e999", b"*****", b"[", b": ", b"\xff", b"0"][trial % 9]
        spoilt = [
            data[:at],
            data[:at] + data[at + int(random.integers(1, 300)) :],
            data[:at] + junk + data[at + len(junk) :],
            data[: at % 400] + junk + data[at % 400 + len(junk) :],
        ][trial % 4]
        assert reader.recognises(Content(content.name, spoilt)) in (True, False)
        try:
            file = reader.read(Content(content.name, spoilt), answers or Answers(), wanted)
        except InputError as error:
            assert content.name in str(error)
            refused += 1
        else:
            assert np.all(np.diff(file.omega, prepend=0) > 0)
            assert file.kind == "qtf" or np.isfinite(file.values).all()
    return refused
