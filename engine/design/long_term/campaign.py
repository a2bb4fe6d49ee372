"""Long-term response from few costly simulations: Zhang (2014), section 5.5.

Probability space is cut into cells, one sea state stands for each, and the cells that contribute
most are split again. The thesis halves cells in probability, which takes about 18 rounds to reach a
100-year sea state. Here they are halved in normal score, on the model's Rosenblatt axes, where each
cell's probability is a product for any joint model.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from engine.contours.contour import image
from engine.contours.iform import iform, reliability_index
from engine.design.long_term.integral import Integral, Lattices
from engine.design.long_term.storm_duration import WholeStorm
from engine.distributions.base import NormalMap, normal_logpdf
from engine.errors import InputError, Note, caution, counted
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.measured import Runs, maxima_by_state
from engine.response.short_term import Lasting, gumbel_by_moments

# Chosen by judgement, to converge in a few rounds of at most sixteen new sea states.
LARGEST_SHARE = 0.05
_SPLITS_A_ROUND = 4
_MOST_ROUNDS = 15
_MOST_HIDDEN = 0.02  # the share of the exceedances that a cell's one sea state may misstate
_TOLERATED = 0.03  # the error of a campaign's last level that raises no caution
SAME_STATE = 0.006  # sea states are given to two decimals


@dataclass(frozen=True)
class Round:
    simulated: int
    level: float
    largest_share: float


@dataclass(frozen=True)
class Campaign:
    """The state of a simulation campaign. It has ended when no sea state is `waiting`."""

    rounds: tuple[Round, ...]
    done: Array
    waiting: Array


# Gives the distributions of the maxima in these sea states, or None if any is not yet simulated.
Simulator = Callable[[Array], NormalMap | None]


def _first_cells(beta: float) -> Array:
    """Return the 16 starting cells as (low, high) by axis. Little probability lies outside."""
    hs, second = np.linspace(max(beta - 4.5, -3), beta + 1.5, 5), np.linspace(-1, 1, 5) * (beta + 1)
    return np.array([[hs[i : i + 2], second[j : j + 2]] for i in range(4) for j in range(4)])


def _scores(cells: Array) -> tuple[Array, Array]:
    """Return the normal scores of each cell's representative sea state, and the cell's probability.

    In the cells that matter, the exceedance probability rises as fast as the density falls. Its
    mean is then found midway between the cell's middle and its centre of probability.
    """
    low, high = cells[..., 0], cells[..., 1]
    mass = np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))
    centre = (np.exp(normal_logpdf(low)) - np.exp(normal_logpdf(high))) / mass
    return (centre + cells.mean(axis=2)) / 2, mass.prod(axis=1)


def _split(cells: Array) -> Array:
    low, middle, high = cells[..., 0], cells.mean(axis=2), cells[..., 1]
    halves = np.stack([low, middle], -1), np.stack([middle, high], -1)
    return np.concatenate([np.stack([a[:, 0], b[:, 1]], axis=1) for a in halves for b in halves])


def _urgency(cells: Array, mass: Array, chance: Array, p: float) -> Array:
    """Return each cell's priority for splitting: its share of exceedances, mass × chance / p.

    A cell's one sea state can miss what goes on at its edge, so its chance counts as at least a
    third (chosen by judgement) of the geometric mean of its own and its worst neighbour's.
    """
    low, high = cells[..., 0], cells[..., 1] + 1e-9
    touching = ((low[:, None] <= high) & (low <= high[:, None])).all(axis=2)
    neighbour = np.where(touching, chance, 0).max(axis=1)
    at_edge = np.sqrt(np.maximum(chance, 1e-3 * p / mass.clip(p)) * neighbour)
    return np.maximum(mass * chance / p, mass * at_edge / p / 3)


def _hidden(cells: Array, short_term: NormalMap, level: float) -> Array:
    """Return how much each cell's probability of exceeding the level would change if it were split.

    A response can grow so fast with the period that nearly all of a wide cell's exceedances lie at
    its edge, where its one sea state sees none. So the response is interpolated between the sea
    states, and read at sixteen places in each cell.
    """
    (known, mass), (places, part_mass) = _scores(cells), _scores(_split(_split(cells)))
    values, chance = short_term.quantile(0.9), short_term.sf(level)
    weights = np.linalg.solve(_distances(known, known), values - values.mean())
    between = values.mean() + _distances(places, known) @ weights
    order = np.argsort(values)
    logs = np.log(np.maximum.accumulate(chance[order]).clip(min=1e-30))
    in_parts = part_mass * np.exp(np.interp(between, values[order], logs))
    at_centre = mass * np.exp(np.interp(values, values[order], logs))
    return np.abs(in_parts.reshape(16, -1).sum(axis=0) - at_centre)


def _most_urgent(urgency: Array, least: float) -> Array:
    chosen = np.argsort(-urgency)[:_SPLITS_A_ROUND]
    return chosen[urgency[chosen] > least]


def _distances(a: Array, b: Array) -> Array:
    return np.linalg.norm(a[:, None] - b, axis=2)


def subdivide(
    model: JointModel, return_period: float, simulate: Simulator, chance_factor: float = 1.0
) -> Campaign:
    """Run the campaign as far as the simulator has results. Replaying it is deterministic. Levels
    are read at `chance_factor` times the chance of the return period: see `without_correction`."""
    if len(model.variables) != 2 or not model.variables[1].positive:
        raise InputError(
            "Sea states for simulation need a model of Hs and one other positive variable, such "
            "as Tp.",
            about="campaign",
        )
    p = model.population.exceedance(return_period)
    cells = _first_cells(reliability_index(model, return_period))
    rounds: list[Round] = []
    done, fresh = np.empty((0, 2)), len(cells)
    while len(rounds) < _MOST_ROUNDS:
        scores, mass = _scores(cells)
        points = np.maximum(np.round(image(model, scores), 2), 0.01)
        if (short_term := simulate(points)) is None:
            return Campaign(tuple(rounds), done, points[-fresh:])
        done = np.vstack([done, points[-fresh:]])
        integral = Integral(points, points, mass, short_term)
        level = integral.level(p)
        chance = integral.terms(level) / mass
        urgency, largest = _urgency(cells, mass, chance, p), float((mass * chance / p).max())
        level = level if chance_factor == 1 else integral.level(chance_factor * p)
        rounds.append(Round(len(done), level, largest))
        if not len(chosen := _most_urgent(urgency, LARGEST_SHARE)):
            hidden = _hidden(cells, short_term, level) / (chance_factor * p)
            if not len(chosen := _most_urgent(hidden, _MOST_HIDDEN)):
                break
        cells = np.vstack([np.delete(cells, chosen, axis=0), _split(cells[chosen])])
        fresh = 4 * len(chosen)
    return Campaign(tuple(rounds), done, np.empty((0, 2)))


def without_correction(
    lattices: Lattices, in_event: Response, return_period: float
) -> tuple[Response, float]:
    """Return a response per event without its correction by the record, and the factor on the
    chance that has the same effect. That factor has no unit, so it also suits a user's own runs."""
    if not (isinstance(in_event, WholeStorm) and in_event.correction):
        return in_event, 1.0
    model, plain = lattices.model, replace(in_event, correction=None)
    integral = Integral.at(model, plain, *lattices.sea_states(28_657))
    p = model.population.exceedance(return_period)
    chance = integral.terms(in_event.correction(integral.level(p))).sum()
    return plain, float(np.clip(chance / p, 0.1, min(10, 0.5 / p)))


def check_trial(rounds: Sequence[Round], exact: float, return_period: float) -> list[Note]:
    """Return a caution if a campaign on a known response ends far from its `exact` level."""
    last = rounds[-1].level
    if abs(last - exact) <= _TOLERATED * abs(exact):
        return []
    return [
        caution(
            f"For this response at {counted(return_period, 'year')}, the subdivision into sea "
            f"states to simulate ends at {last:.3g}, {'below' if last < exact else 'above'} the "
            f"full integral's {exact:.3g}. Expect your own simulations to be as far off. The "
            "long-term level itself is not affected."
        )
    ]


def from_response(model: JointModel, response: Response) -> Callable[[Array], NormalMap]:
    return lambda points: response.short_term(SeaStates.of(model, points))


def from_runs(model: JointModel, runs: Runs | None, hours: float) -> Simulator:
    """Return a simulator that fits Gumbels to the maxima of runs that lasted `hours`. A few seeds
    give a poor spread, so the coefficient of variation is pooled over all sea states."""
    if runs is None:
        return lambda _: None
    keys = tuple(v.key for v in model.variables)
    if runs.variables != keys or "maxima" not in runs.values:
        text = f"The results need the columns {', '.join(keys)}, max1, max2 and so on."
        raise InputError(text, about="campaign")
    states, count, mean, sd = maxima_by_state(runs)

    def simulate(points: Array) -> NormalMap | None:
        same = (np.abs(points[:, None] - states) < SAME_STATE).all(axis=2)
        if not len(states) or not same.any(axis=1).all():
            return None
        rows = same.argmax(axis=1)
        freedom = np.where(mean[rows] > 0, count[rows] - 1, 0)
        if freedom.sum() < 10:
            text = "Give at least two maxima above zero for most sea states; ten are usual."
            raise InputError(text, about="campaign")
        spread = np.sqrt(freedom @ (sd[rows] / np.maximum(mean[rows], 1e-100)) ** 2 / freedom.sum())
        gumbel = gumbel_by_moments(mean[rows], np.maximum(spread * mean[rows], 1e-100))
        return Lasting(gumbel, model.population.hours / hours)

    return simulate


def uniform_grids(
    model: JointModel, response: Response, return_period: float, sides: Sequence[int]
) -> list[float]:
    """Return the level from uniform scatter diagrams of `sides` cells, around a far contour."""
    outline = iform(model, 100 * return_period).points
    fine = Integral.at(model, response, *Lattices(model).sea_states(28_657))
    inside = np.clip(fine.points, outline.min(axis=0), outline.max(axis=0))
    levels = []
    for side in sides:
        edges = np.linspace(outline.min(axis=0), outline.max(axis=0), side + 1).T
        mass, _, _ = np.histogram2d(inside[:, 0], inside[:, 1], list(edges), weights=fine.weights)
        middles = (edges[:, 1:] + edges[:, :-1]) / 2
        points = np.stack(np.meshgrid(*middles, indexing="ij"), axis=-1).reshape(-1, 2)
        integral = Integral(points, points, mass.ravel(), from_response(model, response)(points))
        levels.append(integral.level(model.population.exceedance(return_period)))
    return levels
