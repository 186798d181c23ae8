"""Draws the README's picture."""

from pathlib import Path

import numpy as np

import weldsif
from weldsif.calibration.execution.runner import field_of
from weldsif.calibration.job import Job
from weldsif.outputs.report.style import COLOURS, GREY, INK, label, legend, panels, png

KEYS = {"thickness": 26, "attachment": 26, "leg": 16, "angle": 45}

left, right = panels(2, height=3.5, left=0.0, wspace=0.12)
outline, field = field_of(Job(weldsif.TJoint(**KEYS, radius=1), (0.25,)), 0.25)
x, y, corners = field.mesh.nodes.real, field.mesh.nodes.imag, field.mesh.triangles[:, :3]
left.tripcolor(
    x, y, corners, field.stress["bending"][:, 0], cmap="RdBu_r", vmin=-2, vmax=2, shading="gouraud"
)
left.triplot(x, y, corners, color=INK, linewidth=0.15)
left.plot([outline.mouth.real] * 2, [0, -0.25], color=INK, linewidth=1)
left.set(xlim=(-2.4, 1.5), ylim=(-1.05, 1.5), aspect="equal")
left.set_axis_off()

depths = np.geomspace(0.001, 0.5, 100)
for colour, radius in zip(COLOURS, (0, 0.5, 4), strict=False):
    mk = weldsif.atlas_mk("t", "bending", depths, **KEYS, radius=radius)
    right.plot(depths, mk, color=colour, label=f"toe radius {radius} mm")
right.plot(depths, weldsif.bs7910_mk("bending", depths, 58 / 26), "--", color=GREY, label="BS 7910")
label(right, "a/T", "Mk", "A 26 mm T-joint in bending", log="x")
legend(right)
Path(__file__).with_suffix(".png").write_bytes(png(left))
