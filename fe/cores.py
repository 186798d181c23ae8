"""Cores condensed onto their interface: made once for each depth, and used by every joint."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..meshes.core import CoreLayout, CoreMesh, mesh_core
from ..meshes.curves import Floats
from .domain_integral import face_term, integral_gauges
from .edges import EdgeRule
from .elasticity import plane_stiffness, scalar_basis, stiffness
from .extraction import displacement_gauges
from .face_stress import CrackPlaneStress
from .substructure import Substructure


@dataclass(frozen=True)
class FaceLoad:
    stress: CrackPlaneStress
    thickness: float


@dataclass(frozen=True)
class CondensedCore:
    """The four gauges read K_I and K_II from displacements, then K_I and K_II by the integral."""

    depth: float
    stiffness: Floats
    gauges: Floats
    face_forces: Floats
    """The load on the faces, as the interface feels it."""
    face_readings: Floats
    """What the gauges read under that load while the interface is held still."""


def condense_core(layout: CoreLayout, depth: float, faces: FaceLoad | None) -> CondensedCore:
    core = mesh_core(layout, depth)
    basis = scalar_basis(core.mesh.nodes, core.mesh.triangles)
    body = Substructure(stiffness(core.mesh.triangles, basis), core.interface)
    gauges = np.hstack([displacement_gauges(core), integral_gauges(core, basis)])
    forces, readings = np.zeros(len(body.stiffness)), np.zeros(4)
    if faces is not None:
        right, left = (EdgeRule(core.mesh, face, 12) for face in (core.right_face, core.left_face))
        normal, shear = faces.stress.at(-right.points.imag * faces.thickness, faces.thickness)
        traction = normal + 1j * shear
        load = right.forces(traction) - left.forces(traction)
        readings = body.expand(np.zeros(len(body.stiffness)), load) @ gauges
        readings[2:] += face_term(core, right, traction)
        forces = body.condense(load)
    # By reciprocity, a gauge condenses just as a load does.
    return CondensedCore(depth, body.stiffness, body.condense(gauges), forces, readings)


@lru_cache(maxsize=4)
def whole_core(layout: CoreLayout, depth: float) -> tuple[CoreMesh, Substructure]:
    """A core that keeps its factors, for the field inside it. Uncracked, its mouth is one node."""
    core = mesh_core(layout, depth)
    interface = core.interface if depth else core.interface[:-1]
    return core, Substructure(plane_stiffness(core.mesh), interface)
