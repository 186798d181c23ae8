"""Cracks as a row of potential drop probes saw them."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from ...experiments.measured_fronts import CrackFronts
from .style import CRACK, GREY, INK, STEEL, label, legend, panels, png

_MOST_FRONTS = 10


def fronts_figure(fronts: CrackFronts, scans: list[int], thickness: float | None) -> bytes:
    (panel,) = panels(1, height=4.2, right=0.84)
    depths = np.nanmax(fronts.depth[scans], axis=1)
    shown = scans
    if len(scans) > _MOST_FRONTS:  # at even steps of depth, since most scans come early
        levels = np.linspace(0, depths.max(), _MOST_FRONTS + 1)[1:-1]
        shown = sorted({scans[-1], *(scans[np.argmax(depths >= level)] for level in levels)})
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(shown)))
    for scan, colour in zip(shown, colours, strict=True):
        name = f"{fronts.cycles[scan]:,.0f}"
        panel.plot(*fronts.front(scan), ".-", color=colour, linewidth=1.2, markersize=4, label=name)
    panel.fill_between(*fronts.front(shown[-1]), color=STEEL, alpha=0.6, linewidth=0)
    if len(lost := fronts.positions[np.isnan(fronts.depth[shown]).any(axis=0)]):
        panel.plot(lost, 0 * lost, "x", color=CRACK, label="not always read")
    if thickness:
        panel.axhline(thickness, color=INK, linewidth=1, label="back of the plate")
    bottom = thickness or depths.max()
    panel.set_ylim(1.04 * bottom, -0.03 * bottom)
    label(panel, "position along the weld, mm", "crack depth, mm", "The front's growth")
    legend(panel, title="cycles", loc="upper left", bbox_to_anchor=(1, 1), alignment="left")
    return png(panel)


def probes_figure(fronts: CrackFronts) -> bytes:
    left, *others = panels(min(len(fronts.positions), 2), wspace=0.25, right=0.96)
    lines = left.plot(fronts.cycles, fronts.indicated, color=GREY, linewidth=0.5)
    lines[0].set_label("each probe, by eq. 1 alone")
    left.plot(*fronts.deepest(), ".-", color=INK, markersize=3, label="the deepest point")
    if len((wild := np.nonzero(fronts.status == "wild"))[0]):
        left.plot(fronts.cycles[wild[0]], fronts.indicated[wild], "x", color=CRACK, label="wild")
    left.locator_params(nbins=5)
    label(left, "cycles", "crack depth, mm", "Depth by probe")
    legend(left, loc="upper left")
    if others:
        _draw_map(others[0], fronts)
    return png(left)


def _draw_map(panel: Axes, fronts: CrackFronts) -> None:
    colours = colormaps["YlOrRd"].with_extremes(bad=GREY, under="white")
    top = max(np.nanmax(fronts.depth, initial=0), 0.1)
    cells = panel.pcolormesh(
        fronts.positions, fronts.cycles, fronts.depth, cmap=colours, vmin=1e-9, vmax=top
    )
    panel.figure.colorbar(cells, ax=panel, label="crack depth, mm")
    label(panel, "position along the weld, mm", "cycles", "Where cracks start and merge")
    panel.grid(visible=False)
