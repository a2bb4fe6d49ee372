"""Peak memory of the whole process, and processor time, for each small file that could be costly.

python -m benchmarks.costly_files [NAME...]
"""

import sys
import tempfile
from pathlib import Path

from tests.engine.costly_files import FILES, outcomes


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or FILES:
            found = outcomes(Path(folder), [name]).get(name)
            size = Path(folder, name).stat().st_size / 1000
            if found is None:
                print(f"{name:22} {size:7.0f} kB  crashed, or went beyond its limits")
            else:
                outcome, peak, seconds = found
                print(f"{name:22} {size:7.0f} kB {peak:5.0f} MB {seconds:5.2f} s  {outcome[:70]}")


if __name__ == "__main__":
    main()
