"""Static condensation: a body as seen from its interface, from one sparse factorisation."""

from typing import Any

import numpy as np
from scipy.sparse import block_diag, bsr_array, csr_array
from scipy.sparse.linalg import spilu, splu

from ..meshes.curves import Floats, Indices
from .elasticity import unknowns

NO_PIVOTING: dict[str, Any] = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}


class Substructure:
    """S = K_bb - K_bi K_ii⁻¹ K_ib, where b is the interface and i the rest.

    With the interface numbered last, S is the product of the last blocks of K's triangular
    factors, which is far cheaper than a solve for each column. Unit springs on the interface
    keep K regular while it is factorised, and are taken off afterwards.
    """

    def __init__(self, stiffness: bsr_array, interface: Indices, held: Indices | None = None):
        self._size, self._kept = stiffness.shape[0], 2 * len(interface)
        # Which block joins each pair of nodes, counted from 1 so that none reads as empty.
        block_of = csr_array(
            (np.arange(len(stiffness.data)) + 1, stiffness.indices, stiffness.indptr)
        )
        nodes = in_elimination_order(block_of, interface, held)
        self._order = unknowns(nodes)

        ordered, blocks = block_of[nodes][:, nodes], stiffness.data.copy()
        blocks[block_of.diagonal()[interface] - 1] += np.eye(2)
        matrix = bsr_array((blocks[ordered.data - 1], ordered.indices, ordered.indptr)).tocsc()
        self._factors = splu(matrix, permc_spec="NATURAL", panel_size=4, relax=2, **NO_PIVOTING)
        for permutation in (self._factors.perm_r, self._factors.perm_c):
            if np.any(permutation != np.arange(len(permutation))):
                raise RuntimeError("SuperLU reordered the unknowns of a substructure")
        # L is U transposed and divided by its diagonal.
        lower = self._factors.L[:, -self._kept :][-self._kept :].toarray()
        self._sprung = (lower * self._factors.U.diagonal()[-self._kept :]) @ lower.T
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


def in_elimination_order(graph: Any, interface: Indices, held: Indices | None) -> Indices:
    """The free nodes by minimum degree, then the interface."""
    fixed = interface if held is None else np.concatenate([interface, held])
    inner = np.setdiff1d(np.arange(graph.shape[0]), fixed)
    nodes = np.concatenate([inner, interface])
    # Condensing joins each interface node to every other; saying so saves a quarter of the fill.
    empty = csr_array((len(inner), len(inner)))
    joined = (graph[nodes][:, nodes] + block_diag([empty, np.ones((len(interface),) * 2)])).tocsc()
    # SciPy offers the ordering only with a factorisation, so ask for one that drops everything.
    joined.setdiag(1e30)
    factors = spilu(
        joined,
        drop_tol=1,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        panel_size=1,
        relax=1,
        **NO_PIVOTING,
    )
    order = np.argsort(factors.perm_c)
    return np.concatenate([inner[order[order < len(inner)]], interface])
