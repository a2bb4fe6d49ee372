"""Break the engine's formulas one at a time, and report any break that the tests miss.

python -m benchmarks.mutations [WORD...]    only the mutations whose file has one of these words

Each mutation is made in a temporary copy of the project. The copy has no ../shared beside it, so
only the tests that run in any clone count. The exit status is 1 if a mutation survives.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import cache_from_source
from pathlib import Path

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Mutation:
    """Replace `old` by `new` in `file`, which is under engine/. One of `tests`, which are under
    tests/engine/, should then fail."""

    file: str
    old: str
    new: str
    tests: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.file}: {self.old!r} to {self.new!r}"


def in_file(file: str, tests: str, *changes: tuple[str, str]) -> list[Mutation]:
    """Return a mutation for each pair of old and new text. Spaces separate the `tests`."""
    return [Mutation(file, old, new, tuple(tests.split())) for old, new in changes]


MUTATIONS = [
    *in_file(
        "distributions/families.py",
        "distributions/test_marginals.py",
        ("self.base.logpdf(x) + self._lost()", "self.base.logpdf(x)"),
        ("(self.exponent - 1) * log_cdf", "self.exponent * log_cdf"),
        ("self.tail.logpdf(self.joint)) / self.joint", "self.tail.logpdf(self.joint))"),
    ),
    *in_file(
        "distributions/copulas.py",
        "distributions/test_copulas.py",
        ("np.log(total + (t - 1))", "np.log(total + t)"),
        ("(2 + 1 / t) * growth", "(1 + 1 / t) * growth"),
        ("(np.cumsum(counts) - counts / 2 + 0.5)", "np.cumsum(counts)"),
    ),
    *in_file(
        "distributions/estimators.py",
        "distributions/test_marginals.py",
        ("(sample.values * error) ** 2", "error**2"),
        ("sample.weights * sample.values**2", "sample.weights * sample.values"),
    ),
    *in_file(
        "distributions/empirical.py",
        "distributions/test_marginals.py",
        ("np.log(last / hazard(body[anchor]))", "np.log(last / first)"),
    ),
    *in_file(
        "extremes/classical/pareto.py",
        "extremes/test_pareto.py",
        ("mean * (ratio + 1) / 2", "mean * ratio"),
        ("(rank - 0.35) / n", "rank / n"),
        (".max(axis=-1) + 0.5 / n", ".max(axis=-1)"),
    ),
    *in_file(
        "extremes/classical/poisson.py",
        "extremes/test_pareto.py extremes/test_threshold.py",
        ("chdtri(1, 1 - confidence) / 2", "chdtri(2, 1 - confidence) / 2"),
        ("self.scale * self.rate**self.shape", "self.scale"),
    ),
    *in_file(
        "extremes/storms/posterior.py",
        "extremes/test_storms.py extremes/test_simulated_storms.py",
        ("return WEIGHT * total", "return total"),
        ("(draws.rate + draws.cyclone_rate)", "draws.rate"),
        ("/ (2 * SEASON_REACH)", "/ SEASON_REACH"),
        ("self.roughest - _SEASON_LEAD", "self.roughest + _SEASON_LEAD"),
    ),
    *in_file(
        "extremes/storms/peaks.py",
        "extremes/test_simulated_storms.py",
        (
            "np.sqrt(running_mean(time, record.hs**2, window))",
            "running_mean(time, record.hs, window)",
        ),
        ("np.log(step / hours) / np.log(3)", "np.log(step / hours) / np.log(9)"),
        (" * len(known) / len(record)", ""),
    ),
    *in_file(
        "extremes/storms/fit.py",
        "extremes/test_simulated_storms.py",
        ("beyond / (1 + beyond)", "beyond"),
    ),
    *in_file(
        "extremes/storms/curve.py",
        "extremes/test_storms.py",
        ("ndtri((1 + confidence) / 2)", "ndtri(confidence)"),
    ),
    *in_file(
        "extremes/storms/months.py",
        "extremes/test_simulated_storms.py",
        ("np.maximum(np.bincount(month, minlength=12), 1) / MONTH_SHARES", "np.ones(12)"),
    ),
    *in_file(
        "extremes/storms/sectors.py",
        "extremes/test_sectors.py extremes/test_simulated_sectors.py",
        ("overlap * tail_shares(", "tail_shares("),
        ("levels / ratios[crossed, None]", "levels / ratios[crossed, None] ** 0.5"),
        ("cyclones * in_season[:, None]", "cyclones"),
    ),
    *in_file(
        "joint/population.py",
        "contours/test_methods.py",
        ("HOURS_PER_YEAR / hours, hours", "HOURS_PER_YEAR / 3, hours"),
    ),
    *in_file(
        "joint/dependence.py",
        "joint/test_models.py",
        ("values**2 if form.root else values", "values"),
    ),
    *in_file(
        "joint/peak_period.py",
        "design/test_criteria.py",
        ("np.quantile(record.hs[rows], 0.9)", "np.quantile(record.hs[rows], 0.0)"),
    ),
    *in_file(
        "joint/storms.py",
        "joint/test_simulated_contours.py",
        ("count / years / np.e", "count / years"),
        ("curve.rate(join, best_estimate=best) / above", "2 * wanted / above"),
    ),
    *in_file(
        "joint/storm_periods.py",
        "joint/test_simulated_contours.py",
        ("(levels / beta) ** 2 - cos**2, 0)) / sin", "(levels / beta) ** 2 - cos**2, 0))"),
        ("offsets * np.hypot(1, self.doubt(hs))[..., None]", "offsets"),
        ("observed if observed > 1 else 1.0", "observed if observed > 1 else 1.3"),
    ),
    *in_file(
        "contours/iform.py",
        "contours/test_published.py contours/test_methods.py",
        ("/ np.sqrt(1 - omission)", "/ np.sqrt(1 - omission**2)"),
    ),
    *in_file(
        "contours/isorm.py",
        "contours/test_published.py contours/test_methods.py",
        ("chdtri(len(model.variables), ", "chdtri(2, "),
    ),
    *in_file(
        "contours/direct_sampling.py",
        "contours/test_methods.py",
        ("rays.level(projections, p)", "rays.level(projections, 2 * p)"),
    ),
    *in_file(
        "contours/highest_density.py",
        "contours/test_methods.py",
        ("rays.level(rarity, p)", "rays.level(rarity, p / 2)"),
    ),
    *in_file(
        "contours/direct_iform.py",
        "contours/test_methods.py",
        ("len(excess) / years", "len(peaks) / years"),
    ),
    *in_file(
        "response/waves.py",
        "response/test_waves.py",
        ("0.2568 * steep", "0.2658 * steep"),
        ("0.0800 * ursell", "0.1060 * ursell"),
        ("1.7912 * steep", "1.9712 * steep"),
        ("0.5302 * ursell", "0.3502 * ursell"),
        ("0.284 * ursell**2", "0.284 * ursell"),
        ("0.0968 * ursell**2", "0.0698 * ursell**2"),
    ),
    *in_file(
        "response/spectra.py",
        "response/test_spectra.py",
        ("(1 + 6 * apart)", "(1 + 3 * apart)"),
        ("steepness(first, tp) ** (6 / 7)", "steepness(hs, tp) ** (6 / 7)"),
        ("full + 2, 6.6", "full + 1, 6.6"),
        ("5.75 - 1.15 * tp", "5.75 - 1.25 * tp"),
        ("x < 1, 0.07, 0.09", "x < 1, 0.09, 0.07"),
    ),
    *in_file(
        "response/short_term.py",
        "response/test_short_term.py",
        ("2 * c3**2 + 6 * c4**2", "2 * c3**2 + 4 * c4**2"),
        ("(3 - kurtosis) / 24", "(3 - kurtosis) / 12"),
        ("mean - np.euler_gamma * scale", "mean - 0.5 * scale"),
    ),
    *in_file(
        "response/spreading.py",
        "response/test_made_up_body.py",
        ("np.cos(angles / 2) ** (2 * self.power)", "np.cos(angles / 2) ** self.power"),
    ),
    *in_file(
        "response/linear.py",
        "response/test_linear.py",
        ("np.sqrt(m2 / m0) / (2 * np.pi)", "np.sqrt(m2 / m0) / np.pi"),
    ),
    *in_file(
        "response/slow_drift.py",
        "response/test_slow_drift.py",
        ("skewness * share**1.5", "skewness * share"),
        ("crossings * states.seconds * first_in_group", "crossings * states.seconds"),
    ),
    *in_file(
        "design/long_term/storm_duration.py",
        "design/test_simulated_responses.py",
        ("* rows.row_hours\n        / model.population.hours", ""),
        ("worst.mean() / -np.log(_READ_AT)", "worst.mean() / -np.log(0.5)"),
    ),
    *in_file(
        "design/long_term/reliability.py",
        "design/test_long_term.py",
        ("np.log1p(self.cov**2)", "self.cov**2"),
        ("-(sigma_resistance**2) / total * beta", "-sigma_resistance * beta"),
    ),
    *in_file(
        "design/criteria/values.py",
        "design/test_criteria.py",
        ("HMAX_PERIOD * tp[:, 1]", "HMAX_PERIOD * own[:, 1]"),
    ),
    *in_file(
        "design/criteria/periods.py",
        "design/test_criteria.py",
        ("_SCORES * model.peak_period.spread", "0"),
    ),
    *in_file(
        "design/associated/heffernan_tawn.py",
        "design/test_associated.py",
        (" + _POWERS * np.log(x).mean()", ""),
    ),
    *in_file(
        "design/associated/turbines.py",
        "design/test_turbines.py",
        ("beta**2 - ndtri(above) ** 2", "beta**2"),
        ("SEVERE_YEARS * share * HOURS_PER_YEAR", "SEVERE_YEARS * HOURS_PER_YEAR"),
    ),
    *in_file(
        "hydro/curves.py",
        "response/test_rao.py",
        ("np.exp(-1j * wavenumber(", "np.exp(1j * wavenumber("),
        ("closing = -self.file.speed", "closing = self.file.speed"),
        ("np.cross(np.eye(3), arm)", "np.cross(arm, np.eye(3))"),
        ("1 if mode.number % 2 else -1", "1"),
    ),
    *in_file(
        "hydro/formats/wamit.py",
        "hydro/test_made_up_files.py",
        ("180 / np.pi / self.length", "180 / np.pi"),
        ("self.length * (self.length if turns else 1)", "self.length"),
        ("(result.headings - turn) % 360", "(result.headings + turn) % 360"),
    ),
    *in_file(
        "hydro/formats/nemoh.py",
        "hydro/test_nemoh.py",
        ("WATER_DENSITY * GRAVITY * (rows", "WATER_DENSITY * (rows"),
    ),
    *in_file(
        "hydro/formats/rigid_body.py",
        "hydro/test_aqwa.py hydro/test_orcaflex.py",
        ("qtf.swapaxes(-1, -2).conj()", "qtf.swapaxes(-1, -2)"),
    ),
    *in_file(
        "assessment/fit_measures.py",
        "assessment/test_ranking.py",
        ("2 * parameters - 2 * likelihood", "parameters - 2 * likelihood"),
    ),
    *in_file(
        "assessment/held_out.py",
        "assessment/test_ranking.py",
        ("level + return_period / years * excess", "level + excess / years"),
    ),
    *in_file(
        "assessment/dependence.py",
        "assessment/test_dependence.py",
        ("np.corrcoef(u, v)", "np.corrcoef(x, y)"),
    ),
    *in_file(
        "assessment/contour_checks.py",
        "assessment/test_checks.py",
        ("contour.beta**2) / 2", "contour.beta**2)"),
    ),
    *in_file(
        "assessment/calibration.py",
        "assessment/test_calibration.py",
        ("np.mean(y - power * x)", "np.mean(y - x)"),
    ),
]


def require_texts(mutations: Iterable[Mutation]) -> None:
    """Exit, before any test is run, if the source has changed under a mutation."""
    stale = []
    for mutation in mutations:
        path = ROOT / "engine" / mutation.file
        count = path.read_text("utf-8").count(mutation.old) if path.exists() else 0
        if count != 1:
            stale.append(f"{mutation}: the old text is found {count} times, not once")
    if stale:
        sys.exit("\n".join(["Update these mutations to match the source:", *stale]))


@contextmanager
def mutated(project: Path, mutation: Mutation) -> Iterator[None]:
    path = project / "engine" / mutation.file
    original = path.read_text("utf-8")

    def write(text: str) -> None:
        path.write_text(text, "utf-8")
        # Python would keep the old bytecode of a file of the same size and second.
        Path(cache_from_source(str(path))).unlink(missing_ok=True)

    write(original.replace(mutation.old, mutation.new))
    try:
        yield
    finally:
        write(original)


def first_failure(project: Path, tests: Iterable[str]) -> str | None:
    """Return the name of the first test that fails, or None if all pass."""
    command = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=short"]
    done = subprocess.run(
        [*command, *(f"tests/engine/{name}" for name in tests)],
        cwd=project,
        env=os.environ | {"PYTHONPATH": str(project), "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    if done.returncode == 0:
        return None
    failed = re.search(r"^(?:FAILED|ERROR) tests/engine/(\S+::\w+)", done.stdout, re.M)
    # A mutation that only names something undefined would prove nothing about the tests.
    if not failed or "NameError" in done.stdout:
        sys.exit(f"The tests could not run:\n{done.stdout}{done.stderr}")
    return failed[1]


def main(words: list[str]) -> None:
    chosen = [m for m in MUTATIONS if not words or any(word in m.file for word in words)]
    if not chosen:
        sys.exit(f"No mutation is in a file named like {' or '.join(words)}.")
    require_texts(chosen)
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder) / "project"
        shutil.copytree(ROOT, project, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        if failed := first_failure(project, sorted({name for m in chosen for name in m.tests})):
            sys.exit(f"{failed} fails without any mutation.")
        for mutation in chosen:
            with mutated(project, mutation):
                failed = first_failure(project, mutation.tests)
            survivors += not failed
            print(
                f"killed {mutation}, by {failed}" if failed else f"SURVIVED {mutation}", flush=True
            )
    print(f"{survivors} of {len(chosen)} mutations survived.")
    sys.exit(1 if survivors else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
