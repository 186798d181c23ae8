"""Plane-strain elasticity on six-node triangles.

Node n has unknowns 2n (along x) and 2n + 1 (along y). Young's modulus is 1: with loads given as
stresses, no result depends on it.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import bsr_array
from skfem import Basis, BilinearForm, ElementTriP2, MeshTri2
from skfem.models.elasticity import lame_parameters

from ..meshes.curves import Floats, Indices, as_xy
from ..meshes.mesh import Mesh

POISSON = 0.3
PLANE_MODULUS = 1 / (1 - POISSON**2)
LAMBDA, MU = (float(constant) for constant in lame_parameters(1.0, POISSON))

_REFERENCE_NODES = np.array([[0, 1, 0, 0.5, 0.5, 0], [0, 0, 1, 0, 0.5, 0.5]])


def unknowns(nodes: Indices) -> Indices:
    return np.column_stack([2 * nodes, 2 * nodes + 1]).ravel()


def hooke(gradient: NDArray[np.float64]) -> NDArray[np.float64]:
    """σ = λ tr(ε) I + 2μ ε, from gradient[i, j] = ∂u_i/∂x_j."""
    stress = MU * (gradient + gradient.swapaxes(0, 1))
    stress[[0, 1], [0, 1]] += LAMBDA * (gradient[0, 0] + gradient[1, 1])
    return stress


def scalar_basis(mesh: Mesh, **quadrature: Any) -> Any:
    """scikit-fem's isoparametric basis. Element and local node numbers are those of `mesh`."""
    curved = MeshTri2(np.ascontiguousarray(as_xy(mesh.nodes).T), mesh.triangles.T.copy())
    return Basis(curved, ElementTriP2(), disable_doflocs=True, **(quadrature or {"intorder": 4}))


def stiffness(mesh: Mesh, basis: Any) -> bsr_array:
    """∫ σ(u) : ε(v), as a 2 × 2 block for each pair of nodes.

    It is built from the three scalar integrals ∫ ∂v/∂x_i ∂u/∂x_j. One vector form would say the
    same, and take ten times as long.
    """
    parts = [
        BilinearForm(lambda u, v, _, i=i, j=j: v.grad[i] * u.grad[j]).elemental(basis)
        for i, j in ((0, 0), (1, 1), (0, 1))
    ]
    count = len(mesh.nodes)
    node_of = np.empty(count, dtype=np.intp)
    node_of[basis.element_dofs] = mesh.triangles.T
    rows, columns = node_of[parts[0].indices]
    pairs, pair_of = np.unique(rows * count + columns, return_inverse=True)
    xx, yy, xy = (np.bincount(pair_of, part.data) for part in parts)
    rows, columns = np.divmod(pairs, count)
    yx = xy[np.argsort(columns, kind="stable")]  # the transpose, since the pattern is symmetric
    blocks = [
        [(LAMBDA + 2 * MU) * xx + MU * yy, LAMBDA * xy + MU * yx],
        [LAMBDA * yx + MU * xy, (LAMBDA + 2 * MU) * yy + MU * xx],
    ]
    row_starts = np.searchsorted(rows, np.arange(count + 1))
    return bsr_array((np.moveaxis(np.array(blocks), 2, 0).copy(), columns, row_starts))


def nodal_stresses(mesh: Mesh, displacement: Floats) -> Floats:
    """σxx, σyy and σxy at each node, averaged over the elements that meet there."""
    # Sampled a hair inside each element, because the Jacobian vanishes at a crack tip.
    inside = 1 / 3 + 0.9995 * (_REFERENCE_NODES - 1 / 3)
    basis = scalar_basis(mesh, quadrature=(inside, np.ones(6)))
    shape_gradients = np.array([function[0].grad for function in basis.basis])
    gradient = np.einsum("eki,kjeq->ijeq", displacement[mesh.triangles], shape_gradients)
    stress = hooke(gradient)[[0, 1, 0], [0, 1, 1]].reshape(3, -1)
    nodes = mesh.triangles.ravel()
    totals = np.column_stack([np.bincount(nodes, component) for component in stress])
    return np.asarray(totals / np.bincount(nodes)[:, None])
