"""Damages files at random, and reads them."""

import random

import numpy as np

from tests.engine.records.files import reading
from tests.engine.records.spellings import SAME, STATIONS


def mutate(rng, content):
    data = bytearray(content if isinstance(content, bytes) else content.encode())
    pieces = [
        b",",
        b";",
        b'"',
        b"\n",
        b"\0",
        b" ",
        b"1e999",
        b"-",
        b"9" * 30,
        b"\xff",
        b"/",
        b":",
        b"#",
    ]
    for _ in range(rng.choice([1, 2, 5, 40])):
        at = rng.randrange(min(len(data), rng.choice([60, 200, 10**6])) + 1)
        data[at : at + rng.choice([0, 0, 1, 3, 30])] = rng.choice([*pieces, b"", rng.randbytes(2)])
    return bytes(data[: rng.choice([len(data)] * 4 + [rng.randrange(300)])])


def fuzz(folder, seed, rounds):
    """Any bytes give a finite record or an InputError. Returns how many gave a record."""
    rng, records = random.Random(seed), 0
    seeds = [*SAME.values(), STATIONS, "Hs/Tz 6 8 10\n2.5 0 5 10\n1.5 10 30 5\n0.5 25 15 0"]
    for _ in range(rounds):
        result = reading(folder, mutate(rng, rng.choice(seeds)))
        if result.error is None:
            assert np.isfinite(result.record.hs).all()
            records += 1
    return records
