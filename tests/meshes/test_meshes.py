import numpy as np
import pytest
from random_joints import random_joint

from weldsif import TJoint
from weldsif.meshes.core import CoreLayout, mesh_core
from weldsif.meshes.mesh import Mesh, MeshError
from weldsif.meshes.mesher import tetrahedralise, triangulate
from weldsif.meshes.spacing import Grading
from weldsif.meshes.surround import mesh_surround

SQUARE = np.array([0, 1, 1 + 1j, 1j])
HALVES = np.array([[0, 1, 2], [0, 2, 3]])


def test_check_refuses_a_partial_mesh():
    Mesh.with_midpoints(SQUARE, HALVES).check(area=1, free_edges=4)
    with pytest.raises(MeshError, match="free edges"):
        Mesh.with_midpoints(SQUARE, HALVES[:1]).check(area=1, free_edges=4)
    with pytest.raises(MeshError, match=r"covers 0\.5"):
        Mesh.with_midpoints(SQUARE, HALVES[:1]).check(area=1, free_edges=3)


def test_gmsh_works_again_after_it_has_failed():
    corners = np.vstack([np.zeros(3), np.eye(3)])
    faces = np.array([(0, 1, 2), (0, 1, 3), (1, 2, 3), (0, 2, 3)])
    grading = Grading(np.array([0j]), np.ones(1), 1, 1)
    with pytest.raises(MeshError, match="intersect"):
        tetrahedralise(np.vstack([corners, corners + 0.2]), np.vstack([faces, faces + 4]), grading)
    assert len(triangulate(SQUARE, [np.arange(4)])[1]) >= 2


def test_check_refuses_a_folded_element():
    mesh = Mesh.with_midpoints(SQUARE, HALVES)
    mesh.nodes[mesh.triangles[0, 3]] += 0.6j
    with pytest.raises(MeshError, match="folded"):
        mesh.check(area=1, free_edges=4)


def test_check_refuses_a_crack_whose_faces_are_joined():
    with pytest.raises(MeshError, match="not open"):
        Mesh.with_midpoints(SQUARE, HALVES).check(area=1, free_edges=6)


@pytest.mark.parametrize("depth", [1e-4, 0.001, 0.3, 0.8])
def test_core_has_open_faces_and_quarter_points(depth):
    core = mesh_core(CoreLayout(smallest=1e-5), depth)
    nodes, tip = core.mesh.nodes, core.right_face[0]
    assert nodes[tip] == pytest.approx(-1j * depth)
    assert set(core.left_face) & set(core.right_face) == {tip}
    assert nodes[core.left_face] == pytest.approx(nodes[core.right_face])
    fan = core.mesh.triangles[core.mesh.triangles[:, 0] == tip]
    assert len(fan) == 40
    for corner, middle in ((1, 3), (2, 5)):
        ratio = (nodes[fan[:, middle]] - nodes[tip]) / (nodes[fan[:, corner]] - nodes[tip])
        assert ratio == pytest.approx(0.25)


def test_joints_with_plain_plate_before_the_toe_share_their_left_side():
    one, other = (
        mesh_surround(TJoint(thickness=26, attachment=26, **keys).outline(), CoreLayout())
        for keys in ({"leg": 16, "angle": 45}, {"leg": 9.3, "angle": 33, "radius": 2})
    )
    assert one.left is other.left


def test_surround_meets_the_core_and_lies_on_the_true_arc():
    outline = TJoint(thickness=10, attachment=10, leg=6, angle=60, radius=2).outline()
    surround, core = mesh_surround(outline, CoreLayout()), mesh_core(CoreLayout(), 0.1)
    nodes = surround.mesh.nodes
    assert nodes[surround.interface] == pytest.approx(
        outline.mouth + core.mesh.nodes[core.interface]
    )
    toe = nodes[surround.after]
    toe = toe[toe.real <= outline.after[0].end.real]
    assert len(toe) > 20
    assert np.abs(toe - (outline.mouth + 0.2j)) == pytest.approx(0.2, abs=1e-10)


@pytest.mark.parametrize("seed", [106, 109, 286, 310, 490])
def test_a_coarse_mesh_does_not_fold_at_a_tight_far_toe(seed):
    outline = random_joint(seed, extras=True).outline()
    mesh = mesh_surround(outline, CoreLayout.fitting(outline, 1e-3, refinement=0.6)).mesh
    assert mesh.jacobians(0.98, 0.01).min() > 0
