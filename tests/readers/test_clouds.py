"""Clouds and meshes are not read, and the refusal says so."""

import numpy as np
import pytest

from weldsif.errors import InputError
from weldsif.study.case.profile import ProfileSection, ScannedJoints

X, Y = (axis.ravel() for axis in np.meshgrid(np.linspace(0, 45, 91), np.arange(8) / 2))
GRID = np.column_stack([X, Y, np.maximum(2 - (X - 22) ** 2 / 30, 0)])
RANDOM = np.random.default_rng(0)
SHUFFLED = RANDOM.permutation(GRID)
JITTERED = GRID + RANDOM.normal(0, 0.1, GRID.shape)


def read(path, **keys):
    table = ProfileSection(type="profile", file=path.name, thickness=16, unit="mm", **keys)
    return ScannedJoints.read(table, lambda _: path).sections


@pytest.mark.parametrize("columns", [None, [1, 3]])
@pytest.mark.parametrize("cloud", [SHUFFLED, JITTERED], ids=["shuffled", "jittered rows"])
def test_cloud_is_named_as_one(tmp_path, cloud, columns):
    np.savetxt(tmp_path / "weld.xyz", cloud, fmt="%.4f")
    with pytest.raises(InputError, match=r"unordered cloud.*Cut it into sections"):
        read(tmp_path / "weld.xyz", columns=columns)


def test_the_same_points_in_order_are_sections(tmp_path):
    np.savetxt(tmp_path / "weld.xyz", GRID, fmt="%.4f")
    assert len(read(tmp_path / "weld.xyz").points) == 8


def test_a_few_wild_points_make_no_cloud(tmp_path):
    section = GRID[Y == 0][:, [0, 2]]
    section[5::20, 0] = -999
    np.savetxt(tmp_path / "weld.txt", section, fmt="%.4f")
    assert len(read(tmp_path / "weld.txt").points) == 1


def test_heights_alone_are_no_section(tmp_path):
    np.savetxt(tmp_path / "weld.txt", GRID[Y == 0][:, 2], fmt="%.4f")
    with pytest.raises(InputError, match="has one column, but a section needs two"):
        read(tmp_path / "weld.txt")


@pytest.mark.parametrize(
    ("name", "start", "kind"),
    [
        ("weld.ply", b"ply\nformat ascii 1.0\n", "PLY"),
        ("weld.txt", b"ply\r\nformat ascii 1.0\r\n", "PLY"),
        ("weld.pcd", b"VERSION .7\n", "PCD"),
        ("weld.STL", bytes(84), "STL"),
    ],
)
def test_mesh_format_is_named_with_what_is_read(tmp_path, name, start, kind):
    (tmp_path / name).write_bytes(start)
    with pytest.raises(InputError, match=rf"{kind} files are not read.*CSV.*\.dxf"):
        read(tmp_path / name)
