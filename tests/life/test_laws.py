import math

import numpy as np
import pytest

import weldsif as w

PARIS = w.Paris(C=1e-11, m=3, units="m")
ROOT = math.sqrt(1000)


def rate(law, delta_k, ratio=0.0, depth=1.0):
    """m/cycle, for ΔK in MPa√m."""
    delta_k = np.asarray(delta_k, dtype=float)
    return law.rate(w.Tip(delta_k, delta_k / (1 - np.asarray(ratio)), np.array(depth))) / 1000


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def test_paris_stops_below_its_threshold():
    assert rate(w.Paris(C=1e-11, m=3, units="m", threshold=3), [2.99, 10]) == close([0, 1e-8])


def test_stages_take_over_where_they_cross_whichever_way_they_bend():
    law = w.MultiStage(stages=((1e-13, 5), (1e-9, 1), (1e-13, 3)), units="m")
    assert law.knees == close([10, 100])
    assert rate(law, [5, 50, 200]) == close([1e-13 * 5**5, 5e-8, 8e-7])


def test_table_is_straight_on_a_log_log_plot():
    law = w.RateTable(delta_k=(5, 10, 40), rates=(1e-10, 1e-8, 16e-8), units="m")
    assert rate(law, [50**0.5, 20, 80]) == close([1e-9, 4e-8, 64e-8])


def test_forman():
    law = w.Forman(C=1e-9, m=3, Kc=100, units="m")
    assert rate(law, 20, ratio=0.5) == close(1e-9 * 8000 / 30)


def test_saxena_hudak_reduces_to_paris_and_levels_off_at_its_plateau():
    keys = {"m1": 8, "C2": 1e11, "m2": 3, "units": "m"}
    assert rate(w.SaxenaHudak(C1=0, Kc=1e9, **keys), 10) == close(1e-8)
    law = w.SaxenaHudak(C1=1e16, Kc=100, plateau=1e-6, **keys)
    assert rate(law, 10, ratio=0.5) == close(1 / (1e8 + 1e8 - 1e11 / 50**3 + 1e6))
    assert rate(law, 99.9) == close(1e-6, rel=1e-3)


@pytest.mark.parametrize(
    ("in_m", "in_mm"),
    [
        (
            w.Forman(C=1e-9, m=3, Kc=100, units="m", threshold=3),
            w.Forman(C=1e-6 / ROOT**2, m=3, Kc=100 * ROOT, units="mm", threshold=3 * ROOT),
        ),
        (
            w.SaxenaHudak(C1=1e16, m1=8, C2=1e11, m2=3, Kc=100, plateau=1e-6, units="m"),
            w.SaxenaHudak(
                C1=1e13 * ROOT**8,
                m1=8,
                C2=1e8 * ROOT**3,
                m2=3,
                Kc=100 * ROOT,
                plateau=1e-3,
                units="mm",
            ),
        ),
        (
            w.Jakubowski(C=1e-11, m=3, units="m", potential=-1, free_potential=-0.65),
            w.Jakubowski(C=1e-8 / ROOT**3, m=3, units="mm", potential=-1, free_potential=-0.65),
        ),
    ],
)
def test_law_is_the_same_in_both_systems(in_m, in_mm):
    assert rate(in_mm, [2, 9, 40], 0.3) == close(rate(in_m, [2, 9, 40], 0.3))
    assert in_mm.fracture_k == close(in_m.fracture_k)


@pytest.mark.parametrize(
    ("environment", "curve", "knees"),
    [
        ("air", "mean", (363, 196)),
        ("air", "design", (315, 144)),
        ("free_corrosion", "mean", (1336, 1098)),
        ("free_corrosion", "design", (993, 748)),
        ("-850mV", "mean", (462, 323)),
        ("-850mV", "design", (434, 290)),
        ("-1100mV", "mean", (576, 517)),
        ("-1100mV", "design", (514, 415)),
    ],
)
def test_bs7910_stages_cross_at_the_published_knees(environment, curve, knees):
    lines = w.BS7910(environment=environment, curve=curve).lines
    assert [line.knees[0] for line in lines] == close(knees, rel=0.006)


def test_bs7910_rows_and_thresholds():
    welded, plain = (
        w.BS7910(environment="air", curve="mean", welded=flag) for flag in (True, False)
    )
    k = np.array([62, 100, 500]) / ROOT
    assert 1000 * rate(welded, k) == close([0, 4.8e-18 * 100**5.1, 5.86e-13 * 500**2.88])
    assert 1000 * rate(plain, k, ratio=0.1, depth=2) == close([0, 0, 3.98e-13 * 500**2.88])
    assert 1000 * rate(plain, k[1], ratio=0.1, depth=0.5) == close(1.21e-26 * 100**8.16)
    assert 1000 * rate(w.BS7910(environment="free_corrosion", curve="simple"), k[0]) == close(
        2.3e-12 * 62**3
    )


@pytest.mark.parametrize(
    ("law", "ratio", "factor"),
    [
        (w.Elber(PARIS), 0.5, 0.7),
        (w.Elber(PARIS), -1, 0.46 * 1.1 / 2),
        (w.Walker(PARIS, gamma=0.7), 0.5, 0.5**-0.3),
        (w.Kujawski(PARIS), 0.5, 2**0.5),
        (w.Kujawski(PARIS, alpha=0.3), -1, 0.5),
        (w.HuangMoan(PARIS, beta=0.7), -1, 2**-0.84),
        (w.HuangMoan(PARIS, beta=0.7), 0.3, 0.7**-0.7),
        (w.HuangMoan(PARIS, beta=0.7), 0.8, 0.314**-0.7),
        (w.Zhan(PARIS), -0.5, math.exp(-0.325)),
    ],
)
def test_ratio_correction_scales_delta_k(law, ratio, factor):
    assert rate(law, 10, ratio) == close(1e-11 * (10 * factor) ** 3)
    assert law.rate(w.Tip(np.array(10.0), np.array(-1.0), np.array(1.0))) == 0


def test_adedipe_has_its_baseline_rises_with_r_and_lies_between_air_and_seawater():
    sea = w.Paris(C=4e-11, m=3, units="m")
    law = w.Adedipe(sea, air=PARIS)
    assert rate(law, 10, 0.1) == close(4e-8)
    assert rate(law, 10, 0.5) == close(4e-8 * 3 / (1.1 / 0.9))
    assert np.all(np.diff(rate(law, np.full(96, 10), np.linspace(-1, 0.9, 96))) > -1e-20)
    assert rate(law, 20, -1) == close(2e-8)  # K_max = 10: air gives 1e-8, and seawater 4e-8
    assert rate(w.Adedipe(PARIS), 20, -1) == close(1e-8)


def test_ratio_is_not_corrected_twice():
    with pytest.raises(ValueError, match="already allows"):
        w.Walker(w.Forman(C=1e-9, m=3, Kc=100, units="m"), gamma=0.5)


def test_el_haddads_vanishing_crack_starts_to_grow_at_the_fatigue_limit():
    law = w.ElHaddad.from_fatigue_limit(w.Paris(C=1e-11, m=3, units="m", threshold=6), 6, 400)
    below, above = rate(law, np.array([399, 401]) * math.sqrt(math.pi * 1e-12), depth=1e-9)
    assert below == 0 < above


def test_jakubowskis_law_meets_air_at_5e_9_and_is_beta_times_air_from_20():
    law = w.Jakubowski(C=1e-11, m=3, units="m", potential=-1.05, free_potential=-0.65)
    assert rate(law, [500 ** (1 / 3), 20, 30]) == close([5e-9, 3.84 * 8e-8, 3.84 * 27e-8])


def test_jakubowskis_eq_9_as_printed():
    law = w.Jakubowski(C=1e-11, m=3, units="m", potential=-1.05, free_potential=-0.65)
    weld = w.JakubowskiWeld(thickness=26, angle=45, radius=1)
    kt = 1 + 0.512 * (math.pi / 4) ** 0.572 * 26**0.469
    delta, k0 = math.log10(kt) / 3, 500 ** (1 / 3)
    drive = math.sqrt(math.pi) * 1.12 * 0.305**delta * 0.026**delta * 150
    first, knee = ((k / drive) ** (1 / (0.5 - delta)) for k in (k0, 20))
    m_a = math.log10(3.84 * 1e-11 * 20**3 / 5e-9) / math.log10(20 / k0)
    alpha_a, alpha = (1 - m * (0.5 - delta) for m in (m_a, 3))
    cycles = (knee**alpha_a - first**alpha_a) / (5e-9 / k0**m_a * alpha_a * drive**m_a)
    cycles += (0.0104**alpha - knee**alpha) / (3.84 * 1e-11 * alpha * drive**3)
    assert (weld.kt, weld.initial_depth(law, 150)) == close((kt, 1000 * first))
    assert weld.closed_form_life(law, 150) == close(cycles)
    assert weld.geometry.y("bending", [0.000305, 0.305]) == close([1.12 * kt, 1.12])
    assert weld.initial_depth(law, 30) == 1.4
