"""Tables of long-term levels, reliability and simulation campaigns."""

import numpy as np

from components.tables.contours import RETURN_PERIOD
from components.tables.table import Table, percent, significant, years
from engine.design.long_term.campaign import SAME_STATE, Campaign
from engine.design.long_term.levels import BY_STORMS, METHOD_NAMES, Comparison
from engine.design.long_term.reliability import RAREST, Reliability, ReliabilitySpec
from engine.errors import counted
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.response.base import Response
from engine.response.measured import Runs
from engine.variables import variable

_SEEDS = 10


def levels_table(comparison: Comparison, response: Response, omission: float, basis: str) -> Table:
    """In the released order of rows, which scripts that read its CSV rely on."""
    names = METHOD_NAMES | {
        "contour_fractile": f"Contour, {percent(comparison.fractile)} fractile",
        "inflated_contour": f"Inflated contour (α0² = {omission:g}), median",
    }
    levels = comparison.levels
    names |= BY_STORMS if comparison.contours[0].model.storms else {}
    rows = [
        [f"{name} ({response.unit})", *(getattr(row, key) for row in levels)]
        for key, name in names.items()
    ]
    matching = [row.matching_fractile for row in levels]
    percents = [None if fractile is None else 100 * fractile for fractile in matching]
    rows.append(["Fractile at which the contour method matches the long-term level (%)", *percents])
    columns = [("Method", ""), *((counted(row.return_period, "year"), "auto") for row in levels)]
    return Table("Response by each method", columns, rows, f"{basis}; {response.label}")


def split_levels(levels: Table) -> tuple[Table, Table]:
    """The table of levels as it is shown: the long-term level with the contour method, and then
    the methods that only check them."""
    keys = list(METHOD_NAMES)
    main = [keys.index(key) for key in ("long_term", "contour_fractile", "contour_median")]
    others = [i for i in reversed(range(len(levels.rows) - 1)) if i not in main]

    def part(title: str, rows: list[int], basis: str) -> Table:
        unsound = frozenset((rows.index(i), j) for i, j in levels.unsound if i in rows)
        return Table(title, levels.columns, [levels.rows[i] for i in rows], basis, unsound)

    return (
        part("Long-term level and the contour method", main, levels.basis),
        part("The same response by other methods", others, ""),
    )


def importance_table(comparison: Comparison) -> Table:
    levels = comparison.levels
    columns = [RETURN_PERIOD, *((variable(key).symbol, ".3f") for key in levels[0].importance)]
    columns.append(("Response (omission factor α0²)", ".3f"))
    rows = [[row.return_period, *row.importance.values(), row.alpha0_sq] for row in levels]
    return Table("Importance factors α² at the design point", columns, rows)


def probability(p: float) -> str:
    return f"under {RAREST:.0e}" if p < RAREST else f"{p:.2e}"


def reliability_table(
    found: Reliability | None, spec: ReliabilitySpec, response: Response
) -> Table:
    rows = []
    if found:
        result, unit = found.failure, response.unit
        whence = "as specified" if spec.capacity else "from the load and resistance factors"
        sampled = probability(result.sampled)
        sampled += f" ± {result.error:.1e}" if result.sampled >= RAREST else ""
        rows = [
            [f"100-year load ({unit})", significant(found.loads[100])],
            ["Ratio of the 1,000-year to the 100-year load", f"{found.ratio:.3f}"],
            [
                f"Load factor for an annual failure probability of {spec.target:g}",
                f"{found.load_factor:.3f}",
            ],
            [
                f"Resistance factor, with a coefficient of variation of {spec.cov:g}",
                f"{found.resistance_factor:.3f}",
            ],
            [f"Median capacity, {whence} ({unit})", significant(found.capacity)],
            ["Annual reliability index β", f"{result.beta:.3f}"],
            ["Annual failure probability by FORM", probability(result.form)],
            ["Annual failure probability by importance sampling", sampled],
        ]
    columns = [("Quantity", ""), ("Value", "auto")]
    return Table("Load factors and failure probability", columns, rows)


def campaign_table(campaign: Campaign, return_period: float) -> Table:
    columns = [
        ("Round", "d"),
        ("Sea states simulated", "d"),
        (f"{years(return_period)}-year response", "auto"),
    ]
    rows = [
        [i, r.simulated, r.level, 100 * r.largest_share] for i, r in enumerate(campaign.rounds, 1)
    ]
    return Table(
        "Long-term response from your simulations",
        [*columns, ("Largest contribution of one sea state (%)", ".1f")],
        rows,
    )


def batch_table(campaign: Campaign, runs: Runs | None, model: JointModel) -> Table:
    """The results so far, then the new sea states with blank cells to fill in."""
    states = campaign.waiting
    maxima = np.full((len(states), _SEEDS), np.nan)
    if runs is not None:
        given = runs.values["maxima"]
        done = (np.abs(states[:, None] - runs.states) < SAME_STATE).all(axis=2).any(axis=1)
        maxima = np.vstack([given, np.full(((~done).sum(), given.shape[1]), np.nan)])
        states = np.vstack([runs.states, states[~done]])
    columns = [(v.label, ".2f") for v in model.variables]
    columns += [(f"max{seed + 1}", "g") for seed in range(maxima.shape[1])]
    return Table("Sea states to simulate", columns, np.hstack([states, maxima]).tolist())


def waves_table(time: Array, elevation: Array) -> Table:
    rows = np.column_stack([time, np.round(elevation, 4)]).tolist()
    return Table("Simulated waves", [("Time (s)", ".2f"), ("Simulated elevation (m)", ".4f")], rows)
