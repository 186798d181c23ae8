"""An endless joint, condensed onto its crack plane. It knows nothing of any crack."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline

from ...meshes.curves import Floats
from ...meshes.outline import Outline
from ...meshes.prism import PrismLayout, mesh_prism
from ..edges import edge_shapes
from ..loads import load_vector
from .mirror import meshed_stiffness
from .series import gauss
from .waves import WAVENUMBERS, Waves

_BETWEEN_WAVES = CubicSpline(np.log(WAVENUMBERS), np.eye(len(WAVENUMBERS)))


class CondensedSection:
    """Jumps are at the nodes down the crack plane: opening, sliding down, and sliding along."""

    def __init__(self, outline: Outline, loads: Sequence[str], refinement: float):
        self.layout = PrismLayout.of(outline, refinement)
        prism, surround = mesh_prism(outline, self.layout)
        waves = Waves(prism)
        held = np.zeros((3, waves.size), dtype=bool)
        held[:, prism.ends] = True
        excess = waves.stiffness(held) - meshed_stiffness(self.layout)
        self._excess = excess.reshape(len(excess), 3, len(waves.jumps), 3, -1)
        forces = np.column_stack([load_vector(load, outline, surround) for load in loads])
        self.forces = waves.closing_forces(forces.reshape(-1, 2, len(loads)), surround.right_end)
        """What the uncracked section passes across the plane, by direction, node and load."""

    def excess(self, directions: tuple[int, int], shapes: Floats | None = None) -> "Excess":
        """Between two directions' jumps: of the nodes, or of `shapes`, by node and shape."""
        block = self._excess[:, directions[0], :, directions[1]]
        return Excess(block if shapes is None else shapes.T @ block @ shapes)


class Excess:
    """S(k) of the joint, less that of the mirrored half-space on the same mesh."""

    def __init__(self, solved: Floats):
        self.solved = solved
        """At each of `WAVENUMBERS`."""

    def at(self, wavenumbers: Floats) -> Floats:
        return np.tensordot(between_waves(wavenumbers), self.solved, 1)


def between_waves(wavenumbers: Floats) -> Floats:
    """The weights that interpolate from `WAVENUMBERS`, beyond whose ends nothing changes."""
    return np.asarray(_BETWEEN_WAVES(np.log(np.clip(wavenumbers, *WAVENUMBERS[[0, -1]]))))


def line_shapes(levels: Floats, places: Floats) -> Floats:
    """The crack plane's shape functions by node and place, but for the last node."""
    element = np.searchsorted(levels, places) - 1
    within = 2 * (places - levels[element]) / np.diff(levels)[element] - 1
    shapes = np.zeros((2 * len(levels) - 1, len(places)))
    shapes[2 * element + np.arange(3)[:, None], np.arange(len(places))] = edge_shapes(within)
    return shapes[:-1]


def line_mass(levels: Floats) -> Floats:
    places, lengths = gauss(levels, 3)
    return line_shapes(levels, places) * lengths @ line_shapes(levels, places).T
