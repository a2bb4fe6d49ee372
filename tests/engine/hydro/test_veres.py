import numpy as np
import pytest

from engine.errors import InputError
from engine.hydro.formats import veres
from engine.hydro.transfer import Answers
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question
from tests.engine.hydro.long_waves import following_the_water, real_content, refusals_of_damaged


def made_up(speeds, title="MOTION TRANSFER FUNCTIONS", name="ship.re1", omegas=(0.9, 0.5)):
    lines = [f" {title}  - VERES Version  4.02.3", *[""] * 5, "1025 9.81", "80 19 6", "5 7"]
    lines.append(f"{len(speeds)} 1 {len(omegas)} 6")
    for speed in speeds:
        lines += [f"{speed} 0 0 5 7.5", "30.00"]
        for omega in omegas:
            lines += [str(omega), *(f"{mode} {speed + omega}-0.1E+00" for mode in range(1, 7))]
    return Content(name, "\r\n".join(lines).encode())


def test_the_supply_ship_follows_long_waves_from_every_heading():
    content = real_content("veres_supply.re1")
    file = veres.read(content, Answers(), "rao")
    assert veres.recognises(content)
    assert (file.headings[0], file.travel[0], file.values.shape) == (0, 180, (6, 19, 36))
    assert file.values[2, 0, 0] == pytest.approx(0.99982548 + 0.10221948e-3j)
    for travel, values in zip(file.travel, file.values[:, :, 0].T, strict=True):
        expected = following_the_water(file.omega[0], travel)
        assert values[:3] == pytest.approx(expected[:3], abs=0.01)
        assert values[4] == pytest.approx(expected[4], abs=0.003)
        assert values[3].imag * expected[3].imag >= -1e-12


def test_speeds_are_cases_and_zero_is_taken():
    file = veres.read(made_up([5, 0]), Answers(), "rao")
    assert (file.speed, len(file.cases), file.centre) == (0, 2, (0, 0, 1.5))
    assert "zero speed" in dict(file.conventions)["Case"]
    moving = veres.read(made_up([5, 0]), Answers(case=1), "rao")
    assert moving.speed == 5
    assert moving.values[2, 0] == pytest.approx([5.5 - 0.1j, 5.9 - 0.1j])
    assert moving.values[5, 0] == pytest.approx(moving.values[2, 0] * 180 / np.pi)


@pytest.mark.parametrize("case", [None, 0, 3])
def test_other_speeds_are_asked_for(case):
    with pytest.raises(Question, match=r"--case.*2: 8 m/s") as raised:
        veres.read(made_up([5, 8]), Answers(case=case), "rao")
    assert raised.value.about == "case"


def test_the_wrong_kind_is_refused_by_name():
    with pytest.raises(InputError, match="not drift forces"):
        veres.read(made_up([0]), Answers(), "drift")
    with pytest.raises(InputError, match="exciting forces"):
        veres.read(made_up([0], "FORCE TRANSFER FUNCTIONS", "ship.re8"), Answers(), "rao")


def test_damage_gives_only_input_errors():
    assert refusals_of_damaged(veres, made_up([0, 4]), "rao", count=300) > 150
