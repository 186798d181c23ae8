import sys

import numpy as np
import pytest
from scipy import sparse as scipy_sparse

from weldsif.fe.solid import sparse


@pytest.mark.parametrize(
    "missing", [(), ("cvxopt",), ("pymetis",), ("cvxopt", "pymetis")], ids="+".join
)
def test_solver_agrees_with_a_dense_one_whichever_library_is_missing(missing, monkeypatch):
    for name in missing:
        monkeypatch.setitem(sys.modules, name, None)
    if "cvxopt" in missing:
        monkeypatch.setitem(sys.modules, "cvxopt.cholmod", None)
    rng = np.random.default_rng(1)
    springs = rng.normal(size=(240, 120)) * (rng.random((240, 120)) < 0.02)
    dense = springs.T @ springs + 0.1 * np.eye(120)
    forces, held = rng.normal(size=(120, 2)), rng.random(120) < 0.1
    expected = np.zeros_like(forces)
    expected[~held] = np.linalg.solve(dense[~held][:, ~held], forces[~held])
    blocks = scipy_sparse.bsr_array(dense, blocksize=(3, 3))
    assert sparse.solve_symmetric(blocks, forces, held) == pytest.approx(expected, abs=1e-10)
