"""A contour of three variables, as a surface and as slices through it."""

from dataclasses import dataclass

import numpy as np

from engine.contours.contour import Contour
from engine.numerics import Array
from engine.records.summary import round_step


@dataclass(frozen=True)
class Slice:
    """A cut at one `level` of the third variable. Each piece has (hs, second variable) rows."""

    level: float
    pieces: tuple[Array, ...]


def surface(contour: Contour, rings: int = 41) -> Array:
    """Return sea states on a latitude–longitude grid over the sphere, with Hs along its axis. Any
    fourth variable is at its median."""
    down = np.linspace(0, np.pi, rings)
    down, around = np.meshgrid(down, np.linspace(0, 2 * np.pi, 2 * rings), indexing="ij")
    directions = [np.cos(down), np.sin(down) * np.cos(around), np.sin(down) * np.sin(around)]
    return contour.towards(np.stack(directions, -1))


def slices(contour: Contour) -> list[Slice]:
    from contourpy import contour_generator

    points = surface(contour, rings=121)
    third = points[..., 2]
    step = round_step(float(np.ptp(third)) / 7)
    tracer = contour_generator(points[..., 0], points[..., 1], third, line_type="Separate")
    levels = np.arange(np.floor(third.min() / step) + 1, np.ceil(third.max() / step)) * step
    return [Slice(float(level), tuple(map(np.asarray, tracer.lines(level)))) for level in levels]
