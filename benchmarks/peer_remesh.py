"""The usual way: Gmsh and scikit-fem, with a new mesh for every crack. It uses no weldsif code.

Both loads share one factorisation, and the mesh is about as coarse as 0.25 % allows.
"""

import cmath
import math
from itertools import pairwise

import gmsh
import numpy as np
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP2, ElementVector, MeshTri2
from skfem.models.elasticity import lame_parameters, linear_elasticity
from sweep_case import write_table

SECTORS, ROSETTE, GROWTH = 18, 0.008, 0.33


def mesh(corner: dict[str, complex], depth: float) -> tuple[np.ndarray, np.ndarray]:
    gmsh.clear()
    geo, tip, width = gmsh.model.geo, -1j * depth, 2 * corner["top"].real + 1
    small = ROSETTE * min(depth, 1 - depth)

    def point(z: complex) -> int:
        return geo.addPoint(z.real, z.imag, 0)

    def twin(name: str) -> complex:
        return width - corner[name].conjugate()

    names = ("arc_end", "weld_top", "top")
    path = [0j, *(corner[n] for n in names), *map(twin, names[::-1]), width, width + 4]
    tags = [point(z) for z in (*path, width + 4 - 1j, -4 - 1j, -4)]
    centres = {0: point(corner["arc_centre"]), 6: point(twin("arc_centre"))}
    sides = [
        geo.addCircleArc(a, centres[i], b) if i in centres else geo.addLine(a, b)
        for i, (a, b) in enumerate(pairwise([*tags, tags[0]]))
    ]
    centre = point(tip)
    rim = [point(tip + 1j * small * cmath.exp(2j * math.pi * k / SECTORS)) for k in range(SECTORS)]
    spokes = [geo.addLine(centre, tag) for tag in rim]
    chords = [geo.addLine(a, b) for a, b in pairwise([*rim, rim[0]])]
    for k, chord in enumerate(chords):
        geo.addPlaneSurface([geo.addCurveLoop([spokes[k], chord, -spokes[(k + 1) % SECTORS]])])
    for curve in spokes + chords:
        geo.mesh.setTransfiniteCurve(curve, 2)
    body = geo.addPlaneSurface([geo.addCurveLoop(sides), geo.addCurveLoop(chords)])
    crack = geo.addLine(tags[0], rim[0])
    geo.synchronize()
    gmsh.model.mesh.embed(1, [crack], 2, body)
    field, radius = gmsh.model.mesh.field, corner["arc_centre"].imag
    size = (
        f"min(0.8, {GROWTH} * sqrt(x^2 + (y + {depth})^2), {0.4 * radius} + 0.5 * sqrt(x^2 + y^2))"
    )
    field.setString(field.add("MathEval", 1), "F", size)
    field.setAsBackgroundMesh(1)
    gmsh.model.mesh.generate(2)
    numbers, xyz, _ = gmsh.model.mesh.getNodes()
    index = np.zeros(int(numbers.max()) + 1, dtype=int)
    index[numbers] = np.arange(len(numbers))
    return xyz[0::3] + 1j * xyz[1::3], index[gmsh.model.mesh.getElementsByType(9)[1]].reshape(-1, 6)


def solve(corner: dict[str, complex], depth: float) -> list[float]:
    nodes, triangles = mesh(corner, depth)
    tip = int(np.argmin(np.abs(nodes + 1j * depth)))
    middles = np.unique(triangles[(triangles == tip).any(axis=1), 3:])
    reach = np.abs(nodes[middles] - nodes[tip])
    spokes = middles[reach < 1.2 * reach.min()]
    nodes[spokes] = (nodes[spokes] + nodes[tip]) / 2

    on_faces = np.flatnonzero(
        (np.abs(nodes.real) < 1e-11) & (nodes.imag > nodes[tip].imag + 1e-11) & (nodes.imag < 1e-11)
    )
    twin = np.arange(len(nodes))
    twin[on_faces] = len(nodes) + np.arange(len(on_faces))
    on_left = nodes[triangles].real.mean(axis=1) < 0
    triangles[on_left] = twin[triangles[on_left]]
    nodes = np.append(nodes, nodes[on_faces])
    gauge = on_faces[np.argmin(nodes[on_faces].imag)]

    used, renumbered = np.unique(triangles, return_inverse=True)
    points = np.array([nodes[used].real, nodes[used].imag])
    curved = MeshTri2(points, renumbered.reshape(-1, 6).T.copy())
    basis = Basis(curved, ElementVector(ElementTriP2()), intorder=4)
    along_x = np.zeros(len(nodes), dtype=int)
    along_x[triangles.T] = basis.element_dofs[0::2]

    forces = np.zeros((basis.N, 2))
    end = used[nodes[used].real < -4 + 1e-9]
    end = end[np.argsort(nodes[end].imag)]
    for edge in np.column_stack([end[:-2:2], end[1::2], end[2::2]]):
        y = nodes[edge].imag
        shares = (y[2] - y[0]) * np.array([1, 4, 1]) / 6
        forces[along_x[edge]] -= np.column_stack([shares, shares * (1 + 2 * y)])
    held = along_x[used[nodes[used].real > nodes.real.max() - 1e-9]]
    free = basis.complement_dofs(np.concatenate([held, held + 1]))
    matrix = linear_elasticity(*lame_parameters(1.0, 0.3)).assemble(basis)[free][:, free].tocsc()
    factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    displacement = np.zeros_like(forces)
    displacement[free] = factors.solve(forces[free])
    opening = displacement[along_x[gauge]] - displacement[along_x[twin[gauge]]]
    return list(opening / 0.91 / 8 * math.sqrt(2 / abs(nodes[gauge] - nodes[tip]) / depth))


if __name__ == "__main__":
    gmsh.initialize()
    for option, value in {
        "General.Terminal": 0,
        "Geometry.AutoCoherence": 0,
        "Geometry.Tolerance": 1e-12,
        "Mesh.ElementOrder": 2,
        "Mesh.LcIntegrationPrecision": 1e-4,
        "Mesh.MeshSizeExtendFromBoundary": 0,
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.RandomFactor": 1e-12,
    }.items():
        gmsh.option.setNumber(option, value)
    write_table(solve)
