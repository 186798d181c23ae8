"""The sparse solver for 3-D: CHOLMOD, in METIS's order. benchmarks/solids.py shows why."""

from importlib.util import find_spec

import numpy as np
from cvxopt import cholmod, matrix, spmatrix
from scipy.sparse import bsr_array, csr_array, tril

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
    has_metis = find_spec("pymetis") is not None  # it has no wheel for Windows
    order = nested_dissection(stiffness) if has_metis else np.arange(len(held))
    free = order[~held[order]]
    lower = tril(stiffness.tocsr()[free][:, free]).tocsc().tocoo()
    system = spmatrix(lower.data, lower.row.astype(np.int64), lower.col.astype(np.int64))
    del lower
    unknown = matrix(forces[free])
    cholmod.options["nmethods"] = 1 if has_metis else 2  # the second is CHOLMOD's own ordering
    cholmod.linsolve(system, unknown, p=matrix(np.arange(len(free), dtype=np.int64)))
    solved = np.zeros_like(forces)
    solved[free] = unknown
    return solved
