"""A longer run of the test suite's fuzzer. A crash stops it, with the input left in place.

python -m benchmarks.fuzz_reader [ROUNDS]
"""

import faulthandler
import sys
import tempfile
import warnings
from pathlib import Path

from tests.engine.records.fuzzing import fuzz

BATCH = 100


def main() -> None:
    warnings.simplefilter("error", RuntimeWarning)
    folder, rounds = Path(tempfile.mkdtemp()), int(sys.argv[1]) if sys.argv[1:] else 20_000
    print(f"Each input is written to {folder}")
    records = 0
    for seed in range(1, rounds // BATCH + 1):
        faulthandler.dump_traceback_later(30, exit=True)
        records += fuzz(folder, seed, BATCH)
    faulthandler.cancel_dump_traceback_later()
    print(f"{rounds:,} damaged files: {records:,} read, the rest refused; no crash or hang")


if __name__ == "__main__":
    main()
