"""From a front's points to its curve."""

import numpy as np
import pytest

from weldsif import Front


def depth_of(places, depth=2.0, length=5.0, centre=0.0):
    return depth * np.sqrt(np.maximum(1 - ((places - centre) / length) ** 2, 0))


@pytest.mark.parametrize(
    "places",
    [np.linspace(-6.3, 6.1, 20), 5 * np.cos(np.linspace(0, np.pi, 400)), np.array([-5.0, 0, 5])],
    ids=["even, past the ends", "by angle, backward", "three"],
)
def test_semi_ellipse_is_followed_exactly(places):
    (lobe,) = Front(places, depth_of(places)).lobes(1)
    assert lobe.places[[0, -1]] == pytest.approx([-5, 5])
    between = np.linspace(-4.99, 4.99, 77)
    assert lobe.depth(between) == pytest.approx(depth_of(between), abs=1e-6)


def test_scatter_is_smoothed_away_unless_it_is_said_to_be_none():
    places = np.linspace(-5, 5, 201)
    true = depth_of(places)
    read = np.where(true > 0, true + np.random.default_rng(0).normal(0, 0.02, 201), 0)
    (smooth,), (rough,) = (Front(places, read, scatter=given).lobes(1) for given in (None, 0))
    assert smooth.depth(places[10:-10]) == pytest.approx(true[10:-10], abs=0.012)
    assert rough.depth(places[1:-1]) == pytest.approx(read[1:-1])


@pytest.mark.parametrize("seed", range(8))
def test_scatter_is_seen_although_most_points_are_at_steep_ends(seed):
    places = -2 * np.cos(np.linspace(0, np.pi, 401))
    true = depth_of(places, length=2)
    read = np.where(true > 0, abs(true + np.random.default_rng(seed).normal(0, 0.02, 401)), 0)
    (lobe,) = Front(places, read).lobes(1)
    assert lobe.depth(places[100:-100]) == pytest.approx(true[100:-100], abs=0.012)


def test_cusp_and_waves_are_not_taken_for_scatter():
    places = np.linspace(-9, 9, 73)
    merged = np.maximum(depth_of(places, centre=-4), depth_of(places, centre=4))
    assert Front(places, merged).moved < 1e-9
    assert Front(places, 2 + 0.1 * np.cos(2 * places)).moved < 0.001


def test_corner_does_not_bulge_its_neighbours():
    (lobe,) = Front([0, 0.1, 20, 40, 60, 60.1], [0, 3, 3, 3, 3, 0]).lobes(1)
    assert lobe.deepest == pytest.approx(3)


def test_slot_too_narrow_for_its_walls_is_filled():
    (lobe,) = Front([0, 5, 5.04, 5.08, 10], [0, 2, 0.5, 2, 0]).lobes(1)
    assert lobe.depth(np.array(5.04)) == pytest.approx(2, rel=0.01)


def test_each_uncracked_point_parts_two_cracks():
    front = Front([0, 1, 2, 3, 4, 5, 6], [0, 1, 0, 1, 0, 0, 1])
    assert len(front.lobes(1)) == 3
    assert front.cracked[0].tolist() == [1, 3, 6]
    assert front.open_ends == [(6, 1)]
