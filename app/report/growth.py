"""The crack's growth."""

from ..results import Results
from .style import COLOURS, GREY, label, panels, png

_MOST_CURVES = 100


def growth_figure(results: Results) -> bytes:
    """The shortest life in colour, over the rest of the sweep in grey."""
    assert results.shortest is not None
    left, right = panels(2)
    others = results.lives[:: 1 + len(results.lives) // _MOST_CURVES]
    styles = [(each, GREY, 0.5) for each in others] + [(results.shortest, COLOURS[0], 2)]
    for each, colour, width in styles:
        curve = each.life.curve
        left.plot(curve["cycles"] / 1000, curve["depth"], color=colour, linewidth=width)
        right.plot(curve["depth"], curve["delta_K"], color=colour, linewidth=width)
    left.set(xlim=(0, None), ylim=(0, None))
    label(left, "thousands of cycles", "crack depth, mm", "a-N")
    label(right, "crack depth, mm", "ΔK, MPa√m", "Driving force", log="x")
    return png(left)
