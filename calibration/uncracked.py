"""The stress on the crack plane before there is a crack. This runs in a worker process."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import LinearNDInterpolator

from ..fe.face_stress import CrackPlaneStress
from ..fe.model import Field
from ..meshes.core import SHALLOWEST
from ..meshes.curves import as_xy
from ..meshes.outline import Outline
from .job import Job
from .solver import solve_field


def uncracked_stress(job: Job, load: str) -> CrackPlaneStress:
    """For a nominal stress of 1, with depths in mm from the mouth to the far face."""
    stress = on_crack_plane(*uncracked_field(job), load)
    return replace(stress, depths=tuple(depth * job.joint.thickness for depth in stress.depths))


def uncracked_field(job: Job) -> tuple[Outline, Field]:
    # Stress converges more slowly than K, above all at the mouth: mesh as for the smallest crack.
    return solve_field(replace(job, depths=(SHALLOWEST,), refinement=max(job.refinement, 2.0)), 0.0)


def on_crack_plane(outline: Outline, field: Field, load: str) -> CrackPlaneStress:
    """With depths in T."""
    nodes = field.mesh.nodes - outline.mouth
    on_plane = np.unique(-nodes.imag[(np.abs(nodes.real) < 1e-12) & (nodes.imag <= 0)])
    # The core has nodes on the plane; past its bottom there are only nodes nearby.
    in_core = on_plane[on_plane < 0.97 * outline.ligament]
    depths = np.concatenate([in_core[:-1], np.linspace(in_core[-1], outline.ligament, 9)])
    near = np.abs(nodes.real) < 0.3
    sample = LinearNDInterpolator(as_xy(nodes[near]), field.stress[load][near])
    inside = np.clip(depths, 1e-10, outline.ligament - 1e-10)
    normal, _, shear = sample(np.zeros_like(depths), -inside).T
    return CrackPlaneStress(depths=tuple(np.abs(depths)), normal=tuple(normal), shear=tuple(shear))
