"""A scan's raw points over the outline that was meshed."""

import numpy as np

from ...meshes.curves import trace
from ...meshes.outline import Outline
from ...meshes.profile import Profile
from .style import COLOURS, CRACK, INK, STEEL, label, legend, panels, png


def scan_figure(profile: Profile, outline: Outline, a_over_t: float) -> bytes:
    """In the scan's own coordinates, so that it can be laid beside the file."""
    whole, close = panels(2, height=3.9, width_ratios=[1.5, 1], wspace=0.14)
    survey, thickness = profile.survey, profile.thickness
    to_scan = survey.cracked.frame.to_scan
    raw, spikes = np.array(profile.points), survey.scan.outliers
    body, surface = to_scan(outline.polygon * thickness), to_scan(trace(outline.top) * thickness)
    crack = to_scan((outline.mouth - 1j * np.array([0, a_over_t])) * thickness)
    for panel, size in ((whole, 1.5), (close, 4)):
        panel.fill(body.real, body.imag, color=STEEL, linewidth=0)
        panel.plot(raw.real, raw.imag, ".", color=COLOURS[0], markersize=size, label="raw points")
        panel.plot(surface.real, surface.imag, color=INK, linewidth=0.8, label="meshed outline")
        panel.plot(crack.real, crack.imag, color=CRACK, linewidth=1.6, label="crack")
        if len(spikes):
            panel.plot(spikes.real, spikes.imag, "x", color=COLOURS[1], label="outliers, removed")

    middle = complex(raw.real.min() + raw.real.max(), raw.imag.min() + raw.imag.max()) / 2
    half_width = 0.55 * max(np.ptp(raw.real), 1.7 * np.ptp(raw.imag))
    near = float(np.clip(1.5 * survey.cracked.fit.radius, 0.05 * thickness, 0.4 * thickness))
    for panel, centre, half, shape in (
        (whole, middle, half_width, 0.6),
        (close, crack[0], near, 0.9),
    ):
        panel.set_xlim(centre.real - half, centre.real + half)
        panel.set_ylim(centre.imag - shape * half, centre.imag + shape * half)
        panel.set_aspect("equal")
        panel.locator_params(nbins=5)
    label(whole, "x, mm", "height, mm", "The scan")
    label(close, "x, mm", "", "At the crack")
    legend(whole, loc="upper left", markerscale=2)
    return png(whole)
