"""Its accuracy against fresh solves is in test_validate.py."""

import csv

import numpy as np
import pytest
from cases import JOINT, life_from, write

import weldsif

KEYS = {"thickness": 25, "attachment": 12, "leg": 8, "angle": 55, "radius": 1}


def test_look_up_gives_the_independent_solution():
    depths = [0.002, 0.05, 0.5]
    expected = [1.9044, 1.1772, 0.9171]
    assert weldsif.atlas_mk("cruciform", "bending", depths, **KEYS) == pytest.approx(
        expected, rel=0.005
    )
    assert weldsif.from_atlas(weldsif.Cruciform(**KEYS)).mk("bending", depths) == pytest.approx(
        expected, rel=0.005
    )


def test_many_look_ups_agree_with_scipys_own_evaluation_even_at_the_edges():
    low, high = np.array([0.001, 5, 5, 20, 0]), np.array([0.8, 40, 30, 75, 4])
    points = np.random.default_rng(0).uniform(low, high, (30_000, 5))
    points[:3] = low, high, (0.1, 15, 12.6, 45, 0.6)

    def look_up(rows):
        keys = dict(zip(("attachment", "leg", "angle", "radius"), rows.T[1:], strict=True))
        return weldsif.atlas_mk("t", "membrane", rows[:, 0], thickness=20, **keys)

    assert look_up(points)[:5000] == pytest.approx(look_up(points[:5000]), rel=1e-12)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"leg": 2}, r"leg / thickness = 0\.08 is outside"), ({"angle": [45, 80]}, "angle = 80")],
)
def test_atlas_does_not_extrapolate(change, message):
    with pytest.raises(weldsif.OutOfRangeError, match=message):
        weldsif.atlas_mk("t", "bending", 0.1, **KEYS | change)


def test_atlas_does_not_ignore_what_it_lacks():
    with pytest.raises(weldsif.OutOfRangeError, match="no joints with convexity"):
        weldsif.from_atlas(weldsif.TJoint(**KEYS, convexity=0.5))


def test_command_and_life_need_no_gmsh(weldsif_command, tmp_path, no_gmsh):
    flags = [f"--{key}={value}" for key, value in KEYS.items()]
    table = weldsif_command(
        "atlas", "cruciform", *flags, "--a-over-t=0.05", "--csv", cwd=tmp_path, env=no_gmsh
    )
    mk = [float(row["Mk"]) for row in csv.DictReader(table.stdout.splitlines())]
    assert mk == pytest.approx([1.3404, 1.1772], rel=0.005)
    assert "BS 7910" in weldsif_command("atlas", "t", *flags, cwd=tmp_path, env=no_gmsh).stdout
    write(tmp_path, JOINT + life_from("atlas"))
    assert (
        "cycles from 0.5 to 13"
        in weldsif_command("run", "case.toml", cwd=tmp_path, env=no_gmsh).stdout
    )
