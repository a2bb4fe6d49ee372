"""A longer run of the test suite's fuzzer, over every format that we parse.

python -m benchmarks.fuzz_reader [--seed 1] [--count 1000] [TARGET...]

The same seed gives the same files. The first file to show each fault is kept. A hang, or a crash
in a library, stops the run and leaves that file under the name "input".
"""

import argparse
import faulthandler
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from tests.engine.fuzzing import attempt, targets

_LONGEST_SECONDS = 20


def main() -> int:
    known = targets()
    parser = argparse.ArgumentParser()
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=1000, help="damaged files for each target")
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(known)}; all by default")
    given = parser.parse_args()
    warnings.simplefilter("error", RuntimeWarning)
    faulthandler.enable()
    folder, faults = Path(tempfile.mkdtemp()), set()
    print(f"Each input is written to {folder}", flush=True)
    for name in given.targets or known:
        read, failed, start = 0, 0, time.process_time()
        for number in range(given.count):
            faulthandler.dump_traceback_later(_LONGEST_SECONDS, exit=True)
            try:
                read += attempt(known[name], given.seed, number, folder)
            except Exception as error:
                failed += 1
                frames = traceback.extract_tb(error.__traceback__)
                last = [frame for frame in frames if "site-packages" not in frame.filename][-1]
                if (place := f"{last.filename}:{last.lineno}") not in faults:
                    faults.add(place)
                    kept = (folder / "input").rename(folder / f"{name}-{number}")
                    print(f"  {kept.name}: {error!r:.120} at {place}", flush=True)
        faulthandler.cancel_dump_traceback_later()
        print(
            f"{name}: of {given.count:,} damaged files, {read:,} read, {failed:,} crashed and the "
            f"rest refused, in {time.process_time() - start:.0f} s",
            flush=True,
        )
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
