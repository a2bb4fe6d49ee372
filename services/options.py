"""Command-line options. Each sets one setting of the study, named by its path."""

import argparse
from typing import Any

from engine.contours.methods import METHODS
from engine.design.reliability import CAPACITIES
from engine.distributions.estimators import ESTIMATORS
from engine.distributions.marginals import MARGINALS
from engine.errors import InputError
from engine.extremes import pareto
from engine.extremes.poisson import TAILS
from engine.extremes.spec import YEARS
from engine.hydro.transfer_files import AXES
from engine.joint.classes import CLASSES
from engine.joint.dependence import FORMS
from engine.joint.populations import POPULATIONS
from engine.joint.sites import SITES
from engine.joint.spec import MODELS, STRUCTURES
from engine.records.options import DATE_ORDERS, ROLES, RULES
from engine.response.spec import FILES, RESPONSES, ResponseSpec
from engine.response.spectra import SPECTRA
from engine.variables import PERIODS
from services.study import NO_RESPONSE, Study

_PREFIX = "study."
_FOR_RECORDS = ("reading.", "filters.", "population.", "variables", "band", "rank")

_RESPONSE_NUMBERS = {
    "gamma": "of the JONSWAP spectrum",
    "depth": "of the water in m",
    "heading": "in the file, in degrees",
    "length": "WAMIT's reference length in m",
    "natural_period": "of the oscillator in s",
    "damping": "as a share of critical",
    "mass": "with added mass, in t",
    "stiffness": "of the mooring in kN/m",
    "surge_period": "of the spar in s",
    "c1": "of the jacket's c1 (H + c3 u)^c2",
    "c2": "likewise",
    "c3": "likewise",
    "current": "in m/s, if the model has none",
    "table_hours": "that the table's maxima are over",
    "scatter": "deviation of the log of a formula's or a table's value",
}


class Group:
    """Options that `--help` lists together."""

    def __init__(self, parser: argparse.ArgumentParser, title: str) -> None:
        self.group = parser.add_argument_group(title)

    def add(self, flag: str, path: str, help: str, **options: Any) -> None:
        if "choices" not in options and options.get("action") not in ("store_true", "store_false"):
            options.setdefault("metavar", flag.lstrip("-").upper())
        options.setdefault("default", None)
        self.group.add_argument(flag, dest=_PREFIX + path, help=help, **options)

    def number(self, flag: str, path: str, help: str, metavar: Any = "X", **options: Any) -> None:
        self.add(flag, path, help, metavar=metavar, **{"type": float} | options)

    def pairs(self, flag: str, path: str, metavar: str, help: str) -> None:
        self.add(flag, path, f"{help}; repeat for more", action=_Pairs, metavar=metavar)


class _Pairs(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, text: Any, flag: str | None = None) -> None:
        key, equals, value = text.partition("=")
        if not equals:
            parser.error(f"{flag} takes {self.metavar}, not {text!r}")
        setattr(namespace, self.dest, (getattr(namespace, self.dest) or {}) | {key: value})


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = Group(parser, "reading files (all detected unless given)")
    roles = ", ".join(ROLES)
    group.pairs("--column", "reading.columns", "ROLE=NAME", f"by name or number; roles: {roles}")
    group.pairs("--unit", "reading.units", "ROLE=UNIT", "such as hs=cm or wind_speed=knots")
    group.add("--period", "reading.period", "the kind of period to use", choices=PERIODS)
    group.add("--date-order", "reading.date_order", "for 01/02/2020", choices=DATE_ORDERS)
    group.add("--sheet", "reading.sheet", "of a workbook")
    group.add("--station", "reading.station", "its name, or 'all' to pool them")
    group.number("--point", "reading.point", "in a grid", ("LAT", "LON"), nargs=2)
    group.add("--extra", "reading.extra", "further numeric columns", nargs="+", metavar="NAME")
    group.add("--skip", "reading.skip", "rules to switch off", nargs="+", choices=RULES)
    group.number("--duration", "hours", "of one sea state (default: the step)", "HOURS")
    group.number("--seed", "seed", "of everything random", "N", type=int)
    group = Group(parser, "filters")
    group.add("--start", "filters.start", "first year, month or day", metavar="DATE")
    group.add("--end", "filters.end", "last year, month or day", metavar="DATE")
    group.number("--months", "filters.months", "from 1 to 12", "M", nargs="+", type=int)
    group.number("--sector", "filters.sector", "clockwise, in degrees", ("FROM", "TO"), nargs=2)


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--site", choices=SITES, help="a published model, in place of files")
    parser.add_argument("--typed", action="store_true", help="a model given whole by --fix")
    group = Group(parser, "model")
    group.add("--model", "model", "a preset; the options below change its parts", choices=MODELS)
    parts: dict[str, Any] = {
        "marginal": MARGINALS,
        "estimator": ESTIMATORS,
        "conditional": STRUCTURES,
    }
    parts |= {"centre": FORMS, "spread": FORMS, "classes": CLASSES, "other_marginal": MARGINALS}
    for part, names in parts.items():
        flag = "--marginal-estimator" if part == "estimator" else f"--{part.replace('_', '-')}"
        group.add(flag, f"custom_model.{part}", ", ".join(names), choices=names, metavar="NAME")
    group.pairs("--fix", "custom_model.fixed", "NAME=VALUE", "a coefficient, such as hs.shape=1.5")
    group.add("--variables", "variables", "with Hs (default: the period)", nargs="+", metavar="V")
    group.add("--population", "population.kind", "the events to fit", choices=POPULATIONS)
    group.number("--threshold", "population.threshold", "of that population", "HS")
    group.number("--separation-hours", "population.separation_hours", "between storms", "H")
    group.number("--storms-per-year", "population.events_per_year", "of a typed model", "N")
    group.number("--return-periods", "return_periods", "default: 100 10000", "YEARS", nargs="+")


def add_contours(parser: argparse.ArgumentParser) -> None:
    group = Group(parser, "contours")
    group.add("--method", "method", "the contour method", choices=METHODS)
    group.number("--omission", "omission", "alpha0 squared, for --method inflated")
    group.add("--cut", "cut", "keep within the steepness limit", action="store_true")
    group.add(
        "--compare",
        "compare",
        "such as method:isorm model:dnv months:12,1,2 sector:315,45",
        nargs="+",
        metavar="WITH",
    )
    group.number("--sea-states", "sea_states", "to list along each contour", "N", type=int)
    group.add("--band", "band", "add confidence bands", action="store_true")
    group.number("--resamples", "resamples", "for the bands (default: 200)", "N", type=int)
    group.add("--rank", "rank", "compare all the preset models", action="store_true")


def add_response(parser: argparse.ArgumentParser, *, required: bool) -> None:
    group = Group(parser, "response")
    group.add(
        "--response",
        "response.name",
        ", ".join(RESPONSES),
        choices=RESPONSES,
        metavar="NAME",
        default=NO_RESPONSE,
        required=required,
    )
    group.number("--fractile", "fractile", "of the largest response (default: 0.9)", "P")
    group.add(
        "--search", "search", "what the design point maximises", choices=("median", "fractile")
    )
    group.add("--spectrum", "response.spectrum", "of the waves", choices=SPECTRA)
    group.add("--short-crested", "response.short_crested", "for forristall", action="store_true")
    for role, what in FILES.items():
        group.add(f"--{role}", f"response.{role}", what, metavar="FILE")
    group.number("--mode", "response.mode", "in that file (3 is heave)", "N", type=int)
    group.add("--axis", "response.axis", "what its first column is", choices=AXES)
    group.add("--response-unit", "response.unit", "the unit to print", metavar="UNIT")
    group.add("--formula", "response.formula", "such as 'hs^2 / tp'")
    for name, help in _RESPONSE_NUMBERS.items():
        default = getattr(ResponseSpec, name)
        shown = "" if default is None else f" (default: {default:g})"
        group.number(f"--{name.replace('_', '-')}", f"response.{name}", help + shown)


def add_reliability(parser: argparse.ArgumentParser) -> None:
    group = Group(parser, "long-term analysis")
    group.number("--omission", "omission", "alpha0 squared, for the inflated contour")
    group.number(
        "--target", "reliability.target", "annual failure probability (default: 1e-4)", "P"
    )
    group.number("--capacity", "reliability.capacity", "median, in the response's unit")
    group.number("--capacity-cov", "reliability.cov", "its coefficient of variation (default: 0.1)")
    group.add("--capacity-distribution", "reliability.distribution", "its form", choices=CAPACITIES)
    group.number("--load-factor", "reliability.load_factor", "for Haver's check (default: 1.3)")
    group.add("--campaign", "campaign", "simulated maxima so far", metavar="FILE")
    group.number("--campaign-hours", "campaign_hours", "that each run lasted (default: 3)", "H")


def add_extremes(parser: argparse.ArgumentParser) -> None:
    group = Group(parser, "extremes")

    def number(name: str, help: str, metavar: str = "X", **options: Any) -> None:
        group.number(f"--{name.replace('_', '-')}", f"extremes.{name}", help, metavar, **options)

    group.number("--return-periods", "return_periods", "default: 100 10000", "YEARS", nargs="+")
    group.add("--variable", "extremes.variable", "default: hs")
    number("threshold", "default: about five storms a year", "U")
    number("separation_hours", "between storms (default: 48)", "H")
    group.add("--estimator", "extremes.estimator", "of the Pareto tail", choices=pareto.ESTIMATORS)
    group.add("--tail", "extremes.tail", "of the excesses", choices=TAILS)
    group.add("--year", "extremes.year", "for annual maxima", choices=YEARS)
    number("largest", "storms a year in the r-largest model", "R", type=int)
    number("confidence", "of the intervals (default: 0.95)", "P")
    number("resamples", "for the bootstrap (default: 1000)", "N", type=int)
    number("table_sectors", "in the design table (default: 8)", "N", type=int)
    number("seasons", "first months, in place of automatic ones", "M", nargs="+")
    number("sectors", "edges, in place of automatic ones", "DEG", nargs="+")
    number("capacities", "medians in MN, for even headings", "MN", nargs="+")
    number("orientation", "where the structure's north points", "DEG")
    group.number("--capacity-cov", "reliability.cov", "of the capacity (default: 0.1)")
    for name in ("c1", "c2", "c3", "current"):
        group.number(f"--{name}", f"response.{name}", _RESPONSE_NUMBERS[name])


def study_of(options: argparse.Namespace) -> Study:
    given = {key: value for key, value in vars(options).items() if value is not None}
    changes = {k.removeprefix(_PREFIX): v for k, v in given.items() if k.startswith(_PREFIX)}
    typed = given.get("typed", False)
    if bool(options.files) + ("site" in given) + typed != 1:
        either = ", or --site NAME, but not both" if "site" in options else ""
        raise InputError(f"Give one or more data files{either}.")
    if not options.files:
        changes["source"] = "typed" if typed else f"site:{options.site}"
    prefix = "custom_model."
    parts = {k.removeprefix(prefix): changes.pop(k) for k in list(changes) if k.startswith(prefix)}
    if "site" in given and (
        unused := [k for k in [*parts, *changes] if k in parts or k.startswith(_FOR_RECORDS)]
    ):
        raise InputError(
            f"A published site is a finished model, so {unused[0]} cannot be set for it."
        )
    study = Study().updated(changes)
    return study.customised(parts) if parts else study
