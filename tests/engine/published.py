"""The relative tolerance of a value computed for a published case."""

CLOSE = 2e-3
