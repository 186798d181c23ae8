"""K from the displacements of the crack's faces."""

import numpy as np

from ..meshes.core import CoreMesh
from ..meshes.curves import Floats
from .elasticity import PLANE_MODULUS


def displacement_gauges(core: CoreMesh) -> Floats:
    """Two columns whose products with the displacements are K_I and K_II.

    A pair of face nodes at distance r from the tip, parted by δ, gives the apparent value

        K(r) = δ E' √(2π / r) / 8,

    with the opening for K_I and the sliding for K_II. Williams' expansion makes K(r) a power
    series in r, so a cubic through the rosette's pairs is extrapolated to the tip. The
    quarter-point elements carry the singularity; the pairs nearest to them are left out, since
    their own error would be magnified most.
    """
    r = core.depth + core.mesh.nodes[core.right_face].imag
    reach = r / core.rosette_radius
    is_vertex = np.arange(len(r)) % 2 == 0
    used = (reach > 0.1) & (reach < 1.01) & is_vertex
    at_tip = np.linalg.pinv(np.vander(reach[used], 4, increasing=True))[0]
    weights = at_tip * PLANE_MODULUS * np.sqrt(2 * np.pi / r[used]) / 8

    gauges = np.zeros((len(core.mesh.nodes), 2, 2))  # node, direction, mode
    for face, sign in ((core.right_face, 1), (core.left_face, -1)):
        gauges[face[used], 0, 0] = sign * weights
        gauges[face[used], 1, 1] = -sign * weights
    return gauges.reshape(-1, 2)
