"""The outside peer: Netgen and NGSolve, with hp-refinement and the interaction integral.

The order and the mesh are about as low as 0.25 % allows.
"""

import math

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry
from sweep_case import write_table

ORDER, LEVELS, GRADING = 5, 2, 0.45
NOTCH = 0.2
LAMBDA, MU, KAPPA = 0.3 / (1.3 * 0.4), 1 / 2.6, 1.8


def hooke(gradient: ng.CoefficientFunction) -> ng.CoefficientFunction:
    return MU * (gradient + gradient.trans) + LAMBDA * ng.Trace(gradient) * ng.Id(2)


def mesh(corner: dict[str, complex], depth: float) -> ng.Mesh:
    """Netgen cannot mesh two faces in one place, so it meshes a notch, which is then closed."""
    shape, width, near = SplineGeometry(), 2 * corner["top"].real + 1, min(depth, 1 - depth)

    def twin(name: str) -> complex:
        return width - corner[name].conjugate()

    names = ("top", "weld_top", "arc_end")
    path = [-4, -4 - 1j, -1j, width + 4 - 1j, width + 4, width, *map(twin, names[::-1])]
    path += [*(corner[name] for name in names), 0, -1j * depth, -NOTCH * depth]
    sizes = {
        2: {"maxh": 0.3 * (1 - depth)},
        13: {"maxh": 0.15 * near, "hpref": 1},
        12: {"maxh": 0.5 * depth},
    }
    tags = [shape.AppendPoint(z.real, z.imag, **sizes.get(i, {})) for i, z in enumerate(path)]
    controls = {5: twin("toe"), 11: corner["toe"]}
    for i, (start, end) in enumerate(zip(tags, [*tags[1:], tags[0]], strict=True)):
        if i in controls:
            shape.Append(["spline3", start, shape.AppendPoint(controls[i].real, 0), end])
        else:
            shape.Append(["line", start, end], bc={0: "loaded", 3: "held"}.get(i, "free"))
    result = ng.Mesh(shape.GenerateMesh(maxh=0.7, grading=GRADING, curvaturesafety=1))
    result.RefineHP(LEVELS, factor=0.2)
    result.Curve(ORDER)
    x, y = np.array([vertex.point for vertex in result.vertices]).T
    gap = NOTCH * np.maximum(y + depth, 0)
    closing = ng.GridFunction(ng.VectorH1(result, order=1))
    closing.vec.FV().NumPy()[: len(x)] = (
        (x < -1e-12) * gap * np.clip(1 + (x + gap) / (3 * depth), 0, 1)
    )
    result.SetDeformation(closing)
    return result


def solve(corner: dict[str, complex], depth: float) -> list[float]:
    return geometry_factors(mesh(corner, depth), depth)


def geometry_factors(domain: ng.Mesh, depth: float) -> list[float]:
    """Y in membrane and bending, for a crack that runs down from the origin."""
    space = ng.VectorH1(domain, order=ORDER, dirichlet="held")
    u, v = space.TnT()
    stiffness = ng.BilinearForm(space, symmetric=True)
    stiffness += ng.InnerProduct(hooke(ng.grad(u)), ng.grad(v)) * ng.dx
    inverse = stiffness.Assemble().mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")

    ahead = -(ng.y + depth)
    r, theta = ng.sqrt(ng.x**2 + ahead**2), ng.atan2(ng.x, ahead)
    cos, sin, scale = ahead / r, ng.x / r, 1 / (2 * MU * ng.sqrt(2 * math.pi * r))
    half = ng.CF((ng.sin(theta / 2), -ng.cos(theta / 2)))
    f = half * (KAPPA - cos)
    slope = ng.CF((-half[1], half[0])) * (KAPPA - cos) / 2 + half * sin
    outward, around = ng.CF((sin, -cos)), ng.CF((cos, sin))
    williams = scale * (ng.OuterProduct(f / 2, outward) + ng.OuterProduct(slope, around))

    weight = ng.GridFunction(ng.H1(domain, order=1))
    near = min(depth, 1 - depth)
    for vertex in domain.vertices:
        weight.vec[vertex.nr] = math.hypot(vertex.point[0], vertex.point[1] + depth) < 0.45 * near
    dq, down, gradient = ng.grad(weight), ng.CF((0, -1)), ng.grad(v)
    mutual = (hooke(gradient) * dq) * (williams * down) + (hooke(williams) * dq) * (gradient * down)
    mutual -= ng.InnerProduct(hooke(williams), gradient) * (dq * down)
    ring = ng.BitArray(
        [len({weight.vec[p.nr] for p in each.vertices}) > 1 for each in domain.Elements()]
    )
    gauge = ng.LinearForm(mutual.Compile() * ng.dx(definedonelements=ring, bonus_intorder=5))
    response = (inverse * gauge.Assemble().vec).Evaluate()
    loads = [ng.LinearForm(-s * v[0] * ng.ds("loaded")).Assemble() for s in (1, 1 + 2 * ng.y)]
    return [
        ng.InnerProduct(response, load.vec) / 0.91 / 2 / math.sqrt(math.pi * depth)
        for load in loads
    ]


if __name__ == "__main__":
    ng.SetNumThreads(1)
    write_table(solve)
