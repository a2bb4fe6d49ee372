"""Time, memory and figure size from files to checked contours, and processor time from files to
the report, each in a new process.

python -m benchmarks.scaling [ROWS ...]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from engine import simulate_record, site_model
from tests.support import real

_CHILD = """
import json, pathlib, re, sys, time
from components.results.contours import figures
from services.analysis import analysis
from services.study import study
start = time.perf_counter()
found = analysis.Analysis(study.Study(), list(map(pathlib.Path, sys.argv[1:])))
rows, read = len(found.reading.record), time.perf_counter() - start
size, notes = len(json.dumps(figures.contours(found))) / 1000, found.notes
whole = time.perf_counter() - start
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
print(f"{rows:>10,} rows, read {read:.1f} s, all {whole:.1f} s, {peak:.0f} MiB, {size:.0f} kB")
"""
_REPORT = """
import pathlib, sys, time
from components.report import html
from components.results import contents, report
from services.analysis import analysis
from services.study import report_spec, study
added = tuple(each.key for each in contents.CHAPTERS if not each.usual and sys.argv[1] == "all")
chosen = study.Study(report=report_spec.ReportSpec(added=added))
start = time.process_time()
found = analysis.Analysis(chosen, list(map(pathlib.Path, sys.argv[2:])))
found.notes
checked = time.process_time()
html.to_html(report.build_report(found, "Benchmark"))
end = time.process_time()
print(f"{'':24}report, {sys.argv[1]} sections: {end - start:.1f} s of CPU from the files,", end="")
print(f" {end - checked:.1f} s after the contours")
"""


def write_csv(path: Path, rows: int) -> None:
    """Simulated hourly sea states: time, Hs, Tp, direction and wind."""
    record = simulate_record(site_model("northern-north-sea", hours=1), years=rows / 8760)
    columns = [record.time.astype(str), record.hs + 0.05, record.period]
    columns += [record["direction"], record["wind_speed"]]
    with path.open("w") as out:
        out.write("time,hs,tp,mwd,wspd\n")
        for row in zip(*(column.tolist() for column in columns), strict=True):
            out.write("{},{:.2f},{:.2f},{:.0f},{:.1f}\n".format(*row))


def measure(label: str, paths: list[Path]) -> None:
    print(f"{label:24}", end="", flush=True)
    subprocess.run([sys.executable, "-c", _CHILD, *map(str, paths)], check=True)
    for contents in ("usual", "all"):
        subprocess.run([sys.executable, "-c", _REPORT, contents, *map(str, paths)], check=True)


def main() -> None:
    measure("NDBC 44014, 29 files", real("records/ndbc_44014/*"))
    with tempfile.TemporaryDirectory() as folder:
        for rows in map(int, sys.argv[1:] or ["200000", "2000000"]):
            write_csv(path := Path(folder, "record.csv"), rows)
            measure(f"CSV, {path.stat().st_size / 1e6:.0f} MB", [path])


if __name__ == "__main__":
    main()
