"""A solved mesh as a file for ParaView (.vtu) or Gmsh (.msh)."""

import tempfile
from pathlib import Path

import meshio
import numpy as np

from ..calibration.atomic import write_atomically
from ..fe.elasticity import POISSON
from ..fe.model import Field
from ..meshes.curves import Floats, as_xy

NOMINAL_STRESS, YOUNG_MODULUS = 100.0, 210_000.0  # MPa

# meshio's text .msh prints NumPy 2's reprs, which nothing can read back.
FORMATS: dict[str, dict[str, str | bool]] = {
    ".vtu": {"file_format": "vtu"},
    ".msh": {"file_format": "gmsh22", "binary": True},
}


def write_field(path: Path, field: Field, thickness: float) -> None:
    """Lengths are in mm and stresses in MPa, for steel under a nominal stress of 100 MPa."""
    data: dict[str, Floats] = {}
    for load, displacement in field.displacement.items():
        xx, yy, xy = NOMINAL_STRESS * field.stress[load].T
        zz = POISSON * (xx + yy)
        mises = np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy**2)
        data |= {
            f"{load}_displacement": _in_3d(
                displacement * thickness * NOMINAL_STRESS / YOUNG_MODULUS
            ),
            f"{load}_stress_xx": xx,
            f"{load}_stress_yy": yy,
            f"{load}_stress_xy": xy,
            f"{load}_von_mises": mises,
        }
    one_body = [np.ones(len(field.mesh.triangles), dtype=np.int32)]
    mesh = meshio.Mesh(
        _in_3d(as_xy(field.mesh.nodes) * thickness),
        [("triangle6", field.mesh.triangles)],
        point_data=data,
        cell_data={"gmsh:physical": one_body, "gmsh:geometrical": one_body},
    )
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch) / path.name
        mesh.write(draft, **FORMATS[path.suffix.lower()])
        write_atomically(path, draft.read_bytes())


def _in_3d(planar: Floats) -> Floats:
    return np.column_stack([planar, np.zeros(len(planar))])
