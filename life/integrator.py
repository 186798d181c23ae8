"""N = ∫ da / (da/dN)."""

from dataclasses import dataclass

import numpy as np

from ..calibration.splines import Floats, OutOfRangeError
from .geometry import GeometryFactors
from .laws import Paris
from .loading import ConstantAmplitude

_PANELS = 100
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


@dataclass(frozen=True, eq=False)
class Life:
    cycles: float | None
    """None if the crack never gets there."""
    stopped_by: str
    curve: dict[str, Floats]
    """`cycles`, `depth` (mm) and `delta_K` (MPa√m) along the way."""


def check_depths(
    thickness: float, depth_range: tuple[float, float], initial: float, final: float | None
) -> None:
    low, high = (thickness * end for end in depth_range)
    if final is not None and final <= initial:
        raise ValueError(f"final_depth = {final:g} is not beyond initial_depth = {initial:g}")
    for name, depth in (("initial_depth", initial), ("final_depth", final)):
        if depth is not None and not (depth > 0 and low * (1 - 1e-9) <= depth <= high * (1 + 1e-9)):
            raise OutOfRangeError(
                f"{name} = {depth:g} mm is outside the table, which runs from {low:.4g} to "
                f"{high:.4g} mm (a/T = {depth_range[0]:g} to {depth_range[1]:g}). "
                "Change the depth, or widen a_over_t"
            )
    if initial >= high * (1 - 1e-9):
        raise OutOfRangeError(f"initial_depth = {initial:g} mm is at the table's deep end")


def predict_life(
    geometry: GeometryFactors,
    law: Paris,
    loading: ConstantAmplitude,
    *,
    initial_depth: float,
    final_depth: float | None = None,
) -> Life:
    """Grow a straight-fronted crack between two depths, mm; by default, to the table's edge."""
    thickness = geometry.thickness
    check_depths(thickness, geometry.depth_range, initial_depth, final_depth)

    def delta_k(depth: Floats) -> Floats:
        parts = (s * geometry.y(load, depth / thickness) for load, s in loading.ranges.items())
        return sum(parts) * np.sqrt(np.pi * depth / 1000)

    edges = np.geomspace(
        initial_depth, final_depth or geometry.depth_range[1] * thickness, _PANELS + 1
    )
    if not loading.ranges:
        start = {"cycles": np.zeros(1), "depth": edges[:1], "delta_K": np.zeros(1)}
        return Life(None, "arrest", start)
    half = np.diff(edges)[:, None] / 2
    inverse_rate = 1 / law.rate(delta_k(edges[:-1, None] + half * (1 + _NODES)))
    cycles = np.concatenate([[0], np.cumsum(half * inverse_rate @ _WEIGHTS)])
    curve = {"cycles": cycles, "depth": edges, "delta_K": delta_k(edges)}
    return Life(float(cycles[-1]), "final_depth" if final_depth else "table_edge", curve)
