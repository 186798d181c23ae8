"""K along a front of any shape, in a condensed endless joint."""

import math
from itertools import combinations_with_replacement

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from ...meshes.curves import Floats
from ..cores import FaceLoad
from ..elasticity import PLANE_MODULUS
from .front_excess import add_excess
from .front_mirror import exact_stiffness
from .front_series import FrontSeries
from .section import CondensedSection, line_mass, line_shapes
from .series import gauss


def front_k(
    section: CondensedSection, series: FrontSeries, places: Floats, faces: FaceLoad | None = None
) -> Floats:
    """K_I by load and place, with lengths in T. The last load is `faces`, if any."""
    middles, starts, ends = series.slices
    depths, _, splines = series.sampled(middles)
    jumps = _on_line(series, section.layout.levels, depths)
    work = np.einsum("snp,dnl->dspl", jumps, section.forces)
    if faces is not None:
        work = np.concatenate([work, _face_work(series, depths, faces)[..., None]], axis=-1)
    work = np.tensordot(splines.T.toarray() * (ends - starts), work, (1, 1))

    edges = series.size * np.cumsum([0, *series.counts])
    matrix, loads = np.zeros((edges[-1], edges[-1])), np.zeros((edges[-1], work.shape[-1]))
    parts = [slice(*edges[i : i + 2]) for i in range(3)]
    blocks = {
        (i, j): matrix[parts[i], parts[j]].reshape(series.size, series.counts[i], series.size, -1)
        for i, j in combinations_with_replacement(range(3), 2)
    }
    for i, exact in enumerate(exact_stiffness(series)):
        blocks[i, i] += exact
    add_excess(blocks, section, series, jumps, splines)
    for i in (0, 1):
        loads[parts[i]] = work[:, i, : series.counts[i]].reshape(-1, work.shape[-1])

    try:
        terms = cho_solve(cho_factor(matrix.T, lower=True, overwrite_a=True), loads)
    except LinAlgError:
        raise RuntimeError(
            "this front cannot be solved. Either it has a spike far deeper than it is long, or it "
            "leaves only a sliver of metal beside an unfused root"
        ) from None
    return strength(series, terms[parts[0]], places)


def strength(series: FrontSeries, opening: Floats, places: Floats) -> Floats:
    """K_I by load and place, from the opening's terms by load."""
    depth, lean, splines = series.sampled(places)
    on_front = splines @ (series.on_front @ opening.reshape(series.size, series.counts[0], -1))
    # At r behind the front, √(a² - y²) is √(2r a √(1 + a′²)), and the jump 8K √(r / 2π) / E′.
    return np.asarray(PLANE_MODULUS / 4 * np.sqrt(math.pi * np.hypot(depth, lean)) * on_front.T)


def closing_stress(section: CondensedSection, depths: Floats) -> Floats:
    """Normal to the uncracked plane, by load and depth."""
    levels = section.layout.levels
    at_nodes = np.linalg.solve(line_mass(levels), section.forces[0])
    return np.asarray(at_nodes.T @ line_shapes(levels, depths))


def _on_line(series: FrontSeries, levels: Floats, depths: Floats) -> Floats:
    """Each slice's profiles as the mesh can best take them, by slice, node and profile."""
    moments = []
    for depth in depths:
        eta, weights = gauss(np.union1d(series.eta, levels[levels < depth] / depth), 2)
        shapes = line_shapes(levels, depth * eta) * weights * depth**2
        moments.append(shapes @ _profiles(series, eta))
    return np.asarray(np.linalg.inv(line_mass(levels)) @ np.array(moments))


def _face_work(series: FrontSeries, depths: Floats, faces: FaceLoad) -> Floats:
    """By direction, slice and profile."""
    eta, weights = gauss(series.eta, 6)
    stress = np.array(faces.stress.at(np.outer(depths, eta) * faces.thickness, faces.thickness))
    return np.asarray(stress * np.outer(depths**2, weights) @ _profiles(series, eta))


def _profiles(series: FrontSeries, eta: Floats) -> Floats:
    return np.column_stack([np.interp(eta, series.eta, each) for each in series.profiles])
