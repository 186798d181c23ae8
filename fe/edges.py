"""Integrals along quadratic edges.

scikit-fem's facet bases invert the element mapping, which can fail at a quarter-point element.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..meshes.curves import Floats, Indices, Points, as_xy
from ..meshes.mesh import Mesh, edges_of


def edge_shapes(s: Floats) -> Floats:
    """The three shape functions at positions s from -1 to 1."""
    return np.array([s * (s - 1) / 2, 1 - s**2, s * (s + 1) / 2])


def edge_slopes(s: Floats) -> Floats:
    return np.array([s - 0.5, -2 * s, s + 0.5])


@cache
def _gauss(order: int) -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(order)


@dataclass(frozen=True)
class EdgeRule:
    """Gauss points along a path of nodes. Arrays are indexed by edge, then by point."""

    mesh: Mesh
    path: Indices
    order: int = 3

    def values(self, nodal: Points) -> Points:
        return nodal[edges_of(self.path)] @ edge_shapes(_gauss(self.order)[0])

    def slopes(self, nodal: Points) -> Points:
        return nodal[edges_of(self.path)] @ edge_slopes(_gauss(self.order)[0])

    @property
    def points(self) -> Points:
        return self.values(self.mesh.nodes)

    @property
    def lengths(self) -> Floats:
        """The length that each Gauss point stands for."""
        return np.abs(self.slopes(self.mesh.nodes)) * _gauss(self.order)[1]

    def forces(self, traction: Points) -> Floats:
        """The load vector of a traction tx + i ty that is given at the Gauss points."""
        nodal = np.zeros(len(self.mesh.nodes), dtype=complex)
        shares = (traction * self.lengths) @ edge_shapes(_gauss(self.order)[0]).T
        np.add.at(nodal, edges_of(self.path), shares)
        return as_xy(nodal).ravel()
