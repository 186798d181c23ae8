"""Where BS 7910's two-dimensional Mk is conservative, and where it is not."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ...calibration.handbook import bs7910_mk
from ...calibration.surface import Calibration
from .style import INK, label, panels, png

_TYPICAL = {"angle": 45.0, "radius": 0.0, "leg": 0.6, "attachment": 1.0}
_CHARTED = {"angle": "angle, °", "radius": "radius / T", "leg": "leg / T"}
_LEVELS = [-35, -25, -15, -10, -5, -1, 1, 5, 10, 25, 50, 100]
_COLOURS = [
    *("#8c1d18", "#c62828", "#e2664f", "#f4a582", "#fddbc7", "#ffffff"),
    *("#d1e5f0", "#a6cfe3", "#6bacd1", "#3783bb", "#1f5fa0"),
]


def handbook_chart(surfaces: Mapping[str, Calibration]) -> bytes:
    cases = [(kind, load) for kind, surface in surfaces.items() for load in surface.loads]
    axes = panels(len(_CHARTED), len(cases), height=11.5, wspace=0.34, bottom=0.125, top=0.93)
    for row, (kind, load) in enumerate(cases):
        surface = surfaces[kind]
        depths = np.geomspace(*surface.depth_range, 120)
        for column, axis in enumerate(a for a in surface.axes if a.name in _CHARTED):
            panel, count = axes[row * len(_CHARTED) + column], len(axis.values)
            values = np.interp(np.linspace(0, count - 1, 60), np.arange(count), axis.values)
            joint: dict[str, ArrayLike] = {**_TYPICAL, axis.name: values[:, None]}
            footprint = _TYPICAL["attachment"] + 2 * np.asarray(joint["leg"])
            excess = 100 * (
                bs7910_mk(load, depths, footprint) / surface.mk(load, depths, **joint) - 1
            )
            grid = depths, axis.coordinate(values), excess
            filled = panel.contourf(
                *grid, _LEVELS, colors=[_COLOURS[0], *_COLOURS, "#0b3a6b"], extend="both"
            )
            panel.contour(*grid, [-1], colors=INK, linewidths=0.6, linestyles="solid")
            panel.set_yticks(axis.coordinate(axis.values), [f"{value:g}" for value in axis.values])
            label(panel, "a/T", _CHARTED[axis.name], f"{kind}, {load}", log="x")
    figure = axes[0].figure
    bar = figure.add_axes((0.2, 0.05, 0.6, 0.014))
    caption = (
        "BS 7910's Mk over the joint's own, less 1, %.  Red: not conservative.  Blue: conservative."
    )
    figure.colorbar(filled, cax=bar, orientation="horizontal", ticks=_LEVELS, label=caption)
    figure.suptitle("Unless varied: a sharp 45° toe, leg 0.6T, attachment T", fontsize=11)
    return png(axes[0])
