"""Static condensation: a body as seen from its interface, from one sparse factorisation."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import splu

from ..meshes.curves import Floats, Indices
from .elasticity import unknowns

_NO_PIVOTING: dict[str, Any] = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}


class Substructure:
    """S = K_bb - K_bi K_ii⁻¹ K_ib, where b is the interface and i the rest.

    With the interface numbered last, S is the product of the last blocks of K's triangular
    factors, which is far cheaper than a solve for each column. Unit springs on the interface
    keep K regular while it is factorised, and are taken off afterwards.
    """

    def __init__(self, stiffness: csc_array, interface: Indices, held: Indices | None = None):
        free = np.ones(stiffness.shape[0] // 2, dtype=bool)
        free[interface] = False
        if held is not None:
            free[held] = False
        self._size, self._kept = stiffness.shape[0], 2 * len(interface)
        inner = _in_elimination_order(stiffness, np.flatnonzero(free))
        self._order = unknowns(np.concatenate([inner, interface]))

        springs = np.zeros(len(self._order))
        springs[-self._kept :] = 1.0
        matrix = stiffness[:, self._order][self._order] + diags_array(springs)
        self._factors = splu(matrix.tocsc(), permc_spec="NATURAL", **_NO_PIVOTING)
        for permutation in (self._factors.perm_r, self._factors.perm_c):
            if np.any(permutation != np.arange(len(permutation))):
                raise RuntimeError("SuperLU reordered the unknowns of a substructure")
        upper = self._factors.U[:, -self._kept :][-self._kept :].toarray()
        self._sprung = upper.T @ (upper / np.diag(upper)[:, None])
        self.stiffness: Floats = self._sprung - np.eye(self._kept)

    def condense(self, loads: Floats) -> Floats:
        """f_b - K_bi K_ii⁻¹ f_i for each column: the loads as the interface feels them."""
        return np.asarray(self._sprung @ self._factors.solve(loads[self._order])[-self._kept :])

    def expand(self, interface_displacement: Floats, loads: Floats) -> Floats:
        """The displacement everywhere, given the interface's."""
        ordered = loads[self._order]
        ordered[-self._kept :] += self._sprung @ interface_displacement - self.condense(loads)
        displacement = np.zeros((self._size, *loads.shape[1:]))
        displacement[self._order] = self._factors.solve(ordered)
        return displacement


def _in_elimination_order(stiffness: csc_array, nodes: Indices) -> Indices:
    """SciPy offers its minimum-degree ordering only as the by-product of a factorisation."""
    graph = stiffness[:, 2 * nodes][2 * nodes]
    return nodes[np.argsort(splu(graph, permc_spec="MMD_AT_PLUS_A", **_NO_PIVOTING).perm_c)]
