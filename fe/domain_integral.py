"""K from the interaction integral, which shares no formula with the displacement extraction.

In axes along and across the crack, with Williams' field of unit K as the auxiliary state (′):

    I = ∫ (σ_ij u′_i,1 + σ′_ij u_i,1 - σ′_ik u_i,k δ_1j) q_,j dA - ∫ t_i u′_i,1 q ds
    K = E' I / 2

The last term is over the crack's faces, when they carry a traction t (Shih and Asaro, 1988).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..meshes.core import CoreMesh
from ..meshes.curves import Floats, Points
from .edges import EdgeRule
from .elasticity import MU, PLANE_MODULUS, POISSON, hooke, scalar_basis

_AXES = np.array([[0.0, -1.0], [1.0, 0.0]])  # rows: down the crack, and toward its right face


def integral_gauges(core: CoreMesh) -> Floats:
    """Two columns whose products with the displacements are K_I and K_II."""
    weight = _weight(core)[core.mesh.triangles]
    ring = np.ptp(weight, axis=1) > 0
    triangles = core.mesh.triangles[ring]
    basis = scalar_basis(core.mesh.nodes, triangles)
    shapes = np.array([np.asarray(function[0])[0] for function in basis.basis])
    slopes = np.einsum("ij,kjeq->kieq", _AXES, [f[0].grad for f in basis.basis])
    dq = np.einsum("ek,kjeq->jeq", weight[ring], slopes)
    offsets = core.mesh.nodes[triangles] @ shapes + 1j * core.depth

    gauges = np.zeros((len(core.mesh.nodes), 2, 2))  # node, direction, mode
    for mode in (0, 1):
        gradient = _williams_gradient(mode, np.abs(offsets), np.angle(1j * offsets))
        stress = hooke(gradient)
        # The integrand is factor_ij u_i,j, by the symmetry of Hooke's law.
        factor = hooke(gradient[:, 0, None] * dq) - stress * dq[0]
        factor[:, 0] += np.einsum("ijeq,jeq->ieq", stress, dq)
        nodal = np.einsum("ijeq,kjeq->eki", factor * basis.dx, slopes) @ _AXES
        np.add.at(gauges[:, :, mode], triangles, nodal)
    return gauges.reshape(-1, 2) * PLANE_MODULUS / 2


def face_term(core: CoreMesh, rule: EdgeRule, traction: Points) -> Floats:
    """What loaded faces add to K_I and K_II, given the traction on the right one."""
    r = core.depth + rule.points.imag
    work = np.einsum("ij,jeq->ieq", _AXES, [traction.real, traction.imag])
    work *= rule.values(_weight(core).astype(complex)).real * rule.lengths
    gradients = [_williams_gradient(mode, r, np.full_like(r, np.pi)) for mode in (0, 1)]
    return np.array([-PLANE_MODULUS * np.sum(work * gradient[:, 0]) for gradient in gradients])


def _weight(core: CoreMesh) -> Floats:
    """q: 1 round the tip, falling smoothly to 0 inside the rosette's rim."""
    reach = np.abs(core.mesh.nodes + 1j * core.depth) / core.rosette_radius
    fall = np.clip((0.95 - reach) / 0.7, 0, 1)
    return np.asarray(fall**2 * (3 - 2 * fall))


def _williams_gradient(mode: int, r: Floats, theta: Floats) -> NDArray[np.float64]:
    """∂u_i/∂x_j of u = √(r / 2π) f(θ) / 2μ."""
    kappa = 3 - 4 * POISSON

    def f(angle: NDArray[Any]) -> NDArray[Any]:
        cos, sin, full = np.cos(angle / 2), np.sin(angle / 2), np.cos(angle)
        if mode == 0:
            return np.array([cos * (kappa - full), sin * (kappa - full)])
        return np.array([sin * (kappa + 2 + full), -cos * (kappa - 2 + full)])

    value, slope = f(theta) / 2, f(theta + 1e-20j).imag / 1e-20  # a complex step is exact
    cos, sin = np.cos(theta), np.sin(theta)
    gradient = np.stack([cos * value - sin * slope, sin * value + cos * slope], axis=1)
    return np.asarray(gradient / (2 * MU * np.sqrt(2 * np.pi * r)))
