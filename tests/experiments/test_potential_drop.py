"""Expected depths are worked by hand from a = A [(V / V0) − (V / V0) uncracked], with A = 5 mm."""

import numpy as np
import pytest

from weldsif import ShapeFactors, crack_fronts

NAN = np.nan
CYCLES, POSITIONS = [0, 1e5, 2e5], [10, 20, 30, 40]
VOLTAGE = [[210, 220, 200, 204], [210, 260, 210, 204], [105, 170, 130, 102]]
REFERENCE = [200, 200, 100]
DEPTHS = [[0, 0, 0, 0], [0, 1, 0.25, 0], [0, 3, 1.5, 0]]


def of_depths(depths, **options):
    """Scans 1,000 cycles apart, of probes 10 mm apart, whose V / V0 is 1 + a / 5."""
    scans, probes = np.shape(depths)
    ratios = 1 + np.array(depths) / 5
    return crack_fronts(
        1000 * np.arange(scans), 10 * np.arange(probes), ratios, 1, span=10, **options
    )


def close(expected):
    return pytest.approx(np.array(expected), nan_ok=True)


def said(remarks, words):
    return any(words in remark for remark in remarks)


def test_equation_1_takes_out_each_probes_offset_and_the_current():
    fronts = crack_fronts(CYCLES, POSITIONS, VOLTAGE, REFERENCE, span=10)
    assert fronts.depth == close(DEPTHS)
    assert np.array(fronts.deepest()) == close([[1e5, 2e5], [1, 3]])
    assert [fronts.cycles_to(a) for a in (0.5, 2, 4)] == [50_000, 150_000, None]
    assert fronts.warnings == []
    assert said(fronts.notes, "no shape factors")


def test_order_of_the_probes_and_crossed_leads_do_not_matter():
    voltage = (np.array(VOLTAGE) * [1, -1, 1, 1])[:, ::-1]
    fronts = crack_fronts(CYCLES, POSITIONS[::-1], voltage, REFERENCE, span=6.35)
    assert np.array(fronts.front(2)) == close([POSITIONS, [0, 1.905, 0.9525, 0]])


def test_with_no_reference_a_probe_is_its_own():
    assert crack_fronts([0, 1], [0], [[220], [330]], None, span=10).depth[1] == close([2.5])


def test_uncracked_scans_are_averaged():
    ratios = [[1.01], [0.99], [1.4]]
    fronts = crack_fronts([0, 1, 2], [0], ratios, 1, span=10, uncracked_until=1)
    assert fronts.indicated == close([[0.05], [-0.05], [2]])
    assert fronts.depth == close([[0], [0], [2]])


@pytest.mark.parametrize(
    "factors", [ShapeFactors([1, 5], [2, 1]), ShapeFactors([10, 50], [2, 1], by="length")]
)
def test_each_crack_has_its_own_shape_factor_and_a_gap_does_not_cut_it(factors):
    fronts = of_depths([[0] * 7, [0, 1, 0, 2, NAN, 4, 0]], shape_factors=factors)
    assert fronts.depth[1] == close([0, 2, 0, 3, NAN, 6, 0])
    assert [crack.length for crack in fronts.cracks(1)] == [10, 30]
    assert not said(fronts.warnings, "outside")


def test_crack_outside_the_shape_factors_is_reported():
    fronts = of_depths([[0] * 3, [1, 1, 1]], shape_factors=ShapeFactors([1, 2], [2, 1.5]))
    assert fronts.depth[1] == close([1.5] * 3)
    assert said(fronts.warnings, "1 of the cracks are outside")


def test_noise_is_measured_and_gives_no_cracks():
    depths = np.random.default_rng(0).normal(0, 0.03, (60, 18))
    depths[40:, 5] += np.linspace(0.4, 4, 20)
    fronts = of_depths(depths, uncracked_until=30_000)
    assert fronts.noise == pytest.approx(0.03, rel=0.15)
    assert np.argwhere(fronts.depth).tolist() == [[scan, 5] for scan in range(40, 60)]
    assert fronts.indicated.min() < -0.06
    assert said(fronts.notes, "are negative")
    assert fronts.warnings == []


def test_much_noise_hides_no_crack_over_half_a_millimetre():
    fronts = of_depths([[0, 0], [-0.4, 0.6]])
    assert fronts.depth[1] == close([0, 0.6])
    assert said(fronts.warnings, "may be false")
    fronts = of_depths([[0, 0], [-0.4, 0.6], [0, 2]], detection=1)
    assert fronts.depth[1] == close([0, 0])
    assert fronts.cycles_to(0.5) is None


@pytest.mark.parametrize(
    ("depth", "status"), [(NAN, "missing"), (-5, "dead"), (-1, "wild"), (9, "wild"), (0, "wild")]
)
def test_faulty_reading_is_passed_over_and_reported(depth, status):
    fronts = of_depths([[0, 0, 0], [1, 0.9, 0], [2, 1, 0], [3, depth, 0], [4, 1.4, 0]])
    assert fronts.status[:, 1].tolist() == ["uncracked", "crack", "crack", status, "crack"]
    assert np.array(fronts.front(3)) == close([[0, 20], [3, 0]])
    assert said(fronts.notes + fronts.warnings, "1 at 10 mm, the first at 3,000 cycles")


def test_probe_that_never_lived_is_not_taken_for_sound_metal():
    fronts = crack_fronts([0, 1], [0, 10, 20], [[1, 0.002, 1], [1.2, 0.001, 1.4]], 1, span=10)
    assert fronts.depth[1] == close([1, NAN, 2])
    assert said(fronts.warnings, "10 mm is lost, beside the deepest")


def test_growth_starts_after_a_sign_that_went_away():
    fronts = of_depths([[0], [0.2], [0], [0.3], [0.6]])
    assert np.array(fronts.deepest()) == close([[3000, 4000], [0.3, 0.6]])
    assert not len(of_depths([[0], [0]]).deepest()[0])


def test_sudden_growth_is_not_wild():
    fronts = of_depths([[0], [0.1], [5], [12], [25]])
    assert fronts.deepest()[1] == close([0.1, 5, 12, 25])
    assert fronts.warnings == []


def test_scan_without_its_deepest_probe_or_its_reference_gives_no_front():
    fronts = of_depths([[0, 0], [2, 1], [NAN, 1.5], [4, 2]])
    assert np.array(fronts.deepest()) == close([[1000, 3000], [2, 4]])
    assert said(fronts.warnings, "seems to be the deepest")
    assert crack_fronts(CYCLES, POSITIONS, VOLTAGE, [200, 0, 100], span=10).sound.tolist() == [0, 2]


def test_depth_beyond_the_plate_is_kept_but_not_used():
    fronts = of_depths([[0, 0], [8, 6], [17, 12]], thickness=16)
    assert fronts.depth[2] == close([17, 12])
    assert fronts.deepest()[1] == close([8])
    assert said(fronts.warnings, "back of the plate: 1 at 0 mm")


@pytest.mark.parametrize(
    ("depths", "options", "words"),
    [
        ([[0], [4], [4], [2], [2]], {}, "fall too far"),
        ([[0], [0.2], [8], [8]], {}, "leaps by 7.8 mm at 2,000 cycles"),
        ([[0, 0, 0], [5, 0, 6]], {}, "10 mm shows no crack"),
        ([[0], [0], [1.2], [2]], {"uncracked_until": 2000}, "may hold a crack"),
    ],
)
def test_doubts(depths, options, words):
    assert said(of_depths(depths, **options).warnings, words)


def test_reference_of_another_gain_is_doubted():
    fronts = crack_fronts(CYCLES, POSITIONS, VOLTAGE, [800, 800, 400], span=10)
    assert said(fronts.warnings, "V / V0 is 0.259")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"span": 0}, "span must be above 0"),
        ({"detection": -1}, "0 or more"),
        ({"cycles": [0, 2, 1]}, "must increase"),
        ({"positions": [1, 2, 2, 3]}, "position of its own"),
        ({"positions": [1, 2]}, "a column for each position"),
        ({"reference": [1, 1]}, "one reference for each scan"),
        ({"reference": 0}, "no probe has a reading"),
        ({"uncracked_until": 2e5}, "and a later one"),
    ],
)
def test_refusals(change, words):
    given = {"cycles": CYCLES, "positions": POSITIONS, "voltage": VOLTAGE, "reference": REFERENCE}
    with pytest.raises(ValueError, match=words):
        crack_fronts(**given | {"span": 10} | change)
