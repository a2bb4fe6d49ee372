"""Time and memory of reading, each in a new process.

python -m benchmarks.reading [ROWS ...]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from engine import simulate_record, site_model
from tests.support import real

_CHILD = """
import re, sys, time
from engine import read_record
start = time.perf_counter()
record = read_record(sys.argv[1:])
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
print(f"{len(record):>10,} rows  {time.perf_counter() - start:5.2f} s  {peak:5.0f} MiB")
"""


def write_csv(path: Path, rows: int) -> None:
    """Simulated ten-minute sea states: time, Hs, Tp, direction and wind."""
    record = simulate_record(site_model("northern-north-sea", hours=1 / 6), years=rows / 52_560)
    columns = [record.time.astype(str), record.hs + 0.05, record.period]
    columns += [record["direction"], record["wind_speed"]]
    with path.open("w") as out:
        out.write("time,hs,tp,mwd,wspd\n")
        for row in zip(*(column.tolist() for column in columns), strict=True):
            out.write("{},{:.2f},{:.2f},{:.0f},{:.1f}\n".format(*row))


def measure(label: str, paths: list[Path]) -> None:
    print(f"{label:24}", end="", flush=True)
    subprocess.run([sys.executable, "-c", _CHILD, *map(str, paths)], check=True)


def main() -> None:
    measure("NDBC 44014, 29 files", real("records/ndbc_44014/*"))
    with tempfile.TemporaryDirectory() as folder:
        for rows in map(int, sys.argv[1:] or ["250000", "2500000"]):
            write_csv(path := Path(folder, "record.csv"), rows)
            measure(f"CSV, {path.stat().st_size / 1e6:.0f} MB", [path])


if __name__ == "__main__":
    main()
