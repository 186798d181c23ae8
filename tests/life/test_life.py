import math

import numpy as np
import pytest

from weldsif import Assessment, ConstantAmplitude, OutOfRangeError, Paris, YTable

LAW = Paris(C=5.36e-12, m=3, units="m")
ENDS = np.array([0.001, 0.8])


def constant(**y):
    return YTable(26, {load: (ENDS, np.full(2, value)) for load, value in y.items()})


def closed_form(y_stress, m=3, first=0.5, last=13):
    factor = LAW.C * (y_stress * math.sqrt(math.pi)) ** m
    if m == 2:
        return math.log(last / first) / factor
    return ((last / 1000) ** (1 - m / 2) - (first / 1000) ** (1 - m / 2)) / (1 - m / 2) / factor


def cycles(geometry, law=LAW, first=0.5, last=13, **stress):
    loading = ConstantAmplitude(**stress)
    return Assessment(geometry, law, loading, initial_depth=first, final_depth=last).life().cycles


@pytest.mark.parametrize("m", [1.3, 2, 3, 8.16])
@pytest.mark.parametrize("first", [0.026, 0.5])
def test_constant_y_gives_the_closed_form(m, first):
    life = cycles(constant(membrane=1.12), Paris(C=LAW.C, m=m, units="m"), first, membrane=150)
    assert life == pytest.approx(closed_form(1.12 * 150, m, first), rel=1e-6)


def test_membrane_and_bending_add():
    life = cycles(constant(membrane=1.2, bending=0.9), membrane=40, bending=100)
    assert life == pytest.approx(closed_form(1.2 * 40 + 0.9 * 100), rel=1e-6)


def test_both_unit_systems_give_the_same_life():
    in_mm = Paris(C=LAW.C * 1000 / 1000**1.5, m=3, units="mm")
    assert cycles(constant(bending=1), in_mm, bending=99) == pytest.approx(closed_form(99))


def test_power_law_table_is_integrated_exactly():
    depths = np.array([0.01, 0.1, 0.6])
    table = YTable(26, {"bending": (depths, 0.8 * depths**-0.25)})
    # ΔK = 0.8 T^0.25 σ √π a^0.25
    exact = 4 * (0.013**0.25 - 0.0005**0.25) / LAW.C / (0.8 * 0.026**0.25 * 150 * math.pi**0.5) ** 3
    assert cycles(table, bending=150) == pytest.approx(exact, rel=1e-6)


def test_table_may_start_at_zero_depth():
    table = YTable(26, {"bending": (np.array([0, 0.1, 1]), np.array([3.0, 1.0, 1.0]))})
    assert table.y("bending", [0, 0.05, 0.1, 0.7]) == pytest.approx([3, 2, 1, 1])


def test_curve_runs_through_the_closed_form():
    loading = ConstantAmplitude(membrane=100)
    life = Assessment(constant(membrane=1), LAW, loading, initial_depth=0.5).life()
    assert (life.stopped_by, life.curve["depth"][-1]) == ("table_edge", pytest.approx(20.8))
    expected = [closed_form(100, last=depth) for depth in life.curve["depth"]]
    assert life.curve["cycles"] == pytest.approx(expected, rel=1e-6, abs=1e-6)


def test_unloaded_crack_never_grows():
    assert cycles(constant(membrane=1), membrane=0) is None


@pytest.mark.parametrize(("first", "last"), [(0.01, 13), (0.5, 21), (-1, 13), (math.nan, 13)])
def test_crack_past_the_table_is_refused(first, last):
    with pytest.raises(
        OutOfRangeError, match=r"outside the table, which runs from 0\.026 to 20\.8"
    ):
        cycles(constant(membrane=1), first=first, last=last, membrane=100)
