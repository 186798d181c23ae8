"""The sparse solver for 3-D: CHOLMOD, in METIS's order. benchmarks/solids.py shows why.

Neither has a wheel for every platform (docs/platforms.md), so each has a stand-in.
"""

from importlib import import_module
from importlib.util import find_spec

import numpy as np
from scipy.sparse import bsr_array, csr_array, tril
from scipy.sparse.linalg import splu

from ...meshes.curves import Floats, Indices


def nested_dissection(stiffness: bsr_array) -> Indices:
    """An order of the unknowns that keeps the factors sparse. It is found for the nodes."""
    import pymetis

    graph = csr_array(
        (np.ones(len(stiffness.indices)), stiffness.indices, stiffness.indptr), copy=True
    )
    graph.setdiag(0)
    graph.eliminate_zeros()
    nodes, _ = pymetis.nested_dissection(pymetis.CSRAdjacency(graph.indptr, graph.indices))
    return (3 * np.array(nodes, dtype=np.intp)[:, None] + np.arange(3)).ravel()


def solve_symmetric(stiffness: bsr_array, forces: Floats, held: np.ndarray) -> Floats:
    has_metis = find_spec("pymetis") is not None
    order = nested_dissection(stiffness) if has_metis else np.arange(len(held))
    free = order[~held[order]]
    solve = _by_cholmod if _has_cholmod() else _by_superlu
    solved = np.zeros_like(forces)
    solved[free] = solve(stiffness.tocsr()[free][:, free], forces[free], is_ordered=has_metis)
    return solved


def _has_cholmod() -> bool:
    try:
        import_module("cvxopt.cholmod")
    except ImportError:
        return False
    return True


def _by_cholmod(stiffness: csr_array, forces: Floats, *, is_ordered: bool) -> Floats:
    from cvxopt import cholmod, matrix, spmatrix

    lower = tril(stiffness).tocsc().tocoo()
    del stiffness
    system = spmatrix(lower.data, lower.row.astype(np.int64), lower.col.astype(np.int64))
    del lower
    unknown = matrix(forces)
    cholmod.options["nmethods"] = 1 if is_ordered else 2  # the second is CHOLMOD's own ordering
    cholmod.linsolve(system, unknown, p=matrix(np.arange(len(forces), dtype=np.int64)))
    return np.asarray(unknown)


def _by_superlu(stiffness: csr_array, forces: Floats, *, is_ordered: bool) -> Floats:
    factors = splu(
        stiffness.tocsc(),
        permc_spec="NATURAL" if is_ordered else "MMD_AT_PLUS_A",
        diag_pivot_thresh=0,  # the matrix is positive definite, and pivots would spoil the order
        options={"SymmetricMode": True},
    )
    return np.asarray(factors.solve(forces), dtype=np.float64)
