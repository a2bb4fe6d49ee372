import sys

import pytest

from tests.engine.costly_files import FILES, outcomes
from tests.engine.fuzzing import attempt, targets


@pytest.mark.skipif(sys.platform != "linux", reason="measures memory as Linux reports it")
def test_small_files_stay_small(tmp_path):
    found = outcomes(tmp_path, list(FILES))
    for name, (_, _, expected) in FILES.items():
        assert name in found, f"{name} crashed the process, or went beyond its limits"
        outcome, peak_megabytes, _ = found[name]
        assert expected in outcome, name
        assert peak_megabytes < 300, name


def test_damaged_files_are_read_or_refused(tmp_path):
    for name, target in targets().items():
        read = [attempt(target, 0, number, tmp_path) for number in range(45)]
        assert any(read) and not all(read), name
